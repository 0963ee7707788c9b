// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_ROUTING_PROTOCOL_H
#define RPL_ROUTING_PROTOCOL_H

#include "rpl-context.h"
#include "rpl-instance-tag.h"
#include "rpl-instance.h"

#include "ns3/ipv6-routing-protocol.h"
#include "ns3/wsn-ns3-compat.h"

#include <memory>

namespace ns3::rpl
{

class Router;

/**
 * RPL, the IPv6 Routing Protocol for Low-Power and Lossy Networks (RFC 6550).
 *
 * It runs on every interface that is not excluded. A node joins each instance that it hears of,
 * and forms its address from the root's prefix. Taking its interfaces down and up restarts it;
 * while only its radio is off, it keeps its state. Install it with RplHelper.
 */
class RoutingProtocol : public Ipv6RoutingProtocol,
                        private NodeSettings,
                        private RootSettings,
                        private Traces
{
  public:
    /// Signature of ControlTx and ControlRx: a message, and its destination or source.
    using MessageTracedCallback = void (*)(const Message& message, const Ipv6Address& peer);
    /// Signature of ParentChanged: link-local addresses, or "::" for none.
    using ParentTracedCallback = void (*)(uint8_t instanceId,
                                          const Ipv6Address& oldParent,
                                          const Ipv6Address& newParent);
    /// Signature of RankChanged.
    using RankTracedCallback = void (*)(uint8_t instanceId, uint16_t rank);
    /// Signature of RouteChanged.
    using RouteTracedCallback = void (*)(uint8_t instanceId, const Prefix& target, bool added);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /// \return the settings that the attributes give a root, to be changed and passed to AddRoot
    RootSettings GetRootSettings(const Ipv6Address& dodagPrefix) const;

    /// Makes this node the root of a DODAG, before or during the run; once for each instance.
    void AddRoot(const RootSettings& settings);

    /// \return why a root cannot have these settings, or nothing if it can
    static std::string FindFault(const RootSettings& settings);

    /// Keeps RPL off an interface, such as a border router's wire. Call it before the run.
    void ExcludeInterface(uint32_t interface);

    /// Sends the packets of a traffic class along an instance, if they start or enter here.
    void MapTrafficClass(uint8_t trafficClass, uint8_t instance);

    /// Listens to a multicast group, and in mode 3 tells the parent.
    void JoinGroup(const Ipv6Address& group);

    /// Undoes JoinGroup.
    void LeaveGroup(const Ipv6Address& group);

    /**
     * Starts again with nothing but its configuration, as soon as the present event is over. Its
     * roots, groups and traffic classes count as configuration.
     */
    void Reboot();

    /// \return the node's part in an instance; null unless it has joined since it last started
    Instance* GetInstance(uint8_t instance = 0) const;

    /// \return the estimate of the link to a neighbour
    std::optional<LinkQuality> GetLinkQuality(const NeighbourId& neighbour) const;

    /// \return how many packets were dropped as malformed
    uint64_t GetMalformedCount() const;

    /// Fixes the random streams. \return how many were used
    int64_t AssignStreams(int64_t stream);

    Ptr<Ipv6Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv6Header& header,
                               Ptr<NetDevice> outputDevice,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> inputDevice,
                    wsn::RouteCallback<UnicastForwardCallback> forward,
                    wsn::RouteCallback<MulticastForwardCallback> forwardMulticast,
                    wsn::RouteCallback<LocalDeliverCallback> deliver,
                    wsn::RouteCallback<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t, Ipv6InterfaceAddress) override;
    void NotifyRemoveAddress(uint32_t, Ipv6InterfaceAddress) override;
    void NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
    void NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
    void SetIpv6(Ptr<Ipv6> ipv6) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

  private:
    /// Lets an attribute or a trace source name a member of a private base.
    template <typename T, typename Base>
    static T RoutingProtocol::*Member(T Base::*member)
    {
        return member;
    }

    void DoInitialize() override;
    void DoDispose() override;
    Router& GetRouter();
    void DoReboot();
    void UpdateInterface(uint32_t interface);
    static void OnFrame(RoutingProtocol* self,
                        uint32_t interface,
                        Ptr<const Packet> packet,
                        const Address& from);
    static void OnUnicast(RoutingProtocol* self,
                          uint32_t interface,
                          const wsn::UnicastOutcome& outcome);
    static void OnPower(RoutingProtocol* self, bool on);
    Instance* ChooseInstance(Ptr<const Packet> packet,
                             uint8_t trafficClass,
                             const Ipv6Address& destination) const;
    Ptr<Ipv6Route> RouteOnLink(const Ipv6Address& destination, Ptr<NetDevice> device) const;

    Ptr<Ipv6L3Protocol> m_ipv6;
    Ptr<UniformRandomVariable> m_random;
    std::unique_ptr<Router> m_router;
    std::set<uint32_t> m_listening; ///< Interfaces whose link is connected to this object.
    std::map<uint8_t, uint8_t> m_instanceOfClass;
    bool m_started{false};
};

} // namespace ns3::rpl

#endif // RPL_ROUTING_PROTOCOL_H
