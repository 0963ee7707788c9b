// SPDX-License-Identifier: GPL-2.0-only

// Installs OLSR by hand, in an experiment of the module's, where --protocol=olsr takes the
// registry's.

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/wsn-wireless-experiment.h"

using namespace ns3;
using namespace ns3::wsn;
using Use = WirelessExperiment::Use;

namespace
{

std::vector<Address>
InstallOlsr(const NetDeviceContainer& devices)
{
    const NodeContainer nodes = NodesOf(devices);
    OlsrHelper olsr;
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(olsr);
    stack.Install(nodes);
    const int64_t stream = WirelessExperiment::GetFirstStream(Use::ROUTING);
    olsr.AssignStreams(nodes, stream + stack.AssignStreams(nodes, stream));
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "/8").Assign(devices);
    RemoveQueueDiscs(devices);
    std::vector<Address> addresses;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        addresses.emplace_back(interfaces.GetAddress(i));
    }
    return addresses;
}

} // namespace

int
main(int argc, char* argv[])
{
    WirelessFlags flags{"by-hand", "paper", 15, 50, Seconds(100)};
    Program program("wsn-by-hand", "OLSR, installed by hand or from the registry.");
    flags.AddTo(program, {"by-hand", "olsr"}, {"paper"});
    return program.Run(argc, argv, [&] {
        const Layout layout = flags.MakeLayout(program, [&flags](auto& random) {
            return Layout::ConnectedSquare(flags.nodes, 120, flags.range, random);
        });
        std::vector<Flow> flows;
        for (uint32_t source = 1; source < flags.nodes; ++source)
        {
            flows.push_back({source, 0, 32, Seconds(20), Seconds(95), Seconds(5), Seconds(5)});
        }
        WirelessExperiment experiment(flags, layout);
        if (flags.protocol == "olsr")
        {
            experiment.Install(RadioSetup(), flows);
            return experiment.Run();
        }
        const InstalledRadios radios =
            RadioSetup().Install(experiment.GetNodes(),
                                 flags.radio,
                                 flags.range,
                                 "",
                                 WirelessExperiment::GetFirstStream(Use::RADIO));
        experiment.Install(radios, InstallOlsr(radios.devices), flows);
        return experiment.Run();
    });
}
