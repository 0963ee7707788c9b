// SPDX-License-Identifier: GPL-2.0-only

// What each kind of network file means, and what is said of a broken one.

#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wsn-link-speed.h"
#include "ns3/wsn-network-file.h"
#include "ns3/wsn-wired-file.h"

#include <cmath>
#include <gtest/gtest.h>
#include <set>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

using Cases = std::vector<std::pair<std::string, std::string>>;

std::string
Sample(const std::string& name)
{
    return ReadTextFile(WSN_SAMPLES "/" + name);
}

/// \return a sample with the first `old` in it replaced
std::string
Edited(const std::string& name, const std::string& old, const std::string& text)
{
    std::string sample = Sample(name);
    return sample.replace(sample.find(old), old.size(), text);
}

std::string
Repeat(const std::string& text, size_t times)
{
    std::string all;
    for (size_t i = 0; i < times; ++i)
    {
        all += text;
    }
    return all;
}

/// \return the nodes or the measured links as text, or the message that refuses the file
std::string
Wireless(const std::string& text, std::optional<uint32_t> channel = {})
try
{
    const Layout layout = ParseNetworkFile(text, "f", channel).layout;
    std::ostringstream out;
    for (size_t i = 0; i < layout.ids.size() && !layout.measured; ++i)
    {
        out << layout.ids[i] << "@" << layout.positions[i] << " ";
    }
    for (const MeasuredLink& link : layout.measured ? *layout.measured : MeasuredLinks())
    {
        out << layout.ids[link.from] << ">" << layout.ids[link.to];
        for (const auto& [start, ratio] : link.steps)
        {
            out << " " << start << ":" << ratio;
        }
        out << "; ";
    }
    return out.str();
}

catch (const InputError& error)
{
    return error.what();
}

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

void
ExpectRefusals(const std::function<std::string(const std::string&)>& read, const Cases& cases)
{
    for (const auto& [text, start] : cases)
    {
        EXPECT_EQ(read(text).substr(0, start.size() + 3), "'f'" + start) << text.substr(0, 300);
    }
}

void
ExpectWirelessRefusals(const Cases& cases)
{
    ExpectRefusals([](const std::string& text) { return Wireless(text); }, cases);
}

std::string
TwoRouters(const std::string& edge)
{
    return "graph [ node [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 " + edge + " ] ]";
}

} // namespace

TEST(NetworkFile, PositionsAreNotTakenForLinks)
{
    EXPECT_EQ(Wireless(Sample("positions.csv")), "gate@0:0:2.5 m-14@12.5:-3:1 m-15@20:4:1 ");
    EXPECT_EQ(Wireless("1 0 0\n2 10 1\n"), "1@0:0:0 2@10:1:0 ");
    EXPECT_EQ(Wireless("# from north to south\n1 5 0\n2 6 0\n"), "1@5:0:0 2@6:0:0 ");
    EXPECT_EQ(Wireless("id,x,y,tx,rx\na,1,2,1,0\n"), "a@1:2:0 ");
}

TEST(NetworkFile, AStrayQuoteSwallowsNoRow)
{
    EXPECT_EQ(Wireless("id,x,y,note\na,1,2,\"5 in\nb,3,4,\"6 in\nc,5,6\n"),
              "a@1:2:0 b@3:4:0 c@5:6:0 ");
}

TEST(CoojaFile, BothLayoutsGiveTheMotesAndTheMedium)
{
    for (const char* name : {"old.csc", "new.csc"})
    {
        EXPECT_EQ(Wireless(Sample(name)), "1@0:0:0 7@25:-5:0 12@50:0:2 ");
        const auto [range, interference, tx, rx] =
            ParseNetworkFile(Sample(name), "f").medium.value();
        EXPECT_EQ(std::vector({range, interference, tx, rx}), std::vector({30.0, 45.0, 0.9, 0.8}));
    }
    EXPECT_EQ(ParseNetworkFile(Edited("new.csc", "45.0", "0"), "f").medium->interferenceRange, 30);
}

TEST(CoojaFile, SaysWhatItIgnores)
{
    const NetworkFile file = ParseNetworkFile(Edited("old.csc", "UDGM", "LogisticLoss"), "f");
    EXPECT_FALSE(file.medium);
    EXPECT_EQ(
        file.warnings,
        Warnings(
            {"ignored the firmware of 1 mote type, the random seed, and the plugins 'TimeLine'",
             "ignored the radio medium 'LogisticLoss'; --range says which motes hear each other"}));
}

TEST(CoojaFile, FaultsNameTheLineAndTheCause)
{
    ExpectWirelessRefusals({
        {Edited("old.csc", "<id>7", "<id>1"), ", line 19: the id '1' is on line 15 too"},
        {Edited("old.csc", "<x>25", "<x>NaN"), ", line 18: x is 'NaN', not a number"},
        {Edited("new.csc", "y=\"-5\"", ""), ", line 18: y is missing"},
        {Edited("old.csc", "<id>7</id>", ""), ", line 17: a mote has no id"},
        {Edited("old.csc", "0.8", "80"),
         ", line 10: success_ratio_rx is '80', not a number from 0 to 1"},
        {Edited("old.csc", "</x>", "</y>"), ", line 14: the XML is broken"},
        {Edited("old.csc", "</simconf>", ""), ", line 28: the XML is broken"},
        {"<simconf>\n<simulation/></simconf>", ", line 2: the simulation has no motes"},
        {"<!DOCTYPE a [<!ENTITY b SYSTEM 'c'>]><simconf/>", ", line 1: a DOCTYPE with definitions"},
        {"<html/>", ", line 1: XML that starts with 'html' is not a Cooja simulation"},
        {Sample("zoo.gml"), ": this is a wired topology"},
        {" \n", ": the file is empty"},
    });
}

TEST(LinkTable, EveryWayOfSavingOneTableReadsAlike)
{
    for (const char* text : {
             "src,dst,pdr\n2,10,0.9\n10,2,0.25\n2,3,1\n",
             "src,dst,pdr\n2,3,1\n3,2,0\n10.0,2.0,0.25\n2,10,0.9\n",
             "Survey from May to June\n\nFrom;To;PRR\n2;10;0,9\n;;\n10;2;0,25\n2;3;1\n",
             "rssi\tPDR (%)\tdst_id\tsrc_id\n-70\t90\t10\t2\n\t25\t2\t10\n-1\t100\t3\t2\n",
             "sender, receiver, pdr\n2, 10, 90%\n10, 2, 25 %\n2, 3, 100%\n",
             "# dst src pdr\n10 2 0.9\n2 10 .25\n3 2 1\n",
             "2 10 0.9\n10 2 0.25\n2 3 1\n",
         })
    {
        EXPECT_EQ(Wireless(text), "2>3 0:1; 2>10 0:0.9; 10>2 0:0.25; ") << text;
    }
    EXPECT_EQ(Wireless("b, a, 0.5\n"), "b>a 0:0.5; ");
}

TEST(LinkTable, TimesAreSecondsOfTheRunOrDates)
{
    EXPECT_EQ(Wireless(Sample("links.csv")), "a>b 0:0.9 60:0; b>a 0:0.85; b>c 60:0.5; ");
    EXPECT_EQ(Wireless("src,dst,pdr,time (ms)\na,b,1,1500\n"), "a>b 1.5:1; ");
    EXPECT_EQ(Wireless("src,dst,pdr,t\na,b,0,1600000090\na,b,1,1600000000\n"), "a>b 0:1 90:0; ");
    EXPECT_EQ(
        Wireless("src,dst,pdr,date\na,b,1,2019-12-31 23:59\nb,a,1,2019-12-31T19:00:00.5-05:00\n"),
        "a>b 0:1; b>a 60.5:1; ");
}

TEST(LinkTable, K7GivesOneChannelOrTheMeanOfAll)
{
    // The rows before the first repeat hold from the start; 2020 has a 29 February.
    const std::string trace = Sample("trace.k7");
    EXPECT_EQ(Wireless(trace), "0>1 0:0.75 60:0.375; 1>0 0:0.25; 1>2 0:0.25; 2>1 86460:0.5; ");
    EXPECT_EQ(Wireless(trace, 11), "0>1 0:1 60:0.25; 1>0 0:0.5; 1>2 0:0.25; ");
    EXPECT_EQ(Wireless(trace, 12), "'f': there is no channel 12, only 11 26");
    EXPECT_EQ(Wireless(Sample("links.csv"), 12), "'f': there are no channels to choose from");
    EXPECT_EQ(ParseNetworkFile(Edited("trace.k7", ": 3,", ": 4,"), "f").warnings,
              Warnings({"left out 1 row with no src or dst",
                        "the trace announces 4 nodes, but its rows have 3"}));
}

TEST(LinkTable, FaultsNameTheLineAndTheCause)
{
    const std::string header = "src,dst,pdr\n";
    ExpectWirelessRefusals({
        {header, ": there are no links"},
        {header + "a,b,1\nb,a,NaN\n", ", line 3: pdr is 'NaN', not a number from 0 to 1"},
        {header + "a,b,85\n", ", line 2: pdr is '85', not a number from 0 to 1"},
        {header + "a,b,0,9\n", ", line 2: there are 4 columns, not 3"},
        {header + "a,,1\n", ", line 2: dst is missing"},
        {header + "a,b,1\nb,a,1\na,b,0.5\n", ", line 4: the link from 'a' to 'b' is on line 2 too"},
        {header + "gw,b,1\nb,GW,1\n", ", line 3: 'GW' and 'gw' may be one node or two"},
        {header + "1,2,1\n02,1,1\n", ", line 3: '02' and '2' may be one node or two"},
        {"src,dst,rssi\na,b,-70\n", ", line 1: a table of links needs a column called pdr"},
        {"src,dst,pdr,prr\na,b,1,1\n", ", line 1: the columns 'pdr' and 'prr' mean the same"},
        {"0 1 0.9\n1 0 0.8\n", ", line 1: the columns may be src dst pdr, or id x y"},
        {"t;src;dst;pdr\n1,250;a;b;1\n", ", line 2: '1,250' may have a decimal comma"},
        {"t,src,dst,pdr\n5,a,b,1\n2020-01-01 00:00,a,b,1\n", ", line 3: dates and seconds"},
        {"date,src,dst,pdr\n43894.41,a,b,1\n", ", line 2: the time is '43894.41', not a date"},
        {"date,src,dst,pdr\n04/03/2020 10:00:00,a,b,1\n", ", line 2: the time is '04/03/2020"},
        {Edited("trace.k7", "02-29", "02-30"), ", line 7: the time is '2020-02-30"},
        {Edited("trace.k7", ",26,-85", ",2.6,-85"), ", line 5: the channel is '2.6'"},
        {Edited("trace.k7", "}", ""), ", line 1: a K7 trace starts with one line of JSON"},
        {"{}\n0,1,1\n", ", line 1: a K7 trace needs a header"},
    });
}

TEST(Ns2File, FaultsNameTheLineAndTheCause)
{
    EXPECT_EQ(Wireless(Sample("moves.tcl")), "4@0:0:0 9@10:0:1.5 ");
    ExpectWirelessRefusals({
        {Edited("moves.tcl", "100 5", "100 -5"), ", line 8: the speed is '-5', not a number"},
        {Edited("moves.tcl", "X_ 10.0", "X_ nan"), ", line 4: X_ is 'nan', not a number"},
        {Edited("moves.tcl", "at 30", "at soon"), ", line 11: the time is 'soon'"},
        {Edited("moves.tcl", "(9) set Y_", "(4) set Y_"),
         ", line 5: Y_ of '$node_(4)' is set on line 3"},
        {Edited("moves.tcl", "(9) setdest", "(8) setdest"), ", line 8: node 8 has no X_ and Y_"},
        {Sample("moves.tcl") + "exec touch ran\n", ", line 12: a line should be as"},
    });
}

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

TEST(WiredFile, TheFormatsThatNs3Reads)
{
    Simulator::Destroy();
    EXPECT_EQ(Wired(Sample("inet.txt")), "0-1 100 1000; 2-1 100 1000; ");
    EXPECT_EQ(Wired(Sample("rocketfuel.cch")), "7-8 100 1000; 8-9 100 1000; ");
    EXPECT_EQ(Wired(Sample("rocketfuel.weights")),
              "Oslo,+NO1-Bergen,+NO2 100 1000; Bodo,+NO3-Bergen,+NO2 100 1000; ");
    EXPECT_EQ(NodeList::GetNNodes(), 0U);

    const auto mine = CreateObject<Node>();
    for (int i = 0; i < 2; ++i)
    {
        EXPECT_EQ(Wired(Sample("orbis.txt")), "7-8 100 1000; 9-8 100 1000; ");
    }
    EXPECT_EQ(NodeList::GetNode(0), mine);
    Simulator::Destroy();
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

TEST(NetworkFile, DeepNestingAndLongLinesAreRefused)
{
    const std::string tooDeep = ", line 1: the limit of 100 levels of nesting is passed";
    const size_t deep = 20000;
    ExpectWirelessRefusals({
        {Repeat("<a>", deep), tooDeep},
        // None of these closes an element, whatever it looks like.
        {Repeat("<a b='/>'><!-- </a> --><![CDATA[</a>]]><?c </a> ?>", deep), tooDeep},
        {Repeat("<a='>", deep), tooDeep},
        {"{\"a\":" + Repeat("[", deep), tooDeep},
        {"{\"a\":" + Repeat("[\"\\\"]\",", deep / 4), tooDeep},
        {"1 2 3\n" + Repeat("4 ", 40000), ", line 2: the limit of 65536 bytes in a line is passed"},
    });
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
