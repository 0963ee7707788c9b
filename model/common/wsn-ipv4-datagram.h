// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IPV4_DATAGRAM_H
#define WSN_IPV4_DATAGRAM_H

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <optional>
#include <vector>

namespace ns3::wsn
{

/// \return a copy of the payload behind the header, with a checksum if ns-3's are on
Ptr<Packet> MakeDatagram(Ptr<const Packet> payload, Ipv4Header header);

/**
 * Takes the IPv4 header, and any link padding, off a datagram that came from the air.
 * \return the header, or nothing if the datagram is malformed
 */
std::optional<Ipv4Header> OpenDatagram(Ptr<Packet> datagram);

/**
 * Fragments as RFC 791 does. ns-3's own fragmentation is private, and knows of no shim header.
 * \return whole datagrams of at most mtu bytes; none if the MTU is too small for any
 */
std::vector<Ptr<Packet>> FragmentDatagram(Ptr<const Packet> payload,
                                          const Ipv4Header& header,
                                          uint32_t mtu);

} // namespace ns3::wsn

#endif // WSN_IPV4_DATAGRAM_H
