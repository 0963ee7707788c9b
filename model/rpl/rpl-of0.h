// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_OF0_H
#define RPL_OF0_H

#include "rpl-objective-function.h"

namespace ns3::rpl
{

/// Objective Function Zero (RFC 6552).
class Of0 : public ObjectiveFunction
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    uint16_t GetCodePoint() const override;
    std::optional<Score> Evaluate(const Offer& offer) const override;
    uint32_t GetParentSetSize() const override;
    uint32_t GetLargestStep(uint16_t minHopRankIncrease) const override;

  private:
    uint32_t m_stepOfRank{0};
    uint32_t m_rankFactor{1};
};

} // namespace ns3::rpl

#endif // RPL_OF0_H
