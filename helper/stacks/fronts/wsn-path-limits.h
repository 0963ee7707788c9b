// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PATH_LIMITS_H
#define WSN_PATH_LIMITS_H

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-flow-paths.h"
#include "ns3/wsn-hop-graph.h"
#include "ns3/wsn-layout.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn
{

/**
 * Compares a network's shortest paths with what hop limits and ranks allow, so that a network too
 * deep for a protocol is not taken for a protocol that loses packets.
 */
class PathLimits
{
  public:
    /// The layout and the flows must outlive it.
    PathLimits(const Layout& layout, double range, const std::vector<Flow>& flows);

    /// \return ns-3's usual TTL, unless the field is wide; more would only feed the baselines'
    /// loops
    uint8_t ChooseTtl() const;

    /**
     * \param protocol one of Ipv4Setup's, or of RplSetup's
     * \return a warning if one of the protocol's attributes is too low for a flow
     * \throws InputError if a flow's shortest path has more hops than the protocol can count
     */
    Warnings CheckHops(const std::string& protocol) const;

    /**
     * \param nodes with RPL installed, in the layout's order
     * \param root the index of the root
     * \return a warning if the flows start before the DODAG can have reached their ends
     * \throws InputError if a flow's end could have no rank even over perfect links
     */
    Warnings CheckDodag(const NodeContainer& nodes, uint32_t root) const;

    /// \return a warning if, as the links now are, ranks run out before the edge of the network
    Warnings FindExhaustedRanks(const NodeContainer& nodes) const;

  private:
    const Layout& m_layout;
    double m_range;
    FlowPaths m_paths;
};

} // namespace ns3::wsn

#endif // WSN_PATH_LIMITS_H
