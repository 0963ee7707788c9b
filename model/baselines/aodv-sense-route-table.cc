// SPDX-License-Identifier: GPL-2.0-only

#include "aodv-sense-route-table.h"

#include <utility>

namespace ns3::aodvsense
{

namespace
{

/// The higher sequence number keeps nodes that still use the route from offering it back.
void
Break(Route& route, Route::State state)
{
    route.state = state;
    ++route.sequence;
}

void
Report(Ipv4Address destination, Route& route, RouteError& error)
{
    if (!route.precursors.empty())
    {
        error.unreachable.push_back({destination, route.sequence});
        error.recipients.merge(std::exchange(route.precursors, {}));
    }
}

} // namespace

bool
IsNewer(uint32_t a, uint32_t b)
{
    return static_cast<int32_t>(a - b) > 0;
}

const Route*
RouteTable::Find(Ipv4Address destination) const
{
    const auto entry = m_routes.find(destination);
    return entry == m_routes.end() ? nullptr : &entry->second;
}

const Route*
RouteTable::FindValid(Ipv4Address destination) const
{
    const Route* route = Find(destination);
    return route && route->state == Route::VALID ? route : nullptr;
}

bool
RouteTable::Offer(Ipv4Address destination, const Route& offer)
{
    const auto [entry, isNew] = m_routes.try_emplace(destination);
    Route& route = entry->second;
    const bool isBetter = route.state != Route::VALID || offer.hops < route.hops;
    if (!isNew && !IsNewer(offer.sequence, route.sequence) &&
        !(offer.sequence == route.sequence && isBetter))
    {
        return false;
    }
    route.precursors = std::exchange(route, offer).precursors;
    route.precursors.erase(route.nextHop);
    return true;
}

void
RouteTable::AddPrecursor(Ipv4Address destination, const Neighbour& neighbour)
{
    if (const auto entry = m_routes.find(destination); entry != m_routes.end())
    {
        entry->second.precursors.insert(neighbour);
    }
}

bool
RouteTable::CanAnswer(const Header& request) const
{
    const Route* route = FindValid(request.destination);
    return route && ((request.flags & Header::UNKNOWN_SEQUENCE) != 0 ||
                     !IsNewer(request.destinationSequence, route->sequence));
}

void
RouteTable::Freshen(Header& request) const
{
    const Route* route = Find(request.destination);
    if (route && ((request.flags & Header::UNKNOWN_SEQUENCE) != 0 ||
                  IsNewer(route->sequence, request.destinationSequence)))
    {
        request.flags &= ~Header::UNKNOWN_SEQUENCE;
        request.destinationSequence = route->sequence;
    }
}

RouteError
RouteTable::BreakLink(const Neighbour& neighbour, uint32_t maxRepairHops)
{
    RouteError error;
    for (auto& [destination, route] : m_routes)
    {
        route.precursors.erase(neighbour);
        if (route.state == Route::VALID && route.nextHop == neighbour)
        {
            Break(route, route.hops <= maxRepairHops ? Route::REPAIRABLE : Route::INVALID);
            if (route.state == Route::INVALID)
            {
                Report(destination, route, error);
            }
        }
    }
    return error;
}

RouteError
RouteTable::ApplyError(const std::vector<Unreachable>& unreachable, const Neighbour& sender)
{
    RouteError error;
    for (const auto& [destination, sequence] : unreachable)
    {
        if (const Route* used = FindValid(destination); used && used->nextHop == sender)
        {
            // The RFC copies the number, but one that did not rise would allow a loop.
            Route& route = m_routes.at(destination);
            Break(route, Route::INVALID);
            route.sequence = IsNewer(sequence, route.sequence) ? sequence : route.sequence;
            Report(destination, route, error);
        }
    }
    return error;
}

RouteError
RouteTable::Abandon(Ipv4Address destination)
{
    RouteError error;
    if (Find(destination) && !FindValid(destination))
    {
        Route& route = m_routes.at(destination);
        route.state = Route::INVALID;
        Report(destination, route, error);
    }
    return error;
}

void
RouteTable::Age(Ipv4Address destination)
{
    if (FindValid(destination))
    {
        Break(m_routes.at(destination), Route::AGED);
    }
}

const std::map<Ipv4Address, Route>&
RouteTable::GetRoutes() const
{
    return m_routes;
}

} // namespace ns3::aodvsense
