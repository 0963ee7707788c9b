// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NEXT_HOP_ROUTING_H
#define WSN_NEXT_HOP_ROUTING_H

#include "wsn-ns3-compat.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

#include <optional>

namespace ns3::wsn
{

/**
 * The shortest way to an IPv4 routing protocol of your own: say which neighbour gets a packet next,
 * and exchange messages with the neighbours. This class does the rest of what ns-3 asks.
 *
 * It runs on one interface: the first but the loopback that is up and has an address. Messages are
 * UDP broadcasts. IPv4 reports a packet that has no next hop as dropped for want of a route.
 */
class NextHopRouting : public Ipv4RoutingProtocol
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// Tells this node that flows end at it.
    void MakeSink();

    /// Fixes the stream of GetRandom. \return how many streams were used
    virtual int64_t AssignStreams(int64_t stream);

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
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

  protected:
    /// Called once, when the simulation runs and the node has an address. Start timers here.
    virtual void Start() = 0;

    /// Called with each message that a neighbour has broadcast.
    virtual void Hear(Ptr<Packet> message, Ipv4Address neighbour) = 0;

    /// \return the neighbour that gets a packet for this destination, or nothing to drop it
    virtual std::optional<Ipv4Address> FindNextHop(Ipv4Address destination) = 0;

    /// Sends a message to every neighbour, unless the interface is down.
    void Broadcast(Ptr<Packet> message) const;

    /// \return this node's address; 0.0.0.0 while it has none
    Ipv4Address GetAddress() const;

    /// \return whether MakeSink was called
    bool IsSink() const;

    /// \return this node's random numbers, which follow --RngRun
    UniformRandomVariable& GetRandom() const;

    void DoInitialize() override;
    void DoDispose() override;

  private:
    void ChooseInterface();
    void Receive(Ptr<Socket> socket);
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination, Ipv4Address nextHop) const;

    Ptr<Ipv4> m_ipv4;
    std::optional<uint32_t> m_interface;
    Ptr<Socket> m_socket; ///< Open from Start on.
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    uint16_t m_port{0};
    bool m_isRunning{false};
    bool m_isSink{false};
};

} // namespace ns3::wsn

#endif // WSN_NEXT_HOP_ROUTING_H
