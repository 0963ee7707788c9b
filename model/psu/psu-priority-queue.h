// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_PRIORITY_QUEUE_H
#define PSU_PRIORITY_QUEUE_H

#include "psu-flow.h"

#include "ns3/packet.h"
#include "ns3/queue.h"
#include "ns3/wsn-packet-holder.h"

#include <array>
#include <deque>
#include <vector>

namespace ns3::psu
{

/**
 * Stands in front of a point-to-point device's own queue. It holds control frames and the frames
 * of reserved flows, and sends them first, in that order. All else goes to the device's own queue,
 * whose size, traces and queue disc go on working.
 *
 * Of the statistics and traces that it inherits, only those of drops are kept.
 */
class PriorityQueue : public Queue<Packet>, public wsn::PacketHolder
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /**
     * \param ordinary the device's own queue
     * \param limit how many control frames, and how many reserved ones, may wait
     */
    PriorityQueue(Ptr<Queue<Packet>> ordinary, uint32_t limit);

    /// \return the queue of traffic that has no reservation
    Ptr<Queue<Packet>> GetOrdinaryQueue() const;

    /// \return the bytes of the reserved frames up to a flow's last, with it; 0 if it has none here
    uint64_t GetBytesThrough(GlobalFlowId flow) const;

    /// Takes out the control and reserved frames, and fires no trace. \return them
    std::vector<Ptr<Packet>> TakeAll();

    bool Enqueue(Ptr<Packet> frame) override;
    Ptr<Packet> Dequeue() override;
    Ptr<Packet> Remove() override;
    Ptr<const Packet> Peek() const override;

    /// Shows the control and reserved frames; ns-3's queues cannot be looked into.
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    struct Waiting
    {
        Ptr<Packet> frame;
        GlobalFlowId flow{0}; ///< Of a reserved frame.
    };

    Ptr<Packet> TakePriorityFrame();

    std::array<std::deque<Waiting>, 2> m_bands;
    Ptr<Queue<Packet>> m_ordinary;
    uint32_t m_limit;
};

} // namespace ns3::psu

#endif // PSU_PRIORITY_QUEUE_H
