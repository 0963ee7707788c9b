// SPDX-License-Identifier: GPL-2.0-only

#include "psu-priority-queue.h"

#include "psu-header.h"

#include <numeric>

namespace ns3::psu
{

NS_OBJECT_ENSURE_REGISTERED(PriorityQueue);

namespace
{

// Offsets in a PPP frame that holds an IPv4 datagram.
constexpr size_t PPP_PROTOCOL = 1;
constexpr size_t IP_PROTOCOL_FIELD = 11;
constexpr size_t IP_DESTINATION = 18;
constexpr size_t FRAME_KIND = 22;
constexpr size_t FRAME_FLOW = 24;
constexpr uint8_t PPP_IPV4 = 0x21;

constexpr size_t CONTROL = 0;
constexpr size_t RESERVED = 1;

} // namespace

TypeId
PriorityQueue::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::psu::PriorityQueue").SetParent<Queue<Packet>>().SetGroupName("WsnRouting");
    return tid;
}

PriorityQueue::PriorityQueue(Ptr<Queue<Packet>> ordinary, uint32_t limit)
    : m_ordinary(ordinary),
      m_limit(limit)
{
}

Ptr<Queue<Packet>>
PriorityQueue::GetOrdinaryQueue() const
{
    return m_ordinary;
}

uint64_t
PriorityQueue::GetBytesThrough(GlobalFlowId flow) const
{
    uint64_t bytes = 0;
    uint64_t through = 0;
    for (const Waiting& waiting : m_bands[RESERVED])
    {
        bytes += waiting.frame->GetSize();
        through = waiting.flow == flow ? bytes : through;
    }
    return through;
}

bool
PriorityQueue::Enqueue(Ptr<Packet> frame)
{
    std::array<uint8_t, FRAME_FLOW + sizeof(GlobalFlowId)> bytes{};
    frame->CopyData(bytes.data(), bytes.size());
    if (bytes[PPP_PROTOCOL] != PPP_IPV4 || bytes[IP_PROTOCOL_FIELD] != IP_PROTOCOL ||
        !Ipv4Address::Deserialize(&bytes[IP_DESTINATION]).IsBroadcast())
    {
        return m_ordinary->Enqueue(frame);
    }
    auto& band = m_bands[bytes[FRAME_KIND] == FrameHeader::DATA ? RESERVED : CONTROL];
    if (band.size() >= m_limit)
    {
        DropBeforeEnqueue(frame);
        return false;
    }
    const auto append = [](GlobalFlowId flow, uint8_t byte) { return flow << 8 | byte; };
    band.push_back(
        {frame, std::accumulate(bytes.begin() + FRAME_FLOW, bytes.end(), GlobalFlowId{0}, append)});
    return true;
}

Ptr<Packet>
PriorityQueue::TakePriorityFrame()
{
    for (auto& band : m_bands)
    {
        if (!band.empty())
        {
            Ptr<Packet> frame = band.front().frame;
            band.pop_front();
            return frame;
        }
    }
    return nullptr;
}

std::vector<Ptr<Packet>>
PriorityQueue::TakeAll()
{
    std::vector<Ptr<Packet>> frames;
    while (const Ptr<Packet> frame = TakePriorityFrame())
    {
        frames.push_back(frame);
    }
    return frames;
}

Ptr<Packet>
PriorityQueue::Dequeue()
{
    const Ptr<Packet> frame = TakePriorityFrame();
    return frame || m_ordinary->IsEmpty() ? frame : m_ordinary->Dequeue();
}

Ptr<Packet>
PriorityQueue::Remove()
{
    const Ptr<Packet> frame = TakePriorityFrame();
    if (!frame)
    {
        return m_ordinary->Remove();
    }
    DropAfterDequeue(frame);
    return frame;
}

Ptr<const Packet>
PriorityQueue::Peek() const
{
    for (const auto& band : m_bands)
    {
        if (!band.empty())
        {
            return band.front().frame;
        }
    }
    return m_ordinary->Peek();
}

void
PriorityQueue::ForEachHeldPacket(const Visitor& visit) const
{
    for (const auto& band : m_bands)
    {
        for (const Waiting& waiting : band)
        {
            visit(waiting.frame);
        }
    }
}

} // namespace ns3::psu
