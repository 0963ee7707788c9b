// SPDX-License-Identifier: GPL-2.0-only

// The experiment of the PRIMAR paper, which its authors ran in GloMoSim: ten steady flows, and one
// more whose rate rises until the network is congested, all to one sink.

#include "ns3/boolean.h"
#include "ns3/wsn-end-points.h"
#include "ns3/wsn-flow-paths.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-wireless-experiment.h"

#include <array>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double MIN_RATE = 0.001;
constexpr double CELL_M = 20; // 100 nodes in 200 x 200 m

// One of PRIMAR's hops on GloMoSim's radio: RTS, CTS, headers, ACK, gaps and the mean backoff.
constexpr double EMPTY_HOP_S = 5998e-6;
constexpr double BYTE_S = 40e-6;

struct GloMoSimExperiment
{
    explicit GloMoSimExperiment(Program& program)
        : program(program)
    {
        flags.protocol = "primar";
        flags.radio = "paper";
        flags.ownRadio = "glomosim";
        flags.nodes = 100;
        flags.range = 40;
        flags.duration = Seconds(300);

        flags.AddTo(program,
                    {"primar", "dsdv", "dsdv-sink"},
                    {"paper", "sense", "glomosim", "wifi"});
        program.AddText("sink", "The sink's id (default: a random node)", sinkId);
        program.AddCount("flows", "Flows of one packet a second", steadyFlows, {0, 100000});
        program.AddNumber("rate",
                          "Packets a second in the one extra flow",
                          rate,
                          {MIN_RATE, 10000});
        program.AddNumber("kneeShare",
                          "Sets --rate to this share of the rate that fills this network's "
                          "channel; 0 leaves it",
                          kneeShare,
                          {0, 50});
        program.AddCount("size", "Bytes of UDP payload", size, {1, 65507});
        for (size_t i = 0; i < deadlines.size(); ++i)
        {
            const std::string priority = std::to_string(i + 1);
            program.AddTime("deadline" + priority,
                            "Deadline of priority " + priority,
                            deadlines.at(i),
                            MilliSeconds(1),
                            Minutes(30));
        }
        AddWarmUpFlag(program, warmUp);
        program.AddNumber(
            "battery",
            "Joules for sending and receiving in each node but the sink; 0 for no limit",
            batteryJ,
            {0, 1e9});
        program.AddSwitch("priorityQueue",
                          "Let PRIMAR's MAC serve higher priorities first",
                          priorityQueue);
    }

    /// Settles the defaults that depend on other flags.
    void Complete()
    {
        warmUp = flags.FitWarmUp(program, warmUp);
        if (!flags.HasModuleRadio())
        {
            if ((program.IsGiven("battery") && batteryJ > 0) || priorityQueue)
            {
                throw InputError("--battery and --priorityQueue need --radio=paper, or another of "
                                 "this module's own");
            }
            batteryJ = 0;
        }
        if (kneeShare > 0 &&
            (program.IsGiven("rate") || (flags.radio != "paper" && flags.radio != "glomosim")))
        {
            throw InputError("--kneeShare needs the paper's radio, and no --rate");
        }
        if (flags.protocol == "dsdv")
        {
            // ns-3's DSDV advertises every node, and as it comes that alone fills this channel.
            const std::string dsdv = "ns3::dsdv::RoutingProtocol::";
            flags.presets.Add(dsdv + "PeriodicUpdateInterval", TimeValue(Seconds(60)));
            flags.presets.Add(dsdv + "EnableRouteAggregation", BooleanValue(true));
            flags.presets.Add(dsdv + "RouteAggregationTime", TimeValue(Seconds(3)));
        }
        if (priorityQueue)
        {
            if (flags.protocol != "primar")
            {
                throw InputError("--priorityQueue is for --protocol=primar");
            }
            flags.presets.Add("ns3::primar::RoutingProtocol::PriorityQueue", BooleanValue(true));
            flags.presets.Add("ns3::wsn::RadioMac::Priorities", BooleanValue(true));
        }
    }

    /// \return the first flow's rate at which all, on their shortest paths, fill one channel
    double FindKnee(const Layout& layout,
                    const std::vector<std::pair<uint32_t, uint32_t>>& ends) const
    {
        const std::vector<Flow> none;
        const auto hops = FlowPaths(layout, flags.range, none).CountHopsFrom(ends[0].second);
        double spareHops = 1 / (EMPTY_HOP_S + BYTE_S * size);
        for (size_t i = 1; i < ends.size(); ++i)
        {
            spareHops -= hops[ends[i].first];
        }
        if (spareHops <= 0)
        {
            throw InputError("--kneeShare: the steady flows alone fill the channel");
        }
        return spareHops / hops[ends[0].first];
    }

    std::vector<Flow> DrawFlows(const Layout& layout)
    {
        const auto random = WirelessExperiment::MakeRandom(WirelessExperiment::Use::FLOW_CHOICE);
        EndPoints endPoints{steadyFlows + 1, true};
        if (!sinkId.empty())
        {
            endPoints.sink = layout.IndexOf(sinkId, "--sink");
        }
        const auto ends = endPoints.Draw(layout, flags.range, *random);
        if (kneeShare > 0)
        {
            rate = std::max(kneeShare * FindKnee(layout, ends), MIN_RATE);
        }
        std::vector<Flow> flows;
        for (const auto& [source, sink] : ends)
        {
            Flow flow;
            flow.source = source;
            flow.sink = sink;
            flow.size = size;
            flow.interval = Seconds(flows.empty() ? 1 / rate : 1);
            flow.start = warmUp + flow.interval * random->GetValue();
            flow.stop = flags.GetTrafficStop();
            flow.classify = [this](Flow& packet, double draw) {
                packet.priority = 1 + static_cast<uint8_t>(draw * deadlines.size());
                packet.deadline = deadlines.at(packet.priority - 1);
            };
            flows.push_back(flow);
            sinkId = layout.ids[sink];
        }
        return flows;
    }

    Results Run()
    {
        Complete();
        const Layout layout = flags.MakeLayout(program, [this](auto& random) {
            return Layout::OnePerCell(flags.nodes, CELL_M, random);
        });
        const std::vector<Flow> flows = DrawFlows(layout);

        WirelessExperiment experiment(flags, layout);
        const NetDeviceContainer radios = experiment.Install({RadioSetup::GLOMOSIM}, flows);
        NetDeviceContainer onBattery;
        for (uint32_t i = 0; i < radios.GetN() && batteryJ > 0; ++i)
        {
            if (i != flows[0].sink)
            {
                onBattery.Add(radios.Get(i));
            }
        }
        WsnRadioHelper::InstallBatteries(onBattery, std::max(batteryJ, 1e-6));

        Results results = experiment.Run();
        const auto exhausted = std::count_if(onBattery.Begin(), onBattery.End(), [](auto radio) {
            return !IsNodeUp(radio->GetNode());
        });
        results.metrics["exhausted_ratio"] = Ratio(exhausted, onBattery.GetN());
        return results;
    }

    Program& program;
    WirelessFlags flags;
    std::string sinkId;
    uint32_t steadyFlows{10};
    double rate{1};
    double kneeShare{0};
    uint32_t size{32};
    // Equal, or dropping late packets would by itself put the priorities' delays in order.
    std::array<Time, 3> deadlines{MilliSeconds(500), MilliSeconds(500), MilliSeconds(500)};
    Time warmUp;
    double batteryJ{100};
    bool priorityQueue{false};
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("primar-glomosim", "The experiment of the PRIMAR paper.");
    GloMoSimExperiment experiment(program);
    return program.Run(argc, argv, [&experiment] { return experiment.Run(); });
}
