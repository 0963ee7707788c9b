// SPDX-License-Identifier: GPL-2.0-only

// What PRIMAR does with a datagram: priorities, deadlines, route borrow, and the way back.

#include "primar-test-network.h"
#include "wsn-test-support.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/wsn-ipv4-datagram.h"
#include "ns3/wsn-radio-helper.h"

#include <cmath>

namespace ns3::primar::test
{
namespace
{

void
RecordFrame(std::vector<uint32_t>* sizes, const wsn::FrameInfo& frame)
{
    sizes->push_back(frame.bytes);
}

class ForwardingCase : public MethodCase<ForwardingCase>
{
  public:
    using MethodCase::MethodCase;

    void TagsAndDscpsChooseTheLayer()
    {
        Network network(5, Fan(), {{"DscpTable", "10:2:1s 12:1:9ms"}});
        network.Settle();
        for (uint8_t priority : {1, 2, 3, 200})
        {
            network.Report(4, priority, Seconds(1), Seconds(1));
        }
        network.Send(4, 0, Seconds(1));
        const auto sendWithDscp = [&network](uint8_t dscp) {
            network.sockets[4]->Connect(InetSocketAddress(network.AddressOf(0), Network::PORT));
            network.sockets[4]->SetIpTos(dscp << 2);
            network.sockets[4]->Send(Create<Packet>(32));
            Network::Run(Seconds(1));
        };
        sendWithDscp(10);
        network.Report(4, 1, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "4 1 4 2 4 3 4 3 4 3 4 2 4 1");
        WSN_EXPECT_EQ(network.arrivals.size(), 7U);
        for (const auto& frame : network.channel->frames)
        {
            ServiceTag tag;
            WSN_EXPECT_EQ(frame.packet->PeekPacketTag(tag), false);
        }

        sendWithDscp(12);
        WSN_EXPECT_EQ(network.arrivals.size(), 7U);
    }

    void ExpiredPacketsDieAtEveryHop()
    {
        Network network(4, {{0, 1, 10000}, {1, 2, 10000}, {2, 3, 10000}});
        network.Settle();
        for (int deadlineMs : {10, 20, 30, 31})
        {
            network.Report(3, 1, MilliSeconds(deadlineMs), Seconds(1));
        }
        WSN_REQUIRE_EQ(network.losses.size(), 3U);
        for (uint32_t i = 0; i < 3; ++i)
        {
            WSN_EXPECT_EQ(network.losses[i].node, 2 - i);
            WSN_EXPECT_EQ(network.losses[i].reason, DropReason::EXPIRED);
        }
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void NeighboursHelpAsEquationOneSays()
    {
        // Node 4's third layer leads through 3 and takes 80 ms. With 70 ms left, it borrows.
        // Nodes 1 and 2 hear it with 40 ms left, and need 10 and 20. Node 2 has half a battery.
        Network network(5,
                        {{0, 1, 10000},
                         {0, 2, 20000},
                         {0, 3, 39000},
                         {1, 4, 30000},
                         {2, 4, 30000},
                         {3, 4, 41000}});
        network.DrainHalf(2);
        network.Settle();
        const int packets = 2000;
        for (int i = 0; i < packets; ++i)
        {
            network.Report(4, 3, MilliSeconds(70), Seconds(1));
        }
        std::map<uint32_t, double> forwarded;
        double copies = 0;
        for (const auto& frame : network.channel->frames)
        {
            if (frame.sender != 4 && Network::TypeOf(frame) <= MessageType::BORROW)
            {
                forwarded[frame.sender] += 1.0 / packets;
                copies += 1.0 / packets;
            }
        }
        const double margin = 3.5 * std::sqrt(0.75 * 0.25 / packets);
        NS_TEST_EXPECT_MSG_EQ_TOL(forwarded[1], 1 - 10.0 / 40, margin, "a full battery");
        NS_TEST_EXPECT_MSG_EQ_TOL(forwarded[2], (1 - 20.0 / 40) * 0.5, margin, "half a battery");
        NS_TEST_EXPECT_MSG_EQ_TOL(forwarded[3], 1, 1e-9, "the next hop");
        NS_TEST_EXPECT_MSG_EQ_TOL(copies, 0.75 + 0.25 + 1, margin * M_SQRT2, "the copies");
        // Node 3's copy comes too late, and the sink takes one of the others.
        const double arrived = static_cast<double>(network.arrivals.size()) / packets;
        NS_TEST_EXPECT_MSG_EQ_TOL(arrived, 1 - 0.25 * 0.75, margin, "one delivery");
    }

    void BorrowingEndsWhenTheRouteIsFastAgain()
    {
        Network network(2, {{0, 1, 60000}});
        network.Settle();
        network.Connect(0, 1, MilliSeconds(1));
        for (int i = 0; i < 3; ++i)
        {
            network.Report(1, 1, MilliSeconds(50), Seconds(1));
        }
        WSN_EXPECT_EQ(network.Senders(MessageType::BORROW), "1");
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "1 1");
    }

    void ThePredecessorNeverHelps()
    {
        // Nodes 1 and 2 hear a BORROW that neither has seen, and that names node 1 as predecessor.
        Network network(5, Fan());
        network.Settle();
        DataHeader header;
        header.type = MessageType::BORROW;
        header.sender = network.AddressOf(4);
        header.predecessor = network.AddressOf(1);
        header.SetExpiry(Simulator::Now() + Minutes(10));
        Ipv4Header ip;
        ip.SetSource(network.AddressOf(4));
        ip.SetDestination(network.AddressOf(0));
        ip.SetTtl(64);
        auto frame = wsn::MakeDatagram(Create<Packet>(8), ip);
        frame->AddHeader(header);
        network.Inject(4, frame->Copy(), ETHER_TYPE);
        Network::Run(Minutes(9.9));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "2 3");

        // It is remembered for as long as it lives, and after that it has expired.
        for (int i = 0; i < 2; ++i)
        {
            network.Inject(4, frame->Copy(), ETHER_TYPE);
            Network::Run(Minutes(1));
        }
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "2 3");
    }

    void SinkAnswersAlongTheWayBack()
    {
        Network network(5, Fan(), {{"SinkOnDemand", "false"}});
        network.Settle();
        network.Send(0, 4, Seconds(100));
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::NO_ROUTE);
        WSN_EXPECT_EQ(network.losses[0].time, Seconds(210));

        for (uint8_t priority : {2, 3})
        {
            network.Report(4, priority, Seconds(1), Seconds(1));
            network.Send(0, 4, Seconds(1));
        }
        WSN_EXPECT_EQ(network.Senders(MessageType::DOWNWARD), "0 2 0 3");
        WSN_REQUIRE_EQ(network.arrivals.size(), 4U);
        WSN_EXPECT_EQ(network.arrivals[3].node, 4U);
        WSN_EXPECT_EQ(network.arrivals[3].hops, 2U);
    }

    void PacketsWaitForTheFirstRoute()
    {
        Network network(5, Fan(), {{"BufferSize", "2"}});
        for (int i = 0; i < 3; ++i)
        {
            network.Send(4, 0, Time(0));
        }
        Network::Run(Seconds(5));
        WSN_EXPECT_EQ(network.arrivals.size(), 2U);
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::BUFFER_FULL);
    }

    void TtlLimitsTheHops()
    {
        Network network(5, Fan());
        network.Settle();
        network.sockets[4]->SetIpTtl(1);
        network.Send(4, 0, Seconds(1));
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::HOP_LIMIT);
    }

    void OurRadiosAckCarriesTheDelay()
    {
        const NodeContainer nodes(3);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            auto place = CreateObject<ConstantPositionMobilityModel>();
            place->SetPosition({30.0 * i, 0, 0});
            nodes.Get(i)->AggregateObject(place);
        }
        const NetDeviceContainer radios = WsnRadioHelper::GloMoSim().Install(nodes);
        WsnRadioHelper::AssignStreams(radios, 100);
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(PrimarHelper());
        stack.Install(nodes);
        PrimarHelper().AssignStreams(nodes, 0);
        PrimarHelper::MakeSink(nodes.Get(0));
        const Ipv4Address sink = Ipv4AddressHelper("10.0.0.0", "/24").Assign(radios).GetAddress(0);
        Network::Run(Seconds(100));

        std::vector<uint32_t> sizes;
        wsn::Link::Of(radios.Get(0))
            ->TraceConnectWithoutContext("Frame", MakeBoundCallback(&RecordFrame, &sizes));
        auto listener = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
        listener->Bind(InetSocketAddress(9));
        Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId())
            ->SendTo(Create<Packet>(32), 0, InetSocketAddress(sink, 9));
        Network::Run(Seconds(1));
        // A CTS, and an ACK with four bytes more; no FEEDBACK frame.
        WSN_EXPECT_EQ((sizes == std::vector<uint32_t>{14, 18}), true);
        // RTS 992, CTS 752, data 4,232, ACK 912 and three SIFS, at most a DIFS more; halved.
        const auto routes = nodes.Get(2)->GetObject<RoutingProtocol>()->GetRoutes(sink);
        WSN_REQUIRE_EQ(routes.size(), 1U);
        WSN_EXPECT_IN(routes[0].delay, MicroSeconds(2 * 3459), MicroSeconds(2 * 3485));
    }

    void MalformedFramesAreCounted()
    {
        Network network(2, {{0, 1, 1000}});
        network.Settle();
        for (MessageType type : {MessageType::DATA, MessageType::BORROW, MessageType::FEEDBACK})
        {
            DataHeader header;
            header.type = type;
            auto frame = Create<Packet>(3);
            frame->AddHeader(header);
            network.Inject(1, frame, ETHER_TYPE);
        }
        auto advert = Create<Packet>();
        advert->AddHeader(ControlHeader()); // for no sink
        network.Inject(1, advert, ETHER_TYPE);
        network.Inject(1, Create<Packet>(), ETHER_TYPE);
        network.Inject(1, Create<Packet>(100), ETHER_TYPE);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.Primar(0)->GetMalformedCount(), 6U);
        WSN_EXPECT_EQ(network.channel->frames.size(), 6U);
    }
};

MethodSuite<ForwardingCase> g_suite("primar-forwarding",
                                    {
                                        WSN_CASE(ForwardingCase, TagsAndDscpsChooseTheLayer),
                                        WSN_CASE(ForwardingCase, ExpiredPacketsDieAtEveryHop),
                                        WSN_CASE(ForwardingCase, NeighboursHelpAsEquationOneSays),
                                        WSN_CASE(ForwardingCase,
                                                 BorrowingEndsWhenTheRouteIsFastAgain),
                                        WSN_CASE(ForwardingCase, ThePredecessorNeverHelps),
                                        WSN_CASE(ForwardingCase, SinkAnswersAlongTheWayBack),
                                        WSN_CASE(ForwardingCase, PacketsWaitForTheFirstRoute),
                                        WSN_CASE(ForwardingCase, TtlLimitsTheHops),
                                        WSN_CASE(ForwardingCase, OurRadiosAckCarriesTheDelay),
                                        WSN_CASE(ForwardingCase, MalformedFramesAreCounted),
                                    });

} // namespace
} // namespace ns3::primar::test
