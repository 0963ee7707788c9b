// SPDX-License-Identifier: GPL-2.0-only

// The unit disk, ContikiMAC and a mote's energy. Expected values follow from Contiki's constants.

#include "wsn-radio-test-support.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/rv-battery-model.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-contiki-mac.h"
#include "ns3/wsn-energy-gauge.h"
#include "ns3/wsn-lr-wpan-setup.h"
#include "ns3/wsn-radio-energy-model.h"
#include "ns3/wsn-rakhmatov-battery.h"

#include <cmath>
#include <sstream>

namespace ns3::wsn::test
{

namespace
{

constexpr uint32_t PAYLOAD = 50;
constexpr double INTERVAL_S = 0.125;
constexpr double CCA_S = 122e-6;
constexpr double CCA_PERIOD_S = 610e-6;
constexpr double FRAME_S = (6 + 23 + PAYLOAD) * 32e-6;
constexpr double STROBE_S = FRAME_S + 200e-6;
constexpr double ACK_WAIT_S = 667e-6;
constexpr double IDLE_DUTY = 2 * CCA_S / INTERVAL_S;
constexpr double LISTEN_W = 3 * (0.020 + 0.0018);
constexpr double SEND_W = 3 * (0.0177 + 0.0018);
constexpr double SLEEP_W = 3 * 0.0000545;
constexpr double IDLE_W = IDLE_DUTY * LISTEN_W + (1 - IDLE_DUTY) * SLEEP_W;

WsnRadioHelper
CoojaWithout(const std::string& feature)
{
    auto helper = WsnRadioHelper::Cooja();
    helper.SetMacAttribute(feature, BooleanValue(false));
    return helper;
}

void
SetDisk(const std::string& name, double value)
{
    Config::SetDefault("ns3::wsn::UnitDiskLossModel::" + name, DoubleValue(value));
}

double
AwakeS(const RadioField& field, uint32_t node)
{
    const auto phy = field.GetPhy(node);
    return (phy->GetTimeIn(RadioState::IDLE) + phy->GetTimeIn(RadioState::RECEIVE)).GetSeconds();
}

struct Hop
{
    double delayS;
    double strobes;
};

/// \return the means over packets that come at every moment of the wake-up interval alike
Hop
MeasureHop(const WsnRadioHelper& helper)
{
    constexpr int PACKETS = 1000;
    RadioField field(helper, Line({0, 10}));
    field.Send(Seconds(0.5), 0, 1, PAYLOAD);
    RadioField::RunUntil(Seconds(1));
    field.sent.clear();
    field.outcomes.clear();
    for (int i = 0; i < PACKETS; ++i)
    {
        field.Send(Seconds(1 + i * (1 + INTERVAL_S / PACKETS)), 0, 1, PAYLOAD);
    }
    RadioField::RunUntil(Seconds(PACKETS + 2));
    double delayS = 0;
    for (const UnicastOutcome& outcome : field.outcomes)
    {
        delayS += outcome.delivered && outcome.attempts == 1 ? outcome.delay.GetSeconds() : NAN;
    }
    return {delayS / PACKETS, static_cast<double>(field.SentBy(0).size()) / PACKETS};
}

/// \return when each of a node's trains began and ended
std::vector<std::pair<double, double>>
FindTrains(const RadioField& field, uint32_t node)
{
    std::vector<std::pair<double, double>> trains;
    for (const auto& strobe : field.SentBy(node))
    {
        if (trains.empty() || strobe.start.GetSeconds() > trains.back().second + 0.001)
        {
            trains.emplace_back(strobe.start.GetSeconds(), 0);
        }
        trains.back().second = strobe.end.GetSeconds();
    }
    return trains;
}

struct Story
{
    std::string text;
    size_t deliveries;
    size_t drops;
    uint64_t events;
};

/// \return all that happens in a busy, lossy field whose nodes also go off and on
Story
TellStory(bool simulateAll)
{
    constexpr uint32_t NODES = 12;
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(1000);
    std::vector<Vector> places;
    for (uint32_t i = 0; i < NODES; ++i)
    {
        const double x = random->GetValue(0, 45);
        places.emplace_back(x, random->GetValue(0, 45), 0);
    }
    auto helper = WsnRadioHelper::Cooja();
    helper.SetMacAttribute("SimulateEveryWakeUp", BooleanValue(simulateAll));
    RadioField field(helper, Place(places));
    field.GetRadio(0)->GetMac()->SetAttribute("AlwaysOn", BooleanValue(true));
    for (int i = 0; i < 1500; ++i)
    {
        // Half of them crowd into the first minute.
        const Time time = Seconds(random->GetValue(0, i % 2 == 0 ? 60 : 1200));
        const uint32_t from = random->GetInteger(0, NODES - 1);
        const uint32_t to = i % 10 == 0 ? EVERYONE : (from + 1 + i % 3) % NODES;
        field.Send(time, from, to, random->GetInteger(1, 100));
        if (i % 50 == 0)
        {
            field.Switch(time + MilliSeconds(20), from, false);
            field.Switch(time + Seconds(1), from, true);
        }
    }
    RadioField::RunUntil(Seconds(1300));

    std::ostringstream text;
    for (const auto& sent : field.sent)
    {
        text << sent.node << " sends " << sent.start.GetTimeStep() << "\n";
    }
    for (const auto& received : field.received)
    {
        text << received.node << " gets " << received.time.GetTimeStep() << "\n";
    }
    for (uint32_t node = 0; node < NODES; ++node)
    {
        for (auto state :
             {RadioState::IDLE, RadioState::RECEIVE, RadioState::SEND, RadioState::SLEEP})
        {
            text << field.GetPhy(node)->GetTimeIn(state).GetTimeStep() << "\n";
        }
    }
    Story story{text.str(),
                field.received.size(),
                field.dropped.size(),
                Simulator::GetEventCount()};
    Simulator::Destroy();
    return story;
}

void
NoteDeath(double* diedS, bool on)
{
    *diedS = on ? -1 : Simulator::Now().GetSeconds();
}

} // namespace

class CoojaRadioTest : public MethodCase<CoojaRadioTest>
{
  public:
    using MethodCase::MethodCase;

    void IdleNodeCostsNoEvents()
    {
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 10}));
        RadioField::RunUntil(Hours(1));
        const auto energy = field.GetRadio(0)->GetEnergyModel();
        WSN_EXPECT_IN(energy->GetDutyCycle(), IDLE_DUTY - 1e-7, IDLE_DUTY + 1e-7);
        WSN_EXPECT_IN(energy->GetTotalEnergyConsumption() / 3600, IDLE_W - 1e-8, IDLE_W + 1e-8);
        WSN_EXPECT_IN(Simulator::GetEventCount(), 1U, 10U);
    }

    void SkippingChangesNothing()
    {
        SetDisk("RxSuccess", 0.5);
        SetDisk("TxSuccess", 0.95);
        const Story quick = TellStory(false);
        const Story plain = TellStory(true);
        WSN_EXPECT_EQ((quick.text == plain.text), true);
        WSN_EXPECT_IN(quick.deliveries, 300U, 3000U);
        WSN_EXPECT_IN(quick.drops, 300U, 1200U);
        // 11 nodes, 8 wake-ups a second, 2 CCAs of 2 events; most find silence.
        WSN_EXPECT_IN(plain.events - quick.events, 11 * 32 * 1300U / 2, 11 * 32 * 1400U);
    }

    void UnlockedHopWaitsHalfAnInterval()
    {
        // The receiver wakes in a strobe, half of which is left, and takes the next.
        const Hop hop = MeasureHop(CoojaWithout("PhaseLock"));
        const double strobes = INTERVAL_S / 2 / STROBE_S + 1.5;
        const double delayS = 6 * CCA_PERIOD_S + strobes * STROBE_S + ACK_WAIT_S;
        WSN_EXPECT_IN(hop.strobes, strobes - 0.4, strobes + 0.4);
        WSN_EXPECT_IN(hop.delayS, delayS - 0.001, delayS + 0.001);
    }

    void PhaseLockCutsStrobes()
    {
        // Strobes begin 20 CCA periods before the one that was last answered.
        const Hop hop = MeasureHop(WsnRadioHelper::Cooja());
        const double strobes = 20 * CCA_PERIOD_S / STROBE_S + 1;
        const double delayS = INTERVAL_S / 2 + 26 * CCA_PERIOD_S + STROBE_S + ACK_WAIT_S;
        WSN_EXPECT_IN(hop.strobes, strobes - 0.01, strobes + 0.01);
        WSN_EXPECT_IN(hop.delayS, delayS - 0.002, delayS + 0.002);
    }

    void WithoutDutyCyclingAHopIsOneFrame()
    {
        const Hop hop = MeasureHop(CoojaWithout("DutyCycling"));
        const double delayS = CCA_S + 192e-6 + STROBE_S + ACK_WAIT_S;
        WSN_EXPECT_EQ(hop.strobes, 1);
        WSN_EXPECT_IN(hop.delayS, delayS - 1e-8, delayS + 1e-8);
    }

    void SinkAnswersTheFirstStrobe()
    {
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 10}));
        field.GetRadio(1)->GetMac()->SetAttribute("AlwaysOn", BooleanValue(true));
        field.Send(Seconds(1), 0, 1, 1);
        RadioField::RunUntil(Seconds(2));
        WSN_REQUIRE_EQ(field.sent.size(), 2);
        WSN_EXPECT_EQ(field.sent[0].start, Seconds(1) + MicroSeconds(6 * 610));
        WSN_EXPECT_EQ(field.sent[0].end - field.sent[0].start, MicroSeconds((6 + 43 + 2) * 32));
        WSN_EXPECT_EQ(field.sent[1].start - field.sent[0].end, MicroSeconds(192));
        WSN_EXPECT_EQ(field.sent[1].end - field.sent[1].start, MicroSeconds(11 * 32));
        WSN_EXPECT_EQ(field.GetRadio(1)->GetEnergyModel()->GetDutyCycle(), 1);
        WSN_EXPECT_EQ(field.wrongContexts, 0);
    }

    void BroadcastWakesEveryoneOnce()
    {
        // In range, in range at its edge, within interference range, and beyond.
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 10, 20, 29, 31}));
        const auto packet = field.Send(Seconds(1), 0, EVERYONE, PAYLOAD);
        RadioField::RunUntil(Seconds(10));
        const double strobeS = STROBE_S - 6 * 32e-6;
        WSN_EXPECT_EQ(field.sent.size(), std::ceil((INTERVAL_S + 4 * CCA_PERIOD_S) / strobeS));
        for (uint32_t node = 1; node < 5; ++node)
        {
            WSN_EXPECT_EQ(field.Count(node, packet), (node < 3 ? 1 : 0));
        }
        WSN_EXPECT_EQ(field.outcomes.size(), 0);
        // Noise keeps a radio on for ten polls, in place of at most one CCA.
        const double extraS = AwakeS(field, 3) - 10 * IDLE_DUTY;
        WSN_EXPECT_IN(extraS, 10 * CCA_PERIOD_S - CCA_S - 1e-9, 10 * CCA_PERIOD_S + 1e-9);
        WSN_EXPECT_IN(AwakeS(field, 4), 10 * IDLE_DUTY - 1e-9, 10 * IDLE_DUTY + 1e-9);
    }

    void SilenceEndsAWakeUpAfterSixPolls()
    {
        // A lone frame at each moment of the interval, until one covers just a second CCA.
        auto helper = WsnRadioHelper::Cooja();
        RadioField field(helper, Line({0, 25}));
        field.GetRadio(0)->GetMac()->SetAttribute("DutyCycling", BooleanValue(false));
        double shortestS = 1;
        for (int i = 1; i <= 500; ++i)
        {
            const double beforeS = AwakeS(field, 1);
            field.Send(Seconds(i - 0.5 + i * INTERVAL_S / 500), 0, EVERYONE, 1);
            RadioField::RunUntil(Seconds(i));
            const double extraS = AwakeS(field, 1) - beforeS - IDLE_DUTY;
            shortestS = extraS > 1e-6 ? std::min(shortestS, extraS) : shortestS;
        }
        WSN_EXPECT_IN(shortestS, 6 * CCA_PERIOD_S - CCA_S - 1e-9, 6 * CCA_PERIOD_S + 1e-9);
    }

    void BurstTakesOneWakeUp()
    {
        for (bool bursts : {true, false})
        {
            RadioField field(bursts ? WsnRadioHelper::Cooja() : CoojaWithout("Bursts"),
                             Line({0, 10}));
            for (int i = 0; i < 5; ++i)
            {
                field.Send(Seconds(1), 0, 1, PAYLOAD);
            }
            RadioField::RunUntil(Seconds(3));
            WSN_REQUIRE_EQ(field.received.size(), 5);
            const double apartS =
                (field.received[4].time - field.received[0].time).GetSeconds() / 4;
            const double expectedS = bursts ? STROBE_S + ACK_WAIT_S : INTERVAL_S;
            const double slackS = bursts ? 1e-9 : STROBE_S / 4;
            WSN_EXPECT_IN(apartS, expectedS - slackS, expectedS + slackS);
            Simulator::Destroy();
        }
    }

    void SilentNeighbourGetsFiveTrains()
    {
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 10}));
        field.Send(Seconds(1), 0, 1, PAYLOAD);
        field.Switch(Seconds(2), 1, false);
        for (int i = 0; i < 5; ++i)
        {
            field.Send(Seconds(3 + 4 * i), 0, 1, PAYLOAD);
        }
        RadioField::RunUntil(Seconds(30));
        const auto trains = FindTrains(field, 0);
        WSN_REQUIRE_EQ(trains.size(), 1 + 25);
        for (size_t i = 1; i < trains.size(); ++i)
        {
            // The 16th silence ends the phase lock.
            const double limitS = i <= 16 ? 0.016667 : INTERVAL_S + 4 * CCA_PERIOD_S;
            const double lengthS = trains[i].second - trains[i].first;
            WSN_EXPECT_IN(lengthS, limitS - 200e-6, limitS + FRAME_S);
            if (const size_t earlier = (i - 1) % 5; earlier > 0 && i > 16)
            {
                const double pauseS = trains[i].first - trains[i - 1].second - 6 * CCA_PERIOD_S;
                WSN_EXPECT_IN(pauseS / INTERVAL_S, 1, (earlier == 1 ? 3.002 : 4.002));
            }
        }
        WSN_REQUIRE_EQ(field.dropped.size(), 5);
        WSN_EXPECT_EQ(field.dropped[0].reason, DropReason::RETRY_LIMIT);
        WSN_EXPECT_EQ(field.outcomes.back().delivered, false);
        WSN_EXPECT_EQ(field.outcomes.back().attempts, 5);
    }

    void BusyChannelDelaysAUnicastAndLosesABroadcast()
    {
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 25, 40, -25}));
        field.Send(Seconds(1), 0, EVERYONE, PAYLOAD);
        const auto unicast = field.Send(Seconds(1.05), 1, 2, PAYLOAD);
        const auto broadcast = field.Send(Seconds(1.05), 3, EVERYONE, PAYLOAD);
        RadioField::RunUntil(Seconds(2));
        WSN_EXPECT_EQ(field.Count(2, unicast), 1);
        WSN_REQUIRE_EQ(field.outcomes.size(), 1);
        WSN_EXPECT_EQ(field.outcomes[0].attempts, 1);
        WSN_EXPECT_IN(field.SentBy(1)[0].start.GetSeconds(), 1.05 + INTERVAL_S, 1.31);
        WSN_REQUIRE_EQ(field.dropped.size(), 1);
        WSN_EXPECT_EQ(field.dropped[0].packet, broadcast);
        WSN_EXPECT_EQ(field.dropped[0].reason, DropReason::CHANNEL_BUSY);
    }

    void QueuesHoldEightPacketsForTwoNeighbours()
    {
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 5, 10, 15}));
        for (uint32_t to : {1, 2, 3, 1, 1, 1, 2, 2, 2, 1})
        {
            field.Send(Seconds(1), 0, to, PAYLOAD + to);
        }
        field.Send(Seconds(1), 0, EVERYONE, PAYLOAD);
        RadioField::RunUntil(Seconds(1.001));
        WSN_EXPECT_EQ(field.CountHeld(0), 9);
        WSN_REQUIRE_EQ(field.dropped.size(), 2);
        WSN_EXPECT_EQ(field.dropped[0].packet->GetSize(), PAYLOAD + 3);
        WSN_EXPECT_EQ(field.dropped[1].reason, DropReason::QUEUE_FULL);

        field.Switch(Seconds(1.004), 0, false);
        RadioField::RunUntil(Seconds(2));
        WSN_EXPECT_EQ(field.CountHeld(0), 0);
        WSN_EXPECT_EQ(field.dropped.size(), 11);
        WSN_EXPECT_EQ(field.dropped.back().reason, DropReason::NODE_DOWN);
    }

    void LostAcksDeliverNothingTwice()
    {
        SetDisk("RxSuccess", 0.5);
        RadioField field(WsnRadioHelper::Cooja(), Line({0, 20}));
        std::vector<Ptr<Packet>> packets;
        packets.reserve(200);
        for (int i = 0; i < 200; ++i)
        {
            packets.push_back(field.Send(Seconds(5 * i), 0, 1, PAYLOAD));
        }
        RadioField::RunUntil(Seconds(1000));
        WSN_EXPECT_IN(field.SentBy(1).size(), 300U, 500U); // Half of the ACKs are lost.
        WSN_EXPECT_EQ(field.received.size() + field.dropped.size(), 200);
        for (const auto& packet : packets)
        {
            WSN_EXPECT_IN(field.Count(1, packet), 0, 1);
        }
    }

    void LossGrowsWithTheSquareOfDistance()
    {
        constexpr int FRAMES = 4000;
        SetDisk("RxSuccess", 0.2);
        SetDisk("TxSuccess", 0.9);
        const std::vector<double> xs{0, 0, 10, 20, 20.001};
        RadioField field(CoojaWithout("DutyCycling"), Line(xs));
        for (int i = 0; i < FRAMES; ++i)
        {
            field.Send(MilliSeconds(10 * i), 0, EVERYONE, PAYLOAD);
        }
        RadioField::RunUntil(Seconds(50));
        std::vector<double> shares(xs.size());
        std::vector<Time> sent;
        for (const auto& received : field.received)
        {
            shares[received.node] += 1.0 / FRAMES;
            // A frame that fails at its sender reaches nobody, so node 1 had each of the others'.
            if (received.node == 1)
            {
                sent.push_back(received.time);
            }
            WSN_REQUIRE_EQ((!sent.empty() && sent.back() == received.time), true);
        }
        WSN_EXPECT_IN(shares[1], 0.9 - 0.02, 0.9 + 0.02);
        WSN_EXPECT_IN(shares[2], 0.9 * 0.8 - 0.025, 0.9 * 0.8 + 0.025);
        WSN_EXPECT_IN(shares[3], 0.9 * 0.2 - 0.02, 0.9 * 0.2 + 0.02);
        WSN_EXPECT_EQ(shares[4], 0);
    }

    void AnyOverlapWithinInterferenceRangeDestroys()
    {
        for (double x : {30.9, 31.1})
        {
            // The two senders cannot sense each other; one is 1 m from the receiver.
            RadioField field(CoojaWithout("DutyCycling"), Line({0, 1, x}));
            const auto packet = field.Send(Seconds(1), 0, EVERYONE, PAYLOAD);
            field.Send(Seconds(1.002), 2, EVERYONE, PAYLOAD);
            RadioField::RunUntil(Seconds(2));
            WSN_EXPECT_EQ(field.sent.size(), 2);
            WSN_EXPECT_EQ(field.Count(1, packet), (x > 31 ? 1 : 0));
            Simulator::Destroy();
        }
    }

    void BatteryLastsAsTheIdleDrawPredicts()
    {
        constexpr double JOULES = 0.5;
        // Rakhmatov's steady loss, as seconds of the load, with ten terms.
        const double lockedS = 2 * 60 * 1.5497677 / (0.637 * 0.637);

        struct Case
        {
            decltype(&WsnRadioHelper::InstallBatteries) install;
            double samplingS;
            double lifeS;
        };

        for (const Case& one :
             {Case{&WsnRadioHelper::InstallBatteries, 0, JOULES / IDLE_W},
              Case{&WsnRadioHelper::InstallBatteries, 10, JOULES / IDLE_W + 10},
              Case{&WsnRadioHelper::InstallRakhmatovBatteries, 10, JOULES / IDLE_W + 10 - lockedS}})
        {
            auto helper = WsnRadioHelper::Cooja();
            helper.SetEnergyAttribute("SamplingInterval", TimeValue(Seconds(one.samplingS)));
            RadioField field(helper, Line({0}));
            one.install(field.devices, JOULES);
            double diedS = 0;
            field.GetLink(0)->TraceConnectWithoutContext("Power",
                                                         MakeBoundCallback(&NoteDeath, &diedS));
            RadioField::RunUntil(Hours(1));
            WSN_EXPECT_IN(diedS, one.lifeS - 0.2, one.lifeS + 0.2);
            Simulator::Destroy();
        }
    }

    void SmallRakhmatovBatteryDiesOnTime()
    {
        auto helper = CoojaWithout("DutyCycling");
        helper.SetEnergyAttribute("SamplingInterval", TimeValue(Time(0)));
        RadioField field(helper, Line({0}));
        double usedS = 17;
        for (int m = 1; m <= 10; ++m)
        {
            const double ratePerS = 0.637 * 0.637 * m * m / 60;
            usedS += 2 * (1 - std::exp(-ratePerS * 17)) / ratePerS;
        }
        WsnRadioHelper::InstallRakhmatovBatteries(field.devices, usedS * LISTEN_W);
        double diedS = 0;
        field.GetLink(0)->TraceConnectWithoutContext("Power",
                                                     MakeBoundCallback(&NoteDeath, &diedS));
        RadioField::RunUntil(Seconds(100));
        WSN_EXPECT_IN(diedS, 16.99, 18);
    }

    void RakhmatovBatteryAgreesWithNs3s()
    {
        auto node = CreateObject<Node>();
        auto theirs = CreateObject<energy::RvBatteryModel>();
        auto ours = CreateObject<RakhmatovBattery>();
        // Its alpha is in milliampere minutes.
        const double joules = theirs->GetAlpha() * 0.06 * theirs->GetSupplyVoltage();
        ours->SetAttribute("InitialEnergy", DoubleValue(joules));
        ours->SetAttribute("SupplyVoltage", DoubleValue(theirs->GetSupplyVoltage()));
        auto load = CreateObject<energy::SimpleDeviceEnergyModel>();
        theirs->SetNode(node);
        theirs->AppendDeviceEnergyModel(load);
        ours->AppendDeviceEnergyModel(load);
        load->SetEnergySource(theirs);
        double last = 1;
        for (double amperes : {0.6, 0.0, 0.2, 1.0, 0.0})
        {
            load->SetCurrentA(amperes);
            RadioField::RunUntil(Simulator::Now() + Minutes(5));
            RadioField::At(Simulator::Now(), [&] {
                const double level = theirs->GetBatteryLevel();
                WSN_EXPECT_IN(ours->GetEnergyFraction(), level - 1e-9, level + 1e-9);
                WSN_EXPECT_EQ((level > last), (amperes < 0.1)); // It recovers at rest.
                last = level;
            });
            RadioField::RunUntil(Simulator::Now());
        }
        theirs->Dispose();
        load->Dispose();
    }

    void LrWpanDrawsLikeATmoteAndDies()
    {
        const NodeContainer nodes = Line({0, 10});
        const NetDeviceContainer devices = LrWpanSetup().Install(nodes, 0).devices;
        WsnRadioHelper::InstallBatteries(NetDeviceContainer(devices.Get(1)), 100 * LISTEN_W);
        double diedS = 0;
        const Ptr<Link> link = Link::Of(devices.Get(1));
        link->TraceConnectWithoutContext("Power", MakeBoundCallback(&NoteDeath, &diedS));
        for (int i = 1; i <= 40; ++i)
        {
            RadioField::At(Seconds(i), [&] {
                devices.Get(0)->Send(Create<Packet>(PAYLOAD), devices.Get(0)->GetBroadcast(), 0);
            });
        }
        RadioField::RunUntil(Seconds(60));
        const double airS = 40 * (6 + 11 + PAYLOAD) * 32e-6; // With short addresses.
        const auto sender = WsnRadioHelper::GetEnergyModel(devices.Get(0));
        const auto receiver = WsnRadioHelper::GetEnergyModel(devices.Get(1));
        WSN_EXPECT_IN(sender->GetEnergyConsumption(RadioState::SEND) / (airS * SEND_W), 0.99, 1.04);
        // From ns-3.47 on, the 4 bytes of preamble count as listening.
        WSN_EXPECT_IN(receiver->GetEnergyConsumption(RadioState::RECEIVE) / (airS * LISTEN_W),
                      0.94,
                      1.04);
        WSN_EXPECT_IN(receiver->GetTotalEnergyConsumption() / LISTEN_W, 59.99, 60.01);
        WSN_EXPECT_IN(GetResidualEnergyFraction(nodes.Get(1)), 0.499, 0.501);

        RadioField::RunUntil(Seconds(200));
        link->SetPowered(true);
        WSN_EXPECT_EQ(link->IsPowered(), false);
        WSN_EXPECT_IN(diedS, 109.9, 110.1);
    }
};

static MethodSuite<CoojaRadioTest> g_suite(
    "wsn-radio-cooja",
    {WSN_CASE(CoojaRadioTest, IdleNodeCostsNoEvents),
     WSN_CASE(CoojaRadioTest, SkippingChangesNothing),
     WSN_CASE(CoojaRadioTest, UnlockedHopWaitsHalfAnInterval),
     WSN_CASE(CoojaRadioTest, PhaseLockCutsStrobes),
     WSN_CASE(CoojaRadioTest, WithoutDutyCyclingAHopIsOneFrame),
     WSN_CASE(CoojaRadioTest, SinkAnswersTheFirstStrobe),
     WSN_CASE(CoojaRadioTest, BroadcastWakesEveryoneOnce),
     WSN_CASE(CoojaRadioTest, SilenceEndsAWakeUpAfterSixPolls),
     WSN_CASE(CoojaRadioTest, BurstTakesOneWakeUp),
     WSN_CASE(CoojaRadioTest, SilentNeighbourGetsFiveTrains),
     WSN_CASE(CoojaRadioTest, BusyChannelDelaysAUnicastAndLosesABroadcast),
     WSN_CASE(CoojaRadioTest, QueuesHoldEightPacketsForTwoNeighbours),
     WSN_CASE(CoojaRadioTest, LostAcksDeliverNothingTwice),
     WSN_CASE(CoojaRadioTest, LossGrowsWithTheSquareOfDistance),
     WSN_CASE(CoojaRadioTest, AnyOverlapWithinInterferenceRangeDestroys),
     WSN_CASE(CoojaRadioTest, BatteryLastsAsTheIdleDrawPredicts),
     WSN_CASE(CoojaRadioTest, SmallRakhmatovBatteryDiesOnTime),
     WSN_CASE(CoojaRadioTest, RakhmatovBatteryAgreesWithNs3s),
     WSN_CASE(CoojaRadioTest, LrWpanDrawsLikeATmoteAndDies)});

} // namespace ns3::wsn::test
