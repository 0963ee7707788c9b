// SPDX-License-Identifier: GPL-2.0-only

#include "aodv-sense-search.h"

#include <algorithm>

namespace ns3::aodvsense
{

namespace
{

// From section 10 of RFC 3561.
constexpr uint32_t TTL_INCREMENT = 2;
constexpr uint32_t TIMEOUT_BUFFER = 2;

} // namespace

Time
SearchParameters::GetTraversalTime(uint32_t ttl) const
{
    return (2 * nodeTraversalTime + jitter) * int64_t{ttl + TIMEOUT_BUFFER};
}

uint8_t
SearchParameters::GetReach() const
{
    return std::min<uint32_t>(netDiameter, ttlStart << retries);
}

Search::Search(const Route* route, uint32_t hopsFromSource)
    : m_state(route ? route->state : Route::INVALID),
      m_lastHops(route ? route->hops : 0),
      m_hopsFromSource(hopsFromSource)
{
}

std::optional<Search::Step>
Search::Next(const SearchParameters& parameters)
{
    const auto limit = [&parameters](uint32_t ttl) -> uint8_t {
        return std::min<uint32_t>(ttl, parameters.GetReach());
    };
    if (m_stage == START && m_hopsFromSource > 0 && m_state != Route::AGED)
    {
        m_stage = m_state == Route::REPAIRABLE ? REPAIR : WAIT;
        const uint32_t ttl = std::max(m_lastHops, m_hopsFromSource / 2) + parameters.localAddTtl;
        return Step{limit(m_stage == REPAIR ? ttl : 0), parameters.repairTime};
    }
    if (m_stage < RING && m_lastHops > 0)
    {
        m_stage = RING;
        const uint8_t ttl = limit(m_lastHops + TTL_INCREMENT);
        return Step{ttl, parameters.GetTraversalTime(ttl)};
    }
    m_stage = FLOOD;
    if (m_floods > parameters.retries)
    {
        return std::nullopt;
    }
    const uint32_t factor = 1U << m_floods++;
    return Step{limit(parameters.ttlStart * factor),
                parameters.GetTraversalTime(limit(parameters.ttlStart)) * int64_t{factor}};
}

bool
Search::IsRepairing() const
{
    return m_stage == REPAIR || (m_stage == RING && m_state == Route::AGED);
}

bool
Search::IsWaiting() const
{
    return m_stage == WAIT;
}

} // namespace ns3::aodvsense
