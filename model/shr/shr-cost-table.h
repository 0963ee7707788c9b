// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_COST_TABLE_H
#define SHR_COST_TABLE_H

#include "shr-header.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3::shr
{

/// What a sender learned from the response to one of its packets.
struct Response
{
    PacketId packet;           ///< The packet that was answered.
    uint8_t responderDistance; ///< The responder's own distance: its expected hop count plus one.
    bool afterResend;          ///< Whether it took a resend.
};

/// A node's hop distance to each destination, and every rule that changes one.
class CostTable
{
  public:
    /// Told a destination and its new distance, or nothing if it was forgotten.
    using Observer = std::function<void(Ipv4Address, std::optional<uint8_t>)>;

    /// \param observer called after each change of a distance
    explicit CostTable(Observer observer = {});

    /// \return the distance, if one is known
    std::optional<uint8_t> GetDistance(Ipv4Address destination) const;

    /// \return every known distance, in order of address
    std::vector<HelloHeader::Entry> GetDistances() const;

    /**
     * Section 4.1: takes the hop count of a fresher DREQ or DREP, or a lower one of the same.
     * \return whether it was either, and so is news to this node's neighbours
     */
    bool LearnFromFlood(Ipv4Address origin, uint32_t sequence, uint8_t hopCount);

    /**
     * Lets a flood that is heard for the first time count as fresher, if its number is too far
     * behind the origin's last for it to be merely late. The origin has then rebooted.
     */
    void AllowForReboot(Ipv4Address origin, uint32_t sequence);

    /**
     * The HELLO rules: a node is at most one hop farther than its neighbour.
     * \return whether the distance fell, or was unknown
     */
    bool LearnFromNeighbour(Ipv4Address destination, uint8_t neighbourDistance);

    /**
     * Links work both ways, so a node is no farther from an origin than its DATA has come. A known
     * distance falls to the hop count once `threshold` frames have had a lower one.
     */
    void LearnWayBack(Ipv4Address origin, uint8_t hopCount, uint32_t threshold);

    /**
     * Sender rules 3 and 5. The distance changes once `threshold` different packets in a row have
     * called for it, and goes on changing until a response is as expected again.
     */
    void Repair(Ipv4Address destination, const Response& response, uint32_t threshold);

    /// Removes the destination's entry.
    void Forget(Ipv4Address destination);

  private:
    struct Entry
    {
        uint8_t distance{0};
        std::optional<uint32_t> sequence; ///< Of the flood that it came from.
        uint32_t unexpectedResponses{0};  ///< Packets in a row whose response was unexpected.
        uint32_t shorterFrames{0}; ///< Frames that came in fewer hops, since the distance was set.
        uint8_t beforeData{0};     ///< The distance before DATA lowered it, if it was so set.
        PacketId lastUnexpected{0};
    };

    void SetDistance(Ipv4Address destination,
                     Entry& entry,
                     int distance,
                     const char* cause,
                     uint8_t beforeData = 0);

    std::map<Ipv4Address, Entry> m_entries;
    Observer m_observer;
};

} // namespace ns3::shr

#endif // SHR_COST_TABLE_H
