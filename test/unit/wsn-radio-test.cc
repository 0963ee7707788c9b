// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/wsn-dcf-backoff.h"
#include "ns3/wsn-radio-frame.h"
#include "ns3/wsn-radio-queue.h"
#include "ns3/wsn-radio-signal.h"

#include <gtest/gtest.h>

namespace ns3::wsn
{
namespace
{

using Spans = std::vector<std::pair<int64_t, int64_t>>;

Signal
MakeSignal(int start, int end, double powerW)
{
    return {Time(start), Time(end), powerW};
}

Spans
FindBusy(const std::vector<Signal>& signals, double thresholdW, bool summed)
{
    std::vector<BusyPeriod> periods;
    FindBusyPeriods(signals, thresholdW, summed, periods);
    Spans spans;
    for (const BusyPeriod& period : periods)
    {
        spans.emplace_back(period.start.GetTimeStep(), period.end.GetTimeStep());
    }
    return spans;
}

TEST(RadioSignal, OnlySignalsThatCoincideAddUp)
{
    const std::vector signals{MakeSignal(0, 10, 1), MakeSignal(10, 20, 2), MakeSignal(15, 30, 4)};
    EXPECT_EQ(GetPeakSummedPower(signals, Time(0), Time(15)), 2);
    EXPECT_EQ(GetPeakSummedPower(signals, Time(0), Time(16)), 6);
    EXPECT_EQ(GetPeakSummedPower(signals, Time(20), Time(40)), 4);
    EXPECT_EQ(GetStrongestPower(signals, Time(0), Time(10)), 1);
    EXPECT_EQ(GetStrongestPower(signals, Time(30), Time(40)), 0);
}

TEST(RadioSignal, BusyPeriodsMerge)
{
    const std::vector signals{MakeSignal(40, 50, 1),
                              MakeSignal(0, 20, 1),
                              MakeSignal(5, 10, 1),
                              MakeSignal(20, 30, 1),
                              MakeSignal(28, 45, 0.5)};
    EXPECT_EQ(FindBusy(signals, 1, false), (Spans{{0, 30}, {40, 50}}));
    EXPECT_EQ(FindBusy(signals, 1, true), (Spans{{0, 30}, {40, 50}}));
}

TEST(RadioSignal, WeakSignalsAreSensedTogether)
{
    const std::vector signals{MakeSignal(0, 50, 0.6),
                              MakeSignal(10, 20, 0.6),
                              MakeSignal(30, 60, 0.6)};
    EXPECT_EQ(FindBusy(signals, 1, false), Spans{});
    EXPECT_EQ(FindBusy(signals, 1, true), (Spans{{10, 20}, {30, 50}}));
}

TEST(DcfBackoff, CountsOnlyWholeIdleSlots)
{
    DcfBackoff backoff;
    backoff.Start(10, Time(20), Time(50));
    EXPECT_EQ(backoff.GetExpiry(), Time(250));
    backoff.Freeze(Time(40), Time(100));
    EXPECT_EQ(backoff.GetSlots(), 10U);
    for (int repeat = 0; repeat < 2; ++repeat)
    {
        backoff.Freeze(Time(179), Time(1000));
        EXPECT_EQ(backoff.GetSlots(), 7U);
    }
    backoff.Freeze(Time(1100), Time(1100));
    EXPECT_EQ(backoff.GetExpiry(), Time(1140));
}

TEST(RadioQueue, ExpiresTheOldestOfAnyPriority)
{
    RadioQueue queue;
    queue.Push({Create<Packet>(), {}, 1, Time(1)}, 0, 10);
    queue.Push({Create<Packet>(), {}, 2, Time(2)}, 5, 10);
    queue.Push({Create<Packet>(), {}, 3, Time(3)}, 0, 10);
    EXPECT_EQ(queue.PopOlderThan(Time(3)).value().etherType, 1);
    EXPECT_EQ(queue.PopOlderThan(Time(3)).value().etherType, 2);
    EXPECT_FALSE(queue.PopOlderThan(Time(3)));
    EXPECT_EQ(queue.GetSize(), 1U);
}

TEST(RadioFrame, ReservationFitsItsField)
{
    RadioFrame cts;
    cts.type = RadioFrame::CTS;
    cts.to = Mac48Address("00:00:00:00:00:07");
    cts.reservation = MilliSeconds(90);
    Ptr<Packet> packet = ToIeee80211(cts);
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    EXPECT_EQ(bytes, (std::vector<uint8_t>{0xc4, 0, 0xff, 0x7f, 0, 0, 0, 0, 0, 7}));
}

} // namespace
} // namespace ns3::wsn
