// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_POSITION_COLUMNS_H
#define WSN_POSITION_COLUMNS_H

#include "wsn-position-header.h"

namespace ns3::wsn
{

/**
 * Finds a position table's header, which may be in a comment, or else guesses the columns from the
 * rows. Takes the titles and the header off the table, and leaves the nodes' rows.
 * \param table the table
 * \param lines its text, from the start
 * \return the columns
 * \throws FileFault if they cannot be told
 */
PositionColumns TakePositionColumns(TextTable& table, const TextLines& lines);

} // namespace ns3::wsn

#endif // WSN_POSITION_COLUMNS_H
