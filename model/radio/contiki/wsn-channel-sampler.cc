// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-channel-sampler.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::wsn
{

Time
CcaPattern::GetStart(int64_t number) const
{
    return first + period * (number / count) + (width + gap) * (number % count);
}

int64_t
CcaPattern::CountBefore(Time time) const
{
    const int64_t last = (time - first).GetTimeStep() - 1;
    if (last < 0)
    {
        return 0;
    }
    const int64_t inGroup = last % period.GetTimeStep() / (width + gap).GetTimeStep() + 1;
    return last / period.GetTimeStep() * count + std::min(inGroup, count);
}

Time
CcaPattern::GetListeningUntil(Time time) const
{
    const int64_t begun = CountBefore(time);
    return begun == 0 ? Time() : width * (begun - 1) + std::min(width, time - GetStart(begun - 1));
}

ChannelSampler::ChannelSampler(std::function<void()> onBusy)
    : m_onBusy(std::move(onBusy))
{
}

void
ChannelSampler::Attach(RadioPhy* phy)
{
    m_phy = phy;
    m_phy->WatchSignals();
}

void
ChannelSampler::Start(const CcaPattern& pattern, bool sleeps, bool simulateAll)
{
    Stop();
    m_pattern = pattern;
    m_sleeps = sleeps;
    m_simulateAll = simulateAll;
    m_firstUncounted = pattern.CountBefore(Simulator::Now());
    m_state = State::SKIPPING;
    m_phy->SetAsleep(sleeps);
    Arm();
}

void
ChannelSampler::Stop()
{
    if (m_state != State::STOPPED)
    {
        m_skipped = GetSkippedListening();
        m_state = State::STOPPED;
        m_phy->SetAlertTime(Time::Max());
        ++m_generation;
    }
}

void
ChannelSampler::Arm()
{
    if (m_state != State::SKIPPING)
    {
        return;
    }
    const Time now = Simulator::Now();
    const int64_t over = m_pattern.CountBefore(now - m_pattern.width + TimeStep(1));
    m_next = std::max(m_firstUncounted, over);
    const Time start = m_pattern.GetStart(m_next);
    if (!m_simulateAll && m_phy->GetSignalsEnd() <= start)
    {
        m_phy->SetAlertTime(start);
        return;
    }
    m_phy->SetAlertTime(Time::Max());
    m_state = State::ARMED;
    if (start <= now)
    {
        Open(); // At once, so that the PHY can lock on to the frame that is just beginning.
    }
    else
    {
        Schedule(start, &ChannelSampler::Open);
    }
}

void
ChannelSampler::Schedule(Time when, void (ChannelSampler::*step)())
{
    // Arm runs in the context of the signal's sender.
    Simulator::ScheduleWithContext(m_phy->GetContext(),
                                   when - Simulator::Now(),
                                   [this, step, generation = m_generation] {
                                       if (generation == m_generation)
                                       {
                                           (this->*step)();
                                       }
                                   });
}

void
ChannelSampler::Open()
{
    m_skipped = GetSkippedListening();
    m_state = State::OPEN;
    m_firstUncounted = m_next + 1;
    m_phy->SetAsleep(false);
    Schedule(m_pattern.GetStart(m_next) + m_pattern.width, &ChannelSampler::Close);
}

void
ChannelSampler::Close()
{
    if (m_phy->IsBusy())
    {
        Stop();
        m_onBusy();
        return;
    }
    m_state = State::SKIPPING;
    m_phy->SetAsleep(m_sleeps);
    Arm();
}

Time
ChannelSampler::GetSkippedListening() const
{
    if (!m_sleeps || m_state == State::STOPPED || m_state == State::OPEN)
    {
        return m_skipped;
    }
    const Time counted = m_pattern.width * m_firstUncounted;
    return m_skipped + std::max(Time(), m_pattern.GetListeningUntil(Simulator::Now()) - counted);
}

} // namespace ns3::wsn
