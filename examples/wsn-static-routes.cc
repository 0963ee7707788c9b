// SPDX-License-Identifier: GPL-2.0-only

// UDP at a constant rate over fixed routes, on GloMoSim's radio. With no routing protocol, the
// results show the radio and its MAC alone. "wsn reproduce simulators" sets them beside GloMoSim's.

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-wireless-experiment.h"

#include <algorithm>
#include <cmath>
#include <numeric>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr double RANGE_M = 40;

/// The nodes that a flow's packets visit, and how long after the first second it starts.
struct Path
{
    std::vector<uint32_t> nodes;
    Time lag;
};

struct Shape
{
    std::vector<Vector> positions;
    std::vector<Path> paths;
};

std::vector<uint32_t>
CountFrom(uint32_t first, uint32_t count)
{
    std::vector<uint32_t> nodes(count);
    std::iota(nodes.begin(), nodes.end(), first);
    return nodes;
}

/// Nodes 30 m apart, with one flow from end to end.
Shape
MakeChain(uint32_t hops)
{
    Shape chain;
    for (uint32_t i = 0; i <= hops; ++i)
    {
        chain.positions.emplace_back(30.0 * i, 0, 0);
    }
    chain.paths.push_back({CountFrom(0, hops + 1), Time(0)});
    return chain;
}

/// Senders on a circle of 15 m around their receiver, so that all hear each other.
Shape
MakeStar(uint32_t senders)
{
    Shape star;
    star.positions.emplace_back(0, 0, 0);
    for (uint32_t i = 1; i <= senders; ++i)
    {
        const double angle = 2 * M_PI * i / senders;
        star.positions.emplace_back(15 * std::cos(angle), 15 * std::sin(angle), 0);
        star.paths.push_back({{i, 0}, MilliSeconds(i)});
    }
    return star;
}

/// Nodes 25 m apart. Every other row carries a flow, to the right and to the left in turn.
Shape
MakeGrid(uint32_t hops)
{
    Shape grid;
    const uint32_t side = hops + 1;
    for (uint32_t row = 0; row < side; ++row)
    {
        for (uint32_t column = 0; column < side; ++column)
        {
            grid.positions.emplace_back(25.0 * column, 25.0 * row, 0);
        }
    }
    for (uint32_t row = 0; row < side; row += 2)
    {
        Path path{CountFrom(row * side, side), MilliSeconds(7) * row};
        if (row % 4 == 2)
        {
            std::reverse(path.nodes.begin(), path.nodes.end());
        }
        grid.paths.push_back(path);
    }
    return grid;
}

/// \return each node's address
std::vector<Address>
InstallRoutes(const NodeContainer& nodes,
              const NetDeviceContainer& devices,
              const std::vector<Path>& paths)
{
    const Ipv4StaticRoutingHelper routing;
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    RemoveQueueDiscs(devices);
    for (const Path& path : paths)
    {
        for (size_t hop = 0; hop + 1 < path.nodes.size(); ++hop)
        {
            const auto [ipv4, interface] = interfaces.Get(path.nodes[hop]);
            routing.GetStaticRouting(ipv4)->AddHostRouteTo(
                interfaces.GetAddress(path.nodes.back()),
                interfaces.GetAddress(path.nodes[hop + 1]),
                interface);
        }
    }
    std::vector<Address> addresses;
    for (uint32_t i = 0; i < interfaces.GetN(); ++i)
    {
        addresses.emplace_back(interfaces.GetAddress(i));
    }
    return addresses;
}

Results
Run(const WirelessFlags& flags, const Shape& shape, Flow flow)
{
    WirelessExperiment experiment(flags, Layout::Numbered(shape.positions));
    const auto devices = WsnRadioHelper::GloMoSim(RANGE_M).Install(experiment.GetNodes());
    WsnRadioHelper::AssignStreams(
        devices,
        WirelessExperiment::GetFirstStream(WirelessExperiment::Use::RADIO));

    std::vector<Flow> flows;
    flow.stop = flags.duration;
    for (const Path& path : shape.paths)
    {
        flow.source = path.nodes.front();
        flow.sink = path.nodes.back();
        flow.start = Seconds(1) + path.lag;
        flows.push_back(flow);
    }
    experiment.Install(
        {devices, [devices] { return WsnRadioHelper::GetEnergyConsumption(devices); }},
        InstallRoutes(experiment.GetNodes(), devices, shape.paths),
        flows);
    return experiment.Run();
}

} // namespace

int
main(int argc, char* argv[])
{
    WirelessFlags flags;
    flags.protocol = "static routes";
    flags.radio = "glomosim";
    flags.range = RANGE_M;
    flags.duration = Seconds(61);
    std::string shape = "chain";
    uint32_t hops = 4;
    uint32_t senders = 5;
    Flow flow;
    flow.size = 32;
    flow.interval = Seconds(1);

    Program program("wsn-static-routes", "UDP over fixed routes, on GloMoSim's radio.");
    program.AddChoice("shape", "Where the nodes stand", shape, {"chain", "star", "grid"});
    program.AddCount("hops", "Of the chain, or of each row of the grid", hops, {1, 60});
    program.AddCount("senders", "Of the star", senders, {1, 1000});
    program.AddCount("size", "Bytes of UDP payload", flow.size, {1, 1400});
    program.AddTime("interval", "Between a flow's packets", flow.interval, MilliSeconds(1));
    program.AddTime("duration", "Flows run from 1 s to this time", flags.duration, Seconds(2));

    return program.Run(argc, argv, [&] {
        const bool isStar = shape == "star";
        if (const std::string unused = isStar ? "hops" : "senders"; program.IsGiven(unused))
        {
            throw InputError("a " + shape + " takes no --" + unused);
        }
        if (isStar)
        {
            return Run(flags, MakeStar(senders), flow);
        }
        return Run(flags, shape == "chain" ? MakeChain(hops) : MakeGrid(hops), flow);
    });
}
