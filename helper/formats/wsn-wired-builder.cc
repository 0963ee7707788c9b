// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-builder.h"

#include "wsn-wired-properties.h"

#include "ns3/wsn-text-table.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <utility>

namespace ns3::wsn
{

namespace
{

using Place = WiredTopology::Place;

constexpr double EARTH_RADIUS_M = 6371e3;
constexpr double FIBRE_M_PER_S = 2e8;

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
    return IsKnownProperty(name);
}

void
WiredBuilder::AddNode(size_t line, const std::string& key, const Properties& properties)
{
    Node node{line, key, ReadNodeLabel(properties, key), {}, {}};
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
    node.onEarth = ReadPlaceOnEarth(properties, line);
    node.inPlane = ReadPlaceInPlane(properties, line);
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
    const auto rate = ReadRateBps(properties, line);
    m_edges.push_back({line,
                       &FindKey(from, line),
                       &FindKey(to, line),
                       directed,
                       rate,
                       ReadDelayNs(properties, line)});
    if (!m_edges.back().delayNs && m_ignoredDelay.empty())
    {
        m_ignoredDelay = FindPossibleDelay(properties);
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
