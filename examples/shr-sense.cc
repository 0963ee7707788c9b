// SPDX-License-Identifier: GPL-2.0-only

// The experiment of section 6 of the SHR paper, which its authors ran in SENSE: pairs of distant
// nodes exchange packets across a random field.
//
//   Figure 3, density             --side=2000 --nodes=244 (to 500)
//   Figure 4, permanent failures  --permanentFailures=0.5
//   Figure 5, transient failures  --transientFailures=0.3
//   Figure 6, pairs               --flows=18
//   Figure 7, one sink            --oneSink --flows=18
//   Figure 8, lambda              --lambda=10ms

#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-end-points.h"
#include "ns3/wsn-wireless-experiment.h"

#include <cmath>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double AREA_PER_NODE_M2 = 2000.0 * 2000 / 500;
constexpr auto LAMBDA = "ns3::shr::RoutingProtocol::Lambda";

struct SenseExperiment
{
    explicit SenseExperiment(Program& program)
        : program(program)
    {
        flags.protocol = "shr-rr";
        flags.radio = "paper";
        flags.ownRadio = "sense";
        flags.nodes = 500;
        flags.range = 250;
        flags.duration = Seconds(3000);
        failures.start = Seconds(200);

        flags.AddTo(program,
                    {"ssr", "shr", "shr-rr", "aodv", "aodv-sense"},
                    {"paper", "sense", "glomosim", "wifi"});
        program.AddChoice("mac",
                          "MAC; broadcast is the default for the SHR protocols on our radios",
                          mac,
                          {"broadcast", "dcf"});
        program.AddNumber("side",
                          "Side of the field (m); follows --nodes unless given",
                          side,
                          {1, 1e7});
        program.AddCount("flows", "Pairs of nodes that send to each other", pairs, {1, 100000});
        program.AddSwitch("oneSink", "Let all the pairs share one node", oneSink);
        program.AddNumber("separation",
                          "Least distance within a pair (m, or hops over measured links); half the "
                          "field's width unless given",
                          separation,
                          {0, 1e7});
        program.AddCount("size", "Mean bytes of UDP payload", size, {2, 40000});
        program.AddTime("interval",
                        "Mean time between a flow's packets",
                        interval,
                        MilliSeconds(1));
        program.AddTime("lambda", "The scale of the back-off", lambda, MicroSeconds(1), Hours(1));
        AddFailureFlags(program, failures);
    }

    /// Settles the defaults that depend on other flags.
    void Complete()
    {
        if (flags.protocol == "aodv" || flags.radio == "wifi")
        {
            if (program.IsGiven("mac") && mac != "dcf")
            {
                throw InputError("--mac=broadcast is for the SHR protocols on --radio=paper");
            }
            mac = "dcf";
        }
        // Any other protocol may need acknowledgements, as AODV does.
        if (GetProtocolEntries().Get(flags.protocol).type != "ns3::shr::RoutingProtocol" &&
            !program.IsGiven("mac"))
        {
            mac = "dcf";
        }
        // SENSE's 802.11 sends no RTS for a frame of any usual size, and tries three times.
        if (flags.protocol == "aodv-sense" && mac == "dcf" &&
            (flags.radio == "paper" || flags.radio == "sense"))
        {
            flags.presets.Add("ns3::wsn::DcfMac::RtsCtsThreshold", "3000");
            flags.presets.Add("ns3::wsn::DcfMac::ShortRetryLimit", "3");
        }
        // Also for a share of 0, so that every point of a sweep lasts as long.
        if (!program.IsGiven("duration") &&
            (program.IsGiven("permanentFailures") || program.IsGiven("transientFailures")))
        {
            flags.duration = Seconds(6000);
        }
        if (!program.IsGiven("side"))
        {
            side = std::sqrt(flags.nodes * AREA_PER_NODE_M2);
        }
        else if (!flags.network.empty())
        {
            throw InputError("--side is for a random field, not for --network");
        }
        if (IsDefaultChanged(LAMBDA))
        {
            throw InputError("set lambda with --lambda, not with its attribute");
        }
        flags.presets.Add(LAMBDA, TimeValue(lambda));
        // Scouts are this module's, and would give SSR and SHR a repair that the paper's lack.
        flags.presets.Add("ns3::shr::RoutingProtocol::ScoutInterval", "0");
    }

    /// As in SENSE, a flow's size and interval are drawn once, from 0.5 to 1.5 times the mean.
    Flow DrawFlow(uint32_t source, uint32_t sink, UniformRandomVariable& random) const
    {
        Flow flow;
        flow.source = source;
        flow.sink = sink;
        flow.size = std::lround(size * random.GetValue(0.5, 1.5));
        flow.interval = interval * random.GetValue(0.5, 1.5);
        flow.start = flow.interval * random.GetValue();
        flow.stop = flags.GetTrafficStop();
        return flow;
    }

    Results Run()
    {
        Complete();
        const Layout layout = flags.MakeLayout(program, [this](auto& random) {
            return Layout::RandomSquare(flags.nodes, side, random);
        });
        side = flags.network.empty() ? side : layout.GetWidth();
        separation = program.IsGiven("separation") ? separation : side / 2;

        const auto random = WirelessExperiment::MakeRandom(WirelessExperiment::Use::FLOW_CHOICE);
        std::vector<Flow> flows;
        std::vector<uint32_t> endPoints;
        for (const auto& [a, b] :
             EndPoints{pairs, oneSink, separation}.Draw(layout, flags.range, *random))
        {
            flows.insert(flows.end(), {DrawFlow(a, b, *random), DrawFlow(b, a, *random)});
            endPoints.insert(endPoints.end(), {a, b});
        }

        WirelessExperiment experiment(flags, layout);
        experiment.Install({RadioSetup::SENSE, mac == "broadcast"}, flows);
        experiment.AddFailures(failures, endPoints);
        return experiment.Run();
    }

    Program& program;
    WirelessFlags flags;
    std::string mac{"broadcast"};
    double side{2000};
    uint32_t pairs{10};
    bool oneSink{false};
    double separation{1000};
    uint32_t size{1000};
    Time interval{Seconds(40)};
    Time lambda{MilliSeconds(100)};
    Failures failures;
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("shr-sense", "The experiment of the Self-Healing Routing paper.");
    SenseExperiment experiment(program);
    return program.Run(argc, argv, [&experiment] { return experiment.Run(); });
}
