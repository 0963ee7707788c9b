// SPDX-License-Identifier: GPL-2.0-only

#include "psu-forwarder.h"

#include "psu-names.h"
#include "psu-priority-queue.h"

#include "ns3/log.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <utility>

namespace ns3::psu
{

NS_LOG_COMPONENT_DEFINE("PsuForwarder");

using wsn::DropReason;

namespace
{

/// \return null if the user has replaced the queue
Ptr<PriorityQueue>
FindQueue(const Port& port)
{
    const auto cable = DynamicCast<PointToPointNetDevice>(port.GetDevice().GetDevice());
    return DynamicCast<PriorityQueue>(cable->GetQueue());
}

} // namespace

Forwarder::Forwarder(const Context& context,
                     const Signalling& signalling,
                     Source& source,
                     Hooks hooks)
    : m_context(context),
      m_signalling(signalling),
      m_source(source),
      m_hooks(std::move(hooks))
{
}

Forwarder::~Forwarder()
{
    for (Waiting& waiting : m_awaitingTokens)
    {
        waiting.timer.Cancel();
    }
}

Ptr<Ipv4Route>
Forwarder::RouteUnreserved(const Packet* packet, Ipv4Address source, Ipv4Address destination)
{
    const Topology::Location* target = m_context.plan.topology->Find(destination);
    if (!target || *target == m_context.plan.home)
    {
        return nullptr;
    }
    std::optional<PortId> port = 0;
    if (m_context.global)
    {
        port = target->router == m_context.plan.home.router
                   ? target->accessPort
                   : m_context.global->FindNextHop(target->router);
    }
    if (!port || !m_context.ports[*port]->IsUp())
    {
        NS_LOG_INFO("No route to " << destination << ": every path has a link that is down");
        return nullptr;
    }
    if (packet)
    {
        NS_LOG_INFO("Sending packet " << packet->GetUid() << " unreserved on "
                                      << NamePort(m_context, *port) << ", the fewest hops to "
                                      << destination);
    }
    m_context.ports[*port]->NoteTraffic();
    const auto route = Create<Ipv4Route>();
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(Ipv4Address::GetAny());
    route->SetOutputDevice(m_context.ports[*port]->GetDevice().GetDevice());
    return route;
}

void
Forwarder::SendOwn(Ptr<const Packet> payload, const Ipv4Header& header)
{
    const std::optional<GlobalFlowId> flow = m_source.Classify(payload, header);
    if (!flow)
    {
        NS_LOG_INFO("Packet " << payload->GetUid() << " matches no accepted flow");
        SendUnreserved(payload, header);
        return;
    }
    const uint32_t mtu = m_context.plan.mtu - header.GetSerializedSize() - FrameHeader::DATA_SIZE;
    const auto datagrams = wsn::FragmentDatagram(payload, header, mtu);
    uint32_t bytes = 0;
    for (const Ptr<Packet>& datagram : datagrams)
    {
        bytes += datagram->GetSize() + DATA_OVERHEAD;
    }
    const std::optional<Time> wait = m_source.Police(*flow, bytes);
    if (!wait)
    {
        NS_LOG_INFO("Packet " << payload->GetUid() << " exceeds the token bucket of flow "
                              << NameFlow(*flow));
        m_hooks.drop(payload, DropReason::POLICED);
        return;
    }
    for (const Ptr<Packet>& datagram : datagrams)
    {
        if (wait->IsZero())
        {
            EnterPath(datagram, *flow);
        }
        else
        {
            AwaitTokens(datagram, *flow, *wait);
        }
    }
}

void
Forwarder::AwaitTokens(Ptr<Packet> datagram, GlobalFlowId flow, Time wait)
{
    NS_LOG_INFO("Packet " << datagram->GetUid() << " waits " << wait.As(Time::MS)
                          << " for the tokens of flow " << NameFlow(flow));
    const auto waiting = m_awaitingTokens.insert(m_awaitingTokens.end(), {datagram, {}});
    waiting->timer = Simulator::Schedule(wait, [this, waiting, flow] {
        const Ptr<Packet> ready = waiting->datagram;
        m_awaitingTokens.erase(waiting);
        EnterPath(ready, flow);
    });
}

void
Forwarder::EnterPath(Ptr<Packet> datagram, GlobalFlowId flow)
{
    const auto& entries = m_signalling.GetEntries();
    if (const auto it = entries.find(flow); it != entries.end())
    {
        SendReserved(datagram, flow, 1, *it->second.downstream);
    }
    else if (const auto header = wsn::OpenDatagram(datagram))
    {
        NS_LOG_INFO("Packet " << datagram->GetUid() << " goes unreserved: flow " << NameFlow(flow)
                              << " ended while it waited for tokens");
        SendUnreserved(datagram, *header);
    }
}

void
Forwarder::SendUnreserved(Ptr<const Packet> payload, const Ipv4Header& header)
{
    if (const Ptr<Ipv4Route> route =
            RouteUnreserved(PeekPointer(payload), header.GetSource(), header.GetDestination()))
    {
        m_hooks.sendByIp(payload->Copy(), header, route);
    }
    else
    {
        m_hooks.drop(payload, DropReason::NO_ROUTE);
    }
}

void
Forwarder::SendReserved(Ptr<Packet> datagram, GlobalFlowId flow, uint8_t hops, PortId port)
{
    NS_LOG_INFO("Switching packet " << datagram->GetUid() << " to " << NamePort(m_context, port)
                                    << ", which is reserved for flow " << NameFlow(flow));
    FrameHeader frame;
    frame.kind = FrameHeader::DATA;
    frame.hops = hops;
    frame.flow = flow;
    datagram->AddHeader(frame);
    wsn::ShimPort& device = m_context.ports[port]->GetDevice();
    device.Send(datagram, device.GetDevice()->GetBroadcast());
}

void
Forwarder::Switch(Ptr<Packet> datagram, const FrameHeader& frame, PortId port, const Address& from)
{
    wsn::ShimPort& device = m_context.ports[port]->GetDevice();
    const auto& entries = m_signalling.GetEntries();
    const auto it = entries.find(frame.flow);
    if (it != entries.end() && it->second.confirmed && it->second.upstream == port)
    {
        if (it->second.downstream)
        {
            SendReserved(datagram, frame.flow, frame.hops + 1, *it->second.downstream);
        }
        else
        {
            m_hooks.deliver(datagram, frame.hops, device, from);
        }
        return;
    }

    // A failure has ended its flow, so it goes on like any other datagram.
    NS_LOG_INFO("Packet " << datagram->GetUid() << " goes on unreserved: flow "
                          << NameFlow(frame.flow) << " is not in the flow-switching table");
    const Ptr<Packet> payload = datagram->Copy();
    std::optional<Ipv4Header> header = wsn::OpenDatagram(payload);
    if (!header || m_hooks.isOwnAddress(header->GetDestination()))
    {
        // The shim drops it if it is malformed.
        m_hooks.deliver(datagram, frame.hops, device, from);
    }
    else if (header->GetTtl() <= frame.hops)
    {
        m_hooks.drop(payload, DropReason::HOP_LIMIT);
    }
    else
    {
        header->SetTtl(header->GetTtl() - frame.hops);
        SendUnreserved(payload, *header);
    }
}

void
Forwarder::DropHeldPackets()
{
    for (Waiting& waiting : std::exchange(m_awaitingTokens, {}))
    {
        waiting.timer.Cancel();
        m_hooks.drop(waiting.datagram, DropReason::NODE_DOWN);
    }
    for (const auto& port : m_context.ports)
    {
        if (const auto queue = FindQueue(*port))
        {
            for (const Ptr<Packet>& frame : queue->TakeAll())
            {
                m_hooks.drop(frame, DropReason::NODE_DOWN);
            }
        }
    }
}

void
Forwarder::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Waiting& waiting : m_awaitingTokens)
    {
        visit(waiting.datagram);
    }
    for (const auto& port : m_context.ports)
    {
        if (const auto queue = FindQueue(*port))
        {
            queue->ForEachHeldPacket(visit);
        }
    }
}

} // namespace ns3::psu
