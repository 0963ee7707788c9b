// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_QUEUE_H
#define WSN_RADIO_QUEUE_H

#include "ns3/mac48-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/wsn-packet-holder.h"

#include <list>
#include <map>
#include <optional>

namespace ns3::wsn
{

/// A packet that a MAC was given to send.
struct QueuedPacket
{
    Ptr<const Packet> packet; ///< The very object that was given.
    Mac48Address to;          ///< Its destination.
    uint16_t etherType{0};    ///< Its protocol.
    Time since;               ///< When it was given.
};

/// Packets waiting for the medium: higher priorities first, and in order within each.
class RadioQueue : public PacketHolder
{
  public:
    /// \return false, leaving the queue as it was, if `limit` packets of that priority wait
    bool Push(const QueuedPacket& item, uint8_t priority, uint32_t limit);

    /// \return the packet whose turn it is, now out of the queue; nothing if it is empty
    std::optional<QueuedPacket> Pop();

    /// \return the oldest packet, now out of the queue, if it came before that time
    std::optional<QueuedPacket> PopOlderThan(Time time);

    /// Takes out the first entry of this very object. \return whether there was one
    bool Remove(Ptr<const Packet> packet);

    /// \return how many packets wait
    uint32_t GetSize() const;

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    QueuedPacket PopFrom(std::list<QueuedPacket>& fifo);

    std::map<uint8_t, std::list<QueuedPacket>, std::greater<>> m_byPriority;
    uint32_t m_size{0};
};

} // namespace ns3::wsn

#endif // WSN_RADIO_QUEUE_H
