// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_HEADER_CHECKS_H
#define WSN_HEADER_CHECKS_H

#include "ns3/packet.h"

#include <algorithm>
#include <gtest/gtest.h>
#include <random>

using Bytes = std::vector<uint8_t>;

inline Bytes
BytesOf(const ns3::Header& header)
{
    ns3::Packet packet;
    packet.AddHeader(header);
    Bytes bytes(packet.GetSize());
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

/// Whatever random bytes the header accepts, it must write back the same.
template <typename Header>
void
CheckRandomBytes()
{
    std::mt19937 random(1);
    int accepted = 0;
    for (int i = 0; i < 20000; ++i)
    {
        // Small values make valid types and counts likely.
        Bytes bytes(1 + random() % 48);
        std::generate(bytes.begin(), bytes.end(), [&] { return random() % (i % 2 ? 256 : 10); });
        Header header;
        if (const uint32_t size = ns3::Packet(bytes.data(), bytes.size()).PeekHeader(header))
        {
            ASSERT_LE(size, bytes.size());
            ASSERT_EQ(BytesOf(header), Bytes(bytes.begin(), bytes.begin() + size));
            ++accepted;
        }
    }
    EXPECT_GT(accepted, 500);
}

#endif // WSN_HEADER_CHECKS_H
