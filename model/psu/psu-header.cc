// SPDX-License-Identifier: GPL-2.0-only

#include "psu-header.h"

#include "ns3/wsn-byte-reader.h"

#include <array>

namespace ns3::psu
{

NS_OBJECT_ENSURE_REGISTERED(FrameHeader);
NS_OBJECT_ENSURE_REGISTERED(Message);

namespace
{

constexpr uint32_t GROUP_SIZE = 8;  // router, serial, count
constexpr uint32_t REPORT_SIZE = 6; // port, residual
constexpr uint32_t STATUS_SIZE = 8;
constexpr uint8_t DETOUR_BIT = 0x80; // of a REQUEST's type

/// Reports in a row that share their router and serial are written under one heading.
bool
StartsGroup(const std::vector<LinkReport>& reports, size_t i)
{
    return i == 0 || reports[i].router != reports[i - 1].router ||
           reports[i].serial != reports[i - 1].serial;
}

uint32_t
CountGroups(const std::vector<LinkReport>& reports)
{
    uint32_t groups = 0;
    for (size_t i = 0; i < reports.size(); ++i)
    {
        groups += StartsGroup(reports, i) ? 1 : 0;
    }
    return groups;
}

void
WriteReports(Buffer::Iterator& it, const std::vector<LinkReport>& reports)
{
    it.WriteHtonU16(CountGroups(reports));
    for (size_t i = 0; i < reports.size();)
    {
        size_t end = i + 1;
        while (end < reports.size() && !StartsGroup(reports, end))
        {
            ++end;
        }
        it.WriteHtonU16(reports[i].router);
        it.WriteHtonU32(reports[i].serial);
        it.WriteHtonU16(end - i);
        for (; i < end; ++i)
        {
            it.WriteHtonU16(reports[i].port);
            it.WriteHtonU32(reports[i].residual);
        }
    }
}

void
ReadReports(wsn::ByteReader& in, std::vector<LinkReport>& reports)
{
    for (uint32_t groups = in.Count(in.U16(), GROUP_SIZE + REPORT_SIZE); groups > 0; --groups)
    {
        const size_t first = reports.size();
        const RouterId router = in.U16();
        const uint32_t serial = in.U32();
        reports.resize(first + in.Count(in.U16(), REPORT_SIZE));
        for (size_t i = first; i < reports.size(); ++i)
        {
            reports[i] = {router, in.U16(), serial, in.U32()};
        }
        in.Require(reports.size() > first && StartsGroup(reports, first));
    }
}

} // namespace

TypeId
FrameHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::psu::FrameHeader")
                            .SetParent<Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<FrameHeader>();
    return tid;
}

TypeId
FrameHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
FrameHeader::GetSerializedSize() const
{
    return kind == DATA ? DATA_SIZE : CONTROL_SIZE;
}

void
FrameHeader::Serialize(Buffer::Iterator it) const
{
    it.WriteU8(kind);
    if (kind == DATA)
    {
        it.WriteU8(hops);
        it.WriteHtonU64(flow);
        return;
    }
    it.WriteHtonU16(epoch);
    it.WriteHtonU16(sequence);
    it.WriteHtonU16(expected);
}

uint32_t
FrameHeader::Deserialize(Buffer::Iterator it)
{
    wsn::ByteReader in(it);
    kind = static_cast<Kind>(in.U8());
    in.Require(kind >= DATA && kind <= WELCOME);
    if (kind == DATA)
    {
        hops = in.U8();
        flow = in.U64();
    }
    else
    {
        epoch = in.U16();
        sequence = in.U16();
        expected = in.U16();
    }
    return in.Finish();
}

void
FrameHeader::Print(std::ostream& os) const
{
    if (kind == DATA)
    {
        os << "DATA flow=" << Ipv4Address(flow >> 32) << "#" << static_cast<FlowId>(flow)
           << " hops=" << +hops;
        return;
    }
    os << "kind=" << +kind << " epoch=" << epoch << " sequence=" << sequence
       << " expected=" << expected;
}

TypeId
Message::GetTypeId()
{
    static TypeId tid = TypeId("ns3::psu::Message")
                            .SetParent<Header>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<Message>();
    return tid;
}

TypeId
Message::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
Message::GetReportsSize() const
{
    return CountGroups(reports) * GROUP_SIZE + reports.size() * REPORT_SIZE;
}

void
Message::TrimReports(uint32_t maxSize)
{
    size_t cut = 0;
    for (uint32_t size = GetSerializedSize(); size > maxSize && cut < reports.size();)
    {
        ++cut;
        size -= REPORT_SIZE + (cut == reports.size() || StartsGroup(reports, cut) ? GROUP_SIZE : 0);
    }
    reports.erase(reports.begin(), reports.begin() + cut);
}

uint32_t
Message::GetSerializedSize() const
{
    uint32_t size = 1;
    size += type <= TEAR ? 8 : 0;
    size += type <= RETURN ? 12 + 2 * (route.size() + visited.size()) : 0;
    size += type == CONFIRM ? 2 : 0;
    size += type <= UPDATE ? 2 + GetReportsSize() : 0;
    size += type == STATUS ? 2 + STATUS_SIZE * statuses.size() : 0;
    return size;
}

void
Message::Serialize(Buffer::Iterator it) const
{
    it.WriteU8(type == REQUEST && detour ? type | DETOUR_BIT : type);
    if (type <= TEAR)
    {
        it.WriteHtonU64(flow);
    }
    if (type <= RETURN)
    {
        it.WriteHtonU32(destination.Get());
        it.WriteHtonU32(rate);
        it.WriteU8(position);
        it.WriteU8(route.size());
        for (PortId port : route)
        {
            it.WriteHtonU16(port);
        }
        it.WriteHtonU16(visited.size());
        for (RouterId router : visited)
        {
            it.WriteHtonU16(router);
        }
    }
    if (type == CONFIRM)
    {
        it.WriteU8(static_cast<uint8_t>(outcome));
        it.WriteU8(hops);
    }
    if (type <= UPDATE)
    {
        WriteReports(it, reports);
    }
    if (type == STATUS)
    {
        it.WriteHtonU16(statuses.size());
        for (const LinkStatus& status : statuses)
        {
            it.WriteHtonU16(status.router);
            it.WriteHtonU16(status.port);
            it.WriteHtonU32(status.changes);
        }
    }
}

uint32_t
Message::Deserialize(Buffer::Iterator it)
{
    *this = Message();
    wsn::ByteReader in(it);
    const uint8_t first = in.U8();
    detour = first == (REQUEST | DETOUR_BIT);
    type = detour ? REQUEST : static_cast<Type>(first);
    in.Require(type >= REQUEST && type <= KEEP_ALIVE);
    if (type <= TEAR)
    {
        flow = in.U64();
    }
    if (type <= RETURN)
    {
        destination = Ipv4Address(in.U32());
        rate = in.U32();
        position = in.U8();
        route.resize(in.Count(in.U8(), 2));
        for (PortId& port : route)
        {
            port = in.U16();
        }
        visited.resize(in.Count(in.U16(), 2));
        for (RouterId& router : visited)
        {
            router = in.U16();
        }
        in.Require(rate > 0 && position <= route.size() && route.size() <= MAX_ROUTE);
    }
    if (type == CONFIRM)
    {
        outcome = static_cast<Outcome>(in.U8());
        hops = in.U8();
        in.Require(outcome <= Outcome::FAILED);
    }
    if (type <= UPDATE)
    {
        ReadReports(in, reports);
    }
    if (type == STATUS)
    {
        statuses.resize(in.Count(in.U16(), STATUS_SIZE));
        for (LinkStatus& status : statuses)
        {
            status = {in.U16(), in.U16(), in.U32()};
        }
    }
    return in.Finish();
}

void
Message::Print(std::ostream& os) const
{
    constexpr std::array
        NAMES{"?", "REQUEST", "RETURN", "CONFIRM", "TEAR", "UPDATE", "STATUS", "KEEP_ALIVE"};
    os << NAMES.at(type < NAMES.size() ? type : 0) << (detour ? " detour" : "");
    if (type <= TEAR)
    {
        os << " flow=" << Ipv4Address(flow >> 32) << "#" << static_cast<FlowId>(flow);
    }
    if (type <= RETURN)
    {
        os << " to=" << destination << " rate=" << rate << "kb/s hop=" << +position << "/"
           << route.size() << " visited=" << visited.size();
    }
    if (type == CONFIRM)
    {
        os << " " << outcome;
    }
    os << " links=" << reports.size() + statuses.size();
}

} // namespace ns3::psu
