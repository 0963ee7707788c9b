// SPDX-License-Identifier: GPL-2.0-only

// PSU on ns-3's point-to-point links: a camera reserves 6 Mb/s to a monitor and loses nothing,
// while a host with no reservation overloads the 10 Mb/s link that they share.
//
//   camera --+                          +-- monitor
//            router ---- 10 Mb/s ---- router
//   other ---+

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/psu-helper.h"

using namespace ns3;

namespace
{

void
PrintOutcome(psu::FlowId /* flow */, psu::Outcome outcome)
{
    std::cout << Now().As(Time::S) << ": a request for 6 Mb/s was " << outcome << "\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    NodeContainer routers(2);
    NodeContainer senders(2);
    Ptr<Node> monitor = CreateObject<Node>();
    InternetStackHelper stack;
    stack.SetRoutingHelper(PsuHelper());
    stack.InstallAll();

    Ipv4AddressHelper addresses("10.0.0.0", "/30");
    auto connect = [&addresses](Ptr<Node> a, Ptr<Node> b, const char* rate) {
        PointToPointHelper cable;
        cable.SetDeviceAttribute("DataRate", StringValue(rate));
        cable.SetChannelAttribute("Delay", StringValue("1ms"));
        Ipv4Address first = addresses.Assign(cable.Install(a, b)).GetAddress(0);
        addresses.NewNetwork();
        return first;
    };
    connect(senders.Get(0), routers.Get(0), "30Mbps");
    connect(senders.Get(1), routers.Get(0), "30Mbps");
    connect(routers.Get(0), routers.Get(1), "10Mbps");
    const Ipv4Address destination = connect(monitor, routers.Get(1), "30Mbps");

    // The rate counts headers too: 1,060 bytes for each payload of 1,000.
    const psu::FlowSpec video{destination, DataRate("6Mbps")};
    PsuHelper::Reserve(senders.Get(0), video, Seconds(1), Seconds(4), MakeCallback(&PrintOutcome));
    PsuHelper::Reserve(senders.Get(1),
                       video,
                       Seconds(1.5),
                       Seconds(4),
                       MakeCallback(&PrintOutcome));

    const uint32_t packets = 1000;
    ApplicationContainer servers;
    for (uint16_t i = 0; i < 2; ++i)
    {
        servers.Add(UdpServerHelper(5000 + i).Install(monitor));
        UdpClientHelper client(destination, 5000 + i);
        client.SetAttribute("PacketSize", UintegerValue(1000));
        client.SetAttribute("MaxPackets", UintegerValue(packets * (1 + 3 * i)));
        client.SetAttribute("Interval", TimeValue(MicroSeconds(i == 0 ? 1500 : 375)));
        client.Install(senders.Get(i)).Start(Seconds(2));
    }

    Simulator::Stop(Seconds(20));
    Simulator::Run();
    const uint64_t reserved = DynamicCast<UdpServer>(servers.Get(0))->GetReceived();
    const uint64_t other = DynamicCast<UdpServer>(servers.Get(1))->GetReceived();
    std::cout << "Delivered " << reserved << " of " << packets << " reserved packets and " << other
              << " of " << 4 * packets << " others\n";
    Simulator::Destroy();
    return reserved == packets ? 0 : 1;
}
