// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "psu-routing-protocol.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-ns3-compat.h"
#include "ns3/wsn-rule-checker.h"

namespace ns3::psu
{

namespace
{

bool
MakesPolicy(const ObjectFactoryValue& factory)
{
    if (!factory.Get().IsTypeIdSet())
    {
        return false;
    }
    const TypeId type = factory.Get().GetTypeId();
    return type == UpdatePolicy::GetTypeId() || type.IsChildOf(UpdatePolicy::GetTypeId());
}

Ptr<const AttributeChecker>
MakePolicyChecker()
{
    return Create<wsn::RuleChecker<ObjectFactoryValue, ObjectFactoryChecker>>(
        "ns3::ObjectFactoryValue",
        &MakesPolicy,
        "a subclass of ns3::psu::UpdatePolicy");
}

} // namespace

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::psu::RoutingProtocol")
            .SetParent<wsn::Ipv4Shim>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("UpdatePolicy",
                          "Makes the policy that spreads a router's link state (sections II, IV).",
                          StringValue("ns3::psu::PartialPolicy"),
                          MakeObjectFactoryAccessor(Own(&Parameters::updatePolicy)),
                          MakePolicyChecker())
            .AddAttribute(
                "Exponent",
                "n in a path's distance, the sum of 1 / residual^n (section IV). At 0 the "
                "distance is the hop count.",
                DoubleValue(1),
                MakeDoubleAccessor(Own(&Parameters::exponent)),
                MakeDoubleChecker<double>(0, 16))
            .AddAttribute("Reroute",
                          "Whether a router that cannot admit a flow looks for another way, and "
                          "failing that sends the request back (section IV). If not, it blocks it.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::reroute)),
                          MakeBooleanChecker())
            .AddAttribute(
                "Backtracking",
                "Which routers look for another way, if Reroute is on: those after the "
                "first on the route that the first computed (section IV), or all that "
                "the request reaches.",
                EnumValue(ALONG_SOURCE_ROUTE),
                wsn::MakeEnumMemberAccessor(Own(&Parameters::backtracking)),
                MakeEnumChecker(ALONG_SOURCE_ROUTE, "SourceRoute", DEPTH_FIRST, "DepthFirst"))
            .AddAttribute("MaxStateAge",
                          "A router that finds no route tries again without the link state that is "
                          "older than this. At 0 it believes it for ever, as in the paper.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(Own(&Parameters::maxStateAge)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("SetupDelay",
                          "The cost of a request at each node that receives it (section V).",
                          TimeValue(MilliSeconds(3)),
                          MakeTimeAccessor(Own(&Parameters::setupDelay)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("TeardownDelay",
                          "The cost of a tear message at each node that receives it (section V).",
                          TimeValue(MilliSeconds(1)),
                          MakeTimeAccessor(Own(&Parameters::teardownDelay)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("RoutingDelay",
                          "The cost of computing a route (section V).",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(Own(&Parameters::routingDelay)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("RetransmitTimeout",
                          "How long a message waits for its acknowledgement, beyond the link's "
                          "round trip. A flooded update waits 20 times as long, the first time.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(Own(&Parameters::retransmitTimeout)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("Attempts",
                          "How often a message is sent before its link is taken to be down.",
                          UintegerValue(8),
                          MakeUintegerAccessor(Own(&Parameters::attempts)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("KeepAliveInterval",
                          "How long a link in use may be silent before it is probed, and the time "
                          "between probes of a link that is down.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(Own(&Parameters::keepAliveInterval)),
                          MakeTimeChecker(MilliSeconds(1), Days(365)))
            .AddAttribute(
                "QueueLimit",
                "How many control frames, and how many frames of reserved flows, may wait "
                "at each device.",
                UintegerValue(10000),
                MakeUintegerAccessor(Own(&Parameters::queueLimit)),
                MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("FirstSequenceNumber",
                          "The number of the first message on a link, in each epoch. Neighbours "
                          "must agree on it. Numbers wrap at 2^16.",
                          UintegerValue(0),
                          MakeUintegerAccessor(Own(&Parameters::firstSequence)),
                          MakeUintegerChecker<uint16_t>())
            .AddTraceSource("Outcome",
                            "A flow that starts at this node was accepted, blocked or broken.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_outcomeTrace),
                            "ns3::psu::RoutingProtocol::OutcomeTracedCallback")
            .AddTraceSource("ReservedChanged",
                            "The bandwidth reserved out of an interface changed.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_reservedTrace),
                            "ns3::psu::RoutingProtocol::ReservedTracedCallback")
            .AddTraceSource("RouteChanged",
                            "A flow entered the flow-switching table, or left it.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeTrace),
                            "ns3::psu::RoutingProtocol::RouteTracedCallback")
            .AddTraceSource("LinkChanged",
                            "The node took one of its links to be down, or up again.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_linkTrace),
                            "ns3::psu::RoutingProtocol::LinkTracedCallback");
    return tid;
}

} // namespace ns3::psu
