// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_BYTES_H
#define RPL_BYTES_H

#include "ns3/buffer.h"
#include "ns3/ipv6-address.h"
#include "ns3/wsn-byte-reader.h"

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

/// Reads fields in network order.
using Reader = wsn::ByteReader;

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
