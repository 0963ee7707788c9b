// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ANIMATION_H
#define WSN_ANIMATION_H

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

#include <string>
#include <vector>

namespace ns3::wsn
{

/// \throws InputError if this build has no NetAnim, or the file cannot be written
void CheckAnimation(const std::string& path);

/**
 * Writes the coming run for NetAnim; the file is complete after Simulator::Destroy. NetAnim draws
 * the frames of ns-3's own radios. It does not know ours, so a node turns red while it sends.
 *
 * There is one of \p radios for each node, and \p ids has the nodes' names in the same order. The
 * places of moving nodes are written to \p path every \p pollInterval.
 * \throws InputError as CheckAnimation does
 */
void StartAnimation(const std::string& path,
                    const NetDeviceContainer& radios,
                    const std::vector<std::string>& ids,
                    Time pollInterval);

} // namespace ns3::wsn

#endif // WSN_ANIMATION_H
