// SPDX-License-Identifier: GPL-2.0-only

#include "primar-prober.h"

#include "ns3/log.h"

#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarProber");

Prober::Prober(const TreeContext& context, Hooks hooks)
    : m_context(context),
      m_hooks(std::move(hooks))
{
}

void
Prober::Schedule()
{
    if (m_context.table.HasUnmeasured())
    {
        // Probes are spread out, because probes sent together would queue behind each other and
        // overstate the delay. A node with no route cannot wait so long.
        const Parameters& parameters = m_context.parameters;
        const Time latest =
            m_context.table.Lookup(1) ? parameters.probeInterval : parameters.advertDelay;
        m_context.ScheduleWithin(latest, m_timer, &Prober::SendProbe, this);
    }
}

void
Prober::SendProbe()
{
    for (Ipv4Address neighbour : m_context.table.GetUnmeasured())
    {
        if (!std::exchange(m_measurements[neighbour].isAwaitingAnswer, true))
        {
            NS_LOG_LOGIC("Probing " << neighbour << ", which offers a route to " << m_context.sink);
            m_context.neighbours.Probe(neighbour, [this, neighbour](const Outcome& outcome) {
                OnOutcome(neighbour, outcome);
            });
            Schedule();
            return;
        }
    }
}

void
Prober::OnOutcome(Ipv4Address neighbour, const Outcome& outcome)
{
    Measurement& measurement = m_measurements[neighbour];
    measurement.isAwaitingAnswer = false;
    if (outcome.result == Outcome::ANSWERED)
    {
        NS_LOG_INFO("The link to " << neighbour << " takes " << outcome.linkDelay.As(Time::MS));
        m_measurements.erase(neighbour);
        m_hooks.onAnswer(neighbour, outcome.linkDelay);
        return;
    }
    bool hasLostFirstNextHop = false;
    if (outcome.result != Outcome::UNSENT &&
        ++measurement.unansweredProbes >= m_context.parameters.probeAttempts)
    {
        NS_LOG_INFO("Removing neighbour " << neighbour << ": it answered none of "
                                          << measurement.unansweredProbes << " probes");
        hasLostFirstNextHop = measurement.wasFirstNextHop;
        m_measurements.erase(neighbour);
        m_context.table.Remove(neighbour);
    }
    m_hooks.onNoAnswer(hasLostFirstNextHop);
}

void
Prober::NoteFailedNextHop(Ipv4Address neighbour, bool wasFirstNextHop)
{
    m_measurements[neighbour].wasFirstNextHop = wasFirstNextHop;
}

bool
Prober::IsIdle() const
{
    return m_measurements.empty() && m_timer.IsExpired();
}

void
Prober::Stop()
{
    m_timer.Cancel();
    m_measurements.clear();
}

} // namespace ns3::primar
