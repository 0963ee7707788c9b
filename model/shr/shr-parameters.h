// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_PARAMETERS_H
#define SHR_PARAMETERS_H

#include "ns3/nstime.h"

#include <algorithm>

namespace ns3::shr
{

/// The three protocols that the paper compares.
enum Variant
{
    SSR,    ///< Self-Selective Routing: equation (1), and a DREP sent along one path.
    SHR,    ///< Equations (3) and (4), and a flooded DREP.
    SHR_RR, ///< SHR with route repair and HELLOs.
};

/// The values of RoutingProtocol's attributes, which describe them, and what follows from them.
struct Parameters
{
    Variant variant{SHR_RR};
    Time lambda;
    Time slot;
    Time ackGuard;
    Time jitter;
    Time responseTimeout;
    uint32_t maxResends{0};
    uint32_t repairThreshold{0};
    uint32_t extraHops{0};
    double energyWeight{0};
    bool learnFromData{false};
    bool suppressFloods{false};
    Time discoveryTimeout;
    uint32_t discoveryRetries{0};
    uint32_t bufferSize{0};
    uint32_t firstSequence{0};
    uint32_t hopSlack{UINT8_MAX};
    uint32_t scoutInterval{0};
    bool learnWayBack{false};
    bool yieldToRival{false};
    bool suppressReplies{false};
    bool avoidCongestion{false};

    /// \return the most hops that a packet may take, from a source at this distance
    uint32_t GetHopLimit(uint32_t distance, bool isScout) const
    {
        const uint32_t longest = 2 * distance + extraHops;
        return isScout ? longest : std::min(longest, distance + hopSlack);
    }

    /// \return how long a sender waits for a response
    Time GetResponseTimeout() const
    {
        return responseTimeout.IsZero() ? 10 * GetHopTime() : responseTimeout;
    }

    /// \return how long a source waits for the first DREP
    Time GetDiscoveryTimeout() const
    {
        return discoveryTimeout.IsZero() ? 30 * GetHopTime() : discoveryTimeout;
    }

    /// \return how long a sender can hold a packet, if it bid before the last one timed out
    Time GetHoldingTime() const
    {
        return GetResponseTimeout() * (maxResends + 2) + GetHopTime() * maxResends;
    }

    /// \return the scale of one hop; however small lambda is, a frame takes about a slot
    Time GetHopTime() const
    {
        return std::max(lambda, slot);
    }
};

} // namespace ns3::shr

#endif // SHR_PARAMETERS_H
