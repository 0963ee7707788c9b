// SPDX-License-Identifier: GPL-2.0-only

// A root that joins a mesh to a wired IPv6 network. Echoes go in both directions.
//
//   host ---- wire ---- root  ~  1  ~  2  ~  3
//        2001:1::/64              fd00::/64

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rpl-helper.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-lr-wpan-setup.h"

#include <iostream>

using namespace ns3;

namespace
{

void
CountReply(uint32_t* replies, Ptr<const Packet> /* packet */)
{
    ++*replies;
}

void
SendEchoes(Ptr<Node> from, const Ipv6Address& to, Time start, uint32_t* replies)
{
    UdpEchoClientHelper client(to, 7);
    client.SetAttribute("MaxPackets", UintegerValue(3));
    client.SetAttribute("PacketSize", UintegerValue(20));
    ApplicationContainer application = client.Install(from);
    application.Start(start);
    application.Get(0)->TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountReply, replies));
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("mode", "ns3::rpl::RoutingProtocol::Mode");
    commandLine.Parse(argc, argv);

    NodeContainer mesh(4);
    Ptr<Node> root = mesh.Get(0);
    Ptr<Node> host = CreateObject<Node>();
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(40));
    mobility.Install(mesh);
    NetDeviceContainer radios =
        SixLowPanHelper().Install(wsn::LrWpanSetup().Install(mesh, 0).devices);
    NetDeviceContainer wire = PointToPointHelper().Install(root, host);

    // RPL comes first. What it declines, a root's static routes take.
    InternetStackHelper stack;
    stack.Install(host);
    Ipv6ListRoutingHelper routing;
    routing.Add(RplHelper(), 10);
    routing.Add(Ipv6StaticRoutingHelper(), 0);
    stack.SetRoutingHelper(routing);
    stack.Install(mesh);

    Ipv6AddressHelper().AssignWithoutAddress(radios);
    Ipv6InterfaceContainer wired = Ipv6AddressHelper("2001:1::", Ipv6Prefix(64)).Assign(wire);
    wired.SetDefaultRouteInAllNodes(0);
    RplHelper::Exclude(wire.Get(0));
    RplHelper::SetRoot(root, "fd00::");

    uint32_t inward = 0;
    uint32_t outward = 0;
    UdpEchoServerHelper(7).Install(NodeContainer(host, mesh.Get(3)));
    SendEchoes(host, RplHelper::GetAddress(radios.Get(3), "fd00::"), Seconds(30), &inward);
    SendEchoes(mesh.Get(3), wired.GetAddress(1, 1), Seconds(35), &outward);
    Ipv6RoutingHelper::PrintRoutingTableAt(Seconds(40),
                                           root,
                                           Create<OutputStreamWrapper>(&std::cout));

    Simulator::Stop(Seconds(41));
    Simulator::Run();
    Simulator::Destroy();
    std::cout << "The host got " << inward << " of 3 echoes back, and the sensor " << outward
              << " of 3.\n";
    return inward == 3 && outward == 3 ? 0 : 1;
}
