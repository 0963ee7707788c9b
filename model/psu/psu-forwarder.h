// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_FORWARDER_H
#define PSU_FORWARDER_H

#include "psu-source.h"

#include "ns3/ipv4-route.h"

#include <list>

namespace ns3::psu
{

/**
 * The data path of one node.
 *
 * Traffic with no reservation is forwarded by IP, on the routes that this class finds. A reserved
 * flow's datagrams pass the flow's token bucket at their source, and are then switched from device
 * to device by their flow id.
 */
class Forwarder : public wsn::PacketHolder
{
  public:
    /// What this class needs from the protocol.
    struct Hooks
    {
        /// Gives IP a payload to send on a route.
        std::function<void(Ptr<Packet>, const Ipv4Header&, Ptr<Ipv4Route>)> sendByIp;
        /// Gives IP a datagram for this node, which has crossed so many links.
        std::function<void(Ptr<Packet>, uint32_t, wsn::ShimPort&, const Address&)> deliver;
        std::function<bool(Ipv4Address)> isOwnAddress; ///< Whether it is this node's.
        std::function<void(Ptr<const Packet>, wsn::DropReason)> drop; ///< For the trace.
    };

    /// The first three must outlive the forwarder.
    Forwarder(const Context& context, const Signalling& signalling, Source& source, Hooks hooks);
    ~Forwarder() override;

    /**
     * \p packet is only for the log. It is null when a socket merely looks up its route.
     * \return the first hop of a path of fewest hops, or null if none is known to work
     */
    Ptr<Ipv4Route> RouteUnreserved(const Packet* packet,
                                   Ipv4Address source,
                                   Ipv4Address destination);

    /// Sends one of this node's own datagrams: on a flow if it matches one, and else unreserved.
    void SendOwn(Ptr<const Packet> payload, const Ipv4Header& header);

    /// Sends a datagram as plain IP, or drops it if there is no route.
    void SendUnreserved(Ptr<const Packet> payload, const Ipv4Header& header);

    /// Takes a reserved flow's datagram from a neighbour, and passes it on or delivers it.
    void Switch(Ptr<Packet> datagram, const FrameHeader& frame, PortId port, const Address& from);

    /// Drops what waits for tokens, and the control and reserved frames in the devices' queues.
    void DropHeldPackets();

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    struct Waiting
    {
        Ptr<Packet> datagram;
        EventId timer;
    };

    void AwaitTokens(Ptr<Packet> datagram, GlobalFlowId flow, Time wait);
    void EnterPath(Ptr<Packet> datagram, GlobalFlowId flow);
    void SendReserved(Ptr<Packet> datagram, GlobalFlowId flow, uint8_t hops, PortId port);

    const Context& m_context;
    const Signalling& m_signalling;
    Source& m_source;
    Hooks m_hooks;
    std::list<Waiting> m_awaitingTokens; ///< Each flow's queueBytes bounds its share.
};

} // namespace ns3::psu

#endif // PSU_FORWARDER_H
