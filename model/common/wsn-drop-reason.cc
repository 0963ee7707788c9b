// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-drop-reason.h"

namespace ns3::wsn
{

const char*
ToString(DropReason reason)
{
    switch (reason)
    {
    case DropReason::NO_ROUTE:
        return "no_route";
    case DropReason::DISCOVERY_FAILED:
        return "discovery_failed";
    case DropReason::BUFFER_FULL:
        return "buffer_full";
    case DropReason::HOP_LIMIT:
        return "hop_limit";
    case DropReason::LOOP:
        return "loop";
    case DropReason::EXPIRED:
        return "expired";
    case DropReason::DUPLICATE:
        return "duplicate";
    case DropReason::NO_RESPONSE:
        return "no_response";
    case DropReason::SUPPRESSED:
        return "suppressed";
    case DropReason::NODE_DOWN:
        return "node_down";
    case DropReason::SOURCE_DOWN:
        return "source_down";
    case DropReason::MALFORMED:
        return "malformed";
    case DropReason::TOO_BIG:
        return "too_big";
    case DropReason::QUEUE_FULL:
        return "queue_full";
    case DropReason::QUEUE_TIMEOUT:
        return "queue_timeout";
    case DropReason::RETRY_LIMIT:
        return "retry_limit";
    case DropReason::UNRESOLVED:
        return "unresolved";
    case DropReason::NOT_RECEIVED:
        return "not_received";
    case DropReason::CHANNEL_BUSY:
        return "channel_busy";
    case DropReason::POLICED:
        return "policed";
    }
    return "unknown";
}

std::ostream&
operator<<(std::ostream& os, DropReason reason)
{
    return os << ToString(reason);
}

} // namespace ns3::wsn
