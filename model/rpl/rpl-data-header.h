// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_DATA_HEADER_H
#define RPL_DATA_HEADER_H

#include "ns3/header.h"
#include "ns3/ipv6-header.h"
#include "ns3/packet.h"
#include "ns3/wsn-byte-reader.h"

#include <optional>
#include <vector>

namespace ns3::rpl
{

using Reader = wsn::ByteReader; ///< As in rpl-bytes.h.

/// The RPL Option (RFC 6553).
struct PacketInfo
{
    uint8_t instanceId{0};       ///< RPLInstanceID.
    uint16_t senderRank{0};      ///< The last router's DAGRank; 0 from the source.
    bool down{false};            ///< The O flag.
    bool rankError{false};       ///< The R flag.
    bool forwardingError{false}; ///< The F flag.
};

/// The Source Routing Header (RFC 6554), with its addresses in full.
struct SourceRoute
{
    uint8_t segmentsLeft{0};            ///< How many of the addresses are yet to be visited.
    std::vector<Ipv6Address> addresses; ///< Never empty.
};

/// What RPL adds to a datagram.
struct Extensions
{
    std::optional<PacketInfo> info;    ///< In a Hop-by-Hop header.
    std::optional<SourceRoute> route;  ///< In a Routing header.
    std::vector<uint8_t> otherOptions; ///< The Hop-by-Hop header's other options, less padding.
};

/**
 * The run of IPv6 extension headers that holds RPL's option and source route.
 *
 * ns-3's 6LoWPAN damages a Routing header, a Fragment header or an inner IPv6 header if its
 * next-header compression reaches one. It stops at a Destination Options header, so an empty one
 * can be put in front as a shield. That costs 8 octets, and the datagram stays valid IPv6.
 */
class DataHeader : public Header
{
  public:
    /// What was found after the IPv6 header.
    enum class Content
    {
        PLAIN,     ///< Nothing of RPL's; no octet was consumed.
        RPL,       ///< The option, a source route, or both.
        MALFORMED, ///< Headers that cannot be read.
    };

    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// Makes a header to read what follows this IPv6 header into.
    explicit DataHeader(const Ipv6Header& ip);

    /**
     * Encodes the extensions.
     * \param ip gives the destination, and as its next header what will follow the extensions
     * \param extensions what to encode
     * \param shield whether ns-3's 6LoWPAN will carry the datagram
     */
    DataHeader(const Ipv6Header& ip, const Extensions& extensions, bool shield);

    Content GetContent() const;              ///< \return what was found
    const Extensions& GetExtensions() const; ///< \return what RPL added
    uint8_t GetFirstHeader() const;          ///< \return the IPv6 header's Next Header
    uint8_t GetNextHeader() const;           ///< \return what follows these headers

    /// Like Packet::AddHeader, but keeps the packet's metadata right when 6LoWPAN compresses it.
    void AddTo(Packet& packet) const;

    /// \return where Segments Left lies in the encoded headers
    uint32_t GetSegmentsLeftOffset() const;

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

  private:
    void ReadHopByHop(Reader& in);
    void SkipShield(Reader& in);
    void ReadSourceRoute(Reader& in);

    Ipv6Address m_destination;
    uint8_t m_firstHeader;
    uint8_t m_nextHeader;
    Content m_content{Content::PLAIN};
    Extensions m_extensions;
    std::vector<uint8_t> m_bytes;
    uint32_t m_routeSize{0};
};

} // namespace ns3::rpl

#endif // RPL_DATA_HEADER_H
