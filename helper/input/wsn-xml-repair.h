// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_XML_REPAIR_H
#define WSN_XML_REPAIR_H

/**
 * \file
 * Lets a strict parser read XML that was edited by hand or printed by a script.
 */

#include <string>
#include <string_view>

namespace ns3::wsn
{

/**
 * Repairs the slips that leave no doubt about what was meant, and keeps the lines' numbers.
 *
 * Comments, the XML declaration and a DOCTYPE become blank comments. Attributes get spaces between
 * them, and only the first of a name stays. In a text or a value, each byte that a parser would
 * refuse or alter is masked: it becomes a character of Unicode's private area.
 *
 * \return XML in UTF-8, with any other fault left for the parser to find
 * \throws FileFault if a DOCTYPE has definitions, or there is too much to mask
 */
std::string RepairXml(std::string_view text);

/// \return a text or a value of repaired XML, with its masked bytes put back
std::string UnmaskXml(std::string_view text);

} // namespace ns3::wsn

#endif // WSN_XML_REPAIR_H
