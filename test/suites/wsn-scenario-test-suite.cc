// SPDX-License-Identifier: GPL-2.0-only

// The Wi-Fi link and set-up, the packet ledger, the failure models, measured links and movement.

#include "wsn-graph-network.h"
#include "wsn-radio-test-support.h"

#include "ns3/shr-helper.h"
#include "ns3/wsn-measured-loss-model.h"
#include "ns3/wsn-wireless-experiment.h"

#include <cmath>

namespace ns3::wsn::test
{
namespace
{

constexpr uint16_t ETHER_TYPE = 0x88b5;

/// Wi-Fi radios on the x axis, and what their links report.
struct Radios
{
    explicit Radios(const std::vector<double>& xs, const WifiSetup& setup = {})
    {
        std::vector<Vector> positions;
        for (double x : xs)
        {
            positions.emplace_back(x, 0, 0);
        }
        installed =
            setup.Install(WirelessExperiment({}, Layout::Numbered(positions)).GetNodes(), 0);
        heard.resize(xs.size());
        for (uint32_t i = 0; i < xs.size(); ++i)
        {
            LinkOf(i)->Listen(ETHER_TYPE, MakeBoundCallback(&Hear, &heard[i]));
        }
        LinkOf(0)->TraceConnectWithoutContext("Unicast", MakeCallback(&Radios::OnOutcome, this));
        LinkOf(0)->TraceConnectWithoutContext("Drop", MakeCallback(&Radios::OnDrop, this));
        GraphNetwork::Run(Seconds(1));
    }

    Ptr<Link> LinkOf(uint32_t node) const
    {
        return Link::Of(installed.devices.Get(node));
    }

    Address AddressOf(uint32_t node) const
    {
        return installed.devices.Get(node)->GetAddress();
    }

    /// 64 bytes take 800 us with 36 of LLC and MAC, and 192 more for the preamble.
    Ptr<Packet> Send(uint32_t from, const Address& to = Mac48Address::GetBroadcast()) const
    {
        auto packet = Create<Packet>(64);
        installed.devices.Get(from)->Send(packet, to, ETHER_TYPE);
        return packet;
    }

    static void Hear(std::vector<Address>* senders, Ptr<const Packet>, const Address& from)
    {
        senders->push_back(from);
    }

    void OnOutcome(const UnicastOutcome& outcome)
    {
        outcomes.push_back(outcome);
    }

    void OnDrop(Ptr<const Packet>, DropReason reason)
    {
        drops.push_back(reason);
    }

    InstalledRadios installed;
    std::vector<std::vector<Address>> heard;
    std::vector<UnicastOutcome> outcomes;
    std::vector<DropReason> drops;
};

Ptr<MeasuredLossModel>
Measure(const RadioField& field, const MeasuredLinks& links)
{
    auto model = MeasuredLossModel::Install(field.devices, std::make_shared<MeasuredLinks>(links));
    model->AssignStreams(1000);
    return model;
}

Ptr<MobilityModel>
MobilityOf(Ptr<Node> node)
{
    return node->GetObject<MobilityModel>();
}

double
Number(Json& object, const std::string& key)
{
    return object[key].As<double>() ? *object[key].As<double>() : -1;
}

class ScenarioCase : public MethodCase<ScenarioCase>
{
  public:
    using MethodCase::MethodCase;

    void WifiReachesExactlyItsRange()
    {
        for (double range : {0.1, 10.1, 250.0})
        {
            WifiSetup setup;
            setup.range = range;
            Radios radios({0, range, -range * 1.000001}, setup);
            radios.Send(0);
            GraphNetwork::Run(Seconds(1));
            WSN_REQUIRE_EQ(radios.heard[1].size(), 1U);
            WSN_EXPECT_EQ(radios.heard[1][0], radios.AddressOf(0));
            WSN_EXPECT_EQ(radios.heard[2].size(), 0U);
            Simulator::Destroy();
        }
    }

    void WifiSensesAsFarAsTheThresholdsSay()
    {
        // 250 m * sqrt(3.652e-10 / 1.559e-11) = 1,210 m. A frame that defers can be withdrawn.
        for (double x : {1200, 1220})
        {
            Radios radios({0, x});
            radios.Send(1);
            GraphNetwork::Run(MicroSeconds(200));
            const Ptr<Packet> second = radios.Send(0);
            GraphNetwork::Run(MicroSeconds(200));
            const bool withdrawn = radios.LinkOf(0)->Withdraw(second);
            WSN_EXPECT_EQ(withdrawn, (x < 1210));
            Simulator::Destroy();
        }
    }

    void WifiReportsUnicasts()
    {
        Radios radios({0, 100, 2000});
        const Ptr<const Packet> packet = radios.Send(0, radios.AddressOf(1));
        GraphNetwork::Run(Seconds(1));
        radios.Send(0, radios.AddressOf(2));
        GraphNetwork::Run(Seconds(1));
        WSN_REQUIRE_EQ(radios.outcomes.size(), 2U);
        const UnicastOutcome& near = radios.outcomes[0];
        WSN_EXPECT_EQ(near.packet, packet);
        WSN_EXPECT_EQ(near.neighbour, radios.AddressOf(1));
        WSN_EXPECT_EQ(near.delivered, true);
        WSN_EXPECT_EQ(near.attempts, 1U);
        // DIFS 50, RTS 352, CTS 304, data 992, ACK 304, three SIFS and four flights of 100 m.
        WSN_EXPECT_IN(near.delay, MicroSeconds(2033), MicroSeconds(2034));
        WSN_EXPECT_EQ(radios.outcomes[1].delivered, false);
        WSN_EXPECT_EQ(radios.outcomes[1].attempts, 7U);
        WSN_REQUIRE_EQ(radios.drops.size(), 1U);
        WSN_EXPECT_EQ(radios.drops[0], DropReason::RETRY_LIMIT);
    }

    void WifiWithdrawsOnlyWhatIsQueued()
    {
        Radios radios({0, 100});
        const Ptr<Packet> first = radios.Send(0);
        const Ptr<Packet> second = radios.Send(0);
        radios.Send(0);
        GraphNetwork::Run(MicroSeconds(500));
        const std::vector<bool> withdrawn{radios.LinkOf(0)->Withdraw(first),
                                          radios.LinkOf(0)->Withdraw(second)};
        WSN_EXPECT_EQ((withdrawn == std::vector{false, true}), true);
        GraphNetwork::Run(Seconds(1));
        WSN_EXPECT_EQ(radios.heard[1].size(), 2U);
    }

    void WifiWorksAfterGoingOffAtAnyMoment()
    {
        Radios radios({0, 100});
        // In steps shorter than a SIFS, through a whole exchange.
        for (int us = 0; us < 2400; us += 7)
        {
            for (uint32_t victim : {0, 1})
            {
                radios.Send(0, radios.AddressOf(1));
                GraphNetwork::Run(MicroSeconds(us));
                radios.LinkOf(victim)->SetPowered(false);
                GraphNetwork::Run(Seconds(1));
                const size_t before = radios.heard[1].size();
                radios.Send(0);
                GraphNetwork::Run(Seconds(1));
                radios.LinkOf(victim)->SetPowered(true);
                GraphNetwork::Run(Seconds(1));
                WSN_REQUIRE_EQ(radios.heard[1].size(), before);
                radios.Send(0, radios.AddressOf(1));
                GraphNetwork::Run(Seconds(1));
                WSN_REQUIRE_EQ(radios.heard[1].size(), before + 1);
            }
        }
    }

    void WifiEnergyMatchesAHandCalculation()
    {
        Radios radios({0, 100});
        radios.Send(0);
        GraphNetwork::Run(Seconds(1));
        radios.LinkOf(1)->SetPowered(false);
        GraphNetwork::Run(Seconds(8));
        // 12 radio-seconds at 1.15 W, 992 us of sending at 1.6 W and 800 us of payload at 1.2 W.
        NS_TEST_EXPECT_MSG_EQ_TOL(radios.installed.energyJ(),
                                  12 * 1.15 + 992e-6 * 0.45 + 800e-6 * 0.05,
                                  1e-9,
                                  "energy");
    }

    void LedgerGivesEachPacketOneFate()
    {
        Radios radios({0, 100});
        PacketLedger ledger;
        ledger.WatchLink(radios.LinkOf(0));
        const auto late = ledger.MakePacket(10, 1, Seconds(1));
        const auto twice = ledger.MakePacket(10, 2, Seconds(5));
        const auto lost = ledger.MakePacket(10, 2);
        const auto queued = ledger.MakePacket(10, 2);
        ledger.MakePacket(10, 2); // never seen again

        ledger.RecordDrop(late->Copy(), DropReason::NO_RESPONSE);
        GraphNetwork::Run(Seconds(2));
        ledger.RecordDelivery(late, 2);
        GraphNetwork::Run(Seconds(2));
        ledger.RecordDelivery(twice, 5);
        ledger.RecordDelivery(twice, 9);
        ledger.RecordDrop(twice, DropReason::NO_RESPONSE);
        ledger.RecordDrop(lost, DropReason::QUEUE_FULL);
        ledger.RecordDrop(lost->CreateFragment(5, 5), DropReason::HOP_LIMIT);
        ledger.RecordDrop(Create<Packet>(10), DropReason::MALFORMED);
        ledger.RecordDrop(queued, DropReason::NO_RESPONSE);
        radios.Send(0);
        radios.installed.devices.Get(0)->Send(queued, radios.AddressOf(1), ETHER_TYPE);
        GraphNetwork::Run(MicroSeconds(500));

        Results results;
        ledger.Report(results);
        WSN_EXPECT_EQ(results.drops.Dump(), "{\n  \"hop_limit\": 1,\n  \"unknown\": 1\n}");
        for (const auto& [key, value] : std::map<std::string, double>{{"sent", 5},
                                                                      {"delivered", 2},
                                                                      {"in_flight", 1},
                                                                      {"duplicates", 1},
                                                                      {"delivery_ratio", 0.4},
                                                                      {"delay_mean_s", 3},
                                                                      {"hops_mean", 3.5},
                                                                      {"frames", 1},
                                                                      {"control_frames", 1},
                                                                      {"control_bytes", 100}})
        {
            NS_TEST_EXPECT_MSG_EQ(Number(results.metrics, key), value, key);
        }
        WSN_REQUIRE_EQ(results.classes.size(), 2U);
        WSN_EXPECT_EQ(Number(results.classes[0], "delivery_ratio"), 1);
        WSN_EXPECT_EQ(Number(results.classes[0], "on_time_ratio"), 0);
        WSN_EXPECT_EQ(Number(results.classes[0], "loss_ratio"), 1);
        WSN_EXPECT_EQ(Number(results.classes[1], "loss_ratio"), 0.5);
        WSN_EXPECT_EQ(Number(results.classes[1], "on_time_delay_mean_s"), 4);
        WSN_EXPECT_EQ(Number(results.classes[1], "on_time_ratio"), 0.25);
    }

    void FailuresTakeTheirShareOfNodesAndTime()
    {
        const uint32_t size = 400;
        for (const auto& [permanent, transient] : {std::pair{0.4, 0.0}, {0.0, 0.3}, {0.4, 0.3}})
        {
            GraphNetwork network(size, {}, ShrHelper());
            Failures{permanent, transient, Seconds(200), Seconds(2200)}.Install(network.nodes,
                                                                                1000);
            for (double elapsed : {0.0, 0.5, 1.0})
            {
                GraphNetwork::Run(Seconds(200 + 2000 * elapsed) - Simulator::Now());
                double up = 0;
                for (uint32_t i = 0; i < size; ++i)
                {
                    up += IsNodeUp(network.nodes.Get(i)) ? 1 : 0;
                }
                const double share = elapsed == 0 ? 1 : (1 - permanent * elapsed) * (1 - transient);
                const double margin = 3.5 * std::sqrt(share * (1 - share) / size);
                WSN_EXPECT_IN(up / size, share - margin, share + margin);
            }
        }
    }

    void AMeasuredLinkDeliversItsShareOfFramesOneWay()
    {
        constexpr int FRAMES = 1000;
        for (const auto& helper : {WsnRadioHelper::Sense(10), WsnRadioHelper::GloMoSim(10)})
        {
            // Node 2 is the nearer, and node 1 is far out of range, but only the links count.
            RadioField field(helper, Line({0, 500, 1}));
            Measure(field, {{0, 1, {{0, 0.3}, {100, 0.9}, {200, 0}}}});
            for (const double ratio : {0.3, 0.9, 0.0})
            {
                const Time start = Simulator::Now();
                field.received.clear();
                for (int i = 0; i < FRAMES; ++i)
                {
                    field.Send(start + MilliSeconds(50 * i), 0);
                }
                field.Send(start + Seconds(60), 1);
                RadioField::RunUntil(start + Seconds(100));
                const double margin = 3.5 * std::sqrt(FRAMES * ratio * (1 - ratio));
                const auto count = static_cast<double>(field.received.size());
                WSN_EXPECT_IN(count, FRAMES * ratio - margin, FRAMES * ratio + margin);
                for (const auto& reception : field.received)
                {
                    WSN_REQUIRE_EQ(reception.node, 1U);
                }
            }
            Simulator::Destroy();
        }
    }

    void AFrameTooWeakToDecodeIsStillSensedAndInterferes()
    {
        for (const double ratio : {1e-9, 0.0})
        {
            RadioField field(WsnRadioHelper::Sense(), Line({0, 10, 20}));
            Measure(field, {{0, 1, {{0, 1}}}, {2, 1, {{0, ratio}}}});
            field.Send(Seconds(1), 2, EVERYONE, 2000);
            RadioField::RunUntil(MilliSeconds(1005));
            WSN_EXPECT_EQ((field.GetPhy(1)->GetBusyUntil() > Simulator::Now()), (ratio > 0));
            field.Send(Simulator::Now(), 0);
            RadioField::RunUntil(Seconds(2));
            WSN_EXPECT_EQ(field.received.size(), (ratio > 0 ? 0U : 1U));
            Simulator::Destroy();
        }
    }

    void AFrameHasOneDrawHoweverOftenItIsAskedFor()
    {
        const NodeContainer nodes = Line({0, 10});
        const RadioField field(WsnRadioHelper::Sense(), nodes);
        const auto model = Measure(field, {{0, 1, {{0, 0.5}}}});
        const auto ask = [&] {
            return model->CalcRxPower(0, MobilityOf(nodes.Get(0)), MobilityOf(nodes.Get(1)));
        };
        const double first = ask();
        for (int i = 0; i < 30; ++i)
        {
            WSN_REQUIRE_EQ(ask(), first);
        }
    }

    void NodesFollowAnNs2File()
    {
        const NetworkFile file = ParseNetworkFile(R"($node_(9) set X_ 10
            $node_(9) set Y_ 0
            $node_(9) set Z_ 1.5
            $ns_ at 20 "$node_(9) setdest 30 100 5"
            $ns_ at 10 "$node_(9) setdest 100 0 2"
            $ns_ at 30 "$node_(9) set X_ 0"
            $ns_ at 40 "$node_(9) setdest 30 90 10"
            $ns_ at 50 "$node_(9) setdest 30 0 1"
            $ns_ at 60 "$node_(9) setdest 30 80 1"
            $ns_ at 70 "$node_(9) setdest 1e9 80 1e-12")",
                                                  "f");
        const NodeContainer nodes(1);
        MobilitySetup setup;
        setup.movements = file.movements;
        setup.Install(nodes, file.layout, 10, 0);
        for (const auto& [seconds, x, y] : {std::tuple{5, 10, 0},
                                            {15, 20, 0},
                                            {25, 30, 25},
                                            {35, 0, 50},
                                            {41, 6, 58},
                                            {49, 30, 90},
                                            {55, 30, 85},
                                            {80, 30, 80}})
        {
            RadioField::RunUntil(Seconds(seconds));
            const Vector place = MobilityOf(nodes.Get(0))->GetPosition();
            NS_TEST_EXPECT_MSG_LT(CalculateDistance(place, Vector(x, y, 1.5)),
                                  1e-6,
                                  place << " at " << seconds);
        }
    }

    void MovingNodesKeepTheirSpeedHeightAndField()
    {
        for (const char* model : {"waypoint", "walk", "direction", "gauss-markov"})
        {
            // A line has no height, so the field is as high as the range.
            const NodeContainer nodes(2);
            MobilitySetup{model, 3}.Install(nodes,
                                            Layout::Numbered({{0, 0, 2}, {100, 0, 0}}),
                                            40,
                                            0);
            const auto mobility = MobilityOf(nodes.Get(0));
            double farthestY = 0;
            for (int step = 1; step <= 500; ++step)
            {
                RadioField::RunUntil(MilliSeconds(1237 * step));
                const Vector place = mobility->GetPosition();
                NS_TEST_ASSERT_MSG_EQ_TOL(mobility->GetVelocity().GetLength(), 3, 1e-9, model);
                NS_TEST_ASSERT_MSG_EQ_TOL(place.x, 50, 50.01, model);
                NS_TEST_ASSERT_MSG_EQ_TOL(place.z, 2, 1e-9, model);
                farthestY = std::max(farthestY, std::abs(place.y));
            }
            NS_TEST_EXPECT_MSG_EQ_TOL(farthestY, 17.5, 2.51, model);
            Simulator::Destroy();
        }
    }
};

MethodSuite<ScenarioCase> g_suite(
    "wsn-scenario",
    {
        WSN_CASE(ScenarioCase, WifiReachesExactlyItsRange),
        WSN_CASE(ScenarioCase, WifiSensesAsFarAsTheThresholdsSay),
        WSN_CASE(ScenarioCase, WifiReportsUnicasts),
        WSN_CASE(ScenarioCase, WifiWithdrawsOnlyWhatIsQueued),
        WSN_CASE(ScenarioCase, WifiWorksAfterGoingOffAtAnyMoment),
        WSN_CASE(ScenarioCase, WifiEnergyMatchesAHandCalculation),
        WSN_CASE(ScenarioCase, LedgerGivesEachPacketOneFate),
        WSN_CASE(ScenarioCase, FailuresTakeTheirShareOfNodesAndTime),
        WSN_CASE(ScenarioCase, AMeasuredLinkDeliversItsShareOfFramesOneWay),
        WSN_CASE(ScenarioCase, AFrameTooWeakToDecodeIsStillSensedAndInterferes),
        WSN_CASE(ScenarioCase, AFrameHasOneDrawHoweverOftenItIsAskedFor),
        WSN_CASE(ScenarioCase, NodesFollowAnNs2File),
        WSN_CASE(ScenarioCase, MovingNodesKeepTheirSpeedHeightAndField),
    });

} // namespace
} // namespace ns3::wsn::test
