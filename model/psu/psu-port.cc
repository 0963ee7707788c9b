// SPDX-License-Identifier: GPL-2.0-only

#include "psu-port.h"

#include "psu-priority-queue.h"

#include "ns3/log.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::psu
{

NS_LOG_COMPONENT_DEFINE("PsuPort");

namespace
{

ReliableStream::Timing
MakeTiming(const Plan::Port& port, uint32_t mtu, Time timeout)
{
    const double secondsPerByte = 8.0 / std::max<uint64_t>(port.slowerRate.GetBitRate(), 1);
    // In each direction, a frame may have to wait for one of the largest size that has just begun.
    return {timeout, (port.delay + Seconds(mtu * secondsPerByte)) * 2, secondsPerByte};
}

/// The log names the node, since the event that takes a link down may have no node as its context.
std::string
Describe(const wsn::ShimPort& device)
{
    return "interface " + std::to_string(device.GetInterface()) + " of node " +
           std::to_string(device.GetDevice()->GetNode()->GetId());
}

bool
HasAddress(const wsn::ShimPort& device)
{
    return device.GetDevice()->GetNode()->GetObject<Ipv4>()->GetNAddresses(device.GetInterface()) >
           0;
}

} // namespace

Port::Port(PortId id,
           const Plan& plan,
           Ptr<wsn::ShimPort> device,
           const Parameters& parameters,
           Listener& listener)
    : m_id(id),
      m_device(device),
      m_parameters(parameters),
      m_listener(listener),
      m_timing(MakeTiming(plan.ports.at(id), device->GetMtu(), parameters.retransmitTimeout)),
      m_stream(m_timing, parameters.firstSequence)
{
}

Port::~Port()
{
    m_timer.Cancel();
}

bool
Port::IsUp() const
{
    return m_up;
}

wsn::ShimPort&
Port::GetDevice() const
{
    return *m_device;
}

Time
Port::GetDrainTime(GlobalFlowId flow) const
{
    const auto cable = DynamicCast<PointToPointNetDevice>(m_device->GetDevice());
    const auto queue = DynamicCast<PriorityQueue>(cable->GetQueue());
    const uint64_t bytes = queue ? queue->GetBytesThrough(flow) : 0;
    if (bytes == 0)
    {
        return Time(0);
    }
    DataRateValue rate;
    cable->GetAttribute("DataRate", rate);
    return Seconds(8.0 * bytes / rate.Get().GetBitRate()) + TimeStep(1);
}

void
Port::Refresh()
{
    if (m_usable == m_device->IsUsable())
    {
        return;
    }
    m_usable = !m_usable;
    if (!m_usable)
    {
        StartEpoch(m_epoch + 1, "the interface went down");
        Transmit(FrameHeader::GOODBYE);
    }
    KeepAlive();
    SetTimer();
}

void
Port::StartEpoch(uint16_t epoch, const char* cause)
{
    m_epoch = epoch;
    m_stream = ReliableStream(m_timing, m_parameters.firstSequence);
    m_overflowed = false;
    if (std::exchange(m_up, false))
    {
        NS_LOG_INFO("The link on " << Describe(*m_device) << " is down: " << cause);
        m_listener.OnLinkChanged(m_id, false);
    }
}

void
Port::DeclareDown()
{
    StartEpoch(m_epoch + 1,
               m_overflowed ? "too many messages wait for it" : "a message was never acknowledged");
    KeepAlive();
}

void
Port::Reboot(uint16_t name)
{
    m_up = false;
    StartEpoch(0, "this node rebooted");
    m_ownReboot = name;
    m_neighbourReboot.reset();
    m_hadTraffic = false;
    m_lastHeard = Time(0);
    m_keepAliveTime = Simulator::Now();
    SetTimer();
}

void
Port::AnswerReboot(uint16_t name)
{
    // The neighbour may ask many times before the first answer arrives. One new epoch is enough.
    if (std::exchange(m_neighbourReboot, name) != name || m_up)
    {
        StartEpoch(m_epoch + 1, "the neighbour rebooted");
    }
    Transmit(FrameHeader::WELCOME, {nullptr, name});
    KeepAlive();
    SetTimer();
}

void
Port::Send(Ptr<const Packet> message, bool prompt)
{
    if (m_up)
    {
        // An overflow takes the link down later, from the timer, since the caller is in the middle
        // of changing its tables.
        m_overflowed = m_overflowed || !m_stream.Push(message, prompt);
        Flush();
        SetTimer();
    }
}

void
Port::Flush()
{
    while (const auto segment = m_stream.NextToSend(Simulator::Now()))
    {
        if (segment->repeated)
        {
            NS_LOG_INFO("Resending message " << segment->sequence << " on " << Describe(*m_device)
                                             << ": it was not acknowledged in time");
        }
        Transmit(segment->prompt ? FrameHeader::PROMPT : FrameHeader::PATIENT, *segment);
    }
}

void
Port::Transmit(FrameHeader::Kind kind, const ReliableStream::Segment& segment)
{
    FrameHeader header;
    header.kind = kind;
    header.epoch = m_epoch;
    header.sequence = segment.sequence;
    header.expected = m_stream.Acknowledge();
    if (!m_device->IsUsable() && (kind != FrameHeader::GOODBYE || !HasAddress(*m_device)))
    {
        return;
    }
    if (m_ownReboot && kind != FrameHeader::WELCOME)
    {
        header.kind = FrameHeader::REBOOTED;
        header.sequence = *m_ownReboot;
    }
    const Ptr<Packet> frame = segment.message ? segment.message->Copy() : Create<Packet>();
    frame->AddHeader(header);
    m_device->Send(frame, m_device->GetDevice()->GetBroadcast());
    m_listener.OnControlSent(frame, segment.repeated);
}

void
Port::Receive(const FrameHeader& header, Ptr<const Packet> rest)
{
    if (header.kind == FrameHeader::REBOOTED)
    {
        AnswerReboot(header.sequence);
        return;
    }
    if (m_ownReboot)
    {
        // In any other epoch, the neighbour may still hold flows and messages from before.
        if (header.kind != FrameHeader::WELCOME || header.sequence != m_ownReboot)
        {
            Transmit(FrameHeader::REBOOTED);
            return;
        }
        m_ownReboot.reset();
        m_epoch = header.epoch;
    }
    const auto lead = static_cast<int16_t>(header.epoch - m_epoch);
    if (lead < 0)
    {
        Transmit(m_up ? FrameHeader::ACK : FrameHeader::HELLO);
        return;
    }
    if (lead > 0)
    {
        StartEpoch(header.epoch, "the neighbour declared it down");
    }
    // An application that heard of the failure may have taken the interface down.
    if (header.kind == FrameHeader::GOODBYE || !m_usable)
    {
        KeepAlive();
        SetTimer();
        return;
    }
    m_lastHeard = Simulator::Now();
    if (!std::exchange(m_up, true))
    {
        NS_LOG_INFO("The link on " << Describe(*m_device) << " is up");
        m_listener.OnLinkChanged(m_id, true);
    }

    m_stream.OnAcknowledgement(header.expected);
    if (header.kind == FrameHeader::HELLO || header.kind == FrameHeader::WELCOME)
    {
        Transmit(FrameHeader::ACK);
    }
    else if (header.kind != FrameHeader::ACK)
    {
        m_stream.OnSegment(header.sequence, rest, header.kind == FrameHeader::PROMPT, m_lastHeard);
        while (const Ptr<const Packet> message = m_stream.NextReceived())
        {
            m_listener.OnMessage(m_id, message);
        }
    }
    Flush();
    SetTimer();
}

void
Port::AddFlow()
{
    ++m_flows;
    StartKeepAlive();
}

void
Port::RemoveFlow()
{
    --m_flows;
}

void
Port::NoteTraffic()
{
    m_hadTraffic = true;
    StartKeepAlive();
}

void
Port::StartKeepAlive()
{
    if (m_keepAliveTime == Time::Max())
    {
        m_keepAliveTime = Simulator::Now() + m_parameters.keepAliveInterval;
        SetTimer();
    }
}

void
Port::KeepAlive()
{
    const Time now = Simulator::Now();
    m_keepAliveTime = now + m_parameters.keepAliveInterval;
    if (!m_usable || (m_up && m_flows == 0 && !m_hadTraffic))
    {
        m_keepAliveTime = Time::Max();
    }
    else if (!m_up)
    {
        Transmit(FrameHeader::HELLO);
    }
    else if (m_lastHeard + m_parameters.keepAliveInterval > now)
    {
        m_keepAliveTime = m_lastHeard + m_parameters.keepAliveInterval;
    }
    else if (m_stream.IsIdle())
    {
        NS_LOG_LOGIC("Sending a KEEP_ALIVE on " << Describe(*m_device)
                                                << ": the link is in use, but silent");
        m_hadTraffic = false;
        const auto message = Create<Packet>();
        message->AddHeader(Message());
        Send(message, true);
    }
}

void
Port::SetTimer()
{
    // One event serves every deadline. If that deadline moves later, it fires and finds nothing.
    const Time next =
        m_overflowed
            ? Simulator::Now()
            : std::min(
                  {m_stream.GetRetryTime(), m_stream.GetAcknowledgementTime(), m_keepAliveTime});
    if (next < m_timerTime)
    {
        m_timer.Cancel();
        m_timerTime = next;
        m_timer = Simulator::Schedule(next - Simulator::Now(), &Port::OnTimer, this);
    }
}

void
Port::OnTimer()
{
    const Time now = Simulator::Now();
    if (m_overflowed ||
        (m_stream.GetRetryTime() <= now && m_stream.Rewind() >= m_parameters.attempts))
    {
        DeclareDown();
    }
    Flush();
    if (m_keepAliveTime <= now)
    {
        KeepAlive();
    }
    if (m_stream.GetAcknowledgementTime() <= now)
    {
        Transmit(FrameHeader::ACK);
    }
    m_timerTime = Time::Max();
    SetTimer();
}

} // namespace ns3::psu
