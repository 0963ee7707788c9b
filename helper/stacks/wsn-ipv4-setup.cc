// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ipv4-setup.h"

#include "wsn-radio-setup.h"

#include "ns3/aodv-helper.h"
#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/primar-helper.h"
#include "ns3/primar-service.h"
#include "ns3/shr-helper.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-wifi-link.h"

#include <algorithm>
#include <map>
#include <set>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t LOOPBACK = 0;
constexpr uint32_t RADIO = 1;

/// \return how many random streams it used
int64_t
InstallStack(const Ipv4RoutingHelper& routing, const NodeContainer& nodes, int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    return stack.AssignStreams(nodes, stream);
}

template <typename Helper>
void
InstallWith(Helper routing, const NodeContainer& nodes, int64_t stream)
{
    routing.AssignStreams(nodes, stream + InstallStack(routing, nodes, stream));
}

void
InstallShr(const std::string& name, const NodeContainer& nodes, int64_t stream)
{
    if (IsDefaultChanged("ns3::shr::RoutingProtocol::Variant"))
    {
        throw InputError("choose SHR's variant with --protocol, not with its attribute");
    }
    ShrHelper shr;
    shr.Set("Variant", StringValue(name == "ssr" ? "Ssr" : name == "shr" ? "Shr" : "ShrRr"));
    InstallWith(shr, nodes, stream);
}

bool
AreAllTwoWay(const std::vector<Flow>& flows)
{
    std::set<std::pair<uint32_t, uint32_t>> pairs;
    for (const Flow& flow : flows)
    {
        pairs.emplace(flow.source, flow.sink);
    }
    return std::all_of(flows.begin(), flows.end(), [&pairs](const Flow& flow) {
        return pairs.count({flow.sink, flow.source}) > 0;
    });
}

void
InstallAodv(const std::vector<Flow>& flows, bool onWifi, const NodeContainer& nodes, int64_t stream)
{
    const std::string aodv = "ns3::aodv::RoutingProtocol::";
    Time longestGap;
    for (const Flow& flow : flows)
    {
        longestGap = std::max(longestGap, flow.interval + flow.jitter);
    }
    // With the stock 3 s, slow traffic would flood the network for every packet. The other two
    // lifetimes follow as in section 10 of RFC 3561, which ns-3 does not do by itself.
    if (const Time lifetime = 2.5 * longestGap;
        lifetime > Seconds(3) && !IsDefaultChanged(aodv + "ActiveRouteTimeout"))
    {
        SuggestDefault(aodv + "ActiveRouteTimeout", TimeValue(lifetime));
        SuggestDefault(aodv + "MyRouteTimeout", TimeValue(2 * lifetime));
        SuggestDefault(aodv + "DeletePeriod", TimeValue(5 * lifetime));
    }
    // It hears of a broken link from Wi-Fi alone, and a source heeds that only if data comes back
    // over the same link. Otherwise it needs hellos, though not one a second for slow traffic.
    if (onWifi && AreAllTwoWay(flows) && !IsDefaultChanged(aodv + "EnableHello"))
    {
        SuggestDefault(aodv + "EnableHello", BooleanValue(false));
        // Or the hellos that are not sent would count as lost, and break routes.
        SuggestDefault(aodv + "AllowedHelloLoss", UintegerValue(10000));
    }
    else
    {
        SuggestDefault(aodv + "HelloInterval", TimeValue(std::max(Seconds(1), longestGap / 8)));
    }
    InstallWith(AodvHelper(), nodes, stream);
}

void
InstallDsdv(const NodeContainer& nodes, int64_t stream)
{
    // Its buffer is emptied only by later packets, loses them without a trace, and can crash.
    SuggestDefault("ns3::dsdv::RoutingProtocol::EnableBuffering", BooleanValue(false));
    stream += InstallStack(DsdvHelper(), nodes, stream);
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        stream += (*node)->GetObject<dsdv::RoutingProtocol>()->AssignStreams(stream);
    }
}

void
AddNeighbour(Ptr<NetDevice> device, Ipv4Address address, const Address& linkAddress)
{
    const auto cache =
        device->GetNode()->GetObject<Ipv4L3Protocol>()->GetInterface(RADIO)->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(address);
    if (!entry)
    {
        entry = cache->Add(address);
        entry->SetMacAddress(linkAddress);
        entry->MarkPermanent();
    }
}

/// Each radio's IPv4 address, by its link-layer address.
using AddressBook = std::map<Address, Ipv4Address>;

void
OnHeard(std::shared_ptr<AddressBook> book,
        Ptr<NetDevice> device,
        Ptr<const Packet> /* packet */,
        uint16_t /* protocol */,
        const Address& from,
        const Address& /* to */,
        NetDevice::PacketType /* type */)
{
    AddNeighbour(device, book->at(from), from);
}

/**
 * Our protocols need no ARP, so the baselines are spared it too: one lost request would cost them
 * a neighbour for 100 s. AODV's link feedback works with permanent entries only.
 */
void
FillArpCaches(const NetDeviceContainer& devices,
              const Ipv4InterfaceContainer& interfaces,
              const Layout& layout,
              double range)
{
    const auto introduce = [&](uint32_t node, uint32_t neighbour) {
        AddNeighbour(devices.Get(node),
                     interfaces.GetAddress(neighbour),
                     devices.Get(neighbour)->GetAddress());
    };
    if (layout.measured)
    {
        // A node may also try to answer one that it can only hear.
        for (const MeasuredLink& link : *layout.measured)
        {
            introduce(link.to, link.from);
        }
        return;
    }
    layout.ForEachLink(range, [&introduce](uint32_t a, uint32_t b) {
        introduce(a, b);
        introduce(b, a);
    });
}

void
OnIpDrop(PacketLedger* ledger,
         const Ipv4Header& /* header */,
         Ptr<const Packet> packet,
         Ipv4L3Protocol::DropReason reason,
         Ptr<Ipv4> /* ipv4 */,
         uint32_t /* interface */)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        return ledger->RecordDrop(packet, DropReason::HOP_LIMIT);
    case Ipv4L3Protocol::DROP_INTERFACE_DOWN:
        return ledger->RecordDrop(packet, DropReason::NODE_DOWN);
    case Ipv4L3Protocol::DROP_BAD_CHECKSUM:
        return ledger->RecordDrop(packet, DropReason::MALFORMED);
    case Ipv4L3Protocol::DROP_NO_ROUTE:
    case Ipv4L3Protocol::DROP_ROUTE_ERROR:
        return ledger->RecordDrop(packet, DropReason::NO_ROUTE);
    default:
        return; // a fragment timed out, and the lost one has the reason
    }
}

void
OnDrop(PacketLedger* ledger, DropReason reason, Ptr<const Packet> packet)
{
    ledger->RecordDrop(packet, reason);
}

/// The baselines discard some packets without a trace. This tells the ledger what they did.
void
OnBaselineRx(PacketLedger* ledger,
             bool buffers,
             Ptr<const Packet> datagram,
             Ptr<Ipv4> ipv4,
             uint32_t interface)
{
    Ipv4Header header;
    datagram->PeekHeader(header);
    if (interface == LOOPBACK && buffers)
    {
        ledger->RecordHidden(datagram, true);
    }
    else if (ipv4->GetInterfaceForAddress(header.GetSource()) >= 0)
    {
        // Its source had no route, or a loop has brought it back there.
        ledger->RecordDrop(datagram,
                           interface == LOOPBACK ? DropReason::NO_ROUTE : DropReason::LOOP);
    }
}

void
OnBaselineForward(PacketLedger* ledger,
                  const Ipv4Header& /* header */,
                  Ptr<const Packet> packet,
                  uint32_t /* interface */)
{
    ledger->RecordHidden(packet, false);
}

void
WatchBaseline(Ptr<Node> node, PacketLedger* ledger, bool buffers)
{
    const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
    ipv4->TraceConnectWithoutContext("Rx", MakeBoundCallback(&OnBaselineRx, ledger, buffers));
    ipv4->TraceConnectWithoutContext("UnicastForward",
                                     MakeBoundCallback(&OnBaselineForward, ledger));
    const auto unresolved = MakeBoundCallback(&OnDrop, ledger, DropReason::UNRESOLVED);
    node->GetObject<ArpL3Protocol>()->TraceConnectWithoutContext("Drop", unresolved);
    ipv4->GetInterface(RADIO)->GetArpCache()->TraceConnectWithoutContext("Drop", unresolved);
    node->GetObject<TrafficControlLayer>()->TraceConnectWithoutContext(
        "TcDrop",
        MakeBoundCallback(&OnDrop, ledger, DropReason::QUEUE_FULL));
}

} // namespace

std::vector<std::string>
Ipv4Setup::GetProtocols()
{
    return {"ssr", "shr", "shr-rr", "primar", "aodv", "dsdv", "olsr"};
}

Traffic::Marker
Ipv4Setup::GetMarker() const
{
    if (protocol != "primar")
    {
        return {};
    }
    return [](Ptr<Packet> packet, const Flow& flow) {
        if (flow.priority > 0)
        {
            packet->AddPacketTag(primar::ServiceTag(flow.priority, flow.deadline));
        }
    };
}

std::vector<Address>
Ipv4Setup::Install(const NetDeviceContainer& devices,
                   const Layout& layout,
                   PacketLedger& ledger,
                   int64_t firstStream) const
{
    const NodeContainer nodes = NodesOf(devices);

    const bool isBaseline = protocol == "aodv" || protocol == "dsdv" || protocol == "olsr";
    if (protocol == "aodv" && moving)
    {
        // Its stock timers are made for this. Long-lived routes would outlast their links.
        InstallWith(AodvHelper(), nodes, firstStream);
    }
    else if (protocol == "aodv")
    {
        const bool onWifi = devices.Get(0)->GetObject<WifiLink>() != nullptr;
        InstallAodv(flows, onWifi, nodes, firstStream);
    }
    else if (protocol == "dsdv")
    {
        InstallDsdv(nodes, firstStream);
    }
    else if (protocol == "primar")
    {
        InstallWith(PrimarHelper(), nodes, firstStream);
        for (const Flow& flow : flows)
        {
            PrimarHelper::MakeSink(nodes.Get(flow.sink));
        }
    }
    else if (protocol == "olsr")
    {
        InstallWith(OlsrHelper(), nodes, firstStream);
    }
    else
    {
        NS_ABORT_MSG_UNLESS(protocol == "ssr" || protocol == "shr" || protocol == "shr-rr",
                            "There is no protocol " << protocol);
        InstallShr(protocol, nodes, firstStream);
    }
    // Before IPv4 joins the devices, so that a sender is known by the time that it is answered.
    const auto book = std::make_shared<AddressBook>();
    for (uint32_t i = 0; i < nodes.GetN() && isBaseline && moving; ++i)
    {
        nodes.Get(i)->RegisterProtocolHandler(MakeBoundCallback(&OnHeard, book),
                                              Ipv4L3Protocol::PROT_NUMBER,
                                              devices.Get(i));
    }
    const Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    RemoveQueueDiscs(devices);

    std::vector<Address> addresses;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        addresses.emplace_back(interfaces.GetAddress(i));
        WatchIpv4Drops(node, ledger);
        if (isBaseline)
        {
            book->emplace(devices.Get(i)->GetAddress(), interfaces.GetAddress(i));
            WatchBaseline(node, &ledger, protocol == "aodv");
        }
        else
        {
            ledger.WatchProtocol(node->GetObject<Ipv4>()->GetRoutingProtocol());
            // Only our own radios have it, and nothing else here wants the protocol's frames.
            devices.Get(i)->SetAttributeFailSafe("ListenersOnly", BooleanValue(true));
        }
    }
    if (isBaseline)
    {
        FillArpCaches(devices, interfaces, layout, range);
    }
    return addresses;
}

void
WatchIpv4Drops(Ptr<Node> node, PacketLedger& ledger)
{
    node->GetObject<Ipv4>()->TraceConnectWithoutContext("Drop",
                                                        MakeBoundCallback(&OnIpDrop, &ledger));
}

} // namespace ns3::wsn
