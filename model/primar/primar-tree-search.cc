// SPDX-License-Identifier: GPL-2.0-only

// How a node with no route asks for one, and for a new epoch if it needs that.

#include "primar-tree.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::primar
{

namespace
{

/// By this attempt, a next hop further on that only missed a packet has been taken back.
constexpr uint8_t FIRST_RENEWING_ATTEMPT = 3;

} // namespace

void
Tree::Search(uint32_t attempts, Time wait)
{
    if (Simulator::Now() < m_nextSearch)
    {
        return;
    }
    m_nextSearch = Simulator::Now() + wait + m_parameters.GetSearchTime();
    m_attemptsLeft = attempts;
    m_attempt = 0;
    m_searchInterval = m_parameters.searchInterval;
    if (wait.IsZero())
    {
        ScheduleBy(m_searchTimer, m_parameters.advertDelay, &Tree::ContinueSearch);
    }
    else
    {
        ScheduleSearch(wait);
    }
}

void
Tree::ScheduleSearch(Time wait)
{
    m_searchTimer.Cancel();
    m_searchTimer = Simulator::Schedule(wait + m_parameters.advertDelay * m_hooks.draw(),
                                        &Tree::ContinueSearch,
                                        this);
}

void
Tree::StopSearch()
{
    m_searchTimer.Cancel();
    m_nextSearch = Time(0);
}

void
Tree::RestartSearch()
{
    m_nextSearch = Time(0);
    Search(m_parameters.searchAttempts);
}

void
Tree::ContinueSearch()
{
    const uint32_t epoch = m_table.GetOffer().epoch;
    ++m_attempt;
    if (const auto route = m_table.Lookup(1))
    {
        if (epoch != m_spoiledEpoch)
        {
            return;
        }
        SendRenew(route->nextHop, epoch);
    }
    else
    {
        NoteAttempt(m_attempt);
        AskForRoute(m_attempt);
    }
    if (--m_attemptsLeft > 0)
    {
        ScheduleSearch(m_searchInterval);
        m_searchInterval = m_searchInterval * 2;
    }
}

/// \return whether this attempt is news. Echoes are not, so a search dies out.
bool
Tree::NoteAttempt(uint8_t attempt)
{
    if (Simulator::Now() >= m_highestAttemptExpiry)
    {
        m_highestAttemptExpiry = Simulator::Now() + m_parameters.GetSearchTime();
    }
    else if (attempt <= m_highestAttempt)
    {
        return false;
    }
    m_highestAttempt = attempt;
    return true;
}

void
Tree::RelaySearch(uint8_t attempt)
{
    const bool isAskingAnyway = !m_searchTimer.IsExpired() || !m_repairs.empty();
    if (!isAskingAnyway && NoteAttempt(attempt))
    {
        ScheduleBy(m_relayTimer, m_parameters.advertDelay, &Tree::SendRelayedRequest);
    }
}

void
Tree::SendRelayedRequest()
{
    if (!m_table.Lookup(1))
    {
        AskForRoute(m_highestAttempt);
    }
}

void
Tree::AskForRoute(uint8_t attempt)
{
    // A new epoch costs every node, and on a full channel most lost routes come back by themselves.
    const uint32_t epoch = m_table.GetOffer().epoch;
    const bool isLossSure = m_table.GetUnmeasured().empty() &&
                            (epoch == m_spoiledEpoch || attempt >= FIRST_RENEWING_ATTEMPT);
    const auto neighbour = m_table.FindInfeasible();
    const bool renews = neighbour && (isLossSure || attempt >= m_parameters.searchAttempts);
    // A RENEW is passed on at once. On a MAC that does not try again, a request just behind it
    // would destroy it every time.
    const bool renewsFirst = renews && m_neighbours.IsAcknowledged(*neighbour);
    if (renewsFirst)
    {
        SendRenew(*neighbour, epoch);
    }
    ControlHeader request = MakeMessage(MessageType::REQUEST);
    request.layer = attempt;
    m_neighbours.Broadcast(request);
    if (renews && !renewsFirst)
    {
        SendRenew(*neighbour, epoch);
    }
}

void
Tree::SendRenew(Ipv4Address neighbour, uint32_t epoch, uint8_t relays)
{
    ControlHeader renew = MakeMessage(MessageType::RENEW);
    renew.layer = relays;
    renew.offer = {epoch, Time(0), {}};
    const auto heedFailure = [this, neighbour](const Outcome& outcome) {
        if (outcome.result == Outcome::FAILED)
        {
            m_hooks.onFailure(neighbour);
        }
    };
    m_neighbours.Send(neighbour, renew, [this, neighbour, heedFailure](const Outcome& outcome) {
        // With no acknowledgements, only a probe shows that a next hop has gone.
        if (outcome.result == Outcome::UNKNOWN && !m_neighbours.IsAcknowledged(neighbour))
        {
            m_neighbours.Probe(neighbour, heedFailure);
        }
        heedFailure(outcome);
    });
}

void
Tree::ReceiveRenew(const ControlHeader& renew)
{
    const uint32_t epoch = m_table.GetOffer().epoch;
    const auto route = m_table.Lookup(1);
    if (!route || IsLater(epoch, renew.offer.epoch))
    {
        // The asker has missed this node's news, good or bad.
        ScheduleAdvert(true);
    }
    else if (!m_table.IsSink())
    {
        // Ranks rule out loops only while nobody is misheard.
        if (renew.layer < UINT8_MAX)
        {
            SendRenew(route->nextHop, renew.offer.epoch, renew.layer + 1);
        }
    }
    else if (m_epochTimer.IsExpired())
    {
        m_epochTimer = Simulator::Schedule(std::max(m_nextEpoch - Simulator::Now(), Time(0)),
                                           &Tree::StartEpoch,
                                           this,
                                           epoch + 1);
    }
}

} // namespace ns3::primar
