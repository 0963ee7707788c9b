// SPDX-License-Identifier: GPL-2.0-only

// What PSU does with the packets of unmodified applications, reserved or not.

#include "psu-test-network.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/icmpv4.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::psu::test
{
namespace
{

/// The shortest path from 0 to 2 is one slow link; the one of least distance goes through 1.
const std::vector<Cable> TRIANGLE{{0, 2, 2}, {0, 1, 10}, {1, 2, 10}};

/// What a frame has beside the payload of UDP, on a reserved path.
constexpr uint32_t HEADERS = 8 + 20 + DATA_OVERHEAD;

/// A stream of UDP packets, and what arrived of it.
struct Stream
{
    Stream(const Network& network, uint32_t from, uint32_t to, uint16_t port)
        : sender(Socket::CreateSocket(network.nodes.Get(from), UdpSocketFactory::GetTypeId()))
    {
        const auto sink =
            Socket::CreateSocket(network.nodes.Get(to), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        sink->SetIpRecvTtl(true);
        sink->SetRecvCallback(MakeCallback(&Stream::Receive, this));
        sender->Connect(InetSocketAddress(network.AddressOf(to), port));
    }

    /// Sends packets, the first of them now.
    void Send(uint32_t count, uint32_t size, Time interval) const
    {
        for (uint32_t i = 0; i < count; ++i)
        {
            Simulator::Schedule(interval * i,
                                [socket = sender, size] { socket->Send(Create<Packet>(size)); });
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        const Ptr<Packet> packet = socket->Recv();
        SocketIpTtlTag tag;
        packet->PeekPacketTag(tag);
        relays = 64 - tag.GetTtl();
        ++received;
        bytes += packet->GetSize();
        last = Now();
    }

    Ptr<Socket> sender;
    uint32_t received{0};
    uint32_t bytes{0};
    int relays{0};
    Time last;
};

using Drops = std::map<wsn::DropReason, uint32_t>;

void
CountDrop(Drops* drops, Ptr<const Packet> /* packet */, wsn::DropReason reason)
{
    ++(*drops)[reason];
}

void
CountEchoReply(uint32_t* replies, Ptr<Socket> socket)
{
    const Ptr<Packet> packet = socket->Recv();
    Ipv4Header ip;
    Icmpv4Header icmp;
    packet->RemoveHeader(ip);
    packet->RemoveHeader(icmp);
    *replies += icmp.GetType() == Icmpv4Header::ICMPV4_ECHO_REPLY ? 1 : 0;
}

class DataCase : public MethodCase<DataCase>
{
  public:
    using MethodCase::MethodCase;

    void OnlyTheFlowsPacketsFollowItsPath()
    {
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        Ipv4ListRoutingHelper list;
        list.Add(Ipv4StaticRoutingHelper(), 0);
        list.Add(PsuHelper(), 10);
        const PsuHelper alone;
        for (const Ipv4RoutingHelper* routing :
             std::vector<const Ipv4RoutingHelper*>{&alone, &list})
        {
            Network network(3, TRIANGLE, *routing);
            Stream video(network, 3, 5, 5000);
            Stream other(network, 3, 5, 5001);
            video.sender->Send(Create<Packet>(100)); // before the simulation runs
            Network::Run(Seconds(1));
            WSN_EXPECT_EQ(video.relays, 2);

            const auto& flow =
                network.Ask(3, {network.AddressOf(5), DataRate(MBPS), 8000, 17, 5000});
            for (int expected : {3, 2})
            {
                Network::Run(Seconds(1));
                video.Send(1, 100, Time(0));
                other.Send(1, 100, Time(0));
                Network::Run(Seconds(1));
                WSN_EXPECT_EQ(video.relays, expected);
                WSN_EXPECT_EQ(other.relays, 2);
                network.Release(flow);
            }
            WSN_EXPECT_EQ(video.received + other.received, 5U);
            Simulator::Destroy();
        }
    }

    void TheBucketPolicesAtTheSource()
    {
        Network network(3, TRIANGLE);
        Drops drops;
        network.Psu(3)->TraceConnectWithoutContext("Drop", MakeBoundCallback(&CountDrop, &drops));
        // The narrower flow takes the packets, though the other is older and larger.
        network.Ask(3, {network.AddressOf(5), DataRate(5 * MBPS)});
        network.Ask(3, {network.AddressOf(5), DataRate(800000), 5000, 0, 5000});
        Network::Run(Seconds(1));
        Stream stream(network, 3, 5, 5000);
        stream.Send(1000, 1000 - HEADERS, MilliSeconds(1));
        Network::Run(Seconds(2));
        // 5,000 bytes, and 100,000 a second for 0.999 s.
        WSN_EXPECT_EQ(stream.received, 104U);
        WSN_EXPECT_EQ(drops[wsn::DropReason::POLICED], 896U);
    }

    void AFullReservationLosesNothingToAnOverload()
    {
        Network network(3, {{0, 1, 100}, {1, 2, 10}});
        Stream video(network, 3, 5, 5000);
        Stream flood(network, 4, 5, 5001);
        flood.Send(6000, 1000, MicroSeconds(250));
        Network::Run(MilliSeconds(200));
        // Control goes ahead of the backlog, so this takes no longer than on an idle network.
        const auto& flow = network.Ask(3, {network.AddressOf(5), DataRate(10 * MBPS), 2000});
        Network::Run(MilliSeconds(100));
        WSN_EXPECT_IN(flow.delay.GetMilliSeconds(), 30, 31);

        const uint32_t before = flood.received;
        video.Send(1250, 1000 - HEADERS, MicroSeconds(800));
        Network::Run(Seconds(1));
        WSN_EXPECT_IN(flood.received - before, 0U, 8U);
        Network::Run(MilliSeconds(6));
        WSN_EXPECT_EQ(video.received, 1250U);
        Network::Run(MilliSeconds(100));
        WSN_EXPECT_IN(flood.received - before, 115U, 135U); // it has the link again
    }

    void ControlGoesAheadOfReservedData()
    {
        Network network(2, Line(2, 2));
        network.Ask(2, {network.AddressOf(3), DataRate(MBPS), 100000});
        Network::Run(Seconds(1));
        Stream video(network, 2, 3, 5000);
        video.Send(100, 1000 - HEADERS, Time(0)); // 400 ms of the link's time
        const auto& flow = network.Settle(0, 1, 1);
        WSN_EXPECT_IN(flow.delay.GetMilliSeconds(), 25, 25 + 5);
        WSN_EXPECT_EQ(video.received, 100U);
    }

    void TheTearFollowsTheLastPacket()
    {
        // The burst takes 400 ms on the slow link, wherever that is.
        for (uint64_t slow : {0, 1, 2})
        {
            Network network(3,
                            {{0, 1, slow == 1 ? 2U : 100U}, {1, 2, slow == 2 ? 2U : 100U}},
                            PsuHelper(),
                            slow == 0 ? 2 : 1000);
            const auto& flow = network.Ask(3, {network.AddressOf(5), DataRate(MBPS), 100000});
            const auto& idle = network.Settle(0, 2, 1);
            Stream video(network, 3, 5, 5000);
            Stream flood(network, 4, 5, 5001);
            flood.Send(slow == 1 ? 0 : 2000, 1000, MicroSeconds(250));
            video.Send(100, 1000 - HEADERS, Time(0));
            Network::Run(MilliSeconds(1));
            network.Release(flow);
            network.Release(idle);
            Network::Run(MilliSeconds(40)); // The idle flow does not wait for the other's frames.
            WSN_EXPECT_EQ(network.Psu(5)->GetFlows().size(), 1U);
            Network::Run(MilliSeconds(350));
            WSN_EXPECT_EQ(network.Psu(5)->GetFlows().size(), 1U);
            Network::Run(MilliSeconds(40));
            WSN_EXPECT_EQ(video.received, 100U);
            WSN_EXPECT_EQ(network.CountEntries(), 0U);
            Simulator::Destroy();
        }
    }

    void ACutWhileTheTearWaitsLeavesNothing()
    {
        for (size_t link : {0, 1, 2})
        {
            Network network(2, Line(2, 1), PsuHelper(), 2);
            const auto& flow = network.Ask(2, {network.AddressOf(3), DataRate(MBPS), 100000});
            Network::Run(Seconds(1));
            Stream video(network, 2, 3, 5000);
            video.Send(100, 1000 - HEADERS, Time(0));
            Network::Run(MilliSeconds(1));
            network.Release(flow);
            Network::Run(MilliSeconds(100));
            network.SetUp(network.links[link][0], false);
            Network::Run(Seconds(1));
            WSN_EXPECT_EQ(flow.Heard(), "accepted");
            WSN_EXPECT_EQ(network.CountEntries(), 0U);
            WSN_EXPECT_EQ(network.SumReserved(), 0U);
            Simulator::Destroy();
        }
    }

    void PacketsThatWaitForTokensAreHeld()
    {
        Network network(3, TRIANGLE);
        const auto& flow =
            network.Ask(3, {network.AddressOf(5), DataRate(80000), 1000, 0, 0, 0, 9000});
        Network::Run(Seconds(1));
        Stream video(network, 3, 5, 5000);
        video.Send(10, 1000 - HEADERS, Time(0)); // One leaves now, and one every 100 ms.
        Network::Run(MilliSeconds(50));
        network.Release(flow);
        for (uint32_t sent = 1; sent <= 10; ++sent)
        {
            uint32_t held = 0;
            network.Psu(3)->ForEachHeldPacket([&held](Ptr<const Packet> /* packet */) { ++held; });
            WSN_EXPECT_EQ(held, 10 - sent);
            WSN_EXPECT_EQ(video.received, sent);
            WSN_EXPECT_EQ(video.relays, 3);
            Network::Run(MilliSeconds(100));
        }
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
    }

    void LargeDatagramsAreFragmentedForTheNarrowestLink()
    {
        Network network(3, TRIANGLE);
        network.links[2][0].device->SetMtu(600);
        uint32_t largest = 0;
        network.links[2][0].device->TraceConnectWithoutContext(
            "MacTx",
            MakeBoundCallback(
                +[](uint32_t* size, Ptr<const Packet> frame) {
                    *size = std::max(*size, frame->GetSize());
                },
                &largest));
        network.Ask(3, {network.AddressOf(5), DataRate(MBPS), 8000, 17, 5000});
        Network::Run(Seconds(1));
        Stream video(network, 3, 5, 5000);
        video.Send(2, 5000, Time(0)); // The bucket takes or refuses a datagram whole.
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(video.bytes, 5000U);
        WSN_EXPECT_IN(largest, 590U, 602U);
    }

    void TcpKeepsItsShareUnderAnOverload()
    {
        for (bool reserved : {true, false})
        {
            Network network(3, {{0, 1, 100}, {1, 2, 4}});
            const InetSocketAddress to(network.AddressOf(5), 80);
            BulkSendHelper bulk("ns3::TcpSocketFactory", to);
            bulk.Install(network.nodes.Get(3)).Start(Seconds(0.5));
            const auto sink = DynamicCast<PacketSink>(
                PacketSinkHelper("ns3::TcpSocketFactory", to).Install(network.nodes.Get(5)).Get(0));
            if (reserved)
            {
                PsuHelper::Reserve(network.nodes.Get(3),
                                   {to.GetIpv4(), DataRate(3 * MBPS), 20000, 6, 80, 0, 1 << 18},
                                   Time(0),
                                   Seconds(3.5));
            }
            std::deque<Stream> floods;
            for (uint16_t port = 5000; port < 5008; ++port)
            {
                floods.emplace_back(network, 4, 5, port).Send(400, 1400, MilliSeconds(9));
            }
            Network::Run(Seconds(3.5));
            // Of each 620 bytes that the bucket counts, 536 are TCP's payload.
            const double share = sink->GetTotalRx() / (3 * (3e6 / 8) * 536 / 620);
            WSN_EXPECT_IN(share, (reserved ? 0.9 : 0.0), (reserved ? 1.02 : 0.25));
            Network::Run(Seconds(1));
            WSN_EXPECT_EQ(network.CountEntries(), 0U);
            Simulator::Destroy();
        }
    }

    void EveryAddressAnswersAPing()
    {
        Network network(3, TRIANGLE);
        uint32_t replies = 0;
        const auto socket =
            Socket::CreateSocket(network.nodes.Get(3), Ipv4RawSocketFactory::GetTypeId());
        socket->SetAttribute("Protocol", UintegerValue(1));
        socket->SetRecvCallback(MakeBoundCallback(&CountEchoReply, &replies));
        Network::Run(Seconds(1));
        const auto ping = [socket](Ipv4Address to) {
            const auto packet = Create<Packet>();
            packet->AddHeader(Icmpv4Echo());
            Icmpv4Header icmp;
            icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
            packet->AddHeader(icmp);
            return socket->SendTo(packet, 0, InetSocketAddress(to, 0)) > 0;
        };
        for (const auto& link : network.links)
        {
            ping(link[0].address);
            ping(link[1].address);
        }
        const bool routed = ping(Ipv4Address("192.0.2.1"));
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(replies, 12U);
        WSN_EXPECT_EQ(routed, false);
    }

    void UnreservedTrafficGoesRoundASilentLink()
    {
        Network network(3, TRIANGLE, With({{"KeepAliveInterval", "1s"}}));
        Stream stream(network, 3, 5, 5000);
        stream.Send(100, 100, MilliSeconds(100));
        for (const auto& [loss, relays] : {std::pair(0, 2), {1, 3}, {0, 2}})
        {
            network.SetLoss(0, loss);
            Network::Run(Seconds(3));
            WSN_EXPECT_EQ(stream.relays, relays);
        }
        // It is noticed within a second and eight attempts.
        WSN_EXPECT_IN(stream.received, 90U - 21, 90U - 8);
    }
};

MethodSuite<DataCase> g_suite("psu-data",
                              {
                                  WSN_CASE(DataCase, OnlyTheFlowsPacketsFollowItsPath),
                                  WSN_CASE(DataCase, TheBucketPolicesAtTheSource),
                                  WSN_CASE(DataCase, AFullReservationLosesNothingToAnOverload),
                                  WSN_CASE(DataCase, ControlGoesAheadOfReservedData),
                                  WSN_CASE(DataCase, TheTearFollowsTheLastPacket),
                                  WSN_CASE(DataCase, ACutWhileTheTearWaitsLeavesNothing),
                                  WSN_CASE(DataCase, PacketsThatWaitForTokensAreHeld),
                                  WSN_CASE(DataCase,
                                           LargeDatagramsAreFragmentedForTheNarrowestLink),
                                  WSN_CASE(DataCase, TcpKeepsItsShareUnderAnOverload),
                                  WSN_CASE(DataCase, EveryAddressAnswersAPing),
                                  WSN_CASE(DataCase, UnreservedTrafficGoesRoundASilentLink),
                              });

} // namespace
} // namespace ns3::psu::test
