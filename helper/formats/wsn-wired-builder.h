// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_BUILDER_H
#define WSN_WIRED_BUILDER_H

#include "wsn-wired-file.h"

#include <deque>
#include <map>
#include <unordered_map>

namespace ns3::wsn
{

/// Gives the nodes and edges of any graph format their meaning. Its methods throw FileFault.
class WiredBuilder
{
  public:
    /// What a file says about a node or an edge, by the names that Normalise returns.
    using Properties = std::map<std::string, std::string>;

    /// \return a property's name in lower case, with only its letters and digits; micro is u
    static std::string Normalise(const std::string& name);

    /// \return whether a property of this normalised name is read, or warned of
    static bool IsKnown(const std::string& name);

    /// Adds a router, which edges call `key`.
    void AddNode(size_t line, const std::string& key, const Properties& properties);

    /// \return whether there is a node with this key
    bool HasNode(const std::string& key) const;

    /// Adds a cable; its nodes may come later. Two opposite directed edges are one cable.
    void AddEdge(size_t line,
                 const std::string& from,
                 const std::string& to,
                 bool directed,
                 const Properties& properties);

    /// \return the topology; what was assumed or left out is added to the warnings
    WiredTopology Finish(const WiredDefaults& defaults, Warnings& warnings);

  private:
    /// What edges call a node, and its index once it has come.
    using Key = std::pair<const std::string, std::optional<uint32_t>>;

    struct Node
    {
        size_t line;
        std::string key;
        std::string label;
        std::optional<WiredTopology::Place> onEarth;
        std::optional<WiredTopology::Place> inPlane;
    };

    struct Edge
    {
        size_t line;
        const Key* from;
        const Key* to;
        bool directed;
        std::optional<double> rateBps;
        std::optional<int64_t> delayNs; ///< A Time is dear to copy before the simulation runs.
    };

    std::vector<WiredTopology::Router> MakeRouters() const;
    Key& FindKey(const std::string& key, size_t line);
    static uint32_t IndexOf(const Key& key, size_t line);

    std::deque<Node> m_nodes;
    std::deque<Edge> m_edges;
    std::unordered_map<std::string, std::optional<uint32_t>> m_indexOfKey;
    std::string m_ignoredDelay; ///< The first property that may be a delay, and is not read.
};

} // namespace ns3::wsn

#endif // WSN_WIRED_BUILDER_H
