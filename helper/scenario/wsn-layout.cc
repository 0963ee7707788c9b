// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-layout.h"

#include "wsn-input.h"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <numeric>

namespace ns3::wsn
{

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

void
Layout::ForEachLink(double range, const std::function<void(uint32_t, uint32_t)>& visit) const
{
    // Nodes written exactly a range apart are in range, whatever binary fractions make of it.
    const double reach = range * (1 + 1e-12);
    std::vector<uint32_t> byX(positions.size());
    std::iota(byX.begin(), byX.end(), 0);
    std::stable_sort(byX.begin(), byX.end(), [this](uint32_t a, uint32_t b) {
        return positions[a].x < positions[b].x;
    });
    for (auto a = byX.begin(); a != byX.end(); ++a)
    {
        const Vector& here = positions[*a];
        for (auto b = a + 1; b != byX.end() && positions[*b].x - here.x <= reach; ++b)
        {
            if (std::abs(positions[*b].y - here.y) <= reach &&
                CalculateDistance(here, positions[*b]) <= reach)
            {
                visit(*a, *b);
            }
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
    boost::disjoint_sets_with_storage<> pieces(positions.size());
    ForEachLink(range, [&pieces](size_t a, size_t b) { pieces.union_set(a, b); });
    std::vector<uint32_t> labels;
    for (size_t i = 0; i < positions.size(); ++i)
    {
        labels.push_back(pieces.find_set(i));
    }
    return labels;
}

uint32_t
Layout::FindEccentricity(uint32_t node, double range) const
{
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(positions.size());
    ForEachLink(range, [&graph](uint32_t a, uint32_t b) { boost::add_edge(a, b, graph); });
    std::vector<uint32_t> hops(positions.size());
    const auto record = boost::record_distances(hops.data(), boost::on_tree_edge());
    boost::breadth_first_search(graph, node, boost::visitor(boost::make_bfs_visitor(record)));
    return *std::max_element(hops.begin(), hops.end());
}

uint32_t
Layout::CountPieces(double range) const
{
    std::vector<uint32_t> labels = LabelPieces(range);
    std::sort(labels.begin(), labels.end());
    return std::unique(labels.begin(), labels.end()) - labels.begin();
}

double
Layout::FindConnectingRange() const
{
    // Bisection over the numbers of three digits, from 0.00100 upwards, counted by `rank`.
    const auto rangeAt = [](int rank) {
        return *ParseNumber(std::to_string(100 + rank % 900) + "e" +
                            std::to_string(rank / 900 - 5));
    };
    int tooShort = -1;
    int enough = 0;
    while (CountPieces(rangeAt(enough)) > 1)
    {
        tooShort = enough;
        enough += 300;
    }
    while (enough - tooShort > 1)
    {
        const int middle = (enough + tooShort) / 2;
        (CountPieces(rangeAt(middle)) > 1 ? tooShort : enough) = middle;
    }
    return rangeAt(enough);
}

} // namespace ns3::wsn
