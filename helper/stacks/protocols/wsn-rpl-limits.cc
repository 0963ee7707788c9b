// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-rpl-limits.h"

#include "ns3/double.h"
#include "ns3/rpl-helper.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

namespace
{

/// A shallower DODAG forms within the usual warm-up, so a shorter one is the user's choice.
constexpr uint32_t DEEP_DODAG = 20;

/// One end of a path from RPL's root.
struct Position
{
    uint16_t rank;
    rpl::Metrics metrics;
};

/// \return the position one link further, if the objective function and 16 bits allow it
std::optional<Position>
Extend(const Position& from,
       const rpl::LinkQuality& link,
       const rpl::ObjectiveFunction& function,
       uint16_t step)
{
    const rpl::Offer offer{from.rank, step, link, from.metrics, from.metrics.Across(link)};
    const auto score = function.Evaluate(offer);
    const uint32_t rank = score ? std::max<uint32_t>(score->rank, from.rank + step) : UINT32_MAX;
    if (rank >= rpl::INFINITE_RANK)
    {
        return std::nullopt;
    }
    return Position{static_cast<uint16_t>(rank), function.Summarise({&offer})};
}

/// \return how many perfect links in a row can have ranks, up to `enough`
uint32_t
CountRankedHops(const rpl::RootSettings& settings, uint32_t enough)
{
    const auto function = settings.function.Create<rpl::ObjectiveFunction>();
    const uint16_t step = settings.minHopRankIncrease;
    std::optional<Position> position = Position{step, function->GetRootMetrics(step)};
    uint32_t hops = 0;
    while (hops < enough && (position = Extend(*position, {}, *function, step)))
    {
        ++hops;
    }
    return hops;
}

const rpl::Dodag*
FindAttached(Ptr<Node> node)
{
    const auto protocol = node->GetObject<rpl::RoutingProtocol>();
    const rpl::Instance* instance = protocol ? protocol->GetInstance() : nullptr;
    return instance && instance->IsAttached() ? &instance->GetDodag() : nullptr;
}

/// \return whether a newcomer, which would take the root for a parent, cannot take this member
bool
IsTooDeepForChildren(Ptr<Node> member)
{
    const rpl::Dodag& dodag = *FindAttached(member);
    const rpl::Dio& dio = dodag.GetDio();
    const rpl::ObjectiveFunction& function = *dodag.GetFunction();
    const uint16_t step = dio.configuration->minHopRankIncrease;
    DoubleValue etx;
    RplHelper::Get(member)->GetAttribute("InitialEtx", etx);
    const rpl::LinkQuality untried{etx.Get(), Time(0), true};
    return Extend({step, function.GetRootMetrics(step)}, untried, function, step) &&
           !Extend({dio.rank, dio.metrics}, untried, function, step);
}

} // namespace

Warnings
CheckDodagDepth(const FlowPaths& paths, const NodeContainer& nodes, uint32_t root)
{
    const std::vector<uint32_t> hops = paths.CountHopsFrom(root);
    uint32_t depth = 0;
    Time start = Time::Max();
    for (const Flow& flow : paths.GetFlows())
    {
        for (const uint32_t end : {flow.source, flow.sink})
        {
            depth = hops[end] == HopGraph::UNREACHED ? depth : std::max(depth, hops[end]);
        }
        start = std::min(start, flow.start);
    }

    const auto settings = RplHelper::Get(nodes.Get(root))->GetRootSettings(Ipv6Address());
    const std::string distance = "a node is " + Counted(depth, "hop") + " from the root";
    if (const uint32_t ranked = CountRankedHops(settings, depth); ranked < depth)
    {
        throw InputError(distance + ", and RPL's ranks run out after " + std::to_string(ranked) +
                         " even over perfect links; raise --range, or lower MinHopRankIncrease");
    }
    // Each hop waits for a DIO, for up to Trickle's shortest interval.
    const double formedS = std::ceil(depth * std::ldexp(0.001, settings.intervalMin));
    if (depth >= DEEP_DODAG && ToSeconds(start) < formedS)
    {
        return {distance + ", and may not join for " + FormatNumber(formedS) +
                " s; packets before then are lost unless you lengthen --warmup"};
    }
    return {};
}

Warnings
CheckRanksLeft(const Layout& layout, double range, const NodeContainer& nodes)
{
    std::vector<bool> attached;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        attached.push_back(FindAttached(*node) != nullptr);
    }
    bool exhausted = false;
    layout.ForEachLink(range, [&](uint32_t a, uint32_t b) {
        exhausted = exhausted || (attached[a] != attached[b] &&
                                  IsTooDeepForChildren(nodes.Get(attached[a] ? a : b)));
    });
    if (!exhausted)
    {
        return {};
    }
    return {"RPL's ranks ran out before the edge of the network, and the run ended with " +
            Counted(std::count(attached.begin(), attached.end(), false), "node") +
            " outside the DODAG; raise --range, or use a smaller network"};
}

} // namespace ns3::wsn
