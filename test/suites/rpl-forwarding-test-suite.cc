// SPDX-License-Identifier: GPL-2.0-only

// The data path: every mode and direction, tunnels, source routes, loops, and the lr-wpan link.

#include "rpl-test-network.h"
#include "wsn-test-support.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/icmpv6-header.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-raw-socket-factory.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-helper.h"

#include <set>

namespace ns3::rpl::test
{

namespace
{

using wsn::DropReason;

/// The root's one child, 1, has two branches: 2 and 3, and 4 and 5.
const std::vector<Vector> FORK{{0, 0, 0},
                               {40, 0, 0},
                               {70, 30, 0},
                               {100, 60, 0},
                               {70, -30, 0},
                               {100, -60, 0}};

/// Records the IPv6 packets that a device receives.
class Sniffer
{
  public:
    explicit Sniffer(Ptr<NetDevice> device)
    {
        wsn::Link::Of(device)->Listen(0x86dd, MakeCallback(&Sniffer::OnFrame, this));
    }

    /// \return the type and code of the last ICMPv6 error, as in "1/7"
    std::string GetLastError() const
    {
        std::string error = "none";
        for (const Datagram& datagram : seen)
        {
            uint8_t start[2]{};
            datagram.payload->CopyData(start, 2);
            if (datagram.GetIcmpType().value_or(128) < 128)
            {
                error = std::to_string(start[0]) + "/" + std::to_string(start[1]);
            }
        }
        return error;
    }

    std::vector<Datagram> seen; ///< All but RPL's control messages.

  private:
    void OnFrame(Ptr<const Packet> packet, const Address&)
    {
        if (auto datagram = Datagram::Parse(packet); datagram->GetIcmpType() != ICMPV6_TYPE)
        {
            seen.push_back(*datagram);
        }
    }
};

class Forwarding : public wsn::test::MethodCase<Forwarding>
{
  public:
    using MethodCase::MethodCase;

    void EveryModeCarriesWhatItShould()
    {
        for (auto medium : {Network::Medium::LR_WPAN, Network::Medium::SIMPLE})
        {
            for (auto [mode, down, across] : {std::tuple{"NoDownwardRoutes", 0U, 0U},
                                              {"NonStoring", 3U, 6U},
                                              {"Storing", 3U, 4U},
                                              {"StoringMulticast", 3U, 4U}})
            {
                SetDefault("Mode", mode);
                Network net(FORK, medium);
                Sniffer sniffer(net.devices.Get(1));
                net.SetRoot(0);
                net.Run(60);
                NS_TEST_EXPECT_MSG_EQ(sniffer.seen.size(), 0, "no neighbour discovery");
                NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Global(0)), 3, mode);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(3)), down, mode);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Global(5)), across, mode);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Global(3)), 1, "to itself");
                NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Id(2).address), 1, "link-local");
                NS_TEST_EXPECT_MSG_EQ(net.SentBy<Dao>(3).empty(), (down == 0), mode);
            }
        }
    }

    void TheOptionCarriesDirectionAndRank()
    {
        Network net(Line(4));
        Sniffer second(net.devices.Get(2));
        Sniffer first(net.devices.Get(1));
        net.SetRoot(0, PREFIX, 30);
        net.Run(60);
        net.Probe(3, net.Global(0));
        net.Probe(0, net.Global(3));
        NS_TEST_EXPECT_MSG_EQ(second.seen.at(0).rpl.info->senderRank, 0, "from the source");
        NS_TEST_EXPECT_MSG_EQ(first.seen.at(0).rpl.info->senderRank, 3, "node 2's DAGRank");
        NS_TEST_EXPECT_MSG_EQ(first.seen.at(0).rpl.info->down, false, "");
        NS_TEST_EXPECT_MSG_EQ(second.seen.at(1).rpl.info->down, true, "");
        NS_TEST_EXPECT_MSG_EQ(+second.seen.at(1).rpl.info->instanceId, 30, "");
    }

    void TheSecondRankErrorDropsThePacket()
    {
        Network net(Line(4));
        Sniffer above(net.devices.Get(1));
        net.SetRoot(0);
        net.RunUntil(1100);
        Datagram datagram = Datagram::Make(net.Global(3), net.Global(0), 59, net.MakePayload());
        datagram.rpl.info = PacketInfo{0, 2}; // Upward, from above node 2's DAGRank of 3.
        net.Inject(3, 2, datagram);
        net.Run(1);
        NS_TEST_EXPECT_MSG_EQ(above.seen.at(0).rpl.info->rankError, true, "");

        net.RunUntil(2200);
        above.seen.clear();
        datagram.rpl.info->rankError = true;
        net.Inject(3, 2, datagram);
        net.Run(4.2);
        NS_TEST_EXPECT_MSG_EQ(above.seen.size(), 0, "");
        NS_TEST_EXPECT_MSG_EQ(net.drops[DropReason::LOOP], 1, "");
        NS_TEST_EXPECT_MSG_EQ(net.DioTimes(2, 2200).size(), 1, "Trickle is reset");

        datagram.ip.SetDestination(net.Global(3));
        datagram.rpl.info = PacketInfo{0, 4, true, true}; // Downward, from below.
        net.Inject(1, 2, datagram);
        net.Run(1);
        NS_TEST_EXPECT_MSG_EQ(net.drops[DropReason::LOOP], 2, "");
    }

    void SourceRoutesAreSwappedHopByHop()
    {
        SetDefault("Mode", "NonStoring");
        Network net(Line(4));
        Sniffer second(net.devices.Get(2));
        net.SetRoot(0);
        net.Run(60);
        net.Probe(0, net.Global(3));
        const Datagram& datagram = second.seen.at(0);
        NS_TEST_EXPECT_MSG_EQ(+datagram.ip.GetNextHeader(), 17, "the root's own needs no tunnel");
        NS_TEST_EXPECT_MSG_EQ(datagram.ip.GetDestination(), net.Global(2), "");
        NS_TEST_EXPECT_MSG_EQ(+datagram.rpl.route->segmentsLeft, 1, "");
        NS_TEST_EXPECT_MSG_EQ(datagram.rpl.route->addresses.at(0), net.Global(1), "");
        NS_TEST_EXPECT_MSG_EQ(datagram.rpl.route->addresses.at(1), net.Global(3), "");
        NS_TEST_EXPECT_MSG_EQ(net.HasRoute(1, net.Global(3)), false, "relays store nothing");
    }

    void BadSourceRoutesDrawErrors()
    {
        SetDefault("Mode", "NonStoring");
        Network net(Line(4));
        Sniffer root(net.devices.Get(0));
        net.SetRoot(0);
        net.Run(60);
        Ipv6Address one = net.Global(1);
        Ipv6Address two = net.Global(2);
        for (const auto& [route, hopLimit, error] :
             {std::tuple{SourceRoute{1, {net.Global(3)}}, 64, "1/7"},
              {SourceRoute{2, {two}}, 64, "4/0"},
              {SourceRoute{4, {two, one, two, one}}, 64, "4/0"},
              {SourceRoute{1, {two}}, 1, "3/0"},
              {SourceRoute{1, {"ff05::1"}}, 64, "none"}})
        {
            root.seen.clear();
            net.drops.clear();
            Datagram datagram = Datagram::Make(net.Global(0), one, 59, net.MakePayload());
            datagram.ip.SetHopLimit(hopLimit);
            datagram.rpl.route = route;
            net.Inject(0, 1, datagram);
            net.Run(2);
            NS_TEST_EXPECT_MSG_EQ(root.GetLastError(), error, "");
            NS_TEST_EXPECT_MSG_EQ(net.drops.size(), 1, error);
        }
    }

    void ABorderRouterCarriesBothWays()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(4));
            WiredHost host(net, 0);
            Sniffer outside(host.wire.Get(1));
            Sniffer relay(net.devices.Get(1));
            net.SetRoot(0);
            net.Run(60);
            for (uint32_t i = 0; i < 4; ++i)
            {
                NS_TEST_EXPECT_MSG_GT(net.Probe(i, host.address), 0, mode << ' ' << i);
                NS_TEST_EXPECT_MSG_GT(net.Probe(4, net.Global(i)), 0, mode << ' ' << i);
            }
            for (const Datagram& datagram : outside.seen)
            {
                NS_TEST_EXPECT_MSG_EQ(datagram.HasRplHeaders(), false, "nothing leaks out");
            }
            for (const Datagram& datagram : relay.seen)
            {
                NS_TEST_EXPECT_MSG_EQ(+datagram.ip.GetNextHeader(), 41, "all of it is tunnelled");
            }
            net.Probe(4, "fd00::dead");
            NS_TEST_EXPECT_MSG_EQ(outside.GetLastError(), "1/0", mode);

            relay.seen.clear();
            Datagram intruder = Datagram::Make(host.address, net.Global(0), 59, net.MakePayload());
            intruder.rpl.route = SourceRoute{1, {net.Global(1)}};
            host.wire.Get(1)->Send(intruder.Assemble(), host.wire.Get(0)->GetAddress(), 0x86dd);
            net.Run(1);
            NS_TEST_EXPECT_MSG_EQ(relay.seen.size(), 0, "no source route may enter");
        }
    }

    void ARootSendsOutsideThoughItIsInAnotherInstance()
    {
        // Node 3 leads instance 1, and has a default route to a host that is not on its link.
        Network net(Line(4));
        WiredHost host(net, 3);
        const Ipv6Address remote("2001:2::1");
        host.node->GetObject<Ipv6>()->AddAddress(1, Ipv6InterfaceAddress(remote, Ipv6Prefix(128)));
        Ipv6StaticRoutingHelper()
            .GetStaticRouting(net.nodes.Get(3)->GetObject<Ipv6>())
            ->SetDefaultRoute(host.address, 2);
        net.SetRoot(0);
        net.SetRoot(3, PREFIX, 1);
        net.Run(100);
        Ptr<Packet> payload = net.MakePayload();
        payload->AddPacketTag(InstanceTag(1));
        NS_TEST_EXPECT_MSG_GT(net.Probe(1, remote, payload), 0, "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(3, remote), 1, "its own packets too");
    }

    void ATunnelSpendsTheInnerHopLimit()
    {
        SetDefault("Mode", "NonStoring");
        Network net(Line(4));
        WiredHost host(net, 0);
        Sniffer outside(host.wire.Get(1));
        net.SetRoot(0);
        net.Run(60);
        NS_TEST_EXPECT_MSG_EQ(net.Probe(4, net.Global(3)), 4, "");
        for (uint8_t hopLimit = 1; hopLimit < 4; ++hopLimit)
        {
            net.sockets[4]->SetIpv6HopLimit(hopLimit);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(4, net.Global(3)), 0, "");
            NS_TEST_EXPECT_MSG_EQ(outside.GetLastError(), "3/0", "");
            if (hopLimit > 1)
            {
                NS_TEST_EXPECT_MSG_EQ(outside.seen.back().ip.GetSource(),
                                      net.Global(hopLimit - 1),
                                      "as traceroute expects");
            }
        }
    }

    void LargePacketsArriveWhole()
    {
        // Around 6LoWPAN's fragments, and around IPv6's with and without RPL's headers.
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net({{0, 0, 0}, {30, 0, 0}, {60, 0, 0}}, Network::Medium::LR_WPAN);
            WiredHost host(net, 0);
            net.SetRoot(0);
            net.Run(60);
            for (uint32_t size : {70, 300, 1224, 1225, 1232, 1400})
            {
                for (auto [from, to] : {std::pair{2U, net.Global(0)},
                                        {0U, net.Global(2)},
                                        {2U, host.address},
                                        {3U, net.Global(2)}})
                {
                    // A relay that is passing on one IPv6 fragment can miss a piece of the next.
                    bool arrived = false;
                    for (int attempt = 0; attempt < 10 && !arrived; ++attempt)
                    {
                        arrived = net.Probe(from, to, net.MakePayload(size)) > 0;
                    }
                    NS_TEST_ASSERT_MSG_EQ(arrived, true, mode << ' ' << size << " from " << from);
                    NS_TEST_EXPECT_MSG_EQ(net.arrivals.back().size, size, mode);
                }
            }
        }
    }

    void TcpAndPingWork()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(FORK);
            net.SetRoot(0);
            PacketSinkHelper receiver("ns3::TcpSocketFactory", Inet6SocketAddress("::", 80));
            auto sink = DynamicCast<PacketSink>(receiver.Install(net.nodes.Get(5)).Get(0));
            BulkSendHelper sender("ns3::TcpSocketFactory", Inet6SocketAddress(net.Global(5), 80));
            sender.SetAttribute("MaxBytes", UintegerValue(3000));
            sender.Install(net.nodes.Get(3)).Start(Seconds(70));
            net.Run(60);

            auto ping = Socket::CreateSocket(net.nodes.Get(3), Ipv6RawSocketFactory::GetTypeId());
            ping->SetAttribute("Protocol", UintegerValue(58));
            ping->Bind(Inet6SocketAddress(net.Global(3), 0));
            auto request = Create<Packet>(8);
            request->AddHeader(Icmpv6Echo(true));
            ping->SendTo(request, 0, Inet6SocketAddress(net.Global(5), 0));
            net.Run(1);
            int replies = 0;
            while (Ptr<Packet> packet = ping->Recv())
            {
                replies +=
                    Datagram::Parse(packet)->GetIcmpType() == Icmpv6Header::ICMPV6_ECHO_REPLY;
            }
            ping->Close();
            NS_TEST_EXPECT_MSG_EQ(replies, 1, mode);
            net.Run(600);
            NS_TEST_EXPECT_MSG_EQ(sink->GetTotalRx(), 3000, mode);
        }
    }

    void MulticastReachesEachListenerOnce()
    {
        SetDefault("Mode", "StoringMulticast");
        Network net(FORK, Network::Medium::SIMPLE);
        WiredHost host(net, 0);
        Sniffer idle(net.devices.Get(4));
        Ipv6Address group("ff05::77");
        net.SetRoot(0);
        for (uint32_t i : {2, 3, 5})
        {
            net.At(i)->JoinGroup(group);
        }
        auto listeners = [&](uint32_t from) {
            net.arrivals.clear();
            net.Probe(from, group);
            std::multiset<uint32_t> nodes;
            for (const auto& arrival : net.arrivals)
            {
                nodes.insert(arrival.node);
            }
            std::string text;
            for (uint32_t node : nodes)
            {
                text += std::to_string(node);
            }
            return text;
        };
        net.Run(60);
        for (uint32_t from : {0, 1, 3, 4, 6})
        {
            NS_TEST_EXPECT_MSG_EQ(listeners(from), "235", "from " << from);
        }
        net.At(5)->LeaveGroup(group);
        net.At(2)->LeaveGroup(group);
        net.Run(4000);
        idle.seen.clear();
        NS_TEST_EXPECT_MSG_EQ(listeners(0), "3", "");
        NS_TEST_EXPECT_MSG_EQ(idle.seen.size(), 0, "a branch with no listener is pruned");
    }

    void EachFlowChoosesItsInstance()
    {
        // Instance 1 is rooted at 3, so its way from 2 to 0 is over the top; instance 0's is
        // direct.
        Network net(Line(4));
        net.SetRoot(0);
        net.At(3)->SetAttribute("Mode", StringValue("NonStoring"));
        net.At(3)->SetAttribute("ObjectiveFunction", StringValue("ns3::rpl::Of0"));
        net.SetRoot(3, PREFIX, 1);
        net.Run(100);
        NS_TEST_EXPECT_MSG_EQ(net.Parent(2, 0), 1, "");
        NS_TEST_EXPECT_MSG_EQ(net.Parent(2, 1), 3, "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(2, net.Global(0)), 2, "the lowest by default");
        for (auto [instance, hops] : {std::pair{0, 2U}, {1, 4U}, {9, 0U}})
        {
            Ptr<Packet> payload = net.MakePayload();
            payload->AddPacketTag(InstanceTag(instance));
            NS_TEST_EXPECT_MSG_EQ(net.Probe(2, net.Global(0), payload), hops, "tag " << instance);
        }
        net.At(2)->MapTrafficClass(0x20, 1);
        net.sockets[2]->SetIpv6Tclass(0x20);
        NS_TEST_EXPECT_MSG_EQ(net.Probe(2, net.Global(0)), 4, "by traffic class");
    }

    void ItRunsAloneOverSeveralWires()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net({});
            NodeContainer nodes(4);
            InternetStackHelper stack;
            stack.SetRoutingHelper(RplHelper());
            stack.Install(nodes);
            for (uint32_t i = 0; i < 4; ++i)
            {
                net.Listen(nodes.Get(i));
                if (i > 0)
                {
                    Ipv6AddressHelper().AssignWithoutAddress(
                        PointToPointHelper().Install(nodes.Get(i - 1), nodes.Get(i)));
                }
            }
            RplHelper::SetRoot(nodes.Get(0), PREFIX);
            net.Run(60);
            auto address = [&nodes](uint32_t i) {
                return *RplHelper::Get(nodes.Get(i))->GetInstance()->GetAddress();
            };
            NS_TEST_EXPECT_MSG_EQ(net.Probe(3, address(0)), 3, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, address(3)), 3, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(3, address(1)), 2, mode);
            nodes.Get(2)->GetObject<Ipv6>()->SetDown(2);
            net.Run(10);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, address(2)), 2, "its other wire still works");
            nodes.Get(2)->GetObject<Ipv6>()->SetUp(2);
            net.Run(30);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, address(3)), 3, mode);
        }
    }

    void TheLrWpanLinkReportsEachUnicast()
    {
        Network net({{0, 0, 0}, {40, 0, 0}, {500, 0, 0}});
        for (uint32_t i = 0; i < 3; ++i)
        {
            RplHelper::Exclude(net.devices.Get(i));
        }
        Ptr<wsn::Link> link = wsn::Link::Of(net.devices.Get(0));
        link->TraceConnectWithoutContext("Unicast", MakeCallback(&Forwarding::OnUnicast, this));
        link->TraceConnectWithoutContext("Drop", MakeCallback(&Forwarding::OnLinkDrop, this));
        Sniffer peer(net.devices.Get(1));
        auto send = [&net](std::optional<uint32_t> to) {
            net.Inject(0, to, Datagram::Make(net.Id(0).address, "ff02::99", 59, Create<Packet>(9)));
        };
        net.Run(1);
        send(1);
        send(std::nullopt);
        send(2);
        int held = 0;
        link->ForEachHeldPacket([&held](auto) { ++held; });
        NS_TEST_EXPECT_MSG_EQ(held, 3, "");
        net.Run(1);
        NS_TEST_ASSERT_MSG_EQ(m_outcomes.size(), 2, "none for a broadcast");
        NS_TEST_EXPECT_MSG_EQ(m_outcomes[0].neighbour, net.devices.Get(1)->GetAddress(), "");
        NS_TEST_EXPECT_MSG_EQ(m_outcomes[0].delivered, true, "");
        NS_TEST_EXPECT_MSG_EQ(m_outcomes[0].attempts, 1, "");
        NS_TEST_EXPECT_MSG_EQ(m_outcomes[1].delivered, false, "");
        NS_TEST_EXPECT_MSG_EQ(m_outcomes[1].attempts, 4, "macMaxFrameRetries is 3");
        NS_TEST_EXPECT_MSG_EQ(m_linkDrops[DropReason::RETRY_LIMIT], 1, "");

        send(1);
        link->SetPowered(false);
        net.Run(1);
        NS_TEST_EXPECT_MSG_EQ(peer.seen.size(), 2, "what was queued is lost");
        NS_TEST_EXPECT_MSG_EQ(m_linkDrops[DropReason::NODE_DOWN], 1, "");
        link->SetPowered(true);
        for (int i = 0; i < 40; ++i)
        {
            send(1);
        }
        net.Run(1);
        const uint32_t kept = wsn::CAN_LIMIT_LR_WPAN_QUEUE ? 32 : 40;
        NS_TEST_EXPECT_MSG_EQ(peer.seen.size(), 2 + kept, "");
        NS_TEST_EXPECT_MSG_EQ(m_linkDrops[DropReason::QUEUE_FULL], 40 - kept, "");
    }

  private:
    void OnUnicast(const wsn::UnicastOutcome& outcome)
    {
        m_outcomes.push_back(outcome);
        m_outcomes.back().packet = nullptr;
    }

    void OnLinkDrop(Ptr<const Packet>, DropReason reason)
    {
        ++m_linkDrops[reason];
    }

    std::vector<wsn::UnicastOutcome> m_outcomes;
    std::map<DropReason, int> m_linkDrops;
};

wsn::test::MethodSuite<Forwarding> g_suite(
    "rpl-forwarding",
    {
        {"EveryModeCarriesWhatItShould", &Forwarding::EveryModeCarriesWhatItShould},
        {"TheOptionCarriesDirectionAndRank", &Forwarding::TheOptionCarriesDirectionAndRank},
        {"TheSecondRankErrorDropsThePacket", &Forwarding::TheSecondRankErrorDropsThePacket},
        {"SourceRoutesAreSwappedHopByHop", &Forwarding::SourceRoutesAreSwappedHopByHop},
        {"BadSourceRoutesDrawErrors", &Forwarding::BadSourceRoutesDrawErrors},
        {"ABorderRouterCarriesBothWays", &Forwarding::ABorderRouterCarriesBothWays},
        WSN_CASE(Forwarding, ARootSendsOutsideThoughItIsInAnotherInstance),
        {"ATunnelSpendsTheInnerHopLimit", &Forwarding::ATunnelSpendsTheInnerHopLimit},
        {"LargePacketsArriveWhole", &Forwarding::LargePacketsArriveWhole},
        {"TcpAndPingWork", &Forwarding::TcpAndPingWork},
        {"MulticastReachesEachListenerOnce", &Forwarding::MulticastReachesEachListenerOnce},
        {"EachFlowChoosesItsInstance", &Forwarding::EachFlowChoosesItsInstance},
        {"ItRunsAloneOverSeveralWires", &Forwarding::ItRunsAloneOverSeveralWires},
        {"TheLrWpanLinkReportsEachUnicast", &Forwarding::TheLrWpanLinkReportsEachUnicast},
    });

} // namespace

} // namespace ns3::rpl::test
