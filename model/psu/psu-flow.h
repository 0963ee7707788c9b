// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_FLOW_H
#define PSU_FLOW_H

#include "ns3/callback.h"
#include "ns3/data-rate.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"

#include <optional>

namespace ns3::psu
{

/// Bandwidth in kb/s, the unit of every reservation and of all link state.
using Kbps = uint32_t;

/// Names a flow at its source.
using FlowId = uint32_t;

/// Names a flow in the network: its source's address, then its FlowId.
using GlobalFlowId = uint64_t;

/// Bytes that a reserved flow's datagram grows by on a link: PPP, an outer IP header and the flow.
constexpr uint32_t DATA_OVERHEAD = 32;

/// What a node asks the network for, and which of its packets are to have it.
struct FlowSpec
{
    Ipv4Address destination;     ///< The address that the application sends to.
    DataRate rate;               ///< The token rate. It counts IP datagrams and DATA_OVERHEAD.
    uint32_t bucketBytes{8192};  ///< The largest burst, counted likewise.
    uint8_t protocol{0};         ///< 6 for TCP, 17 for UDP, or 0 for any.
    uint16_t destinationPort{0}; ///< Or 0 for any.
    uint16_t sourcePort{0};      ///< Or 0 for any.
    uint32_t queueBytes{0};      ///< How much may wait for tokens; the rest is dropped.
};

/// What became of a request. After any but ACCEPTED the flow is gone.
enum class Outcome : uint8_t
{
    ACCEPTED,          ///< Every link of a path holds the bandwidth.
    BLOCKED_AT_ACCESS, ///< The link of the source host or of the destination host had no room.
    BLOCKED_IN_CORE,   ///< The routers found no path with room.
    UNREACHABLE,       ///< No node of the network has the address.
    FAILED,            ///< A link or router failed. This may follow ACCEPTED.
};

/// Prints the outcome in words.
std::ostream& operator<<(std::ostream& os, Outcome outcome);

/// Tells the application that asked for a flow what became of it.
using OutcomeCallback = Callback<void, FlowId, Outcome>;

/// Lets through a mean rate, and bursts of up to its size. It starts full.
class TokenBucket
{
  public:
    /// Makes a full bucket. Up to \p debtBytes of tokens may be spent before they are earned.
    TokenBucket(DataRate rate, uint32_t sizeBytes, uint32_t debtBytes = 0);

    /// \return the wait until the tokens for so many bytes are earned; nothing if they are refused
    std::optional<Time> Take(uint32_t bytes, Time now);

  private:
    double m_bitsPerSecond;
    double m_sizeBits;
    double m_debtBits;
    double m_bits;
    Time m_filled;
};

} // namespace ns3::psu

#endif // PSU_FLOW_H
