// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-text-table.h"

#include "wsn-input.h"

#include <boost/algorithm/string.hpp>

namespace ns3::wsn
{

namespace
{

constexpr char SPACES = ' ';
constexpr size_t SAMPLE_LINES = 200;

/// RFC 4180's quoting, within one line. ns-3's CsvReader would end a cell at a # or a space.
std::vector<std::string>
Split(const std::string& line, char separator)
{
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (size_t i = 0; i < line.size(); ++i)
    {
        const char c = line[i];
        if (c == '"' && quoted && i + 1 < line.size() && line[i + 1] == '"')
        {
            cells.back() += line[i++];
        }
        else if (c == '"' && (quoted || boost::all(cells.back(), boost::is_any_of(" \t"))))
        {
            quoted = !quoted;
        }
        else if (quoted || (c != separator && !(separator == SPACES && c == '\t')))
        {
            cells.back() += c;
        }
        else if (separator != SPACES || !cells.back().empty())
        {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells)
    {
        boost::trim_if(cell, boost::is_any_of(" \t"));
    }
    while (!cells.empty() && cells.back().empty())
    {
        cells.pop_back();
    }
    return cells;
}

bool
IsComment(const std::string& line)
{
    const size_t first = line.find_first_not_of(" \t");
    return first != std::string::npos && line[first] == '#';
}

/// \return the separator that gives the most lines two numbers or more; the earlier of equals
char
ChooseSeparator(const std::vector<std::string>& lines)
{
    char best = SPACES;
    size_t bestScore = 0;
    // The comma is last, because it may be a decimal comma between any of the others.
    for (char separator : {'\t', ';', '|', SPACES, ','})
    {
        size_t score = 0;
        size_t sampled = 0;
        for (auto line = lines.begin(); line != lines.end() && sampled < SAMPLE_LINES; ++line)
        {
            if (!line->empty() && !IsComment(*line))
            {
                const auto cells = Split(*line, separator);
                score += std::count_if(cells.begin(), cells.end(), TextTable::ToNumber) > 1 ? 1 : 0;
                ++sampled;
            }
        }
        if (score > bestScore)
        {
            best = separator;
            bestScore = score;
        }
    }
    return best;
}

} // namespace

TextTable::TextTable(const std::string& text)
{
    std::vector<std::string> lines;
    boost::split(lines, boost::replace_all_copy(text, "\u00a0", " "), boost::is_any_of("\n"));
    const char separator = ChooseSeparator(lines);
    for (size_t i = 0; i < lines.size(); ++i)
    {
        if (!IsComment(lines[i]))
        {
            if (auto cells = Split(lines[i], separator); !cells.empty())
            {
                rows.push_back({i + 1, std::move(cells)});
            }
        }
        else if (rows.empty())
        {
            legend = Row{i + 1, Split(lines[i].substr(lines[i].find('#') + 1), separator)};
        }
    }
}

std::optional<double>
TextTable::ToNumber(std::string cell)
{
    boost::replace_first(cell, "\u2212", "-");
    // "5," is a number and a separator, not a number with a decimal comma.
    if (!boost::ends_with(cell, ",") && !boost::starts_with(cell, ","))
    {
        boost::replace_first(cell, ",", ".");
    }
    return ParseNumber(cell);
}

} // namespace ns3::wsn
