// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link-header.h"

#include <algorithm>
#include <set>

namespace ns3::wsn
{

namespace
{

using Row = TextTable::Row;
using Columns = LinkColumns;

constexpr size_t MOST_TITLE_ROWS = 20;

/// What a column's title says.
struct Title
{
    Columns::Column column{Columns::COLUMNS}; ///< COLUMNS if it is none of ours.
    std::string name;                         ///< Without its unit, or words such as "id".
    bool inPercent{false};
    std::optional<double> secondsPerUnit;
};

Title
ReadTitle(const std::string& cell)
{
    static const std::array<std::set<std::string>, Columns::COLUMNS> names{
        {{"src", "source", "from", "sender", "tx", "transmitter"},
         {"dst", "dest", "destination", "to", "target", "receiver", "rx"},
         {"pdr", "prr", "deliveryratio", "packetdeliveryratio"},
         {"time", "t", "datetime", "timestamp", "date"},
         {"channel", "ch", "chan"}}};
    static const std::set<std::string>
        fillers{"id", "node", "mote", "mac", "mean", "avg", "in", "utc", "unix"};
    static const std::set<std::string> numbers{"no", "nr", "num", "number"};
    const auto words = WordsOfTitle(cell);
    Title title;
    title.inPercent = cell.find('%') != std::string::npos;
    for (const std::string& word : words)
    {
        const auto unit = GetTimeUnits().find(word);
        // "seconds" is a time by itself, but "s" and "min" need not be.
        const bool isAlone = words.size() == 1 && word.size() > 2 && word != "min";
        if (word == "percent" || word == "pct")
        {
            title.inPercent = true;
        }
        else if (unit != GetTimeUnits().end() && !title.secondsPerUnit &&
                 (isAlone || names[Columns::TIME].count(title.name) > 0))
        {
            title.secondsPerUnit = unit->second;
            title.name = isAlone ? "time" : title.name;
        }
        else if (fillers.count(word) == 0 &&
                 (numbers.count(word) == 0 || names[Columns::CHANNEL].count(title.name) == 0))
        {
            title.name += word;
        }
    }
    const auto known = std::find_if(names.begin(), names.end(), [&title](auto& spellings) {
        return spellings.count(title.name) > 0;
    });
    title.column = static_cast<Columns::Column>(known - names.begin());
    return title;
}

/// \return whether a column that is none of ours may yet say when, or on which channel, a row holds
bool
MayBeTimeOrChannel(const std::string& cell)
{
    const auto words = WordsOfTitle(cell);
    return std::any_of(words.begin(), words.end(), [](const std::string& word) {
        const auto holds = [&word](const char* part) {
            return word.find(part) != std::string::npos;
        };
        return word == "t" || word == "ch" || holds("time") || holds("date") || holds("chan");
    });
}

/// \return the columns, if the row is a header that names both ends of a link
std::optional<Columns>
ReadHeader(const Row& row)
{
    std::vector<Title> titles;
    std::set<std::string> names;
    bool namesAnEnd = false;
    const auto mayCount = [](const Title& title) {
        return title.name == "tx" || title.name == "rx";
    };
    for (const std::string& cell : row.cells)
    {
        const Title& title = titles.emplace_back(ReadTitle(cell));
        names.insert(title.name);
        namesAnEnd = namesAnEnd || (title.column <= Columns::TO && !mayCount(title));
    }
    // Beside another name for an end, these two count packets.
    const bool hasCounts = namesAnEnd && names.count("tx") + names.count("rx") > 0;

    Columns columns;
    columns.index = {};
    columns.count = row.cells.size();
    std::optional<FileFault> fault;
    bool ignoresAny = false;
    for (size_t i = 0; i < titles.size(); ++i)
    {
        const Title& title = titles[i];
        if (title.column == Columns::COLUMNS || (hasCounts && mayCount(title)))
        {
            ignoresAny = true;
            if (MayBeTimeOrChannel(row.cells[i]))
            {
                fault = FileFault{row.line,
                                  "column " + Quote(row.cells[i]) +
                                      " would be ignored; call it time, time_ms or channel if it "
                                      "is that, or else remove it"};
            }
            continue;
        }
        if (const auto earlier = std::exchange(columns.index.at(title.column), i))
        {
            fault = FileFault{row.line,
                              "the columns " + Quote(row.cells[*earlier]) + " and " +
                                  Quote(row.cells[i]) + " mean the same; rename or join them"};
        }
        columns.inPercent = title.column == Columns::RATIO ? title.inPercent : columns.inPercent;
        columns.hasDates = columns.hasDates || title.name == "date" || title.name == "datetime";
        columns.secondsPerUnit = title.secondsPerUnit.value_or(columns.secondsPerUnit);
    }
    const auto& index = columns.index;
    if (names.count("x") > 0 && names.count("y") > 0)
    {
        return std::nullopt;
    }
    if (hasCounts && index[Columns::RATIO] && (!index[Columns::FROM] || !index[Columns::TO]))
    {
        throw FileFault{row.line, "a table of links needs columns called src and dst"};
    }
    // Without pdr it may be a title, such as "Nodes from A to B".
    if (!index[Columns::FROM] || !index[Columns::TO] ||
        (!index[Columns::RATIO] && names.count("src") == 0))
    {
        return std::nullopt;
    }
    if (fault || !index[Columns::RATIO])
    {
        throw fault.value_or(FileFault{row.line, "a table of links needs a column called pdr"});
    }
    if (!namesAnEnd && ignoresAny)
    {
        columns.warnings.emplace_back("the columns tx and rx are taken as ids, not as counts");
    }
    return columns;
}

} // namespace

bool
NamesAxes(const std::optional<TextTable::Row>& row)
{
    std::set<std::string> words;
    for (const std::string& cell : row ? row->cells : std::vector<std::string>())
    {
        const auto more = WordsOfTitle(cell);
        words.insert(more.begin(), more.end());
    }
    // A link may go from x to y, but it has a ratio.
    return words.count("x") > 0 && words.count("y") > 0 &&
           std::none_of(words.begin(), words.end(), ParseNumber);
}

std::optional<std::pair<TableReader, LinkColumns>>
FindLinkHeader(const TextLines& lines)
{
    for (const char separator : {'\t', ';', '|', ',', ' '})
    {
        TableReader rows(lines, separator);
        for (size_t i = 0; i < MOST_TITLE_ROWS; ++i)
        {
            const auto row = rows.Next();
            // Above a header of positions, any words are a title.
            if (NamesAxes(TableReader(rows).Next()))
            {
                break;
            }
            if (const auto columns = row ? ReadHeader(*row) : std::nullopt)
            {
                return std::pair(rows, *columns);
            }
            // Only a title may come before a header; links there would be lost.
            if (!row ||
                (row->cells.size() > 2 && TextTable::ToNumber(row->cells.back()).value_or(2) <= 1))
            {
                break;
            }
        }
        const auto& legend = rows.GetLegend();
        if (const auto columns = legend ? ReadHeader(*legend) : std::nullopt)
        {
            return std::pair(TableReader(lines, separator), *columns);
        }
    }
    return std::nullopt;
}

} // namespace ns3::wsn
