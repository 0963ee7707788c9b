// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_HOST_H
#define SHR_HOST_H

#include "shr-header.h"

#include "ns3/wsn-link.h"

namespace ns3::shr
{

/// A frame that was given to a device, and may still be in its queue.
struct SentFrame
{
    Ptr<wsn::Link> link;      ///< Null if the frame cannot be taken back.
    Ptr<const Packet> packet; ///< What the link knows it by.

    /// \return true if the frame was still queued, and now will never be sent
    bool Withdraw() const
    {
        return link && link->Withdraw(packet);
    }

    /// \return whether the device still has the frame
    bool IsHeld() const
    {
        bool isHeld = false;
        if (link)
        {
            link->ForEachHeldPacket(
                [&](Ptr<const Packet> held) { isHeld |= held->GetUid() == packet->GetUid(); });
        }
        return isHeld;
    }
};

/// What Discovery and Forwarder need from the node that they run on.
class Host
{
  public:
    virtual ~Host() = default;

    /// Broadcasts the header, and the payload if there is one.
    virtual SentFrame Broadcast(const Header& header, Ptr<const Packet> payload) = 0;

    /// \return whether the node can send
    virtual bool IsUp() const = 0;

    /// \return a draw that is uniform on [0, 1)
    virtual double Draw() = 0;

    /// \return the share of the node's battery that is left
    virtual double GetResidualEnergy() const = 0;

    /// The node has given up its copy of a datagram.
    virtual void NotifyDropped(Ptr<const Packet> packet, wsn::DropReason reason) = 0;

    /// The node has left a datagram to another node.
    virtual void NotifyReleased(Ptr<const Packet> packet) = 0;

    /// Sender rule 4: nobody answered a resent packet.
    virtual void NotifyIsolated(Ipv4Address destination) = 0;

    /// A hop's time has passed since a packet was given to the MAC, which may still have it.
    virtual void NotifyMacWait(bool /* isStillHeld */)
    {
    }

    /// A scout has met its hop limit at this node.
    virtual void NotifyScoutLost(Ipv4Address /* destination */)
    {
    }
};

} // namespace ns3::shr

#endif // SHR_HOST_H
