// SPDX-License-Identifier: GPL-2.0-only

#ifndef AODV_SENSE_ROUTING_PROTOCOL_H
#define AODV_SENSE_ROUTING_PROTOCOL_H

#include "aodv-sense-search.h"

#include "ns3/event-id.h"
#include "ns3/wsn-expiring-map.h"
#include "ns3/wsn-ipv4-shim.h"

namespace ns3::aodvsense
{

/**
 * AODV (RFC 3561) with local repair, as the SENSE simulator runs it: it sends no hellos, its routes
 * last until the MAC reports a break, and the node at the break keeps the packet and searches.
 */
class RoutingProtocol : public wsn::Ipv4Shim, private SearchParameters
{
  public:
    static constexpr uint16_t ETHER_TYPE = 0x88b5; ///< IEEE's first for local experiments.
    static constexpr uint8_t IP_PROTOCOL = 253;    ///< RFC 3692's first for experiments.

    /// Signature of "RouteChanged".
    using RouteTracedCallback = void (*)(Ipv4Address destination, uint32_t hops);
    /// Signature of "LinkBroken".
    using LinkTracedCallback = void (*)(const Address& neighbour);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();

    using SearchParameters::GetReach;

    /// \return how many control messages of this type the node has sent or passed on
    uint64_t GetSentCount(MessageType type) const;

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// A message that this node has to send on.
    struct Parcel
    {
        Header header;
        Ptr<const Packet> datagram{}; ///< Null in a control message.
        uint32_t failures{0};         ///< How often this node's MAC has given it up.
    };

    /// A unicast whose outcome the MAC has yet to report.
    struct Unconfirmed
    {
        Ptr<const Packet> frame; ///< Held so that no other packet can take its address.
        Neighbour to;
        Parcel parcel;
    };

    /// A search under way, and the packets that wait for it.
    struct Discovery
    {
        Search search;
        EventId timer{};
        std::vector<Parcel> parcels{};
    };

    void DoDispose() override;
    void Originate(Ptr<Packet> datagram, const Ipv4Header& ip) override;
    void Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from) override;
    void OnPortAdded(wsn::ShimPort& port) override;
    void OnPortUp(wsn::ShimPort& port) override;
    void OnAllPortsDown() override;

    void ReceiveData(Parcel parcel, wsn::ShimPort& port, const Address& from);
    void Forward(const Parcel& parcel);
    void CheckRoute(Ipv4Address destination);
    void Hold(const Parcel& parcel);
    void TrimQueue();
    void OnUnicast(const wsn::UnicastOutcome& outcome);
    void BreakLink(const Neighbour& neighbour);

    void TakeStep(Ipv4Address destination);
    std::vector<Parcel> EndDiscovery(Ipv4Address destination);
    void ReceiveRequest(Header request, const Neighbour& sender);
    void ReceiveReply(const Header& reply, const Neighbour& sender);
    void Learn(Ipv4Address destination, uint32_t sequence, uint8_t hops, const Neighbour& via);

    void SendReply(Ipv4Address destination, Ipv4Address originator, uint8_t ttl);
    void SendError(const RouteError& error);
    void Broadcast(const Header& message);
    void Unicast(const Parcel& parcel, const Neighbour& to);
    Ptr<Packet> MakeFrame(const Parcel& parcel);
    wsn::ShimPort* FindUsablePort(uint32_t interface) const;
    Time DrawJitter();

    uint8_t m_maxRepairTtl{0};
    uint32_t m_maxQueueLength{0};
    uint32_t m_maxFailures{0};
    Time m_routeLifetime;

    RouteTable m_table;
    uint32_t m_sequence{0};
    uint32_t m_lastRequestId{0};
    uint32_t m_lastDataId{0};
    std::map<Ipv4Address, Discovery> m_discoveries;
    uint32_t m_queueLength{0};             ///< The parcels in all the discoveries.
    std::map<Neighbour, Time> m_blacklist; ///< Until when their requests are ignored (6.8).
    wsn::DuplicateCache<uint64_t> m_seenRequests;
    wsn::DuplicateCache<uint64_t> m_deliveredData;
    wsn::ExpiringMap<const Packet*, Unconfirmed> m_unconfirmed;
    std::map<MessageType, uint64_t> m_sentCounts;

    TracedCallback<Ipv4Address, uint32_t> m_routeTrace;
    TracedCallback<const Address&> m_linkTrace;
};

} // namespace ns3::aodvsense

#endif // AODV_SENSE_ROUTING_PROTOCOL_H
