// SPDX-License-Identifier: GPL-2.0-only

#include "primar-route-search.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarRouteSearch");

namespace
{

/// Earlier attempts ask for no new epoch. A next hop further along that only missed one packet
/// needs this long to be probed and taken back.
constexpr uint8_t FIRST_RENEWING_ATTEMPT = 3;

} // namespace

RouteSearch::RouteSearch(const TreeContext& context)
    : m_context(context)
{
}

void
RouteSearch::Start(uint32_t attempts, Time wait)
{
    if (Simulator::Now() < m_nextSearch)
    {
        NS_LOG_LOGIC("No new search for " << m_context.sink << " before "
                                          << m_nextSearch.As(Time::S));
        return;
    }
    const Parameters& parameters = m_context.parameters;
    m_nextSearch = Simulator::Now() + wait + parameters.GetSearchTime();
    m_attemptsLeft = attempts;
    m_attempt = 0;
    m_interval = parameters.searchInterval;
    if (wait.IsZero())
    {
        m_context.ScheduleWithin(parameters.advertDelay,
                                 m_attemptTimer,
                                 &RouteSearch::Attempt,
                                 this);
    }
    else
    {
        ScheduleAttempt(wait);
    }
}

void
RouteSearch::Restart()
{
    m_nextSearch = Time(0);
    Start(m_context.parameters.searchAttempts, Time(0));
}

void
RouteSearch::Finish()
{
    m_attemptTimer.Cancel();
    m_nextSearch = Time(0);
}

void
RouteSearch::OnFirstNextHopLost()
{
    // The best way may now lead through a node of higher rank, which only a new epoch allows.
    m_epochToRenew = m_context.table.GetOffer().epoch;
    Restart();
}

void
RouteSearch::ScheduleAttempt(Time wait)
{
    m_attemptTimer.Cancel();
    m_attemptTimer = Simulator::Schedule(wait + m_context.parameters.advertDelay * m_context.draw(),
                                         &RouteSearch::Attempt,
                                         this);
}

void
RouteSearch::Attempt()
{
    const uint32_t epoch = m_context.table.GetOffer().epoch;
    ++m_attempt;
    if (const auto route = m_context.table.Lookup(1))
    {
        if (epoch != m_epochToRenew)
        {
            return;
        }
        NS_LOG_INFO("Asking " << m_context.sink << " for a new epoch: the best next hop of epoch "
                              << epoch << " is gone");
        SendRenew(route->nextHop, epoch);
    }
    else
    {
        NS_LOG_INFO("Asking for a route to " << m_context.sink << ": attempt " << +m_attempt
                                             << ", with " << m_attemptsLeft - 1 << " to follow");
        NoteAttempt(m_attempt);
        SendRequest(m_attempt);
    }
    if (--m_attemptsLeft > 0)
    {
        ScheduleAttempt(m_interval);
        m_interval = m_interval * 2;
    }
}

/// \return whether the attempt is new to this node. Only new ones are relayed, so a search ends.
bool
RouteSearch::NoteAttempt(uint8_t attempt)
{
    if (Simulator::Now() >= m_highestAttemptExpiry)
    {
        m_highestAttemptExpiry = Simulator::Now() + m_context.parameters.GetSearchTime();
    }
    else if (attempt <= m_highestAttempt)
    {
        return false;
    }
    m_highestAttempt = attempt;
    return true;
}

void
RouteSearch::Relay(uint8_t attempt)
{
    if (m_attemptTimer.IsExpired() && NoteAttempt(attempt))
    {
        m_context.ScheduleWithin(m_context.parameters.advertDelay,
                                 m_relayTimer,
                                 &RouteSearch::SendRelayedRequest,
                                 this);
    }
}

void
RouteSearch::SendRelayedRequest()
{
    if (!m_context.table.Lookup(1))
    {
        NS_LOG_INFO("Passing on a request for " << m_context.sink
                                                << ": this node has no route either");
        SendRequest(m_highestAttempt);
    }
}

void
RouteSearch::SendRequest(uint8_t attempt)
{
    // A new epoch costs every node, and on a full channel most lost routes come back by themselves.
    const RouteTable& table = m_context.table;
    const uint32_t epoch = table.GetOffer().epoch;
    const bool isLossSure = table.GetUnmeasured().empty() &&
                            (epoch == m_epochToRenew || attempt >= FIRST_RENEWING_ATTEMPT);
    const auto neighbour = table.FindInfeasible();
    const bool renews = neighbour && (isLossSure || attempt >= m_context.parameters.searchAttempts);
    if (renews)
    {
        NS_LOG_INFO("Asking " << m_context.sink << " for a new epoch: " << *neighbour
                              << " has a route, but its rank is too high to use in epoch "
                              << epoch);
    }
    // The neighbour passes a RENEW on at once, so a request sent just after it collides with that.
    // Where the MAC does not retry, the request must therefore go first.
    const bool renewsFirst = renews && m_context.neighbours.IsAcknowledged(*neighbour);
    if (renewsFirst)
    {
        SendRenew(*neighbour, epoch);
    }
    ControlHeader request = m_context.MakeMessage(MessageType::REQUEST);
    request.layer = attempt;
    m_context.neighbours.Broadcast(request);
    if (renews && !renewsFirst)
    {
        SendRenew(*neighbour, epoch);
    }
}

void
RouteSearch::SendRenew(Ipv4Address neighbour, uint32_t epoch, uint8_t relays)
{
    ControlHeader renew = m_context.MakeMessage(MessageType::RENEW);
    renew.layer = relays;
    renew.offer = {epoch, Time(0), {}};
    const auto reportFailure = [this, neighbour](const Outcome& outcome) {
        if (outcome.result == Outcome::FAILED)
        {
            m_context.onFailure(neighbour);
        }
    };
    const auto onOutcome = [this, neighbour, reportFailure](const Outcome& outcome) {
        // With no acknowledgements, only a probe shows that a next hop has gone.
        if (outcome.result == Outcome::UNKNOWN && !m_context.neighbours.IsAcknowledged(neighbour))
        {
            m_context.neighbours.Probe(neighbour, reportFailure);
        }
        reportFailure(outcome);
    };
    m_context.neighbours.Send(neighbour, renew, onOutcome);
}

bool
RouteSearch::IsIdle() const
{
    return m_attemptTimer.IsExpired() &&
           Simulator::Now() >= std::max(m_nextSearch, m_highestAttemptExpiry);
}

void
RouteSearch::Stop()
{
    m_attemptTimer.Cancel();
    m_relayTimer.Cancel();
}

} // namespace ns3::primar
