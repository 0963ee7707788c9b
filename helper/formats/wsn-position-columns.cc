// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-position-columns.h"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>
#include <set>
#include <unordered_set>

namespace ns3::wsn
{

namespace
{

using Row = TextTable::Row;

bool
LooksLikeData(const Row& row)
{
    return row.cells.size() > 1 &&
           std::any_of(row.cells.begin(), row.cells.end(), TextTable::ToNumber);
}

/// Tells "id x y" from "x y z": ids are names, or whole numbers with few gaps.
bool
StartsWithIds(const std::vector<Row>& rows)
{
    constexpr double SPARSEST_IDS = 3;
    std::vector<double> numbers;
    for (const Row& row : rows)
    {
        if (const auto number = TextTable::ToNumber(row.cells.front()))
        {
            numbers.push_back(*number);
        }
    }
    if (numbers.size() < rows.size())
    {
        return true;
    }
    const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
    if (*least < 0 ||
        std::any_of(numbers.begin(), numbers.end(), [](double n) { return n != std::trunc(n); }))
    {
        return false;
    }
    if (*most - *least >= SPARSEST_IDS * static_cast<double>(rows.size()))
    {
        throw FileFault{rows.front().line,
                        "the columns may be id x y, or x y z; add a header that says which"};
    }
    return true;
}

/// \return whether the row could as well be two ids and a delivery ratio
bool
MayBeLink(const Row& row)
{
    const auto cell = [&row](size_t i) { return TextTable::ToNumber(row.cells[i]).value_or(-1); };
    return row.cells.size() == 3 && cell(1) >= 0 && cell(1) == std::trunc(cell(1)) &&
           cell(2) >= 0 && cell(2) <= 1;
}

/// The columns of a table with no header: x y, id x y, x y z, or id x y z.
PositionColumns
GuessColumns(const std::vector<Row>& rows)
{
    PositionColumns columns;
    columns.count = rows.front().cells.size();
    if (columns.count > 4)
    {
        throw FileFault{rows.front().line,
                        std::to_string(columns.count) +
                            " columns need a header that names x and y"};
    }
    const bool hasId = columns.count == 4 || (columns.count == 3 && StartsWithIds(rows));
    columns.id = hasId ? std::optional<size_t>(0) : std::nullopt;
    for (size_t axis = 0, cell = hasId ? 1 : 0; cell < columns.count; ++axis, ++cell)
    {
        columns.axes.at(axis) = cell;
    }
    if (hasId && std::all_of(rows.begin(), rows.end(), MayBeLink) &&
        std::any_of(rows.begin(), rows.end(), [](const Row& row) {
            return TextTable::ToNumber(row.cells[2]) > 0;
        }))
    {
        columns.warnings.emplace_back(
            "the table has no header, and is taken as id x y; links need the header src,dst,pdr");
    }
    return columns;
}

/// \return the columns, if a comment above the first row is a header whose first title is the #
std::optional<PositionColumns>
FindHashHeader(TextLines lines, const Row& first)
{
    while (lines.Next() && lines.GetNumber() < first.line)
    {
        const std::string_view rest = lines.GetText().substr(lines.GetText().find('#') + 1);
        if (!lines.IsComment() || rest.find_first_of(",;|\t ") != 0)
        {
            continue;
        }
        auto row = TableReader(TextLines(rest), rest[0]).Next().value_or(Row{});
        row.line = lines.GetNumber();
        // A space follows the # of any comment, so then there must be nothing but the axes.
        if (rest[0] == ' ')
        {
            const auto isAxis = [](const std::string& cell) {
                return HasAnyWord({boost::to_lower_copy(cell)}, {"x", "y", "z"});
            };
            if (row.cells.size() + 1 != first.cells.size() ||
                !std::all_of(row.cells.begin(), row.cells.end(), isAxis) ||
                std::is_sorted(row.cells.begin(), row.cells.end()))
            {
                continue;
            }
            row.cells.emplace(row.cells.begin());
        }
        auto columns =
            row.cells.size() < first.cells.size() ? std::nullopt : ReadPositionHeader(row);
        if (columns &&
            *std::max_element(columns->axes.begin(), columns->axes.end()) < first.cells.size())
        {
            return columns;
        }
    }
    return std::nullopt;
}

/// \return the columns, if a comment above the first row has nothing but the titles of its cells
std::optional<PositionColumns>
FindCommentedHeader(TextLines lines, const Row& first)
{
    while (lines.Next() && lines.GetNumber() < first.line)
    {
        const std::string_view rest = lines.GetText().substr(lines.GetText().find('#') + 1);
        const size_t sign = rest.find_first_of(",;|");
        auto row = TableReader(TextLines(rest), sign < rest.size() ? rest[sign] : ' ')
                       .Next()
                       .value_or(Row{});
        row.line = lines.GetNumber();
        auto columns = lines.IsComment() && row.cells.size() == first.cells.size()
                           ? ReadPositionHeader(row)
                           : std::nullopt;
        if (columns && columns->count == 2U + (columns->id ? 1 : 0) + (columns->axes[2] ? 1 : 0))
        {
            return columns;
        }
    }
    return std::nullopt;
}

/// Refuses a table under a line such as "# id lat lon", and warns of one that only mentions them.
void
CheckForDegrees(TextLines lines, const Row& first, Warnings& warnings)
{
    static const std::set<std::string> titles{
        "lat",      "latitude", "lon",       "long",   "lng",  "longitude", "id",
        "node",     "nodeid",   "mote",      "moteid", "name", "mac",       "alt",
        "altitude", "height",   "elevation", "z",      "m",    "deg",       "degrees"};
    while (lines.Next() && lines.GetNumber() < first.line)
    {
        const auto words = WordsOfTitle(std::string(lines.GetText()));
        if (!NamesLatitude(words) || !(NamesLongitude(words) || HasAnyWord(words, {"long"})))
        {
            continue;
        }
        if (std::all_of(words.begin(), words.end(), [](auto& word) {
                return titles.count(word) > 0;
            }))
        {
            throw FileFault{lines.GetNumber(), "the header names no columns x and y, in metres"};
        }
        warnings.push_back(
            "line " + std::to_string(lines.GetNumber()) +
            " speaks of latitude and longitude, but the positions are taken as metres");
        return;
    }
}

/// pandas leaves its index untitled, and a title of # is read as the start of a comment.
void
TakeUntitledIds(const std::vector<Row>& rows, PositionColumns& columns)
{
    std::unordered_set<std::string_view> ids;
    for (const Row& row : rows)
    {
        if (!row.cells[0].empty() && IsUtf8(row.cells[0]))
        {
            ids.insert(row.cells[0]);
        }
    }
    if (ids.size() == rows.size())
    {
        columns.id = 0;
    }
    else if (!ids.empty())
    {
        columns.warnings.emplace_back("the untitled first column has gaps or repeats, so it is not "
                                      "taken as ids; the nodes count from 0");
    }
}

PositionColumns
TakeHeaderOrGuess(TextTable& table, const TextLines& lines)
{
    auto& rows = table.rows;
    for (auto row = rows.begin(); row != rows.end(); ++row)
    {
        if (auto columns = LooksLikeData(*row) ? std::nullopt : ReadPositionHeader(*row))
        {
            // Only a title may come before a header; nodes there would be lost.
            auto lost = std::find_if(rows.begin(), row, [&columns](const Row& earlier) {
                return earlier.cells.size() > *columns->axes[1] &&
                       TextTable::ToNumber(earlier.cells[*columns->axes[1]]) &&
                       TextTable::ToNumber(
                           earlier.cells.at(std::min(*columns->axes[0], *columns->axes[1])));
            });
            if (lost != row)
            {
                throw FileFault{row->line,
                                "a header stands below the node of line " +
                                    std::to_string(lost->line)};
            }
            rows.erase(rows.begin(), row + 1);
            return *columns;
        }
    }

    const auto first = std::find_if(rows.begin(), rows.end(), LooksLikeData);
    if (first != rows.begin() && first != rows.end() &&
        std::prev(first)->cells.size() == first->cells.size())
    {
        const Row& header = *std::prev(first);
        const bool isOfLinks =
            std::any_of(header.cells.begin(), header.cells.end(), [](const std::string& cell) {
                return HasAnyWord(WordsOfTitle(cell), {"src", "dst", "pdr", "prr"});
            });
        throw FileFault{header.line,
                        isOfLinks ? "a table of links needs columns called src, dst and pdr"
                                  : "the header names no columns x and y, in metres"};
    }
    rows.erase(rows.begin(), first);
    if (rows.empty())
    {
        return {};
    }
    if (table.legend && table.legend->cells.size() == rows.front().cells.size())
    {
        if (auto columns = ReadPositionHeader(*table.legend))
        {
            return *columns;
        }
    }
    for (const auto find : {FindHashHeader, FindCommentedHeader})
    {
        if (auto columns = find(lines, rows.front()))
        {
            return *columns;
        }
    }
    PositionColumns columns = GuessColumns(rows);
    CheckForDegrees(lines, rows.front(), columns.warnings);
    return columns;
}

} // namespace

PositionColumns
TakePositionColumns(TextTable& table, const TextLines& lines)
{
    PositionColumns columns = TakeHeaderOrGuess(table, lines);
    if (columns.startsUntitled && !columns.id && !table.rows.empty())
    {
        TakeUntitledIds(table.rows, columns);
    }
    return columns;
}

} // namespace ns3::wsn
