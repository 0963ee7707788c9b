// SPDX-License-Identifier: GPL-2.0-only

// The experiment of the PSU paper: audio and video sessions ask for bandwidth across a wired
// network, whose routers spread their link state by one of nine policies, or not at all.

#include "ns3/wsn-psu-entry.h"
#include "ns3/wsn-wired-experiment.h"
#include "ns3/wsn-wired-file.h"
#include "ns3/wsn-wired-stand-ins.h"

#include <cmath>
#include <sstream>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double MBPS = 1e6;
constexpr double MAX_MBPS = 1e6;

struct VideoNetworkExperiment
{
    explicit VideoNetworkExperiment(Program& program)
        : program(program)
    {
        run.AddPolicyFlag(program);
        program.AddChoice("topology",
                          "A stand-in for one of the paper's, or a torus",
                          topology,
                          {"g1", "g2", "g3", "torus"});
        program.AddText("network", "File of routers and cables, in place of --topology", file);
        program.AddCount("nodes",
                         "Routers; only g3 and the torus can change their size",
                         routers,
                         {2, 10000});
        program.AddCount("hosts", "Hosts on each router; 0 draws from 5 to 8", hosts, {0, 1000});
        program.AddNumber("accessRate",
                          "Mb/s of each host's link; 0 draws 10 or 30",
                          accessMbps,
                          {0, MAX_MBPS});
        program.AddNumber("load", "Mb/s offered at each router", loadMbps, {0.001, MAX_MBPS});
        program.AddText("tokenRates", "Mb/s that a session may ask for, with commas", tokenRates);
        program.AddTime("holding",
                        "Mean holding time; 1 s with --data=packets",
                        holding,
                        MilliSeconds(1),
                        Days(30));
        program.AddNumber("holdingSigma", "Standard deviation of its logarithm", sigma, {0, 5});
        program.AddTime(
            "warmup",
            "Time left out of the figures; 5 holding times, or a quarter of --duration if less",
            warmUp,
            Time(0),
            Days(3650));
        program.AddTime("duration",
                        "Simulated time; 15 holding times more, or 1 with --data=packets",
                        duration,
                        MilliSeconds(1),
                        Days(3650));
        program.AddChoice("data", "What admitted sessions send", data, {"none", "packets"});
        program.AddNumber("background",
                          "Mb/s that each host sends with no reservation",
                          backgroundMbps,
                          {0, MAX_MBPS});
        program.AddNumber("loss", "Share of frames lost between routers", loss, {0, 1});
        program.AddCount("failures", "Times that a random cable is cut", failures, {0, 1000000});
        program.AddTime("outage", "How long each cut lasts", outage, MilliSeconds(1), Days(3650));
        program.AddText("pcap", "Write the cables' frames to PREFIX-NODE-DEVICE.pcap", run.pcap);
        program.AddSwitch("map", "Add what a picture of the network needs to the JSON", run.map);
    }

    /// Settles the defaults that depend on other flags.
    void Complete()
    {
        const bool packets = data == "packets";
        if (backgroundMbps > 0 && !packets)
        {
            throw InputError("--background needs --data=packets");
        }
        holding = packets && !program.IsGiven("holding") ? Seconds(1) : holding;
        if (!program.IsGiven("warmup"))
        {
            warmUp = program.IsGiven("duration") ? Min(holding * 5, duration / 4) : holding * 5;
        }
        duration = program.IsGiven("duration") ? duration : warmUp + holding * (packets ? 1 : 15);
        if (warmUp >= duration)
        {
            throw InputError("--warmup leaves no time to measure in; lengthen --duration");
        }
    }

    std::vector<DataRate> ParseTokenRates() const
    {
        std::vector<DataRate> rates;
        std::istringstream list(tokenRates + ",");
        for (std::string item; std::getline(list, item, ',');)
        {
            const double mbps = ParseNumber(item).value_or(0);
            if (mbps < 0.001 || mbps > MAX_MBPS)
            {
                throw InputError("--tokenRates must be numbers from 0.001 to 1000000 with commas "
                                 "between, not " +
                                 Quote(tokenRates));
            }
            rates.emplace_back(std::llround(mbps * MBPS));
        }
        return rates;
    }

    WiredTopology MakeTopology()
    {
        if (!file.empty() && program.IsGiven("topology"))
        {
            throw InputError("give --topology or --network, not both");
        }
        const bool sized = program.IsGiven("nodes");
        if (!program.IsGiven("topology") && (sized || !file.empty()))
        {
            topology = file.empty() ? "g3" : "";
        }
        WiredTopology made = !file.empty()         ? ReadWiredTopology(file)
                             : topology == "g1"    ? MakeBackbone()
                             : topology == "g2"    ? MakeClusters()
                             : topology == "torus" ? MakeTorus(sized ? routers : 25)
                                                   : MakeMesh(sized ? routers : 24);
        if (sized && routers != made.routers.size())
        {
            throw InputError("--nodes is " + std::to_string(routers) + ", but " +
                             (file.empty() ? topology : Quote(file)) + " has " +
                             std::to_string(made.routers.size()) + " routers");
        }
        routers = made.routers.size();
        return made;
    }

    Results Run()
    {
        Complete();
        run.sessions = {loadMbps * MBPS, ParseTokenRates(), holding, sigma, warmUp, duration};
        run.network = {5, 8, accessMbps * MBPS, loss, failures, outage, warmUp, duration};
        if (hosts > 0)
        {
            run.network.minHosts = run.network.maxHosts = hosts;
        }
        run.packets = data == "packets";
        run.backgroundBps = backgroundMbps * MBPS;
        Results results = run.Run(MakeTopology());
        results.title = run.policy + " on " + (file.empty() ? topology : file) + ", " +
                        FormatNumber(loadMbps) + " Mb/s a router, " +
                        FormatNumber(ToSeconds(duration)) + " s";
        return results;
    }

    Program& program;
    WiredExperiment run{"psu"};
    std::string topology{"g1"};
    std::string file;
    uint32_t routers{19};
    uint32_t hosts{0};
    double accessMbps{0};
    double loadMbps{200};
    std::string tokenRates{"20,6,3,0.128"};
    Time holding{Seconds(USUAL_HOLDING_S)};
    double sigma{1};
    Time warmUp{holding * 5};
    Time duration{holding * 20};
    std::string data{"none"};
    double backgroundMbps{0};
    double loss{0};
    uint32_t failures{0};
    Time outage{Seconds(60)};
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("psu-vsn", "The experiment of the PSU paper: a wired video sensor network.");
    VideoNetworkExperiment experiment(program);
    return program.Run(argc, argv, [&experiment] { return experiment.Run(); });
}
