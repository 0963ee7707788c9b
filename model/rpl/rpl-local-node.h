// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_LOCAL_NODE_H
#define RPL_LOCAL_NODE_H

#include "rpl-neighbour-table.h"

#include "ns3/wsn-queue-state.h"

namespace ns3::rpl
{

/**
 * What an objective function can read of the node that it runs on. Each call gives the value at
 * that moment.
 *
 * This class itself knows nothing. A function has it while it runs on no node, as when a program
 * checks how deep a DODAG can be. A test can derive from it to give a function chosen values.
 */
class LocalNode
{
  public:
    virtual ~LocalNode() = default;

    /// \return the node's id in ns-3
    virtual std::optional<uint32_t> GetId() const
    {
        return std::nullopt;
    }

    /// \return the MAC's transmit queue, summed over RPL's interfaces; nothing if no device tells
    virtual std::optional<wsn::QueueState> GetQueue() const
    {
        return std::nullopt;
    }

    /// \return the strength of the last frame from a neighbour, in dBm, if the radio measured it
    virtual std::optional<double> GetRssi(const NeighbourId& /* neighbour */) const
    {
        return std::nullopt;
    }

    /// \return the neighbours that RPL has heard, children included
    virtual std::vector<NeighbourId> GetNeighbours() const
    {
        return {};
    }
};

} // namespace ns3::rpl

#endif // RPL_LOCAL_NODE_H
