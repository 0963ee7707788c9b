// SPDX-License-Identifier: GPL-2.0-only

#include "primar-header.h"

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
    const uint32_t available = start.GetRemainingSize();
    type = static_cast<MessageType>(available > 0 ? start.ReadU8() : 0);
    if (type < MessageType::DATA || type > MessageType::FEEDBACK || available < GetSerializedSize())
    {
        type = MessageType::DATA;
        return 0;
    }
    priority = start.ReadU8();
    hopCount = start.ReadU8();
    sender.Set(start.ReadNtohU32());
    sequence = start.ReadNtohU16();
    expiry = start.ReadNtohU32();
    if (type == MessageType::BORROW)
    {
        nextHop.Set(start.ReadNtohU32());
        predecessor.Set(start.ReadNtohU32());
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
    if (start.GetRemainingSize() < TIME_SIZE)
    {
        return 0;
    }
    const uint32_t value = start.ReadNtohU32();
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
    if (start.GetRemainingSize() < CONTROL_SIZE)
    {
        return 0;
    }
    const auto readType = static_cast<MessageType>(start.ReadU8());
    if (readType < MessageType::ADVERT || readType > MessageType::NOTED)
    {
        return 0;
    }
    type = readType;
    layer = start.ReadU8();
    const uint32_t count = start.ReadU8();
    sender.Set(start.ReadNtohU32());
    sink.Set(start.ReadNtohU32());
    replaced.Set(start.ReadNtohU32());
    offer.epoch = start.ReadNtohU32();
    offer.rank = MicroSeconds(start.ReadNtohU32());
    // Only a REQUEST may be for no sink in particular, and a route is part of some epoch.
    if (start.GetRemainingSize() < count * TIME_SIZE || (count > 0 && offer.epoch == 0) ||
        (sink.IsAny() && (type != MessageType::REQUEST || offer.epoch > 0)))
    {
        return 0;
    }
    offer.delays.resize(count);
    std::generate(offer.delays.begin(), offer.delays.end(), [&start] {
        return MicroSeconds(start.ReadNtohU32());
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
