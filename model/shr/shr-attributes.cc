// SPDX-License-Identifier: GPL-2.0-only

// The attributes and trace sources of RoutingProtocol.

#include "shr-routing-protocol.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3::shr
{

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::shr::RoutingProtocol")
            .SetParent<wsn::Ipv4Shim>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RoutingProtocol>()
            .AddAttribute("Variant",
                          "Ssr (section 2), Shr (section 3.1) or ShrRr, which adds route repair "
                          "(section 3.2).",
                          EnumValue(SHR_RR),
                          wsn::MakeEnumMemberAccessor(Own(&Parameters::variant)),
                          MakeEnumChecker(SHR_RR, "ShrRr", SHR, "Shr", SSR, "Ssr"))
            .AddAttribute("Lambda",
                          "The scale of the back-off in equations (1) and (3), and the longest "
                          "delay before relaying a DREQ, DREP or HELLO.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(Own(&Parameters::lambda)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("Slot",
                          "The slot of equation (4). Section 5 advises one to two frame times.",
                          TimeValue(MilliSeconds(12)),
                          MakeTimeAccessor(Own(&Parameters::slot)),
                          MakeTimeChecker(MicroSeconds(1), Hours(1)))
            .AddAttribute("AckGuard",
                          "Time left free for the previous sender's ACK, before the first slot.",
                          TimeValue(MicroSeconds(1500)),
                          MakeTimeAccessor(Own(&Parameters::ackGuard)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("Jitter",
                          "The longest random delay added to a back-off or an ACK, so that "
                          "carrier sense can part two nodes in one slot.",
                          TimeValue(MicroSeconds(20)),
                          MakeTimeAccessor(Own(&Parameters::jitter)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("ResponseTimeout",
                          "How long a sender waits for a response (sender rule 1). Zero means 10 "
                          "times the greater of Lambda and Slot.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(Own(&Parameters::responseTimeout)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("MaxResends",
                          "How often an unanswered packet is resent (sender rule 2).",
                          UintegerValue(1),
                          MakeUintegerAccessor(Own(&Parameters::maxResends)),
                          MakeUintegerChecker<uint32_t>(0, 100))
            .AddAttribute("RepairThreshold",
                          "How many packets in a row must call for a change of distance before "
                          "ShrRr makes it (section 6.2).",
                          UintegerValue(2),
                          MakeUintegerAccessor(Own(&Parameters::repairThreshold)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("YieldToRival",
                          "Whether a sender that hears another node take the same hop leaves any "
                          "resend to that node (sender rule 2).",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::yieldToRival)),
                          MakeBooleanChecker())
            .AddAttribute("AvoidCongestion",
                          "Rules for a busy channel, which are not the paper's: only nearer nodes "
                          "compete until a packet is resent; a resend of a packet that has moved "
                          "on is only acknowledged; a node whose frames wait long does not resend; "
                          "and sender rule 3 replaces rule 5.",
                          BooleanValue(false),
                          MakeBooleanAccessor(Own(&Parameters::avoidCongestion)),
                          MakeBooleanChecker())
            .AddAttribute("HopSlack",
                          "A packet that is not a scout may take its source's distance in hops and "
                          "this many more (section 2's time-to-live). At 254 only ExtraHops binds.",
                          UintegerValue(4),
                          MakeUintegerAccessor(Own(&Parameters::hopSlack)),
                          MakeUintegerChecker<uint32_t>(0, MAX_HOPS))
            .AddAttribute("ScoutInterval",
                          "One in so many packets of a flow is a scout, which HopSlack does not "
                          "bind. If only scouts arrive, or one meets its hop limit, the "
                          "destination floods new distances. Zero means no scouts.",
                          UintegerValue(16),
                          MakeUintegerAccessor(Own(&Parameters::scoutInterval)),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("ExtraHops",
                          "No packet may take more than twice its source's distance in hops and "
                          "this many more, nor more than its IP TTL. See also HopSlack.",
                          UintegerValue(16),
                          MakeUintegerAccessor(Own(&Parameters::extraHops)),
                          MakeUintegerChecker<uint32_t>(0, MAX_HOPS))
            .AddAttribute("EnergyWeight",
                          "How much of the back-off's random draw is replaced by the spent share "
                          "of the node's battery (section 8). Zero is the paper's protocol.",
                          DoubleValue(0),
                          MakeDoubleAccessor(Own(&Parameters::energyWeight)),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("LearnFromData",
                          "Whether a node that no flood reached takes its distance from the "
                          "first DATA that it hears.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::learnFromData)),
                          MakeBooleanChecker())
            .AddAttribute("LearnWayBack",
                          "Whether a node lowers its distance to a source to the hop count of "
                          "that source's DATA. ShrRr waits for RepairThreshold such frames.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::learnWayBack)),
                          MakeBooleanChecker())
            .AddAttribute("SuppressFloods",
                          "Whether floods are cut short as in sections 4.1 and 4.2. If not, every "
                          "node relays them, and a lossless network learns exact distances.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::suppressFloods)),
                          MakeBooleanChecker())
            .AddAttribute("SuppressReplies",
                          "Whether SuppressFloods also lets a second copy of a DREP cancel a "
                          "node's relay, as one of a DREQ does. Section 4.2 does not say.",
                          BooleanValue(true),
                          MakeBooleanAccessor(Own(&Parameters::suppressReplies)),
                          MakeBooleanChecker())
            .AddAttribute("DiscoveryTimeout",
                          "How long a source waits for a DREP; doubled at each retry. Zero means "
                          "30 times the greater of Lambda and Slot.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(Own(&Parameters::discoveryTimeout)),
                          MakeTimeChecker(Time(0), Hours(1)))
            .AddAttribute("DiscoveryRetries",
                          "How often an unanswered DREQ is repeated.",
                          UintegerValue(3),
                          MakeUintegerAccessor(Own(&Parameters::discoveryRetries)),
                          MakeUintegerChecker<uint32_t>(0, 16))
            .AddAttribute("BufferSize",
                          "How many datagrams a source holds while it waits for DREPs.",
                          UintegerValue(64),
                          MakeUintegerAccessor(Own(&Parameters::bufferSize)),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("FirstSequenceNumber",
                          "The number of the node's first packet. Numbers wrap at 2^32.",
                          UintegerValue(0),
                          MakeUintegerAccessor(Own(&Parameters::firstSequence)),
                          MakeUintegerChecker<uint32_t>())
            .AddTraceSource("RouteChanged",
                            "The distance to a destination was learned, changed or forgotten.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeChangedTrace),
                            "ns3::shr::RoutingProtocol::RouteChangedCallback")
            .AddTraceSource("Isolated",
                            "No neighbour answered a resent packet (sender rule 4).",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_isolatedTrace),
                            "ns3::shr::RoutingProtocol::IsolatedCallback");
    return tid;
}

} // namespace ns3::shr
