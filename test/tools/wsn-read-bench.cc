// SPDX-License-Identifier: GPL-2.0-only

// Times the readers of network files on a grid, in which each node has a link to the east and one
// to the north.

#include "ns3/wsn-network-file.h"
#include "ns3/wsn-wired-file.h"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <iomanip>
#include <iostream>

using namespace ns3::wsn;

namespace
{

/// In `node`, %1 is its number and %2 and %3 its place; in `link`, %1 and %2 are its ends.
struct Format
{
    const char* name;
    bool wired;
    const char* start;
    const char* node;
    const char* middle;
    const char* link;
    const char* end;
};

const Format FORMATS[]{
    {"positions", false, "id,x,y\n", "m%1,%2.25,%3.5\n", "", "", ""},
    {"cooja",
     false,
     "<simconf><simulation>\n",
     "<mote><interface_config>Position<x>%2</x><y>%3</y><z>0</z></interface_config>\n"
     "<interface_config>MspMoteID<id>%1</id></interface_config></mote>\n",
     "",
     "",
     "</simulation></simconf>"},
    {"links", false, "src,dst,pdr\n", "", "", "%1,%2,0.9\n%2,%1,0.8\n", ""},
    {"k7",
     false,
     "{}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n",
     "",
     "",
     "2020-01-01 10:00:00,%1,%2,11,-70,0.9,100\n2020-01-01 10:00:00,%2,%1,11,-70,1,100\n",
     ""},
    {"ns-2",
     false,
     "",
     "$node_(%1) set X_ %2\n$node_(%1) set Y_ %3\n$ns_ at 5 \"$node_(%1) setdest %3 %2 1\"\n",
     "",
     "",
     ""},
    {"graphml",
     true,
     "<graphml><key id='l' attr.name='label'/><graph>\n",
     "<node id='%1'><data key='l'>R%1</data></node>\n",
     "",
     "<edge source='%1' target='%2'><data key='l'>45 Mbps</data></edge>\n",
     "</graph></graphml>"},
    {"gml",
     true,
     "graph [\n",
     "node [ id %1 label \"R%1\" x %2 y %3 ]\n",
     "",
     "edge [ source %1 target %2 LinkLabel \"OC-3\" ]\n",
     "]"},
    {"sndlib",
     true,
     "?SNDlib native format\nNODES (\n",
     "R%1 ( %2 %3 )\n",
     ")\nLINKS (\n",
     "L ( R%1 R%2 ) 40 0 0 0 ( )\n",
     ")"},
    {"orbis", true, "", "", "", "%1 %2\n", ""},
    {"rocketfuel", true, "", "", "", "%1 @Here (1) -> <%2> =name r0\n", ""},
};

void
Fill(std::string& text, const char* pattern, std::initializer_list<size_t> values)
{
    for (; *pattern != '\0'; ++pattern)
    {
        text += *pattern == '%' ? std::to_string(values.begin()[*++pattern - '1'])
                                : std::string(1, *pattern);
    }
}

std::string
Write(const Format& format, size_t nodes)
{
    const auto side = static_cast<size_t>(std::sqrt(nodes));
    std::string text = format.start;
    for (size_t node = 0; node < nodes; ++node)
    {
        Fill(text, format.node, {node, node % side * 10, node / side * 10});
    }
    text += format.middle;
    for (size_t node = 1; node < nodes; ++node)
    {
        Fill(text, node % side > 0 ? format.link : "", {node - 1, node});
        Fill(text, node >= side ? format.link : "", {node - side, node});
    }
    return text + format.end;
}

/// \return the median processor seconds of three readings
double
Measure(const Format& format, const std::string& text)
{
    std::vector<double> seconds;
    for (int i = 0; i < 3; ++i)
    {
        const std::clock_t start = std::clock();
        if (Warnings warnings; format.wired)
        {
            ParseWiredTopology(text, format.name, warnings);
        }
        else
        {
            ParseNetworkFile(text, format.name);
        }
        seconds.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    std::sort(seconds.begin(), seconds.end());
    return seconds[1];
}

} // namespace

int
main()
{
    std::cout << "format      10,000 (s)  100,000 (s)  ratio\n" << std::fixed;
    for (const Format& format : FORMATS)
    {
        const double small = Measure(format, Write(format, 10000));
        const double large = Measure(format, Write(format, 100000));
        std::cout << std::left << std::setw(12) << format.name << std::setprecision(3)
                  << std::setw(12) << small << std::setw(13) << large << std::setprecision(1)
                  << large / small << std::endl;
    }
    return 0;
}
