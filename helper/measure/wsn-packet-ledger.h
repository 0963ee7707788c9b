// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PACKET_LEDGER_H
#define WSN_PACKET_LEDGER_H

#include "wsn-results.h"

#include "ns3/node.h"
#include "ns3/wsn-link.h"

#include <map>

namespace ns3::wsn
{

/**
 * Answers "where did my packets go?". Each packet that it makes ends as delivered, in flight (seen
 * in a queue or on the air at the end), or dropped for the reason that its last copy died. One
 * that is none of these is reported as an unknown drop; nothing is worked out as a remainder.
 *
 * It follows packets by a tag that no protocol reads. It must outlive the run.
 */
class PacketLedger
{
  public:
    /**
     * Counts a packet as sent now.
     * \param size of the payload, at least 1
     * \param priority its class in the results; 0 for none
     * \param deadline the delay within which it is on time; zero for none
     * \param flow numbers its flow from 0, for the jitter
     * \return the payload to send
     */
    Ptr<Packet> MakePacket(uint32_t size,
                           uint8_t priority = 0,
                           Time deadline = Time(0),
                           uint32_t flow = 0);

    /// An application received the packet after this many hops. Only its first copy counts.
    void RecordDelivery(Ptr<const Packet> packet, uint32_t hops);

    /// A copy of the packet died. Packets that the ledger did not make are ignored.
    void RecordDrop(Ptr<const Packet> packet, DropReason reason);

    /// The packet entered, or left, a queue that cannot be looked into at the end.
    void RecordHidden(Ptr<const Packet> packet, bool hidden);

    /// Counts the link's frames and drops, and looks into its queue at the end.
    void WatchLink(Ptr<Link> link);

    /// Counts the drops of a layer such as 6LoWPAN, whose frames are counted at the link below.
    void WatchAdaptation(Ptr<Link> link);

    /// Follows a protocol's "Drop", "Release" and "Forward" traces and its queues, where it has
    /// them.
    void WatchProtocol(Ptr<Object> protocol);

    /// \return whether every packet is said to have come in one hop, though some were seen relayed
    bool HasUncountedHops() const;

    /// Closes the accounts as they stand now, and adds them to the metrics, drops and classes.
    void Report(Results& results) const;

  private:
    enum class Fate : uint8_t
    {
        UNKNOWN,
        HIDDEN,
        DROPPED,
        DELIVERED,
    };

    struct Record
    {
        Fate fate{Fate::UNKNOWN};
        DropReason reason{};
        uint8_t priority{0};
    };

    struct Totals
    {
        uint64_t sent{0};
        uint64_t delivered{0};
        uint64_t onTime{0};
        uint64_t hops{0};
        double delayS{0};
        double onTimeDelayS{0};
    };

    Record* FindOpenRecord(Ptr<const Packet> packet);
    void RecordRelease(Ptr<const Packet> packet);
    void RecordFrame(const Link* sender, const FrameInfo& frame);

    std::vector<Record> m_records;
    Totals m_totals;
    std::map<uint8_t, Totals> m_classes;
    std::vector<Ptr<Object>> m_watched;
    std::vector<std::optional<Time>> m_lastDelays; ///< Of each flow.
    std::vector<const Link*> m_sources; ///< Of each flow: the first link that sent a packet of it.
    std::vector<bool> m_relayed;        ///< Of each packet: whether another link has sent it.
    bool m_relayedWasDelivered{false};
    double m_jitterS{0};
    uint64_t m_jitterSamples{0};
    uint64_t m_duplicates{0};
    uint64_t m_frames{0};
    uint64_t m_controlFrames{0};
    uint64_t m_controlBytes{0};
};

} // namespace ns3::wsn

#endif // WSN_PACKET_LEDGER_H
