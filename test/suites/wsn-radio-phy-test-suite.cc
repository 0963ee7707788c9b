// SPDX-License-Identifier: GPL-2.0-only

// The channel and the PHY, under a MAC that never listens before it sends.

#include "wsn-plain-medium.h"

#include "ns3/boolean.h"
#include "ns3/constant-acceleration-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/random-walk-2d-mobility-model.h"
#include "ns3/string.h"

#include <cmath>
#include <set>

namespace ns3::wsn::test
{
namespace
{

class AlohaMac : public RadioMac
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::wsn::test::AlohaMac").SetParent<RadioMac>().AddConstructor<AlohaMac>();
        return tid;
    }

    int64_t AssignStreams(int64_t) override
    {
        return 0;
    }

  private:
    void OnQueueChanged() override
    {
        if (BeginJob())
        {
            Transmit(MakeDataFrame());
        }
    }

    void OnReceived(const Ptr<const RadioFrame>& frame) override
    {
        m_listener->OnData(*frame);
    }

    void OnSent() override
    {
        EndJob();
        OnQueueChanged();
    }

    bool IsWaitingForMedium() const override
    {
        return false;
    }

    void Reset() override
    {
    }

    void OnDamaged(Time) override
    {
    }

    void OnMediumChanged() override
    {
    }
};

/// Free space at 914 MHz, in a model that the channel does not know.
class CountingLoss : public PropagationLossModel
{
  public:
    static double GetGain(double metres)
    {
        return std::pow(299792458 / 914e6 / (4 * M_PI * metres), 2);
    }

    mutable uint32_t calls{0};

  private:
    double DoCalcRxPower(double txDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        ++calls;
        return txDbm + 10 * std::log10(GetGain(a->GetDistanceFrom(b)));
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

WsnRadioHelper
Aloha(WsnRadioHelper helper = WsnRadioHelper::Sense())
{
    helper.SetMac(AlohaMac::GetTypeId().GetName());
    return helper;
}

void
TellPlainMedium(PlainMedium* medium, uint32_t sender, const RadioFrame& frame, Time airtime)
{
    medium->OnSent(sender, frame, airtime);
}

/// A strip of 6 km; with `moving`, some nodes have a velocity, some accelerate and some roam.
NodeContainer
Scatter(uint32_t count, bool moving, Ptr<UniformRandomVariable> random)
{
    NodeContainer nodes(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        const Vector place(random->GetValue(-3000, 3000), random->GetValue(-150, 150), 0);
        const Vector velocity(random->GetValue(-900, 900), random->GetValue(-40, 40), 0);
        Ptr<MobilityModel> mobility = CreateObject<ConstantPositionMobilityModel>();
        if (moving && i % 3 == 0)
        {
            auto straight = CreateObject<ConstantVelocityMobilityModel>();
            RadioField::At(Seconds(0.2), [=] { straight->SetVelocity(velocity); });
            mobility = straight;
        }
        else if (moving && i % 10 == 1)
        {
            auto curved = CreateObject<ConstantAccelerationMobilityModel>();
            RadioField::At(Time(), [=] { curved->SetVelocityAndAcceleration({}, velocity); });
            mobility = curved;
        }
        else if (moving && i % 10 == 2)
        {
            mobility = CreateObjectWithAttributes<RandomWalk2dMobilityModel>(
                "Bounds",
                StringValue("-3000|3000|-150|150"),
                "Distance",
                DoubleValue(400),
                "Speed",
                StringValue("ns3::ConstantRandomVariable[Constant=500]"));
            mobility->AssignStreams(2000 + 2 * i);
        }
        mobility->SetPosition(place);
        nodes.Get(i)->AggregateObject(mobility);
    }
    return nodes;
}

class PhyCase : public MethodCase<PhyCase>
{
  public:
    using MethodCase::MethodCase;

    void PresetsReachTheirRanges()
    {
        for (const auto& [helper, range] : {std::pair{WsnRadioHelper::Sense(), 250.0},
                                            {WsnRadioHelper::GloMoSim(), 40},
                                            {WsnRadioHelper::GloMoSim(400), 400},
                                            {WsnRadioHelper::Wifi80211b(70), 70}})
        {
            RadioField field(Aloha(helper), Line({0, range, -range * 1.0001}));
            auto packet = field.Send(Simulator::Now(), 0);
            Simulator::Run();
            NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "At " << range << " m");
            NS_TEST_EXPECT_MSG_EQ(field.Count(2, packet), 0, "Beyond " << range << " m");
        }
        RadioField sense(WsnRadioHelper::Sense(), Line({0}));
        NS_TEST_EXPECT_MSG_EQ_TOL(DbmToWatts(sense.GetPhy(0)->GetTxPower()), 0.0335, 5e-5, "");
        RadioField glomosim(WsnRadioHelper::GloMoSim(), Line({0}));
        NS_TEST_EXPECT_MSG_EQ_TOL(glomosim.GetPhy(0)->GetTxPower(), -8.9, 0.05, "");
    }

    void FrameArrivesAfterItsAirtimeAndFlight()
    {
        RadioField field(Aloha(), Line({0, 240}));
        auto packet = field.Send(Seconds(1), 0, EVERYONE, 1000);
        Simulator::Run();
        NS_TEST_ASSERT_MSG_EQ(field.received.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.received[0].time,
                              Seconds(1) + MicroSeconds(8 * 1058) + Flight(240),
                              "");
        NS_TEST_EXPECT_MSG_EQ(field.received[0].packet, packet, "Shared, not copied");
        NS_TEST_EXPECT_MSG_EQ(field.wrongContexts, 0, "");
    }

    void HalfDuplex()
    {
        RadioField field(Aloha(), Line({0, 100}));
        field.Send(Time(), 0);
        field.Send(MicroSeconds(1260), 1); // 4 us before the first one ends.
        auto clear = field.Send(MicroSeconds(1260 + 1265), 0);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 1, "Both overlapping frames are lost");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, clear), 1, "");
    }

    /// \return whether a frame from 50 m survives others that start `after` it
    static bool Survives(const WsnRadioHelper& helper, std::vector<double> others, Time after)
    {
        others.insert(others.begin(), {0, 50});
        RadioField field(Aloha(helper), Line(others));
        const Time start = Simulator::Now() + Seconds(1);
        auto packet = field.Send(start, 1);
        for (uint32_t i = 2; i < others.size(); ++i)
        {
            field.Send(start + after, i);
        }
        Simulator::Run();
        return field.Count(0, packet) == 1;
    }

    // In free space a tenth of the power from 50 m comes from 158.1 m, a twentieth from 223.6 m.
    void PairwiseCapture()
    {
        auto helper = WsnRadioHelper::Sense();
        for (const Time& after : {MicroSeconds(-500), MicroSeconds(500)})
        {
            NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-159}, after), true, "");
            NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-157}, after), false, "");
            NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-159, -160, 159}, after), true, "No sum");
        }
        helper.SetPhyAttribute("LateCapture", BooleanValue(false));
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-240}, MicroSeconds(500)), true, "First");
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-240}, MicroSeconds(-500)), false, "Second");
    }

    void SummedCapture()
    {
        auto helper = WsnRadioHelper::GloMoSim(200);
        const Time after = MicroSeconds(500);
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-159}, after), true, "");
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-157}, after), false, "");
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-225, 225}, after), true, "");
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-222, 222}, after), false, "Each alone is weak");
        helper.SetPhyAttribute("Noise", DoubleValue(-81 + 12.04 - 9.9));
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {}, after), false, "9.9 dB above the noise");
    }

    void LockNeedsAClearStart()
    {
        auto helper = WsnRadioHelper::Wifi80211b(100);
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-50}, MicroSeconds(3)), false, "");
        NS_TEST_EXPECT_MSG_EQ(Survives(helper, {-50}, MicroSeconds(5)), true, "");
    }

    void CarrierSenseFollowsTheFlight()
    {
        RadioField field(Aloha(), Line({0, 1200, 1220})); // Carrier sense reaches 1,210 m.
        field.Send(Time(), 0);
        const Time end = MicroSeconds(1264) + Flight(1200);
        field.RunUntil(MicroSeconds(4));
        NS_TEST_EXPECT_MSG_EQ(field.GetPhy(1)->GetBusyUntil(), Simulator::Now(), "On its way");
        field.RunUntil(NanoSeconds(4100));
        NS_TEST_EXPECT_MSG_EQ(field.GetPhy(1)->GetBusyUntil(), end, "");
        NS_TEST_EXPECT_MSG_EQ(field.GetPhy(2)->GetBusyUntil(), Simulator::Now(), "Too far");
    }

    void SensingCostsNoEvent()
    {
        std::vector<double> xs{0, 100, 200};
        for (int x = 300; x < 1200; x += 10)
        {
            xs.push_back(x);
        }
        auto helper = WsnRadioHelper::Sense();
        helper.SetMac("ns3::wsn::DcfMac");
        RadioField field(helper, Line(xs));
        Simulator::Run();
        const uint64_t before = Simulator::GetEventCount();
        field.Send(Time(), 0);
        Simulator::Run();
        // The test's own, DIFS, the frame's end, two receptions, and the back-off that follows.
        NS_TEST_EXPECT_MSG_EQ(Simulator::GetEventCount() - before, 6, "");
    }

    void SleepingRadioIsDeaf()
    {
        RadioField field(Aloha(), Line({0, 100}));
        field.GetPhy(1)->SetAsleep(true);
        field.Send(Time(), 0);
        field.At(MicroSeconds(100), [&] { field.GetPhy(1)->SetAsleep(false); });
        auto second = field.Send(Seconds(1), 0);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 1, "It woke too late for the first");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, second), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.GetPhy(1)->GetTimeIn(RadioState::SLEEP), MicroSeconds(100), "");
    }

    void ChangesReachTheCache()
    {
        NodeContainer nodes = Line({0, 100, 5000});
        RadioField field(Aloha(), nodes);
        auto first = field.Send(Seconds(1), 0);
        field.At(Seconds(2), [&] {
            nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({400, 0, 0});
            nodes.Get(2)->GetObject<MobilityModel>()->SetPosition({-100, 0, 0});
        });
        auto moved = field.Send(Seconds(3), 0);
        field.At(Seconds(4), [&] { field.GetPhy(0)->SetAttribute("TxPower", DoubleValue(25)); });
        auto louder = field.Send(Seconds(5), 0);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, first), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(2, first), 0, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, moved), 0, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(2, moved), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, louder), 1, "");
    }

    void SteadyMoverIsFollowed()
    {
        NodeContainer nodes = Line({0});
        nodes.Create(1);
        auto mover = CreateObject<ConstantVelocityMobilityModel>();
        mover->SetPosition({-10005, 0, 0});
        mover->SetVelocity({10, 0, 0});
        nodes.Get(1)->AggregateObject(mover);
        RadioField field(Aloha(), nodes);
        for (int second = 0; second < 1100; ++second)
        {
            field.Send(Seconds(second), 0);
        }
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 50, "While it crosses 500 m");
    }

    void RandomLossIsDrawnForEachFrame()
    {
        auto fading = CreateObject<NakagamiPropagationLossModel>();
        fading->SetAttribute("m2", DoubleValue(1));
        auto loss = CreateObject<FriisPropagationLossModel>();
        loss->SetFrequency(914e6);
        loss->SetNext(fading);
        auto helper = Aloha();
        helper.SetPropagationLossModel(loss);
        RadioField field(helper, Line({0, 300}));
        for (int i = 0; i < 4000; ++i)
        {
            field.Send(MilliSeconds(2 * i), 0);
        }
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ_TOL(field.received.size() / 4000.0,
                                  std::exp(-std::pow(300.0 / 250, 2)),
                                  0.025,
                                  "Rayleigh fading, beyond the range of the mean power");
    }

    void UnknownLossIsTrustedOnlyIfTheUserSays()
    {
        auto countCalls = [](const std::string& caching, double maxRange) {
            auto loss = CreateObject<CountingLoss>();
            auto helper = Aloha();
            helper.SetPropagationLossModel(loss);
            helper.SetChannelAttribute("Caching", StringValue(caching));
            helper.SetChannelAttribute("MaxRange", DoubleValue(maxRange));
            RadioField field(helper, Line({0, 100, 50000}));
            for (int i = 0; i < 10; ++i)
            {
                field.Send(Simulator::Now() + Seconds(i), 0);
            }
            Simulator::Run();
            return field.received.size() == 10 ? loss->calls : 0;
        };
        NS_TEST_EXPECT_MSG_EQ(countCalls("Automatic", 0), 20, "");
        NS_TEST_EXPECT_MSG_EQ(countCalls("Automatic", 2000), 10, "");
        NS_TEST_EXPECT_MSG_EQ(countCalls("Always", 0), 2, "");
        NS_TEST_EXPECT_MSG_EQ(countCalls("Always", 2000), 1, "");
    }

    void CompareWithPlainMedium(bool summed, bool moving)
    {
        constexpr uint32_t NODES = 120;
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(1000);
        auto helper = Aloha();
        helper.SetPhyAttribute("Interference", StringValue(summed ? "Summed" : "Pairwise"));
        helper.SetPhyAttribute("InterferenceFloor", DoubleValue(WattsToDbm(PlainMedium::FLOOR_W)));
        helper.SetPhyAttribute("Noise", DoubleValue(WattsToDbm(PlainMedium::NOISE_W)));
        NodeContainer nodes = Scatter(NODES, moving, random);
        RadioField field(helper, nodes);
        PlainMedium plain(nodes, summed);
        for (uint32_t i = 0; i < NODES; ++i)
        {
            field.GetPhy(i)->TraceConnectWithoutContext(
                "Tx",
                MakeBoundCallback(&TellPlainMedium, &plain, i));
        }
        int busy = 0;
        int wrong = 0;
        for (int i = 0; i < 1000; ++i)
        {
            const uint32_t sender = random->GetInteger(0, NODES - 1);
            const uint32_t bytes = random->GetInteger(10, 2000);
            field.Send(Seconds(random->GetValue(0, 3)), sender, EVERYONE, bytes);
            field.At(Seconds(random->GetValue(0, 3)), [&, sender] {
                const bool sensed = field.GetPhy(sender)->GetBusyUntil() > Simulator::Now();
                busy += sensed;
                wrong += sensed != plain.IsBusy(sender);
            });
        }
        for (int i = 1; i < 10; ++i) // Frames on the air must outlive the cache.
        {
            field.At(Seconds(0.03 * i), [&] { field.GetPhy(0)->GetChannel()->Invalidate(); });
        }
        field.RunUntil(Seconds(4));

        std::set<std::pair<uint32_t, uint64_t>> receptions;
        for (const auto& entry : field.received)
        {
            receptions.emplace(entry.node, entry.packet->GetUid());
        }
        const auto expected = plain.GetReceptions();
        NS_TEST_EXPECT_MSG_EQ(receptions.size(), expected.size(), "");
        NS_TEST_EXPECT_MSG_EQ((receptions == expected), true, "");
        NS_TEST_EXPECT_MSG_GT(receptions.size(), 2000, "There is something to compare");
        NS_TEST_EXPECT_MSG_EQ(wrong, 0, "Carrier sense");
        NS_TEST_EXPECT_MSG_EQ_TOL(busy, 600, 200, "Both answers are common");
        NS_TEST_EXPECT_MSG_EQ(field.wrongContexts, 0, "");
    }

    template <bool SUMMED, bool MOVING>
    void MatchesPlainMedium()
    {
        CompareWithPlainMedium(SUMMED, MOVING);
    }
};

MethodSuite<PhyCase> g_suite(
    "wsn-radio-phy",
    {{"presets reach their ranges", &PhyCase::PresetsReachTheirRanges},
     {"a frame arrives after its airtime and flight",
      &PhyCase::FrameArrivesAfterItsAirtimeAndFlight},
     {"half duplex", &PhyCase::HalfDuplex},
     {"pairwise capture", &PhyCase::PairwiseCapture},
     {"summed capture", &PhyCase::SummedCapture},
     {"a lock needs a clear start", &PhyCase::LockNeedsAClearStart},
     {"carrier sense follows the flight", &PhyCase::CarrierSenseFollowsTheFlight},
     {"sensing costs no event", &PhyCase::SensingCostsNoEvent},
     {"a sleeping radio is deaf", &PhyCase::SleepingRadioIsDeaf},
     {"changes reach the cache", &PhyCase::ChangesReachTheCache},
     {"a steady mover is followed", &PhyCase::SteadyMoverIsFollowed},
     {"random loss is drawn for each frame", &PhyCase::RandomLossIsDrawnForEachFrame},
     {"unknown loss is trusted only on request", &PhyCase::UnknownLossIsTrustedOnlyIfTheUserSays},
     {"plain medium, pairwise", &PhyCase::MatchesPlainMedium<false, false>},
     {"plain medium, summed", &PhyCase::MatchesPlainMedium<true, false>},
     {"plain medium, pairwise and moving", &PhyCase::MatchesPlainMedium<false, true>},
     {"plain medium, summed and moving", &PhyCase::MatchesPlainMedium<true, true>}});

} // namespace
} // namespace ns3::wsn::test
