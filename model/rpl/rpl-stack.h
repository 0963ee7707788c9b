// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_STACK_H
#define RPL_STACK_H

#include "rpl-data-header.h"
#include "rpl-neighbour-table.h"

#include "ns3/packet.h"

#include <functional>

namespace ns3
{

class Ipv6L3Protocol;
class Ipv6Route;
class NetDevice;

namespace rpl
{

/// An IPv6 datagram, with RPL's headers taken apart from the rest.
struct Datagram
{
    Ipv6Header ip;       ///< Its Next Header names the payload; its length means nothing.
    Extensions rpl;      ///< Empty outside the RPL domain.
    Ptr<Packet> payload; ///< What follows RPL's headers.

    /// \return a datagram that starts here
    static Datagram Make(const Ipv6Address& source,
                         const Ipv6Address& destination,
                         uint8_t protocol,
                         Ptr<Packet> payload);

    /// \return the datagram that a packet holds, IPv6 header first; none if it is malformed
    static std::optional<Datagram> Parse(Ptr<const Packet> packet);

    /// \return the whole datagram as a packet, with the payload's tags
    Ptr<Packet> Assemble() const;

    /// \return whether it has the RPL option or a source route
    bool HasRplHeaders() const;

    /// \return its ICMPv6 type, if it is ICMPv6
    std::optional<uint8_t> GetIcmpType() const;
};

/**
 * Everything that RPL does to get round an unpatched ns-3.
 *
 * ns-3's IPv6 drops the RPL option, misreads source routes, has no tunnels, and never tells a
 * routing protocol the previous hop. So it is made to ignore any datagram with RPL's headers. RPL
 * takes those from the link instead, and either sends them on or hands them back without the
 * headers. On the way out, what ns-3's 6LoWPAN would damage is shielded (see DataHeader).
 */
class Stack
{
  public:
    /// Takes the inner packet of a tunnel that IPv6 had to reassemble.
    using TunnelExit = std::function<void(Ptr<const Packet>)>;

    /// Takes over the node's handlers of IPv6 extension headers.
    Stack(Ptr<Ipv6L3Protocol> ipv6, TunnelExit tunnelExit);
    ~Stack();

    /// \return whether IPv6 leaves this datagram to RPL
    static bool IsLeftToRpl(const Ipv6Header& ip, Ptr<const Packet> payload);

    /**
     * Sends a datagram to a neighbour, in fragments if it starts here and must.
     * \return false if it is too big
     */
    bool Send(const Datagram& datagram, const NeighbourId& nextHop);

    /// Gives a datagram to IPv6 as if it had come with none of RPL's headers.
    void HandUp(Datagram datagram, uint32_t interface) const;

    /**
     * Answers a datagram with an ICMPv6 error, within the limits of RFC 4443, 2.4.
     * \param datagram what to quote
     * \param type the error's type
     * \param code its code
     * \param parameter the pointer or MTU, where the type has one
     */
    void SendError(const Datagram& datagram, uint8_t type, uint8_t code, uint32_t parameter = 0);

    /// Forgets what it has sent, and numbers its fragmented datagrams from after this.
    void Restart(uint32_t fragmentId);

    /// Spares neighbour discovery by telling IPv6 a neighbour's link-layer address.
    void Pin(const NeighbourId& neighbour, const Address& linkAddress) const;

    /// Undoes Pin.
    void Unpin(const NeighbourId& neighbour) const;

    /// \return whether the address is one of this node's
    bool IsOwn(const Ipv6Address& address) const;

    /// \return the interface's link-local address
    Ipv6Address GetLinkLocal(uint32_t interface) const;

    /// \return the node's IPv6
    Ptr<Ipv6L3Protocol> GetIpv6() const;

    /// \return a route out of a device; a zero gateway means that the destination is on the link
    static Ptr<Ipv6Route> MakeRoute(Ptr<NetDevice> device,
                                    const Ipv6Address& source,
                                    const Ipv6Address& destination,
                                    const Ipv6Address& gateway);

  private:
    bool SendFragments(const Datagram& datagram, const NeighbourId& nextHop, uint32_t headerSize);

    Ptr<Ipv6L3Protocol> m_ipv6;
    uint32_t m_fragmentId{0};
    Time m_nextError;
};

} // namespace rpl
} // namespace ns3

#endif // RPL_STACK_H
