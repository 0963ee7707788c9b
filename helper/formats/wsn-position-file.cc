// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-position-file.h"

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-text-table.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <set>
#include <unordered_map>
#include <unordered_set>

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
    bool startsUntitled{false};
    std::array<double, 3> metres{1, 1, 1}; ///< In each axis's unit.
    Warnings warnings;
};

bool
HasAny(const std::vector<std::string>& words, const std::vector<std::string>& wanted)
{
    return std::any_of(wanted.begin(), wanted.end(), [&words](const std::string& word) {
        return std::count(words.begin(), words.end(), word) > 0;
    });
}

bool
NamesLatitude(const std::vector<std::string>& words)
{
    return HasAny(words, {"lat", "latitude"});
}

bool
NamesLongitude(const std::vector<std::string>& words)
{
    return HasAny(words, {"lon", "lng", "longitude"});
}

std::optional<double>
MetresOf(const std::string& word)
{
    static const std::map<std::string, double> units = [] {
        std::map<std::string, double> all{{"m", 1},
                                          {"km", 1e3},
                                          {"dm", 0.1},
                                          {"cm", 0.01},
                                          {"mm", 1e-3},
                                          {"um", 1e-6},
                                          {"in", 0.0254},
                                          {"inch", 0.0254},
                                          {"inches", 0.0254},
                                          {"ft", 0.3048},
                                          {"foot", 0.3048},
                                          {"feet", 0.3048},
                                          {"yd", 0.9144},
                                          {"yard", 0.9144},
                                          {"yards", 0.9144},
                                          {"mi", 1609.344},
                                          {"mile", 1609.344},
                                          {"miles", 1609.344}};
        for (const auto& [prefix, scale] : std::map<std::string, double>{{"", 1},
                                                                         {"kilo", 1e3},
                                                                         {"deci", 0.1},
                                                                         {"centi", 0.01},
                                                                         {"milli", 1e-3},
                                                                         {"micro", 1e-6}})
        {
            for (const char* rest : {"metre", "metres", "meter", "meters"})
            {
                all[prefix + rest] = scale;
            }
        }
        return all;
    }();
    const auto unit = units.find(word);
    return unit == units.end() ? std::nullopt : std::optional(unit->second);
}

/// \return the metres in the unit of an axis's title; nothing if it has degrees, or several units
std::optional<double>
ReadUnit(const std::string& title, Warnings& warnings)
{
    static const std::set<std::string> plain{"pos",
                                             "position",
                                             "loc",
                                             "location",
                                             "coord",
                                             "coordinate",
                                             "axis",
                                             "node",
                                             "mote",
                                             "in"};
    const auto words = WordsOfTitle(title);
    std::set<double> units;
    size_t others = 0;
    for (const std::string& word : words)
    {
        // "x in m" is not in inches.
        if (const auto unit =
                word == "in" && &word != &words.back() ? std::nullopt : MetresOf(word))
        {
            units.insert(*unit);
        }
        else if (plain.count(word) == 0)
        {
            ++others;
        }
    }
    if (units.size() > 1 || HasAny(words, {"deg", "degree", "degrees"}) ||
        title.find("\u00b0") != std::string::npos ||
        (units.empty() && (NamesLatitude(words) || NamesLongitude(words))))
    {
        return std::nullopt;
    }
    const double metres = units.empty() ? 1 : *units.begin();
    // One other word is the axis's name.
    if (metres != 1 || (units.empty() && others > 1))
    {
        warnings.push_back("column " + Quote(title) + " is taken to be in " +
                           (metres == 1 ? "metres" : "units of " + FormatNumber(metres) + " m"));
    }
    return metres;
}

/// \return the columns, if the row is a header that names x and y
std::optional<Columns>
ReadHeader(const Row& row)
{
    Columns columns;
    columns.count = row.cells.size();
    columns.named = true;
    columns.startsUntitled = !row.cells.empty() && row.cells[0].empty();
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
        else if (const auto metres = ReadUnit(row.cells[i], columns.warnings))
        {
            columns.metres.at(axis - AXES.begin()) = *metres;
        }
        else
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

/// \return whether the row could as well be two ids and a delivery ratio
bool
MayBeLink(const Row& row)
{
    const auto cell = [&row](size_t i) { return TextTable::ToNumber(row.cells[i]).value_or(-1); };
    return row.cells.size() == 3 && cell(1) >= 0 && cell(1) == std::trunc(cell(1)) &&
           cell(2) >= 0 && cell(2) <= 1;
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
std::optional<Columns>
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
                return HasAny({boost::to_lower_copy(cell)}, {"x", "y", "z"});
            };
            if (row.cells.size() + 1 != first.cells.size() ||
                !std::all_of(row.cells.begin(), row.cells.end(), isAxis) ||
                std::is_sorted(row.cells.begin(), row.cells.end()))
            {
                continue;
            }
            row.cells.emplace(row.cells.begin());
        }
        auto columns = row.cells.size() < first.cells.size() ? std::nullopt : ReadHeader(row);
        if (columns &&
            *std::max_element(columns->axes.begin(), columns->axes.end()) < first.cells.size())
        {
            return columns;
        }
    }
    return std::nullopt;
}

/// \return the columns, if a comment above the first row has nothing but the titles of its cells
std::optional<Columns>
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
        auto columns = lines.IsComment() && row.cells.size() == first.cells.size() ? ReadHeader(row)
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
        if (!NamesLatitude(words) || !(NamesLongitude(words) || HasAny(words, {"long"})))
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
TakeUntitledIds(const std::vector<Row>& rows, Columns& columns)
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

/// Takes the titles and the header off the table, and leaves the nodes' rows.
Columns
TakeColumns(TextTable& table, const TextLines& lines)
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
        const Row& header = *std::prev(first);
        const bool isOfLinks =
            std::any_of(header.cells.begin(), header.cells.end(), [](const std::string& cell) {
                return HasAny(WordsOfTitle(cell), {"src", "dst", "pdr", "prr"});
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
        if (auto columns = ReadHeader(*table.legend))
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
    Columns columns = GuessColumns(rows);
    CheckForDegrees(lines, rows.front(), columns.warnings);
    return columns;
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
            if (!number || std::abs(*number * columns.metres.at(axis)) > MAX_FILE_METRES)
            {
                throw FileFault{
                    row.line,
                    std::string(AXES.at(axis)) + " is " +
                        (cell.empty() ? "missing" : Quote(cell) + ", not a number of metres")};
            }
            xyz.at(axis) = *number * columns.metres.at(axis);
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
ParsePositions(const std::string& text, const std::string& name, Warnings& warnings)
{
    return InFile(name, [&] {
        TextTable table(text);
        Columns columns = TakeColumns(table, TextLines(text));
        if (table.rows.empty())
        {
            throw InputError(Quote(name) + " holds no positions; each row should be: id x y");
        }
        if (columns.startsUntitled && !columns.id)
        {
            TakeUntitledIds(table.rows, columns);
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
