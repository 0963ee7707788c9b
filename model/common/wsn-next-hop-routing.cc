// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-next-hop-routing.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnNextHopRouting");
NS_OBJECT_ENSURE_REGISTERED(NextHopRouting);

TypeId
NextHopRouting::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::NextHopRouting")
                            .SetParent<Ipv4RoutingProtocol>()
                            .SetGroupName("WsnRouting")
                            .AddAttribute("Port",
                                          "The UDP port of the protocol's messages.",
                                          UintegerValue(6000),
                                          MakeUintegerAccessor(&NextHopRouting::m_port),
                                          MakeUintegerChecker<uint16_t>(1));
    return tid;
}

void
NextHopRouting::MakeSink()
{
    m_isSink = true;
}

bool
NextHopRouting::IsSink() const
{
    return m_isSink;
}

int64_t
NextHopRouting::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

UniformRandomVariable&
NextHopRouting::GetRandom() const
{
    return *m_random;
}

Ipv4Address
NextHopRouting::GetAddress() const
{
    return m_interface ? m_ipv4->GetAddress(*m_interface, 0).GetLocal() : Ipv4Address::GetAny();
}

void
NextHopRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
}

void
NextHopRouting::DoInitialize()
{
    m_isRunning = true;
    ChooseInterface();
    Ipv4RoutingProtocol::DoInitialize();
}

void
NextHopRouting::DoDispose()
{
    m_interface.reset();
    m_socket = nullptr;
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

void
NextHopRouting::NotifyInterfaceUp(uint32_t /* interface */)
{
    ChooseInterface();
}

void
NextHopRouting::NotifyInterfaceDown(uint32_t /* interface */)
{
    ChooseInterface();
}

void
NextHopRouting::NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    ChooseInterface();
}

void
NextHopRouting::NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    ChooseInterface();
}

void
NextHopRouting::ChooseInterface()
{
    m_interface.reset();
    for (uint32_t i = 1; m_ipv4 && !m_interface && i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (m_ipv4->IsUp(i) && m_ipv4->GetNAddresses(i) > 0)
        {
            m_interface = i;
        }
    }
    if (m_isRunning && m_interface && !m_socket)
    {
        m_socket = Socket::CreateSocket(m_ipv4->GetObject<Node>(), UdpSocketFactory::GetTypeId());
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_port));
        m_socket->SetAllowBroadcast(true);
        m_socket->SetRecvCallback(MakeCallback(&NextHopRouting::Receive, this));
        Start();
    }
}

void
NextHopRouting::Broadcast(Ptr<Packet> message) const
{
    if (m_interface && m_socket)
    {
        m_socket->BindToNetDevice(m_ipv4->GetNetDevice(*m_interface));
        m_socket->SendTo(message, 0, InetSocketAddress(Ipv4Address::GetBroadcast(), m_port));
    }
}

void
NextHopRouting::Receive(Ptr<Socket> socket)
{
    Address from;
    while (const Ptr<Packet> message = socket->RecvFrom(from))
    {
        Hear(message, InetSocketAddress::ConvertFrom(from).GetIpv4());
    }
}

Ptr<Ipv4Route>
NextHopRouting::MakeRoute(Ipv4Address destination, Ipv4Address nextHop) const
{
    const auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(GetAddress());
    route->SetGateway(nextHop);
    route->SetOutputDevice(m_ipv4->GetNetDevice(*m_interface));
    return route;
}

Ptr<Ipv4Route>
NextHopRouting::RouteOutput(Ptr<Packet> /* packet */,
                            const Ipv4Header& header,
                            Ptr<NetDevice> /* device */,
                            Socket::SocketErrno& error)
{
    const Ipv4Address to = header.GetDestination();
    error = Socket::ERROR_NOROUTETOHOST;
    if (!m_interface)
    {
        return nullptr;
    }
    // Its own address, a broadcast and a multicast need no relay.
    const bool isDirect = m_ipv4->IsDestinationAddress(to, *m_interface);
    const std::optional<Ipv4Address> nextHop = isDirect ? to : FindNextHop(to);
    if (!nextHop)
    {
        NS_LOG_INFO(GetAddress() << " has no next hop to " << to);
        return nullptr;
    }
    NS_LOG_INFO(GetAddress() << " sends a packet for " << to << " to " << *nextHop);
    error = Socket::ERROR_NOTERROR;
    return MakeRoute(to, *nextHop);
}

bool
NextHopRouting::RouteInput(Ptr<const Packet> packet,
                           const Ipv4Header& header,
                           Ptr<const NetDevice> device,
                           RouteCallback<UnicastForwardCallback> forward,
                           RouteCallback<MulticastForwardCallback> /* forwardMulticast */,
                           RouteCallback<LocalDeliverCallback> deliver,
                           RouteCallback<ErrorCallback> /* fail */)
{
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        if (deliver.IsNull())
        {
            return false; // List routing has delivered it.
        }
        deliver(packet, header, interface);
        return true;
    }
    Socket::SocketErrno error{};
    const Ptr<Ipv4Route> route =
        m_ipv4->IsForwarding(interface) ? RouteOutput(nullptr, header, nullptr, error) : nullptr;
    if (route)
    {
        forward(route, packet, header);
    }
    return route != nullptr;
}

void
NextHopRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit /* unit */) const
{
    *stream->GetStream() << GetAddress() << ": " << GetInstanceTypeId().GetName()
                         << " chooses a next hop for each packet\n";
}

} // namespace ns3::wsn
