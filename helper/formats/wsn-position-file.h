// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_POSITION_FILE_H
#define WSN_POSITION_FILE_H

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-layout.h"

namespace ns3::wsn
{

/**
 * Reads a table of node positions in metres. The manual's page on network files gives the format.
 * What was assumed is printed on standard error.
 * \throws InputError with the file, the line and the cause
 */
Layout ReadPositionFile(const std::string& path);

/// As ReadPositionFile, from the text of the file that `name` names in messages.
Layout ParsePositions(const std::string& text, const std::string& name);

/// As ParsePositions, but what was assumed is added to the warnings.
Layout ParsePositions(const std::string& text, const std::string& name, Warnings& warnings);

} // namespace ns3::wsn

#endif // WSN_POSITION_FILE_H
