// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-file.h"

#include "wsn-wired-formats.h"

namespace ns3::wsn
{

namespace
{

void
ReadXml(const XmlElement& root, WiredBuilder& builder)
{
    if (root.GetName() == "graphml")
    {
        ReadGraphMl(root, builder);
    }
    else if (root.GetName() == "network")
    {
        ReadSndlibXml(root, builder);
    }
    else
    {
        throw FileFault{root.GetLine(),
                        "XML that starts with " + Quote(root.GetName()) +
                            " is not a wired topology, as GraphML and SNDlib's XML are"};
    }
}

} // namespace

WiredTopology
ParseWiredTopology(const std::string& text,
                   const std::string& name,
                   Warnings& warnings,
                   const WiredDefaults& defaults)
{
    return InFile(name, [&] {
        WiredBuilder builder;
        if (XmlElement::IsXml(text))
        {
            ReadXml(XmlElement::Parse(text), builder);
        }
        else if (IsSndlibNative(text))
        {
            ReadSndlibNative(text, builder);
        }
        else if (IsGml(text))
        {
            ReadGml(text, builder);
        }
        else
        {
            ReadEdgeList(text, builder, warnings);
        }
        return builder.Finish(defaults, warnings);
    });
}

WiredTopology
ReadWiredTopology(const std::string& path, const WiredDefaults& defaults)
{
    Warnings warnings;
    WiredTopology topology = ParseWiredTopology(ReadTextFile(path), path, warnings, defaults);
    PrintWarnings(warnings);
    return topology;
}

} // namespace ns3::wsn
