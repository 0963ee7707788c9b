// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_SHR_COLLAPSE_H
#define WSN_SHR_COLLAPSE_H

#include "ns3/wsn-protocol-entry.h"

namespace ns3::wsn
{

/// \return a warning that names the cause, if SHR has lost much of a run's traffic on the way
Warnings CheckShrForCollapse(const Deployment& deployment);

} // namespace ns3::wsn

#endif // WSN_SHR_COLLAPSE_H
