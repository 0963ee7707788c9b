// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_COMPOSITE_H
#define RPL_COMPOSITE_H

/**
 * \file
 * Objective functions that combine ETX, delay and energy. None has a code point from IANA.
 */

#include "rpl-objective-function.h"

namespace ns3::rpl
{

/// A path to the root, in plain units.
struct PathValues
{
    double etx{1};    ///< Summed over its links.
    double delayS{0}; ///< Summed over its links.
    double energy{1}; ///< The share left in its emptiest battery.
    uint32_t hops{1}; ///< Its links.

    /// \return what the metrics say, or nothing if one of the four is missing
    static std::optional<PathValues> From(const Metrics& metrics);
};

/// A function whose DIOs carry ETX, latency, hop count and energy (RFC 6551).
class CompositeFunction : public ObjectiveFunction
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    Metrics GetRootMetrics(uint16_t minHopRankIncrease) const override;
    uint32_t GetLargestStep(uint16_t minHopRankIncrease) const override;

  protected:
    /// \return the rank that is this many hops' worth above another; never more than infinite
    static uint32_t Raise(uint16_t rank, double steps, uint16_t minHopRankIncrease);
};

/// Minimises a weighted sum of the metrics. The rank is one step above the root's for each unit.
class Additive : public CompositeFunction
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    uint16_t GetCodePoint() const override;
    std::optional<Score> Evaluate(const Offer& offer) const override;
    bool ShouldSwitch(const Offer& current, double currentCost, double bestCost) const override;
    uint32_t GetLargestStep(uint16_t minHopRankIncrease) const override;

  private:
    double Weigh(const PathValues& path) const;

    double m_etxWeight{0};
    double m_delayWeight{0};
    double m_energyWeight{0};
    double m_hopWeight{0};
    double m_hysteresis{0};
};

/// Compares one metric after another, each rounded to a step. The rank follows the ETX.
class Lexicographic : public CompositeFunction
{
  public:
    /// What can be compared.
    enum Metric
    {
        NONE,
        ETX,
        DELAY,
        ENERGY,
        HOPS,
    };

    /// \return the type's TypeId
    static TypeId GetTypeId();

    uint16_t GetCodePoint() const override;
    std::optional<Score> Evaluate(const Offer& offer) const override;

  private:
    double CountSteps(Metric metric, const PathValues& path) const;

    Metric m_first{NONE};
    Metric m_second{NONE};
    Metric m_third{NONE};
    double m_etxStep{1};
    Time m_delayStep;
    double m_energyStep{1};
};

} // namespace ns3::rpl

#endif // RPL_COMPOSITE_H
