// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NETWORK_MAP_H
#define WSN_NETWORK_MAP_H

#include "ns3/net-device-container.h"
#include "ns3/wsn-json.h"
#include "ns3/wsn-layout.h"
#include "ns3/wsn-route-map.h"
#include "ns3/wsn-traffic.h"

#include <memory>

namespace ns3::wsn
{

/**
 * What a picture of a wireless network needs: where the nodes are, and what their routing found.
 * It only listens and reads, so a run gives the same figures with it and without.
 */
class NetworkMap
{
  public:
    /// Make it before the run, once the protocol is installed. The devices are in layout order.
    NetworkMap(Layout layout, NetDeviceContainer devices, std::vector<Flow> flows);

    /// \return the network as it is now, as the results' "map"
    Json Describe() const;

  private:
    Layout m_layout;
    NetDeviceContainer m_devices;
    std::vector<Flow> m_flows;
    RouteMap::Drawer m_drawRoutes;
};

} // namespace ns3::wsn

#endif // WSN_NETWORK_MAP_H
