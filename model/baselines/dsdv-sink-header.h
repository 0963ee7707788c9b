// SPDX-License-Identifier: GPL-2.0-only

#ifndef DSDV_SINK_HEADER_H
#define DSDV_SINK_HEADER_H

#include "ns3/header.h"
#include "ns3/ipv4-address.h"

#include <vector>

namespace ns3::dsdvsink
{

/// The distance of a sink that cannot be reached.
constexpr uint8_t INFINITE_HOPS = UINT8_MAX;

/// What a node tells its neighbours of one sink.
struct Advert
{
    Ipv4Address sink;  ///< Its address.
    uint32_t sequence; ///< Even if the sink issued it; odd if a node that lost its route did.
    uint8_t hops;      ///< The sender's distance; INFINITE_HOPS with an odd number, and only then.
};

/**
 * The start of every frame. Data has a 0, the hop count (an octet each) and the source's number for
 * it (4), and then an IP datagram. An update has the count of its adverts (1), and then each one's
 * sink (4), sequence number (4) and distance (1).
 */
class Header : public ns3::Header
{
  public:
    static constexpr uint32_t DATA_SIZE = 6; ///< The octets before a datagram.

    /// \return how many adverts fit a frame of this size; at least 1
    static size_t GetCapacity(uint32_t mtu);

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// \return the octets read, or 0 if they are not a valid message
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    std::vector<Advert> adverts; ///< 1 to 255 in an update; none before a datagram.
    uint8_t hopCount{1};         ///< Which hop of the datagram this is.
    uint32_t id{0};              ///< The source's number for the datagram.
};

} // namespace ns3::dsdvsink

#endif // DSDV_SINK_HEADER_H
