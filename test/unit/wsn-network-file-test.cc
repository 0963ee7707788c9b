// SPDX-License-Identifier: GPL-2.0-only

// What each kind of wireless network file means, and what is said of a broken one.

#include "wsn-file-checks.h"

#include "ns3/wsn-network-file.h"

using namespace ns3;
using namespace ns3::wsn;
using namespace ns3::wsn::test;

namespace
{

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

void
ExpectWirelessRefusals(const Cases& cases)
{
    ExpectRefusals([](const std::string& text) { return Wireless(text); }, cases);
}

void
ExpectWireless(const Cases& cases)
{
    for (const auto& [text, read] : cases)
    {
        EXPECT_EQ(Wireless(text), read) << text;
    }
}

Warnings
WarningsOf(const std::string& text)
{
    return ParseNetworkFile(text, "f").warnings;
}

/// \return a K7 trace of rows that are each "minutes:seconds,src,dst,pdr"
std::string
K7(const std::vector<std::string>& rows)
{
    std::string trace = "{}\ndatetime,src,dst,pdr\n";
    for (const std::string& row : rows)
    {
        trace += "2018-01-11T16:" + row + "\n";
    }
    return trace;
}

} // namespace

TEST(NetworkFile, PositionsAreNotTakenForLinks)
{
    EXPECT_EQ(Wireless(Sample("positions.csv")), "gate@0:0:2.5 m-14@12.5:-3:1 m-15@20:4:1 ");
    EXPECT_EQ(Wireless("1 0 0\n2 10 1\n"), "1@0:0:0 2@10:1:0 ");
    EXPECT_EQ(Wireless("# from north to south\n1 5 0\n2 6 0\n"), "1@5:0:0 2@6:0:0 ");
    EXPECT_EQ(Wireless("id,x,y,tx,rx\na,1,2,1,0\n"), "a@1:2:0 ");
}

TEST(NetworkFile, AnUntitledFirstColumnHoldsIds)
{
    for (const char* text : {"#,x,y\n5,1,2\n70,3,4\n",
                             ",x,y\n5,1,2\n70,3,4\n",
                             "#\ty\tx\n5\t2\t1\n70\t4\t3\n",
                             "Lab\n#;y;x;note\n5;2;1\n70;4;3;door\n",
                             ",id,x,y\n0,5,1,2\n1,70,3,4\n"})
    {
        EXPECT_EQ(Wireless(text), "5@1:2:0 70@3:4:0 ") << text;
        EXPECT_EQ(WarningsOf(text), Warnings()) << text;
    }
    ExpectWireless({{"# y x\n5 2 1\n6 4 3\n", "5@1:2:0 6@3:4:0 "},
                    {",x,y\n,1,2\n,3,4\n", "0@1:2:0 1@3:4:0 "},
                    {",x,y\n5,1,2\n5,3,4\n", "0@1:2:0 1@3:4:0 "}});
    EXPECT_EQ(WarningsOf(",x,y\n5,1,2\n5,3,4\n").size(), 1U);
}

TEST(NetworkFile, PositionsThatMayBeLinksGetAWarning)
{
    for (const auto& [text, read] :
         Cases{{"1,0,0.9\n2,0,0.8\n3,1,0.7\n", "1@0:0.9:0 2@0:0.8:0 3@1:0.7:0 "},
               {"0 1 1\n1 2 1\n2 0 1\n", "0@1:1:0 1@2:1:0 2@0:1:0 "}})
    {
        EXPECT_EQ(Wireless(text), read);
        EXPECT_EQ(WarningsOf(text),
                  Warnings({"the table has no header, and is taken as id x y; links need the "
                            "header src,dst,pdr"}));
    }
    EXPECT_EQ(WarningsOf("1 0 0\n2 1 5\n"), Warnings());
    EXPECT_EQ(Wireless("# x y z\n0 1 1\n1 0 1\n0 2 1\n"), "0@0:1:1 1@1:0:1 2@0:2:1 ");
}

TEST(NetworkFile, PositionsAreInMetresOrConvertedOrRefused)
{
    ExpectWireless({{"id,x (in),y (centimetres),z_km\na,100,250,2\n", "a@2.54:2.5:2000 "},
                    {"id,x in m,y in feet\na,100,100\n", "a@100:30.48:0 "},
                    {"1;1250;0,5\n2;0.125;1\n", "1@1250:0.5:0 2@0.125:1:0 "},
                    {"1;1.250;0.5\n", "1@1.25:0.5:0 "}});
    EXPECT_EQ(WarningsOf("id,x (in),y (px)\na,1,2\n"),
              Warnings({"column 'x (in)' is taken to be in units of 0.0254 m",
                        "column 'y (px)' is taken to be in metres"}));
    EXPECT_EQ(WarningsOf("# projected from lat and lon\n1 45 5\n").size(), 1U);
    ExpectWirelessRefusals({
        {"id,x (longitude),y\n1,5.7,45.1\n", ", line 1: column 'x (longitude)' is not in metres"},
        {"id,x,y (\u00b0)\n1,5.7,45.1\n", ", line 1: column 'y (\u00b0)' is not in metres"},
        {"# id lat lon\n1 45.18 5.72\n", ", line 1: the header names no columns x and y"},
        {"# id lat lon\n# 2020\n1,45.18,5.72\n", ", line 1: the header names no columns x and y"},
        {"1;1.250;0,5\n2;990,5;1\n", ", line 1: '1.250' may have a thousands separator"},
    });
}

TEST(NetworkFile, LinksWithUnknownTitlesAreNotAskedForPositions)
{
    const std::string cause = ", line 1: a table of links needs columns called src, dst and pdr";
    ExpectWirelessRefusals({{"node,neighbour,PRR (%)\n1,2,95\n", cause},
                            {"time,dst,pdr\n0,a,0.95\n", cause},
                            {"src,peer,quality\na,b,0.95\n", cause}});
}

TEST(NetworkFile, ATitleMayStartAsAnotherFormatDoes)
{
    for (const std::string title : {"<Lab 3>",
                                    "<simulation>",
                                    "{draft} lab",
                                    "{\"site\": \"lab\"}",
                                    "Graph [ draft ]",
                                    "PDR from source to sink"})
    {
        EXPECT_EQ(Wireless(title + "\nid x y\n1 0 0\n2 5 5\n# end\n"), "1@0:0:0 2@5:5:0 ");
    }
    ExpectWireless({{"<a>,0,0\n<b>,5,5\n", "<a>@0:0:0 <b>@5:5:0 "},
                    {"<Lab>\nsrc,dst,pdr\nx,y,1\n", "x>y 0:1; "},
                    {"<Lab>\nid x y\n1 0 0\n1 5 5\n", "'f', line 4: the id '1' is on line 3 too"}});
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

TEST(LinkTable, TitlesHaveTheUsualUnits)
{
    for (const auto& [title, seconds] : Cases{{"Time (\u00b5s)", "3"},
                                              {"Time (\u03bcs)", "3"},
                                              {"Time (\xb5s)", "3"},
                                              {"t_ns", "0.003"},
                                              {"time_msec", "3000"},
                                              {"Time (seconds)", "3e+06"},
                                              {"time_sec", "3e+06"},
                                              {"seconds", "3e+06"},
                                              {"time in minutes", "1.8e+08"}})
    {
        EXPECT_EQ(Wireless(title + ",src,dst,pdr\n3000000,a,b,1\n"), "a>b " + seconds + ":1; ")
            << title;
    }
    EXPECT_EQ(Wireless("src,dst,channel_no,pdr\na,b,11,1\nb,a,12,1\n", 12), "b>a 0:1; ");
    for (const std::string title : {"sim_time", "Time (ticks)", "t (slots)", "StartDate", "rfchan"})
    {
        ExpectWirelessRefusals({{"src,dst,pdr," + title + "\na,b,1,5\n",
                                 ", line 1: column '" + title + "' would be ignored"}});
    }
}

TEST(LinkTable, TxAndRxAreCountsBesideOtherEnds)
{
    ExpectWireless({{"src,dst,tx,rx,pdr\na,b,100,95,0.95\n", "a>b 0:0.95; "},
                    {"tx,rx,pdr\na,b,0.95\n", "a>b 0:0.95; "},
                    {"src,peer,tx,rx,pdr\na,b,100,95,0.95\n",
                     "'f', line 1: a table of links needs columns called src and dst"}});
    EXPECT_EQ(WarningsOf("child,parent,tx,rx,pdr\na,b,100,95,0.95\n"),
              Warnings({"the columns tx and rx are taken as ids, not as counts"}));
}

TEST(LinkTable, PercentagesThatLookLikeRatiosGetAWarning)
{
    EXPECT_EQ(WarningsOf("src,dst,PDR (%)\na,b,0.95\nb,a,1\n"),
              Warnings({"no link delivers more than 1%; if pdr is from 0 to 1, take the percent "
                        "out of its title"}));
    EXPECT_EQ(WarningsOf("src,dst,PDR (%)\na,b,0.95\nb,a,2\n"), Warnings());
}

TEST(LinkTable, K7sFirstRoundOutlastsRepeatsAndIsAnnounced)
{
    // Each sender measures twice in its turn; and one is measured again out of turn.
    EXPECT_EQ(Wireless(K7({"00:00,0,1,1",
                           "00:01,0,1,0.5",
                           "01:40,1,0,1",
                           "01:41,1,0,0.5",
                           "03:20,1,2,1",
                           "05:00,2,1,1"})),
              "0>1 0:1 1:0.5; 1>0 0:1 101:0.5; 1>2 0:1; 2>1 0:1; ");
    EXPECT_EQ(
        Wireless(K7({"00:00,0,1,1", "00:10,1,0,1", "00:20,0,1,0.5", "00:30,2,1,1", "00:40,1,2,1"})),
        "0>1 0:1 20:0.5; 1>0 0:1; 1>2 0:1; 2>1 0:1; ");
    // A node that comes after the second round is not there from the start.
    const std::string late = K7(
        {"00:00,0,1,1", "00:00,1,0,1", "10:00,0,1,1", "10:00,1,0,1", "50:00,1,2,1", "50:00,2,1,1"});
    EXPECT_EQ(Wireless(late), "0>1 0:1; 1>0 0:1; 1>2 3000:1; 2>1 3000:1; ");
    EXPECT_EQ(WarningsOf(late), Warnings());
    EXPECT_EQ(
        WarningsOf(K7({"00:00,0,1,1", "00:00,1,0,1", "50:00,1,2,1", "50:00,2,1,1", "58:20,0,1,0"})),
        Warnings({"the trace's first round, 4 of 5 rows up to 3000 s, holds from the start of the "
                  "run; its last node, '2', first appears at 3000 s"}));
}

TEST(LinkTable, K7GivesOneChannelOrTheMeanOfAll)
{
    // The first four rows hold from the start; 2020 has a 29 February.
    const std::string trace = Sample("trace.k7");
    EXPECT_EQ(Wireless(trace), "0>1 0:0.75 60:0.375; 1>0 0:0.25; 1>2 0:0.25; 2>1 86460:0.5; ");
    EXPECT_EQ(Wireless(trace, 11), "0>1 0:1 60:0.25; 1>0 0:0.5; 1>2 0:0.25; ");
    EXPECT_EQ(Wireless(trace, 12), "'f': there is no channel 12, only 11 26");
    EXPECT_EQ(Wireless(Sample("links.csv"), 12), "'f': there are no channels to choose from");
    EXPECT_EQ(ParseNetworkFile(Edited("trace.k7", ": 3,", ": 4,"), "f").warnings,
              Warnings({"the trace's first round, 4 of 6 rows up to 30 s, holds from the start of "
                        "the run; its last node, '2', first appears at 30 s",
                        "left out 1 row with no src or dst",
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
        {"t;src;dst;pdr\n1,250;a;b;1\n", ", line 2: '1,250' may have a decimal comma"},
        {"t,src,dst,pdr\n5,a,b,1\n2020-01-01 00:00,a,b,1\n", ", line 3: dates and seconds"},
        {"date,src,dst,pdr\n43894.41,a,b,1\n", ", line 2: the time is '43894.41', not a date"},
        {"date,src,dst,pdr\n04/03/2020 10:00:00,a,b,1\n", ", line 2: the time is '04/03/2020"},
        {Edited("trace.k7", "02-29", "02-30"), ", line 7: the time is '2020-02-30"},
        {Edited("trace.k7", ",26,-85", ",2.6,-85"), ", line 5: the channel is '2.6'"},
        {Edited("trace.k7", "}", ""), ", line 1: a K7 trace starts with one line of JSON"},
        {"{}\n2018-01-11 16:00,0,1,1\n", ", line 1: a K7 trace needs a header"},
    });
}

TEST(Ns2File, FaultsNameTheLineAndTheCause)
{
    EXPECT_EQ(Wireless(Sample("moves.tcl")), "4@0:0:0 9@10:0:1.5 ");
    EXPECT_EQ(Wireless("set ns_ [new Simulator]\nset node_(4) [$ns_ node]\n" + Sample("moves.tcl")),
              "4@0:0:0 9@10:0:1.5 ");
    ExpectWirelessRefusals({
        {"set val(nn) 2\n" + Sample("moves.tcl"), ", line 1: a line should be as"},
        {"set node_(5) [$ns_ node]\n" + Sample("moves.tcl"), ", line 1: node 5 has no X_ and Y_"},
        {Edited("moves.tcl", "100 5", "100 -5"), ", line 8: the speed is '-5', not a number"},
        {Edited("moves.tcl", "X_ 10.0", "X_ nan"), ", line 4: X_ is 'nan', not a number"},
        {Edited("moves.tcl", "at 30", "at soon"), ", line 11: the time is 'soon'"},
        {Edited("moves.tcl", "(9) set Y_", "(4) set Y_"),
         ", line 5: Y_ of '$node_(4)' is set on line 3"},
        {Edited("moves.tcl", "(9) setdest", "(8) setdest"), ", line 8: node 8 has no X_ and Y_"},
        {Sample("moves.tcl") + "exec touch ran\n", ", line 12: a line should be as"},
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
        {Repeat("<a b='&'>", deep), tooDeep},
        {Repeat("<a='>", deep), ", line 1: the XML is broken"},
        {"{\"a\":" + Repeat("[", deep), tooDeep},
        {"{\"a\":" + Repeat("[\"\\\"]\",", deep / 4), tooDeep},
        {"1 2 3\n" + Repeat("4 ", 40000), ", line 2: the limit of 65536 bytes in a line is passed"},
    });
}
