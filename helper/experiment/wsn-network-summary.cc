// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-summary.h"

#include <boost/algorithm/string/join.hpp>

namespace ns3::wsn
{

namespace
{

/// \return the layout, less any measured links that do not appear until after the run
Layout
DuringRun(Layout layout, Time duration)
{
    if (layout.measured)
    {
        auto links = std::make_shared<MeasuredLinks>();
        for (const MeasuredLink& link : *layout.measured)
        {
            if (!link.steps.empty() && link.steps.front().startS < ToSeconds(duration))
            {
                links->push_back({link.from, link.to, {}});
            }
        }
        layout.measured = links;
    }
    return layout;
}

/// \return what would join the pieces into which a network falls during the run
std::string
AdviseOnPieces(const Layout& layout, uint32_t pieces, double range)
{
    if (!layout.measured)
    {
        return "; --range=" + FormatNumber(layout.FindConnectingRange()) + " would connect it";
    }
    return std::string(" over the links that work both ways in this run; ") +
           (layout.CountPieces(range) < pieces ? "rows that join them come after its end, so "
                                                 "lengthen --duration or shift the times"
                                               : "each direction needs its own row");
}

} // namespace

Warnings
CheckNetwork(const WirelessFlags& flags, const Layout& layout, const RadioEntry* radio)
{
    Warnings warnings = flags.warnings;
    if (flags.medium && !(radio && radio->hasUnitDisk))
    {
        const auto fit =
            GetRadioEntries().GetNames([](const RadioEntry& entry) { return entry.hasUnitDisk; });
        warnings.push_back("only the range of the unit-disk medium is used; its interference "
                           "range and success ratios are for --radio=" +
                           boost::join(fit, " or "));
    }
    const auto& trace = flags.trace;
    if (trace && trace->lengthS > 0 && trace->lengthS < ToSeconds(flags.duration))
    {
        warnings.push_back("the links' last measurement is at " + FormatNumber(trace->lengthS) +
                           " s; they stay as they are from then on");
    }
    const uint32_t pieces = DuringRun(layout, flags.duration).CountPieces(flags.range);
    if (pieces > 1)
    {
        warnings.push_back("the network falls into " + Counted(pieces, "piece") +
                           (flags.mobility.Moves() ? " at the start" : "") +
                           AdviseOnPieces(layout, pieces, flags.range));
    }
    return warnings;
}

Json
DescribeNetwork(const WirelessFlags& flags, const Layout& layout)
{
    const uint64_t links = layout.CountLinks(flags.range);
    Json network = Json::Object{{"nodes", layout.positions.size()}, {"links", links}};
    if (layout.measured)
    {
        network["directed_links"] = layout.measured->size();
        network["one_way_links"] = layout.measured->size() - 2 * links;
    }
    if (flags.trace)
    {
        network["channels"] = flags.trace->channels;
        network["trace_s"] = flags.trace->lengthS;
    }
    return network;
}

} // namespace ns3::wsn
