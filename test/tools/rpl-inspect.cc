// SPDX-License-Identifier: GPL-2.0-only

// Shows RPL's fields under Wireshark's names, one line of NAME=VALUE words for each message.
//
//   rpl-inspect decode        parses one ICMPv6 message in hexadecimal from each line of input
//   rpl-inspect capture MODE  runs a network, writes air.pcap, and shows what its nodes sent
//   rpl-inspect fuzzy METHOD  gives QoS and Quality for each line of ETX, delay, energy and hops

#include "../suites/rpl-test-network.h"

#include "ns3/global-value.h"
#include "ns3/pcap-file-wrapper.h"
#include "ns3/rpl-fuzzy.h"
#include "ns3/trace-helper.h"

#include <iostream>

using namespace ns3;
using namespace ns3::rpl;
using namespace ns3::rpl::test;

namespace
{

template <typename T>
void
Show(const std::string& name, const T& value)
{
    std::cout << ' ' << name << '=';
    if constexpr (std::is_same_v<T, Ipv6Address>)
    {
        std::cout << value;
    }
    else
    {
        std::cout << static_cast<uint64_t>(value);
    }
}

template <typename T>
void
Show(const std::string& name, const std::optional<T>& value)
{
    if (value)
    {
        Show(name, *value);
    }
}

void
ShowBody(const Dis& dis)
{
    Show("opt.solicited.instance", dis.instanceId);
}

void
ShowBody(const Dio& dio)
{
    Show("dio.instance", dio.instanceId);
    Show("dio.version", dio.version);
    Show("dio.rank", dio.rank);
    Show("dio.flag.g", dio.grounded);
    Show("dio.flag.mop", dio.mode);
    Show("dio.flag.preference", dio.preference);
    Show("dio.dtsn", dio.dtsn);
    Show("dio.dagid", dio.dodagId);
    Show("opt.metric.etx.object.etx", dio.metrics.etx);
    Show("opt.metric.ll.object.ll", dio.metrics.latencyUs);
    Show("opt.metric.hp.object.hp", dio.metrics.hopCount);
    Show("opt.metric.ne.object.energy", dio.metrics.energy);
    if (const auto& c = dio.configuration)
    {
        Show("opt.config.pcs", c->pathControlSize);
        Show("opt.config.interval_double", c->intervalDoublings);
        Show("opt.config.interval_min", c->intervalMin);
        Show("opt.config.redundancy", c->redundancy);
        Show("opt.config.max_rank_inc", c->maxRankIncrease);
        Show("opt.config.min_hop_rank_inc", c->minHopRankIncrease);
        Show("opt.config.ocp", c->codePoint);
        Show("opt.config.def_lifetime", c->defaultLifetime);
        Show("opt.config.lifetime_unit", c->lifetimeUnit);
    }
    for (const PrefixInformation& p : dio.prefixes)
    {
        Show("opt.prefix", p.prefix.address);
        Show("opt.prefix.length", p.prefix.length);
        Show("opt.prefix.flag", p.onLink << 7 | p.autonomous << 6 | p.routerAddress << 5);
        Show("opt.prefix.valid_lifetime", p.validLifetime);
        Show("opt.prefix.preferred_lifetime", p.preferredLifetime);
    }
    for (const RouteInformation& route : dio.routes)
    {
        Show("opt.route.prefix", route.prefix.address);
        Show("opt.route.prefix_length", route.prefix.length);
        Show("opt.route.pref", route.preference);
        Show("opt.route.lifetime", route.lifetime);
    }
}

void
ShowBody(const Dao& dao)
{
    Show("dao.instance", dao.instanceId);
    Show("dao.flag.k", dao.wantsAck);
    Show("dao.sequence", dao.sequence);
    Show("dao.dodagid", dao.dodagId);
    for (const Target& target : dao.targets)
    {
        Show("opt.target.prefix", target.prefix.address);
        Show("opt.target.prefix_length", target.prefix.length);
        Show("opt.targetdesc.descriptor", target.descriptor);
        for (const Transit& transit : target.transits)
        {
            Show("opt.transit.flag.e", transit.external);
            Show("opt.transit.pathctl", transit.pathControl);
            Show("opt.transit.pathseq", transit.pathSequence);
            Show("opt.transit.pathlifetime", transit.pathLifetime);
            Show("opt.transit.parent", transit.parent);
        }
    }
}

void
ShowBody(const DaoAck& ack)
{
    Show("daoack.instance", ack.instanceId);
    Show("daoack.sequence", ack.sequence);
    Show("daoack.status", ack.status);
    Show("daoack.dodagid", ack.dodagId);
}

void
ShowMessage(const Message& message)
{
    std::cout << "control";
    Show("code", message.index());
    std::visit([](const auto& body) { ShowBody(body); }, message);
    std::cout << '\n';
}

void
ShowExtensions(Ptr<const Packet> packet, const Address& /* from */)
{
    const Extensions rpl = Datagram::Parse(packet)->rpl;
    std::cout << "data";
    if (rpl.info)
    {
        Show("opt.rpl.flag.o", rpl.info->down);
        Show("opt.rpl.flag.r", rpl.info->rankError);
        Show("opt.rpl.flag.f", rpl.info->forwardingError);
        Show("opt.rpl.instance_id", rpl.info->instanceId);
        Show("opt.rpl.sender_rank", rpl.info->senderRank);
    }
    if (rpl.route)
    {
        Show("routing.segleft", rpl.route->segmentsLeft);
        for (const Ipv6Address& address : rpl.route->addresses)
        {
            Show("routing.rpl.full_address", address);
        }
    }
    std::cout << '\n';
}

void
Decode()
{
    for (std::string line; std::getline(std::cin, line);)
    {
        std::vector<uint8_t> bytes;
        for (size_t i = 0; i + 1 < line.size(); i += 2)
        {
            bytes.push_back(std::stoi(line.substr(i, 2), nullptr, 16));
        }
        MessageHeader header;
        Create<Packet>(bytes.data(), bytes.size())->PeekHeader(header);
        if (header.GetMessage())
        {
            ShowMessage(*header.GetMessage());
        }
        else
        {
            std::cout << "malformed\n";
        }
    }
}

void
WriteFrame(Ptr<PcapFileWrapper> file, const wsn::FrameInfo& frame)
{
    file->Write(Simulator::Now(), frame.packet);
}

/// AllMetrics under its code point, with a metric of its own.
class OwnMetric : public AllMetrics
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("OwnMetric").SetParent<AllMetrics>().AddConstructor<OwnMetric>();
        return tid;
    }

    Metrics GetRootMetrics(uint16_t minHopRankIncrease) const override
    {
        Metrics metrics = AllMetrics::GetRootMetrics(minHopRankIncrease);
        metrics.SetCustom(9, 0x123456, 3);
        return metrics;
    }
};

/// Starts a second root, whose function differs from the first's but has its code point.
void
AddConflictingRoot(double startSeconds)
{
    Network net(Line(3), Network::Medium::SIMPLE);
    net.At(0)->SetAttribute("ObjectiveFunction", StringValue(AllMetrics::GetTypeId().GetName()));
    net.At(2)->SetAttribute("ObjectiveFunction", StringValue(OwnMetric::GetTypeId().GetName()));
    net.SetRoot(0);
    net.Run(startSeconds);
    net.SetRoot(2);
    net.Run(30);
}

void
Capture(const std::string& mode)
{
    // With metadata on, ns-3 aborts if a header is taken off as another than was put on.
    Packet::EnableChecking();
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
    SetDefault("Mode", mode);
    SetDefault("ObjectiveFunction", OwnMetric::GetTypeId().GetName());
    Network net({{0, 0, 0}, {40, 0, 0}, {80, 0, 0}, {120, 0, 0}, {40, 45, 0}});
    WiredHost host(net, 0);
    auto file = PcapHelper().CreateFile("air.pcap", std::ios::out, PcapHelper::DLT_IEEE802_15_4);
    for (uint32_t i = 0; i < net.nodes.GetN(); ++i)
    {
        Ptr<wsn::Link> link = wsn::Link::Of(net.devices.Get(i));
        link->TraceConnectWithoutContext("Frame", MakeBoundCallback(&WriteFrame, file));
        link->Listen(0x86dd, MakeCallback(&ShowExtensions));
    }
    RootSettings settings = net.At(0)->GetRootSettings(PREFIX);
    settings.instanceId = 30;
    settings.routes = {{{"2001:1::", 64}, 1, 600}};
    net.At(0)->AddRoot(settings);
    net.At(3)->JoinGroup("ff05::77");
    net.Run(60);

    for (uint32_t size : {10, 200, 1300})
    {
        for (auto [from, to] : {std::pair{3U, net.Global(0)},
                                {0U, net.Global(3)},
                                {3U, net.Global(4)},
                                {3U, host.address},
                                {5U, net.Global(3)},
                                {4U, Ipv6Address("ff05::77")}})
        {
            net.Probe(from, to, net.MakePayload(size));
        }
    }
    // Then a move, for No-Paths, poison and errors.
    net.Move(3, {0, 45, 0});
    for (int i = 0; i < 20; ++i)
    {
        net.Probe(0, net.Global(3));
        net.Probe(3, net.Global(0));
    }
    net.Run(60);
    for (const Network::Sent& sent : net.sent)
    {
        ShowMessage(sent.message);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() == 1 && arguments[0] == "decode")
    {
        Decode();
        return 0;
    }
    if (arguments.size() == 2 && arguments[0] == "capture")
    {
        Capture(arguments[1]);
        return 0;
    }
    if (arguments.size() == 2 && arguments[0] == "conflict")
    {
        AddConflictingRoot(std::stod(arguments[1]));
        return 0;
    }
    if (arguments.size() == 2 && arguments[0] == "fuzzy")
    {
        auto fuzzy = CreateObjectWithAttributes<Fuzzy>("Defuzzifier", StringValue(arguments[1]));
        for (PathValues path; std::cin >> path.etx >> path.delayS >> path.energy >> path.hops;)
        {
            const Assessment verdict = fuzzy->Assess(path);
            std::cout << verdict.qos << ' ' << verdict.quality << '\n';
        }
        return 0;
    }
    std::cerr << "usage: rpl-inspect decode | capture MODE | conflict SECONDS | fuzzy METHOD\n";
    return 2;
}
