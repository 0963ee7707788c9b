// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_DISCOVERY_H
#define SHR_DISCOVERY_H

#include "shr-cost-table.h"
#include "shr-forwarder.h"

#include <deque>
#include <set>

namespace ns3::shr
{

class Scouts;

/**
 * The request and reply phases of sections 4.1 and 4.2. It numbers this node's packets, and holds
 * its datagrams until their destination's distance is known.
 */
class Discovery : public wsn::PacketHolder
{
  public:
    /// All four must outlive this object.
    Discovery(Host& host, const Parameters& parameters, CostTable& table, Forwarder& forwarder);
    ~Discovery() override;

    /// Sends a datagram from one of this node's addresses, after a search if need be.
    void Send(Ptr<const Packet> datagram, Ipv4Address origin, Ipv4Address target, uint8_t ttl);

    /**
     * Takes a DREQ or a flooded DREP that another node started.
     * \p isTarget says whether it is for this node.
     */
    void ReceiveFlood(const Header& header, bool isTarget);

    /// Takes the first copy of a DATA frame that is for this node.
    void NoteArrival(const Header& header);

    /// Asks the target to flood new distances, unless some node has lately done so.
    void RequestRenewal(Ipv4Address origin, Ipv4Address target);

    /// Takes an ACK, which may be the one that calls off a DREP flood.
    void OverhearAck(const Header& header);

    /// Sends what was waiting for the destination, if its distance is now known.
    void Flush(Ipv4Address destination);

    /// Gives its next packet this number.
    void Renumber(uint32_t sequence);

    /// Drops everything held and stops every timer, as the node goes down.
    void Stop();

    /// \return this node's addresses that others may have a distance to
    const std::set<Ipv4Address>& GetAnnouncedAddresses() const;

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    struct Waiting
    {
        Ptr<const Packet> datagram;
        Ipv4Address origin;
        uint8_t ttl;
    };

    struct Search
    {
        std::deque<Waiting> waiting;
        uint32_t requests{0};
        EventId timer;
    };

    /// A frame that is waiting out its random delay, or a device's queue.
    struct Relay
    {
        Header header;
        EventId timer;
        SentFrame sent;
    };

    Header MakeHeader(MessageType type, Ipv4Address origin, Ipv4Address target);
    void SendData(const Waiting& waiting, Ipv4Address target);
    void SendRequest(Ipv4Address target);
    std::deque<Waiting> EndSearch(Ipv4Address target);
    void GiveUp(Ipv4Address target, wsn::DropReason reason);
    void AnswerFlood(const Header& flood);
    void Renew(Ipv4Address own);
    void ScheduleRelay(const Header& header);
    void SendRelay(PacketId id);
    bool CancelRelay(PacketId id);
    void CancelTimers();

    Host& m_host;
    const Parameters& m_parameters;
    CostTable& m_table;
    Forwarder& m_forwarder;
    uint32_t m_packetsMade{0};
    std::set<Ipv4Address> m_announced;
    std::map<Ipv4Address, Search> m_searches;
    size_t m_waitingCount{0};
    std::map<PacketId, Relay> m_relays;
    wsn::DuplicateCache<PacketId> m_floods;
    std::unique_ptr<Scouts> m_scouts;
};

} // namespace ns3::shr

#endif // SHR_DISCOVERY_H
