// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_NETWORK_H
#define WSN_WIRED_NETWORK_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/psu-helper.h"
#include "ns3/psu-routing-protocol.h"
#include "ns3/wsn-results.h"
#include "ns3/wsn-wired-topology.h"

namespace ns3::wsn
{

/**
 * The routers of a WiredTopology with hosts on each, all running PSU on point-to-point links, and
 * the account of what they reserve and send. It must outlive the run.
 */
class WiredNetwork
{
  public:
    /// What the paper adds to a topology, and what can go wrong in it.
    struct Settings
    {
        uint32_t minHosts{5}; ///< On a router; at least 1.
        uint32_t maxHosts{8}; ///< On a router.
        double accessBps{0};  ///< Of every host's link; at 0 each draws 10 or 30 Mb/s.
        double loss{0};       ///< The share of frames that a cable between routers loses.
        uint32_t failures{0}; ///< How many times a random cable between routers is cut.
        Time outage;          ///< How long each cut lasts.
        Time warmUp;          ///< Cuts and measurement start then.
        Time duration;        ///< The last cut starts before this, and measurement ends.
    };

    /// The random streams. Each use has its own, so that no flag shifts another's draws.
    enum class Use
    {
        HOSTS,
        SESSIONS,
        HOLDING,
        BACKGROUND,
        FAILURES,
        LOSS,
        PROTOCOL,
        BURSTS,
        INITIAL_SESSIONS,
        INITIAL_HOLDING,
    };

    /// A host.
    struct Host
    {
        Ptr<Node> node;                     ///< It has one link.
        Ptr<psu::RoutingProtocol> protocol; ///< Its protocol.
        Ipv4Address address;                ///< Its address.
        uint32_t router{0};                 ///< The index of its router.
    };

    /// \return the first stream of a use
    static int64_t GetFirstStream(Use use);

    /// \return a generator on that stream
    static Ptr<UniformRandomVariable> MakeRandom(Use use);

    /// Builds the network.
    WiredNetwork(WiredTopology topology, const Settings& settings, const PsuHelper& routing);
    WiredNetwork(const WiredNetwork&) = delete;
    WiredNetwork& operator=(const WiredNetwork&) = delete;

    /// \return how many routers there are
    uint32_t GetRouterCount() const;

    /// \return the routers, then the hosts
    const NodeContainer& GetNodes() const;

    /// \return both ends of the cables between routers, then of the hosts' links
    const NetDeviceContainer& GetDevices() const;

    /// \return every host
    const std::vector<Host>& GetHosts() const;

    /// \return a host of a random router, other than the router given; always from two draws
    const Host& DrawHost(UniformRandomVariable& random, std::optional<uint32_t> except = {}) const;

    /**
     * Writes the frames of the cables between routers, one file for each cable.
     * \throws InputError if that cannot be done
     */
    void EnablePcap(const std::string& prefix) const;

    /// \return how many entries for flows the nodes hold
    size_t CountFlowEntries() const;

    /**
     * Adds the network's size, what was and is reserved, and the cost of link state and of all
     * control traffic since the warm-up.
     */
    void Report(Results& results) const;

    /// \return the routers, and each direction of each cable with its mean share reserved
    Json DescribeMap() const;

  private:
    /// The time integral of what is reserved in one direction of a cable.
    struct Usage
    {
        double reservedBps{0};
        double bits{0};
        Time since;
    };

    Ipv4Address Connect(Ptr<Node> a, Ptr<Node> b, double rateBps, Time delay);
    void AddFaults();
    void SetCut(uint32_t cable, bool cut);
    void OnReserved(uint32_t router, uint32_t interface, DataRate reserved);
    double GetBitsUntil(const Usage& usage, Time time) const;
    double GetMeanShare(uint32_t cable, bool fromA) const;
    psu::Statistics SumStatistics() const;

    WiredTopology m_topology;
    Settings m_settings;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    std::vector<Host> m_hosts;
    std::vector<uint32_t> m_firstHost;       ///< Of each router, and one more.
    std::vector<uint32_t> m_cuts;            ///< How many are open on each cable.
    std::vector<std::vector<Usage>> m_usage; ///< By router, then by interface.
    psu::Statistics m_atWarmUp;
};

} // namespace ns3::wsn

#endif // WSN_WIRED_NETWORK_H
