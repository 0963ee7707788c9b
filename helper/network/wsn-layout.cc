// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-layout.h"

#include "wsn-hop-graph.h"
#include "wsn-point-tree.h"

#include "ns3/wsn-input.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::wsn
{

namespace
{

/// Nodes written exactly a range apart are in range, whatever binary fractions make of it.
double
ReachOf(double range)
{
    return range * (1 + 1e-12);
}

bool
Precedes(const MeasuredLink& a, const MeasuredLink& b)
{
    return std::pair(a.from, a.to) < std::pair(b.from, b.to);
}

HopGraph
MakeGraph(const Layout& layout, double range = 0)
{
    HopGraph graph(layout.positions.size());
    layout.ForEachLink(range, [&graph](uint32_t a, uint32_t b) { graph.Add(a, b); });
    return graph;
}

uint32_t
CountDifferent(const std::vector<uint32_t>& labels)
{
    std::vector<bool> used(labels.size());
    for (const uint32_t label : labels)
    {
        used[label] = true;
    }
    return std::count(used.begin(), used.end(), true);
}

} // namespace

Layout
Layout::Measured(std::vector<std::string> ids, MeasuredLinks links)
{
    constexpr double METRES_PER_HOP = 10;
    std::sort(links.begin(), links.end(), Precedes);
    HopGraph graph(ids.size());
    for (const MeasuredLink& link : links)
    {
        graph.Add(link.from, link.to);
    }
    std::vector<Vector> positions = graph.Draw();
    for (Vector& position : positions)
    {
        // In whole centimetres, so that no result hangs on the last bits of the drawing.
        position.x = std::round(position.x * METRES_PER_HOP * 100) / 100;
        position.y = std::round(position.y * METRES_PER_HOP * 100) / 100;
    }
    return {std::move(ids),
            std::move(positions),
            std::make_shared<const MeasuredLinks>(std::move(links))};
}

Layout
Layout::Numbered(std::vector<Vector> positions)
{
    Layout layout{{}, std::move(positions)};
    for (size_t i = 0; i < layout.positions.size(); ++i)
    {
        layout.ids.push_back(std::to_string(i));
    }
    return layout;
}

Layout
Layout::RandomSquare(uint32_t nodes, double side, UniformRandomVariable& random)
{
    std::vector<Vector> positions(nodes);
    for (Vector& position : positions)
    {
        position.x = random.GetValue(0, side);
        position.y = random.GetValue(0, side);
    }
    return Numbered(std::move(positions));
}

Layout
Layout::OnePerCell(uint32_t nodes, double cell, UniformRandomVariable& random)
{
    const auto columns = static_cast<uint32_t>(std::ceil(std::sqrt(nodes)));
    Layout layout = RandomSquare(nodes, cell, random);
    for (uint32_t i = 0; i < nodes; ++i)
    {
        const uint32_t row = i / columns;
        layout.positions[i].x += cell * (i % columns);
        layout.positions[i].y += cell * row;
    }
    return layout;
}

Layout
Layout::ConnectedSquare(uint32_t nodes, double side, double range, UniformRandomVariable& random)
{
    constexpr int MAX_DRAWS = 100;
    Layout layout = RandomSquare(nodes, side, random);
    for (int i = 1; i < MAX_DRAWS && layout.CountPieces(range) > 1; ++i)
    {
        layout = RandomSquare(nodes, side, random);
    }
    return layout;
}

uint32_t
Layout::IndexOf(const std::string& id, const std::string& what) const
{
    const auto it = std::find(ids.begin(), ids.end(), id);
    if (it == ids.end())
    {
        throw InputError(what + ": no node is called " + Quote(id) + "; the ids run from " +
                         Quote(ids.front()) + " to " + Quote(ids.back()));
    }
    return it - ids.begin();
}

uint32_t
Layout::FindCentralNode() const
{
    if (measured)
    {
        return MakeGraph(*this).FindCentre();
    }
    const Vector sum = std::accumulate(positions.begin(), positions.end(), Vector());
    const auto count = static_cast<double>(positions.size());
    const Vector mean(sum.x / count, sum.y / count, sum.z / count);
    const auto nearer = [&mean](const Vector& a, const Vector& b) {
        return CalculateDistance(a, mean) < CalculateDistance(b, mean);
    };
    return std::min_element(positions.begin(), positions.end(), nearer) - positions.begin();
}

double
Layout::GetWidth() const
{
    if (measured)
    {
        return MakeGraph(*this).FindWidth();
    }
    double width = 0;
    for (double Vector::*axis : {&Vector::x, &Vector::y})
    {
        const auto [least, most] = std::minmax_element(
            positions.begin(),
            positions.end(),
            [axis](const Vector& a, const Vector& b) { return a.*axis < b.*axis; });
        width = std::max(width, (*most).*axis - (*least).*axis);
    }
    return width;
}

std::vector<double>
Layout::GetDistancesFrom(uint32_t node) const
{
    std::vector<double> distances;
    if (measured)
    {
        for (const uint32_t hops : MakeGraph(*this).CountHopsFrom(node))
        {
            distances.push_back(hops == HopGraph::UNREACHED ? HUGE_VAL : hops);
        }
        return distances;
    }
    for (const Vector& position : positions)
    {
        distances.push_back(CalculateDistance(position, positions[node]));
    }
    return distances;
}

void
Layout::ForEachLink(double range, const std::function<void(uint32_t, uint32_t)>& visit) const
{
    if (!measured)
    {
        PointTree(positions).ForEachPair(ReachOf(range), visit);
        return;
    }
    for (const MeasuredLink& link : *measured)
    {
        const MeasuredLink back{link.to, link.from, {}};
        if (link.from < link.to &&
            std::binary_search(measured->begin(), measured->end(), back, Precedes))
        {
            visit(link.from, link.to);
        }
    }
}

uint64_t
Layout::CountLinks(double range) const
{
    uint64_t links = 0;
    ForEachLink(range, [&links](uint32_t, uint32_t) { ++links; });
    return links;
}

std::vector<uint32_t>
Layout::LabelPieces(double range) const
{
    if (!measured)
    {
        return PointTree(positions).LabelPieces(ReachOf(range));
    }
    std::vector<uint32_t> labels(positions.size());
    for (const std::vector<uint32_t>& piece : MakeGraph(*this).FindPieces())
    {
        for (const uint32_t node : piece)
        {
            labels[node] = piece.front();
        }
    }
    return labels;
}

uint32_t
Layout::FindEccentricity(uint32_t node, double range) const
{
    return MakeGraph(*this, range).FindEccentricity(node);
}

uint32_t
Layout::CountPieces(double range) const
{
    return CountDifferent(LabelPieces(range));
}

double
Layout::FindConnectingRange() const
{
    // Bisection over the numbers of three digits, from 0.00100 upwards, counted by `rank`.
    const auto rangeAt = [](int rank) {
        return *ParseNumber(std::to_string(100 + rank % 900) + "e" +
                            std::to_string(rank / 900 - 5));
    };
    const PointTree tree(positions);
    const auto isTooShort = [&](int rank) {
        return CountDifferent(tree.LabelPieces(ReachOf(rangeAt(rank)))) > 1;
    };
    int tooShort = -1;
    int enough = 0;
    while (isTooShort(enough))
    {
        tooShort = enough;
        enough += 900;
    }
    while (enough - tooShort > 1)
    {
        const int middle = (enough + tooShort) / 2;
        (isTooShort(middle) ? tooShort : enough) = middle;
    }
    return rangeAt(enough);
}

} // namespace ns3::wsn
