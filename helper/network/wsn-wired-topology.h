// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_TOPOLOGY_H
#define WSN_WIRED_TOPOLOGY_H

#include "ns3/nstime.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::wsn
{

/// The routers of a wired network, and the cables between them.
struct WiredTopology
{
    /// Where a router is drawn: longitude and latitude, or a point in a plane.
    struct Place
    {
        double x{0}; ///< Grows to the east.
        double y{0}; ///< Grows to the north.
    };

    /// A router.
    struct Router
    {
        std::string id;             ///< What its user calls it; each different.
        std::optional<Place> place; ///< If known.
    };

    /// A link that carries the same rate each way. Two routers may have several.
    struct Cable
    {
        uint32_t a{0};     ///< A router's index.
        uint32_t b{0};     ///< Another router's index.
        double rateBps{0}; ///< Above zero.
        Time delay;        ///< Of propagation.
    };

    std::vector<Router> routers; ///< In the order of their file.
    std::vector<Cable> cables;   ///< In the order of their file.
};

} // namespace ns3::wsn

#endif // WSN_WIRED_TOPOLOGY_H
