// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ENERGY_GAUGE_H
#define WSN_ENERGY_GAUGE_H

#include "ns3/node.h"

namespace ns3::wsn
{

/**
 * Reads a node's own batteries: the ns-3 energy sources that a helper installed on it.
 * \return the share of their initial energy that is left, from 0 to 1; 1 for a node with none
 */
double GetResidualEnergyFraction(Ptr<const Node> node);

} // namespace ns3::wsn

#endif // WSN_ENERGY_GAUGE_H
