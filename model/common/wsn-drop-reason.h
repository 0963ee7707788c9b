// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_DROP_REASON_H
#define WSN_DROP_REASON_H

#include "ns3/ptr.h"

#include <cstdint>
#include <ostream>

namespace ns3
{

class Packet;

namespace wsn
{

/// Why a node discarded its copy of a packet.
enum class DropReason : uint8_t
{
    NO_ROUTE,         ///< The node knew no way on.
    DISCOVERY_FAILED, ///< Every attempt to find the destination went unanswered.
    BUFFER_FULL,      ///< The routing protocol had no room to hold it.
    HOP_LIMIT,        ///< It had travelled as far as it may.
    LOOP,             ///< It came back to a node that it had left.
    EXPIRED,          ///< Its deadline had passed.
    DUPLICATE,        ///< The node had seen it before.
    NO_RESPONSE,      ///< No neighbour took it over.
    SUPPRESSED,       ///< The node left it to a copy that another node seemed to hold.
    NODE_DOWN,        ///< The node, its radio or its interface was off.
    SOURCE_DOWN,      ///< Its source was off when it was due to be sent.
    MALFORMED,        ///< It could not be parsed.
    TOO_BIG,          ///< It exceeded the MTU and could not be fragmented.
    QUEUE_FULL,       ///< A queue below the routing protocol was full.
    QUEUE_TIMEOUT,    ///< It waited too long in such a queue.
    RETRY_LIMIT,      ///< The MAC gave up on it.
    UNRESOLVED,       ///< The next hop's link-layer address could not be found.
    NOT_RECEIVED,     ///< It missed the next hop, on a MAC that does not acknowledge.
    CHANNEL_BUSY,     ///< The MAC never found the channel clear.
    POLICED,          ///< It exceeded the token bucket of its flow.
};

/// \return the reason's key in the results, such as "no_route"
const char* ToString(DropReason reason);

/// Prints the reason's key.
std::ostream& operator<<(std::ostream& os, DropReason reason);

/// Signature of every "Drop" trace source in the module.
using DropTracedCallback = void (*)(Ptr<const Packet> packet, DropReason reason);

} // namespace wsn
} // namespace ns3

#endif // WSN_DROP_REASON_H
