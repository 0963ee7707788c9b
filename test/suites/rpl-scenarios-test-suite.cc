// SPDX-License-Identifier: GPL-2.0-only

// The regression scenarios of Contiki-NG's rpl-lite, faults that users of other implementations
// have reported, and random networks. Each scenario runs in both modes on a layout of our own, and
// on Contiki-NG's coordinates too if WSN_DATA_DIR has them.

#include "rpl-test-network.h"
#include "wsn-test-support.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/wsn-position-file.h"

#include <cstdlib>
#include <set>

namespace ns3::rpl::test
{

namespace
{

const std::vector<Vector> HORSESHOE{{-70, 55, 0},
                                    {150, 40, 0},
                                    {0, 0, 0},
                                    {-40, 20, 0},
                                    {40, 15, 0},
                                    {75, 45, 0},
                                    {110, 20, 0}};

/// One run of a scenario. Nodes have Contiki-NG's numbers, which count from 1.
class Stage : public Network
{
  public:
    Stage(const wsn::Layout& layout, const std::string& label, bool isPublic)
        : Network(layout.positions),
          name(label),
          published(isPublic),
          m_layout(layout)
    {
    }

    uint32_t operator[](int number) const
    {
        return m_layout.IndexOf(std::to_string(number), "a node");
    }

    /// Sends once a minute until a time.
    void Report(int from, int to, double untilSeconds)
    {
        for (; m_nextSend < untilSeconds; m_nextSend += 60)
        {
            RunUntil(m_nextSend);
            Send((*this)[from], Global((*this)[to]));
        }
        RunUntil(untilSeconds);
    }

    /// \return the numbers of the packets that arrived
    std::set<uint32_t> Arrived() const
    {
        std::set<uint32_t> numbers;
        for (const Arrival& arrival : arrivals)
        {
            numbers.insert(arrival.number);
        }
        return numbers;
    }

    /// \return how many were lost after the first that arrived; all of them if none did
    uint32_t CountLost() const
    {
        auto sentCount = static_cast<uint32_t>(m_nextSend / 60) - 1;
        auto numbers = Arrived();
        return numbers.empty() ? sentCount : sentCount - *numbers.begin() - numbers.size();
    }

    std::string name;
    bool published;

  private:
    wsn::Layout m_layout;
    double m_nextSend{60};
};

class Scenarios : public wsn::test::MethodCase<Scenarios>
{
  public:
    using MethodCase::MethodCase;

    void UpRoute()
    {
        // The receiver is beside the root, so nearly the whole way is upward.
        auto own = HORSESHOE;
        own[0] = {-10, -30, 0};
        Play("01-rpl-up-route", own, [this](Stage& s) { ExpectNoGap(s, 1000); });
    }

    void RootReboot()
    {
        Play("02-rpl-root-reboot-2", Line(4), [this](Stage& s) {
            s.SetRoot(s[4]);
            for (int boot = 0; boot < 3; ++boot)
            {
                s.Run(120);
                for (int node = 1; node <= 3; ++node)
                {
                    NS_TEST_EXPECT_MSG_EQ(s.Parent(s[node]), int(s[node + 1]), s.name);
                    NS_TEST_EXPECT_MSG_EQ(s.HasAddress(s[node]), true, s.name);
                    NS_TEST_EXPECT_MSG_EQ(s.Probe(s[4], s.Global(s[node])), 4U - node, s.name);
                }
                s.Restart(s[4]);
            }
        });
    }

    void TwentyEightHours()
    {
        Play("03-rpl-28-hours",
             {{-40, 20, 0}, {80, 0, 0}, {0, 0, 0}, {40, 10, 0}},
             [this](Stage& s) { ExpectNoGap(s, 100000); });
    }

    void UpAndDown()
    {
        Play("05-rpl-up-and-down-routes", HORSESHOE, [this](Stage& s) { ExpectNoGap(s, 1000); });
    }

    void TemporaryRootLoss()
    {
        Play("06-rpl-temporary-root-loss", HORSESHOE, [this](Stage& s) {
            s.SetRoot(s[3]);
            s.Report(2, 1, 1000);
            s.SetPowered(s[3], false);
            s.Report(2, 1, 2000);
            NS_TEST_EXPECT_MSG_EQ(s.Parent(s[2]), -1, s.name << ": the poison must spread");
            s.SetPowered(s[3], true);
            s.Report(2, 1, 4000);
            auto arrived = s.Arrived();
            for (uint32_t number = 44; number < 66; ++number)
            {
                NS_TEST_EXPECT_MSG_EQ(arrived.count(number), 1, s.name << ": packet " << number);
            }
        });
    }

    void Rearrangement()
    {
        std::vector<Vector> own{{5, 95, 0}, {98, 60, 0}, {0, 0, 0}};
        own.resize(23);
        Play("07-rpl-random-rearrangement", own, [this](Stage& s) {
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(30000);
            s.SetRoot(s[3]);
            for (double until : {1200, 2400, 3600, 6000})
            {
                for (int relay = 0; relay < 20; ++relay)
                {
                    int quadrant = relay / 5;
                    int row = quadrant / 2;
                    double x = 50 * (quadrant % 2) + random->GetValue(0, 50);
                    s.Move(s[4 + relay], {x, 50 * row + random->GetValue(0, 50), 0});
                }
                s.Report(2, 1, until);
            }
            NS_TEST_EXPECT_MSG_GT(s.Arrived().size(), 50, s.name);
        });
    }

    void DaoRouteLoss()
    {
        std::vector<Vector> own{{30, 10, 0},
                                {190, 0, 0},
                                {0, 0, 0},
                                {70, 0, 0},
                                {150, 10, 0},
                                {150, -10, 0},
                                {110, 10, 0},
                                {70, 120, 0}};
        Play("08-rpl-dao-route-loss-0", own, [this](Stage& s) {
            auto swap = [&s] {
                auto a = s.nodes.Get(s[4])->GetObject<MobilityModel>()->GetPosition();
                s.Move(s[4], s.nodes.Get(s[8])->GetObject<MobilityModel>()->GetPosition());
                s.Move(s[8], a);
            };
            s.SetRoot(s[3]);
            swap();
            s.Report(2, 1, 600);
            swap();
            s.Report(2, 1, 2000);
            NS_TEST_EXPECT_MSG_GT(s.Arrived().size(), 15, s.name);
            NS_TEST_EXPECT_MSG_GT(s.Probe(s[1], s.Global(s[2])), 0, s.name << ": the way back");
        });
    }

    void Probing()
    {
        Play("09-rpl-probing", {{0, 0, 0}, {0, 40, 0}, {30, 10, 0}}, [this](Stage& s) {
            s.SetRoot(s[1]);
            s.Report(2, 1, 1000);
            s.Move(s[1], s.published ? Vector(5, -20, 0) : Vector(15, -25, 0));
            s.Report(2, 1, 1500);
            NS_TEST_EXPECT_MSG_EQ(s.arrivals.back().hops, 2, s.name);
            s.Move(s[1], s.published ? Vector(8, 2, 0) : Vector(0, 0, 0));
            s.Report(2, 1, 10000);
            NS_TEST_EXPECT_MSG_EQ(s.arrivals.back().hops, 1, s.name);
            NS_TEST_EXPECT_MSG_LT_OR_EQ(*s.Arrived().begin() + s.CountLost(), 2, s.name);
            NS_TEST_EXPECT_MSG_EQ(s.Probe(s[2], s.Global(s[1])), 1, s.name << ": the last packet");
        });
    }

    void DisResetsTrickle()
    {
        Play("10-rpl-resetting-dio-timer-by-dis", Line(2), [this](Stage& s) {
            s.SetRoot(s[1]);
            RplHelper::Exclude(s.devices.Get(s[2]));
            for (int second = 0; second < 60; ++second)
            {
                s.Run(1);
                s.Inject(s[2], std::nullopt, Dis{});
            }
            NS_TEST_EXPECT_MSG_GT_OR_EQ(s.DioTimes(s[1]).size(), 10, s.name);
        });
    }

    void RestartedRootRegainsItsVersionAndRoutes()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            for (int repairs : {0, 3, 16, 40})
            {
                SetDefault("Mode", mode);
                Network net(Line(4));
                net.SetRoot(0);
                for (int i = 0; i < repairs; ++i)
                {
                    net.Run(30);
                    net.At(0)->GetInstance()->GlobalRepair();
                }
                net.Run(200);
                net.Restart(0);
                NS_TEST_EXPECT_MSG_EQ(net.HasRoute(0, net.Global(3)), false, "state is lost");
                net.Run(60); // Far less than the 600 s or more between refreshes.
                NS_TEST_EXPECT_MSG_EQ(+net.DodagOf(3).version, +net.DodagOf(0).version, repairs);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(3)), 3, mode << ' ' << repairs);
            }
        }
    }

    void NodesLeaveADeadDodagForANewRoot()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(5));
            net.At(0)->SetAttribute("Preference", UintegerValue(7));
            net.SetRoot(0);
            net.SetPowered(4, false);
            net.Run(100);
            net.SetPowered(0, false);
            net.SetPowered(4, true);
            net.SetRoot(4, "fd01::");
            net.Run(500); // There is no traffic, so only probing can find the old root gone.
            for (uint32_t i = 1; i < 4; ++i)
            {
                NS_TEST_EXPECT_MSG_EQ(net.Parent(i), int(i + 1), mode);
                NS_TEST_EXPECT_MSG_EQ(net.HasAddress(i), false, "the old address must go");
                NS_TEST_EXPECT_MSG_EQ(net.Probe(4, net.Global(i, "fd01::")), 4 - i, mode);
            }
        }
    }

    void RejoiningDoesNotEscapeTheRankLimit()
    {
        // Node 0 plays a parent that sinks by less than the limit each time, and poisons between.
        Network net(Line(2));
        RplHelper::Exclude(net.devices.Get(0));
        Dio dio;
        dio.dodagId = "fd00::1";
        dio.configuration.emplace().codePoint = 1;
        for (uint16_t rank : {256, 1256, 2256, 3256})
        {
            dio.rank = INFINITE_RANK;
            net.Run(1);
            net.Inject(0, std::nullopt, dio);
            net.Run(30);
            dio.rank = rank;
            net.Inject(0, std::nullopt, dio);
            net.Run(30);
            NS_TEST_EXPECT_MSG_EQ(net.Rank(1), (rank < 2048 ? rank + 256 : INFINITE_RANK), rank);
        }
        dio.version = NextSequence(dio.version);
        net.Inject(0, std::nullopt, dio);
        net.Run(1);
        NS_TEST_EXPECT_MSG_EQ(net.Rank(1), 3512, "a new version lifts the limit");
    }

    void FailedProbesNeverImproveEtx()
    {
        Network net(Line(2));
        net.SetRoot(0);
        net.Run(100);
        net.SetPowered(0, false);
        double etx = net.At(1)->GetLinkQuality(net.Id(0))->etx;
        for (int step = 0; step < 2000; ++step)
        {
            net.Run(10);
            double now = net.At(1)->GetLinkQuality(net.Id(0))->etx;
            NS_TEST_ASSERT_MSG_GT_OR_EQ(now, etx, "at step " << step);
            etx = now;
        }
        NS_TEST_EXPECT_MSG_GT(etx, 4, "the probes must have been counted");
        NS_TEST_EXPECT_MSG_EQ(net.At(1)->GetLinkQuality(net.Id(0))->reachable, false, "");
    }

    void NoPathTravelsUp()
    {
        // Node 3, with its child 4, hangs below 1 and 2 until node 5 offers a shorter way.
        Network net({{0, 0, 0}, {0, 45, 0}, {40, 70, 0}, {70, 35, 0}, {115, 35, 0}, {500, 0, 0}});
        net.SetRoot(0);
        net.Run(100);
        NS_TEST_ASSERT_MSG_EQ(net.HasRoute(1, net.Global(4)), true, "");
        net.Move(5, {45, -5, 0});
        net.Run(200);
        NS_TEST_ASSERT_MSG_EQ(net.Parent(3), 5, "");
        for (uint32_t target : {3, 4})
        {
            NS_TEST_EXPECT_MSG_EQ(net.HasRoute(2, net.Global(target)), false, "the old parent");
            NS_TEST_EXPECT_MSG_EQ(net.HasRoute(1, net.Global(target)), false, "and its parent");
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(target)), target - 1, "");
        }
    }

    void ForwardingErrorClearsABadRoute()
    {
        Network net(Line(3));
        net.SetRoot(0);
        net.Run(60);
        Ipv6Address ghost("fd00::dead");
        net.Inject(2, 1, Dao{0, false, 7, {}, {{{ghost}, {}, {{240, 30, {}}}}}});
        net.Run(5);
        NS_TEST_ASSERT_MSG_EQ(net.HasRoute(0, ghost), true, "");
        net.Send(0, ghost);
        net.Run(0.2); // Too soon for any No-Path.
        NS_TEST_EXPECT_MSG_EQ(net.HasRoute(1, ghost), false, "");
        NS_TEST_EXPECT_MSG_EQ(net.HasRoute(0, ghost), false, "");
        NS_TEST_EXPECT_MSG_EQ(net.drops[wsn::DropReason::NO_ROUTE], 1, "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(2)), 2, "other routes stay");
    }

    void MetricsComeFromMeasurements()
    {
        SetDefault("ObjectiveFunction", AllMetrics::GetTypeId().GetName());
        Network net(Line(4));
        BasicEnergySourceHelper batteries;
        batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(300));
        auto battery = batteries.Install(net.nodes.Get(2)).Get(0);
        auto load = CreateObject<wsn::energy::SimpleDeviceEnergyModel>();
        load->SetEnergySource(battery);
        battery->AppendDeviceEnergyModel(load);
        load->SetCurrentA(0.1); // 0.3 W: a tenth of a percent each second.
        net.SetRoot(0);
        net.Run(60);
        for (int i = 0; i < 40; ++i)
        {
            net.Probe(3, net.Global(0));
        }
        net.RunUntil(400);
        load->SetCurrentA(0);
        net.At(0)->GetInstance()->GlobalRepair();
        net.Run(30);

        Metrics near = std::get<Dio>(net.SentBy<Dio>(1).back().message).metrics;
        Metrics far = std::get<Dio>(net.SentBy<Dio>(3).back().message).metrics;
        NS_TEST_EXPECT_MSG_EQ(+*near.energy, 100, "no battery on its path");
        NS_TEST_EXPECT_MSG_EQ(near.onBattery, false, "");
        NS_TEST_EXPECT_MSG_EQ(+*far.energy, 60, "the relay's");
        NS_TEST_EXPECT_MSG_EQ(far.onBattery, true, "");
        NS_TEST_EXPECT_MSG_EQ(+*far.hopCount, 4, "");
        NS_TEST_EXPECT_MSG_EQ_TOL(*far.etx, 3 * 128 + 25, 25, "three clean links");
        // A hop is a mean backoff of 1.1 ms, 1 to 3 ms on the air, and 1 ms of turnarounds and ACK.
        NS_TEST_EXPECT_MSG_EQ_TOL(*far.latencyUs, 3 * 4500, 3 * 1500, "");
    }

    void RandomNetworksSettle()
    {
        for (uint32_t run = 1; run <= 100; ++run)
        {
            RngSeedManager::SetRun(run);
            SetDefault("Mode", run % 2 == 0 ? "Storing" : "NonStoring");
            SetDefault("ObjectiveFunction", run % 4 < 2 ? "ns3::rpl::Mrhof" : "ns3::rpl::Of0");
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(30000);
            uint32_t count = 8 + run % 23;
            auto layout = wsn::Layout::RandomSquare(count, 30 * std::sqrt(count), *random);
            Network net(layout.positions);
            net.SetRoot(0);
            net.Run(300);
            auto pieces = layout.LabelPieces(RANGE);
            for (uint32_t i = 1; i < count; ++i)
            {
                std::string where = "run " + std::to_string(run) + " node " + std::to_string(i);
                int parent = net.Parent(i);
                NS_TEST_ASSERT_MSG_EQ((parent >= 0), (pieces[i] == pieces[0]), where);
                if (parent >= 0)
                {
                    // Ranks that fall at every step up also rule out a loop.
                    NS_TEST_ASSERT_MSG_GT(net.Rank(i), net.Rank(parent), where);
                    NS_TEST_ASSERT_MSG_GT(net.Probe(i, net.Global(0)), 0, where);
                    NS_TEST_ASSERT_MSG_GT(net.Probe(0, net.Global(i)), 0, where);
                }
            }
        }
    }

  private:
    void Play(const std::string& file,
              const std::vector<Vector>& own,
              const std::function<void(Stage&)>& script)
    {
        std::vector<wsn::Layout> layouts{{{}, own}};
        for (size_t i = 1; i <= own.size(); ++i)
        {
            layouts[0].ids.push_back(std::to_string(i));
        }
        if (const char* data = std::getenv("WSN_DATA_DIR"); data && *data)
        {
            layouts.push_back(
                wsn::ReadPositionFile(std::string(data) + "/rpl-scenarios/" + file + ".csv"));
        }
        for (size_t i = 0; i < layouts.size(); ++i)
        {
            for (const std::string mode : {"Storing", "NonStoring"})
            {
                SetDefault("Mode", mode);
                Stage stage(layouts[i],
                            mode + (i == 0 ? ", own layout" : ", public layout"),
                            i > 0);
                script(stage);
            }
        }
    }

    void ExpectNoGap(Stage& s, double seconds)
    {
        s.SetRoot(s[3]);
        s.Report(2, 1, seconds);
        NS_TEST_EXPECT_MSG_EQ(s.CountLost(), 0, s.name);
        NS_TEST_EXPECT_MSG_GT(s.Arrived().size(), seconds / 60 - 3, s.name);
    }
};

wsn::test::MethodSuite<Scenarios> g_suite(
    "rpl-scenarios",
    {
        {"UpRoute", &Scenarios::UpRoute},
        {"RootReboot", &Scenarios::RootReboot},
        {"TwentyEightHours", &Scenarios::TwentyEightHours},
        {"UpAndDown", &Scenarios::UpAndDown},
        {"TemporaryRootLoss", &Scenarios::TemporaryRootLoss},
        {"Rearrangement", &Scenarios::Rearrangement},
        {"DaoRouteLoss", &Scenarios::DaoRouteLoss},
        {"Probing", &Scenarios::Probing},
        {"DisResetsTrickle", &Scenarios::DisResetsTrickle},
        {"RestartedRootRegainsItsVersionAndRoutes",
         &Scenarios::RestartedRootRegainsItsVersionAndRoutes},
        {"NodesLeaveADeadDodagForANewRoot", &Scenarios::NodesLeaveADeadDodagForANewRoot},
        {"RejoiningDoesNotEscapeTheRankLimit", &Scenarios::RejoiningDoesNotEscapeTheRankLimit},
        {"FailedProbesNeverImproveEtx", &Scenarios::FailedProbesNeverImproveEtx},
        {"NoPathTravelsUp", &Scenarios::NoPathTravelsUp},
        {"ForwardingErrorClearsABadRoute", &Scenarios::ForwardingErrorClearsABadRoute},
        {"MetricsComeFromMeasurements", &Scenarios::MetricsComeFromMeasurements},
        {"RandomNetworksSettle", &Scenarios::RandomNetworksSettle},
    });

} // namespace

} // namespace ns3::rpl::test
