// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ip-stack.h"

#include "../measure/wsn-hop-count.h"
#include "wsn-neighbour-caches.h"
#include "wsn-radio-entry.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/wsn-contiki-mac.h"
#include "ns3/wsn-ip-drops.h"
#include "ns3/wsn-ipv4-shim.h"
#include "ns3/wsn-radio-net-device.h"

#include <set>

namespace ns3::wsn
{

namespace
{

/// Aggregated to the first node of a stack that InstallStack made, which needs no adoption.
class StackMark : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::wsn::StackMark").SetParent<Object>().SetGroupName("WsnRouting");
        return tid;
    }
};

/// A shim's frames go straight between devices, so it needs no ARP and reports its own drops.
bool
RunsShim(Ptr<Node> node)
{
    return node->GetObject<Ipv4Shim>() ||
           DynamicCast<Ipv4Shim>(node->GetObject<Ipv4>()->GetRoutingProtocol());
}

/// \return the first random stream that is left
template <typename Ip>
int64_t
InstallProtocolAndSinks(const ProtocolEntry& protocol, const Deployment& deployment)
{
    const int64_t stream = protocol.install(deployment);
    for (auto node = deployment.nodes.Begin(); node != deployment.nodes.End(); ++node)
    {
        if (!(*node)->GetObject<Ip>())
        {
            throw InputError("the install function of " + protocol.name + " left a node without " +
                             (protocol.ip == IpVersion::V4 ? "IPv4" : "IPv6") +
                             ", the version in its entry");
        }
    }
    std::set<uint32_t> sinks;
    for (const Flow& flow : deployment.flows)
    {
        if (protocol.makeSink && sinks.insert(flow.sink).second)
        {
            protocol.makeSink(deployment.nodes.Get(flow.sink));
        }
    }
    return stream;
}

void
WatchIpv4(const Deployment& deployment, bool buffersAtLoopback)
{
    for (auto device = deployment.devices.Begin(); device != deployment.devices.End(); ++device)
    {
        WatchIpv4Drops((*device)->GetNode(), deployment.ledger);
        WatchIpv4Forwarding(*device, deployment.ledger, buffersAtLoopback);
    }
}

void
WatchShims(const Deployment& deployment)
{
    for (auto device = deployment.devices.Begin(); device != deployment.devices.End(); ++device)
    {
        const Ptr<Node> node = (*device)->GetNode();
        WatchIpv4Drops(node, deployment.ledger);
        const Ptr<Object> shim = node->GetObject<Ipv4Shim>();
        deployment.ledger.WatchProtocol(
            shim ? shim : Ptr<Object>(node->GetObject<Ipv4>()->GetRoutingProtocol()));
        // Only our own radios have it, and nothing else here wants the protocol's frames.
        (*device)->SetAttributeFailSafe("ListenersOnly", BooleanValue(true));
    }
}

std::vector<Address>
InstallOnIpv4(const ProtocolEntry& protocol, const Deployment& deployment)
{
    InstallProtocolAndSinks<Ipv4>(protocol, deployment);
    const bool isShim = RunsShim(deployment.nodes.Get(0));
    const NeighbourCaches caches(deployment.devices, IpVersion::V4);
    if (!isShim && deployment.moving)
    {
        caches.LearnFromFrames();
    }
    const Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(deployment.devices);
    RemoveQueueDiscs(deployment.devices);
    if (isShim)
    {
        WatchShims(deployment);
    }
    else
    {
        WatchIpv4(deployment, protocol.buffersAtLoopback);
        caches.Fill(deployment.layout, deployment.range);
    }
    std::vector<Address> addresses;
    for (uint32_t i = 0; i < interfaces.GetN(); ++i)
    {
        addresses.emplace_back(interfaces.GetAddress(i));
    }
    return addresses;
}

/// The root is on mains power, as a border router is.
void
KeepRootAwake(const Deployment& deployment)
{
    if (const auto radio = DynamicCast<RadioNetDevice>(deployment.devices.Get(deployment.root)))
    {
        if (const auto mac = DynamicCast<ContikiMac>(radio->GetMac()))
        {
            mac->SetAlwaysOn(true);
        }
    }
}

NetDeviceContainer
InstallSixLowPan(const Deployment& deployment, int64_t& stream)
{
    // RFC 6282 lets the checksum go only where an upper layer has authorised it.
    deployment.presets.Add("ns3::SixLowPanNetDevice::OmitUdpChecksum", BooleanValue(false));
    SixLowPanHelper sixLowPan;
    deployment.presets.ForEach("ns3::SixLowPanNetDevice", [&](const auto& name, const auto& value) {
        sixLowPan.SetDeviceAttribute(name, value);
    });
    NetDeviceContainer devices = sixLowPan.Install(deployment.devices);
    sixLowPan.AddContext(devices, 0, Ipv6Prefix(IPV6_PREFIX, 64), Years(100));
    stream += sixLowPan.AssignStreams(devices, stream);
    return devices;
}

/// On one radio every packet leaves by the interface that it came in on, which would draw a
/// redirect; and duplicate address detection reaches only one hop.
void
FitIpv6ToMesh(Ptr<Node> node)
{
    const auto ipv6 = node->GetObject<Ipv6L3Protocol>();
    ipv6->SetAttribute("IpForward", BooleanValue(true));
    ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    node->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
}

std::vector<Address>
InstallOnIpv6(const ProtocolEntry& protocol, const Deployment& deployment)
{
    KeepRootAwake(deployment);
    int64_t stream = InstallProtocolAndSinks<Ipv6>(protocol, deployment);
    const bool isAdapted = deployment.devices.Get(0)->GetMtu() < IPV6_MIN_MTU;
    const NetDeviceContainer devices =
        isAdapted ? InstallSixLowPan(deployment, stream) : deployment.devices;
    InternetStackHelper().AssignStreams(deployment.nodes, stream);
    const NeighbourCaches caches(devices, IpVersion::V6);
    if (!protocol.configuresIpv6)
    {
        std::for_each(deployment.nodes.Begin(), deployment.nodes.End(), &FitIpv6ToMesh);
        if (deployment.moving)
        {
            caches.LearnFromFrames();
        }
    }
    const Ipv6InterfaceContainer interfaces = Ipv6AddressHelper().AssignWithoutAddress(devices);
    RemoveQueueDiscs(devices);

    std::vector<Address> addresses;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto address = Ipv6Address::MakeAutoconfiguredAddress(devices.Get(i)->GetAddress(),
                                                                    Ipv6Address(IPV6_PREFIX));
        addresses.emplace_back(address);
        deployment.ledger.WatchAdaptation(Link::Of(devices.Get(i)));
        if (!protocol.configuresIpv6)
        {
            // A /128, since most of the prefix is out of range.
            const auto ipv6 = deployment.nodes.Get(i)->GetObject<Ipv6>();
            ipv6->AddAddress(interfaces.GetInterfaceIndex(i), {address, Ipv6Prefix(128)});
            ipv6->SetForwarding(interfaces.GetInterfaceIndex(i), true);
            WatchIpv6Drops(deployment.nodes.Get(i), deployment.ledger);
        }
    }
    if (!protocol.configuresIpv6)
    {
        caches.Fill(deployment.layout, deployment.range);
    }
    return addresses;
}

bool
HasIpv4Address(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4L3Protocol>();
    const int32_t interface = ipv4 ? ipv4->GetInterfaceForDevice(device) : -1;
    return interface >= 0 && ipv4->GetNAddresses(interface) > 0;
}

} // namespace

std::vector<Address>
InstallStack(const ProtocolEntry& protocol, const Deployment& deployment)
{
    std::vector<Address> addresses = protocol.ip == IpVersion::V4
                                         ? InstallOnIpv4(protocol, deployment)
                                         : InstallOnIpv6(protocol, deployment);
    if (protocol.complete)
    {
        protocol.complete(deployment);
    }
    for (auto node = deployment.nodes.Begin(); node != deployment.nodes.End(); ++node)
    {
        if (protocol.watchDrops)
        {
            protocol.watchDrops(*node, deployment.ledger);
        }
        if (!protocol.lowersTtl)
        {
            CountHopsAt(*node);
        }
    }
    deployment.nodes.Get(0)->AggregateObject(CreateObject<StackMark>());
    deployment.presets.Record();
    return addresses;
}

Ipv4Address
GetIpv4Address(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
    return ipv4->GetAddress(ipv4->GetInterfaceForDevice(device), 0).GetLocal();
}

void
AdoptStack(const Deployment& deployment, const std::vector<Address>& addresses)
{
    const Ptr<Node> first = deployment.nodes.Get(0);
    if (first->GetObject<StackMark>())
    {
        return;
    }
    std::for_each(deployment.nodes.Begin(), deployment.nodes.End(), &CountHopsAt);
    const NetDeviceContainer& devices = deployment.devices;
    if (addresses.empty() || !Ipv4Address::IsMatchingType(addresses[0]) ||
        devices.GetN() != deployment.nodes.GetN() ||
        !std::all_of(devices.Begin(), devices.End(), &HasIpv4Address) || RunsShim(first))
    {
        return;
    }
    const ProtocolEntry* protocol = FindInstalledProtocol(first);
    WatchIpv4(deployment, protocol && protocol->buffersAtLoopback);
    const NeighbourCaches caches(devices, IpVersion::V4);
    if (deployment.moving)
    {
        caches.LearnFromFrames();
    }
    caches.Fill(deployment.layout, deployment.range);
}

} // namespace ns3::wsn
