// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/rpl-dodag.h"
#include "ns3/rpl-mrhof.h"
#include "ns3/rpl-of0.h"
#include "ns3/rpl-route-table.h"
#include "ns3/uinteger.h"

#include <gtest/gtest.h>
#include <random>

using namespace ns3;
using namespace ns3::rpl;

namespace
{

const NeighbourId A{1, "fe80::a"};
const NeighbourId B{1, "fe80::b"};
const NeighbourId C{1, "fe80::c"};
const NeighbourId D{1, "fe80::d"};

Dio
DioOf(uint16_t rank, uint8_t version = 240, const char* dodagId = "fd00::1")
{
    Dio dio;
    dio.rank = rank;
    dio.version = version;
    dio.grounded = true;
    dio.dodagId = dodagId;
    dio.configuration.emplace().codePoint = 1;
    return dio;
}

Offer
OfferOf(uint16_t rank, double etx, Metrics advertised = {})
{
    LinkQuality link{etx, MilliSeconds(100), true};
    return {rank, 256, link, advertised, advertised.Across(link)};
}

/// A node under MRHOF that advertises after every change.
class RplDodag : public testing::Test
{
  protected:
    Change Hear(const NeighbourId& id, const Dio& dio, double etx = 1)
    {
        dodag.Hear(id, dio, {etx, Time(0), true});
        return Wait(0);
    }

    Change Wait(double seconds)
    {
        now += Seconds(seconds);
        Change change = dodag.Update(now);
        advertised = dodag.Advertise();
        return change;
    }

    Dodag dodag{CreateObject<Mrhof>(), false, Seconds(5)};
    Dio advertised;
    Time now;
};

LinkSettings
Settings()
{
    LinkSettings settings;
    settings.staleAfter = Seconds(300);
    return settings;
}

Target
TargetOf(const char* address, uint8_t length = 128)
{
    return {{address, length}, {}, {}};
}

Hop
Via(const NeighbourId& id, double expiry = 100)
{
    return {id, Seconds(expiry)};
}

} // namespace

TEST(RplOf0, RankFollowsSection41)
{
    auto of0 = CreateObject<Of0>();
    EXPECT_EQ(of0->Evaluate(OfferOf(256, 1))->rank, 512U);
    EXPECT_EQ(of0->Evaluate(OfferOf(256, 2))->rank, 256U + 4 * 256);
    EXPECT_EQ(of0->Evaluate(OfferOf(256, 50))->rank, 256U + 9 * 256) << "MAXIMUM_STEP_OF_RANK";
    of0->SetAttribute("StepOfRank", UintegerValue(3));
    of0->SetAttribute("RankFactor", UintegerValue(2));
    EXPECT_EQ(of0->Evaluate(OfferOf(256, 50))->rank, 256U + 2 * 3 * 256);
}

TEST(RplObjectiveFunction, NoScoreIsStaleOnceItReadsItsNode)
{
    struct Radio : LocalNode
    {
        std::optional<double> GetRssi(const NeighbourId& neighbour) const override
        {
            return dbm.at(neighbour);
        }

        std::map<NeighbourId, double> dbm{{A, -50}, {B, -60}};
    };

    struct Strongest : Of0
    {
        std::optional<Score> Evaluate(const Offer& offer) const override
        {
            return Score{0, -GetLocalNode().GetRssi(offer.neighbour).value()};
        }
    };

    const auto radio = std::make_shared<Radio>();
    Dodag dodag(CreateObject<Strongest>(), false, Seconds(5));
    dodag.SetLocalNode(radio);
    dodag.Hear(A, DioOf(256), {});
    dodag.Hear(B, DioOf(256), {});
    dodag.Update(Time(0));
    EXPECT_EQ(dodag.GetParent(), A);
    radio->dbm[A] = -70;
    dodag.Update(Time(0));
    EXPECT_EQ(dodag.GetParent(), B);
}

TEST(RplMrhof, CostsAndLimits)
{
    auto mrhof = CreateObject<Mrhof>();
    EXPECT_EQ(mrhof->Evaluate(OfferOf(512, 4))->cost, 512 + 4 * 128);
    EXPECT_FALSE(mrhof->Evaluate(OfferOf(512, 4.01))) << "MAX_LINK_METRIC";
    EXPECT_TRUE(mrhof->Evaluate(OfferOf(32640, 1)));
    EXPECT_FALSE(mrhof->Evaluate(OfferOf(32641, 1))) << "MAX_PATH_COST";
    EXPECT_EQ(mrhof->Evaluate(OfferOf(512, 1, {{}, 9999, {}, {}}))->cost, 640) << "ETX is ignored";
    EXPECT_EQ(mrhof->Evaluate(OfferOf(512, 1, {4, {}, {}, {}}))->cost, 5);
    EXPECT_EQ(mrhof->Evaluate(OfferOf(512, 1, {{}, {}, 1000 * 65536, {}}))->rank, 1001U);
}

TEST(RplMrhof, AdvertisesItsWorstParent)
{
    Offer near = OfferOf(256, 1, {1, 0, {}, {}});
    Offer far = OfferOf(300, 1, {3, 0, {}, {}});
    Metrics metrics = CreateObject<Mrhof>()->Summarise({&near, &far});
    EXPECT_EQ(metrics.hopCount, 4);
    EXPECT_FALSE(metrics.etx);
}

TEST(RplMetrics, SumsSaturateAndEnergyIsTheMinimum)
{
    Metrics path = Metrics{255, 65500, 7, 40}.Across({1.5, MicroSeconds(3), true});
    EXPECT_EQ(path.hopCount, 255);
    EXPECT_EQ(path.etx, 65535);
    EXPECT_EQ(path.latencyUs, 10U);
    path.IncludeBattery(0.9);
    EXPECT_EQ(path.energy, 40);
    path.IncludeBattery(0.25);
    EXPECT_EQ(path.energy, 25);
}

TEST_F(RplDodag, SwitchesParentOnlyAtTheThreshold)
{
    Hear(A, DioOf(447));
    EXPECT_FALSE(Hear(B, DioOf(256)).parent) << "191 better";
    EXPECT_TRUE(Hear(A, DioOf(448)).parent) << "192 better";
    EXPECT_EQ(dodag.GetParent(), B);
    EXPECT_EQ(dodag.GetRank(), 512) << "never less than a whole hop above the parent";
}

TEST_F(RplDodag, TheParentSetHoldsOnlyLowerRanks)
{
    Hear(A, DioOf(512));
    Hear(B, DioOf(768));
    Hear(C, DioOf(700));
    EXPECT_EQ(dodag.GetParents(), (std::vector{A, C}));
    Hear(B, DioOf(600));
    Hear(D, DioOf(650));
    EXPECT_EQ(dodag.GetParents(), (std::vector{A, B, D})) << "the cheapest three";
    Hear(A, DioOf(INFINITE_RANK));
    EXPECT_EQ(dodag.GetParent(), B) << "with no wait";
}

TEST_F(RplDodag, PoisonsBeforeTakingADeeperParent)
{
    Hear(A, DioOf(256));
    Hear(B, DioOf(768));
    dodag.SetLink(A, {1, Time(0), false});
    Wait(0);
    EXPECT_EQ(advertised.rank, INFINITE_RANK);
    Wait(4.9);
    EXPECT_FALSE(dodag.GetParent());
    Wait(0.1);
    EXPECT_EQ(advertised.rank, 1024);
}

TEST_F(RplDodag, ARiseInRankDoesNotMakeADescendantAParent)
{
    Hear(A, DioOf(256));
    Hear(B, DioOf(768));
    Hear(A, DioOf(1500));
    Wait(1);
    EXPECT_EQ(dodag.GetParent(), A) << "B's rank dates from before the rise";
    Hear(B, DioOf(768));
    EXPECT_EQ(dodag.GetParent(), B) << "had it been below, it would have risen too";
}

TEST_F(RplDodag, AParentThatSendsUpwardIsDropped)
{
    Hear(A, DioOf(256));
    dodag.NoteChild(A, now);
    Wait(0);
    EXPECT_FALSE(dodag.GetParent());
    Wait(5);
    EXPECT_EQ(dodag.GetParent(), A);
}

TEST_F(RplDodag, TheRankLimitOutlivesAVisitToAnotherDodag)
{
    Hear(A, DioOf(256));
    Hear(A, DioOf(2048));
    EXPECT_EQ(advertised.rank, 512 + 1792);
    Hear(A, DioOf(2049));
    EXPECT_EQ(advertised.rank, INFINITE_RANK);
    Hear(B, DioOf(9000, 240, "fd00::2"));
    EXPECT_EQ(advertised.rank, 9256) << "a new DODAG has no limit";
    Wait(100);
    Hear(B, DioOf(INFINITE_RANK, 240, "fd00::2"));
    EXPECT_FALSE(dodag.GetParent());
    Hear(A, DioOf(2048));
    EXPECT_EQ(dodag.GetParent(), A);
}

TEST_F(RplDodag, NeverReturnsToAnOlderVersion)
{
    Hear(A, DioOf(256, 255));
    EXPECT_TRUE(Hear(B, DioOf(5000, 0)).version);
    EXPECT_EQ(dodag.GetParents(), std::vector{B});
    Hear(B, DioOf(INFINITE_RANK, 0));
    Wait(100);
    EXPECT_FALSE(dodag.GetParent());
    Hear(C, DioOf(256, 60));
    EXPECT_EQ(dodag.GetParent(), C) << "not comparable, and there is nothing to lose";
}

TEST_F(RplDodag, ASilentNeighboursVersionNeverComesRoundAgain)
{
    Hear(B, DioOf(768));
    uint8_t version = 240;
    for (int repair = 0; repair < 40; ++repair)
    {
        version = NextSequence(version);
        Hear(A, DioOf(256, version));
        ASSERT_EQ(dodag.GetParent(), A);
    }
}

TEST_F(RplDodag, RejoinsAfterMissingManyVersions)
{
    Dio dio = DioOf(256, 240);
    dio.configuration->defaultLifetime = 30;
    dio.configuration->lifetimeUnit = 60;
    Hear(A, dio);
    dodag.SetLink(A, {1, Time(0), false});
    Wait(0);
    Wait(1799);
    Hear(A, DioOf(256, 5));
    EXPECT_FALSE(dodag.GetParent()) << "by section 7.2, 5 is older than 240";
    Wait(1);
    EXPECT_EQ(dodag.GetParent(), A);
}

TEST_F(RplDodag, TakesASiblingWhosePathIsFaster)
{
    const auto hear = [this](const NeighbourId& id, uint16_t rank, uint32_t pathMs, int linkMs) {
        Dio dio = DioOf(rank);
        dio.metrics.latencyUs = pathMs * 1000;
        dodag.Hear(id, dio, {1, MilliSeconds(linkMs), true});
        Wait(0);
    };
    hear(A, 256, 0, 50);
    hear(C, 768, 1, 1);
    EXPECT_EQ(dodag.GetParent(), A) << "C may be a child";
    hear(B, 512, 5, 5);
    EXPECT_EQ(dodag.GetParent(), B);
    EXPECT_EQ(dodag.GetRank(), 768);
}

TEST_F(RplDodag, GroundingThenPreferenceOutrankCost)
{
    Dio floating = DioOf(256, 240, "fd00::2");
    floating.grounded = false;
    floating.preference = 7;
    Dio preferred = DioOf(4000, 240, "fd00::3");
    preferred.preference = 1;
    Hear(A, floating);
    Hear(B, DioOf(2000));
    EXPECT_EQ(dodag.GetParent(), B);
    Hear(C, preferred);
    EXPECT_EQ(dodag.GetParent(), C);
}

TEST_F(RplDodag, StaysWhenItsParentLeaves)
{
    Hear(A, DioOf(256));
    Hear(B, DioOf(300));
    Hear(A, DioOf(256, 240, "fd00::2"));
    EXPECT_EQ(dodag.GetParent(), B);
    Hear(B, DioOf(INFINITE_RANK));
    EXPECT_EQ(dodag.GetParent(), A) << "and follows when it must";
}

TEST_F(RplDodag, AMetricThatItCannotUpdateMakesALeaf)
{
    Dio dio = DioOf(256);
    dio.metrics = {1, {}, {}, {}, false, true};
    Hear(A, dio);
    EXPECT_EQ(dodag.GetParent(), A);
    EXPECT_EQ(advertised.rank, INFINITE_RANK);
    EXPECT_TRUE(advertised.metrics.IsEmpty());
}

TEST(RplLinkEstimator, CapsWhatOnePacketCountsFor)
{
    LinkSettings settings = Settings();
    settings.initialEtx = 5;
    settings.maxEtx = 7;
    settings.maxDelay = Seconds(3);
    LinkEstimator link(settings);
    link.Report(false, 5, Time(0), Time(0));
    EXPECT_DOUBLE_EQ(link.GetQuality().etx, (5 + 7) / 2.0);
    link.Report(true, 1, Seconds(10), Time(0));
    EXPECT_EQ(link.GetQuality().delay, Seconds(3));
}

TEST(RplLinkEstimator, IsUnbiasedDespiteTheRetryLimit)
{
    LinkSettings settings = Settings();
    for (double success : {0.9, 0.5, 0.25, 0.1})
    {
        std::mt19937 random(1);
        LinkEstimator link(settings);
        double sum = 0;
        const int packets = 20000;
        for (int i = 0; i < packets; ++i)
        {
            uint32_t needed = 1;
            while (random() > success * std::mt19937::max())
            {
                ++needed;
            }
            link.Report(needed <= 4, std::min(needed, 4U), Time(0), Time(0));
            sum += link.GetQuality().etx;
        }
        EXPECT_NEAR(sum / packets, 1 / success, 0.03 / success);
    }
}

TEST(RplLinkEstimator, FailuresNeverImproveAStaleLink)
{
    LinkSettings settings = Settings();
    settings.failureEtx = 15;
    LinkEstimator link(settings);
    link.Report(false, 4, Time(0), Time(0));
    EXPECT_EQ(link.GetQuality().etx, (2 + 15) / 2.0);
    for (int i = 1; i < 20; ++i)
    {
        double before = link.GetQuality().etx;
        link.Report(false, 1, Time(0), Hours(i));
        EXPECT_GT(link.GetQuality().etx, before);
        EXPECT_EQ(link.GetQuality().reachable, i < 3);
    }
    EXPECT_EQ(link.GetStaleTime(), Hours(19) + 16 * settings.staleAfter);
    link.Report(true, 1, MilliSeconds(8), Hours(20));
    EXPECT_EQ(link.GetQuality().etx, 1.5) << "a link that returns starts afresh";
    EXPECT_NEAR(link.GetQuality().delay.GetSeconds(), 0.008, 1e-8);
}

TEST(RplNeighbourTable, TheVictimIsTheQuietestThatIsNotNeeded)
{
    LinkSettings settings = Settings();
    NeighbourTable table(settings);
    table.Add(A, {}).lastHeard = Seconds(1);
    table.Add(B, {}).keepUntil = Seconds(10);
    table.Add(C, {}).lastHeard = Seconds(3);
    table.Add(D, {}).lastHeard = Seconds(2);
    auto isA = [](const NeighbourId& id) { return id == A; };
    EXPECT_EQ(table.ChooseVictim(isA, Seconds(5)), D);
    EXPECT_EQ(table.ChooseVictim(isA, Seconds(10)), B);
}

using Result = RouteTable::Result;

TEST(RplRouteTable, PathSequencesDecide)
{
    RouteTable table(1);
    Target target = TargetOf("fd00::9");
    EXPECT_EQ(table.Add(target, 255, Via(A)), Result::ADDED);
    EXPECT_EQ(table.Add(target, 254, Via(B)), Result::UNCHANGED);
    EXPECT_EQ(table.Lookup("fd00::9")->hops.back().via, A);
    EXPECT_EQ(table.Add(target, 0, Via(B)), Result::RENEWED);
    EXPECT_FALSE(table.Uses(A));
    EXPECT_EQ(table.Add(target, 0, Via(B, 500)), Result::UNCHANGED);
    EXPECT_EQ(table.GetNextExpiry(), Seconds(100)) << "a repeat does not prolong it";
    EXPECT_EQ(table.Add(TargetOf("fd00::8"), 0, Via(A)), Result::FULL);
    EXPECT_EQ(table.Withdraw(target.prefix, 255, B), Result::UNCHANGED) << "an old No-Path";
    EXPECT_EQ(table.Withdraw(target.prefix, 1, B), Result::REMOVED);
}

TEST(RplRouteTable, ALateNoPathSparesTheNewHop)
{
    RouteTable table(9);
    Target target = TargetOf("fd00::9");
    table.Add(target, 7, Via(A));
    table.Add(target, 7, Via(B));
    EXPECT_EQ(table.Lookup("fd00::9")->hops.back().via, B);
    EXPECT_EQ(table.Withdraw(target.prefix, 7, A), Result::UNCHANGED);
    EXPECT_TRUE(table.Expire(Seconds(99)).empty());
    EXPECT_EQ(table.Expire(Seconds(100)).at(target.prefix), 7);
}

TEST(RplRouteTable, TheLongestPrefixWins)
{
    RouteTable table(9);
    table.Add(TargetOf("fd00:1::", 32), 0, Via(B));
    table.Add(TargetOf("fd00::", 16), 0, Via(A));
    table.Add(TargetOf("fd00:1::5"), 0, Via(C));
    EXPECT_EQ(table.Lookup("fd00:2::5")->hops[0].via, A);
    EXPECT_EQ(table.Lookup("fd00:1::6")->hops[0].via, B);
    EXPECT_EQ(table.Lookup("fd00:1::5")->hops[0].via, C);
    EXPECT_EQ(table.Lookup("fd01::5"), nullptr);
}

TEST(RplRouteTable, SourceRoutesStopAtGapsAndLoops)
{
    RouteTable table(9);
    table.Add(TargetOf("fd00::3"), 0, Via({0, "fd00::2"}));
    EXPECT_TRUE(table.GetSourceRoute("fd00::1", "fd00::3").empty());
    table.Add(TargetOf("fd00::2"), 0, Via({0, "fd00::1"}));
    EXPECT_EQ(table.GetSourceRoute("fd00::1", "fd00::3"),
              (std::vector<Ipv6Address>{"fd00::2", "fd00::3"}));
    table.Add(TargetOf("fd00::2"), 1, Via({0, "fd00::3"}));
    EXPECT_TRUE(table.GetSourceRoute("fd00::1", "fd00::3").empty());
}
