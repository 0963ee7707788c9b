// SPDX-License-Identifier: GPL-2.0-only

// Unmodified applications over the IPv4 protocols, and those protocols among other interfaces.

#include "wsn-graph-network.h"
#include "wsn-test-support.h"

#include "ns3/aodv-sense-helper.h"
#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/double.h"
#include "ns3/icmpv4.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/primar-helper.h"
#include "ns3/shr-helper.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-ipv4-shim.h"
#include "ns3/wsn-wireless-experiment.h"

namespace ns3::wsn::test
{
namespace
{

constexpr uint32_t PACKETS = 10;
constexpr uint32_t FAR = 5;

void
Count(uint32_t* count, Ptr<const Packet>)
{
    ++*count;
}

void
CountFrom(uint32_t* count, Ptr<const Packet>, const Address&, const Address&)
{
    ++*count;
}

/// Counts what UDP echo delivers each way.
struct Echo
{
    Echo(Ptr<Node> client, Ptr<Node> server, Ipv4Address address, uint32_t size)
    {
        UdpEchoServerHelper(7).Install(server).Get(0)->TraceConnectWithoutContext(
            "RxWithAddresses",
            MakeBoundCallback(&CountFrom, &requests));
        UdpEchoClientHelper helper(address, 7);
        helper.SetAttribute("MaxPackets", UintegerValue(PACKETS));
        helper.SetAttribute("Interval", TimeValue(Seconds(3)));
        helper.SetAttribute("PacketSize", UintegerValue(size));
        ApplicationContainer application = helper.Install(client);
        application.Start(Seconds(10));
        application.Get(0)->TraceConnectWithoutContext("RxWithAddresses",
                                                       MakeBoundCallback(&CountFrom, &replies));
    }

    uint32_t requests{0};
    uint32_t replies{0};
};

/// Six nodes in a line on Wi-Fi, each hearing only the next, with checksums on.
struct WifiLine
{
    template <typename Helper>
    explicit WifiLine(const Helper& routing)
    {
        Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
        std::vector<Vector> positions;
        for (uint32_t i = 0; i <= FAR; ++i)
        {
            positions.emplace_back(200.0 * i, 0, 0);
        }
        nodes = WirelessExperiment({}, Layout::Numbered(positions)).GetNodes();
        const NetDeviceContainer devices = WifiSetup().Install(nodes, 100).devices;
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        routing.AssignStreams(nodes, 0);
        far = Ipv4AddressHelper("10.0.0.0", "/24").Assign(devices).GetAddress(FAR);
    }

    NodeContainer nodes;
    Ipv4Address far;
};

void
RecordEchoReply(std::vector<uint32_t>* replies, Ptr<Socket> socket)
{
    const Ptr<Packet> packet = socket->Recv();
    Ipv4Header ip;
    Icmpv4Header icmp;
    Icmpv4Echo echo;
    packet->RemoveHeader(ip);
    packet->RemoveHeader(icmp);
    if (icmp.GetType() == Icmpv4Header::ICMPV4_ECHO_REPLY && ip.GetTtl() == 64 - (FAR - 1))
    {
        packet->RemoveHeader(echo);
        ++replies->at(echo.GetSequenceNumber());
    }
}

class ApplicationsCase : public MethodCase<ApplicationsCase>
{
  public:
    using MethodCase::MethodCase;

    void ShrCarriesUdpEcho()
    {
        CheckUdpEcho(ShrHelper(), 100);
    }

    void ShrCarriesDatagramsLargerThanTheMtu()
    {
        CheckUdpEcho(ShrHelper(), 5000);
    }

    void ShrCarriesTcp()
    {
        CheckTcp(ShrHelper());
    }

    void ShrCarriesIcmpEcho()
    {
        CheckIcmpEcho(ShrHelper());
    }

    void ShrRunsOnPointToPointLinks()
    {
        CheckCables(ShrHelper());
    }

    void ShrSharesANodeUnderListRouting()
    {
        CheckListRouting(ShrHelper());
    }

    void PrimarCarriesUdpEcho()
    {
        CheckUdpEcho(PrimarHelper(), 100);
    }

    void PrimarCarriesDatagramsLargerThanTheMtu()
    {
        // Long frames would look like a degraded route. The next would be borrowed, and such a
        // broadcast, which nobody acknowledges, can collide.
        PrimarHelper steady;
        steady.Set("Alpha", DoubleValue(1));
        CheckUdpEcho(steady, 5000);
    }

    void PrimarCarriesTcp()
    {
        CheckTcp(PrimarHelper());
    }

    void PrimarCarriesIcmpEcho()
    {
        CheckIcmpEcho(PrimarHelper());
    }

    void PrimarRunsOnPointToPointLinks()
    {
        CheckCables(PrimarHelper());
    }

    void PrimarSharesANodeUnderListRouting()
    {
        CheckListRouting(PrimarHelper());
    }

    void AodvSenseCarriesDatagramsLargerThanTheMtu()
    {
        CheckUdpEcho(AodvSenseHelper(), 5000);
    }

    void AodvSenseCarriesTcp()
    {
        CheckTcp(AodvSenseHelper());
    }

    void AodvSenseCarriesIcmpEcho()
    {
        CheckIcmpEcho(AodvSenseHelper());
    }

    void AodvSenseRunsOnPointToPointLinks()
    {
        CheckCables(AodvSenseHelper());
    }

    void AodvSenseSharesANodeUnderListRouting()
    {
        CheckListRouting(AodvSenseHelper());
    }

    void BroadcastsGoOneHopAndLoopbackWorks()
    {
        GraphNetwork network(3, Line(3), ShrHelper());
        GraphNetwork::Run(Seconds(1));
        network.sockets[0]->SetAllowBroadcast(true);
        for (const char* address : {"255.255.255.255", "10.0.255.255", "127.0.0.1", "10.0.0.1"})
        {
            network.sockets[0]->SendTo(Create<Packet>(10),
                                       0,
                                       InetSocketAddress(address, GraphNetwork::PORT));
            GraphNetwork::Run(Seconds(1));
        }
        std::string receivers;
        for (const auto& arrival : network.arrivals)
        {
            receivers += std::to_string(arrival.node);
        }
        WSN_EXPECT_EQ(receivers, "1100");
    }

  private:
    template <typename Helper>
    void CheckUdpEcho(const Helper& routing, uint32_t size)
    {
        const WifiLine line(routing);
        const Echo echo(line.nodes.Get(0), line.nodes.Get(FAR), line.far, size);
        GraphNetwork::Run(Seconds(60));
        WSN_EXPECT_EQ(echo.requests, PACKETS);
        WSN_EXPECT_EQ(echo.replies, PACKETS);
    }

    template <typename Helper>
    void CheckTcp(const Helper& routing)
    {
        const uint64_t bytes = 200000;
        const WifiLine line(routing);
        const auto sink = PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(80))
                              .Install(line.nodes.Get(FAR));
        BulkSendHelper bulk("ns3::TcpSocketFactory", InetSocketAddress(line.far, 80));
        bulk.SetAttribute("MaxBytes", UintegerValue(bytes));
        bulk.Install(line.nodes.Get(0)).Start(Seconds(10));
        // TCP hides duplicates, so they are looked for below it.
        std::map<uint16_t, uint32_t> copies;
        line.nodes.Get(FAR)->GetObject<Ipv4>()->TraceConnectWithoutContext(
            "LocalDeliver",
            MakeBoundCallback(&CountCopies, &copies));
        GraphNetwork::Run(Seconds(300));
        WSN_EXPECT_EQ(DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx(), bytes);
        WSN_EXPECT_IN(copies.size(), bytes / 536, bytes / 536 * 2);
        for (const auto& [identification, count] : copies)
        {
            WSN_EXPECT_EQ(count, 1U);
        }
    }

    static void CountCopies(std::map<uint16_t, uint32_t>* copies,
                            const Ipv4Header& header,
                            Ptr<const Packet>,
                            uint32_t)
    {
        ++(*copies)[header.GetIdentification()];
    }

    /// No ping application spans the ns-3 releases, so the requests go through a raw socket.
    template <typename Helper>
    void CheckIcmpEcho(const Helper& routing)
    {
        const WifiLine line(routing);
        auto socket = Socket::CreateSocket(line.nodes.Get(0), Ipv4RawSocketFactory::GetTypeId());
        socket->SetAttribute("Protocol", UintegerValue(1));
        std::vector<uint32_t> replies(PACKETS);
        socket->SetRecvCallback(MakeBoundCallback(&RecordEchoReply, &replies));
        GraphNetwork::Run(Seconds(10));
        for (uint32_t i = 0; i < PACKETS; ++i)
        {
            Icmpv4Echo echo;
            echo.SetSequenceNumber(i);
            echo.SetData(Create<Packet>(56));
            Icmpv4Header icmp;
            icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
            icmp.EnableChecksum();
            auto request = Create<Packet>();
            request->AddHeader(echo);
            request->AddHeader(icmp);
            socket->SendTo(request, 0, InetSocketAddress(line.far));
            GraphNetwork::Run(Seconds(5));
        }
        for (uint32_t count : replies)
        {
            WSN_EXPECT_EQ(count, 1U);
        }
    }

    template <typename Helper>
    void CheckCables(const Helper& routing)
    {
        const NodeContainer nodes(FAR + 1);
        InternetStackHelper stack;
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        routing.AssignStreams(nodes, 0);
        Ipv4AddressHelper addresses("10.1.0.0", "/30");
        PointToPointHelper cable;
        cable.SetDeviceAttribute("DataRate", DataRateValue(DataRate("10Mbps")));
        Ipv4Address far;
        for (const auto& [a, b] : Line(FAR + 1))
        {
            far = addresses.Assign(cable.Install(nodes.Get(a), nodes.Get(b))).GetAddress(1);
            addresses.NewNetwork();
        }
        const Echo echo(nodes.Get(0), nodes.Get(FAR), far, 1472);
        GraphNetwork::Run(Seconds(60));
        WSN_EXPECT_EQ(echo.requests, PACKETS);
        WSN_EXPECT_EQ(echo.replies, PACKETS);
    }

    /// The line's far end also has a cable, which is left to static routing.
    template <typename Helper>
    void CheckListRouting(Helper routing)
    {
        struct List : Ipv4ListRoutingHelper
        {
            void AssignStreams(const NodeContainer&, int64_t) const
            {
            }
        } list;

        list.Add(routing, 10);
        list.Add(Ipv4StaticRoutingHelper(), 0);
        const WifiLine line(list);
        routing.AssignStreams(line.nodes, 0);
        line.nodes.Get(FAR)->template GetObject<Ipv4Shim>()->ExcludeInterface(2);

        const auto host = CreateObject<Node>();
        InternetStackHelper().Install(host);
        const NetDeviceContainer cable = PointToPointHelper().Install(line.nodes.Get(FAR), host);
        uint32_t onCable = 0;
        cable.Get(0)->TraceConnectWithoutContext("MacTx", MakeBoundCallback(&Count, &onCable));
        const Ipv4Address wired = Ipv4AddressHelper("10.9.0.0", "/24").Assign(cable).GetAddress(1);

        const Echo overRadio(line.nodes.Get(0), line.nodes.Get(FAR), line.far, 100);
        const Echo overCable(line.nodes.Get(FAR), host, wired, 100);
        GraphNetwork::Run(Seconds(60));
        WSN_EXPECT_EQ(overRadio.requests, PACKETS);
        WSN_EXPECT_EQ(overRadio.replies, PACKETS);
        WSN_EXPECT_EQ(overCable.replies, PACKETS);
        WSN_EXPECT_EQ(onCable, PACKETS);
    }
};

MethodSuite<ApplicationsCase> g_suite(
    "wsn-applications",
    {
        WSN_CASE(ApplicationsCase, ShrCarriesUdpEcho),
        WSN_CASE(ApplicationsCase, ShrCarriesDatagramsLargerThanTheMtu),
        WSN_CASE(ApplicationsCase, ShrCarriesTcp),
        WSN_CASE(ApplicationsCase, ShrCarriesIcmpEcho),
        WSN_CASE(ApplicationsCase, ShrRunsOnPointToPointLinks),
        WSN_CASE(ApplicationsCase, ShrSharesANodeUnderListRouting),
        WSN_CASE(ApplicationsCase, PrimarCarriesUdpEcho),
        WSN_CASE(ApplicationsCase, PrimarCarriesDatagramsLargerThanTheMtu),
        WSN_CASE(ApplicationsCase, PrimarCarriesTcp),
        WSN_CASE(ApplicationsCase, PrimarCarriesIcmpEcho),
        WSN_CASE(ApplicationsCase, PrimarRunsOnPointToPointLinks),
        WSN_CASE(ApplicationsCase, PrimarSharesANodeUnderListRouting),
        WSN_CASE(ApplicationsCase, AodvSenseCarriesDatagramsLargerThanTheMtu),
        WSN_CASE(ApplicationsCase, AodvSenseCarriesTcp),
        WSN_CASE(ApplicationsCase, AodvSenseCarriesIcmpEcho),
        WSN_CASE(ApplicationsCase, AodvSenseRunsOnPointToPointLinks),
        WSN_CASE(ApplicationsCase, AodvSenseSharesANodeUnderListRouting),
        WSN_CASE(ApplicationsCase, BroadcastsGoOneHopAndLoopbackWorks),
    });

} // namespace
} // namespace ns3::wsn::test
