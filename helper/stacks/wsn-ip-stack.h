// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IP_STACK_H
#define WSN_IP_STACK_H

#include "wsn-protocol-entry.h"

namespace ns3::wsn
{

/// The /64 of the nodes' IPv6 addresses.
constexpr const char* IPV6_PREFIX = "fd00::";

/// A device with a smaller MTU gets 6LoWPAN (RFC 8200, 5).
constexpr uint16_t IPV6_MIN_MTU = 1280;

/**
 * Installs a protocol with all that every protocol gets: addresses, its neighbours' link-layer
 * addresses, no queue disc, and the ledger's watch on its drops and hops.
 * \return each node's address
 */
std::vector<Address> InstallStack(const ProtocolEntry& protocol, const Deployment& deployment);

/// \return the IPv4 address of a device that has one
Ipv4Address GetIpv4Address(Ptr<NetDevice> device);

/// Gives a stack that a user installed by hand, with these addresses, what it lacks of the same.
void AdoptStack(const Deployment& deployment, const std::vector<Address>& addresses);

} // namespace ns3::wsn

#endif // WSN_IP_STACK_H
