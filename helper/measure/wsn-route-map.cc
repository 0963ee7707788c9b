// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-route-map.h"

#include "ns3/node.h"
#include "ns3/wsn-energy-gauge.h"
#include "ns3/wsn-link.h"

namespace ns3::wsn
{

RouteMap::RouteMap(const Layout& layout,
                   const NetDeviceContainer& devices,
                   const std::vector<Flow>& flows)
    : m_ids(layout.ids)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        m_nodes.emplace_back(
            Json::Object{{"id", m_ids[i]},
                         {"x", layout.positions[i].x},
                         {"y", layout.positions[i].y},
                         {"up", Link::Of(devices.Get(i))->IsPowered()},
                         {"battery", GetResidualEnergyFraction(devices.Get(i)->GetNode())}});
    }
    for (const Flow& flow : flows)
    {
        m_nodes[flow.source]["source"] = true;
        m_nodes[flow.sink]["sink"] = true;
    }
}

Json&
RouteMap::GetNode(uint32_t node)
{
    return m_nodes.at(node);
}

Json&
RouteMap::AddLink(uint32_t from, uint32_t to, const std::string& kind)
{
    return m_links.emplace_back(
        Json::Object{{"from", m_ids.at(from)}, {"to", m_ids.at(to)}, {"kind", kind}});
}

Json
RouteMap::ToJson() const
{
    return Json::Object{{"nodes", m_nodes}, {"links", m_links}};
}

} // namespace ns3::wsn
