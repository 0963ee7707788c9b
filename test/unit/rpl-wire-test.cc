// SPDX-License-Identifier: GPL-2.0-only

// Expected octets are laid out from the figures of RFC 6550, 6551, 6553 and 6554.

#include "ns3/rpl-data-header.h"
#include "ns3/rpl-message.h"

#include <cstdlib>
#include <gtest/gtest.h>
#include <random>

using namespace ns3;
using namespace ns3::rpl;

namespace
{

using Bytes = std::vector<uint8_t>;

const std::string ADDRESS_1 = "fd00 0000 0000 0000 0000 0000 0000 0001";
const std::string ADDRESS_2 = "fd00 0000 0000 0000 0000 0000 0000 0002";
const std::string DIO_BASE = "9b01 0000 1e f1 0300 93 07 0000" + ADDRESS_1;

Bytes
Hex(std::string text)
{
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    Bytes bytes;
    for (size_t i = 0; i < text.size(); i += 2)
    {
        bytes.push_back(std::stoi(text.substr(i, 2), nullptr, 16));
    }
    return bytes;
}

Bytes
Write(const Header& header)
{
    Buffer buffer;
    buffer.AddAtStart(header.GetSerializedSize());
    header.Serialize(buffer.Begin());
    Bytes bytes(buffer.GetSize());
    buffer.CopyData(bytes.data(), bytes.size());
    return bytes;
}

template <typename AnyHeader>
AnyHeader
Read(const Bytes& bytes, AnyHeader header)
{
    Buffer buffer;
    buffer.AddAtStart(bytes.size());
    auto next = buffer.Begin();
    for (uint8_t octet : bytes)
    {
        next.WriteU8(octet);
    }
    header.Deserialize(buffer.Begin());
    return header;
}

/// \return the message's octets, with the checksum left at zero
Bytes
Encode(const Message& message)
{
    Bytes bytes = Write(MessageHeader(message, "fe80::1", "ff02::1a"));
    bytes[2] = bytes[3] = 0;
    return bytes;
}

std::optional<Message>
Decode(const Bytes& bytes)
{
    return Read(bytes, MessageHeader()).GetMessage();
}

void
ExpectOnTheWire(const Message& message, const std::string& hex)
{
    EXPECT_EQ(Encode(message), Hex(hex));
    EXPECT_EQ(Encode(Decode(Hex(hex)).value()), Hex(hex));
}

Dio
FullDio()
{
    Dio dio{30, 241, 768, true, STORING, 3, 7, "fd00::1", {3, 300, 70000, 55, true}, {}, {}, {}};
    dio.configuration = {0, 8, 12, 10, 1792, 256, 1, 30, 60};
    dio.prefixes = {{{"fd00::2", 64}, false, true, true, 100, 50}};
    dio.routes = {{{"2001:7::", 32}, 1, 600}};
    return dio;
}

Dao
FullDao()
{
    return {30, true, 9, "fd00::1", {{{"fd00::2"}, 0xcafe, {{241, 30, "fd00::1"}}}}};
}

Ipv6Header
IpHeader(uint8_t nextHeader, const char* destination = "fd00::a")
{
    Ipv6Header ip;
    ip.SetNextHeader(nextHeader);
    ip.SetDestination(destination);
    return ip;
}

/// \return the seed with some octets changed, and perhaps cut short or made longer
Bytes
Mutate(Bytes bytes, std::mt19937& random)
{
    bytes.resize(random() % 4 == 0 ? random() % (2 * bytes.size()) : bytes.size());
    for (uint32_t n = random() % 4 == 0 ? bytes.size() : random() % 4; n > 0 && !bytes.empty(); --n)
    {
        bytes[random() % bytes.size()] = random() % 2 == 0 ? random() : random() % 10;
    }
    return bytes;
}

/// WSN_FUZZ_ROUNDS makes a longer run, for the sanitizers.
int
FuzzRounds()
{
    const char* rounds = std::getenv("WSN_FUZZ_ROUNDS");
    return rounds ? std::atoi(rounds) : 20000;
}

} // namespace

TEST(RplWire, Dis)
{
    ExpectOnTheWire(Dis{}, "9b00 0000 0000");
    ExpectOnTheWire(Dis{30, "fd00::1", {}}, "9b00 0000 0000 0713 1e 60" + ADDRESS_1 + "00");
}

TEST(RplWire, DioWithEveryOption)
{
    ExpectOnTheWire(FullDio(),
                    DIO_BASE + "021a 07000002012c 0500000400011170 030000020003 020020020337" +
                        "040e 00 08 0c 0a 0700 0100 0001 00 1e 003c" +
                        "081e 40 60 00000064 00000032 00000000" + ADDRESS_2 +
                        "030e 20 08 00000258 2001000700000000");
}

TEST(RplWire, DaoAndItsAcknowledgement)
{
    ExpectOnTheWire(FullDao(),
                    "9b02 0000 1e c0 00 09" + ADDRESS_1 + "0512 00 80" + ADDRESS_2 +
                        "0904 0000cafe 0614 00 80 f1 1e" + ADDRESS_1);
    ExpectOnTheWire(DaoAck{30, 9, 128, {}}, "9b03 0000 1e 00 09 80");
}

TEST(RplWire, ChecksumCoversThePseudoHeader)
{
    // fe80 + 1 + ff02 + 1a + length 6 + protocol 3a + 9b00 = 298dd, which folds to 98df.
    MessageHeader header(Dis{}, "fe80::1", "ff02::1a");
    EXPECT_EQ(Write(header), Hex("9b00 6720 0000"));
    EXPECT_TRUE(header.IsChecksumOk("fe80::1", "ff02::1a"));
    EXPECT_FALSE(header.IsChecksumOk("fe80::2", "ff02::1a"));
}

TEST(RplWire, TransitsApplyToTheWholeRunOfTargets)
{
    auto dao = std::get<Dao>(*Decode(Hex("9b02 0000 00 00 00 01  0503 0008 fc  0503 0004 ff"
                                         "0604 0080 0a 01  0604 0040 0a 02"
                                         "0503 0008 fe  0604 0080 0b 03")));
    ASSERT_EQ(dao.targets.size(), 3U);
    EXPECT_EQ(dao.targets[0].transits.size(), 2U);
    EXPECT_EQ(dao.targets[1].transits.at(1).pathLifetime, 2);
    EXPECT_EQ(dao.targets[1].prefix, (Prefix{"f000::", 4})) << "later bits are ignored";
    ASSERT_EQ(dao.targets[2].transits.size(), 1U);
    EXPECT_EQ(dao.targets[2].transits[0].pathSequence, 11);
}

TEST(RplWire, PaddingAndUnknownOptionsAreSkipped)
{
    auto dio = std::get<Dio>(*Decode(Hex(DIO_BASE + "00 0102 0000 7703 aabbcc 0206 030000020005")));
    EXPECT_EQ(dio.metrics.hopCount, 5);
    EXPECT_FALSE(dio.metrics.unsupported);
}

TEST(RplWire, MetricsThatCannotBeUpdatedAreFlagged)
{
    auto metricsOf = [](const std::string& option) {
        return std::get<Dio>(*Decode(Hex(DIO_BASE + option))).metrics;
    };
    EXPECT_TRUE(metricsOf("0208 0400000400000001").unsupported) << "throughput";
    EXPECT_TRUE(metricsOf("0206 030200020005").unsupported) << "a mandatory constraint";
    EXPECT_FALSE(metricsOf("0206 030300020005").unsupported) << "an optional one";
    EXPECT_TRUE(metricsOf("0206 070080020080").unsupported) << "a recorded metric";
    EXPECT_EQ(metricsOf("020c 030000020005 030000020009").hopCount, 5) << "the first counts";
}

TEST(RplWire, CustomMetricsAreTlvsOfANodeStateObject)
{
    // RFC 6551, figures 1 and 2: type 1, flags, length, two octets of flags, then the TLVs.
    const Bytes bytes = Hex(DIO_BASE + "020d 010000 09 0000 05 02 1234 09 01 ff");
    const Dio read = std::get<Dio>(*Decode(bytes));
    EXPECT_EQ(read.metrics.GetCustom(5), 0x1234U);
    EXPECT_FALSE(read.metrics.GetCustom(6));
    EXPECT_FALSE(read.metrics.unsupported);

    Dio dio = std::get<Dio>(*Decode(Hex(DIO_BASE)));
    dio.metrics.SetCustom(5, 0x1234);
    dio.metrics.SetCustom(9, 300, 1);
    EXPECT_EQ(Encode(dio), bytes);
    EXPECT_FALSE(Decode(Hex(DIO_BASE + "0209 010000 05 0000 05 02 12"))) << "a TLV cut short";
}

TEST(RplWire, LongCustomMetricsTakeASecondContainer)
{
    Dio dio;
    dio.metrics.etx = 300;
    dio.metrics.custom[1] = Bytes(247, 0xab);
    const Metrics read = std::get<Dio>(*Decode(Encode(dio))).metrics;
    EXPECT_EQ(read.etx, 300);
    EXPECT_EQ(read.custom, dio.metrics.custom);
    dio.metrics.custom[1].push_back(0);
    EXPECT_DEATH(Encode(dio), "250 octets");
}

TEST(RplWire, MalformedMessagesAreRefused)
{
    EXPECT_FALSE(Decode(Hex("9b80 0000 0000"))) << "secure DIS";
    EXPECT_FALSE(Decode(Hex("9b02 0000 00000001 0604 00800a01"))) << "a transit with no target";
    EXPECT_FALSE(Decode(Hex("9b02 0000 00000001 0503 0010 fd"))) << "a prefix cut short";
    EXPECT_FALSE(Decode(Hex("9b02 0000 00000001 0512 0081" + ADDRESS_1))) << "129 bits";
    EXPECT_FALSE(Decode(Hex(DIO_BASE + "0402 0000"))) << "a configuration cut short";

    // A message may end only where an option does.
    Bytes whole = Encode(FullDio());
    for (size_t size = 0; size < whole.size(); ++size)
    {
        bool atBoundary = size == 28 || size == 56 || size == 72 || size == 104;
        EXPECT_EQ(Decode({whole.begin(), whole.begin() + size}).has_value(), atBoundary) << size;
    }
}

TEST(RplWire, RandomMessagesAreRefusedOrSurviveARoundTrip)
{
    std::mt19937 random(1);
    const Bytes seeds[]{Encode(FullDio()),
                        Encode(FullDao()),
                        Encode(Dis{1, "fd00::1", 2}),
                        Encode(DaoAck{1, 2, 3, "fd00::1"})};
    int accepted = 0;
    for (int round = 0; round < FuzzRounds(); ++round)
    {
        if (auto message = Decode(Mutate(seeds[round % 4], random)))
        {
            ++accepted;
            ASSERT_EQ(Encode(Decode(Encode(*message)).value()), Encode(*message));
        }
    }
    EXPECT_GT(accepted, FuzzRounds() / 10);
    EXPECT_LT(accepted, FuzzRounds() * 9 / 10);
}

TEST(RplWire, LollipopCounters)
{
    EXPECT_TRUE(IsNewer(240, 5)); // The two examples of RFC 6550, 7.2.
    EXPECT_TRUE(IsNewer(5, 250));
    EXPECT_TRUE(IsNewer(2, 126));
    EXPECT_FALSE(IsNewer(40, 5) || IsNewer(5, 40));
    EXPECT_TRUE(IsNewer(144, 128));
    EXPECT_FALSE(IsNewer(145, 128) || IsNewer(128, 145));
    EXPECT_FALSE(IsNewer(250, 130) || IsNewer(130, 250));
    EXPECT_EQ(NextSequence(255), 0);
    EXPECT_EQ(NextSequence(127), 0);
}

TEST(RplWire, TheOption)
{
    DataHeader header(IpHeader(17), {PacketInfo{30, 3, true, false, true}, {}, {}}, true);
    EXPECT_EQ(Write(header), Hex("11 00 63 04 a0 1e 0003"));
    EXPECT_EQ(header.GetFirstHeader(), 0);

    auto read = Read(Hex("11 01 0502 0000 6306 401e0007 7700 0100"), DataHeader(IpHeader(0)));
    ASSERT_EQ(read.GetContent(), DataHeader::Content::RPL) << "with a sub-TLV";
    EXPECT_TRUE(read.GetExtensions().info->rankError);
    EXPECT_EQ(read.GetExtensions().info->senderRank, 7);
    EXPECT_EQ(read.GetExtensions().otherOptions, Hex("0502 0000"));
    EXPECT_EQ(Read(Hex("11 00 0502 0000 0100"), DataHeader(IpHeader(0))).GetContent(),
              DataHeader::Content::PLAIN);
}

TEST(RplWire, SourceRoutesAreCompressedAndShielded)
{
    Extensions rpl{{}, SourceRoute{2, {"fd00::10b", "fd00::c"}}, {}};
    const std::string route = "11 01 03 02 ee 40 0000 010b 000c 00000000";
    EXPECT_EQ(Write(DataHeader(IpHeader(17), rpl, false)), Hex(route));
    DataHeader shielded(IpHeader(17), rpl, true);
    EXPECT_EQ(Write(shielded), Hex("2b 00 0104 00000000" + route));
    EXPECT_EQ(shielded.GetFirstHeader(), 60);
    EXPECT_EQ(shielded.GetSegmentsLeftOffset(), 11U);

    auto read = Read(Hex("11 01 03 01 fd 30 0000 0b 0c 01020d 000000"), DataHeader(IpHeader(43)));
    EXPECT_EQ(read.GetExtensions().route->addresses,
              (std::vector<Ipv6Address>{"fd00::b", "fd00::c", "fd00::1:20d"}));
    EXPECT_EQ(Read(Hex("11 01 03 01 dd 40 0000 00000b 00 00000000"), DataHeader(IpHeader(43)))
                  .GetContent(),
              DataHeader::Content::MALFORMED);
}

TEST(RplWire, RandomExtensionHeadersAreRefusedOrSurviveARoundTrip)
{
    std::mt19937 random(2);
    Extensions rpl{PacketInfo{1, 2}, SourceRoute{2, {"fd00::10b", "fd00::c"}}, Hex("0502 0000")};
    const Bytes seed = Write(DataHeader(IpHeader(17), rpl, true));
    int accepted = 0;
    for (int round = 0; round < FuzzRounds(); ++round)
    {
        auto read = Read(Mutate(seed, random), DataHeader(IpHeader(0)));
        if (read.GetContent() == DataHeader::Content::RPL)
        {
            ++accepted;
            DataHeader written(IpHeader(17), read.GetExtensions(), false);
            auto again = Read(Write(written), DataHeader(IpHeader(written.GetFirstHeader())));
            ASSERT_EQ(Write(DataHeader(IpHeader(17), again.GetExtensions(), false)),
                      Write(written));
        }
    }
    EXPECT_GT(accepted, FuzzRounds() / 10);
}
