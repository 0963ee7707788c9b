// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_CONTIKI_TABLES_H
#define WSN_CONTIKI_TABLES_H

/**
 * \file
 * What ContikiMac remembers: the packets to send, its neighbours' phases, and the frames it has
 * had.
 */

#include "ns3/wsn-packet-holder.h"
#include "ns3/wsn-radio-frame.h"

#include <deque>
#include <list>
#include <optional>
#include <vector>

namespace ns3::wsn
{

/// Contiki's CSMA queues: one for each of a few neighbours, and one for broadcasts.
class CsmaQueues : public PacketHolder
{
  public:
    /// A packet to send.
    struct Entry
    {
        Ptr<const Packet> packet; ///< The very object that was given to the MAC.
        Time since;               ///< When.
        Ptr<RadioFrame> frame;    ///< What each strobe repeats.
    };

    /// The packets for one neighbour, or for all. It exists while it holds any.
    struct Lane
    {
        Mac48Address to;           ///< The neighbour, or the broadcast address.
        std::list<Entry> entries;  ///< Oldest first.
        uint32_t transmissions{0}; ///< Of the oldest, without those that met a busy channel.
        Time due;                  ///< When to try it next.
    };

    /**
     * \param entry is due at once if its lane is new
     * \param buffers how many unicasts may wait in all, and also how many broadcasts
     * \param neighbours how many neighbours may have a lane
     * \return false if there is no room
     */
    bool Push(const Entry& entry, uint32_t buffers, uint32_t neighbours);

    /// \return the lane's oldest entry, now out of it; a lane that is left empty is gone
    Entry Pop(Lane& lane);

    /// \return the lane that is due first, or null; it stays valid while it holds a packet
    Lane* FindFirstDue();

    /// \return how many packets there are
    uint32_t GetSize() const;

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    std::list<Lane> m_lanes;
};

/// When each neighbour last answered, from which its next wake-up follows.
class PhaseTable
{
  public:
    /// Notes the start of a strobe that was acknowledged.
    void NoteAnswer(Mac48Address neighbour, Time strobeStart);

    /// Notes a train with no answer. The 16th in a row, or one 30 s after the first, ends the lock.
    void NoteSilence(Mac48Address neighbour, Time now);

    /// \return the first time from `now` on that is `guard` before a wake-up, if the phase is known
    std::optional<Time> FindStart(Mac48Address neighbour, Time now, Time period, Time guard) const;

  private:
    struct Phase
    {
        Mac48Address neighbour;
        Time lastAck; ///< The start of the strobe that was acknowledged.
        uint32_t noAcks;
        Time firstNoAck;
    };

    size_t IndexOf(Mac48Address neighbour) const;

    std::vector<Phase> m_phases; ///< Oldest first.
};

/// The last few frames that were passed up, whoever sent them.
class FrameHistory
{
  public:
    /// \return false if the frame is among the last `size`; if not, it is from now on
    bool Add(const RadioFrame& frame, uint32_t size);

  private:
    std::deque<std::pair<uint64_t, Mac48Address>> m_seen; ///< Latest first.
};

} // namespace ns3::wsn

#endif // WSN_CONTIKI_TABLES_H
