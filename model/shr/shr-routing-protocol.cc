// SPDX-License-Identifier: GPL-2.0-only

#include "shr-routing-protocol.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/wsn-energy-gauge.h"

#include <iomanip>
#include <sstream>
#include <utility>

namespace ns3::shr
{

NS_LOG_COMPONENT_DEFINE("ShrRoutingProtocol");
NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

using wsn::DropReason;

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({ETHER_TYPE, IP_PROTOCOL}, Header::SIZE),
      m_table([this](Ipv4Address destination, std::optional<uint8_t> distance) {
          m_routeChangedTrace(destination, distance.value_or(NO_DISTANCE));
      })
{
    MakeParts();
}

void
RoutingProtocol::MakeParts()
{
    m_discovery.reset(); // It refers to the forwarder.
    Host& host = *this;
    const Parameters& parameters = *this;
    m_forwarder = std::make_unique<Forwarder>(host, parameters, m_table);
    m_discovery = std::make_unique<Discovery>(host, parameters, m_table, *m_forwarder);
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::DoDispose()
{
    m_helloTimer.Cancel();
    m_discovery.reset();
    m_forwarder.reset();
    Ipv4Shim::DoDispose();
}

std::optional<uint32_t>
RoutingProtocol::GetDistance(Ipv4Address destination) const
{
    if (IsOwnAddress(destination))
    {
        return 0;
    }
    return m_table.GetDistance(destination);
}

void
RoutingProtocol::Forget(Ipv4Address destination)
{
    m_table.Forget(destination);
}

RoutingProtocol::MacWaits
RoutingProtocol::GetMacWaits() const
{
    return m_macWaits;
}

void
RoutingProtocol::DoReboot()
{
    if (!m_forwarder)
    {
        return;
    }
    NS_LOG_INFO("Rebooting");
    OnAllPortsDown();
    MakeParts();
    // Under their old numbers, its packets would be taken for duplicates.
    m_discovery->Renumber(static_cast<uint32_t>(Draw() * UINT32_MAX));
    for (const auto& entry : m_table.GetDistances())
    {
        m_table.Forget(entry.destination);
    }
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    PrintTableTitle(table, "SHR", unit);
    table << "Destination     Hops\n" << std::left;
    for (const auto& [destination, distance] : m_table.GetDistances())
    {
        std::ostringstream address;
        address << destination;
        table << std::setw(16) << address.str() << +distance << "\n";
    }
    *stream->GetStream() << table.str() << std::endl;
}

void
RoutingProtocol::ForEachHeldPacket(const Visitor& visit) const
{
    if (m_forwarder)
    {
        m_discovery->ForEachHeldPacket(visit);
        m_forwarder->ForEachHeldPacket(visit);
    }
}

void
RoutingProtocol::Originate(Ptr<Packet> datagram, const Ipv4Header& header)
{
    const Ipv4Address source = header.GetSource();
    m_discovery->Send(datagram,
                      IsOwnAddress(source) ? source : GetMainAddress(),
                      header.GetDestination(),
                      header.GetTtl());
}

void
RoutingProtocol::Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from)
{
    Header header;
    if (frame->PeekHeader(header) == 0)
    {
        Drop(frame, DropReason::MALFORMED);
        return;
    }
    if (header.type != MessageType::DATA)
    {
        m_controlRxTrace(frame);
    }

    const bool isTarget = IsOwnAddress(header.target);
    switch (header.type)
    {
    case MessageType::DATA:
        ReceiveData(header, frame, port, from);
        break;
    case MessageType::DREQ:
    case MessageType::DREP:
        if (!IsOwnAddress(header.origin))
        {
            m_discovery->ReceiveFlood(header, isTarget);
            m_discovery->Flush(header.origin);
        }
        break;
    case MessageType::DIRECTED_DREP:
        if (!IsOwnAddress(header.origin))
        {
            m_table.AllowForReboot(header.origin, header.sequence);
            m_table.LearnFromFlood(header.origin, header.sequence, header.hopCount);
        }
        if (isTarget)
        {
            m_forwarder->Accept(header);
        }
        else
        {
            m_forwarder->Overhear(header, frame);
            m_discovery->Flush(header.target);
        }
        m_discovery->Flush(header.origin);
        break;
    case MessageType::ACK:
        m_forwarder->OverhearAck(header);
        m_discovery->OverhearAck(header);
        break;
    case MessageType::HELLO:
        ReceiveHello(frame);
        break;
    }
}

void
RoutingProtocol::ReceiveData(const Header& header,
                             Ptr<const Packet> frame,
                             wsn::ShimPort& port,
                             const Address& from)
{
    if (learnWayBack)
    {
        m_table.LearnWayBack(header.origin,
                             header.hopCount,
                             variant == SHR_RR ? repairThreshold : 1);
    }
    if (!IsOwnAddress(header.target))
    {
        m_forwarder->Overhear(header, frame);
        m_discovery->Flush(header.target);
    }
    else if (m_forwarder->Accept(header))
    {
        m_discovery->NoteArrival(header);
        Deliver(PayloadOf(frame), header.hopCount, port, from);
    }
}

void
RoutingProtocol::ReceiveHello(Ptr<const Packet> frame)
{
    HelloHeader hello;
    if (PayloadOf(frame)->PeekHeader(hello) == 0)
    {
        Drop(frame, DropReason::MALFORMED);
        return;
    }
    for (const auto& [destination, distance] : hello.entries)
    {
        if (variant == SHR_RR && !IsOwnAddress(destination) &&
            m_table.LearnFromNeighbour(destination, distance))
        {
            Announce(destination);
            m_discovery->Flush(destination);
        }
    }
}

void
RoutingProtocol::OnPortAdded(wsn::ShimPort& port)
{
    port.GetLink().TraceConnectWithoutContext("Drop",
                                              MakeCallback(&RoutingProtocol::OnLinkDrop, this));
}

void
RoutingProtocol::OnLinkDrop(Ptr<const Packet> frame, DropReason reason)
{
    if (reason == DropReason::QUEUE_FULL || reason == DropReason::QUEUE_TIMEOUT)
    {
        // Not at once: the forwarder may be in the middle of sending this very frame.
        Simulator::ScheduleNow([self = Ptr<RoutingProtocol>(this), frame, reason] {
            if (self->m_forwarder)
            {
                self->m_forwarder->OnLostInQueue(frame, reason);
            }
        });
    }
}

void
RoutingProtocol::OnPortUp(wsn::ShimPort& /* port */)
{
    if (variant != SHR_RR)
    {
        return;
    }
    for (const auto& entry : m_table.GetDistances())
    {
        Announce(entry.destination);
    }
    for (Ipv4Address own : m_discovery->GetAnnouncedAddresses())
    {
        Announce(own);
    }
}

void
RoutingProtocol::OnAllPortsDown()
{
    m_helloTimer.Cancel();
    m_toAnnounce.clear();
    m_discovery->Stop();
    m_forwarder->Stop();
}

void
RoutingProtocol::Announce(Ipv4Address destination)
{
    m_toAnnounce.insert(destination);
    if (m_helloTimer.IsExpired())
    {
        m_helloTimer = Simulator::Schedule(lambda * Draw(), &RoutingProtocol::SendHello, this);
    }
}

void
RoutingProtocol::SendHello()
{
    Header header;
    header.type = MessageType::HELLO;
    header.origin = GetMainAddress();
    const size_t capacity = HelloHeader::GetCapacity(GetMtu());
    while (!m_toAnnounce.empty())
    {
        HelloHeader hello;
        while (!m_toAnnounce.empty() && hello.entries.size() < capacity)
        {
            const Ipv4Address destination = m_toAnnounce.extract(m_toAnnounce.begin()).value();
            if (const auto distance = GetDistance(destination))
            {
                hello.entries.push_back({destination, static_cast<uint8_t>(*distance)});
            }
        }
        if (!hello.entries.empty())
        {
            auto body = Create<Packet>();
            body->AddHeader(hello);
            Broadcast(header, body);
        }
    }
}

SentFrame
RoutingProtocol::Broadcast(const Header& header, Ptr<const Packet> payload)
{
    Ptr<Packet> frame = payload ? payload->Copy() : Create<Packet>();
    frame->AddHeader(header);
    NS_LOG_LOGIC("Sending packet " << frame->GetUid() << ": " << header);
    if (header.type != MessageType::DATA)
    {
        m_controlTxTrace(frame);
    }

    SentFrame sent;
    for (const auto& port : GetPorts())
    {
        if (!port->IsUsable())
        {
            continue;
        }
        if (frame->GetSize() > port->GetMtu())
        {
            Drop(frame, DropReason::TOO_BIG);
            continue;
        }
        // A frame on several ports cannot be taken back as one.
        sent.link = sent.packet ? nullptr : &port->GetLink();
        sent.packet = port->Send(frame, port->GetDevice()->GetBroadcast());
    }
    return sent;
}

bool
RoutingProtocol::IsUp() const
{
    return GetMtu() > 0;
}

double
RoutingProtocol::Draw()
{
    return DrawUniform();
}

double
RoutingProtocol::GetResidualEnergy() const
{
    return wsn::GetResidualEnergyFraction(GetNode());
}

void
RoutingProtocol::NotifyDropped(Ptr<const Packet> packet, DropReason reason)
{
    Drop(packet, reason);
}

void
RoutingProtocol::NotifyReleased(Ptr<const Packet> packet)
{
    m_releaseTrace(packet);
}

void
RoutingProtocol::NotifyIsolated(Ipv4Address destination)
{
    m_isolatedTrace(destination);
}

void
RoutingProtocol::NotifyMacWait(bool isStillHeld)
{
    ++m_macWaits.frames;
    m_macWaits.late += isStillHeld ? 1 : 0;
}

void
RoutingProtocol::NotifyScoutLost(Ipv4Address destination)
{
    if (IsUp())
    {
        m_discovery->RequestRenewal(GetMainAddress(), destination);
    }
}

} // namespace ns3::shr
