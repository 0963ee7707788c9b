// SPDX-License-Identifier: GPL-2.0-only

// The set-up of Kamgueu, Nataf, Djotio and Festor's Cooja experiment (2014): 20 nodes in 60 x 60 m
// report to a sink for 48 hours, as Tmote Skys with the MAC and RPL settings of Contiki 2.6. The
// paper gives no loss on the medium, payload or battery; the manual says how these were chosen.

#include "ns3/config.h"
#include "ns3/string.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-mote-watch.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-rpl-setup.h"
#include "ns3/wsn-wireless-experiment.h"

#include <cmath>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double AREA_PER_NODE_M2 = 60.0 * 60 / 20;
constexpr double RX_SUCCESS = 0.1;
constexpr double JOULES_PER_MAH = 3.6 * 3;
constexpr auto MODE = "ns3::rpl::RoutingProtocol::Mode";

struct CoojaExperiment
{
    explicit CoojaExperiment(Program& program)
        : program(program)
    {
        flags.protocol = "rpl-mrhof";
        flags.radio = "paper";
        flags.nodes = 20;
        flags.range = 20;
        flags.duration = Hours(48);

        flags.AddTo(program, RplSetup::GetProtocols(), {"paper", "lrwpan"});
        program.AddNumber("rate", "Packets a minute in each flow", rate, {0.001, 6000});
        program.AddChoice("mode", "Where routes are kept", mode, {"storing", "non-storing"});
        program.AddChoice("traffic",
                          "Each node's flow: to the sink, from it, or to another node",
                          traffic,
                          {"up", "down", "p2p"});
        program.AddText("sink", "The sink's id (default: the most central node)", sinkId);
        program.AddCount("size", "Bytes of UDP payload", size, {1, 1232});
        program.AddNumber(
            "battery",
            "Each node's but the sink's (mAh at 3 V); 0 for none, the default on lrwpan",
            batteryMah,
            {0, 1e5});
        program.AddChoice("batteryModel", "How it drains", batteryModel, {"rakhmatov", "linear"});
        AddWarmUpFlag(program, warmUp);
    }

    void SetAttributes() const
    {
        if (IsDefaultChanged(MODE))
        {
            throw InputError("set the mode with --mode, not with its attribute");
        }
        Config::SetDefault(MODE, StringValue(mode == "storing" ? "Storing" : "NonStoring"));
        auto suggest = [](const std::string& name, const std::string& value) {
            SuggestDefault("ns3::rpl::" + name, StringValue(value));
        };
        suggest("RoutingProtocol::InitialEtx", "5");
        suggest("RoutingProtocol::FailureEtx", "15");
        suggest("RoutingProtocol::MaxEtx", "15");
        suggest("RoutingProtocol::MaxLinkDelay", "3s");
        suggest("RoutingProtocol::ProbingInterval", "0s");
        suggest("RoutingProtocol::ResetOnParentChange", "true");
        suggest("RoutingProtocol::ResetOnRankDrift", "false");
        suggest("RoutingProtocol::DaoDelay", "4s");
        suggest("Mrhof::ParentSwitchThreshold", "64");
        suggest("Fuzzy::IncludeLink", "false");
        // Contiki rules out no link. Here only one to a dead node is.
        suggest("Mrhof::MaxLinkMetric", std::to_string(15 * 128));
        suggest("RoutingProtocol::MaxLinkFailures", "16");
        if (traffic == "up")
        {
            // Contiki never repeats a DAO. Traffic that needs their routes could not bear that.
            suggest("RoutingProtocol::DaoAck", "false");
            suggest("RoutingProtocol::DefaultLifetime", "255");
        }
    }

    std::vector<Flow> MakeFlows(uint32_t sink) const
    {
        if (traffic == "p2p" && flags.nodes < 3)
        {
            throw InputError("--traffic=p2p needs two nodes besides the sink");
        }
        Flow flow;
        flow.size = size;
        flow.interval = flow.jitter = Seconds(60 / rate);
        flow.start = warmUp;
        flow.stop = std::max(flags.GetTrafficStop(), flags.duration - Minutes(1));

        const auto random = WirelessExperiment::MakeRandom(WirelessExperiment::Use::FLOW_CHOICE);
        std::vector<Flow> flows;
        for (uint32_t node = 0; node < flags.nodes; ++node)
        {
            if (node == sink)
            {
                continue;
            }
            uint32_t peer = sink;
            while (traffic == "p2p" && (peer == sink || peer == node))
            {
                peer = random->GetInteger(0, flags.nodes - 1);
            }
            flow.source = traffic == "down" ? peer : node;
            flow.sink = traffic == "down" ? node : peer;
            flows.push_back(flow);
        }
        return flows;
    }

    void InstallBatteries(const NetDeviceContainer& radios, uint32_t sink) const
    {
        NetDeviceContainer motes;
        for (uint32_t node = 0; node < radios.GetN(); ++node)
        {
            if (node != sink)
            {
                motes.Add(radios.Get(node));
            }
        }
        const auto install = batteryModel == "linear" ? &WsnRadioHelper::InstallBatteries
                                                      : &WsnRadioHelper::InstallRakhmatovBatteries;
        install(motes, batteryMah * JOULES_PER_MAH);
    }

    Results Run()
    {
        flags.MatchRadioToProtocol(program);
        warmUp = flags.FitWarmUp(program, warmUp);
        SetAttributes();
        const Layout layout = flags.MakeLayout(program, [this](auto& random) {
            const double side = std::sqrt(flags.nodes * AREA_PER_NODE_M2);
            return Layout::ConnectedSquare(flags.nodes, side, flags.range, random);
        });
        const uint32_t sink =
            sinkId.empty() ? layout.FindCentralNode() : layout.IndexOf(sinkId, "--sink");
        sinkId = layout.ids[sink];

        WirelessExperiment experiment(flags, layout);
        RadioSetup radio{RadioSetup::COOJA};
        radio.unitDisk.rxSuccess = RX_SUCCESS;
        const NetDeviceContainer radios = experiment.Install(radio, MakeFlows(sink), sink);
        batteryMah = flags.radio == "lrwpan" && !program.IsGiven("battery") ? 0 : batteryMah;
        if (batteryMah > 0)
        {
            InstallBatteries(radios, sink);
        }
        MoteWatch motes(radios, layout.ids, sink);
        Results results = experiment.Run();
        motes.Report(results);
        return results;
    }

    Program& program;
    WirelessFlags flags;
    double rate{1};
    std::string mode{"storing"};
    std::string traffic{"up"};
    std::string sinkId;
    uint32_t size{32};
    double batteryMah{185};
    std::string batteryModel{"rakhmatov"};
    Time warmUp;
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("rpl-cooja", "RPL in the set-up of the fuzzy objective function's paper.");
    CoojaExperiment experiment(program);
    return program.Run(argc, argv, [&experiment] { return experiment.Run(); });
}
