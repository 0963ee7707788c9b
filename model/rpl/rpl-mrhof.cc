// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-mrhof.h"

#include "ns3/uinteger.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(Mrhof);

namespace
{

/// RFC 6719, Table 1.
constexpr uint32_t LATENCY_PER_RANK = 65536;

} // namespace

TypeId
Mrhof::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rpl::Mrhof")
            .SetParent<ObjectiveFunction>()
            .SetGroupName("WsnRouting")
            .AddConstructor<Mrhof>()
            .AddAttribute("Metric",
                          "What a root's DODAG minimises (RFC 6719, 3).",
                          EnumValue(ETX),
                          wsn::MakeEnumMemberAccessor(&Mrhof::m_metric),
                          MakeEnumChecker(ETX, "Etx", HOP_COUNT, "HopCount", LATENCY, "Latency"))
            .AddAttribute("MaxLinkMetric",
                          "The highest ETX of a usable link, times 128, whichever metric is "
                          "selected (RFC 6719, 5).",
                          UintegerValue(512),
                          MakeUintegerAccessor(&Mrhof::m_maxLinkMetric),
                          MakeUintegerChecker<uint32_t>(ETX_UNIT))
            .AddAttribute("MaxPathCost",
                          "The highest cost of a usable path, as a rank (RFC 6719, 5).",
                          UintegerValue(32768),
                          MakeUintegerAccessor(&Mrhof::m_maxPathCost),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("ParentSwitchThreshold",
                          "The ETX that a new parent must save, times 128 (RFC 6719, 5).",
                          UintegerValue(192),
                          MakeUintegerAccessor(&Mrhof::m_switchThreshold),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("LatencySwitchThreshold",
                          "The latency that a new parent must save, when that is the metric.",
                          TimeValue(MilliSeconds(5)),
                          MakeTimeAccessor(&Mrhof::m_latencySwitchThreshold),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ParentSetSize",
                          "The most parents kept, the preferred one included (RFC 6719, 5).",
                          UintegerValue(3),
                          MakeUintegerAccessor(&Mrhof::m_parentSetSize),
                          MakeUintegerChecker<uint32_t>(1));
    return tid;
}

uint16_t
Mrhof::GetCodePoint() const
{
    return 1;
}

std::optional<Score>
Mrhof::Evaluate(const Offer& offer) const
{
    double linkMetric = std::round(offer.link.etx * ETX_UNIT);
    if (linkMetric > m_maxLinkMetric)
    {
        return std::nullopt;
    }
    Score score;
    if (offer.path.latencyUs)
    {
        score.cost = *offer.path.latencyUs;
        score.rank = *offer.path.latencyUs / LATENCY_PER_RANK;
    }
    else
    {
        score.cost = offer.path.hopCount ? *offer.path.hopCount : offer.rank + linkMetric;
        score.rank = static_cast<uint32_t>(score.cost);
    }
    return score.rank > m_maxPathCost ? std::nullopt : std::optional(score);
}

Metrics
Mrhof::GetRootMetrics(uint16_t minHopRankIncrease) const
{
    Metrics metrics;
    if (m_metric == HOP_COUNT)
    {
        metrics.hopCount = 1; // As RFC 6551 says; MinHopRankIncrease need not fit in the octet.
    }
    else if (m_metric == LATENCY)
    {
        metrics.latencyUs = minHopRankIncrease * LATENCY_PER_RANK;
    }
    return metrics;
}

bool
Mrhof::ShouldSwitch(const Offer& current, double currentCost, double bestCost) const
{
    double threshold = m_switchThreshold;
    if (current.path.latencyUs)
    {
        threshold = m_latencySwitchThreshold.GetMicroSeconds();
    }
    else if (current.path.hopCount)
    {
        threshold = 1;
    }
    return bestCost < currentCost && currentCost - bestCost >= threshold;
}

uint32_t
Mrhof::GetParentSetSize() const
{
    return m_parentSetSize;
}

uint32_t
Mrhof::GetLargestStep(uint16_t minHopRankIncrease) const
{
    return m_metric == ETX ? (m_maxLinkMetric - 1) / minHopRankIncrease + 1 : 1;
}

Metrics
Mrhof::Summarise(const std::vector<const Offer*>& parents) const
{
    // The worst parent's cost, and never ETX (RFC 6719, 3.4).
    Metrics metrics = parents.front()->path;
    metrics.etx.reset();
    for (const Offer* parent : parents)
    {
        metrics.hopCount = std::max(metrics.hopCount, parent->path.hopCount);
        metrics.latencyUs = std::max(metrics.latencyUs, parent->path.latencyUs);
    }
    return metrics;
}

} // namespace ns3::rpl
