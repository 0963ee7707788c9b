// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IPV4_SHIM_H
#define WSN_IPV4_SHIM_H

#include "wsn-ns3-compat.h"
#include "wsn-shim-port.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"

#include <set>
#include <vector>

namespace ns3::wsn
{

/**
 * Base of the IPv4 routing protocols that put a header of their own in front of each datagram.
 *
 * A node's own datagrams are routed to its loopback device, come back whole in RouteInput and go
 * to Originate. Frames travel between devices under the protocol's own EtherType, as MPLS does, so
 * relays need neither ARP nor the IP stack. At its destination, Deliver gives the datagram to IP as
 * though the device had just received it.
 */
class Ipv4Shim : public Ipv4RoutingProtocol, public PacketHolder
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// Leaves an interface, and the subnets on it, to another protocol. Call it before the run.
    void ExcludeInterface(uint32_t interface);

    /**
     * \param stream the first random stream to use
     * \return how many streams were used
     */
    int64_t AssignStreams(int64_t stream);

    /// \return how many received frames could not be parsed
    uint64_t GetMalformedCount() const;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    RouteCallback<UnicastForwardCallback> forward,
                    RouteCallback<MulticastForwardCallback> forwardMulticast,
                    RouteCallback<LocalDeliverCallback> deliver,
                    RouteCallback<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;

    /**
     * Starts again with nothing but its configuration, as soon as the present event is over. Held
     * packets are dropped as NODE_DOWN.
     */
    void Reboot();

  protected:
    /// For a protocol that travels under \p numbers, and adds \p headerSize bytes to a datagram.
    Ipv4Shim(ShimNumbers numbers, uint32_t headerSize);

    void DoInitialize() override;
    void DoDispose() override;

    /// Sends one of this node's datagrams, which has its IP header on and fits the MTU.
    virtual void Originate(Ptr<Packet> datagram, const Ipv4Header& header) = 0;

    /// Takes a frame of this protocol that a neighbour sent.
    virtual void Receive(Ptr<const Packet> frame, ShimPort& port, const Address& from) = 0;

    /// Called once for each port, before it is used.
    virtual void OnPortAdded(ShimPort& port);

    /// A port became usable: at the start of the run, or on its return.
    virtual void OnPortUp(ShimPort& port) = 0;

    /// No port is usable any more.
    virtual void OnAllPortsDown() = 0;

    /// Loses all that was learned, for Reboot. A protocol that does not override it cannot reboot.
    virtual void DoReboot();

    /// \return the interfaces that the protocol runs on
    const std::vector<Ptr<ShimPort>>& GetPorts() const;

    /// \return the smallest MTU of the usable ports, or 0 if there is none
    uint32_t GetMtu() const;

    /// \return the node
    Ptr<Node> GetNode() const;

    /// \return the address of the first interface that the protocol runs on
    Ipv4Address GetMainAddress() const;

    /// \return whether the address is one of this node's
    bool IsOwnAddress(Ipv4Address address) const;

    /// \return a draw that is uniform on [0, 1)
    double DrawUniform();

    /// Gives a datagram to this node's IP, with the TTL that as many hops of routers would leave.
    void Deliver(Ptr<Packet> datagram, uint32_t hops, ShimPort& port, const Address& from);

    /// Fires the "Drop" trace source.
    void Drop(Ptr<const Packet> packet, DropReason reason);

    /// Tells the port's link what the protocol reads for a frame, besides this class's members.
    void SetCacheHints(const ShimPort& port, CacheHints hints) const;

    /// Prints the first line of a routing table.
    void PrintTableTitle(std::ostream& os, const char* protocol, Time::Unit unit) const;

    TracedCallback<Ptr<const Packet>> m_controlTxTrace; ///< A control message was sent.
    TracedCallback<Ptr<const Packet>> m_controlRxTrace; ///< A control message was received.
    TracedCallback<Ptr<const Packet>> m_releaseTrace;   ///< A copy was left to another node.

  private:
    bool RunsOn(uint32_t interface) const;
    int32_t ChooseInterface(Ipv4Address destination, Ptr<NetDevice> device) const;
    void FragmentAndOriginate(Ptr<const Packet> payload, const Ipv4Header& header);
    void OnPowerChanged(bool on);
    void RefreshInterfaces();

    ShimNumbers m_numbers;
    uint32_t m_headerSize;
    Ptr<Ipv4> m_ipv4;
    Ptr<UniformRandomVariable> m_random;
    std::set<uint32_t> m_excluded;
    std::vector<Ptr<ShimPort>> m_ports;
    std::vector<Ipv4Address> m_ownAddresses;
    bool m_started{false};
    bool m_anyPortUp{false};
    uint64_t m_malformed{0};
    TracedCallback<Ptr<const Packet>, DropReason> m_dropTrace;
};

} // namespace ns3::wsn

#endif // WSN_IPV4_SHIM_H
