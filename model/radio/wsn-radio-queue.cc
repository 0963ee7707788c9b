// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-queue.h"

#include <algorithm>

namespace ns3::wsn
{

bool
RadioQueue::Push(const QueuedPacket& item, uint8_t priority, uint32_t limit)
{
    auto& fifo = m_byPriority[priority];
    if (fifo.size() >= limit)
    {
        return false;
    }
    fifo.push_back(item);
    ++m_size;
    return true;
}

QueuedPacket
RadioQueue::PopFrom(std::list<QueuedPacket>& fifo)
{
    QueuedPacket item = fifo.front();
    fifo.pop_front();
    --m_size;
    return item;
}

std::optional<QueuedPacket>
RadioQueue::Pop()
{
    for (auto& [priority, fifo] : m_byPriority)
    {
        if (!fifo.empty())
        {
            return PopFrom(fifo);
        }
    }
    return std::nullopt;
}

std::optional<QueuedPacket>
RadioQueue::PopOlderThan(Time time)
{
    std::list<QueuedPacket>* oldest = nullptr;
    for (auto& [priority, fifo] : m_byPriority)
    {
        if (!fifo.empty() && fifo.front().since < time)
        {
            oldest = &fifo;
            time = fifo.front().since;
        }
    }
    return oldest ? std::optional(PopFrom(*oldest)) : std::nullopt;
}

bool
RadioQueue::Remove(Ptr<const Packet> packet)
{
    for (auto& [priority, fifo] : m_byPriority)
    {
        auto item = std::find_if(fifo.begin(), fifo.end(), [&](const QueuedPacket& queued) {
            return queued.packet == packet;
        });
        if (item != fifo.end())
        {
            fifo.erase(item);
            --m_size;
            return true;
        }
    }
    return false;
}

uint32_t
RadioQueue::GetSize() const
{
    return m_size;
}

void
RadioQueue::ForEachHeldPacket(const Visitor& visit) const
{
    for (const auto& [priority, fifo] : m_byPriority)
    {
        for (const QueuedPacket& item : fifo)
        {
            visit(item.packet);
        }
    }
}

} // namespace ns3::wsn
