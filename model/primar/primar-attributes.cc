// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "primar-routing-protocol.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-rule-checker.h"

namespace ns3::primar
{

namespace
{

Ptr<const AttributeChecker>
MakeDscpTableChecker()
{
    return Create<wsn::RuleChecker<StringValue, StringChecker>>(
        "ns3::StringValue",
        [](const StringValue& text) { return ParseDscpTable(text.Get()).has_value(); },
        "DSCP:PRIORITY:DEADLINE entries with spaces between");
}

} // namespace

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::primar::RoutingProtocol")
            .SetParent<wsn::Ipv4Shim>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("Layers",
                          "M: how many priorities there are, each with its own tree.",
                          UintegerValue(3),
                          MakeUintegerAccessor(Own(&Parameters::layers)),
                          MakeUintegerChecker<uint32_t>(1, UINT8_MAX))
            .AddAttribute("Alpha",
                          "The weight of the old delay in equation (2).",
                          DoubleValue(0.875),
                          MakeDoubleAccessor(Own(&Parameters::alpha)),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("Beta",
                          "The weight of the old deviation in equation (3).",
                          DoubleValue(0.75),
                          MakeDoubleAccessor(Own(&Parameters::beta)),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute(
                "GuardDelay",
                "Whether a change of delay within the deviation of equation (3) is let pass.",
                BooleanValue(true),
                MakeBooleanAccessor(Own(&Parameters::guardDelay)),
                MakeBooleanChecker())
            .AddAttribute("RepairOnRise",
                          "Whether a rise of delay beyond the guard starts a repair, as in release "
                          "1.0.0. If not, the node only reorders its entries, and sends nothing.",
                          BooleanValue(false),
                          MakeBooleanAccessor(Own(&Parameters::repairOnRise)),
                          MakeBooleanChecker())
            .AddAttribute("BorrowInRepair",
                          "Whether a layer under repair borrows even if it has a route that is "
                          "fast enough, as in release 1.0.0.",
                          BooleanValue(false),
                          MakeBooleanAccessor(Own(&Parameters::borrowInRepair)),
                          MakeBooleanChecker())
            .AddAttribute("LinkFailures",
                          "A next hop has failed once the MAC has given up so many packets to it "
                          "in a row. Until then each is sent again.",
                          UintegerValue(3),
                          MakeUintegerAccessor(Own(&Parameters::linkFailures)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute(
                "MaxResponders",
                "Among more neighbours than this, a node answers only its share of "
                "requests and borrowed packets, and searches by broadcast. 0 is no limit.",
                UintegerValue(16),
                MakeUintegerAccessor(Own(&Parameters::maxResponders)),
                MakeUintegerChecker<uint32_t>())
            .AddAttribute("MaxMeasuredLinks",
                          "A node probes only so many neighbours of lowest rank, or Layers if that "
                          "is more, and no other while it reaches the sink directly. 0 probes all "
                          "of lower rank.",
                          UintegerValue(8),
                          MakeUintegerAccessor(Own(&Parameters::maxMeasuredLinks)),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("RepairTimeout",
                          "How long a node waits for replies to a repair request. They are sent "
                          "within half of it.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(Own(&Parameters::repairTimeout)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute(
                "RepairHoldOff",
                "The least time between a node's requests for degraded routes to one sink.",
                TimeValue(Seconds(10)),
                MakeTimeAccessor(Own(&Parameters::repairHoldOff)),
                MakeTimeChecker(Time(0)))
            .AddAttribute("AdvertDelay",
                          "The longest random wait before an urgent set-up message.",
                          TimeValue(MilliSeconds(500)),
                          MakeTimeAccessor(Own(&Parameters::advertDelay)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("ProbeInterval",
                          "The longest random wait before a node that has a route measures another "
                          "link, or advertises a changed delay.",
                          TimeValue(Seconds(4)),
                          MakeTimeAccessor(Own(&Parameters::probeInterval)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("ProbeAttempts",
                          "How many probes a neighbour may miss before it is taken to be gone.",
                          UintegerValue(3),
                          MakeUintegerAccessor(Own(&Parameters::probeAttempts)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("SlowProbe",
                          "A probe whose round trip is longer than this is repeated later, up to "
                          "ProbeAttempts probes in all. 0 repeats none.",
                          TimeValue(MilliSeconds(50)),
                          MakeTimeAccessor(Own(&Parameters::slowProbe)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("ProbeSize",
                          "Bytes of padding in a probe. If it differs from the datagrams' size, "
                          "unused links look better or worse than used ones.",
                          UintegerValue(60),
                          MakeUintegerAccessor(Own(&Parameters::probeSize)),
                          MakeUintegerChecker<uint32_t>(0, 65535))
            .AddAttribute("FeedbackTimeout",
                          "On a device that does not tell how unicasts end, how long a neighbour "
                          "has to send its FEEDBACK before it is taken to have failed.",
                          TimeValue(MilliSeconds(200)),
                          MakeTimeAccessor(Own(&Parameters::feedbackTimeout)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("JoinDelay",
                          "How long a node waits to hear of a sink before it asks.",
                          TimeValue(Seconds(5)),
                          MakeTimeAccessor(Own(&Parameters::joinDelay)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("SearchInterval",
                          "The wait after a node's first request for a route; doubled after each.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(Own(&Parameters::searchInterval)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("SearchAttempts",
                          "How often a node with no route asks before it goes quiet.",
                          UintegerValue(6),
                          MakeUintegerAccessor(Own(&Parameters::searchAttempts)),
                          MakeUintegerChecker<uint32_t>(1, 16))
            .AddAttribute("EpochInterval",
                          "The least time between a sink's set-ups.",
                          TimeValue(Seconds(10)),
                          MakeTimeAccessor(Own(&Parameters::epochInterval)),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("BufferSize",
                          "How many datagrams a node holds while it has no route for them.",
                          UintegerValue(64),
                          MakeUintegerAccessor(Own(&Parameters::bufferSize)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("FirstSequenceNumber",
                          "The number of the node's first packet. Numbers wrap at 2^16.",
                          UintegerValue(0),
                          MakeUintegerAccessor(Own(&Parameters::firstSequence)),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("SinkOnDemand",
                          "Whether a node becomes a sink when another searches for a route to it.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::sinkOnDemand)),
                          MakeBooleanChecker())
            .AddAttribute("PriorityQueue",
                          "Whether frames carry their priority to the MAC, in a SocketPriorityTag. "
                          "The MAC must be set to heed it.",
                          BooleanValue(false),
                          MakeBooleanAccessor(Own(&Parameters::priorityQueue)),
                          MakeBooleanChecker())
            .AddAttribute("DefaultPriority",
                          "Of a datagram with no ServiceTag and no entry in DscpTable. Anything "
                          "from Layers up is the lowest.",
                          UintegerValue(UINT8_MAX),
                          MakeUintegerAccessor(Own(&Parameters::defaultPriority)),
                          MakeUintegerChecker<uint32_t>(1, UINT8_MAX))
            .AddAttribute("DefaultDeadline",
                          "Of a datagram with no ServiceTag and no entry in DscpTable.",
                          TimeValue(Seconds(10)),
                          MakeTimeAccessor(Own(&Parameters::defaultDeadline)),
                          MakeTimeChecker(MicroSeconds(1), Minutes(MAX_DEADLINE_MINUTES)))
            .AddAttribute(
                "DscpTable",
                "The priority and deadline of datagrams with no ServiceTag, by DSCP. The default "
                "serves EF, AF41 and AF31.",
                StringValue("46:1:250ms 34:2:500ms 26:3:1s"),
                MakeStringAccessor(&RoutingProtocol::SetDscpTable, &RoutingProtocol::GetDscpTable),
                MakeDscpTableChecker())
            .AddTraceSource("RouteChanged",
                            "The next hops towards a sink changed.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeChangedTrace),
                            "ns3::primar::RoutingProtocol::RouteChangedCallback")
            .AddTraceSource("Repair",
                            "The node began to repair a route to this sink.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_repairTrace),
                            "ns3::primar::RoutingProtocol::RouteChangedCallback")
            .AddTraceSource("Borrow",
                            "A datagram was broadcast for the neighbours to help with.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_borrowTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

} // namespace ns3::primar
