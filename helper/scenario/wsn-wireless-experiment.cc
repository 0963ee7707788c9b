// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wireless-experiment.h"

#include "wsn-ipv4-setup.h"
#include "wsn-network-map.h"
#include "wsn-position-file.h"
#include "wsn-rpl-setup.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/simulator.h"

#include <iostream>
#include <set>
#include <sys/resource.h>
#include <unistd.h>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t MAX_NODES = 1000000;
constexpr int64_t STREAMS_PER_USE = 100 * int64_t{MAX_NODES};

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

void
ShowProgress(Time step, int percent)
{
    std::cerr << "\rSimulating: " << percent << "%" << std::flush;
    Simulator::Schedule(step, &ShowProgress, step, percent + 1);
}

} // namespace

void
WirelessFlags::AddTo(Program& program,
                     const std::vector<std::string>& protocols,
                     const std::vector<std::string>& radios)
{
    program.AddChoice("protocol", "Routing protocol", protocol, protocols);
    program.AddChoice("radio", "Radio model", radio, radios);
    program.AddCount("nodes", "Nodes; the field grows to keep its density", nodes, {2, MAX_NODES});
    program.AddNumber("range", "Radio range (m)", range, {0.01, 100000});
    program.AddTime("duration", "Simulated time (s, or as in 48h)", duration, MilliSeconds(1));
    program.AddText("network", "File of node positions, in place of a random field", network);
    program.AddText("pcap", "Write each radio's frames to PREFIX-NODE-DEVICE.pcap", pcap);
    program.AddSwitch("map", "Add what a picture of the network needs to the JSON", map);
}

void
WirelessFlags::MatchRadioToProtocol(const Program& program)
{
    radio = RadioSetup::ChooseModel(protocol, radio, program.IsGiven("radio"));
}

Layout
WirelessFlags::MakeLayout(const Program& program,
                          const std::function<Layout(UniformRandomVariable&)>& generate)
{
    const Layout layout =
        network.empty()
            ? generate(*WirelessExperiment::MakeRandom(WirelessExperiment::Use::PLACEMENT))
            : ReadPositionFile(network);
    const size_t count = layout.ids.size();
    if (count < 2 || count > MAX_NODES)
    {
        throw InputError("a network needs from 2 to " + std::to_string(MAX_NODES) + " nodes, and " +
                         Quote(network) + " has " + std::to_string(count));
    }
    if (program.IsGiven("nodes") && nodes != count)
    {
        throw InputError("--nodes is " + std::to_string(nodes) + ", but " + Quote(network) +
                         " has " + std::to_string(count));
    }
    nodes = count;
    return layout;
}

Time
WirelessFlags::GetTrafficStop() const
{
    return duration - duration / 20;
}

Time
WirelessFlags::FitWarmUp(const Program& program, Time warmUp) const
{
    if (!program.IsGiven("warmup"))
    {
        return std::min(warmUp, duration / 5);
    }
    if (warmUp >= GetTrafficStop())
    {
        throw InputError("--warmup leaves no time to send in; lengthen --duration");
    }
    return warmUp;
}

void
AddWarmUpFlag(Program& program, Time& warmUp)
{
    warmUp = Seconds(60);
    program.AddTime("warmup",
                    "Time before the first packet; unless given, at most a fifth of the run",
                    warmUp,
                    Time(0));
}

void
AddFailureFlags(Program& program, Failures& failures)
{
    program.AddNumber("permanentFailures",
                      "Share of the nodes that fail for good",
                      failures.permanent,
                      {0, 1});
    program.AddNumber("transientFailures",
                      "Share of the time that a node sleeps",
                      failures.transient,
                      {0, 1});
}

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
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(m_layout.positions[i]);
        m_nodes.Get(i)->AggregateObject(mobility);
    }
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

NetDeviceContainer
WirelessExperiment::Install(const RadioSetup& radio, const std::vector<Flow>& flows, uint32_t root)
{
    const InstalledRadios radios = radio.For(m_flags.protocol)
                                       .Install(m_nodes,
                                                m_flags.radio,
                                                m_flags.range,
                                                m_flags.pcap,
                                                GetFirstStream(Use::RADIO));
    if (RplSetup::Has(m_flags.protocol))
    {
        const RplSetup rpl{m_flags.protocol, root};
        Install(radios, rpl.Install(radios.devices, m_ledger, GetFirstStream(Use::ROUTING)), flows);
        return radios.devices;
    }
    const Ipv4Setup stack{m_flags.protocol, m_flags.range, flows};
    Install(radios,
            stack.Install(radios.devices, m_layout, m_ledger, GetFirstStream(Use::ROUTING)),
            flows);
    m_traffic->SetMarker(stack.GetMarker());
    return radios.devices;
}

void
WirelessExperiment::Install(InstalledRadios radios,
                            const std::vector<Address>& addresses,
                            const std::vector<Flow>& flows)
{
    m_radios = std::move(radios);
    m_flows = flows;
    for (auto device = m_radios.devices.Begin(); device != m_radios.devices.End(); ++device)
    {
        m_ledger.WatchLink(Link::Of(*device));
    }
    // ns-3's usual TTL, unless the field is wide; more would only feed the baselines' loops.
    const uint32_t reach =
        m_layout.FindEccentricity(flows.empty() ? 0 : flows[0].sink, m_flags.range);
    const uint8_t ttl = std::clamp<uint32_t>(4 * reach, 64, 255);
    m_traffic.emplace(m_ledger, m_nodes, addresses, ttl, GetFirstStream(Use::TRAFFIC));
    for (const Flow& flow : flows)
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

Results
WirelessExperiment::Run()
{
    if (const uint32_t pieces = m_layout.CountPieces(m_flags.range); pieces > 1)
    {
        std::cerr << "warning: the network falls into " << pieces
                  << " pieces; --range=" << FormatNumber(m_layout.FindConnectingRange())
                  << " would connect it" << std::endl;
    }
    std::optional<NetworkMap> map;
    if (m_flags.map)
    {
        map.emplace(m_layout, m_radios.devices, m_flows);
    }
    RunWithProgress(m_flags.duration);

    Results results;
    results.title = m_flags.protocol + " on the " + m_flags.radio + " radio, " +
                    FormatNumber(ToSeconds(m_flags.duration)) + " s";
    results.network["nodes"] = m_nodes.GetN();
    results.network["links"] = m_layout.CountLinks(m_flags.range);
    m_ledger.Report(results);
    results.metrics["energy_j"] = m_radios.energyJ ? Json(m_radios.energyJ()) : Json();
    results.map = map ? map->Describe() : Json();
    return results;
}

void
RunWithProgress(Time duration)
{
    const bool onTerminal = isatty(STDERR_FILENO) != 0;
    if (onTerminal)
    {
        ShowProgress(duration / 100, 0);
    }
    Simulator::Stop(duration);
    Simulator::Run();
    if (onTerminal)
    {
        std::cerr << "\r\033[K" << std::flush;
    }
}

} // namespace ns3::wsn
