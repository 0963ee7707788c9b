// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "aodv-sense-routing-protocol.h"

#include "ns3/uinteger.h"

namespace ns3::aodvsense
{

TypeId
RoutingProtocol::GetTypeId()
{
    // ns-3 finds an attribute's object by its member's class, which must be this one.
    using Count = uint8_t RoutingProtocol::*;
    using Span = Time RoutingProtocol::*;
    static TypeId tid =
        TypeId("ns3::aodvsense::RoutingProtocol")
            .SetParent<wsn::Ipv4Shim>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("TtlStart",
                          "The hops that the first request for an unknown destination goes (RFC "
                          "3561, section 6.4). Each retry goes twice as far.",
                          UintegerValue(15),
                          MakeUintegerAccessor(Count{&RoutingProtocol::ttlStart}),
                          MakeUintegerChecker<uint8_t>(1))
            .AddAttribute("NetDiameter",
                          "The most hops that any request goes (section 10). SENSE's is 15.",
                          UintegerValue(255),
                          MakeUintegerAccessor(Count{&RoutingProtocol::netDiameter}),
                          MakeUintegerChecker<uint8_t>(1))
            .AddAttribute("RreqRetries",
                          "How often an unanswered request is repeated, with twice the wait, "
                          "before the packets are dropped (section 6.3).",
                          UintegerValue(4),
                          MakeUintegerAccessor(Count{&RoutingProtocol::retries}),
                          MakeUintegerChecker<uint8_t>(0, 10))
            .AddAttribute("NodeTraversalTime",
                          "An estimate of one hop's delay (section 10). A request is given twice "
                          "this, and Jitter, for each hop that it may go and for two more.",
                          TimeValue(MilliSeconds(40)),
                          MakeTimeAccessor(Span{&RoutingProtocol::nodeTraversalTime}),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("Jitter",
                          "The longest random delay before a node passes a request on, answers "
                          "one for another node, or sends a route error.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(Span{&RoutingProtocol::jitter}),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("MaxRepairTtl",
                          "A relay repairs a broken route of at most so many hops (section 6.12). "
                          "It reports a longer one at once.",
                          UintegerValue(5),
                          MakeUintegerAccessor(&RoutingProtocol::m_maxRepairTtl),
                          MakeUintegerChecker<uint8_t>())
            .AddAttribute("LocalAddTtl",
                          "The hops that a repair's request goes beyond the last known distance "
                          "(section 6.12).",
                          UintegerValue(2),
                          MakeUintegerAccessor(Count{&RoutingProtocol::localAddTtl}),
                          MakeUintegerChecker<uint8_t>())
            .AddAttribute("RepairTime",
                          "How long a relay keeps a packet, while it repairs the route (section "
                          "6.12) or after it has reported it, before it searches as a source does.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(Span{&RoutingProtocol::repairTime}),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("MaxQueueLength",
                          "How many packets a node keeps while it searches (section 6.3).",
                          UintegerValue(64),
                          MakeUintegerAccessor(&RoutingProtocol::m_maxQueueLength),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("MaxFailures",
                          "A node drops a packet once its MAC has given it up so many times.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&RoutingProtocol::m_maxFailures),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("RouteLifetime",
                          "How long a route is trusted on a device that cannot report a broken "
                          "link (section 6.10). On any other, routes do not expire.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(&RoutingProtocol::m_routeLifetime),
                          MakeTimeChecker(Seconds(1)))
            .AddTraceSource("RouteChanged",
                            "The node took a new route, of so many hops.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeTrace),
                            "ns3::aodvsense::RoutingProtocol::RouteTracedCallback")
            .AddTraceSource("LinkBroken",
                            "The node gave up its routes through this neighbour.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_linkTrace),
                            "ns3::aodvsense::RoutingProtocol::LinkTracedCallback");
    return tid;
}

} // namespace ns3::aodvsense
