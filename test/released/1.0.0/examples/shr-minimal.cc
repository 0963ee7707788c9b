// SPDX-License-Identifier: GPL-2.0-only

// Self-Healing Routing on ns-3's own Wi-Fi: UDP from one corner of a 5 x 5 grid to the other.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/shr-helper.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    const uint32_t packets = 20;

    NodeContainer nodes(25);
    MobilityHelper mobility;
    auto grid = CreateObject<GridPositionAllocator>();
    grid->SetDeltaX(30);
    grid->SetDeltaY(30);
    grid->SetN(5);
    mobility.SetPositionAllocator(grid);
    mobility.Install(nodes);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    InternetStackHelper stack;
    stack.SetRoutingHelper(ShrHelper());
    stack.Install(nodes);
    Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.0.0.0", "/24").Assign(devices);

    const uint16_t port = 9;
    ApplicationContainer server = UdpServerHelper(port).Install(nodes.Get(24));
    UdpClientHelper client(interfaces.GetAddress(24), port);
    client.SetAttribute("MaxPackets", UintegerValue(packets));
    client.SetAttribute("Interval", TimeValue(Seconds(2)));
    client.SetAttribute("PacketSize", UintegerValue(100));
    client.Install(nodes.Get(0)).Start(Seconds(1));

    Simulator::Stop(Seconds(60));
    Simulator::Run();
    const uint64_t received = DynamicCast<UdpServer>(server.Get(0))->GetReceived();
    std::cout << "Delivered " << received << " of " << packets << " packets\n";
    Simulator::Destroy();
    return received > 0 ? 0 : 1;
}
