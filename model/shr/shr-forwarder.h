// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_FORWARDER_H
#define SHR_FORWARDER_H

#include "shr-cost-table.h"
#include "shr-host.h"
#include "shr-parameters.h"

#include "ns3/event-garbage-collector.h"
#include "ns3/event-id.h"
#include "ns3/wsn-expiring-map.h"

#include <map>
#include <memory>

namespace ns3::shr
{

class CongestionRules;

/**
 * The data transmission phase: the timers of the sender and receiver rules of section 3.2. It also
 * carries SSR's directed DREP.
 */
class Forwarder : public wsn::PacketHolder
{
  public:
    /// All three must outlive the forwarder.
    Forwarder(Host& host, const Parameters& parameters, CostTable& table);
    ~Forwarder() override;

    /**
     * Sends a packet of this node's own. The distance to its target must be known.
     * \p header gives its type, origin, target and sequence number, and the most hops allowed.
     */
    void Send(Header header, Ptr<const Packet> payload);

    /// Takes a DATA frame or a directed DREP that is for another node.
    void Overhear(const Header& header, Ptr<const Packet> frame);

    /**
     * Acknowledges a DATA frame or a directed DREP that is for this node.
     * \return whether it is the packet's first copy
     */
    bool Accept(const Header& header);

    /// Takes an ACK.
    void OverhearAck(const Header& header);

    /// Takes the news that a device's queue has lost a frame.
    void OnLostInQueue(Ptr<const Packet> frame, wsn::DropReason reason);

    /// Drops everything held and stops every timer, as the node goes down.
    void Stop();

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// A packet that this node competes to forward, or has sent and heard no response to.
    struct Copy
    {
        Header header;           ///< As this node sends it.
        Ptr<const Packet> frame; ///< Still with the header that it came with.
        uint32_t transmissions{0};
        bool hasRival{false}; ///< Another node took the same hop after this one had.
        SentFrame sent;
        EventId timer;
    };

    using Copies = std::map<PacketId, Copy>;

    void FollowProgress(const Header& heard);
    void Compete(const Header& heard, Ptr<const Packet> frame);
    Copy& StoreCopy(const Header& header, Ptr<const Packet> frame);
    void Transmit(PacketId id);
    void CheckMacWait(PacketId id);
    void OnResponse(Copies::iterator copy, const Header& heard);
    void OnTimeout(PacketId id);
    void Acknowledge(Header ack, Time delay);
    void Release(Copies::iterator copy);
    void Drop(Copies::iterator copy, wsn::DropReason reason);
    bool MarkSeen(PacketId id);
    Time DrawJitter();

    Host& m_host;
    const Parameters& m_parameters;
    CostTable& m_table;
    Copies m_copies;
    wsn::DuplicateCache<PacketId> m_seen;
    wsn::DuplicateCache<PacketId> m_accepted;
    std::unique_ptr<CongestionRules> m_congestion;
    std::unique_ptr<EventGarbageCollector> m_events; ///< Those that outlive their copy.
};

} // namespace ns3::shr

#endif // SHR_FORWARDER_H
