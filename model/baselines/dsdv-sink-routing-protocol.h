// SPDX-License-Identifier: GPL-2.0-only

#ifndef DSDV_SINK_ROUTING_PROTOCOL_H
#define DSDV_SINK_ROUTING_PROTOCOL_H

#include "dsdv-sink-route-table.h"

#include "ns3/event-id.h"
#include "ns3/wsn-expiring-map.h"
#include "ns3/wsn-ipv4-shim.h"

#include <list>

namespace ns3::dsdvsink
{

/// DSDV (Perkins and Bhagwat, SIGCOMM 1994) in which only sinks are destinations.
class RoutingProtocol : public wsn::Ipv4Shim, private TableParameters
{
  public:
    static constexpr uint16_t ETHER_TYPE = 0x88b6; ///< IEEE's second for local experiments.
    static constexpr uint8_t IP_PROTOCOL = 254;    ///< RFC 3692's second for experiments.

    /// Signature of "RouteChanged". A route that is lost has INFINITE_HOPS.
    using RouteTracedCallback = void (*)(Ipv4Address sink, uint32_t hops);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();

    /// Makes this node a sink, under its first address, from the start of the run or from now.
    void MakeSink();

    /// \return the routes
    const RouteTable& GetTable() const;

    /// \return how often the node has lost a route because its link broke
    uint64_t GetBrokenLinkCount() const;

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// A datagram that this node has to send on.
    struct Parcel
    {
        Header header;
        Ptr<const Packet> datagram;
        Ipv4Address sink;
        Time expiry; ///< When this node stops waiting for a route for it.
    };

    /// A unicast whose outcome the MAC has yet to report.
    struct Unconfirmed
    {
        Ptr<const Packet> frame; ///< Held so that no other packet can take its address.
        Neighbour to;
        Parcel parcel;
    };

    /// What has gone wrong with a link since it last carried a packet.
    struct Trouble
    {
        uint32_t failures{0}; ///< Since it last broke.
        bool hasBroken{false};
        Time ignoredUntil;
    };

    struct Waiting
    {
        Parcel parcel;
        EventId timer;
    };

    void DoDispose() override;
    void Originate(Ptr<Packet> datagram, const Ipv4Header& ip) override;
    void Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from) override;
    void OnPortAdded(wsn::ShimPort& port) override;
    void OnPortUp(wsn::ShimPort& port) override;
    void OnAllPortsDown() override;

    void ReceiveData(Ptr<Packet> frame, wsn::ShimPort& port, const Address& from);
    void Forward(const Parcel& parcel);
    void Hold(const Parcel& parcel);
    std::vector<Parcel> TakeWaiting();
    void OnUnicast(const wsn::UnicastOutcome& outcome);
    void BreakLink(const Neighbour& neighbour);

    void Hear(const Advert& advert, const Neighbour& sender);
    void ScheduleNewSequence();
    void IssueSequence();
    void ScheduleUpdate();
    void SendUpdate();
    void Broadcast(const std::vector<Advert>& adverts);
    wsn::ShimPort* FindUsablePort(const Neighbour& neighbour) const;

    Time m_minUpdateInterval;
    Time m_jitter;
    uint32_t m_linkFailures{0};
    uint32_t m_maxQueueLength{0};
    Time m_maxQueueTime;

    RouteTable m_table;
    bool m_isSink{false};
    uint32_t m_sequence{0}; ///< A sink's latest, or a later one that it has heard.
    Time m_nextSequence;    ///< The earliest time for it.
    EventId m_sequenceTimer;
    EventId m_updateTimer;
    uint32_t m_lastDataId{0};
    std::list<Waiting> m_waiting;
    std::map<Neighbour, Trouble> m_troubles;
    wsn::DuplicateCache<uint64_t> m_delivered;
    wsn::ExpiringMap<const Packet*, Unconfirmed> m_unconfirmed;
    uint64_t m_brokenLinks{0};
    TracedCallback<Ipv4Address, uint32_t> m_routeTrace;
};

} // namespace ns3::dsdvsink

#endif // DSDV_SINK_ROUTING_PROTOCOL_H
