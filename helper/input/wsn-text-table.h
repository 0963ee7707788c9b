// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TEXT_TABLE_H
#define WSN_TEXT_TABLE_H

#include "wsn-file-fault.h"
#include "wsn-text-lines.h"

#include <map>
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

    /**
     * Splits the text at the separator that fits it best. Lines that start with # are comments.
     * \throws FileFault if it has more rows or cells than a table of nodes may
     */
    explicit TextTable(const std::string& text);

    /// \return the cell's number; it may have a decimal comma, and a typographic minus
    static std::optional<double> ToNumber(std::string cell);

    std::vector<Row> rows;     ///< In the file's order.
    std::optional<Row> legend; ///< The last comment before the first row, which may be a header.
};

/// Gives the rows that a TextTable would hold, one at a time.
class TableReader
{
  public:
    /// Reads the lines that come after the present one, at the separator that fits them best.
    explicit TableReader(const TextLines& lines);

    /// Reads them at this separator; a space stands for any run of blanks.
    TableReader(const TextLines& lines, char separator);

    /// \return the next row, if there is one
    std::optional<TextTable::Row> Next();

    /// \return the last comment before the first row, once that has been read
    const std::optional<TextTable::Row>& GetLegend() const;

  private:
    std::vector<std::string> SplitRow();

    TextLines m_lines;
    char m_separator;
    bool m_started{false};
    std::optional<TextTable::Row> m_legend;
};

/**
 * "1,250" is 1.25 only if some other comma in its table cannot be a thousands separator, and
 * "1.250" only if the table has no decimal commas.
 */
class CommaCheck
{
  public:
    /// Looks at a cell that was read as a number.
    void Note(const std::string& cell, size_t line);

    /// \throws FileFault if a comma or a point may be either
    void Finish() const;

  private:
    bool m_isDecimal{false};
    std::optional<FileFault> m_doubt;
    std::optional<FileFault> m_pointDoubt;
};

/// \return whether the text's last row is a table's, whatever its title looks like
bool EndsAsTable(std::string_view text);

/// \return the text with a u for each micro sign
std::string SpellMicro(std::string text);

/// \return the runs of letters and digits in a column's title, in lower case; micro is u
std::vector<std::string> WordsOfTitle(const std::string& title);

/// \return the seconds in each unit of time, by the words that WordsOfTitle gives for it
const std::map<std::string, double>& GetTimeUnits();

} // namespace ns3::wsn

#endif // WSN_TEXT_TABLE_H
