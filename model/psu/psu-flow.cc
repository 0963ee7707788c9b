// SPDX-License-Identifier: GPL-2.0-only

#include "psu-flow.h"

#include <algorithm>
#include <cmath>

namespace ns3::psu
{

std::ostream&
operator<<(std::ostream& os, Outcome outcome)
{
    switch (outcome)
    {
    case Outcome::ACCEPTED:
        return os << "accepted";
    case Outcome::BLOCKED_AT_ACCESS:
        return os << "blocked at an access link";
    case Outcome::BLOCKED_IN_CORE:
        return os << "blocked in the core";
    case Outcome::UNREACHABLE:
        return os << "unreachable";
    case Outcome::FAILED:
        return os << "failed";
    }
    return os;
}

TokenBucket::TokenBucket(DataRate rate, uint32_t sizeBytes, uint32_t debtBytes)
    : m_bitsPerSecond(rate.GetBitRate()),
      m_sizeBits(8.0 * sizeBytes),
      m_debtBits(8.0 * debtBytes),
      m_bits(m_sizeBits)
{
}

std::optional<Time>
TokenBucket::Take(uint32_t bytes, Time now)
{
    const double earned = m_bitsPerSecond * (now - m_filled).GetNanoSeconds() / 1e9;
    m_bits = std::min(m_sizeBits, m_bits + earned);
    m_filled = now;
    if (m_bits + m_debtBits < 8.0 * bytes)
    {
        return std::nullopt;
    }
    m_bits -= 8.0 * bytes;
    return NanoSeconds(
        static_cast<int64_t>(std::ceil(std::max(0.0, -m_bits) * 1e9 / m_bitsPerSecond)));
}

} // namespace ns3::psu
