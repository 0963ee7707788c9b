// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-composite.h"

#include "rpl-message.h"

#include "ns3/double.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(CompositeFunction);
NS_OBJECT_ENSURE_REGISTERED(Additive);
NS_OBJECT_ENSURE_REGISTERED(Lexicographic);

namespace
{

/// A link that is still of some use, as in RFC 6719's MAX_LINK_METRIC.
constexpr double POOR_LINK_ETX = 4;
constexpr double MOST_WEIGHT = 1e6;

} // namespace

std::optional<PathValues>
PathValues::From(const Metrics& metrics)
{
    if (!metrics.etx || !metrics.latencyUs || !metrics.energy || metrics.hopCount.value_or(0) == 0)
    {
        return std::nullopt;
    }
    return PathValues{static_cast<double>(*metrics.etx) / ETX_UNIT,
                      *metrics.latencyUs / 1e6,
                      std::min(*metrics.energy / 100.0, 1.0),
                      *metrics.hopCount - 1U};
}

TypeId
CompositeFunction::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rpl::CompositeFunction")
                            .SetParent<ObjectiveFunction>()
                            .SetGroupName("WsnRouting");
    return tid;
}

Metrics
CompositeFunction::GetRootMetrics(uint16_t /* minHopRankIncrease */) const
{
    Metrics metrics;
    metrics.hopCount = 1;
    metrics.etx = 0;
    metrics.latencyUs = 0;
    metrics.energy = 100;
    return metrics;
}

uint32_t
CompositeFunction::GetLargestStep(uint16_t /* minHopRankIncrease */) const
{
    return POOR_LINK_ETX;
}

uint32_t
CompositeFunction::Raise(uint16_t rank, double steps, uint16_t minHopRankIncrease)
{
    return std::lround(std::min<double>(rank + steps * minHopRankIncrease, INFINITE_RANK));
}

TypeId
Additive::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rpl::Additive")
            .SetParent<CompositeFunction>()
            .SetGroupName("WsnRouting")
            .AddConstructor<Additive>()
            .AddAttribute("EtxWeight",
                          "The cost of each expected transmission.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Additive::m_etxWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("DelayWeight",
                          "The cost of each second of delay. The fuzzy sets are 1.2 s apart, as "
                          "they are 6 transmissions apart, which gives the default.",
                          DoubleValue(5),
                          MakeDoubleAccessor(&Additive::m_delayWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("EnergyWeight",
                          "The cost of an empty battery on the path; a fuller one costs its share. "
                          "The fuzzy sets are 40% apart, which gives the default.",
                          DoubleValue(15),
                          MakeDoubleAccessor(&Additive::m_energyWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("HopWeight",
                          "The cost of each hop.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Additive::m_hopWeight),
                          MakeDoubleChecker<double>(0, MOST_WEIGHT))
            .AddAttribute("Hysteresis",
                          "A new parent must save more cost than this.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&Additive::m_hysteresis),
                          MakeDoubleChecker<double>(0));
    return tid;
}

uint16_t
Additive::GetCodePoint() const
{
    return 0xff02;
}

double
Additive::Weigh(const PathValues& path) const
{
    return m_etxWeight * path.etx + m_delayWeight * path.delayS +
           m_energyWeight * (1 - path.energy) + m_hopWeight * path.hops;
}

std::optional<Score>
Additive::Evaluate(const Offer& offer) const
{
    const auto path = PathValues::From(offer.path);
    if (!path)
    {
        return std::nullopt;
    }
    const double cost = Weigh(*path);
    return Score{Raise(offer.minHopRankIncrease, cost, offer.minHopRankIncrease), cost};
}

bool
Additive::ShouldSwitch(const Offer& /* current */, double currentCost, double bestCost) const
{
    return currentCost - bestCost > m_hysteresis;
}

uint32_t
Additive::GetLargestStep(uint16_t /* minHopRankIncrease */) const
{
    return std::max(1.0, std::ceil(Weigh({POOR_LINK_ETX, 1, 0, 1})));
}

TypeId
Lexicographic::GetTypeId()
{
    auto metrics = [] {
        return MakeEnumChecker(ETX,
                               "Etx",
                               DELAY,
                               "Delay",
                               ENERGY,
                               "Energy",
                               HOPS,
                               "Hops",
                               NONE,
                               "None");
    };
    static TypeId tid =
        TypeId("ns3::rpl::Lexicographic")
            .SetParent<CompositeFunction>()
            .SetGroupName("WsnRouting")
            .AddConstructor<Lexicographic>()
            .AddAttribute("First",
                          "The metric that decides.",
                          EnumValue(ETX),
                          wsn::MakeEnumMemberAccessor(&Lexicographic::m_first),
                          metrics())
            .AddAttribute("Second",
                          "The metric that breaks a tie.",
                          EnumValue(ENERGY),
                          wsn::MakeEnumMemberAccessor(&Lexicographic::m_second),
                          metrics())
            .AddAttribute("Third",
                          "The metric that breaks a second tie. A third keeps the present parent.",
                          EnumValue(DELAY),
                          wsn::MakeEnumMemberAccessor(&Lexicographic::m_third),
                          metrics())
            .AddAttribute("EtxStep",
                          "A path's ETX is rounded to a multiple of this.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Lexicographic::m_etxStep),
                          MakeDoubleChecker<double>(1.0 / ETX_UNIT))
            .AddAttribute("DelayStep",
                          "Its delay is rounded to a multiple of this.",
                          TimeValue(MilliSeconds(250)),
                          MakeTimeAccessor(&Lexicographic::m_delayStep),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddAttribute(
                "EnergyStep",
                "The share used of its emptiest battery is rounded to a multiple of this.",
                DoubleValue(0.05),
                MakeDoubleAccessor(&Lexicographic::m_energyStep),
                MakeDoubleChecker<double>(0.01, 1));
    return tid;
}

uint16_t
Lexicographic::GetCodePoint() const
{
    return 0xff03;
}

double
Lexicographic::CountSteps(Metric metric, const PathValues& path) const
{
    switch (metric)
    {
    case ETX:
        return path.etx / m_etxStep;
    case DELAY:
        return path.delayS / m_delayStep.GetSeconds();
    case ENERGY:
        return (1 - path.energy) / m_energyStep;
    case HOPS:
        return path.hops;
    case NONE:
        break;
    }
    return 0;
}

std::optional<Score>
Lexicographic::Evaluate(const Offer& offer) const
{
    const auto path = PathValues::From(offer.path);
    if (!path)
    {
        return std::nullopt;
    }
    constexpr double BASE = 1 << 17; // Three such digits are exact in a double.
    double cost = 0;
    for (Metric metric : {m_first, m_second, m_third})
    {
        cost = cost * BASE + std::min(std::round(CountSteps(metric, *path)), BASE - 1);
    }
    return Score{Raise(offer.minHopRankIncrease, path->etx, offer.minHopRankIncrease), cost};
}

} // namespace ns3::rpl
