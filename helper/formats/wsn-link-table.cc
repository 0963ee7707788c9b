// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link-header.h"
#include "wsn-link-history.h"
#include "wsn-network-formats.h"

#include "ns3/wsn-text-table.h"

// Or Boost 1.73 to 1.75 print a note about their own JSON parser.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS

#include <algorithm>
#include <boost/property_tree/json_parser.hpp>
#include <cmath>
#include <ctime>
#include <set>
#include <utility>

namespace ns3::wsn
{

namespace
{

using Row = TextTable::Row;

using Columns = LinkColumns;

/// \return the seconds since 1970 of an ISO 8601 date and time, such as 2018-01-11T16:32:22.5+01:00
std::optional<double>
ParseDate(const std::string& text)
{
    const auto digits = [&text](size_t at, size_t count) {
        const std::string part = text.substr(std::min(at, text.size()), count);
        return part.size() == count && part.find_first_not_of("0123456789") == std::string::npos
                   ? std::stoi(part)
                   : -1;
    };
    constexpr size_t SECONDS_AT = 17;
    if (text.size() < SECONDS_AT - 1 || text[4] != text[7] || (text[4] != '-' && text[4] != '/'))
    {
        return std::nullopt;
    }
    std::tm given{};
    given.tm_year = digits(0, 4) - 1900;
    given.tm_mon = digits(5, 2) - 1;
    given.tm_mday = digits(8, 2);
    given.tm_hour = digits(11, 2);
    given.tm_min = digits(14, 2);
    std::tm valid = given;
    const auto minute = static_cast<double>(timegm(&valid));

    const size_t zoneAt = std::min(text.find_first_of("Z+-", SECONDS_AT - 1), text.size());
    const auto seconds =
        zoneAt < SECONDS_AT ? 0 : TextTable::ToNumber(text.substr(SECONDS_AT, zoneAt - SECONDS_AT));
    const std::string zone = text.substr(zoneAt);
    const bool isUtc = zone.empty() || zone == "Z";
    const int hours = isUtc ? 0 : digits(zoneAt + 1, 2);
    const int minutes = isUtc || zone.size() == 3 ? 0 : digits(text.size() - 2, 2);
    if (given.tm_year < 0 || valid.tm_mon != given.tm_mon || valid.tm_mday != given.tm_mday ||
        valid.tm_hour != given.tm_hour || valid.tm_min != given.tm_min || !seconds ||
        *seconds >= 61 || hours < 0 || minutes < 0 || zone.size() > 6)
    {
        return std::nullopt;
    }
    return minute + *seconds - (zone[0] == '-' ? -60 : 60) * (60 * hours + minutes);
}

/// pandas writes 7 as 7.0 in a column that has a gap.
std::string
ToId(const std::string& cell)
{
    const size_t point = cell.find_first_not_of("0123456789");
    return point > 0 && point < cell.size() && cell.substr(point) == ".0" ? cell.substr(0, point)
                                                                          : cell;
}

/// Turns rows into measurements.
class RowReader
{
  public:
    RowReader(Columns columns, bool isK7)
        : m_columns(std::move(columns)),
          m_isK7(isK7)
    {
    }

    void Add(const Row& row)
    {
        if (row.cells.size() > m_columns.count)
        {
            throw FileFault{row.line,
                            "there are " + std::to_string(row.cells.size()) + " columns, not " +
                                std::to_string(m_columns.count)};
        }
        const std::string from = ToId(CellOf(row, Columns::FROM));
        const std::string to = ToId(CellOf(row, Columns::TO));
        const double ratio = ReadRatio(CellOf(row, Columns::RATIO), row.line);
        m_commas.Note(CellOf(row, Columns::RATIO), row.line);
        m_bestRatio = std::max(m_bestRatio, ratio);
        if (from.empty() || to.empty())
        {
            // K7 allows such a row, as a sum over many links.
            if (!m_isK7)
            {
                throw FileFault{row.line,
                                std::string(from.empty() ? "src" : "dst") + " is missing"};
            }
            ++m_sums;
            return;
        }
        m_loops += from == to ? 1 : 0;
        const double seconds =
            m_columns.index[Columns::TIME] ? ReadTime(CellOf(row, Columns::TIME), row.line) : 0;
        m_history.Add(row.line,
                      from,
                      to,
                      ReadChannel(CellOf(row, Columns::CHANNEL), row.line),
                      seconds,
                      ratio);
    }

    NetworkFile Finish(std::optional<uint32_t> channel)
    {
        m_commas.Finish();
        NetworkFile file = m_history.Finish({m_byCalendar.value_or(false), m_isK7}, channel);
        file.warnings.insert(file.warnings.end(),
                             m_columns.warnings.begin(),
                             m_columns.warnings.end());
        if (m_columns.inPercent && m_bestRatio > 0 && m_bestRatio <= 0.01)
        {
            file.warnings.emplace_back("no link delivers more than 1%; if pdr is from 0 to 1, take "
                                       "the percent out of its title");
        }
        if (m_sums > 0)
        {
            file.warnings.push_back("left out " + Counted(m_sums, "row") + " with no src or dst");
        }
        if (m_loops > 0)
        {
            file.warnings.push_back("left out " + Counted(m_loops, "row") +
                                    " from a node to itself");
        }
        return file;
    }

  private:
    std::string CellOf(const Row& row, Columns::Column column) const
    {
        const size_t index = m_columns.index.at(column).value_or(row.cells.size());
        return index < row.cells.size() ? row.cells[index] : "";
    }

    double ReadRatio(const std::string& cell, size_t line) const
    {
        const bool hasSign = !cell.empty() && cell.back() == '%';
        const double whole = hasSign || m_columns.inPercent ? 100 : 1;
        const auto number =
            TextTable::ToNumber(hasSign ? cell.substr(0, cell.find_last_not_of(" %") + 1) : cell);
        if (!number || *number < 0 || *number > whole)
        {
            throw FileFault{line,
                            cell.empty() ? "pdr is missing"
                                         : "pdr is " + Quote(cell) +
                                               ", not a number from 0 to 1, or from 0% to 100%"};
        }
        return *number / whole;
    }

    static std::optional<uint32_t> ReadChannel(const std::string& cell, size_t line)
    {
        if (cell.empty())
        {
            return std::nullopt;
        }
        const double number = TextTable::ToNumber(cell).value_or(-1);
        if (number < 0 || number > LinkHistory::MAX_CHANNEL || number != std::trunc(number))
        {
            throw FileFault{line, "the channel is " + Quote(cell) + ", not a whole number to 255"};
        }
        return static_cast<uint32_t>(number);
    }

    double ReadTime(const std::string& cell, size_t line)
    {
        constexpr double LATEST_UNIX_TIME = 1e10;
        const auto number = TextTable::ToNumber(cell);
        const auto seconds = number ? *number * m_columns.secondsPerUnit : ParseDate(cell);
        const bool byCalendar = !number || *seconds > MAX_FILE_SECONDS;
        // A small number under "date" is a spreadsheet's count of days.
        if (!seconds || *seconds < 0 || *seconds > LATEST_UNIX_TIME ||
            (m_columns.hasDates && !byCalendar))
        {
            throw FileFault{line,
                            "the time is " + Quote(cell) + ", not " +
                                (m_columns.hasDates ? "" : "seconds or ") +
                                "a date as 2018-01-31 16:32:22"};
        }
        m_commas.Note(cell, line);
        if (m_byCalendar.value_or(byCalendar) != byCalendar)
        {
            throw FileFault{line, "dates and seconds from the start are mixed"};
        }
        m_byCalendar = byCalendar;
        return *seconds;
    }

    Columns m_columns;
    bool m_isK7;
    LinkHistory m_history;
    CommaCheck m_commas;
    std::optional<bool> m_byCalendar;
    double m_bestRatio{0};
    size_t m_sums{0};
    size_t m_loops{0};
};

NetworkFile
ReadRows(TableReader rows, const Columns& columns, bool isK7, std::optional<uint32_t> channel)
{
    RowReader reader(columns, isK7);
    while (const auto row = rows.Next())
    {
        reader.Add(*row);
    }
    return reader.Finish(channel);
}

/// \return the node_count of a K7 trace's first line
std::optional<double>
ReadK7Header(const TextLines& line)
{
    const std::string_view text = line.GetText();
    size_t depth = 0;
    bool quoted = false;
    for (size_t i = 0; i < text.size(); i += quoted && text[i] == '\\' ? 2 : 1)
    {
        quoted = quoted != (text[i] == '"');
        depth += !quoted && (text[i] == '[' || text[i] == '{') ? 1 : 0;
        depth -= !quoted && (text[i] == ']' || text[i] == '}') && depth > 0 ? 1 : 0;
        CheckLimit(depth, MAX_FILE_NESTING, "levels of nesting", line.GetNumber());
    }
    try
    {
        // A spreadsheet pads the line with separators.
        std::istringstream stream(std::string(text.substr(0, text.find_last_not_of(",; \t") + 1)));
        boost::property_tree::ptree header;
        boost::property_tree::read_json(stream, header);
        return ParseNumber(header.get("node_count", ""));
    }
    catch (const boost::property_tree::json_parser_error& error)
    {
        throw FileFault{line.GetNumber(),
                        "a K7 trace starts with one line of JSON, and this is not one: " +
                            error.message()};
    }
}

NetworkFile
ReadK7(const TextLines& first, std::optional<uint32_t> channel)
{
    const auto announced = ReadK7Header(first);
    const auto table = FindLinkHeader(first);
    if (!table)
    {
        throw FileFault{first.GetNumber(),
                        "a K7 trace needs a header with src, dst and pdr below its JSON"};
    }
    NetworkFile file = ReadRows(table->first, table->second, true, channel);
    if (const size_t found = file.layout.ids.size();
        announced && *announced != static_cast<double>(found))
    {
        file.warnings.push_back("the trace announces " + FormatNumber(*announced) +
                                " nodes, but its rows have " + std::to_string(found));
    }
    return file;
}

/// A line of JSON may also be the title of a table of positions.
bool
IsK7(const TextLines& first, const std::string& text)
{
    const auto words = first.GetWords("{}\"'");
    if (words[0] != "{" || (words.size() > 1 && words[1].find_first_of("}\"'") != 0))
    {
        return false;
    }
    const auto row = TableReader(first).Next();
    return !EndsAsTable(text) || (row && ParseDate(row->cells[0])) || FindLinkHeader(first);
}

/**
 * Tells "src dst pdr" from "id x y" and "x y z", in a table with no header: its second column has
 * names, or its first has repeats and some pair is there both ways round.
 */
bool
HoldsBareLinks(TableReader rows)
{
    constexpr size_t SAMPLE_ROWS = 100000;
    std::set<std::pair<std::string, std::string>> pairs;
    std::set<std::string> senders;
    bool allNames = true;
    bool anyBothWays = false;
    bool anyHeard = false;
    for (auto row = rows.Next(); row && pairs.size() < SAMPLE_ROWS; row = rows.Next())
    {
        const auto& cells = row->cells;
        const auto isId = [](const std::string& cell) {
            const double number = TextTable::ToNumber(cell).value_or(0);
            return number >= 0 && number == std::trunc(number);
        };
        const double ratio = cells.size() == 3 ? TextTable::ToNumber(cells[2]).value_or(-1) : -1;
        if (ratio < 0 || ratio > 1 || !isId(cells[0]) || !isId(cells[1]) || cells[0] == cells[1])
        {
            return false;
        }
        allNames = allNames && !TextTable::ToNumber(cells[1]);
        anyBothWays = anyBothWays || pairs.count({cells[1], cells[0]}) > 0;
        anyHeard = anyHeard || ratio > 0;
        pairs.emplace(cells[0], cells[1]);
        senders.insert(cells[0]);
    }
    return anyHeard && !NamesAxes(rows.GetLegend()) &&
           (allNames || (anyBothWays && senders.size() < pairs.size()));
}

} // namespace

std::optional<NetworkFile>
ReadLinkTable(const std::string& text, std::optional<uint32_t> channel)
{
    if (TextLines first(text); first.NextStatement() && IsK7(first, text))
    {
        return ReadK7(first, channel);
    }
    if (const auto table = FindLinkHeader(TextLines(text)))
    {
        return ReadRows(table->first, table->second, false, channel);
    }
    const TableReader start{TextLines(text)};
    if (!HoldsBareLinks(start))
    {
        return std::nullopt;
    }
    NetworkFile file = ReadRows(start, {}, false, channel);
    file.warnings.emplace_back(
        "the table has no header; its columns are taken as src, dst and pdr");
    return file;
}

} // namespace ns3::wsn
