// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_BYTES_H
#define RPL_BYTES_H

#include "ns3/buffer.h"
#include "ns3/ipv6-address.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace ns3::rpl
{

/// The octets of an address.
using Octets = std::array<uint8_t, 16>;

/// \return the address's octets
inline Octets
ToOctets(const Ipv6Address& address)
{
    Octets octets;
    address.GetBytes(octets.data());
    return octets;
}

/// Reads fields in network order. Past the end it gives zeros, and remembers the failure.
class Reader
{
  public:
    /// Reads everything from here to the end of the buffer.
    explicit Reader(Buffer::Iterator start)
        : m_next(start),
          m_left(start.GetRemainingSize())
    {
    }

    /// \return the next octet
    uint8_t U8()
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
    uint16_t U16()
    {
        uint16_t high = U8();
        return high << 8 | U8();
    }

    /// \return the next four octets
    uint32_t U32()
    {
        uint32_t high = U16();
        return high << 16 | U16();
    }

    /// \return the base address, with its octets from `first` up to `end` read from here
    Ipv6Address Address(size_t first = 0, size_t end = 16, const Ipv6Address& base = {})
    {
        Octets octets = ToOctets(base);
        for (size_t i = first; i < end; ++i)
        {
            octets[i] = U8();
        }
        return Ipv6Address::Deserialize(octets.data());
    }

    /// \return a reader of the next octets, which this one skips
    Reader Take(uint32_t count)
    {
        m_failed |= count > m_left;
        Reader part = *this;
        part.m_left = std::min(count, m_left);
        m_next.Next(part.m_left);
        m_left -= part.m_left;
        return part;
    }

    /// Records a failure unless the condition holds.
    void Require(bool condition)
    {
        m_failed |= !condition;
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

  private:
    Buffer::Iterator m_next;
    uint32_t m_left;
    bool m_failed{false};
};

/// Appends fields in network order.
class Writer
{
  public:
    /// Appends one octet.
    Writer& U8(uint8_t value)
    {
        m_bytes.push_back(value);
        return *this;
    }

    /// Appends two octets.
    Writer& U16(uint16_t value)
    {
        return U8(value >> 8).U8(value);
    }

    /// Appends four octets.
    Writer& U32(uint32_t value)
    {
        return U16(value >> 16).U16(value);
    }

    /// Appends an address's octets from `first` up to `end`.
    Writer& Address(const Ipv6Address& address, size_t first = 0, size_t end = 16)
    {
        Octets octets = ToOctets(address);
        for (size_t i = first; i < end; ++i)
        {
            U8(octets[i]);
        }
        return *this;
    }

    /// Appends octets.
    Writer& Bytes(const std::vector<uint8_t>& bytes)
    {
        m_bytes.insert(m_bytes.end(), bytes.begin(), bytes.end());
        return *this;
    }

    /// Appends a type, the body's length, and the body.
    Writer& Option(uint8_t type, const Writer& body)
    {
        return U8(type).U8(body.m_bytes.size()).Bytes(body.m_bytes);
    }

    /// \return what has been written
    const std::vector<uint8_t>& Get() const
    {
        return m_bytes;
    }

  private:
    std::vector<uint8_t> m_bytes;
};

} // namespace ns3::rpl

#endif // RPL_BYTES_H
