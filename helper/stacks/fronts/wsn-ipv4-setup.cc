// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ipv4-setup.h"

#include "../wsn-ip-stack.h"

#include "ns3/wsn-radio-entry.h"

namespace ns3::wsn
{

std::vector<std::string>
Ipv4Setup::GetProtocols()
{
    return GetProtocolEntries().GetNames(
        [](const ProtocolEntry& entry) { return entry.ip == IpVersion::V4; });
}

Traffic::Marker
Ipv4Setup::GetMarker() const
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    return entry ? entry->mark : Traffic::Marker();
}

std::vector<Address>
Ipv4Setup::Install(const NetDeviceContainer& devices,
                   const Layout& layout,
                   PacketLedger& ledger,
                   int64_t firstStream) const
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    NS_ABORT_MSG_UNLESS(entry && entry->ip == IpVersion::V4,
                        "There is no IPv4 protocol " << protocol);
    Presets presets;
    return InstallStack(
        *entry,
        {NodesOf(devices), devices, layout, range, moving, flows, 0, firstStream, presets, ledger});
}

} // namespace ns3::wsn
