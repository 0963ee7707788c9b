// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-entry.h"

#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::wsn
{

namespace
{

EntryList<RadioEntry>&
Entries()
{
    static EntryList<RadioEntry> entries("radio");
    return entries;
}

} // namespace

bool
RadioEntry::Carries(IpVersion ip) const
{
    return ip == IpVersion::V4 ? carriesIpv4 : carriesIpv6;
}

bool
RegisterRadio(RadioEntry entry)
{
    std::string defect;
    if (entry.name == OWN_RADIO)
    {
        defect = "has a reserved name";
    }
    else if (!entry.install)
    {
        defect = "has no install function";
    }
    else if (!entry.carriesIpv4 && !entry.carriesIpv6)
    {
        defect = "carries neither IPv4 nor IPv6";
    }
    return Entries().Add(std::move(entry), defect);
}

const EntryList<RadioEntry>&
GetRadioEntries()
{
    return Entries();
}

void
CheckPairing(const RadioEntry& radio, const ProtocolEntry& protocol)
{
    if (!radio.Carries(protocol.ip))
    {
        const bool needsIpv4 = protocol.ip == IpVersion::V4;
        throw InputError("--radio=" + radio.name + " carries only " +
                         (needsIpv4 ? "IPv6" : "IPv4") + ", and " + protocol.name + " needs " +
                         (needsIpv4 ? "IPv4" : "IPv6"));
    }
}

NodeContainer
NodesOf(const NetDeviceContainer& devices)
{
    NodeContainer nodes;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        nodes.Add((*device)->GetNode());
    }
    return nodes;
}

void
RemoveQueueDiscs(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto trafficControl = (*device)->GetNode()->GetObject<TrafficControlLayer>();
        if (trafficControl->GetRootQueueDiscOnDevice(*device))
        {
            trafficControl->DeleteRootQueueDiscOnDevice(*device);
        }
    }
}

} // namespace ns3::wsn
