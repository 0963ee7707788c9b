// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NETWORK_SUMMARY_H
#define WSN_NETWORK_SUMMARY_H

#include "wsn-wireless-flags.h"

#include "ns3/wsn-radio-entry.h"

namespace ns3::wsn
{

/// \return the results' "network"
Json DescribeNetwork(const WirelessFlags& flags, const Layout& layout);

/// \return what the user should know of the network before a run on this radio, which may be null
Warnings CheckNetwork(const WirelessFlags& flags, const Layout& layout, const RadioEntry* radio);

} // namespace ns3::wsn

#endif // WSN_NETWORK_SUMMARY_H
