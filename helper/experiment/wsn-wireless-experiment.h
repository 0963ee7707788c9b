// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRELESS_EXPERIMENT_H
#define WSN_WIRELESS_EXPERIMENT_H

#include "wsn-program.h"
#include "wsn-wireless-flags.h"

#include "ns3/wsn-failures.h"
#include "ns3/wsn-mobility-setup.h"
#include "ns3/wsn-network-file.h"
#include "ns3/wsn-radio-setup.h"
#include "ns3/wsn-run-cost.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn
{

/**
 * One run of a wireless network. Placement, traffic, failures, radios and routing each have their
 * own random streams, so one RngRun gives every protocol and radio the same first three.
 */
class WirelessExperiment
{
  public:
    /// What a random stream is for. Each use has a block of streams, one for each node or flow.
    enum class Use
    {
        PLACEMENT,
        FLOW_CHOICE,
        TRAFFIC,
        FAILURES,
        RADIO,
        ROUTING,
        MOBILITY,
        LINKS,
    };

    /// \return the first random stream of a use
    static int64_t GetFirstStream(Use use);

    /// \return a random variable on that stream
    static Ptr<UniformRandomVariable> MakeRandom(Use use);

    /// Makes the nodes, in the layout's order and places, and sets them moving if the flags say so.
    WirelessExperiment(WirelessFlags flags, Layout layout);

    /// \return the nodes
    const NodeContainer& GetNodes() const;

    /// \return the ledger
    PacketLedger& GetLedger();

    /**
     * Installs the radios and the protocol that the flags name, and schedules the flows.
     * \p root is the index of the root, for a protocol that has one.
     * \return the radios
     */
    NetDeviceContainer Install(const RadioSetup& radio,
                               const std::vector<Flow>& flows,
                               uint32_t root = 0);

    /// Takes radios and a stack that the caller installed, and schedules the flows. An IPv4
    /// protocol gets its neighbours' addresses and the ledger's watch, as one from the registry
    /// does.
    void Install(InstalledRadios radios,
                 const std::vector<Address>& addresses,
                 const std::vector<Flow>& flows);

    /// Schedules failures for the rest of the run. The spared nodes, given by index, never fail.
    void AddFailures(Failures failures, const std::vector<uint32_t>& spared) const;

    /// Runs for the flags' duration, showing progress if standard error is a terminal.
    Results Run();

  private:
    Deployment GetDeployment();
    void InstallRadios(const RadioSetup& setup, const std::string& ownRadio);
    void StartTraffic(const std::vector<Address>& addresses, const FlowPaths& paths);
    bool IsReachKnown() const;
    Json DrawMap(const RouteMap::Drawer& drawRoutes) const;

    WirelessFlags m_flags;
    Layout m_layout;
    NodeContainer m_nodes;
    PacketLedger m_ledger;
    const ProtocolEntry* m_protocol{nullptr}; ///< Null if the caller installed an unknown one.
    const RadioEntry* m_radio{nullptr};       ///< Null if the caller installed an unknown one.
    uint32_t m_root{0};
    InstalledRadios m_radios;
    std::vector<Flow> m_flows;
    std::optional<Traffic> m_traffic;
};

} // namespace ns3::wsn

#endif // WSN_WIRELESS_EXPERIMENT_H
