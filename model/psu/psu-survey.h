// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_SURVEY_H
#define PSU_SURVEY_H

#include "psu-topology.h"

#include "ns3/node.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3::psu
{

/// The least MTU of a link. It holds a route of over a hundred hops.
constexpr uint32_t MIN_MTU = 576;

/// What a node is configured with at the start. All that it learns later comes in packets.
struct Plan
{
    /// One of the node's links.
    struct Port
    {
        uint32_t interface {
            0
        };                   ///< Of IPv4.
        Kbps capacity{0};    ///< From this node.
        DataRate slowerRate; ///< Of the two directions.
        Time delay;          ///< Of propagation.
    };

    std::shared_ptr<const Topology> topology; ///< The whole network, idle.
    Topology::Location home;                  ///< Where this node is in it.
    std::vector<Port> ports;                  ///< By PortId.
    uint32_t mtu{0};                          ///< The least in the network.
};

/**
 * Maps the network that point-to-point links join to a node. A node with one link, to a node with
 * more, is a host; any other is a router.
 * The map spreads from \p start, over the devices that \p takesPart says the protocol runs on.
 * \return the plan of each node of that network, by the node's id
 */
std::map<uint32_t, Plan> SurveyNetwork(Ptr<Node> start,
                                       const std::function<bool(Ptr<NetDevice>)>& takesPart);

} // namespace ns3::psu

#endif // PSU_SURVEY_H
