// SPDX-License-Identifier: GPL-2.0-only

// PRIMAR's set-up of its layers, and their repair.

#include "primar-test-network.h"
#include "wsn-test-support.h"

#include "ns3/output-stream-wrapper.h"
#include "ns3/queue.h"
#include "ns3/wsn-layout.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

namespace ns3::primar::test
{
namespace
{

constexpr int64_t UNREACHABLE = std::numeric_limits<int64_t>::max();

/// \return each node's least delay, given that a neighbour of the sink uses no other link
std::vector<int64_t>
Dijkstra(uint32_t size, const std::vector<Link>& links, const std::set<uint32_t>& failed)
{
    boost::adjacency_list<boost::vecS,
                          boost::vecS,
                          boost::directedS,
                          boost::no_property,
                          boost::property<boost::edge_weight_t, int64_t>>
        graph(size);
    std::set<uint32_t> besideSink;
    for (const Link& link : links)
    {
        if (link.a == 0 || link.b == 0)
        {
            besideSink.insert(link.a + link.b);
        }
    }
    for (const Link& link : links)
    {
        for (const auto& [hop, node] : {std::pair(link.a, link.b), std::pair(link.b, link.a)})
        {
            if (failed.count(hop) + failed.count(node) == 0 &&
                (hop == 0 || besideSink.count(node) == 0))
            {
                boost::add_edge(hop, node, link.delayUs, graph);
            }
        }
    }
    std::vector<int64_t> distances(size);
    boost::dijkstra_shortest_paths(graph, 0, boost::distance_map(distances.data()));
    return distances;
}

/// A random field, not always connected, whose links take from 1 to 10 ms.
std::vector<Link>
DrawLinks(uint32_t size, UniformRandomVariable& random)
{
    std::vector<Link> links;
    wsn::Layout::RandomSquare(size, 100, random)
        .ForEachLink(random.GetValue(28, 45), [&](uint32_t a, uint32_t b) {
            links.push_back({a, b, random.GetInteger(1000, 10000)});
        });
    return links;
}

/// \return whether following a layer from any node ever comes back to it
bool
HasLoop(const Network& network, uint32_t layers)
{
    const uint32_t size = network.nodes.GetN();
    std::vector<std::vector<Route>> routes;
    for (uint32_t node = 0; node < size; ++node)
    {
        routes.push_back(network.RoutesOf(node));
    }
    for (size_t layer = 1; layer <= layers; ++layer)
    {
        for (uint32_t start = 1; start < size; ++start)
        {
            uint32_t at = start;
            for (uint32_t hops = 0; !routes[at].empty(); ++hops)
            {
                if (hops == size)
                {
                    return true;
                }
                at = network.NodeAt(routes[at][std::min(layer, routes[at].size()) - 1].nextHop);
            }
        }
    }
    return false;
}

void
NoteLoop(const Network* network, bool* sawLoop, Ipv4Address /* sink */)
{
    *sawLoop = *sawLoop || HasLoop(*network, 3);
}

class SetUpCase : public MethodCase<SetUpCase>
{
  public:
    using MethodCase::MethodCase;

    void RandomGraphsMatchDijkstraBeforeAndAfterFailures()
    {
        const uint32_t size = 25;
        int cutOff = 0;
        for (uint32_t run = 1; run <= 200 && !IsStatusFailure(); ++run)
        {
            RngSeedManager::SetRun(run);
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(1000);
            const std::vector<Link> links = DrawLinks(size, *random);
            const uint32_t layers = 1 + run % 5;
            // The best path is certain only if a node may measure every link.
            Network network(
                size,
                links,
                {{"Layers", std::to_string(layers)}, {"MaxMeasuredLinks", std::to_string(size)}});
            network.Settle();
            CheckLayers(network, layers, Dijkstra(size, links, {}));

            std::set<uint32_t> failed;
            while (failed.size() < 1 + run % 6)
            {
                network.SetUp(*failed.insert(random->GetInteger(1, size - 1)).first, false);
            }
            // A failure shows only when a packet meets it, and a new next hop may have failed too.
            for (size_t round = 0; round < 1 + std::min<size_t>(failed.size(), 3); ++round)
            {
                for (uint32_t node = 1; node < size; ++node)
                {
                    for (uint32_t priority = 1; priority <= layers; ++priority)
                    {
                        network.Report(node, priority, Seconds(1), Time(0));
                    }
                }
                network.Settle();
            }
            const std::vector<int64_t> distances = Dijkstra(size, links, failed);
            CheckLayers(network, layers, distances);
            cutOff += std::count(distances.begin(), distances.end(), UNREACHABLE) >
                              static_cast<int64_t>(failed.size())
                          ? 1
                          : 0;
            Network::Run(Hours(1));
            WSN_EXPECT_EQ(network.channel->frames.size(), 0U);
        }
        WSN_EXPECT_IN(cutOff, 20, 180);
    }

    void NoLayerEverLoopsUnderLossAndChurn()
    {
        const uint32_t size = 15;
        for (uint32_t run = 1; run <= 10; ++run)
        {
            RngSeedManager::SetRun(run);
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(1000);
            const std::vector<Link> links = DrawLinks(size, *random);
            bool sawLoop = false;
            Network network(size, links);
            for (uint32_t node = 0; node < size; ++node)
            {
                network.Primar(node)->TraceConnectWithoutContext(
                    "RouteChanged",
                    MakeBoundCallback(&NoteLoop, &network, &sawLoop));
            }
            network.channel->loses = [random](const auto&, uint32_t) {
                return random->GetValue() < 0.15;
            };
            for (int step = 0; step < 300; ++step)
            {
                const Link& link = links[random->GetInteger(0, links.size() - 1)];
                network.Connect(link.a, link.b, MicroSeconds(random->GetInteger(100, 30000)));
                network.SetUp(random->GetInteger(0, size - 1), random->GetValue() < 0.9);
                network.Report(random->GetInteger(1, size - 1),
                               1 + step % 3,
                               Seconds(1),
                               Seconds(0.5));
            }
            WSN_EXPECT_EQ(sawLoop, false);
            WSN_EXPECT_IN(network.arrivals.size(), 1U, 300U);
        }
    }

    void SeveralSinksHaveTheirOwnTrees()
    {
        Network network(5, Fan());
        PrimarHelper::MakeSink(network.nodes.Get(4));
        network.Settle();
        WSN_EXPECT_EQ(network.NextHops(4, 0), "1 2 3");
        WSN_EXPECT_EQ(network.NextHops(0, 4), "1 2 3");
        WSN_EXPECT_EQ(network.NextHops(2, 4), "4");
        network.Send(0, 4, Seconds(1));
        network.Send(4, 0, Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::DATA), "0 3 4 3");
    }

    void LateAndDeafNodesJoin()
    {
        Network network(5, Fan());
        network.SetUp(2, false);
        network.channel->loses = [](const auto& frame, uint32_t receiver) {
            return receiver == 4 && frame.time < Seconds(30);
        };
        network.Settle();
        WSN_EXPECT_EQ(network.NextHops(4), "1 3");

        const Time start = Simulator::Now();
        network.SetUp(2, true);
        Network::Run(Seconds(20));
        WSN_REQUIRE_EQ(network.Senders(MessageType::REQUEST), "2");
        WSN_EXPECT_IN(network.GetSent(MessageType::REQUEST)[0].time - start,
                      Seconds(5),
                      Seconds(5.5));
        WSN_EXPECT_EQ(network.NextHops(4), "1 2 3");
    }

    void DegradedLayerAloneIsRepaired()
    {
        // With two layers, node 3 is spare. Node 5 is upstream of node 4.
        std::vector<Link> links = Fan();
        links.push_back({4, 5, 1000});
        Network network(6, links, {{"Layers", "2"}, {"RepairOnRise", "true"}});
        network.Settle();
        network.Connect(2, 4, MilliSeconds(30));
        const Time asked = Simulator::Now() + MilliSeconds(60);
        network.Report(4, 2, Seconds(1), MilliSeconds(160) - TimeStep(1));

        WSN_REQUIRE_EQ(network.Senders(MessageType::REQUEST), "4");
        WSN_EXPECT_EQ(network.GetSent(MessageType::REQUEST)[0].time, asked);
        const std::string repliers = network.Senders(MessageType::REPLY);
        WSN_EXPECT_EQ((repliers == "1 3" || repliers == "3 1"), true);
        WSN_EXPECT_IN(network.GetSent(MessageType::REPLY).back().time - asked,
                      MilliSeconds(10),
                      MilliSeconds(60));
        // Equation (2): 7/8 of 12 ms and 1/8 of 32.
        WSN_EXPECT_EQ(network.RoutesOf(4)[1].delay, MicroSeconds(14500));
        WSN_EXPECT_EQ(network.NextHops(4), "1 2");
        Network::Run(TimeStep(2));
        WSN_EXPECT_EQ(network.NextHops(4), "1 3");

        // The upstream node learns of it from an acknowledgement: 7/8 of 13 ms and 1/8 of 14.
        network.Report(5, 2, Seconds(1), MilliSeconds(3));
        WSN_EXPECT_EQ(network.Senders(MessageType::ADVERT), "");
        const std::vector<Time> delays = DelaysIn(network.GetSent(MessageType::REQUEST).back());
        WSN_EXPECT_EQ(delays.at(1), MicroSeconds(13125));
    }

    void EachLayerHasItsOwnHoldOff()
    {
        Network network(5, Fan(), {{"RepairOnRise", "true"}});
        network.Settle();
        network.Connect(1, 4, MicroSeconds(10400));
        network.Connect(2, 4, MicroSeconds(10400));
        // The second repair begins while the first is under way.
        network.Report(4, 1, Seconds(1), MilliSeconds(10));
        network.Report(4, 2, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::REQUEST), "4 4");
        WSN_EXPECT_EQ(network.NextHops(4), "1 2 3");

        network.Connect(1, 4, MilliSeconds(12));
        network.Report(4, 1, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::REQUEST), "4 4");

        // A route that seems too slow is probed all the same, but only once.
        network.Report(4, 1, MilliSeconds(5), Seconds(1));
        network.Report(4, 1, MilliSeconds(5), Seconds(1));
        WSN_EXPECT_EQ(network.Senders(MessageType::PROBE), "4");
    }

    void AFullQueueDoesNotCountAgainstTheNeighbour()
    {
        Network network(5, Fan());
        network.Settle();
        const auto queue = DynamicCast<SimpleNetDevice>(network.devices.Get(4))->GetQueue();
        queue->SetMaxSize(QueueSize("1B"));
        network.Report(4, 1, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.NextHops(4), "1 2 3");

        // Node 1 misses one packet, and for a minute no probe gets out.
        queue->SetMaxSize(QueueSize("100p"));
        network.channel->loses = [](const auto&, uint32_t) { return true; };
        network.Report(4, 1, Seconds(1), MilliSeconds(1));
        network.channel->loses = nullptr;
        queue->SetMaxSize(QueueSize("1B"));
        Network::Run(Minutes(1));
        WSN_EXPECT_EQ(network.NextHops(4), "2 3");
        queue->SetMaxSize(QueueSize("100p"));
        Network::Run(Minutes(1));
        WSN_EXPECT_EQ(network.NextHops(4), "1 2 3");
        WSN_EXPECT_EQ(network.Senders(MessageType::RENEW), "");
    }

    void EntriesMoveUpWhenNobodyAnswers()
    {
        Network network(5, Fan(), {{"RepairOnRise", "true"}});
        network.Settle();
        network.channel->loses = [](const auto& frame, uint32_t) {
            return Network::TypeOf(frame) == MessageType::REPLY;
        };
        network.Connect(1, 4, MilliSeconds(11));
        network.Report(4, 1, Seconds(1), Seconds(1));
        WSN_EXPECT_EQ(network.NextHops(4), "2 3 1");
    }

    void FailureRepairsAllLayersAndSavesThePacket()
    {
        Network network(5, Fan(), {{"BorrowInRepair", "true"}});
        network.Settle();
        network.SetUp(1, false);
        const Time start = Simulator::Now();
        network.Report(4, 1, Seconds(1), MilliSeconds(250));
        network.Report(4, 3, Seconds(1), MilliSeconds(100));
        network.Report(4, 3, Seconds(1), Seconds(100));

        WSN_REQUIRE_EQ(network.Senders(MessageType::REQUEST), "4");
        WSN_EXPECT_EQ(network.GetSent(MessageType::REQUEST)[0].time, start + MilliSeconds(200));
        // The lost packet and one of another layer are borrowed; the third comes after the repair.
        WSN_EXPECT_EQ(network.Senders(MessageType::BORROW), "4 4");
        WSN_EXPECT_EQ(network.arrivals.size(), 3U);
        // Three of the failed node, and on this medium one behind each hop of the RENEW.
        WSN_EXPECT_EQ(network.Senders(MessageType::RENEW), "4 2");
        WSN_EXPECT_EQ(network.Senders(MessageType::PROBE), "4 4 4 4 2");
        WSN_EXPECT_EQ(network.NextHops(4), "2 3");
    }

    void CutOffPartAsksSixTimesAndRejoinsLater()
    {
        Network network(4, {{0, 1, 1000}, {1, 2, 1000}, {2, 3, 1000}});
        network.Settle();
        network.SetUp(1, false);
        network.Report(3, 1, Seconds(1), Hours(1));
        std::vector<Time> times;
        for (const auto& frame : network.GetSent(MessageType::REQUEST))
        {
            if (frame.sender == 3)
            {
                times.push_back(frame.time);
            }
        }
        // The repair request, and then the search.
        WSN_REQUIRE_EQ(times.size(), 7U);
        for (int i = 0; i < 5; ++i)
        {
            WSN_EXPECT_IN(times[i + 2] - times[i + 1], Seconds(1 << i), Seconds((1 << i) + 0.5));
        }
        WSN_EXPECT_EQ(network.NextHops(3), "");

        // The way back is slower than it was, so it takes a new epoch.
        network.Connect(0, 1, MilliSeconds(50));
        network.Connect(1, 2, MilliSeconds(50));
        network.SetUp(1, true);
        Network::Run(Seconds(60));
        WSN_EXPECT_EQ(network.NextHops(3), "2");
    }

    void GuardDelayCutsControlTraffic()
    {
        std::map<std::string, size_t> messages;
        for (const std::string guard : {"true", "false"})
        {
            // Layers far enough apart that none rises above the next.
            std::vector<Link> links = Fan();
            links[1].delayUs = 5000;
            links[2].delayUs = 9000;
            Network network(
                5,
                links,
                {{"GuardDelay", guard}, {"RepairOnRise", "true"}, {"RepairHoldOff", "1s"}});
            network.Settle();
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(1000);
            for (int i = 0; i < 1000; ++i)
            {
                network.Connect(1, 4, MicroSeconds(random->GetInteger(9000, 11000)));
                network.Report(4, 1, Seconds(1), Seconds(2));
            }
            messages[guard] = network.GetSent(MessageType::REQUEST).size();
            WSN_EXPECT_EQ(network.GetSent(MessageType::REPLY).size(), 2 * messages[guard]);
        }
        // Half of the samples are rises, and of uniform rises half exceed the mean change.
        WSN_EXPECT_IN(messages["false"], 450U, 550U);
        WSN_EXPECT_IN(messages["true"], 200U, 300U);
    }

    void OneMissedPacketStartsNoEpoch()
    {
        // Nodes 1 and 3 each have one next hop, and a neighbour of higher rank with another way.
        const std::vector<Link> links{{0, 1, 1000},
                                      {0, 2, 9000},
                                      {1, 2, 9000},
                                      {1, 3, 1000},
                                      {2, 4, 1000},
                                      {3, 4, 9000}};
        Network network(5, links);
        network.Settle();
        for (int i = 0; i < 20; ++i)
        {
            network.channel->loses = [](const auto&, uint32_t) { return true; };
            network.Report(1, 1, Seconds(1), MilliSeconds(1));
            network.channel->loses = nullptr;
            Network::Run(Seconds(100));
            WSN_EXPECT_EQ(network.NextHops(3), "1");
        }
        WSN_EXPECT_EQ(network.Senders(MessageType::RENEW), "");
    }

    void FluctuationStartsNoAdverts()
    {
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(1000);
        const std::vector<Link> links = DrawLinks(25, *random);
        Network network(
            25,
            links,
            {{"RepairOnRise", "true"}, {"RepairHoldOff", "1s"}, {"RepairTimeout", "20ms"}});
        network.Settle();
        for (int i = 0; i < 1000; ++i)
        {
            const Link& link = links[random->GetInteger(0, links.size() - 1)];
            network.Connect(link.a, link.b, MicroSeconds(random->GetInteger(1000, 10000)));
            network.Report(1 + i % 24, 1 + i % 3, Seconds(1), Seconds(0.1));
        }
        WSN_EXPECT_IN(network.GetSent(MessageType::REQUEST).size(), 100U, 2400U);
        WSN_EXPECT_EQ(network.GetSent(MessageType::ADVERT).size(), 0U);
    }

    void ASourceWakesTheRelaysThatGaveUp()
    {
        Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        network.Settle();
        network.channel->loses = [](const auto& frame, uint32_t receiver) {
            return frame.sender == 0 || receiver == 0;
        };
        network.Report(2, 1, Seconds(1), Hours(1));
        network.channel->loses = nullptr;
        network.Report(2, 1, Seconds(30), Seconds(30));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void EveryAttemptOfASearchIsPassedOnOnce()
    {
        // Node 3 becomes a sink when it hears that it is searched for, which at first it cannot.
        Network network(4, {{0, 1, 1000}, {1, 2, 1000}, {2, 3, 1000}});
        network.Settle();
        network.channel->loses = [](const auto&, uint32_t receiver) { return receiver == 3; };
        network.Send(0, 3, Hours(1));
        const std::string askers = network.Senders(MessageType::REQUEST);
        for (char node : {'0', '1', '2'})
        {
            WSN_EXPECT_EQ(std::count(askers.begin(), askers.end(), node), 6);
        }

        network.Send(0, 3, Seconds(3));
        network.channel->loses = nullptr;
        Network::Run(Seconds(15));
        WSN_EXPECT_EQ(network.NextHops(0, 3), "1");
    }

    void ARepairsLayerIsNoAttemptOfASearch()
    {
        Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        network.Settle();
        network.channel->loses = [](const auto&, uint32_t receiver) { return receiver == 2; };
        network.Send(0, 2, Hours(1));
        network.channel->frames.clear();

        ControlHeader request;
        request.type = MessageType::REQUEST;
        request.layer = 3;
        request.sender = network.AddressOf(0);
        request.sink = network.AddressOf(2);
        request.offer = {1, MilliSeconds(2), {MilliSeconds(2)}};
        auto frame = Create<Packet>();
        frame->AddHeader(request);
        network.Inject(0, frame, ETHER_TYPE);
        Network::Run(Seconds(1));

        const auto sent = network.GetSent(MessageType::REQUEST);
        WSN_REQUIRE_EQ((sent.size() > 1), true);
        sent[1].packet->PeekHeader(request);
        WSN_EXPECT_EQ(sent[1].sender, 1U);
        WSN_EXPECT_EQ(+request.layer, 0);
    }

    void ARelayOfASearchCanStartItsOwn()
    {
        Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        network.Settle();
        network.channel->loses = [](const auto&, uint32_t receiver) { return receiver == 2; };
        network.Send(0, 2, Seconds(40));
        network.channel->loses = nullptr;
        network.Send(1, 2, Seconds(5));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void EpochsWrap()
    {
        Network network(3, {{0, 1, 1000}, {1, 2, 1000}});
        network.Settle();
        for (uint32_t epoch : {0x7fffffffU, 0xf0000000U, 0xffffffffU})
        {
            ControlHeader advert;
            advert.sender = network.AddressOf(1);
            advert.sink = network.AddressOf(0);
            advert.offer = {epoch, MilliSeconds(1), {MilliSeconds(1)}};
            auto frame = Create<Packet>();
            frame->AddHeader(advert);
            network.Inject(1, frame, ETHER_TYPE);
            network.Settle();
        }
        network.Report(2, 1, Seconds(1), Hours(1));
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        WSN_EXPECT_EQ(network.channel->frames.size(), 4U);
    }

    void PrintsItsTable()
    {
        Network network(5, Fan(), {{"Layers", "2"}});
        network.Settle();
        std::ostringstream table;
        network.Primar(4)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
        WSN_EXPECT_EQ(table.str(),
                      "Node: 4, Time: +200s, PRIMAR routing table\n"
                      "Sink            Priority  NextHop         Delay (ms)\n"
                      "10.0.0.1        1         10.0.0.2        11\n"
                      "10.0.0.1        2         10.0.0.3        12\n\n");
    }

  private:
    static std::vector<Time> DelaysIn(const GraphChannel::Frame& frame)
    {
        ControlHeader header;
        frame.packet->PeekHeader(header);
        return header.offer.delays;
    }

    void CheckLayers(const Network& network, uint32_t layers, const std::vector<int64_t>& distances)
    {
        WSN_EXPECT_EQ(HasLoop(network, layers), false);
        auto& delays = network.channel->delays;
        for (uint32_t node = 1; node < distances.size(); ++node)
        {
            const std::vector<Route> routes = network.RoutesOf(node);
            const std::string where = "run " + std::to_string(RngSeedManager::GetRun()) +
                                      ", node " + std::to_string(node);
            NS_TEST_EXPECT_MSG_EQ(routes.empty(), (distances[node] == UNREACHABLE), where);
            if (routes.empty() || distances[node] == UNREACHABLE)
            {
                continue;
            }
            // Each next hop has a route of its own, so with no loop every layer ends at the sink.
            std::set<uint32_t> hops;
            for (const Route& route : routes)
            {
                const uint32_t hop = network.NodeAt(route.nextHop);
                NS_TEST_EXPECT_MSG_LT(distances[hop], distances[node], where);
                hops.insert(hop);
            }
            const uint32_t first = network.NodeAt(routes[0].nextHop);
            NS_TEST_EXPECT_MSG_EQ(distances[first] + delays[node].at(first).GetMicroSeconds(),
                                  distances[node],
                                  where);
            NS_TEST_EXPECT_MSG_EQ(routes[0].delay, MicroSeconds(distances[node]), where);

            const size_t nearer =
                std::count_if(delays[node].begin(), delays[node].end(), [&](const auto& link) {
                    return distances[link.first] < distances[node];
                });
            const size_t entries = delays[node].count(0) > 0 ? 1 : std::min<size_t>(layers, nearer);
            NS_TEST_EXPECT_MSG_EQ(routes.size(), entries, where);
            NS_TEST_EXPECT_MSG_EQ(hops.size(), entries, where);
        }
    }
};

MethodSuite<SetUpCase> g_suite("primar-setup",
                               {
                                   WSN_CASE(SetUpCase,
                                            RandomGraphsMatchDijkstraBeforeAndAfterFailures),
                                   WSN_CASE(SetUpCase, NoLayerEverLoopsUnderLossAndChurn),
                                   WSN_CASE(SetUpCase, SeveralSinksHaveTheirOwnTrees),
                                   WSN_CASE(SetUpCase, LateAndDeafNodesJoin),
                                   WSN_CASE(SetUpCase, DegradedLayerAloneIsRepaired),
                                   WSN_CASE(SetUpCase, EachLayerHasItsOwnHoldOff),
                                   WSN_CASE(SetUpCase, AFullQueueDoesNotCountAgainstTheNeighbour),
                                   WSN_CASE(SetUpCase, EntriesMoveUpWhenNobodyAnswers),
                                   WSN_CASE(SetUpCase, FailureRepairsAllLayersAndSavesThePacket),
                                   WSN_CASE(SetUpCase, CutOffPartAsksSixTimesAndRejoinsLater),
                                   WSN_CASE(SetUpCase, GuardDelayCutsControlTraffic),
                                   WSN_CASE(SetUpCase, OneMissedPacketStartsNoEpoch),
                                   WSN_CASE(SetUpCase, FluctuationStartsNoAdverts),
                                   WSN_CASE(SetUpCase, ASourceWakesTheRelaysThatGaveUp),
                                   WSN_CASE(SetUpCase, EveryAttemptOfASearchIsPassedOnOnce),
                                   WSN_CASE(SetUpCase, ARepairsLayerIsNoAttemptOfASearch),
                                   WSN_CASE(SetUpCase, ARelayOfASearchCanStartItsOwn),
                                   WSN_CASE(SetUpCase, EpochsWrap),
                                   WSN_CASE(SetUpCase, PrintsItsTable),
                               });

} // namespace
} // namespace ns3::primar::test
