// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_NODE_READINGS_H
#define RPL_NODE_READINGS_H

#include "rpl-context.h"
#include "rpl-local-node.h"

namespace ns3::rpl
{

/// The LocalNode of a simulated node: it reads the node's links and neighbour table.
class NodeReadings : public LocalNode
{
  public:
    /// The context must outlive this object.
    explicit NodeReadings(Context& context);

    /// Has the links record the RSSI from now on. The built-in functions do not need it.
    void EnableRssi();

    /// Applies EnableRssi to an interface on which RPL has just started.
    void OnInterfaceAdded(uint32_t interface) const;

    std::optional<uint32_t> GetId() const override;
    std::optional<wsn::QueueState> GetQueue() const override;
    std::optional<double> GetRssi(const NeighbourId& neighbour) const override;
    std::vector<NeighbourId> GetNeighbours() const override;

  private:
    Context& m_context;
    bool m_recordsRssi{false};
};

} // namespace ns3::rpl

#endif // RPL_NODE_READINGS_H
