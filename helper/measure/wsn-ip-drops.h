// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IP_DROPS_H
#define WSN_IP_DROPS_H

#include "wsn-packet-ledger.h"

namespace ns3::wsn
{

/// Shows the ledger what a node's IPv4 drops.
void WatchIpv4Drops(Ptr<Node> node, PacketLedger& ledger);

/// Shows the ledger what a node's IPv6 drops.
void WatchIpv6Drops(Ptr<Node> node, PacketLedger& ledger);

/**
 * Shows the ledger the losses that IPv4 does not report when a routing protocol forwards through
 * it: in ARP, in traffic control, at the loopback device, and in a loop back to the source.
 * \param device one that has an IPv4 interface
 * \param ledger to tell
 * \param buffersAtLoopback whether a packet that is routed to the loopback device waits there for a
 * route, and is not lost
 */
void WatchIpv4Forwarding(Ptr<NetDevice> device, PacketLedger& ledger, bool buffersAtLoopback);

} // namespace ns3::wsn

#endif // WSN_IP_DROPS_H
