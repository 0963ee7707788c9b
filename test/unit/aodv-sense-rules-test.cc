// SPDX-License-Identifier: GPL-2.0-only

// The wire format and the decisions of aodv-sense. Sections are those of RFC 3561.

#include "../../model/baselines/aodv-sense-search.h"
#include "wsn-header-checks.h"

#include "ns3/aodv-packet.h"
#include "ns3/mac48-address.h"

namespace ns3::aodvsense
{
namespace
{

const Ipv4Address NEAR("10.0.0.1");
const Ipv4Address FAR("10.0.0.2");
const Neighbour A{1, Mac48Address("00:00:00:00:00:0a")};
const Neighbour B{1, Mac48Address("00:00:00:00:00:0b")};

/// \return the bytes that ns-3's own AODV writes for the message, behind a TTL of 9
Bytes
BytesByNs3(aodv::MessageType type, const ns3::Header& body)
{
    Bytes bytes = BytesOf(body);
    bytes.insert(bytes.begin(), {9, BytesOf(aodv::TypeHeader(type)).at(0)});
    return bytes;
}

Header
MakeMessage(MessageType type)
{
    Header header;
    header.ttl = 9;
    header.type = type;
    header.hopCount = 3;
    header.id = 0x01020304;
    header.destination = FAR;
    header.destinationSequence = 70000;
    header.originator = NEAR;
    header.originatorSequence = 80000;
    header.lifetimeMs = 6000;
    header.unreachable = {{NEAR, 5}, {FAR, 6}};
    return header;
}

TEST(AodvSenseHeader, HasTheBytesOfAnIndependentAodv)
{
    Header request = MakeMessage(MessageType::REQUEST);
    request.flags = Header::UNKNOWN_SEQUENCE;
    aodv::RreqHeader rreq(0, 0, 3, 0x01020304, FAR, 70000, NEAR, 80000);
    rreq.SetUnknownSeqno(true);
    EXPECT_EQ(BytesOf(request), BytesByNs3(aodv::AODVTYPE_RREQ, rreq));

    const aodv::RrepHeader rrep(0, 3, FAR, 70000, NEAR, Seconds(6));
    EXPECT_EQ(BytesOf(MakeMessage(MessageType::REPLY)), BytesByNs3(aodv::AODVTYPE_RREP, rrep));

    aodv::RerrHeader rerr;
    rerr.AddUnDestination(NEAR, 5);
    rerr.AddUnDestination(FAR, 6);
    EXPECT_EQ(BytesOf(MakeMessage(MessageType::ERROR)), BytesByNs3(aodv::AODVTYPE_RERR, rerr));
}

TEST(AodvSenseHeader, RefusesShortAndSenselessMessages)
{
    const auto accepts = [](const Bytes& bytes) {
        Header header;
        return Packet(bytes.data(), bytes.size()).PeekHeader(header) > 0;
    };
    for (const auto type :
         {MessageType::DATA, MessageType::REQUEST, MessageType::REPLY, MessageType::ERROR})
    {
        const Bytes bytes = BytesOf(MakeMessage(type));
        EXPECT_TRUE(accepts(bytes));
        EXPECT_FALSE(accepts({bytes.begin(), bytes.end() - 1}));
    }
    EXPECT_FALSE(accepts({1, 3, 0, 0, 0})) << "an error must name a destination";
    CheckRandomBytes<Header>();
}

TEST(AodvSenseTable, SequenceNumbersRollOver)
{
    EXPECT_TRUE(IsNewer(0, 4294967295));
    EXPECT_TRUE(IsNewer(2147483648, 2147483647));
    EXPECT_FALSE(IsNewer(7, 7));
}

TEST(AodvSenseTable, TakesOnlyFresherOrShorterRoutes)
{
    RouteTable table;
    EXPECT_TRUE(table.Offer(FAR, {A, 10, 4}));
    EXPECT_FALSE(table.Offer(FAR, {B, 9, 1}));
    EXPECT_FALSE(table.Offer(FAR, {B, 10, 4}));
    EXPECT_TRUE(table.Offer(FAR, {B, 10, 3}));
    EXPECT_TRUE(table.Offer(FAR, {A, 11, 8}));
    table.BreakLink(A, 0);
    EXPECT_FALSE(table.Offer(FAR, {B, 11, 1})) << "it may lead back through this node";
    EXPECT_TRUE(table.Offer(FAR, {B, 12, 9}));
}

TEST(AodvSenseTable, AnswersOnlyWithAFreshEnoughRoute)
{
    RouteTable table;
    Header request = MakeMessage(MessageType::REQUEST);
    table.Offer(FAR, {A, request.destinationSequence - 1, 4});
    EXPECT_FALSE(table.CanAnswer(request));
    request.flags = Header::UNKNOWN_SEQUENCE;
    EXPECT_TRUE(table.CanAnswer(request));

    table.Offer(FAR, {A, 70005, 4});
    table.BreakLink(A, 0);
    EXPECT_FALSE(table.CanAnswer(request));
    table.Freshen(request);
    EXPECT_EQ(request.flags, 0);
    EXPECT_EQ(request.destinationSequence, 70006U);
}

TEST(AodvSenseTable, ABreakIsReportedAtOnceOnlyIfItCannotBeRepaired)
{
    RouteTable table;
    table.Offer(NEAR, {A, 10, 5});
    table.Offer(FAR, {A, 20, 6});
    table.AddPrecursor(NEAR, B);
    table.AddPrecursor(FAR, B);
    const RouteError error = table.BreakLink(A, 5);
    ASSERT_EQ(error.unreachable.size(), 1U);
    EXPECT_EQ(error.unreachable[0].destination, FAR);
    EXPECT_EQ(error.unreachable[0].sequence, 21U);
    EXPECT_EQ(error.recipients, std::set{B});
    EXPECT_EQ(table.Find(NEAR)->state, Route::REPAIRABLE);
    EXPECT_EQ(table.Abandon(NEAR).recipients, std::set{B});
    EXPECT_TRUE(table.Abandon(NEAR).unreachable.empty());
}

TEST(AodvSenseTable, HeedsAnErrorOnlyFromTheNextHop)
{
    RouteTable table;
    table.Offer(FAR, {A, 20, 6});
    table.ApplyError({{FAR, 25}}, B);
    EXPECT_TRUE(table.FindValid(FAR));
    table.ApplyError({{FAR, 25}}, A);
    EXPECT_FALSE(table.FindValid(FAR));
    EXPECT_EQ(table.Find(FAR)->sequence, 25U);
}

/// \return each step as TTL/milliseconds
std::string
Steps(Search search, uint8_t netDiameter = 255)
{
    const SearchParameters parameters{15, netDiameter, 2, 2, MilliSeconds(40), {}, Seconds(5)};
    std::string steps;
    while (const auto step = search.Next(parameters))
    {
        steps += std::to_string(step->ttl) + "/" + std::to_string(step->wait.GetMilliSeconds());
        steps += " ";
    }
    return steps;
}

// RING_TRAVERSAL_TIME is 80 ms times the TTL plus 2 (section 10), and a retry doubles it (6.3).
TEST(AodvSenseSearch, FollowsTheRfcsRingsAndBackOff)
{
    const std::string floods = "15/1360 30/2720 60/5440 ";
    EXPECT_EQ(Steps({nullptr, 0}), floods);
    EXPECT_EQ(Steps({nullptr, 0}, 15), "15/1360 15/2720 15/5440 ");

    Route route{A, 0, 3, Route::REPAIRABLE};
    EXPECT_EQ(Steps({&route, 0}), "5/560 " + floods);
    EXPECT_EQ(Steps({&route, 2}), "5/5000 5/560 " + floods);
    EXPECT_EQ(Steps({&route, 12}), "8/5000 5/560 " + floods);
    route.state = Route::INVALID;
    EXPECT_EQ(Steps({&route, 2}), "0/5000 5/560 " + floods);
}

} // namespace
} // namespace ns3::aodvsense
