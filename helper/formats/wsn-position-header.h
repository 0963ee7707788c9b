// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_POSITION_HEADER_H
#define WSN_POSITION_HEADER_H

#include "ns3/wsn-text-table.h"

#include <array>

namespace ns3::wsn
{

/// Which cells of a position table's rows hold what.
struct PositionColumns
{
    static constexpr std::array AXES{"x", "y", "z"}; ///< The axes' names.

    std::optional<size_t> id;                  ///< The column of the ids.
    std::array<std::optional<size_t>, 3> axes; ///< The column of each axis.
    size_t count{0};                           ///< How many columns there are.
    bool named{false};                         ///< Whether a header names them.
    bool startsUntitled{false};                ///< Whether the header's first title is empty.
    std::array<double, 3> metres{1, 1, 1};     ///< In each axis's unit.
    Warnings warnings;                         ///< What was assumed.
};

/**
 * \return the columns, if the row is a header that names x and y
 * \throws FileFault if it names an axis twice, or in a unit that is no length
 */
std::optional<PositionColumns> ReadPositionHeader(const TextTable::Row& row);

/// \return whether any of the wanted words is among the words of a title
bool HasAnyWord(const std::vector<std::string>& words, const std::vector<std::string>& wanted);

/// \return whether one of the words of a title means latitude
bool NamesLatitude(const std::vector<std::string>& words);

/// \return whether one of the words of a title means longitude
bool NamesLongitude(const std::vector<std::string>& words);

} // namespace ns3::wsn

#endif // WSN_POSITION_HEADER_H
