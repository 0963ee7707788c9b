// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wireless-experiment.h"

#include "ns3/mobility-model.h"
#include "ns3/wsn-animation.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-ipv4-setup.h"
#include "ns3/wsn-measured-loss-model.h"
#include "ns3/wsn-network-map.h"
#include "ns3/wsn-path-limits.h"
#include "ns3/wsn-rpl-setup.h"

#include <cmath>
#include <filesystem>
#include <set>
#include <sys/resource.h>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t MAX_NODES = MAX_FILE_NODES;
constexpr const char* FROM_FILE = "file";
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

std::optional<uint32_t>
ParseChannel(const WirelessFlags& flags)
{
    if (flags.channel == "all")
    {
        return std::nullopt;
    }
    const double number = ParseNumber(flags.channel).value_or(-1);
    if (number < 0 || number > UINT32_MAX || number != std::trunc(number))
    {
        throw InputError("--channel must be all, or a channel's number, not " +
                         Quote(flags.channel));
    }
    if (flags.network.empty())
    {
        throw InputError("--channel is for measured links in --network");
    }
    return static_cast<uint32_t>(number);
}

/// Refuses the flags that would have no effect, or a harmful one.
void
CheckFlags(const WirelessFlags& flags, const Program& program)
{
    const std::string& model = flags.mobility.model;
    if (program.IsGiven("speed") && (model == "static" || model == FROM_FILE))
    {
        throw InputError("--speed needs a random --mobility, such as waypoint");
    }
    if (program.IsGiven("pause") && model != "waypoint" && model != "direction")
    {
        throw InputError("--pause needs --mobility=waypoint or --mobility=direction");
    }
    if (std::error_code ignored; std::filesystem::equivalent(flags.netanim, flags.network, ignored))
    {
        throw InputError("--netanim would overwrite the network file " + Quote(flags.network));
    }
    if (!flags.netanim.empty())
    {
        CheckAnimation(flags.netanim);
    }
}

/// \return the layout, less any measured links that do not appear until after the run
Layout
DuringRun(Layout layout, Time duration)
{
    if (layout.measured)
    {
        auto links = std::make_shared<MeasuredLinks>();
        for (const MeasuredLink& link : *layout.measured)
        {
            if (!link.steps.empty() && link.steps.front().startS < ToSeconds(duration))
            {
                links->push_back({link.from, link.to, {}});
            }
        }
        layout.measured = links;
    }
    return layout;
}

/// \return what would join the pieces into which a network falls during the run
std::string
AdviseOnPieces(const Layout& layout, uint32_t pieces, double range)
{
    if (!layout.measured)
    {
        return "; --range=" + FormatNumber(layout.FindConnectingRange()) + " would connect it";
    }
    return std::string(" over the links that work both ways in this run; ") +
           (layout.CountPieces(range) < pieces ? "rows that join them come after its end, so "
                                                 "lengthen --duration or shift the times"
                                               : "each direction needs its own row");
}

/// Fits the flags to what the file has besides its layout. A flag that was given goes first.
void
TakeSettings(WirelessFlags& flags, const Program& program, const NetworkFile& file)
{
    flags.warnings = file.warnings;
    flags.medium = file.medium;
    flags.trace = file.trace;
    const std::string name = Quote(flags.network);
    if (file.medium && !program.IsGiven("range"))
    {
        flags.range = file.medium->range;
    }
    std::string& model = flags.mobility.model;
    if (model != "static" && model != FROM_FILE && (file.movements || file.trace))
    {
        throw InputError("--mobility cannot move the nodes of " + name + ", which has " +
                         (file.trace ? "measured links and no positions" : "its own movements"));
    }
    model = file.movements && !program.IsGiven("mobility") ? FROM_FILE : model;
    flags.mobility.movements = model == FROM_FILE ? file.movements : nullptr;
    if (!file.trace)
    {
        return;
    }
    if (program.IsGiven("range"))
    {
        throw InputError("--range has no meaning for the measured links of " + name);
    }
    if (program.IsGiven("radio") && flags.radio != "paper")
    {
        throw InputError("the measured links of " + name + " need --radio=paper");
    }
    flags.radio = "paper";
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
    program.AddText("network",
                    "Positions, a Cooja simulation, measured links or ns-2 movements, in place of "
                    "a random field",
                    network);
    program.AddText("channel",
                    "The channel of measured links to use; all takes their mean",
                    channel);
    std::vector<std::string> models = MobilitySetup::GetModels();
    models.emplace_back(FROM_FILE);
    program.AddChoice("mobility", "How all the nodes move", mobility.model, models);
    program.AddNumber("speed", "Of moving nodes (m/s)", mobility.speed, {0.001, 1000});
    program.AddTime("pause", "After each leg of waypoint and direction", mobility.pause, Time(0));
    program.AddText("netanim", "Write the run to this file for NetAnim", netanim);
    program.AddText("pcap", "Write each radio's frames to PREFIX-NODE-DEVICE.pcap", pcap);
    program.AddSwitch("map", "Add what a picture of the network needs to the JSON", map);
}

void
WirelessFlags::MatchRadioToProtocol(const Program& /* program */) const
{
    if (!RplSetup::Has(protocol) && radio == "lrwpan")
    {
        throw InputError("--radio=lrwpan carries only IPv6, and " + protocol + " needs IPv4");
    }
}

Layout
WirelessFlags::MakeLayout(const Program& program,
                          const std::function<Layout(UniformRandomVariable&)>& generate)
{
    CheckFlags(*this, program);
    const std::optional<uint32_t> oneChannel = ParseChannel(*this);
    Layout layout;
    if (network.empty())
    {
        layout = generate(*WirelessExperiment::MakeRandom(WirelessExperiment::Use::PLACEMENT));
    }
    else
    {
        NetworkFile file = ReadNetworkFile(network, oneChannel);
        TakeSettings(*this, program, file);
        layout = std::move(file.layout);
    }
    if (mobility.model == FROM_FILE && !mobility.movements)
    {
        throw InputError("--mobility=file needs the moves of an ns-2 movement file in --network");
    }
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

NetDeviceContainer
WirelessExperiment::Install(const RadioSetup& radio, const std::vector<Flow>& flows, uint32_t root)
{
    // The first places and the range settle nothing if nodes move, or the user chose a power.
    const bool reachIsKnown =
        !m_flags.mobility.Moves() && !IsDefaultChanged("ns3::WifiPhy::TxPowerStart");
    const std::vector<Flow> fixedFlows = reachIsKnown ? flows : std::vector<Flow>();
    const PathLimits limits(m_layout, m_flags.range, fixedFlows);
    const auto warn = [this](const Warnings& more) {
        m_flags.warnings.insert(m_flags.warnings.end(), more.begin(), more.end());
    };
    warn(limits.CheckHops(m_flags.protocol));
    RadioSetup fitted = radio.For(m_flags.protocol);
    if (const auto& medium = m_flags.medium)
    {
        // The two ranges keep their ratio under --range.
        fitted.unitDisk = {medium->interferenceRange * (m_flags.range / medium->range),
                           medium->txSuccess,
                           medium->rxSuccess};
    }
    const InstalledRadios radios = fitted.Install(m_nodes,
                                                  m_flags.radio,
                                                  m_flags.range,
                                                  m_flags.pcap,
                                                  GetFirstStream(Use::RADIO));
    if (RplSetup::Has(m_flags.protocol))
    {
        const RplSetup rpl{m_flags.protocol, root};
        Install(radios, rpl.Install(radios.devices, m_ledger, GetFirstStream(Use::ROUTING)), flows);
        warn(limits.CheckDodag(m_nodes, root));
        return radios.devices;
    }
    const Ipv4Setup stack{m_flags.protocol, m_flags.range, flows, m_flags.mobility.Moves()};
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
    if (m_layout.measured)
    {
        MeasuredLossModel::Install(m_radios.devices, m_layout.measured)
            ->AssignStreams(GetFirstStream(Use::LINKS));
    }
    for (auto device = m_radios.devices.Begin(); device != m_radios.devices.End(); ++device)
    {
        m_ledger.WatchLink(Link::Of(*device));
    }
    const uint8_t ttl = PathLimits(m_layout, m_flags.range, flows).ChooseTtl();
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

Warnings
WirelessExperiment::FindWarnings() const
{
    Warnings warnings = m_flags.warnings;
    if (m_flags.medium && !(RplSetup::Has(m_flags.protocol) && m_flags.radio == "paper"))
    {
        warnings.emplace_back("only the range of the unit-disk medium is used; its interference "
                              "range and success ratios are for RPL on --radio=paper");
    }
    const auto& trace = m_flags.trace;
    if (trace && trace->lengthS > 0 && trace->lengthS < ToSeconds(m_flags.duration))
    {
        warnings.push_back("the links' last measurement is at " + FormatNumber(trace->lengthS) +
                           " s; they stay as they are from then on");
    }
    const uint32_t pieces = DuringRun(m_layout, m_flags.duration).CountPieces(m_flags.range);
    if (pieces > 1)
    {
        warnings.push_back("the network falls into " + Counted(pieces, "piece") +
                           (m_flags.mobility.Moves() ? " at the start" : "") +
                           AdviseOnPieces(m_layout, pieces, m_flags.range));
    }
    return warnings;
}

Json
WirelessExperiment::DescribeNetwork() const
{
    const uint64_t links = m_layout.CountLinks(m_flags.range);
    Json network = Json::Object{{"nodes", m_nodes.GetN()}, {"links", links}};
    if (m_layout.measured)
    {
        network["directed_links"] = m_layout.measured->size();
        network["one_way_links"] = m_layout.measured->size() - 2 * links;
    }
    if (m_flags.trace)
    {
        network["channels"] = m_flags.trace->channels;
        network["trace_s"] = m_flags.trace->lengthS;
    }
    return network;
}

Json
WirelessExperiment::CompleteMap(Json map) const
{
    if (m_layout.measured)
    {
        map["schematic"] = true;
    }
    if (m_flags.mobility.Moves())
    {
        // The routes are those at the end, so the places must be too.
        Json::Array nodes = *map["nodes"].As<Json::Array>();
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            const Vector place = m_nodes.Get(i)->GetObject<MobilityModel>()->GetPosition();
            nodes[i]["x"] = place.x;
            nodes[i]["y"] = place.y;
        }
        map["nodes"] = nodes;
    }
    return map;
}

Results
WirelessExperiment::Run()
{
    PrintWarnings(FindWarnings());
    if (!m_flags.netanim.empty())
    {
        constexpr int MOST_POLLS = 10000;
        const Time poll = std::max(MilliSeconds(250), m_flags.duration / MOST_POLLS);
        StartAnimation(m_flags.netanim, m_radios.devices, m_layout.ids, poll);
    }
    std::optional<NetworkMap> map;
    if (m_flags.map)
    {
        map.emplace(m_layout, m_radios.devices, m_flows);
    }
    RunWithProgress(m_flags.duration);
    if (RplSetup::Has(m_flags.protocol) && !m_flags.mobility.Moves())
    {
        PrintWarnings(PathLimits(m_layout, m_flags.range, m_flows).FindExhaustedRanks(m_nodes));
    }

    Results results;
    results.title = m_flags.protocol + " on the " + m_flags.radio + " radio, " +
                    FormatNumber(ToSeconds(m_flags.duration)) + " s";
    results.network = DescribeNetwork();
    m_ledger.Report(results);
    results.metrics["energy_j"] = m_radios.energyJ ? Json(m_radios.energyJ()) : Json();
    results.map = map ? CompleteMap(map->Describe()) : Json();
    return results;
}

} // namespace ns3::wsn
