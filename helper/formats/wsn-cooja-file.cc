// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-formats.h"

#include <algorithm>
#include <set>
#include <unordered_map>

namespace ns3::wsn
{

namespace
{

/// \return the Java class that an element names, without its package, which differs with age
std::string
ClassOf(const XmlElement& element)
{
    const std::string name = element.GetText();
    return name.substr(name.find_last_of(".$") + 1);
}

/// Up to 2022 the coordinates are elements; since then they are attributes of one, and z may lack.
Vector
ReadPosition(const XmlElement& config)
{
    const auto point = config.FindChild("pos");
    const auto read = [&](const char* axis, const char* fallback) {
        const auto element = config.FindChild(axis);
        return ReadNumber(point     ? point->FindAttribute(axis).value_or(fallback)
                          : element ? element->GetText()
                                    : fallback,
                          axis,
                          -MAX_FILE_METRES,
                          MAX_FILE_METRES,
                          point.value_or(element.value_or(config)).GetLine());
    };
    return {read("x", ""), read("y", ""), read("z", "0")};
}

class MoteReader
{
  public:
    void Add(const XmlElement& mote)
    {
        const size_t line = mote.GetLine();
        CheckLimit(m_layout.ids.size() + 1, MAX_FILE_NODES, "nodes", line);
        std::optional<Vector> position;
        std::string id;
        size_t idLine = line;
        for (const XmlElement& config : mote.GetChildren("interface_config"))
        {
            if (ClassOf(config) == "Position")
            {
                position = ReadPosition(config);
            }
            else if (const auto element = config.FindChild("id"))
            {
                idLine = element->GetLine();
                id = FormatNumber(
                    ReadNumber(element->GetText(), "the id", INT32_MIN, INT32_MAX, idLine));
            }
        }
        if (!position || id.empty())
        {
            throw FileFault{line, std::string("a mote has no ") + (position ? "id" : "position")};
        }
        if (const auto [earlier, isNew] = m_lineOfId.emplace(id, idLine); !isNew)
        {
            throw RepeatedId(id, idLine, earlier->second);
        }
        m_layout.ids.push_back(id);
        m_layout.positions.push_back(*position);
    }

    /// \return the motes by their ids, since the two layouts of a file list them in other orders
    Layout GetLayout() const
    {
        std::vector<std::pair<double, size_t>> order;
        for (const std::string& id : m_layout.ids)
        {
            order.emplace_back(*ParseNumber(id), order.size());
        }
        std::sort(order.begin(), order.end());
        Layout layout;
        for (const auto& [id, index] : order)
        {
            layout.ids.push_back(m_layout.ids[index]);
            layout.positions.push_back(m_layout.positions[index]);
        }
        return layout;
    }

  private:
    Layout m_layout;
    std::unordered_map<std::string, size_t> m_lineOfId;
};

std::optional<NetworkFile::Medium>
ReadMedium(const std::optional<XmlElement>& element, Warnings& warnings)
{
    const std::string kind = element ? ClassOf(*element) : "";
    if (kind != "UDGM" && kind != "UDGMConstantLoss")
    {
        warnings.push_back((element ? "ignored the radio medium " + Quote(kind)
                                    : "the simulation has no radio medium") +
                           "; --range says which motes hear each other");
        return std::nullopt;
    }
    NetworkFile::Medium medium;
    const auto read = [&element](const char* name, double& value, double min, double max) {
        if (const auto setting = element->FindChild(name))
        {
            value = ReadNumber(setting->GetText(), name, min, max, setting->GetLine());
        }
    };
    read("transmitting_range", medium.range, 0.01, 100000);
    read("interference_range", medium.interferenceRange, 0, MAX_FILE_METRES);
    read("success_ratio", medium.txSuccess, 0, 1); // Its name in the oldest files.
    read("success_ratio_tx", medium.txSuccess, 0, 1);
    read("success_ratio_rx", medium.rxSuccess, 0, 1);
    medium.interferenceRange = std::max(medium.interferenceRange, medium.range);
    if (kind == "UDGMConstantLoss" && medium.rxSuccess < 1)
    {
        warnings.emplace_back("UDGMConstantLoss is taken as UDGM, in which success_ratio_rx holds "
                              "only at the edge of the range");
    }
    return medium;
}

std::string
DescribeIgnored(const XmlElement& root, const XmlElement& simulation)
{
    constexpr size_t MOST_NAMED = 12;
    std::string text = "ignored the firmware of " +
                       Counted(simulation.GetChildren("motetype").size(), "mote type");
    text += simulation.FindChild("randomseed") ? ", the random seed" : "";
    text += simulation.FindChild("motedelay_us") || simulation.FindChild("motedelay")
                ? ", the motes' start-up delay"
                : "";
    std::set<std::string> plugins;
    for (const XmlElement& plugin : root.GetChildren("plugin"))
    {
        const std::string name = Quote(ClassOf(plugin));
        if (plugins.insert(name).second && plugins.size() <= MOST_NAMED)
        {
            text += (plugins.size() == 1 ? ", and the plugins " : ", ") + name;
        }
    }
    return text + (plugins.size() > MOST_NAMED ? " and more" : "");
}

} // namespace

NetworkFile
ReadCooja(const XmlElement& root)
{
    const XmlElement simulation = root.FindChild("simulation").value_or(root);
    MoteReader motes;
    for (const XmlElement& element : simulation.GetChildren())
    {
        // The current layout has each mote inside its type.
        if (element.GetName() == "motetype")
        {
            for (const XmlElement& mote : element.GetChildren("mote"))
            {
                motes.Add(mote);
            }
        }
        else if (element.GetName() == "mote")
        {
            motes.Add(element);
        }
    }
    NetworkFile file;
    file.layout = motes.GetLayout();
    if (file.layout.ids.empty())
    {
        throw FileFault{simulation.GetLine(), "the simulation has no motes"};
    }
    file.warnings.push_back(DescribeIgnored(root, simulation));
    file.medium = ReadMedium(simulation.FindChild("radiomedium"), file.warnings);
    return file;
}

} // namespace ns3::wsn
