// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "dsdv-sink-routing-protocol.h"

#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3::dsdvsink
{

TypeId
RoutingProtocol::GetTypeId()
{
    // An accessor needs a member of this class, and not of its base.
    Time RoutingProtocol::*const interval = &RoutingProtocol::updateInterval;
    uint32_t RoutingProtocol::*const holds = &RoutingProtocol::holdTimes;
    Time RoutingProtocol::*const settling = &RoutingProtocol::settlingTime;
    double RoutingProtocol::*const weight = &RoutingProtocol::weightedFactor;
    static TypeId tid =
        TypeId("ns3::dsdvsink::RoutingProtocol")
            .SetParent<wsn::Ipv4Shim>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("PeriodicUpdateInterval",
                          "How often a sink issues a new sequence number, which every node passes "
                          "on. The default is that of ns-3's DSDV.",
                          TimeValue(Seconds(15)),
                          MakeTimeAccessor(interval),
                          MakeTimeChecker(MilliSeconds(1), Hours(24)))
            .AddAttribute("MinUpdateInterval",
                          "The least time from a sink's last sequence number to one that answers "
                          "a broken route.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&RoutingProtocol::m_minUpdateInterval),
                          MakeTimeChecker(MilliSeconds(1), Hours(24)))
            .AddAttribute("HoldTimes",
                          "A route is broken after so many periods with no new sequence number.",
                          UintegerValue(3),
                          MakeUintegerAccessor(holds),
                          MakeUintegerChecker<uint32_t>(2, 1000))
            .AddAttribute("SettlingTime",
                          "The first estimate of the time from the first route of a sequence "
                          "number to its best. A route that is longer than the last waits for "
                          "twice the estimate before it is advertised.",
                          TimeValue(MilliSeconds(500)),
                          MakeTimeAccessor(settling),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute(
                "WeightedFactor",
                "The weight of the old estimate of the settling time against a new sample.",
                DoubleValue(0.875),
                MakeDoubleAccessor(weight),
                MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Jitter",
                          "The longest random delay before an update.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&RoutingProtocol::m_jitter),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("LinkFailures",
                          "A link is broken once the MAC has given up so many packets on it in a "
                          "row. Until then each is sent again.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&RoutingProtocol::m_linkFailures),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("MaxQueueLength",
                          "How many packets a node keeps while it has no route for them.",
                          UintegerValue(64),
                          MakeUintegerAccessor(&RoutingProtocol::m_maxQueueLength),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxQueueTime",
                          "How long after a packet came a node still waits for a route for it, or "
                          "sends it again.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(&RoutingProtocol::m_maxQueueTime),
                          MakeTimeChecker(Time(0), Minutes(5)))
            .AddTraceSource("RouteChanged",
                            "The node took a new route, of so many hops, or lost one (255).",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeTrace),
                            "ns3::dsdvsink::RoutingProtocol::RouteTracedCallback");
    return tid;
}

} // namespace ns3::dsdvsink
