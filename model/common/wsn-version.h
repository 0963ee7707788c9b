// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_VERSION_H
#define WSN_VERSION_H

#include <string>

namespace ns3::wsn
{

/// \return the version of the wsn-routing library that is running, such as "1.0.0"
std::string GetVersion();

} // namespace ns3::wsn

#endif // WSN_VERSION_H
