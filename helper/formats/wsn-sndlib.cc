// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-formats.h"

#include "ns3/wsn-text-lines.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

namespace
{

using Properties = WiredBuilder::Properties;

/// SNDlib states a unit for few networks, and it is this one.
constexpr const char* USUAL_UNIT = "MBITPERSEC";

std::string
TextOf(const std::optional<XmlElement>& parent, const char* name)
{
    const auto child = parent ? parent->FindChild(name) : std::nullopt;
    return child ? child->GetText() : "";
}

Properties
PlaceAt(const std::string& x, const std::string& y, bool onEarth)
{
    return {{onEarth ? "longitude" : "screenx", x}, {onEarth ? "latitude" : "screeny", y}};
}

/// The modules that a planner may buy are not installed, so they give a link no speed.
Properties
Installed(const std::string& capacity, const std::string& unit)
{
    if (capacity.empty() || ParseNumber(capacity) == 0.0)
    {
        return {};
    }
    return {{"capacity", capacity + " " + (unit.empty() ? USUAL_UNIT : unit)}};
}

/// The NODES section, held until it is known whether all its points lie on the globe.
class NativeNodes
{
  public:
    void Add(const std::vector<std::string>& words, size_t line)
    {
        const bool placed = words.size() == 5 && words[1] == "(" && words[4] == ")";
        if (!placed && words.size() != 1)
        {
            throw FileFault{line, "a node should be: id ( longitude latitude )"};
        }
        CheckLimit(m_nodes.size() + 1, MAX_FILE_NODES, "nodes", line);
        m_nodes.push_back({line, words[0], placed ? words[2] : "", placed ? words[3] : ""});
        m_onEarth = m_onEarth && std::abs(ParseNumber(m_nodes.back().x).value_or(0)) <= 180 &&
                    std::abs(ParseNumber(m_nodes.back().y).value_or(0)) <= 90;
    }

    void HandTo(WiredBuilder& builder) const
    {
        for (const Node& node : m_nodes)
        {
            builder.AddNode(node.line, node.id, PlaceAt(node.x, node.y, m_onEarth));
        }
    }

  private:
    struct Node
    {
        size_t line;
        std::string id;
        std::string x;
        std::string y;
    };

    std::vector<Node> m_nodes;
    bool m_onEarth{true};
};

} // namespace

void
ReadSndlibXml(const XmlElement& root, WiredBuilder& builder)
{
    const auto structure = root.FindChild("networkStructure");
    const auto nodes = structure ? structure->FindChild("nodes") : std::nullopt;
    const auto links = structure ? structure->FindChild("links") : std::nullopt;
    if (!nodes || !links)
    {
        throw FileFault{root.GetLine(), "the network has no networkStructure with nodes and links"};
    }
    const bool onEarth = nodes->FindAttribute("coordinatesType") == "geographical";
    for (const XmlElement& node : nodes->GetChildren("node"))
    {
        const auto point = node.FindChild("coordinates");
        builder.AddNode(node.GetLine(),
                        node.FindAttribute("id").value_or(""),
                        PlaceAt(TextOf(point, "x"), TextOf(point, "y"), onEarth));
    }
    const std::string unit = TextOf(root.FindChild("meta"), "unit");
    for (const XmlElement& link : links->GetChildren("link"))
    {
        builder.AddEdge(link.GetLine(),
                        TextOf(link, "source"),
                        TextOf(link, "target"),
                        false,
                        Installed(TextOf(link.FindChild("preInstalledModule"), "capacity"), unit));
    }
}

bool
IsSndlibNative(const std::string& text)
{
    const std::string start = "?SNDlib native format";
    return text.compare(std::min(text.find_first_not_of(" \t\n"), text.size()),
                        start.size(),
                        start) == 0;
}

void
ReadSndlibNative(const std::string& text, WiredBuilder& builder)
{
    TextLines lines(text);
    lines.Next();
    NativeNodes nodes;
    std::string section;
    std::string unit;
    ptrdiff_t depth = 0;
    while (lines.NextStatement())
    {
        std::vector<std::string> words = lines.GetWords("()=#");
        words.erase(std::find(words.begin(), words.end(), "#"), words.end());
        const size_t line = lines.GetNumber();
        if (words.empty())
        {
            continue;
        }
        if (depth == 0)
        {
            section = words[0];
            const bool isEmpty = words.size() == 3 && words[2] == ")";
            if ((words.size() != 2 && !isEmpty) || words[1] != "(")
            {
                throw FileFault{line, "a section should start here, as in: NODES ("};
            }
        }
        else if (words.size() == 1 && words[0] == ")")
        {
            section.clear();
        }
        else if (section == "META" && words.size() == 3 && words[0] == "unit")
        {
            unit = words[2];
        }
        else if (section == "NODES")
        {
            nodes.Add(words, line);
        }
        else if (section == "LINKS")
        {
            if (words.size() < 6 || words[1] != "(" || words[4] != ")")
            {
                throw FileFault{line, "a link should start: id ( source target ) capacity"};
            }
            builder.AddEdge(line, words[2], words[3], false, Installed(words[5], unit));
        }
        depth += std::count(words.begin(), words.end(), "(") -
                 std::count(words.begin(), words.end(), ")");
        if (depth < 0 || (section == "LINKS" && depth > 1))
        {
            throw FileFault{line, "the brackets do not match"};
        }
    }
    if (depth > 0)
    {
        throw FileFault{lines.GetNumber(), "a section is never closed; is the file cut short?"};
    }
    nodes.HandTo(builder);
}

} // namespace ns3::wsn
