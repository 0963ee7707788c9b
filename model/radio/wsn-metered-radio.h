// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_METERED_RADIO_H
#define WSN_METERED_RADIO_H

#include "ns3/callback.h"
#include "ns3/nstime.h"

namespace ns3::wsn
{

/// What a radio is doing, as far as its energy goes.
enum class RadioState : uint8_t
{
    IDLE,    ///< Listening; it may sense frames that are too weak to decode.
    RECEIVE, ///< Locked on to a frame, for anyone, whether or not that frame survives.
    SEND,    ///< Sending.
    SLEEP,   ///< Made deaf by its MAC.
    OFF,     ///< Switched off, or its battery is empty.
};

/// What RadioEnergyModel needs of a radio.
class MeteredRadio
{
  public:
    virtual ~MeteredRadio() = default;

    /// \return the id of its node
    virtual uint32_t GetContext() const = 0;
    /// \return the power sent, in dBm
    virtual double GetTxPower() const = 0;
    /// \return the state now
    virtual RadioState GetState() = 0;
    /// \return the time spent in a state so far
    virtual Time GetTimeIn(RadioState state) = 0;
    /// Reports the state whenever it may have changed.
    virtual void SetStateCallback(Callback<void, RadioState> callback) = 0;
    /// Switches the radio off, or lets it come on again.
    virtual void SetBatteryEmpty(bool empty) = 0;
};

} // namespace ns3::wsn

#endif // WSN_METERED_RADIO_H
