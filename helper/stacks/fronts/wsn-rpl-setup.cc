// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-rpl-setup.h"

#include "../wsn-ip-stack.h"

#include "ns3/wsn-radio-entry.h"

namespace ns3::wsn
{

std::vector<std::string>
RplSetup::GetProtocols()
{
    return GetProtocolEntries().GetNames(
        [](const ProtocolEntry& entry) { return Has(entry.name); });
}

bool
RplSetup::Has(const std::string& protocol)
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    return entry && entry->type == "ns3::rpl::RoutingProtocol";
}

std::vector<Address>
RplSetup::Install(const NetDeviceContainer& devices,
                  PacketLedger& ledger,
                  int64_t firstStream) const
{
    NS_ABORT_MSG_UNLESS(Has(protocol), "There is no RPL protocol " << protocol);
    Presets presets;
    // RPL needs no layout, range or flows.
    return InstallStack(
        GetProtocolEntries().Get(protocol),
        {NodesOf(devices), devices, {}, 0, false, {}, root, firstStream, presets, ledger});
}

} // namespace ns3::wsn
