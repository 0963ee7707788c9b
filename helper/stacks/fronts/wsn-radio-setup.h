// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_SETUP_H
#define WSN_RADIO_SETUP_H

#include "ns3/wsn-wifi-setup.h"

#include <optional>

namespace ns3::wsn
{

/// A program's own radio, which --radio=paper gives, and its settings for any radio.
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

    /// \return the preset's name in the registry
    std::string GetName() const;

    /// \return this set-up, but with the protocol's own radio if that is one of the presets
    RadioSetup For(const std::string& protocol) const;

    /**
     * Installs the radios on nodes that have positions, with random streams from firstStream on.
     *
     * \p model is "paper" or a name in the registry, and \p range is in metres. If \p pcapPrefix is
     * not empty, each device writes a capture.
     */
    InstalledRadios Install(const NodeContainer& nodes,
                            const std::string& model,
                            double range,
                            const std::string& pcapPrefix,
                            int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_RADIO_SETUP_H
