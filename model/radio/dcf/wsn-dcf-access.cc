// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-dcf-access.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnDcfAccess");

DcfAccess::DcfAccess(std::function<uint32_t()> drawSlots, std::function<void()> onWon)
    : m_drawSlots(std::move(drawSlots)),
      m_onAccessGranted(std::move(onWon))
{
}

void
DcfAccess::SetPhy(RadioPhy* phy)
{
    m_phy = phy;
}

void
DcfAccess::Contend(Time slot, Time difs, bool backOff)
{
    ResetNavIfDue();
    m_slot = slot;
    m_difs = difs;
    m_contending = true;
    m_hasBackoff = backOff || IsReserved();
    m_lastUpdate = Simulator::Now();
    m_backoff.Start(m_hasBackoff ? m_drawSlots() : 0, slot, m_lastUpdate + difs);
    Replan();
}

bool
DcfAccess::IsContending() const
{
    return m_contending;
}

void
DcfAccess::Stop()
{
    m_timer.Cancel();
    m_contending = false;
}

void
DcfAccess::Reset()
{
    Stop();
    m_eifsEnd = Time();
    m_navEnd = Time();
    m_navResetTime.reset();
}

Time
DcfAccess::GetDeferralEnd() const
{
    return std::max(m_navEnd + m_difs, m_eifsEnd);
}

void
DcfAccess::ResetNavIfDue()
{
    if (m_navResetTime && *m_navResetTime <= Simulator::Now())
    {
        const Time lastLock = m_phy->GetLastLockTime();
        if (lastLock < m_rtsEnd || lastLock > *m_navResetTime)
        {
            m_navEnd = std::max(m_navEndBeforeRts, *m_navResetTime);
        }
        m_navResetTime.reset();
    }
}

void
DcfAccess::UpdateBackoff()
{
    ResetNavIfDue();
    if (!m_contending)
    {
        return;
    }
    // Slots are counted only up to now, since a frame, a NAV or an EIFS can still end early.
    const Time now = Simulator::Now();
    m_backoff.Freeze(m_lastUpdate, std::min(GetDeferralEnd(), now));
    m_busyUntil = Time();
    for (const BusyPeriod& period : m_phy->GetBusyPeriods(m_lastUpdate))
    {
        if (period.start >= now)
        {
            break;
        }
        if (!m_hasBackoff)
        {
            m_hasBackoff = true;
            m_backoff.Start(m_drawSlots(), m_slot, std::min(period.end, now) + m_difs);
            m_backoff.Freeze(m_lastUpdate, std::min(GetDeferralEnd(), now));
        }
        m_backoff.Freeze(period.start, std::min(period.end, now) + m_difs);
        m_busyUntil = period.end;
    }
    m_lastUpdate = now;
}

void
DcfAccess::Replan()
{
    m_timer.Cancel();
    UpdateBackoff();
    ScheduleAccess();
}

void
DcfAccess::ScheduleAccess()
{
    const Time now = Simulator::Now();
    DcfBackoff expected = m_backoff;
    const Time resume = std::max(GetDeferralEnd(), m_busyUntil > now ? m_busyUntil + m_difs : now);
    expected.Freeze(now, resume);
    if (expected.GetExpiry() <= now)
    {
        m_contending = false;
        m_onAccessGranted();
        return;
    }
    NS_LOG_LOGIC("Deferring for at least " << (expected.GetExpiry() - now).As(Time::US) << ": "
                                           << (m_busyUntil > now ? "the medium is busy"
                                               : IsReserved()    ? "the NAV is running"
                                               : m_eifsEnd > now ? "an EIFS follows a damaged frame"
                                                                 : "the medium must stay idle")
                                           << "; back-off slots left: " << expected.GetSlots());
    const Time wake = std::min({expected.GetExpiry(),
                                now + RadioChannel::GetMemory(),
                                m_navResetTime.value_or(Time::Max())});
    m_timer = Simulator::Schedule(wake - now, &DcfAccess::Replan, this);
}

void
DcfAccess::NoteReceived()
{
    UpdateBackoff();
    m_navResetTime.reset();
    const bool sooner = m_eifsEnd > Simulator::Now();
    m_eifsEnd = Time();
    if (sooner && m_contending)
    {
        Replan();
    }
}

void
DcfAccess::NoteDamaged(Time until)
{
    UpdateBackoff();
    m_navResetTime.reset();
    m_eifsEnd = until;
}

void
DcfAccess::Reserve(Time until, std::optional<Time> unlessSilentAt)
{
    if (until <= m_navEnd)
    {
        return;
    }
    m_navEndBeforeRts = m_navEnd;
    m_navEnd = until;
    m_rtsEnd = Simulator::Now();
    m_navResetTime = unlessSilentAt;
}

bool
DcfAccess::IsReserved() const
{
    return m_navEnd > Simulator::Now();
}

} // namespace ns3::wsn
