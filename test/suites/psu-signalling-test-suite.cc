// SPDX-License-Identifier: GPL-2.0-only

// How PSU sets flows up and tears them down, and how link state travels, on links that work.

#include "psu-test-network.h"

#include "ns3/output-stream-wrapper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <cmath>
#include <random>
#include <string_view>

namespace ns3::psu::test
{
namespace
{

const std::map<std::string, std::string> FRESH{
    {"UpdatePolicy", "ns3::psu::ThresholdPolicy[Threshold=0]"}};

const std::map<std::string, std::string> DEPTH_FIRST_SEARCH{{"Backtracking", "DepthFirst"}};

/// Sends bytes out of an end as a frame, behind the back of its node.
void
InjectFrame(const Network::End& end, Ptr<Packet> frame)
{
    Ipv4Header header;
    header.SetDestination(Ipv4Address::GetBroadcast());
    header.SetProtocol(IP_PROTOCOL);
    end.device->Send(wsn::MakeDatagram(frame, header), end.device->GetBroadcast(), 0x0800);
}

/// Likewise, under a frame header. \param sequence how many messages the end has sent before
void
Inject(const Network::End& end,
       Ptr<Packet> packet,
       uint16_t sequence,
       FrameHeader::Kind kind = FrameHeader::PROMPT)
{
    FrameHeader frame;
    frame.kind = kind;
    frame.sequence = sequence;
    packet->AddHeader(frame);
    InjectFrame(end, packet);
}

/// \return a message about a flow along a line of three routers, as the last might send it
Message
MakeMessage(const Network& network, const Network::Request& request, Message::Type type)
{
    Message message;
    message.type = type;
    message.flow = GlobalFlowId{network.AddressOf(request.node).Get()} << 32 | request.id;
    message.destination = request.spec.destination;
    message.rate = request.spec.rate.GetBitRate() / 1000;
    message.route = {0, 1};
    return message;
}

/// \return the Mb/s that a router believes to be left out of an end
uint64_t
Belief(const Network& network, uint32_t router, const Network::End& end)
{
    return network.Psu(router)->GetBelievedResidual(end.address)->GetBitRate() / MBPS;
}

void
RecordLargest(uint32_t* largest, Ptr<const Packet> frame)
{
    *largest = std::max(*largest, frame->GetSize());
}

class SignallingCase : public MethodCase<SignallingCase>
{
  public:
    using MethodCase::MethodCase;

    void SetupAndTeardownTakeThePapersTimes()
    {
        Network network(3, Line(3));
        const auto& flow = network.Settle(0, 2, 20);
        WSN_EXPECT_EQ(flow.Heard(), "accepted");
        WSN_EXPECT_EQ(network.PathOf(flow), "0 1 2");
        // Four links at 3 ms, one route, and 1 ms on each link each way.
        WSN_EXPECT_IN(flow.delay.GetMicroSeconds(), 30000, 30050);
        WSN_EXPECT_EQ(network.SumReserved(), 4 * 20 * MBPS);
        WSN_EXPECT_EQ(network.Reserved(network.links[0][1]), 0U);

        network.Release(flow);
        network.Release(flow);
        for (size_t left : {4, 3, 2, 1, 0})
        {
            Network::Run(MicroSeconds(left == 4 ? 100 : 2000));
            WSN_EXPECT_EQ(network.CountEntries(), left);
        }
        WSN_EXPECT_EQ(network.SumReserved(), 0U);
        Simulator::Run(); // It ends only if an idle network falls silent.
        WSN_EXPECT_EQ(network.Sum(&Statistics::retransmissions), 0U);
    }

    void StateReachesThePathAndNoFurther()
    {
        Network network(4, {{0, 1}, {1, 2}, {1, 3}});
        const Network::End& middle = network.links[1][0];
        const auto& flow = network.Settle(0, 2, 20);
        WSN_EXPECT_EQ(Belief(network, 0, middle), 80U);
        WSN_EXPECT_EQ(Belief(network, 2, network.links[0][0]), 80U);
        WSN_EXPECT_EQ(Belief(network, 3, middle), 100U);

        // A tear message goes only downstream.
        network.Release(flow);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(Belief(network, 2, middle), 100U);
        WSN_EXPECT_EQ(Belief(network, 0, middle), 80U);
        // Three messages on two links. An end router's report is 14 bytes, the middle one's 26.
        WSN_EXPECT_EQ(network.Sum(&Statistics::piggybackedMessages), 6U);
        WSN_EXPECT_EQ(network.Sum(&Statistics::piggybackedBytes), 3U * (14 + 14 + 26));
        WSN_EXPECT_EQ(network.Sum(&Statistics::floodedMessages), 0U);
    }

    void ASaturatedRouterFindsAnotherWay()
    {
        Network network(4, {{0, 1}, {1, 2}, {1, 3}, {3, 2}});
        network.Settle(1, 2, 100);
        const auto& first = network.Settle(0, 2, 20);
        WSN_EXPECT_EQ(network.PathOf(first), "0 1 3 2");
        WSN_EXPECT_EQ(network.Psu(1)->GetStatistics().reroutes, 1U);
        WSN_EXPECT_EQ(first.delay.GetMilliSeconds(), 5 * 3 + 2 * 10 + 10);

        const auto& second = network.Settle(0, 2, 20);
        WSN_EXPECT_EQ(network.PathOf(second), "0 1 3 2");
        WSN_EXPECT_EQ(second.delay.GetMilliSeconds(), 5 * 3 + 10 + 10);
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 0U);
    }

    void WithoutReroutingItBlocks()
    {
        Network network(4, {{0, 1}, {1, 2}, {1, 3}, {3, 2}}, With({{"Reroute", "false"}}));
        network.Settle(1, 2, 100);
        const auto& flow = network.Settle(0, 2, 20);
        WSN_EXPECT_EQ(flow.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.SumReserved(), 3 * 100 * MBPS);
    }

    void BacktrackingFreesTheAbandonedBranch()
    {
        std::vector<Cable> cables = Line(5);
        cables.insert(cables.end(), {{0, 5}, {5, 6}, {6, 7}, {7, 8}, {8, 4}});
        Network network(9, cables, With(DEPTH_FIRST_SEARCH));
        network.Settle(3, 4, 100);
        const auto& flow = network.Settle(0, 4, 20);
        WSN_EXPECT_EQ(network.PathOf(flow), "0 5 6 7 8 4");
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 3U);
        WSN_EXPECT_EQ(network.SumReserved(), (3 * 100 + 7 * 20) * MBPS);
        WSN_EXPECT_EQ(network.CountEntries(), 4U + 8);
        // 13 receptions of the request, and routes at 0, 3, 2, 1 and 0; 20 crossings of links.
        WSN_EXPECT_EQ(flow.delay.GetMilliSeconds(), 13 * 3 + 5 * 10 + 20);
        // Router 1 replaced its report on the way back.
        WSN_EXPECT_EQ(Belief(network, 0, network.links[1][0]), 100U);
        WSN_EXPECT_EQ(Belief(network, 0, network.links[3][0]), 0U);
    }

    void ARequestThatReturnsToItsFirstRouterIsBlocked()
    {
        std::vector<Cable> cables = Line(5);
        cables.insert(cables.end(), {{0, 5}, {5, 6}, {6, 7}, {7, 8}, {8, 4}});
        Network network(9, cables);
        network.Settle(3, 4, 100);
        const auto& flow = network.Settle(0, 4, 20);
        WSN_EXPECT_EQ(flow.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 3U);
        WSN_EXPECT_EQ(network.SumReserved(), 3 * 100 * MBPS);
        // 7 receptions of the request, and routes at 0, 3, 2 and 1; 8 crossings of links.
        WSN_EXPECT_EQ(flow.delay.GetMilliSeconds(), 7 * 3 + 4 * 10 + 8);

        // The request brought back the news of the full link.
        const auto& next = network.Settle(0, 4, 20);
        WSN_EXPECT_EQ(network.PathOf(next), "0 5 6 7 8 4");
    }

    void OnlyTheSourcesRouteLooksForAnotherWay()
    {
        // The source's route is 0 1 2, and the first detour 1 3 4 2. Both end in a full link.
        // Routers 3 and 4 each have a way round through 6, and router 1 has a longer one through 7.
        std::vector<Cable> cables = Line(3);
        cables.insert(cables.end(), {{1, 3}, {3, 4}, {4, 2}, {3, 5}, {5, 6}, {4, 6}, {6, 2}});
        cables.insert(cables.end(), {{1, 7}, {7, 8}, {8, 9}, {9, 10}, {10, 2}});
        for (const bool depthFirst : {false, true})
        {
            Network network(11, cables, depthFirst ? With(DEPTH_FIRST_SEARCH) : PsuHelper());
            network.Settle(1, 2, 100);
            network.Settle(4, 2, 100);
            const auto& flow = network.Settle(0, 2, 20);
            WSN_EXPECT_EQ(network.PathOf(flow), (depthFirst ? "0 1 3 4 6 2" : "0 1 7 8 9 10 2"));
            WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), (depthFirst ? 0U : 2U));
            WSN_EXPECT_EQ(network.SumReserved(), (6 * 100 + (depthFirst ? 7 : 8) * 20) * MBPS);
            // Receptions of the request, routes, and crossings of links.
            WSN_EXPECT_EQ(flow.delay.GetMilliSeconds(),
                          (depthFirst ? 7 * 3 + 3 * 10 + 14 : 12 * 3 + 3 * 10 + 20));
            Simulator::Destroy();
        }
    }

    void EveryPolicyIsChargedForItsSignalling()
    {
        for (const bool floods : {false, true})
        {
            Network network(3, Line(3), floods ? With(FRESH) : PsuHelper());
            network.Release(network.Settle(0, 2, 20));
            Network::Run(Seconds(1));
            // On each of two links, under 29 bytes of headers: a request of 27 bytes and 2 for each
            // router visited, a confirmation of 13 and a tear message of 11.
            WSN_EXPECT_EQ(network.Sum(&Statistics::signallingMessages), 6U);
            WSN_EXPECT_EQ(network.Sum(&Statistics::signallingBytes),
                          2 * (3 * 29 + 27 + 13 + 11) + 2 + 4 +
                              (floods ? 0U : 3U * (14 + 14 + 20)));
            Simulator::Destroy();
        }
    }

    void NoRouterIsEnteredTwice()
    {
        // Routers 0 to 3 are all joined, and each has a full link to 4. Nobody spreads any state.
        const std::vector<Cable>
            cables{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {0, 4}, {1, 4}, {2, 4}, {3, 4}};
        Network network(5, cables, With({{"UpdatePolicy", "ns3::psu::UpdatePolicy"}}));
        for (uint32_t router = 0; router < 4; ++router)
        {
            network.Settle(router, 4, 100);
        }
        const auto& flow = network.Settle(0, 4, 1);
        WSN_EXPECT_EQ(flow.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.Sum(&Statistics::reroutes), 3U);
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 3U);
        WSN_EXPECT_EQ(network.CountEntries(), 4U * 4);
    }

    void TheSourceBlocksOnWhatItBelieves()
    {
        Network network(4, Line(4));
        const auto& filler = network.Settle(2, 3, 100);
        const auto& first = network.Settle(0, 3, 20);
        WSN_EXPECT_EQ(first.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 2U);

        network.Release(filler);
        Network::Run(Seconds(100));
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        const auto& stale = network.Settle(0, 3, 20);
        WSN_EXPECT_EQ(stale.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(stale.delay.GetMilliSeconds(), 3 + 10 + 2);

        for (const auto& [age, heard] : {std::pair(110, "blocked in the core"), {100, "accepted"}})
        {
            for (uint32_t router = 0; router < 4; ++router)
            {
                network.Psu(router)->SetAttribute("MaxStateAge", TimeValue(Seconds(age)));
            }
            const auto& flow = network.Settle(0, 3, 20);
            WSN_EXPECT_EQ(flow.Heard(), heard);
        }
    }

    void AccessLinksRefuseWithoutASearch()
    {
        Network network(3, {{0, 1}, {1, 2}, {0, 2}}, PsuHelper(), 30);
        network.Settle(0, 2, 20);
        for (const auto& [from, to, ms] : {std::tuple(0, 1, 0), {1, 2, 2 * 3 + 10 + 4}})
        {
            const auto& flow = network.Settle(from, to, 11);
            WSN_EXPECT_EQ(flow.Heard(), "blocked at an access link");
            WSN_EXPECT_EQ(flow.delay.GetMilliSeconds(), ms);
        }
        WSN_EXPECT_EQ(network.Sum(&Statistics::backtracks), 0U);
        WSN_EXPECT_EQ(network.SumReserved(), 3 * 20 * MBPS);
        const auto& fitting = network.Settle(1, 2, 10);
        WSN_EXPECT_EQ(fitting.Heard(), "accepted");
    }

    void RoutersAreEndPointsToo()
    {
        Network network(3, Line(3));
        const DataRate rate(1500);
        const auto& across = network.Ask(0, {network.AddressOf(2), rate});
        const auto& toOwnHost = network.Ask(0, {network.AddressOf(network.Host(0)), rate});
        const auto& toItself = network.Ask(0, {network.AddressOf(0), rate});
        const auto& nowhere = network.Ask(network.Host(0), {Ipv4Address("192.0.2.1"), rate});
        WSN_EXPECT_EQ(nowhere.Heard(), "");
        Network::Run(Seconds(1));
        for (const auto* flow : {&across, &toOwnHost, &toItself})
        {
            WSN_EXPECT_EQ(flow->Heard(), "accepted");
        }
        WSN_EXPECT_EQ(nowhere.Heard(), "unreachable");
        WSN_EXPECT_EQ(network.SumReserved(), 3U * 2000); // rounded up to whole kb/s
    }

    void TwoRequestsRaceForTheLastBandwidth()
    {
        Network network(4, {{0, 2}, {1, 2}, {2, 3}});
        const FlowSpec spec{network.AddressOf(network.Host(3)), DataRate(60 * MBPS)};
        const auto& first = network.Ask(network.Host(0), spec);
        const auto& second = network.Ask(network.Host(1), spec);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(first.Heard(), "accepted");
        WSN_EXPECT_EQ(second.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.SumReserved(), 4 * 60 * MBPS);
    }

    void ParallelLinksFillOneByOne()
    {
        Network network(3, {{0, 1, 1000}, {1, 2, 50}, {1, 2, 100}});
        for (const auto& [slow, fast] : {std::pair(0, 40), {0, 80}, {40, 80}, {40, 80}})
        {
            network.Settle(0, 2, 40);
            WSN_EXPECT_EQ(network.Reserved(network.links[1][0]), slow * MBPS);
            WSN_EXPECT_EQ(network.Reserved(network.links[2][0]), fast * MBPS);
        }
        WSN_EXPECT_EQ(network.requests.back().Heard(), "blocked in the core");
    }

    void AFloodCrossesEachLinkButTheOneItCameBy()
    {
        Network network(5, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {1, 3}, {3, 4}}, With(FRESH));
        network.Settle(0, 1, 30);
        WSN_EXPECT_EQ(network.Sum(&Statistics::floods), 1U);
        WSN_EXPECT_EQ(network.Sum(&Statistics::floodedMessages), 2U * 6 - (5 - 1));
        WSN_EXPECT_EQ(network.Sum(&Statistics::floodedBytes), 8U * (2 + 20 + 7 + 3 + 8 + 2 * 6));
        WSN_EXPECT_EQ(network.Sum(&Statistics::piggybackedBytes), 0U);
        WSN_EXPECT_EQ(Belief(network, 4, network.links[0][0]), 70U);
        Network::Run(Seconds(10));
        WSN_EXPECT_EQ(network.Sum(&Statistics::retransmissions), 0U);
    }

    void PeriodicRoutersKeepTheirPeriod()
    {
        PsuHelper helper;
        helper.SetUpdatePolicy("ns3::psu::PeriodicPolicy", "Period", TimeValue(Seconds(2)));
        Network network(8, Line(8), helper);
        Network::Run(Seconds(1));
        WSN_EXPECT_IN(network.Sum(&Statistics::floods), 1U, 7U); // not all at once
        Network::Run(Seconds(19));
        WSN_EXPECT_EQ(network.Sum(&Statistics::floods), 8U * 10);
    }

    void EnhancedPolicySeesThePathLengths()
    {
        Network network(4, Line(4), With({{"UpdatePolicy", "ns3::psu::EnhancedAdaptivePolicy"}}));
        const Statistics& first = network.Psu(0)->GetStatistics();
        network.Settle(0, 3, 10);
        // 50 Mb/s of drift reaches 50 / 2, but not three times that; 60 reaches 3 x 40 / 3.
        network.Settle(0, 1, 40);
        WSN_EXPECT_EQ(first.floods, 0U);
        network.Settle(0, 1, 10);
        WSN_EXPECT_EQ(first.floods, 1U);
    }

    void ARefusedRequestStartsNoFlood()
    {
        Network network(4, Line(4), With({{"UpdatePolicy", "ns3::psu::EnhancedAdaptivePolicy"}}));
        network.Settle(0, 3, 10);
        network.Settle(0, 1, 40);
        network.Ask(3, {network.AddressOf(network.Host(3)), DataRate(990 * MBPS)});
        // Asked about a path of three hops, the policy would find the drift of 50 Mb/s too much.
        const auto& refused = network.Settle(0, 3, 5);
        WSN_EXPECT_EQ(refused.Heard(), "blocked at an access link");
        WSN_EXPECT_EQ(network.Psu(0)->GetStatistics().floods, 0U);
    }

    void AFloodThatCountedARefusedRequestIsPutRight()
    {
        Network network(4, Line(4), With(FRESH));
        network.Ask(3, {network.AddressOf(network.Host(3)), DataRate(1000 * MBPS)});
        network.Ask(network.Host(0), {network.AddressOf(network.Host(3)), DataRate(5 * MBPS)});
        network.Settle(0, 1, 40);
        WSN_EXPECT_EQ(network.Psu(0)->GetStatistics().floods, 2U);
        WSN_EXPECT_EQ(Belief(network, 3, network.links[0][0]), 60U);
    }

    void ARouteThatIsTooLongIsCounted()
    {
        Network network(252, Line(252));
        const auto& flow = network.Settle(0, 251, 1);
        WSN_EXPECT_EQ(flow.Heard(), "blocked in the core");
        WSN_EXPECT_EQ(network.Sum(&Statistics::oversizeRequests), 1U);
    }

    void WithFreshStateRoutesAreShortest()
    {
        constexpr uint32_t ROUTERS = 10;
        std::mt19937 random(1);
        std::vector<Cable> cables = Line(ROUTERS);
        while (cables.size() < 18)
        {
            const uint32_t a = random() % ROUTERS;
            cables.push_back(
                {a, uint32_t(a + 1 + random() % (ROUTERS - 1)) % ROUTERS, 50 + random() % 100});
        }
        Network network(ROUTERS, cables, With(FRESH));
        int accepted = 0;
        for (int i = 0; i < 200; ++i)
        {
            const uint32_t from = random() % ROUTERS;
            const uint32_t to = (from + 1 + random() % (ROUTERS - 1)) % ROUTERS;
            const uint64_t mbps = 1 + random() % 25;
            // Bellman and Ford, on the true state of the links.
            std::map<const Network::End*, double> weights;
            std::vector<double> best(ROUTERS, INFINITY);
            best[from] = 0;
            for (size_t step = 0; step < 2 * cables.size() * ROUTERS; ++step)
            {
                const size_t link = step / 2 % cables.size();
                const Network::End& end = network.links[link][step % 2];
                const uint64_t left = cables[link].mbps - network.Reserved(end) / MBPS;
                weights[&end] = left < mbps ? INFINITY : 1.0 / left;
                double& far = best[network.links[link][1 - step % 2].node];
                far = std::min(far, best[end.node] + weights[&end]);
            }
            const auto& flow = network.Settle(from, to, mbps);
            WSN_REQUIRE_EQ(flow.Heard(),
                           (std::isinf(best[to]) ? "blocked in the core" : "accepted"));
            double distance = 0;
            for (const Network::End* end : network.Follow(flow).first)
            {
                distance += weights[end];
            }
            if (!std::isinf(best[to]))
            {
                NS_TEST_EXPECT_MSG_EQ_TOL(distance, best[to], 1e-12, "request " << i);
                ++accepted;
            }
        }
        WSN_EXPECT_IN(accepted, 80, 180);
        WSN_EXPECT_EQ(network.Sum(&Statistics::reroutes), 0U);
    }

    void MessagesFitTheMtu()
    {
        // A hub with 100 links to routers, at the start of a line of 30.
        Config::SetDefault("ns3::PointToPointNetDevice::Mtu", UintegerValue(576));
        std::vector<Cable> cables = Line(30);
        cables.insert(cables.end(), 99, {0, 30});
        for (const PsuHelper& helper : {PsuHelper(), With(FRESH)})
        {
            Network network(31, cables, helper);
            uint32_t largest = 0;
            for (const auto& link : network.links)
            {
                for (const Network::End& end : link)
                {
                    end.device->TraceConnectWithoutContext(
                        "MacTx",
                        MakeBoundCallback(&RecordLargest, &largest));
                }
            }
            const auto& flow = network.Settle(0, 29, 10);
            WSN_EXPECT_EQ(flow.Heard(), "accepted");
            WSN_EXPECT_IN(largest, 570U, 576U + 2);
            // The hub's first link is in the part that a flood sends apart, and a request drops.
            const bool floods = network.Sum(&Statistics::floods) > 0;
            WSN_EXPECT_EQ(Belief(network, 29, network.links[0][0]), (floods ? 90U : 100U));
            WSN_EXPECT_EQ(Belief(network, 29, network.links[20][0]), 90U);
            Simulator::Destroy();
        }
    }

    void MalformedFramesAreCounted()
    {
        Network network(2, Line(2));
        Network::Run(Seconds(1));
        const Network::End& end = network.links[0][0];
        Message update;
        update.type = Message::UPDATE;
        update.reports = {{0, 1, 1, 0}};
        Message status;
        status.type = Message::STATUS;
        status.statuses = {{2, 0, 1}};
        Message request;
        request.type = Message::REQUEST;
        request.rate = 1;
        request.visited = {7};
        Message lawful = update;
        lawful.reports = {{0, 0, 1, 100000}};
        Message tooMuch = update;
        tooMuch.reports = {{0, 0, 2, 100001}};
        InjectFrame(end, Create<Packet>());
        InjectFrame(end, Create<Packet>(30));
        Inject(end, Create<Packet>(30), 0, FrameHeader::DATA);
        uint16_t sequence = 0;
        Inject(end, Create<Packet>(30), sequence++);
        for (const Message& message : {update, status, request, lawful, tooMuch})
        {
            Inject(end, Context::Pack(message), sequence++);
        }
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.Psu(1)->GetMalformedCount(), 8U);
        WSN_EXPECT_EQ(network.Psu(1)->GetBelievedResidual(end.address)->GetBitRate(), 100 * MBPS);
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
    }

    void MessagesOutOfTurnLeaveAFlowAlone()
    {
        for (const auto& [type, fromUpstream] : {std::pair(Message::TEAR, false),
                                                 {Message::CONFIRM, true},
                                                 {Message::CONFIRM, false},
                                                 {Message::RETURN, true},
                                                 {Message::RETURN, false},
                                                 {Message::REQUEST, false}})
        {
            Network network(3, Line(3));
            const auto& flow = network.Settle(0, 2, 10);
            Inject(fromUpstream ? network.links[0][0] : network.links[1][1],
                   Context::Pack(MakeMessage(network, flow, type)),
                   1);
            Network::Run(MilliSeconds(50));
            WSN_EXPECT_EQ(network.Psu(1)->GetMalformedCount(), 1U);
            // A request is refused, which surprises a router that never sent it.
            WSN_EXPECT_EQ(network.Psu(2)->GetMalformedCount(),
                          (type == Message::REQUEST ? 1U : 0U));
            WSN_EXPECT_EQ(flow.Heard(), "accepted");
            WSN_EXPECT_EQ(network.PathOf(flow), "0 1 2");
            WSN_EXPECT_EQ(network.SumReserved(), 4 * 10 * MBPS);
            Simulator::Destroy();
        }
    }

    void AReturnMustMatchItsRequest()
    {
        for (const std::string_view wrongField : {"none", "rate", "route", "destination"})
        {
            Network network(3, Line(3));
            network.links[1][1].errors->SetRate(1); // so that router 1 waits for an answer
            const auto& flow = network.Ask(3, {network.AddressOf(5), DataRate(MBPS)});
            Network::Run(MilliSeconds(30));
            Message back = MakeMessage(network, flow, Message::RETURN);
            back.rate += wrongField == "rate" ? 1 : 0;
            back.route.resize(wrongField == "route" ? 0 : 2);
            back.destination =
                wrongField == "destination" ? Ipv4Address("192.0.2.1") : back.destination;
            Inject(network.links[1][1], Context::Pack(back), 0);
            Network::Run(MilliSeconds(5));
            WSN_EXPECT_EQ(network.Psu(1)->GetMalformedCount(), (wrongField == "none" ? 0U : 1U));
            WSN_EXPECT_EQ(network.Reserved(network.links[1][0]), (wrongField == "none" ? 0 : MBPS));
            Simulator::Destroy();
        }
    }

    void ASecondRequestEndsTheFlowOnBothSides()
    {
        Network network(3, Line(3));
        const auto& flow = network.Settle(0, 2, 10);
        Inject(network.links[0][0], Context::Pack(MakeMessage(network, flow, Message::REQUEST)), 1);
        Network::Run(MilliSeconds(50));
        WSN_EXPECT_EQ(network.Psu(1)->GetMalformedCount(), 1U);
        WSN_EXPECT_EQ(flow.Heard(), "accepted, failed");
        WSN_EXPECT_EQ(network.CountEntries(), 0U);
        WSN_EXPECT_EQ(network.SumReserved(), 0U);
    }

    void TheTableIsPrinted()
    {
        Network network(2, Line(2));
        network.Settle(0, 1, 20);
        std::ostringstream printed;
        network.Psu(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&printed));
        std::istringstream words(printed.str());
        std::string text;
        for (std::string word; words >> word;)
        {
            text += word + " ";
        }
        for (const char* row :
             {" 1 up 100000 20000 ", " 10.0.0.5#1 2 1 20000 confirmed ", " 10.0.0.2 100000 1 "})
        {
            NS_TEST_EXPECT_MSG_NE(text.find(row), std::string::npos, text);
        }
    }
};

MethodSuite<SignallingCase> g_suite(
    "psu-signalling",
    {
        WSN_CASE(SignallingCase, SetupAndTeardownTakeThePapersTimes),
        WSN_CASE(SignallingCase, StateReachesThePathAndNoFurther),
        WSN_CASE(SignallingCase, ASaturatedRouterFindsAnotherWay),
        WSN_CASE(SignallingCase, WithoutReroutingItBlocks),
        WSN_CASE(SignallingCase, BacktrackingFreesTheAbandonedBranch),
        WSN_CASE(SignallingCase, ARequestThatReturnsToItsFirstRouterIsBlocked),
        WSN_CASE(SignallingCase, OnlyTheSourcesRouteLooksForAnotherWay),
        WSN_CASE(SignallingCase, EveryPolicyIsChargedForItsSignalling),
        WSN_CASE(SignallingCase, NoRouterIsEnteredTwice),
        WSN_CASE(SignallingCase, TheSourceBlocksOnWhatItBelieves),
        WSN_CASE(SignallingCase, AccessLinksRefuseWithoutASearch),
        WSN_CASE(SignallingCase, RoutersAreEndPointsToo),
        WSN_CASE(SignallingCase, TwoRequestsRaceForTheLastBandwidth),
        WSN_CASE(SignallingCase, ParallelLinksFillOneByOne),
        WSN_CASE(SignallingCase, AFloodCrossesEachLinkButTheOneItCameBy),
        WSN_CASE(SignallingCase, PeriodicRoutersKeepTheirPeriod),
        WSN_CASE(SignallingCase, EnhancedPolicySeesThePathLengths),
        WSN_CASE(SignallingCase, ARefusedRequestStartsNoFlood),
        WSN_CASE(SignallingCase, AFloodThatCountedARefusedRequestIsPutRight),
        WSN_CASE(SignallingCase, ARouteThatIsTooLongIsCounted),
        WSN_CASE(SignallingCase, WithFreshStateRoutesAreShortest),
        WSN_CASE(SignallingCase, MessagesFitTheMtu),
        WSN_CASE(SignallingCase, MalformedFramesAreCounted),
        WSN_CASE(SignallingCase, MessagesOutOfTurnLeaveAFlowAlone),
        WSN_CASE(SignallingCase, AReturnMustMatchItsRequest),
        WSN_CASE(SignallingCase, ASecondRequestEndsTheFlowOnBothSides),
        WSN_CASE(SignallingCase, TheTableIsPrinted),
    });

} // namespace
} // namespace ns3::psu::test
