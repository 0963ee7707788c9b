// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LINK_SPEED_H
#define WSN_LINK_SPEED_H

#include <optional>
#include <string>

namespace ns3::wsn
{

/**
 * Finds a link's speed in free text, such as "45 Mbps DS-3", "OC-192c", "2x10GE" or "STM-16".
 * A number with a unit is preferred to a carrier's name that agrees with it.
 * \return bits a second; nothing if the text has no speed, a bound, a range, a sum, several that
 * differ, or a number or a count that is part of neither a speed nor a name
 */
std::optional<double> FindLinkSpeed(const std::string& label);

} // namespace ns3::wsn

#endif // WSN_LINK_SPEED_H
