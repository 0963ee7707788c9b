// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-metrics.h"

#include "rpl-bytes.h"

#include "ns3/abort.h"

#include <cmath>
#include <limits>

namespace ns3::rpl
{

namespace
{

enum ObjectType : uint8_t
{
    NODE_STATE = 1,
    NODE_ENERGY = 2,
    HOP_COUNT = 3,
    LATENCY = 5,
    ETX = 7,
};

constexpr uint16_t CONSTRAINT = 0x0200;
constexpr uint16_t OPTIONAL_CONSTRAINT = 0x0100;
constexpr uint16_t RECORDED = 0x0080;
constexpr uint16_t AGGREGATION = 0x0070;
constexpr uint16_t ADDITIVE = 0x0000;
constexpr uint16_t MINIMUM = 0x0020;

constexpr uint8_t POWER_TYPE = 0x06;
constexpr uint8_t BATTERY_POWERED = 0x02;
constexpr uint8_t HAS_ESTIMATE = 0x01;

/// An option's 255 octets, less the object's header and the two octets of flags in its body.
constexpr size_t MAX_TLV_OCTETS = 249;

template <typename T>
void
AddIfPresent(std::optional<T>& sum, double term)
{
    if (sum)
    {
        sum = static_cast<T>(
            std::min<double>(*sum + std::round(term), std::numeric_limits<T>::max()));
    }
}

/// A second object of a type is ignored (RFC 6551, 3).
template <typename T>
void
KeepFirst(std::optional<T>& field, T value)
{
    field = field.value_or(value);
}

void
WriteNodeState(Writer& out, const std::map<uint8_t, std::vector<uint8_t>>& custom)
{
    Writer tlvs;
    for (const auto& [type, value] : custom)
    {
        tlvs.U8(type).U8(value.size()).Bytes(value);
    }
    const size_t size = tlvs.Get().size();
    NS_ABORT_MSG_IF(size > MAX_TLV_OCTETS,
                    "RPL: the custom metrics take "
                        << size << " octets with their types and lengths, and a DIO has room for "
                        << MAX_TLV_OCTETS);
    out.U8(NODE_STATE).U16(ADDITIVE).U8(2 + size).U16(0).Bytes(tlvs.Get());
}

std::map<uint8_t, std::vector<uint8_t>>
ReadNodeState(Reader& body)
{
    std::map<uint8_t, std::vector<uint8_t>> custom;
    body.U16(); // The flags describe the sender alone, so they are not passed on.
    while (body.GetLeft() > 0)
    {
        const uint8_t type = body.U8();
        std::vector<uint8_t> value(body.U8());
        std::generate(value.begin(), value.end(), [&body] { return body.U8(); });
        custom.emplace(type, std::move(value));
    }
    return custom;
}

} // namespace

void
Metrics::SetCustom(uint8_t type, uint32_t value, uint32_t octets)
{
    NS_ABORT_MSG_IF(octets < 1 || octets > 4,
                    "RPL: a custom number has 1 to 4 octets, not " << octets);
    Writer number;
    number.U32(std::min(value, UINT32_MAX >> 8 * (4 - octets)));
    custom[type].assign(number.Get().end() - octets, number.Get().end());
}

std::optional<uint32_t>
Metrics::GetCustom(uint8_t type) const
{
    const auto it = custom.find(type);
    if (it == custom.end() || it->second.empty() || it->second.size() > 4)
    {
        return std::nullopt;
    }
    uint32_t value = 0;
    for (uint8_t octet : it->second)
    {
        value = value << 8 | octet;
    }
    return value;
}

bool
Metrics::IsEmpty() const
{
    return !hopCount && !etx && !latencyUs && !energy && custom.empty();
}

Metrics
Metrics::Across(const LinkQuality& link) const
{
    Metrics path = *this;
    AddIfPresent(path.hopCount, 1);
    AddIfPresent(path.etx, link.etx * ETX_UNIT);
    if (latencyUs)
    {
        AddIfPresent(path.latencyUs, link.delay.GetMicroSeconds());
    }
    return path;
}

void
Metrics::IncludeBattery(double fraction)
{
    auto percentage = static_cast<uint8_t>(std::lround(100 * fraction));
    if (energy && percentage <= *energy)
    {
        energy = percentage;
        onBattery = true;
    }
}

void
Metrics::Write(Writer& out) const
{
    if (etx)
    {
        out.U8(ETX).U16(ADDITIVE).U8(2).U16(*etx);
    }
    if (latencyUs)
    {
        out.U8(LATENCY).U16(ADDITIVE).U8(4).U32(*latencyUs);
    }
    if (hopCount)
    {
        out.U8(HOP_COUNT).U16(ADDITIVE).U8(2).U8(0).U8(*hopCount);
    }
    if (energy)
    {
        out.U8(NODE_ENERGY).U16(MINIMUM).U8(2);
        out.U8((onBattery ? BATTERY_POWERED : 0) | HAS_ESTIMATE).U8(*energy);
    }
    if (!custom.empty())
    {
        WriteNodeState(out, custom);
    }
}

void
Metrics::Read(Reader& in)
{
    while (in.GetLeft() > 0)
    {
        uint8_t type = in.U8();
        uint16_t flags = in.U16();
        Reader body = in.Take(in.U8());
        if (flags & CONSTRAINT)
        {
            unsupported |= !(flags & OPTIONAL_CONSTRAINT);
            continue;
        }
        uint16_t aggregation = type == NODE_ENERGY ? MINIMUM : ADDITIVE;
        unsupported |= (flags & (RECORDED | AGGREGATION)) != aggregation;
        switch (type)
        {
        case ETX:
            KeepFirst(etx, body.U16());
            break;
        case LATENCY:
            KeepFirst(latencyUs, body.U32());
            break;
        case HOP_COUNT:
            KeepFirst(hopCount, static_cast<uint8_t>(body.U16()));
            break;
        case NODE_ENERGY: {
            uint8_t power = body.U8();
            uint8_t estimate = body.U8();
            if (!energy)
            {
                energy = power & HAS_ESTIMATE ? estimate : 100;
                onBattery = power & POWER_TYPE;
            }
            break;
        }
        case NODE_STATE:
            if (custom.empty())
            {
                custom = ReadNodeState(body);
                unsupported |= custom.empty(); // It has only flags, which no router here sets.
            }
            break;
        default:
            unsupported = true;
        }
        in.Require(body.IsGood());
    }
}

} // namespace ns3::rpl
