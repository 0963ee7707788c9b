// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIFI_SETUP_H
#define WSN_WIFI_SETUP_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>

namespace ns3::wsn
{

/// The radios of an experiment, one for each node and in the nodes' order.
struct InstalledRadios
{
    NetDeviceContainer devices;      ///< The devices to install IP on.
    std::function<double()> energyJ; ///< The energy that they have used so far, in all.
};

/**
 * ns-3's 802.11b, ad hoc at 1 Mb/s, in free space, with the thresholds and the power draw of a
 * paper's radio. The defaults are SENSE's.
 */
struct WifiSetup
{
    double range{250};                 ///< In metres; the transmit power follows from it.
    double frequencyHz{914e6};         ///< For the path loss.
    double rxThresholdW{3.652e-10};    ///< The weakest frame that is received.
    double senseThresholdW{1.559e-11}; ///< The weakest signal that makes the medium busy.
    bool rtsCts{true};                 ///< Before every unicast.
    double txDrawW{1.6};               ///< Drawn while sending.
    double rxDrawW{1.2};               ///< Drawn while receiving a frame.
    double idleDrawW{1.15};            ///< Drawn otherwise, unless the radio is off.
    std::string pcapPrefix;            ///< If not empty, each device writes a capture.

    /// Installs the radios on nodes that have positions, with random streams from firstStream on.
    InstalledRadios Install(NodeContainer nodes, int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_WIFI_SETUP_H
