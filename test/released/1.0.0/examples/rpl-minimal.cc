// SPDX-License-Identifier: GPL-2.0-only

// Five nodes in a line, on IEEE 802.15.4 and 6LoWPAN. The last one sends echoes to the root.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-helper.h"
#include "ns3/rpl-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/wsn-lr-wpan-setup.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    LogComponentEnable("UdpEchoClientApplication", LOG_LEVEL_INFO);

    NodeContainer nodes(5);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(nodes);

    wsn::LrWpanSetup radio; // LrWpanHelper serves too, if the devices get short addresses.
    radio.range = 50;
    NetDeviceContainer devices = SixLowPanHelper().Install(radio.Install(nodes, 0).devices);

    InternetStackHelper stack;
    stack.SetRoutingHelper(RplHelper());
    stack.Install(nodes);
    Ipv6AddressHelper().AssignWithoutAddress(devices); // Addresses come from the root's prefix.
    RplHelper::SetRoot(nodes.Get(0), "fd00::");

    UdpEchoServerHelper(7).Install(nodes.Get(0));
    UdpEchoClientHelper client(RplHelper::GetAddress(devices.Get(0), "fd00::"), 7);
    client.SetAttribute("MaxPackets", UintegerValue(3));
    client.SetAttribute("PacketSize", UintegerValue(20));
    client.Install(nodes.Get(4)).Start(Seconds(30));

    Simulator::Stop(Seconds(40));
    Simulator::Run();
    RplHelper::PrintDodag(nodes, std::cout);
    Simulator::Destroy();
}
