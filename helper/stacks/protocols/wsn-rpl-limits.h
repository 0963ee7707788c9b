// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RPL_LIMITS_H
#define WSN_RPL_LIMITS_H

#include "ns3/node-container.h"
#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-flow-paths.h"

namespace ns3::wsn
{

/**
 * \param paths of the flows
 * \param nodes with RPL installed, in the layout's order
 * \param root the index of the root
 * \return a warning if the flows start before the DODAG can have reached their ends
 * \throws InputError if a flow's end could have no rank even over perfect links
 */
Warnings CheckDodagDepth(const FlowPaths& paths, const NodeContainer& nodes, uint32_t root);

/// \return a warning if, as the links now are, ranks run out before the edge of the network
Warnings CheckRanksLeft(const Layout& layout, double range, const NodeContainer& nodes);

} // namespace ns3::wsn

#endif // WSN_RPL_LIMITS_H
