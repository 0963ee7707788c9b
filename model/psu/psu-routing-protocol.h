// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_ROUTING_PROTOCOL_H
#define PSU_ROUTING_PROTOCOL_H

#include "psu-source.h"

#include "ns3/wsn-ipv4-shim.h"

#include <list>

namespace ns3::psu
{

/**
 * QoS routing with partial state updates (Ghosh and Givargis), on point-to-point links.
 *
 * Hosts and routers all run it. A node reserves bandwidth for a flow with Reserve; the flow's
 * packets then follow the reserved path, ahead of other traffic, which takes the shortest path.
 */
class RoutingProtocol : public wsn::Ipv4Shim,
                        private Parameters,
                        private Port::Listener,
                        private Signalling::Listener
{
  public:
    /// What a node holds for one flow. The confirmed ones are the paper's flow-switching table.
    struct FlowEntry
    {
        GlobalFlowId flow{0};     ///< Its name.
        uint32_t inInterface{0};  ///< 0 at its source.
        uint32_t outInterface{0}; ///< 0 at its destination, and while no way on is chosen.
        DataRate rate;            ///< What is reserved on that interface.
        bool confirmed{false};    ///< Whether its packets are switched.
    };

    /// Signature of the "Outcome" trace source.
    using OutcomeTracedCallback = void (*)(FlowId flow, Outcome outcome);
    /// Signature of the "ReservedChanged" trace source.
    using ReservedTracedCallback = void (*)(uint32_t interface, DataRate reserved);
    /// Signature of the "RouteChanged" trace source.
    using RouteTracedCallback = void (*)(GlobalFlowId flow, uint32_t interface, bool switched);
    /// Signature of the "LinkChanged" trace source.
    using LinkTracedCallback = void (*)(uint32_t interface, bool up);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /**
     * Asks the network for bandwidth from this node. Until it is accepted, and after its end, the
     * flow's packets travel as traffic with no reservation.
     * \param spec its rate must be above zero, and is rounded up to whole kb/s
     * \param callback hears the answer, never before this returns, and later FAILED if the path
     *                 breaks
     * \return the flow's name at this node
     */
    FlowId Reserve(const FlowSpec& spec, OutcomeCallback callback = OutcomeCallback());

    /// Ends a flow, even an unanswered one; its callback hears no more. One that is gone is
    /// ignored.
    void Release(FlowId flow);

    /// \return the bandwidth that is reserved on the link out of an interface
    DataRate GetReserved(uint32_t interface) const;

    /**
     * Reads a router's global link-state database.
     * \param sender the address of the interface that sends on a link between routers
     * \return what this router believes that link has left; nothing at a host or for no such link
     */
    std::optional<DataRate> GetBelievedResidual(Ipv4Address sender) const;

    /// \return every flow that the node holds anything for
    std::vector<FlowEntry> GetFlows() const;

    /// \return what the node has done so far
    const Statistics& GetStatistics() const;

    /// \return this router's update policy; null at a host, and before the simulation runs
    Ptr<UpdatePolicy> GetUpdatePolicy() const;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    wsn::RouteCallback<UnicastForwardCallback> forward,
                    wsn::RouteCallback<MulticastForwardCallback> forwardMulticast,
                    wsn::RouteCallback<LocalDeliverCallback> deliver,
                    wsn::RouteCallback<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

  private:
    struct Parts;

    /// \return a member of Parameters as one of this class, which an attribute needs
    template <typename T>
    static constexpr T RoutingProtocol::*Own(T Parameters::*member)
    {
        return member;
    }

    bool HasStarted() const;
    void Survey();
    void Start();
    void DoReboot() override;
    void RefreshPorts();
    std::optional<PortId> FindPort(uint32_t interface) const;
    uint32_t GetInterface(std::optional<PortId> port) const;

    void Originate(Ptr<Packet> datagram, const Ipv4Header& header) override;
    void Receive(Ptr<const Packet> frame, wsn::ShimPort& device, const Address& from) override;
    void OnPortUp(wsn::ShimPort& device) override;
    void OnAllPortsDown() override;
    void OnMessage(PortId port, Ptr<const Packet> packet) override;
    void OnLinkChanged(PortId port, bool up) override;
    void OnControlSent(Ptr<const Packet> frame, bool repeated) override;
    void OnOutcome(GlobalFlowId flow, Outcome outcome) override;
    void OnReservedChanged(PortId port) override;
    void OnSwitchingChanged(GlobalFlowId flow, PortId port, bool switched) override;
    void OnQueueDrop(Ptr<const Packet> packet);

    Ptr<Ipv4> m_stack;
    std::unique_ptr<Parts> m_parts;
    std::vector<std::optional<PortId>> m_portOfInterface;
    TracedCallback<FlowId, Outcome> m_outcomeTrace;
    TracedCallback<uint32_t, DataRate> m_reservedTrace;
    TracedCallback<GlobalFlowId, uint32_t, bool> m_routeTrace;
    TracedCallback<uint32_t, bool> m_linkTrace;
};

} // namespace ns3::psu

#endif // PSU_ROUTING_PROTOCOL_H
