// SPDX-License-Identifier: GPL-2.0-only

// What each protocol loses in a reboot, and a case for each way in which the others' memory of the
// node could then do harm. Numbers start at random, so those cases reboot it many times.

#include "primar-test-network.h"
#include "psu-test-network.h"
#include "rpl-test-network.h"
#include "shr-test-network.h"

namespace ns3::wsn::test
{

namespace
{

constexpr uint32_t ROUNDS = 8;

class RebootCase : public MethodCase<RebootCase>
{
  public:
    using MethodCase::MethodCase;

    void ShrLosesItsDistancesAndPackets()
    {
        shr::test::Network network(3, Line(2));
        network.Discover(0, 1);
        network.Send(0, 2, Seconds(1)); // It waits for a reply that cannot come.
        network.Shr(0)->Reboot();
        network.channel->frames.clear();
        GraphNetwork::Run(Seconds(100));
        WSN_EXPECT_EQ(network.Distance(0, 1), -1);
        WSN_EXPECT_EQ(network.channel->frames.size(), 0U);
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::NODE_DOWN);
    }

    void ShrsNewPacketsAreNotTakenForOldOnes()
    {
        shr::test::Network network(2, Line(2));
        for (uint32_t round = 1; round <= ROUNDS; ++round)
        {
            network.Send(0, 1, Seconds(1));
            WSN_EXPECT_EQ(network.arrivals.size(), round);
            network.Shr(0)->Reboot();
        }
    }

    void ShrsNewFloodsAreNotTakenForOldOnes()
    {
        for (const char* variant : {"Ssr", "ShrRr"})
        {
            shr::test::Network network(4, Line(4), {{"Variant", variant}});
            for (uint32_t round = 1; round <= ROUNDS; ++round)
            {
                // Node 3 is beside 1 and beside 2 by turns, and only its reply tells 1 which.
                const uint32_t beside = 1 + round % 2;
                network.channel->delays[3 - beside].erase(3);
                network.channel->delays[3].clear();
                network.Connect(3, beside, Time(0));
                network.Shr(0)->Reboot();
                network.Shr(3)->Reboot();
                network.Send(0, 3, Seconds(30));
                WSN_EXPECT_EQ(network.arrivals.size(), round);
                WSN_EXPECT_EQ(network.Distance(1, 3), static_cast<int>(beside));
            }
        }
    }

    void ShrLearnsFromASenderWhoseDistanceIsAtTheLimit()
    {
        shr::test::Network network(4, Line(4));
        network.Discover(0, 3);
        network.SetUp(2, false);
        network.Shr(2)->Reboot();
        // Nodes 0 and 1 pass the packets to and fro, and count up.
        for (int packet = 0; packet < 40; ++packet)
        {
            network.Send(0, 3, Seconds(1000));
        }
        WSN_REQUIRE_EQ(network.Distance(1, 3), int{shr::MAX_HOPS});
        network.SetUp(2, true);
        network.Send(0, 3, Seconds(100));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void PrimarLosesItsRoutesAndPackets()
    {
        primar::test::Network network(4, {{0, 1, 1000}, {1, 2, 1000}});
        network.Settle();
        network.Send(2, 3, Seconds(1)); // It waits for a route that cannot come.
        network.Primar(2)->Reboot();
        GraphNetwork::Run(Seconds(1));
        WSN_EXPECT_EQ(network.NextHops(2), "");
        GraphNetwork::Run(Seconds(10));
        WSN_EXPECT_EQ(network.NextHops(2), "1");
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::NODE_DOWN);
    }

    void PrimarsNewPacketsDoNotReuseOldNumbers()
    {
        primar::test::Network network(2, {{0, 1, 1000}});
        std::set<uint16_t> numbers;
        for (uint32_t round = 1; round <= ROUNDS; ++round)
        {
            network.Settle();
            network.Send(1, 0, Seconds(1));
            WSN_REQUIRE_EQ(network.arrivals.size(), 1U);
            primar::DataHeader header;
            network.GetSent(primar::MessageType::DATA).at(0).packet->PeekHeader(header);
            numbers.insert(header.sequence);
            network.Primar(1)->Reboot();
        }
        WSN_EXPECT_EQ(numbers.size(), size_t{ROUNDS});
    }

    void PrimarsSinkOvertakesItsOldEpoch()
    {
        primar::test::Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        for (int epoch = 1; epoch < 5; ++epoch)
        {
            GraphNetwork::Run(Seconds(20));
            network.SetUp(0, false);
            network.SetUp(0, true);
        }
        network.Settle();
        network.Primar(0)->Reboot();
        network.Primar(1)->Reboot();
        GraphNetwork::Run(Seconds(30));
        std::string epochs;
        for (const auto& frame : network.GetSent(primar::MessageType::ADVERT))
        {
            primar::ControlHeader advert;
            frame.packet->PeekHeader(advert);
            epochs += frame.sender == 0 ? std::to_string(advert.offer.epoch) + " " : "";
        }
        WSN_EXPECT_EQ(epochs, "1 6 ");
        network.Send(2, 0, Seconds(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void PrimarsForgottenRankMakesNoLastingLoop()
    {
        using primar::MessageType;
        primar::test::Network network(4, {{0, 1, 1000}, {1, 2, 1000}, {0, 3, 5000}, {2, 3, 1000}});
        network.Settle();
        // Node 1 comes back out of the sink's reach, and joins below 2, which misses its adverts
        // and the first RESTATE.
        network.channel->delays[0].erase(1);
        network.channel->delays[1].erase(0);
        network.channel->loses = [&network](const GraphChannel::Frame& frame, uint32_t) {
            const MessageType type = primar::test::Network::TypeOf(frame);
            return (type == MessageType::ADVERT && frame.sender == 1) ||
                   (type == MessageType::RESTATE && network.GetSent(type).size() == 1);
        };
        network.Primar(1)->Reboot();
        GraphNetwork::Run(Seconds(20));
        WSN_REQUIRE_EQ(network.NextHops(1) + " and " + network.NextHops(2), "2 and 1");
        for (int second = 0; second < 30; ++second)
        {
            network.arrivals.clear();
            network.Send(2, 0, Seconds(1));
        }
        WSN_EXPECT_EQ(network.NextHops(2), "3");
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.Senders(MessageType::RESTATE), "1 1");
    }

    void PrimarRestatesItsRankOnceToEachNeighbour()
    {
        primar::test::Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        for (const char* senders : {"", "1", "1"})
        {
            network.Settle();
            for (int second = 0; second < 5; ++second)
            {
                network.Send(2, 0, Seconds(1));
            }
            WSN_EXPECT_EQ(network.arrivals.size(), 5U);
            WSN_EXPECT_EQ(network.Senders(primar::MessageType::RESTATE), senders);
            network.Primar(1)->Reboot();
        }
    }

    void RplsRootLosesItsVersionAndRegainsItsRoutes()
    {
        rpl::test::Network network(rpl::test::Line(3), rpl::test::Network::Medium::SIMPLE);
        network.SetRoot(0);
        rpl::test::Network::Run(30);
        network.At(0)->GetInstance()->GlobalRepair();
        rpl::test::Network::Run(200);
        network.At(0)->Reboot();
        rpl::test::Network::Run(0.001);
        WSN_EXPECT_EQ(+network.DodagOf(0).version, 240);
        WSN_EXPECT_EQ(network.HasRoute(0, network.Global(2)), false);
        WSN_EXPECT_EQ(network.At(0)->GetLinkQuality(network.Id(1)).has_value(), false);
        rpl::test::Network::Run(60);
        WSN_EXPECT_EQ(+network.DodagOf(2).version, 242);
        WSN_EXPECT_EQ(network.Probe(0, network.Global(2)), 2U);
    }

    void RplsNewPathSequenceIsNotTakenForAnOldOne()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            rpl::test::SetDefault("Mode", mode);
            rpl::test::Network network({{0, 0, 0}, {30, 30, 0}, {30, -30, 0}, {60, 0, 0}},
                                       rpl::test::Network::Medium::SIMPLE);
            network.SetRoot(0);
            rpl::test::Network::Run(3000); // Refreshes take it some way past 240.
            network.Cut(3, network.Parent(3));
            network.At(3)->Reboot();
            rpl::test::Network::Run(30);
            const auto daos = network.SentBy<rpl::Dao>(3, 3000);
            WSN_REQUIRE_EQ(daos.empty(), false);
            const auto& dao = std::get<rpl::Dao>(daos[0].message);
            WSN_EXPECT_IN(+dao.targets.at(0).transits.at(0).pathSequence, 128, 223);
            WSN_EXPECT_EQ(network.Probe(0, network.Global(3)), 2U);
        }
    }

    void PsusNeighboursLetGoOfItsFlows()
    {
        // A relay, the source, the destination, and both ends of a link.
        for (const std::vector<uint32_t>& victims : {std::vector{1U}, {3U}, {5U}, {0U, 1U}})
        {
            psu::test::Network network(3, psu::test::Line(3));
            const auto& flow = network.Settle(0, 2, 40);
            for (uint32_t victim : victims)
            {
                network.Psu(victim)->Reboot();
            }
            psu::test::Network::Run(Seconds(1));
            WSN_EXPECT_EQ(flow.Heard(), "accepted, failed");
            WSN_EXPECT_EQ(network.CountEntries() + network.SumReserved(), 0U);
            const auto& next = network.Settle(0, 2, 40);
            network.Release(flow); // Its name is not used again.
            psu::test::Network::Run(Seconds(1));
            WSN_EXPECT_EQ(network.PathOf(next), "0 1 2");
            Simulator::Destroy();
        }
    }

    void PsusLinkStaysDownUntilTheRebootIsHeardOf()
    {
        psu::test::Network network(2, psu::test::Line(2));
        const auto& flow = network.Settle(0, 1, 10);
        network.SetLoss(0, 1);
        network.Psu(1)->Reboot();
        psu::test::Network::Run(Seconds(1));
        network.SetLoss(0, 0);
        WSN_EXPECT_EQ(flow.Heard(), "accepted");
        // This request is the first frame to cross, and has the same epoch as the port's first.
        WSN_EXPECT_EQ(network.Settle(0, 1, 10).Heard(), "failed");
        WSN_EXPECT_EQ(flow.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(network.Settle(0, 1, 100).Heard(), "accepted");
    }

    void PsusNewStatusesAreNotTakenForOldOnes()
    {
        psu::test::Network network(3, psu::test::Line(3));
        for (uint32_t round = 1; round <= ROUNDS; ++round)
        {
            // Router 0 last heard from router 1 that the link beyond was down.
            network.SetUp(network.links[1][0], false);
            psu::test::Network::Run(Seconds(1));
            network.Psu(1)->Reboot();
            network.SetUp(network.links[1][0], true);
            psu::test::Network::Run(Seconds(1));
            WSN_EXPECT_EQ(network.Settle(0, 2, 10).Heard(), "accepted");
        }
    }

    void PsusNewReportsAreNotTakenForOldOnes()
    {
        for (const char* policy : {"ns3::psu::PartialPolicy", "ns3::psu::ThresholdPolicy"})
        {
            psu::test::Network network(3,
                                       psu::test::Line(3),
                                       psu::test::With({{"UpdatePolicy", policy}}));
            for (uint32_t round = 1; round <= ROUNDS; ++round)
            {
                network.Settle(0, 2, 50 + round);
                const auto left = network.Psu(0)->GetBelievedResidual(network.links[1][0].address);
                WSN_EXPECT_EQ(left->GetBitRate(), (50 - round) * psu::test::MBPS);
                network.Psu(1)->Reboot();
                psu::test::Network::Run(Seconds(1));
            }
            Simulator::Destroy();
        }
    }

    void PsuDropsThePacketsThatItHeld()
    {
        psu::test::Network network(2, psu::test::Line(2), PsuHelper(), 1);
        const uint32_t host = network.Host(0);
        const Ipv4Address to = network.AddressOf(network.Host(1));
        psu::FlowSpec spec{to, DataRate("100kbps"), 4 * 1060};
        spec.queueBytes = 6 * 1060;
        network.Ask(host, spec);
        psu::test::Network::Run(Seconds(1));
        network.Psu(host)->TraceConnectWithoutContext("Drop",
                                                      MakeCallback(&RebootCase::OnDrop, this));
        const auto socket =
            Socket::CreateSocket(network.nodes.Get(host), UdpSocketFactory::GetTypeId());
        for (int packet = 0; packet < 10; ++packet)
        {
            socket->SendTo(Create<Packet>(1000), 0, InetSocketAddress(to, 9));
        }
        psu::test::Network::Run(MilliSeconds(1));
        network.Psu(host)->Reboot();
        psu::test::Network::Run(Seconds(5));
        // One was on the wire, three were queued for it, and six waited for tokens.
        WSN_EXPECT_EQ(m_drops.size(), 9U);
        WSN_EXPECT_EQ(m_drops.count(DropReason::NODE_DOWN), 9U);
    }

  private:
    void OnDrop(Ptr<const Packet> /* packet */, DropReason reason)
    {
        m_drops.insert(reason);
    }

    std::multiset<DropReason> m_drops;
};

MethodSuite<RebootCase> g_suite(
    "wsn-reboot",
    {
        WSN_CASE(RebootCase, ShrLosesItsDistancesAndPackets),
        WSN_CASE(RebootCase, ShrsNewPacketsAreNotTakenForOldOnes),
        WSN_CASE(RebootCase, ShrsNewFloodsAreNotTakenForOldOnes),
        WSN_CASE(RebootCase, ShrLearnsFromASenderWhoseDistanceIsAtTheLimit),
        WSN_CASE(RebootCase, PrimarLosesItsRoutesAndPackets),
        WSN_CASE(RebootCase, PrimarsNewPacketsDoNotReuseOldNumbers),
        WSN_CASE(RebootCase, PrimarsSinkOvertakesItsOldEpoch),
        WSN_CASE(RebootCase, PrimarsForgottenRankMakesNoLastingLoop),
        WSN_CASE(RebootCase, PrimarRestatesItsRankOnceToEachNeighbour),
        WSN_CASE(RebootCase, RplsRootLosesItsVersionAndRegainsItsRoutes),
        WSN_CASE(RebootCase, RplsNewPathSequenceIsNotTakenForAnOldOne),
        WSN_CASE(RebootCase, PsusNeighboursLetGoOfItsFlows),
        WSN_CASE(RebootCase, PsusLinkStaysDownUntilTheRebootIsHeardOf),
        WSN_CASE(RebootCase, PsusNewStatusesAreNotTakenForOldOnes),
        WSN_CASE(RebootCase, PsusNewReportsAreNotTakenForOldOnes),
        WSN_CASE(RebootCase, PsuDropsThePacketsThatItHeld),
    });

} // namespace

} // namespace ns3::wsn::test
