// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-stand-ins.h"

#include "ns3/wsn-input.h"

#include <array>
#include <cmath>
#include <tuple>

namespace ns3::wsn
{

namespace
{

constexpr double HIGH = 1e9;
constexpr double MEDIUM = 500e6;
constexpr double LOW = 100e6;
constexpr double FIBRE_NS_PER_KM = 5000;

void
AddRouter(WiredTopology& topology, double x, double y)
{
    topology.routers.push_back({std::to_string(topology.routers.size()), {{x, y}}});
}

void
AddCable(WiredTopology& topology, uint32_t a, uint32_t b, double rateBps)
{
    const WiredTopology::Place& from = *topology.routers.at(a).place;
    const WiredTopology::Place& to = *topology.routers.at(b).place;
    const double km = std::hypot(from.x - to.x, from.y - to.y);
    topology.cables.push_back({a, b, rateBps, NanoSeconds(std::llround(km * FIBRE_NS_PER_KM))});
}

} // namespace

WiredTopology
MakeBackbone()
{
    // clang-format off
    const std::vector<WiredTopology::Place> places{
        {0, 1500},    {0, 800},     {200, 100},   {500, 1200},  {600, 500},   // west
        {1300, 1600}, {1200, 900},  {1300, 100},  {1900, 1300}, {1800, 600},  // middle
        {2000, 0},    {2500, 1600}, {2500, 900},  {2600, 200},
        {3200, 1400}, {3100, 700},  {3300, 0},    {3800, 1100}, {3800, 400},  // east
    };
    const std::vector<std::tuple<uint32_t, uint32_t, double>> cables{
        {0, 1, LOW},      {0, 3, MEDIUM},   {1, 2, LOW},      {1, 4, MEDIUM},   {2, 4, LOW},
        {2, 7, LOW},      {3, 4, HIGH},     {3, 5, LOW},      {5, 6, LOW},      {5, 8, MEDIUM},
        {6, 8, MEDIUM},   {6, 9, HIGH},     {7, 9, LOW},      {7, 10, MEDIUM},  {8, 11, LOW},
        {9, 12, LOW},     {10, 13, LOW},    {11, 12, MEDIUM}, {11, 14, LOW},    {12, 13, MEDIUM},
        {12, 15, LOW},    {13, 16, LOW},    {14, 15, HIGH},   {14, 17, MEDIUM}, {15, 18, MEDIUM},
        {16, 18, LOW},    {17, 18, LOW},
    };
    // clang-format on
    WiredTopology topology;
    for (const auto& [x, y] : places)
    {
        AddRouter(topology, x, y);
    }
    for (const auto& [a, b, rate] : cables)
    {
        AddCable(topology, a, b, rate);
    }
    return topology;
}

WiredTopology
MakeClusters()
{
    constexpr uint32_t CLUSTERS = 4;
    constexpr uint32_t SIZE = 5; // a switch, and a member towards each corner
    constexpr std::array<std::array<double, 2>, CLUSTERS> CORNERS{
        {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
    WiredTopology topology;
    for (uint32_t cluster = 0; cluster < CLUSTERS; ++cluster)
    {
        const auto [x, y] = CORNERS.at(cluster);
        AddRouter(topology, x, y);
        for (const auto& [dx, dy] : CORNERS)
        {
            AddRouter(topology, x + 0.4 * dx, y + 0.4 * dy);
        }
        for (uint32_t member = 1; member < SIZE; ++member)
        {
            const uint32_t hub = cluster * SIZE;
            AddCable(topology, hub, hub + member, member == cluster + 1 ? MEDIUM : HIGH);
        }
        for (uint32_t other = 0; other < cluster; ++other)
        {
            // A ring and one diagonal, between the members that face each other.
            if (other != 1 || cluster != 3)
            {
                AddCable(topology, other * SIZE + 1 + cluster, cluster * SIZE + 1 + other, LOW);
            }
        }
    }
    return topology;
}

WiredTopology
MakeMesh(uint32_t routers)
{
    const auto columns = static_cast<uint32_t>(std::ceil(std::sqrt(routers * 8.0 / 3)));
    WiredTopology topology;
    for (uint32_t i = 0; i < routers; ++i)
    {
        const uint32_t row = i / columns;
        const uint32_t column = i % columns;
        AddRouter(topology, 2.0 * column, 2.0 * row);
        if (column > 0)
        {
            AddCable(topology, i - 1, i, column % 2 == 1 ? HIGH : LOW);
        }
        if (row > 0)
        {
            AddCable(topology, i - columns, i, row % 2 == 1 ? MEDIUM : LOW);
        }
    }
    return topology;
}

WiredTopology
MakeTorus(uint32_t routers)
{
    const auto side = static_cast<uint32_t>(std::lround(std::sqrt(routers)));
    if (side < 3 || uint64_t{side} * side != routers)
    {
        throw InputError("a torus has 9, 16, 25 or a larger square number of routers, not " +
                         std::to_string(routers));
    }
    // Rows and columns are bowed, or on a map the cable that closes each would hide the others.
    const auto bow = [side](uint32_t index) { return std::pow(2.0 * index / (side - 1) - 1, 2); };
    WiredTopology topology;
    for (uint32_t row = 0; row < side; ++row)
    {
        for (uint32_t column = 0; column < side; ++column)
        {
            AddRouter(topology, 2.0 * column + bow(row), 2.0 * row + bow(column));
        }
    }
    for (uint32_t i = 0; i < routers; ++i)
    {
        AddCable(topology, i, i - i % side + (i + 1) % side, LOW);
        AddCable(topology, i, (i + side) % routers, LOW);
    }
    return topology;
}

} // namespace ns3::wsn
