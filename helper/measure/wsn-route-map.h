// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ROUTE_MAP_H
#define WSN_ROUTE_MAP_H

#include "ns3/net-device-container.h"
#include "ns3/wsn-flow.h"
#include "ns3/wsn-json.h"
#include "ns3/wsn-layout.h"

namespace ns3::wsn
{

/// A picture of a wireless network as it is now, on which a protocol draws its routes.
class RouteMap
{
  public:
    /// Draws a protocol's routes. It only reads, so a run gives the same figures without it.
    using Drawer = std::function<void(RouteMap&)>;

    /// Places the nodes where the layout has them. The devices are in the layout's order.
    RouteMap(const Layout& layout,
             const NetDeviceContainer& devices,
             const std::vector<Flow>& flows);

    /// \return the object of the node with this index, to add figures to
    Json& GetNode(uint32_t node);

    /// Draws a line between the nodes with these indices. \return its object, until the next call
    Json& AddLink(uint32_t from, uint32_t to, const std::string& kind);

    /// \return the results' "map"
    Json ToJson() const;

  private:
    std::vector<std::string> m_ids;
    Json::Array m_nodes;
    Json::Array m_links;
};

} // namespace ns3::wsn

#endif // WSN_ROUTE_MAP_H
