// SPDX-License-Identifier: GPL-2.0-only

// A user's own program, for an outside project or ns-3's scratch/: SHR over two hops.

#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-routing-module.h"

using namespace ns3;

int
main()
{
    NodeContainer nodes(3);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(200));
    mobility.Install(nodes);
    NetDeviceContainer devices = WsnRadioHelper::Sense(250).Install(nodes);

    InternetStackHelper stack;
    stack.SetRoutingHelper(ShrHelper());
    stack.Install(nodes);
    Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.0.0.0", "/24").Assign(devices);

    ApplicationContainer server = UdpServerHelper(9).Install(nodes.Get(2));
    UdpClientHelper client(interfaces.GetAddress(2), 9);
    client.SetAttribute("MaxPackets", UintegerValue(5));
    client.Install(nodes.Get(0)).Start(Seconds(1));

    Simulator::Stop(Seconds(20));
    Simulator::Run();
    std::cout << "Delivered " << DynamicCast<UdpServer>(server.Get(0))->GetReceived() << " of 5\n";
    Simulator::Destroy();
}
