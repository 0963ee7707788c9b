// SPDX-License-Identifier: GPL-2.0-only

#include "shr-header.h"

#include "ns3/wsn-byte-reader.h"

#include <algorithm>
#include <array>

namespace ns3::shr
{

NS_OBJECT_ENSURE_REGISTERED(Header);
NS_OBJECT_ENSURE_REGISTERED(HelloHeader);

namespace
{

constexpr uint8_t RESEND_BIT = 0x80;
constexpr uint8_t FULL_FLOOD_BIT = 0x40;
constexpr uint8_t SCOUT_BIT = 0x20;
constexpr uint8_t TYPE_BITS = 0x1f; // with the reserved bit, which must be zero
constexpr uint32_t HELLO_ENTRY_SIZE = 5;
constexpr std::array TYPE_NAMES{"DATA", "DREQ", "DREP", "DIRECTED_DREP", "ACK", "HELLO"};

} // namespace

TypeId
Header::GetTypeId()
{
    static TypeId tid = TypeId("ns3::shr::Header")
                            .SetParent<ns3::Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<Header>();
    return tid;
}

TypeId
Header::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
Header::GetSerializedSize() const
{
    return SIZE;
}

void
Header::Serialize(Buffer::Iterator start) const
{
    start.WriteU8(static_cast<uint8_t>(type) | (resend ? RESEND_BIT : 0) |
                  (fullFlood ? FULL_FLOOD_BIT : 0) | (scout ? SCOUT_BIT : 0));
    start.WriteU8(hopCount);
    start.WriteU8(hopLimit);
    start.WriteU8(distance);
    start.WriteHtonU32(origin.Get());
    start.WriteHtonU32(target.Get());
    start.WriteHtonU32(sequence);
}

uint32_t
Header::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader in(start);
    if (in.GetLeft() < SIZE)
    {
        return 0;
    }
    const uint8_t first = in.U8();
    const uint8_t typeNumber = first & TYPE_BITS;
    if (typeNumber == 0 || typeNumber > TYPE_NAMES.size())
    {
        return 0;
    }
    type = static_cast<MessageType>(typeNumber);
    resend = (first & RESEND_BIT) != 0;
    fullFlood = (first & FULL_FLOOD_BIT) != 0;
    scout = (first & SCOUT_BIT) != 0;
    hopCount = in.U8();
    hopLimit = in.U8();
    distance = in.U8();
    origin.Set(in.U32());
    target.Set(in.U32());
    sequence = in.U32();

    // The target's ACK counts as the hop after the last.
    const bool hopIsValid = hopCount > 0 && (hopCount <= hopLimit || type == MessageType::ACK);
    return hopIsValid && hopLimit <= MAX_HOPS && distance <= MAX_HOPS ? SIZE : 0;
}

void
Header::Print(std::ostream& os) const
{
    os << TYPE_NAMES.at(static_cast<size_t>(type) - 1) << (resend ? " resend" : "")
       << (scout ? " scout" : "") << (fullFlood ? " full-flood " : " ") << origin << " > " << target
       << " seq " << sequence << " hop " << +hopCount << "/" << +hopLimit << " distance "
       << +distance;
}

PacketId
Header::GetId() const
{
    return static_cast<PacketId>(origin.Get()) << 32 | sequence;
}

Ptr<Packet>
PayloadOf(Ptr<const Packet> frame)
{
    Ptr<Packet> payload = frame->Copy();
    Header header;
    payload->RemoveHeader(header);
    return payload;
}

size_t
HelloHeader::GetCapacity(uint32_t mtu)
{
    const uint32_t room = mtu - std::min(mtu, shr::Header::SIZE + 1);
    return std::clamp<size_t>(room / HELLO_ENTRY_SIZE, 1, UINT8_MAX);
}

TypeId
HelloHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::shr::HelloHeader")
                            .SetParent<ns3::Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<HelloHeader>();
    return tid;
}

TypeId
HelloHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
HelloHeader::GetSerializedSize() const
{
    return 1 + HELLO_ENTRY_SIZE * entries.size();
}

void
HelloHeader::Serialize(Buffer::Iterator start) const
{
    NS_ASSERT(entries.size() <= UINT8_MAX);
    start.WriteU8(entries.size());
    for (const Entry& entry : entries)
    {
        start.WriteHtonU32(entry.destination.Get());
        start.WriteU8(entry.distance);
    }
}

uint32_t
HelloHeader::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader in(start);
    entries.clear();
    const uint32_t count = in.Count(in.U8(), HELLO_ENTRY_SIZE);
    in.Require(count > 0);
    for (uint32_t i = 0; i < count; ++i)
    {
        const Ipv4Address destination(in.U32());
        entries.push_back({destination, in.U8()});
    }
    return in.Finish();
}

void
HelloHeader::Print(std::ostream& os) const
{
    for (const Entry& entry : entries)
    {
        os << "(" << entry.destination << " at " << +entry.distance << ")";
    }
}

} // namespace ns3::shr
