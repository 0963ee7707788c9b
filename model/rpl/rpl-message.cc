// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-message.h"

#include "rpl-bytes.h"

#include "ns3/ipv6-header.h"
#include "ns3/lollipop-counter.h"

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(MessageHeader);

namespace
{

enum OptionType : uint8_t
{
    PAD1 = 0,
    METRIC_CONTAINER = 2,
    ROUTE_INFORMATION = 3,
    DODAG_CONFIGURATION = 4,
    TARGET = 5,
    TRANSIT = 6,
    SOLICITED_INFORMATION = 7,
    PREFIX_INFORMATION = 8,
    TARGET_DESCRIPTOR = 9,
};

/// \return an octet with the flags in its leading bits
uint8_t
Flags(bool first, bool second = false, bool third = false)
{
    return first << 7 | second << 6 | third << 5;
}

size_t
OctetsFor(uint8_t bits)
{
    return (bits + 7) / 8;
}

Ipv6Address
Masked(const Ipv6Address& address, uint8_t length)
{
    return length == 128 ? address : address.CombinePrefix(Ipv6Prefix(length));
}

void
WritePrefix(Writer& out, const Prefix& prefix, size_t octets)
{
    out.Address(Masked(prefix.address, prefix.length), 0, octets);
}

void
Write(Writer& out, const Dis& dis)
{
    out.U16(0);
    if (dis.instanceId || dis.dodagId || dis.version)
    {
        Writer body;
        body.U8(dis.instanceId.value_or(0));
        body.U8(
            Flags(dis.version.has_value(), dis.instanceId.has_value(), dis.dodagId.has_value()));
        body.Address(dis.dodagId.value_or(Ipv6Address::GetZero())).U8(dis.version.value_or(0));
        out.Option(SOLICITED_INFORMATION, body);
    }
}

void
WriteContainers(Writer& out, const Metrics& metrics)
{
    Writer body;
    metrics.Write(body);
    if (body.Get().size() <= UINT8_MAX)
    {
        out.Option(METRIC_CONTAINER, body);
        return;
    }
    // Several containers count as one (RFC 6551, 2.2), and each of these two parts fits in one.
    Metrics standard = metrics;
    Metrics custom;
    custom.custom.swap(standard.custom);
    WriteContainers(out, standard);
    WriteContainers(out, custom);
}

void
Write(Writer& out, const Dio& dio)
{
    out.U8(dio.instanceId).U8(dio.version).U16(dio.rank);
    out.U8(Flags(dio.grounded) | dio.mode << 3 | dio.preference).U8(dio.dtsn).U16(0);
    out.Address(dio.dodagId);
    if (!dio.metrics.IsEmpty())
    {
        WriteContainers(out, dio.metrics);
    }
    if (const auto& c = dio.configuration)
    {
        Writer body;
        body.U8(c->pathControlSize).U8(c->intervalDoublings).U8(c->intervalMin).U8(c->redundancy);
        body.U16(c->maxRankIncrease).U16(c->minHopRankIncrease).U16(c->codePoint);
        body.U8(0).U8(c->defaultLifetime).U16(c->lifetimeUnit);
        out.Option(DODAG_CONFIGURATION, body);
    }
    for (const PrefixInformation& p : dio.prefixes)
    {
        Writer body;
        body.U8(p.prefix.length).U8(Flags(p.onLink, p.autonomous, p.routerAddress));
        body.U32(p.validLifetime).U32(p.preferredLifetime).U32(0).Address(p.prefix.address);
        out.Option(PREFIX_INFORMATION, body);
    }
    for (const RouteInformation& route : dio.routes)
    {
        Writer body;
        body.U8(route.prefix.length).U8(route.preference << 3).U32(route.lifetime);
        // Any length is legal, but Wireshark reads only RFC 4191's 0, 8 and 16.
        WritePrefix(body, route.prefix, (route.prefix.length + 63) / 64 * 8);
        out.Option(ROUTE_INFORMATION, body);
    }
}

void
Write(Writer& out, const Dao& dao)
{
    out.U8(dao.instanceId).U8(Flags(dao.wantsAck, dao.dodagId.has_value())).U8(0).U8(dao.sequence);
    if (dao.dodagId)
    {
        out.Address(*dao.dodagId);
    }
    for (const Target& target : dao.targets)
    {
        Writer body;
        body.U8(0).U8(target.prefix.length);
        WritePrefix(body, target.prefix, OctetsFor(target.prefix.length));
        out.Option(TARGET, body);
        if (target.descriptor)
        {
            out.Option(TARGET_DESCRIPTOR, Writer().U32(*target.descriptor));
        }
        for (const Transit& transit : target.transits)
        {
            Writer path;
            path.U8(Flags(transit.external)).U8(transit.pathControl);
            path.U8(transit.pathSequence).U8(transit.pathLifetime);
            if (transit.parent)
            {
                path.Address(*transit.parent);
            }
            out.Option(TRANSIT, path);
        }
    }
}

void
Write(Writer& out, const DaoAck& ack)
{
    out.U8(ack.instanceId).U8(Flags(ack.dodagId.has_value())).U8(ack.sequence).U8(ack.status);
    if (ack.dodagId)
    {
        out.Address(*ack.dodagId);
    }
}

/// Passes each option's type and body to a function, which skips those that it does not know.
template <typename Function>
void
ReadOptions(Reader& in, Function read)
{
    while (in.GetLeft() > 0 && in.IsGood())
    {
        if (uint8_t type = in.U8(); type != PAD1)
        {
            Reader body = in.Take(in.U8());
            read(type, body);
            in.Require(body.IsGood());
        }
    }
}

uint8_t
ReadPrefixLength(Reader& in)
{
    uint8_t length = in.U8();
    in.Require(length <= 128);
    return std::min<uint8_t>(length, 128);
}

Prefix
ReadPrefix(Reader& in, uint8_t length)
{
    return {Masked(in.Address(0, OctetsFor(length)), length), length};
}

Dis
ReadDis(Reader& in)
{
    Dis dis;
    in.U16();
    ReadOptions(in, [&dis](uint8_t type, Reader& body) {
        if (type == SOLICITED_INFORMATION)
        {
            uint8_t instanceId = body.U8();
            uint8_t flags = body.U8();
            Ipv6Address dodagId = body.Address();
            uint8_t version = body.U8();
            dis.version = flags & 0x80 ? std::optional(version) : std::nullopt;
            dis.instanceId = flags & 0x40 ? std::optional(instanceId) : std::nullopt;
            dis.dodagId = flags & 0x20 ? std::optional(dodagId) : std::nullopt;
        }
    });
    return dis;
}

DodagConfiguration
ReadConfiguration(Reader& in)
{
    DodagConfiguration c;
    c.pathControlSize = in.U8() & 0x07;
    c.intervalDoublings = in.U8();
    c.intervalMin = in.U8();
    c.redundancy = in.U8();
    c.maxRankIncrease = in.U16();
    c.minHopRankIncrease = in.U16();
    c.codePoint = in.U16();
    in.U8();
    c.defaultLifetime = in.U8();
    c.lifetimeUnit = in.U16();
    return c;
}

PrefixInformation
ReadPrefixInformation(Reader& in)
{
    PrefixInformation p;
    p.prefix.length = ReadPrefixLength(in);
    uint8_t flags = in.U8();
    p.onLink = flags & 0x80;
    p.autonomous = flags & 0x40;
    p.routerAddress = flags & 0x20;
    p.validLifetime = in.U32();
    p.preferredLifetime = in.U32();
    in.U32();
    p.prefix.address = in.Address();
    return p;
}

RouteInformation
ReadRouteInformation(Reader& in)
{
    RouteInformation route;
    uint8_t length = ReadPrefixLength(in);
    route.preference = in.U8() >> 3 & 0x03;
    route.lifetime = in.U32();
    route.prefix = ReadPrefix(in, length);
    return route;
}

Dio
ReadDio(Reader& in)
{
    Dio dio;
    dio.instanceId = in.U8();
    dio.version = in.U8();
    dio.rank = in.U16();
    uint8_t flags = in.U8();
    dio.grounded = flags & 0x80;
    dio.mode = static_cast<Mode>(flags >> 3 & 0x07);
    dio.preference = flags & 0x07;
    dio.dtsn = in.U8();
    in.U16();
    dio.dodagId = in.Address();
    ReadOptions(in, [&dio](uint8_t type, Reader& body) {
        constexpr uint8_t RESERVED_PREFERENCE = 2;
        if (type == METRIC_CONTAINER)
        {
            dio.metrics.Read(body);
        }
        else if (type == DODAG_CONFIGURATION)
        {
            dio.configuration = ReadConfiguration(body);
        }
        else if (type == PREFIX_INFORMATION)
        {
            dio.prefixes.push_back(ReadPrefixInformation(body));
        }
        else if (type == ROUTE_INFORMATION)
        {
            if (auto route = ReadRouteInformation(body); route.preference != RESERVED_PREFERENCE)
            {
                dio.routes.push_back(route);
            }
        }
    });
    return dio;
}

Transit
ReadTransit(Reader& in)
{
    Transit transit;
    transit.external = in.U8() & 0x80;
    transit.pathControl = in.U8();
    transit.pathSequence = in.U8();
    transit.pathLifetime = in.U8();
    if (in.GetLeft() > 0)
    {
        transit.parent = in.Address();
    }
    return transit;
}

Dao
ReadDao(Reader& in)
{
    Dao dao;
    dao.instanceId = in.U8();
    uint8_t flags = in.U8();
    dao.wantsAck = flags & 0x80;
    in.U8();
    dao.sequence = in.U8();
    if (flags & 0x40)
    {
        dao.dodagId = in.Address();
    }
    // A run of transits applies to the whole run of targets before it (RFC 6550, 9.4).
    size_t group = 0;
    ReadOptions(in, [&targets = dao.targets, &group](uint8_t type, Reader& body) {
        if (type == TARGET)
        {
            if (!targets.empty() && !targets.back().transits.empty())
            {
                group = targets.size();
            }
            body.U8();
            targets.push_back({ReadPrefix(body, ReadPrefixLength(body)), {}, {}});
        }
        else if (type == TARGET_DESCRIPTOR && !targets.empty())
        {
            targets.back().descriptor = body.U32();
        }
        else if (type == TRANSIT)
        {
            body.Require(!targets.empty());
            Transit transit = ReadTransit(body);
            for (size_t i = group; i < targets.size(); ++i)
            {
                targets[i].transits.push_back(transit);
            }
        }
    });
    return dao;
}

DaoAck
ReadDaoAck(Reader& in)
{
    DaoAck ack;
    ack.instanceId = in.U8();
    uint8_t flags = in.U8();
    ack.sequence = in.U8();
    ack.status = in.U8();
    if (flags & 0x80)
    {
        ack.dodagId = in.Address();
    }
    ReadOptions(in, [](uint8_t, Reader&) {});
    return ack;
}

std::optional<Message>
ReadMessage(Reader& in)
{
    in.Require(in.U8() == ICMPV6_TYPE);
    uint8_t code = in.U8();
    in.U16();
    switch (code)
    {
    case 0:
        return ReadDis(in);
    case 1:
        return ReadDio(in);
    case 2:
        return ReadDao(in);
    case 3:
        return ReadDaoAck(in);
    default:
        return std::nullopt;
    }
}

} // namespace

const Ipv6Address&
AllRplNodes()
{
    static const Ipv6Address address("ff02::1a");
    return address;
}

bool
IsNewer(uint8_t a, uint8_t b)
{
    // ns-3's counter compares round the ends of the linear region (128 to 255) too.
    const bool areBothLinear = std::min(a, b) > 127;
    return (!areBothLinear || a > b) && LollipopCounter8(a) > LollipopCounter8(b);
}

uint8_t
NextSequence(uint8_t value)
{
    return value == 127 ? 0 : value + 1;
}

bool
Prefix::Contains(const Ipv6Address& other) const
{
    return Masked(other, length) == Masked(address, length);
}

bool
operator==(const Prefix& a, const Prefix& b)
{
    return a.length == b.length && a.address == b.address;
}

bool
operator<(const Prefix& a, const Prefix& b)
{
    return a.length != b.length ? a.length < b.length : a.address < b.address;
}

std::ostream&
operator<<(std::ostream& os, const Prefix& prefix)
{
    return os << prefix.address << '/' << +prefix.length;
}

bool
DodagConfiguration::IsUsable() const
{
    constexpr int MAX_INTERVAL_EXPONENT = 40; // 35 years
    return intervalMin + intervalDoublings <= MAX_INTERVAL_EXPONENT && minHopRankIncrease > 0 &&
           minHopRankIncrease < INFINITE_RANK && defaultLifetime > 0 && lifetimeUnit > 0;
}

TypeId
MessageHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::rpl::MessageHeader")
                            .SetParent<Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<MessageHeader>();
    return tid;
}

MessageHeader::MessageHeader(const Message& message,
                             const Ipv6Address& source,
                             const Ipv6Address& destination)
    : m_message(message)
{
    Writer out;
    out.U8(ICMPV6_TYPE).U8(message.index()).U16(0);
    std::visit([&out](const auto& body) { Write(out, body); }, message);
    m_bytes = out.Get();
    uint16_t checksum = Checksum(source, destination);
    m_bytes[2] = checksum >> 8;
    m_bytes[3] = checksum & 0xff;
}

const std::optional<Message>&
MessageHeader::GetMessage() const
{
    return m_message;
}

uint16_t
MessageHeader::Checksum(const Ipv6Address& source, const Ipv6Address& destination) const
{
    uint32_t sum = m_bytes.size() + Ipv6Header::IPV6_ICMPV6;
    auto add = [&sum](const auto& octets) {
        for (size_t i = 0; i < octets.size(); ++i)
        {
            sum += i % 2 == 0 ? octets[i] << 8 : octets[i];
        }
    };
    add(ToOctets(source));
    add(ToOctets(destination));
    add(m_bytes);
    while (sum > 0xffff)
    {
        sum = (sum & 0xffff) + (sum >> 16);
    }
    return ~sum;
}

bool
MessageHeader::IsChecksumOk(const Ipv6Address& source, const Ipv6Address& destination) const
{
    return Checksum(source, destination) == 0;
}

TypeId
MessageHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
MessageHeader::GetSerializedSize() const
{
    return m_bytes.size();
}

void
MessageHeader::Serialize(Buffer::Iterator start) const
{
    start.Write(m_bytes.data(), m_bytes.size());
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start)
{
    Reader in(start);
    m_bytes.resize(in.GetLeft());
    start.Read(m_bytes.data(), m_bytes.size());
    m_message = ReadMessage(in);
    if (!in.IsGood())
    {
        m_message.reset();
    }
    return m_bytes.size();
}

void
MessageHeader::Print(std::ostream& os) const
{
    if (!m_message)
    {
        os << "malformed";
    }
    else if (const auto* dio = std::get_if<Dio>(&*m_message))
    {
        os << "DIO instance " << +dio->instanceId << " DODAG " << dio->dodagId << " version "
           << +dio->version << " rank " << dio->rank;
    }
    else if (const auto* dao = std::get_if<Dao>(&*m_message))
    {
        os << "DAO " << +dao->sequence << " instance " << +dao->instanceId;
        for (const Target& target : dao->targets)
        {
            os << ' ' << target.prefix;
        }
    }
    else if (const auto* ack = std::get_if<DaoAck>(&*m_message))
    {
        os << "DAO-ACK " << +ack->sequence << " status " << +ack->status;
    }
    else
    {
        os << "DIS";
    }
}

} // namespace ns3::rpl
