// SPDX-License-Identifier: GPL-2.0-only

// The DCF's rules, each timed to the microsecond. At 200 kb/s an RTS takes 992 us, a CTS or an
// ACK 752 us, and 60 bytes of payload 3,712 us.

#include "wsn-radio-test-support.h"

#include "ns3/double.h"
#include "ns3/random-variable-stream.h"
#include "ns3/uinteger.h"

#include <set>

namespace ns3::wsn::test
{
namespace
{

constexpr uint32_t BYTES = 60;

double
Us(Time time)
{
    return time.GetSeconds() * 1e6;
}

/// GloMoSim's radio with no back-off, where a node senses only what it can decode: 40 m.
WsnRadioHelper
Exact(bool rts)
{
    auto helper = WsnRadioHelper::GloMoSim();
    helper.SetPhyAttribute("CarrierSenseThreshold", DoubleValue(-81));
    helper.SetPhyAttribute("InterferenceFloor", DoubleValue(-81));
    helper.SetMacAttribute("RtsCtsThreshold", UintegerValue(rts ? 0 : 65535));
    helper.SetMacAttribute("CwMin", UintegerValue(0));
    helper.SetMacAttribute("CwMax", UintegerValue(0));
    return helper;
}

WsnRadioHelper
WithBackoff(WsnRadioHelper helper)
{
    helper.SetMacAttribute("CwMin", UintegerValue(31));
    helper.SetMacAttribute("CwMax", UintegerValue(1023));
    return helper;
}

Ptr<Packet>
WriteAck(uint32_t bytes, Ptr<const Packet>, uint16_t etherType)
{
    return etherType == TEST_ETHER_TYPE ? Create<Packet>(bytes) : nullptr;
}

void
CountFrame(std::vector<FrameInfo>* frames, const FrameInfo& frame)
{
    frames->push_back(frame);
}

class DcfCase : public MethodCase<DcfCase>
{
  public:
    using MethodCase::MethodCase;

    void ExpectAt(Time time, double microseconds, const std::string& what)
    {
        NS_TEST_EXPECT_MSG_EQ_TOL(Us(time), microseconds, 0.8, what);
    }

    void FourWayExchange()
    {
        RadioField field(Exact(true), Line({0, 10}));
        std::vector<FrameInfo> frames;
        for (uint32_t node : {0, 1})
        {
            field.GetLink(node)->TraceConnectWithoutContext(
                "Frame",
                MakeBoundCallback(&CountFrame, &frames));
        }
        auto packet = field.Send(Time(), 0, 1, BYTES);
        Simulator::Run();
        NS_TEST_ASSERT_MSG_EQ(field.sent.size(), 4, "");
        NS_TEST_ASSERT_MSG_EQ(frames.size(), 4, "");
        const std::vector<double> starts{50, 1052, 1814, 5536};
        const std::vector<uint32_t> sizes{20, 14, 88, 14};
        for (size_t i = 0; i < 4; ++i)
        {
            ExpectAt(field.sent[i].start, starts[i], "Start");
            ExpectAt(field.sent[i].end + field.sent[i].frame.reservation, 6288, "Reservation");
            NS_TEST_EXPECT_MSG_EQ(frames[i].bytes, sizes[i], "");
            NS_TEST_EXPECT_MSG_EQ(frames[i].etherType, (i == 2 ? TEST_ETHER_TYPE : 0), "");
        }
        NS_TEST_ASSERT_MSG_EQ(field.outcomes.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes[0].packet, packet, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes[0].neighbour, field.devices.Get(1)->GetAddress(), "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes[0].delivered, true, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes[0].attempts, 1, "");
        ExpectAt(field.outcomes[0].delay, 6288, "Delay");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "");
    }

    /// Gives a node a fixed window. \return the first back-off that it will draw, in slots
    static uint32_t Foretell(const RadioField& field, uint32_t node, uint32_t window)
    {
        Ptr<RadioMac> mac = field.GetRadio(node)->GetMac();
        mac->SetAttribute("CwMin", UintegerValue(window));
        mac->SetAttribute("CwMax", UintegerValue(window));
        mac->AssignStreams(77);
        auto twin = CreateObject<UniformRandomVariable>();
        twin->SetStream(77);
        return twin->GetInteger(0, window);
    }

    void BackoffOnlyIfTheMediumIsTaken()
    {
        // Node 2 hears node 0's data from 1,050 to 4,762 us, and has a NAV until 5,524 us.
        for (const auto& [given, backsOff] :
             {std::pair{1020, true}, {2000, true}, {5000, true}, {5524 + 1, false}})
        {
            RadioField field(Exact(false), Line({0, 35, -35}));
            const uint32_t slots = Foretell(field, 2, 1023);
            const Time start = Simulator::Now();
            field.Send(start + MicroSeconds(1000), 0, 1, BYTES);
            field.Send(start + MicroSeconds(given), 2);
            Simulator::Run();
            ExpectAt(field.SentBy(2).at(0).start - start,
                     (backsOff ? 5524 + 20.0 * slots : given) + 50,
                     "Given at " + std::to_string(given));
        }
    }

    void BackoffOutlastsTheChannelsMemory()
    {
        auto helper = Exact(false);
        helper.SetPhyAttribute("CarrierSenseThreshold", DoubleValue(-91));
        RadioField field(helper, Line({0, 100}));
        const uint32_t slots = Foretell(field, 1, 65535);
        NS_TEST_ASSERT_MSG_GT(slots, 10000, "200 ms");
        field.Send(MicroSeconds(100), 1);
        // Frames that node 1 only senses, with 1,000 whole slots between them.
        const int period = 3762 + 20 * 1000 + 1;
        for (int i = 0; i < 10; ++i)
        {
            field.Send(MicroSeconds(period * i), 0, EVERYONE, BYTES);
        }
        Simulator::Run();
        ExpectAt(field.SentBy(1).at(0).start, 9 * period + 3812 + 20.0 * (slots - 9000), "");
    }

    void BackoffFreezes()
    {
        RadioField field(Exact(false), Line({0, 1}));
        const uint32_t slots = Foretell(field, 1, 1023);
        NS_TEST_ASSERT_MSG_GT(slots, 20, "");

        field.Send(Time(), 0, EVERYONE, BYTES); // On the air from 50 to 3,762 us.
        field.Send(MicroSeconds(100), 1, EVERYONE, BYTES);
        field.Send(MicroSeconds(3762 + 150), 0, EVERYONE, BYTES); // After 7.5 slots, until 7,674.
        field.Send(MicroSeconds(7674 + 100), 0, EVERYONE, BYTES); // After 5 more, until 11,536.
        Simulator::Run();
        ExpectAt(field.SentBy(1).at(0).start, 11536 + 50 + 20.0 * (slots - 12), "");
    }

    void SameSlotCollides()
    {
        // In a line, each one's signal reaches the other just as that one's slot begins.
        for (double x = 11; x < 20; ++x)
        {
            RadioField field(Exact(false), Line({0, x, 1.9 * x}));
            const Time start = Simulator::Now();
            field.Send(start, 0);
            field.Send(start + MicroSeconds(100), 1);
            field.Send(start + MicroSeconds(100), 2);
            Simulator::Run();
            ExpectAt(field.sent.at(2).start - field.sent.at(1).start, 0, "");
        }
    }

    void CtsSilencesAHiddenNode()
    {
        RadioField field(Exact(true), Line({0, 35, 70}));
        auto packet = field.Send(Time(), 0, 1, BYTES);
        field.Send(MicroSeconds(2500), 2); // During the data, which it cannot sense.
        Simulator::Run();
        ExpectAt(field.SentBy(2).at(0).start, 6288 + 50, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 1, "");
    }

    void HiddenNodeCollidesWithoutRts()
    {
        RadioField field(Exact(false), Line({0, 35, 70}));
        auto packet = field.Send(Time(), 0, 1, BYTES);
        auto hidden = field.Send(MicroSeconds(2500), 2, EVERYONE, 1);
        Simulator::Run();
        ExpectAt(field.SentBy(2).at(0).start, 2550, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, hidden), 0, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 2, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "");
    }

    void DataReservesItsAck()
    {
        RadioField field(Exact(false), Line({0, 35, -35}));
        field.Send(Time(), 0, 1, BYTES);
        field.Send(MicroSeconds(100), 2);
        Simulator::Run();
        ExpectAt(field.SentBy(2).at(0).start, 3762 + 10 + 752 + 50, "");
    }

    void ReservedNodeSendsNoCts()
    {
        RadioField field(Exact(true), Line({0, 35, 70, 105}));
        field.Send(Time(), 0, 1, BYTES);
        field.Send(MicroSeconds(2000), 3, 2, BYTES);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_GT(Us(field.SentBy(2).at(0).start), 6288, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 1, "");
    }

    void UnansweredRtsReleasesTheNav()
    {
        auto helper = Exact(true);
        helper.SetMacAttribute("ShortRetryLimit", UintegerValue(1));
        RadioField field(helper, Line({0, 500, -35}));
        field.Send(Time(), 0, 1, BYTES);
        field.Send(MicroSeconds(100), 2);
        Simulator::Run();
        // Two SIFS, a CTS, a preamble and two slots after the RTS; then DIFS.
        ExpectAt(field.SentBy(2).at(0).start, 1042 + 20 + 752 + 192 + 40 + 50, "");
    }

    void EifsFollowsADamagedFrame()
    {
        for (const auto& [setting, wait] : {std::pair{412, 412}, {0, 10 + 752 + 50}})
        {
            auto helper = Exact(false);
            helper.SetMacAttribute("Eifs", TimeValue(MicroSeconds(setting)));
            RadioField field(helper, Line({-30, 0, 30}));
            const Time start = Simulator::Now();
            field.Send(start, 0, EVERYONE, BYTES);
            field.Send(start, 2, EVERYONE, BYTES);
            field.Send(start + MicroSeconds(100), 1);
            Simulator::Run();
            ExpectAt(field.SentBy(1).at(0).start - start, 3762 + wait, "");
        }
    }

    void GoodFrameEndsTheEifs()
    {
        auto helper = Exact(false);
        helper.SetMacAttribute("Eifs", TimeValue(MilliSeconds(20)));
        RadioField field(helper, Line({-30, 0, 30}));
        field.Send(Time(), 0, EVERYONE, BYTES);
        field.Send(Time(), 2, EVERYONE, BYTES);
        field.Send(MicroSeconds(100), 1);
        field.Send(MicroSeconds(5000), 0, EVERYONE, BYTES);
        Simulator::Run();
        ExpectAt(field.SentBy(1).at(0).start, 5000 + 3762 + 50, "");
    }

    void WindowDoublesUntilTheRetryLimit()
    {
        constexpr size_t PACKETS = 300;
        auto helper = WithBackoff(Exact(false));
        helper.SetMacAttribute("QueueLimit", UintegerValue(PACKETS));
        RadioField field(helper, Line({0, 500}));
        for (size_t i = 0; i < PACKETS; ++i)
        {
            field.Send(Time(), 0, 1, BYTES);
        }
        Simulator::Run();
        NS_TEST_ASSERT_MSG_EQ(field.sent.size(), 7 * PACKETS, "");
        std::vector<double> slots(7);
        for (size_t i = 1; i < field.sent.size(); ++i)
        {
            slots[i % 7] += (Us(field.sent[i].start - field.sent[i - 1].end) - 222 - 50) / 20;
            NS_TEST_EXPECT_MSG_EQ(field.sent[i].frame.retry, (i % 7 != 0), "");
        }
        const std::vector<double> windows{31, 63, 127, 255, 511, 1023, 1023};
        for (size_t i = 0; i < 7; ++i)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(slots[i] / PACKETS, windows[i] / 2, windows[i] / 16, "");
        }
        NS_TEST_ASSERT_MSG_EQ(field.dropped.size(), PACKETS, "");
        NS_TEST_EXPECT_MSG_EQ(field.dropped[0].reason, DropReason::RETRY_LIMIT, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).delivered, false, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 7, "");
    }

    void DataAfterCtsHasTheLongLimit()
    {
        // The addressee sleeps through every data frame.
        RadioField field(Exact(true), Line({0, 10}));
        field.Send(Time(), 0, 1, BYTES);
        for (int i = 0; i < 8; ++i)
        {
            const Time data = MicroSeconds(1814 + i * (5526 + 222));
            field.Switch(data + MicroSeconds(1000), 1, false);
            field.Switch(data + MicroSeconds(1100), 1, true);
        }
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.SentBy(1).size(), 4, "A CTS each time");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 4, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).delivered, false, "");
    }

    void DuplicateIsAcknowledgedButNotDelivered()
    {
        RadioField field(Exact(false), Line({0, 10}));
        field.GetLink(1)->SetAckWriter(MakeBoundCallback(&WriteAck, 3U));
        auto packet = field.Send(Time(), 0, 1, BYTES);
        field.Switch(MicroSeconds(4000), 1, false); // In the middle of its ACK.
        field.Switch(MicroSeconds(4001), 1, true);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 2, "");
        NS_TEST_ASSERT_MSG_EQ(bool(field.outcomes.at(0).ackPayload), true, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).ackPayload->GetSize(), 3, "");
    }

    void WrappedSequenceNumberIsNoDuplicate()
    {
        RadioField field(Exact(false), Line({0, 10}));
        field.Send(Time(), 0, 1, 1);
        for (int i = 1; i < 4096; ++i)
        {
            field.Send(MilliSeconds(10 * i), 0, EVERYONE, 1);
        }
        // Its first attempt is missed, so it comes as a retry with the same twelve bits.
        auto packet = field.Send(Seconds(50), 0, 1, 1);
        field.Switch(Seconds(49), 1, false);
        field.Switch(Seconds(50.001), 1, true);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(1).attempts, 2, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "");
    }

    void LateAckIsNotTakenForAnother()
    {
        // The far node's ACK takes so long that it comes while the next packet's is awaited.
        auto helper = Exact(false);
        helper.SetPhyAttribute("TxPower", DoubleValue(150));
        helper.SetMacAttribute("ShortRetryLimit", UintegerValue(1));
        RadioField field(helper, Line({0, 610e3}));
        field.Send(Time(), 0, 1, BYTES);
        auto missed = field.Send(Time(), 0, 1, BYTES);
        Simulator::Run();
        const Time ackArrives = field.SentBy(1).at(0).start + Flight(610e3);
        NS_TEST_EXPECT_MSG_EQ_TOL(Us(ackArrives - field.SentBy(0).at(1).end), 111, 110, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, missed), 0, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(1).delivered, false, "");
    }

    void AckPayloadIsAllowedFor()
    {
        RadioField field(Exact(true), Line({0, 35, -35}));
        for (uint32_t node : {0, 1})
        {
            NS_TEST_EXPECT_MSG_EQ(
                field.GetLink(node)->SetAckWriter(MakeBoundCallback(&WriteAck, 10U)),
                true,
                "");
        }
        field.Send(Time(), 0, 1, BYTES);
        field.Send(Seconds(1), 0, 1, BYTES);
        field.Send(Seconds(1.003), 2);
        Simulator::Run();
        ExpectAt(field.sent.at(0).end + field.sent.at(0).frame.reservation, 6288 + 4 * 40, "");
        ExpectAt(field.outcomes.at(0).delay, 6288 + 10 * 40, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.at(0).attempts, 1, "");
        ExpectAt(field.SentBy(2).at(0).start - Seconds(1), 6288 + 10 * 40 + 50, "Learnt");
    }

    void CutFrameFreesTheMedium()
    {
        auto helper = Exact(false);
        helper.SetPhyAttribute("CarrierSenseThreshold", DoubleValue(-91));
        RadioField field(helper, Line({0, 100}));
        field.Send(Time(), 0, EVERYONE, 1000);
        field.Send(MicroSeconds(100), 1);
        field.Switch(MicroSeconds(1000), 0, false);
        Simulator::Run();
        ExpectAt(field.SentBy(1).at(0).start, 1050, "");
    }

    void EveryPacketIsAccountedFor()
    {
        constexpr uint32_t NODES = 12;
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(1000);
        auto helper = WithBackoff(Exact(false));
        helper.SetMacAttribute("RtsCtsThreshold", UintegerValue(100));
        helper.SetMacAttribute("QueueLimit", UintegerValue(4));
        helper.SetMacAttribute("MaxQueueDelay", TimeValue(MilliSeconds(200)));
        RadioField field(helper, Line({0, 15, 30, 45, 60, 75, 90, 105, 120, 135, 150, 165}));
        std::multiset<uint64_t> given;
        for (int i = 0; i < 6000; ++i)
        {
            const uint32_t from = random->GetInteger(0, NODES - 1);
            const Time time = Seconds(random->GetValue(0, 20));
            const uint32_t to = (from + random->GetInteger(1, 2)) % NODES;
            given.insert(field.Send(time, from, to, random->GetInteger(1, 150))->GetUid());
            if (i % 20 == 0)
            {
                field.Switch(time + MicroSeconds(random->GetInteger(0, 9000)), from, false);
                field.Switch(time + MilliSeconds(10), from, true);
            }
        }
        field.RunUntil(Seconds(20));

        std::multiset<uint64_t> ended;
        std::multiset<uint64_t> arrived;
        std::set<DropReason> reasons;
        for (const auto& entry : field.received)
        {
            arrived.insert(entry.packet->GetUid());
        }
        for (const auto& outcome : field.outcomes)
        {
            const size_t copies = arrived.count(outcome.packet->GetUid());
            NS_TEST_EXPECT_MSG_EQ((outcome.delivered ? copies == 1 : copies <= 1), true, "");
            if (outcome.delivered)
            {
                ended.insert(outcome.packet->GetUid());
            }
        }
        for (const auto& drop : field.dropped)
        {
            ended.insert(drop.packet->GetUid());
            reasons.insert(drop.reason);
        }
        for (uint32_t node = 0; node < NODES; ++node)
        {
            field.GetLink(node)->ForEachHeldPacket(
                [&](Ptr<const Packet> packet) { ended.insert(packet->GetUid()); });
        }
        NS_TEST_EXPECT_MSG_EQ((ended == given), true, "Each has exactly one fate");
        NS_TEST_EXPECT_MSG_EQ(reasons.size(), 4, "Down, full, timed out and out of retries");
    }
};

MethodSuite<DcfCase> g_suite(
    "wsn-radio-dcf",
    {{"four-way exchange", &DcfCase::FourWayExchange},
     {"back-off freezes", &DcfCase::BackoffFreezes},
     {"a back-off only if the medium is taken", &DcfCase::BackoffOnlyIfTheMediumIsTaken},
     {"a back-off outlasts the channel's memory", &DcfCase::BackoffOutlastsTheChannelsMemory},
     {"the same slot collides", &DcfCase::SameSlotCollides},
     {"a CTS silences a hidden node", &DcfCase::CtsSilencesAHiddenNode},
     {"a hidden node collides without RTS", &DcfCase::HiddenNodeCollidesWithoutRts},
     {"data reserves its ACK", &DcfCase::DataReservesItsAck},
     {"a reserved node sends no CTS", &DcfCase::ReservedNodeSendsNoCts},
     {"an unanswered RTS releases the NAV", &DcfCase::UnansweredRtsReleasesTheNav},
     {"EIFS follows a damaged frame", &DcfCase::EifsFollowsADamagedFrame},
     {"a good frame ends the EIFS", &DcfCase::GoodFrameEndsTheEifs},
     {"the window doubles until the retry limit", &DcfCase::WindowDoublesUntilTheRetryLimit},
     {"data after a CTS has the long limit", &DcfCase::DataAfterCtsHasTheLongLimit},
     {"a duplicate is only acknowledged", &DcfCase::DuplicateIsAcknowledgedButNotDelivered},
     {"a wrapped sequence number is no duplicate", &DcfCase::WrappedSequenceNumberIsNoDuplicate},
     {"a late ACK is not taken for another", &DcfCase::LateAckIsNotTakenForAnother},
     {"an ACK payload is allowed for", &DcfCase::AckPayloadIsAllowedFor},
     {"a cut frame frees the medium", &DcfCase::CutFrameFreesTheMedium},
     {"every packet is accounted for", &DcfCase::EveryPacketIsAccountedFor}});

} // namespace
} // namespace ns3::wsn::test
