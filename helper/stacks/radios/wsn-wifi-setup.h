// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIFI_SETUP_H
#define WSN_WIFI_SETUP_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/wsn-paper-radios.h"
#include "ns3/wsn-radio-entry.h"

#include <functional>

namespace ns3::wsn
{

/**
 * ns-3's 802.11b, ad hoc at 1 Mb/s, in free space, with the thresholds and the power draw of a
 * paper's radio. The defaults are SENSE's.
 */
struct WifiSetup
{
    double range{250}; ///< In metres; the transmit power follows from it.

    double frequencyHz{SenseRadio::FREQUENCY_HZ};          ///< For the path loss.
    double rxThresholdW{SenseRadio::RX_THRESHOLD_W};       ///< The weakest frame received.
    double senseThresholdW{SenseRadio::SENSE_THRESHOLD_W}; ///< The weakest signal sensed as busy.

    bool rtsCts{true};                         ///< Before every unicast.
    double txDrawW{SenseRadio::TX_DRAW_W};     ///< Drawn while sending.
    double rxDrawW{SenseRadio::RX_DRAW_W};     ///< Drawn while receiving a frame.
    double idleDrawW{SenseRadio::IDLE_DRAW_W}; ///< Drawn otherwise, unless the radio is off.
    std::string pcapPrefix;                    ///< If not empty, each device writes a capture.
    Presets presets{};                         ///< An experiment's, for the rate manager.

    /// Installs the radios on nodes that have positions, with random streams from firstStream on.
    InstalledRadios Install(NodeContainer nodes, int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_WIFI_SETUP_H
