// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-traffic.h"

#include "../measure/wsn-hop-count.h"
#include "wsn-failures.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::wsn
{

namespace
{

constexpr uint16_t DISCARD_PORT = 9;

} // namespace

Traffic::Traffic(PacketLedger& ledger,
                 NodeContainer nodes,
                 std::vector<Address> addresses,
                 uint8_t ttl,
                 int64_t firstStream)
    : m_ledger(ledger),
      m_nodes(nodes),
      m_addresses(std::move(addresses)),
      m_ttl(ttl),
      m_nextStream(firstStream)
{
}

void
Traffic::SetMarker(Marker marker)
{
    m_marker = std::move(marker);
}

void
Traffic::Add(const Flow& flow)
{
    NS_ABORT_MSG_UNLESS(flow.interval.IsStrictlyPositive() && flow.jitter <= flow.interval,
                        "A flow needs an interval above zero, and no more jitter than that");
    if (m_sinks.count(flow.sink) == 0)
    {
        m_sinks[flow.sink] = OpenSocket(flow.sink, DISCARD_PORT);
        m_sinks[flow.sink]->SetRecvCallback(MakeCallback(&Traffic::Receive, this));
    }
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(m_nextStream++);
    m_sources.push_back({flow, OpenSocket(flow.source, 0), random, flow.start, m_sources.size()});
    ScheduleNext(&m_sources.back());
}

Ptr<Socket>
Traffic::OpenSocket(uint32_t node, uint16_t port) const
{
    auto socket = Socket::CreateSocket(m_nodes.Get(node), UdpSocketFactory::GetTypeId());
    if (Ipv4Address::IsMatchingType(m_addresses.at(node)))
    {
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        socket->SetIpTtl(m_ttl);
        socket->SetIpRecvTtl(true);
    }
    else
    {
        socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), port));
        socket->SetIpv6HopLimit(m_ttl);
        socket->SetIpv6RecvHopLimit(true);
    }
    return socket;
}

Address
Traffic::GetSocketAddress(uint32_t node, uint16_t port) const
{
    const Address& address = m_addresses.at(node);
    if (Ipv4Address::IsMatchingType(address))
    {
        return InetSocketAddress(Ipv4Address::ConvertFrom(address), port);
    }
    return Inet6SocketAddress(Ipv6Address::ConvertFrom(address), port);
}

void
Traffic::ScheduleNext(Source* source)
{
    const Flow& flow = source->flow;
    const Time next = source->intervalStart + flow.jitter * source->random->GetValue();
    source->intervalStart += flow.interval;
    if (next < flow.stop)
    {
        Simulator::ScheduleWithContext(m_nodes.Get(flow.source)->GetId(),
                                       next - Simulator::Now(),
                                       &Traffic::Send,
                                       this,
                                       source);
    }
}

void
Traffic::Send(Source* source)
{
    Flow& flow = source->flow;
    if (flow.classify)
    {
        flow.classify(flow, source->random->GetValue());
    }
    const Ptr<Packet> packet =
        m_ledger.MakePacket(flow.size, flow.priority, flow.deadline, source->index);
    if (m_marker)
    {
        m_marker(packet, flow);
    }
    if (!IsNodeUp(m_nodes.Get(flow.source)))
    {
        m_ledger.RecordDrop(packet, DropReason::SOURCE_DOWN);
    }
    else if (source->socket->SendTo(packet, 0, GetSocketAddress(flow.sink, DISCARD_PORT)) < 0)
    {
        const bool tooBig = source->socket->GetErrno() == Socket::ERROR_MSGSIZE;
        m_ledger.RecordDrop(packet, tooBig ? DropReason::TOO_BIG : DropReason::NO_ROUTE);
    }
    ScheduleNext(source);
}

void
Traffic::Receive(Ptr<Socket> socket)
{
    while (Ptr<Packet> packet = socket->Recv())
    {
        SocketIpTtlTag ttl;
        SocketIpv6HopLimitTag hopLimit;
        const bool isIpv4 = packet->PeekPacketTag(ttl);
        NS_ABORT_MSG_UNLESS(isIpv4 || packet->PeekPacketTag(hopLimit), "The socket gave no TTL");
        const uint32_t byTtl = m_ttl + 1 - (isIpv4 ? ttl.GetTtl() : hopLimit.GetHopLimit());
        const uint32_t counted = GetCountedHops(packet);
        // A protocol may reset the TTL to more than it was sent with.
        m_ledger.RecordDelivery(packet, byTtl > m_ttl ? counted : std::max(byTtl, counted));
    }
}

} // namespace ns3::wsn
