// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_BYTE_READER_H
#define WSN_BYTE_READER_H

#include "ns3/buffer.h"
#include "ns3/ipv6-address.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace ns3::wsn
{

/**
 * Reads a header's fields in network order, from bytes that may be malformed. Past the end it
 * gives zeros and remembers the failure, so a parser checks once, when it has read everything.
 * The short reads are always inlined: every overheard frame is parsed, and calls would slow that.
 */
class ByteReader
{
  public:
    /// Reads everything from here to the end of the buffer.
    explicit ByteReader(Buffer::Iterator start)
        : m_next(start),
          m_size(start.GetRemainingSize()),
          m_left(m_size)
    {
    }

    /// \return the next octet
    [[gnu::always_inline]] uint8_t U8()
    {
        if (m_left == 0)
        {
            m_failed = true;
            return 0;
        }
        --m_left;
        return m_next.ReadU8();
    }

    /// \return the next two octets
    [[gnu::always_inline]] uint16_t U16()
    {
        if (m_left < 2)
        {
            return ReadPastEnd(2);
        }
        m_left -= 2;
        return m_next.ReadNtohU16();
    }

    /// \return the next four octets
    [[gnu::always_inline]] uint32_t U32()
    {
        if (m_left < 4)
        {
            return ReadPastEnd(4);
        }
        m_left -= 4;
        return m_next.ReadNtohU32();
    }

    /// \return the next eight octets
    uint64_t U64()
    {
        const uint64_t high = U32();
        return high << 32 | U32();
    }

    /// \return the base address, with its octets from `first` up to `end` read from here
    Ipv6Address Address(size_t first = 0, size_t end = 16, const Ipv6Address& base = {})
    {
        std::array<uint8_t, 16> octets;
        base.GetBytes(octets.data());
        for (size_t i = first; i < end; ++i)
        {
            octets[i] = U8();
        }
        return Ipv6Address::Deserialize(octets.data());
    }

    /// \return a reader of the next octets, which this one skips
    ByteReader Take(uint32_t count)
    {
        m_failed |= count > m_left;
        ByteReader part = *this;
        part.m_size = part.m_left = std::min(count, m_left);
        m_next.Next(part.m_left);
        m_left -= part.m_left;
        return part;
    }

    /// Records a failure unless the condition holds.
    void Require(bool condition)
    {
        m_failed |= !condition;
    }

    /// Requires that so many items can follow. \return the count, or 0 after any failure
    uint32_t Count(uint32_t count, uint32_t itemSize)
    {
        Require(uint64_t{count} * itemSize <= m_left);
        return m_failed ? 0 : count;
    }

    /// \return how many octets are left
    uint32_t GetLeft() const
    {
        return m_left;
    }

    /// \return whether every read and requirement so far succeeded
    bool IsGood() const
    {
        return !m_failed;
    }

    /// \return what Header::Deserialize should: the octets read, or 0 after any failure
    uint32_t Finish() const
    {
        return m_failed ? 0 : m_size - m_left;
    }

  private:
    uint32_t ReadPastEnd(int octets)
    {
        uint32_t value = 0;
        for (int i = 0; i < octets; ++i)
        {
            value = value << 8 | U8();
        }
        return value;
    }

    Buffer::Iterator m_next;
    uint32_t m_size;
    uint32_t m_left;
    bool m_failed{false};
};

} // namespace ns3::wsn

#endif // WSN_BYTE_READER_H
