// SPDX-License-Identifier: GPL-2.0-only

// How RPL keeps routes up across changes of parent, backlogs of DAOs, and bad spells of a link.

#include "rpl-test-network.h"
#include "wsn-test-support.h"

#include <set>

namespace ns3::rpl::test
{

namespace
{

constexpr uint32_t FIRST = 1;
constexpr uint32_t SECOND = 2;
constexpr uint32_t ROUTER = 3;
constexpr uint32_t CHILD = 4;

/// A hundred that a test adds, the router and its child.
constexpr size_t ALL_TARGETS = 102;

/// A router with a child, below the first of two parents whose DIOs the test writes.
class Fork : public Network
{
  public:
    Fork()
        : Network({{500, 0, 0}, {0, 20, 0}, {0, -20, 0}, {40, 0, 0}, {80, 0, 0}}, Medium::SIMPLE)
    {
        RplHelper::Exclude(devices.Get(FIRST));
        RplHelper::Exclude(devices.Get(SECOND));
        SetRoot(0);
        Run(10);
        dio = std::get<Dio>(SentBy<Dio>(0).at(0).message);
        Advertise(FIRST, 1024);
        Advertise(SECOND, 1024);
        RunUntil(100);
    }

    void Advertise(uint32_t parent, uint16_t rank)
    {
        dio.rank = rank;
        Inject(parent, std::nullopt, dio);
        Run(0.01);
    }

    /// Has the child tell of targets in fd77::/16, by number.
    void AddTargets(uint8_t first, uint8_t count, uint8_t pathSequence = 0) const
    {
        for (uint8_t number = first; number < first + count; ++number)
        {
            uint8_t bytes[16] = {0xfd, 0x77, number};
            const Target target{{Ipv6Address(bytes)}, {}, {{pathSequence, 255, {}}}};
            Inject(CHILD, ROUTER, Dao{0, false, number, {}, {target}});
        }
    }

    /// \return the targets that the router has advertised to a parent since a time
    std::set<Prefix> Advertised(uint32_t parent, double sinceSeconds) const
    {
        return ListTargets(parent, sinceSeconds, false);
    }

    /// \return the targets for which the router has sent a parent a No-Path since a time
    std::set<Prefix> Withdrawn(uint32_t parent, double sinceSeconds) const
    {
        return ListTargets(parent, sinceSeconds, true);
    }

    Dio dio;

  private:
    std::set<Prefix> ListTargets(uint32_t parent, double sinceSeconds, bool noPath) const
    {
        std::set<Prefix> told;
        for (const Sent& dao : SentBy<Dao>(ROUTER, sinceSeconds))
        {
            for (const Target& target : std::get<Dao>(dao.message).targets)
            {
                if (dao.destination == Id(parent).address &&
                    (target.transits.at(0).pathLifetime == 0) == noPath)
                {
                    told.insert(target.prefix);
                }
            }
        }
        return told;
    }
};

class Upkeep : public wsn::test::MethodCase<Upkeep>
{
  public:
    using MethodCase::MethodCase;

    void AnExcludedLinkGetsAnotherChanceWithoutProbes()
    {
        SetDefault("ProbingInterval", "0s");
        SetDefault("MaxLinkFailures", "100");
        Network net(Line(2));
        net.SetRoot(0);
        net.Run(100);
        net.SetPowered(0, false);
        for (int i = 0; i < 10; ++i)
        {
            net.Probe(1, net.Global(0));
        }
        WSN_REQUIRE_EQ(net.Parent(1), -1);
        WSN_REQUIRE_EQ(net.At(1)->GetLinkQuality(net.Id(0))->reachable, true);
        net.SetPowered(0, true);
        net.Run(120);
        WSN_EXPECT_EQ(net.Probe(1, net.Global(0)), 1U);
    }

    void ANewParentsNewDtsnIsPassedDown()
    {
        Quieten();
        SetDefault("Mode", "NonStoring");
        for (const std::string when : {"never", "with the move", "before the move"})
        {
            Fork net;
            if (when != "never")
            {
                net.dio.dtsn = NextSequence(net.dio.dtsn);
            }
            if (when == "before the move")
            {
                net.Advertise(SECOND, 1024);
            }
            net.Advertise(SECOND, 256);
            net.Run(30);
            WSN_EXPECT_EQ(net.Parent(ROUTER), int{SECOND});
            NS_TEST_EXPECT_MSG_EQ(net.SentBy<Dao>(CHILD, 100).size(),
                                  (when == "never" ? 0U : 1U),
                                  when);
        }
    }

    void AnAnswerToOneNeighbourDoesNotHideADrift()
    {
        Quieten();
        Fork net;
        net.RunUntil(1100); // Trickle's next DIO is now over 400 s away.
        for (const uint16_t rise : {200, 400})
        {
            net.Advertise(SECOND, 1024 + rise);
            net.Advertise(FIRST, 1024 + rise);
            net.Run(5);
            WSN_EXPECT_EQ(net.DioTimes(ROUTER, 1100).size(), (rise < 256 ? 0U : 1U));
            net.Inject(CHILD, ROUTER, Dis{});
            net.Run(1);
            WSN_EXPECT_EQ(net.SentBy<Dio>(ROUTER).back().destination, net.Id(CHILD).address);
        }
    }

    void ManyNoPathsArePaced()
    {
        Quieten();
        Fork net;
        net.AddTargets(0, 100);
        net.RunUntil(200);

        net.Advertise(SECOND, 256); // The router moves to the second parent.
        net.Run(30);

        std::map<Time, uint32_t> noPathDaosAt;
        uint32_t largestBurst = 0;
        for (const auto& dao : net.SentBy<Dao>(ROUTER, 200))
        {
            if (dao.destination == net.Id(FIRST).address)
            {
                largestBurst = std::max(largestBurst, ++noPathDaosAt[dao.time]);
            }
        }
        WSN_EXPECT_EQ(largestBurst, 8U);
        WSN_EXPECT_EQ(net.Withdrawn(FIRST, 200).size(), ALL_TARGETS);
        WSN_EXPECT_EQ(net.Advertised(SECOND, 200).size(), ALL_TARGETS);
    }

    void NoPathsStopWhenTheOldParentIsTakenBack()
    {
        Quieten();
        Fork net;
        net.AddTargets(0, 100);
        net.RunUntil(200);

        // The router moves to the second parent, and back while it is still sending No-Paths.
        net.Advertise(SECOND, 512);
        net.RunUntil(202);
        net.Advertise(FIRST, 256);
        net.Advertise(SECOND, INFINITE_RANK);
        net.Run(30);

        // The first burst is 8 DAOs of 3 targets; a few more follow before the move back.
        WSN_EXPECT_IN(net.Withdrawn(FIRST, 200).size(), 24U, 75U);
        WSN_EXPECT_EQ(net.Withdrawn(FIRST, 202.1).size(), 0U);
        WSN_EXPECT_EQ(net.Advertised(FIRST, 202).size(), ALL_TARGETS);
    }

    void ABacklogStarvesNoTarget()
    {
        // Sixty low addresses are renewed each second, and about twenty targets a second leave.
        Quieten();
        Fork net;
        net.AddTargets(200, 1);
        for (uint8_t second = 0; second < 20; ++second)
        {
            net.AddTargets(0, 60, second);
            net.Run(1);
        }
        WSN_EXPECT_EQ(net.Advertised(FIRST, 100).count({"fd77:c800::"}), 1U);
    }

  private:
    /// A Fork's parents answer nothing.
    static void Quieten()
    {
        SetDefault("ProbingInterval", "0s");
        SetDefault("DaoAck", "false");
    }
};

wsn::test::MethodSuite<Upkeep> g_suite(
    "rpl-upkeep",
    {
        WSN_CASE(Upkeep, AnExcludedLinkGetsAnotherChanceWithoutProbes),
        WSN_CASE(Upkeep, ANewParentsNewDtsnIsPassedDown),
        WSN_CASE(Upkeep, AnAnswerToOneNeighbourDoesNotHideADrift),
        WSN_CASE(Upkeep, ManyNoPathsArePaced),
        WSN_CASE(Upkeep, NoPathsStopWhenTheOldParentIsTakenBack),
        WSN_CASE(Upkeep, ABacklogStarvesNoTarget),
    });

} // namespace

} // namespace ns3::rpl::test
