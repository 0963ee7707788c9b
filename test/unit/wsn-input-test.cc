// SPDX-License-Identifier: GPL-2.0-only

// What users type and save: numbers, times and position files; and the JSON that they get back.

#include "ns3/wsn-input.h"
#include "ns3/wsn-json.h"
#include "ns3/wsn-position-file.h"

#include <cmath>
#include <gtest/gtest.h>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

/// \return the nodes of a table as text, or the message that refuses it
std::string
Read(const std::string& text)
{
    try
    {
        const Layout layout = ParsePositions(text, "f");
        std::ostringstream nodes;
        for (size_t i = 0; i < layout.ids.size(); ++i)
        {
            nodes << layout.ids[i] << "@" << layout.positions[i] << " ";
        }
        return nodes.str();
    }
    catch (const InputError& error)
    {
        return error.what();
    }
}

} // namespace

TEST(Input, Numbers)
{
    EXPECT_EQ(ParseNumber("+1.5e2"), 150);
    for (const char* bad : {"", "10m", "nan", "inf", "1e999", "0x10", "+-1", "1 2"})
    {
        EXPECT_EQ(ParseNumber(bad), std::nullopt) << bad;
    }
    EXPECT_EQ(FormatNumber(10.1), "10.1");
    EXPECT_EQ(FormatNumber(3e6), "3000000");
}

TEST(Input, Times)
{
    EXPECT_EQ(ParseTime("90"), Seconds(90));
    EXPECT_EQ(ParseTime("0.1"), MilliSeconds(100));
    EXPECT_EQ(ParseTime("250ms"), MilliSeconds(250));
    EXPECT_EQ(ParseTime("1.5min"), Seconds(90));
    EXPECT_EQ(ParseTime("48h"), Seconds(172800));
    for (const char* bad : {"", "h", "5m", "soon", "1e30"})
    {
        EXPECT_EQ(ParseTime(bad), std::nullopt) << bad;
    }
}

TEST(PositionFile, EveryWayOfSavingOneTableReadsAlike)
{
    for (const char* text : {
             "7 1.5 -2\n9 3 4\n",
             "  7\t1.5   -2  \n\n9 3 4",
             "id,x,y\n7,1.5,-2\n9,3,4\n",
             "ID, X (m), Y (m)\n7, 1.5, -2\n9, 3, 4\n",
             "7, 1.5, -2\n9, 3, 4\n",
             "moteid x_location y_location\n7 1.5 -2\n9 3 4\n",
             "Lab 3, floor 2\n\nNode;X;Y;;\n7;1,5;\u22122;;\n;;;;\n9;3;4;;\n",
             "\"id\",\"x\",\"y\"\n\"7\",\"1,5\",\"-2\"\n\"9\",\"3\",\"4\"\n",
             "room\ty\tid\tx\nNorth hall\t-2\t7\t1.5\n\t4\t9\t3\n",
             "# id,y,x\n# measured 2020\n7,-2,1.5\n9,4,3\n",
             "# x y coordinates\n# measured 2020\n7 1.5 -2\n9 3 4\n",
             "# id y x\n7 -2 1.5\n# moved\n9 4 3\n",
         })
    {
        EXPECT_EQ(Read(text), "7@1.5:-2:0 9@3:4:0 ") << text;
    }
}

TEST(PositionFile, IdsAndHeightsAreOptional)
{
    EXPECT_EQ(Read("1 2\n3 4\n"), "0@1:2:0 1@3:4:0 ");
    EXPECT_EQ(Read("1 2 3\n0.5 4 5\n"), "0@1:2:3 1@0.5:4:5 ");
    EXPECT_EQ(Read("mac,x,y,z\n14-15-92,1,2,3\n\"a, \"\"b\"\"\",4,5,6"),
              "14-15-92@1:2:3 a, \"b\"@4:5:6 ");
}

TEST(PositionFile, FaultsNameTheLineAndTheCause)
{
    EXPECT_EQ(Read("\n# nothing\n"), "'f' holds no positions; each row should be: id x y");
    EXPECT_EQ(Read("id x y\n1 2 3\n\n1 4 5\n"), "'f', line 4: the id '1' is on line 2 too");
    EXPECT_EQ(Read("1 2 3\n2 NaN 3\n"), "'f', line 2: x is 'NaN', not a number of metres");
    EXPECT_EQ(Read("1 2 oops\n2 3 4\n"), "'f', line 1: y is 'oops', not a number of metres");
    EXPECT_EQ(Read("id,x,y\n1,2,3\n2,3\n"), "'f', line 3: y is missing");
    EXPECT_EQ(Read("id,x,y\n1,2,5,3,5\n"), "'f', line 2: there are 5 columns, not 3");
    EXPECT_EQ(Read("id,lat,lon\n1,45.1,5.7\n"),
              "'f', line 1: the header names no columns x and y, in metres");
    EXPECT_EQ(Read("id,x_deg,y_deg\n1,2,3\n"), "'f', line 1: column 'y_deg' is not in metres");
    EXPECT_EQ(Read("1 2 3\nid x y\n2 3 4\n"),
              "'f', line 2: a header stands below the node of line 1");
    EXPECT_EQ(Read("a 1 2\nb 3 4\nTotal 4 6\n"),
              "'f', line 3: the last row looks like a sum, not a node; remove or rename it");
    EXPECT_EQ(Read("0 0 1\n10 0 1\n20 5 2\n"),
              "'f', line 1: the columns may be id x y, or x y z; add a header that says which");
    EXPECT_EQ(Read("1;1,250;3\n"),
              "'f', line 1: '1,250' may have a decimal comma or a thousands separator; write it "
              "with a point or neither");
}

TEST(Layout, LinksAndPiecesOfAGrid)
{
    std::vector<Vector> grid;
    for (int row = 0; row < 4; ++row)
    {
        for (int column = 0; column < 5; ++column)
        {
            grid.emplace_back(0.1 * column, 0.1 * row, 0);
        }
    }
    Layout layout = Layout::Numbered(grid);
    EXPECT_EQ(layout.CountLinks(0.1), 4U * 4 + 5 * 3);
    EXPECT_EQ(layout.CountLinks(0.15), 4U * 4 + 5 * 3 + 2 * 4 * 3);
    EXPECT_EQ(layout.FindEccentricity(0, 0.1), 7U);
    EXPECT_EQ(layout.CountPieces(0.099), 20U);
    layout.positions[0].z = 12.341;
    EXPECT_EQ(layout.CountPieces(0.1), 2U);
    EXPECT_EQ(layout.FindConnectingRange(), 12.4);
}

TEST(Json, UsersTextStaysTextAndUndefinedIsNull)
{
    Json json;
    json["b"] = "\"q\"\\\n\x1f\xff\u00e9";
    json["a"] = Json::Array{NAN, 0.1, true, Json::Object()};
    EXPECT_EQ(json.Dump(),
              "{\n  \"b\": \"\\\"q\\\"\\\\\\u000a\\u001f\u00e9\",\n"
              "  \"a\": [\n    null,\n    0.1,\n    true,\n    {}\n  ]\n}");
}
