// SPDX-License-Identifier: GPL-2.0-only

// What keeps PRIMAR's control traffic low: when it repairs, and how it behaves in a crowd.

#include "primar-test-network.h"
#include "wsn-acked-links.h"
#include "wsn-test-support.h"

#include "ns3/wsn-ipv4-datagram.h"

namespace ns3::primar::test
{
namespace
{

/// Nodes 1 to `size` hear each other and the sink. Node n is 100 n microseconds from the sink.
std::vector<Link>
Room(uint32_t size)
{
    std::vector<Link> links;
    for (uint32_t b = 1; b <= size; ++b)
    {
        for (uint32_t a = 0; a < b; ++a)
        {
            links.push_back({a, b, a == 0 ? 100 * b : 1000});
        }
    }
    return links;
}

/// The same, and one more node that hears all but the sink.
std::vector<Link>
RoomAndOutsider(uint32_t size)
{
    std::vector<Link> links = Room(size);
    for (uint32_t node = 1; node <= size; ++node)
    {
        links.push_back({node, size + 1, 10000});
    }
    return links;
}

class RestraintCase : public MethodCase<RestraintCase>
{
  public:
    using MethodCase::MethodCase;

    void ARiseReordersTheEntriesAndSendsNothing()
    {
        Network network(5, Fan());
        network.Settle();
        // By equation (2) the first layer goes from 11 ms to 11.5, and then past the second's 12.
        network.Connect(1, 4, MilliSeconds(14));
        network.Report(4, 1, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.NextHops(4), "1 2 3");
        network.Connect(1, 4, MilliSeconds(16));
        network.Report(4, 1, Seconds(1), Seconds(100));
        WSN_EXPECT_EQ(network.NextHops(4), "2 1 3");
        // Two packets, each of two hops with their feedback.
        WSN_EXPECT_EQ(network.channel->frames.size(), 8U);
    }

    void OnlyAPacketThatWouldBeLateBorrowsAndRepairs()
    {
        Network network(5, Fan());
        network.Settle();
        network.Report(4, 1, MilliSeconds(10), MilliSeconds(1));
        network.Report(4, 1, MilliSeconds(12), Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::REQUEST), "4");
        WSN_EXPECT_EQ(network.Primar(4)->GetRepairCount(), 1U);
        WSN_EXPECT_EQ(network.Senders(MessageType::BORROW), "4");
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "4 1");
    }

    void ANextHopFailsWhenTheMacHasGivenUpThreeTimes()
    {
        Network network(5, Fan());
        Cuts cuts;
        ApplyCuts(network, cuts);
        network.Settle();
        cuts = {{4, 1}};
        network.Report(4, 1, Seconds(1), MilliSeconds(50));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "4 4 4 4 2");
        WSN_EXPECT_EQ(network.Primar(4)->GetRepairCount(), 1U);
    }

    void ALinkThatWasMeasuredInARushIsMeasuredAgain()
    {
        Network network(2, {{0, 1, 100000}}, {{"FeedbackTimeout", "1s"}});
        while (network.RoutesOf(1).empty())
        {
            Network::Run(MilliSeconds(1));
        }
        WSN_EXPECT_EQ(network.RoutesOf(1)[0].delay, MilliSeconds(100));
        network.Connect(0, 1, MilliSeconds(1));
        Network::Run(Seconds(100));
        WSN_EXPECT_EQ(network.RoutesOf(1)[0].delay, MilliSeconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::PROBE), "1 1");
    }

    void ARoomSendsOneProbeAndOneAdvertForEachNode()
    {
        Network network(41, Room(40));
        Network::Run(Seconds(200));
        WSN_EXPECT_EQ(network.GetSent(MessageType::PROBE).size(), 40U);
        WSN_EXPECT_EQ(network.GetSent(MessageType::ADVERT).size(), 41U);
    }

    void ANodeBesideACrowdMeasuresTheBestFewLinks()
    {
        Network network(42, RoomAndOutsider(40));
        Network::Run(Seconds(200));
        WSN_EXPECT_EQ(network.NextHops(41), "1 2 3");
        // Eight, and those that it tried before the best had advertised.
        WSN_EXPECT_IN(network.GetSent(MessageType::PROBE).size() - 40, 8U, 11U);
    }

    void SixteenOfACrowdReplyOrHelp()
    {
        Network network(50, RoomAndOutsider(48));
        network.Settle();
        const auto inject = [&network](const Header& header, Ptr<Packet> frame) {
            frame->AddHeader(header);
            network.Inject(49, frame, ETHER_TYPE);
            Network::Run(Seconds(1));
        };
        ControlHeader request;
        request.type = MessageType::REQUEST;
        request.sender = network.AddressOf(49);
        request.sink = network.AddressOf(0);
        request.offer = {1, Seconds(1), {Seconds(1)}};
        DataHeader borrow;
        borrow.type = MessageType::BORROW;
        borrow.sender = request.sender;
        borrow.SetExpiry(Simulator::Now() + Minutes(20));
        Ipv4Header ip;
        ip.SetSource(request.sender);
        ip.SetDestination(request.sink);
        ip.SetTtl(64);
        const int rounds = 25;
        for (; borrow.sequence < rounds; ++borrow.sequence)
        {
            inject(request, Create<Packet>());
            inject(borrow, wsn::MakeDatagram(Create<Packet>(8), ip));
        }
        // Each of the 48 knows 49 nodes with routes. The margin is four standard deviations.
        const double expected = rounds * 48 * 16.0 / 49;
        for (const MessageType type : {MessageType::REPLY, MessageType::DATA})
        {
            WSN_EXPECT_IN(network.GetSent(type).size() - expected, -65.0, 65.0);
        }
    }

    void ALateNodeThatHearsOneOfACrowdJoins()
    {
        std::vector<Link> links = Room(60);
        links.push_back({1, 61, 1000});
        Network network(62, links, {{"MaxResponders", "1"}});
        network.SetUp(61, false);
        network.Settle();
        network.SetUp(61, true);
        Network::Run(Seconds(70));
        WSN_EXPECT_EQ(network.NextHops(61), "1");
        WSN_EXPECT_EQ(network.GetSent(MessageType::REPLY).at(0).to.IsBroadcast(), true);
    }
};

MethodSuite<RestraintCase> g_suite(
    "primar-restraint",
    {
        WSN_CASE(RestraintCase, ARiseReordersTheEntriesAndSendsNothing),
        WSN_CASE(RestraintCase, OnlyAPacketThatWouldBeLateBorrowsAndRepairs),
        WSN_CASE(RestraintCase, ANextHopFailsWhenTheMacHasGivenUpThreeTimes),
        WSN_CASE(RestraintCase, ALinkThatWasMeasuredInARushIsMeasuredAgain),
        WSN_CASE(RestraintCase, ARoomSendsOneProbeAndOneAdvertForEachNode),
        WSN_CASE(RestraintCase, ANodeBesideACrowdMeasuresTheBestFewLinks),
        WSN_CASE(RestraintCase, SixteenOfACrowdReplyOrHelp),
        WSN_CASE(RestraintCase, ALateNodeThatHearsOneOfACrowdJoins),
    });

} // namespace
} // namespace ns3::primar::test
