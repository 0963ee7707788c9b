// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_MOVEMENTS_H
#define WSN_MOVEMENTS_H

#include "ns3/vector.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::wsn
{

/// What a node of an ns-2 movement file starts to do at some time; it ends what the node did.
struct Move
{
    uint32_t node;               ///< Its index.
    double atS;                  ///< Simulated seconds.
    Vector to;                   ///< Where it heads.
    std::optional<double> speed; ///< In m/s, at its present height; with none it is there at once.
};

/// Moves, each node's in the order of time.
using Movements = std::vector<Move>;

} // namespace ns3::wsn

#endif // WSN_MOVEMENTS_H
