// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_HOP_COUNT_H
#define WSN_HOP_COUNT_H

#include "ns3/node.h"
#include "ns3/packet.h"

namespace ns3::wsn
{

/**
 * Counts a hop, in a tag, on each packet that this node's IP receives from another node. It serves
 * protocols such as DSR, whose packets arrive with a TTL that says nothing of their path.
 */
void CountHopsAt(Ptr<Node> node);

/// \return the hops that were counted on the packet
uint32_t GetCountedHops(Ptr<const Packet> packet);

} // namespace ns3::wsn

#endif // WSN_HOP_COUNT_H
