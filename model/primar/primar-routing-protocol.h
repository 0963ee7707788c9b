// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_ROUTING_PROTOCOL_H
#define PRIMAR_ROUTING_PROTOCOL_H

#include "primar-forwarder.h"

#include "ns3/wsn-ipv4-shim.h"

#include <memory>

namespace ns3::primar
{

/**
 * PRIMAR, prioritized multipath routing: Huang and Fang, MILCOM 2005. Each priority has its own
 * tree to a sink, the highest the fastest, and a packet that its tree cannot deliver in time is
 * broadcast for the neighbours to help with.
 */
class RoutingProtocol : public wsn::Ipv4Shim, private Parameters
{
  public:
    /// Signature of the "RouteChanged" and "Repair" trace sources.
    using RouteChangedCallback = void (*)(Ipv4Address sink);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /// Makes this node a sink, under its first address, from the start of the run or from now.
    void MakeSink();

    /// \return the node's entries for a sink, for priority 1 onwards; their next hops all differ
    std::vector<Route> GetRoutes(Ipv4Address sink) const;

    /// \return how many repairs the node has begun
    uint64_t GetRepairCount() const;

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

    void SetDscpTable(std::string text);
    std::string GetDscpTable() const;

    void Originate(Ptr<Packet> datagram, const Ipv4Header& header) override;
    void Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from) override;
    void OnPortAdded(wsn::ShimPort& port) override;
    void OnPortUp(wsn::ShimPort& port) override;
    void OnAllPortsDown() override;

    void DoReboot() override;
    void Join();
    Service Classify(Ptr<Packet> datagram, const Ipv4Header& header) const;
    bool ReceiveData(const DataHeader& header,
                     Ptr<const Packet> frame,
                     wsn::ShimPort& port,
                     const Address& from);
    void ReceiveControl(const ControlHeader& message);
    void SetCacheHintsForTree(Ipv4Address sink, const wsn::ShimPort& port) const;
    void RestateAfterReboot(Ipv4Address neighbour, Ipv4Address sink);
    DelayReport MakeDelayReport(Ptr<const Packet> frame) const;
    Tree* FindTree(Ipv4Address sink) const;
    Tree& GetTree(Ipv4Address sink);
    void OnFailure(Ipv4Address neighbour);
    void OnRoutesChanged(Ipv4Address sink);

    std::string m_dscpText;
    DscpTable m_dscpTable;
    bool m_isSink{false};
    bool m_hasRebooted{false};
    uint64_t m_repairs{0};
    std::unique_ptr<Neighbours> m_neighbours;
    std::unique_ptr<Forwarder> m_forwarder;
    std::map<Ipv4Address, std::unique_ptr<Tree>> m_trees; ///< 0.0.0.0's looks for any sink.
    TracedCallback<Ipv4Address> m_routeChangedTrace;
    TracedCallback<Ipv4Address> m_repairTrace;
    TracedCallback<Ptr<const Packet>> m_borrowTrace;
};

} // namespace ns3::primar

#endif // PRIMAR_ROUTING_PROTOCOL_H
