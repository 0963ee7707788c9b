// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-text-table.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::wsn
{

namespace
{

constexpr char SPACES = ' ';
constexpr size_t SAMPLE_LINES = 200;
constexpr size_t MAX_CELLS = 10'000'000;
constexpr size_t MAX_TITLE_ROWS = 1000;

void
Replace(std::string& text, std::string_view sign, char plain)
{
    size_t kept = 0;
    for (size_t i = 0; i < text.size(); ++kept)
    {
        const bool found = text[i] == sign[0] && text.compare(i, sign.size(), sign) == 0;
        text[kept] = found ? plain : text[i];
        i += found ? sign.size() : 1;
    }
    text.resize(kept);
}

/**
 * RFC 4180's quoting. ns-3's CsvReader would end a cell at a # or a space.
 * \param [out] open if given, whether the text ends inside quotes
 */
std::vector<std::string>
Split(std::string_view text, char separator, bool* open = nullptr)
{
    std::string line(text);
    Replace(line, "\u00a0", ' ');
    std::vector<std::string> cells(1);
    bool quoted = false;
    bool blank = true;
    for (size_t i = 0; i < line.size(); ++i)
    {
        const char c = line[i];
        if (c == '"' && quoted && line[i + 1] == '"')
        {
            cells.back() += line[i++];
            blank = false;
        }
        else if (c == '"' && (quoted || blank))
        {
            quoted = !quoted;
        }
        else if (quoted || (c != separator && !(separator == SPACES && c == '\t')))
        {
            cells.back() += c;
            blank = blank && (c == ' ' || c == '\t');
        }
        else if (separator != SPACES || !cells.back().empty())
        {
            cells.emplace_back();
            blank = true;
        }
    }
    if (open)
    {
        *open = quoted;
    }
    for (std::string& cell : cells)
    {
        cell.erase(cell.find_last_not_of(" \t") + 1);
        cell.erase(0, cell.find_first_not_of(" \t"));
    }
    while (!cells.empty() && cells.back().empty())
    {
        cells.pop_back();
    }
    return cells;
}

/**
 * \return the separator that gives the most lines two numbers or more, as a position has; then the
 * most lines three cells and a number, as a link has; then the earliest
 */
char
ChooseSeparator(const TextLines& start)
{
    char best = SPACES;
    std::pair<size_t, size_t> bestScore;
    // The comma is last, because it may be a decimal comma between any of the others.
    for (char separator : {'\t', ';', '|', SPACES, ','})
    {
        std::pair<size_t, size_t> score;
        TextLines lines = start;
        for (size_t i = 0; i < SAMPLE_LINES && lines.NextStatement(); ++i)
        {
            const auto cells = Split(lines.GetText(), separator);
            const auto numbers = std::count_if(cells.begin(), cells.end(), TextTable::ToNumber);
            // A space after a comma or a semicolon separates nothing.
            const bool isList = !cells.empty() && !cells[0].empty() &&
                                (cells[0].back() == ',' || cells[0].back() == ';');
            score.first += numbers > 1 ? 1 : 0;
            score.second += numbers == 1 && cells.size() > 2 && !isList ? 1 : 0;
        }
        if (score > bestScore)
        {
            best = separator;
            bestScore = score;
        }
    }
    return best;
}

/// \return whether the number is written as 1.250 is
bool
MayHaveThousandsPoint(const std::string& cell)
{
    const size_t start = cell.find_first_of("0123456789.");
    const size_t point = cell.find_first_not_of("0123456789", start);
    return point < cell.size() && cell[point] == '.' && point > start && point - start <= 3 &&
           cell[start] != '0' && cell.size() - point == 4 &&
           cell.find_first_not_of("0123456789", point + 1) == std::string::npos;
}

} // namespace

TableReader::TableReader(const TextLines& lines)
    : TableReader(lines, ChooseSeparator(lines))
{
}

TableReader::TableReader(const TextLines& lines, char separator)
    : m_lines(lines),
      m_separator(separator)
{
}

// A spreadsheet quotes a cell that has several lines. A stray quote must not swallow rows, so the
// next quote has to be the end of a cell.
std::vector<std::string>
TableReader::SplitRow()
{
    constexpr int MOST_LINES = 100;
    bool open = false;
    std::vector<std::string> cells = Split(m_lines.GetText(), m_separator, &open);
    std::string row(open && m_separator != SPACES ? m_lines.GetText() : "");
    TextLines ahead = m_lines;
    for (int i = 0; open && !row.empty() && i < MOST_LINES && ahead.Next(); ++i)
    {
        const std::string_view line = ahead.GetText();
        row.append(" ").append(line);
        size_t quote = line.find('"');
        while (quote < line.size() && line.substr(quote, 2) == "\"\"")
        {
            quote = line.find('"', quote + 2);
        }
        if (row.size() > TextLines::MAX_BYTES ||
            (quote < line.size() - 1 && line[quote + 1] != m_separator))
        {
            break;
        }
        if (quote < line.size())
        {
            cells = Split(row, m_separator, &open);
            m_lines = ahead;
        }
    }
    return cells;
}

std::optional<TextTable::Row>
TableReader::Next()
{
    std::optional<TextLines> comment;
    while (m_lines.Next())
    {
        const size_t line = m_lines.GetNumber();
        if (m_lines.IsComment())
        {
            comment = m_lines;
        }
        else if (auto cells = SplitRow(); !cells.empty())
        {
            if (comment && !m_started)
            {
                const std::string_view text = comment->GetText();
                m_legend = TextTable::Row{comment->GetNumber(),
                                          Split(text.substr(text.find('#') + 1), m_separator)};
            }
            m_started = true;
            return TextTable::Row{line, std::move(cells)};
        }
    }
    return std::nullopt;
}

const std::optional<TextTable::Row>&
TableReader::GetLegend() const
{
    return m_legend;
}

bool
EndsAsTable(std::string_view text)
{
    while (!text.empty())
    {
        text = text.substr(0, text.find_last_not_of(" \t\n,;|") + 1);
        const std::string_view line = text.substr(text.rfind('\n') + 1);
        text.remove_suffix(line.size());
        if (line.empty() || line[line.find_first_not_of(" \t")] == '#')
        {
            continue;
        }
        // These close an element of XML, or a list of GML.
        if (line.size() > TextLines::MAX_BYTES || line.find("</") != std::string::npos ||
            line.find("/>") != std::string::npos || line.back() == ']')
        {
            return false;
        }
        const auto cells = Split(line, ChooseSeparator(TextLines(line)));
        const auto numbers = std::count_if(cells.begin(), cells.end(), TextTable::ToNumber);
        return numbers > 1 || (numbers == 1 && cells.size() > 2);
    }
    return false;
}

std::string
SpellMicro(std::string text)
{
    if (std::any_of(text.begin(), text.end(), [](uint8_t c) { return c > 0x7f; }))
    {
        // The micro sign, and the Greek letter in both cases.
        for (const char* sign : {"\u00b5", "\u03bc", "\u039c"})
        {
            Replace(text, sign, 'u');
        }
        if (!IsUtf8(text))
        {
            Replace(text, "\xb5", 'u'); // Latin-1 and Windows-1252.
        }
    }
    return text;
}

const std::map<std::string, double>&
GetTimeUnits()
{
    static const std::map<std::string, double> units = [] {
        std::map<std::string, double> all{{"h", 3600}, {"d", 86400}};
        for (const auto& [prefix, scale] : std::map<std::string, double>{{"", 1},
                                                                         {"m", 1e-3},
                                                                         {"milli", 1e-3},
                                                                         {"u", 1e-6},
                                                                         {"micro", 1e-6},
                                                                         {"n", 1e-9},
                                                                         {"nano", 1e-9}})
        {
            for (const char* rest : {"s", "sec", "secs", "second", "seconds"})
            {
                all[prefix + rest] = scale;
            }
        }
        for (const auto& [name, scale] : std::map<std::string, double>{{"min", 60},
                                                                       {"minute", 60},
                                                                       {"hr", 3600},
                                                                       {"hour", 3600},
                                                                       {"day", 86400}})
        {
            all[name] = scale;
            all[name + "s"] = scale;
        }
        return all;
    }();
    return units;
}

std::vector<std::string>
WordsOfTitle(const std::string& title)
{
    std::vector<std::string> words;
    bool inWord = false;
    for (const uint8_t c : SpellMicro(title))
    {
        const bool wasInWord = std::exchange(inWord, std::isalnum(c) != 0);
        if (inWord)
        {
            (wasInWord ? words.back() : words.emplace_back()) += static_cast<char>(std::tolower(c));
        }
    }
    return words;
}

void
CommaCheck::Note(const std::string& cell, size_t line)
{
    const size_t comma = cell.find(',');
    if (comma == std::string::npos)
    {
        if (!m_pointDoubt && MayHaveThousandsPoint(cell))
        {
            m_pointDoubt =
                FileFault{line,
                          Quote(cell) + " may have a thousands separator, as other numbers have a "
                                        "decimal comma; write them all alike"};
        }
        return;
    }
    if (cell.size() - comma != 4 || std::abs(TextTable::ToNumber(cell).value_or(0)) < 1)
    {
        m_isDecimal = true;
    }
    else if (!m_doubt)
    {
        m_doubt = FileFault{line,
                            Quote(cell) + " may have a decimal comma or a thousands separator; "
                                          "write it with a point or neither"};
    }
}

void
CommaCheck::Finish() const
{
    if (m_doubt && !m_isDecimal)
    {
        throw FileFault(*m_doubt);
    }
    if (m_pointDoubt && m_isDecimal)
    {
        throw FileFault(*m_pointDoubt);
    }
}

TextTable::TextTable(const std::string& text)
{
    TableReader reader{TextLines(text)};
    size_t cells = 0;
    while (auto row = reader.Next())
    {
        if (rows.size() > MAX_FILE_NODES + MAX_TITLE_ROWS)
        {
            CheckLimit(rows.size(), MAX_FILE_NODES, "nodes", row->line);
        }
        CheckLimit(cells += row->cells.size(), MAX_CELLS, "cells", row->line);
        row->cells.shrink_to_fit();
        rows.push_back(std::move(*row));
    }
    legend = reader.GetLegend();
}

std::optional<double>
TextTable::ToNumber(std::string cell)
{
    Replace(cell, "\u2212", '-');
    // "5," is a number and a separator, not a number with a decimal comma.
    if (const size_t comma = cell.find(','); comma > 0 && comma < cell.size() && cell.back() != ',')
    {
        cell[comma] = '.';
    }
    return ParseNumber(cell);
}

} // namespace ns3::wsn
