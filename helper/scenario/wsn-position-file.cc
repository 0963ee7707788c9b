// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-position-file.h"

#include "wsn-file-fault.h"
#include "wsn-text-table.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <unordered_map>

namespace ns3::wsn
{

namespace
{

using Row = TextTable::Row;

constexpr std::array AXES{"x", "y", "z"};

/// Which cells of a row hold what.
struct Columns
{
    std::optional<size_t> id;
    std::array<std::optional<size_t>, 3> axes;
    size_t count{0};
    bool named{false};
};

bool
HasAny(const std::vector<std::string>& words, const std::vector<std::string>& wanted)
{
    return std::any_of(wanted.begin(), wanted.end(), [&words](const std::string& word) {
        return std::count(words.begin(), words.end(), word) > 0;
    });
}

/// \return the columns, if the row is a header that names x and y
std::optional<Columns>
ReadHeader(const Row& row)
{
    Columns columns;
    columns.count = row.cells.size();
    columns.named = true;
    std::optional<FileFault> fault;
    int idRank = 0;
    for (size_t i = 0; i < row.cells.size(); ++i)
    {
        const auto words = WordsOfTitle(row.cells[i]);
        const auto axis = std::find_if(AXES.begin(), AXES.end(), [&words](const std::string& a) {
            return HasAny(words, {a, a + "pos", "pos" + a, a + "coord", "coord" + a});
        });
        if (axis == AXES.end())
        {
            // The best name wins; failing all, the first column holds the ids.
            const int rank = HasAny(words, {"id", "nodeid", "moteid"})                 ? 3
                             : HasAny(words, {"node", "mote", "name", "mac", "eui64"}) ? 2
                             : i == 0 && !row.cells[i].empty()                         ? 1
                                                                                       : 0;
            columns.id = rank > idRank ? i : columns.id;
            idRank = std::max(rank, idRank);
            continue;
        }
        auto& column = columns.axes.at(axis - AXES.begin());
        if (column)
        {
            fault = FileFault{row.line, "two columns are called " + std::string(*axis)};
        }
        else if (HasAny(words, {"mm", "cm", "km", "ft", "feet", "deg", "degrees"}))
        {
            fault = FileFault{row.line, "column " + Quote(row.cells[i]) + " is not in metres"};
        }
        column = i;
    }
    if (!columns.axes[0] || !columns.axes[1])
    {
        return std::nullopt;
    }
    if (fault)
    {
        throw FileFault(*fault);
    }
    return columns;
}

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

/// The columns of a table with no header: x y, id x y, x y z, or id x y z.
Columns
GuessColumns(const std::vector<Row>& rows)
{
    Columns columns;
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
    return columns;
}

/// Takes the titles and the header off the table, and leaves the nodes' rows.
Columns
TakeColumns(TextTable& table)
{
    auto& rows = table.rows;
    for (auto row = rows.begin(); row != rows.end(); ++row)
    {
        if (auto columns = LooksLikeData(*row) ? std::nullopt : ReadHeader(*row))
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
        throw FileFault{std::prev(first)->line, "the header names no columns x and y, in metres"};
    }
    rows.erase(rows.begin(), first);
    if (rows.empty())
    {
        return {};
    }
    if (table.legend && table.legend->cells.size() == rows.front().cells.size())
    {
        if (auto columns = ReadHeader(*table.legend))
        {
            return *columns;
        }
    }
    return GuessColumns(rows);
}

Vector
ReadPosition(const Row& row, const Columns& columns)
{
    if (row.cells.size() > columns.count || (!columns.named && row.cells.size() < columns.count))
    {
        throw FileFault{row.line,
                        "there are " + std::to_string(row.cells.size()) + " columns, not " +
                            std::to_string(columns.count)};
    }
    std::array<double, 3> xyz{};
    for (size_t axis = 0; axis < AXES.size(); ++axis)
    {
        if (const auto column = columns.axes.at(axis))
        {
            const std::string cell = *column < row.cells.size() ? row.cells[*column] : "";
            const auto number = TextTable::ToNumber(cell);
            if (!number || std::abs(*number) > MAX_FILE_METRES)
            {
                throw FileFault{
                    row.line,
                    std::string(AXES.at(axis)) + " is " +
                        (cell.empty() ? "missing" : Quote(cell) + ", not a number of metres")};
            }
            xyz.at(axis) = *number;
        }
    }
    return {xyz[0], xyz[1], xyz[2]};
}

Layout
ReadRows(const std::vector<Row>& rows, const Columns& columns)
{
    Layout layout;
    CommaCheck commas;
    std::unordered_map<std::string, size_t> lineOfId;
    for (const Row& row : rows)
    {
        CheckLimit(layout.ids.size() + 1, MAX_FILE_NODES, "nodes", row.line);
        layout.positions.push_back(ReadPosition(row, columns));
        for (const auto& column : columns.axes)
        {
            commas.Note(column ? row.cells[*column] : "", row.line);
        }
        std::string id = std::to_string(layout.ids.size());
        if (columns.id)
        {
            id = *columns.id < row.cells.size() ? row.cells[*columns.id] : "";
        }
        if (id.empty() || !IsUtf8(id))
        {
            throw FileFault{row.line,
                            id.empty() ? "the id is missing"
                                       : "the id is not UTF-8; save the file as that"};
        }
        if (&row == &rows.back() && (boost::iequals(id, "total") || boost::iequals(id, "sum")))
        {
            throw FileFault{row.line,
                            "the last row looks like a sum, not a node; remove or rename it"};
        }
        if (auto [earlier, isNew] = lineOfId.emplace(id, row.line); !isNew)
        {
            FileFault fault = RepeatedId(id, row.line, earlier->second);
            fault.cause += columns.named ? "" : "; if that column is x, add a header";
            throw FileFault(fault);
        }
        layout.ids.push_back(id);
    }
    commas.Finish();
    return layout;
}

} // namespace

Layout
ParsePositions(const std::string& text, const std::string& name)
{
    return InFile(name, [&] {
        TextTable table(text);
        const Columns columns = TakeColumns(table);
        if (table.rows.empty())
        {
            throw InputError(Quote(name) + " holds no positions; each row should be: id x y");
        }
        return ReadRows(table.rows, columns);
    });
}

Layout
ReadPositionFile(const std::string& path)
{
    return ParsePositions(ReadTextFile(path), path);
}

} // namespace ns3::wsn
