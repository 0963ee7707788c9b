// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-protocol-entry.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/ipv6.h"

namespace ns3::wsn
{

namespace
{

EntryList<ProtocolEntry>&
Entries()
{
    static EntryList<ProtocolEntry> entries("protocol");
    return entries;
}

template <typename Ip>
bool
RoutesWith(Ptr<Node> node, const std::string& typeName)
{
    TypeId type;
    const auto ip = node->GetObject<Ip>();
    if (!ip || !ip->GetRoutingProtocol() || !TypeId::LookupByNameFailSafe(typeName, &type))
    {
        return false;
    }
    // A helper aggregates its protocol to the node, which finds it under list routing too.
    const TypeId top = ip->GetRoutingProtocol()->GetInstanceTypeId();
    return top == type || top.IsChildOf(type) || node->GetObject<Object>(type);
}

} // namespace

bool
RegisterProtocol(ProtocolEntry entry)
{
    const char* defect = entry.install ? "" : "has no install function";
    return Entries().Add(std::move(entry), defect);
}

const EntryList<ProtocolEntry>&
GetProtocolEntries()
{
    return Entries();
}

const ProtocolEntry*
FindInstalledProtocol(Ptr<Node> node)
{
    const auto names = Entries().GetNames([node](const ProtocolEntry& entry) {
        return entry.ip == IpVersion::V4 ? RoutesWith<Ipv4>(node, entry.type)
                                         : RoutesWith<Ipv6>(node, entry.type);
    });
    return names.empty() ? nullptr : Entries().Find(names.front());
}

} // namespace ns3::wsn
