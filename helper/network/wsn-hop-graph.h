// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_HOP_GRAPH_H
#define WSN_HOP_GRAPH_H

#include "ns3/vector.h"

#include <cstdint>
#include <vector>

namespace ns3::wsn
{

/// An undirected graph, in which distances are hops.
class HopGraph
{
  public:
    static constexpr uint32_t UNREACHED = UINT32_MAX; ///< The hops to another piece.

    /// Makes a graph of this many nodes, at least one, with no links.
    explicit HopGraph(size_t nodes);

    /// Links two nodes.
    void Add(uint32_t a, uint32_t b);

    /// \return the hops from this node to each
    std::vector<uint32_t> CountHopsFrom(uint32_t node) const;

    /// \return the most hops from this node to one that it can reach
    uint32_t FindEccentricity(uint32_t node) const;

    /// \return the nodes of each unconnected piece, in rising order
    std::vector<std::vector<uint32_t>> FindPieces() const;

    /**
     * \return the first node of the largest piece whose farthest node is nearest; in a graph so
     * even that 100 tries do not settle it, such as a ring, the best of those
     */
    uint32_t FindCentre() const;

    /// \return the hops across the largest piece, from the node that is farthest from its centre
    uint32_t FindWidth() const;

    /// \return places in a plane, such that the distance of two nodes is about their hops
    std::vector<Vector> Draw() const;

  private:
    std::vector<uint32_t> Explore(uint32_t start, std::vector<uint32_t>& hops) const;
    uint32_t FindFarthest(uint32_t node) const;
    std::vector<Vector> DrawConnected() const;

    std::vector<std::vector<uint32_t>> m_neighbours;
};

} // namespace ns3::wsn

#endif // WSN_HOP_GRAPH_H
