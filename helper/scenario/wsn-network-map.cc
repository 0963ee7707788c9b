// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-map.h"

namespace ns3::wsn
{

NetworkMap::NetworkMap(Layout layout, NetDeviceContainer devices, std::vector<Flow> flows)
    : m_layout(std::move(layout)),
      m_devices(std::move(devices)),
      m_flows(std::move(flows))
{
}

Json
NetworkMap::Describe() const
{
    Json::Array nodes;
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const Vector& position = m_layout.positions[i];
        nodes.emplace_back(
            Json::Object{{"id", m_layout.ids[i]}, {"x", position.x}, {"y", position.y}});
    }
    for (const Flow& flow : m_flows)
    {
        nodes[flow.source]["source"] = true;
        nodes[flow.sink]["sink"] = true;
    }
    return Json::Object{{"nodes", nodes}, {"links", Json::Array()}};
}

} // namespace ns3::wsn
