// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_HEADER_H
#define PSU_HEADER_H

/**
 * \file
 * The wire format. Every Deserialize returns 0 for bytes that are not a valid header.
 */

#include "psu-topology.h"

#include "ns3/header.h"

namespace ns3::psu
{

/// The IP protocol that frames travel under: the first of RFC 3692's numbers for experiments.
constexpr uint8_t IP_PROTOCOL = 253;

/// The first header of every frame between two neighbours.
class FrameHeader : public Header
{
  public:
    /// What the frame is.
    enum Kind : uint8_t
    {
        DATA = 1, ///< A reserved flow's datagram follows.
        PROMPT,   ///< A Message follows, to be acknowledged soon.
        PATIENT,  ///< A Message follows, whose acknowledgement may wait for others.
        ACK,      ///< Only an acknowledgement.
        HELLO,    ///< The sender takes the link to be down, and asks for an ACK.
        GOODBYE,  ///< Its interface went down. This stands for the loss of carrier.
        REBOOTED, ///< It has forgotten the epoch, and asks for a new one.
        WELCOME,  ///< A HELLO that answers REBOOTED.
    };

    static constexpr uint32_t DATA_SIZE = 10;   ///< Bytes, for DATA.
    static constexpr uint32_t CONTROL_SIZE = 7; ///< Bytes, for the other kinds.

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator it) const override;
    uint32_t Deserialize(Buffer::Iterator it) override;
    void Print(std::ostream& os) const override;

    Kind kind{ACK};       ///< Decides which of the fields below are sent.
    uint8_t hops{0};      ///< DATA: links crossed, this one included.
    GlobalFlowId flow{0}; ///< DATA: what it is switched by.
    uint16_t epoch{0};    ///< How often the link has failed; both ends start afresh in each.
    uint16_t sequence{0}; ///< Of the Message. In REBOOTED and WELCOME, it names the reboot.
    uint16_t expected{0}; ///< Acknowledges every Message before this one.
};

/// The bandwidth left on one link, as its router reported it.
struct LinkReport
{
    RouterId router{0}; ///< The router that sends on the link.
    PortId port{0};     ///< Names the neighbour, and which of the links to it.
    uint32_t serial{0}; ///< Higher in the router's later reports.
    Kbps residual{0};   ///< Not reserved.
};

/// Whether one link works, as its router reported it.
struct LinkStatus
{
    RouterId router{0};  ///< The router that sends on the link.
    PortId port{0};      ///< Its port.
    uint32_t changes{0}; ///< How often it went down or up, so odd while it is down.
};

/// A control message: the paper's Table I, and what failures need.
class Message : public Header
{
  public:
    /// What the message is.
    enum Type : uint8_t
    {
        REQUEST = 1, ///< Asks for bandwidth along a source route.
        RETURN,      ///< A request that backtracks, from a router that found no way on.
        CONFIRM,     ///< Carries an Outcome to the source. Any but ACCEPTED frees the path.
        TEAR,        ///< Frees the path, towards the destination.
        UPDATE,      ///< Flooded link state.
        STATUS,      ///< Flooded news of links that failed or came back.
        KEEP_ALIVE,  ///< Only wants its acknowledgement.
    };

    static constexpr uint32_t MAX_ROUTE = 250; ///< Links between routers on a path.

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator it) const override;
    uint32_t Deserialize(Buffer::Iterator it) override;
    void Print(std::ostream& os) const override;

    /// \return the bytes that the reports take
    uint32_t GetReportsSize() const;

    /// Removes the first reports, as few as will bring the size down to the limit.
    void TrimReports(uint32_t maxSize);

    Type type{KEEP_ALIVE};              ///< Decides which of the fields below are sent.
    GlobalFlowId flow{0};               ///< REQUEST to TEAR.
    Ipv4Address destination;            ///< REQUEST, RETURN.
    Kbps rate{0};                       ///< REQUEST, RETURN; above zero.
    uint8_t position{0};                ///< REQUEST, RETURN: how much of the route is behind it.
    std::vector<PortId> route;          ///< REQUEST, RETURN: the port to leave each router by.
    std::vector<RouterId> visited;      ///< REQUEST, RETURN.
    Outcome outcome{Outcome::ACCEPTED}; ///< CONFIRM.
    uint8_t hops{0};                    ///< CONFIRM: links between routers on the whole path.
    std::vector<LinkReport> reports;    ///< REQUEST to UPDATE.
    std::vector<LinkStatus> statuses;   ///< STATUS.
    bool detour{false}; ///< REQUEST: it has left the route that its first router computed.
};

} // namespace ns3::psu

#endif // PSU_HEADER_H
