// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_FORMATS_H
#define WSN_WIRED_FORMATS_H

/**
 * \file
 * The formats behind ReadWiredTopology. Each reader throws FileFault.
 */

#include "wsn-wired-builder.h"

#include "ns3/wsn-xml.h"

namespace ns3::wsn
{

/// Reads a graphml element.
void ReadGraphMl(const XmlElement& root, WiredBuilder& builder);

/// \return whether the text opens a graph in the Graph Modelling Language
bool IsGml(const std::string& text);

/// Reads the Graph Modelling Language.
void ReadGml(const std::string& text, WiredBuilder& builder);

/// Reads SNDlib's network element.
void ReadSndlibXml(const XmlElement& root, WiredBuilder& builder);

/// \return whether the text has the first line of SNDlib's native format
bool IsSndlibNative(const std::string& text);

/// Reads SNDlib's native format.
void ReadSndlibNative(const std::string& text, WiredBuilder& builder);

/// Reads Inet, Orbis or Rocketfuel, whichever the first lines show the text to be.
void ReadEdgeList(const std::string& text, WiredBuilder& builder, Warnings& warnings);

} // namespace ns3::wsn

#endif // WSN_WIRED_FORMATS_H
