// SPDX-License-Identifier: GPL-2.0-only

// The route table and wire format of dsdv-sink, against the rules of Perkins and Bhagwat.

#include "../../model/baselines/dsdv-sink-route-table.h"
#include "wsn-header-checks.h"

#include "ns3/mac48-address.h"

using namespace ns3;
using namespace ns3::dsdvsink;

namespace
{

const Ipv4Address SINK("10.0.0.100");
const Neighbour A{1, Mac48Address("00:00:00:00:00:01")};
const Neighbour B{1, Mac48Address("00:00:00:00:00:02")};

/// A node that is three hops from the sink through A, under number 10, and has said so.
class DsdvSinkTable : public testing::Test
{
  protected:
    DsdvSinkTable()
    {
        Hear(10, 2, A, 0);
        table.TakeDueAdverts(Time(0));
    }

    bool Hear(uint32_t sequence, uint8_t hops, const Neighbour& sender, double atS)
    {
        return table.Hear({SINK, sequence, hops}, sender, Seconds(atS));
    }

    /// \return what the node would advertise then, as "number/hops"
    std::string Advertised(double atS)
    {
        const auto adverts = table.TakeDueAdverts(Seconds(atS));
        return adverts.empty()
                   ? ""
                   : std::to_string(adverts[0].sequence) + "/" + std::to_string(adverts[0].hops);
    }

    TableParameters parameters{Seconds(15), 3, Seconds(1), 0.75};
    RouteTable table{parameters};
};

} // namespace

TEST_F(DsdvSinkTable, ALaterNumberWinsAndThenFewerHops)
{
    EXPECT_FALSE(Hear(8, 0, B, 1));
    EXPECT_FALSE(Hear(10, 2, B, 1));
    EXPECT_EQ(table.FindNextHop(SINK), A);
    EXPECT_EQ(Advertised(1), "");

    EXPECT_TRUE(Hear(10, 1, B, 1));
    EXPECT_EQ(table.FindNextHop(SINK), B);
    EXPECT_EQ(Advertised(1), "10/2");

    EXPECT_TRUE(Hear(12, 9, A, 15));
    EXPECT_EQ(table.FindNextHop(SINK), A);
}

TEST_F(DsdvSinkTable, NumbersWrap)
{
    for (const uint32_t sequence : {0x7ffffffeU, 0xfffffff0U, 0U})
    {
        Hear(sequence, 2, A, 1);
        EXPECT_EQ(Advertised(1), std::to_string(sequence) + "/3");
    }
}

TEST_F(DsdvSinkTable, ALongerRouteWaitsTwiceTheSettlingTime)
{
    // The first number's best route came first, so the estimate falls from 1 s to 0.75.
    Hear(12, 5, B, 15);
    Hear(12, 4, B, 15.25);
    EXPECT_EQ(table.GetNextEvent(), Seconds(16.5));
    EXPECT_EQ(Advertised(16.4), "");
    EXPECT_EQ(Advertised(16.5), "12/5");

    // 3/4 of 0.75 s and 1/4 of 0.25. A route as short as the last ends the wait.
    Hear(14, 6, B, 30);
    EXPECT_EQ(table.GetNextEvent(), Seconds(30 + 2 * 0.625));
    Hear(14, 4, A, 30.5);
    EXPECT_EQ(Advertised(30.5), "14/5");
    EXPECT_EQ(Advertised(40), "");
}

TEST_F(DsdvSinkTable, ABreakTakesTheNextOddNumberAndOnlyALaterOneMendsIt)
{
    EXPECT_TRUE(table.BreakLink(B, Seconds(1)).empty());
    EXPECT_EQ(table.BreakLink(A, Seconds(1)), std::vector{SINK});
    EXPECT_EQ(Advertised(1), "11/255");

    // B may well route through this node.
    EXPECT_FALSE(Hear(10, 3, B, 2));
    EXPECT_FALSE(table.FindNextHop(SINK));
    EXPECT_TRUE(Hear(12, 7, B, 3));
    EXPECT_EQ(Advertised(3), "12/8");
}

TEST_F(DsdvSinkTable, NewsOfABreakIsPassedOnOnceAndOldNewsIsAnswered)
{
    Hear(9, INFINITE_HOPS, B, 1);
    EXPECT_EQ(Advertised(1), "10/3");
    Hear(11, INFINITE_HOPS, B, 2);
    EXPECT_EQ(Advertised(2), "11/255");
    Hear(11, INFINITE_HOPS, A, 3);
    EXPECT_EQ(Advertised(3), "");
    EXPECT_EQ(table.FindNextHop(SINK), A);
}

TEST_F(DsdvSinkTable, ARouteLastsThreePeriods)
{
    EXPECT_EQ(table.GetNextEvent(), Seconds(45));
    EXPECT_TRUE(table.BreakStale(Seconds(44.9)).empty());
    EXPECT_EQ(table.BreakStale(Seconds(45)), std::vector{SINK});
    EXPECT_EQ(Advertised(45), "11/255");
    EXPECT_FALSE(table.GetNextEvent());
}

TEST_F(DsdvSinkTable, TheLongestRouteHas254Hops)
{
    EXPECT_FALSE(Hear(12, 254, B, 1));
    EXPECT_TRUE(Hear(12, 253, B, 1));
}

TEST(DsdvSinkHeader, BytesAreAsTheManualListsThem)
{
    dsdvsink::Header header;
    header.hopCount = 2;
    header.id = 0x03040506;
    EXPECT_EQ(BytesOf(header), (Bytes{0, 2, 3, 4, 5, 6}));
    header.adverts = {{SINK, 0x0102, 7}};
    EXPECT_EQ(BytesOf(header), (Bytes{1, 10, 0, 0, 100, 0, 0, 1, 2, 7}));
    EXPECT_EQ(dsdvsink::Header::GetCapacity(100), 11U);
}

TEST(DsdvSinkHeader, RandomBytesAreRefusedOrReadBackTheSame)
{
    CheckRandomBytes<dsdvsink::Header>();
}
