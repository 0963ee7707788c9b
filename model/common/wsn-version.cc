// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-version.h"

namespace ns3::wsn
{

std::string
GetVersion()
{
    return WSN_VERSION; // from the file VERSION, by way of the build
}

} // namespace ns3::wsn
