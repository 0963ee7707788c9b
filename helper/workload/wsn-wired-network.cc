// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-network.h"

#include "ns3/drop-tail-queue.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/simulator.h"
#include "ns3/wsn-input.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <sys/resource.h>

namespace ns3::wsn
{

namespace
{

constexpr int64_t STREAMS_PER_USE = 100'000'000;
constexpr uint32_t FIRST_SUBNET = 10U << 24;
constexpr uint32_t MAX_LINKS = 1U << 22; // the /30 subnets of 10/8
constexpr uint32_t MAX_ROUTERS = 10000;  // each holds the state of every link
constexpr std::array ACCESS_BPS{10e6, 30e6};
constexpr int64_t ACCESS_DELAY_NS = 500; // 100 m

using Counter = uint64_t psu::Statistics::*;

constexpr std::array<std::pair<const char*, Counter>, 13> COUNTERS{{
    {"floods", &psu::Statistics::floods},
    {"flooded_messages", &psu::Statistics::floodedMessages},
    {"flooded_bytes", &psu::Statistics::floodedBytes},
    {"piggybacked_messages", &psu::Statistics::piggybackedMessages},
    {"piggybacked_bytes", &psu::Statistics::piggybackedBytes},
    {"signalling_messages", &psu::Statistics::signallingMessages},
    {"signalling_bytes", &psu::Statistics::signallingBytes},
    {"control_frames", &psu::Statistics::controlFrames},
    {"control_bytes", &psu::Statistics::controlBytes},
    {"retransmissions", &psu::Statistics::retransmissions},
    {"reroutes", &psu::Statistics::reroutes},
    {"backtracks", &psu::Statistics::backtracks},
    {"oversize_requests", &psu::Statistics::oversizeRequests},
}};

uint32_t
GetInterface(Ptr<NetDevice> device)
{
    return device->GetNode()->GetObject<Ipv4>()->GetInterfaceForDevice(device);
}

} // namespace

int64_t
WiredNetwork::GetFirstStream(Use use)
{
    return STREAMS_PER_USE * static_cast<int64_t>(use);
}

Ptr<UniformRandomVariable>
WiredNetwork::MakeRandom(Use use)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(GetFirstStream(use));
    return random;
}

WiredNetwork::WiredNetwork(WiredTopology topology,
                           const Settings& settings,
                           const PsuHelper& routing)
    : m_topology(std::move(topology)),
      m_settings(settings)
{
    const uint32_t routers = GetRouterCount();
    if (routers > MAX_ROUTERS ||
        m_topology.cables.size() + uint64_t{routers} * settings.maxHosts > MAX_LINKS)
    {
        throw InputError("the network is too large: the limits are " + std::to_string(MAX_ROUTERS) +
                         " routers and " + std::to_string(MAX_LINKS) + " links");
    }
    const auto random = MakeRandom(Use::HOSTS);
    m_firstHost = {0};
    for (uint32_t i = 0; i < routers; ++i)
    {
        m_firstHost.push_back(m_firstHost.back() +
                              random->GetInteger(settings.minHosts, settings.maxHosts));
    }
    m_nodes.Create(routers + m_firstHost.back());
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(m_nodes);
    routing.AssignStreams(m_nodes, GetFirstStream(Use::PROTOCOL));

    for (const WiredTopology::Cable& cable : m_topology.cables)
    {
        Connect(m_nodes.Get(cable.a), m_nodes.Get(cable.b), cable.rateBps, cable.delay);
    }
    m_usage.resize(routers);
    for (uint32_t router = 0; router < routers; ++router)
    {
        const Ptr<Node> node = m_nodes.Get(router);
        m_usage[router].resize(node->GetObject<Ipv4>()->GetNInterfaces());
        node->GetObject<psu::RoutingProtocol>()->TraceConnectWithoutContext(
            "ReservedChanged",
            MakeBoundCallback(
                +[](WiredNetwork* self, uint32_t index, uint32_t interface, DataRate reserved) {
                    self->OnReserved(index, interface, reserved);
                },
                this,
                router));
        for (uint32_t i = m_firstHost[router]; i < m_firstHost[router + 1]; ++i)
        {
            const Ptr<Node> host = m_nodes.Get(routers + i);
            const double drawn = ACCESS_BPS.at(random->GetInteger(0, ACCESS_BPS.size() - 1));
            const double rate = settings.accessBps > 0 ? settings.accessBps : drawn;
            const Ipv4Address address = Connect(host, node, rate, NanoSeconds(ACCESS_DELAY_NS));
            m_hosts.push_back({host, host->GetObject<psu::RoutingProtocol>(), address, router});
        }
    }
    AddFaults();
    Simulator::Schedule(settings.warmUp, [this] { m_atWarmUp = SumStatistics(); });
}

Ipv4Address
WiredNetwork::Connect(Ptr<Node> a, Ptr<Node> b, double rateBps, Time delay)
{
    // By hand: Ipv4AddressHelper searches all earlier subnets for each new one, and would put a
    // queue disc on every device.
    const auto channel = CreateObject<PointToPointChannel>();
    channel->SetAttribute("Delay", TimeValue(delay));
    const uint32_t subnet = FIRST_SUBNET + 2 * m_devices.GetN();
    uint32_t address = subnet;
    for (const Ptr<Node>& node : {a, b})
    {
        const auto device = CreateObject<PointToPointNetDevice>();
        if (device->GetMtu() < psu::MIN_MTU)
        {
            throw InputError("PSU needs an MTU of at least " + std::to_string(psu::MIN_MTU));
        }
        device->SetAddress(Mac48Address::Allocate());
        device->SetDataRate(DataRate(static_cast<uint64_t>(std::ceil(std::min(rateBps, 1e18)))));
        device->SetQueue(CreateObject<DropTailQueue<Packet>>());
        node->AddDevice(device);
        device->Attach(channel);
        m_devices.Add(device);

        const auto ipv4 = node->GetObject<Ipv4>();
        const uint32_t interface = ipv4->AddInterface(device);
        ipv4->AddAddress(interface, {Ipv4Address(++address), Ipv4Mask("/30")});
        ipv4->SetUp(interface);
    }
    return Ipv4Address(subnet + 1);
}

void
WiredNetwork::AddFaults()
{
    const uint32_t cables = m_topology.cables.size();
    for (uint32_t i = 0; i < 2 * cables && m_settings.loss > 0; ++i)
    {
        const auto errors = CreateObject<RateErrorModel>();
        errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
        errors->SetRate(m_settings.loss);
        errors->AssignStreams(GetFirstStream(Use::LOSS) + i);
        DynamicCast<PointToPointNetDevice>(m_devices.Get(i))->SetReceiveErrorModel(errors);
    }
    m_cuts.resize(cables);
    const auto random = MakeRandom(Use::FAILURES);
    for (uint32_t i = 0; i < m_settings.failures; ++i)
    {
        const uint32_t cable = random->GetInteger(0, cables - 1);
        const Time start =
            m_settings.warmUp + (m_settings.duration - m_settings.warmUp) * random->GetValue();
        Simulator::Schedule(start, &WiredNetwork::SetCut, this, cable, true);
        Simulator::Schedule(start + m_settings.outage, &WiredNetwork::SetCut, this, cable, false);
    }
}

void
WiredNetwork::SetCut(uint32_t cable, bool cut)
{
    m_cuts[cable] += cut ? 1 : -1;
    for (uint32_t end : {2 * cable, 2 * cable + 1})
    {
        const Ptr<NetDevice> device = m_devices.Get(end);
        const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
        m_cuts[cable] > 0 ? ipv4->SetDown(GetInterface(device)) : ipv4->SetUp(GetInterface(device));
    }
}

uint32_t
WiredNetwork::GetRouterCount() const
{
    return m_topology.routers.size();
}

const NodeContainer&
WiredNetwork::GetNodes() const
{
    return m_nodes;
}

const NetDeviceContainer&
WiredNetwork::GetDevices() const
{
    return m_devices;
}

const std::vector<WiredNetwork::Host>&
WiredNetwork::GetHosts() const
{
    return m_hosts;
}

const WiredNetwork::Host&
WiredNetwork::DrawHost(UniformRandomVariable& random, std::optional<uint32_t> except) const
{
    uint32_t router = random.GetInteger(0, GetRouterCount() - (except ? 2 : 1));
    router += except && router >= *except ? 1 : 0;
    return m_hosts[random.GetInteger(m_firstHost[router], m_firstHost[router + 1] - 1)];
}

void
WiredNetwork::EnablePcap(const std::string& prefix) const
{
    constexpr rlim_t SPARE_FILES = 32;
    CheckWritable(prefix + "-0-1.pcap");
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_cur < m_topology.cables.size() + SPARE_FILES)
    {
        throw InputError("--pcap needs a file for each of " +
                         std::to_string(m_topology.cables.size()) + " cables; raise ulimit -n");
    }
    for (size_t cable = 0; cable < m_topology.cables.size(); ++cable)
    {
        PointToPointHelper().EnablePcap(prefix, m_devices.Get(2 * cable));
    }
}

double
WiredNetwork::GetBitsUntil(const Usage& usage, Time time) const
{
    const auto clip = [this](Time t) {
        return std::clamp(t, m_settings.warmUp, m_settings.duration);
    };
    return usage.bits + usage.reservedBps * ToSeconds(clip(time) - clip(usage.since));
}

void
WiredNetwork::OnReserved(uint32_t router, uint32_t interface, DataRate reserved)
{
    if (interface < m_usage[router].size())
    {
        Usage& usage = m_usage[router][interface];
        const Time now = Simulator::Now();
        usage = {static_cast<double>(reserved.GetBitRate()), GetBitsUntil(usage, now), now};
    }
}

double
WiredNetwork::GetMeanShare(uint32_t cable, bool fromA) const
{
    const WiredTopology::Cable& ends = m_topology.cables[cable];
    const uint32_t interface = GetInterface(m_devices.Get(2 * cable + (fromA ? 0 : 1)));
    const double bits = GetBitsUntil(m_usage[fromA ? ends.a : ends.b][interface], Simulator::Now());
    return bits / (ends.rateBps * ToSeconds(m_settings.duration - m_settings.warmUp));
}

size_t
WiredNetwork::CountFlowEntries() const
{
    size_t entries = 0;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        entries += (*node)->GetObject<psu::RoutingProtocol>()->GetFlows().size();
    }
    return entries;
}

psu::Statistics
WiredNetwork::SumStatistics() const
{
    psu::Statistics sum;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        const psu::Statistics& own = (*node)->GetObject<psu::RoutingProtocol>()->GetStatistics();
        for (const auto& [name, counter] : COUNTERS)
        {
            sum.*counter += own.*counter;
        }
    }
    return sum;
}

void
WiredNetwork::Report(Results& results) const
{
    results.network["nodes"] = GetRouterCount();
    results.network["links"] = m_topology.cables.size();
    results.network["hosts"] = m_hosts.size();

    psu::Statistics sum = SumStatistics();
    for (const auto& [name, counter] : COUNTERS)
    {
        sum.*counter -= m_atWarmUp.*counter;
    }
    Json& metrics = results.metrics;
    metrics["update_messages"] = sum.floodedMessages + sum.piggybackedMessages;
    metrics["update_bytes"] = sum.floodedBytes + sum.piggybackedBytes;
    metrics["total_messages"] = sum.floodedMessages + sum.signallingMessages;
    metrics["total_bytes"] = sum.floodedBytes + sum.signallingBytes;
    for (const auto& [name, counter] : COUNTERS)
    {
        metrics[name] = sum.*counter;
    }

    double busiest = 0;
    for (uint32_t cable = 0; cable < m_topology.cables.size(); ++cable)
    {
        busiest = std::max({busiest, GetMeanShare(cable, true), GetMeanShare(cable, false)});
    }
    metrics["busiest_link_ratio"] = busiest;
    uint64_t reserved = 0;
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        const auto protocol = (*device)->GetNode()->GetObject<psu::RoutingProtocol>();
        reserved += protocol->GetReserved(GetInterface(*device)).GetBitRate();
    }
    metrics["reserved_at_end_bps"] = reserved;
    metrics["flow_entries_at_end"] = CountFlowEntries();
}

Json
WiredNetwork::DescribeMap() const
{
    Json::Array nodes;
    for (const auto& [id, place] : m_topology.routers)
    {
        nodes.emplace_back(Json::Object{{"id", id},
                                        {"x", place ? Json(place->x) : Json()},
                                        {"y", place ? Json(place->y) : Json()}});
    }
    Json::Array links;
    for (uint32_t i = 0; i < m_topology.cables.size(); ++i)
    {
        const WiredTopology::Cable& cable = m_topology.cables[i];
        for (bool fromA : {true, false})
        {
            links.emplace_back(Json::Object{{"from", fromA ? cable.a : cable.b},
                                            {"to", fromA ? cable.b : cable.a},
                                            {"kind", "cable"},
                                            {"rate_bps", cable.rateBps},
                                            {"reserved", GetMeanShare(i, fromA)}});
        }
    }
    return Json::Object{{"nodes", nodes}, {"links", links}};
}

} // namespace ns3::wsn
