// SPDX-License-Identifier: GPL-2.0-only

// PRIMAR's equations, route table, DSCP table and wire format.

#include "wsn-header-checks.h"

#include "ns3/primar-route-table.h"
#include "ns3/primar-service.h"

using namespace ns3;
using namespace ns3::primar;

namespace
{

const Ipv4Address SINK("10.0.0.100");
const Ipv4Address A("10.0.0.1");
const Ipv4Address B("10.0.0.2");
const Ipv4Address C("10.0.0.3");
const Ipv4Address D("10.0.0.4");

using Hops = std::vector<Ipv4Address>;

Offer
OfferOf(std::initializer_list<int> delaysMs, uint32_t epoch = 1)
{
    Offer offer{epoch, MilliSeconds(*delaysMs.begin()), {}};
    for (int delay : delaysMs)
    {
        offer.delays.push_back(MilliSeconds(delay));
    }
    return offer;
}

/// A node at 20 ms from the sink through A, with B and C for its lower layers.
class PrimarTable : public testing::Test
{
  protected:
    PrimarTable()
    {
        parameters.layers = 3;
        parameters.alpha = 0.875;
        parameters.beta = 0.75;
        parameters.guardDelay = true;
        Meet(A, OfferOf({10, 10, 10}), 10);
        Meet(B, OfferOf({12, 14, 16}), 10);
        Meet(C, OfferOf({11, 20, 30}), 10);
    }

    void Meet(Ipv4Address neighbour, const Offer& offer, int linkMs)
    {
        table.Hear(neighbour, offer);
        table.SetLinkDelay(neighbour, MilliSeconds(linkMs));
        table.SelectAll();
    }

    bool Degrades(int successorMs)
    {
        return table.Feedback(A, 1, MilliSeconds(successorMs), MilliSeconds(10));
    }

    Parameters parameters;
    RouteTable table{SINK, parameters};
};

} // namespace

TEST(PrimarEquations, ForwardProbability)
{
    EXPECT_DOUBLE_EQ(ForwardProbability(MilliSeconds(20), MilliSeconds(100), 1), 0.8);
    EXPECT_DOUBLE_EQ(ForwardProbability(MilliSeconds(20), MilliSeconds(100), 0.25), 0.2);
    EXPECT_EQ(ForwardProbability(MilliSeconds(100), MilliSeconds(100), 1), 0);
    EXPECT_EQ(ForwardProbability(MilliSeconds(101), MilliSeconds(100), 1), 0);
    EXPECT_EQ(ForwardProbability(Time(0), Time(0), 1), 0);
}

TEST(PrimarEquations, DelayAndDeviationFollowAHandWorkedSeries)
{
    // In microseconds, with alpha = 7/8 and beta = 3/4. The guard is the deviation before the step.
    struct Step
    {
        int sample;
        double delay;
        double deviation;
        bool isBeyondGuard;
    };

    DelayEstimate estimate{MicroSeconds(16000), Time(0)};
    for (const Step& step : {Step{24000, 17000, 250, true},
                             Step{19000, 17250, 250, false},
                             Step{9250, 16250, 437.5, true},
                             Step{16250, 16250, 328.125, false},
                             Step{19450, 16650, 346.094, true}})
    {
        EXPECT_EQ(estimate.Update(MicroSeconds(step.sample), 0.875, 0.75), step.isBeyondGuard);
        EXPECT_NEAR(estimate.delay.GetNanoSeconds(), step.delay * 1000, 0.5);
        EXPECT_NEAR(estimate.deviation.GetNanoSeconds(), step.deviation * 1000, 0.5);
    }
}

TEST_F(PrimarTable, EachLayerTakesTheBestNeighbourLeftByItsOwnDelay)
{
    EXPECT_EQ(table.GetNextHops(), (Hops{A, B, C}));
    EXPECT_EQ(table.GetOffer().delays, OfferOf({20, 24, 40}).delays);
    EXPECT_EQ(table.Lookup(200)->nextHop, C);
}

TEST_F(PrimarTable, LowerPrioritiesShareTheLastEntry)
{
    table.Remove(C);
    EXPECT_EQ(table.GetNextHops(), (Hops{A, B}));
    EXPECT_EQ(table.Lookup(3)->nextHop, B);
    EXPECT_EQ(table.Lookup(3)->delay, MilliSeconds(26));
}

TEST_F(PrimarTable, ANeighbourOfTheSinkHasOneEntry)
{
    Meet(SINK, OfferOf({0, 0, 0}), 15);
    EXPECT_EQ(table.GetNextHops(), Hops{SINK});
}

TEST_F(PrimarTable, TheSinkIsTheNextHopWheneverItsLinkIsUsable)
{
    // Slower than the way through A.
    Meet(SINK, OfferOf({0, 0, 0}), 50);
    EXPECT_EQ(table.GetNextHops(), Hops{SINK});
    table.Repair(1, {A, B});
    EXPECT_EQ(table.GetNextHops(), Hops{SINK});

    // The sink's own advert of this epoch was missed.
    Meet(A, OfferOf({10, 10, 10}, 2), 10);
    EXPECT_EQ(table.GetNextHops(), Hops{SINK});
    EXPECT_EQ(table.GetOffer().epoch, 2U);
    EXPECT_EQ(table.GetOffer().rank, MilliSeconds(50));

    table.Suspend(SINK);
    EXPECT_EQ(table.GetNextHops(), Hops{A});
    EXPECT_EQ(table.GetUnmeasured(), Hops{SINK});
    table.SetLinkDelay(SINK, MilliSeconds(60));
    table.SelectAll();
    EXPECT_EQ(table.GetNextHops(), Hops{SINK});
}

TEST_F(PrimarTable, AnAverageOutlivesAdvertsUntilTheNextHopHasANewRank)
{
    Degrades(18);
    table.Hear(A, OfferOf({10, 10, 10}));
    EXPECT_EQ(table.Lookup(1)->delay, MilliSeconds(21));

    // A layer that has carried nothing has only adverts to go by.
    table.Hear(B, OfferOf({12, 15, 16}));
    EXPECT_EQ(table.Lookup(2)->delay, MilliSeconds(25));

    table.Hear(A, OfferOf({8, 8, 8}));
    EXPECT_EQ(table.Lookup(1)->delay, MilliSeconds(18));
}

TEST_F(PrimarTable, AHigherRankServesOnlyInALaterEpoch)
{
    Meet(D, OfferOf({20, 20, 20}), 1);
    for (Ipv4Address gone : {A, B, C})
    {
        table.Remove(gone);
    }
    table.SelectAll();
    EXPECT_FALSE(table.Lookup(1));
    EXPECT_EQ(table.FindInfeasible(), D);

    Meet(D, OfferOf({50, 50, 50}, 2), 1);
    Meet(A, OfferOf({10, 10, 10}, 1), 1);
    EXPECT_EQ(table.GetNextHops(), Hops{D});
    EXPECT_EQ(table.GetOffer().rank, MilliSeconds(51));
}

TEST_F(PrimarTable, TheGuardLetsSmallRisesPass)
{
    EXPECT_TRUE(Degrades(18));  // 20 to 21 ms, with no deviation yet
    EXPECT_FALSE(Degrades(12)); // a rise of 0.125 ms, within 0.25
    EXPECT_FALSE(Degrades(1));  // a fall
    parameters.guardDelay = false;
    EXPECT_TRUE(Degrades(11));
}

TEST_F(PrimarTable, ARiseAboveTheNextLayerCountsDespiteTheGuard)
{
    Degrades(41); // 23.875 ms, just under layer 2's 24, with a guard of 0.97
    EXPECT_TRUE(Degrades(16));
    EXPECT_EQ(table.Lookup(1)->delay, MicroSeconds(24140) + NanoSeconds(625));
}

TEST_F(PrimarTable, RepairTakesTheBestResponderAndKeepsHopsDistinct)
{
    table.Repair(1, {B, C});
    EXPECT_EQ(table.GetNextHops(), (Hops{A, B, C}));
    Degrades(100);
    table.Repair(1, {B});
    EXPECT_EQ(table.GetNextHops(), (Hops{B, A, C}));

    table.Hear(D, OfferOf({15, 15, 15}));
    table.SetLinkDelay(D, MilliSeconds(10));
    table.Repair(3, {A, B, D});
    EXPECT_EQ(table.GetNextHops(), (Hops{B, A, D}));
}

TEST_F(PrimarTable, LaterEntriesMoveUp)
{
    table.Promote(1);
    EXPECT_EQ(table.GetNextHops(), (Hops{B, C, A}));
    table.Suspend(B);
    EXPECT_EQ(table.GetNextHops(), (Hops{C, A}));
    EXPECT_EQ(table.GetUnmeasured(), Hops{B});
}

TEST(PrimarService, DscpTables)
{
    const auto table = ParseDscpTable(" 46:1:250ms 0:7:1.5  10:2:2min").value();
    EXPECT_EQ(table.size(), 3U);
    EXPECT_EQ(table.at(46).deadline, MilliSeconds(250));
    EXPECT_EQ(table.at(0).priority, 7);
    EXPECT_EQ(table.at(0).deadline, MilliSeconds(1500));
    EXPECT_TRUE(ParseDscpTable("").value().empty());
    for (const char* bad : {"46",
                            "46:1",
                            "64:1:1s",
                            "-1:1:1s",
                            "1:0:1s",
                            "1:256:1s",
                            "1:1:0",
                            "1:1:31min",
                            "1:1:1h",
                            "1:1:1s,2:2:2s",
                            "1:1:1 1:2:2",
                            "ms",
                            "1:1:1e99"})
    {
        EXPECT_FALSE(ParseDscpTable(bad)) << bad;
    }
}

TEST(PrimarHeader, TimeLeftSurvivesTheClocksWrap)
{
    const Time sent = MicroSeconds((int64_t{1} << 32) - 1000);
    DataHeader header;
    header.SetExpiry(sent + MilliSeconds(250));
    EXPECT_EQ(header.expiry, 249000U);
    EXPECT_EQ(header.GetTimeLeft(sent), MilliSeconds(250));
    EXPECT_EQ(header.GetTimeLeft(sent + Seconds(1)), MilliSeconds(-750));
}

TEST(PrimarHeader, BytesAreAsTheManualListsThem)
{
    DataHeader data;
    data.type = MessageType::BORROW;
    data.priority = 3;
    data.hopCount = 4;
    data.sender = A;
    data.sequence = 0x0506;
    data.expiry = 0x0708090a;
    data.nextHop = B;
    data.predecessor = C;
    EXPECT_EQ(BytesOf(data),
              (Bytes{2, 3, 4, 10, 0, 0, 1, 5, 6, 7, 8, 9, 10, 10, 0, 0, 2, 10, 0, 0, 3}));

    ControlHeader request;
    request.type = MessageType::REQUEST;
    request.layer = 2;
    request.sender = A;
    request.sink = SINK;
    request.replaced = B;
    request.offer = OfferOf({1}, 9);
    EXPECT_EQ(BytesOf(request), (Bytes{7, 2, 1, 10, 0, 0, 1, 10, 0,   0, 100, 10, 0,  0,
                                       2, 0, 0, 0,  9, 0, 0, 3,  232, 0, 0,   3,  232}));
    EXPECT_EQ(BytesOf(DelayReport()), (Bytes{255, 255, 255, 255}));
}

TEST(PrimarHeader, RandomBytesAreRefusedOrReadBackTheSame)
{
    CheckRandomBytes<DataHeader>();
    CheckRandomBytes<ControlHeader>();
    CheckRandomBytes<DelayReport>();
}
