// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LINK_HEADER_H
#define WSN_LINK_HEADER_H

#include "ns3/wsn-text-table.h"

#include <array>
#include <utility>

namespace ns3::wsn
{

/// Which cells of a row of links hold what; by default, those of a table with no header.
struct LinkColumns
{
    /// What a cell may hold.
    enum Column
    {
        FROM,
        TO,
        RATIO,
        TIME,
        CHANNEL,
        COLUMNS,
    };

    std::array<std::optional<size_t>, COLUMNS> index{0, 1, 2}; ///< The cell of each.
    size_t count{3};                                           ///< The most cells in a row.
    bool inPercent{false};                                     ///< Of the ratio.
    double secondsPerUnit{1};                                  ///< Of the time.
    bool hasDates{false};                                      ///< The time's title says so.
    Warnings warnings;                                         ///< What was assumed of the titles.
};

/**
 * \return the rows below a header of links, and its columns, if the lines start with one
 * \throws FileFault if that header is ambiguous, or lacks a column
 */
std::optional<std::pair<TableReader, LinkColumns>> FindLinkHeader(const TextLines& lines);

/// \return whether there is a row, and it is a header of positions
bool NamesAxes(const std::optional<TextTable::Row>& row);

} // namespace ns3::wsn

#endif // WSN_LINK_HEADER_H
