// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PAPER_RADIOS_H
#define WSN_PAPER_RADIOS_H

/**
 * \file
 * What our radio and ns-3's Wi-Fi must agree on, for results on the two to check each other.
 */

namespace ns3::wsn
{

/// The radio of the SHR paper's simulator.
struct SenseRadio
{
    static constexpr double FREQUENCY_HZ = 914e6;          ///< For the path loss.
    static constexpr double RX_THRESHOLD_W = 3.652e-10;    ///< The weakest frame that is received.
    static constexpr double SENSE_THRESHOLD_W = 1.559e-11; ///< The weakest signal that is sensed.
    static constexpr double TX_DRAW_W = 1.6;               ///< Drawn while sending.
    static constexpr double RX_DRAW_W = 1.2;               ///< Drawn while receiving.
    static constexpr double IDLE_DRAW_W = 1.15;            ///< Drawn otherwise.
};

/// The radio of the PRIMAR paper's simulator.
struct GloMoSimRadio
{
    static constexpr double FREQUENCY_HZ = 2.4e9;      ///< For the path loss.
    static constexpr double RX_THRESHOLD_DBM = -81;    ///< The weakest frame that is received.
    static constexpr double SENSE_THRESHOLD_DBM = -91; ///< The weakest signal that is sensed.
    static constexpr double DRAW_W = 0.9; ///< Drawn while on, apart from the amplifier.
};

} // namespace ns3::wsn

#endif // WSN_PAPER_RADIOS_H
