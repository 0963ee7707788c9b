// SPDX-License-Identifier: GPL-2.0-only

// The objective functions that combine metrics. Sections and tables are Kamgueu et al.'s (2014).

#include "ns3/object-factory.h"
#include "ns3/rpl-fuzzy-system.h"
#include "ns3/rpl-fuzzy.h"
#include "ns3/string.h"

#include <gtest/gtest.h>
#include <map>

namespace ns3::rpl
{
namespace
{

template <typename Function = Fuzzy>
Ptr<Function>
Make(const std::map<std::string, std::string>& attributes = {})
{
    auto function = CreateObject<Function>();
    for (const auto& [name, value] : attributes)
    {
        function->SetAttribute(name, StringValue(value));
    }
    return function;
}

/// The path through a neighbour of this rank that is one hop from the root.
Offer
Through(uint16_t rank, double etx, int delayMs, uint8_t energy, double linkEtx = 1)
{
    Offer offer;
    offer.rank = rank;
    offer.link.etx = linkEtx;
    offer.advertised.hopCount = 2;
    offer.advertised.etx = etx * ETX_UNIT;
    offer.advertised.latencyUs = delayMs * 1000;
    offer.advertised.energy = energy;
    offer.path = offer.advertised.Across(offer.link);
    return offer;
}

void
ExpectNear(const std::vector<double>& actual, const std::vector<double>& expected)
{
    ASSERT_EQ(actual.size(), expected.size());
    for (size_t i = 0; i < actual.size(); ++i)
    {
        EXPECT_NEAR(actual[i], expected[i], 0.01) << "set " << i;
    }
}

TEST(RplFuzzy, WorkedExample)
{
    const Assessment p1 = Make()->Assess({4, 0.7, 0.749, 1});
    ExpectNear(p1.etxGrades, {0.66, 0.33, 0});
    ExpectNear(p1.delayGrades, {0.83, 0.16, 0});
    ExpectNear(p1.qosStrengths, {0, 0, 0.16, 0.33, 0.66});
    EXPECT_NEAR(p1.qos, 78, 1.5);
    EXPECT_NEAR(p1.quality, 77, 1.5);

    // The paper goes on from a QoS cut off at 78, which an ETX of 4.05 and 0.708 s come to.
    const Assessment cut = Make()->Assess({4.05, 0.708, 0.749, 1});
    EXPECT_NEAR(cut.qos, 78, 0.1);
    ExpectNear(cut.qualityStrengths, {0, 0, 0, 0, 0.25, 0.70, 0.30});

    const Assessment polygon = Make({{"Defuzzifier", "Centroid"}})->Assess({4, 0.7, 0.749, 1});
    EXPECT_NEAR(polygon.qos, 78, 1.5);
    EXPECT_NEAR(polygon.quality, 77, 1.5);
}

TEST(RplFuzzy, EveryCellOfTables1And2)
{
    const std::map<std::string, double> qosOf{{"very_slow", 10},
                                              {"slow", 30},
                                              {"average", 50},
                                              {"fast", 70},
                                              {"very_fast", 90}};
    const std::map<std::string, double> qualityOf{{"awful", 8},
                                                  {"bad", 21},
                                                  {"degraded", 35},
                                                  {"average", 49},
                                                  {"acceptable", 63},
                                                  {"good", 77},
                                                  {"excellent", 91}};
    const char* const table1[3][3]{{"very_fast", "fast", "average"},
                                   {"fast", "average", "slow"},
                                   {"average", "slow", "very_slow"}};
    const std::map<std::string, std::vector<std::string>> table2{
        {"very_slow", {"awful", "bad", "average"}},
        {"slow", {"bad", "degraded", "average"}},
        {"average", {"degraded", "average", "acceptable"}},
        {"fast", {"average", "acceptable", "good"}},
        {"very_fast", {"average", "good", "excellent"}}};
    // Each lies wholly in one set.
    const double etxs[]{2, 7, 100};
    const double delays[]{0.1, 1.5, 100};
    const double energies[]{0.1, 0.5, 0.9};

    const auto fuzzy = Make();
    for (uint32_t hops : {1, 5})
    {
        for (int cell = 0; cell < 27; ++cell)
        {
            const Assessment verdict = fuzzy->Assess(
                {hops * etxs[cell / 9], hops * delays[cell / 3 % 3], energies[cell % 3], hops});
            const std::string qos = table1[cell / 9][cell / 3 % 3];
            EXPECT_DOUBLE_EQ(verdict.qos, qosOf.at(qos)) << cell;
            EXPECT_DOUBLE_EQ(verdict.quality, qualityOf.at(table2.at(qos)[cell % 3])) << cell;
        }
    }
}

TEST(RplFuzzy, CentroidOfKnownShapes)
{
    const FuzzyVariable ramps("down 0 0 0 6; up 0 6 6 6");
    EXPECT_NEAR(ramps.GetCentroid({1, 0}), 2, 1e-12);
    EXPECT_NEAR(ramps.GetCentroid({1, 1}), 3, 1e-12);
    // A rectangle of 3 by 0.5 about 1.5, and a triangle of half its area about 4.
    EXPECT_NEAR(ramps.GetCentroid({0.5, 0}), (1.5 * 1.5 + 0.75 * 4) / 2.25, 1e-12);
}

TEST(RplFuzzy, WeightsScaleHowFarAMetricIsFromItsBest)
{
    const PathValues poor{20, 10, 0, 2};
    EXPECT_DOUBLE_EQ(Make({{"EtxWeight", "0"}, {"DelayWeight", "0"}, {"EnergyWeight", "0"}})
                         ->Assess(poor)
                         .quality,
                     91);
    const auto doubled = Make({{"EtxWeight", "2"}, {"DelayWeight", "2"}, {"EnergyWeight", "2"}});
    EXPECT_NEAR(doubled->Assess({2.5, 0.35, 0.875, 1}).quality,
                Make()->Assess({4, 0.7, 0.75, 1}).quality,
                1e-9);
}

TEST(RplFuzzy, SetsAndRulesAreData)
{
    const auto fuzzy = Make();
    EXPECT_DOUBLE_EQ(fuzzy->Assess({1, 0, 0.5, 1}).quality, 77);
    fuzzy->SetAttribute("EnergySets", StringValue("flat:0,0,0.5,0.6;charged:0.5,0.6,1,1;"));
    fuzzy->SetAttribute("QualityRules",
                        StringValue("awful bad; awful bad; awful bad; awful bad; degraded good"));
    EXPECT_DOUBLE_EQ(fuzzy->Assess({1, 0, 0.5, 1}).quality, 35);
}

TEST(RplFuzzy, BadSetsAndRulesAreNamed)
{
    EXPECT_EQ(Make()->FindFault(), "");
    const char* const cases[][3]{
        {"EtxSets", "", "no set"},
        {"EtxSets", "a 0 0 3", "four corners"},
        {"EtxSets", "a 0 0 3 6x", "'6x'"},
        {"EtxSets", "a 0 0 3 nan", "'nan'"},
        {"EtxSets", "a 0 4 3 6", "must rise"},
        {"EtxSets", "a 0 0 3 3 7", "centre"},
        {"EtxSets", "a 0 0 3 6; a 3 6 9 9", "two sets"},
        {"DelaySets", "a 0 0 1 2; b 2 3 4 5; c 4 5 6 6", "'a' ends"},
        {"DelaySets", "a 0 0 1 1; b 2 2 4 5; c 4 5 6 6", "'a' ends"},
        {"DelaySets", "a 0 1 2 3; b 2 3 4 5; c 4 5 6 6", "'a' begins"},
        {"QualitySets", "a 0 0 101 101", "between 0 and 100"},
        {"QosRules", "fast fast fast; fast fast fast", "3 rows of 3"},
        {"QosRules", "fast fast fast; fast fast fast; fast fast quick", "'quick'"}};
    for (const auto& [name, text, cause] : cases)
    {
        const std::string fault = Make({{name, text}})->FindFault();
        EXPECT_NE(fault.find(name), std::string::npos) << text;
        EXPECT_NE(fault.find(cause), std::string::npos) << fault;
    }
}

TEST(RplFuzzy, RankAndHysteresis)
{
    const auto fuzzy = Make();
    const Offer excellent = Through(1000, 1, 0, 100);
    const Offer good = Through(1000, 1, 0, 50);
    EXPECT_EQ(fuzzy->Evaluate(excellent)->rank, 1000 + 256 + 230); // 9 points short
    EXPECT_EQ(fuzzy->Evaluate(good)->rank, 1000 + 256 + 589);      // 23 points short
    EXPECT_EQ(fuzzy->GetLargestStep(256), 11);

    // Each percent of energy below 80 costs 0.7 points.
    auto leaves = [&](uint8_t energy) {
        const Offer current = Through(1000, 1, 0, energy);
        return fuzzy->ShouldSwitch(current,
                                   fuzzy->Evaluate(current)->cost,
                                   fuzzy->Evaluate(excellent)->cost);
    };
    EXPECT_FALSE(leaves(78));
    EXPECT_TRUE(leaves(77));

    const Offer far = Through(2000, 1, 0, 100);
    EXPECT_LT(fuzzy->Evaluate(good)->cost, fuzzy->Evaluate(far)->cost);
    const auto byQuality = Make({{"Selection", "Quality"}});
    EXPECT_GT(byQuality->Evaluate(good)->cost, byQuality->Evaluate(far)->cost);
}

TEST(RplFuzzy, TheLinkCountsUnlessToldOtherwise)
{
    const Offer poorLink = Through(1000, 1, 0, 100, 13); // 7 for each hop: average
    EXPECT_EQ(Make()->Evaluate(poorLink)->rank, 1000 + 256 + 589);
    EXPECT_EQ(Make({{"IncludeLink", "false"}})->Evaluate(poorLink)->rank, 1000 + 256 + 230);
}

TEST(RplComposite, APathWithoutItsMetricsIsUnusable)
{
    Offer offer = Through(1000, 1, 0, 100);
    offer.path.latencyUs.reset();
    EXPECT_FALSE(Make()->Evaluate(offer));
    EXPECT_FALSE(Make<Additive>()->Evaluate(offer));
    EXPECT_FALSE(Make<Lexicographic>()->Evaluate(offer));
}

TEST(RplComposite, AdditiveIsAWeightedSum)
{
    const Offer offer = Through(512, 2, 400, 80);
    const auto score = Make<Additive>({{"HopWeight", "0.5"}})->Evaluate(offer);
    EXPECT_NEAR(score->cost, 3 + 5 * 0.4 + 15 * 0.2 + 0.5 * 2, 1e-9);
    EXPECT_EQ(score->rank, 256 + 9 * 256);
    EXPECT_FALSE(Make<Additive>()->ShouldSwitch(offer, 9, 8.5));
    EXPECT_TRUE(Make<Additive>()->ShouldSwitch(offer, 9, 8.4));
}

TEST(RplComposite, LexicographicLooksOnOnlyAtATie)
{
    const auto usual = Make<Lexicographic>();
    auto cost = [&](const Offer& offer) { return usual->Evaluate(offer)->cost; };
    EXPECT_LT(cost(Through(512, 2, 1000000, 0)), cost(Through(512, 3, 0, 100)));
    EXPECT_LT(cost(Through(512, 2.4, 1000000, 90)), cost(Through(512, 2, 0, 80)));
    EXPECT_LT(cost(Through(512, 2.4, 0, 89)), cost(Through(512, 2, 250, 90)));
    EXPECT_EQ(cost(Through(512, 2.4, 100, 89)), cost(Through(512, 2, 0, 90)));
    usual->SetAttribute("First", StringValue("Energy"));
    EXPECT_GT(cost(Through(512, 2, 0, 0)), cost(Through(512, 300, 0, 100)));
}

} // namespace
} // namespace ns3::rpl
