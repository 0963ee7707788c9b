// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-stack.h"

#include "ns3/icmpv6-header.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/ipv6-extension-demux.h"
#include "ns3/ipv6-extension-header.h"
#include "ns3/ipv6-extension.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/ndisc-cache.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-net-device.h"

namespace ns3::rpl
{

namespace
{

constexpr uint32_t IPV6_HEADER_SIZE = 40;
/// Of RPL's own datagrams and tunnels, so that a deep DODAG does not outrun them.
constexpr uint8_t DEFAULT_HOP_LIMIT = 255;
constexpr uint8_t FIRST_INFORMATIONAL_TYPE = 128;

/// Leaves room in IPv6's least MTU for the error's own headers and a tunnel's.
constexpr uint32_t MAX_QUOTE = 1024;

/// Stands in for the handler of one extension header, and keeps some datagrams from it.
class ExtensionHook : public Ipv6Extension
{
  public:
    /// Takes the IPv6 header, its payload and the offset reached; returns true to stop IPv6.
    using Filter = std::function<bool(const Ipv6Header&, Ptr<const Packet>, uint8_t)>;

    static void Install(Ptr<Node> node, uint8_t number, Filter filter)
    {
        auto demux = node->GetObject<Ipv6ExtensionDemux>();
        auto hook = CreateObject<ExtensionHook>();
        hook->m_number = number;
        hook->m_filter = std::move(filter);
        hook->m_stock = demux->GetExtension(number);
        demux->Remove(hook->m_stock);
        demux->Insert(hook);
    }

    uint8_t GetExtensionNumber() const override
    {
        return m_number;
    }

    uint8_t Process(Ptr<Packet>& packet,
                    uint8_t offset,
                    const Ipv6Header& ip,
                    Ipv6Address destination,
                    uint8_t* nextHeader,
                    bool& stop,
                    bool& dropped,
                    Ipv6L3Protocol::DropReason& reason) override
    {
        if (m_filter(ip, packet, offset))
        {
            stop = true;
            return 0;
        }
        return m_stock->Process(packet, offset, ip, destination, nextHeader, stop, dropped, reason);
    }

  private:
    void DoDispose() override
    {
        if (m_stock)
        {
            m_stock->Dispose();
        }
        m_stock = nullptr;
        m_filter = nullptr;
        Ipv6Extension::DoDispose();
    }

    uint8_t m_number{0};
    Filter m_filter;
    Ptr<Ipv6Extension> m_stock;
};

} // namespace

Datagram
Datagram::Make(const Ipv6Address& source,
               const Ipv6Address& destination,
               uint8_t protocol,
               Ptr<Packet> payload)
{
    Datagram datagram{{}, {}, payload};
    datagram.ip.SetSource(source);
    datagram.ip.SetDestination(destination);
    datagram.ip.SetNextHeader(protocol);
    datagram.ip.SetHopLimit(DEFAULT_HOP_LIMIT);
    datagram.ip.SetTrafficClass(0);
    datagram.ip.SetFlowLabel(0);
    return datagram;
}

std::optional<Datagram>
Datagram::Parse(Ptr<const Packet> packet)
{
    uint8_t first = 0;
    packet->CopyData(&first, 1);
    if (packet->GetSize() < IPV6_HEADER_SIZE || first >> 4 != 6)
    {
        return std::nullopt;
    }
    Datagram datagram{{}, {}, packet->Copy()};
    Packet& payload = *datagram.payload;
    payload.RemoveHeader(datagram.ip);
    if (datagram.ip.GetPayloadLength() > payload.GetSize())
    {
        return std::nullopt;
    }
    payload.RemoveAtEnd(payload.GetSize() - datagram.ip.GetPayloadLength());

    DataHeader header(datagram.ip);
    payload.RemoveAtStart(payload.PeekHeader(header));
    if (header.GetContent() == DataHeader::Content::MALFORMED)
    {
        return std::nullopt;
    }
    datagram.rpl = header.GetExtensions();
    datagram.ip.SetNextHeader(header.GetNextHeader());
    return datagram;
}

Ptr<Packet>
Datagram::Assemble() const
{
    Ptr<Packet> packet = payload->Copy();
    Ipv6Header outer = ip;
    if (HasRplHeaders())
    {
        DataHeader header(ip, rpl, false);
        header.AddTo(*packet);
        outer.SetNextHeader(header.GetFirstHeader());
    }
    outer.SetPayloadLength(packet->GetSize());
    packet->AddHeader(outer);
    return packet;
}

bool
Datagram::HasRplHeaders() const
{
    return rpl.info || rpl.route;
}

std::optional<uint8_t>
Datagram::GetIcmpType() const
{
    uint8_t type = 0;
    bool isIcmp = ip.GetNextHeader() == Ipv6Header::IPV6_ICMPV6 && payload->CopyData(&type, 1) == 1;
    return isIcmp ? std::optional(type) : std::nullopt;
}

Stack::Stack(Ptr<Ipv6L3Protocol> ipv6, TunnelExit tunnelExit)
    : m_ipv6(ipv6)
{
    auto node = ipv6->GetObject<Node>();
    for (uint8_t number : {Ipv6Header::IPV6_EXT_HOP_BY_HOP,
                           Ipv6Header::IPV6_EXT_DESTINATION,
                           Ipv6Header::IPV6_EXT_ROUTING})
    {
        ExtensionHook::Install(node, number, [](const auto& ip, auto payload, uint8_t) {
            return IsLeftToRpl(ip, payload);
        });
    }
    ExtensionHook::Install(
        node,
        Ipv6Header::IPV6_IPV6,
        [tunnelExit](const Ipv6Header&, Ptr<const Packet> payload, uint8_t offset) {
            Ptr<Packet> inner = payload->Copy();
            inner->RemoveAtStart(offset);
            tunnelExit(inner);
            return true;
        });
}

Stack::~Stack() = default;

bool
Stack::IsLeftToRpl(const Ipv6Header& ip, Ptr<const Packet> payload)
{
    DataHeader header(ip);
    payload->PeekHeader(header);
    return header.GetContent() != DataHeader::Content::PLAIN;
}

bool
Stack::Send(const Datagram& datagram, const NeighbourId& nextHop)
{
    const Ipv6Header& ip = datagram.ip;
    Ptr<NetDevice> device = m_ipv6->GetNetDevice(nextHop.interface);
    DataHeader header(ip, datagram.rpl, bool(DynamicCast<SixLowPanNetDevice>(device)));
    uint32_t headerSize = IPV6_HEADER_SIZE + header.GetSerializedSize();
    if (headerSize + datagram.payload->GetSize() > device->GetMtu())
    {
        return SendFragments(datagram, nextHop, headerSize);
    }

    Ptr<Packet> packet = datagram.payload->Copy();
    header.AddTo(*packet);
    SocketIpv6HopLimitTag hopLimit;
    hopLimit.SetHopLimit(ip.GetHopLimit());
    packet->ReplacePacketTag(hopLimit);
    SocketIpv6TclassTag trafficClass;
    trafficClass.SetTclass(ip.GetTrafficClass());
    packet->ReplacePacketTag(trafficClass);
    m_ipv6->Send(packet,
                 ip.GetSource(),
                 ip.GetDestination(),
                 header.GetFirstHeader(),
                 MakeRoute(device, ip.GetSource(), ip.GetDestination(), nextHop.address));
    return true;
}

bool
Stack::SendFragments(const Datagram& datagram, const NeighbourId& nextHop, uint32_t headerSize)
{
    // ns-3 would fragment too, but it mistakes a source route for a type 0 header.
    constexpr uint32_t FRAGMENT_HEADER_AND_SHIELD = 16;
    constexpr uint32_t OUR_IDS = 0x80000000;
    uint32_t mtu = m_ipv6->GetNetDevice(nextHop.interface)->GetMtu();
    headerSize += FRAGMENT_HEADER_AND_SHIELD;
    if (!IsOwn(datagram.ip.GetSource()))
    {
        SendError(datagram, Icmpv6Header::ICMPV6_ERROR_PACKET_TOO_BIG, 0, mtu);
        return false;
    }
    if (headerSize + 8 > mtu || datagram.ip.GetNextHeader() == Ipv6Header::IPV6_EXT_FRAGMENTATION)
    {
        return false;
    }

    uint32_t step = (mtu - headerSize) / 8 * 8;
    uint32_t size = datagram.payload->GetSize();
    Ipv6ExtensionFragmentHeader header;
    header.SetNextHeader(datagram.ip.GetNextHeader());
    header.SetIdentification(OUR_IDS | ++m_fragmentId);
    Datagram fragment = datagram;
    fragment.ip.SetNextHeader(Ipv6Header::IPV6_EXT_FRAGMENTATION);
    for (uint32_t offset = 0; offset < size; offset += step)
    {
        header.SetOffset(offset);
        header.SetMoreFragment(offset + step < size);
        fragment.payload = datagram.payload->CreateFragment(offset, std::min(step, size - offset));
        fragment.payload->AddHeader(header);
        Send(fragment, nextHop);
    }
    return true;
}

void
Stack::HandUp(Datagram datagram, uint32_t interface) const
{
    datagram.rpl = {};
    Ptr<NetDevice> device = m_ipv6->GetNetDevice(interface);
    m_ipv6->Receive(device,
                    datagram.Assemble(),
                    Ipv6L3Protocol::PROT_NUMBER,
                    device->GetAddress(),
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
}

void
Stack::SendError(const Datagram& datagram, uint8_t type, uint8_t code, uint32_t parameter)
{
    Ipv6Address source = datagram.ip.GetSource();
    if (Simulator::Now() < m_nextError || datagram.ip.GetDestination().IsMulticast() ||
        source.IsMulticast() || source.IsAny() || source.IsLinkLocal() || IsOwn(source) ||
        datagram.GetIcmpType().value_or(FIRST_INFORMATIONAL_TYPE) < FIRST_INFORMATIONAL_TYPE)
    {
        return;
    }
    m_nextError = Simulator::Now() + Seconds(1);

    // With its tags, the quote would pass for the packet itself.
    Ptr<Packet> quote = datagram.Assemble();
    quote->RemoveAllByteTags();
    quote->RemoveAllPacketTags();
    quote->RemoveAtEnd(quote->GetSize() - std::min(quote->GetSize(), MAX_QUOTE));

    auto send = [&](auto header) {
        header.SetCode(code);
        header.SetPacket(quote);
        // In some releases the header writes the quote out itself.
        const bool holdsQuote = header.GetSerializedSize() > quote->GetSize();
        m_ipv6->GetIcmpv6()->SendMessage(holdsQuote ? Create<Packet>() : quote,
                                         source,
                                         header,
                                         DEFAULT_HOP_LIMIT);
    };
    if (type == Icmpv6Header::ICMPV6_ERROR_PACKET_TOO_BIG)
    {
        Icmpv6TooBig header;
        header.SetMtu(parameter);
        send(header);
    }
    else if (type == Icmpv6Header::ICMPV6_ERROR_PARAMETER_ERROR)
    {
        Icmpv6ParameterError header;
        header.SetPtr(parameter);
        send(header);
    }
    else if (type == Icmpv6Header::ICMPV6_ERROR_TIME_EXCEEDED)
    {
        send(Icmpv6TimeExceeded());
    }
    else
    {
        send(Icmpv6DestinationUnreachable());
    }
}

void
Stack::Restart(uint32_t fragmentId)
{
    m_fragmentId = fragmentId;
    m_nextError = Time(0);
}

void
Stack::Pin(const NeighbourId& neighbour, const Address& linkAddress) const
{
    Ptr<NdiscCache> cache = m_ipv6->GetInterface(neighbour.interface)->GetNdiscCache();
    // An entry that discovery is already working on is left to it.
    if (cache && !cache->Lookup(neighbour.address))
    {
        NdiscCache::Entry* entry = cache->Add(neighbour.address);
        entry->SetMacAddress(linkAddress);
        entry->MarkPermanent();
    }
}

void
Stack::Unpin(const NeighbourId& neighbour) const
{
    Ptr<NdiscCache> cache = m_ipv6->GetInterface(neighbour.interface)->GetNdiscCache();
    NdiscCache::Entry* entry = cache ? cache->Lookup(neighbour.address) : nullptr;
    if (entry && entry->IsPermanent())
    {
        cache->Remove(entry);
    }
}

bool
Stack::IsOwn(const Ipv6Address& address) const
{
    return m_ipv6->GetInterfaceForAddress(address) >= 0;
}

Ipv6Address
Stack::GetLinkLocal(uint32_t interface) const
{
    return m_ipv6->GetInterface(interface)->GetLinkLocalAddress().GetAddress();
}

Ptr<Ipv6L3Protocol>
Stack::GetIpv6() const
{
    return m_ipv6;
}

Ptr<Ipv6Route>
Stack::MakeRoute(Ptr<NetDevice> device,
                 const Ipv6Address& source,
                 const Ipv6Address& destination,
                 const Ipv6Address& gateway)
{
    auto route = Create<Ipv6Route>();
    route->SetOutputDevice(device);
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(gateway);
    return route;
}

} // namespace ns3::rpl
