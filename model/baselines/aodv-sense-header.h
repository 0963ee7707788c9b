// SPDX-License-Identifier: GPL-2.0-only

#ifndef AODV_SENSE_HEADER_H
#define AODV_SENSE_HEADER_H

#include "ns3/header.h"
#include "ns3/ipv4-address.h"

#include <vector>

namespace ns3::aodvsense
{

/// The first octet of a message. All but DATA are RFC 3561's.
enum class MessageType : uint8_t
{
    DATA = 0,
    REQUEST = 1, ///< RREQ, section 5.1.
    REPLY = 2,   ///< RREP, section 5.2.
    ERROR = 3,   ///< RERR, section 5.3.
};

/// A destination that a route error names.
struct Unreachable
{
    Ipv4Address destination; ///< The node that can no longer be reached.
    uint32_t sequence;       ///< Its sequence number in the sender's table.
};

/**
 * The start of every frame: one octet that stands for IP's TTL, and then a message as section 5 of
 * RFC 3561 lays it out. DATA has the first four octets of a request, then `id`, `destination` and
 * `originator`, and is followed by an IP datagram.
 */
class Header : public ns3::Header
{
  public:
    static constexpr uint32_t DATA_SIZE = 17;            ///< The octets before a datagram.
    static constexpr uint16_t UNKNOWN_SEQUENCE = 0x0800; ///< A request's U flag.

    /// \return how many destinations an error can name in a frame of this size; at least 1
    static size_t GetErrorCapacity(uint32_t mtu);

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the octets read, or 0 if they are not a valid message
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    uint8_t ttl{UINT8_MAX};              ///< The hops that it may still take, with this one.
    MessageType type{MessageType::DATA}; ///< Which of the fields below it has.
    uint16_t flags{0};                   ///< The two octets after the type.
    uint8_t hopCount{0};                 ///< The hops before this one; a reply's sender's distance.
    uint32_t id{0};                      ///< The originator's number for a request or a datagram.
    Ipv4Address destination{0U};         ///< The node that is sought, or that data is for.
    uint32_t destinationSequence{0};     ///< In a request or a reply.
    Ipv4Address originator{0U};          ///< The node that made the request or the datagram.
    uint32_t originatorSequence{0};      ///< In a request.
    uint32_t lifetimeMs{UINT32_MAX};     ///< In a reply. Routes do not expire, so it is not used.
    std::vector<Unreachable> unreachable; ///< In an error: 1 to 255.
};

} // namespace ns3::aodvsense

#endif // AODV_SENSE_HEADER_H
