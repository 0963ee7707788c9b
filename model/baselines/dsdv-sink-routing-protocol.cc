// SPDX-License-Identifier: GPL-2.0-only

#include "dsdv-sink-routing-protocol.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <boost/lexical_cast.hpp>
#include <iomanip>
#include <sstream>
#include <utility>

namespace ns3::dsdvsink
{

NS_LOG_COMPONENT_DEFINE("DsdvSinkRoutingProtocol");
NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

using wsn::DropReason;

namespace
{

/// Far longer than a packet waits in a MAC's queue, or a copy of it for a route.
constexpr int PACKET_MEMORY_S = 600;

} // namespace

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({ETHER_TYPE, IP_PROTOCOL}, Header::DATA_SIZE),
      m_table(static_cast<const TableParameters&>(*this))
{
}

void
RoutingProtocol::DoDispose()
{
    m_sequenceTimer.Cancel();
    m_updateTimer.Cancel();
    TakeWaiting();
    m_unconfirmed.Clear();
    Ipv4Shim::DoDispose();
}

void
RoutingProtocol::MakeSink()
{
    if (!std::exchange(m_isSink, true) && GetMtu() > 0)
    {
        ScheduleNewSequence();
    }
}

void
RoutingProtocol::OnPortAdded(wsn::ShimPort& port)
{
    port.GetLink().TraceConnectWithoutContext("Unicast",
                                              MakeCallback(&RoutingProtocol::OnUnicast, this));
}

void
RoutingProtocol::OnPortUp(wsn::ShimPort& /* port */)
{
    if (m_isSink)
    {
        ScheduleNewSequence();
    }
    ScheduleUpdate();
}

void
RoutingProtocol::OnAllPortsDown()
{
    m_sequenceTimer.Cancel();
    m_updateTimer.Cancel();
    for (const Parcel& parcel : TakeWaiting())
    {
        Drop(parcel.datagram, DropReason::NODE_DOWN);
    }
}

void
RoutingProtocol::Originate(Ptr<Packet> datagram, const Ipv4Header& ip)
{
    Header header;
    header.id = ++m_lastDataId;
    Forward({header, datagram, ip.GetDestination(), Simulator::Now() + m_maxQueueTime});
}

void
RoutingProtocol::Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from)
{
    Header header;
    if (frame->PeekHeader(header) == 0)
    {
        Drop(frame, DropReason::MALFORMED);
    }
    else if (header.adverts.empty())
    {
        ReceiveData(frame->Copy(), port, from);
    }
    else
    {
        m_controlRxTrace(frame);
        for (const Advert& advert : header.adverts)
        {
            Hear(advert, {port.GetInterface(), from});
        }
        ScheduleUpdate();
    }
}

void
RoutingProtocol::ReceiveData(Ptr<Packet> frame, wsn::ShimPort& port, const Address& from)
{
    Header header;
    frame->RemoveHeader(header);
    const auto ip = wsn::OpenDatagram(frame->Copy());
    const Time now = Simulator::Now();
    if (!ip)
    {
        Drop(frame, DropReason::MALFORMED);
    }
    else if (IsOwnAddress(ip->GetDestination()))
    {
        // A node whose ACKs were lost has sent its copy again.
        const uint64_t key = uint64_t{ip->GetSource().Get()} << 32 | header.id;
        m_delivered.IsDuplicate(key, now, Seconds(PACKET_MEMORY_S))
            ? m_releaseTrace(frame)
            : Deliver(frame, header.hopCount, port, from);
    }
    else if (header.hopCount >= ip->GetTtl())
    {
        Drop(frame, DropReason::HOP_LIMIT);
    }
    else
    {
        ++header.hopCount;
        Forward({header, frame, ip->GetDestination(), now + m_maxQueueTime});
    }
}

void
RoutingProtocol::Forward(const Parcel& parcel)
{
    const auto nextHop = m_table.FindNextHop(parcel.sink);
    wsn::ShimPort* port = nextHop ? FindUsablePort(*nextHop) : nullptr;
    if (!port)
    {
        if (nextHop)
        {
            BreakLink(*nextHop);
        }
        Hold(parcel);
        return;
    }
    const Ptr<Packet> frame = parcel.datagram->Copy();
    frame->AddHeader(parcel.header);
    if (frame->GetSize() > port->GetMtu())
    {
        Drop(parcel.datagram, DropReason::TOO_BIG);
        return;
    }
    NS_LOG_LOGIC("Sending packet " << frame->GetUid() << " to " << nextHop->second);
    const Ptr<const Packet> sent = port->TrySend(frame, nextHop->second);
    if (!sent)
    {
        Drop(parcel.datagram, DropReason::QUEUE_FULL);
    }
    else if (port->GetLink().ReportsUnicasts())
    {
        m_unconfirmed.Keep(PeekPointer(sent), Simulator::Now(), Seconds(PACKET_MEMORY_S)).first = {
            sent,
            *nextHop,
            parcel};
    }
}

void
RoutingProtocol::Hold(const Parcel& parcel)
{
    if (m_waiting.size() >= m_maxQueueLength)
    {
        Drop(parcel.datagram, DropReason::BUFFER_FULL);
        return;
    }
    NS_LOG_INFO("Packet " << parcel.datagram->GetUid() << " waits for a route to " << parcel.sink);
    const auto waiting = m_waiting.insert(m_waiting.end(), {parcel, {}});
    waiting->timer =
        Simulator::Schedule(std::max(parcel.expiry - Simulator::Now(), Time(0)), [this, waiting] {
            const Ptr<const Packet> datagram = waiting->parcel.datagram;
            m_waiting.erase(waiting);
            Drop(datagram, DropReason::NO_ROUTE);
        });
}

std::vector<RoutingProtocol::Parcel>
RoutingProtocol::TakeWaiting()
{
    std::vector<Parcel> parcels;
    for (Waiting& waiting : std::exchange(m_waiting, {}))
    {
        waiting.timer.Cancel();
        parcels.push_back(waiting.parcel);
    }
    return parcels;
}

void
RoutingProtocol::OnUnicast(const wsn::UnicastOutcome& outcome)
{
    Unconfirmed* entry = m_unconfirmed.Find(PeekPointer(outcome.packet), Simulator::Now());
    if (!entry || !entry->frame)
    {
        return;
    }
    const Unconfirmed sent = std::exchange(*entry, {});
    // If this node has gone off, the neighbour is not to blame, and the MAC has reported the loss.
    if (outcome.delivered || !FindUsablePort(sent.to))
    {
        m_troubles.erase(sent.to);
        return;
    }
    NS_LOG_INFO("No answer from " << sent.to.second);
    if (++m_troubles[sent.to].failures >= m_linkFailures)
    {
        BreakLink(sent.to);
    }
    Simulator::Now() < sent.parcel.expiry ? Forward(sent.parcel)
                                          : Drop(sent.parcel.datagram, DropReason::RETRY_LIMIT);
}

void
RoutingProtocol::BreakLink(const Neighbour& neighbour)
{
    const std::vector<Ipv4Address> sinks = m_table.BreakLink(neighbour, Simulator::Now());
    Trouble& trouble = m_troubles[neighbour];
    trouble.failures = 0;
    if (!sinks.empty() && std::exchange(trouble.hasBroken, true))
    {
        // It has been heard since the last break, and still does not answer.
        NS_LOG_INFO("Ignoring " << neighbour.second << " for a while: the link works one way only");
        trouble.ignoredUntil = Simulator::Now() + updateInterval * holdTimes;
    }
    for (const Ipv4Address sink : sinks)
    {
        NS_LOG_INFO("Lost the route to " << sink << ": the link to " << neighbour.second
                                         << " is broken");
        ++m_brokenLinks;
        m_routeTrace(sink, INFINITE_HOPS);
    }
    ScheduleUpdate();
}

void
RoutingProtocol::Hear(const Advert& advert, const Neighbour& sender)
{
    if (IsOwnAddress(advert.sink))
    {
        if (m_isSink && IsNewer(advert.sequence, m_sequence))
        {
            NS_LOG_INFO("Number " << advert.sequence << " tells of a broken route to this sink");
            m_sequence = advert.sequence;
            ScheduleNewSequence();
        }
        return;
    }
    const auto trouble = m_troubles.find(sender);
    const bool isIgnored =
        trouble != m_troubles.end() && Simulator::Now() < trouble->second.ignoredUntil;
    if (!isIgnored && m_table.Hear(advert, sender, Simulator::Now()))
    {
        NS_LOG_INFO(advert.sink << "#" << advert.sequence << " is " << advert.hops + 1
                                << " hops by " << sender.second);
        m_routeTrace(advert.sink, advert.hops + 1);
        for (const Parcel& parcel : TakeWaiting())
        {
            Forward(parcel);
        }
    }
}

/// Has the sink issue a number as soon as MinUpdateInterval allows.
void
RoutingProtocol::ScheduleNewSequence()
{
    const Time wait = std::max(m_nextSequence - Simulator::Now(), m_jitter * DrawUniform());
    if (m_sequenceTimer.IsExpired() || Simulator::GetDelayLeft(m_sequenceTimer) > wait)
    {
        m_sequenceTimer.Cancel();
        m_sequenceTimer = Simulator::Schedule(wait, &RoutingProtocol::IssueSequence, this);
    }
}

void
RoutingProtocol::IssueSequence()
{
    m_sequence = (m_sequence | 1) + 1;
    m_nextSequence = Simulator::Now() + m_minUpdateInterval;
    // The jitter keeps the update from meeting the same periodic packet each time.
    m_sequenceTimer = Simulator::Schedule(updateInterval + m_jitter * DrawUniform(),
                                          &RoutingProtocol::IssueSequence,
                                          this);
    Broadcast({{GetMainAddress(), m_sequence, 0}});
}

/// Sets the timer for up to Jitter after the table's next event, unless it is due by then anyway.
void
RoutingProtocol::ScheduleUpdate()
{
    const auto next = m_table.GetNextEvent();
    if (!next)
    {
        return;
    }
    const Time wait = std::max(*next - Simulator::Now(), Time(0));
    if (m_updateTimer.IsExpired() || Simulator::GetDelayLeft(m_updateTimer) > wait + m_jitter)
    {
        m_updateTimer.Cancel();
        m_updateTimer = Simulator::Schedule(wait + m_jitter * DrawUniform(),
                                            &RoutingProtocol::SendUpdate,
                                            this);
    }
}

void
RoutingProtocol::SendUpdate()
{
    for (const Ipv4Address sink : m_table.BreakStale(Simulator::Now()))
    {
        NS_LOG_INFO("Lost the route to " << sink << ": no new sequence number has come");
        m_routeTrace(sink, INFINITE_HOPS);
    }
    Broadcast(m_table.TakeDueAdverts(Simulator::Now()));
    ScheduleUpdate();
}

void
RoutingProtocol::Broadcast(const std::vector<Advert>& adverts)
{
    const size_t capacity = Header::GetCapacity(GetMtu());
    for (size_t first = 0; first < adverts.size(); first += capacity)
    {
        Header update;
        update.adverts.assign(adverts.begin() + first,
                              adverts.begin() + std::min(first + capacity, adverts.size()));
        NS_LOG_LOGIC("Sending " << update);
        for (const auto& port : GetPorts())
        {
            if (port->IsUsable())
            {
                const auto frame = Create<Packet>();
                frame->AddHeader(update);
                m_controlTxTrace(frame);
                port->Send(frame, port->GetDevice()->GetBroadcast());
            }
        }
    }
}

wsn::ShimPort*
RoutingProtocol::FindUsablePort(const Neighbour& neighbour) const
{
    const auto port = std::find_if(GetPorts().begin(), GetPorts().end(), [&](const auto& each) {
        return each->GetInterface() == neighbour.first && each->IsUsable();
    });
    return port == GetPorts().end() ? nullptr : PeekPointer(*port);
}

const RouteTable&
RoutingProtocol::GetTable() const
{
    return m_table;
}

uint64_t
RoutingProtocol::GetBrokenLinkCount() const
{
    return m_brokenLinks;
}

void
RoutingProtocol::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Waiting& waiting : m_waiting)
    {
        visit(waiting.parcel.datagram);
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    PrintTableTitle(table, "DSDV (sinks only)", unit);
    table << "Sink            Sequence    Hops  Next hop\n";
    for (const auto& [sink, route] : m_table.GetRoutes())
    {
        table << std::left << std::setw(16) << boost::lexical_cast<std::string>(sink)
              << std::setw(12) << route.sequence << std::setw(6) << +route.hops << std::right;
        route.nextHop ? table << route.nextHop->second << "\n" : table << "none\n";
    }
    *stream->GetStream() << table.str() << "\n";
}

} // namespace ns3::dsdvsink
