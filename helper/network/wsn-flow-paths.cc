// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-flow-paths.h"

#include "ns3/wsn-file-fault.h"

#include <algorithm>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t USUAL_TTL = 64;
constexpr uint32_t UNREACHED = HopGraph::UNREACHED;

} // namespace

FlowPaths::FlowPaths(const Layout& layout, double range, const std::vector<Flow>& flows)
    : m_flows(flows),
      m_nodes(layout.positions.size()),
      m_graph(m_nodes)
{
    layout.ForEachLink(range, [this](uint32_t a, uint32_t b) { m_graph.Add(a, b); });
}

const std::vector<Flow>&
FlowPaths::GetFlows() const
{
    return m_flows;
}

std::vector<uint32_t>
FlowPaths::CountHopsFrom(uint32_t node) const
{
    return m_graph.CountHopsFrom(node);
}

uint32_t
FlowPaths::FindLongest(uint32_t harmless) const
{
    uint32_t longest = harmless;
    std::vector<uint32_t> hops(m_nodes, UNREACHED);
    for (const Flow& flow : m_flows)
    {
        // The way through the last search's start settles most flows without a search of their own.
        const auto detour = [&] { return uint64_t{hops[flow.source]} + hops[flow.sink]; };
        if (detour() > longest && hops[flow.source] != 0 && hops[flow.sink] != 0)
        {
            hops = m_graph.CountHopsFrom(flow.sink);
        }
        if (detour() < UNREACHED)
        {
            longest = std::max<uint32_t>(longest, detour());
        }
    }
    return longest;
}

uint8_t
FlowPaths::ChooseTtl() const
{
    const auto fit = [](uint32_t hops) {
        return std::clamp<uint32_t>(4 * hops, USUAL_TTL, UINT8_MAX);
    };
    const uint32_t ttl = fit(m_graph.FindEccentricity(m_flows.empty() ? 0 : m_flows[0].sink));
    // Another piece of the network may be wider than the first flow's.
    const uint32_t longest = FindLongest(ttl);
    return longest > ttl ? fit(longest) : ttl;
}

void
FlowPaths::CheckHopLimit(const std::string& protocol, uint32_t limit) const
{
    if (const uint32_t longest = FindLongest(limit); longest > limit)
    {
        throw InputError("a flow needs " + Counted(longest, "hop") +
                         ", and the 8-bit hop limit allows " + protocol + " " +
                         std::to_string(limit) + "; raise --range, or use a smaller network");
    }
}

} // namespace ns3::wsn
