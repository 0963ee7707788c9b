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
    auto bytes = Create<Packet>(buffer.PeekData(), out.GetDistanceFrom(buffer.Begin()));
    if (frame.payload)
    {
        bytes->AddAtEnd(frame.payload);
    }
    return bytes;
}

} // namespace ns3::wsn
