// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-route-table.h"

#include <algorithm>

namespace ns3::rpl
{

namespace
{

/// What the 8 bits of Segments Left allow, and the first hop.
constexpr size_t MAX_SOURCE_ROUTE = 256;

/// For a unicast target; a group has at most one for each neighbour.
constexpr size_t MAX_HOPS = 8;

auto
FindHop(std::vector<Hop>& hops, const NeighbourId& via)
{
    return std::find_if(hops.begin(), hops.end(), [&via](const Hop& h) { return h.via == via; });
}

} // namespace

RouteTable::RouteTable(size_t capacity)
    : m_capacity(capacity)
{
}

RouteTable::Result
RouteTable::Add(const Target& target, uint8_t pathSequence, const Hop& hop)
{
    auto it = m_routes.find(target.prefix);
    if (it == m_routes.end())
    {
        if (m_routes.size() >= m_capacity)
        {
            return Result::FULL;
        }
        m_routes[target.prefix] = {pathSequence, target.descriptor, {hop}};
        return Result::ADDED;
    }

    Route& route = it->second;
    auto known = FindHop(route.hops, hop.via);
    // A group has many owners, whose sequences cannot be compared.
    bool isGroup = target.prefix.address.IsMulticast();
    if (isGroup || pathSequence == route.pathSequence)
    {
        // A lifetime starts with its Path Sequence, so repeating that does not prolong it.
        Time expiry = isGroup || known == route.hops.end() ? hop.expiry : known->expiry;
        if (known != route.hops.end())
        {
            route.hops.erase(known);
        }
        else if (!isGroup && route.hops.size() == MAX_HOPS)
        {
            route.hops.erase(route.hops.begin());
        }
        route.hops.push_back({hop.via, expiry});
        return Result::UNCHANGED;
    }
    if (IsNewer(route.pathSequence, pathSequence))
    {
        return Result::UNCHANGED;
    }
    route = {pathSequence, target.descriptor, {hop}};
    return Result::RENEWED;
}

RouteTable::Result
RouteTable::Withdraw(const Prefix& target, uint8_t pathSequence, const NeighbourId& via)
{
    auto it = m_routes.find(target);
    if (it == m_routes.end() ||
        (!target.address.IsMulticast() && IsNewer(it->second.pathSequence, pathSequence)))
    {
        return Result::UNCHANGED;
    }
    auto& hops = it->second.hops;
    if (auto hop = FindHop(hops, via); hop != hops.end())
    {
        hops.erase(hop);
    }
    if (!hops.empty())
    {
        return Result::UNCHANGED;
    }
    m_routes.erase(it);
    return Result::REMOVED;
}

template <typename Predicate>
RouteTable::Losses
RouteTable::RemoveIf(Predicate shouldRemove)
{
    Losses losses;
    for (auto it = m_routes.begin(); it != m_routes.end();)
    {
        Route& route = it->second;
        auto isRemoved = [&](const Hop& hop) { return shouldRemove(route, hop); };
        route.hops.erase(std::remove_if(route.hops.begin(), route.hops.end(), isRemoved),
                         route.hops.end());
        if (route.hops.empty())
        {
            losses[it->first] = route.pathSequence;
            it = m_routes.erase(it);
        }
        else
        {
            ++it;
        }
    }
    return losses;
}

RouteTable::Losses
RouteTable::RemoveVia(const NeighbourId& via, const std::optional<Ipv6Address>& destination)
{
    const Route* only = destination ? Lookup(*destination) : nullptr;
    return RemoveIf([&](const Route& route, const Hop& hop) {
        return hop.via == via && (!destination || &route == only);
    });
}

RouteTable::Losses
RouteTable::Expire(Time now)
{
    return RemoveIf([now](const Route&, const Hop& hop) { return hop.expiry <= now; });
}

RouteTable::Losses
RouteTable::Clear()
{
    return RemoveIf([](const Route&, const Hop&) { return true; });
}

Time
RouteTable::GetNextExpiry() const
{
    Time next = Time::Max();
    for (const auto& [target, route] : m_routes)
    {
        for (const Hop& hop : route.hops)
        {
            next = std::min(next, hop.expiry);
        }
    }
    return next;
}

bool
RouteTable::Uses(const NeighbourId& via) const
{
    return std::any_of(m_routes.begin(), m_routes.end(), [&via](const auto& entry) {
        const auto& hops = entry.second.hops;
        return std::any_of(hops.begin(), hops.end(), [&via](const Hop& h) { return h.via == via; });
    });
}

const Route*
RouteTable::Lookup(const Ipv6Address& destination) const
{
    if (auto it = m_routes.find({destination, 128}); it != m_routes.end())
    {
        return &it->second;
    }
    const Route* longest = nullptr;
    for (auto it = m_routes.begin(); it != m_routes.end() && it->first.length < 128; ++it)
    {
        if (it->first.address.IsMulticast() == destination.IsMulticast() &&
            it->first.Contains(destination))
        {
            longest = &it->second;
        }
    }
    return longest;
}

std::vector<Ipv6Address>
RouteTable::GetSourceRoute(const Ipv6Address& root, const Ipv6Address& destination) const
{
    std::vector<Ipv6Address> path;
    for (Ipv6Address node = destination; node != root;)
    {
        const Route* route = Lookup(node);
        if (!route || path.size() == MAX_SOURCE_ROUTE)
        {
            return {};
        }
        path.push_back(node);
        node = route->hops.back().via.address;
    }
    std::reverse(path.begin(), path.end());
    return path;
}

const std::map<Prefix, Route>&
RouteTable::GetAll() const
{
    return m_routes;
}

} // namespace ns3::rpl
