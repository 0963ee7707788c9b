// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-video-streams.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-ip-drops.h"

namespace ns3::wsn
{

namespace
{

constexpr uint16_t PORT = 5004;
constexpr uint8_t TTL = 255;
constexpr uint8_t RESERVED = 1;
constexpr uint8_t UNRESERVED = 2;
constexpr uint32_t UDP_AND_IP = 28;
constexpr uint32_t FRAME_BYTES = VideoStreams::PAYLOAD + UDP_AND_IP + psu::DATA_OVERHEAD;

} // namespace

VideoStreams::VideoStreams(const WiredNetwork& network, Time start)
    : m_network(network),
      m_start(start),
      m_phases(WiredNetwork::MakeRandom(WiredNetwork::Use::BURSTS))
{
    for (const WiredNetwork::Host& host : network.GetHosts())
    {
        const auto socket = Socket::CreateSocket(host.node, UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        socket->SetIpRecvTtl(true);
        socket->SetRecvCallback(MakeCallback(&VideoStreams::Receive, this));
    }
    for (auto node = network.GetNodes().Begin(); node != network.GetNodes().End(); ++node)
    {
        m_ledger.WatchProtocol((*node)->GetObject<psu::RoutingProtocol>());
        WatchIpv4Drops(*node, m_ledger);
    }
    for (auto it = network.GetDevices().Begin(); it != network.GetDevices().End(); ++it)
    {
        for (const auto& [trace, sink] : {std::pair("PhyTxBegin", &VideoStreams::OnFrameSent),
                                          std::pair("PhyRxEnd", &VideoStreams::OnFrameArrived),
                                          std::pair("PhyRxDrop", &VideoStreams::OnFrameLost)})
        {
            (*it)->TraceConnectWithoutContext(trace, MakeCallback(sink, this));
        }
    }
}

VideoStreams::Id
VideoStreams::Add(Ptr<Node> source, Ipv4Address to, DataRate rate, uint32_t burst, uint8_t priority)
{
    // Not a socket, since ns-3.37 keeps every one that was ever made.
    Ipv4EndPoint* endPoint = source->GetObject<UdpL4Protocol>()->Allocate();
    if (!endPoint)
    {
        throw InputError("a host has more sessions than UDP has ports; lower --load");
    }
    // Rounded up, so that the bucket is always full again.
    const Time interval =
        NanoSeconds(uint64_t{burst} * FRAME_BYTES * 8'000'000'000 / rate.GetBitRate() + 1);
    m_streams[++m_lastId] = {source, endPoint, to, priority, burst, interval, Time(0), 0, {}};
    return m_lastId;
}

void
VideoStreams::AddBackground(DataRate rate, Time stop)
{
    const auto random = WiredNetwork::MakeRandom(WiredNetwork::Use::BACKGROUND);
    for (const WiredNetwork::Host& host : m_network.GetHosts())
    {
        const Ipv4Address destination = m_network.DrawHost(*random, host.router).address;
        const Id id = Add(host.node, destination, rate, 1, UNRESERVED);
        Stream& stream = m_streams.at(id);
        stream.phase = stream.interval * random->GetValue();
        Start(id);
        Simulator::Schedule(stop, [this, id] { Close(id); });
    }
}

VideoStreams::Id
VideoStreams::Open(const WiredNetwork::Host& source, psu::FlowSpec& spec)
{
    const Id id =
        Add(source.node, spec.destination, spec.rate, spec.bucketBytes / FRAME_BYTES, RESERVED);
    Stream& stream = m_streams.at(id);
    // A burst at the very start would put a short session far above its rate.
    stream.phase = stream.interval * m_phases->GetValue();
    spec.protocol = UdpL4Protocol::PROT_NUMBER;
    spec.sourcePort = stream.endPoint->GetLocalPort();
    spec.destinationPort = PORT;
    return id;
}

void
VideoStreams::Start(Id id)
{
    Stream& stream = m_streams.at(id);
    const Time wait = Max(Time(0), m_start - Simulator::Now()) + stream.phase;
    stream.next = Simulator::Schedule(wait, &VideoStreams::SendBurst, this, id);
}

void
VideoStreams::SendBurst(Id id)
{
    Stream& stream = m_streams.at(id);
    for (uint32_t i = 0; i < stream.burst; ++i)
    {
        const Ptr<Packet> packet = m_ledger.MakePacket(PAYLOAD, stream.priority);
        stream.bytes += FRAME_BYTES;
        if (!Send(stream, packet))
        {
            m_ledger.RecordDrop(packet, DropReason::NO_ROUTE);
        }
    }
    stream.next = Simulator::Schedule(stream.interval, &VideoStreams::SendBurst, this, id);
}

/// \return whether there was a route
bool
VideoStreams::Send(const Stream& stream, Ptr<Packet> packet)
{
    SocketIpTtlTag ttl;
    ttl.SetTtl(TTL);
    packet->AddPacketTag(ttl);
    Ipv4Header header;
    header.SetDestination(stream.destination);
    header.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    Socket::SocketErrno error{};
    const auto routing = stream.source->GetObject<Ipv4>()->GetRoutingProtocol();
    const Ptr<Ipv4Route> route = routing->RouteOutput(packet, header, nullptr, error);
    if (route)
    {
        const auto udp = stream.source->GetObject<UdpL4Protocol>();
        udp->Send(packet,
                  route->GetSource(),
                  stream.destination,
                  stream.endPoint->GetLocalPort(),
                  PORT,
                  route);
    }
    return static_cast<bool>(route);
}

uint64_t
VideoStreams::Close(Id id)
{
    Stream stream = m_streams.extract(id).mapped();
    stream.next.Cancel();
    stream.source->GetObject<UdpL4Protocol>()->DeAllocate(stream.endPoint);
    return stream.bytes;
}

void
VideoStreams::Receive(Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv())
    {
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(ttl);
        m_ledger.RecordDelivery(packet, TTL - ttl.GetTtl() + 1);
    }
}

void
VideoStreams::OnFrameSent(Ptr<const Packet> /* frame */)
{
    ++m_onLinks;
    m_frames += Simulator::Now() >= m_start ? 1 : 0;
}

void
VideoStreams::OnFrameArrived(Ptr<const Packet> /* frame */)
{
    --m_onLinks;
}

void
VideoStreams::OnFrameLost(Ptr<const Packet> frame)
{
    --m_onLinks;
    m_ledger.RecordDrop(frame, DropReason::NOT_RECEIVED);
}

bool
VideoStreams::IsBusy() const
{
    return m_onLinks > 0;
}

void
VideoStreams::Report(Results& results) const
{
    m_ledger.Report(results);
    results.metrics["frames"] = m_frames;
}

} // namespace ns3::wsn
