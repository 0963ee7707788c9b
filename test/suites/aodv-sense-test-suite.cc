// SPDX-License-Identifier: GPL-2.0-only

// Discovery, repair and route errors of aodv-sense. Sections are those of RFC 3561.

#include "../../model/baselines/aodv-sense-routing-protocol.h"
#include "wsn-acked-links.h"
#include "wsn-test-support.h"

#include "ns3/aodv-sense-helper.h"
#include "ns3/output-stream-wrapper.h"

#include <sstream>

namespace ns3::aodvsense::test
{
namespace
{

using namespace ns3::wsn::test;
using wsn::DropReason;

/// A GraphNetwork that runs aodv-sense, and whose links can be cut.
class Network : public GraphNetwork
{
  public:
    Network(uint32_t size, const Edges& edges, const Settings& settings = {}, bool acked = true)
        : GraphNetwork(size, edges, MakeHelper<AodvSenseHelper>(settings))
    {
        ApplyCuts(*this, cuts, acked);
    }

    Ptr<RoutingProtocol> Aodv(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<RoutingProtocol>();
    }

    /// Lets a first packet find its route, and then adds a detour around a link.
    void AddDetour(uint32_t destination, const Edges& detour)
    {
        Send(0, destination, Seconds(10));
        for (const auto& [a, b] : detour)
        {
            Connect(a, b, Time(0));
        }
        arrivals.clear();
    }

    Cuts cuts;
};

void
RecordBreak(std::string* events, const Address& /* neighbour */)
{
    *events += "break, ";
}

void
RecordRoute(std::string* events, Ipv4Address /* destination */, uint32_t hops)
{
    *events += std::to_string(hops) + " hops";
}

class AodvSenseCase : public MethodCase<AodvSenseCase>
{
  public:
    using MethodCase::MethodCase;

    void OneSearchServesBothWaysForGood()
    {
        Network network(4, Line(4));
        network.Send(0, 3, Hours(10));
        network.Send(0, 3, Seconds(1));
        network.Send(3, 0, Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 3U);
        // Three frames each for the request, the reply and every packet.
        WSN_EXPECT_EQ(network.channel->frames.size(), 15U);
    }

    void RepairNearTheDestinationIsHiddenFromTheSource()
    {
        Network network(5, Line(4));
        network.AddDetour(3, {{2, 4}, {4, 3}});
        std::string events;
        network.Aodv(2)->TraceConnectWithoutContext("LinkBroken",
                                                    MakeBoundCallback(&RecordBreak, &events));
        network.Aodv(2)->TraceConnectWithoutContext("RouteChanged",
                                                    MakeBoundCallback(&RecordRoute, &events));
        network.cuts = {{2, 3}, {3, 2}};
        network.Send(0, 3, Seconds(1));
        WSN_EXPECT_EQ(events, "break, 2 hops");
        WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.arrivals[0].hops, 4U);
        WSN_EXPECT_EQ(network.Aodv(2)->GetSentCount(MessageType::ERROR), 0U);
    }

    void FarBreakIsReportedAndItsPacketKept()
    {
        Network network(5, Line(4), {{"MaxRepairTtl", "0"}});
        network.AddDetour(3, {{2, 4}, {4, 3}});
        network.cuts = {{2, 3}, {3, 2}};
        network.Send(0, 3, Seconds(4.9));
        WSN_EXPECT_EQ(network.arrivals.size(), 0U);
        WSN_EXPECT_EQ(network.Aodv(2)->GetSentCount(MessageType::ERROR), 1U);
        WSN_EXPECT_EQ(network.Aodv(1)->GetSentCount(MessageType::ERROR), 1U);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void LostAcksDeliverNoSecondCopy()
    {
        Network network(3, Line(2));
        network.AddDetour(1, {{0, 2}, {2, 1}});
        network.cuts = {{1, 0}};
        network.Send(0, 1, Seconds(200));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.losses.size(), 0U);
    }

    void OneWayLinkIsBlacklisted()
    {
        Network network(3, {{0, 1}, {0, 2}, {2, 1}});
        network.cuts = {{1, 0}};
        network.Send(0, 1, Seconds(10));
        WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.arrivals[0].hops, 2U);
    }

    void OneWayLinkStaysBlacklistedForAllTheRetries()
    {
        // The third request is the first to come so far. It reaches node 33 from 32, which cannot
        // hear the reply, before it does by way of 34.
        Edges edges = Line(34);
        edges.insert(edges.end(), {{32, 34}, {34, 33}});
        Network network(35, edges);
        network.cuts = {{33, 32}};
        network.Send(0, 33, Seconds(100));
        WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.arrivals[0].hops, 34U);
    }

    void HopelessSearchStarvesNoOther()
    {
        Network network(3, Line(2), {{"MaxQueueLength", "4"}});
        for (int i = 0; i < 4; ++i)
        {
            network.Send(0, 2, Seconds(1)); // Node 2 has no links.
        }
        network.Send(0, 1, Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::BUFFER_FULL);
    }

    void TtlLimitsTheHops()
    {
        Network network(4, Line(4));
        network.sockets[0]->SetIpTtl(3);
        network.Send(0, 3, Seconds(10));
        network.sockets[0]->SetIpTtl(2);
        network.Send(0, 3, Seconds(10));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].node, 2U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::HOP_LIMIT);
    }

    void RetriesReachBeyondFifteenHops()
    {
        Network network(41, Line(41));
        network.Send(0, 40, Seconds(20));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.Aodv(0)->GetSentCount(MessageType::REQUEST), 3U);
    }

    void WithoutFeedbackRoutesAge()
    {
        Network network(5, Line(4), {}, false);
        network.AddDetour(3, {{2, 4}, {4, 3}});
        network.cuts = {{2, 3}, {3, 2}};
        network.Send(0, 3, Seconds(25));
        WSN_EXPECT_EQ(network.arrivals.size(), 0U);
        network.Send(0, 3, Seconds(2));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void EveryLostPacketHasAReason()
    {
        Network network(2, {}, {{"MaxQueueLength", "1"}});
        network.Send(0, 1, Seconds(1));
        network.Send(0, 1, Seconds(100));
        network.Send(0, 1, Seconds(1));
        network.SetUp(0, false);
        WSN_REQUIRE_EQ(network.losses.size(), 3U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::BUFFER_FULL);
        WSN_EXPECT_EQ(network.losses[1].reason, DropReason::DISCOVERY_FAILED);
        WSN_EXPECT_EQ(network.losses[2].reason, DropReason::NODE_DOWN);

        network.SetUp(0, true);
        network.Connect(0, 1, Time(0));
        network.Inject(0, Create<Packet>(3), RoutingProtocol::ETHER_TYPE);
        network.Send(0, 1, Seconds(1));
        WSN_EXPECT_EQ(network.Aodv(1)->GetMalformedCount(), 1U);
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void PrintsItsTable()
    {
        Network network(3, Line(3));
        network.Send(0, 2, Seconds(10));
        std::ostringstream table;
        network.Aodv(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::S);
        std::ostringstream expected;
        expected << "Node: 0, Time: +10s, AODV (SENSE) routing table\n"
                 << "Destination     Hops  Sequence    State   Interface  Next hop\n"
                 << "10.0.0.3        2     0           valid   1          "
                 << network.devices.Get(1)->GetAddress() << "\n\n";
        WSN_EXPECT_EQ(table.str(), expected.str());
    }
};

MethodSuite<AodvSenseCase> g_suite(
    "aodv-sense",
    {
        WSN_CASE(AodvSenseCase, OneSearchServesBothWaysForGood),
        WSN_CASE(AodvSenseCase, RepairNearTheDestinationIsHiddenFromTheSource),
        WSN_CASE(AodvSenseCase, FarBreakIsReportedAndItsPacketKept),
        WSN_CASE(AodvSenseCase, LostAcksDeliverNoSecondCopy),
        WSN_CASE(AodvSenseCase, OneWayLinkIsBlacklisted),
        WSN_CASE(AodvSenseCase, OneWayLinkStaysBlacklistedForAllTheRetries),
        WSN_CASE(AodvSenseCase, HopelessSearchStarvesNoOther),
        WSN_CASE(AodvSenseCase, TtlLimitsTheHops),
        WSN_CASE(AodvSenseCase, RetriesReachBeyondFifteenHops),
        WSN_CASE(AodvSenseCase, WithoutFeedbackRoutesAge),
        WSN_CASE(AodvSenseCase, EveryLostPacketHasAReason),
        WSN_CASE(AodvSenseCase, PrintsItsTable),
    });

} // namespace
} // namespace ns3::aodvsense::test
