// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-experiment.h"

#include "ns3/simulator.h"
#include "ns3/wsn-registry.h"
#include "ns3/wsn-run-cost.h"

#include <iostream>
#include <unistd.h>

namespace ns3::wsn
{

namespace
{

/// Goes on until the last connection is torn down, and the last packet has arrived.
void
Drain(const WiredNetwork& network, const std::optional<VideoStreams>& streams)
{
    const Time limit = Simulator::Now() + Minutes(10);
    do
    {
        Simulator::Stop(MilliSeconds(50));
        Simulator::Run();
    } while (Simulator::Now() < limit &&
             (network.CountFlowEntries() > 0 || (streams && streams->IsBusy())));
    std::cerr << (isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "");
}

} // namespace

void
WiredExperiment::AddPolicyFlag(Program& program)
{
    program.AddOpenChoice("protocol", "Update policy", policy, [] {
        return GetUpdatePolicyEntries().GetNames();
    });
}

Results
WiredExperiment::Run(WiredTopology topology) const
{
    WiredNetwork wires(std::move(topology),
                       network,
                       GetUpdatePolicyEntries().Get(policy).MakeRouting(sessions.holding,
                                                                        sessions.tokenRates,
                                                                        presets));
    if (!pcap.empty())
    {
        wires.EnablePcap(pcap);
    }
    std::optional<VideoStreams> streams;
    if (packets)
    {
        streams.emplace(wires, sessions.warmUp);
        if (backgroundBps > 0)
        {
            streams->AddBackground(DataRate(std::max(1000.0, backgroundBps)), sessions.duration);
        }
    }
    VideoSessions arrivals(wires, sessions, streams ? &*streams : nullptr);
    RunWithProgress(sessions.duration);
    Drain(wires, streams);

    Results results;
    arrivals.Report(results);
    results.metrics["efficiency"] = Json();
    if (streams)
    {
        streams->Report(results);
    }
    wires.Report(results);
    if (const auto blocking = arrivals.GetBlockingRate())
    {
        const double updates = *results.metrics["update_messages"].As<double>();
        results.metrics["efficiency"] = Ratio(*blocking, updates);
    }
    results.map = map ? wires.DescribeMap() : Json();
    return results;
}

} // namespace ns3::wsn
