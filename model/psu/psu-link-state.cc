// SPDX-License-Identifier: GPL-2.0-only

#include "psu-link-state.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <utility>

namespace ns3::psu
{

Kbps
LocalDatabase::Link::GetResidual() const
{
    return capacity - reserved;
}

void
LocalDatabase::AddLink(Kbps capacity)
{
    m_links.emplace_back().capacity = capacity;
}

const LocalDatabase::Link&
LocalDatabase::GetLink(PortId port) const
{
    return m_links.at(port);
}

bool
LocalDatabase::Reserve(PortId port, Kbps rate)
{
    Link& link = m_links.at(port);
    if (rate > link.GetResidual())
    {
        return false;
    }
    link.reserved += rate;
    return true;
}

void
LocalDatabase::Confirm(PortId port, uint8_t hops)
{
    Link& link = m_links.at(port);
    ++link.connections;
    ++link.byLength[hops];
}

void
LocalDatabase::Release(PortId port, Kbps rate, std::optional<uint8_t> hops)
{
    Link& link = m_links.at(port);
    NS_ASSERT(rate <= link.reserved);
    link.reserved -= rate;
    if (hops)
    {
        --link.connections;
        if (--link.byLength.at(*hops) == 0)
        {
            link.byLength.erase(*hops);
        }
    }
}

GlobalDatabase::GlobalDatabase(const Topology& topology, RouterId self)
    : m_topology(topology),
      m_self(self),
      m_heard(topology.GetRouterCount())
{
    m_links.reserve(topology.GetLinkCount());
    for (uint32_t router = 0; router < topology.GetRouterCount(); ++router)
    {
        for (uint32_t port = 0; port < topology.GetDegree(router); ++port)
        {
            m_links.push_back({topology.GetLink(router, port).capacity, 0});
        }
    }
}

bool
GlobalDatabase::Merge(const LinkReport& report, Time now)
{
    LinkState& state = m_links[m_topology.IndexOf(report.router, report.port)];
    if (report.router == m_self || report.serial <= state.serial)
    {
        return false;
    }
    state = {report.residual, report.serial};
    m_heard[report.router] = now;
    return true;
}

bool
GlobalDatabase::MergePiggybacked(const LinkReport& report, Time now)
{
    constexpr uint32_t LONGEST_LAG = 1 << 16;
    uint32_t& serial = m_links[m_topology.IndexOf(report.router, report.port)].serial;
    if (serial > report.serial && serial - report.serial > LONGEST_LAG)
    {
        serial = 0;
    }
    return Merge(report, now);
}

bool
GlobalDatabase::Merge(const LinkStatus& status)
{
    if (status.changes <= GetChanges(status.router, status.port))
    {
        return false;
    }
    m_changes[{status.router, status.port}] = status.changes;
    m_nextHops.clear();
    if (status.router != m_self)
    {
        // A failure frees all that was reserved on the link.
        m_links[m_topology.IndexOf(status.router, status.port)].residual =
            m_topology.GetLink(status.router, status.port).capacity;
    }
    return true;
}

void
GlobalDatabase::SetOwnResidual(PortId port, Kbps residual)
{
    m_links[m_topology.IndexOf(m_self, port)].residual = residual;
}

Kbps
GlobalDatabase::GetResidual(RouterId router, PortId port) const
{
    return m_links[m_topology.IndexOf(router, port)].residual;
}

uint32_t
GlobalDatabase::GetChanges(RouterId router, PortId port) const
{
    const auto it = m_changes.find({router, port});
    return it == m_changes.end() ? 0 : it->second;
}

std::vector<LinkReport>
GlobalDatabase::GetReports() const
{
    std::vector<LinkReport> reports;
    for (uint32_t router = 0; router < m_topology.GetRouterCount(); ++router)
    {
        for (PortId port = 0; m_topology.HasLink(router, port); ++port)
        {
            if (const LinkState& state = m_links[m_topology.IndexOf(router, port)];
                state.serial > 0)
            {
                reports.push_back(
                    {static_cast<RouterId>(router), port, state.serial, state.residual});
            }
        }
    }
    return reports;
}

std::vector<LinkStatus>
GlobalDatabase::GetStatuses() const
{
    std::vector<LinkStatus> statuses;
    for (const auto& [link, changes] : m_changes)
    {
        statuses.push_back({link.first, link.second, changes});
    }
    return statuses;
}

bool
GlobalDatabase::IsUp(RouterId router, PortId port) const
{
    // A link is down if either end says so, since a router that has failed sends no status.
    const Topology::Link& link = m_topology.GetLink(router, port);
    return m_changes.empty() ||
           (GetChanges(router, port) % 2 == 0 && GetChanges(link.to, link.reverse) % 2 == 0);
}

std::optional<std::vector<PortId>>
GlobalDatabase::FindRoute(const Query& query) const
{
    struct Label
    {
        double distance{std::numeric_limits<double>::infinity()};
        RouterId previous{0};
        PortId port{0};
        bool closed{false};
    };

    std::vector<Label> labels(m_topology.GetRouterCount());
    for (RouterId router : query.avoid)
    {
        labels.at(router).closed = router != m_self;
    }
    using Candidate = std::pair<double, RouterId>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> open;
    open.emplace(0, m_self);
    while (!open.empty() && open.top().second != query.to)
    {
        const auto [distance, router] = open.top();
        open.pop();
        if (std::exchange(labels[router].closed, true))
        {
            continue;
        }
        const bool trusted = router == m_self || m_heard[router] >= query.trustSince;
        for (uint32_t port = 0; port < m_topology.GetDegree(router); ++port)
        {
            const Topology::Link& link = m_topology.GetLink(router, port);
            const Kbps residual = trusted ? GetResidual(router, port) : link.capacity;
            if (labels[link.to].closed || residual < query.rate || !IsUp(router, port))
            {
                continue;
            }
            const double further =
                distance +
                1 / (query.exponent == 1 ? residual : std::pow(residual, query.exponent));
            if (further < labels[link.to].distance)
            {
                labels[link.to] = {further, router, static_cast<PortId>(port), false};
                open.emplace(further, link.to);
            }
        }
    }
    if (open.empty())
    {
        return std::nullopt;
    }
    std::vector<PortId> route;
    for (RouterId router = query.to; router != m_self; router = labels[router].previous)
    {
        route.push_back(labels[router].port);
    }
    std::reverse(route.begin(), route.end());
    return route;
}

std::optional<PortId>
GlobalDatabase::FindNextHop(RouterId to) const
{
    if (m_nextHops.empty())
    {
        m_nextHops.resize(m_topology.GetRouterCount());
        std::vector<RouterId> reached{m_self};
        for (size_t i = 0; i < reached.size(); ++i)
        {
            const RouterId router = reached[i];
            for (uint32_t port = 0; port < m_topology.GetDegree(router); ++port)
            {
                const RouterId next = m_topology.GetLink(router, port).to;
                if (next != m_self && !m_nextHops[next] && IsUp(router, port))
                {
                    m_nextHops[next] = router == m_self ? port : *m_nextHops[router];
                    reached.push_back(next);
                }
            }
        }
    }
    return m_nextHops.at(to);
}

} // namespace ns3::psu
