// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TEXT_TABLE_H
#define WSN_TEXT_TABLE_H

#include <optional>
#include <string>
#include <vector>

namespace ns3::wsn
{

/// Text in rows and columns, parted by tabs, semicolons, commas, bars or spaces.
struct TextTable
{
    /// One row that is neither blank nor a comment.
    struct Row
    {
        size_t line;                    ///< Counted from 1.
        std::vector<std::string> cells; ///< Unquoted and trimmed, with no empty ones at the end.
    };

    /// Splits the text at the separator that fits it best. Lines that start with # are comments.
    explicit TextTable(const std::string& text);

    /// \return the cell's number; it may have a decimal comma, and a typographic minus
    static std::optional<double> ToNumber(std::string cell);

    std::vector<Row> rows;     ///< In the file's order.
    std::optional<Row> legend; ///< The last comment before the first row, which may be a header.
};

} // namespace ns3::wsn

#endif // WSN_TEXT_TABLE_H
