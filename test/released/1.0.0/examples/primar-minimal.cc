// SPDX-License-Identifier: GPL-2.0-only

// PRIMAR on ns-3's own Wi-Fi: an urgent and a routine flow cross a 5 x 5 grid to a sink.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/primar-helper.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

namespace
{

void
SendReading(Ptr<Socket> socket)
{
    socket->Send(Create<Packet>(32));
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    NodeContainer nodes(25);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "DeltaX",
                                  DoubleValue(30),
                                  "DeltaY",
                                  DoubleValue(30),
                                  "GridWidth",
                                  UintegerValue(5));
    mobility.Install(nodes);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ArfWifiManager"); // ns-3.41's default one loses unicasts
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), nodes);

    PrimarHelper primar;
    primar.Set("DscpTable", StringValue("46:1:250ms")); // the rest get priority 3 and 10 s
    InternetStackHelper stack;
    stack.SetRoutingHelper(primar);
    stack.Install(nodes);
    PrimarHelper::MakeSink(nodes.Get(24));
    Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.0.0.0", "/24").Assign(devices);

    ApplicationContainer servers;
    for (uint8_t dscp : {46, 0})
    {
        const uint16_t port = 5000 + dscp;
        servers.Add(UdpServerHelper(port).Install(nodes.Get(24)));
        auto socket = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
        socket->Connect(InetSocketAddress(interfaces.GetAddress(24), port));
        socket->SetIpTos(dscp << 2);
        for (int i = 0; i < 20; ++i)
        {
            Simulator::Schedule(Seconds(20 + i + dscp / 100.0), &SendReading, socket);
        }
    }

    Simulator::Stop(Seconds(60));
    Simulator::Run();
    const uint64_t urgent = DynamicCast<UdpServer>(servers.Get(0))->GetReceived();
    const uint64_t routine = DynamicCast<UdpServer>(servers.Get(1))->GetReceived();
    std::cout << "Delivered " << urgent << " of 20 urgent and " << routine << " of 20 routine\n";
    Simulator::Destroy();
    return urgent > 0 && routine > 0 ? 0 : 1;
}
