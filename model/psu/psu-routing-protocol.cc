// SPDX-License-Identifier: GPL-2.0-only

#include "psu-routing-protocol.h"

#include "psu-forwarder.h"
#include "psu-names.h"
#include "psu-priority-queue.h"
#include "psu-table-printer.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <algorithm>
#include <sstream>
#include <utility>

namespace ns3::psu
{

NS_LOG_COMPONENT_DEFINE("PsuRoutingProtocol");
NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

using wsn::DropReason;

namespace
{

/// IEEE's first EtherType for experiments. Nothing is sent under it: PPP carries only IP.
constexpr uint16_t UNUSED_ETHER_TYPE = 0x88b5;

constexpr uint32_t LOOPBACK = 0;

DataRate
ToDataRate(Kbps rate)
{
    return DataRate(uint64_t{rate} * 1000);
}

} // namespace

/// The parts that hold timers, which all stop when it is destroyed.
struct RoutingProtocol::Parts
{
    Parts(const Parameters& parameters, Signalling::Listener& listener, Forwarder::Hooks hooks)
        : context(parameters),
          updater(context),
          signalling(context, updater, listener),
          source(context, signalling),
          forwarder(context, signalling, source, std::move(hooks))
    {
    }

    Context context;
    Updater updater;
    Signalling signalling;
    Source source;
    Forwarder forwarder;
};

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({UNUSED_ETHER_TYPE, IP_PROTOCOL}, FrameHeader::DATA_SIZE)
{
    Forwarder::Hooks hooks;
    hooks.sendByIp = [this](Ptr<Packet> payload, const Ipv4Header& header, Ptr<Ipv4Route> route) {
        m_stack->SendWithHeader(payload, header, route);
    };
    hooks.deliver =
        [this](Ptr<Packet> datagram, uint32_t hops, wsn::ShimPort& device, const Address& from) {
            Deliver(datagram, hops, device, from);
        };
    hooks.isOwnAddress = [this](Ipv4Address address) { return IsOwnAddress(address); };
    hooks.drop = [this](Ptr<const Packet> packet, DropReason reason) { Drop(packet, reason); };
    const Parameters& parameters = *this;
    Signalling::Listener& listener = *this;
    m_parts = std::make_unique<Parts>(parameters, listener, std::move(hooks));
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_stack = ipv4;
    Ipv4Shim::SetIpv4(ipv4);
}

void
RoutingProtocol::DoInitialize()
{
    Ipv4Shim::DoInitialize();
    // Start maps the network, so it must wait until every node knows which interfaces it runs on.
    Simulator::ScheduleNow(&RoutingProtocol::Start, Ptr<RoutingProtocol>(this));
}

void
RoutingProtocol::DoDispose()
{
    m_parts.reset();
    m_portOfInterface.clear();
    m_stack = nullptr;
    Ipv4Shim::DoDispose();
}

bool
RoutingProtocol::HasStarted() const
{
    return m_parts && m_parts->context.started;
}

void
RoutingProtocol::Survey()
{
    NS_ABORT_MSG_UNLESS(GetNode()->GetObject<RoutingProtocol>() == this,
                        "PSU must be aggregated to its node, as PsuHelper does");
    std::map<uint32_t, Ptr<RoutingProtocol>> protocols{{GetNode()->GetId(), this}};
    auto plans = SurveyNetwork(GetNode(), [&protocols](Ptr<NetDevice> device) {
        const auto protocol = device->GetNode()->GetObject<RoutingProtocol>();
        if (!protocol || !protocol->m_parts || protocol->m_parts->context.plan.topology)
        {
            return false;
        }
        protocols[device->GetNode()->GetId()] = protocol;
        const auto& ports = protocol->GetPorts();
        return std::any_of(ports.begin(), ports.end(), [device](const auto& port) {
            return port->GetDevice() == device;
        });
    });
    for (auto& [node, plan] : plans)
    {
        protocols.at(node)->m_parts->context.plan = std::move(plan);
    }
}

void
RoutingProtocol::Start()
{
    if (!m_parts)
    {
        return;
    }
    Context& context = m_parts->context;
    if (!context.plan.topology)
    {
        Survey();
    }
    const Plan& plan = context.plan;
    std::map<uint32_t, Ptr<wsn::ShimPort>> devices;
    for (const auto& device : GetPorts())
    {
        devices[device->GetInterface()] = device;
    }
    m_portOfInterface.resize(m_stack->GetNInterfaces());
    for (size_t id = 0; id < plan.ports.size(); ++id)
    {
        const Ptr<wsn::ShimPort> device = devices.at(plan.ports[id].interface);
        m_portOfInterface[device->GetInterface()] = id;
        context.local.AddLink(plan.ports[id].capacity);
        Port::Listener& listener = *this;
        context.ports.push_back(
            std::make_unique<Port>(id, plan, device, context.parameters, listener));

        const auto cable = DynamicCast<PointToPointNetDevice>(device->GetDevice());
        const auto queue = CreateObject<PriorityQueue>(cable->GetQueue(), queueLimit);
        const auto onDrop = MakeCallback(&RoutingProtocol::OnQueueDrop, this);
        cable->GetQueue()->TraceConnectWithoutContext("Drop", onDrop);
        queue->TraceConnectWithoutContext("Drop", onDrop);
        cable->SetQueue(queue);
    }
    NS_LOG_INFO("This node is " << (plan.home.accessPort ? "a host on router " : "router ")
                                << plan.home.router);
    if (!plan.home.accessPort)
    {
        context.global.emplace(*plan.topology, plan.home.router);
    }
    m_parts->updater.Start(DrawUniform());
    m_parts->source.Start(GetMainAddress());
    context.started = true;
    RefreshPorts();
}

void
RoutingProtocol::DoReboot()
{
    if (!HasStarted())
    {
        return;
    }
    NS_LOG_INFO("Rebooting");
    const auto number = static_cast<uint32_t>(DrawUniform() * INT32_MAX);
    // The ports reboot first, so that the steps below send nothing to the neighbours.
    const auto& ports = m_parts->context.ports;
    std::vector<PortId> wereUp;
    for (size_t port = 0; port < ports.size(); ++port)
    {
        if (ports[port]->IsUp())
        {
            wereUp.push_back(port);
        }
        ports[port]->Reboot(static_cast<uint16_t>(number));
    }
    m_parts->updater.Reboot(DrawUniform(), number);
    m_parts->source.Renumber(number);
    m_parts->forwarder.DropHeldPackets();
    m_parts->signalling.Clear();
    for (PortId port : wereUp)
    {
        m_linkTrace(GetInterface(port), false);
    }
}

void
RoutingProtocol::RefreshPorts()
{
    if (HasStarted())
    {
        for (const auto& port : m_parts->context.ports)
        {
            port->Refresh();
        }
    }
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t interface)
{
    Ipv4Shim::NotifyInterfaceUp(interface);
    RefreshPorts();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t interface)
{
    Ipv4Shim::NotifyInterfaceDown(interface);
    RefreshPorts();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    Ipv4Shim::NotifyAddAddress(interface, address);
    RefreshPorts();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    Ipv4Shim::NotifyRemoveAddress(interface, address);
    RefreshPorts();
}

void
RoutingProtocol::OnPortUp(wsn::ShimPort& /* device */)
{
    // PSU follows each link by itself, in RefreshPorts, so it ignores this and OnAllPortsDown.
}

void
RoutingProtocol::OnAllPortsDown()
{
}

std::optional<PortId>
RoutingProtocol::FindPort(uint32_t interface) const
{
    return interface < m_portOfInterface.size() ? m_portOfInterface[interface] : std::nullopt;
}

uint32_t
RoutingProtocol::GetInterface(std::optional<PortId> port) const
{
    return port ? m_parts->context.plan.ports[*port].interface : 0;
}

FlowId
RoutingProtocol::Reserve(const FlowSpec& spec, OutcomeCallback callback)
{
    NS_ABORT_MSG_UNLESS(m_stack, "Install the internet stack before reserving a PSU flow");
    return m_parts->source.Reserve(spec, callback, GetNode()->GetId());
}

void
RoutingProtocol::Release(FlowId flow)
{
    if (m_stack)
    {
        m_parts->source.Release(flow, GetNode()->GetId());
    }
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv4Header& header,
                             Ptr<NetDevice> device,
                             Socket::SocketErrno& error)
{
    const Ipv4Address destination = header.GetDestination();
    const Ptr<Ipv4Route> loopback = Ipv4Shim::RouteOutput(packet, header, device, error);
    // A datagram that may belong to a flow goes round by the loopback device. It comes back to
    // RouteInput with its transport header on, whose ports tell which flow it is.
    if (!loopback || !HasStarted() || loopback->GetSource() == destination ||
        loopback->GetOutputDevice() != m_stack->GetNetDevice(LOOPBACK) ||
        m_parts->source.HasFlowTo(destination))
    {
        return loopback;
    }
    const Ptr<Ipv4Route> route =
        m_parts->forwarder.RouteUnreserved(PeekPointer(packet), loopback->GetSource(), destination);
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
        return true; // A PSU frame, which Receive gets straight from the device.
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
        m_parts->forwarder.SendOwn(packet, header);
        return true;
    }
    if (!m_stack->IsForwarding(interface))
    {
        NS_LOG_INFO("Not forwarding packet "
                    << packet->GetUid() << ": IP forwarding is off on interface " << interface);
        fail(packet, header, Socket::ERROR_NOROUTETOHOST);
        return true;
    }
    const Ptr<Ipv4Route> route =
        m_parts->forwarder.RouteUnreserved(PeekPointer(packet), header.GetSource(), destination);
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
        m_parts->forwarder.SendUnreserved(datagram, *own);
    }
}

void
RoutingProtocol::OnQueueDrop(Ptr<const Packet> packet)
{
    Drop(packet, DropReason::QUEUE_FULL);
}

void
RoutingProtocol::Receive(Ptr<const Packet> frame, wsn::ShimPort& device, const Address& from)
{
    const std::optional<PortId> port = FindPort(device.GetInterface());
    if (!port)
    {
        return;
    }
    FrameHeader header;
    if (frame->PeekHeader(header) == 0)
    {
        Drop(frame, DropReason::MALFORMED);
        return;
    }
    const Ptr<Packet> rest = frame->Copy();
    rest->RemoveAtStart(header.GetSerializedSize());
    if (header.kind == FrameHeader::DATA)
    {
        m_parts->forwarder.Switch(rest, header, *port, from);
        return;
    }
    m_controlRxTrace(frame);
    // A damaged message must be dropped before the port acknowledges it, so that it is sent again.
    if (Message message;
        (header.kind == FrameHeader::PROMPT || header.kind == FrameHeader::PATIENT) &&
        (rest->PeekHeader(message) == 0 || !m_parts->updater.IsPlausible(message)))
    {
        Drop(rest, DropReason::MALFORMED);
        return;
    }
    m_parts->context.ports[*port]->Receive(header, rest);
}

void
RoutingProtocol::OnMessage(PortId port, Ptr<const Packet> packet)
{
    Message message;
    packet->PeekHeader(message);
    m_parts->updater.Receive(message, packet, port);
    if (message.type <= Message::TEAR && !m_parts->signalling.Receive(std::move(message), port))
    {
        Drop(packet, DropReason::MALFORMED);
    }
}

void
RoutingProtocol::OnLinkChanged(PortId port, bool up)
{
    m_parts->updater.OnLinkChanged(port, up);
    if (!up)
    {
        m_parts->signalling.OnLinkDown(port);
    }
    m_linkTrace(GetInterface(port), up);
}

void
RoutingProtocol::OnControlSent(Ptr<const Packet> frame, bool repeated)
{
    Statistics& statistics = m_parts->context.statistics;
    ++statistics.controlFrames;
    statistics.controlBytes += frame->GetSize() + MESSAGE_OVERHEAD - FrameHeader::CONTROL_SIZE;
    statistics.retransmissions += repeated ? 1 : 0;
    m_controlTxTrace(frame);
}

void
RoutingProtocol::OnOutcome(GlobalFlowId flow, Outcome outcome)
{
    const auto id = static_cast<FlowId>(flow);
    NS_LOG_INFO("Flow " << NameFlow(flow) << ": " << outcome);
    m_outcomeTrace(id, outcome);
    m_parts->source.OnOutcome(id, outcome);
}

void
RoutingProtocol::OnReservedChanged(PortId port)
{
    m_reservedTrace(GetInterface(port), ToDataRate(m_parts->context.local.GetLink(port).reserved));
}

void
RoutingProtocol::OnSwitchingChanged(GlobalFlowId flow, PortId port, bool switched)
{
    m_routeTrace(flow, GetInterface(port), switched);
}

DataRate
RoutingProtocol::GetReserved(uint32_t interface) const
{
    const std::optional<PortId> port = FindPort(interface);
    return ToDataRate(port ? m_parts->context.local.GetLink(*port).reserved : 0);
}

std::optional<DataRate>
RoutingProtocol::GetBelievedResidual(Ipv4Address sender) const
{
    if (!HasStarted() || !m_parts->context.global)
    {
        return std::nullopt;
    }
    const Topology& topology = *m_parts->context.plan.topology;
    const Topology::Location* location = topology.Find(sender);
    for (PortId port = 0; location && topology.HasLink(location->router, port); ++port)
    {
        if (topology.GetLink(location->router, port).address == sender)
        {
            return ToDataRate(m_parts->context.global->GetResidual(location->router, port));
        }
    }
    return std::nullopt;
}

std::vector<RoutingProtocol::FlowEntry>
RoutingProtocol::GetFlows() const
{
    std::vector<FlowEntry> flows;
    if (HasStarted())
    {
        for (const auto& [flow, entry] : m_parts->signalling.GetEntries())
        {
            flows.push_back({flow,
                             GetInterface(entry.upstream),
                             GetInterface(entry.downstream),
                             ToDataRate(entry.rate),
                             entry.confirmed});
        }
    }
    return flows;
}

const Statistics&
RoutingProtocol::GetStatistics() const
{
    NS_ABORT_MSG_UNLESS(m_parts, "Read PSU's statistics before Simulator::Destroy");
    return m_parts->context.statistics;
}

Ptr<UpdatePolicy>
RoutingProtocol::GetUpdatePolicy() const
{
    return m_parts ? m_parts->updater.GetPolicy() : nullptr;
}

void
RoutingProtocol::ForEachHeldPacket(const Visitor& visit) const
{
    if (HasStarted())
    {
        m_parts->forwarder.ForEachHeldPacket(visit);
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream os;
    PrintTableTitle(os, "PSU", unit);
    if (HasStarted())
    {
        PrintTables(os, m_parts->context, m_parts->signalling);
    }
    *stream->GetStream() << os.str() << "\n";
}

} // namespace ns3::psu
