// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-fuzzy.h"

#include "rpl-fuzzy-system.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(Fuzzy);

namespace
{

constexpr double BEST = 100;
constexpr double MOST_WEIGHT = 1e6;

/// Reads an attribute's text, and puts the attribute's name on any error.
template <typename Part, typename... Arguments>
Part
Read(const std::string& attribute, const Arguments&... arguments)
{
    try
    {
        return Part(arguments...);
    }
    catch (const std::invalid_argument& error)
    {
        throw std::invalid_argument("ns3::rpl::Fuzzy::" + attribute + ": " + error.what());
    }
}

FuzzyVariable
ReadOutput(const std::string& attribute, const std::string& text)
{
    auto variable = Read<FuzzyVariable>(attribute, text);
    for (const FuzzySet& set : variable.GetSets())
    {
        if (set.rise < 0 || set.fall > BEST)
        {
            throw std::invalid_argument("ns3::rpl::Fuzzy::" + attribute + ": '" + set.name +
                                        "' must lie between 0 and 100");
        }
    }
    return variable;
}

} // namespace

struct Fuzzy::System
{
    explicit System(const Fuzzy& texts)
        : etx(Read<FuzzyVariable>("EtxSets", texts.m_etxSets)),
          delay(Read<FuzzyVariable>("DelaySets", texts.m_delaySets)),
          energy(Read<FuzzyVariable>("EnergySets", texts.m_energySets)),
          qos(ReadOutput("QosSets", texts.m_qosSets)),
          quality(ReadOutput("QualitySets", texts.m_qualitySets)),
          qosRules(Read<FuzzyRules>("QosRules", texts.m_qosRules, etx, delay, qos)),
          qualityRules(Read<FuzzyRules>("QualityRules", texts.m_qualityRules, qos, energy, quality))
    {
    }

    FuzzyVariable etx;
    FuzzyVariable delay;
    FuzzyVariable energy;
    FuzzyVariable qos;
    FuzzyVariable quality;
    FuzzyRules qosRules;
    FuzzyRules qualityRules;
};

template <std::string Fuzzy::*Text>
void
Fuzzy::SetText(std::string text)
{
    this->*Text = std::move(text);
    m_system.reset();
}

template <std::string Fuzzy::*Text>
std::string
Fuzzy::GetText() const
{
    return this->*Text;
}

template <std::string Fuzzy::*Text>
Ptr<const AttributeAccessor>
Fuzzy::MakeTextAccessor()
{
    return MakeStringAccessor(&Fuzzy::SetText<Text>, &Fuzzy::GetText<Text>);
}

TypeId
Fuzzy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rpl::Fuzzy")
            .SetParent<CompositeFunction>()
            .SetGroupName("WsnRouting")
            .AddConstructor<Fuzzy>()
            .AddAttribute("EtxSets",
                          "The sets of a path's ETX for each hop (4.2.2, equation 1). Each is a "
                          "name and the four corners of a trapezoid.",
                          StringValue("short 0 0 3 6; average 3 6 9 12; long 9 12 15 15"),
                          MakeTextAccessor<&Fuzzy::m_etxSets>(),
                          MakeStringChecker())
            .AddAttribute(
                "DelaySets",
                "The sets of its delay for each hop, in seconds (4.2.2).",
                StringValue("small 0 0 0.6 1.2; average 0.6 1.2 1.8 2.4; high 1.8 2.4 3 3"),
                MakeTextAccessor<&Fuzzy::m_delaySets>(),
                MakeStringChecker())
            .AddAttribute("EnergySets",
                          "The sets of the share left in its emptiest battery (4.2.2).",
                          StringValue("low 0 0 0.2 0.4; medium 0.2 0.4 0.6 0.8; full 0.6 0.8 1 1"),
                          MakeTextAccessor<&Fuzzy::m_energySets>(),
                          MakeStringChecker())
            .AddAttribute("QosSets",
                          "The sets of QoS, from 0 to 100. A fifth number is the set's centre, "
                          "which is otherwise the middle of its top.",
                          StringValue("very_slow 0 0 15 25 10; slow 15 25 35 45; "
                                      "average 35 45 55 65; fast 55 65 75 85; "
                                      "very_fast 75 85 100 100 90"),
                          MakeTextAccessor<&Fuzzy::m_qosSets>(),
                          MakeStringChecker())
            .AddAttribute("QualitySets",
                          "The sets of Quality, likewise (4.2.3).",
                          StringValue("awful 0 0 10.5 17.5 8; bad 10.5 17.5 24.5 31.5; "
                                      "degraded 24.5 31.5 38.5 45.5; average 38.5 45.5 52.5 59.5; "
                                      "acceptable 52.5 59.5 66.5 73.5; good 66.5 73.5 80.5 87.5; "
                                      "excellent 80.5 87.5 100 100 91"),
                          MakeTextAccessor<&Fuzzy::m_qualitySets>(),
                          MakeStringChecker())
            .AddAttribute("QosRules",
                          "The set of QoS for each set of ETX (a row) and of delay (Table 1).",
                          StringValue("very_fast fast average; fast average slow; "
                                      "average slow very_slow"),
                          MakeTextAccessor<&Fuzzy::m_qosRules>(),
                          MakeStringChecker())
            .AddAttribute("QualityRules",
                          "The set of Quality for each set of QoS (a row) and of energy (Table 2).",
                          StringValue("awful bad average; bad degraded average; "
                                      "degraded average acceptable; average acceptable good; "
                                      "average good excellent"),
                          MakeTextAccessor<&Fuzzy::m_qualityRules>(),
                          MakeStringChecker())
            .AddAttribute("Defuzzifier",
                          "The weighted mean of the sets' centres, which gives the paper's "
                          "numbers, or the polygon's centroid, which its text describes (4.2.3).",
                          EnumValue(WEIGHTED_MEAN),
                          wsn::MakeEnumMemberAccessor(&Fuzzy::m_defuzzifier),
                          MakeEnumChecker(WEIGHTED_MEAN, "WeightedMean", CENTROID, "Centroid"))
            .AddAttribute("EtxWeight",
                          "Multiplies the ETX above 1 for each hop; 0 ignores it (6).",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Fuzzy::m_etxWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("DelayWeight",
                          "Multiplies the delay; 0 ignores it (6).",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Fuzzy::m_delayWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("EnergyWeight",
                          "Multiplies the share of the battery that is used; 0 ignores it (6).",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Fuzzy::m_energyWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("IncludeLink",
                          "Whether the link to a candidate is scored with the path that it "
                          "advertises. If not, a root is excellent over any link.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Fuzzy::m_includeLink),
                          MakeBooleanChecker())
            .AddAttribute("QualityPerStep",
                          "A hop adds MinHopRankIncrease to the rank, and as much again for each "
                          "this many points by which Quality falls short of 100.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&Fuzzy::m_qualityPerStep),
                          MakeDoubleChecker<double>(0.01))
            .AddAttribute("Selection",
                          "Whether the best parent gives the lowest rank or the highest Quality.",
                          EnumValue(LOWEST_RANK),
                          wsn::MakeEnumMemberAccessor(&Fuzzy::m_selection),
                          MakeEnumChecker(LOWEST_RANK, "Rank", HIGHEST_QUALITY, "Quality"))
            .AddAttribute("Hysteresis",
                          "A new parent must be better by more than this many points of Quality, "
                          "or their worth in rank.",
                          DoubleValue(2),
                          MakeDoubleAccessor(&Fuzzy::m_hysteresis),
                          MakeDoubleChecker<double>(0));
    return tid;
}

Fuzzy::Fuzzy() = default;
Fuzzy::~Fuzzy() = default;

std::string
Fuzzy::FindFault() const
{
    try
    {
        m_system = m_system ? std::move(m_system) : std::make_unique<const System>(*this);
        return {};
    }
    catch (const std::invalid_argument& error)
    {
        return error.what();
    }
}

Assessment
Fuzzy::Assess(const PathValues& path) const
{
    NS_ABORT_MSG_IF(!m_system && !FindFault().empty(), FindFault());
    auto defuzzify = [this](const FuzzyVariable& variable, const std::vector<double>& strengths) {
        return m_defuzzifier == CENTROID ? variable.GetCentroid(strengths)
                                         : variable.GetWeightedMean(strengths);
    };
    // Dividing by the hops is the same as stretching the sets by them.
    const double hops = std::max(path.hops, 1U);
    Assessment result;
    result.etxGrades = m_system->etx.Fuzzify(1 + m_etxWeight * (path.etx / hops - 1));
    result.delayGrades = m_system->delay.Fuzzify(m_delayWeight * path.delayS / hops);
    result.qosStrengths = m_system->qosRules.Infer(result.etxGrades, result.delayGrades);
    result.qos = defuzzify(m_system->qos, result.qosStrengths);
    result.qualityStrengths = m_system->qualityRules.Infer(
        m_system->qos.Fuzzify(result.qos),
        m_system->energy.Fuzzify(1 - m_energyWeight * (1 - path.energy)));
    result.quality = defuzzify(m_system->quality, result.qualityStrengths);
    return result;
}

uint16_t
Fuzzy::GetCodePoint() const
{
    return 0xff01;
}

std::optional<Score>
Fuzzy::Evaluate(const Offer& offer) const
{
    const auto path = PathValues::From(m_includeLink ? offer.path : offer.advertised);
    if (!path)
    {
        return std::nullopt;
    }
    const double shortfall = BEST - Assess(*path).quality;
    Score score;
    score.rank = Raise(offer.rank, 1 + shortfall / m_qualityPerStep, offer.minHopRankIncrease);
    // In points of Quality either way, so that one hysteresis serves both.
    score.cost = m_selection == HIGHEST_QUALITY
                     ? shortfall
                     : m_qualityPerStep * score.rank / offer.minHopRankIncrease;
    return score;
}

bool
Fuzzy::ShouldSwitch(const Offer& /* current */, double currentCost, double bestCost) const
{
    return currentCost - bestCost > m_hysteresis;
}

uint32_t
Fuzzy::GetLargestStep(uint16_t /* minHopRankIncrease */) const
{
    return std::ceil(1 + BEST / m_qualityPerStep);
}

} // namespace ns3::rpl
