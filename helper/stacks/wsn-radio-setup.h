// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_SETUP_H
#define WSN_RADIO_SETUP_H

#include "wsn-wifi-setup.h"

#include <optional>

namespace ns3::wsn
{

/// Cooja's unit-disk medium, besides its range. What is left empty keeps the model's default.
struct UnitDiskSettings
{
    std::optional<double> interferenceRange; ///< In metres.
    std::optional<double> txSuccess;         ///< The share of frames that leave their sender whole.
    std::optional<double> rxSuccess;         ///< The share of those received at the range's edge.
};

/// An experiment's radio: a paper's own, or ns-3's Wi-Fi with the same ranges and power draw.
struct RadioSetup
{
    /// Whose radio it is.
    enum Preset
    {
        SENSE,    ///< The SHR paper's.
        GLOMOSIM, ///< The PRIMAR paper's, but with idle listening free.
        COOJA,    ///< The fuzzy objective function's paper's; it carries only IPv6.
    };

    Preset preset{SENSE};        ///< The paper.
    bool broadcastMac{false};    ///< SENSE's MAC in place of the DCF with RTS/CTS; not on Wi-Fi.
    UnitDiskSettings unitDisk{}; ///< For the Cooja radio.

    /// \return this set-up, but with Cooja's radio if the protocol is RPL
    RadioSetup For(const std::string& protocol) const;

    /**
     * Installs the radios on nodes that have positions, with random streams from firstStream on.
     *
     * \p model is "paper", "wifi" or "lrwpan", and \p range is in metres. If \p pcapPrefix is not
     * empty, each device writes a capture.
     */
    InstalledRadios Install(const NodeContainer& nodes,
                            const std::string& model,
                            double range,
                            const std::string& pcapPrefix,
                            int64_t firstStream) const;
};

/// \return the node of each device, in the same order
NodeContainer NodesOf(const NetDeviceContainer& devices);

/// Takes off any queue disc that assigning addresses put on, so that all have only the MAC's queue.
void RemoveQueueDiscs(const NetDeviceContainer& devices);

} // namespace ns3::wsn

#endif // WSN_RADIO_SETUP_H
