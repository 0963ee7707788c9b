// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_RECEIVER_H
#define WSN_RADIO_RECEIVER_H

#include "wsn-radio-channel.h"

#include <functional>
#include <optional>

namespace ns3::wsn
{

/// A frame that is strong enough to decode, at one radio, from when it is sent until it is judged.
struct Arrival
{
    /// What the receiver made of it.
    enum Fate : uint8_t
    {
        UNDECIDED,   ///< Its start has not been looked at.
        LOCKED,      ///< It holds the receiver.
        UNHEARD,     ///< The radio was not listening, or stopped.
        PASSED_OVER, ///< The receiver did not lock on to it, or left it for another.
    };

    Ptr<Transmission> transmission; ///< Its record on the channel.
    double powerW{0};               ///< Received power.
    Time delay;                     ///< From its sender.
    Fate fate{UNDECIDED};           ///< So far.

    /// \return when its first bit arrives
    Time GetStart() const
    {
        return transmission->start + delay;
    }

    /// \return when its last bit has arrived
    Time GetEnd() const
    {
        return transmission->end + delay;
    }
};

/**
 * Which frame a radio is locked on to, and for how long it has been receiving.
 *
 * No event marks the start of a frame. Whatever depends on the lock, or changes it, first calls
 * CatchUp to replay the starts that it has missed.
 */
class RadioReceiver
{
  public:
    /// Gives a frame's fate, from it and the frame that holds the receiver then, if any does.
    using Rule = std::function<Arrival::Fate(const Arrival& arrival, const Arrival* held)>;

    /// \param rule applied to each frame in the order of their starts
    explicit RadioReceiver(Rule rule);

    /// Adds a frame that has left its sender.
    void Expect(const Arrival& arrival);
    /// Decides on the frames that start no later than this.
    void CatchUp(Time until);
    /// The radio stops listening.
    void Abandon(Time now);
    /// \return a frame that is over, which is now forgotten; nothing if it is not known
    std::optional<Arrival> Take(const Transmission* transmission);
    /// Forgets every frame.
    void Clear();

    /// \return the frames that have not been taken
    const std::vector<Arrival>& GetArrivals() const;
    /// \return the frame that is locked on to and has not ended by then, or null
    Arrival* FindLocked(Time instant);
    /// \return when the latest frame that was locked on to began
    Time GetLastLockTime() const;
    /// \return the time spent locked on to frames
    Time GetReceivingTime(Time now) const;

  private:
    std::vector<Arrival> m_arrivals; ///< In order of their start.
    Time m_receiving;                ///< Of locks that are over.
    Time m_lastLock;
    Rule m_rule;
};

} // namespace ns3::wsn

#endif // WSN_RADIO_RECEIVER_H
