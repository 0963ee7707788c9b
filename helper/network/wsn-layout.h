// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LAYOUT_H
#define WSN_LAYOUT_H

#include "ns3/random-variable-stream.h"
#include "ns3/vector.h"
#include "ns3/wsn-measured-link.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace ns3::wsn
{

/**
 * Where the nodes of a wireless network stand, and what their user calls them.
 *
 * If its links are measured, the positions are only a drawing. Then the methods ignore `range`,
 * take as linked the nodes that each hear the other at some time, and give distances in hops.
 */
struct Layout
{
    std::vector<std::string> ids;                    ///< Each different.
    std::vector<Vector> positions;                   ///< In metres, in the same order.
    std::shared_ptr<const MeasuredLinks> measured{}; ///< If set, sorted by sender, then receiver.

    /// \return a layout with these links, which name nodes by their index, and drawn positions
    static Layout Measured(std::vector<std::string> ids, MeasuredLinks links);

    /// \return a layout whose nodes are called 0, 1, 2 and so on
    static Layout Numbered(std::vector<Vector> positions);

    /// \return nodes placed uniformly at random in a square with a corner at the origin
    static Layout RandomSquare(uint32_t nodes, double side, UniformRandomVariable& random);

    /// \return GloMoSim's "uniform" placement: a node at random in each cell of a square grid
    static Layout OnePerCell(uint32_t nodes, double cell, UniformRandomVariable& random);

    /// \return the first such square that is connected at the range, or the last of 100 tries
    static Layout ConnectedSquare(uint32_t nodes,
                                  double side,
                                  double range,
                                  UniformRandomVariable& random);

    /**
     * \return the index of the node with this id
     * \throws InputError, which speaks of `what`, if there is none
     */
    uint32_t IndexOf(const std::string& id, const std::string& what) const;

    /// \return the index of the node that is nearest to the nodes' mean position; with measured
    /// links, of the node in the largest piece whose farthest node is nearest
    uint32_t FindCentralNode() const;

    /// \return the longer of the extents in x and in y; with measured links, the hops across
    double GetWidth() const;

    /// \return the distance from this node to each; infinite where measured links give no path
    std::vector<double> GetDistancesFrom(uint32_t node) const;

    /// Calls visit once with the indices of each pair of nodes that are at most `range` apart.
    void ForEachLink(double range, const std::function<void(uint32_t, uint32_t)>& visit) const;

    /// \return how many pairs of nodes are at most `range` apart
    uint64_t CountLinks(double range) const;

    /// \return for each node, a number that it shares with just the nodes that it can reach
    std::vector<uint32_t> LabelPieces(double range) const;

    /// \return the most hops that a shortest path from this node takes
    uint32_t FindEccentricity(uint32_t node, double range) const;

    /// \return into how many unconnected pieces the network falls
    uint32_t CountPieces(double range) const;

    /// \return the least range that connects the positions, rounded up to three digits
    double FindConnectingRange() const;
};

} // namespace ns3::wsn

#endif // WSN_LAYOUT_H
