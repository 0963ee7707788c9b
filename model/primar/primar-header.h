// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_HEADER_H
#define PRIMAR_HEADER_H

#include "ns3/header.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"

#include <optional>
#include <vector>

namespace ns3::primar
{

constexpr uint16_t ETHER_TYPE = 0x88b6; ///< IEEE's second for local experiments.
constexpr uint8_t IP_PROTOCOL = 254;    ///< RFC 3692's second for experiments.

/// The first byte of every PRIMAR frame.
enum class MessageType : uint8_t
{
    DATA = 1,     ///< DataHeader and a datagram, to the next hop towards a sink.
    BORROW = 2,   ///< The same, broadcast for the neighbours to help with.
    DOWNWARD = 3, ///< The same, to the next hop back towards a node.
    PROBE = 4,    ///< DataHeader and padding, to measure a link.
    FEEDBACK = 5, ///< DataHeader and DelayReport, where the MAC's ACK cannot carry the report.
    ADVERT = 6,   ///< ControlHeader: the sender's routes, for set-up.
    REQUEST = 7,  ///< ControlHeader: the sender asks its neighbours for theirs.
    REPLY = 8,    ///< ControlHeader: the answer.
    RENEW = 9,    ///< ControlHeader: passed on to the sink, to ask for a new set-up.
    RESTATE = 10, ///< ControlHeader: the sender's routes, in place of those from before its reboot.
    NOTED = 11,   ///< ControlHeader: the answer.
};

/// \return whether epoch a comes after b. Epochs wrap, and 0 comes before all.
bool IsLater(uint32_t a, uint32_t b);

/// What a node tells its neighbours of its routes to one sink.
struct Offer
{
    uint32_t epoch{0};        ///< Which of the sink's set-ups it is part of; 0 for none yet.
    Time rank;                ///< Its least delay in this epoch. Next hops have lower ranks.
    std::vector<Time> delays; ///< To the sink, for each priority; empty if it has no route.

    /// \return whether a node with this offer may be a next hop of one with the other
    bool Precedes(const Offer& other) const;
};

/// \return the time as it is after travelling in a header: whole microseconds, up to 71 minutes
Time Quantize(Time time);

/**
 * Leads a datagram, a probe or a feedback message: type, priority and hop count (a byte each),
 * sender (4), sequence number (2) and expiry (4); in a BORROW, then next hop and predecessor (4
 * each).
 */
class DataHeader : public Header
{
  public:
    static constexpr uint32_t SIZE = 13;        ///< Bytes on the air.
    static constexpr uint32_t BORROW_SIZE = 21; ///< Bytes on the air in a BORROW.

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the bytes read, or 0 if they are not a valid header of this kind
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    /// Sets the expiry, which is the paper's timestamp plus its delay requirement.
    void SetExpiry(Time time);

    /// \return the paper's D_r: the time left to reach the sink; not positive once expired
    Time GetTimeLeft(Time now) const;

    MessageType type{MessageType::DATA}; ///< DATA to FEEDBACK.
    uint8_t priority{1};                 ///< 1 is the highest.
    uint8_t hopCount{1};                 ///< Which hop this is.
    Ipv4Address sender{0U};              ///< Of this frame.
    uint16_t sequence{0};                ///< The origin's number for the packet.
    uint32_t expiry{0};                  ///< The clock's microseconds, modulo 2^32.
    Ipv4Address nextHop{0U};             ///< The neighbour that forwards a BORROW for certain.
    Ipv4Address predecessor{0U};         ///< The neighbour that must not.
};

/// A successor's delay to the sink, as its acknowledgement carries it: 4 bytes of microseconds.
class DelayReport : public Header
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the bytes read, or 0 if there are too few
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    std::optional<Time> delay; ///< Nothing, sent as all ones, if the successor has no route.
};

/**
 * A message of set-up or repair: type, layer and the count of delays (a byte each); sender, sink,
 * replaced next hop, epoch and rank (4 each); then the delays (4 each). Times are microseconds.
 */
class ControlHeader : public Header
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the bytes read, or 0 if they are not a valid header of this kind
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    MessageType type{MessageType::ADVERT}; ///< ADVERT to NOTED.
    uint8_t layer{0};                      ///< To repair, 0 for all; in a search, the attempt.
    Ipv4Address sender{0U};                ///< Of this frame.
    Ipv4Address sink{0U};                  ///< In a REQUEST, 0.0.0.0 asks for every sink.
    Ipv4Address replaced{0U};              ///< The next hop that is not to answer a REQUEST.
    Offer offer;                           ///< The sender's; in a RENEW, the epoch to be left.
};

} // namespace ns3::primar

#endif // PRIMAR_HEADER_H
