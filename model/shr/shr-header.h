// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_HEADER_H
#define SHR_HEADER_H

#include "ns3/header.h"
#include "ns3/ipv4-address.h"
#include "ns3/packet.h"

#include <vector>

namespace ns3::shr
{

/// The greatest hop count and distance; one more still fits a byte.
constexpr uint8_t MAX_HOPS = 254;

/// The kinds of SHR frame.
enum class MessageType : uint8_t
{
    DATA = 1,          ///< An IPv4 datagram follows.
    DREQ = 2,          ///< Destination request, flooded.
    DREP = 3,          ///< Destination reply, flooded.
    DIRECTED_DREP = 4, ///< SSR's destination reply, which travels as DATA does.
    ACK = 5,           ///< Ends an election, or a DREP flood near its target.
    HELLO = 6,         ///< A HelloHeader follows.
};

/// Names a packet everywhere in the network: its origin's address, then its sequence number.
using PacketId = uint64_t;

/**
 * The header of every SHR frame.
 *
 * \verbatim
   +-+-+-+-+-------+---------------+---------------+---------------+
   |R|F|S|0| type  |   hop count   |   hop limit   |   distance    |
   +-+-+-+-+-------+---------------+---------------+---------------+
   |                            origin                             |
   |                            target                             |
   |                        sequence number                        |
   +---------------------------------------------------------------+
   \endverbatim
 */
class Header : public ns3::Header
{
  public:
    static constexpr uint32_t SIZE = 16; ///< Bytes on the air.

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return SIZE, or 0 if the bytes are not a valid header
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    /// \return the packet that this frame carries or acknowledges
    PacketId GetId() const;

    MessageType type{MessageType::DATA}; ///< The kind of frame.
    bool resend{false};                  ///< R: the paper's resend bit.
    bool fullFlood{false};               ///< F: a flood that nobody is to suppress.
    uint8_t hopCount{1};                 ///< Which hop this is; in an ACK, its sender's hop.
    uint8_t hopLimit{MAX_HOPS};          ///< The last hop that the packet may take.
    uint8_t distance{0};                 ///< From the frame's sender to the target.
    Ipv4Address origin{0U};              ///< The node that made the packet.
    Ipv4Address target{0U};              ///< The node that it is for.
    uint32_t sequence{0};                ///< The origin's number for it.
    /// S: DATA with the longer hop limit, or a DREQ from the node where such DATA met that limit.
    bool scout{false};
};

/// \return a copy of what follows the frame's Header
Ptr<Packet> PayloadOf(Ptr<const Packet> frame);

/// The body of a HELLO: a count byte, then an address and a distance byte for each entry.
class HelloHeader : public ns3::Header
{
  public:
    /// The sender's distance to one destination.
    struct Entry
    {
        Ipv4Address destination; ///< The destination.
        uint8_t distance;        ///< In hops.
    };

    /// \return how many entries fit a frame of this size, its Header included
    static size_t GetCapacity(uint32_t mtu);

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the bytes read, or 0 if they are not a valid list
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    std::vector<Entry> entries; ///< At most 255.
};

} // namespace ns3::shr

#endif // SHR_HEADER_H
