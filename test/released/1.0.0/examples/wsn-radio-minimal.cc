// SPDX-License-Identifier: GPL-2.0-only

// UDP echo over IPv4 and IPv6 between two nodes with GloMoSim's radio and small batteries.

#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-radio-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string pcap;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("pcap", "Write a capture for each node, with this prefix", pcap);
    commandLine.Parse(argc, argv);
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true)); // Wireshark checks them.

    NodeContainer nodes(2);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(30));
    mobility.Install(nodes);

    auto radio = WsnRadioHelper::GloMoSim(40);
    NetDeviceContainer devices = radio.Install(nodes);
    auto batteries = WsnRadioHelper::InstallBatteries(devices, 20);
    if (!pcap.empty())
    {
        radio.EnablePcap(pcap, devices);
    }

    InternetStackHelper().Install(nodes);
    auto v4 = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    auto v6 = Ipv6AddressHelper("fd00::", 64).Assign(devices);
    UdpEchoServerHelper(7).Install(nodes.Get(1));
    for (const Address& server : {Address(v4.GetAddress(1)), Address(v6.GetAddress(1, 1))})
    {
        UdpEchoClientHelper client(server, 7);
        client.SetAttribute("MaxPackets", UintegerValue(3));
        client.Install(nodes.Get(0)).Start(Seconds(2));
    }

    Simulator::Stop(Seconds(10));
    Simulator::Run();
    std::cout << "Used " << WsnRadioHelper::GetEnergyConsumption(devices) << " J; node 0 has "
              << batteries.Get(0)->GetRemainingEnergy() << " J left\n";
    Simulator::Destroy();
    return 0;
}
