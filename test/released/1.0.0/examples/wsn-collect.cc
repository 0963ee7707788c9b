// SPDX-License-Identifier: GPL-2.0-only

// Data collection, the everyday job of a sensor network: every node reports to one sink. It runs
// any of the wireless protocols, on a random field or on a network of your own.

#include "ns3/wsn-ipv4-setup.h"
#include "ns3/wsn-rpl-setup.h"
#include "ns3/wsn-wireless-experiment.h"

#include <algorithm>
#include <cmath>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double AREA_PER_NODE_M2 = 600; // 13 neighbours within 50 m, away from the edges

Layout
DrawField(const WirelessFlags& flags, UniformRandomVariable& random)
{
    const double side = std::sqrt(flags.nodes * AREA_PER_NODE_M2);
    return Layout::ConnectedSquare(flags.nodes, side, flags.range, random);
}

/// \return every node but the sink, or if `farthest` is above 0, so many of the farthest from it
std::vector<uint32_t>
ChooseSources(const Layout& layout, uint32_t sink, uint32_t farthest)
{
    std::vector<uint32_t> sources;
    for (uint32_t node = 0; node < layout.ids.size(); ++node)
    {
        if (node != sink)
        {
            sources.push_back(node);
        }
    }
    if (farthest > sources.size())
    {
        throw InputError("--farthest must be less than the " + std::to_string(layout.ids.size()) +
                         " nodes");
    }
    if (farthest > 0)
    {
        const std::vector<double> distances = layout.GetDistancesFrom(sink);
        std::stable_sort(sources.begin(), sources.end(), [&distances](uint32_t a, uint32_t b) {
            return distances[a] > distances[b];
        });
        sources.resize(farthest);
    }
    return sources;
}

} // namespace

int
main(int argc, char* argv[])
{
    WirelessFlags flags;
    flags.protocol = "shr-rr";
    flags.radio = "paper";
    flags.nodes = 50;
    flags.range = 50;
    flags.duration = Seconds(300);
    std::string sinkId;
    uint32_t farthest = 0;
    Flow report;
    report.size = 32;
    report.interval = Seconds(20);
    Failures failures;

    Program program("wsn-collect", "Every node reports to one sink.");
    std::vector<std::string> protocols = Ipv4Setup::GetProtocols();
    for (const std::string& name : RplSetup::GetProtocols())
    {
        protocols.push_back(name);
    }
    flags.AddTo(program, protocols, {"paper", "wifi", "lrwpan"});
    program.AddText("sink", "The sink's id (default: the most central node)", sinkId);
    program.AddCount("farthest",
                     "Only so many nodes report, the farthest from the sink; 0 for all",
                     farthest,
                     {0, MAX_FILE_NODES});
    program.AddTime("interval",
                    "Each node sends once in every such time",
                    report.interval,
                    MilliSeconds(1));
    program.AddCount("size", "Bytes of UDP payload", report.size, {1, 65507});
    AddWarmUpFlag(program, report.start);
    AddFailureFlags(program, failures);

    return program.Run(argc, argv, [&] {
        flags.MatchRadioToProtocol(program);
        report.stop = flags.GetTrafficStop();
        report.jitter = report.interval;
        report.start = flags.FitWarmUp(program, report.start);

        const Layout layout =
            flags.MakeLayout(program, [&flags](auto& random) { return DrawField(flags, random); });
        report.sink = sinkId.empty() ? layout.FindCentralNode() : layout.IndexOf(sinkId, "--sink");
        sinkId = layout.ids[report.sink];
        std::vector<Flow> flows;
        for (const uint32_t source : ChooseSources(layout, report.sink, farthest))
        {
            report.source = source;
            flows.push_back(report);
        }

        WirelessExperiment experiment(flags, layout);
        // One radio and one MAC for all, so that the protocols can be compared.
        experiment.Install({RadioSetup::SENSE, false}, flows, report.sink);
        failures.start = report.start;
        experiment.AddFailures(failures, {report.sink});
        return experiment.Run();
    });
}
