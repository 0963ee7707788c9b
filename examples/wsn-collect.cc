// SPDX-License-Identifier: GPL-2.0-only

// Data collection, the everyday job of a sensor network: every node reports to one sink. It runs
// any of the wireless protocols, on a random field or on a network of your own.

#include "ns3/wsn-ipv4-setup.h"
#include "ns3/wsn-rpl-setup.h"
#include "ns3/wsn-wireless-experiment.h"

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
        for (report.source = 0; report.source < flags.nodes; ++report.source)
        {
            if (report.source != report.sink)
            {
                flows.push_back(report);
            }
        }

        WirelessExperiment experiment(flags, layout);
        // One radio and one MAC for all, so that the protocols can be compared.
        experiment.Install({RadioSetup::SENSE, false}, flows, report.sink);
        failures.start = report.start;
        experiment.AddFailures(failures, {report.sink});
        return experiment.Run();
    });
}
