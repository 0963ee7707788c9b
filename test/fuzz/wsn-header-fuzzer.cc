// SPDX-License-Identifier: GPL-2.0-only

// libFuzzer's target for every header. The first byte of an input chooses the parser. Whatever a
// parser accepts must print, and must write bytes that parse to an equal value. The manual's page
// on faults says how to run it.

#include "../../model/baselines/aodv-sense-header.h"
#include "../../model/baselines/dsdv-sink-header.h"

#include "ns3/primar-header.h"
#include "ns3/psu-header.h"
#include "ns3/rpl-data-header.h"
#include "ns3/rpl-message.h"
#include "ns3/shr-header.h"
#include "ns3/wsn-ipv4-datagram.h"
#include "ns3/wsn-radio-frame.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <tuple>

namespace ns3::rpl
{

// The fields of each part of a message, which the library has no need to compare.
#define WSN_EQUAL_BY(Type, ...)                                                                    \
    static bool operator==(const Type& a, const Type& b)                                           \
    {                                                                                              \
        const auto fields = [](const Type& x) { return std::tie(__VA_ARGS__); };                   \
        return fields(a) == fields(b);                                                             \
    }

// Objects that no router here can update are not kept, so `unsupported` is not written back.
WSN_EQUAL_BY(Metrics, x.hopCount, x.etx, x.latencyUs, x.energy, x.onBattery, x.custom)
WSN_EQUAL_BY(DodagConfiguration,
             x.pathControlSize,
             x.intervalDoublings,
             x.intervalMin,
             x.redundancy,
             x.maxRankIncrease,
             x.minHopRankIncrease,
             x.codePoint,
             x.defaultLifetime,
             x.lifetimeUnit)
WSN_EQUAL_BY(PrefixInformation,
             x.prefix,
             x.onLink,
             x.autonomous,
             x.routerAddress,
             x.validLifetime,
             x.preferredLifetime)
WSN_EQUAL_BY(RouteInformation, x.prefix, x.preference, x.lifetime)
WSN_EQUAL_BY(Transit, x.pathSequence, x.pathLifetime, x.parent, x.pathControl, x.external)
WSN_EQUAL_BY(Target, x.prefix, x.descriptor, x.transits)
WSN_EQUAL_BY(Dis, x.instanceId, x.dodagId, x.version)
WSN_EQUAL_BY(Dio,
             x.instanceId,
             x.version,
             x.rank,
             x.grounded,
             x.mode,
             x.preference,
             x.dtsn,
             x.dodagId,
             x.metrics,
             x.configuration,
             x.prefixes,
             x.routes)
WSN_EQUAL_BY(Dao, x.instanceId, x.wantsAck, x.sequence, x.dodagId, x.targets)
WSN_EQUAL_BY(DaoAck, x.instanceId, x.sequence, x.status, x.dodagId)
WSN_EQUAL_BY(PacketInfo, x.instanceId, x.senderRank, x.down, x.rankError, x.forwardingError)
WSN_EQUAL_BY(SourceRoute, x.segmentsLeft, x.addresses)
WSN_EQUAL_BY(Extensions, x.info, x.route, x.otherOptions)

} // namespace ns3::rpl

namespace
{

using namespace ns3;
using Bytes = std::vector<uint8_t>;

void
Require(bool condition, const char* promise)
{
    if (!condition)
    {
        std::cerr << "Broken: " << promise << std::endl;
        std::abort();
    }
}

Ptr<Packet>
ToPacket(const Bytes& bytes)
{
    return bytes.empty() ? Create<Packet>() : Create<Packet>(bytes.data(), bytes.size());
}

Bytes
ToBytes(Ptr<const Packet> packet)
{
    Bytes bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

Ptr<Packet>
Write(const Header& header)
{
    std::ostringstream text;
    header.Print(text);
    const auto packet = Create<Packet>();
    packet->AddHeader(header);
    return packet;
}

/// For a header that has one encoding of each value. \return whether the bytes were accepted
template <typename AnyHeader>
bool
CheckExact(const Bytes& bytes)
{
    AnyHeader header;
    const uint32_t size = ToPacket(bytes)->PeekHeader(header);
    Require(size <= bytes.size(), "a header is no longer than its packet");
    Require(size == 0 || ToBytes(Write(header)) == Bytes(bytes.begin(), bytes.begin() + size),
            "a header writes back the bytes that it read");
    return size > 0;
}

bool
CheckRplMessage(const Bytes& bytes)
{
    rpl::MessageHeader header;
    ToPacket(bytes)->PeekHeader(header);
    if (!header.GetMessage())
    {
        return false;
    }
    const Ipv6Address source("fe80::1");
    rpl::MessageHeader again;
    Write(rpl::MessageHeader(*header.GetMessage(), source, rpl::AllRplNodes()))->PeekHeader(again);
    Require(again.GetMessage() == header.GetMessage(), "an RPL message is written as it was read");
    Require(again.IsChecksumOk(source, rpl::AllRplNodes()), "its checksum is right");
    return true;
}

/// The input is IPv6's Next Header, and what follows that header.
bool
CheckRplData(const Bytes& bytes)
{
    if (bytes.empty())
    {
        return false;
    }
    Ipv6Header ip;
    ip.SetDestination("fd00::1");
    ip.SetNextHeader(bytes[0]);
    rpl::DataHeader header(ip);
    const uint32_t size = ToPacket({bytes.begin() + 1, bytes.end()})->PeekHeader(header);
    Require(size < bytes.size(), "RPL's headers are no longer than their packet");
    if (header.GetContent() != rpl::DataHeader::Content::RPL)
    {
        return false;
    }
    Write(header);
    for (bool shield : {false, true})
    {
        // As a relay writes them, in front of what followed.
        ip.SetNextHeader(header.GetNextHeader());
        const rpl::DataHeader written(ip, header.GetExtensions(), shield);
        const Ptr<Packet> packet = ToPacket({bytes.begin() + 1 + size, bytes.end()});
        written.AddTo(*packet);
        ip.SetNextHeader(written.GetFirstHeader());
        rpl::DataHeader again(ip);
        packet->PeekHeader(again);
        Require(again.GetExtensions() == header.GetExtensions() &&
                    again.GetNextHeader() == header.GetNextHeader(),
                "RPL's headers are written as they were read");
    }
    return true;
}

/// The IPv4 datagram inside a frame of SHR, PRIMAR or PSU.
bool
CheckDatagram(const Bytes& bytes)
{
    const Ptr<Packet> payload = ToPacket(bytes);
    const auto header = wsn::OpenDatagram(payload);
    if (!header)
    {
        return false;
    }
    Bytes expected(bytes.begin(), bytes.begin() + 20 + payload->GetSize());
    expected[6] &= 0x7f;             // The reserved flag.
    expected[10] = expected[11] = 0; // The checksum, which is off.
    Require(ToBytes(wsn::MakeDatagram(payload, *header)) == expected,
            "a datagram is written as it was read");
    return true;
}

/// No radio parses bytes, which are made only for captures. The input gives a frame's fields.
bool
CheckRadioFrame(const Bytes& bytes)
{
    constexpr size_t FIELDS = 16;
    if (bytes.size() < FIELDS)
    {
        return false;
    }
    wsn::RadioFrame frame;
    frame.type = static_cast<wsn::RadioFrame::Type>(bytes[0] % 4);
    frame.retry = (bytes[0] & 4) != 0;
    frame.pending = (bytes[0] & 8) != 0;
    frame.etherType = bytes[1] * 257;
    frame.sequence = uint64_t{bytes[2]} * 0x0101010101010101;
    frame.reservation = MicroSeconds(bytes[3] << 12);
    frame.from.CopyFrom(&bytes[4]);
    frame.to.CopyFrom(&bytes[10]);
    const Bytes payload(bytes.begin() + FIELDS, bytes.end());
    frame.payload = ToPacket(payload);
    const bool isData = frame.type == wsn::RadioFrame::DATA;
    const size_t wifi = isData ? 32 : (frame.type == wsn::RadioFrame::RTS ? 16 : 10);
    const size_t wpan = isData ? (frame.to.IsGroup() ? 15 : 21) : 3;
    for (const auto& [packet, size] :
         {std::pair(ToIeee80211(frame), wifi), std::pair(ToIeee802154(frame), wpan)})
    {
        const Bytes written = ToBytes(packet);
        Require(written.size() == size + payload.size() &&
                    std::equal(payload.rbegin(), payload.rend(), written.rbegin()),
                "a captured frame is the standard's header and the payload");
    }
    return true;
}

struct Parser
{
    const char* name;
    bool (*check)(const Bytes&);
    uint64_t accepted{0};
};

std::vector<Parser> g_parsers{{"shr", &CheckExact<shr::Header>},
                              {"shr-hello", &CheckExact<shr::HelloHeader>},
                              {"primar-data", &CheckExact<primar::DataHeader>},
                              {"primar-report", &CheckExact<primar::DelayReport>},
                              {"primar-control", &CheckExact<primar::ControlHeader>},
                              {"psu-frame", &CheckExact<psu::FrameHeader>},
                              {"psu-message", &CheckExact<psu::Message>},
                              {"rpl-message", &CheckRplMessage},
                              {"rpl-data", &CheckRplData},
                              {"ipv4", &CheckDatagram},
                              {"radio", &CheckRadioFrame},
                              {"aodv-sense", &CheckExact<aodvsense::Header>},
                              {"dsdv-sink", &CheckExact<dsdvsink::Header>}};

} // namespace

extern "C" int
LLVMFuzzerInitialize(int* /* argc */, char*** /* argv */)
{
    std::atexit([] {
        for (const Parser& parser : g_parsers)
        {
            std::cerr << parser.name << " accepted " << parser.accepted << "\n";
        }
    });
    return 0;
}

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (size > 0)
    {
        Parser& parser = g_parsers[data[0] % g_parsers.size()];
        parser.accepted += parser.check({data + 1, data + size}) ? 1 : 0;
    }
    return 0;
}
