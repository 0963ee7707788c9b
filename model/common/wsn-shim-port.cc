// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-shim-port.h"

#include "wsn-ipv4-datagram.h"

#include "ns3/ipv4-l3-protocol.h"

namespace ns3::wsn
{

ShimPort::ShimPort(Ptr<Ipv4> ipv4, uint32_t interface, ShimNumbers numbers, AnyReceiver receiver)
    : m_ipv4(ipv4),
      m_interface(interface),
      m_numbers(numbers),
      m_receiver(std::move(receiver)),
      m_device(ipv4->GetNetDevice(interface)),
      m_link(Link::Of(m_device)),
      m_insideIp(m_device->IsPointToPoint())
{
    m_link->Listen(m_insideIp ? Ipv4L3Protocol::PROT_NUMBER : numbers.etherType,
                   [this](Ptr<const Packet> frame, const Address& from) { Receive(frame, from); });
}

bool
ShimPort::Refresh()
{
    const bool wasUsable = m_usable;
    m_usable =
        m_ipv4->IsUp(m_interface) && m_ipv4->GetNAddresses(m_interface) > 0 && m_link->IsPowered();
    return m_usable && !wasUsable;
}

bool
ShimPort::IsUsable() const
{
    return m_usable;
}

uint32_t
ShimPort::GetInterface() const
{
    return m_interface;
}

Link&
ShimPort::GetLink() const
{
    return *m_link;
}

Ptr<NetDevice>
ShimPort::GetDevice() const
{
    return m_device;
}

uint32_t
ShimPort::GetMtu() const
{
    return m_device->GetMtu() - (m_insideIp ? Ipv4Header().GetSerializedSize() : 0);
}

Ptr<const Packet>
ShimPort::Send(Ptr<const Packet> frame, const Address& to)
{
    return GiveToDevice(frame, to).first;
}

Ptr<const Packet>
ShimPort::TrySend(Ptr<const Packet> frame, const Address& to)
{
    const auto [packet, isTaken] = GiveToDevice(frame, to);
    return isTaken ? packet : Ptr<const Packet>();
}

/// \return the object that the device was given, and whether it took it
std::pair<Ptr<const Packet>, bool>
ShimPort::GiveToDevice(Ptr<const Packet> frame, const Address& to)
{
    if (!m_insideIp)
    {
        Ptr<Packet> copy = frame->Copy();
        return {copy, m_device->Send(copy, to, m_numbers.etherType)};
    }
    Ipv4Header header;
    header.SetSource(m_ipv4->GetAddress(m_interface, 0).GetLocal());
    header.SetDestination(Ipv4Address::GetBroadcast());
    header.SetProtocol(m_numbers.ipProtocol);
    header.SetTtl(1);
    Ptr<Packet> datagram = MakeDatagram(frame, header);
    return {datagram, m_device->Send(datagram, to, Ipv4L3Protocol::PROT_NUMBER)};
}

void
ShimPort::Receive(Ptr<const Packet> frame, const Address& from)
{
    // IP reports the datagrams that reach an interface which is down. The receiver reports the
    // rest.
    if (m_insideIp ? !m_usable : !m_link->IsPowered())
    {
        return;
    }
    if (!m_insideIp)
    {
        m_receiver(frame, *this, from);
        return;
    }
    Ptr<Packet> payload = frame->Copy();
    const auto header = OpenDatagram(payload);
    if (header && header->GetProtocol() == m_numbers.ipProtocol)
    {
        m_receiver(payload, *this, from);
    }
}

} // namespace ns3::wsn
