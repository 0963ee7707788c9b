// SPDX-License-Identifier: GPL-2.0-only

// The routes and timers of dsdv-sink, whose sink is node 0 here.

#include "../../model/baselines/dsdv-sink-routing-protocol.h"
#include "wsn-acked-links.h"
#include "wsn-test-support.h"

#include "ns3/dsdv-sink-helper.h"
#include "ns3/output-stream-wrapper.h"

#include <sstream>

namespace ns3::dsdvsink::test
{
namespace
{

using namespace ns3::wsn::test;
using wsn::DropReason;

class Network : public GraphNetwork
{
  public:
    Network(uint32_t size, const Edges& edges, const Settings& settings = {}, bool acked = true)
        : GraphNetwork(size, edges, MakeHelper<DsdvSinkHelper>(settings))
    {
        ApplyCuts(*this, cuts, acked);
        DsdvSinkHelper::MakeSink(nodes.Get(0));
    }

    Ptr<RoutingProtocol> Dsdv(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<RoutingProtocol>();
    }

    /// \return a node's updates, each as "second:number/hops"
    std::string UpdatesOf(uint32_t node) const
    {
        std::ostringstream updates;
        for (const auto& frame : channel->frames)
        {
            Header header;
            if (frame.sender == node && frame.packet->PeekHeader(header) > 0 &&
                !header.adverts.empty())
            {
                updates << frame.time.GetSeconds() << ":" << header.adverts[0].sequence << "/"
                        << +header.adverts[0].hops << " ";
            }
        }
        return updates.str();
    }

    Cuts cuts;
};

/// Node 2 is two hops from the sink through 1, and three through 4 and 3.
Edges
Ring()
{
    return {{0, 1}, {1, 2}, {0, 3}, {3, 4}, {4, 2}};
}

class DsdvSinkCase : public MethodCase<DsdvSinkCase>
{
  public:
    using MethodCase::MethodCase;

    void EachNodeSendsOneUpdateAPeriod()
    {
        Network network(3, Line(3), {{"Jitter", "0s"}});
        Network::Run(Seconds(40));
        WSN_EXPECT_EQ(network.UpdatesOf(0), "0:2/0 15:4/0 30:6/0 ");
        WSN_EXPECT_EQ(network.UpdatesOf(2), "0:2/2 15:4/2 30:6/2 ");
        WSN_EXPECT_EQ(network.channel->frames.size(), 9U);
    }

    void RoutesOnAGridAreTheShortestAndSettlingSavesUpdates()
    {
        // With diagonals, the distance from a corner is the larger coordinate.
        const uint32_t side = 7;
        Edges edges;
        for (uint32_t a = 0; a < side * side; ++a)
        {
            for (const uint32_t b : {a + 1, a + side - 1, a + side, a + side + 1})
            {
                if (b < side * side && a % side <= b % side + 1 && b % side <= a % side + 1)
                {
                    edges.emplace_back(a, b);
                }
            }
        }
        std::map<std::string, size_t> updates;
        for (const std::string settling : {"0s", "2s"})
        {
            Network network(side * side,
                            edges,
                            {{"SettlingTime", settling},
                             {"WeightedFactor", "1"},
                             {"PeriodicUpdateInterval", "100s"}});
            Network::Run(Seconds(90));
            network.channel->frames.clear();
            Network::Run(Seconds(1000));
            updates[settling] = network.channel->frames.size();
            for (uint32_t node = 1; node < side * side; ++node)
            {
                network.Send(node, 0, MilliSeconds(1));
                WSN_REQUIRE_EQ(network.arrivals.size(), node);
                WSN_EXPECT_EQ(network.arrivals.back().hops, std::max(node % side, node / side));
            }
        }
        WSN_EXPECT_EQ(updates["2s"], 10 * side * side);
        WSN_EXPECT_IN(updates["0s"], updates["2s"] + 1, 3 * updates["2s"]);
    }

    void ABreakTriggersANewNumberAndThePacketIsKept()
    {
        Network network(5, Ring(), {{"Jitter", "0s"}, {"MinUpdateInterval", "5s"}});
        Network::Run(Seconds(3));
        network.cuts = {{1, 2}, {2, 1}};
        network.Send(2, 0, Seconds(18));
        WSN_EXPECT_EQ(network.UpdatesOf(2), "0:2/2 3:3/255 5:4/3 20:6/3 ");
        WSN_EXPECT_EQ(network.UpdatesOf(0), "0:2/0 5:4/0 20:6/0 ");
        WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.arrivals[0].time, Seconds(5));
        WSN_EXPECT_EQ(network.arrivals[0].hops, 3U);
        WSN_EXPECT_EQ(network.Dsdv(2)->GetBrokenLinkCount(), 1U);
    }

    void LostAcksCostLinkFailuresFramesAndDeliverOneCopy()
    {
        Network network(2, Line(2), {{"Jitter", "0s"}, {"LinkFailures", "4"}});
        Network::Run(Seconds(3));
        network.channel->frames.clear();
        network.cuts = {{0, 1}};
        network.Send(1, 0, Seconds(1));
        // The packet four times, the news of the break, and the sink's answer.
        WSN_EXPECT_EQ(network.channel->frames.size(), 6U);
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void ALinkThatWorksOneWayIsLeftAtItsSecondBreak()
    {
        Network network(5, Ring(), {{"Jitter", "0s"}});
        Network::Run(Seconds(3));
        network.cuts = {{2, 1}};
        network.Send(2, 0, Seconds(10));
        WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.arrivals[0].hops, 3U);
        WSN_EXPECT_EQ(network.Dsdv(2)->GetBrokenLinkCount(), 2U);

        network.cuts = {};
        Network::Run(Seconds(55));
        network.Send(2, 0, Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.back().hops, 2U);
    }

    void WithoutFeedbackTheNextPeriodMendsTheRoute()
    {
        Network network(5, Ring(), {{"Jitter", "0s"}}, false);
        Network::Run(Seconds(3));
        network.cuts = {{1, 2}, {2, 1}};
        network.Send(2, 0, Seconds(13));
        WSN_EXPECT_EQ(network.arrivals.size(), 0U);
        network.Send(2, 0, Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void ASilentSinkIsGivenUpAndFoundAgain()
    {
        Network network(3, Line(3), {{"Jitter", "0s"}});
        Network::Run(Seconds(1));
        network.SetUp(0, false);
        Network::Run(Seconds(999));
        network.SetUp(0, true);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.UpdatesOf(2), "0:2/2 45:3/255 1000:4/2 ");
    }

    void SeveralSinksHaveTheirOwnRoutes()
    {
        Network network(4, Line(4));
        Network::Run(Seconds(10));
        DsdvSinkHelper::MakeSink(network.nodes.Get(3));
        network.Send(0, 3, Seconds(5));
        network.Send(3, 0, Seconds(1));
        WSN_REQUIRE_EQ(network.arrivals.size(), 2U);
        WSN_EXPECT_EQ(network.arrivals[0].node, 3U);
        WSN_EXPECT_EQ(network.arrivals[1].node, 0U);
    }

    void EveryLostPacketHasAReason()
    {
        // Node 1 is no sink, so there is never a route to it.
        Network network(3, Line(3), {{"MaxQueueLength", "1"}});
        network.Send(2, 1, Seconds(1));
        network.Send(2, 1, Seconds(100));
        network.sockets[2]->SetIpTtl(1);
        network.Send(2, 0, Seconds(1));
        network.Send(2, 1, Seconds(1));
        network.SetUp(2, false);
        network.Inject(0, Create<Packet>(3), RoutingProtocol::ETHER_TYPE);
        Network::Run(Seconds(1));
        WSN_REQUIRE_EQ(network.losses.size(), 5U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::BUFFER_FULL);
        WSN_EXPECT_EQ(network.losses[1].reason, DropReason::NO_ROUTE);
        WSN_EXPECT_EQ(network.losses[1].time, Seconds(30));
        WSN_EXPECT_EQ(network.losses[2].reason, DropReason::HOP_LIMIT);
        WSN_EXPECT_EQ(network.losses[3].reason, DropReason::NODE_DOWN);
        WSN_EXPECT_EQ(network.Dsdv(1)->GetMalformedCount(), 1U);
    }

    void PrintsItsTable()
    {
        Network network(3, Line(3));
        Network::Run(Seconds(10));
        std::ostringstream table;
        network.Dsdv(2)->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::S);
        std::ostringstream expected;
        expected << "Node: 2, Time: +10s, DSDV (sinks only) routing table\n"
                 << "Sink            Sequence    Hops  Next hop\n"
                 << "10.0.0.1        2           2     " << network.devices.Get(1)->GetAddress()
                 << "\n\n";
        WSN_EXPECT_EQ(table.str(), expected.str());
    }
};

MethodSuite<DsdvSinkCase> g_suite(
    "dsdv-sink",
    {
        WSN_CASE(DsdvSinkCase, EachNodeSendsOneUpdateAPeriod),
        WSN_CASE(DsdvSinkCase, RoutesOnAGridAreTheShortestAndSettlingSavesUpdates),
        WSN_CASE(DsdvSinkCase, ABreakTriggersANewNumberAndThePacketIsKept),
        WSN_CASE(DsdvSinkCase, LostAcksCostLinkFailuresFramesAndDeliverOneCopy),
        WSN_CASE(DsdvSinkCase, ALinkThatWorksOneWayIsLeftAtItsSecondBreak),
        WSN_CASE(DsdvSinkCase, WithoutFeedbackTheNextPeriodMendsTheRoute),
        WSN_CASE(DsdvSinkCase, ASilentSinkIsGivenUpAndFoundAgain),
        WSN_CASE(DsdvSinkCase, SeveralSinksHaveTheirOwnRoutes),
        WSN_CASE(DsdvSinkCase, EveryLostPacketHasAReason),
        WSN_CASE(DsdvSinkCase, PrintsItsTable),
    });

} // namespace
} // namespace ns3::dsdvsink::test
