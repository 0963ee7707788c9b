// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-queue.h"

#include <algorithm>

namespace ns3::wsn
{

bool
RadioQueue::Push(const QueuedPacket& item, uint8_t priority, uint32_t limit)
{
    auto& lane = m_lanes[priority];
    if (lane.size() >= limit)
    {
        return false;
    }
    lane.push_back(item);
    ++m_size;
    return true;
}

QueuedPacket
RadioQueue::PopFrom(std::list<QueuedPacket>& lane)
{
    QueuedPacket item = lane.front();
    lane.pop_front();
    --m_size;
    return item;
}

std::optional<QueuedPacket>
RadioQueue::Pop()
{
    for (auto& [priority, lane] : m_lanes)
    {
        if (!lane.empty())
        {
            return PopFrom(lane);
        }
    }
    return std::nullopt;
}

std::optional<QueuedPacket>
RadioQueue::PopOlderThan(Time time)
{
    std::list<QueuedPacket>* oldest = nullptr;
    for (auto& [priority, lane] : m_lanes)
    {
        if (!lane.empty() && lane.front().since < time)
        {
            oldest = &lane;
            time = lane.front().since;
        }
    }
    return oldest ? std::optional(PopFrom(*oldest)) : std::nullopt;
}

bool
RadioQueue::Remove(Ptr<const Packet> packet)
{
    for (auto& [priority, lane] : m_lanes)
    {
        auto item = std::find_if(lane.begin(), lane.end(), [&](const QueuedPacket& queued) {
            return queued.packet == packet;
        });
        if (item != lane.end())
        {
            lane.erase(item);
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
    for (const auto& [priority, lane] : m_lanes)
    {
        for (const QueuedPacket& item : lane)
        {
            visit(item.packet);
        }
    }
}

} // namespace ns3::wsn
