// SPDX-License-Identifier: GPL-2.0-only

#include "shr-forwarder.h"

#include "shr-congestion-rules.h"
#include "shr-election.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::shr
{

NS_LOG_COMPONENT_DEFINE("ShrForwarder");

using wsn::DropReason;

namespace
{

/// A packet is remembered for this many holding times after it was last heard nearby.
constexpr int SEEN_HOLDING_TIMES = 8;

} // namespace

Forwarder::Forwarder(Host& host, const Parameters& parameters, CostTable& table)
    : m_host(host),
      m_parameters(parameters),
      m_table(table),
      m_congestion(std::make_unique<CongestionRules>(parameters)),
      m_events(std::make_unique<EventGarbageCollector>())
{
}

Forwarder::~Forwarder()
{
    for (auto& [id, copy] : m_copies)
    {
        copy.timer.Cancel();
    }
}

void
Forwarder::Send(Header header, Ptr<const Packet> payload)
{
    const uint32_t distance = m_table.GetDistance(header.target).value_or(0);
    header.hopLimit =
        std::min<uint32_t>(header.hopLimit, m_parameters.GetHopLimit(distance, header.scout));
    Ptr<Packet> frame = payload->Copy();
    frame->AddHeader(header);

    const PacketId id = header.GetId();
    MarkSeen(id);
    // A damaged frame may have carried this number already. This replaces any copy that it left.
    StoreCopy(header, frame);
    Transmit(id);
}

void
Forwarder::Overhear(const Header& header, Ptr<const Packet> frame)
{
    FollowProgress(header);
    // Receiver rule 1: only a resend makes a node compete for a packet that it has seen.
    if (MarkSeen(header.GetId()) && !header.resend)
    {
        return;
    }
    if (header.resend && m_congestion->HasMovedOn(header, Simulator::Now()))
    {
        NS_LOG_INFO("Acknowledging the resend of packet " << frame->GetUid()
                                                          << ", which has already moved on");
        Header ack = header;
        ack.distance = m_table.GetDistance(header.target).value_or(header.distance);
        Acknowledge(ack, m_parameters.ackGuard);
    }
    else
    {
        Compete(header, frame);
    }
}

bool
Forwarder::Accept(const Header& header)
{
    // The target answers when a forwarder in the first slot would, after the last hop's ACK.
    Header ack = header;
    ack.hopCount = header.hopCount + 1;
    ack.distance = 0;
    Acknowledge(ack, m_parameters.ackGuard);

    const Time packetLifetime = m_parameters.GetHoldingTime() * MAX_HOPS;
    const bool isFirst = !m_accepted.IsDuplicate(header.GetId(), Simulator::Now(), packetLifetime);
    NS_LOG_LOGIC("Acknowledging, as its target, " << (isFirst ? "" : "a duplicate of ") << header);
    return isFirst;
}

void
Forwarder::OverhearAck(const Header& header)
{
    FollowProgress(header);
}

void
Forwarder::FollowProgress(const Header& heard)
{
    auto it = m_copies.find(heard.GetId());
    if (it == m_copies.end())
    {
        return;
    }
    Copy& copy = it->second;
    const Progress progress = CompareProgress(heard, copy.header.hopCount);
    if (progress == Progress::BEHIND)
    {
        return;
    }
    if (copy.transmissions == 0 || (copy.transmissions == 1 && copy.sent.Withdraw()))
    {
        NS_LOG_INFO("Lost the election for packet " << copy.frame->GetUid() << ": heard " << heard);
        Release(it);
    }
    else if (progress == Progress::AHEAD)
    {
        OnResponse(it, heard);
    }
    else if (heard.type != MessageType::ACK)
    {
        copy.hasRival = true;
    }
}

void
Forwarder::Compete(const Header& heard, Ptr<const Packet> frame)
{
    if (m_parameters.learnFromData && !m_table.GetDistance(heard.target))
    {
        // Capped, so that a node can also learn from a sender whose distance is at the limit.
        m_table.LearnFromNeighbour(heard.target, std::min<uint8_t>(heard.distance, MAX_HOPS - 1));
    }
    const auto distance = m_table.GetDistance(heard.target);
    if (!distance || heard.hopCount >= heard.hopLimit)
    {
        NS_LOG_INFO(
            "Not competing for packet "
            << frame->GetUid()
            << (distance ? ": it is at its hop limit" : ": no distance to its target is known"));
        return;
    }

    if (!m_congestion->MayCompete(heard, *distance))
    {
        NS_LOG_INFO("Not competing for packet " << frame->GetUid()
                                                << ": this node is no nearer than its sender");
        return;
    }

    double draw = m_host.Draw();
    if (m_parameters.energyWeight > 0)
    {
        draw = FavourEnergy(draw, m_host.GetResidualEnergy(), m_parameters.energyWeight);
    }
    const Time backoff = Backoff(m_parameters, *distance, heard.distance - 1, draw);
    NS_LOG_INFO("Competing for packet "
                << frame->GetUid() << (heard.resend ? ", which was resent" : "")
                << ": own distance " << +*distance << ", the sender's " << +heard.distance
                << ", so the back-off is " << backoff.As(Time::MS));

    // Receiver rule 2: a resend starts the election afresh, whatever this node held.
    Copy& copy = StoreCopy(heard, frame);
    copy.header.hopCount = heard.hopCount + 1;
    copy.timer = Simulator::Schedule(m_parameters.ackGuard + backoff + DrawJitter(),
                                     &Forwarder::Transmit,
                                     this,
                                     heard.GetId());
}

/// Starts a new copy of a packet, and calls off any earlier one.
Forwarder::Copy&
Forwarder::StoreCopy(const Header& header, Ptr<const Packet> frame)
{
    Copy& copy = m_copies[header.GetId()];
    copy.timer.Cancel();
    copy.sent.Withdraw();
    copy = Copy();
    copy.header = header;
    copy.frame = frame;
    return copy;
}

void
Forwarder::Transmit(PacketId id)
{
    auto it = m_copies.find(id);
    Copy& copy = it->second;
    const auto distance = m_table.GetDistance(copy.header.target);
    if (!distance || !m_host.IsUp())
    {
        Drop(it, distance ? DropReason::NODE_DOWN : DropReason::NO_ROUTE);
        return;
    }
    NS_LOG_INFO((copy.transmissions > 0     ? "Resending packet "
                 : copy.header.hopCount > 1 ? "Won the election: forwarding packet "
                                            : "Sending own packet ")
                << copy.frame->GetUid() << " at distance " << +*distance << " from "
                << copy.header.target);
    copy.header.distance = *distance;
    copy.header.resend = copy.transmissions > 0; // sender rules 1 and 2
    ++copy.transmissions;
    copy.timer =
        Simulator::Schedule(m_parameters.GetResponseTimeout(), &Forwarder::OnTimeout, this, id);

    m_events->Track(
        Simulator::Schedule(m_parameters.GetHopTime(), &Forwarder::CheckMacWait, this, id));
    const SentFrame sent = m_host.Broadcast(Header(copy.header), PayloadOf(copy.frame));
    // Sending can empty the battery, and that stops this forwarder.
    if (it = m_copies.find(id); it != m_copies.end())
    {
        it->second.sent = sent;
    }
}

/// A frame that waits longer than an election lasts shows that the channel is congested.
void
Forwarder::CheckMacWait(PacketId id)
{
    const auto it = m_copies.find(id);
    const bool isStillHeld = it != m_copies.end() && it->second.sent.IsHeld();
    if (isStillHeld)
    {
        m_congestion->NoteLateFrame(Simulator::Now());
    }
    m_host.NotifyMacWait(isStillHeld);
}

void
Forwarder::OnResponse(Copies::iterator copy, const Header& heard)
{
    Header own = copy->second.header;
    // A resend that never left the queue had no part in this response.
    const bool afterResend = copy->second.transmissions > (copy->second.sent.Withdraw() ? 2 : 1);
    NS_LOG_INFO("Packet " << copy->second.frame->GetUid()
                          << " has moved on, so this node acknowledges it: heard " << heard);
    Release(copy);
    m_congestion->NoteResponse(own, heard, Simulator::Now());

    // Only a node that took the very next hop says anything about this node's distance.
    if (m_parameters.variant == SHR_RR && heard.hopCount == own.hopCount + 1)
    {
        const bool showsBreak = afterResend && m_congestion->TakesResendForBreak();
        m_table.Repair(own.target,
                       {heard.GetId(), heard.distance, showsBreak},
                       m_parameters.repairThreshold);
    }
    own.distance = m_table.GetDistance(own.target).value_or(own.distance);
    Acknowledge(own, Time(0)); // sender rules 3 and 5
}

void
Forwarder::OnLostInQueue(Ptr<const Packet> frame, DropReason reason)
{
    const auto it = std::find_if(m_copies.begin(), m_copies.end(), [&frame](const auto& entry) {
        return entry.second.sent.link && entry.second.sent.packet == frame;
    });
    if (it != m_copies.end())
    {
        Drop(it, reason);
    }
}

void
Forwarder::OnTimeout(PacketId id)
{
    auto it = m_copies.find(id);
    const Header header = it->second.header;
    if (it->second.sent.Withdraw())
    {
        NS_LOG_INFO("Giving up packet "
                    << it->second.frame->GetUid()
                    << ": it was still in the MAC's queue when its response was due");
        Drop(it, DropReason::QUEUE_TIMEOUT); // It was never sent, so nobody could respond.
    }
    else if (it->second.hasRival && m_parameters.yieldToRival)
    {
        NS_LOG_INFO("No response to packet " << it->second.frame->GetUid()
                                             << ": leaving it to the rival that sent it too");
        Release(it);
    }
    else if (it->second.transmissions <= m_parameters.maxResends &&
             !m_congestion->MayResend(Simulator::Now()))
    {
        NS_LOG_INFO("Giving up packet " << it->second.frame->GetUid()
                                        << ": no response, and the channel is too busy to resend");
        Drop(it, DropReason::NO_RESPONSE);
    }
    else if (it->second.transmissions <= m_parameters.maxResends)
    {
        // Senders that collided time out together, and must not collide again.
        const Time wait = m_parameters.GetHopTime() * m_host.Draw();
        NS_LOG_INFO("No response to packet " << it->second.frame->GetUid() << " within "
                                             << m_parameters.GetResponseTimeout().As(Time::MS)
                                             << ": will resend it in " << wait.As(Time::MS));
        it->second.timer = Simulator::Schedule(wait, &Forwarder::Transmit, this, id);
    }
    else if (header.hopCount >= header.hopLimit)
    {
        Drop(it, DropReason::HOP_LIMIT);
        if (header.scout)
        {
            m_host.NotifyScoutLost(header.target);
        }
    }
    else
    {
        NS_LOG_INFO("Giving up packet " << it->second.frame->GetUid() << ": no response to "
                                        << it->second.transmissions << " transmissions");
        Drop(it, DropReason::NO_RESPONSE);
        m_host.NotifyIsolated(header.target); // sender rule 4
    }
}

void
Forwarder::Acknowledge(Header ack, Time delay)
{
    ack.type = MessageType::ACK;
    ack.resend = false;
    ack.scout = false;
    m_events->Track(
        Simulator::Schedule(delay + DrawJitter(), [this, ack] { m_host.Broadcast(ack, nullptr); }));
}

void
Forwarder::Release(Copies::iterator copy)
{
    Copy released = m_copies.extract(copy).mapped();
    released.timer.Cancel();
    if (released.header.type == MessageType::DATA)
    {
        m_host.NotifyReleased(released.frame);
    }
}

void
Forwarder::Drop(Copies::iterator copy, DropReason reason)
{
    Copy dropped = m_copies.extract(copy).mapped();
    dropped.timer.Cancel();
    dropped.sent.Withdraw();
    if (dropped.header.type == MessageType::DATA)
    {
        m_host.NotifyDropped(dropped.frame, reason);
    }
}

void
Forwarder::Stop()
{
    m_events = std::make_unique<EventGarbageCollector>();
    while (!m_copies.empty())
    {
        Drop(m_copies.begin(), DropReason::NODE_DOWN);
    }
}

void
Forwarder::ForEachHeldPacket(const Visitor& visit) const
{
    for (const auto& [id, copy] : m_copies)
    {
        visit(copy.frame);
    }
}

bool
Forwarder::MarkSeen(PacketId id)
{
    return m_seen.IsDuplicate(id,
                              Simulator::Now(),
                              m_parameters.GetHoldingTime() * SEEN_HOLDING_TIMES);
}

Time
Forwarder::DrawJitter()
{
    return m_parameters.jitter * m_host.Draw();
}

} // namespace ns3::shr
