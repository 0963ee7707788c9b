// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_ROUTING_PROTOCOL_H
#define SHR_ROUTING_PROTOCOL_H

#include "shr-discovery.h"

#include "ns3/wsn-ipv4-shim.h"

namespace ns3::shr
{

/**
 * Self-Healing Routing and its forerunner, Self-Selective Routing: Branch, Lisee and Szymanski,
 * SPECTS 2007. A sender broadcasts each packet, and the neighbours elect the forwarder by
 * back-off timers that favour those nearer the destination.
 */
class RoutingProtocol : public wsn::Ipv4Shim, private Parameters, private Host
{
  public:
    static constexpr uint16_t ETHER_TYPE = 0x88b5; ///< IEEE's first for local experiments.
    static constexpr uint8_t IP_PROTOCOL = 253;    ///< RFC 3692's first for experiments.
    static constexpr uint32_t NO_DISTANCE = 255;   ///< In "RouteChanged": it was forgotten.

    /// Signature of the "RouteChanged" trace source.
    using RouteChangedCallback = void (*)(Ipv4Address destination, uint32_t distance);
    /// Signature of the "Isolated" trace source.
    using IsolatedCallback = void (*)(Ipv4Address destination);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /// \return this node's distance to the destination in hops, if it knows one
    std::optional<uint32_t> GetDistance(Ipv4Address destination) const;

    /// Forgets a distance, so that the next datagram from here starts a new discovery.
    void Forget(Ipv4Address destination);

    /// How congested a node has found the channel.
    struct MacWaits
    {
        uint64_t frames{0}; ///< The packets that it gave to its MAC, to send, forward or resend.
        uint64_t late{0};   ///< Those still there after the greater of Lambda and Slot.
    };

    /// \return the counts since the node was made
    MacWaits GetMacWaits() const;

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  protected:
    void DoDispose() override;

  private:
    /// \return a member of Parameters as one of this class, which an attribute needs
    template <typename T>
    static constexpr T RoutingProtocol::*Own(T Parameters::*member)
    {
        return member;
    }

    void Originate(Ptr<Packet> datagram, const Ipv4Header& header) override;
    void Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from) override;
    void OnPortAdded(wsn::ShimPort& port) override;
    void OnPortUp(wsn::ShimPort& port) override;
    void OnAllPortsDown() override;

    SentFrame Broadcast(const Header& header, Ptr<const Packet> payload) override;
    bool IsUp() const override;
    double Draw() override;
    double GetResidualEnergy() const override;
    void NotifyDropped(Ptr<const Packet> packet, wsn::DropReason reason) override;
    void NotifyReleased(Ptr<const Packet> packet) override;
    void NotifyIsolated(Ipv4Address destination) override;
    void NotifyMacWait(bool isStillHeld) override;
    void NotifyScoutLost(Ipv4Address destination) override;

    void MakeParts();
    void DoReboot() override;
    void OnLinkDrop(Ptr<const Packet> frame, wsn::DropReason reason);
    void ReceiveData(const Header& header,
                     Ptr<const Packet> frame,
                     wsn::ShimPort& port,
                     const Address& from);
    void ReceiveHello(Ptr<const Packet> frame);
    void Announce(Ipv4Address destination);
    void SendHello();

    CostTable m_table;
    std::unique_ptr<Forwarder> m_forwarder;
    std::unique_ptr<Discovery> m_discovery;
    std::set<Ipv4Address> m_toAnnounce;
    EventId m_helloTimer;
    MacWaits m_macWaits;
    TracedCallback<Ipv4Address, uint32_t> m_routeChangedTrace;
    TracedCallback<Ipv4Address> m_isolatedTrace;
};

} // namespace ns3::shr

#endif // SHR_ROUTING_PROTOCOL_H
