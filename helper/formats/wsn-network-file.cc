// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-file.h"

#include "wsn-network-formats.h"
#include "wsn-position-file.h"
#include "wsn-wired-formats.h"

#include "ns3/wsn-text-table.h"

namespace ns3::wsn
{

namespace
{

FileFault
NotWireless()
{
    return {0, "this is a wired topology, which psu-vsn takes; a wireless network is needed"};
}

NetworkFile
ReadXml(const XmlElement& root)
{
    const std::string kind = root.GetName();
    if (kind == "graphml" || kind == "network")
    {
        throw NotWireless();
    }
    if (kind != "simconf" && kind != "simulation")
    {
        throw FileFault{root.GetLine(),
                        "XML that starts with " + Quote(kind) + " is not a Cooja simulation"};
    }
    return ReadCooja(root);
}

NetworkFile
ReadAny(const std::string& text, const std::string& name, std::optional<uint32_t> channel)
{
    if (text.find_first_not_of(" \t\n") == std::string::npos)
    {
        throw FileFault{0, "the file is empty"};
    }
    // A table's title may start as any other format does.
    const bool isTable = EndsAsTable(text);
    if (!isTable && XmlElement::IsXml(text))
    {
        return ReadXml(XmlElement::Parse(text));
    }
    if ((!isTable && IsGml(text)) || IsSndlibNative(text))
    {
        throw NotWireless();
    }
    if (IsNs2Movements(text))
    {
        return ReadNs2Movements(text);
    }
    if (auto file = ReadLinkTable(text, channel))
    {
        return std::move(*file);
    }
    NetworkFile file;
    file.layout = ParsePositions(text, name, file.warnings);
    return file;
}

} // namespace

NetworkFile
ParseNetworkFile(const std::string& text, const std::string& name, std::optional<uint32_t> channel)
{
    return InFile(name, [&] {
        NetworkFile file = ReadAny(text, name, channel);
        if (channel && (!file.trace || file.trace->channels == 0))
        {
            throw FileFault{0, "there are no channels to choose from"};
        }
        return file;
    });
}

NetworkFile
ReadNetworkFile(const std::string& path, std::optional<uint32_t> channel)
{
    return ParseNetworkFile(ReadTextFile(path), path, channel);
}

} // namespace ns3::wsn
