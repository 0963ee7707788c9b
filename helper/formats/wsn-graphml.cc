// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-formats.h"

namespace ns3::wsn
{

namespace
{

using Properties = WiredBuilder::Properties;

constexpr size_t MAX_DEFAULTS = 100;
constexpr size_t MAX_DEFAULT_BYTES = 200;

/// GraphML's declarations of attributes.
class Keys
{
  public:
    explicit Keys(const XmlElement& root)
    {
        for (const XmlElement& key : root.GetChildren("key"))
        {
            const std::string id = key.FindAttribute("id").value_or("");
            std::string name = WiredBuilder::Normalise(key.FindAttribute("attr.name").value_or(id));
            name = WiredBuilder::IsKnown(name) ? name : "";
            m_names[id] = name;
            const auto fallback = key.FindChild("default");
            if (!fallback || name.empty())
            {
                continue;
            }
            // Every node or edge gets a copy.
            const std::string value = fallback->GetText();
            CheckLimit(value.size(), MAX_DEFAULT_BYTES, "bytes in a default", key.GetLine());
            const std::string owner = key.FindAttribute("for").value_or("all");
            for (const char* kind : {"node", "edge"})
            {
                if (owner == kind || owner == "all")
                {
                    m_defaults[kind][name] = value;
                    CheckLimit(m_defaults[kind].size(), MAX_DEFAULTS, "defaults", key.GetLine());
                }
            }
        }
    }

    Properties Read(const XmlElement& owner)
    {
        Properties properties = m_defaults[owner.GetName()];
        for (const XmlElement& data : owner.GetChildren("data"))
        {
            const std::string id = data.FindAttribute("key").value_or("");
            const auto name = m_names.find(id);
            if (name == m_names.end())
            {
                throw FileFault{data.GetLine(), "no key element declares " + Quote(id)};
            }
            if (!name->second.empty())
            {
                properties[name->second] = data.GetText();
            }
        }
        return properties;
    }

  private:
    std::unordered_map<std::string, std::string> m_names; ///< Empty for those of no use.
    std::map<std::string, Properties> m_defaults;
};

} // namespace

void
ReadGraphMl(const XmlElement& root, WiredBuilder& builder)
{
    Keys keys(root);
    const std::vector<XmlElement> graphs = root.GetChildren("graph");
    if (graphs.size() != 1)
    {
        throw FileFault{graphs.empty() ? root.GetLine() : graphs[1].GetLine(),
                        "there are " + Counted(graphs.size(), "graph") + ", not one"};
    }
    const bool directed = graphs.front().FindAttribute("edgedefault") == "directed";
    for (const XmlElement& element : graphs.front().GetChildren())
    {
        const std::string kind = element.GetName();
        const auto attribute = [&element](const char* name) {
            return element.FindAttribute(name).value_or("");
        };
        if (kind == "hyperedge" || element.FindChild("graph"))
        {
            throw FileFault{element.GetLine(), "hyperedges and nested graphs are not supported"};
        }
        if (kind == "node")
        {
            builder.AddNode(element.GetLine(), attribute("id"), keys.Read(element));
        }
        else if (kind == "edge")
        {
            const std::string own = attribute("directed");
            builder.AddEdge(element.GetLine(),
                            attribute("source"),
                            attribute("target"),
                            own.empty() ? directed : own == "true" || own == "1",
                            keys.Read(element));
        }
    }
}

} // namespace ns3::wsn
