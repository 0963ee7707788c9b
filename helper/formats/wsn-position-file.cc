// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-position-file.h"

#include "wsn-position-columns.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <unordered_map>

namespace ns3::wsn
{

namespace
{

using Row = TextTable::Row;

Vector
ReadPosition(const Row& row, const PositionColumns& columns)
{
    if (row.cells.size() > columns.count || (!columns.named && row.cells.size() < columns.count))
    {
        throw FileFault{row.line,
                        "there are " + std::to_string(row.cells.size()) + " columns, not " +
                            std::to_string(columns.count)};
    }
    std::array<double, 3> xyz{};
    for (size_t axis = 0; axis < PositionColumns::AXES.size(); ++axis)
    {
        if (const auto column = columns.axes.at(axis))
        {
            const std::string cell = *column < row.cells.size() ? row.cells[*column] : "";
            const auto number = TextTable::ToNumber(cell);
            if (!number || std::abs(*number * columns.metres.at(axis)) > MAX_FILE_METRES)
            {
                throw FileFault{
                    row.line,
                    std::string(PositionColumns::AXES.at(axis)) + " is " +
                        (cell.empty() ? "missing" : Quote(cell) + ", not a number of metres")};
            }
            xyz.at(axis) = *number * columns.metres.at(axis);
        }
    }
    return {xyz[0], xyz[1], xyz[2]};
}

Layout
ReadRows(const std::vector<Row>& rows, const PositionColumns& columns)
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
ParsePositions(const std::string& text, const std::string& name, Warnings& warnings)
{
    return InFile(name, [&] {
        TextTable table(text);
        const PositionColumns columns = TakePositionColumns(table, TextLines(text));
        if (table.rows.empty())
        {
            throw InputError(Quote(name) + " holds no positions; each row should be: id x y");
        }
        warnings.insert(warnings.end(), columns.warnings.begin(), columns.warnings.end());
        return ReadRows(table.rows, columns);
    });
}

Layout
ParsePositions(const std::string& text, const std::string& name)
{
    Warnings warnings;
    Layout layout = ParsePositions(text, name, warnings);
    PrintWarnings(warnings);
    return layout;
}

Layout
ReadPositionFile(const std::string& path)
{
    return ParsePositions(ReadTextFile(path), path);
}

} // namespace ns3::wsn
