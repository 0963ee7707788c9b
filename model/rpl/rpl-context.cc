// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-context.h"

#include "rpl-bytes.h"
#include "rpl-node-readings.h"

#include "ns3/energy-source-container.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/wsn-energy-gauge.h"
#include "ns3/wsn-ns3-compat.h"

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << GetNodeId() << "] "

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplContext");

Context::Context(const NodeSettings& nodeSettings,
                 Traces& nodeTraces,
                 Ptr<UniformRandomVariable> random,
                 Ptr<Ipv6L3Protocol> ipv6,
                 Stack::TunnelExit tunnelExit)
    : settings(nodeSettings),
      traces(nodeTraces),
      stack(ipv6, std::move(tunnelExit)),
      neighbours(nodeSettings),
      readings(std::make_shared<NodeReadings>(*this)),
      m_random(random)
{
}

uint32_t
Context::GetNodeId() const
{
    return stack.GetIpv6()->GetObject<Node>()->GetId();
}

Time
Context::Jitter(Time base, double least, double most) const
{
    return Seconds(base.GetSeconds() * m_random->GetValue(least, most));
}

uint32_t
Context::Draw(uint32_t bound) const
{
    return m_random->GetInteger(0, bound - 1);
}

Datagram
Context::Compose(const Message& message,
                 const Ipv6Address& source,
                 const Ipv6Address& destination) const
{
    MessageHeader header(message, source, destination);
    NS_LOG_DEBUG("sends to " << destination << ": " << header);
    auto payload = Create<Packet>();
    payload->AddHeader(header);
    traces.txTrace(message, destination);
    return Datagram::Make(source, destination, Ipv6Header::IPV6_ICMPV6, payload);
}

Ptr<wsn::Link>
Context::GetLink(uint32_t interface) const
{
    return wsn::Link::Of(stack.GetIpv6()->GetNetDevice(interface));
}

void
Context::Unicast(const Message& message, const NeighbourId& neighbour)
{
    if (!GetLink(neighbour.interface)->IsPowered())
    {
        NS_LOG_DEBUG("sends nothing to " << neighbour.address << ": the radio is off");
        return;
    }
    Datagram datagram =
        Compose(message, stack.GetLinkLocal(neighbour.interface), neighbour.address);
    if (!stack.Send(datagram, neighbour))
    {
        Drop(datagram.payload,
             wsn::DropReason::TOO_BIG,
             "the control message does not fit the MTU");
    }
}

void
Context::Multicast(const Message& message)
{
    for (uint32_t interface : interfaces)
    {
        Unicast(message, {interface, AllRplNodes()});
    }
}

void
Context::Drop(Ptr<const Packet> packet, wsn::DropReason reason)
{
    Drop(packet, reason, "the caller gave no cause");
}

void
Context::Drop(Ptr<const Packet> packet, wsn::DropReason reason, const char* cause)
{
    NS_LOG_INFO("drops packet " << packet->GetUid() << " as " << reason << ": " << cause);
    malformedCount += reason == wsn::DropReason::MALFORMED;
    traces.dropTrace(packet, reason);
}

Ipv6Address
Context::AcquireAddress(const Ipv6Address& prefix)
{
    Ptr<Ipv6L3Protocol> ipv6 = stack.GetIpv6();
    for (uint32_t interface : interfaces)
    {
        for (uint32_t i = 0; i < ipv6->GetNAddresses(interface); ++i)
        {
            Ipv6Address address = ipv6->GetAddress(interface, i).GetAddress();
            if (Prefix{prefix, 64}.Contains(address))
            {
                if (m_formed.count(address) > 0)
                {
                    m_formed.insert(address);
                }
                return address;
            }
        }
    }
    uint32_t interface = *interfaces.begin();
    Octets octets = ToOctets(stack.GetLinkLocal(interface));
    std::copy_n(ToOctets(prefix).begin(), 8, octets.begin());
    Ipv6Address address = Ipv6Address::Deserialize(octets.data());
    m_formed.insert(address);
    ipv6->AddAddress(interface, Ipv6InterfaceAddress(address, Ipv6Prefix(64)), false);
    return address;
}

void
Context::ReleaseAddress(const Ipv6Address& address)
{
    auto use = m_formed.find(address);
    if (use == m_formed.end())
    {
        return;
    }
    m_formed.erase(use);
    int32_t interface = stack.GetIpv6()->GetInterfaceForAddress(address);
    if (interface >= 0 && m_formed.count(address) == 0)
    {
        stack.GetIpv6()->RemoveAddress(interface, address);
    }
}

std::optional<double>
Context::ReadBattery() const
{
    auto node = stack.GetIpv6()->GetObject<Node>();
    return node->GetObject<wsn::energy::EnergySourceContainer>()
               ? std::optional(wsn::GetResidualEnergyFraction(node))
               : std::nullopt;
}

Alarm::~Alarm()
{
    Cancel();
}

void
Alarm::Set(Time delay, std::function<void()> action)
{
    Cancel();
    m_event = Simulator::Schedule(delay, [action = std::move(action)] { action(); });
}

void
Alarm::Cancel()
{
    m_event.Cancel();
}

bool
Alarm::IsSet() const
{
    return !m_event.IsExpired();
}

} // namespace ns3::rpl
