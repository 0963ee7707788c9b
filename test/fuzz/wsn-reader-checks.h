// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_READER_CHECKS_H
#define WSN_READER_CHECKS_H

/**
 * \file
 * What the readers of network files promise, whatever they are given. Each function returns the
 * promise that was broken, or nothing.
 */

#include "ns3/wsn-network-file.h"
#include "ns3/wsn-wired-file.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::wsn::test
{

inline std::string
CheckIds(const std::vector<std::string>& ids)
{
    const std::set<std::string> different(ids.begin(), ids.end());
    const bool valid = std::all_of(ids.begin(), ids.end(), IsUtf8);
    return !ids.empty() && different.size() == ids.size() && different.count("") == 0 && valid
               ? ""
               : "the ids are all different texts";
}

inline std::string
CheckLinks(const MeasuredLinks& links, size_t nodes)
{
    std::set<std::pair<uint32_t, uint32_t>> seen;
    for (const MeasuredLink& link : links)
    {
        if (std::max(link.from, link.to) >= nodes || link.from == link.to || link.steps.empty() ||
            !seen.emplace(link.from, link.to).second)
        {
            return "a measured link joins two nodes, once";
        }
        double before = -1;
        for (const auto& [start, ratio] : link.steps)
        {
            if (!(start >= 0 && start > before && ratio >= 0 && ratio <= 1))
            {
                return "a link's steps are ratios, in the order of time";
            }
            before = start;
        }
    }
    return "";
}

inline std::string
Check(const NetworkFile& file)
{
    const Layout& layout = file.layout;
    const auto isFinite = [](const Vector& point) { return std::isfinite(point.GetLength()); };
    if (layout.ids.size() != layout.positions.size() ||
        !std::all_of(layout.positions.begin(), layout.positions.end(), isFinite))
    {
        return "each node has a place";
    }
    for (const Move& move : file.movements ? *file.movements : Movements())
    {
        if (move.node >= layout.ids.size() || !isFinite(move.to) || !(move.atS >= 0) ||
            !(move.speed.value_or(0) >= 0))
        {
            return "a move takes a node somewhere";
        }
    }
    if (file.medium &&
        !(file.medium->range > 0 && file.medium->interferenceRange >= file.medium->range))
    {
        return "a medium has its ranges in order";
    }
    if (layout.FindCentralNode() >= layout.ids.size() ||
        (!layout.measured && layout.CountPieces(layout.FindConnectingRange()) != 1))
    {
        return "a layout has a centre, and a range that connects it";
    }
    return CheckIds(layout.ids) +
           (layout.measured ? CheckLinks(*layout.measured, layout.ids.size()) : "");
}

inline std::string
Check(const WiredTopology& topology)
{
    for (const auto& cable : topology.cables)
    {
        if (std::max(cable.a, cable.b) >= topology.routers.size() || cable.a == cable.b ||
            !(cable.rateBps >= 1 && std::isfinite(cable.rateBps)) ||
            cable.delay.IsStrictlyNegative())
        {
            return "a cable joins two routers, at some rate and delay";
        }
    }
    std::vector<std::string> ids;
    for (const auto& router : topology.routers)
    {
        ids.push_back(router.id);
    }
    return topology.cables.empty() ? "a topology has a cable" : CheckIds(ids);
}

/// Gives the bytes to both readers. Any exception but InputError is let through.
inline std::string
FindBrokenPromise(const std::string& bytes)
{
    std::string broken;
    for (const bool wired : {false, true})
    {
        try
        {
            const std::string text = DecodeText(bytes, "f");
            Warnings warnings;
            broken += wired ? Check(ParseWiredTopology(text, "f", warnings))
                            : Check(ParseNetworkFile(text, "f"));
        }
        catch (const InputError& error)
        {
            const std::string message = error.what();
            if (message.rfind("'f'", 0) != 0 || message.find('\n') != std::string::npos ||
                !IsUtf8(message))
            {
                broken += "a refusal is one line of text that names the file: " + message;
            }
        }
    }
    return broken;
}

} // namespace ns3::wsn::test

#endif // WSN_READER_CHECKS_H
