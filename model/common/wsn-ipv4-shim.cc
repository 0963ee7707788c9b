// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-ipv4-shim.h"

#include "wsn-ipv4-datagram.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnIpv4Shim");
NS_OBJECT_ENSURE_REGISTERED(Ipv4Shim);

namespace
{

constexpr uint32_t LOOPBACK = 0;

bool
IsOnSubnet(const Ipv4InterfaceAddress& own, Ipv4Address address)
{
    return own.GetMask().IsMatch(own.GetLocal(), address);
}

} // namespace

TypeId
Ipv4Shim::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::Ipv4Shim")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("WsnRouting")
            .AddTraceSource("ControlTx",
                            "A control message was given to the devices.",
                            MakeTraceSourceAccessor(&Ipv4Shim::m_controlTxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("ControlRx",
                            "A control message was received.",
                            MakeTraceSourceAccessor(&Ipv4Shim::m_controlRxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "This node gave up its copy of a packet. Others may still have theirs.",
                            MakeTraceSourceAccessor(&Ipv4Shim::m_dropTrace),
                            "ns3::wsn::DropTracedCallback")
            .AddTraceSource("Release",
                            "This node let its copy of a packet go, since another node has one.",
                            MakeTraceSourceAccessor(&Ipv4Shim::m_releaseTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

Ipv4Shim::Ipv4Shim(ShimNumbers numbers, uint32_t headerSize)
    : m_numbers(numbers),
      m_headerSize(headerSize),
      m_random(CreateObject<UniformRandomVariable>())
{
}

void
Ipv4Shim::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
    // A protocol that is installed by hand is initialised by nobody else.
    Simulator::ScheduleWithContext(GetNode()->GetId(),
                                   Time(0),
                                   &Object::Initialize,
                                   Ptr<Object>(this));
}

void
Ipv4Shim::DoInitialize()
{
    m_started = true;
    RefreshInterfaces();
    Ipv4RoutingProtocol::DoInitialize();
}

void
Ipv4Shim::DoDispose()
{
    m_started = false;
    m_ports.clear();
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

void
Ipv4Shim::ExcludeInterface(uint32_t interface)
{
    NS_ABORT_MSG_IF(m_started, "Interfaces must be excluded before the simulation runs");
    m_excluded.insert(interface);
}

int64_t
Ipv4Shim::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

uint64_t
Ipv4Shim::GetMalformedCount() const
{
    return m_malformed;
}

bool
Ipv4Shim::RunsOn(uint32_t interface) const
{
    return interface != LOOPBACK && m_excluded.count(interface) == 0;
}

int32_t
Ipv4Shim::ChooseInterface(Ipv4Address destination, Ptr<NetDevice> device) const
{
    int32_t first = -1;
    for (uint32_t i = LOOPBACK + 1; i < m_ipv4->GetNInterfaces(); ++i)
    {
        // Another protocol's subnet stays its own while its interface is down.
        if ((RunsOn(i) && !m_ipv4->IsUp(i)) || m_ipv4->GetNAddresses(i) == 0 ||
            (device && device != m_ipv4->GetNetDevice(i)))
        {
            continue;
        }
        if (IsOnSubnet(m_ipv4->GetAddress(i, 0), destination))
        {
            return RunsOn(i) ? static_cast<int32_t>(i) : -1;
        }
        if (first < 0 && RunsOn(i))
        {
            first = static_cast<int32_t>(i);
        }
    }
    return first;
}

Ptr<Ipv4Route>
Ipv4Shim::RouteOutput(Ptr<Packet> /* packet */,
                      const Ipv4Header& header,
                      Ptr<NetDevice> device,
                      Socket::SocketErrno& error)
{
    const Ipv4Address destination = header.GetDestination();
    auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetGateway(Ipv4Address::GetLoopback());
    route->SetOutputDevice(m_ipv4->GetNetDevice(LOOPBACK));
    error = Socket::ERROR_NOTERROR;
    if (m_ipv4->GetInterfaceForAddress(destination) >= 0)
    {
        route->SetSource(destination);
        return route;
    }

    const int32_t interface = ChooseInterface(destination, device);
    if (interface < 0 || destination.IsMulticast())
    {
        NS_LOG_INFO("No route to "
                    << destination
                    << (interface < 0 ? ": no interface of this protocol is up for it"
                                      : ": multicast is not routed"));
        error = Socket::ERROR_NOROUTETOHOST;
        return nullptr;
    }
    route->SetSource(m_ipv4->GetAddress(interface, 0).GetLocal());
    if (m_ipv4->IsDestinationAddress(destination, interface))
    {
        // A broadcast: it goes one hop, as plain IP.
        NS_LOG_LOGIC("A broadcast to " << destination << " goes one hop, as plain IP");
        route->SetGateway(destination);
        route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    }
    return route;
}

bool
Ipv4Shim::RouteInput(Ptr<const Packet> packet,
                     const Ipv4Header& header,
                     Ptr<const NetDevice> device,
                     RouteCallback<UnicastForwardCallback> /* forward */,
                     RouteCallback<MulticastForwardCallback> /* forwardMulticast */,
                     RouteCallback<LocalDeliverCallback> deliver,
                     RouteCallback<ErrorCallback> /* fail */)
{
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface) ||
        (interface == LOOPBACK && IsOwnAddress(header.GetDestination())))
    {
        if (deliver.IsNull())
        {
            return false;
        }
        deliver(packet, header, interface);
        return true;
    }
    // Another shim protocol on this node may have routed it to the loopback device.
    if (interface != LOOPBACK ||
        (!m_excluded.empty() && ChooseInterface(header.GetDestination(), nullptr) < 0))
    {
        return false;
    }
    FragmentAndOriginate(packet, header);
    return true;
}

void
Ipv4Shim::FragmentAndOriginate(Ptr<const Packet> payload, const Ipv4Header& header)
{
    if (!m_anyPortUp)
    {
        Drop(payload, DropReason::NODE_DOWN);
        return;
    }
    NS_LOG_INFO("Packet " << payload->GetUid() << " starts here, from " << header.GetSource()
                          << " to " << header.GetDestination());
    const uint32_t mtu = GetMtu();
    const auto datagrams = FragmentDatagram(payload, header, mtu - std::min(mtu, m_headerSize));
    if (datagrams.empty())
    {
        Drop(payload, DropReason::TOO_BIG);
    }
    else if (datagrams.size() > 1)
    {
        NS_LOG_INFO("Packet " << payload->GetUid() << " is cut into " << datagrams.size()
                              << " fragments, to fit an MTU of " << mtu);
    }
    for (const Ptr<Packet>& datagram : datagrams)
    {
        Originate(datagram, header);
    }
}

void
Ipv4Shim::Deliver(Ptr<Packet> datagram, uint32_t hops, ShimPort& port, const Address& from)
{
    auto header = OpenDatagram(datagram);
    if (!header || !IsOwnAddress(header->GetDestination()))
    {
        Drop(datagram, DropReason::MALFORMED);
        return;
    }
    NS_LOG_INFO("Delivering packet " << datagram->GetUid() << " from " << header->GetSource()
                                     << " at hop " << hops);
    header->SetTtl(std::max(1, header->GetTtl() - static_cast<int>(hops) + 1));
    const Ptr<NetDevice> device = port.GetDevice();
    m_ipv4->GetObject<Ipv4L3Protocol>()->Receive(device,
                                                 MakeDatagram(datagram, *header),
                                                 Ipv4L3Protocol::PROT_NUMBER,
                                                 from,
                                                 device->GetAddress(),
                                                 NetDevice::PACKET_HOST);
}

void
Ipv4Shim::Drop(Ptr<const Packet> packet, DropReason reason)
{
    NS_LOG_INFO("Dropping packet " << packet->GetUid() << ": " << reason);
    m_malformed += reason == DropReason::MALFORMED ? 1 : 0;
    m_dropTrace(packet, reason);
}

void
Ipv4Shim::NotifyInterfaceUp(uint32_t /* interface */)
{
    RefreshInterfaces();
}

void
Ipv4Shim::NotifyInterfaceDown(uint32_t /* interface */)
{
    RefreshInterfaces();
}

void
Ipv4Shim::NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    RefreshInterfaces();
}

void
Ipv4Shim::NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    RefreshInterfaces();
}

void
Ipv4Shim::OnPowerChanged(bool /* on */)
{
    RefreshInterfaces();
}

void
Ipv4Shim::Reboot()
{
    Simulator::ScheduleWithContext(GetNode()->GetId(),
                                   Time(0),
                                   &Ipv4Shim::DoReboot,
                                   Ptr<Ipv4Shim>(this));
}

void
Ipv4Shim::DoReboot()
{
    NS_FATAL_ERROR(GetInstanceTypeId().GetName() << " cannot reboot");
}

void
Ipv4Shim::OnPortAdded(ShimPort& /* port */)
{
}

void
Ipv4Shim::RefreshInterfaces()
{
    if (!m_started)
    {
        return;
    }
    const auto receive = [this](Ptr<const Packet> frame, ShimPort& port, const Address& from) {
        // A MAC takes frames, and acknowledges them, even while its interface is down.
        port.IsUsable() ? Receive(frame, port, from) : Drop(frame, DropReason::NODE_DOWN);
    };
    m_ownAddresses.clear();
    for (uint32_t i = LOOPBACK + 1; i < m_ipv4->GetNInterfaces(); ++i)
    {
        for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i); ++j)
        {
            m_ownAddresses.push_back(m_ipv4->GetAddress(i, j).GetLocal());
        }
        // IP only ever appends interfaces, so one beyond the last port is new.
        if (RunsOn(i) && (m_ports.empty() || m_ports.back()->GetInterface() < i))
        {
            auto port = Create<ShimPort>(m_ipv4, i, m_numbers, receive);
            SetCacheHints(*port, {});
            port->GetLink().TraceConnectWithoutContext(
                "Power",
                MakeCallback(&Ipv4Shim::OnPowerChanged, this));
            m_ports.push_back(port);
            OnPortAdded(*port);
        }
    }

    const bool anyPortWasUp = m_anyPortUp;
    std::vector<Ptr<ShimPort>> nowUsable;
    m_anyPortUp = false;
    for (const auto& port : m_ports)
    {
        if (port->Refresh())
        {
            nowUsable.push_back(port);
        }
        m_anyPortUp = m_anyPortUp || port->IsUsable();
    }
    for (const auto& port : nowUsable)
    {
        NS_LOG_INFO("Interface " << port->GetInterface() << " of node " << GetNode()->GetId()
                                 << " is up, as "
                                 << m_ipv4->GetAddress(port->GetInterface(), 0).GetLocal());
        OnPortUp(*port);
    }
    if (anyPortWasUp && !m_anyPortUp)
    {
        NS_LOG_INFO("Node " << GetNode()->GetId()
                            << " has no usable interface: each is down, or its radio is off");
        OnAllPortsDown();
    }
}

const std::vector<Ptr<ShimPort>>&
Ipv4Shim::GetPorts() const
{
    return m_ports;
}

uint32_t
Ipv4Shim::GetMtu() const
{
    uint32_t mtu = 0;
    for (const auto& port : m_ports)
    {
        if (port->IsUsable() && (mtu == 0 || port->GetMtu() < mtu))
        {
            mtu = port->GetMtu();
        }
    }
    return mtu;
}

Ptr<Node>
Ipv4Shim::GetNode() const
{
    NS_ABORT_MSG_UNLESS(m_ipv4, "Install the routing protocol in a node's internet stack first");
    return m_ipv4->GetObject<Node>();
}

Ipv4Address
Ipv4Shim::GetMainAddress() const
{
    for (const auto& port : m_ports)
    {
        if (m_ipv4->GetNAddresses(port->GetInterface()) > 0)
        {
            return m_ipv4->GetAddress(port->GetInterface(), 0).GetLocal();
        }
    }
    return Ipv4Address::GetAny();
}

bool
Ipv4Shim::IsOwnAddress(Ipv4Address address) const
{
    return std::find(m_ownAddresses.begin(), m_ownAddresses.end(), address) != m_ownAddresses.end();
}

double
Ipv4Shim::DrawUniform()
{
    return m_random->GetValue(0, 1);
}

void
Ipv4Shim::SetCacheHints(const ShimPort& port, CacheHints hints) const
{
    hints.AddObject(*this);
    hints.AddObject(port);
    hints.AddElements(m_ownAddresses);
    port.GetLink().SetCacheHints(hints);
}

void
Ipv4Shim::PrintTableTitle(std::ostream& os, const char* protocol, Time::Unit unit) const
{
    os << "Node: " << GetNode()->GetId() << ", Time: " << Simulator::Now().As(unit) << ", "
       << protocol << " routing table\n";
}

} // namespace ns3::wsn
