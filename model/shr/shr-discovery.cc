// SPDX-License-Identifier: GPL-2.0-only

#include "shr-discovery.h"

#include "shr-scouts.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::shr
{

NS_LOG_COMPONENT_DEFINE("ShrDiscovery");

using wsn::DropReason;

Discovery::Discovery(Host& host,
                     const Parameters& parameters,
                     CostTable& table,
                     Forwarder& forwarder)
    : m_host(host),
      m_parameters(parameters),
      m_table(table),
      m_forwarder(forwarder),
      m_scouts(std::make_unique<Scouts>(parameters))
{
}

Discovery::~Discovery()
{
    CancelTimers();
}

Header
Discovery::MakeHeader(MessageType type, Ipv4Address origin, Ipv4Address target)
{
    Header header;
    header.type = type;
    header.origin = origin;
    header.target = target;
    header.sequence = m_parameters.firstSequence + m_packetsMade++;
    if (type != MessageType::DATA)
    {
        m_announced.insert(origin);
    }
    return header;
}

void
Discovery::Send(Ptr<const Packet> datagram, Ipv4Address origin, Ipv4Address target, uint8_t ttl)
{
    const Waiting waiting{datagram, origin, ttl};
    if (m_table.GetDistance(target))
    {
        SendData(waiting, target);
        return;
    }
    if (m_waitingCount >= m_parameters.bufferSize)
    {
        m_host.NotifyDropped(datagram, DropReason::BUFFER_FULL);
        return;
    }
    NS_LOG_INFO("Holding packet " << datagram->GetUid() << ": no distance to " << target
                                  << " is known");
    auto [search, isNew] = m_searches.try_emplace(target);
    search->second.waiting.push_back(waiting);
    ++m_waitingCount;
    if (isNew)
    {
        SendRequest(target);
    }
}

void
Discovery::SendData(const Waiting& waiting, Ipv4Address target)
{
    Header header = MakeHeader(MessageType::DATA, waiting.origin, target);
    header.hopLimit = std::clamp<uint8_t>(waiting.ttl, 1, MAX_HOPS);
    header.scout = m_scouts->CountDeparture(target);
    m_forwarder.Send(header, waiting.datagram);
}

void
Discovery::SendRequest(Ipv4Address target)
{
    Search& search = m_searches.at(target);
    if (search.requests > m_parameters.discoveryRetries)
    {
        NS_LOG_INFO("Giving up on " << target << ": no reply to " << search.requests << " DREQs");
        GiveUp(target, DropReason::DISCOVERY_FAILED);
        return;
    }
    Header request = MakeHeader(MessageType::DREQ, search.waiting.front().origin, target);
    // A suppressed flood can die out in a connected network, and might do so every time.
    request.fullFlood = search.requests > 0;
    Time wait = m_parameters.GetDiscoveryTimeout() * (1 << search.requests);
    // The random part keeps sources whose requests collided from colliding again.
    wait += m_parameters.lambda * m_host.Draw();
    search.timer = Simulator::Schedule(wait, &Discovery::SendRequest, this, target);
    ++search.requests;
    NS_LOG_INFO("Flooding DREQ " << search.requests << " for " << target << ", and waiting "
                                 << wait.As(Time::S) << " for a reply");
    m_host.Broadcast(request, nullptr);
}

std::deque<Discovery::Waiting>
Discovery::EndSearch(Ipv4Address target)
{
    Search search = std::move(m_searches.extract(target).mapped());
    search.timer.Cancel();
    m_waitingCount -= search.waiting.size();
    return std::move(search.waiting);
}

void
Discovery::GiveUp(Ipv4Address target, DropReason reason)
{
    for (const Waiting& waiting : EndSearch(target))
    {
        m_host.NotifyDropped(waiting.datagram, reason);
    }
}

void
Discovery::Flush(Ipv4Address destination)
{
    if (m_searches.count(destination) > 0 && m_table.GetDistance(destination))
    {
        NS_LOG_INFO("The distance to " << destination
                                       << " is known: sending the packets held for it");
        for (const Waiting& waiting : EndSearch(destination))
        {
            SendData(waiting, destination);
        }
    }
}

void
Discovery::ReceiveFlood(const Header& header, bool isTarget)
{
    const PacketId id = header.GetId();
    const bool isRequest = header.type == MessageType::DREQ;
    const bool isFirst =
        !m_floods.IsDuplicate(id, Simulator::Now(), m_parameters.GetHopTime() * MAX_HOPS);
    // Only a flood's first copy may show a reboot. Otherwise a flood from before the reboot and one
    // from after it would keep replacing each other.
    if (isFirst)
    {
        m_table.AllowForReboot(header.origin, header.sequence);
    }
    const bool isNews = m_table.LearnFromFlood(header.origin, header.sequence, header.hopCount);

    if (isTarget && isFirst)
    {
        AnswerFlood(header);
    }
    else if (isRequest && isFirst && header.scout)
    {
        m_scouts->ClaimRenewal(header.target, Simulator::Now()); // This node need not ask too.
    }
    const bool suppress = m_parameters.suppressFloods;
    if ((isTarget && suppress) || header.hopCount >= header.hopLimit)
    {
        return;
    }
    if ((isRequest || m_parameters.suppressReplies) && !isFirst && suppress && !header.fullFlood &&
        CancelRelay(id))
    {
        NS_LOG_LOGIC("Suppressing the " << (isRequest ? "DREQ" : "DREP") << " of " << header.origin
                                        << ": a neighbour relayed it first");
        return;
    }
    // A request that a newer flood of its origin overtook changes no distance, but it must still
    // reach its target.
    if (isNews || (isRequest && isFirst))
    {
        NS_LOG_LOGIC("Will relay " << header
                                   << (isFirst ? ": it is new" : ": it came by a shorter path"));
        Header relayed = header;
        ++relayed.hopCount;
        ScheduleRelay(relayed);
    }
}

void
Discovery::AnswerFlood(const Header& flood)
{
    if (flood.type == MessageType::DREP)
    {
        if (m_parameters.suppressFloods)
        {
            Header ack = flood;
            ack.type = MessageType::ACK;
            ack.fullFlood = false;
            ScheduleRelay(ack);
        }
    }
    else if (flood.scout)
    {
        Renew(flood.target);
    }
    else if (m_parameters.variant == SSR)
    {
        NS_LOG_INFO("Answering the DREQ of " << flood.origin << " with a DREP on one path");
        m_forwarder.Send(MakeHeader(MessageType::DIRECTED_DREP, flood.target, flood.origin),
                         Create<Packet>());
    }
    else
    {
        NS_LOG_INFO("Answering the DREQ of " << flood.origin << " with a flooded DREP");
        Header reply = MakeHeader(MessageType::DREP, flood.target, flood.origin);
        // The source may be asking again because a suppressed reply died out.
        reply.fullFlood = flood.fullFlood && m_parameters.suppressReplies;
        m_host.Broadcast(reply, nullptr);
    }
}

void
Discovery::NoteArrival(const Header& header)
{
    if (m_scouts->CountArrival(header.origin, header.scout))
    {
        NS_LOG_INFO("Only scouts arrive from " << header.origin);
        Renew(header.target);
    }
}

void
Discovery::RequestRenewal(Ipv4Address origin, Ipv4Address target)
{
    if (m_scouts->ClaimRenewal(target, Simulator::Now()))
    {
        NS_LOG_INFO("A scout met its hop limit: asking " << target << " for new distances");
        Header request = MakeHeader(MessageType::DREQ, origin, target);
        request.fullFlood = true;
        request.scout = true;
        m_host.Broadcast(request, nullptr);
    }
}

void
Discovery::Renew(Ipv4Address own)
{
    if (m_scouts->ClaimRenewal(own, Simulator::Now()))
    {
        NS_LOG_INFO("Flooding a DREP, to renew every node's distance to " << own);
        // It is addressed to its own origin, so that no node ends it. It waits as a relay does,
        // to keep clear of the frames that caused it.
        Header reply = MakeHeader(MessageType::DREP, own, own);
        reply.fullFlood = true;
        ScheduleRelay(reply);
    }
}

void
Discovery::OverhearAck(const Header& header)
{
    if (CancelRelay(header.GetId()))
    {
        NS_LOG_LOGIC("Suppressing the DREP of " << header.origin
                                                << ": its target has acknowledged it");
    }
}

void
Discovery::ScheduleRelay(const Header& header)
{
    Relay& relay = m_relays[header.GetId()];
    const bool isWaiting = !relay.timer.IsExpired() && !relay.sent.packet;
    relay.header = header;
    if (!isWaiting)
    {
        relay.timer.Cancel();
        std::exchange(relay.sent, {}).Withdraw();
        relay.timer = Simulator::Schedule(m_parameters.lambda * m_host.Draw(),
                                          &Discovery::SendRelay,
                                          this,
                                          header.GetId());
    }
}

void
Discovery::SendRelay(PacketId id)
{
    const SentFrame sent = m_host.Broadcast(Header(m_relays.at(id).header), nullptr);
    // The entry stays a while, so that a frame still in the device's queue can be cancelled.
    if (auto it = m_relays.find(id); it != m_relays.end())
    {
        it->second.sent = sent;
        it->second.timer = Simulator::Schedule(m_parameters.GetResponseTimeout(),
                                               [this, id] { m_relays.erase(id); });
    }
}

bool
Discovery::CancelRelay(PacketId id)
{
    auto node = m_relays.extract(id);
    if (!node)
    {
        return false;
    }
    Relay& relay = node.mapped();
    relay.timer.Cancel();
    return !relay.sent.packet || relay.sent.Withdraw();
}

void
Discovery::Renumber(uint32_t sequence)
{
    m_packetsMade = sequence - m_parameters.firstSequence;
}

void
Discovery::Stop()
{
    CancelTimers();
    m_relays.clear();
    while (!m_searches.empty())
    {
        GiveUp(m_searches.begin()->first, DropReason::NODE_DOWN);
    }
}

void
Discovery::CancelTimers()
{
    for (auto& [target, search] : m_searches)
    {
        search.timer.Cancel();
    }
    for (auto& [id, relay] : m_relays)
    {
        relay.timer.Cancel();
    }
}

const std::set<Ipv4Address>&
Discovery::GetAnnouncedAddresses() const
{
    return m_announced;
}

void
Discovery::ForEachHeldPacket(const Visitor& visit) const
{
    for (const auto& [target, search] : m_searches)
    {
        for (const Waiting& waiting : search.waiting)
        {
            visit(waiting.datagram);
        }
    }
}

} // namespace ns3::shr
