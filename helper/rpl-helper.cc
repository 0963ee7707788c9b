// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-helper.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-l3-protocol.h"

#include <iomanip>
#include <sstream>

namespace ns3
{

RplHelper::RplHelper()
{
    m_factory.SetTypeId(rpl::RoutingProtocol::GetTypeId());
}

RplHelper*
RplHelper::Copy() const
{
    return new RplHelper(*this);
}

Ptr<Ipv6RoutingProtocol>
RplHelper::Create(Ptr<Node> node) const
{
    // On one radio every packet leaves by the interface that it came in on, which would draw a
    // redirect; and DAD reaches only one hop of the many that share the prefix.
    auto ipv6 = node->GetObject<Ipv6L3Protocol>();
    ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    ipv6->SetAttribute("StrongEndSystemModel", BooleanValue(false));
    node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));

    auto protocol = m_factory.Create<rpl::RoutingProtocol>();
    node->AggregateObject(protocol);
    return protocol;
}

void
RplHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Ptr<rpl::RoutingProtocol>
RplHelper::Get(Ptr<const Node> node)
{
    auto protocol = node->GetObject<rpl::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(protocol,
                        "RPL: node " << node->GetId()
                                     << " does not run it; give InternetStackHelper an RplHelper");
    return protocol;
}

void
RplHelper::SetRoot(Ptr<Node> node, const Ipv6Address& prefix, uint8_t instanceId)
{
    rpl::RootSettings settings = Get(node)->GetRootSettings(prefix);
    settings.instanceId = instanceId;
    Get(node)->AddRoot(settings);
}

void
RplHelper::Exclude(Ptr<NetDevice> device)
{
    auto protocol = Get(device->GetNode());
    int32_t interface = protocol->GetObject<Ipv6>()->GetInterfaceForDevice(device);
    NS_ABORT_MSG_IF(interface < 0, "RPL: give a device its IPv6 interface before excluding it");
    protocol->ExcludeInterface(interface);
}

Ipv6Address
RplHelper::GetAddress(Ptr<NetDevice> device, const Ipv6Address& prefix)
{
    return Ipv6Address::MakeAutoconfiguredAddress(device->GetAddress(), prefix);
}

void
RplHelper::PrintDodag(const NodeContainer& nodes, std::ostream& os, uint8_t instanceId)
{
    std::map<Ipv6Address, uint32_t> owners;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        auto ipv6 = (*node)->GetObject<Ipv6>();
        for (uint32_t interface = 0; ipv6 && interface < ipv6->GetNInterfaces(); ++interface)
        {
            for (uint32_t i = 0; i < ipv6->GetNAddresses(interface); ++i)
            {
                owners[ipv6->GetAddress(interface, i).GetAddress()] = (*node)->GetId();
            }
        }
    }

    std::ostringstream out;
    out << std::fixed << std::setprecision(2) << "digraph rpl {\n  rankdir=BT;\n";
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        auto protocol = (*node)->GetObject<rpl::RoutingProtocol>();
        const rpl::Instance* instance = protocol ? protocol->GetInstance(instanceId) : nullptr;
        uint32_t id = (*node)->GetId();
        if (!instance || !instance->IsAttached())
        {
            out << "  " << id << " [style=dotted];\n";
            continue;
        }
        const rpl::Dodag& dodag = instance->GetDodag();
        out << "  " << id << " [label=\"" << id << "\\nrank " << dodag.GetRank() << '"'
            << (dodag.IsRoot() ? ", shape=doublecircle" : "") << "];\n";
        for (const rpl::NeighbourId& parent : dodag.GetParents())
        {
            if (auto owner = owners.find(parent.address); owner != owners.end())
            {
                out << "  " << id << " -> " << owner->second << " [label=\""
                    << dodag.Find(parent)->offer.link.etx << '"'
                    << (parent == dodag.GetParent() ? "" : ", style=dashed") << "];\n";
            }
        }
    }
    os << out.str() << "}\n";
}

int64_t
RplHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t next = stream;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto protocol = (*node)->GetObject<rpl::RoutingProtocol>())
        {
            next += protocol->AssignStreams(next);
        }
    }
    return next - stream;
}

} // namespace ns3
