// SPDX-License-Identifier: GPL-2.0-only

// SHR's equations, cost table and wire format.

#include "wsn-header-checks.h"

#include "ns3/shr-cost-table.h"
#include "ns3/shr-election.h"

using namespace ns3;
using namespace ns3::shr;

namespace
{

const Ipv4Address NODE("10.0.0.9");

/// The share of an even grid over two independent draws for which `event` holds.
template <typename Event>
double
Probability(Event event)
{
    const int steps = 500;
    int count = 0;
    for (int i = 0; i < steps; ++i)
    {
        for (int j = 0; j < steps; ++j)
        {
            count += event((i + 0.5) / steps, (j + 0.5) / steps) ? 1 : 0;
        }
    }
    return static_cast<double>(count) / steps / steps;
}

CostTable
TableAt(uint8_t distance)
{
    CostTable table;
    table.LearnFromFlood(NODE, 1, distance);
    return table;
}

} // namespace

TEST(ShrBackoff, EquationsAtHandWorkedPoints)
{
    const Time lambda = MilliSeconds(100);
    EXPECT_EQ(SsrBackoff(3, 3, lambda, 0.5), MilliSeconds(50));
    EXPECT_EQ(SsrBackoff(2, 3, lambda, 0.5), MilliSeconds(25));
    EXPECT_EQ(SsrBackoff(4, 3, lambda, 0.25), MilliSeconds(125));
    EXPECT_EQ(SsrBackoff(5, 3, lambda, 0.25), MilliSeconds(150));
    EXPECT_EQ(ShrBackoff(0, 3, lambda, 0.5), MicroSeconds(12500));
    EXPECT_EQ(ShrBackoff(4, 3, lambda, 0.25), MilliSeconds(125));
    EXPECT_EQ(ShrBackoff(5, 3, lambda, 0.25), MilliSeconds(225));
    EXPECT_EQ(ToSlot(MicroSeconds(23999), MilliSeconds(12)), MilliSeconds(12));
    EXPECT_EQ(ToSlot(MilliSeconds(24), MilliSeconds(12)), MilliSeconds(24));
}

TEST(ShrBackoff, InFigure1NodeDWinsOneTimeInFourUnderSsrAndNeverUnderShr)
{
    const Time lambda = MilliSeconds(100);
    const auto dWins = [&lambda](auto equation) {
        return Probability([&](double d, double e) {
            return equation(3, 1, lambda, d) < equation(2, 1, lambda, e);
        });
    };
    EXPECT_NEAR(dWins(SsrBackoff), 0.25, 0.002);
    EXPECT_EQ(dWins(ShrBackoff), 0);
}

TEST(ShrBackoff, CloserAndEqualNodesShareASlotUnlessSlotsDivideLambda)
{
    Parameters parameters;
    parameters.lambda = MilliSeconds(100);
    parameters.slot = MilliSeconds(12);
    EXPECT_EQ(Backoff(parameters, 3, 3, 0.999), MilliSeconds(96));
    EXPECT_EQ(Backoff(parameters, 4, 3, 0), MilliSeconds(96));
    parameters.slot = MilliSeconds(10);
    EXPECT_EQ(Backoff(parameters, 3, 3, 0.999), MilliSeconds(90));
    EXPECT_EQ(Backoff(parameters, 4, 3, 0), MilliSeconds(100));
}

TEST(ShrBackoff, SlotsOfOneFrameAboutHalveCollisions)
{
    // Section 5. With N slots, two responders overlap with chance 2/N - 1/N^2 unslotted, 1/N
    // slotted.
    Parameters parameters;
    parameters.lambda = MilliSeconds(120);
    parameters.slot = MilliSeconds(12);
    const auto collisions = [&parameters](Variant variant) {
        parameters.variant = variant;
        return Probability([&parameters](double a, double b) {
            return Abs(Backoff(parameters, 3, 3, a) - Backoff(parameters, 3, 3, b)) <
                   parameters.slot;
        });
    };
    EXPECT_NEAR(collisions(SSR), 0.19, 0.003);
    EXPECT_NEAR(collisions(SHR), 0.10, 0.001);
}

TEST(ShrBackoff, EnergyNeverOutranksDistance)
{
    const Time lambda = MilliSeconds(100);
    EXPECT_EQ(FavourEnergy(0.3, 0.1, 0), 0.3);
    EXPECT_DOUBLE_EQ(FavourEnergy(0.2, 0.4, 0.5), 0.4);
    EXPECT_LT(ShrBackoff(3, 3, lambda, FavourEnergy(0.9, 0, 1)),
              ShrBackoff(4, 3, lambda, FavourEnergy(0, 1, 1)));
}

TEST(ShrProgress, AnAckStandsForTheHopAfterItsSenders)
{
    shr::Header heard;
    heard.hopCount = 4;
    heard.distance = 2;
    EXPECT_EQ(CompareProgress(heard, 5), Progress::BEHIND);
    EXPECT_EQ(CompareProgress(heard, 4), Progress::LEVEL);
    EXPECT_EQ(CompareProgress(heard, 3), Progress::AHEAD);
    heard.type = MessageType::ACK;
    EXPECT_EQ(CompareProgress(heard, 6), Progress::BEHIND);
    EXPECT_EQ(CompareProgress(heard, 5), Progress::LEVEL);
    EXPECT_EQ(CompareProgress(heard, 4), Progress::AHEAD);
    heard.distance = 0;
    EXPECT_EQ(CompareProgress(heard, 9), Progress::AHEAD);
}

TEST(ShrCostTable, TakesFresherOrShorterFloods)
{
    CostTable table;
    EXPECT_EQ(table.GetDistance(NODE), std::nullopt);
    EXPECT_TRUE(table.LearnFromFlood(NODE, 0xffffffff, 5));
    EXPECT_FALSE(table.LearnFromFlood(NODE, 0xffffffff, 5));
    EXPECT_TRUE(table.LearnFromFlood(NODE, 0xffffffff, 4));
    EXPECT_TRUE(table.LearnFromFlood(NODE, 0, 7));
    EXPECT_FALSE(table.LearnFromFlood(NODE, 0xffffffff, 1));
    EXPECT_EQ(table.GetDistance(NODE), 7);
}

TEST(ShrCostTable, Figure2)
{
    CostTable a = TableAt(3);
    CostTable b = TableAt(2);
    b.Repair(NODE, {1, *a.GetDistance(NODE), true}, 1);
    EXPECT_EQ(b.GetDistance(NODE), 4);
    a.Repair(NODE, {1, *b.GetDistance(NODE), true}, 1);
    EXPECT_EQ(a.GetDistance(NODE), 5);
    b.Repair(NODE, {1, *a.GetDistance(NODE), true}, 1);
    EXPECT_EQ(b.GetDistance(NODE), 6);

    EXPECT_TRUE(b.LearnFromNeighbour(NODE, 1));
    EXPECT_TRUE(a.LearnFromNeighbour(NODE, *b.GetDistance(NODE)));
    EXPECT_FALSE(b.LearnFromNeighbour(NODE, *a.GetDistance(NODE)));
    EXPECT_FALSE(b.LearnFromNeighbour(NODE, 1));
    EXPECT_EQ(a.GetDistance(NODE), 3);
    EXPECT_EQ(b.GetDistance(NODE), 2);
}

TEST(ShrCostTable, ThresholdCountsDifferentPacketsInARow)
{
    CostTable table = TableAt(4);
    table.Repair(NODE, {1, 5, true}, 2);
    table.Repair(NODE, {1, 5, true}, 2);
    table.Repair(NODE, {2, 3, false}, 2);
    table.Repair(NODE, {3, 4, false}, 2);
    EXPECT_EQ(table.GetDistance(NODE), 4);
    table.Repair(NODE, {4, 4, false}, 2);
    EXPECT_EQ(table.GetDistance(NODE), 5);
    table.Repair(NODE, {5, 1, false}, 2);
    EXPECT_EQ(table.GetDistance(NODE), 2);
}

TEST(ShrCostTable, DistancesStopAtTheirMaximum)
{
    CostTable table = TableAt(253);
    table.Repair(NODE, {1, 254, true}, 1);
    EXPECT_EQ(table.GetDistance(NODE), 254);
    EXPECT_FALSE(CostTable().LearnFromNeighbour(NODE, 254));
    EXPECT_FALSE(table.LearnFromNeighbour(NODE, 255));
}

TEST(ShrHeader, BytesAreAsTheManualDrawsThem)
{
    shr::Header header;
    header.type = MessageType::DREQ;
    header.resend = true;
    header.fullFlood = true;
    header.scout = true;
    header.hopCount = 3;
    header.hopLimit = 20;
    header.distance = 7;
    header.origin = Ipv4Address("10.0.0.1");
    header.target = Ipv4Address("10.0.1.2");
    header.sequence = 0x01020304;
    EXPECT_EQ(BytesOf(header), (Bytes{0xe2, 3, 20, 7, 10, 0, 0, 1, 10, 0, 1, 2, 1, 2, 3, 4}));

    HelloHeader hello;
    hello.entries = {{NODE, 4}};
    EXPECT_EQ(BytesOf(hello), (Bytes{1, 10, 0, 0, 9, 4}));
    EXPECT_EQ(HelloHeader::GetCapacity(127), 22U);
    EXPECT_EQ(HelloHeader::GetCapacity(2296), 255U);
}

TEST(ShrHeader, RandomBytesAreRefusedOrReadBackTheSame)
{
    CheckRandomBytes<shr::Header>();
    CheckRandomBytes<HelloHeader>();
}
