// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FLOW_PATHS_H
#define WSN_FLOW_PATHS_H

#include "wsn-flow.h"
#include "wsn-hop-graph.h"
#include "wsn-layout.h"

namespace ns3::wsn
{

/// The shortest paths that a layout offers to its flows, in hops.
class FlowPaths
{
  public:
    /// The flows must outlive it.
    FlowPaths(const Layout& layout, double range, const std::vector<Flow>& flows);

    /// \return the flows
    const std::vector<Flow>& GetFlows() const;

    /// \return the hops from this node to each, or HopGraph::UNREACHED
    std::vector<uint32_t> CountHopsFrom(uint32_t node) const;

    /// \return the most hops that a flow needs, or `harmless` if that is more
    uint32_t FindLongest(uint32_t harmless) const;

    /// \return ns-3's usual TTL, unless the field is wide; more would only feed routing loops
    uint8_t ChooseTtl() const;

    /// \throws InputError if a flow needs more hops than this protocol can count
    void CheckHopLimit(const std::string& protocol, uint32_t limit) const;

  private:
    const std::vector<Flow>& m_flows;
    size_t m_nodes;
    HopGraph m_graph;
};

} // namespace ns3::wsn

#endif // WSN_FLOW_PATHS_H
