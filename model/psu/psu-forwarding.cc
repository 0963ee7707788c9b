// SPDX-License-Identifier: GPL-2.0-only

// The data path of RoutingProtocol. Traffic with no reservation is forwarded by IP. A reserved
// flow's datagrams come back through the loopback device, with their ports to classify them by,
// and are then switched from device to device by their flow id.

#include "psu-routing-protocol.h"

#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ipv4-datagram.h"

namespace ns3::psu
{

using wsn::DropReason;

namespace
{

constexpr uint32_t LOOPBACK = 0;

} // namespace

Ptr<Ipv4Route>
RoutingProtocol::RouteUnreserved(Ipv4Address source, Ipv4Address destination)
{
    const Context& context = m_parts->context;
    const Topology::Location* target = context.plan.topology->Find(destination);
    if (!target || *target == context.plan.home)
    {
        return nullptr;
    }
    std::optional<PortId> port = 0;
    if (context.global)
    {
        port = target->router == context.plan.home.router
                   ? target->accessPort
                   : context.global->FindNextHop(target->router);
    }
    if (!port || !context.ports[*port]->IsUp())
    {
        return nullptr;
    }
    context.ports[*port]->NoteTraffic();
    const auto route = Create<Ipv4Route>();
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(Ipv4Address::GetAny());
    route->SetOutputDevice(context.ports[*port]->GetDevice().GetDevice());
    return route;
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv4Header& header,
                             Ptr<NetDevice> device,
                             Socket::SocketErrno& error)
{
    const Ipv4Address destination = header.GetDestination();
    const Ptr<Ipv4Route> loopback = Ipv4Shim::RouteOutput(packet, header, device, error);
    if (!loopback || !HasStarted() || loopback->GetSource() == destination ||
        loopback->GetOutputDevice() != m_stack->GetNetDevice(LOOPBACK) ||
        m_parts->source.HasFlowTo(destination))
    {
        return loopback;
    }
    const Ptr<Ipv4Route> route = RouteUnreserved(loopback->GetSource(), destination);
    if (!route || (device && device != route->GetOutputDevice()))
    {
        error = Socket::ERROR_NOROUTETOHOST;
        return nullptr;
    }
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> packet,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> device,
                            wsn::RouteCallback<UnicastForwardCallback> forward,
                            wsn::RouteCallback<MulticastForwardCallback> forwardMulticast,
                            wsn::RouteCallback<LocalDeliverCallback> deliver,
                            wsn::RouteCallback<ErrorCallback> fail)
{
    const Ipv4Address destination = header.GetDestination();
    if (header.GetProtocol() == IP_PROTOCOL && destination.IsBroadcast())
    {
        return true; // Receive has it from the device.
    }
    const Topology::Location* target =
        HasStarted() ? m_parts->context.plan.topology->Find(destination) : nullptr;
    if (!target || *target == m_parts->context.plan.home)
    {
        return Ipv4Shim::RouteInput(packet,
                                    header,
                                    device,
                                    forward,
                                    forwardMulticast,
                                    deliver,
                                    fail);
    }
    const uint32_t interface = m_stack->GetInterfaceForDevice(device);
    if (interface == LOOPBACK)
    {
        SendOwn(packet, header);
        return true;
    }
    if (!m_stack->IsForwarding(interface))
    {
        fail(packet, header, Socket::ERROR_NOROUTETOHOST);
        return true;
    }
    const Ptr<Ipv4Route> route = RouteUnreserved(header.GetSource(), destination);
    if (route)
    {
        forward(route, packet, header);
    }
    return static_cast<bool>(route);
}

void
RoutingProtocol::Originate(Ptr<Packet> datagram, const Ipv4Header& header)
{
    // Only what was routed before the start, or to an unknown address, comes this way.
    if (m_parts && !HasStarted())
    {
        Simulator::ScheduleNow(&RoutingProtocol::Originate,
                               Ptr<RoutingProtocol>(this),
                               datagram,
                               header);
    }
    else if (const auto own = wsn::OpenDatagram(datagram); own && m_parts)
    {
        SendUnreserved(datagram, *own);
    }
}

void
RoutingProtocol::SendOwn(Ptr<const Packet> payload, const Ipv4Header& header)
{
    const std::optional<GlobalFlowId> flow = m_parts->source.Classify(payload, header);
    if (!flow)
    {
        SendUnreserved(payload, header);
        return;
    }
    const uint32_t mtu =
        m_parts->context.plan.mtu - header.GetSerializedSize() - FrameHeader::DATA_SIZE;
    const auto datagrams = wsn::FragmentDatagram(payload, header, mtu);
    uint32_t bytes = 0;
    for (const Ptr<Packet>& datagram : datagrams)
    {
        bytes += datagram->GetSize() + DATA_OVERHEAD;
    }
    const std::optional<Time> wait = m_parts->source.Police(*flow, bytes);
    if (!wait)
    {
        Drop(payload, DropReason::POLICED);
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
RoutingProtocol::AwaitTokens(Ptr<Packet> datagram, GlobalFlowId flow, Time wait)
{
    const auto place = m_parts->awaitingTokens.insert(m_parts->awaitingTokens.end(), datagram);
    Simulator::Schedule(wait, [self = Ptr<RoutingProtocol>(this), place, flow] {
        if (self->m_parts)
        {
            const Ptr<Packet> ready = *place;
            self->m_parts->awaitingTokens.erase(place);
            if (ready)
            {
                self->EnterPath(ready, flow);
            }
        }
    });
}

void
RoutingProtocol::EnterPath(Ptr<Packet> datagram, GlobalFlowId flow)
{
    const auto& entries = m_parts->signalling.GetEntries();
    if (const auto it = entries.find(flow); it != entries.end())
    {
        SendReserved(datagram, flow, 1, *it->second.downstream);
    }
    else if (const auto header = wsn::OpenDatagram(datagram))
    {
        SendUnreserved(datagram, *header); // The path broke while it waited for tokens.
    }
}

void
RoutingProtocol::SendUnreserved(Ptr<const Packet> payload, const Ipv4Header& header)
{
    if (const Ptr<Ipv4Route> route = RouteUnreserved(header.GetSource(), header.GetDestination()))
    {
        m_stack->SendWithHeader(payload->Copy(), header, route);
    }
    else
    {
        Drop(payload, DropReason::NO_ROUTE);
    }
}

void
RoutingProtocol::SendReserved(Ptr<Packet> datagram, GlobalFlowId flow, uint8_t hops, PortId port)
{
    FrameHeader frame;
    frame.kind = FrameHeader::DATA;
    frame.hops = hops;
    frame.flow = flow;
    datagram->AddHeader(frame);
    wsn::ShimPort& device = m_parts->context.ports[port]->GetDevice();
    device.Send(datagram, device.GetDevice()->GetBroadcast());
}

void
RoutingProtocol::Switch(Ptr<Packet> datagram,
                        const FrameHeader& frame,
                        PortId port,
                        const Address& from)
{
    wsn::ShimPort& device = m_parts->context.ports[port]->GetDevice();
    const auto& entries = m_parts->signalling.GetEntries();
    const auto it = entries.find(frame.flow);
    if (it != entries.end() && it->second.confirmed && it->second.upstream == port)
    {
        if (it->second.downstream)
        {
            SendReserved(datagram, frame.flow, frame.hops + 1, *it->second.downstream);
        }
        else
        {
            Deliver(datagram, frame.hops, device, from);
        }
        return;
    }

    // A failure has ended its flow, so it goes on like any other datagram.
    const Ptr<Packet> payload = datagram->Copy();
    std::optional<Ipv4Header> header = wsn::OpenDatagram(payload);
    if (!header || IsOwnAddress(header->GetDestination()))
    {
        Deliver(datagram, frame.hops, device, from); // which drops a malformed one
    }
    else if (header->GetTtl() <= frame.hops)
    {
        Drop(payload, DropReason::HOP_LIMIT);
    }
    else
    {
        header->SetTtl(header->GetTtl() - frame.hops);
        SendUnreserved(payload, *header);
    }
}

void
RoutingProtocol::OnQueueDrop(Ptr<const Packet> packet)
{
    Drop(packet, DropReason::QUEUE_FULL);
}

} // namespace ns3::psu
