// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_BASELINE_ENTRIES_H
#define WSN_BASELINE_ENTRIES_H

#include "ns3/wsn-protocol-entry.h"

namespace ns3::wsn
{

/// \return a warning if a flow needs more hops than ns-3's AODV searches
Warnings CheckAodvDiameter(const FlowPaths& paths, const Presets& presets);

} // namespace ns3::wsn

#endif // WSN_BASELINE_ENTRIES_H
