// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ipv4-shim-helper.h"

#include "ns3/wsn-ipv4-shim.h"

namespace ns3::wsn
{

Ipv4ShimHelper::Ipv4ShimHelper(TypeId protocol)
{
    m_factory.SetTypeId(protocol);
}

Ptr<Ipv4RoutingProtocol>
Ipv4ShimHelper::Create(Ptr<Node> node) const
{
    auto protocol = m_factory.Create<Ipv4Shim>();
    if (auto excluded = m_excluded.find(node->GetId()); excluded != m_excluded.end())
    {
        for (uint32_t interface : excluded->second)
        {
            protocol->ExcludeInterface(interface);
        }
    }
    node->AggregateObject(protocol);
    return protocol;
}

void
Ipv4ShimHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

void
Ipv4ShimHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_excluded[node->GetId()].insert(interface);
}

int64_t
Ipv4ShimHelper::AssignStreams(NodeContainer nodes, int64_t stream) const
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto protocol = (*node)->GetObject<Ipv4Shim>(m_factory.GetTypeId()))
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3::wsn
