// SPDX-License-Identifier: GPL-2.0-only

#include "dsdv-sink-route-table.h"

#include <algorithm>
#include <cmath>

namespace ns3::dsdvsink
{

namespace
{

bool
IsBroken(const Route& route)
{
    return route.sequence % 2 == 1;
}

/// Never puts off an advert that is due already, or frequent news would keep it from being sent.
void
AdvertiseBy(Route& route, Time time)
{
    route.advertDue = std::min(route.advertDue.value_or(time), time);
}

void
Break(Route& route, Time now)
{
    route.nextHop.reset();
    if (!IsBroken(route))
    {
        ++route.sequence;
        AdvertiseBy(route, now);
    }
}

} // namespace

bool
IsNewer(uint32_t a, uint32_t b)
{
    return static_cast<int32_t>(a - b) > 0;
}

RouteTable::RouteTable(const TableParameters& parameters)
    : m_parameters(parameters)
{
}

bool
RouteTable::Hear(const Advert& advert, const Neighbour& sender, Time now)
{
    const bool isKnown = m_routes.count(advert.sink) > 0;
    if (advert.hops == INFINITE_HOPS && isKnown)
    {
        // The node passes on a later number, and answers an earlier one if it has a route.
        Route& route = m_routes.at(advert.sink);
        const bool isNews = IsNewer(advert.sequence, route.sequence);
        if (isNews || !IsBroken(route))
        {
            route.sequence = isNews ? advert.sequence : route.sequence;
            AdvertiseBy(route, now);
        }
    }
    if (advert.hops + 1 >= INFINITE_HOPS)
    {
        return false;
    }

    const uint8_t hops = advert.hops + 1;
    Route& route = m_routes[advert.sink];
    if (!isKnown)
    {
        route.sequence = advert.sequence;
        route.firstHeard = now;
        route.settlingTime = m_parameters.settlingTime;
    }
    else if (IsNewer(advert.sequence, route.sequence))
    {
        BeginSequence(route, advert.sequence, now);
    }
    else if (advert.sequence != route.sequence || hops >= route.hops)
    {
        return false;
    }
    const bool isChange = route.nextHop != sender || route.hops != hops;
    route.nextHop = sender;
    route.hops = hops;
    route.bestHeard = now;
    const Time settled = route.firstHeard + 2 * route.settlingTime;
    AdvertiseBy(route, hops <= route.previousHops ? now : std::max(settled, now));
    return isChange;
}

void
RouteTable::BeginSequence(Route& route, uint32_t sequence, Time now) const
{
    const Time error = route.bestHeard - route.firstHeard - route.settlingTime;
    route.settlingTime += Time(std::llround((1 - m_parameters.weightedFactor) * error.GetDouble()));
    // After a break any route is good news, and does not wait.
    route.previousHops = IsBroken(route) ? INFINITE_HOPS : route.hops;
    route.sequence = sequence;
    route.firstHeard = now;
}

std::vector<Ipv4Address>
RouteTable::BreakLink(const Neighbour& neighbour, Time now)
{
    std::vector<Ipv4Address> lost;
    for (auto& [sink, route] : m_routes)
    {
        if (route.nextHop == neighbour)
        {
            Break(route, now);
            lost.push_back(sink);
        }
    }
    return lost;
}

Time
RouteTable::GetExpiry(const Route& route) const
{
    return route.firstHeard + m_parameters.updateInterval * m_parameters.holdTimes;
}

std::vector<Ipv4Address>
RouteTable::BreakStale(Time now)
{
    std::vector<Ipv4Address> lost;
    for (auto& [sink, route] : m_routes)
    {
        if (route.nextHop && GetExpiry(route) <= now)
        {
            Break(route, now);
            lost.push_back(sink);
        }
    }
    return lost;
}

std::optional<Time>
RouteTable::GetNextEvent() const
{
    Time next = Time::Max();
    for (const auto& [sink, route] : m_routes)
    {
        next = std::min(
            {next, route.advertDue.value_or(next), route.nextHop ? GetExpiry(route) : next});
    }
    return next == Time::Max() ? std::nullopt : std::optional(next);
}

std::vector<Advert>
RouteTable::TakeDueAdverts(Time now)
{
    std::vector<Advert> adverts;
    for (auto& [sink, route] : m_routes)
    {
        if (route.advertDue && *route.advertDue <= now)
        {
            route.advertDue.reset();
            adverts.push_back({sink, route.sequence, IsBroken(route) ? INFINITE_HOPS : route.hops});
        }
    }
    return adverts;
}

std::optional<Neighbour>
RouteTable::FindNextHop(Ipv4Address sink) const
{
    const auto entry = m_routes.find(sink);
    return entry == m_routes.end() ? std::nullopt : entry->second.nextHop;
}

const std::map<Ipv4Address, Route>&
RouteTable::GetRoutes() const
{
    return m_routes;
}

} // namespace ns3::dsdvsink
