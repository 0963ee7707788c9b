// SPDX-License-Identifier: GPL-2.0-only

#include "primar-neighbours.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"

#include <algorithm>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarNeighbours");

using wsn::DropReason;

namespace
{

/// Control messages rank above priority 1.
constexpr uint8_t CONTROL = 0;

/// The highest of IEEE 802.1D's priorities, which is what a SocketPriorityTag holds.
constexpr int TOP_MAC_PRIORITY = 7;

/// How long to wait for a MAC's outcome. None comes for a frame that its queue took and then lost.
constexpr int LOST_IN_QUEUE_S = 60;

/// How long to wait for the FEEDBACK on a frame that the MAC has delivered.
constexpr int LATE_REPORT_S = 5;

bool
AsksForReport(const DataHeader& header)
{
    return header.type == MessageType::DATA || header.type == MessageType::PROBE;
}

} // namespace

Neighbours::Neighbours(const Parameters& parameters, Hooks hooks)
    : m_parameters(parameters),
      m_hooks(std::move(hooks))
{
}

Neighbours::~Neighbours()
{
    Stop();
}

void
Neighbours::Stop()
{
    for (Pending& pending : m_pending)
    {
        pending.timer.Cancel();
    }
    m_pending.clear();
}

void
Neighbours::Forget()
{
    m_links.Clear();
    m_nextProbeSequence = 0;
}

void
Neighbours::AddPort(wsn::ShimPort& port)
{
    wsn::Link& link = port.GetLink();
    m_ports.emplace_back(&port, link.SetAckWriter(MakeCallback(&Neighbours::WriteAck, this)));
    link.TraceConnectWithoutContext("Unicast", MakeCallback(&Neighbours::OnUnicast, this));
}

void
Neighbours::Learn(Ipv4Address neighbour, wsn::ShimPort& port, const Address& linkAddress)
{
    m_links[neighbour] = {&port, linkAddress};
}

void
Neighbours::AddTo(wsn::CacheHints& hints) const
{
    hints.AddObject(m_links);
    m_links.AddTo(hints);
}

Ipv4Address
Neighbours::GetOwnAddress() const
{
    return m_hooks.getAddress();
}

bool
Neighbours::IsAcknowledged(Ipv4Address neighbour) const
{
    const LinkToNeighbour* link = m_links.Find(neighbour);
    return link && link->port->GetLink().ReportsUnicasts();
}

Ptr<Packet>
Neighbours::MakeFrame(const Header& header, Ptr<const Packet> body, uint8_t priority) const
{
    Ptr<Packet> frame = body ? body->Copy() : Create<Packet>();
    frame->AddHeader(header);
    NS_LOG_LOGIC("Sending packet " << frame->GetUid() << ": " << header);
    SocketPriorityTag tag;
    frame->RemovePacketTag(tag);
    if (m_parameters.priorityQueue)
    {
        tag.SetPriority(std::max(TOP_MAC_PRIORITY - priority, 0));
        frame->AddPacketTag(tag);
    }
    if (priority == CONTROL)
    {
        m_hooks.onControlSent(frame);
    }
    return frame;
}

void
Neighbours::Broadcast(ControlHeader header)
{
    header.sender = GetOwnAddress();
    Broadcast(MakeFrame(header, nullptr, CONTROL));
}

void
Neighbours::Broadcast(DataHeader header, Ptr<const Packet> datagram)
{
    header.sender = GetOwnAddress();
    Broadcast(MakeFrame(header, datagram, header.priority));
}

void
Neighbours::Broadcast(Ptr<const Packet> frame)
{
    for (const auto& [port, acksReport] : m_ports)
    {
        if (frame->GetSize() > port->GetMtu())
        {
            m_hooks.drop(frame, DropReason::TOO_BIG);
        }
        else if (port->IsUsable())
        {
            port->Send(frame, port->GetDevice()->GetBroadcast());
        }
    }
}

void
Neighbours::Send(Ipv4Address neighbour, ControlHeader header, Completion completion)
{
    header.sender = GetOwnAddress();
    Send(neighbour, MakeFrame(header, nullptr, CONTROL), std::nullopt, std::move(completion));
}

void
Neighbours::Send(Ipv4Address neighbour,
                 DataHeader header,
                 Ptr<const Packet> body,
                 Completion completion)
{
    header.sender = GetOwnAddress();
    const bool isControl =
        header.type == MessageType::PROBE || header.type == MessageType::FEEDBACK;
    Send(neighbour,
         MakeFrame(header, body, isControl ? CONTROL : header.priority),
         AsksForReport(header) ? std::optional(header) : std::nullopt,
         std::move(completion));
}

void
Neighbours::Probe(Ipv4Address neighbour, Completion completion)
{
    DataHeader header;
    header.type = MessageType::PROBE;
    header.sequence = m_nextProbeSequence++;
    Send(neighbour, header, Create<Packet>(m_parameters.probeSize), std::move(completion));
}

void
Neighbours::Send(Ipv4Address neighbour,
                 Ptr<const Packet> frame,
                 std::optional<DataHeader> reportDueFor,
                 Completion completion)
{
    const LinkToNeighbour* link = m_links.Find(neighbour);
    if (!link)
    {
        // It is a sink that has lost its address, and so routes to itself as to a neighbour.
        m_hooks.drop(frame, DropReason::NO_ROUTE);
        return;
    }
    const auto [port, linkAddress] = *link;
    const bool fits = frame->GetSize() <= port->GetMtu();
    const bool maySend = fits && port->IsUsable();
    Ptr<const Packet> sent;
    if (maySend)
    {
        sent = port->TrySend(frame, linkAddress);
    }
    else
    {
        m_hooks.drop(frame, fits ? DropReason::NODE_DOWN : DropReason::TOO_BIG);
    }
    if (!completion)
    {
        return;
    }

    m_pending.push_back(
        {neighbour, reportDueFor, sent, Simulator::Now(), std::move(completion), {}});
    const auto pending = std::prev(m_pending.end());
    if (!maySend)
    {
        SetTimer(pending, Time(0), fits ? Outcome::FAILED : Outcome::UNKNOWN);
    }
    else if (!sent)
    {
        SetTimer(pending, Time(0), Outcome::UNSENT);
    }
    else if (port->GetLink().ReportsUnicasts())
    {
        SetTimer(pending, Seconds(LOST_IN_QUEUE_S), Outcome::UNSENT);
    }
    else
    {
        SetTimer(pending,
                 m_parameters.feedbackTimeout,
                 reportDueFor ? Outcome::FAILED : Outcome::UNKNOWN);
    }
}

Ptr<Packet>
Neighbours::WriteAck(Ptr<const Packet> frame, uint16_t etherType) const
{
    DataHeader header;
    if (etherType != ETHER_TYPE || frame->PeekHeader(header) == 0 || !AsksForReport(header))
    {
        return nullptr;
    }
    auto bytes = Create<Packet>();
    bytes->AddHeader(m_hooks.report(frame));
    return bytes;
}

void
Neighbours::Answer(const DataHeader& header, Ptr<const Packet> frame, const wsn::ShimPort& port)
{
    const bool macAnswers = std::any_of(m_ports.begin(), m_ports.end(), [&port](const auto& entry) {
        return entry.first == &port && entry.second;
    });
    if (AsksForReport(header) && !macAnswers)
    {
        DataHeader feedback = header;
        feedback.type = MessageType::FEEDBACK;
        auto body = Create<Packet>();
        body->AddHeader(m_hooks.report(frame));
        Send(header.sender, feedback, body);
    }
}

void
Neighbours::ReceiveFeedback(const DataHeader& header, const DelayReport& report)
{
    const auto pending = std::find_if(m_pending.begin(), m_pending.end(), [&](const Pending& p) {
        return p.neighbour == header.sender && p.reportDueFor &&
               p.reportDueFor->sequence == header.sequence &&
               p.reportDueFor->expiry == header.expiry;
    });
    if (pending != m_pending.end())
    {
        Finish(pending, Outcome::ANSWERED, report.delay);
    }
}

void
Neighbours::OnUnicast(const wsn::UnicastOutcome& outcome)
{
    const auto pending = std::find_if(m_pending.begin(), m_pending.end(), [&](const Pending& p) {
        return p.frame == outcome.packet;
    });
    if (pending == m_pending.end())
    {
        return;
    }
    DelayReport report;
    if (!outcome.delivered)
    {
        Finish(pending, Outcome::FAILED);
    }
    else if (outcome.ackPayload && outcome.ackPayload->PeekHeader(report) > 0)
    {
        Finish(pending, Outcome::ANSWERED, report.delay);
    }
    else
    {
        // The frame arrived, so a slow report is no failure. Equation (2) must count its delay.
        SetTimer(pending,
                 pending->reportDueFor ? Seconds(LATE_REPORT_S) : Time(0),
                 Outcome::UNKNOWN);
    }
}

void
Neighbours::SetTimer(PendingList::iterator pending, Time wait, Outcome::Result result)
{
    pending->timer.Cancel();
    pending->timer =
        Simulator::Schedule(wait, [this, pending, result] { Finish(pending, result); });
}

void
Neighbours::Finish(PendingList::iterator pending,
                   Outcome::Result result,
                   std::optional<Time> successorDelay)
{
    if (result == Outcome::FAILED)
    {
        NS_LOG_INFO("No answer from " << pending->neighbour << " after "
                                      << (Simulator::Now() - pending->sent).As(Time::MS));
    }
    Pending finished = std::move(*pending);
    m_pending.erase(pending);
    // An event that is only cancelled would stay in the scheduler for up to a minute.
    Simulator::Remove(finished.timer);
    finished.completion({result, (Simulator::Now() - finished.sent) / 2, successorDelay});
}

} // namespace ns3::primar
