// SPDX-License-Identifier: GPL-2.0-only

#include "primar-header.h"

#include "ns3/wsn-byte-reader.h"

#include <algorithm>
#include <array>

namespace ns3::primar
{

NS_OBJECT_ENSURE_REGISTERED(DataHeader);
NS_OBJECT_ENSURE_REGISTERED(DelayReport);
NS_OBJECT_ENSURE_REGISTERED(ControlHeader);

namespace
{

constexpr uint32_t NO_DELAY = UINT32_MAX;
constexpr uint32_t TIME_SIZE = 4;
constexpr uint32_t CONTROL_SIZE = 23;

template <typename T>
TypeId
MakeTypeId(const char* name)
{
    return TypeId(name).SetParent<Header>().SetGroupName("WsnRouting").AddConstructor<T>();
}

const char*
NameOf(MessageType type)
{
    static constexpr std::array NAMES{"DATA",
                                      "BORROW",
                                      "DOWNWARD",
                                      "PROBE",
                                      "FEEDBACK",
                                      "ADVERT",
                                      "REQUEST",
                                      "REPLY",
                                      "RENEW",
                                      "RESTATE",
                                      "NOTED"};
    return NAMES.at(static_cast<size_t>(type) - 1);
}

uint32_t
ToWire(Time time)
{
    return std::clamp<int64_t>(time.GetMicroSeconds(), 0, NO_DELAY - 1);
}

} // namespace

bool
IsLater(uint32_t a, uint32_t b)
{
    return a != 0 && (b == 0 || static_cast<int32_t>(a - b) > 0);
}

bool
Offer::Precedes(const Offer& other) const
{
    return epoch != other.epoch ? IsLater(epoch, other.epoch) : rank < other.rank;
}

Time
Quantize(Time time)
{
    return MicroSeconds(ToWire(time));
}

TypeId
DataHeader::GetTypeId()
{
    static TypeId tid = MakeTypeId<DataHeader>("ns3::primar::DataHeader");
    return tid;
}

TypeId
DataHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
DataHeader::GetSerializedSize() const
{
    return type == MessageType::BORROW ? BORROW_SIZE : SIZE;
}

void
DataHeader::Serialize(Buffer::Iterator start) const
{
    start.WriteU8(static_cast<uint8_t>(type));
    start.WriteU8(priority);
    start.WriteU8(hopCount);
    start.WriteHtonU32(sender.Get());
    start.WriteHtonU16(sequence);
    start.WriteHtonU32(expiry);
    if (type == MessageType::BORROW)
    {
        start.WriteHtonU32(nextHop.Get());
        start.WriteHtonU32(predecessor.Get());
    }
}

uint32_t
DataHeader::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader in(start);
    const uint32_t available = in.GetLeft();
    type = static_cast<MessageType>(in.U8());
    if (type < MessageType::DATA || type > MessageType::FEEDBACK || available < GetSerializedSize())
    {
        type = MessageType::DATA;
        return 0;
    }
    priority = in.U8();
    hopCount = in.U8();
    sender.Set(in.U32());
    sequence = in.U16();
    expiry = in.U32();
    if (type == MessageType::BORROW)
    {
        nextHop.Set(in.U32());
        predecessor.Set(in.U32());
    }
    return priority > 0 && hopCount > 0 ? GetSerializedSize() : 0;
}

void
DataHeader::Print(std::ostream& os) const
{
    os << NameOf(type) << " from " << sender << " seq " << sequence << " priority " << +priority
       << " hop " << +hopCount << " expiry " << expiry;
    if (type == MessageType::BORROW)
    {
        os << " next hop " << nextHop << " predecessor " << predecessor;
    }
}

void
DataHeader::SetExpiry(Time time)
{
    expiry = static_cast<uint32_t>(time.GetMicroSeconds());
}

Time
DataHeader::GetTimeLeft(Time now) const
{
    const int64_t nowUs = now.GetMicroSeconds();
    const auto leftUs = static_cast<int32_t>(expiry - static_cast<uint32_t>(nowUs));
    return MicroSeconds(nowUs + leftUs) - now;
}

TypeId
DelayReport::GetTypeId()
{
    static TypeId tid = MakeTypeId<DelayReport>("ns3::primar::DelayReport");
    return tid;
}

TypeId
DelayReport::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
DelayReport::GetSerializedSize() const
{
    return TIME_SIZE;
}

void
DelayReport::Serialize(Buffer::Iterator start) const
{
    start.WriteHtonU32(delay ? ToWire(*delay) : NO_DELAY);
}

uint32_t
DelayReport::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader in(start);
    if (in.GetLeft() < TIME_SIZE)
    {
        return 0;
    }
    const uint32_t value = in.U32();
    delay = value == NO_DELAY ? std::nullopt : std::optional(MicroSeconds(value));
    return TIME_SIZE;
}

void
DelayReport::Print(std::ostream& os) const
{
    if (delay)
    {
        os << "delay " << delay->As(Time::MS);
    }
    else
    {
        os << "no route";
    }
}

TypeId
ControlHeader::GetTypeId()
{
    static TypeId tid = MakeTypeId<ControlHeader>("ns3::primar::ControlHeader");
    return tid;
}

TypeId
ControlHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
ControlHeader::GetSerializedSize() const
{
    return CONTROL_SIZE + TIME_SIZE * offer.delays.size();
}

void
ControlHeader::Serialize(Buffer::Iterator start) const
{
    NS_ASSERT(offer.delays.size() <= UINT8_MAX);
    start.WriteU8(static_cast<uint8_t>(type));
    start.WriteU8(layer);
    start.WriteU8(offer.delays.size());
    start.WriteHtonU32(sender.Get());
    start.WriteHtonU32(sink.Get());
    start.WriteHtonU32(replaced.Get());
    start.WriteHtonU32(offer.epoch);
    start.WriteHtonU32(ToWire(offer.rank));
    for (const Time& delay : offer.delays)
    {
        start.WriteHtonU32(ToWire(delay));
    }
}

uint32_t
ControlHeader::Deserialize(Buffer::Iterator start)
{
    wsn::ByteReader in(start);
    if (in.GetLeft() < CONTROL_SIZE)
    {
        return 0;
    }
    const auto readType = static_cast<MessageType>(in.U8());
    if (readType < MessageType::ADVERT || readType > MessageType::NOTED)
    {
        return 0;
    }
    type = readType;
    layer = in.U8();
    const uint32_t count = in.U8();
    sender.Set(in.U32());
    sink.Set(in.U32());
    replaced.Set(in.U32());
    offer.epoch = in.U32();
    offer.rank = MicroSeconds(in.U32());
    // Only a REQUEST may be for no sink in particular, and a route is part of some epoch.
    if (in.GetLeft() < count * TIME_SIZE || (count > 0 && offer.epoch == 0) ||
        (sink.IsAny() && (type != MessageType::REQUEST || offer.epoch > 0)))
    {
        return 0;
    }
    offer.delays.resize(count);
    std::generate(offer.delays.begin(), offer.delays.end(), [&in] {
        return MicroSeconds(in.U32());
    });
    // All ones is not a time, but what a DelayReport sends for no route.
    const Time none = MicroSeconds(NO_DELAY);
    const bool hasNone =
        offer.rank == none || std::count(offer.delays.begin(), offer.delays.end(), none) > 0;
    return hasNone ? 0 : GetSerializedSize();
}

void
ControlHeader::Print(std::ostream& os) const
{
    os << NameOf(type) << " from " << sender << " sink " << sink << " layer " << +layer << " epoch "
       << offer.epoch << " rank " << offer.rank.As(Time::MS) << " delays";
    for (const Time& delay : offer.delays)
    {
        os << " " << delay.As(Time::MS);
    }
}

} // namespace ns3::primar
