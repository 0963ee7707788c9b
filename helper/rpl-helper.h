// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_HELPER_H
#define RPL_HELPER_H

#include "ns3/ipv6-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/rpl-routing-protocol.h"

#include <ostream>

namespace ns3
{

/**
 * Installs RPL: `stack.SetRoutingHelper(RplHelper())`.
 *
 * It also sets what a mesh needs of IPv6: forwarding, no redirects, no duplicate address detection
 * and the weak end-system model. Interfaces need no address; add them with
 * Ipv6AddressHelper::AssignWithoutAddress.
 */
class RplHelper : public Ipv6RoutingHelper
{
  public:
    RplHelper();

    RplHelper* Copy() const override;
    Ptr<Ipv6RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Sets an attribute of the ns3::rpl::RoutingProtocol objects yet to be made.
    void Set(const std::string& name, const AttributeValue& value);

    /// \return the node's protocol; aborts if it has none
    static Ptr<rpl::RoutingProtocol> Get(Ptr<const Node> node);

    /**
     * Makes a node the root of a DODAG, as its attributes describe. Aborts, saying why, on a prefix
     * that ns-3 would not forward.
     * \param node one that has the IPv6 stack already
     * \param prefix the /64 that the DODAG's nodes form their addresses from
     * \param instanceId from 0 to 127
     */
    static void SetRoot(Ptr<Node> node, const Ipv6Address& prefix, uint8_t instanceId = 0);

    /// Keeps RPL off a device that has an IPv6 interface, such as a border router's wire.
    static void Exclude(Ptr<NetDevice> device);

    /// \return the address that a device's node will form from a prefix
    static Ipv6Address GetAddress(Ptr<NetDevice> device, const Ipv6Address& prefix);

    /// Writes an instance's DODAGs, as they are now, in Graphviz's language.
    static void PrintDodag(const NodeContainer& nodes, std::ostream& os, uint8_t instanceId = 0);

    /// Fixes the random streams of the nodes' protocols. \return how many were used
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif // RPL_HELPER_H
