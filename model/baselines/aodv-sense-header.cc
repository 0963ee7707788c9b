// SPDX-License-Identifier: GPL-2.0-only

#include "aodv-sense-header.h"

#include "ns3/wsn-byte-reader.h"

#include <algorithm>
#include <utility>

namespace ns3::aodvsense
{

NS_OBJECT_ENSURE_REGISTERED(Header);

namespace
{

// Each with the octet of the TTL.
constexpr uint32_t REQUEST_SIZE = 1 + 24;
constexpr uint32_t REPLY_SIZE = 1 + 20;
constexpr uint32_t EMPTY_ERROR_SIZE = 1 + 4;

constexpr uint32_t UNREACHABLE_SIZE = 8;

} // namespace

size_t
Header::GetErrorCapacity(uint32_t mtu)
{
    const uint32_t room = mtu - std::min(mtu, EMPTY_ERROR_SIZE);
    return std::clamp<size_t>(room / UNREACHABLE_SIZE, 1, UINT8_MAX);
}

TypeId
Header::GetTypeId()
{
    static TypeId tid = TypeId("ns3::aodvsense::Header")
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
    switch (type)
    {
    case MessageType::REQUEST:
        return REQUEST_SIZE;
    case MessageType::REPLY:
        return REPLY_SIZE;
    case MessageType::ERROR:
        return EMPTY_ERROR_SIZE + UNREACHABLE_SIZE * unreachable.size();
    default:
        return DATA_SIZE;
    }
}

void
Header::Serialize(Buffer::Iterator start) const
{
    const auto write = [&start](std::initializer_list<uint32_t> words) {
        for (const uint32_t word : words)
        {
            start.WriteHtonU32(word);
        }
    };
    start.WriteU8(ttl);
    start.WriteU8(static_cast<uint8_t>(type));
    start.WriteHtonU16(flags);
    start.WriteU8(type == MessageType::ERROR ? unreachable.size() : hopCount);
    switch (type)
    {
    case MessageType::DATA:
        write({id, destination.Get(), originator.Get()});
        break;
    case MessageType::REQUEST:
        write({id, destination.Get(), destinationSequence, originator.Get(), originatorSequence});
        break;
    case MessageType::REPLY:
        write({destination.Get(), destinationSequence, originator.Get(), lifetimeMs});
        break;
    case MessageType::ERROR:
        for (const Unreachable& lost : unreachable)
        {
            write({lost.destination.Get(), lost.sequence});
        }
        break;
    }
}

uint32_t
Header::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader reader(start);
    ttl = reader.U8();
    type = static_cast<MessageType>(reader.U8());
    flags = reader.U16();
    hopCount = reader.U8();
    reader.Require(ttl > 0 && (type == MessageType::ERROR || hopCount < UINT8_MAX));
    switch (type)
    {
    case MessageType::DATA:
        id = reader.U32();
        destination.Set(reader.U32());
        originator.Set(reader.U32());
        break;
    case MessageType::REQUEST:
        id = reader.U32();
        destination.Set(reader.U32());
        destinationSequence = reader.U32();
        originator.Set(reader.U32());
        originatorSequence = reader.U32();
        break;
    case MessageType::REPLY:
        destination.Set(reader.U32());
        destinationSequence = reader.U32();
        originator.Set(reader.U32());
        lifetimeMs = reader.U32();
        break;
    case MessageType::ERROR:
        unreachable.resize(reader.Count(std::exchange(hopCount, 0), UNREACHABLE_SIZE));
        reader.Require(!unreachable.empty());
        for (Unreachable& lost : unreachable)
        {
            lost = {Ipv4Address(reader.U32()), reader.U32()};
        }
        break;
    default:
        reader.Require(false);
    }
    return reader.Finish();
}

void
Header::Print(std::ostream& os) const
{
    if (type == MessageType::ERROR)
    {
        os << "RERR";
        for (const Unreachable& lost : unreachable)
        {
            os << " " << lost.destination << "#" << lost.sequence;
        }
        return;
    }
    if (type == MessageType::DATA)
    {
        os << "DATA " << id << " " << originator << " > " << destination;
    }
    else
    {
        os << (type == MessageType::REQUEST ? "RREQ " : "RREP ") << originator << " > "
           << destination << "#" << destinationSequence;
    }
    os << " hops=" << +hopCount << " ttl=" << +ttl;
}

} // namespace ns3::aodvsense
