// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_FILE_H
#define WSN_WIRED_FILE_H

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-wired-topology.h"

namespace ns3::wsn
{

/// What a cable gets if its file does not say.
struct WiredDefaults
{
    double rateBps{100e6}; ///< If no speed is stated.
    Time delay{
        MilliSeconds(1)}; ///< If neither a delay nor both ends' latitudes and longitudes are.
};

/**
 * Reads a wired network in GraphML, GML, or the format of SNDlib, Inet, Orbis or Rocketfuel, and
 * prints on standard error what it assumed. The manual's page on network files has the details.
 * It creates no Node, and leaves the simulator as it is.
 *
 * \return at least two routers and one cable; no cable joins a router to itself
 * \throws InputError with the file, the line and the cause
 */
WiredTopology ReadWiredTopology(const std::string& path, const WiredDefaults& defaults = {});

/// As ReadWiredTopology, from the text of the file that `name` names; it prints nothing.
WiredTopology ParseWiredTopology(const std::string& text,
                                 const std::string& name,
                                 Warnings& warnings,
                                 const WiredDefaults& defaults = {});

} // namespace ns3::wsn

#endif // WSN_WIRED_FILE_H
