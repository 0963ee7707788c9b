// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-of0.h"

#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(Of0);

namespace
{

constexpr long MINIMUM_STEP_OF_RANK = 1;
constexpr long MAXIMUM_STEP_OF_RANK = 9;

} // namespace

TypeId
Of0::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rpl::Of0")
            .SetParent<ObjectiveFunction>()
            .SetGroupName("WsnRouting")
            .AddConstructor<Of0>()
            .AddAttribute("StepOfRank",
                          "What every link adds, in MinHopRankIncrease, which makes rank a hop "
                          "count. 0 uses 3 ETX - 2, from 1 to 9 (RFC 6552, 4.1).",
                          UintegerValue(0),
                          MakeUintegerAccessor(&Of0::m_stepOfRank),
                          MakeUintegerChecker<uint32_t>(0, MAXIMUM_STEP_OF_RANK))
            .AddAttribute("RankFactor",
                          "Multiplies the step of rank (RFC 6552, 4.1).",
                          UintegerValue(1),
                          MakeUintegerAccessor(&Of0::m_rankFactor),
                          MakeUintegerChecker<uint32_t>(1, 4));
    return tid;
}

uint16_t
Of0::GetCodePoint() const
{
    return 0;
}

std::optional<Score>
Of0::Evaluate(const Offer& offer) const
{
    uint32_t step = m_stepOfRank;
    if (step == 0)
    {
        step = std::clamp(std::lround(3 * offer.link.etx - 2),
                          MINIMUM_STEP_OF_RANK,
                          MAXIMUM_STEP_OF_RANK);
    }
    uint32_t rank = offer.rank + m_rankFactor * step * offer.minHopRankIncrease;
    return Score{rank, static_cast<double>(rank)};
}

uint32_t
Of0::GetParentSetSize() const
{
    return 2; // The preferred parent and the backup feasible successor.
}

uint32_t
Of0::GetLargestStep(uint16_t /* minHopRankIncrease */) const
{
    return m_rankFactor * (m_stepOfRank == 0 ? MAXIMUM_STEP_OF_RANK : m_stepOfRank);
}

} // namespace ns3::rpl
