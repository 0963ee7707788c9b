// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PROPAGATION_TRAITS_H
#define WSN_PROPAGATION_TRAITS_H

#include "ns3/ptr.h"

namespace ns3
{

class PropagationLossModel;

namespace wsn
{

/**
 * \param loss the first of a chain of loss models
 * \return whether each is known to give a power that is not random and only falls with distance
 */
bool FallsWithDistance(Ptr<PropagationLossModel> loss);

/**
 * \param loss a chain of which FallsWithDistance is true
 * \param txDbm the power sent
 * \param leastDbm the least power of interest
 * \return a distance in metres beyond which less arrives, at any antenna height; may be infinite
 */
double FindReach(Ptr<PropagationLossModel> loss, double txDbm, double leastDbm);

} // namespace wsn
} // namespace ns3

#endif // WSN_PROPAGATION_TRAITS_H
