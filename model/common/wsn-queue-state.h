// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_QUEUE_STATE_H
#define WSN_QUEUE_STATE_H

#include <cstdint>
#include <optional>

namespace ns3::wsn
{

/// How full a MAC's transmit queue is.
struct QueueState
{
    uint32_t length{0};            ///< The frames in it.
    std::optional<uint32_t> limit; ///< The most that it takes; empty if unbounded or unknown.
};

} // namespace ns3::wsn

#endif // WSN_QUEUE_STATE_H
