// SPDX-License-Identifier: GPL-2.0-only

// The control plane: Trickle, DIS, DODAG choice, repair, DAOs and malformed input.

#include "rpl-test-network.h"
#include "wsn-test-support.h"

#include "ns3/output-stream-wrapper.h"

#include <sstream>

namespace ns3::rpl::test
{

namespace
{

using wsn::DropReason;

/// \return a root's DIO for a node that plays the part
Dio
RootDio()
{
    Dio dio;
    dio.rank = 256;
    dio.grounded = true;
    dio.mode = STORING;
    dio.dodagId = "fd00::1";
    dio.configuration.emplace().codePoint = 1;
    dio.prefixes = {{{dio.dodagId, 64}}};
    return dio;
}

class Control : public wsn::test::MethodCase<Control>
{
  public:
    using MethodCase::MethodCase;

    void TrickleDoublesUpToImax()
    {
        SetDefault("DioIntervalMin", "10");
        SetDefault("DioIntervalDoublings", "4");
        Network net(Line(1));
        net.SetRoot(0);
        net.Run(15.36 + 20 * 16.384);
        ExpectTrickle(net.DioTimes(0), 0, 1.024, 4, 24);
    }

    void TrickleResetsOnlyWhenItShould()
    {
        Network net(Line(2), Network::Medium::SIMPLE);
        RplHelper::Exclude(net.devices.Get(1));
        net.SetRoot(0);
        net.RunUntil(1050); // The ninth interval has begun, and its DIO is at least 500 s off.
        net.Inject(1, 0, Dis{});
        net.Inject(1, std::nullopt, Dis{5, {}, {}});
        net.Inject(1, std::nullopt, Dis{{}, "fd00::99", {}});
        net.Inject(1, std::nullopt, Dis{{}, {}, 3});
        net.RunUntil(1100);
        NS_TEST_EXPECT_MSG_EQ(net.DioTimes(0, 1050).size(), 0, "no reset");
        auto answers = net.SentBy<Dio>(0, 1050);
        NS_TEST_ASSERT_MSG_EQ(answers.size(), 1, "a unicast DIS gets a unicast DIO");
        NS_TEST_EXPECT_MSG_EQ(std::get<Dio>(answers[0].message).configuration.has_value(),
                              true,
                              "");

        net.Inject(1, std::nullopt, Dis{0, net.Global(0), FIRST_SEQUENCE});
        net.RunUntil(1102);
        net.Inject(1, std::nullopt, Dis{}); // At Imin already, this changes nothing.
        net.RunUntil(1100 + 4.096 * 15);
        ExpectTrickle(net.DioTimes(0, 1100), 1100, 4.096, 8, 4);

        net.RunUntil(2000);
        net.At(0)->GetInstance()->GlobalRepair();
        net.Run(4.096 * 15);
        ExpectTrickle(net.DioTimes(0, 2000), 2000, 4.096, 8, 4);
    }

    void TrickleCountsOnlyDiosFromAbove()
    {
        for (uint8_t redundancy : {0, 2})
        {
            for (uint32_t talker : {0, 2})
            {
                Network net(Line(3), Network::Medium::SIMPLE);
                SilenceProbes(net, 1);
                RplHelper::Exclude(net.devices.Get(0));
                RplHelper::Exclude(net.devices.Get(2));
                Dio dio = RootDio();
                dio.configuration->redundancy = redundancy;
                net.Run(1);
                net.Inject(0, std::nullopt, dio);
                dio.rank = talker == 0 ? 256 : 768;
                for (int i = 0; i < 123; ++i)
                {
                    net.Run(0.5);
                    net.Inject(talker, std::nullopt, dio);
                }
                bool suppressed = redundancy > 0 && talker == 0;
                NS_TEST_EXPECT_MSG_EQ(net.DioTimes(1).size(), (suppressed ? 0 : 4), talker);
            }
        }
    }

    void NodesLearnTheRootsSettings()
    {
        Network net(Line(3));
        RootSettings settings = net.At(0)->GetRootSettings(PREFIX);
        settings.function = ObjectFactory("ns3::rpl::Of0");
        settings.minHopRankIncrease = 100;
        settings.preference = 5;
        settings.mode = NON_STORING;
        settings.routes = {{{"2001:7::", 48}, 1, 600}};
        net.At(0)->AddRoot(settings);
        net.Run(60);
        Dio dio = std::get<Dio>(net.SentBy<Dio>(2).back().message);
        NS_TEST_EXPECT_MSG_EQ(net.At(2)->GetInstance()->GetDodag().GetFunction()->GetCodePoint(),
                              0,
                              "found by its code point, though the attribute says MRHOF");
        NS_TEST_EXPECT_MSG_EQ(dio.configuration->minHopRankIncrease, 100, "");
        NS_TEST_EXPECT_MSG_EQ(dio.configuration->maxRankIncrease, 7 * 9 * 100, "follows the step");
        NS_TEST_EXPECT_MSG_EQ(+dio.preference, 5, "");
        NS_TEST_EXPECT_MSG_EQ(+dio.mode, 1, "");
        NS_TEST_EXPECT_MSG_EQ(dio.dodagId, net.Global(0), "");
        NS_TEST_EXPECT_MSG_EQ(dio.prefixes.at(0).prefix.address, net.Global(2), "its own address");
        NS_TEST_EXPECT_MSG_EQ(dio.routes.at(0).prefix, settings.routes[0].prefix, "");
    }

    void MrhofRunsOnEachMetric()
    {
        for (const std::string metric : {"Etx", "HopCount", "Latency"})
        {
            Network net(Line(3));
            net.At(0)->SetAttribute("ObjectiveFunction",
                                    StringValue("ns3::rpl::Mrhof[Metric=" + metric + "]"));
            net.SetRoot(0);
            net.Run(60);
            Metrics metrics = std::get<Dio>(net.SentBy<Dio>(2).back().message).metrics;
            NS_TEST_EXPECT_MSG_EQ(metrics.etx.has_value(), false, metric);
            NS_TEST_EXPECT_MSG_EQ(+metrics.hopCount.value_or(0),
                                  (metric == "HopCount" ? 3 : 0),
                                  "");
            NS_TEST_EXPECT_MSG_EQ((metrics.latencyUs > 256U * 65536),
                                  (metric == "Latency"),
                                  metric);
            NS_TEST_EXPECT_MSG_EQ(net.Rank(2), 768, metric);
        }
    }

    void AMissingConfigurationIsAskedFor()
    {
        Network net(Line(2));
        RplHelper::Exclude(net.devices.Get(0));
        Dio dio = RootDio();
        dio.configuration.reset();
        net.Run(0.1);
        net.Inject(0, std::nullopt, dio);
        net.Run(0.1);
        NS_TEST_EXPECT_MSG_EQ(net.Parent(1), -1, "");
        NS_TEST_EXPECT_MSG_EQ(net.SentBy<Dis>(1).at(0).destination, net.Id(0).address, "");
        net.Inject(0, 1, RootDio());
        dio.rank = 512;
        net.Inject(0, std::nullopt, dio);
        net.Run(0.1);
        NS_TEST_EXPECT_MSG_EQ(net.Rank(1), 768, "later DIOs need none");
    }

    void LeavesJoinButDoNotRoute()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(4));
            net.At(2)->SetAttribute("Leaf", BooleanValue(true));
            net.SetRoot(0);
            net.Run(200);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(2)), 2, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(2, net.Global(0)), 2, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Parent(3), -1, mode);
            NS_TEST_EXPECT_MSG_EQ(net.DioTimes(2).size(), 0, mode);
            net.Inject(3, 2, Dis{});
            net.Run(1);
            NS_TEST_EXPECT_MSG_EQ(std::get<Dio>(net.SentBy<Dio>(2).at(0).message).rank, 0xffff, "");
        }
    }

    void AnUnknownFunctionOrModeMakesALeaf()
    {
        for (bool unknownMode : {false, true})
        {
            Network net(Line(2));
            RplHelper::Exclude(net.devices.Get(0));
            Dio dio = RootDio();
            dio.mode = unknownMode ? static_cast<Mode>(4) : STORING;
            dio.configuration->codePoint = unknownMode ? 1 : 999;
            net.Run(1);
            net.Inject(0, std::nullopt, dio);
            net.Run(60);
            NS_TEST_EXPECT_MSG_EQ(net.Parent(1), 0, unknownMode);
            NS_TEST_EXPECT_MSG_EQ(net.DioTimes(1).size(), 0, unknownMode);
        }
    }

    void NodesChooseAmongRoots()
    {
        // The far root's attribute, and how many of the four nodes between then follow it.
        for (auto [name, value, followers] :
             {std::tuple{"Preference", "0", 2}, {"Preference", "1", 4}, {"Grounded", "false", 0}})
        {
            Network net(Line(6));
            net.At(5)->SetAttribute(name, StringValue(value));
            net.SetRoot(0);
            net.SetRoot(5);
            net.Run(200);
            for (int i = 1; i <= 4; ++i)
            {
                uint32_t root = i > 4 - followers ? 5 : 0;
                NS_TEST_EXPECT_MSG_EQ(net.DodagOf(i).dodagId, net.Global(root), name << ' ' << i);
                NS_TEST_EXPECT_MSG_GT(net.Probe(root, net.Global(i)), 0, name << ' ' << i);
                NS_TEST_EXPECT_MSG_EQ(net.HasRoute(5 - root, net.Global(i)), false, name);
            }
        }
    }

    void ACutOffBranchFloatsAndReturns()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(4));
            net.At(1)->SetAttribute("FloatWhenDetached", BooleanValue(true));
            net.SetRoot(0);
            net.Run(60);
            net.SetPowered(0, false);
            net.Send(1, net.Global(0));
            net.Run(60);
            NS_TEST_EXPECT_MSG_EQ(net.DodagOf(3).dodagId, net.Global(1), mode);
            NS_TEST_EXPECT_MSG_EQ(net.DodagOf(3).grounded, false, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(1, net.Global(3)), 2, mode);
            net.SetPowered(0, true);
            net.Run(100);
            NS_TEST_EXPECT_MSG_EQ(net.DodagOf(3).grounded, true, mode);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(3)), 3, mode);
        }
    }

    void LocalRepairTurnsABranchRound()
    {
        // A ring of seven. When 1 fails, its child 2 must become the child of its own child.
        std::vector<Vector> ring;
        for (int i = 0; i < 7; ++i)
        {
            ring.emplace_back(50 * std::cos(i * 2 * M_PI / 7), 50 * std::sin(i * 2 * M_PI / 7), 0);
        }
        for (auto medium : {Network::Medium::LR_WPAN, Network::Medium::SIMPLE})
        {
            for (const char* mode : {"Storing", "NonStoring"})
            {
                SetDefault("Mode", mode);
                Network net(ring, medium);
                net.SetRoot(0);
                net.Run(100);
                NS_TEST_ASSERT_MSG_EQ(net.Parent(3), 2, mode);
                net.nodes.Get(1)->GetObject<Ipv6>()->SetDown(1);
                net.SetPowered(1, false);
                net.Run(500);
                auto dios = net.SentBy<Dio>(2, 100);
                bool poisoned = std::any_of(dios.begin(), dios.end(), [](const auto& sent) {
                    return std::get<Dio>(sent.message).rank == INFINITE_RANK;
                });
                NS_TEST_EXPECT_MSG_EQ(poisoned, true, mode);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(2, net.Global(0)), 5, mode);
                NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(2)), 5, mode);
                NS_TEST_EXPECT_MSG_EQ(+net.DodagOf(2).version, 240, "with no global repair");
            }
        }
    }

    void VersionsAndSequencesWrap()
    {
        SetDefault("GlobalRepairInterval", "30s");
        Network net(Line(3), Network::Medium::SIMPLE);
        net.SetRoot(0);
        net.Run(30 * 150 + 25);
        NS_TEST_EXPECT_MSG_EQ(+net.DodagOf(2).version, 150 - 16 - 128, "");
        net.Run(3 * 1800);
        NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(2)), 2, "");
    }

    void RoutesAreRefreshedAndExpire()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            SetDefault("DefaultLifetime", "10");
            SetDefault("LifetimeUnit", "10");
            Network net(Line(3), Network::Medium::SIMPLE);
            net.SetRoot(0);
            net.Run(30);
            for (int i = 0; i < 100; ++i)
            {
                net.Run(10);
                NS_TEST_ASSERT_MSG_EQ(net.HasRoute(0, net.Global(2)), true, mode);
            }
            net.Cut(1, 2);
            double last = net.SentBy<Dao>(2).back().time.GetSeconds();
            net.RunUntil(last + 99);
            NS_TEST_EXPECT_MSG_EQ(net.HasRoute(0, net.Global(2)), true, mode);
            net.RunUntil(last + 102);
            NS_TEST_EXPECT_MSG_EQ(net.HasRoute(0, net.Global(2)), false, mode);
        }
    }

    void DtsnTriggersDaos()
    {
        for (const std::string mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(3));
            net.SetRoot(0);
            net.Run(100);
            net.At(0)->GetInstance()->RequestDaos();
            net.Run(30);
            NS_TEST_EXPECT_MSG_EQ(net.SentBy<Dao>(1, 100).size(), 1, mode);
            NS_TEST_EXPECT_MSG_EQ(net.SentBy<Dao>(2, 100).size(),
                                  (mode == "Storing" ? 0 : 1),
                                  mode);
        }
    }

    void UnacknowledgedDaosAreRetried()
    {
        for (bool ack : {true, false})
        {
            SetDefault("DaoAck", ack ? "true" : "false");
            Network net(Line(2));
            RplHelper::Exclude(net.devices.Get(0));
            net.Run(1);
            net.Inject(0, std::nullopt, RootDio());
            net.Run(550);
            auto daos = net.SentBy<Dao>(1);
            NS_TEST_ASSERT_MSG_EQ(daos.size(), (ack ? 6 : 1), "one, and DaoRetries more");
            NS_TEST_EXPECT_MSG_EQ_TOL(daos[0].time.GetSeconds(), 2, 0.51, "after DaoDelay");
            const Dao& last = std::get<Dao>(daos.back().message);
            NS_TEST_EXPECT_MSG_EQ(last.wantsAck, ack, "");
            NS_TEST_EXPECT_MSG_EQ(+last.sequence, 239 + int(daos.size()), "");
            NS_TEST_EXPECT_MSG_EQ(+last.targets.at(0).transits.at(0).pathSequence, 240, "");
        }
    }

    void AFullParentIsLeftForAnother()
    {
        Network net({{0, 0, 0}, {35, 20, 0}, {35, -500, 0}, {70, 0, 0}});
        net.At(1)->SetAttribute("MaxRoutes", UintegerValue(0));
        net.SetRoot(0);
        net.Run(60);
        NS_TEST_EXPECT_MSG_EQ(+std::get<DaoAck>(net.SentBy<DaoAck>(1).at(0).message).status,
                              128,
                              "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Global(0)), 2, "it is better than no parent");
        net.Move(2, {35, -20, 0});
        net.Run(100);
        NS_TEST_EXPECT_MSG_EQ(net.Parent(3), 2, "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(3)), 2, "");
    }

    void PrefixTargetsAndDescriptorsArePassedUp()
    {
        Network net(Line(3));
        net.SetRoot(0);
        net.Run(60);
        net.Inject(2, 1, Dao{0, false, 7, {}, {{{"fd77::", 48}, 0xcafe, {{250, 255, {}}}}}});
        net.Run(5);
        const Route* route = net.At(0)->GetInstance()->GetRoutes().Lookup("fd77:0:0:5::1");
        NS_TEST_ASSERT_MSG_EQ((route != nullptr), true, "");
        NS_TEST_EXPECT_MSG_EQ(*route->descriptor, 0xcafe, "");
        NS_TEST_EXPECT_MSG_EQ(+route->pathSequence, 250, "");
        NS_TEST_EXPECT_MSG_EQ(route->hops.at(0).expiry, Time::Max(), "");
    }

    void ARestartedRouterIsReachedAgain()
    {
        for (const char* mode : {"Storing", "NonStoring"})
        {
            SetDefault("Mode", mode);
            Network net(Line(4));
            net.SetRoot(0);
            net.Run(3000);
            net.Restart(1);
            net.Run(90);
            for (uint32_t i = 1; i < 4; ++i)
            {
                NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(i)), i, mode);
            }
        }
    }

    void AFullNeighbourTableKeepsTheParent()
    {
        SetDefault("MaxNeighbours", "2");
        Network net({{0, 0, 0}, {40, 0, 0}, {60, 0, 0}, {60, 5, 0}, {60, 10, 0}, {60, 15, 0}});
        net.At(0)->SetAttribute("Mode", StringValue("NoDownwardRoutes"));
        net.SetRoot(0);
        net.Run(200);
        size_t known = 0;
        for (uint32_t i = 0; i < 6; ++i)
        {
            known += net.At(1)->GetLinkQuality(net.Id(i)).has_value();
        }
        NS_TEST_EXPECT_MSG_EQ(known, 2, "");
        NS_TEST_EXPECT_MSG_EQ(net.Parent(1), 0, "");
    }

    void MalformedMessagesAreCountedAndDropped()
    {
        Network net(Line(3), Network::Medium::SIMPLE);
        net.SetRoot(0);
        net.Run(60);
        Ipv6Address source = net.Id(2).address;
        Ipv6Address destination = net.Id(1).address;
        auto whole = Create<Packet>();
        whole->AddHeader(MessageHeader(RootDio(), source, destination));
        for (uint32_t size = 1; size < whole->GetSize(); ++size)
        {
            net.Inject(2,
                       1,
                       Datagram::Make(source, destination, 58, whole->CreateFragment(0, size)));
            net.Run(0.01);
        }
        uint32_t expected = whole->GetSize() - 1;
        NS_TEST_EXPECT_MSG_EQ(net.At(1)->GetMalformedCount(), expected, "truncated");

        Dio zeroStep = RootDio();
        zeroStep.configuration->minHopRankIncrease = 0;
        Dio endless = RootDio();
        endless.configuration->intervalDoublings = 255;
        Target bare{{"fd00::5"}, {}, {}};
        Target withParent{{"fd00::5"}, {}, {{240, 30, "fd00::6"}}};
        for (const Message& message : std::vector<Message>{zeroStep,
                                                           endless,
                                                           Dao{},
                                                           Dao{0, false, 1, {}, {bare}},
                                                           Dao{0, false, 1, {}, {withParent}}})
        {
            net.Inject(2, 1, message);
            net.Run(0.01);
            NS_TEST_EXPECT_MSG_EQ(net.At(1)->GetMalformedCount(), ++expected, "unusable");
        }
        NS_TEST_EXPECT_MSG_EQ(net.drops[DropReason::MALFORMED], expected, "");
        NS_TEST_EXPECT_MSG_EQ(net.Probe(0, net.Global(2)), 2, "");
    }

    void CorruptedPacketsBreakNothing()
    {
        // Real packets with a few octets changed, and the checksum made right again.
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(30000);
        for (const char* mode : {"StoringMulticast", "NonStoring"})
        {
            SetDefault("Mode", mode);
            SetDefault("ObjectiveFunction", AllMetrics::GetTypeId().GetName());
            Network net(Line(4), Network::Medium::SIMPLE);
            net.SetRoot(0);
            net.Run(60);
            std::vector<Network::Sent> corpus(net.sent.begin(), net.sent.end());
            for (int i = 0; i < 3000; ++i)
            {
                uint32_t from = random->GetInteger(0, 3);
                uint32_t to = from == 0 || (from < 3 && i % 2 == 0) ? from + 1 : from - 1;
                const auto& seed = corpus[random->GetInteger(0, corpus.size() - 1)].message;
                auto packet = Create<Packet>();
                packet->AddHeader(MessageHeader(seed, "::", "::"));
                MessageHeader header;
                Corrupt(packet, *random)->PeekHeader(header);
                const auto* dio =
                    header.GetMessage() ? std::get_if<Dio>(&*header.GetMessage()) : nullptr;
                // A DIO every millisecond is legal, and would only make the test slow.
                if (header.GetMessage() &&
                    !(dio && dio->configuration && dio->configuration->intervalMin < 10))
                {
                    net.Inject(from, to, *header.GetMessage());
                }

                Datagram data = Datagram::Make(net.Global(from), net.Global(to), 59, packet);
                data.rpl.info = PacketInfo{0, 2};
                if (i % 3 == 0)
                {
                    data.rpl.route = SourceRoute{2, {net.Global(2), net.Global(3)}};
                }
                else
                {
                    data.ip.SetDestination(net.Global(i % 4));
                }
                Ptr<Packet> frame = data.Assemble();
                Ipv6Header ip;
                frame->RemoveHeader(ip);
                frame = Corrupt(frame, *random, 16);
                // ns-3's own parsers abort on nonsense, so none of it may be addressed to them.
                bool isOurs = Stack::IsLeftToRpl(ip, frame);
                frame->AddHeader(ip);
                auto parsed = Datagram::Parse(frame);
                if (isOurs && (!parsed || parsed->ip.GetNextHeader() == 59))
                {
                    net.devices.Get(from)->Send(frame, net.devices.Get(to)->GetAddress(), 0x86dd);
                }
                net.Run(0.1);
            }
            NS_TEST_EXPECT_MSG_GT(net.drops[DropReason::MALFORMED], 500, mode);
            for (uint32_t i = 0; i < 4; ++i)
            {
                net.Restart(i);
            }
            net.Run(60);
            NS_TEST_EXPECT_MSG_EQ(net.Probe(3, net.Global(0)), 3, mode);
        }
    }

    void TheHelperPrintsAndExplains()
    {
        Network net({{0, 0, 0}, {40, 0, 0}, {500, 0, 0}}, Network::Medium::SIMPLE);
        net.SetRoot(0);
        net.Run(60);
        std::ostringstream graph;
        RplHelper::PrintDodag(net.nodes, graph);
        NS_TEST_EXPECT_MSG_EQ(graph.str(),
                              "digraph rpl {\n  rankdir=BT;\n"
                              "  0 [label=\"0\\nrank 256\", shape=doublecircle];\n"
                              "  1 [label=\"1\\nrank 512\"];\n  1 -> 0 [label=\"1.00\"];\n"
                              "  2 [style=dotted];\n}\n",
                              "");
        std::ostringstream table;
        std::ostringstream route;
        net.At(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::S);
        route << net.Global(1) << "/128 via " << net.Id(1).address;
        NS_TEST_EXPECT_MSG_NE(table.str().find(route.str()), std::string::npos, table.str());

        for (auto [prefix, word] : {std::pair{"2001:db8:1::", "documentation"},
                                    {"fe80::", "global"},
                                    {"ff05::", "global"},
                                    {"fd00::1", "/64"}})
        {
            std::string fault = RoutingProtocol::FindFault(net.At(0)->GetRootSettings(prefix));
            NS_TEST_EXPECT_MSG_NE(fault.find(word), std::string::npos, prefix);
        }
    }

  private:
    static void SilenceProbes(Network& net, uint32_t node)
    {
        net.At(node)->SetAttribute("ProbingInterval", TimeValue(Time(0)));
    }

    static Ptr<Packet> Corrupt(Ptr<Packet> packet,
                               UniformRandomVariable& random,
                               uint32_t span = 999)
    {
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        for (uint32_t n = random.GetInteger(1, 3); n > 0; --n)
        {
            bytes[random.GetInteger(0, std::min<size_t>(span, bytes.size()) - 1)] =
                random.GetInteger(0, 255);
        }
        return Create<Packet>(bytes.data(), bytes.size());
    }

    /// Each interval must have exactly one DIO, in its second half (RFC 6206, 4.2).
    void ExpectTrickle(const std::vector<double>& times,
                       double start,
                       double interval,
                       int doublings,
                       size_t count)
    {
        NS_TEST_ASSERT_MSG_EQ(times.size(), count, "from " << start);
        for (double time : times)
        {
            NS_TEST_EXPECT_MSG_EQ_TOL(time, start + 0.75 * interval, 0.25 * interval, "");
            start += interval;
            interval *= doublings-- > 0 ? 2 : 1;
        }
    }
};

wsn::test::MethodSuite<Control> g_suite(
    "rpl",
    {
        {"TrickleDoublesUpToImax", &Control::TrickleDoublesUpToImax},
        {"TrickleResetsOnlyWhenItShould", &Control::TrickleResetsOnlyWhenItShould},
        {"TrickleCountsOnlyDiosFromAbove", &Control::TrickleCountsOnlyDiosFromAbove},
        {"NodesLearnTheRootsSettings", &Control::NodesLearnTheRootsSettings},
        {"MrhofRunsOnEachMetric", &Control::MrhofRunsOnEachMetric},
        {"AMissingConfigurationIsAskedFor", &Control::AMissingConfigurationIsAskedFor},
        {"LeavesJoinButDoNotRoute", &Control::LeavesJoinButDoNotRoute},
        {"AnUnknownFunctionOrModeMakesALeaf", &Control::AnUnknownFunctionOrModeMakesALeaf},
        {"NodesChooseAmongRoots", &Control::NodesChooseAmongRoots},
        {"ACutOffBranchFloatsAndReturns", &Control::ACutOffBranchFloatsAndReturns},
        {"LocalRepairTurnsABranchRound", &Control::LocalRepairTurnsABranchRound},
        {"VersionsAndSequencesWrap", &Control::VersionsAndSequencesWrap},
        {"RoutesAreRefreshedAndExpire", &Control::RoutesAreRefreshedAndExpire},
        {"DtsnTriggersDaos", &Control::DtsnTriggersDaos},
        {"UnacknowledgedDaosAreRetried", &Control::UnacknowledgedDaosAreRetried},
        {"AFullParentIsLeftForAnother", &Control::AFullParentIsLeftForAnother},
        {"PrefixTargetsAndDescriptorsArePassedUp",
         &Control::PrefixTargetsAndDescriptorsArePassedUp},
        {"ARestartedRouterIsReachedAgain", &Control::ARestartedRouterIsReachedAgain},
        {"AFullNeighbourTableKeepsTheParent", &Control::AFullNeighbourTableKeepsTheParent},
        {"MalformedMessagesAreCountedAndDropped", &Control::MalformedMessagesAreCountedAndDropped},
        {"CorruptedPacketsBreakNothing", &Control::CorruptedPacketsBreakNothing},
        {"TheHelperPrintsAndExplains", &Control::TheHelperPrintsAndExplains},
    });

} // namespace

} // namespace ns3::rpl::test
