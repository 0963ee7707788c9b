// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LR_WPAN_SETUP_H
#define WSN_LR_WPAN_SETUP_H

#include "wsn-wifi-setup.h"

namespace ns3::wsn
{

/**
 * ns-3's IEEE 802.15.4, always on, with unslotted CSMA-CA. A signal keeps its strength up to the
 * range and vanishes there, so frames are lost only to collisions. It draws what a Tmote Sky does.
 */
struct LrWpanSetup
{
    double range{50};         ///< In metres.
    uint32_t queueFrames{32}; ///< The MAC's queue; a packet of 1,280 bytes takes 13.
    std::string pcapPrefix;   ///< If not empty, each device writes a capture.

    /**
     * Installs the radios on nodes that have positions, with random streams from firstStream on.
     * Their short addresses count from 1.
     * \throws InputError if there are more nodes than addresses
     */
    InstalledRadios Install(NodeContainer nodes, int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_LR_WPAN_SETUP_H
