// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-properties.h"

#include "wsn-link-speed.h"

#include "ns3/wsn-text-table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace ns3::wsn
{

namespace
{

using Place = WiredTopology::Place;

constexpr double MAX_RATE_BPS = 1e15;
constexpr double MAX_DELAY_S = 1e5;

// Each list is in the order of preference.
constexpr std::array RATE_NAMES{"bandwidth", "capacity", "speed", "datarate", "rate", "bw"};
constexpr std::array LABEL_NAMES{"linklabel", "label", "linktype", "linknote"};
constexpr std::array DELAY_NAMES{"delay",
                                 "latency",
                                 "linkdelay",
                                 "linklatency",
                                 "propagationdelay",
                                 "propdelay"};
constexpr std::array RATE_UNITS{"", "bps", "kbps", "mbps", "gbps"};

/// \return no unit, and those up to a second; delay_min is not in minutes
const std::vector<std::string>&
GetDelayUnits()
{
    static const std::vector<std::string> units = [] {
        std::vector<std::string> all{""};
        for (const auto& [name, seconds] : GetTimeUnits())
        {
            if (seconds <= 1)
            {
                all.push_back(name);
            }
        }
        return all;
    }();
    return units;
}

bool
MayBeDelay(const std::string& name)
{
    return name.find("delay") != std::string::npos || name.find("latenc") != std::string::npos ||
           name.find("rtt") != std::string::npos;
}

/// \return whether the label is as E1 is, which in a drawing is an edge's name and not a carrier's
bool
IsEdgeName(const std::string& label)
{
    return label.size() > 1 && (label[0] == 'e' || label[0] == 'E') &&
           label.find_first_not_of("0123456789-_ ", 1) == std::string::npos;
}

std::string
ValueOf(const WiredProperties& properties, const std::string& name)
{
    const auto property = properties.find(name);
    return property == properties.end() ? "" : property->second;
}

/// A property such as bandwidth_mbps.
struct Quantity
{
    std::string name;
    std::string unit;
    std::string text;
};

/// \return the first property that has one of the names, with one of the units after it
template <typename Names, typename Units>
std::optional<Quantity>
FindQuantity(const WiredProperties& properties, const Names& names, const Units& units)
{
    for (const std::string_view name : names)
    {
        for (const auto& [key, text] : properties)
        {
            if (!text.empty() && key.compare(0, name.size(), name) == 0 &&
                std::count(units.begin(), units.end(), key.substr(name.size())) > 0)
            {
                return Quantity{std::string(name), key.substr(name.size()), text};
            }
        }
    }
    return std::nullopt;
}

FileFault
LacksUnit(const Quantity& quantity, const char* unit, size_t line)
{
    return {line,
            "the " + quantity.name + " " + Quote(quantity.text) +
                " has no unit; write one, or call the attribute as in " + quantity.name + "_" +
                unit};
}

std::optional<double>
ReadCoordinate(const WiredProperties& properties,
               std::initializer_list<const char*> names,
               double limit,
               size_t line)
{
    for (const std::string name : names)
    {
        if (const std::string text = ValueOf(properties, name); !text.empty())
        {
            return ReadNumber(text, name, -limit, limit, line);
        }
    }
    return std::nullopt;
}

std::optional<double>
FindRate(const WiredProperties& properties, size_t line)
{
    if (const std::string raw = ValueOf(properties, "linkspeedraw"); !raw.empty())
    {
        return ParseNumber(raw).value_or(0);
    }
    if (const auto rate = FindLinkSpeed(ValueOf(properties, "linkspeed") + " " +
                                        ValueOf(properties, "linkspeedunits")))
    {
        return rate;
    }
    if (const auto rate = FindQuantity(properties, RATE_NAMES, RATE_UNITS))
    {
        const auto number = ParseNumber(rate->text);
        // As Mb/s, the other unit in use, a million would be more than any one link carries.
        if (number && rate->unit.empty() && *number > 0 && *number < 1e6)
        {
            throw LacksUnit(*rate, "mbps", line);
        }
        return !number              ? FindLinkSpeed(rate->text).value_or(0)
               : rate->unit.empty() ? *number
                                    : *number * FindLinkSpeed("1" + rate->unit).value_or(0);
    }
    for (const std::string name : LABEL_NAMES)
    {
        const std::string label = ValueOf(properties, name);
        if (name == "label" && IsEdgeName(label))
        {
            continue;
        }
        // A label that hedges, such as "<10 Gbps", is not overruled by a part of itself.
        const auto rate = FindLinkSpeed(label);
        if (rate || label.find_first_of("0123456789") != std::string::npos)
        {
            return rate;
        }
    }
    return std::nullopt;
}

std::optional<Place>
MakePlace(std::optional<double> x, std::optional<double> y, double north)
{
    return x && y ? std::optional(Place{*x, *y * north}) : std::nullopt;
}

} // namespace

bool
IsKnownProperty(const std::string& name)
{
    static const std::set<std::string> known = [] {
        std::set<std::string> all{"name", "longitude", "lon", "lng", "latitude", "lat", "x", "y"};
        all.insert({"screenx", "screeny", "linkspeedraw", "linkspeed", "linkspeedunits"});
        all.insert(LABEL_NAMES.begin(), LABEL_NAMES.end());
        const auto combine = [&all](const auto& names, const auto& units) {
            for (const char* stem : names)
            {
                for (const auto& unit : units)
                {
                    all.insert(std::string(stem) + unit);
                }
            }
        };
        combine(RATE_NAMES, RATE_UNITS);
        combine(DELAY_NAMES, GetDelayUnits());
        return all;
    }();
    return known.count(name) > 0 || MayBeDelay(name);
}

std::string
ReadNodeLabel(const WiredProperties& properties, const std::string& key)
{
    for (const char* name : {"label", "name"})
    {
        if (std::string label = ValueOf(properties, name); !label.empty())
        {
            return label;
        }
    }
    return key;
}

std::optional<Place>
ReadPlaceOnEarth(const WiredProperties& properties, size_t line)
{
    const auto longitude = ReadCoordinate(properties, {"longitude", "lon", "lng"}, 360, line);
    return MakePlace(longitude, ReadCoordinate(properties, {"latitude", "lat"}, 90, line), 1);
}

std::optional<Place>
ReadPlaceInPlane(const WiredProperties& properties, size_t line)
{
    const auto read = [&](const char* name) {
        return ReadCoordinate(properties, {name}, MAX_FILE_METRES, line);
    };
    const auto x = read("x");
    if (const auto place = MakePlace(x, read("y"), 1))
    {
        return place;
    }
    // A screen's y grows downwards.
    const auto screenX = read("screenx");
    return MakePlace(screenX, read("screeny"), -1);
}

std::optional<double>
ReadRateBps(const WiredProperties& properties, size_t line)
{
    const auto rate = FindRate(properties, line);
    if (rate && (*rate < 1 || *rate > MAX_RATE_BPS))
    {
        throw FileFault{line, "the link's speed is not one rate from 1 b/s to 1000 Tb/s"};
    }
    return rate;
}

std::optional<int64_t>
ReadDelayNs(const WiredProperties& properties, size_t line)
{
    const auto given = FindQuantity(properties, DELAY_NAMES, GetDelayUnits());
    if (!given)
    {
        return std::nullopt;
    }
    std::string text = SpellMicro(given->text);
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    const size_t unitAt = text.find_last_of("0123456789.") + 1;
    const double number = ParseNumber(text.substr(0, unitAt)).value_or(-1);
    const auto secondsOf = [](const std::string& unit) {
        const auto known = GetTimeUnits().find(unit);
        return known == GetTimeUnits().end() ? 0 : known->second;
    };
    const std::string unit = unitAt < text.size() ? text.substr(unitAt) : given->unit;
    if (unit.empty() && number > 0)
    {
        throw LacksUnit(*given, "ms", line);
    }
    const double scale = unit.empty() ? 1 : secondsOf(unit);
    if (number < 0 || scale == 0 || number * scale > MAX_DELAY_S ||
        (!given->unit.empty() && secondsOf(given->unit) != scale))
    {
        throw FileFault{line,
                        "the " + given->name + " is " + Quote(given->text) +
                            ", not a time like 5ms"};
    }
    return std::llround(number * scale * 1e9);
}

std::string
FindPossibleDelay(const WiredProperties& properties)
{
    const auto found = std::find_if(properties.begin(), properties.end(), [](auto& property) {
        return MayBeDelay(property.first) && !property.second.empty();
    });
    return found == properties.end() ? "" : found->first;
}

} // namespace ns3::wsn
