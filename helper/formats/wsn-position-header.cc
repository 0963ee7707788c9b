// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-position-header.h"

#include <algorithm>
#include <map>
#include <set>

namespace ns3::wsn
{

namespace
{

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
    if (units.size() > 1 || HasAnyWord(words, {"deg", "degree", "degrees"}) ||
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

} // namespace

bool
HasAnyWord(const std::vector<std::string>& words, const std::vector<std::string>& wanted)
{
    return std::any_of(wanted.begin(), wanted.end(), [&words](const std::string& word) {
        return std::count(words.begin(), words.end(), word) > 0;
    });
}

bool
NamesLatitude(const std::vector<std::string>& words)
{
    return HasAnyWord(words, {"lat", "latitude"});
}

bool
NamesLongitude(const std::vector<std::string>& words)
{
    return HasAnyWord(words, {"lon", "lng", "longitude"});
}

std::optional<PositionColumns>
ReadPositionHeader(const TextTable::Row& row)
{
    const auto& axes = PositionColumns::AXES;
    PositionColumns columns;
    columns.count = row.cells.size();
    columns.named = true;
    columns.startsUntitled = !row.cells.empty() && row.cells[0].empty();
    std::optional<FileFault> fault;
    int idRank = 0;
    for (size_t i = 0; i < row.cells.size(); ++i)
    {
        const auto words = WordsOfTitle(row.cells[i]);
        const auto axis = std::find_if(axes.begin(), axes.end(), [&words](const std::string& a) {
            return HasAnyWord(words, {a, a + "pos", "pos" + a, a + "coord", "coord" + a});
        });
        if (axis == axes.end())
        {
            // The best name wins; failing all, the first column holds the ids.
            const int rank = HasAnyWord(words, {"id", "nodeid", "moteid"})                 ? 3
                             : HasAnyWord(words, {"node", "mote", "name", "mac", "eui64"}) ? 2
                             : i == 0 && !row.cells[i].empty()                             ? 1
                                                                                           : 0;
            columns.id = rank > idRank ? i : columns.id;
            idRank = std::max(rank, idRank);
            continue;
        }
        auto& column = columns.axes.at(axis - axes.begin());
        if (column)
        {
            fault = FileFault{row.line, "two columns are called " + std::string(*axis)};
        }
        else if (const auto metres = ReadUnit(row.cells[i], columns.warnings))
        {
            columns.metres.at(axis - axes.begin()) = *metres;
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

} // namespace ns3::wsn
