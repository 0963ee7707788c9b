// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_FUZZY_H
#define RPL_FUZZY_H

#include "rpl-composite.h"

#include <memory>

namespace ns3::rpl
{

/// How good a path is, and the steps to that verdict. Each list is in the order of its sets.
struct Assessment
{
    std::vector<double> etxGrades;        ///< The memberships of its ETX.
    std::vector<double> delayGrades;      ///< The memberships of its delay.
    std::vector<double> qosStrengths;     ///< What the first stage's rules give.
    double qos{0};                        ///< From 0 to 100.
    std::vector<double> qualityStrengths; ///< What the second stage's rules give.
    double quality{0};                    ///< From 0 to 100.
};

/**
 * The fuzzy objective function of Kamgueu, Nataf, Djotio and Festor (2014). One stage of rules
 * makes QoS of a path's ETX and delay, and a second makes Quality of its QoS and energy.
 */
class Fuzzy : public CompositeFunction
{
  public:
    /// How a stage's strengths become a number.
    enum Defuzzifier
    {
        WEIGHTED_MEAN, ///< Of the sets' centres, which gives the paper's numbers.
        CENTROID,      ///< Of the polygon, as the paper's text has it.
    };

    /// What makes a parent the best.
    enum Selection
    {
        LOWEST_RANK,     ///< That it gives this node, so that each hop's Quality counts.
        HIGHEST_QUALITY, ///< Of the whole path, however long it is.
    };

    /// \return the type's TypeId
    static TypeId GetTypeId();

    Fuzzy();
    ~Fuzzy() override;

    /// \return the verdict on a path; aborts if FindFault finds one
    Assessment Assess(const PathValues& path) const;

    uint16_t GetCodePoint() const override;
    std::optional<Score> Evaluate(const Offer& offer) const override;
    bool ShouldSwitch(const Offer& current, double currentCost, double bestCost) const override;
    uint32_t GetLargestStep(uint16_t minHopRankIncrease) const override;
    std::string FindFault() const override;

  private:
    struct System;

    template <std::string Fuzzy::*Text>
    static Ptr<const AttributeAccessor> MakeTextAccessor();
    template <std::string Fuzzy::*Text>
    void SetText(std::string text);
    template <std::string Fuzzy::*Text>
    std::string GetText() const;

    std::string m_etxSets;
    std::string m_delaySets;
    std::string m_energySets;
    std::string m_qosSets;
    std::string m_qualitySets;
    std::string m_qosRules;
    std::string m_qualityRules;
    Defuzzifier m_defuzzifier{WEIGHTED_MEAN};
    Selection m_selection{LOWEST_RANK};
    bool m_includeLink{true};
    double m_etxWeight{1};
    double m_delayWeight{1};
    double m_energyWeight{1};
    double m_qualityPerStep{10};
    double m_hysteresis{0};

    mutable std::unique_ptr<const System> m_system; ///< Read from the texts when it is needed.
};

} // namespace ns3::rpl

#endif // RPL_FUZZY_H
