// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-data-header.h"

#include "rpl-bytes.h"

#include "ns3/ipv6-extension-header.h"

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(DataHeader);

namespace
{

constexpr uint8_t PAD1 = 0;
constexpr uint8_t PADN = 1;
constexpr uint8_t RPL_OPTION = 0x63;
constexpr uint8_t RPL_ROUTING_TYPE = 3;
constexpr size_t MAX_ELIDED = 15;

bool
NeedsShield(uint8_t header)
{
    return header == Ipv6Header::IPV6_EXT_ROUTING || header == Ipv6Header::IPV6_IPV6 ||
           header == Ipv6Header::IPV6_EXT_FRAGMENTATION;
}

/// \return the octets that bring a size up to a multiple of 8
size_t
PaddingAfter(size_t size)
{
    return (8 - size % 8) % 8;
}

void
WriteOptionsHeader(Writer& out, uint8_t nextHeader, const std::vector<uint8_t>& options)
{
    size_t padding = PaddingAfter(2 + options.size());
    out.U8(nextHeader).U8((2 + options.size() + padding) / 8 - 1).Bytes(options);
    if (padding == 1)
    {
        out.U8(PAD1);
    }
    else if (padding > 1)
    {
        out.U8(PADN).U8(padding - 2).Bytes(std::vector<uint8_t>(padding - 2));
    }
}

void
WriteSourceRoute(Writer& out,
                 uint8_t nextHeader,
                 const SourceRoute& route,
                 const Ipv6Address& destination)
{
    // Eliding only what every address shares keeps the size the same at every hop.
    size_t elided = MAX_ELIDED;
    Octets base = ToOctets(destination);
    for (const Ipv6Address& address : route.addresses)
    {
        Octets octets = ToOctets(address);
        elided =
            std::mismatch(base.begin(), base.begin() + elided, octets.begin()).first - base.begin();
    }
    size_t size = route.addresses.size() * (16 - elided);
    size_t padding = PaddingAfter(size);
    out.U8(nextHeader).U8((size + padding) / 8).U8(RPL_ROUTING_TYPE).U8(route.segmentsLeft);
    out.U8(elided << 4 | elided).U8(padding << 4).U16(0);
    for (const Ipv6Address& address : route.addresses)
    {
        out.Address(address, elided);
    }
    out.Bytes(std::vector<uint8_t>(padding));
}

/// \return the rest of an extension header, once its Next Header is read
Reader
TakeBody(Reader& in)
{
    return in.Take(in.U8() * 8 + 6);
}

} // namespace

TypeId
DataHeader::GetTypeId()
{
    // Packet::Print cannot supply the IPv6 header that reading needs; this one shows only a size.
    struct Opaque : DataHeader
    {
        Opaque()
            : DataHeader(Ipv6Header())
        {
        }

        using DataHeader::Deserialize;

        uint32_t Deserialize(Buffer::Iterator start, Buffer::Iterator end) override
        {
            m_bytes.resize(end.GetDistanceFrom(start));
            return m_bytes.size();
        }
    };

    static TypeId tid = TypeId("ns3::rpl::DataHeader")
                            .SetParent<Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<Opaque>();
    return tid;
}

DataHeader::DataHeader(const Ipv6Header& ip)
    : m_destination(ip.GetDestination()),
      m_firstHeader(ip.GetNextHeader()),
      m_nextHeader(ip.GetNextHeader())
{
}

DataHeader::DataHeader(const Ipv6Header& ip, const Extensions& extensions, bool shield)
    : DataHeader(ip)
{
    m_extensions = extensions;
    m_content = extensions.info || extensions.route ? Content::RPL : Content::PLAIN;
    uint8_t shielded = extensions.route ? uint8_t{Ipv6Header::IPV6_EXT_ROUTING} : m_nextHeader;
    shield = shield && NeedsShield(shielded);
    m_firstHeader = shield ? uint8_t{Ipv6Header::IPV6_EXT_DESTINATION} : shielded;

    Writer out;
    if (extensions.info || !extensions.otherOptions.empty())
    {
        Writer options;
        if (const auto& info = extensions.info)
        {
            options.U8(RPL_OPTION).U8(4);
            options.U8(info->down << 7 | info->rankError << 6 | info->forwardingError << 5);
            options.U8(info->instanceId).U16(info->senderRank);
        }
        WriteOptionsHeader(out, m_firstHeader, options.Bytes(extensions.otherOptions).Get());
        m_firstHeader = Ipv6Header::IPV6_EXT_HOP_BY_HOP;
    }
    if (shield)
    {
        WriteOptionsHeader(out, shielded, {});
    }
    if (extensions.route)
    {
        size_t before = out.Get().size();
        WriteSourceRoute(out, m_nextHeader, *extensions.route, m_destination);
        m_routeSize = out.Get().size() - before;
    }
    m_bytes = out.Get();
}

void
DataHeader::ReadHopByHop(Reader& in)
{
    m_nextHeader = in.U8();
    Reader options = TakeBody(in);
    while (options.GetLeft() > 0)
    {
        uint8_t type = options.U8();
        Reader body = options.Take(type == PAD1 ? 0 : options.U8());
        if (type == RPL_OPTION)
        {
            PacketInfo& info = m_extensions.info.emplace();
            uint8_t flags = body.U8();
            info.down = flags & 0x80;
            info.rankError = flags & 0x40;
            info.forwardingError = flags & 0x20;
            info.instanceId = body.U8();
            info.senderRank = body.U16();
        }
        else if (type != PAD1 && type != PADN)
        {
            auto& others = m_extensions.otherOptions;
            others.push_back(type);
            others.push_back(body.GetLeft());
            while (body.GetLeft() > 0)
            {
                others.push_back(body.U8());
            }
        }
        in.Require(body.IsGood());
    }
    in.Require(m_nextHeader != Ipv6Header::IPV6_EXT_HOP_BY_HOP);
}

void
DataHeader::SkipShield(Reader& in)
{
    Reader ahead = in;
    uint8_t next = ahead.U8();
    Reader options = TakeBody(ahead);
    in.Require(ahead.IsGood());
    uint8_t firstOption = options.U8();
    uint8_t length = options.U8();
    if (NeedsShield(next) && firstOption == PADN && length == options.GetLeft())
    {
        m_nextHeader = next;
        in = ahead;
    }
}

void
DataHeader::ReadSourceRoute(Reader& in)
{
    Reader ahead = in;
    uint8_t next = ahead.U8();
    Reader body = TakeBody(ahead);
    in.Require(ahead.IsGood());
    if (body.U8() != RPL_ROUTING_TYPE)
    {
        return;
    }
    m_nextHeader = next;
    m_routeSize = in.GetLeft() - ahead.GetLeft();
    in = ahead;

    SourceRoute& route = m_extensions.route.emplace();
    route.segmentsLeft = body.U8();
    uint8_t elided = body.U8();
    size_t elidedInner = elided >> 4;
    size_t elidedLast = elided & 0x0f;
    size_t padding = body.U8() >> 4;
    body.U16();
    while (body.GetLeft() > padding + 16 - elidedLast)
    {
        route.addresses.push_back(body.Address(elidedInner, 16, m_destination));
    }
    route.addresses.push_back(body.Address(elidedLast, 16, m_destination));
    in.Require(body.IsGood() && body.GetLeft() == padding);
    // A relay elides as much from every address, and the length must still fit its octet.
    in.Require(route.addresses.size() * (16 - std::min(elidedInner, elidedLast)) <= UINT8_MAX * 8);
}

uint32_t
DataHeader::Deserialize(Buffer::Iterator start)
{
    Reader in(start);
    uint32_t available = in.GetLeft();
    m_extensions = {};
    m_nextHeader = m_firstHeader;
    if (m_nextHeader == Ipv6Header::IPV6_EXT_HOP_BY_HOP)
    {
        ReadHopByHop(in);
    }
    if (m_nextHeader == Ipv6Header::IPV6_EXT_DESTINATION)
    {
        SkipShield(in);
    }
    if (m_nextHeader == Ipv6Header::IPV6_EXT_ROUTING)
    {
        ReadSourceRoute(in);
    }

    if (in.IsGood() && (m_extensions.info || m_extensions.route))
    {
        m_content = Content::RPL;
        m_bytes.resize(available - in.GetLeft());
        start.Read(m_bytes.data(), m_bytes.size());
    }
    else
    {
        m_content = in.IsGood() ? Content::PLAIN : Content::MALFORMED;
        m_extensions = {};
        m_nextHeader = m_firstHeader;
        m_bytes.clear();
    }
    return m_bytes.size();
}

DataHeader::Content
DataHeader::GetContent() const
{
    return m_content;
}

const Extensions&
DataHeader::GetExtensions() const
{
    return m_extensions;
}

uint8_t
DataHeader::GetFirstHeader() const
{
    return m_firstHeader;
}

uint8_t
DataHeader::GetNextHeader() const
{
    return m_nextHeader;
}

void
DataHeader::AddTo(Packet& packet) const
{
    size_t split = m_firstHeader == Ipv6Header::IPV6_EXT_HOP_BY_HOP ? (m_bytes[1] + 1) * 8 : 0;
    if (split < m_bytes.size())
    {
        DataHeader rest = *this;
        rest.m_bytes.erase(rest.m_bytes.begin(), rest.m_bytes.begin() + split);
        packet.AddHeader(rest);
    }
    if (split > 0)
    {
        Buffer buffer;
        buffer.AddAtStart(split);
        buffer.Begin().Write(m_bytes.data(), split);
        Ipv6ExtensionHopByHopHeader hopByHop;
        hopByHop.Deserialize(buffer.Begin());
        packet.AddHeader(hopByHop);
    }
}

uint32_t
DataHeader::GetSegmentsLeftOffset() const
{
    return m_bytes.size() - m_routeSize + 3;
}

TypeId
DataHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
DataHeader::GetSerializedSize() const
{
    return m_bytes.size();
}

void
DataHeader::Serialize(Buffer::Iterator start) const
{
    if (!m_bytes.empty())
    {
        start.Write(m_bytes.data(), m_bytes.size());
    }
}

void
DataHeader::Print(std::ostream& os) const
{
    os << m_bytes.size() << " octets";
    if (const auto& info = m_extensions.info)
    {
        os << " instance " << +info->instanceId << " sender rank " << info->senderRank
           << (info->down ? " down" : " up") << (info->rankError ? " R" : "")
           << (info->forwardingError ? " F" : "");
    }
    if (const auto& route = m_extensions.route)
    {
        os << " segments left " << +route->segmentsLeft;
        for (const Ipv6Address& address : route->addresses)
        {
            os << ' ' << address;
        }
    }
}

} // namespace ns3::rpl
