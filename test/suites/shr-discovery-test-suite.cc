// SPDX-License-Identifier: GPL-2.0-only

// SHR's request and reply phases (sections 4.1 and 4.2), and what it does with bad frames.

#include "shr-test-network.h"
#include "wsn-test-support.h"

#include "ns3/output-stream-wrapper.h"
#include "ns3/wsn-layout.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>

namespace ns3::shr::test
{
namespace
{

std::vector<int>
BreadthFirstDistances(uint32_t size, const Edges& edges, uint32_t root)
{
    const boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(edges.begin(),
                                                                                    edges.end(),
                                                                                    size);
    std::vector<int> distances(size, -1);
    distances[root] = 0;
    const auto record = boost::record_distances(distances.data(), boost::on_tree_edge());
    boost::breadth_first_search(graph, root, boost::visitor(boost::make_bfs_visitor(record)));
    return distances;
}

class DiscoveryCase : public MethodCase<DiscoveryCase>
{
  public:
    using MethodCase::MethodCase;

    void FullFloodsGiveExactDistances()
    {
        const uint32_t size = 60;
        for (uint32_t run = 1; run <= 20; ++run)
        {
            RngSeedManager::SetRun(run);
            auto random = CreateObject<UniformRandomVariable>();
            random->SetStream(1000);
            wsn::Layout layout;
            do
            {
                layout = wsn::Layout::RandomSquare(size, 100, *random);
            } while (layout.CountPieces(20) > 1);
            Edges edges;
            layout.ForEachLink(20, [&edges](uint32_t a, uint32_t b) { edges.emplace_back(a, b); });

            Network network(size, edges, {{"SuppressFloods", "false"}, {"Variant", "Shr"}});
            network.Send(0, 1, Seconds(60));
            for (uint32_t end : {0, 1})
            {
                const std::vector<int> expected = BreadthFirstDistances(size, edges, end);
                for (uint32_t node = 0; node < size; ++node)
                {
                    WSN_EXPECT_EQ(network.Distance(node, end), expected[node]);
                }
            }
        }
    }

    void FloodsAreRelayedWithinLambda()
    {
        Network network(4, Line(4));
        network.Send(0, 2, Seconds(10));
        // The destination relays no DREQ, and the source no DREP.
        WSN_REQUIRE_EQ(network.Senders(MessageType::DREQ), "0 1");
        const auto requests = network.GetSent(MessageType::DREQ);
        const auto replies = network.GetSent(MessageType::DREP);
        WSN_REQUIRE_EQ(replies.size(), 3U);
        WSN_EXPECT_EQ(requests[0].time, Time(0));
        WSN_EXPECT_IN(requests[1].time, NanoSeconds(1), MilliSeconds(100));
        WSN_EXPECT_EQ(+requests[1].header.hopCount, 2);
        WSN_EXPECT_EQ(replies[0].time, requests[1].time);
        WSN_EXPECT_IN(replies[2].time - replies[0].time, NanoSeconds(1), MilliSeconds(100));
        WSN_EXPECT_EQ(network.Distance(3, 2), 1);
        WSN_EXPECT_EQ(network.Distance(3, 0), -1);
        WSN_EXPECT_EQ(network.arrivals.size(), 1U);
    }

    void SearchBacksOffAndGivesUp()
    {
        // Nodes 0 to 5 all hear each other; node 6 is out of reach.
        Edges clique;
        for (uint32_t a = 0; a < 6; ++a)
        {
            for (uint32_t b = 0; b < a; ++b)
            {
                clique.emplace_back(a, b);
            }
        }
        Network network(7, clique, {{"BufferSize", "2"}});
        for (int i = 0; i < 3; ++i)
        {
            network.Send(0, 6, Time(0));
        }
        Network::Run(Seconds(100));

        std::vector<Time> times;
        std::map<uint32_t, int> relays;
        for (const auto& sent : network.GetSent(MessageType::DREQ))
        {
            if (sent.sender == 0)
            {
                times.push_back(sent.time);
            }
            relays[sent.header.sequence] += sent.sender == 0 ? 0 : 1;
        }
        WSN_REQUIRE_EQ(times.size(), 4U);
        WSN_REQUIRE_EQ(network.losses.size(), 3U);
        times.push_back(network.losses[1].time);
        for (int i = 0; i < 4; ++i)
        {
            const Time wait = Seconds(3 << i);
            WSN_EXPECT_IN(times[i + 1] - times[i], wait, wait + MilliSeconds(100));
            // The first relay silences the others, but not in a retry.
            WSN_EXPECT_EQ(relays[i], (i == 0 ? 1 : 5));
        }
        WSN_EXPECT_EQ(network.losses[0].reason, DropReason::BUFFER_FULL);
        WSN_EXPECT_EQ(network.losses[1].reason, DropReason::DISCOVERY_FAILED);
        WSN_EXPECT_EQ(network.losses[2].reason, DropReason::DISCOVERY_FAILED);
    }

    void LostReplyIsRetriedAndTheBufferSent()
    {
        Network network(3, Line(3));
        network.channel->loses = [](const auto& frame, uint32_t) {
            return frame.time < Seconds(1) && Network::HeaderOf(frame).type == MessageType::DREP;
        };
        network.Send(0, 2, Seconds(1));
        network.Send(0, 2, Seconds(10));
        WSN_REQUIRE_EQ(network.arrivals.size(), 2U);
        WSN_EXPECT_IN(network.arrivals[1].time, Seconds(3), Seconds(3.5));
    }

    void SourcesAckCancelsTheReplyNearby()
    {
        // The source 0 and the bystander 1 both hear the destination 2. Each waits U(0, lambda),
        // so the source's ACK comes first half of the time.
        int relayed = 0;
        const int runs = 200;
        for (int run = 1; run <= runs; ++run)
        {
            RngSeedManager::SetRun(run);
            Network network(3, {{0, 1}, {1, 2}, {0, 2}});
            network.Send(0, 2, Seconds(2));
            relayed += network.Senders(MessageType::DREP) == "2 1" ? 1 : 0;
        }
        WSN_EXPECT_IN(relayed, runs / 2 - 25, runs / 2 + 25);
    }

    void SecondCopyOfAReplyCancelsItsRelay()
    {
        // The relays 1, 2 and 3 hear each other, and join 0 to 4. The source's ACK is lost.
        const Edges edges{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}, {1, 4}, {2, 4}, {3, 4}};
        for (const auto& [suppress, replies] : {std::pair{"true", 2U}, std::pair{"false", 4U}})
        {
            Network network(5, edges, {{"SuppressReplies", suppress}});
            network.channel->loses = [](const auto& frame, uint32_t) {
                return frame.sender == 0 && Network::HeaderOf(frame).type == MessageType::ACK;
            };
            network.Send(0, 4, Seconds(10));
            WSN_EXPECT_EQ(network.GetSent(MessageType::DREP).size(), replies);
        }
    }

    void SsrRepliesAlongOnePath()
    {
        // 0 - 1 - 2, and a side branch 1 - 3 - 4.
        const Edges edges{{0, 1}, {1, 2}, {1, 3}, {3, 4}};
        {
            Network network(5, edges, {{"Variant", "Ssr"}});
            network.Send(0, 2, Seconds(10));
            WSN_EXPECT_EQ(network.Senders(MessageType::DIRECTED_DREP), "2 1");
            WSN_EXPECT_EQ(network.Senders(MessageType::DREP), "");
            WSN_EXPECT_EQ(network.Distance(3, 2), 2);
            WSN_EXPECT_EQ(network.Distance(4, 2), -1);
            WSN_EXPECT_EQ(network.arrivals.size(), 1U);
        }
        Network network(5, edges, {{"Variant", "Shr"}});
        network.Send(0, 2, Seconds(10));
        WSN_EXPECT_EQ(network.Distance(4, 2), 3);
    }

    void ConcurrentSearchesAllSucceedAtOnce()
    {
        // The second request overtakes the first in about half of the relays.
        Network network(8, Line(8));
        for (uint32_t destination : {7, 6, 5})
        {
            network.Send(0, destination, Time(0));
        }
        Network::Run(Seconds(2.9));
        WSN_EXPECT_EQ(network.arrivals.size(), 3U);
    }

    void SequenceNumbersWrap()
    {
        Network network(4, Line(4), {{"FirstSequenceNumber", "4294967293"}});
        for (int i = 0; i < 3; ++i)
        {
            network.Send(0, 3, Seconds(5));
        }
        WSN_EXPECT_EQ(network.arrivals.size(), 3U);
        WSN_EXPECT_EQ(network.GetSent(MessageType::DATA).back().header.sequence, 0U);

        // A flood from after the wrap is the fresher, so it may raise a distance.
        network.channel->delays.clear();
        network.Connect(0, 2, Time(0));
        network.Connect(2, 1, Time(0));
        network.Connect(1, 3, Time(0));
        network.Shr(0)->Forget(network.AddressOf(3));
        network.Send(0, 3, Seconds(5));
        WSN_EXPECT_EQ(network.Distance(1, 0), 2);
    }

    void UnreachedNodeLearnsFromData()
    {
        for (const std::string learn : {"true", "false"})
        {
            Network network(4, {{0, 1}, {1, 3}, {0, 2}, {2, 3}}, {{"LearnFromData", learn}});
            network.SetUp(2, false);
            network.Discover(0, 3);
            network.SetUp(2, true);
            network.SetUp(1, false);
            network.Send(0, 3, Seconds(10));
            WSN_EXPECT_EQ(network.arrivals.size(), (learn == "true" ? 1U : 0U));
        }
    }

    void MalformedFramesAreCounted()
    {
        Network network(2, Line(2));
        Header data;
        data.origin = network.AddressOf(0);
        data.target = network.AddressOf(1);
        data.distance = 1;
        Header hello;
        hello.type = MessageType::HELLO;
        Header pastItsLimit = data;
        pastItsLimit.hopCount = 9;
        pastItsLimit.hopLimit = 8;
        // No datagram, no entries, an impossible hop; then too short, and of no known type.
        for (const Header& header : {data, hello, pastItsLimit})
        {
            auto frame = Create<Packet>(30);
            frame->AddHeader(header);
            network.Inject(0, frame, RoutingProtocol::ETHER_TYPE);
        }
        network.Inject(0, Create<Packet>(15), RoutingProtocol::ETHER_TYPE);
        network.Inject(0, Create<Packet>(16), RoutingProtocol::ETHER_TYPE);
        Network::Run(Seconds(1));
        WSN_EXPECT_EQ(network.Shr(1)->GetMalformedCount(), 5U);
        WSN_EXPECT_EQ(network.losses.size(), 5U);
        WSN_EXPECT_EQ(network.arrivals.size(), 0U);
    }

    void PrintsItsTable()
    {
        Network network(4, Line(4), {{"Variant", "Shr"}});
        network.Send(0, 3, Seconds(10));
        std::ostringstream table;
        network.Shr(1)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
        WSN_EXPECT_EQ(table.str(),
                      "Node: 1, Time: +10s, SHR routing table\n"
                      "Destination     Hops\n"
                      "10.0.0.1        1\n"
                      "10.0.0.4        2\n\n");
    }
};

MethodSuite<DiscoveryCase> g_suite("shr-discovery",
                                   {
                                       WSN_CASE(DiscoveryCase, FullFloodsGiveExactDistances),
                                       WSN_CASE(DiscoveryCase, FloodsAreRelayedWithinLambda),
                                       WSN_CASE(DiscoveryCase, SearchBacksOffAndGivesUp),
                                       WSN_CASE(DiscoveryCase, LostReplyIsRetriedAndTheBufferSent),
                                       WSN_CASE(DiscoveryCase, SourcesAckCancelsTheReplyNearby),
                                       WSN_CASE(DiscoveryCase, SecondCopyOfAReplyCancelsItsRelay),
                                       WSN_CASE(DiscoveryCase, SsrRepliesAlongOnePath),
                                       WSN_CASE(DiscoveryCase, ConcurrentSearchesAllSucceedAtOnce),
                                       WSN_CASE(DiscoveryCase, SequenceNumbersWrap),
                                       WSN_CASE(DiscoveryCase, UnreachedNodeLearnsFromData),
                                       WSN_CASE(DiscoveryCase, MalformedFramesAreCounted),
                                       WSN_CASE(DiscoveryCase, PrintsItsTable),
                                   });

} // namespace
} // namespace ns3::shr::test
