// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_STAND_INS_H
#define WSN_WIRED_STAND_INS_H

/**
 * \file
 * Stand-ins for the PSU paper's three topologies, whose figure is lost. They have its link speeds,
 * and few enough fast links that its hosts can fill the slow ones. Places are in kilometres.
 */

#include "wsn-wired-topology.h"

namespace ns3::wsn
{

/// \return for G1, a sparse backbone: 19 routers and 27 cables across a continent
WiredTopology MakeBackbone();

/// \return for G2, four switched clusters of five routers, joined by five slow cables
WiredTopology MakeClusters();

/// \return for G3, an 8:3 grid whose cables are fast within each block of four routers, else slow
WiredTopology MakeMesh(uint32_t routers);

/**
 * \return a square grid of slow cables whose rows and columns close into rings, so that it has many
 * paths and no narrow cut. It stands for none of the paper's.
 * \throws InputError unless \p routers is the square of 3 or more
 */
WiredTopology MakeTorus(uint32_t routers);

} // namespace ns3::wsn

#endif // WSN_WIRED_STAND_INS_H
