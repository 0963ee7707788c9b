// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ip-drops.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::wsn
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

void
OnIpv4Drop(PacketLedger* ledger,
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
OnIpv6Drop(PacketLedger* ledger,
           const Ipv6Header& /* header */,
           Ptr<const Packet> packet,
           Ipv6L3Protocol::DropReason reason,
           Ptr<Ipv6> /* ipv6 */,
           uint32_t /* interface */)
{
    switch (reason)
    {
    case Ipv6L3Protocol::DROP_TTL_EXPIRED:
        return ledger->RecordDrop(packet, DropReason::HOP_LIMIT);
    case Ipv6L3Protocol::DROP_INTERFACE_DOWN:
        return ledger->RecordDrop(packet, DropReason::NODE_DOWN);
    case Ipv6L3Protocol::DROP_NO_ROUTE:
    case Ipv6L3Protocol::DROP_ROUTE_ERROR:
        return ledger->RecordDrop(packet, DropReason::NO_ROUTE);
    case Ipv6L3Protocol::DROP_FRAGMENT_TIMEOUT:
        return; // The lost fragment has the reason.
    default:
        return ledger->RecordDrop(packet, DropReason::MALFORMED);
    }
}

void
OnDrop(PacketLedger* ledger, DropReason reason, Ptr<const Packet> packet)
{
    ledger->RecordDrop(packet, reason);
}

/// ns-3's protocols discard some packets without a trace. This tells the ledger what they did.
void
OnIpv4Rx(PacketLedger* ledger,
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
OnIpv4Forward(PacketLedger* ledger,
              const Ipv4Header& header,
              Ptr<const Packet> packet,
              uint32_t /* interface */)
{
    // One fragment that goes on does not make up for another that was dropped.
    if (header.IsLastFragment() && header.GetFragmentOffset() == 0)
    {
        ledger->RecordHidden(packet, false);
    }
}

} // namespace

void
WatchIpv4Drops(Ptr<Node> node, PacketLedger& ledger)
{
    node->GetObject<Ipv4>()->TraceConnectWithoutContext("Drop",
                                                        MakeBoundCallback(&OnIpv4Drop, &ledger));
}

void
WatchIpv6Drops(Ptr<Node> node, PacketLedger& ledger)
{
    node->GetObject<Ipv6>()->TraceConnectWithoutContext("Drop",
                                                        MakeBoundCallback(&OnIpv6Drop, &ledger));
}

void
WatchIpv4Forwarding(Ptr<NetDevice> device, PacketLedger& ledger, bool buffersAtLoopback)
{
    const Ptr<Node> node = device->GetNode();
    const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
    ipv4->TraceConnectWithoutContext("Rx",
                                     MakeBoundCallback(&OnIpv4Rx, &ledger, buffersAtLoopback));
    ipv4->TraceConnectWithoutContext("UnicastForward", MakeBoundCallback(&OnIpv4Forward, &ledger));
    const auto unresolved = MakeBoundCallback(&OnDrop, &ledger, DropReason::UNRESOLVED);
    node->GetObject<ArpL3Protocol>()->TraceConnectWithoutContext("Drop", unresolved);
    if (const auto cache = ipv4->GetInterface(ipv4->GetInterfaceForDevice(device))->GetArpCache())
    {
        cache->TraceConnectWithoutContext("Drop", unresolved);
    }
    node->GetObject<TrafficControlLayer>()->TraceConnectWithoutContext(
        "TcDrop",
        MakeBoundCallback(&OnDrop, &ledger, DropReason::QUEUE_FULL));
}

} // namespace ns3::wsn
