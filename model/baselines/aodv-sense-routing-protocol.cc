// SPDX-License-Identifier: GPL-2.0-only

// Sections are those of RFC 3561.

#include "aodv-sense-routing-protocol.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

namespace ns3::aodvsense
{

NS_LOG_COMPONENT_DEFINE("AodvSenseRoutingProtocol");
NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

using wsn::DropReason;

namespace
{

/// Far longer than a packet waits in a MAC's queue, or a copy of it in a search.
constexpr int PACKET_MEMORY_S = 600;

uint64_t
KeyOf(const Header& header)
{
    return uint64_t{header.originator.Get()} << 32 | header.id;
}

/// Counts the hop that a message has just taken. \return whether it may take another
bool
CountHop(Header& header)
{
    ++header.hopCount;
    return --header.ttl > 0 && header.hopCount < UINT8_MAX;
}

} // namespace

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({ETHER_TYPE, IP_PROTOCOL}, Header::DATA_SIZE)
{
}

void
RoutingProtocol::DoDispose()
{
    while (!m_discoveries.empty())
    {
        EndDiscovery(m_discoveries.begin()->first);
    }
    m_unconfirmed.Clear();
    Ipv4Shim::DoDispose();
}

void
RoutingProtocol::OnPortAdded(wsn::ShimPort& port)
{
    port.GetLink().TraceConnectWithoutContext("Unicast",
                                              MakeCallback(&RoutingProtocol::OnUnicast, this));
}

void
RoutingProtocol::OnPortUp(wsn::ShimPort& port)
{
    // The routes were kept, and the first packet on each tests it.
    NS_LOG_INFO("Interface " << port.GetInterface() << " is up"
                             << (port.GetLink().ReportsUnicasts()
                                     ? ""
                                     : "; it reports no broken link, so its routes will age"));
}

void
RoutingProtocol::OnAllPortsDown()
{
    while (!m_discoveries.empty())
    {
        for (const Parcel& parcel : EndDiscovery(m_discoveries.begin()->first))
        {
            Drop(parcel.datagram, DropReason::NODE_DOWN);
        }
    }
}

void
RoutingProtocol::Originate(Ptr<Packet> datagram, const Ipv4Header& ip)
{
    Header header;
    header.ttl = std::max<uint8_t>(1, ip.GetTtl());
    header.id = ++m_lastDataId;
    header.destination = ip.GetDestination();
    header.originator = GetMainAddress();
    Forward({header, datagram});
}

void
RoutingProtocol::Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from)
{
    Header header;
    const uint32_t size = frame->PeekHeader(header);
    if (size == 0)
    {
        Drop(frame, DropReason::MALFORMED);
        return;
    }
    if (header.type == MessageType::DATA)
    {
        const Ptr<Packet> datagram = frame->Copy();
        datagram->RemoveHeader(header);
        ReceiveData({header, datagram}, port, from);
        return;
    }
    m_controlRxTrace(frame);
    const Neighbour sender{port.GetInterface(), from};
    if (header.type == MessageType::REQUEST)
    {
        ReceiveRequest(header, sender);
    }
    else if (header.type == MessageType::REPLY)
    {
        ReceiveReply(header, sender);
    }
    else
    {
        NS_LOG_INFO("Heard " << header << " from " << from);
        SendError(m_table.ApplyError(header.unreachable, sender));
    }
}

void
RoutingProtocol::ReceiveData(Parcel parcel, wsn::ShimPort& port, const Address& from)
{
    Header& header = parcel.header;
    const bool mayGoOn = CountHop(header);
    if (IsOwnAddress(header.destination))
    {
        // A node whose ACKs were lost takes the link for broken, and sends its copy another way.
        if (m_deliveredData.IsDuplicate(KeyOf(header), Simulator::Now(), Seconds(PACKET_MEMORY_S)))
        {
            NS_LOG_INFO("Already delivered " << header);
            m_releaseTrace(parcel.datagram);
            return;
        }
        Deliver(parcel.datagram->Copy(), header.hopCount, port, from);
    }
    else if (mayGoOn)
    {
        m_table.AddPrecursor(header.destination, {port.GetInterface(), from});
        Forward(parcel);
    }
    else
    {
        Drop(parcel.datagram, DropReason::HOP_LIMIT);
    }
}

void
RoutingProtocol::Forward(const Parcel& parcel)
{
    CheckRoute(parcel.header.destination);
    if (const Route* route = m_table.FindValid(parcel.header.destination))
    {
        NS_LOG_LOGIC("Sending " << parcel.header << " to " << route->nextHop.second);
        Unicast(parcel, route->nextHop);
    }
    else
    {
        Hold(parcel);
    }
}

/// Invalidates a route whose interface is down, or that has no feedback and is too old.
void
RoutingProtocol::CheckRoute(Ipv4Address destination)
{
    const Route* route = m_table.FindValid(destination);
    if (!route)
    {
        return;
    }
    const wsn::ShimPort* port = FindUsablePort(route->nextHop.first);
    if (!port)
    {
        BreakLink(route->nextHop);
    }
    else if (!port->GetLink().ReportsUnicasts() &&
             Simulator::Now() - route->learned > m_routeLifetime)
    {
        NS_LOG_INFO("The route to " << destination << " has aged");
        m_table.Age(destination);
    }
}

void
RoutingProtocol::Hold(const Parcel& parcel)
{
    NS_LOG_INFO("No route; keeping " << parcel.header);
    const Ipv4Address destination = parcel.header.destination;
    const Search search(m_table.Find(destination), parcel.header.hopCount);
    const auto [entry, isNew] = m_discoveries.try_emplace(destination, Discovery{search});
    Discovery& discovery = entry->second;
    discovery.parcels.push_back(parcel);
    ++m_queueLength;
    if (isNew || (parcel.header.hopCount == 0 && discovery.search.IsWaiting()))
    {
        TakeStep(destination);
    }
    else if (!discovery.search.IsRepairing())
    {
        SendError(m_table.Abandon(destination));
    }
    if (m_queueLength > m_maxQueueLength)
    {
        TrimQueue();
    }
}

/// The search that keeps most packets loses one, so that a hopeless search starves no other.
void
RoutingProtocol::TrimQueue()
{
    const auto keepsFewer = [](const auto& a, const auto& b) {
        return a.second.parcels.size() < b.second.parcels.size();
    };
    auto& parcels =
        std::max_element(m_discoveries.begin(), m_discoveries.end(), keepsFewer)->second.parcels;
    const Ptr<const Packet> newest = parcels.back().datagram;
    parcels.pop_back();
    --m_queueLength;
    Drop(newest, DropReason::BUFFER_FULL);
}

void
RoutingProtocol::OnUnicast(const wsn::UnicastOutcome& outcome)
{
    Unconfirmed* entry = m_unconfirmed.Find(PeekPointer(outcome.packet), Simulator::Now());
    if (!entry || !entry->frame)
    {
        return;
    }
    Unconfirmed sent = std::exchange(*entry, {});
    if (outcome.delivered)
    {
        m_blacklist.erase(sent.to);
        return;
    }
    // If this node has gone off, the neighbour is not to blame, and the MAC has reported the loss.
    if (!FindUsablePort(sent.to.first))
    {
        return;
    }
    BreakLink(sent.to);
    Parcel& parcel = sent.parcel;
    if (parcel.header.type == MessageType::REPLY)
    {
        // The link may work one way only (6.8). One failure can be a collision, so it costs the
        // next request alone; a second lasts for all the retries.
        const int64_t waits = m_blacklist.count(sent.to) == 0 ? 2 : int64_t{2} << retries;
        NS_LOG_INFO("Ignoring requests from " << sent.to.second << " for a while");
        m_blacklist[sent.to] = Simulator::Now() + GetTraversalTime(ttlStart) * waits;
    }
    else if (parcel.datagram && ++parcel.failures < m_maxFailures)
    {
        Forward(parcel);
    }
    else if (parcel.datagram)
    {
        Drop(parcel.datagram, DropReason::RETRY_LIMIT);
    }
}

void
RoutingProtocol::BreakLink(const Neighbour& neighbour)
{
    NS_LOG_INFO("The link to " << neighbour.second << " is broken");
    m_linkTrace(neighbour.second);
    SendError(m_table.BreakLink(neighbour, m_maxRepairTtl));
}

void
RoutingProtocol::TakeStep(Ipv4Address destination)
{
    Discovery& discovery = m_discoveries.at(destination);
    const auto step = discovery.search.Next(*this);
    if (!discovery.search.IsRepairing())
    {
        SendError(m_table.Abandon(destination));
    }
    if (!step)
    {
        NS_LOG_INFO("Giving up the search for " << destination);
        for (const Parcel& parcel : EndDiscovery(destination))
        {
            Drop(parcel.datagram, DropReason::DISCOVERY_FAILED);
        }
        return;
    }
    // The jitter parts two nodes whose requests collided.
    discovery.timer.Cancel();
    discovery.timer = Simulator::Schedule(step->wait + DrawJitter(),
                                          &RoutingProtocol::TakeStep,
                                          this,
                                          destination);
    if (step->ttl == 0)
    {
        NS_LOG_INFO("Not repairing the route to " << destination << "; waiting");
        return;
    }
    Header request;
    request.ttl = step->ttl;
    request.type = MessageType::REQUEST;
    request.flags = Header::UNKNOWN_SEQUENCE;
    request.id = ++m_lastRequestId;
    request.destination = destination;
    request.originator = GetMainAddress();
    request.originatorSequence = ++m_sequence;
    m_table.Freshen(request);
    NS_LOG_INFO((discovery.search.IsRepairing() ? "Repairing: " : "Searching: ") << request);
    Broadcast(request);
}

/// \return the packets that waited for it
std::vector<RoutingProtocol::Parcel>
RoutingProtocol::EndDiscovery(Ipv4Address destination)
{
    auto entry = m_discoveries.extract(destination);
    if (!entry)
    {
        return {};
    }
    entry.mapped().timer.Cancel();
    m_queueLength -= entry.mapped().parcels.size();
    return std::move(entry.mapped().parcels);
}

/// Sections 6.5 and 6.6.
void
RoutingProtocol::ReceiveRequest(Header request, const Neighbour& sender)
{
    const Time now = Simulator::Now();
    const auto listed = m_blacklist.find(sender);
    if ((listed != m_blacklist.end() && now < listed->second) || IsOwnAddress(request.originator) ||
        m_seenRequests.IsDuplicate(KeyOf(request), now, Seconds(PACKET_MEMORY_S)))
    {
        return;
    }
    const bool mayGoOn = CountHop(request);
    Learn(request.originator, request.originatorSequence, request.hopCount, sender);
    if (IsOwnAddress(request.destination))
    {
        if ((request.flags & Header::UNKNOWN_SEQUENCE) == 0 &&
            IsNewer(request.destinationSequence, m_sequence))
        {
            m_sequence = request.destinationSequence;
        }
        SendReply(request.destination, request.originator, UINT8_MAX);
        return;
    }
    CheckRoute(request.destination);
    if (m_table.CanAnswer(request))
    {
        Simulator::Schedule(DrawJitter(),
                            &RoutingProtocol::SendReply,
                            Ptr<RoutingProtocol>(this),
                            request.destination,
                            request.originator,
                            UINT8_MAX);
    }
    else if (mayGoOn)
    {
        m_table.Freshen(request);
        NS_LOG_LOGIC("Passing on " << request);
        Simulator::Schedule(DrawJitter(),
                            &RoutingProtocol::Broadcast,
                            Ptr<RoutingProtocol>(this),
                            request);
    }
}

/// Section 6.7 drops a reply that changes no route, which fails a search that crossed another.
/// Here the node passes on the better route that it has.
void
RoutingProtocol::ReceiveReply(const Header& reply, const Neighbour& sender)
{
    if (IsOwnAddress(reply.destination))
    {
        return;
    }
    Learn(reply.destination, reply.destinationSequence, reply.hopCount + 1, sender);
    if (!IsOwnAddress(reply.originator) && reply.ttl > 1)
    {
        SendReply(reply.destination, reply.originator, reply.ttl - 1);
    }
}

void
RoutingProtocol::Learn(Ipv4Address destination,
                       uint32_t sequence,
                       uint8_t hops,
                       const Neighbour& via)
{
    if (!m_table.Offer(destination, {via, sequence, hops, Route::VALID, Simulator::Now()}))
    {
        return;
    }
    NS_LOG_INFO(destination << "#" << sequence << " is " << +hops << " hops by " << via.second);
    m_routeTrace(destination, hops);
    for (const Parcel& parcel : EndDiscovery(destination))
    {
        Forward(parcel);
    }
}

/// Offers the originator this node's own route to the destination, which may be the node itself.
void
RoutingProtocol::SendReply(Ipv4Address destination, Ipv4Address originator, uint8_t ttl)
{
    const Route itself{{}, m_sequence};
    const Route* forward = IsOwnAddress(destination) ? &itself : m_table.FindValid(destination);
    const Route* reverse = m_table.FindValid(originator);
    if (!forward || !reverse || forward->hops == UINT8_MAX)
    {
        NS_LOG_INFO("Cannot tell " << originator << " of " << destination << ": a route is gone");
        return;
    }
    Header reply;
    reply.ttl = ttl;
    reply.type = MessageType::REPLY;
    reply.hopCount = forward->hops;
    reply.destination = destination;
    reply.destinationSequence = forward->sequence;
    reply.originator = originator;
    m_table.AddPrecursor(destination, reverse->nextHop);
    NS_LOG_INFO("Sending " << reply);
    Unicast({reply}, reverse->nextHop);
}

/// One precursor gets a unicast, and several a broadcast (section 6.11).
void
RoutingProtocol::SendError(const RouteError& error)
{
    const size_t capacity = Header::GetErrorCapacity(GetMtu());
    for (auto next = error.unreachable.begin(); next != error.unreachable.end();)
    {
        Header message;
        message.ttl = 1;
        message.type = MessageType::ERROR;
        while (next != error.unreachable.end() && message.unreachable.size() < capacity)
        {
            message.unreachable.push_back(*next++);
        }
        NS_LOG_INFO("Sending " << message << " for " << error.recipients.size() << " precursors");
        Simulator::Schedule(DrawJitter(),
                            [self = Ptr<RoutingProtocol>(this), message, to = error.recipients] {
                                to.size() == 1 ? self->Unicast({message}, *to.begin())
                                               : self->Broadcast(message);
                            });
    }
}

void
RoutingProtocol::Broadcast(const Header& message)
{
    for (const auto& port : GetPorts())
    {
        if (port->IsUsable())
        {
            port->Send(MakeFrame({message}), port->GetDevice()->GetBroadcast());
        }
    }
}

void
RoutingProtocol::Unicast(const Parcel& parcel, const Neighbour& to)
{
    wsn::ShimPort* port = FindUsablePort(to.first);
    if (!port)
    {
        return; // A control message; Forward has checked the route of data.
    }
    if (parcel.datagram && parcel.datagram->GetSize() + Header::DATA_SIZE > port->GetMtu())
    {
        Drop(parcel.datagram, DropReason::TOO_BIG);
        return;
    }
    const Ptr<const Packet> frame = port->TrySend(MakeFrame(parcel), to.second);
    if (!frame && parcel.datagram)
    {
        Drop(parcel.datagram, DropReason::QUEUE_FULL);
    }
    else if (frame && port->GetLink().ReportsUnicasts())
    {
        m_unconfirmed.Keep(PeekPointer(frame), Simulator::Now(), Seconds(PACKET_MEMORY_S)).first = {
            frame,
            to,
            parcel};
    }
}

/// Also counts and traces a control message.
Ptr<Packet>
RoutingProtocol::MakeFrame(const Parcel& parcel)
{
    const Ptr<Packet> frame = parcel.datagram ? parcel.datagram->Copy() : Create<Packet>();
    frame->AddHeader(parcel.header);
    if (!parcel.datagram)
    {
        ++m_sentCounts[parcel.header.type];
        m_controlTxTrace(frame);
    }
    return frame;
}

wsn::ShimPort*
RoutingProtocol::FindUsablePort(uint32_t interface) const
{
    for (const auto& port : GetPorts())
    {
        if (port->GetInterface() == interface && port->IsUsable())
        {
            return PeekPointer(port);
        }
    }
    return nullptr;
}

Time
RoutingProtocol::DrawJitter()
{
    return jitter * DrawUniform();
}

uint64_t
RoutingProtocol::GetSentCount(MessageType type) const
{
    const auto count = m_sentCounts.find(type);
    return count == m_sentCounts.end() ? 0 : count->second;
}

void
RoutingProtocol::ForEachHeldPacket(const Visitor& visit) const
{
    for (const auto& [destination, discovery] : m_discoveries)
    {
        for (const Parcel& parcel : discovery.parcels)
        {
            visit(parcel.datagram);
        }
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    PrintTableTitle(table, "AODV (SENSE)", unit);
    table << "Destination     Hops  Sequence    State   Interface  Next hop\n" << std::left;
    for (const auto& [destination, route] : m_table.GetRoutes())
    {
        std::ostringstream address;
        address << destination;
        table << std::setw(16) << address.str() << std::setw(6) << +route.hops << std::setw(12)
              << route.sequence << (route.state == Route::VALID ? "valid   " : "broken  ")
              << std::setw(11) << route.nextHop.first << std::right << route.nextHop.second
              << std::left << "\n";
    }
    *stream->GetStream() << table.str() << "\n";
}

} // namespace ns3::aodvsense
