// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-hop-graph.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

namespace
{

/// Draws a node towards where its distances to others would be their hops (stress majorisation).
class Pull
{
  public:
    explicit Pull(const Vector& place)
        : m_place(place)
    {
    }

    void Add(const Vector& other, double hops)
    {
        const double x = m_place.x - other.x;
        const double y = m_place.y - other.y;
        const double stretch = hops / std::max(std::sqrt(x * x + y * y), 1e-9);
        const double weight = 1 / (hops * hops);
        m_sum.x += weight * (other.x + x * stretch);
        m_sum.y += weight * (other.y + y * stretch);
        m_weight += weight;
    }

    Vector GetPlace() const
    {
        return m_weight > 0 ? Vector(m_sum.x / m_weight, m_sum.y / m_weight, 0) : m_place;
    }

  private:
    Vector m_place;
    Vector m_sum;
    double m_weight{0};
};

} // namespace

HopGraph::HopGraph(size_t nodes)
    : m_neighbours(nodes)
{
}

void
HopGraph::Add(uint32_t a, uint32_t b)
{
    m_neighbours[a].push_back(b);
    m_neighbours[b].push_back(a);
}

// Breadth first. Boost.Graph's search would clear a map of all the nodes for every piece.
std::vector<uint32_t>
HopGraph::Explore(uint32_t start, std::vector<uint32_t>& hops) const
{
    std::vector<uint32_t> reached{start};
    hops[start] = 0;
    for (size_t i = 0; i < reached.size(); ++i)
    {
        for (const uint32_t neighbour : m_neighbours[reached[i]])
        {
            if (hops[neighbour] == UNREACHED)
            {
                hops[neighbour] = hops[reached[i]] + 1;
                reached.push_back(neighbour);
            }
        }
    }
    return reached;
}

std::vector<uint32_t>
HopGraph::CountHopsFrom(uint32_t node) const
{
    std::vector<uint32_t> hops(m_neighbours.size(), UNREACHED);
    Explore(node, hops);
    return hops;
}

uint32_t
HopGraph::FindFarthest(uint32_t node) const
{
    std::vector<uint32_t> hops(m_neighbours.size(), UNREACHED);
    return Explore(node, hops).back();
}

uint32_t
HopGraph::FindEccentricity(uint32_t node) const
{
    std::vector<uint32_t> hops(m_neighbours.size(), UNREACHED);
    const uint32_t farthest = Explore(node, hops).back();
    return hops[farthest];
}

std::vector<std::vector<uint32_t>>
HopGraph::FindPieces() const
{
    std::vector<std::vector<uint32_t>> pieces;
    std::vector<uint32_t> hops(m_neighbours.size(), UNREACHED);
    for (uint32_t node = 0; node < hops.size(); ++node)
    {
        if (hops[node] == UNREACHED)
        {
            pieces.push_back(Explore(node, hops));
            std::sort(pieces.back().begin(), pieces.back().end());
        }
    }
    return pieces;
}

uint32_t
HopGraph::FindCentre() const
{
    constexpr int MAX_TRIES = 100;
    const auto pieces = FindPieces();
    const auto& piece = *std::max_element(pieces.begin(), pieces.end(), [](auto& a, auto& b) {
        return a.size() < b.size();
    });
    // The hops to any one node are a lower bound on a node's eccentricity.
    std::vector<uint32_t> bound(m_neighbours.size());
    std::pair<uint32_t, uint32_t> best{UNREACHED, 0};
    for (int i = 0; i < MAX_TRIES; ++i)
    {
        const uint32_t node = *std::min_element(piece.begin(), piece.end(), [&](auto a, auto b) {
            return bound[a] < bound[b];
        });
        const std::vector<uint32_t> hops = CountHopsFrom(FindFarthest(node));
        best = std::min(best, {hops[node], node});
        if (hops[node] == bound[node])
        {
            break;
        }
        for (const uint32_t other : piece)
        {
            bound[other] = std::max(bound[other], hops[other]);
        }
    }
    return best.second;
}

uint32_t
HopGraph::FindWidth() const
{
    return FindEccentricity(FindFarthest(FindCentre()));
}

std::vector<Vector>
HopGraph::DrawConnected() const
{
    constexpr size_t MOST_DISTANCES = 200000;
    constexpr size_t LEAST_PIVOTS = 12;
    constexpr int ROUNDS = 30;
    constexpr double GOLDEN_ANGLE = 2.399963229728653;
    const size_t count = m_neighbours.size();

    // A small graph has every node as a pivot, and a large one a few that are far apart.
    std::vector<uint32_t> pivots;
    std::vector<std::vector<uint32_t>> hops;
    std::vector<uint32_t> nearest(count, UNREACHED);
    const size_t wanted = std::min(count, std::max(LEAST_PIVOTS, MOST_DISTANCES / count));
    for (uint32_t next = FindFarthest(0); pivots.size() < wanted;)
    {
        pivots.push_back(next);
        hops.push_back(CountHopsFrom(next));
        for (size_t node = 0; node < count; ++node)
        {
            nearest[node] = std::min(nearest[node], hops.back()[node]);
        }
        next = std::max_element(nearest.begin(), nearest.end()) - nearest.begin();
    }

    std::vector<Vector> places(count);
    for (size_t node = 0; node < count; ++node)
    {
        const auto to = [&](size_t pivot) {
            return static_cast<double>(hops[pivot % wanted][node]);
        };
        const double angle = GOLDEN_ANGLE * static_cast<double>(node);
        places[node] = {(to(0) - to(1)) / 2 + std::cos(angle) / 4,
                        (to(2) - to(3)) / 2 + std::sin(angle) / 4,
                        0};
    }
    for (int round = 0; round < ROUNDS; ++round)
    {
        for (uint32_t node = 0; node < count; ++node)
        {
            Pull pull(places[node]);
            for (size_t i = 0; i < wanted; ++i)
            {
                if (hops[i][node] > 1)
                {
                    pull.Add(places[pivots[i]], hops[i][node]);
                }
            }
            for (const uint32_t neighbour : m_neighbours[node])
            {
                pull.Add(places[neighbour], 1);
            }
            places[node] = pull.GetPlace();
        }
    }
    return places;
}

std::vector<Vector>
HopGraph::Draw() const
{
    constexpr double GAP = 2;
    const double rowWidth = GAP * std::sqrt(m_neighbours.size());
    std::vector<Vector> places(m_neighbours.size());
    std::vector<uint32_t> indexInPiece(m_neighbours.size());
    Vector corner;
    double nextRow = 0;
    for (const std::vector<uint32_t>& nodes : FindPieces())
    {
        HopGraph piece(nodes.size());
        for (uint32_t i = 0; i < nodes.size(); ++i)
        {
            indexInPiece[nodes[i]] = i;
            for (const uint32_t neighbour : m_neighbours[nodes[i]])
            {
                if (neighbour < nodes[i])
                {
                    piece.Add(indexInPiece[neighbour], i);
                }
            }
        }
        const std::vector<Vector> drawn = piece.DrawConnected();
        Vector low = drawn.front();
        Vector high = drawn.front();
        for (const Vector& place : drawn)
        {
            low = {std::min(low.x, place.x), std::min(low.y, place.y), 0};
            high = {std::max(high.x, place.x), std::max(high.y, place.y), 0};
        }
        for (uint32_t i = 0; i < nodes.size(); ++i)
        {
            places[nodes[i]] = drawn[i] - low + corner;
        }
        nextRow = std::max(nextRow, corner.y + high.y - low.y + GAP);
        corner.x += high.x - low.x + GAP;
        corner = corner.x > rowWidth ? Vector(0, nextRow, 0) : corner;
    }
    return places;
}

} // namespace ns3::wsn
