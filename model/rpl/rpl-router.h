// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_ROUTER_H
#define RPL_ROUTER_H

#include "rpl-forwarder.h"

#include <memory>

namespace ns3::rpl
{

/// A running node: its instances, and the dispatch of frames and link events among them.
class Router : private LinkMonitor::Client
{
  public:
    /// The most instances that a node takes part in.
    static constexpr size_t MAX_INSTANCES = 8;

    /// The settings and the traces must outlive the router.
    Router(const NodeSettings& settings,
           Traces& traces,
           Ptr<UniformRandomVariable> random,
           Ptr<Ipv6L3Protocol> ipv6);

    /// Starts or stops RPL on an interface. With the last one, the node loses its tables.
    void SetActive(uint32_t interface, bool active);

    /// Loses its tables and its counters, and starts again.
    void Reboot();

    /// Tells the neighbours that the node is back, after its radio was off.
    void Wake();

    /// Makes the node a root, now or whenever it starts.
    void AddRoot(const RootSettings& settings);

    /// Sets whether the node listens to a multicast group.
    void SetListening(const Ipv6Address& group, bool listening);

    /// Gives the Trickle timers MAX_INSTANCES streams, from this one.
    void AssignStreams(int64_t stream);

    /// Takes an IPv6 packet from the link of any interface.
    void Receive(uint32_t interface, Ptr<const Packet> packet, const Address& linkSource);

    /// \return the instance, or null
    Instance* Find(uint8_t instanceId) const;

    /// \return the instances, by id
    const std::map<uint8_t, std::unique_ptr<Instance>>& GetInstances() const;

    Context& GetContext();     ///< \return what the parts share
    LinkMonitor& GetLinks();   ///< \return the link monitor
    Forwarder& GetForwarder(); ///< \return the data path

  private:
    void OnLinkChanged(const NeighbourId& id, const LinkQuality& link, bool wasReachable) override;
    void OnNeighbourRemoved(const NeighbourId& id) override;
    bool IsNeeded(const NeighbourId& id) const override;
    std::vector<NeighbourId> ListProspects(size_t& preferredCount) const override;

    void Start();
    void Stop();
    void ScheduleDis(Time delay);
    Instance* FindOrAdd(uint8_t instanceId);
    bool IsControlForThisNode(const Datagram& datagram) const;
    void Exit(const Datagram& datagram, const NeighbourId& from);
    void LeaveTunnel(Ptr<const Packet> inner, uint32_t interface);
    void ReceiveControl(const Datagram& datagram, const NeighbourId& from);
    void ReceiveDio(const Dio& dio, const NeighbourId& from, bool multicast);

    Context m_context;
    LinkMonitor m_links;
    Forwarder m_forwarder;
    std::map<uint8_t, std::unique_ptr<Instance>> m_instances;
    std::map<uint8_t, RootSettings> m_roots;
    std::optional<int64_t> m_firstStream;
    Alarm m_disAlarm;
};

} // namespace ns3::rpl

#endif // RPL_ROUTER_H
