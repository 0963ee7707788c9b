// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_PROPERTIES_H
#define WSN_WIRED_PROPERTIES_H

/**
 * \file
 * What the properties of a wired network's nodes and edges mean, in any graph format. A function
 * that takes a line throws a FileFault for it, if a value cannot be read.
 */

#include "ns3/wsn-wired-topology.h"

#include <map>

namespace ns3::wsn
{

/// Values by their normalised names; see WiredBuilder::Normalise.
using WiredProperties = std::map<std::string, std::string>;

/// \return whether a property of this name is read, or warned of
bool IsKnownProperty(const std::string& name);

/// \return a node's label, or else its name, or else the key
std::string ReadNodeLabel(const WiredProperties& properties, const std::string& key);

/// \return a node's longitude and latitude, if it has both
std::optional<WiredTopology::Place> ReadPlaceOnEarth(const WiredProperties& properties,
                                                     size_t line);

/// \return a node's place in a drawing, if it has one
std::optional<WiredTopology::Place> ReadPlaceInPlane(const WiredProperties& properties,
                                                     size_t line);

/// \return an edge's speed in b/s, if it states one
std::optional<double> ReadRateBps(const WiredProperties& properties, size_t line);

/// \return an edge's delay, if it states one
std::optional<int64_t> ReadDelayNs(const WiredProperties& properties, size_t line);

/// \return the name of the first property that may be a delay, or nothing
std::string FindPossibleDelay(const WiredProperties& properties);

} // namespace ns3::wsn

#endif // WSN_WIRED_PROPERTIES_H
