// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-neighbour-caches.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ndisc-cache.h"

namespace ns3::wsn
{

namespace
{

template <typename Ip>
auto
InterfaceOf(Ptr<NetDevice> device)
{
    const auto ip = device->GetNode()->GetObject<Ip>();
    return ip->GetInterface(ip->GetInterfaceForDevice(device));
}

/// The entry is permanent, since AODV's link feedback works with no other kind.
template <typename Cache, typename IpAddress>
void
AddEntry(Ptr<Cache> cache, const IpAddress& address, const Address& linkAddress)
{
    if (cache && !cache->Lookup(address))
    {
        auto* entry = cache->Add(address);
        entry->SetMacAddress(linkAddress);
        entry->MarkPermanent();
    }
}

void
Introduce(IpVersion ip, Ptr<NetDevice> device, Ptr<NetDevice> neighbour)
{
    if (ip == IpVersion::V4)
    {
        AddEntry(InterfaceOf<Ipv4L3Protocol>(device)->GetArpCache(),
                 InterfaceOf<Ipv4L3Protocol>(neighbour)->GetAddress(0).GetLocal(),
                 neighbour->GetAddress());
        return;
    }
    const auto theirs = InterfaceOf<Ipv6L3Protocol>(neighbour);
    for (uint32_t i = 0; i < theirs->GetNAddresses(); ++i)
    {
        AddEntry(InterfaceOf<Ipv6L3Protocol>(device)->GetNdiscCache(),
                 theirs->GetAddress(i).GetAddress(),
                 neighbour->GetAddress());
    }
}

/// Each device, by its link-layer address.
using DeviceBook = std::map<Address, Ptr<NetDevice>>;

void
OnHeard(IpVersion ip,
        std::shared_ptr<DeviceBook> book,
        Ptr<NetDevice> device,
        Ptr<const Packet> /* packet */,
        uint16_t /* protocol */,
        const Address& from,
        const Address& /* to */,
        NetDevice::PacketType /* type */)
{
    if (const auto sender = book->find(from); sender != book->end())
    {
        Introduce(ip, device, sender->second);
    }
}

} // namespace

NeighbourCaches::NeighbourCaches(const NetDeviceContainer& devices, IpVersion ip)
    : m_devices(devices),
      m_ip(ip)
{
}

void
NeighbourCaches::LearnFromFrames() const
{
    const uint16_t etherType =
        m_ip == IpVersion::V4 ? Ipv4L3Protocol::PROT_NUMBER : Ipv6L3Protocol::PROT_NUMBER;
    const auto book = std::make_shared<DeviceBook>();
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        book->emplace((*device)->GetAddress(), *device);
        (*device)->GetNode()->RegisterProtocolHandler(MakeBoundCallback(&OnHeard, m_ip, book),
                                                      etherType,
                                                      *device);
    }
}

void
NeighbourCaches::Fill(const Layout& layout, double range) const
{
    const auto introduce = [this](uint32_t node, uint32_t neighbour) {
        Introduce(m_ip, m_devices.Get(node), m_devices.Get(neighbour));
    };
    if (layout.measured)
    {
        // A node may also try to answer one that it can only hear.
        for (const MeasuredLink& link : *layout.measured)
        {
            introduce(link.to, link.from);
        }
        return;
    }
    layout.ForEachLink(range, [&introduce](uint32_t a, uint32_t b) {
        introduce(a, b);
        introduce(b, a);
    });
}

} // namespace ns3::wsn
