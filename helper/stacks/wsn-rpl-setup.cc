// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-rpl-setup.h"

#include "wsn-radio-setup.h"

#include "ns3/boolean.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/rpl-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-contiki-mac.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-radio-net-device.h"

namespace ns3::wsn
{

namespace
{

constexpr const char* PREFIX = "fd00::";
constexpr uint16_t IPV6_MIN_MTU = 1280;
constexpr uint16_t COMPRESSED_HEADER = 4; // Of IPv6, from a link-local address to ff02::1a.

/// Each protocol's objective function.
const std::map<std::string, std::string> FUNCTIONS{
    {"rpl-additive", "ns3::rpl::Additive"},
    {"rpl-fuzzy", "ns3::rpl::Fuzzy"},
    {"rpl-lexicographic", "ns3::rpl::Lexicographic"},
    {"rpl-mrhof", "ns3::rpl::Mrhof"},
    {"rpl-of0", "ns3::rpl::Of0"},
};

} // namespace

std::vector<std::string>
RplSetup::GetProtocols()
{
    std::vector<std::string> names;
    for (const auto& [name, function] : FUNCTIONS)
    {
        names.push_back(name);
    }
    return names;
}

bool
RplSetup::Has(const std::string& protocol)
{
    return FUNCTIONS.count(protocol) > 0;
}

std::vector<Address>
RplSetup::Install(const NetDeviceContainer& devices,
                  PacketLedger& ledger,
                  int64_t firstStream) const
{
    const NodeContainer nodes = NodesOf(devices);
    if (IsDefaultChanged("ns3::rpl::RoutingProtocol::ObjectiveFunction"))
    {
        throw InputError("choose the objective function with --protocol, not with its attribute");
    }
    if (protocol == "rpl-mrhof")
    {
        // A hop adds at least this much, so at the RFC's 256 an ETX of 1 would rank as one of 2.
        SuggestDefault("ns3::rpl::RoutingProtocol::MinHopRankIncrease", UintegerValue(128));
    }
    const uint16_t mtu = devices.Get(0)->GetMtu();
    if (mtu < IPV6_MIN_MTU && mtu > COMPRESSED_HEADER)
    {
        SuggestDefault("ns3::rpl::RoutingProtocol::MaxDioSize",
                       UintegerValue(mtu - COMPRESSED_HEADER));
    }
    if (const auto radio = DynamicCast<RadioNetDevice>(devices.Get(root)))
    {
        if (const auto mac = DynamicCast<ContikiMac>(radio->GetMac()))
        {
            mac->SetAlwaysOn(true);
        }
    }
    RplHelper rpl;
    rpl.Set("ObjectiveFunction", StringValue(FUNCTIONS.at(protocol)));
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    stack.SetRoutingHelper(rpl);
    stack.Install(nodes);
    firstStream += RplHelper::AssignStreams(nodes, firstStream);

    NetDeviceContainer ipDevices = devices;
    if (mtu < IPV6_MIN_MTU)
    {
        // RFC 6282 lets the checksum go only where an upper layer has authorised it.
        SuggestDefault("ns3::SixLowPanNetDevice::OmitUdpChecksum", BooleanValue(false));
        SixLowPanHelper sixLowPan;
        ipDevices = sixLowPan.Install(devices);
        sixLowPan.AddContext(ipDevices, 0, Ipv6Prefix(PREFIX, 64), Years(100));
        sixLowPan.AssignStreams(ipDevices, firstStream);
    }
    Ipv6AddressHelper().AssignWithoutAddress(ipDevices);
    RemoveQueueDiscs(ipDevices);

    const auto rootProtocol = RplHelper::Get(nodes.Get(root));
    const rpl::RootSettings settings = rootProtocol->GetRootSettings(PREFIX);
    if (const std::string fault = rpl::RoutingProtocol::FindFault(settings); !fault.empty())
    {
        throw InputError(fault);
    }
    rootProtocol->AddRoot(settings);

    std::vector<Address> addresses;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        addresses.emplace_back(RplHelper::GetAddress(ipDevices.Get(i), PREFIX));
        ledger.WatchAdaptation(Link::Of(ipDevices.Get(i)));
        ledger.WatchProtocol(RplHelper::Get(nodes.Get(i)));
    }
    return addresses;
}

} // namespace ns3::wsn
