// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FAILURES_H
#define WSN_FAILURES_H

#include "ns3/node-container.h"
#include "ns3/nstime.h"

namespace ns3::wsn
{

/**
 * Switches a node's radios off or on. Its protocols keep their tables, as in sleep. A device with
 * no switch has its IPv4 interface taken down instead.
 */
void SetNodeUp(Ptr<Node> node, bool up);

/// \return false if SetNodeUp, or an empty battery, has silenced the node
bool IsNodeUp(Ptr<Node> node);

/// The two failure models of the SHR paper's section 6.2.
struct Failures
{
    double permanent{0};      ///< The chance that a node fails for good, at a uniform time.
    double transient{0};      ///< The share of the time that a node sleeps.
    Time start;               ///< Every node is up until then.
    Time stop;                ///< The end of the run.
    Time cycle{Seconds(200)}; ///< Mean time up plus mean time asleep; both are exponential.

    /**
     * Schedules the failures of the nodes. Each draws from the random stream that is firstStream
     * plus its id, so one node's fate does not depend on which others may fail.
     */
    void Install(NodeContainer nodes, int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_FAILURES_H
