// SPDX-License-Identifier: GPL-2.0-only

// SHR's sender, receiver and HELLO rules (section 3.2), and their timers.

#include "shr-test-network.h"
#include "wsn-test-support.h"

namespace ns3::shr::test
{
namespace
{

/// 0 sends to 3 through 1 or 2.
Edges
Diamond()
{
    return {{0, 1}, {0, 2}, {1, 3}, {2, 3}};
}

void
RecordChange(std::string* log, char name, Ipv4Address /* destination */, uint32_t distance)
{
    *log += name + std::to_string(distance) + " ";
}

void
TakeNodeZeroDown(const Network* network, Ipv4Address /* destination */, uint32_t /* distance */)
{
    network->SetUp(0, false);
}

void
RecordIsolation(std::vector<Time>* times, Ipv4Address /* destination */)
{
    times->push_back(Simulator::Now());
}

/// \return the losses of all but a node that is down, which like IP drops every frame that it hears
std::vector<Network::Loss>
LossesBeside(const Network& network, uint32_t down)
{
    std::vector<Network::Loss> losses;
    for (const Network::Loss& loss : network.losses)
    {
        if (loss.node != down || loss.reason != DropReason::NODE_DOWN)
        {
            losses.push_back(loss);
        }
    }
    return losses;
}

class ForwardingCase : public MethodCase<ForwardingCase>
{
  public:
    using MethodCase::MethodCase;

    void RelaysBidInSlotsAndSendersAcknowledge()
    {
        Network network(3, Line(3), {{"Jitter", "0s"}});
        network.Discover(0, 2);
        std::set<int64_t> slots;
        for (int i = 0; i < 200; ++i)
        {
            network.channel->frames.clear();
            network.Send(0, 2, Seconds(5));
            WSN_REQUIRE_EQ(network.Senders(MessageType::DATA), "0 1");
            WSN_REQUIRE_EQ(network.Senders(MessageType::ACK), "0 2 1");
            const auto data = network.GetSent(MessageType::DATA);
            const auto acks = network.GetSent(MessageType::ACK);
            const int64_t backoff = (data[1].time - data[0].time).GetNanoSeconds() - 1500000;
            WSN_EXPECT_EQ(backoff % 12000000, 0);
            slots.insert(backoff / 12000000);
            WSN_EXPECT_EQ(acks[0].time, data[1].time);
            WSN_EXPECT_EQ(acks[1].time, data[1].time + MicroSeconds(1500));
            WSN_EXPECT_EQ(acks[2].time, acks[1].time);
        }
        // 0 to 96 ms.
        WSN_EXPECT_EQ(slots.size(), 9U);
        WSN_EXPECT_EQ(*slots.rbegin(), 8);
        WSN_EXPECT_EQ(network.arrivals.size(), 200U);
        WSN_EXPECT_EQ(network.arrivals.back().hops, 2U);
    }

    void OverhearingCancelsARival()
    {
        Edges edges = Diamond();
        edges.emplace_back(1, 2);
        Network network(4, edges, {{"SuppressFloods", "false"}, {"MaxResends", "0"}});
        network.Discover(0, 3);
        network.channel->loses = [](const auto& frame, uint32_t) {
            return Network::HeaderOf(frame).type == MessageType::ACK;
        };
        for (int i = 0; i < 50; ++i)
        {
            network.channel->frames.clear();
            network.Send(0, 3, Seconds(5));
            const std::string path = network.Senders(MessageType::DATA);
            WSN_EXPECT_EQ((path == "0 1" || path == "0 2"), true);
        }
    }

    void AckCancelsAHiddenRival()
    {
        // The rivals 1 and 2 hear only the sender 0, and their own next hops 3 and 4.
        Network network(6,
                        {{0, 1}, {0, 2}, {1, 3}, {2, 4}, {3, 5}, {4, 5}},
                        {{"SuppressFloods", "false"}, {"Variant", "Ssr"}});
        network.Discover(5, 0);
        for (int i = 0; i < 50; ++i)
        {
            network.channel->frames.clear();
            network.Send(0, 5, Seconds(5));
            const std::string path = network.Senders(MessageType::DATA);
            WSN_EXPECT_EQ((path == "0 1 3" || path == "0 2 4"), true);
        }
    }

    void UnansweredPacketIsResentThenSignalled()
    {
        // The timeout follows Lambda unless it is set.
        for (const auto& [settings, timeout] :
             {std::pair{Settings{}, Seconds(1)},
              std::pair{Settings{{"Lambda", "50ms"}}, MilliSeconds(500)},
              std::pair{Settings{{"Lambda", "1ms"}}, MilliSeconds(120)},
              std::pair{Settings{{"ResponseTimeout", "3s"}}, Seconds(3)}})
        {
            Network network(3, Line(3), settings);
            network.Discover(0, 2);
            std::vector<Time> isolations;
            network.Shr(0)->TraceConnectWithoutContext(
                "Isolated",
                MakeBoundCallback(&RecordIsolation, &isolations));
            network.SetUp(1, false);
            const Time start = Simulator::Now();
            network.Send(0, 2, Seconds(20));

            WSN_REQUIRE_EQ(network.Senders(MessageType::DATA), "0 0r");
            const Time resent = network.GetSent(MessageType::DATA)[1].time;
            WSN_EXPECT_IN(resent - start, timeout, timeout * 11 / 10);
            WSN_REQUIRE_EQ(isolations.size(), 1U);
            WSN_EXPECT_EQ(isolations[0], resent + timeout);
            const auto losses = LossesBeside(network, 1);
            WSN_REQUIRE_EQ(losses.size(), 1U);
            WSN_EXPECT_EQ(losses[0].reason, DropReason::NO_RESPONSE);
        }
    }

    void SendersThatTimeOutTogetherResendApart()
    {
        Network network(3, Line(3), {{"Jitter", "0s"}});
        network.Discover(0, 1);
        network.Discover(2, 1);
        network.SetUp(1, false);
        int withinASlot = 0;
        for (int i = 0; i < 200; ++i)
        {
            network.channel->frames.clear();
            network.Send(0, 1, Time(0));
            network.Send(2, 1, Seconds(5));
            const auto data = network.GetSent(MessageType::DATA);
            WSN_REQUIRE_EQ(data.size(), 4U);
            withinASlot += data[3].time - data[2].time < MilliSeconds(12) ? 1 : 0;
        }
        // Two uniform draws over 100 ms: 200 x (1 - 0.88^2) = 45, with a deviation of 6.
        WSN_EXPECT_IN(withinASlot, 27, 63);
    }

    void OnlyAResendBringsAPacketBack()
    {
        // Node 1 is at a dead end. The ACK of 0 is no response, and 0 competes only for the resend.
        Network network(4, Line(4), {{"Variant", "Shr"}});
        network.Discover(0, 3);
        network.SetUp(2, false);
        network.Send(0, 3, Seconds(1.6));
        WSN_REQUIRE_EQ(network.Senders(MessageType::DATA), "0 1 1r 0");
        // One hop farther than the sender: equation (3) gives 200 to 300 ms, in slots.
        const auto data = network.GetSent(MessageType::DATA);
        WSN_EXPECT_IN(data[3].time - data[2].time, MicroSeconds(193500), MicroSeconds(289520));

        // It bounces for its distance and 4 hops more, as in SENSE, and nothing is repaired.
        Network::Run(Seconds(60));
        WSN_EXPECT_EQ(+network.GetSent(MessageType::DATA).back().header.hopCount, 7);
        const auto losses = LossesBeside(network, 2);
        WSN_REQUIRE_EQ(losses.size(), 1U);
        WSN_EXPECT_EQ(losses[0].reason, DropReason::HOP_LIMIT);
        WSN_EXPECT_EQ(network.Distance(1, 3), 2);
    }

    void ScoutsRescueAFlowThatOutgrowsItsHopLimit()
    {
        // In a ring, 0 sends to 2 through 1, which fails after packet 1. Packets may take 6 hops,
        // and the scouts, packets 16 and 32, may take 20.
        struct Case
        {
            uint32_t nodes;
            const char* scoutInterval;
            size_t arrivals;
        };

        for (const auto& [nodes, scoutInterval, arrivals] :
             {Case{8, "0", 39},    // The way round is within the limit.
              Case{9, "0", 0},     // It is one hop too long.
              Case{9, "16", 10},   // Both scouts arrive alone, and then packets 33 to 40.
              Case{26, "16", 24}}) // The first scout meets its limit, and 17 to 40 arrive.
        {
            Edges ring = Line(nodes);
            ring.emplace_back(nodes - 1, 0);
            Network network(nodes,
                            ring,
                            {{"Variant", "Shr"},
                             {"SuppressFloods", "false"},
                             {"ScoutInterval", scoutInterval}});
            network.Discover(0, 2);
            network.SetUp(1, false);
            for (int packet = 2; packet <= 40; ++packet)
            {
                network.Send(0, 2, Seconds(20));
            }
            WSN_EXPECT_EQ(network.arrivals.size(), arrivals);
        }
    }

    void DataTeachesTheWayBack()
    {
        // A link from 0 to 2 appears after the floods. SHR-RR believes its second frame.
        for (const auto& [settings, afterOne, afterTwo] :
             {std::tuple{Settings{{"Variant", "Shr"}}, 1, 1},
              std::tuple{Settings{{"Variant", "ShrRr"}}, 2, 1},
              std::tuple{Settings{{"LearnWayBack", "false"}}, 2, 2}})
        {
            Network network(3, Line(3), settings);
            network.Discover(0, 2);
            network.Connect(0, 2, Time(0));
            network.Send(0, 2, Seconds(5));
            WSN_EXPECT_EQ(network.Distance(2, 0), afterOne);
            network.Send(0, 2, Seconds(5));
            WSN_EXPECT_EQ(network.Distance(2, 0), afterTwo);
        }
    }

    void ASenderLeavesTheResendToALaterRival()
    {
        // Both relays forward, since 2 hears nothing of 1, and no ACK gets through.
        for (const auto& [yields, senders] :
             {std::pair{"true", "0 1 2 2r"}, std::pair{"false", "0 1 2 1r 2r"}})
        {
            Edges edges = Diamond();
            edges.emplace_back(1, 2);
            Network network(
                4,
                edges,
                {{"Variant", "Shr"}, {"SuppressFloods", "false"}, {"YieldToRival", yields}});
            network.Discover(0, 3);
            network.Connect(0, 2, MilliSeconds(200)); // So that 1 forwards first.
            network.channel->loses = [](const auto& frame, uint32_t hearer) {
                const Header header = Network::HeaderOf(frame);
                return header.type == MessageType::ACK || header.resend || hearer == 3 ||
                       (frame.sender == 1 && hearer == 2);
            };
            network.Send(0, 3, Seconds(10));
            WSN_EXPECT_EQ(network.Senders(MessageType::DATA), senders);
        }
    }

    void AvoidCongestionKeepsEqualNodesOutUntilAResend()
    {
        // When node 1 fails, only node 2, which is as far as 0, can take the packet.
        Network network(5,
                        {{0, 1}, {1, 4}, {0, 2}, {2, 3}, {3, 4}},
                        {{"SuppressFloods", "false"}, {"AvoidCongestion", "true"}});
        network.Discover(4, 0);
        network.SetUp(1, false);
        network.Send(0, 4, Seconds(5));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "0 0r 2 3");
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void AvoidCongestionStopsAResendOfWhatHasMovedOn()
    {
        // Node 0 misses all that node 1 sends for half a second, and so resends.
        for (const auto& [avoids, senders] :
             {std::pair{"true", "0 1 2 0r"}, std::pair{"false", "0 1 2 0r 1 1r"}})
        {
            Network network(4, Line(4), {{"AvoidCongestion", avoids}});
            network.Discover(0, 3);
            network.channel->loses = [end = Simulator::Now() + Seconds(0.5)](const auto& frame,
                                                                             uint32_t hearer) {
                return hearer == 0 && frame.time < end;
            };
            network.Send(0, 3, Seconds(10));
            WSN_EXPECT_EQ(network.Senders(MessageType::DATA).substr(0, 13), senders);
            WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        }
    }

    void DestinationAcknowledgesAgainAndDeliversOnce()
    {
        Network network(2, Line(2));
        network.Discover(0, 1);
        network.channel->loses = [end = Simulator::Now() + Seconds(0.5)](const auto& frame,
                                                                         uint32_t) {
            return frame.sender == 1 && frame.time < end;
        };
        network.Send(0, 1, Seconds(10));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "0 0r");
        WSN_EXPECT_EQ(network.Senders(MessageType::ACK), "1 1 0");
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.losses.size(), 0U);
    }

    void Figure2RepairAndReturn()
    {
        // A - B - C - destination, and a way round of five hops from A.
        enum : uint32_t
        {
            A,
            B,
            C,
            DESTINATION
        };

        const Edges edges{{A, B},
                          {B, C},
                          {C, DESTINATION},
                          {A, 4},
                          {4, 5},
                          {5, 6},
                          {6, 7},
                          {7, DESTINATION}};
        int asInThePaper = 0;
        for (uint32_t run = 1; run <= 10; ++run)
        {
            RngSeedManager::SetRun(run);
            // With no width to the slots there are no ties, and so one copy of each packet. The
            // figure's packet takes 9 hops from a distance of 3, which SENSE's limit would not
            // allow.
            Network network(8,
                            edges,
                            {{"RepairThreshold", "1"},
                             {"SuppressFloods", "false"},
                             {"Slot", "1us"},
                             {"HopSlack", "254"}});
            network.Discover(A, DESTINATION);
            network.Send(A, DESTINATION, Seconds(5));
            WSN_EXPECT_EQ(network.Distance(A, DESTINATION), 3);
            std::string changes;
            for (uint32_t node : {A, B})
            {
                network.Shr(node)->TraceConnectWithoutContext(
                    "RouteChanged",
                    MakeBoundCallback(&RecordChange, &changes, "AB"[node]));
            }

            network.SetUp(C, false);
            network.Send(A, DESTINATION, Seconds(30));
            // Once B is at 4 it ties with node 4. The paper shows B winning.
            WSN_EXPECT_EQ(changes.substr(0, 6), "B4 A5 ");
            asInThePaper += changes.substr(0, 9) == "B4 A5 B6 " ? 1 : 0;
            // If B lost the tie, it is put right when it next wins one.
            for (int i = 0; i < 20; ++i)
            {
                network.Send(A, DESTINATION, Seconds(30));
            }
            WSN_REQUIRE_EQ(network.arrivals.size(), 22U);
            WSN_EXPECT_EQ(network.arrivals.back().hops, 5U);
            WSN_EXPECT_EQ(network.Distance(A, DESTINATION), 5);

            const Time returned = Simulator::Now();
            network.SetUp(C, true);
            Network::Run(Seconds(1));
            // Node 4 is no more than one hop farther than A, so it stays silent.
            WSN_REQUIRE_EQ(network.Senders(MessageType::HELLO), "2 1 0");
            Time last = returned;
            for (const auto& hello : network.GetSent(MessageType::HELLO))
            {
                WSN_EXPECT_IN(hello.time - last, NanoSeconds(1), MilliSeconds(100));
                last = hello.time;
            }
            WSN_EXPECT_EQ(network.Distance(A, DESTINATION), 3);
            WSN_EXPECT_EQ(network.Distance(B, DESTINATION), 2);
            WSN_EXPECT_EQ(network.Distance(C, DESTINATION), 1);
        }
        WSN_EXPECT_IN(asInThePaper, 2, 8);
    }

    void RuleThreeWaitsForTheThreshold()
    {
        // When node 1 fails, node 2 answers 0 from the same distance.
        const Edges edges{{0, 1}, {1, 4}, {0, 2}, {2, 3}, {3, 4}};
        for (const std::string variant : {"ShrRr", "Shr", "Ssr"})
        {
            Network network(5, edges, {{"Variant", variant}, {"SuppressFloods", "false"}});
            network.Discover(4, 0);
            network.SetUp(1, false);
            network.Send(0, 4, Seconds(5));
            WSN_EXPECT_EQ(network.Distance(0, 4), 2);
            network.Send(0, 4, Seconds(5));
            WSN_EXPECT_EQ(network.Distance(0, 4), (variant == "ShrRr" ? 3 : 2));
            WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "0 2 3 0 2 3");

            network.SetUp(1, true);
            Network::Run(Seconds(1));
            WSN_EXPECT_EQ(network.Senders(MessageType::HELLO), (variant == "ShrRr" ? "1 0" : ""));
        }
    }

    void TtlLimitsTheHops()
    {
        Network network(5, Line(5));
        network.Discover(0, 4);
        network.sockets[0]->SetIpTtl(4);
        network.Send(0, 4, Seconds(10));
        network.sockets[0]->SetIpTtl(3);
        network.Send(0, 4, Seconds(10));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].node, 2U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::HOP_LIMIT);
    }

    void GoingDownDropsWhatIsHeld()
    {
        Network network(3, Line(3));
        network.Discover(0, 2);
        network.Send(0, 2, MilliSeconds(1));
        int held = 0;
        network.Shr(1)->ForEachHeldPacket([&held](Ptr<const Packet>) { ++held; });
        WSN_EXPECT_EQ(held, 1);
        network.SetUp(1, false);
        Network::Run(Seconds(10));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "0 0r");
        // Node 1 drops what it held and the resend that it hears; then node 0 gives up.
        WSN_REQUIRE_EQ(network.losses.size(), 3U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::NODE_DOWN);
        WSN_EXPECT_EQ(network.losses[1].reason, DropReason::NODE_DOWN);
        WSN_EXPECT_EQ(network.losses[2].reason, DropReason::NO_RESPONSE);
    }

    void ATraceSinkMayTakeItsNodeDown()
    {
        Network network(5,
                        {{0, 1}, {1, 4}, {0, 2}, {2, 3}, {3, 4}},
                        {{"RepairThreshold", "1"}, {"SuppressFloods", "false"}});
        network.Discover(4, 0);
        network.SetUp(1, false);
        network.Shr(0)->TraceConnectWithoutContext("RouteChanged",
                                                   MakeBoundCallback(&TakeNodeZeroDown, &network));
        network.Send(0, 4, Seconds(5));
        WSN_EXPECT_EQ(wsn::IsNodeUp(network.nodes.Get(0)), false);
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        for (const Network::Loss& loss : LossesBeside(network, 1))
        {
            // What node 0 held was released; these are frames that it heard afterwards.
            WSN_EXPECT_EQ(loss.node, 0U);
            WSN_EXPECT_EQ(loss.reason, DropReason::NODE_DOWN);
            WSN_EXPECT_EQ((loss.time > network.GetSent(MessageType::DATA)[1].time), true);
        }
    }

    void FullerBatteryForwardsMore()
    {
        // At weight 1/2, the relay with half a battery wins if U2 + 1/2 < U1: one time in 8.
        for (const auto& [weight, share] : {std::pair{"0", 0.5}, std::pair{"0.5", 0.125}})
        {
            Network network(
                4,
                Diamond(),
                {{"EnergyWeight", weight}, {"Variant", "Ssr"}, {"SuppressFloods", "false"}});
            network.DrainHalf(2);
            network.Discover(3, 0);
            const int packets = 600;
            for (int i = 0; i < packets; ++i)
            {
                network.Send(0, 3, Seconds(1));
            }
            double wins = 0;
            for (const auto& sent : network.GetSent(MessageType::DATA))
            {
                wins += sent.sender == 2 ? 1 : 0;
            }
            const double margin = 3.5 * std::sqrt(share * (1 - share) / packets);
            WSN_EXPECT_IN(wins / packets, share - margin, share + margin);
        }
    }
};

MethodSuite<ForwardingCase> g_suite(
    "shr-forwarding",
    {
        WSN_CASE(ForwardingCase, RelaysBidInSlotsAndSendersAcknowledge),
        WSN_CASE(ForwardingCase, OverhearingCancelsARival),
        WSN_CASE(ForwardingCase, AckCancelsAHiddenRival),
        WSN_CASE(ForwardingCase, UnansweredPacketIsResentThenSignalled),
        WSN_CASE(ForwardingCase, SendersThatTimeOutTogetherResendApart),
        WSN_CASE(ForwardingCase, OnlyAResendBringsAPacketBack),
        WSN_CASE(ForwardingCase, ScoutsRescueAFlowThatOutgrowsItsHopLimit),
        WSN_CASE(ForwardingCase, DataTeachesTheWayBack),
        WSN_CASE(ForwardingCase, ASenderLeavesTheResendToALaterRival),
        WSN_CASE(ForwardingCase, AvoidCongestionKeepsEqualNodesOutUntilAResend),
        WSN_CASE(ForwardingCase, AvoidCongestionStopsAResendOfWhatHasMovedOn),
        WSN_CASE(ForwardingCase, DestinationAcknowledgesAgainAndDeliversOnce),
        WSN_CASE(ForwardingCase, Figure2RepairAndReturn),
        WSN_CASE(ForwardingCase, RuleThreeWaitsForTheThreshold),
        WSN_CASE(ForwardingCase, TtlLimitsTheHops),
        WSN_CASE(ForwardingCase, GoingDownDropsWhatIsHeld),
        WSN_CASE(ForwardingCase, ATraceSinkMayTakeItsNodeDown),
        WSN_CASE(ForwardingCase, FullerBatteryForwardsMore),
    });

} // namespace
} // namespace ns3::shr::test
