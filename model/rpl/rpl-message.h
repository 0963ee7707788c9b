// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_MESSAGE_H
#define RPL_MESSAGE_H

#include "rpl-metrics.h"

#include "ns3/header.h"
#include "ns3/ipv6-address.h"

#include <optional>
#include <variant>
#include <vector>

namespace ns3::rpl
{

constexpr uint8_t ICMPV6_TYPE = 155;         ///< Of every RPL control message.
constexpr uint16_t INFINITE_RANK = 0xffff;   ///< The rank of a node that offers no route.
constexpr uint8_t INFINITE_LIFETIME = 0xff;  ///< A Path Lifetime that never ends.
constexpr uint8_t FIRST_SEQUENCE = 240;      ///< Where lollipop counters start (RFC 6550, 7.2).
constexpr uint8_t MAX_GLOBAL_INSTANCE = 127; ///< Higher RPLInstanceIDs are local.

/// \return ff02::1a
const Ipv6Address& AllRplNodes();

/// \return whether lollipop counter a is greater than b; false if they are not comparable
bool IsNewer(uint8_t a, uint8_t b);

/// \return the value that follows in a lollipop counter
uint8_t NextSequence(uint8_t value);

/// Mode of Operation (RFC 6550, 6.3.1).
enum Mode : uint8_t
{
    NO_DOWNWARD_ROUTES = 0,
    NON_STORING = 1,
    STORING = 2,
    STORING_MULTICAST = 3,
};

/// An address, a prefix or a multicast group.
struct Prefix
{
    Ipv6Address address; ///< Only its first bits count.
    uint8_t length{128}; ///< In bits.

    /// \return whether the other address starts with this prefix
    bool Contains(const Ipv6Address& other) const;
};

bool operator==(const Prefix& a, const Prefix& b);                ///< Compares both fields.
bool operator<(const Prefix& a, const Prefix& b);                 ///< Shorter prefixes come first.
std::ostream& operator<<(std::ostream& os, const Prefix& prefix); ///< Prints ADDRESS/LENGTH.

/// DODAG Configuration option (RFC 6550, 6.7.6).
struct DodagConfiguration
{
    uint8_t pathControlSize{0};       ///< Bits of Path Control in use, less one.
    uint8_t intervalDoublings{8};     ///< Trickle's Imax, in doublings of Imin.
    uint8_t intervalMin{12};          ///< Trickle's Imin is 2 to this power, in ms.
    uint8_t redundancy{10};           ///< Trickle's k; 0 never suppresses.
    uint16_t maxRankIncrease{1792};   ///< How far a node may sink within one version.
    uint16_t minHopRankIncrease{256}; ///< The least that a hop adds, and the root's rank.
    uint16_t codePoint{0};            ///< Names the objective function.
    uint8_t defaultLifetime{30};      ///< Of downward routes, in lifetime units.
    uint16_t lifetimeUnit{60};        ///< In seconds.

    /// \return whether a DODAG can run on these values, and the simulator's clock hold them
    bool IsUsable() const;
};

/// Prefix Information option (RFC 6550, 6.7.10).
struct PrefixInformation
{
    Prefix prefix;                          ///< With routerAddress, the sender's whole address.
    bool onLink{false};                     ///< The L flag.
    bool autonomous{true};                  ///< The A flag: nodes may form an address from it.
    bool routerAddress{true};               ///< The R flag.
    uint32_t validLifetime{0xffffffff};     ///< In seconds; all ones is for ever.
    uint32_t preferredLifetime{0xffffffff}; ///< Likewise.
};

/// Route Information option (RFC 6550, 6.7.5).
struct RouteInformation
{
    Prefix prefix;                 ///< What the root can reach.
    uint8_t preference{0};         ///< Two bits, as in RFC 4191.
    uint32_t lifetime{0xffffffff}; ///< In seconds; all ones is for ever.
};

/// DODAG Information Solicitation (RFC 6550, 6.2), with the predicates of 6.7.9.
struct Dis
{
    std::optional<uint8_t> instanceId;  ///< Only this instance should answer.
    std::optional<Ipv6Address> dodagId; ///< Only this DODAG.
    std::optional<uint8_t> version;     ///< Only this version.
};

/// DODAG Information Object (RFC 6550, 6.3).
struct Dio
{
    uint8_t instanceId{0};                           ///< RPLInstanceID.
    uint8_t version{FIRST_SEQUENCE};                 ///< DODAGVersionNumber.
    uint16_t rank{INFINITE_RANK};                    ///< The sender's.
    bool grounded{false};                            ///< Whether the root meets the goal.
    Mode mode{NO_DOWNWARD_ROUTES};                   ///< Three bits; not all have a name.
    uint8_t preference{0};                           ///< Of the root, from 0 to 7 (best).
    uint8_t dtsn{FIRST_SEQUENCE};                    ///< Changes to ask for DAOs.
    Ipv6Address dodagId;                             ///< An address of the root.
    Metrics metrics;                                 ///< The sender's path.
    std::optional<DodagConfiguration> configuration; ///< Set by the root.
    std::vector<PrefixInformation> prefixes;         ///< Set by the root.
    std::vector<RouteInformation> routes;            ///< Set by the root.
};

/// Transit Information option (RFC 6550, 6.7.8).
struct Transit
{
    uint8_t pathSequence{FIRST_SEQUENCE}; ///< Set by the target's owner.
    uint8_t pathLifetime{0};              ///< In lifetime units; 0 makes a No-Path.
    std::optional<Ipv6Address> parent;    ///< In non-storing mode only.
    uint8_t pathControl{0x80};            ///< One bit for each downward path asked for.
    bool external{false};                 ///< The E flag.
};

/// RPL Target option (RFC 6550, 6.7.7), with the options that qualify it.
struct Target
{
    Prefix prefix;                      ///< What can be reached.
    std::optional<uint32_t> descriptor; ///< Opaque (6.7.11).
    std::vector<Transit> transits;      ///< Those that follow its group of targets.
};

/// Destination Advertisement Object (RFC 6550, 6.4).
struct Dao
{
    uint8_t instanceId{0};              ///< RPLInstanceID.
    bool wantsAck{false};               ///< The K flag.
    uint8_t sequence{FIRST_SEQUENCE};   ///< Echoed by the DAO-ACK.
    std::optional<Ipv6Address> dodagId; ///< Needed in local instances only.
    std::vector<Target> targets;        ///< In the order sent.
};

/// DAO acknowledgement (RFC 6550, 6.5).
struct DaoAck
{
    static constexpr uint8_t REJECTED = 128; ///< The first status that refuses.

    uint8_t instanceId{0};              ///< RPLInstanceID.
    uint8_t sequence{FIRST_SEQUENCE};   ///< The DAO's.
    uint8_t status{0};                  ///< 0 accepts.
    std::optional<Ipv6Address> dodagId; ///< Needed in local instances only.
};

/// A control message. The index of each alternative is its ICMPv6 code.
using Message = std::variant<Dis, Dio, Dao, DaoAck>;

/// A whole RPL control message, from its ICMPv6 type to the end of the packet.
class MessageHeader : public Header
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// Makes a header to read into.
    MessageHeader() = default;

    /// Encodes a message, with the checksum for these addresses.
    MessageHeader(const Message& message,
                  const Ipv6Address& source,
                  const Ipv6Address& destination);

    /// \return the message; none if it was malformed, or of a kind that is not implemented
    const std::optional<Message>& GetMessage() const;

    /// \return whether the checksum is right for these addresses
    bool IsChecksumOk(const Ipv6Address& source, const Ipv6Address& destination) const;

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

  private:
    uint16_t Checksum(const Ipv6Address& source, const Ipv6Address& destination) const;

    std::optional<Message> m_message;
    std::vector<uint8_t> m_bytes;
};

} // namespace ns3::rpl

#endif // RPL_MESSAGE_H
