// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-frame.h"

#include "ns3/address-utils.h"

#include <algorithm>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t LONGEST_HEADER = 32;
constexpr int64_t LONGEST_RESERVATION_US = 0x7fff;
constexpr uint8_t RETRY_FLAG = 0x08;
constexpr uint64_t LLC_SNAP = 0xaaaa030000000000;

// The frame control field of IEEE 802.15.4-2003
constexpr uint16_t WPAN_DATA = 0x0001;
constexpr uint16_t WPAN_ACK = 0x0002;
constexpr uint16_t WPAN_PENDING = 0x0010;
constexpr uint16_t WPAN_WANTS_ACK = 0x0020;
constexpr uint16_t WPAN_ONE_PAN = 0x0040;
constexpr uint16_t WPAN_TO_SHORT = 0x0800;
constexpr uint16_t WPAN_TO_LONG = 0x0c00;
constexpr uint16_t WPAN_FROM_LONG = 0xc000;
constexpr uint16_t WPAN_ID = 0xabcd;
constexpr uint16_t WPAN_BROADCAST = 0xffff;

uint8_t
GetTypeOctet(RadioFrame::Type type)
{
    switch (type)
    {
    case RadioFrame::ACK:
        return 0xd4;
    case RadioFrame::RTS:
        return 0xb4;
    case RadioFrame::CTS:
        return 0xc4;
    case RadioFrame::DATA:
        break;
    }
    return 0x08;
}

/// Writes the EUI-64 from which IPv6 makes the same interface identifier, last octet first.
void
WriteLongAddress(Buffer::Iterator& out, Mac48Address address)
{
    uint8_t a[6];
    address.CopyTo(a);
    const uint8_t reversed[]{a[5], a[4], a[3], 0xfe, 0xff, a[2], a[1], a[0]};
    out.Write(reversed, sizeof reversed);
}

/// \return what was written to the buffer, and then the frame's payload
Ptr<Packet>
Join(const Buffer& buffer, const Buffer::Iterator& end, const RadioFrame& frame)
{
    auto bytes = Create<Packet>(buffer.PeekData(), end.GetDistanceFrom(buffer.Begin()));
    if (frame.payload)
    {
        bytes->AddAtEnd(frame.payload);
    }
    return bytes;
}

} // namespace

Ptr<Packet>
ToIeee80211(const RadioFrame& frame)
{
    Buffer buffer;
    buffer.AddAtStart(LONGEST_HEADER);
    Buffer::Iterator out = buffer.Begin();
    out.WriteU8(GetTypeOctet(frame.type));
    out.WriteU8(frame.retry ? RETRY_FLAG : 0);
    // WriteU16 is little-endian, as 802.11 is.
    out.WriteU16(std::min(frame.reservation.GetMicroSeconds(), LONGEST_RESERVATION_US));
    WriteTo(out, frame.to);
    if (frame.type == RadioFrame::DATA || frame.type == RadioFrame::RTS)
    {
        WriteTo(out, frame.from);
    }
    if (frame.type == RadioFrame::DATA)
    {
        WriteTo(out, Mac48Address("02:00:00:00:00:00")); // The one network's BSSID.
        out.WriteU16(static_cast<uint16_t>(frame.sequence << 4));
        out.WriteHtonU64(LLC_SNAP | frame.etherType);
    }
    return Join(buffer, out, frame);
}

Ptr<Packet>
ToIeee802154(const RadioFrame& frame)
{
    Buffer buffer;
    buffer.AddAtStart(LONGEST_HEADER);
    Buffer::Iterator out = buffer.Begin();
    const bool isData = frame.type == RadioFrame::DATA;
    const uint16_t data = WPAN_DATA | WPAN_ONE_PAN | WPAN_FROM_LONG |
                          (frame.pending ? WPAN_PENDING : 0) |
                          (frame.to.IsGroup() ? WPAN_TO_SHORT : WPAN_TO_LONG | WPAN_WANTS_ACK);
    out.WriteU16(isData ? data : WPAN_ACK);
    out.WriteU8(static_cast<uint8_t>(frame.sequence));
    if (isData)
    {
        out.WriteU16(WPAN_ID);
        if (frame.to.IsGroup())
        {
            out.WriteU16(WPAN_BROADCAST);
        }
        else
        {
            WriteLongAddress(out, frame.to);
        }
        WriteLongAddress(out, frame.from);
    }
    return Join(buffer, out, frame);
}

} // namespace ns3::wsn
