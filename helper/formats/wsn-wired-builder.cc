// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-builder.h"

#include "wsn-link-speed.h"

#include "ns3/wsn-text-table.h"

#include <algorithm>
#include <array>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <set>
#include <utility>

namespace ns3::wsn
{

namespace
{

using Place = WiredTopology::Place;
using Properties = WiredBuilder::Properties;

constexpr double EARTH_RADIUS_M = 6371e3;
constexpr double FIBRE_M_PER_S = 2e8;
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
ValueOf(const Properties& properties, const std::string& name)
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
FindQuantity(const Properties& properties, const Names& names, const Units& units)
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
ReadCoordinate(const Properties& properties,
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
ReadRate(const Properties& properties, size_t line)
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

std::optional<int64_t>
ReadDelayNs(const Properties& properties, size_t line)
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

/// \return the time that light in a fibre takes along the great circle, by the haversine formula
int64_t
DelayNsBetween(const Place& a, const Place& b)
{
    constexpr double RADIAN = M_PI / 180;
    const auto haversine = [](double degrees) {
        return std::pow(std::sin(degrees * RADIAN / 2), 2);
    };
    const double h = haversine(b.y - a.y) +
                     std::cos(a.y * RADIAN) * std::cos(b.y * RADIAN) * haversine(b.x - a.x);
    const double metres = 2 * EARTH_RADIUS_M * std::asin(std::sqrt(std::min(h, 1.0)));
    return std::llround(metres / FIBRE_M_PER_S * 1e9);
}

size_t
CountPieces(const WiredTopology& topology)
{
    size_t count = topology.routers.size();
    boost::disjoint_sets_with_storage<> pieces(count);
    for (const auto& cable : topology.cables)
    {
        if (pieces.find_set(size_t{cable.a}) != pieces.find_set(size_t{cable.b}))
        {
            pieces.union_set(size_t{cable.a}, size_t{cable.b});
            --count;
        }
    }
    return count;
}

} // namespace

std::string
WiredBuilder::Normalise(const std::string& name)
{
    std::string plain;
    for (const uint8_t c : SpellMicro(name))
    {
        if (std::isalnum(c) != 0)
        {
            plain += static_cast<char>(std::tolower(c));
        }
    }
    return plain;
}

bool
WiredBuilder::IsKnown(const std::string& name)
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

void
WiredBuilder::AddNode(size_t line, const std::string& key, const Properties& properties)
{
    Node node{line, key, ValueOf(properties, "label"), {}, {}};
    node.label = node.label.empty() ? ValueOf(properties, "name") : node.label;
    node.label = node.label.empty() ? key : node.label;
    if (key.empty())
    {
        throw FileFault{line, "a node has no id"};
    }
    if (!IsUtf8(key) || !IsUtf8(node.label))
    {
        throw FileFault{line, "a node's name is not UTF-8; save the file as that"};
    }
    if (const auto earlier = std::exchange(FindKey(key, line).second, m_nodes.size()))
    {
        throw RepeatedId(key, line, m_nodes[*earlier].line);
    }
    const auto read = [&](std::initializer_list<const char*> names, double limit) {
        return ReadCoordinate(properties, names, limit, line);
    };
    const auto place = [](std::optional<double> x, std::optional<double> y, double north) {
        return x && y ? std::optional(Place{*x, *y * north}) : std::nullopt;
    };
    const auto longitude = read({"longitude", "lon", "lng"}, 360);
    node.onEarth = place(longitude, read({"latitude", "lat"}, 90), 1);
    const auto x = read({"x"}, MAX_FILE_METRES);
    node.inPlane = place(x, read({"y"}, MAX_FILE_METRES), 1);
    if (!node.inPlane)
    {
        const auto screenX = read({"screenx"}, MAX_FILE_METRES);
        node.inPlane = place(screenX, read({"screeny"}, MAX_FILE_METRES), -1);
    }
    m_nodes.push_back(std::move(node));
}

bool
WiredBuilder::HasNode(const std::string& key) const
{
    const auto known = m_indexOfKey.find(key);
    return known != m_indexOfKey.end() && known->second;
}

void
WiredBuilder::AddEdge(size_t line,
                      const std::string& from,
                      const std::string& to,
                      bool directed,
                      const Properties& properties)
{
    CheckLimit(m_edges.size() + 1, MAX_FILE_LINKS, "links", line);
    if (from.empty() || to.empty())
    {
        throw FileFault{line, std::string("a link has no ") + (from.empty() ? "source" : "target")};
    }
    const auto rate = ReadRate(properties, line);
    if (rate && (*rate < 1 || *rate > MAX_RATE_BPS))
    {
        throw FileFault{line, "the link's speed is not one rate from 1 b/s to 1000 Tb/s"};
    }
    m_edges.push_back({line,
                       &FindKey(from, line),
                       &FindKey(to, line),
                       directed,
                       rate,
                       ReadDelayNs(properties, line)});
    if (!m_edges.back().delayNs && m_ignoredDelay.empty())
    {
        const auto ignored = std::find_if(properties.begin(), properties.end(), [](auto& property) {
            return MayBeDelay(property.first) && !property.second.empty();
        });
        m_ignoredDelay = ignored == properties.end() ? "" : ignored->first;
    }
}

WiredBuilder::Key&
WiredBuilder::FindKey(const std::string& key, size_t line)
{
    Key& found = *m_indexOfKey.try_emplace(key).first;
    CheckLimit(m_indexOfKey.size(), MAX_FILE_NODES, "nodes", line);
    return found;
}

uint32_t
WiredBuilder::IndexOf(const Key& key, size_t line)
{
    if (!key.second)
    {
        throw FileFault{line, "a link ends at " + Quote(key.first) + ", which is no node's id"};
    }
    return *key.second;
}

std::vector<WiredTopology::Router>
WiredBuilder::MakeRouters() const
{
    std::unordered_map<std::string, size_t> uses;
    bool onEarth = false;
    for (const Node& node : m_nodes)
    {
        ++uses[node.label];
        onEarth = onEarth || node.onEarth;
    }
    std::vector<WiredTopology::Router> routers;
    for (const Node& node : m_nodes)
    {
        std::string id = node.label;
        if (uses[id] > 1)
        {
            id += "#" + node.key;
            if (uses[id]++ > 0)
            {
                throw FileFault{node.line, "two nodes would be called " + Quote(id)};
            }
        }
        routers.push_back({id, onEarth ? node.onEarth : node.inPlane});
    }
    return routers;
}

WiredTopology
WiredBuilder::Finish(const WiredDefaults& defaults, Warnings& warnings)
{
    WiredTopology topology{MakeRouters(), {}};
    topology.cables.reserve(m_edges.size());
    std::multimap<std::pair<uint32_t, uint32_t>, const Edge*> unpaired;
    size_t loops = 0;
    size_t withoutRate = 0;
    size_t withoutDelay = 0;
    for (const Edge& edge : m_edges)
    {
        const uint32_t a = IndexOf(*edge.from, edge.line);
        const uint32_t b = IndexOf(*edge.to, edge.line);
        if (a == b)
        {
            ++loops;
            continue;
        }
        if (edge.directed)
        {
            const auto opposite = unpaired.lower_bound({b, a});
            if (opposite != unpaired.end() && opposite->first == std::pair(b, a))
            {
                const Edge& other = *opposite->second;
                if (other.rateBps != edge.rateBps || other.delayNs != edge.delayNs)
                {
                    throw FileFault{edge.line,
                                    "the link's speed or delay differs from that of its other "
                                    "direction, on line " +
                                        std::to_string(other.line)};
                }
                unpaired.erase(opposite);
                continue;
            }
            unpaired.emplace(std::pair(a, b), &edge);
        }
        std::optional<int64_t> delay = edge.delayNs;
        const auto& here = m_nodes[a].onEarth;
        const auto& there = m_nodes[b].onEarth;
        if (!delay && here && there)
        {
            delay = DelayNsBetween(*here, *there);
        }
        withoutRate += edge.rateBps ? 0 : 1;
        withoutDelay += delay ? 0 : 1;
        topology.cables.push_back({a,
                                   b,
                                   edge.rateBps.value_or(defaults.rateBps),
                                   delay ? NanoSeconds(*delay) : defaults.delay});
    }
    if (topology.cables.empty())
    {
        throw FileFault{0, m_nodes.empty() ? "there are no nodes" : "there are no links"};
    }

    const auto warn = [&](size_t count, const std::string& text) {
        if (count > 0)
        {
            warnings.push_back(text + std::to_string(count) + " of " +
                               Counted(topology.cables.size(), "link"));
        }
    };
    warn(withoutRate,
         FormatNumber(defaults.rateBps / 1e6) + " Mb/s is assumed where no speed is stated: ");
    warn(withoutDelay,
         FormatNumber(static_cast<double>(defaults.delay.GetNanoSeconds()) / 1e6) +
             " ms is assumed where neither a delay nor latitudes and longitudes are stated: ");
    if (!m_ignoredDelay.empty())
    {
        warnings.push_back("ignored the links' " + Quote(m_ignoredDelay) +
                           "; a one-way delay is called delay, or as in delay_ms");
    }
    warn(unpaired.size(), "edges that go one way are taken to go both ways: ");
    if (loops > 0)
    {
        warnings.push_back("left out " + Counted(loops, "link") + " from a router to itself");
    }
    if (const size_t pieces = CountPieces(topology); pieces > 1)
    {
        warnings.push_back("the network falls into " + Counted(pieces, "piece"));
    }
    return topology;
}

} // namespace ns3::wsn
