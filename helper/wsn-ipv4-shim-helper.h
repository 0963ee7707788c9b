// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IPV4_SHIM_HELPER_H
#define WSN_IPV4_SHIM_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <set>

namespace ns3::wsn
{

/// What the helpers of the Ipv4Shim protocols have in common.
class Ipv4ShimHelper : public Ipv4RoutingHelper
{
  public:
    /// Makes the node's protocol, and aggregates it to the node. InternetStackHelper calls this.
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Sets an attribute of the protocols that are made from now on.
    void Set(const std::string& name, const AttributeValue& value);

    /// Leaves one of the node's interfaces to another protocol, under list routing.
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /**
     * Fixes the random streams of the protocols that are installed on these nodes.
     * \return how many streams were used
     */
    int64_t AssignStreams(NodeContainer nodes, int64_t stream) const;

  protected:
    /// \param protocol the subclass of Ipv4Shim to make
    explicit Ipv4ShimHelper(TypeId protocol);

  private:
    ObjectFactory m_factory;
    std::map<uint32_t, std::set<uint32_t>> m_excluded; ///< Interfaces, by node id.
};

} // namespace ns3::wsn

#endif // WSN_IPV4_SHIM_HELPER_H
