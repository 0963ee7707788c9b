// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_PARAMETERS_H
#define PSU_PARAMETERS_H

#include "ns3/nstime.h"
#include "ns3/object-factory.h"

namespace ns3::psu
{

/// Which routers may look for another way when a request cannot go on.
enum Backtracking
{
    ALONG_SOURCE_ROUTE, ///< Those after the first on the route that the first computed (section
                        ///< IV).
    DEPTH_FIRST,        ///< Every router that the request has reached.
};

/// The values of RoutingProtocol's attributes, which describe them.
struct Parameters
{
    ObjectFactory updatePolicy;
    double exponent{1};
    bool reroute{true};
    Time maxStateAge;
    Time setupDelay;
    Time teardownDelay;
    Time routingDelay;
    Time retransmitTimeout;
    uint32_t attempts{1};
    Time keepAliveInterval;
    uint32_t queueLimit{1};
    uint16_t firstSequence{0};
    Backtracking backtracking{ALONG_SOURCE_ROUTE};
};

/// What a node has done since the start. A message counts once for each link that it is sent on.
struct Statistics
{
    uint64_t controlFrames{0};       ///< All but data: acknowledgements and repeats too.
    uint64_t controlBytes{0};        ///< Theirs, with IP and PPP.
    uint64_t retransmissions{0};     ///< Messages that were sent again.
    uint64_t floods{0};              ///< Floods of link state that the node started.
    uint64_t floodedMessages{0};     ///< UPDATE messages, its own and others'; no repeats.
    uint64_t floodedBytes{0};        ///< Theirs, with IP and PPP.
    uint64_t piggybackedMessages{0}; ///< Other messages that carried link state; no repeats.
    uint64_t piggybackedBytes{0};    ///< What that added to them.
    uint64_t reroutes{0};            ///< Requests that it could not pass along their route.
    uint64_t backtracks{0};          ///< Requests that it sent back to the router before.
    uint64_t oversizeRequests{0};    ///< Those that it blocked for too long a route or search.
    uint64_t signallingMessages{0};  ///< REQUEST to TEAR, sent to routers by a router; no repeats.
    uint64_t signallingBytes{0};     ///< Theirs, with any link state, IP and PPP.
};

} // namespace ns3::psu

#endif // PSU_PARAMETERS_H
