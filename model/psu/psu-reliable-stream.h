// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_RELIABLE_STREAM_H
#define PSU_RELIABLE_STREAM_H

#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <deque>
#include <map>
#include <optional>

namespace ns3::psu
{

/**
 * One end of the exchange that carries messages over a link once each, and in order: a sliding
 * window with cumulative acknowledgements. Its owner sends the frames and keeps the timer.
 */
class ReliableStream
{
  public:
    static constexpr uint16_t WINDOW = 256;     ///< Messages that may be unacknowledged.
    static constexpr size_t MAX_QUEUED = 65536; ///< Messages that may wait, those included.
    static constexpr int64_t PATIENCE = 20;     ///< How many times longer a patient message waits.

    /// How long things take on the link.
    struct Timing
    {
        Time timeout;   ///< The wait for an acknowledgement, which is held for half of it at most.
        Time roundTrip; ///< Added to the wait.
        double secondsPerByte{0}; ///< Likewise, for each byte that is unacknowledged.
    };

    /// A message to put on the link.
    struct Segment
    {
        Ptr<const Packet> message; ///< What Push was given.
        uint16_t sequence{0};      ///< Its number.
        bool prompt{false};        ///< Whether it should be acknowledged soon.
        bool repeated{false};      ///< Whether it was sent before.
    };

    /// Starts with nothing sent or received. Both ends number their messages from `first`.
    explicit ReliableStream(const Timing& timing, uint16_t first = 0);

    /// Queues a message. \return false if there is no room
    bool Push(Ptr<const Packet> message, bool prompt);

    /// \return the next message that the window lets out, if any
    std::optional<Segment> NextToSend(Time now);

    /// The neighbour has every message before this one.
    void OnAcknowledgement(uint16_t expected);

    /// \return when to call Rewind, or Time::Max()
    Time GetRetryTime() const;

    /**
     * Makes NextToSend start again at the first unacknowledged message.
     * \return how many times that has happened since one was last acknowledged
     */
    uint32_t Rewind();

    /// \return whether every message was acknowledged
    bool IsIdle() const;

    /// Takes a message that arrived, which may be early or a duplicate.
    void OnSegment(uint16_t sequence, Ptr<const Packet> message, bool prompt, Time now);

    /// \return the next message in order, or null
    Ptr<const Packet> NextReceived();

    /// \return when an acknowledgement must be sent, or Time::Max()
    Time GetAcknowledgementTime() const;

    /// \return the acknowledgement for a frame that is about to be sent
    uint16_t Acknowledge();

  private:
    struct Outgoing
    {
        Ptr<const Packet> message;
        bool prompt{false};
        bool sent{false};
        Time due;
    };

    Timing m_timing;
    std::deque<Outgoing> m_outgoing;
    uint16_t m_firstUnacknowledged{0};
    uint16_t m_sent{0};
    uint32_t m_sentBytes{0};
    uint32_t m_timeouts{0};
    Time m_retryTime{Time::Max()};

    std::map<uint16_t, Ptr<const Packet>> m_arrived;
    uint16_t m_expected{0};
    uint32_t m_unacknowledged{0};
    Time m_acknowledgementTime{Time::Max()};
};

} // namespace ns3::psu

#endif // PSU_RELIABLE_STREAM_H
