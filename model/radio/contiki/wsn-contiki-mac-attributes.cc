// SPDX-License-Identifier: GPL-2.0-only

// The attributes of ContikiMac. The defaults are those of Contiki 2.6 on a Tmote Sky.

#include "wsn-contiki-mac.h"

#include "ns3/boolean.h"
#include "ns3/uinteger.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(ContikiMac);

TypeId
ContikiMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::ContikiMac")
            .SetParent<RadioMac>()
            .SetGroupName("WsnRouting")
            .AddConstructor<ContikiMac>()
            .AddAttribute("DutyCycling",
                          "Whether the network's radios sleep. If not, each attempt is one CCA "
                          "and one frame. All nodes must agree.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&ContikiMac::m_dutyCycling),
                          MakeBooleanChecker())
            .AddAttribute("AlwaysOn",
                          "Whether this node listens all the time among nodes that sleep.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&ContikiMac::SetAlwaysOn, &ContikiMac::IsAlwaysOn),
                          MakeBooleanChecker())
            .AddAttribute("WakeInterval",
                          "The time from one wake-up to the next, and the unit of back-off. All "
                          "nodes must agree.",
                          TimeValue(MilliSeconds(125)),
                          MakeTimeAccessor(&ContikiMac::m_wakeInterval),
                          MakeTimeChecker(MilliSeconds(10)))
            .AddAttribute("CcaTime",
                          "How long the radio is on for one clear channel assessment.",
                          TimeValue(MicroSeconds(122)),
                          MakeTimeAccessor(&ContikiMac::m_ccaTime),
                          MakeTimeChecker(MicroSeconds(1), MilliSeconds(2)))
            .AddAttribute("CcaGap",
                          "How long it is off between two; longer than StrobeGap, or a wake-up "
                          "may miss a train.",
                          TimeValue(MicroSeconds(488)),
                          MakeTimeAccessor(&ContikiMac::m_ccaGap),
                          MakeTimeChecker(MicroSeconds(1), MilliSeconds(2)))
            .AddAttribute("StrobeGap",
                          "The pause after each strobe, in which an ACK must begin.",
                          TimeValue(MicroSeconds(200)),
                          MakeTimeAccessor(&ContikiMac::m_strobeGap),
                          MakeTimeChecker(MicroSeconds(200)))
            .AddAttribute("ListenTime",
                          "The longest that the radio stays on after a CCA that found the air "
                          "busy.",
                          TimeValue(MicroSeconds(12500)),
                          MakeTimeAccessor(&ContikiMac::m_listenTime),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("MinFrameSize",
                          "Shorter frames are padded to this many bytes before their checksum.",
                          UintegerValue(43),
                          MakeUintegerAccessor(&ContikiMac::m_minFrameSize),
                          MakeUintegerChecker<uint32_t>(0, 125))
            .AddAttribute("PhaseLock",
                          "Whether a sender learns when each neighbour wakes.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&ContikiMac::m_phaseLock),
                          MakeBooleanChecker())
            .AddAttribute("LockedStrobeTime",
                          "How long it sends strobes to a neighbour that should be about to wake.",
                          TimeValue(MicroSeconds(16667)),
                          MakeTimeAccessor(&ContikiMac::m_lockedStrobeTime),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("Bursts",
                          "Whether a sender keeps a neighbour awake for all that waits for it.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&ContikiMac::m_bursts),
                          MakeBooleanChecker())
            .AddAttribute("BurstTimeout",
                          "How long a receiver waits for the next frame of a burst.",
                          TimeValue(MicroSeconds(31250)),
                          MakeTimeAccessor(&ContikiMac::m_burstTimeout),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("MaxTransmissions",
                          "How many unanswered trains of strobes a unicast is given.",
                          UintegerValue(5),
                          MakeUintegerAccessor(&ContikiMac::m_maxTransmissions),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Buffers",
                          "How many unicasts may wait in all, and also how many broadcasts.",
                          UintegerValue(8),
                          MakeUintegerAccessor(&ContikiMac::m_buffers),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("NeighbourQueues",
                          "For how many neighbours unicasts may wait at one time.",
                          UintegerValue(2),
                          MakeUintegerAccessor(&ContikiMac::m_neighbourQueues),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("DuplicateHistory",
                          "How many received frames are remembered, to reject their repeats.",
                          UintegerValue(16),
                          MakeUintegerAccessor(&ContikiMac::m_historySize),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("SimulateEveryWakeUp",
                          "Whether even a CCA that will find silence costs events. The results "
                          "are the same.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&ContikiMac::m_simulateAll),
                          MakeBooleanChecker());
    return tid;
}

} // namespace ns3::wsn
