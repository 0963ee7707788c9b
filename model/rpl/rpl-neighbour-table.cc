// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-neighbour-table.h"

#include <algorithm>
#include <cmath>

namespace ns3::rpl
{

namespace
{

constexpr double OUTAGE_CHANCE = 1e-4;
constexpr size_t MAX_ADDRESSES = 8;
constexpr uint32_t MAX_PROBE_DOUBLINGS = 4;

} // namespace

bool
operator==(const NeighbourId& a, const NeighbourId& b)
{
    return a.interface == b.interface && a.address == b.address;
}

bool
operator!=(const NeighbourId& a, const NeighbourId& b)
{
    return !(a == b);
}

bool
operator<(const NeighbourId& a, const NeighbourId& b)
{
    return a.interface != b.interface ? a.interface < b.interface : a.address < b.address;
}

LinkEstimator::LinkEstimator(const LinkSettings& settings)
    : m_settings(&settings),
      m_quality{settings.initialEtx, settings.initialDelay, true}
{
}

void
LinkEstimator::Report(bool delivered, uint32_t attempts, Time delay, Time now)
{
    if (attempts == 0)
    {
        return; // A busy channel says nothing about this neighbour.
    }
    if (m_failures == 0)
    {
        m_etxBeforeFailures = m_quality.etx;
        m_chanceOfFailures = 1;
    }
    if (!delivered)
    {
        m_chanceOfFailures *= std::pow(1 - 1 / m_etxBeforeFailures, attempts);
    }
    else if (!m_quality.reachable && m_chanceOfFailures < OUTAGE_CHANCE)
    {
        // The failures were too many for that ETX to explain, so they were an outage. It is over,
        // and the estimate goes back to what it was.
        m_quality.etx = m_etxBeforeFailures;
        m_samples = 1;
    }
    if (m_lastReport && now - *m_lastReport >= m_settings->staleAfter)
    {
        m_samples = std::max(1.0, m_samples / 2);
    }
    m_lastReport = now;

    // A running mean at first, then a moving average.
    double weight = std::min(m_settings->historyWeight, m_samples / (m_samples + 1));
    m_samples = std::min(m_samples + 1, 1 / (1 - m_settings->historyWeight));

    // A packet that the MAC gave up on would have needed ETX more attempts, on average. Counting
    // them keeps the estimate unbiased, and a failure can never lower it.
    double sample =
        delivered ? attempts : std::max(attempts + m_quality.etx, m_settings->failureEtx);
    m_quality.etx = weight * m_quality.etx + (1 - weight) * std::min(sample, m_settings->maxEtx);

    if (delivered)
    {
        delay = std::min(delay, m_settings->maxDelay);
        double old = m_delayMeasured ? weight : 0;
        m_quality.delay =
            Seconds(old * m_quality.delay.GetSeconds() + (1 - old) * delay.GetSeconds());
        m_delayMeasured = true;
    }
    m_failures = delivered ? 0 : m_failures + 1;
    m_quality.reachable = m_failures < m_settings->maxFailures;
}

void
LinkEstimator::Assume(double etx)
{
    m_quality.etx = etx;
}

void
LinkEstimator::Forgive()
{
    m_quality.etx = std::min(m_quality.etx, m_settings->initialEtx);
    m_quality.reachable = true;
    m_samples = 1;
    m_failures = 0;
}

const LinkQuality&
LinkEstimator::GetQuality() const
{
    return m_quality;
}

Time
LinkEstimator::GetStaleTime() const
{
    if (!m_lastReport)
    {
        return Time(0);
    }
    uint32_t doublings = m_quality.reachable
                             ? 0
                             : std::min(m_failures - m_settings->maxFailures, MAX_PROBE_DOUBLINGS);
    return *m_lastReport + m_settings->staleAfter * (1 << doublings);
}

NeighbourTable::NeighbourTable(const LinkSettings& settings)
    : m_settings(settings)
{
}

Neighbour*
NeighbourTable::Find(const NeighbourId& id)
{
    auto it = m_neighbours.find(id);
    return it == m_neighbours.end() ? nullptr : &it->second;
}

std::optional<NeighbourId>
NeighbourTable::FindByLinkAddress(uint32_t interface, const Address& address) const
{
    for (const auto& [id, neighbour] : m_neighbours)
    {
        if (id.interface == interface && neighbour.linkAddress == address)
        {
            return id;
        }
    }
    return std::nullopt;
}

std::optional<NeighbourId>
NeighbourTable::FindByAddress(const Ipv6Address& address) const
{
    std::optional<NeighbourId> found;
    for (const auto& [id, neighbour] : m_neighbours)
    {
        const auto& known = neighbour.addresses;
        if (std::find(known.begin(), known.end(), address) != known.end() &&
            (!found || neighbour.link.GetQuality().reachable))
        {
            found = id;
        }
    }
    return found;
}

bool
NeighbourTable::IsFull() const
{
    return m_neighbours.size() >= m_settings.maxNeighbours;
}

std::optional<NeighbourId>
NeighbourTable::ChooseVictim(const std::function<bool(const NeighbourId&)>& isNeeded,
                             Time now) const
{
    std::optional<NeighbourId> victim;
    Time oldest = Time::Max();
    for (const auto& [id, neighbour] : m_neighbours)
    {
        if (neighbour.lastHeard < oldest && neighbour.keepUntil <= now && !isNeeded(id))
        {
            victim = id;
            oldest = neighbour.lastHeard;
        }
    }
    return victim;
}

Neighbour&
NeighbourTable::Add(const NeighbourId& id, const Address& linkAddress)
{
    Neighbour neighbour{linkAddress, LinkEstimator(m_settings), {}, {}, {}, {}, {}};
    return m_neighbours.insert_or_assign(id, neighbour).first->second;
}

void
NeighbourTable::AddAddress(const NeighbourId& id, const Ipv6Address& address)
{
    auto& known = m_neighbours.at(id).addresses;
    if (std::find(known.begin(), known.end(), address) == known.end())
    {
        if (known.size() == MAX_ADDRESSES)
        {
            known.erase(known.begin());
        }
        known.push_back(address);
    }
}

void
NeighbourTable::Remove(const NeighbourId& id)
{
    m_neighbours.erase(id);
}

const std::map<NeighbourId, Neighbour>&
NeighbourTable::GetAll() const
{
    return m_neighbours;
}

} // namespace ns3::rpl
