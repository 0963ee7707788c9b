// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_MRHOF_H
#define RPL_MRHOF_H

#include "rpl-objective-function.h"

namespace ns3::rpl
{

/// The Minimum Rank with Hysteresis Objective Function (RFC 6719).
class Mrhof : public ObjectiveFunction
{
  public:
    /// The selected metric. The root sets it; other nodes see it in the metric container.
    enum Metric
    {
        ETX,
        HOP_COUNT,
        LATENCY,
    };

    /// \return the type's TypeId
    static TypeId GetTypeId();

    uint16_t GetCodePoint() const override;
    std::optional<Score> Evaluate(const Offer& offer) const override;
    Metrics GetRootMetrics(uint16_t minHopRankIncrease) const override;
    bool ShouldSwitch(const Offer& current, double currentCost, double bestCost) const override;
    uint32_t GetParentSetSize() const override;
    uint32_t GetLargestStep(uint16_t minHopRankIncrease) const override;
    Metrics Summarise(const std::vector<const Offer*>& parents) const override;

  private:
    Metric m_metric{ETX};
    uint32_t m_maxLinkMetric{0};
    uint32_t m_maxPathCost{0};
    uint32_t m_switchThreshold{0};
    Time m_latencySwitchThreshold;
    uint32_t m_parentSetSize{0};
};

} // namespace ns3::rpl

#endif // RPL_MRHOF_H
