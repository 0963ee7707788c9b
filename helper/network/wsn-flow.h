// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FLOW_H
#define WSN_FLOW_H

#include "ns3/nstime.h"

#include <functional>

namespace ns3::wsn
{

/// Periodic UDP packets from one node to another.
struct Flow
{
    uint32_t source{0};  ///< A node's index.
    uint32_t sink{0};    ///< A node's index.
    uint32_t size{1};    ///< Of the UDP payload, in bytes.
    Time start;          ///< When the first interval begins.
    Time stop;           ///< Nothing is sent from this time on.
    Time interval;       ///< One packet is sent in each.
    Time jitter;         ///< A packet leaves at a random time this far into its interval, at most.
    uint8_t priority{0}; ///< Its class in the results; 0 for none.
    Time deadline;       ///< The delay within which a packet is on time; zero for none.

    /// If set, may change each packet's priority and deadline, with a draw from [0, 1).
    std::function<void(Flow&, double)> classify;
};

} // namespace ns3::wsn

#endif // WSN_FLOW_H
