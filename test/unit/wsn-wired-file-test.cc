// SPDX-License-Identifier: GPL-2.0-only

// What each kind of wired topology means, and what is said of a broken one.

#include "../fuzz/wsn-reader-checks.h"
#include "wsn-file-checks.h"

#include "ns3/names.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/wsn-link-speed.h"
#include "ns3/wsn-wired-file.h"

#include <cmath>
#include <filesystem>
#include <set>

using namespace ns3;
using namespace ns3::wsn;
using namespace ns3::wsn::test;

namespace
{

/// \return each cable's ends, Mb/s and whole microseconds, or the message that refuses the file
std::string
Wired(const std::string& text)
try
{
    Warnings warnings;
    const WiredTopology topology = ParseWiredTopology(text, "f", warnings);
    std::ostringstream out;
    for (const auto& cable : topology.cables)
    {
        out << topology.routers[cable.a].id << "-" << topology.routers[cable.b].id << " "
            << cable.rateBps / 1e6 << " " << cable.delay.GetMicroSeconds() << "; ";
    }
    return out.str();
}

catch (const InputError& error)
{
    return error.what();
}

std::string
TwoRouters(const std::string& edge)
{
    return "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 " + edge + " ] ]";
}

} // namespace

TEST(LinkSpeed, Labels)
{
    // SONET's OC-1 is 51.84 Mb/s, and SDH's STM-1 is three of those.
    for (const auto& [label, mbps] :
         std::vector<std::pair<const char*, double>>{{"OC-192c", 9953.28},
                                                     {"STM-4x2", 1244.16},
                                                     {"OC48/STM16", 2488.32},
                                                     {"T1", 1.544},
                                                     {"45 Mbps DS-3", 45},
                                                     {"2,5 Gbit/s", 2500},
                                                     {"4*2 Mbps PDH", 8},
                                                     {"10GEx4", 40000},
                                                     {"Lit Fibre (10 Gbps)", 10000},
                                                     {"64 kb/s", 0.064},
                                                     {"2\u00d710G", 20000},
                                                     {"10 Gbps (x2)", 20000},
                                                     {"10 Gb/s x 2", 20000},
                                                     {"2xSTM-1", 311.04},
                                                     {"OC-48c x2", 4976.64},
                                                     {"2 x E3 (68Mbps)", 68},
                                                     {"JGN2 10Gbit/s", 10000},
                                                     {"100M", 100},
                                                     {"E1", 2.048},
                                                     {"GigE", 1000}})
    {
        EXPECT_DOUBLE_EQ(FindLinkSpeed(label).value_or(0), mbps * 1e6) << label;
    }
    for (const char* label : {"",
                              "Blue",
                              "TAT-14",
                              "1-10Gbps",
                              "34/45 Mbit/s",
                              "< 155 Mbps",
                              "N*10Gbit/s",
                              "155Mbps, 1Gbps",
                              "10 MB/s",
                              "2,500 Mbps",
                              "1 Gbps + STM-1",
                              "2 500 Mbps",
                              "2\u202f500 Mbps",
                              "155\u2013622 Mbps",
                              "\u2264 10 Gbps",
                              "over 10G",
                              "2 STM-1",
                              "2 T1",
                              "Dual OC-48",
                              "10 Gbps (2x)",
                              "2 x STM-1 (155 Mbps)",
                              "1e9 bps",
                              "e1",
                              "e3",
                              "GE1",
                              "Santa Fe",
                              "100 m",
                              "up to 1G"})
    {
        EXPECT_EQ(FindLinkSpeed(label), std::nullopt) << label;
    }
}

TEST(WiredFile, GraphMlAndGmlOfTheTopologyZoo)
{
    // A quarter of the equator is pi / 2 * 6371 km, which takes 50,037 us at 200,000 km/s.
    for (const char* name : {"zoo.graphml", "zoo.gml"})
    {
        EXPECT_EQ(Wired(Sample(name)),
                  "Hub#0-Hub#1 9953.28 50037; Hub#0-Hub#1 45 50037; "
                  "Hub#1-S\u00e3o & Co 2500 7000; S\u00e3o & Co-Hub#0 100 1000; ");
        Warnings warnings;
        const WiredTopology topology =
            ParseWiredTopology(Sample(name), "f", warnings, {2e6, MilliSeconds(3)});
        EXPECT_EQ(topology.routers[1].place.value().x, 90);
        EXPECT_FALSE(topology.routers[2].place);
        EXPECT_EQ(topology.cables[3].rateBps, 2e6);
        EXPECT_EQ(warnings,
                  Warnings({"2 Mb/s is assumed where no speed is stated: 1 of 4 links",
                            "3 ms is assumed where neither a delay nor latitudes and longitudes "
                            "are stated: 1 of 4 links",
                            "left out 1 link from a router to itself"}));
    }
    EXPECT_EQ(Wired(TwoRouters("capacity_mbps 2.5 latency \"40us\"")), "1-2 2.5 40; ");
    EXPECT_EQ(Wired(TwoRouters("LinkLabel \"1-10 Gbps\" LinkNote \"10 Gbps\"")), "1-2 100 1000; ");
    EXPECT_EQ(Wired("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] "
                    "edge [ source 2 target 1 ] ]"),
              "1-2 100 1000; ");
}

TEST(WiredFile, AnEdgesNameIsNoCarrier)
{
    EXPECT_EQ(Wired(TwoRouters("label \"E1\"")), "1-2 100 1000; ");
    EXPECT_EQ(Wired(TwoRouters("label \"e3\" LinkType \"E1\"")), "1-2 2.048 1000; ");
}

TEST(WiredFile, ADelayIsReadOrWarnedOf)
{
    for (const char* edge : {"delay_ns 20000000",
                             "propagation_delay \"20ms\"",
                             "LinkDelay \"20 msec\"",
                             "delay \"20000 \u00b5s\"",
                             "delay_\u03bcs 2e4",
                             "delay_ms \"20ms\""})
    {
        EXPECT_EQ(Wired(TwoRouters(edge)), "1-2 100 20000; ") << edge;
    }
    EXPECT_EQ(
        Wired(
            "<graphml><key id='d' attr.name='Delay (\u00b5s)'/><graph><node id='a'/><node "
            "id='b'/><edge source='a' target='b'><data key='d'>5</data></edge></graph></graphml>"),
        "a-b 100 5; ");
    ExpectRefusals(Wired, {{TwoRouters("delay_s \"5ms\""), ", line 2: the delay is '5ms', not"}});
    Warnings warnings;
    ParseWiredTopology(TwoRouters("delay_min 5"), "f", warnings);
    EXPECT_EQ(warnings.back(),
              "ignored the links' 'delaymin'; a one-way delay is called delay, or as in delay_ms");
}

TEST(WiredFile, Sndlib)
{
    for (const char* name : {"sndlib.txt", "sndlib.xml"})
    {
        EXPECT_EQ(Wired(Sample(name)), "A-B 0.064 25018; B-A 100 25018; ");
    }
    // Points that cannot be on the globe are those of a drawing.
    EXPECT_EQ(Wired(Edited("sndlib.txt", "45.00", "450")), "A-B 0.064 1000; B-A 100 1000; ");
    std::string latin1 = Edited("sndlib.xml", "\"A\"", "\"\xc5\"");
    latin1.replace(latin1.find(">A<"), 3, ">\xc5<");
    latin1.replace(latin1.find(">A<"), 3, ">\xc5<");
    EXPECT_EQ(Wired(latin1), "\u00c5-B 0.064 25018; B-\u00c5 100 25018; ");
}

TEST(WiredFile, EdgeLists)
{
    EXPECT_EQ(Wired(Sample("inet.txt")), "0-1 100 1000; 2-1 100 1000; ");
    EXPECT_EQ(Wired(Sample("orbis.txt")), "7-8 100 1000; 9-8 100 1000; ");
    EXPECT_EQ(Wired(Sample("rocketfuel.cch")), "7-8 100 1000; 8-9 100 1000; ");
    EXPECT_EQ(Wired(Sample("rocketfuel.weights")),
              "Oslo,+NO1-Bergen,+NO2 100 1000; Bodo,+NO3-Bergen,+NO2 100 1000; ");
    // Only Rocketfuel lists a link from both ends.
    EXPECT_EQ(Wired("1 2\n2 1\n"), "1-2 100 1000; 2-1 100 1000; ");
    EXPECT_EQ(Wired("a/0 b/1 5\nb/1 a/0 5\n"), "a/0-b/1 100 1000; ");
}

TEST(AnyFile, ReadingTouchesNoSimulatorState)
{
    Simulator::Destroy();
    const auto mine = CreateObject<Object>();
    Names::Add("mine", mine);
    bool destroyed = false;
    Simulator::ScheduleDestroy(
        +[](bool* flag) { *flag = true; },
        &destroyed);
    // With no node and then with one, since an empty simulation is the easier to clean up after.
    for (const uint32_t nodes : {0U, 1U})
    {
        for (const auto& sample : std::filesystem::directory_iterator(WSN_SAMPLES))
        {
            SCOPED_TRACE(sample.path());
            // Asking for the next stream takes it.
            const uint64_t stream = RngSeedManager::GetNextStreamIndex();
            EXPECT_EQ(FindBrokenPromise(ReadTextFile(sample.path())), "");
            EXPECT_EQ(RngSeedManager::GetNextStreamIndex(), stream + 1);
            EXPECT_EQ(NodeList::GetNNodes(), nodes);
            // Names cannot be listed, so look for the routers of the samples.
            for (const char* name : {"0", "1", "2", "7", "8", "9"})
            {
                EXPECT_FALSE(Names::Find<Object>(name)) << name;
            }
            EXPECT_EQ(Names::FindName(mine), "mine");
            EXPECT_FALSE(destroyed);
        }
        CreateObject<Node>();
    }
    Names::Clear();
    Simulator::Destroy();
    EXPECT_TRUE(destroyed);
}

TEST(WiredFile, FaultsNameTheLineAndTheCause)
{
    ExpectRefusals(
        Wired,
        {
            {"", ": the file is empty"},
            {Sample("positions.txt"), ", line 1: this is not a wired topology"},
            {Sample("old.csc"), ", line 2: XML that starts with 'simconf' is not a wired"},
            {Edited("zoo.graphml", "id=\"1\"", "id=\"0\""),
             ", line 12: the id '0' is on line 11 too"},
            {Edited("zoo.graphml", ">90<", ">NaN<"), ", line 12: longitude is 'NaN', not a number"},
            {Edited("zoo.graphml", "target=\"0\"", "target=\"5\""),
             ", line 17: a link ends at '5'"},
            {Edited("zoo.graphml", "2.5e9", "0"), ", line 16: the link's speed is not one rate"},
            {Edited("zoo.graphml", "key=\"d4\"", "key=\"d9\""),
             ", line 16: no key element declares 'd9'"},
            {Edited("zoo.gml", "Latitude 0", "Latitude 91"), ", line 4: latitude is '91'"},
            {Edited("zoo.gml", "Latitude 0 ]", "Latitude 0"), ", line 4: a [ is not closed"},
            {Edited("zoo.gml", "Latitude 0 ]", "Latitude 0 ] ]"), ", line 5: this node is outside"},
            {Edited("zoo.gml", "2 ]\n]", "2 ]"), ", line 2: a [ is never closed"},
            {"graph [ node [ id 1 ] ]", ": there are no links"},
            {TwoRouters("bandwidth 100"), ", line 2: the bandwidth '100' has no unit"},
            {TwoRouters("delay 5"), ", line 2: the delay '5' has no unit"},
            {TwoRouters("label \"x"), ", line 2: a quote is never closed"},
            {"graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 label \"T1\" "
             "]\n"
             "edge [ source 2 target 1 label \"T3\" ] ]",
             ", line 2: the link's speed or delay differs from that of its other direction"},
            {Edited("sndlib.txt", "( B A )", "( B )"), ", line 11: a link should start"},
            {Edited("inet.txt", "3 2", "3 5"), ", line 1: 3 nodes and 5 links are announced"},
            {Edited("inet.txt", "2\t1\t28", "2\t4\t28"), ", line 6: a link ends at '4'"},
            {Sample("orbis.txt") + "5\n", ", line 3: a link of an Orbis file should be"},
            {Edited("rocketfuel.cch", "<9>", "<9"), ", line 2: a neighbour should be as <12> is"},
        });
}

TEST(WiredFile, DeepNestingAndTooManyNodesAreRefused)
{
    const std::string tooDeep = ", line 1: the limit of 100 levels of nesting is passed";
    const size_t deep = 20000;
    ExpectRefusals(Wired,
                   {{"graph [ " + Repeat("a [ ", deep), tooDeep},
                    {"1000001 1\n0 0 0\n", ", line 1: the limit of 1000000 nodes is passed"}});
    EXPECT_EQ(Wired(TwoRouters(Repeat("a [ ", 98) + Repeat("] ", 98))), "1-2 100 1000; ");
}

TEST(WiredFile, ThePublishedTopologies)
{
    const char* folder = std::getenv("WSN_DATA_DIR");
    if (!folder)
    {
        GTEST_SKIP() << "WSN_DATA_DIR is not set";
    }
    // The sums are of the speeds in the files' labels.
    for (const auto& [name, routers, cables, pairs, mbps] :
         {std::tuple{"Geant2001.gml", 27U, 38U, 38U, 123678.0},
          {"Geant2001.graphml", 27, 38, 38, 123678},
          {"Internetmci.graphml", 19, 45, 33, 27 * 45 + 17 * 155 + 622},
          {"Abilene.graphml", 11, 14, 14, 14 * 9953.28}})
    {
        const WiredTopology topology =
            ReadWiredTopology(folder + std::string("/topologies/") + name);
        std::set<std::pair<uint32_t, uint32_t>> linked;
        double sum = 0;
        for (const auto& cable : topology.cables)
        {
            linked.insert(std::minmax(cable.a, cable.b));
            sum += cable.rateBps;
        }
        EXPECT_EQ(topology.routers.size(), routers) << name;
        EXPECT_EQ(topology.cables.size(), cables) << name;
        EXPECT_EQ(linked.size(), pairs) << name;
        EXPECT_NEAR(sum / 1e6, mbps, 1e-6) << name;
    }
}
