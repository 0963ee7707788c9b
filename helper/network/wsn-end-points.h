// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_END_POINTS_H
#define WSN_END_POINTS_H

#include "wsn-layout.h"

#include <optional>

namespace ns3::wsn
{

/// Chooses at random the nodes that are to talk to each other.
struct EndPoints
{
    uint32_t pairs{1};    ///< How many pairs.
    bool oneSink{false};  ///< Whether all have the same second node. No other node is used twice.
    double separation{0}; ///< The least distance within a pair, in metres or measured hops.
    std::optional<uint32_t> sink{}; ///< With oneSink, that node, if it is not to be drawn.

    /**
     * \return the indices of pairs of nodes that have a path between them at this range
     * \throws InputError if there are too few
     */
    std::vector<std::pair<uint32_t, uint32_t>> Draw(const Layout& layout,
                                                    double range,
                                                    UniformRandomVariable& random) const;
};

} // namespace ns3::wsn

#endif // WSN_END_POINTS_H
