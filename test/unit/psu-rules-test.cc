// SPDX-License-Identifier: GPL-2.0-only

// PSU's wire format, link-state databases, update policies, token bucket and reliable stream.

#include "wsn-header-checks.h"

#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/psu-link-state.h"
#include "ns3/psu-reliable-stream.h"
#include "ns3/psu-update-policy.h"
#include "ns3/uinteger.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>

using namespace ns3;
using namespace ns3::psu;

namespace
{

using Route = std::vector<PortId>;

Message
MakeRequest()
{
    Message request;
    request.type = Message::REQUEST;
    request.flow = 0x0a00000100000007;
    request.destination = Ipv4Address("10.0.0.9");
    request.rate = 3000;
    request.position = 1;
    request.route = {2, 0};
    request.visited = {5};
    request.reports = {{5, 0, 9, 100}, {5, 1, 9, 0}, {6, 0, 1, 256}};
    return request;
}

TEST(PsuWire, RequestHasTheDocumentedBytes)
{
    const std::vector<Bytes> fields{{1},
                                    {10, 0, 0, 1, 0, 0, 0, 7},
                                    {10, 0, 0, 9},
                                    {0, 0, 0x0b, 0xb8},
                                    {1, 2, 0, 2, 0, 0},
                                    {0, 1, 0, 5},
                                    {0, 2},
                                    {0, 5, 0, 0, 0, 9, 0, 2},
                                    {0, 0, 0, 0, 0, 100},
                                    {0, 1, 0, 0, 0, 0},
                                    {0, 6, 0, 0, 0, 1, 0, 1},
                                    {0, 0, 0, 0, 1, 0}};
    Bytes expected;
    for (const Bytes& field : fields)
    {
        expected.insert(expected.end(), field.begin(), field.end());
    }
    EXPECT_EQ(BytesOf(MakeRequest()), expected);

    Message read;
    ASSERT_EQ(Packet(expected.data(), expected.size()).PeekHeader(read), expected.size());
    EXPECT_EQ(BytesOf(read), expected);
    for (size_t size = 0; size < expected.size(); ++size)
    {
        EXPECT_EQ(Packet(expected.data(), size).PeekHeader(read), 0U) << size;
    }
}

TEST(PsuWire, OnlyARequestCanBeOnADetour)
{
    Message request = MakeRequest();
    Bytes expected = BytesOf(request);
    expected[0] = 0x81;
    request.detour = true;
    EXPECT_EQ(BytesOf(request), expected);

    Message read;
    ASSERT_EQ(Packet(expected.data(), expected.size()).PeekHeader(read), expected.size());
    EXPECT_TRUE(read.detour && read.type == Message::REQUEST);
    expected[0] = 0x82;
    EXPECT_EQ(Packet(expected.data(), expected.size()).PeekHeader(read), 0U);
}

TEST(PsuWire, RandomBytesAreRefusedOrKept)
{
    CheckRandomBytes<FrameHeader>();
    CheckRandomBytes<Message>();
}

TEST(PsuWire, TrimmingDropsTheFarthestReportsFirst)
{
    const uint32_t whole = MakeRequest().GetSerializedSize();
    for (const auto& [cut, left] : {std::pair(0, 3U), {1, 2}, {6, 2}, {7, 1}, {20, 1}, {21, 0}})
    {
        Message request = MakeRequest();
        request.TrimReports(whole - cut);
        EXPECT_EQ(request.reports.size(), left) << cut;
        EXPECT_LE(request.GetSerializedSize(), whole - cut);
        EXPECT_TRUE(left == 0 || request.reports.back().router == 6);
    }
}

struct Cable
{
    RouterId a;
    RouterId b;
    Kbps capacity;
};

Topology
MakeTopology(uint32_t routers, const std::vector<Cable>& cables)
{
    std::vector<std::vector<Topology::Link>> links(routers);
    for (const auto& [a, b, capacity] : cables)
    {
        const auto atA = static_cast<PortId>(links[a].size());
        links[a].push_back({b, static_cast<PortId>(links[b].size()), capacity, {}});
        links[b].push_back({a, atA, capacity, {}});
    }
    Topology topology;
    for (const auto& own : links)
    {
        topology.AddRouter(own);
    }
    return topology;
}

TEST(PsuLinkState, RoutesEqualBoostsDijkstra)
{
    using Graph = boost::adjacency_list<boost::vecS,
                                        boost::vecS,
                                        boost::directedS,
                                        boost::no_property,
                                        boost::property<boost::edge_weight_t, double>>;
    std::mt19937 random(1);
    int found = 0;
    int blocked = 0;
    for (int round = 0; round < 300; ++round)
    {
        const uint32_t routers = 3 + random() % 25;
        std::vector<Cable> cables;
        while (cables.size() < 2 * routers)
        {
            const RouterId a = random() % routers;
            cables.push_back({a, RouterId((a + 1 + random() % (routers - 1)) % routers), 100000});
        }
        const Topology topology = MakeTopology(routers, cables);
        GlobalDatabase database(topology, 0);
        const RouterId avoided = 1 + random() % (routers - 1);
        GlobalDatabase::Query query{0, 20000, (round % 5) * 0.5, {0, avoided}, {}};
        const auto weigh = [&query](double residual) {
            return std::pow(residual, -query.exponent);
        };

        Graph graph(routers);
        for (RouterId router = 0; router < routers; ++router)
        {
            for (PortId port = 0; topology.HasLink(router, port); ++port)
            {
                const Kbps residual = random() % 11 * 10000;
                router == 0 ? database.SetOwnResidual(port, residual)
                            : void(database.Merge({router, port, 1, residual}, Time(0)));
                const RouterId to = topology.GetLink(router, port).to;
                if (residual >= query.rate && to != avoided)
                {
                    boost::add_edge(router, to, weigh(residual), graph);
                }
            }
        }
        std::vector<double> best(routers);
        boost::dijkstra_shortest_paths(graph, 0, boost::distance_map(best.data()));

        for (query.to = 1; query.to < routers; ++query.to)
        {
            const auto route = database.FindRoute(query);
            ASSERT_EQ(route.has_value(), best[query.to] < 1e300);
            ++(route ? found : blocked);
            RouterId at = 0;
            double distance = 0;
            for (PortId port : route.value_or(Route()))
            {
                ASSERT_GE(database.GetResidual(at, port), query.rate);
                distance += weigh(database.GetResidual(at, port));
                at = topology.GetLink(at, port).to;
            }
            if (route)
            {
                ASSERT_EQ(at, query.to);
                ASSERT_NEAR(distance / best[query.to], 1, 1e-12);
            }
        }
    }
    EXPECT_GT(found, 3000);
    EXPECT_GT(blocked, 300);
}

TEST(PsuLinkState, AnOldReportNeverReplacesANewOne)
{
    const Topology topology = MakeTopology(3, {{0, 1, 100}, {1, 2, 100}});
    GlobalDatabase database(topology, 0);
    EXPECT_TRUE(database.Merge({1, 1, 5, 40}, Seconds(1)));
    EXPECT_FALSE(database.Merge({1, 1, 4, 90}, Seconds(2)));
    EXPECT_FALSE(database.Merge({1, 1, 5, 90}, Seconds(2)));
    EXPECT_FALSE(database.Merge({0, 0, 9, 0}, Seconds(2)));
    EXPECT_EQ(database.GetResidual(1, 1), 40U);
    EXPECT_EQ(database.GetResidual(0, 0), 100U);

    EXPECT_EQ(database.FindRoute({2, 40, 1, {}, Time(0)}), Route({0, 1}));
    EXPECT_FALSE(database.FindRoute({2, 41, 1, {}, Seconds(1)}));
    EXPECT_EQ(database.FindRoute({2, 41, 1, {}, Seconds(1.5)}), Route({0, 1}));
}

TEST(PsuLinkState, EitherEndTakesALinkOutOfUse)
{
    const Topology topology = MakeTopology(4, {{0, 1, 9}, {1, 3, 9}, {0, 2, 1}, {2, 3, 1}});
    GlobalDatabase database(topology, 0);
    EXPECT_EQ(database.FindNextHop(3), 0);
    EXPECT_TRUE(database.Merge(LinkStatus{3, 0, 1}));
    EXPECT_EQ(database.FindNextHop(3), 1);
    EXPECT_FALSE(database.FindRoute({3, 2, 1, {}, {}}));
    EXPECT_TRUE(database.Merge(LinkStatus{3, 0, 2}));
    EXPECT_FALSE(database.Merge(LinkStatus{3, 0, 1}));
    EXPECT_EQ(database.FindRoute({3, 2, 1, {}, {}}), Route({0, 1}));
}

TEST(PsuLinkState, AdmissionFillsALinkExactly)
{
    LocalDatabase database;
    database.AddLink(100);
    EXPECT_TRUE(database.Reserve(0, 60));
    EXPECT_FALSE(database.Reserve(0, 41));
    EXPECT_FALSE(database.Reserve(0, UINT32_MAX));
    EXPECT_TRUE(database.Reserve(0, 40));
    database.Confirm(0, 3);
    database.Release(0, 40, std::nullopt);
    EXPECT_EQ(database.GetLink(0).connections, 1U);
    database.Release(0, 60, 3);
    EXPECT_EQ(database.GetLink(0).GetResidual(), 100U);
    EXPECT_TRUE(database.GetLink(0).byLength.empty());
}

template <typename Policy, typename... Attributes>
Ptr<UpdatePolicy>
Make(const Attributes&... attributes)
{
    return CreateObjectWithAttributes<Policy>(attributes...);
}

/// On a link of 1,500 kb/s.
bool
Floods(Ptr<UpdatePolicy> policy,
       Kbps advertised,
       Kbps available,
       uint32_t connections = 1,
       uint32_t hops = 1,
       uint32_t maxHops = 1)
{
    return policy->OnChange({0, 1500, advertised, available, connections, hops, maxHops});
}

TEST(PsuPolicy, PartialNeverFloodsAndPeriodicAlwaysDoes)
{
    const auto partial = Make<PartialPolicy>();
    EXPECT_TRUE(partial->Piggybacks());
    EXPECT_FALSE(Floods(partial, 1500, 0));
    EXPECT_TRUE(partial->GetPeriod().IsZero());

    const auto periodic = Make<PeriodicPolicy>("Period", TimeValue(Seconds(7)));
    EXPECT_FALSE(periodic->Piggybacks());
    EXPECT_FALSE(Floods(periodic, 1500, 0));
    EXPECT_EQ(periodic->GetPeriod(), Seconds(7));
    EXPECT_TRUE(periodic->OnPeriod(0, 0));
    EXPECT_FALSE(periodic->SetAttributeFailSafe("Period", TimeValue(Time(0))));
}

TEST(PsuPolicy, ThresholdIsRelativeToWhatIsLeftNow)
{
    for (const auto& policy : {Make<ThresholdPolicy>("Threshold", DoubleValue(0.25)),
                               Make<DynamicThresholdPolicy>("Threshold", DoubleValue(0.25))})
    {
        EXPECT_FALSE(Floods(policy, 500, 400));
        EXPECT_TRUE(Floods(policy, 501, 400));
        EXPECT_FALSE(Floods(policy, 300, 400));
        EXPECT_TRUE(Floods(policy, 299, 400));
        EXPECT_TRUE(Floods(policy, 1, 0));
        EXPECT_TRUE(Floods(policy, 0, 1));
        EXPECT_FALSE(Floods(policy, 0, 0));
        policy->SetAttribute("Threshold", DoubleValue(0));
        EXPECT_TRUE(Floods(policy, 1500, 1499));
        EXPECT_FALSE(Floods(policy, 1500, 1500));
    }
}

TEST(PsuPolicy, DynamicThresholdRisesWhenUpdatesAreTooMany)
{
    const auto policy =
        Make<DynamicThresholdPolicy>("Threshold", DoubleValue(0.25), "Step", DoubleValue(0.25));
    policy->SetAttribute("MaxThreshold", DoubleValue(0.75));
    policy->SetAttribute("TargetRate", DoubleValue(0.5));
    policy->SetAttribute("Period", TimeValue(Seconds(4)));
    // Ten routers make the target 20 updates in a period.
    for (const auto& [updates, expected] :
         {std::pair(21, 0.5), {21, 0.75}, {99, 0.75}, {20, 0.5}, {0, 0.25}, {0, 0}, {0, 0}})
    {
        EXPECT_FALSE(policy->OnPeriod(updates, 10));
        DoubleValue threshold;
        policy->GetAttribute("Threshold", threshold);
        EXPECT_EQ(threshold.Get(), expected);
    }
    EXPECT_TRUE(Floods(policy, 1500, 1499));
}

TEST(PsuPolicy, ClassesChangeAtTheirBoundaries)
{
    const std::vector<std::pair<Ptr<UpdatePolicy>, std::vector<Kbps>>> cases{
        {Make<EqualClassPolicy>("Classes", UintegerValue(3)), {500, 1000}},
        {Make<EqualClassPolicy>("Classes", UintegerValue(1)), {}},
        {Make<UnequalClassPolicy>("Classes", UintegerValue(4), "Growth", DoubleValue(2)),
         {100, 300, 700}},
        {Make<EqualClassPolicy>("Width", DataRateValue(DataRate(400000))), {400, 800, 1200}},
        {Make<EqualClassPolicy>("Width", DataRateValue(DataRate(750000))), {750}},
        {Make<UnequalClassPolicy>("Width",
                                  DataRateValue(DataRate(30000)),
                                  "Growth",
                                  DoubleValue(3)),
         {30, 120, 390, 1200}}};
    for (const auto& [policy, expected] : cases)
    {
        std::vector<Kbps> boundaries;
        for (Kbps available = 1; available <= 1500; ++available)
        {
            EXPECT_EQ(Floods(policy, available, available - 1),
                      Floods(policy, available - 1, available));
            if (Floods(policy, available - 1, available))
            {
                boundaries.push_back(available);
            }
        }
        EXPECT_EQ(boundaries, expected);
        EXPECT_FALSE(Floods(policy, 0, 0));
        EXPECT_FALSE(policy->OnChange({0, 0, 0, 0, 0, 1, 1}));
    }
}

TEST(PsuPolicy, ALinkOfAnySpeedFloodsBeforeItFillsUp)
{
    for (const auto& policy : {Make<EqualClassPolicy>(), Make<UnequalClassPolicy>()})
    {
        for (const Kbps capacity : {100000, 500000, 1000000})
        {
            // It had room for the largest request, and now has none for the second smallest.
            EXPECT_TRUE(policy->OnChange({0, capacity, 20000, 2999, 1, 1, 1})) << capacity;
        }
    }
}

TEST(PsuPolicy, StabilityUsesTheMomentsSinceTheLastFlood)
{
    const auto policy = Make<StabilityPolicy>("Threshold", DoubleValue(0.5));
    // Of x and 0 the mean and the deviation are equal, so the function is one half.
    for (const auto& [advertised, available, expected] :
         {std::tuple(800, 0, true), {800, 1, false}, {0, 800, true}, {0, 0, false}})
    {
        EXPECT_EQ(Floods(policy, advertised, available), expected);
        policy->OnFlood();
    }
    // 900, 300 give 0.2; with another 300, 8/33; and with 0 as well, 19/44.
    policy->SetAttribute("Threshold", DoubleValue(0.25));
    EXPECT_FALSE(Floods(policy, 900, 300));
    EXPECT_FALSE(Floods(policy, 900, 300));
    EXPECT_TRUE(Floods(policy, 900, 0));
    policy->OnFlood();
    policy->SetAttribute("Threshold", DoubleValue(0));
    EXPECT_FALSE(Floods(policy, 900, 900));
    EXPECT_TRUE(Floods(policy, 900, 899));
    EXPECT_FALSE(Floods(policy, 900, 900)); // it varies, but a flood would say nothing new
}

TEST(PsuPolicy, AdaptiveBoundIsWhatIsLeftForEachConnection)
{
    const auto simple = Make<SimpleAdaptivePolicy>();
    const auto enhanced = Make<EnhancedAdaptivePolicy>();
    EXPECT_TRUE(Floods(simple, 500, 400, 4, 1, 3));
    EXPECT_FALSE(Floods(simple, 499, 400, 4, 1, 3));
    EXPECT_TRUE(Floods(enhanced, 700, 400, 4, 1, 3));
    EXPECT_FALSE(Floods(enhanced, 699, 400, 4, 1, 3));
    for (const auto& policy : {simple, enhanced})
    {
        EXPECT_TRUE(Floods(policy, 300, 400, 4, 3, 3));
        EXPECT_FALSE(Floods(policy, 301, 400, 4, 3, 3));
        EXPECT_TRUE(Floods(policy, 1, 0));
        EXPECT_FALSE(Floods(policy, 0, 0));
        EXPECT_TRUE(Floods(policy, 1499, 1500, 0));
        EXPECT_FALSE(Floods(policy, 1500, 1500, 0));
    }
}

TEST(PsuTokenBucket, PassesItsRateAndNoLargerBurst)
{
    TokenBucket bucket(DataRate("8kbps"), 500);
    EXPECT_FALSE(bucket.Take(501, Seconds(100)));
    EXPECT_TRUE(bucket.Take(500, Seconds(100)));
    EXPECT_FALSE(bucket.Take(1, Seconds(100)));
    EXPECT_FALSE(bucket.Take(251, MilliSeconds(100250)));
    EXPECT_EQ(bucket.Take(250, MilliSeconds(100250)), Time(0));

    TokenBucket shaper(DataRate("8kbps"), 500, 300);
    EXPECT_EQ(shaper.Take(600, Time(0)), MilliSeconds(100));
    EXPECT_FALSE(shaper.Take(201, Time(0)));
    EXPECT_EQ(shaper.Take(200, Time(0)), MilliSeconds(300));
}

TEST(PsuReliableStream, KeepsItsDeadlinesAndBounds)
{
    const ReliableStream::Timing timing{MilliSeconds(100), MilliSeconds(10), 0};
    ReliableStream stream(timing);
    const auto message = Create<Packet>(1);
    stream.Push(message, false);
    EXPECT_FALSE(stream.NextToSend(Time(0))->prompt);
    EXPECT_EQ(stream.GetRetryTime(), MilliSeconds(2010));
    stream.OnAcknowledgement(2); // of a message that was never sent
    EXPECT_EQ(stream.Rewind(), 1U);
    EXPECT_TRUE(stream.NextToSend(Seconds(3))->repeated);
    EXPECT_EQ(stream.GetRetryTime(), MilliSeconds(3110));
    stream.OnAcknowledgement(1);
    EXPECT_EQ(stream.GetRetryTime(), Time::Max());

    stream.OnSegment(0, message, false, Time(0));
    EXPECT_EQ(stream.GetAcknowledgementTime(), Seconds(1));
    stream.OnSegment(2, message, true, Time(0));
    EXPECT_EQ(stream.GetAcknowledgementTime(), MilliSeconds(50));
    EXPECT_EQ(stream.Acknowledge(), 1);

    size_t queued = 0;
    size_t sent = 0;
    while (stream.Push(message, true))
    {
        ++queued;
        sent += stream.NextToSend(Time(0)) ? 1 : 0;
    }
    EXPECT_EQ(queued, ReliableStream::MAX_QUEUED);
    EXPECT_EQ(sent, ReliableStream::WINDOW);
}

TEST(PsuReliableStream, DeliversOnceAndInOrderThroughLossAndWrapAround)
{
    constexpr uint32_t MESSAGES = 70000;
    const ReliableStream::Timing timing{MilliSeconds(100), Time(0), 0};
    ReliableStream sender(timing);
    ReliableStream receiver(timing);
    std::mt19937 random(1);
    uint32_t pushed = 0;
    uint32_t received = 0;
    for (int round = 0; round < 10000 && received < MESSAGES; ++round)
    {
        while (pushed < std::min(MESSAGES, received + 300))
        {
            sender.Push(Create<Packet>(pushed++ % 1009), true);
        }
        sender.Rewind();
        while (const auto segment = sender.NextToSend(Time(0)))
        {
            if (random() % 100 > 0)
            {
                receiver.OnSegment(segment->sequence, segment->message, true, Time(0));
            }
        }
        while (const auto message = receiver.NextReceived())
        {
            ASSERT_EQ(message->GetSize(), received++ % 1009);
        }
        if (random() % 4 > 0)
        {
            sender.OnAcknowledgement(receiver.Acknowledge());
        }
    }
    EXPECT_EQ(received, MESSAGES);
}

} // namespace
