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
    const bool isAwaitingTurn =
        m_hasWaitedForCrowd && m_context.table.GetOffer().epoch == 0 && !m_timer.IsExpired();
    if (isAwaitingTurn)
    {
        return;
    }
    if (m_context.table.HasUnmeasured() || !GetSlowLinks().empty())
    {
        // Probes are spread out, because probes sent together would queue behind each other and
        // overstate the delay. A node with no route cannot wait so long.
        const Parameters& parameters = m_context.parameters;
        const Time latest =
            m_context.table.Lookup(1) ? parameters.probeInterval : parameters.advertDelay;
        m_context.ScheduleWithin(latest, m_timer, &Prober::SendProbe, this);
    }
}

/// \return the neighbours whose links are due to be measured again
std::vector<Ipv4Address>
Prober::GetSlowLinks() const
{
    std::vector<Ipv4Address> neighbours;
    for (const auto& [neighbour, measurement] : m_measurements)
    {
        if (measurement.slowAnswers > 0 && !measurement.isAwaitingAnswer)
        {
            neighbours.push_back(neighbour);
        }
    }
    return neighbours;
}

void
Prober::SendProbe()
{
    std::vector<Ipv4Address> neighbours = m_context.table.GetUnmeasured();
    // All the sink's neighbours hear its first advert together. Those of a crowd take turns.
    const RouteTable& table = m_context.table;
    if (table.IsInCrowd() && table.GetOffer().epoch == 0 &&
        neighbours == std::vector{m_context.sink} && !std::exchange(m_hasWaitedForCrowd, true))
    {
        NS_LOG_LOGIC("Putting off the first probe of " << m_context.sink << ", in a crowd");
        m_context.ScheduleWithin(m_context.parameters.probeInterval,
                                 m_timer,
                                 &Prober::SendProbe,
                                 this);
        return;
    }
    const std::vector<Ipv4Address> slow = GetSlowLinks();
    neighbours.insert(neighbours.end(), slow.begin(), slow.end());
    for (Ipv4Address neighbour : neighbours)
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
        OnAnswer(neighbour, outcome.linkDelay);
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
Prober::OnAnswer(Ipv4Address neighbour, Time linkDelay)
{
    NS_LOG_INFO("The link to " << neighbour << " takes " << linkDelay.As(Time::MS));
    // Set-up itself fills the channel for a moment, and a link that carries nothing afterwards
    // would keep that delay for good.
    const Parameters& parameters = m_context.parameters;
    const uint32_t slowAnswers = m_measurements[neighbour].slowAnswers + 1;
    m_measurements.erase(neighbour);
    if (!parameters.slowProbe.IsZero() && 2 * linkDelay > parameters.slowProbe &&
        slowAnswers < parameters.probeAttempts)
    {
        NS_LOG_LOGIC("That is slow, so " << neighbour << " will be probed again");
        m_measurements[neighbour].slowAnswers = slowAnswers;
    }
    m_hooks.onAnswer(neighbour, linkDelay);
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
