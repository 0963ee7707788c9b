// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "rpl-routing-protocol.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    using P = RoutingProtocol;
    static TypeId tid =
        TypeId("ns3::rpl::RoutingProtocol")
            .SetParent<Ipv6RoutingProtocol>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("ObjectiveFunction",
                          "A root's objective function. Another node uses its own value if that is "
                          "the root's class or a variant with its code point, and otherwise runs "
                          "the root's class.",
                          StringValue("ns3::rpl::Mrhof"),
                          MakeObjectFactoryAccessor(Member(&P::objectiveFunction)),
                          MakeObjectFactoryChecker())
            .AddAttribute("Mode",
                          "A root's Mode of Operation (RFC 6550, 6.3.1).",
                          EnumValue(STORING),
                          wsn::MakeEnumMemberAccessor(Member(&P::mode)),
                          MakeEnumChecker(NO_DOWNWARD_ROUTES,
                                          "NoDownwardRoutes",
                                          NON_STORING,
                                          "NonStoring",
                                          STORING,
                                          "Storing",
                                          STORING_MULTICAST,
                                          "StoringMulticast"))
            .AddAttribute("Grounded",
                          "Whether a root's DODAG is grounded (RFC 6550, 8.2.2.2).",
                          BooleanValue(true),
                          MakeBooleanAccessor(Member(&P::grounded)),
                          MakeBooleanChecker())
            .AddAttribute("Preference",
                          "A root's DODAGPreference; 7 is the best (RFC 6550, 6.3.1).",
                          UintegerValue(0),
                          MakeUintegerAccessor(Member(&P::preference)),
                          MakeUintegerChecker<uint8_t>(0, 7))
            .AddAttribute("DioIntervalMin",
                          "A root's DIOIntervalMin: Trickle's shortest interval is 2 to this "
                          "power, in ms (RFC 6550, 8.3.1).",
                          UintegerValue(12),
                          MakeUintegerAccessor(Member(&P::intervalMin)),
                          MakeUintegerChecker<uint8_t>(0, 40))
            .AddAttribute("DioIntervalDoublings",
                          "A root's DIOIntervalDoublings (RFC 6550, 8.3.1).",
                          UintegerValue(8),
                          MakeUintegerAccessor(Member(&P::intervalDoublings)),
                          MakeUintegerChecker<uint8_t>(0, 40))
            .AddAttribute(
                "DioRedundancy",
                "A root's DIORedundancyConstant; 0 never suppresses a DIO (RFC 6550, 8.3.1).",
                UintegerValue(10),
                MakeUintegerAccessor(Member(&P::redundancy)),
                MakeUintegerChecker<uint8_t>())
            .AddAttribute("MinHopRankIncrease",
                          "A root's MinHopRankIncrease (RFC 6550, 3.5.1).",
                          UintegerValue(256),
                          MakeUintegerAccessor(Member(&P::minHopRankIncrease)),
                          MakeUintegerChecker<uint16_t>(1, INFINITE_RANK - 1))
            .AddAttribute("MaxRankIncrease",
                          "A root's DAGMaxRankIncrease: how far above its lowest rank a node may "
                          "go in one version. 0 allows no rise; 65535 means seven of the objective "
                          "function's largest steps (RFC 6550, 8.2.2.4).",
                          UintegerValue(SEVEN_STEPS),
                          MakeUintegerAccessor(Member(&P::maxRankIncrease)),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("DefaultLifetime",
                          "A root's lifetime for downward routes, in LifetimeUnit; 255 is for ever "
                          "(RFC 6550, 6.7.6).",
                          UintegerValue(30),
                          MakeUintegerAccessor(Member(&P::defaultLifetime)),
                          MakeUintegerChecker<uint8_t>(1))
            .AddAttribute("LifetimeUnit",
                          "A root's unit of lifetimes, in seconds (RFC 6550, 6.7.6).",
                          UintegerValue(60),
                          MakeUintegerAccessor(Member(&P::lifetimeUnit)),
                          MakeUintegerChecker<uint16_t>(1))
            .AddAttribute(
                "GlobalRepairInterval",
                "How often a root starts a new DODAG version; 0 for never (RFC 6550, 8.2.2.1).",
                TimeValue(Time(0)),
                MakeTimeAccessor(Member(&P::globalRepairInterval)),
                MakeTimeChecker(Time(0)))
            .AddAttribute("Leaf",
                          "Whether the node refuses to be a parent (RFC 6550, 8.5).",
                          BooleanValue(false),
                          MakeBooleanAccessor(Member(&P::leaf)),
                          MakeBooleanChecker())
            .AddAttribute("FloatWhenDetached",
                          "Whether a node that loses its last parent starts a floating DODAG, "
                          "instead of poisoning (RFC 6550, 8.2.2.6).",
                          BooleanValue(false),
                          MakeBooleanAccessor(Member(&P::floatWhenDetached)),
                          MakeBooleanChecker())
            .AddAttribute("RepairDelay",
                          "How long a node that loses its last parent waits before it takes a "
                          "deeper one (RFC 6550, 8.2.2.4).",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(Member(&P::repairDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ResetOnRankDrift",
                          "Whether Trickle is reset when the rank is MinHopRankIncrease away from "
                          "the one last advertised (RFC 6550, 8.3).",
                          BooleanValue(true),
                          MakeBooleanAccessor(Member(&P::resetOnRankDrift)),
                          MakeBooleanChecker())
            .AddAttribute("ResetOnParentChange",
                          "Whether Trickle is reset at each new preferred parent (RFC 6550, 8.3).",
                          BooleanValue(false),
                          MakeBooleanAccessor(Member(&P::resetOnParentChange)),
                          MakeBooleanChecker())
            .AddAttribute("MaxDioSize",
                          "A multicast DIO of more bytes leaves out the DODAG Configuration, "
                          "which a neighbour then asks for (RFC 6550, 6.7.6). It keeps DIOs with "
                          "metrics to one frame.",
                          UintegerValue(1240),
                          MakeUintegerAccessor(Member(&P::maxDioSize)),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("DisDelay",
                          "The longest wait before a node that has just started solicits DIOs.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(Member(&P::disDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("DisInterval",
                          "The longest time between the solicitations of a node with no parent; 0 "
                          "sends none.",
                          TimeValue(Seconds(60)),
                          MakeTimeAccessor(Member(&P::disInterval)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("DaoDelay",
                          "The mean wait before a DAO (RFC 6550, 9.5).",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(Member(&P::daoDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("DaoAck",
                          "Whether DAOs ask for an acknowledgement (RFC 6550, 9.3).",
                          BooleanValue(true),
                          MakeBooleanAccessor(Member(&P::daoAck)),
                          MakeBooleanChecker())
            .AddAttribute("DaoAckTimeout",
                          "The least wait for a DAO-ACK; it doubles at each retry.",
                          TimeValue(Seconds(4)),
                          MakeTimeAccessor(Member(&P::daoAckTimeout)),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("DaoRetries",
                          "How often an unacknowledged DAO is sent again.",
                          UintegerValue(5),
                          MakeUintegerAccessor(Member(&P::daoRetries)),
                          MakeUintegerChecker<uint32_t>(0, 16))
            .AddAttribute("TargetsPerDao",
                          "The most targets in a DAO; 3 fit in one IEEE 802.15.4 frame.",
                          UintegerValue(3),
                          MakeUintegerAccessor(Member(&P::targetsPerDao)),
                          MakeUintegerChecker<uint32_t>(1, 32))
            .AddAttribute("MaxRoutes",
                          "The most downward targets in each instance; DAOs for more are rejected.",
                          UintegerValue(65536),
                          MakeUintegerAccessor(Member(&P::maxRoutes)),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxNeighbours",
                          "The size of the neighbour table.",
                          UintegerValue(256),
                          MakeUintegerAccessor(Member(&P::maxNeighbours)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("InitialEtx",
                          "The ETX of a link before it is measured.",
                          DoubleValue(2),
                          MakeDoubleAccessor(Member(&P::initialEtx)),
                          MakeDoubleChecker<double>(1, 512))
            .AddAttribute(
                "FailureEtx",
                "The least that a lost packet counts for. Up to MaxEtx, it counts for its "
                "attempts plus the present ETX.",
                DoubleValue(0),
                MakeDoubleAccessor(Member(&P::failureEtx)),
                MakeDoubleChecker<double>(0, 512))
            .AddAttribute("MaxEtx",
                          "The most that one packet counts for, whatever FailureEtx says.",
                          DoubleValue(512),
                          MakeDoubleAccessor(Member(&P::maxEtx)),
                          MakeDoubleChecker<double>(1, 512))
            .AddAttribute("MaxLinkDelay",
                          "The most that one packet's delay counts for.",
                          TimeValue(Hours(1)),
                          MakeTimeAccessor(Member(&P::maxDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("InitialLinkDelay",
                          "The delay of a link before it is measured.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(Member(&P::initialDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("LinkHistoryWeight",
                          "The weight of the old value in the moving averages of ETX and delay.",
                          DoubleValue(0.9),
                          MakeDoubleAccessor(Member(&P::historyWeight)),
                          MakeDoubleChecker<double>(0, 0.999))
            .AddAttribute("MaxLinkFailures",
                          "How many unicasts must fail in a row to make a neighbour unreachable "
                          "(RFC 6550, 8.2.1).",
                          UintegerValue(4),
                          MakeUintegerAccessor(Member(&P::maxFailures)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("LinkStaleTime",
                          "How long after its last unicast a link is due for a probe.",
                          TimeValue(Minutes(5)),
                          MakeTimeAccessor(Member(&P::staleAfter)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ProbingInterval",
                          "The mean time between probes of stale links; 0 turns all probing off.",
                          TimeValue(Seconds(60)),
                          MakeTimeAccessor(Member(&P::probingInterval)),
                          MakeTimeChecker(Time(0)))
            .AddTraceSource("ControlTx",
                            "A control message was sent.",
                            MakeTraceSourceAccessor(Member(&P::txTrace)),
                            "ns3::rpl::RoutingProtocol::MessageTracedCallback")
            .AddTraceSource("ControlRx",
                            "A well-formed control message was received.",
                            MakeTraceSourceAccessor(Member(&P::rxTrace)),
                            "ns3::rpl::RoutingProtocol::MessageTracedCallback")
            .AddTraceSource("Forward",
                            "Another node's packet was passed on.",
                            MakeTraceSourceAccessor(Member(&P::forwardTrace)),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "A packet was discarded.",
                            MakeTraceSourceAccessor(Member(&P::dropTrace)),
                            "ns3::wsn::DropTracedCallback")
            .AddTraceSource("ParentChanged",
                            "The preferred parent changed.",
                            MakeTraceSourceAccessor(Member(&P::parentTrace)),
                            "ns3::rpl::RoutingProtocol::ParentTracedCallback")
            .AddTraceSource("RankChanged",
                            "The rank changed.",
                            MakeTraceSourceAccessor(Member(&P::rankTrace)),
                            "ns3::rpl::RoutingProtocol::RankTracedCallback")
            .AddTraceSource("RouteChanged",
                            "A downward target was added or removed.",
                            MakeTraceSourceAccessor(Member(&P::routeTrace)),
                            "ns3::rpl::RoutingProtocol::RouteTracedCallback");
    return tid;
}

} // namespace ns3::rpl
