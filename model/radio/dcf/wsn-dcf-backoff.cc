// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-dcf-backoff.h"

#include <algorithm>

namespace ns3::wsn
{

void
DcfBackoff::Start(uint32_t slots, Time slot, Time from)
{
    m_slots = slots;
    m_slot = slot;
    m_from = from;
}

void
DcfBackoff::Freeze(Time from, Time until)
{
    if (until <= from)
    {
        return;
    }
    if (from > m_from)
    {
        const int64_t idleSlots = (from - m_from).GetTimeStep() / m_slot.GetTimeStep();
        m_slots -= std::min<int64_t>(m_slots, idleSlots);
    }
    m_from = std::max(m_from, until);
}

uint32_t
DcfBackoff::GetSlots() const
{
    return m_slots;
}

Time
DcfBackoff::GetExpiry() const
{
    return m_from + TimeStep(m_slot.GetTimeStep() * m_slots);
}

} // namespace ns3::wsn
