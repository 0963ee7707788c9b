// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-aodv-link-feedback.h"

#include "../wsn-ip-stack.h"

#include "ns3/aodv-packet.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnAodvLinkFeedback");
NS_OBJECT_ENSURE_REGISTERED(AodvLinkFeedback);

namespace
{

/// Gives the node's UDP a route error, as though the neighbour had sent it.
void
HandOver(const aodv::RerrHeader& error, Ipv4Address neighbour, Ptr<NetDevice> device)
{
    Ipv4Header ip;
    ip.SetSource(neighbour);
    ip.SetDestination(GetIpv4Address(device));
    ip.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    ip.SetTtl(1);
    UdpHeader udp;
    udp.SetSourcePort(aodv::RoutingProtocol::AODV_PORT);
    udp.SetDestinationPort(aodv::RoutingProtocol::AODV_PORT);
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(ip.GetSource(), ip.GetDestination(), ip.GetProtocol());
    }
    const auto packet = Create<Packet>();
    packet->AddHeader(error);
    packet->AddHeader(aodv::TypeHeader(aodv::AODVTYPE_RERR));
    packet->AddHeader(udp);

    const auto ipv4 = device->GetNode()->GetObject<Ipv4L3Protocol>();
    ipv4->GetProtocol(ip.GetProtocol())
        ->Receive(packet, ip, ipv4->GetInterface(ipv4->GetInterfaceForDevice(device)));
}

} // namespace

TypeId
AodvLinkFeedback::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::AodvLinkFeedback")
            .SetParent<Object>()
            .SetGroupName("WsnRouting")
            .AddConstructor<AodvLinkFeedback>()
            .AddAttribute("Enabled",
                          "Whether the experiments tell ns-3's AODV of each unicast that the MAC "
                          "gives up (RFC 3561, section 6.10).",
                          BooleanValue(true),
                          MakeBooleanAccessor(&AodvLinkFeedback::m_enabled),
                          MakeBooleanChecker());
    return tid;
}

bool
AodvLinkFeedback::Serves(Ptr<NetDevice> device) const
{
    return m_enabled && Link::Of(device)->ReportsUnicasts();
}

void
AodvLinkFeedback::Install(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        m_addresses[(*device)->GetAddress()] = GetIpv4Address(*device);
        if (Serves(*device))
        {
            Link::Of(*device)->TraceConnectWithoutContext(
                "Unicast",
                MakeBoundCallback(&OnUnicast, Ptr<AodvLinkFeedback>(this), PeekPointer(*device)));
        }
    }
}

void
AodvLinkFeedback::OnUnicast(Ptr<AodvLinkFeedback> self,
                            NetDevice* device,
                            const UnicastOutcome& outcome)
{
    const auto& addresses = self->m_addresses;
    const auto neighbour = outcome.delivered ? addresses.end() : addresses.find(outcome.neighbour);
    if (neighbour == addresses.end())
    {
        return;
    }
    // Frames that were queued behind the first bring no news, and a report would end the search
    // that the first one started.
    const Time now = Simulator::Now();
    const auto [last, isFirst] = self->m_lastReports.try_emplace({device, outcome.neighbour}, now);
    if (!isFirst && now - outcome.delay < last->second)
    {
        return;
    }
    last->second = now;
    NS_LOG_INFO(GetIpv4Address(device) << " has lost its link to " << neighbour->second);
    // AODV's table is private, so every address is named; it picks those that use this next hop.
    for (auto next = addresses.begin(); next != addresses.end();)
    {
        // Any message renews the route to its sender, so each must name the neighbour too.
        aodv::RerrHeader error;
        error.AddUnDestination(neighbour->second, 0);
        for (; next != addresses.end() && error.GetDestCount() < UINT8_MAX; ++next)
        {
            error.AddUnDestination(next->second, 0);
        }
        HandOver(error, neighbour->second, device);
    }
}

} // namespace ns3::wsn
