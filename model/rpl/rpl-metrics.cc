// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-metrics.h"

#include "rpl-bytes.h"

#include <cmath>
#include <limits>

namespace ns3::rpl
{

namespace
{

enum ObjectType : uint8_t
{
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

} // namespace

bool
Metrics::IsEmpty() const
{
    return !hopCount && !etx && !latencyUs && !energy;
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
        default:
            unsupported = true;
        }
        in.Require(body.IsGood());
    }
}

} // namespace ns3::rpl
