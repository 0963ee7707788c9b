// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-map.h"

#include "ns3/wsn-protocol-entry.h"

namespace ns3::wsn
{

NetworkMap::NetworkMap(Layout layout, NetDeviceContainer devices, std::vector<Flow> flows)
    : m_layout(std::move(layout)),
      m_devices(std::move(devices)),
      m_flows(std::move(flows))
{
    const ProtocolEntry* protocol = FindInstalledProtocol(m_devices.Get(0)->GetNode());
    if (protocol && protocol->watchRoutes)
    {
        m_drawRoutes = protocol->watchRoutes(m_devices, m_flows);
    }
}

Json
NetworkMap::Describe() const
{
    RouteMap map(m_layout, m_devices, m_flows);
    if (m_drawRoutes)
    {
        m_drawRoutes(map);
    }
    return map.ToJson();
}

} // namespace ns3::wsn
