// SPDX-License-Identifier: GPL-2.0-only

#include "primar-route-table.h"

#include <algorithm>

namespace ns3::primar
{

RouteTable::RouteTable(Ipv4Address sink, const Parameters& parameters)
    : m_sink(sink),
      m_parameters(parameters)
{
}

void
RouteTable::StartEpoch(uint32_t epoch)
{
    Clear();
    m_isSink = true;
    m_epochAndRank = {epoch, Time(0), {}};
}

bool
RouteTable::IsSink() const
{
    return m_isSink;
}

uint8_t
RouteTable::GetLayer(uint8_t priority) const
{
    return std::min<size_t>(priority, m_nextHops.size());
}

std::optional<Route>
RouteTable::Lookup(uint8_t priority) const
{
    if (m_isSink)
    {
        return Route{m_sink, Time(0), Time(0)};
    }
    if (m_nextHops.empty())
    {
        return std::nullopt;
    }
    const Ipv4Address nextHop = m_nextHops[GetLayer(priority) - 1];
    const auto& via = m_neighbours.Find(nextHop)->via;
    const DelayEstimate& estimate = via[std::min<size_t>(priority, via.size()) - 1];
    return Route{nextHop, estimate.delay, estimate.deviation};
}

const std::vector<Ipv4Address>&
RouteTable::GetNextHops() const
{
    return m_nextHops;
}

Offer
RouteTable::GetOffer() const
{
    Offer offer = m_epochAndRank;
    offer.delays.reserve(m_parameters.layers);
    for (uint32_t priority = 1; priority <= m_parameters.layers; ++priority)
    {
        if (const auto route = Lookup(priority))
        {
            offer.delays.push_back(Quantize(route->delay));
        }
    }
    return offer;
}

bool
RouteTable::Neighbour::IsUsable() const
{
    return link && !offer.delays.empty();
}

bool
RouteTable::IsFeasible(const Neighbour& neighbour) const
{
    return neighbour.IsUsable() && neighbour.offer.Precedes(m_epochAndRank);
}

bool
RouteTable::IsNextHop(Ipv4Address neighbour) const
{
    return std::count(m_nextHops.begin(), m_nextHops.end(), neighbour) > 0;
}

bool
RouteTable::IsSinkNeighbour() const
{
    const Neighbour* sink = m_neighbours.Find(m_sink);
    return sink && sink->IsUsable();
}

/// Only the sink starts epochs, so it is in the latest even if its advert was missed.
void
RouteTable::AdvanceSinkEpoch(uint32_t epoch)
{
    Neighbour* sink = m_neighbours.Find(m_sink);
    if (sink && IsLater(epoch, sink->offer.epoch))
    {
        sink->offer.epoch = epoch;
    }
}

void
RouteTable::ResetEstimates(Neighbour& neighbour) const
{
    if (neighbour.IsUsable())
    {
        const std::vector<Time>& delays = neighbour.offer.delays;
        neighbour.via.resize(m_parameters.layers);
        for (size_t i = 0; i < neighbour.via.size(); ++i)
        {
            neighbour.via[i].delay = *neighbour.link + delays[std::min(i, delays.size() - 1)];
            neighbour.via[i].isAverage = false;
        }
    }
}

void
RouteTable::Hear(Ipv4Address address, const Offer& offer, bool keepAverages)
{
    if (offer.delays.empty())
    {
        HearNoRoute(address);
    }
    else if (!m_isSink)
    {
        Neighbour& neighbour = m_neighbours[address];
        const std::vector<Estimate> averages = neighbour.via;
        const bool hasNewRank = offer.Precedes(neighbour.offer);
        neighbour.offer = offer;
        neighbour.heard = ++m_offersHeard;
        AdvanceSinkEpoch(offer.epoch);
        AdvanceSinkEpoch(m_epochAndRank.epoch);
        ResetEstimates(neighbour);
        for (size_t i = 0; i < averages.size() && !m_nextHops.empty(); ++i)
        {
            if (m_nextHops[GetLayer(i + 1) - 1] == address &&
                (keepAverages || (averages[i].isAverage && !hasNewRank)))
            {
                neighbour.via[i] = averages[i];
            }
        }
        ReplaceInfeasibleNextHops();
    }
}

void
RouteTable::HearNoRoute(Ipv4Address address)
{
    if (Neighbour* neighbour = m_neighbours.Find(address))
    {
        neighbour->offer.delays.clear();
        ReplaceInfeasibleNextHops();
    }
}

void
RouteTable::SetLinkDelay(Ipv4Address address, Time delay)
{
    if (Neighbour* neighbour = m_neighbours.Find(address))
    {
        // Ranks must rise along every link, and travel as whole microseconds.
        neighbour->link = std::max(Quantize(delay), MicroSeconds(1));
        ResetEstimates(*neighbour);
    }
}

void
RouteTable::Suspend(Ipv4Address address)
{
    if (Neighbour* neighbour = m_neighbours.Find(address))
    {
        neighbour->link.reset();
        ReplaceInfeasibleNextHops();
    }
}

void
RouteTable::Remove(Ipv4Address address)
{
    Suspend(address);
    m_neighbours.Erase(address);
}

void
RouteTable::Clear()
{
    m_nextHops.clear();
    m_neighbours.Clear();
}

/// \return the offer that a neighbour's must precede for its link to be worth a probe
Offer
RouteTable::FindMeasuringBound() const
{
    if (m_parameters.maxMeasuredLinks == 0)
    {
        return m_epochAndRank;
    }
    if (IsSinkNeighbour())
    {
        return {m_neighbours.Find(m_sink)->offer.epoch, Time(0), {}};
    }
    std::vector<const Offer*> measured;
    m_neighbours.ForEach([&](Ipv4Address /* address */, const Neighbour& neighbour) {
        if (IsFeasible(neighbour))
        {
            measured.push_back(&neighbour.offer);
        }
    });
    const size_t enough = std::max(m_parameters.maxMeasuredLinks, m_parameters.layers);
    if (measured.size() < enough)
    {
        return m_epochAndRank;
    }
    const auto last = measured.begin() + enough - 1;
    std::nth_element(measured.begin(), last, measured.end(), [](const Offer* a, const Offer* b) {
        return a->Precedes(*b);
    });
    return **last;
}

bool
RouteTable::Neighbour::IsWorthMeasuring(const Offer& bound) const
{
    return !link && !offer.delays.empty() && offer.Precedes(bound);
}

bool
RouteTable::HasUnmeasured() const
{
    const Offer bound = FindMeasuringBound();
    bool isFound = false;
    m_neighbours.ForEach([&](Ipv4Address /* address */, const Neighbour& neighbour) {
        isFound = isFound || neighbour.IsWorthMeasuring(bound);
    });
    return isFound;
}

std::vector<Ipv4Address>
RouteTable::GetUnmeasured() const
{
    const Offer bound = FindMeasuringBound();
    if (const Neighbour* sink = m_neighbours.Find(m_sink); sink && sink->IsWorthMeasuring(bound))
    {
        // The sink comes first, or the node might take its rank from a path that it will not use.
        return {m_sink};
    }
    std::vector<std::pair<Time, Ipv4Address>> ranked;
    m_neighbours.ForEach([&](Ipv4Address address, const Neighbour& neighbour) {
        if (neighbour.IsWorthMeasuring(bound))
        {
            ranked.emplace_back(neighbour.offer.delays[0], address);
        }
    });
    std::sort(ranked.begin(), ranked.end());
    std::vector<Ipv4Address> addresses;
    for (const auto& [delay, address] : ranked)
    {
        addresses.push_back(address);
    }
    return addresses;
}

bool
RouteTable::IsInCrowd() const
{
    return m_parameters.maxResponders > 0 && m_neighbours.GetSize() > m_parameters.maxResponders;
}

double
RouteTable::GetAnswerShare() const
{
    if (!IsInCrowd())
    {
        return 1;
    }
    double withRoutes = 0;
    m_neighbours.ForEach([&](Ipv4Address /* address */, const Neighbour& neighbour) {
        withRoutes += neighbour.offer.delays.empty() ? 0 : 1;
    });
    return m_parameters.maxResponders / std::max<double>(withRoutes, m_parameters.maxResponders);
}

std::optional<Ipv4Address>
RouteTable::FindInfeasible() const
{
    // The neighbour that was heard last is the least likely to have failed since.
    std::optional<Ipv4Address> latest;
    uint64_t latestHeard = 0;
    m_neighbours.ForEach([&](Ipv4Address address, const Neighbour& neighbour) {
        if (!neighbour.offer.delays.empty() && !neighbour.offer.Precedes(m_epochAndRank) &&
            neighbour.heard > latestHeard)
        {
            latest = address;
            latestHeard = neighbour.heard;
        }
    });
    return latest;
}

void
RouteTable::SelectAll()
{
    const bool isSinkNeighbour = IsSinkNeighbour();
    m_neighbours.ForEach([&](Ipv4Address address, const Neighbour& neighbour) {
        if (isSinkNeighbour ? address == m_sink : neighbour.IsUsable())
        {
            const Offer through{neighbour.offer.epoch,
                                Quantize(neighbour.offer.rank + *neighbour.link),
                                {}};
            m_epochAndRank = through.Precedes(m_epochAndRank) ? through : m_epochAndRank;
        }
    });
    m_nextHops.clear();
    ReplaceInfeasibleNextHops();
}

/// Takes out the next hops that are no longer feasible, and fills up from the end.
void
RouteTable::ReplaceInfeasibleNextHops()
{
    if (IsSinkNeighbour())
    {
        m_nextHops = {m_sink};
        return;
    }
    m_nextHops.erase(
        std::remove_if(m_nextHops.begin(),
                       m_nextHops.end(),
                       [this](Ipv4Address hop) { return !IsFeasible(*m_neighbours.Find(hop)); }),
        m_nextHops.end());

    const size_t width = m_parameters.layers;
    m_nextHops.resize(std::min(width, m_nextHops.size()));
    for (size_t layer = m_nextHops.size(); layer < width; ++layer)
    {
        std::optional<std::pair<Time, Ipv4Address>> best;
        m_neighbours.ForEach([&](Ipv4Address address, const Neighbour& neighbour) {
            if (IsFeasible(neighbour) && !IsNextHop(address) &&
                (!best || neighbour.via.at(layer).delay < best->first))
            {
                best = {neighbour.via.at(layer).delay, address};
            }
        });
        if (!best)
        {
            return;
        }
        m_nextHops.push_back(best->second);
    }
}

bool
RouteTable::Feedback(Ipv4Address address, uint8_t priority, Time successorDelay, Time linkDelay)
{
    Neighbour* known = m_neighbours.Find(address);
    if (!known || !known->IsUsable())
    {
        return false;
    }
    Neighbour& neighbour = *known;
    linkDelay = std::max(Quantize(linkDelay), MicroSeconds(1));
    neighbour.link = Smooth(*neighbour.link, linkDelay, m_parameters.alpha);

    Estimate& estimate = neighbour.via[std::min<size_t>(priority, neighbour.via.size()) - 1];
    estimate.isAverage = true;
    const Time before = estimate.delay;
    const bool isBeyondGuard =
        estimate.Update(successorDelay + linkDelay, m_parameters.alpha, m_parameters.beta);

    const uint8_t layer = GetLayer(priority);
    if (layer == 0 || m_nextHops[layer - 1] != address || estimate.delay <= before)
    {
        return false;
    }
    const bool isAboveNext = layer < m_nextHops.size() && estimate.delay > Lookup(layer + 1)->delay;
    return !m_parameters.guardDelay || isBeyondGuard || isAboveNext;
}

void
RouteTable::Repair(uint8_t layer, const std::set<Ipv4Address>& responders)
{
    if (layer > m_nextHops.size() || IsSinkNeighbour())
    {
        return;
    }
    const auto entry = m_nextHops.begin() + layer - 1;
    const auto delayVia = [this, layer](Ipv4Address hop) {
        return m_neighbours.Find(hop)->via.at(layer - 1).delay;
    };
    Ipv4Address best = *entry;
    for (Ipv4Address responder : responders)
    {
        const Neighbour* neighbour = m_neighbours.Find(responder);
        if (neighbour && IsFeasible(*neighbour) &&
            std::count(m_nextHops.begin(), entry, responder) == 0 &&
            delayVia(responder) < delayVia(best))
        {
            best = responder;
        }
    }
    // Next hops stay distinct: a lower layer that loses its own gets this layer's old one.
    std::replace(entry + 1, m_nextHops.end(), best, Ipv4Address(*entry));
    *entry = best;
}

void
RouteTable::Reorder(uint8_t layer)
{
    Repair(layer, {m_nextHops.begin(), m_nextHops.end()});
}

void
RouteTable::Promote(uint8_t layer)
{
    if (layer < m_nextHops.size())
    {
        std::rotate(m_nextHops.begin() + layer - 1, m_nextHops.begin() + layer, m_nextHops.end());
    }
}

void
RouteTable::AddTo(wsn::CacheHints& hints) const
{
    m_neighbours.AddTo(hints);
    hints.AddElements(m_nextHops);
    for (const Ipv4Address nextHop : m_nextHops)
    {
        hints.AddElements(m_neighbours.Find(nextHop)->via);
    }
}

} // namespace ns3::primar
