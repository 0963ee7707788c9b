// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wireless-experiment.h"

#include "../stacks/wsn-ip-stack.h"
#include "wsn-network-summary.h"

#include "ns3/mobility-model.h"
#include "ns3/wsn-animation.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-measured-loss-model.h"

#include <set>
#include <sys/resource.h>

namespace ns3::wsn
{

namespace
{

constexpr int64_t STREAMS_PER_USE = 100 * int64_t{MAX_FILE_NODES};

/// Each radio keeps its capture open, and ns-3 aborts if it cannot.
void
CheckPcap(const std::string& prefix, uint32_t files)
{
    constexpr rlim_t SPARE_FILES = 32;
    CheckWritable(prefix + "-0-0.pcap");
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = std::max(limit.rlim_cur, files + SPARE_FILES);
    if (setrlimit(RLIMIT_NOFILE, &limit) != 0)
    {
        throw InputError("--pcap needs " + std::to_string(files) +
                         " open files, more than this system allows (ulimit -n)");
    }
}

} // namespace

int64_t
WirelessExperiment::GetFirstStream(Use use)
{
    return static_cast<int64_t>(use) * STREAMS_PER_USE;
}

Ptr<UniformRandomVariable>
WirelessExperiment::MakeRandom(Use use)
{
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(GetFirstStream(use));
    return random;
}

WirelessExperiment::WirelessExperiment(WirelessFlags flags, Layout layout)
    : m_flags(std::move(flags)),
      m_layout(std::move(layout))
{
    if (!m_flags.pcap.empty())
    {
        CheckPcap(m_flags.pcap, m_layout.positions.size());
    }
    m_nodes.Create(m_layout.positions.size());
    m_flags.mobility.Install(m_nodes, m_layout, m_flags.range, GetFirstStream(Use::MOBILITY));
}

const NodeContainer&
WirelessExperiment::GetNodes() const
{
    return m_nodes;
}

PacketLedger&
WirelessExperiment::GetLedger()
{
    return m_ledger;
}

Deployment
WirelessExperiment::GetDeployment()
{
    return {m_nodes,
            m_radios.devices,
            m_layout,
            m_flags.range,
            m_flags.mobility.Moves(),
            m_flows,
            m_root,
            GetFirstStream(Use::ROUTING),
            m_flags.presets,
            m_ledger};
}

/// The first places and the range settle nothing if nodes move, or the user chose a power.
bool
WirelessExperiment::IsReachKnown() const
{
    return !m_flags.mobility.Moves() && m_radio &&
           (m_radio->powerAttribute.empty() || !m_flags.presets.IsSet(m_radio->powerAttribute));
}

NetDeviceContainer
WirelessExperiment::Install(const RadioSetup& radio, const std::vector<Flow>& flows, uint32_t root)
{
    m_flows = flows;
    m_root = root;
    m_protocol = &GetProtocolEntries().Get(m_flags.protocol);
    const std::string ownRadio = m_protocol->radio.empty() ? radio.GetName() : m_protocol->radio;
    m_radio = &GetRadioEntries().Get(m_flags.radio == OWN_RADIO ? ownRadio : m_flags.radio);
    CheckPairing(*m_radio, *m_protocol);
    const FlowPaths paths(m_layout, m_flags.range, m_flows);
    if (IsReachKnown())
    {
        paths.CheckHopLimit(m_protocol->name, m_protocol->maxHops);
    }

    InstallRadios(radio, ownRadio);
    StartTraffic(InstallStack(*m_protocol, GetDeployment()), paths);
    m_traffic->SetMarker(m_protocol->mark);
    if (IsReachKnown() && m_protocol->checkPaths)
    {
        const Warnings more = m_protocol->checkPaths(GetDeployment(), paths);
        m_flags.warnings.insert(m_flags.warnings.end(), more.begin(), more.end());
    }
    return m_radios.devices;
}

void
WirelessExperiment::Install(InstalledRadios radios,
                            const std::vector<Address>& addresses,
                            const std::vector<Flow>& flows)
{
    m_radios = std::move(radios);
    m_flows = flows;
    m_protocol = FindInstalledProtocol(m_nodes.Get(0));
    const bool isOwn = m_flags.radio == OWN_RADIO && m_protocol;
    m_radio = GetRadioEntries().Find(isOwn ? m_protocol->radio : m_flags.radio);
    AdoptStack(GetDeployment(), addresses);
    StartTraffic(addresses, FlowPaths(m_layout, m_flags.range, m_flows));
}

void
WirelessExperiment::InstallRadios(const RadioSetup& setup, const std::string& ownRadio)
{
    if (m_layout.measured && !m_radio->isModuleRadio)
    {
        throw InputError("the " + m_radio->name + " radio cannot replay measured links");
    }
    UnitDiskSettings unitDisk = setup.unitDisk;
    if (const auto& medium = m_flags.medium)
    {
        // The two ranges keep their ratio under --range.
        unitDisk = {medium->interferenceRange * (m_flags.range / medium->range),
                    medium->txSuccess,
                    medium->rxSuccess};
    }
    m_radios = m_radio->install({m_nodes,
                                 m_flags.range,
                                 m_flags.pcap,
                                 GetFirstStream(Use::RADIO),
                                 ownRadio,
                                 setup.broadcastMac,
                                 unitDisk,
                                 m_flags.presets});
    if (m_radios.devices.GetN() != m_nodes.GetN())
    {
        throw InputError(
            "the " + m_radio->name + " radio must give each node one device, and made " +
            std::to_string(m_radios.devices.GetN()) + " for " + Counted(m_nodes.GetN(), "node"));
    }
}

void
WirelessExperiment::StartTraffic(const std::vector<Address>& addresses, const FlowPaths& paths)
{
    if (m_layout.measured)
    {
        MeasuredLossModel::Install(m_radios.devices, m_layout.measured)
            ->AssignStreams(GetFirstStream(Use::LINKS));
    }
    for (auto device = m_radios.devices.Begin(); device != m_radios.devices.End(); ++device)
    {
        m_ledger.WatchLink(Link::Of(*device));
    }
    m_traffic.emplace(m_ledger,
                      m_nodes,
                      addresses,
                      paths.ChooseTtl(),
                      GetFirstStream(Use::TRAFFIC));
    for (const Flow& flow : m_flows)
    {
        m_traffic->Add(flow);
    }
}

void
WirelessExperiment::AddFailures(Failures failures, const std::vector<uint32_t>& spared) const
{
    if ((failures.permanent > 0 || failures.transient > 0) && failures.start >= m_flags.duration)
    {
        throw InputError("failures begin at " + FormatNumber(ToSeconds(failures.start)) +
                         " s; lengthen --duration");
    }
    const std::set<uint32_t> isSpared(spared.begin(), spared.end());
    NodeContainer fallible;
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        if (isSpared.count(i) == 0)
        {
            fallible.Add(m_nodes.Get(i));
        }
    }
    failures.stop = m_flags.duration;
    failures.Install(fallible, GetFirstStream(Use::FAILURES));
}

Json
WirelessExperiment::DrawMap(const RouteMap::Drawer& drawRoutes) const
{
    RouteMap map(m_layout, m_radios.devices, m_flows);
    if (drawRoutes)
    {
        drawRoutes(map);
    }
    // The routes are those at the end, so the places must be too.
    for (uint32_t i = 0; i < m_nodes.GetN() && m_flags.mobility.Moves(); ++i)
    {
        const Vector place = m_nodes.Get(i)->GetObject<MobilityModel>()->GetPosition();
        map.GetNode(i)["x"] = place.x;
        map.GetNode(i)["y"] = place.y;
    }
    Json drawn = map.ToJson();
    if (m_layout.measured)
    {
        drawn["schematic"] = true;
    }
    return drawn;
}

Results
WirelessExperiment::Run()
{
    PrintWarnings(CheckNetwork(m_flags, m_layout, m_radio));
    if (!m_flags.netanim.empty())
    {
        constexpr int MOST_POLLS = 10000;
        const Time poll = std::max(MilliSeconds(250), m_flags.duration / MOST_POLLS);
        StartAnimation(m_flags.netanim, m_radios.devices, m_layout.ids, poll);
    }
    RouteMap::Drawer drawRoutes;
    if (m_flags.map && m_protocol && m_protocol->watchRoutes)
    {
        drawRoutes = m_protocol->watchRoutes(m_radios.devices, m_flows);
    }
    RunWithProgress(m_flags.duration);
    if (m_protocol && m_protocol->checkOutcome)
    {
        PrintWarnings(m_protocol->checkOutcome(GetDeployment()));
    }

    Results results;
    const std::string& radio = m_radio ? m_radio->name : m_flags.radio;
    results.title = m_flags.protocol + " on the " + radio + " radio, " +
                    FormatNumber(ToSeconds(m_flags.duration)) + " s";
    results.run.emplace_back("radio", radio);
    results.network = DescribeNetwork(m_flags, m_layout);
    m_ledger.Report(results);
    if (!(m_protocol && m_protocol->lowersTtl) && m_ledger.HasUncountedHops())
    {
        PrintWarnings({"hops_mean is unknown: " + m_flags.protocol +
                       " relays packets below IP, and does not lower their TTL"});
        results.metrics["hops_mean"] = Json();
    }
    results.metrics["energy_j"] = m_radios.energyJ ? Json(m_radios.energyJ()) : Json();
    if (m_protocol && m_protocol->report)
    {
        m_protocol->report(GetDeployment(), results);
    }
    results.map = m_flags.map ? DrawMap(drawRoutes) : Json();
    return results;
}

} // namespace ns3::wsn
