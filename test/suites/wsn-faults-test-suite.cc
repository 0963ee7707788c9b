// SPDX-License-Identifier: GPL-2.0-only

// A few seeds of the fault trials, and a case for each kind of fault that they or the fuzzer found.

#include "psu-test-network.h"
#include "rpl-test-network.h"
#include "wsn-fault-trial.h"
#include "wsn-graph-network.h"

#include "ns3/primar-header.h"
#include "ns3/primar-helper.h"
#include "ns3/shr-header.h"
#include "ns3/shr-helper.h"
#include "ns3/shr-routing-protocol.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <algorithm>

namespace ns3::wsn::test
{

namespace
{

Ptr<Packet>
Pack(const Header& header)
{
    const auto packet = Create<Packet>();
    packet->AddHeader(header);
    return packet;
}

class FaultsCase : public MethodCase<FaultsCase>
{
  public:
    using MethodCase::MethodCase;

    void ShrBearsEveryFault()
    {
        CheckSeeds("shr");
    }

    void PrimarBearsEveryFault()
    {
        CheckSeeds("primar");
    }

    void RplBearsEveryFault()
    {
        CheckSeeds("rpl");
    }

    void PsuBearsEveryFault()
    {
        CheckSeeds("psu");
    }

    void ShrSurvivesAFrameThatBearsItsOwnNextNumber()
    {
        GraphNetwork network(3, Line(3), ShrHelper());
        network.Send(0, 2, Seconds(5));
        shr::Header forged;
        forged.origin = network.AddressOf(0);
        forged.target = Ipv4Address("10.0.9.9");
        forged.sequence = 2; // After a request and a datagram.
        forged.hopLimit = 2;
        network.Inject(1, Pack(forged), shr::RoutingProtocol::ETHER_TYPE);
        GraphNetwork::Run(MilliSeconds(1));
        network.Send(0, 2, Seconds(30));
        WSN_EXPECT_EQ(network.arrivals.size(), 2U);
    }

    void AFrameAtAnInterfaceThatIsDownIsDroppedAloud()
    {
        GraphNetwork network(2, Line(2), PrimarHelper());
        PrimarHelper::MakeSink(network.nodes.Get(0));
        GraphNetwork::Run(Seconds(20));
        network.SetUp(0, false);
        network.Send(1, 0, MilliSeconds(1));
        WSN_REQUIRE_EQ(network.losses.size(), 1U);
        WSN_EXPECT_EQ(network.losses[0].node, 0U);
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::NODE_DOWN);
    }

    void PrimarsRenewDoesNotCircleForEver()
    {
        GraphNetwork network(2, Line(2), PrimarHelper());
        network.Connect(0, 1, MilliSeconds(1));
        GraphNetwork::Run(Seconds(1));
        // Each is told that the other is beside a sink, and hears no better.
        primar::ControlHeader message;
        message.sink = Ipv4Address("10.0.9.9");
        message.offer = {1, MicroSeconds(1), {MicroSeconds(1)}};
        for (uint32_t node : {0, 1})
        {
            message.sender = network.AddressOf(node);
            network.Inject(node, Pack(message), primar::ETHER_TYPE);
        }
        GraphNetwork::Run(MicroSeconds(1));
        uint32_t renews = 0;
        network.channel->loses = [&renews](const GraphChannel::Frame& frame, uint32_t) {
            primar::ControlHeader heard;
            const bool isControl = frame.packet->PeekHeader(heard) > 0;
            renews += isControl && heard.type == primar::MessageType::RENEW ? 1 : 0;
            return isControl && heard.type != primar::MessageType::RENEW;
        };
        GraphNetwork::Run(Seconds(5));
        message.type = primar::MessageType::RENEW;
        network.Inject(1, Pack(message), primar::ETHER_TYPE);
        GraphNetwork::Run(Seconds(5));
        WSN_EXPECT_EQ(renews, 256U);
    }

    void PrimarsRequestDoesNotDestroyItsRenew()
    {
        // On the broadcast MAC, a partition leaves node 7 with no route, beside the sink.
        WSN_EXPECT_EQ(RunTrial("primar", 72, false, false).failures, "");
    }

    void PrimarsRenewFindsOutAGoneNextHop()
    {
        // On the broadcast MAC, node 1 passes RENEWs, and nothing else, to a node that has moved.
        WSN_EXPECT_EQ(RunTrial("primar", 924, false, false).failures, "");
    }

    void PrimarRefusesATimeThatItCannotSend()
    {
        primar::ControlHeader header;
        for (size_t field : {19, 23}) // The rank, and the one delay.
        {
            std::vector<uint8_t> bytes{6, 0, 1};
            bytes.resize(27, 1);
            WSN_EXPECT_EQ(Packet(bytes.data(), bytes.size()).PeekHeader(header), 27U);
            std::fill_n(bytes.begin() + field, 4, 0xff);
            WSN_EXPECT_EQ(Packet(bytes.data(), bytes.size()).PeekHeader(header), 0U);
        }
    }

    void RplTakesNoNeighbourFromADamagedAddress()
    {
        rpl::test::Network network(rpl::test::Line(2), rpl::test::Network::Medium::SIMPLE);
        network.SetRoot(0);
        rpl::test::Network::Run(30);
        for (bool isSound : {false, true})
        {
            const Ipv6Address source("fe80::1");
            const Ipv6Address& all = rpl::AllRplNodes();
            const rpl::MessageHeader dis(rpl::Dis{}, isSound ? source : network.Id(0).address, all);
            network.Inject(0,
                           std::nullopt,
                           rpl::Datagram::Make(source, all, Ipv6Header::IPV6_ICMPV6, Pack(dis)));
            rpl::test::Network::Run(1);
            WSN_EXPECT_EQ(network.At(1)->GetLinkQuality({1, source}).has_value(), isSound);
            WSN_EXPECT_EQ(network.At(1)->GetMalformedCount(), 1U);
        }
    }

    void RplRefusesASourceRouteThatItCouldNotPassOn()
    {
        // Addresses of one octet, and a last one of 16. A relay writes 16 for each.
        for (uint8_t addresses : {121, 129})
        {
            const uint8_t units = (addresses - 1 + 16) / 8;
            std::vector<uint8_t> bytes{17, units, 3, 1, 0xf0, 0, 0, 0};
            bytes.resize(8 + 8 * units, 0x20);
            Ipv6Header ip;
            ip.SetNextHeader(Ipv6Header::IPV6_EXT_ROUTING);
            rpl::DataHeader header(ip);
            const bool isTaken = Packet(bytes.data(), bytes.size()).PeekHeader(header) > 0;
            WSN_EXPECT_EQ(isTaken, (addresses * 16 <= 255 * 8));
        }
    }

    void PsuDoesNotAcknowledgeADamagedMessage()
    {
        psu::test::Network network(2, psu::test::Line(2));
        const auto& flow = network.Settle(0, 1, 10);
        // What is left of the tear message, which is the second on this link.
        psu::FrameHeader header;
        header.kind = psu::FrameHeader::PROMPT;
        header.sequence = 1;
        Ipv4Header ip;
        ip.SetDestination(Ipv4Address::GetBroadcast());
        ip.SetProtocol(psu::IP_PROTOCOL);
        const Ptr<NetDevice> device = network.links[0][0].device;
        device->Send(MakeDatagram(Pack(header), ip), device->GetBroadcast(), 0x0800);
        network.Release(flow);
        psu::test::Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.Psu(1)->GetMalformedCount(), 1U);
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        WSN_EXPECT_EQ(network.SumReserved(), 0U);
    }

  private:
    void CheckSeeds(const std::string& protocol)
    {
        std::vector<Figures> trials;
        for (uint32_t seed = 1; seed <= SEEDS_FOR_EVERY_FAULT; ++seed)
        {
            const Verdict verdict = RunTrial(protocol, seed);
            NS_TEST_EXPECT_MSG_EQ(verdict.failures,
                                  "",
                                  "wsn-faults --protocol=" << protocol << " --seeds=" << seed);
            trials.push_back(verdict);
        }
        WSN_EXPECT_EQ(JudgeTogether(protocol, trials), "");
    }
};

MethodSuite<FaultsCase> g_suite(
    "wsn-faults",
    {
        WSN_CASE(FaultsCase, AFrameAtAnInterfaceThatIsDownIsDroppedAloud),
        WSN_CASE(FaultsCase, PrimarsRenewDoesNotCircleForEver),
        WSN_CASE(FaultsCase, PrimarsRequestDoesNotDestroyItsRenew),
        WSN_CASE(FaultsCase, PrimarsRenewFindsOutAGoneNextHop),
        WSN_CASE(FaultsCase, PrimarRefusesATimeThatItCannotSend),
        WSN_CASE(FaultsCase, RplTakesNoNeighbourFromADamagedAddress),
        WSN_CASE(FaultsCase, RplRefusesASourceRouteThatItCouldNotPassOn),
        WSN_CASE(FaultsCase, PsuDoesNotAcknowledgeADamagedMessage),
        WSN_CASE(FaultsCase, ShrSurvivesAFrameThatBearsItsOwnNextNumber),
        WSN_CASE(FaultsCase, ShrBearsEveryFault),
        WSN_CASE(FaultsCase, PrimarBearsEveryFault),
        WSN_CASE(FaultsCase, RplBearsEveryFault),
        WSN_CASE(FaultsCase, PsuBearsEveryFault),
    });

} // namespace

} // namespace ns3::wsn::test
