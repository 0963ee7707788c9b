// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NETWORK_FORMATS_H
#define WSN_NETWORK_FORMATS_H

/**
 * \file
 * The formats behind ReadNetworkFile. Each function throws FileFault.
 */

#include "wsn-network-file.h"

#include "ns3/wsn-xml.h"

namespace ns3::wsn
{

/// Reads Cooja's simconf element.
NetworkFile ReadCooja(const XmlElement& root);

/// \return the network, if the text is a K7 trace or a table of links
std::optional<NetworkFile> ReadLinkTable(const std::string& text, std::optional<uint32_t> channel);

/// \return whether the text starts as an ns-2 movement file does
bool IsNs2Movements(const std::string& text);

/// Reads an ns-2 movement file.
NetworkFile ReadNs2Movements(const std::string& text);

} // namespace ns3::wsn

#endif // WSN_NETWORK_FORMATS_H
