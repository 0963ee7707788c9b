// SPDX-License-Identifier: GPL-2.0-only

// PSU when control packets are lost, and links and routers fail.

#include "psu-test-network.h"

#include <random>
#include <set>

namespace ns3::psu::test
{
namespace
{

const std::vector<Cable> SQUARE{{0, 1}, {1, 2}, {0, 3, 50}, {3, 2, 50}};

void
RecordPeak(double* peak, Ptr<Ipv4> ipv4, uint32_t interface, DataRate reserved)
{
    DataRateValue capacity;
    ipv4->GetNetDevice(interface)->GetAttribute("DataRate", capacity);
    *peak = std::max(*peak, 1.0 * reserved.GetBitRate() / capacity.Get().GetBitRate());
}

class FailureCase : public MethodCase<FailureCase>
{
  public:
    using MethodCase::MethodCase;

    void EachLostMessageIsSentAgain()
    {
        Network network(3, Line(3));
        const auto loseFor = [](const Network::End& receiver, int ms) {
            receiver.errors->SetRate(1);
            Simulator::Schedule(MilliSeconds(ms), &RateErrorModel::SetRate, receiver.errors, 0.0);
        };
        loseFor(network.links[1][1], 50);
        const auto& lostRequest = network.Settle(0, 2, 10);
        WSN_EXPECT_EQ(lostRequest.Heard(), "accepted");
        WSN_EXPECT_EQ(lostRequest.delay.GetMilliSeconds(), 30 + 100 + 2);

        loseFor(network.links[1][0], 50);
        const auto& lostConfirm = network.Settle(0, 2, 10);
        WSN_EXPECT_EQ(lostConfirm.delay.GetMilliSeconds(), 30 + 100 + 2);
        WSN_EXPECT_EQ(network.SumReserved(), 2 * 4 * 10 * MBPS); // the repeat reserved no more

        loseFor(network.links[1][1], 50);
        network.Release(lostRequest);
        network.Release(lostConfirm);
        Network::Run(MilliSeconds(100));
        WSN_EXPECT_EQ(network.CountEntries(), 4U);
        Network::Run(MilliSeconds(20));
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
    }

    void ALostUpdateIsSentAgain()
    {
        Network network(4, Line(4), With({{"UpdatePolicy", "ns3::psu::SimpleAdaptivePolicy"}}));
        network.SetLoss(2, 1);
        network.Settle(0, 1, 60);
        network.SetLoss(2, 0);
        Network::Run(Seconds(1.1));
        const auto belief = network.Psu(3)->GetBelievedResidual(network.links[0][0].address);
        WSN_EXPECT_EQ(belief->GetBitRate(), 40 * MBPS);
    }

    void ARequestIntoADeadLinkTimesOut()
    {
        Network network(4, SQUARE);
        network.SetLoss(1, 1);
        const auto& flow = network.Settle(0, 2, 10);
        WSN_EXPECT_EQ(flow.Heard(), "failed");
        WSN_EXPECT_IN(flow.delay.GetMilliSeconds(), 8 * 102, 8 * 103 + 20);
        WSN_EXPECT_EQ(network.Psu(1)->GetStatistics().retransmissions, 7U);
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        const auto& again = network.Settle(0, 2, 10);
        WSN_EXPECT_EQ(network.PathOf(again), "0 3 2");
    }

    void ACutLinkFreesBothSidesAndComesBack()
    {
        Network network(4, SQUARE);
        const auto& out = network.Settle(0, 2, 10);
        const auto& back = network.Settle(2, 0, 10);
        const auto& beside = network.Settle(0, 1, 10);
        for (bool up : {false, true})
        {
            network.SetUp(network.links[1][0], up);
            network.SetUp(network.links[1][1], up);
            Network::Run(MilliSeconds(10));
            WSN_EXPECT_EQ(network.SumReserved(), 3 * 10 * MBPS);
            const auto& next = network.Settle(0, 2, 1);
            WSN_EXPECT_EQ(network.PathOf(next), (up ? "0 1 2" : "0 3 2"));
            network.Release(next);
        }
        WSN_EXPECT_EQ(out.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(back.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(beside.Heard(), "accepted");
    }

    void ASilentRouterIsFoundByProbes()
    {
        Network network(4, SQUARE, With({{"KeepAliveInterval", "5s"}}));
        const auto& flow = network.Settle(0, 2, 10);
        Network::Run(Seconds(60));
        WSN_EXPECT_EQ(flow.Heard(), "accepted");
        const auto setRouter = [&network](double loss) {
            for (size_t link : {0, 1, 5})
            {
                network.SetLoss(link, loss);
            }
        };
        setRouter(1);
        Network::Run(Seconds(6));
        WSN_EXPECT_EQ(flow.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(network.CountEntries(), 0U);

        setRouter(0);
        Network::Run(Seconds(6));
        const auto& next = network.Settle(0, 2, 10);
        WSN_EXPECT_EQ(network.PathOf(next), "0 1 2");
    }

    void NeighboursSeeARouterSwitchedOffAtOnce()
    {
        Network network(4, SQUARE);
        const auto& through = network.Settle(0, 2, 10);
        const auto& into = network.Settle(2, 1, 10);
        const auto& outOf = network.Settle(1, 0, 10);
        for (bool up : {false, true})
        {
            network.SetUp(network.links[0][1], up);
            network.SetUp(network.links[1][0], up);
            network.SetUp(network.links[5][1], up);
            Network::Run(MilliSeconds(5));
            WSN_EXPECT_EQ(network.CountEntries(), 0U);
            const auto& next = network.Settle(0, 2, 1);
            WSN_EXPECT_EQ(network.PathOf(next), (up ? "0 1 2" : "0 3 2"));
            network.Release(next);
            Network::Run(Seconds(1));
        }
        for (const auto* flow : {&through, &into, &outOf})
        {
            WSN_EXPECT_EQ(flow->Heard(), "accepted, failed");
        }
    }

    void TheFarEndSeesEvenTheShortestFailure()
    {
        Network network(3, Line(3));
        const auto& flow = network.Settle(0, 2, 10);
        network.SetLoss(1, 1); // so that it hears no goodbye
        network.SetUp(network.links[1][1], false);
        Network::Run(MilliSeconds(2));
        network.SetLoss(1, 0);
        network.SetUp(network.links[1][1], true);
        Network::Run(MilliSeconds(10));
        WSN_EXPECT_EQ(flow.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        const auto& next = network.Settle(0, 2, 100);
        WSN_EXPECT_EQ(next.Heard(), "accepted");
    }

    void APartThatWasCutOffCatchesUp()
    {
        std::vector<Cable> cables = SQUARE;
        cables.push_back({4, 0});
        Network network(5, cables);
        Network::Run(Seconds(1));
        for (const auto& [link, up] : {std::pair(4, false), {1, false}, {4, true}})
        {
            network.SetUp(network.links[link][0], up);
            network.SetUp(network.links[link][1], up);
            Network::Run(Seconds(1));
        }
        const auto& flow = network.Settle(4, 2, 10);
        WSN_EXPECT_EQ(network.PathOf(flow), "4 0 3 2");
        WSN_EXPECT_EQ(network.Sum(&Statistics::reroutes), 0U);
    }

    void FloodsThatAPartMissedAreRepeated()
    {
        Network network(5, Line(5), With({{"UpdatePolicy", "ns3::psu::ThresholdPolicy"}}));
        network.Settle(2, 3, 100);
        network.Settle(3, 4, 100);
        network.SetUp(network.links[1][0], false);
        for (const Network::Request& request : network.requests)
        {
            network.Release(request);
        }
        Network::Run(Seconds(1));
        network.SetUp(network.links[1][0], true);
        Network::Run(Seconds(1));
        const auto& flow = network.Settle(0, 4, 100);
        WSN_EXPECT_EQ(flow.Heard(), "accepted");
    }

    void AReleaseOrACutAtAnyMomentLeavesNothing()
    {
        // The request comes from 6, and backtracks from 2 to 0 before it is accepted.
        const std::vector<Cable>
            cables{{0, 1}, {1, 2}, {2, 3}, {0, 4, 60}, {4, 5, 60}, {5, 3, 60}, {6, 0}};
        for (int moment = 0; moment < 2 * 70; ++moment)
        {
            Network network(7, cables);
            network.Settle(2, 3, 100);
            const auto& flow =
                network.Ask(network.Host(6), {network.AddressOf(network.Host(3)), DataRate(MBPS)});
            Network::Run(MicroSeconds(moment / 2 * 1400));
            moment % 2 == 0 ? network.Release(flow) : network.SetUp(network.links.back()[1], false);
            Network::Run(Seconds(1));
            WSN_EXPECT_EQ(network.SumReserved(), 3 * 100 * MBPS);
            WSN_EXPECT_EQ(network.CountEntries(), 4U);
            Simulator::Destroy();
        }
    }

    void RandomLoadLossAndFailuresLeaveNothing()
    {
        uint32_t seed = 0;
        for (const char* policy : {"Partial",
                                   "Partial",
                                   "Partial",
                                   "Periodic",
                                   "Threshold",
                                   "DynamicThreshold",
                                   "EnhancedAdaptive",
                                   "EqualClass",
                                   "UnequalClass",
                                   "Stability",
                                   "SimpleAdaptive"})
        {
            Storm(std::string("ns3::psu::") + policy + "Policy", ++seed);
            Simulator::Destroy();
        }
    }

  private:
    static constexpr uint32_t ROUTERS = 8;
    static constexpr int STORM_MS = 30000;
    static constexpr double LOSS = 0.1;

    /// Cuts a cable at both ends or at one, silences it one way, or stops a router, for a while.
    static void AddFailure(Network& network, std::mt19937& random)
    {
        const auto& link = network.links[random() % network.links.size()];
        const uint32_t kind = random() % 4;
        const auto apply = [&network, &link, kind](bool up) {
            for (const auto& other : network.links)
            {
                for (const Network::End& end : other)
                {
                    if ((kind == 0 && &other == &link) || (kind == 1 && &end == &link[0]) ||
                        (kind == 2 && end.node == link[1].node))
                    {
                        network.SetUp(end, up);
                    }
                }
            }
            link[0].errors->SetRate(kind == 3 && !up ? 1 : LOSS);
        };
        const Time start = MilliSeconds(random() % STORM_MS);
        Simulator::Schedule(start, [apply] { apply(false); });
        Simulator::Schedule(start + MilliSeconds(1 << random() % 13), [apply] { apply(true); });
    }

    void Storm(const std::string& policy, uint32_t seed)
    {
        std::mt19937 random(seed);
        std::vector<Cable> cables = Line(ROUTERS, 40);
        while (cables.size() < 14)
        {
            const uint32_t a = random() % ROUTERS;
            cables.push_back({a, uint32_t(a + 1 + random() % (ROUTERS - 1)) % ROUTERS, 40});
        }
        Network network(ROUTERS,
                        cables,
                        With({{"UpdatePolicy", policy},
                              {"KeepAliveInterval", "2s"},
                              {"Backtracking", seed % 3 == 0 ? "DepthFirst" : "SourceRoute"}}),
                        120);
        double peak = 0;
        for (uint32_t node = 0; node < network.nodes.GetN(); ++node)
        {
            network.Psu(node)->TraceConnectWithoutContext(
                "ReservedChanged",
                MakeBoundCallback(&RecordPeak, &peak, network.nodes.Get(node)->GetObject<Ipv4>()));
        }
        for (size_t link = 0; link < network.links.size(); ++link)
        {
            network.SetLoss(link, LOSS);
            AddFailure(network, random);
        }
        std::set<const Network::Request*> released;
        for (int i = 0; i < 1000; ++i)
        {
            Simulator::Schedule(MilliSeconds(random() % STORM_MS), [&] {
                const FlowSpec spec{network.AddressOf(random() % (2 * ROUTERS)),
                                    DataRate(MBPS * (5 << random() % 3))};
                const auto* request = &network.Ask(random() % (2 * ROUTERS), spec);
                if (random() % 10 > 0)
                {
                    Simulator::Schedule(MilliSeconds(1 << random() % 14), [&, request] {
                        network.Release(*request);
                        released.insert(request);
                    });
                }
            });
        }
        Network::Run(MilliSeconds(STORM_MS) + Seconds(15));
        WSN_EXPECT_EQ(peak, 1.0);
        WSN_EXPECT_IN(network.Sum(&Statistics::backtracks), 1U, 10000U);
        WSN_EXPECT_IN(network.Sum(&Statistics::retransmissions), 300U, 100000U);
        Audit(network, released);

        for (const Network::Request& request : network.requests)
        {
            network.Release(request);
        }
        Network::Run(Seconds(5));
        WSN_EXPECT_EQ(network.SumReserved(), 0U);
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        for (uint32_t node = 0; node < network.nodes.GetN(); ++node)
        {
            WSN_EXPECT_EQ(network.Psu(node)->GetMalformedCount(), 0U);
        }
    }

    /// The network must hold just what the applications believe that they have.
    void Audit(const Network& network, const std::set<const Network::Request*>& released)
    {
        std::map<const Network::End*, uint64_t> expected;
        size_t entries = 0;
        size_t broken = 0;
        for (const Network::Request& request : network.requests)
        {
            broken += request.Heard() == "accepted, failed" ? 1 : 0;
            if (released.count(&request) > 0)
            {
                continue;
            }
            WSN_EXPECT_EQ((request.outcomes.size() == 1 || request.Heard() == "accepted, failed"),
                          true);
            if (request.Heard() == "accepted")
            {
                const auto [path, last] = network.Follow(request);
                WSN_EXPECT_EQ(network.AddressOf(last), request.spec.destination);
                entries += path.size() + 1;
                for (const Network::End* end : path)
                {
                    expected[end] += request.spec.rate.GetBitRate();
                }
            }
        }
        WSN_EXPECT_IN(broken, 10U, 1000U);
        WSN_EXPECT_IN(entries, 10U, 1000U);
        WSN_EXPECT_EQ(network.CountEntries(), entries);
        for (const auto& link : network.links)
        {
            for (const Network::End& end : link)
            {
                WSN_EXPECT_EQ(network.Reserved(end), expected[&end]);
            }
        }
    }
};

MethodSuite<FailureCase> g_suite("psu-failure",
                                 {
                                     WSN_CASE(FailureCase, EachLostMessageIsSentAgain),
                                     WSN_CASE(FailureCase, ALostUpdateIsSentAgain),
                                     WSN_CASE(FailureCase, ARequestIntoADeadLinkTimesOut),
                                     WSN_CASE(FailureCase, ACutLinkFreesBothSidesAndComesBack),
                                     WSN_CASE(FailureCase, ASilentRouterIsFoundByProbes),
                                     WSN_CASE(FailureCase, NeighboursSeeARouterSwitchedOffAtOnce),
                                     WSN_CASE(FailureCase, TheFarEndSeesEvenTheShortestFailure),
                                     WSN_CASE(FailureCase, APartThatWasCutOffCatchesUp),
                                     WSN_CASE(FailureCase, FloodsThatAPartMissedAreRepeated),
                                     WSN_CASE(FailureCase, AReleaseOrACutAtAnyMomentLeavesNothing),
                                     WSN_CASE(FailureCase, RandomLoadLossAndFailuresLeaveNothing),
                                 });

} // namespace
} // namespace ns3::psu::test
