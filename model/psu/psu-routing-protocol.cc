// SPDX-License-Identifier: GPL-2.0-only

#include "psu-routing-protocol.h"

#include "psu-priority-queue.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iomanip>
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

DataRate
ToDataRate(Kbps rate)
{
    return DataRate(uint64_t{rate} * 1000);
}

/// \return null if the user has replaced the queue
Ptr<PriorityQueue>
FindQueue(const Port& port)
{
    const auto cable = DynamicCast<PointToPointNetDevice>(port.GetDevice().GetDevice());
    return DynamicCast<PriorityQueue>(cable->GetQueue());
}

} // namespace

RoutingProtocol::Parts::Parts(const Parameters& parameters, Signalling::Listener& listener)
    : context(parameters),
      updater(context),
      signalling(context, updater, listener),
      source(context, signalling)
{
}

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({UNUSED_ETHER_TYPE, IP_PROTOCOL}, FrameHeader::DATA_SIZE),
      m_parts(new Parts(*this, *this))
{
}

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
    // By then every node knows which interfaces it runs on.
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
    // The ports go first, so that nothing below can tell a neighbour anything.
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
    DropHeldPackets();
    m_parts->signalling.Clear();
    for (PortId port : wereUp)
    {
        m_linkTrace(GetInterface(port), false);
    }
}

void
RoutingProtocol::DropHeldPackets()
{
    for (Ptr<Packet>& waiting : m_parts->awaitingTokens)
    {
        if (const Ptr<Packet> datagram = std::exchange(waiting, nullptr))
        {
            Drop(datagram, DropReason::NODE_DOWN);
        }
    }
    for (const auto& port : m_parts->context.ports)
    {
        if (const auto queue = FindQueue(*port))
        {
            for (const Ptr<Packet>& frame : queue->TakeAll())
            {
                Drop(frame, DropReason::NODE_DOWN);
            }
        }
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
    // RefreshPorts covers this and the next: links come and go one by one.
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
        Switch(rest, header, *port, from);
        return;
    }
    m_controlRxTrace(frame);
    // Before the port acknowledges it, or the neighbour would never send it again.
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
    NS_LOG_INFO("Flow " << id << ": " << outcome);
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
    if (!HasStarted())
    {
        return;
    }
    for (const Ptr<Packet>& datagram : m_parts->awaitingTokens)
    {
        if (datagram)
        {
            visit(datagram);
        }
    }
    for (const auto& port : m_parts->context.ports)
    {
        if (const auto queue = FindQueue(*port))
        {
            queue->ForEachHeldPacket(visit);
        }
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream os;
    PrintTableTitle(os, "PSU", unit);
    const auto row = [&os](const auto& first, const auto&... cells) {
        std::ostringstream text; // An address is several writes, which setw would not cover.
        text << first;
        os << std::left << std::setw(22) << text.str() << std::right;
        ((os << std::setw(15) << cells), ...) << "\n";
    };
    if (HasStarted())
    {
        const Context& context = m_parts->context;
        row("Interface", "State", "Capacity(kb/s)", "Reserved(kb/s)");
        for (size_t port = 0; port < context.ports.size(); ++port)
        {
            const LocalDatabase::Link& link = context.local.GetLink(port);
            const char* state = context.ports[port]->IsUp() ? "up" : "down";
            row(GetInterface(port), state, link.capacity, link.reserved);
        }
        row("Flow", "In", "Out", "Rate(kb/s)", "State");
        for (const FlowEntry& entry : GetFlows())
        {
            std::ostringstream name;
            name << Ipv4Address(entry.flow >> 32) << "#" << static_cast<FlowId>(entry.flow);
            const char* state = entry.confirmed ? "confirmed" : "requested";
            row(name.str(),
                entry.inInterface,
                entry.outInterface,
                entry.rate.GetBitRate() / 1000,
                state);
        }
        const Topology& topology = *context.plan.topology;
        for (uint32_t router = 0; context.global && router < topology.GetRouterCount(); ++router)
        {
            if (router == 0)
            {
                row("Link from", "Residual(kb/s)", "Shortest via");
            }
            const uint32_t via = GetInterface(context.global->FindNextHop(router));
            for (PortId port = 0; topology.HasLink(router, port); ++port)
            {
                row(topology.GetLink(router, port).address,
                    context.global->GetResidual(router, port),
                    via == 0 ? "-" : std::to_string(via));
            }
        }
    }
    *stream->GetStream() << os.str() << "\n";
}

} // namespace ns3::psu
