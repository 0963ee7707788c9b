// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ipv4-datagram.h"

#include "ns3/node.h"

#include <algorithm>
#include <array>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t HEADER_SIZE = 20;
constexpr uint8_t VERSION_4_WITHOUT_OPTIONS = 0x45;
constexpr uint32_t FRAGMENT_UNIT = 8;

} // namespace

Ptr<Packet>
MakeDatagram(Ptr<const Packet> payload, Ipv4Header header)
{
    Ptr<Packet> datagram = payload->Copy();
    header.SetPayloadSize(datagram->GetSize());
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    datagram->AddHeader(header);
    return datagram;
}

std::optional<Ipv4Header>
OpenDatagram(Ptr<Packet> datagram)
{
    // Ipv4Header trusts its input, so the version and length are checked first.
    std::array<uint8_t, 4> start{};
    datagram->CopyData(start.data(), start.size());
    const uint32_t length = start[2] << 8 | start[3];
    if (start[0] != VERSION_4_WITHOUT_OPTIONS || length < HEADER_SIZE ||
        length > datagram->GetSize())
    {
        return std::nullopt;
    }
    datagram->RemoveAtEnd(datagram->GetSize() - length);

    Ipv4Header header;
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    datagram->RemoveHeader(header);
    return header.IsChecksumOk() ? std::optional(header) : std::nullopt;
}

std::vector<Ptr<Packet>>
FragmentDatagram(Ptr<const Packet> payload, const Ipv4Header& header, uint32_t mtu)
{
    const uint32_t size = payload->GetSize();
    if (size + HEADER_SIZE <= mtu)
    {
        return {MakeDatagram(payload, header)};
    }
    if (mtu < HEADER_SIZE + FRAGMENT_UNIT)
    {
        return {};
    }

    const uint32_t step = (mtu - HEADER_SIZE) / FRAGMENT_UNIT * FRAGMENT_UNIT;
    std::vector<Ptr<Packet>> fragments;
    for (uint32_t offset = 0; offset < size; offset += step)
    {
        Ipv4Header part = header;
        part.SetFragmentOffset(header.GetFragmentOffset() + offset);
        if (offset + step < size)
        {
            part.SetMoreFragments();
        }
        fragments.push_back(
            MakeDatagram(payload->CreateFragment(offset, std::min(step, size - offset)), part));
    }
    return fragments;
}

} // namespace ns3::wsn
