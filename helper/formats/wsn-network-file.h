// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NETWORK_FILE_H
#define WSN_NETWORK_FILE_H

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-layout.h"
#include "ns3/wsn-movements.h"

namespace ns3::wsn
{

/// What a file says about a wireless network.
struct NetworkFile
{
    /// Cooja's unit-disk medium, with Cooja's defaults.
    struct Medium
    {
        double range{50};              ///< In metres.
        double interferenceRange{100}; ///< In metres; never less than the range.
        double txSuccess{1};           ///< The share of frames that leave their sender whole.
        double rxSuccess{1};           ///< The share of those received at the range's edge.
    };

    /// The extent of a table of measured links.
    struct Trace
    {
        size_t channels{0}; ///< How many the table names.
        double lengthS{0};  ///< The time of its last row; 0 if nothing changes.
    };

    Layout layout;                              ///< The nodes at the start, and measured links.
    std::optional<Medium> medium;               ///< From a Cooja simulation.
    std::optional<Trace> trace;                 ///< With measured links.
    std::shared_ptr<const Movements> movements; ///< From an ns-2 movement file.
    Warnings warnings;                          ///< What was assumed or left out.
};

/**
 * Reads a table of positions, a Cooja simulation, a K7 trace, a table of links or an ns-2 movement
 * file, whichever its content shows it to be. The manual's page on network files has the details.
 * Given a \p channel, measured links are taken from that one, in place of the mean of all.
 * \throws InputError with the file, the line and the cause
 */
NetworkFile ReadNetworkFile(const std::string& path, std::optional<uint32_t> channel = {});

/// As ReadNetworkFile, from the text of the file that `name` names in messages.
NetworkFile ParseNetworkFile(const std::string& text,
                             const std::string& name,
                             std::optional<uint32_t> channel = {});

} // namespace ns3::wsn

#endif // WSN_NETWORK_FILE_H
