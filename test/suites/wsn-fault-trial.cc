// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-fault-network.h"

#include "ns3/boolean.h"
#include "ns3/flow-id-tag.h"
#include "ns3/global-value.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/map-scheduler.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wsn-link.h"

#include <algorithm>
#include <functional>
#include <iostream>
#include <sstream>
#include <utility>

namespace ns3::wsn::test
{

namespace
{

/// How many packets each flow sends after the time by which it must have recovered.
constexpr int64_t PROOF = 10;
constexpr int64_t QUIET_MINUTES = 10;
constexpr uint32_t PACKET_SIZE = 24;

/// Ends a run whose events never do, even if they take no time.
class MeteredScheduler : public MapScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::wsn::test::MeteredScheduler")
                                .SetParent<MapScheduler>()
                                .AddConstructor<MeteredScheduler>();
        return tid;
    }

    Event RemoveNext() override
    {
        if (--eventsLeft == 0)
        {
            Simulator::Stop();
        }
        return MapScheduler::RemoveNext();
    }

    static inline int64_t eventsLeft = 0;
};

/// The traffic on a network, and the checks of what became of it.
class Trial
{
  public:
    Trial(FaultyNetwork& network, bool verbose)
        : m_network(network),
          m_terms(network.terms),
          m_verbose(verbose)
    {
    }

    Verdict Run(bool reboots)
    {
        m_network.ScheduleFaults(reboots);
        const Time faultsEnd = m_network.GetFaultsEnd();
        const Time proof = m_terms.recovery + m_terms.interval * PROOF;
        const double nodes = m_network.nodes.GetN();
        const double nodeSeconds = nodes * (faultsEnd + proof - m_terms.start).GetSeconds();
        MeteredScheduler::eventsLeft = static_cast<int64_t>(m_terms.eventRate * nodeSeconds);
        OpenSockets();
        ScheduleOddPackets();
        if (m_verbose)
        {
            PrintPlan();
        }

        Time since = faultsEnd;
        RunTraffic(m_terms.start + m_terms.warmUp / 2, since + proof);
        Time recovery = MeasureRecovery(since);
        if (recovery > m_terms.recovery && m_network.Help())
        {
            m_verdict.helped = true;
            since = Simulator::Now();
            RunTraffic(since, since + proof);
            recovery = MeasureRecovery(since);
        }
        m_network.StopTraffic();
        RunFor(m_terms.drain);
        const auto busyFrames = m_network.frames;
        RunFor(Minutes(QUIET_MINUTES));

        m_verdict.title = m_network.title;
        m_verdict.faults = m_network.counts;
        m_verdict.recoveryS = recovery.GetSeconds();
        m_verdict.slow = recovery > m_terms.usualRecovery;
        for (const auto& [interface, frames] : m_network.frames)
        {
            m_verdict.frameRate += frames / nodeSeconds;
        }
        m_verdict.eventRate = Simulator::GetEventCount() / nodeSeconds;
        m_verdict.quietRate = CountMostFrames(busyFrames) / QUIET_MINUTES;
        if (MeteredScheduler::eventsLeft <= 0)
        {
            Fail(NO_STORM, "the events ran out at ", Simulator::Now().GetSeconds(), " s");
            return m_verdict;
        }
        if (recovery > m_terms.recovery)
        {
            Fail(RECOVERS, "a flow was still out after ", recovery.GetSeconds(), " s");
        }
        CheckShare(since + m_terms.recovery);
        CheckLedger();
        CheckHolders();
        CheckFrames();
        return m_verdict;
    }

  private:
    struct Sent
    {
        size_t flow;
        Time time;
        Fault fault; ///< NO_DESTINATION, OVERSIZE, or FAULT_KINDS for a packet that is sound.
        bool served;
        bool prompt{false}; ///< Whether it arrived before WINDOW more were due to be sent.
        std::optional<uint32_t> boots{}; ///< Of its destination, when it last arrived.

        bool IsGood() const
        {
            return prompt && served;
        }
    };

    template <typename... Words>
    void Fail(Invariant invariant, const Words&... words)
    {
        // A frame that lies can have a packet renamed, or a table believe anything.
        if (m_network.counts[FORGERY] > 0 && m_terms.forgeryBreaks.count(invariant) > 0)
        {
            m_verdict.excused[invariant] = true;
            return;
        }
        m_verdict.broken[invariant] = true;
        std::ostringstream line;
        ((line << NameOf(invariant) << ": ") << ... << words) << "\n";
        m_verdict.failures += line.str();
    }

    static Address MakeSocketAddress(const Address& address, uint16_t port)
    {
        if (Ipv4Address::IsMatchingType(address))
        {
            return InetSocketAddress(Ipv4Address::ConvertFrom(address), port);
        }
        return Inet6SocketAddress(Ipv6Address::ConvertFrom(address), port);
    }

    Ptr<Socket> OpenSocket(uint32_t node, uint16_t port) const
    {
        const auto socket =
            Socket::CreateSocket(m_network.nodes.Get(node), UdpSocketFactory::GetTypeId());
        const bool isIpv4 = Ipv4Address::IsMatchingType(m_network.nowhere);
        socket->Bind(MakeSocketAddress(isIpv4 ? Address(Ipv4Address::GetAny())
                                              : Address(Ipv6Address::GetAny()),
                                       port));
        return socket;
    }

    void OpenSockets()
    {
        for (size_t flow = 0; flow < m_network.flows.size(); ++flow)
        {
            const auto [source, sink] = m_network.flows[flow];
            m_sources.push_back(OpenSocket(source, 0));
            OpenSocket(sink, FaultyNetwork::FIRST_PORT + flow)
                ->SetRecvCallback(MakeCallback(&Trial::Receive, this));
        }
    }

    void ScheduleOddPackets()
    {
        for (const Episode& episode : m_network.episodes)
        {
            if (episode.fault == NO_DESTINATION || episode.fault == OVERSIZE)
            {
                const size_t flow = m_network.dice.Below(m_network.flows.size());
                ScheduleFlow(flow, episode.start, episode.stop, episode.fault);
            }
        }
    }

    static void RunFor(Time time)
    {
        if (MeteredScheduler::eventsLeft > 0)
        {
            Simulator::Stop(time);
            Simulator::Run();
        }
    }

    /// Runs every flow, and then long enough for its last packets to arrive.
    void RunTraffic(Time start, Time stop)
    {
        for (size_t flow = 0; flow < m_network.flows.size(); ++flow)
        {
            ScheduleFlow(flow, start, stop, FAULT_KINDS);
        }
        RunFor(stop + m_terms.interval * PROOF - Simulator::Now());
        if (m_verbose)
        {
            for (uint32_t node = 0; node < m_network.nodes.GetN(); ++node)
            {
                std::cout << m_network.PrintTable(node);
            }
        }
    }

    void ScheduleFlow(size_t flow, Time start, Time stop, Fault fault)
    {
        for (Time slot = start; slot + m_terms.interval <= stop; slot += m_terms.interval)
        {
            const Time time = slot + m_terms.interval * m_network.dice.Between(0, 1);
            Simulator::ScheduleWithContext(m_network.flows[flow].first,
                                           time - Simulator::Now(),
                                           [this, flow, fault] { Send(flow, fault); });
        }
    }

    void Send(size_t flow, Fault fault)
    {
        // Sizes near the MTU fit a link only without the protocol's header.
        const uint32_t mtu = m_network.mtu;
        const uint32_t spread = m_network.dice.Chance(0.5) ? 100 : 2 * mtu;
        const uint32_t size =
            fault == OVERSIZE ? mtu - 60 + m_network.dice.Below(spread) : PACKET_SIZE;
        const Ptr<Packet> packet = m_network.ledger.MakePacket(size);
        packet->AddByteTag(FlowIdTag(m_sent.size()));
        m_network.Mark(packet);
        m_sent.push_back({flow, Simulator::Now(), fault, m_network.IsServed(flow)});

        const Address& to = fault == NO_DESTINATION
                                ? m_network.nowhere
                                : m_network.addresses[m_network.flows[flow].second];
        const Address target = MakeSocketAddress(to, FaultyNetwork::FIRST_PORT + flow);
        if (m_sources[flow]->SendTo(packet, 0, target) < 0)
        {
            m_network.ledger.RecordDrop(packet, DropReason::NO_ROUTE);
        }
        else if (fault == NO_DESTINATION)
        {
            ++m_network.counts[NO_DESTINATION];
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        while (const Ptr<Packet> packet = socket->Recv())
        {
            m_network.ledger.RecordDelivery(packet, 1);
            if (FlowIdTag tag; packet->FindFirstMatchingByteTag(tag))
            {
                Sent& sent = m_sent.at(tag.GetFlowId());
                sent.prompt |= Simulator::Now() - sent.time <= m_terms.interval * Terms::WINDOW;
                // A destination cannot know what it delivered before it rebooted.
                const uint32_t boots = m_network.CountBoots(socket->GetNode()->GetId());
                const auto before = std::exchange(sent.boots, boots);
                m_verdict.forgotten += m_terms.deliversOnce && before && before != boots ? 1 : 0;
            }
            m_network.counts[OVERSIZE] += packet->GetSize() > m_network.mtu ? 1 : 0;
        }
    }

    /// \return the most frames that one interface has sent since these counts were taken
    double CountMostFrames(std::map<uint32_t, uint64_t> before) const
    {
        uint64_t most = 0;
        for (const auto& [interface, frames] : m_network.frames)
        {
            most = std::max(most, frames - before[interface]);
        }
        return most;
    }

    /// The ledger looks no further for a packet once a copy is delivered, and never for control.
    void CheckHolders()
    {
        size_t held = 0;
        const auto look = [&](Ptr<const Object> object) {
            if (const auto* holder = dynamic_cast<const PacketHolder*>(PeekPointer(object)))
            {
                holder->ForEachHeldPacket([&](Ptr<const Packet> packet) {
                    FlowIdTag tag;
                    held += m_terms.quietRate == 0 || packet->FindFirstMatchingByteTag(tag) ? 1 : 0;
                });
            }
        };
        for (auto node = m_network.nodes.Begin(); node != m_network.nodes.End(); ++node)
        {
            if (const auto ipv4 = (*node)->GetObject<Ipv4>())
            {
                look(ipv4->GetRoutingProtocol());
            }
            for (uint32_t device = 0; device < (*node)->GetNDevices(); ++device)
            {
                look((*node)->GetDevice(device)->GetObject<Link>());
            }
        }
        if (held > 0)
        {
            Fail(FALLS_QUIET, held, " packets are still held");
        }
    }

    /// Flows that are never quite out could still lose most of their packets for ever.
    void CheckShare(Time since)
    {
        size_t count = 0;
        size_t good = 0;
        for (const Sent& sent : m_sent)
        {
            count += sent.time >= since ? 1 : 0;
            good += sent.time >= since && sent.IsGood() ? 1 : 0;
        }
        if (2 * good <= count)
        {
            Fail(RECOVERS, "of the last ", count, " packets, ", good, " arrived in time");
        }
    }

    void CheckFrames()
    {
        if (m_verdict.frameRate > m_terms.frameRate)
        {
            Fail(NO_STORM, m_verdict.frameRate, " frames for each node and second");
        }
        if (m_verdict.quietRate > m_terms.quietRate)
        {
            Fail(FALLS_QUIET, m_verdict.quietRate, " frames a minute from one interface");
        }
    }

    void CheckLedger()
    {
        Results results;
        m_network.ledger.Report(results);
        const auto read = [](Json& figure) { return static_cast<uint64_t>(*figure.As<double>()); };
        m_verdict.sent = read(results.metrics["sent"]);
        m_verdict.delivered = read(results.metrics["delivered"]);
        if (const uint64_t copies = read(results.metrics["duplicates"]) - m_verdict.forgotten;
            copies > 0 && m_terms.deliversOnce)
        {
            Fail(NO_DUPLICATE, copies, " packets were delivered again");
        }
        if (const uint64_t unknown = read(results.drops["unknown"]))
        {
            Fail(NO_UNKNOWN_DROP, unknown, " packets vanished");
        }
        if (const size_t silent = m_network.CountSilentLosses())
        {
            Fail(NO_UNKNOWN_DROP, silent, " copies were neither dropped nor released");
        }
        if (const std::string leftovers = m_network.FindLeftovers(); !leftovers.empty())
        {
            Fail(NOTHING_LEFT, leftovers);
        }
        if (m_verbose)
        {
            std::cout << "drops " << results.drops.Dump() << "\n";
        }
    }

    /// \return how long after a time the last outage of any flow ended
    Time MeasureRecovery(Time since) const
    {
        Time outageEnd = since;
        for (size_t flow = 0; flow < m_network.flows.size(); ++flow)
        {
            std::string fates;
            for (const Sent& sent : m_sent)
            {
                if (sent.flow != flow || sent.fault != FAULT_KINDS || sent.time < since)
                {
                    continue;
                }
                fates += sent.IsGood() ? '+' : '.';
                const auto window = fates.end() - std::min(Terms::WINDOW, fates.size());
                if (fates.back() == '.' && std::count(window, fates.end(), '.') >= m_terms.outage)
                {
                    outageEnd = std::max(outageEnd, sent.time);
                }
            }
            if (m_verbose)
            {
                std::cout << m_network.flows[flow].first << " to " << m_network.flows[flow].second
                          << " from " << since.GetSeconds() << " s: " << fates << "\n";
            }
        }
        return outageEnd - since;
    }

    void PrintPlan() const
    {
        std::cout << m_network.title << "\nlinks at the start:";
        for (const auto& [a, b] : m_network.links)
        {
            std::cout << " " << a << "-" << b;
        }
        for (const Episode& e : m_network.episodes)
        {
            std::cout << "\n"
                      << e.start.GetSeconds() << " to " << e.stop.GetSeconds()
                      << " s: " << NameOf(e.fault) << ", node " << e.node << ", neighbour "
                      << e.other << ", island 0x" << std::hex << e.island << std::dec << ", chance "
                      << e.chance;
        }
        std::cout << std::endl;
    }

    FaultyNetwork& m_network;
    const Terms& m_terms;
    bool m_verbose;
    std::vector<Ptr<Socket>> m_sources;
    std::vector<Sent> m_sent;
    Verdict m_verdict;
};

} // namespace

const char*
NameOf(Fault fault)
{
    static constexpr std::array<const char*, FAULT_KINDS> NAMES{"crash",
                                                                "radio_off",
                                                                "interface_down",
                                                                "empty_battery",
                                                                "movement",
                                                                "partition",
                                                                "one_way_link",
                                                                "loss",
                                                                "repeat",
                                                                "corruption",
                                                                "forgery",
                                                                "wrap",
                                                                "no_destination",
                                                                "oversize",
                                                                "reboot"};
    return NAMES.at(fault);
}

const char*
NameOf(Invariant invariant)
{
    static constexpr std::array<const char*, INVARIANT_KINDS> NAMES{"no_duplicate",
                                                                    "no_storm",
                                                                    "falls_quiet",
                                                                    "no_unknown_drop",
                                                                    "nothing_left",
                                                                    "recovers"};
    return NAMES.at(invariant);
}

std::vector<std::string>
GetTrialProtocols()
{
    return {"shr", "primar", "rpl", "psu"};
}

FaultCounts
SumFaults(const std::vector<Figures>& trials)
{
    FaultCounts sum{};
    for (const Figures& trial : trials)
    {
        std::transform(sum.begin(), sum.end(), trial.faults.begin(), sum.begin(), std::plus<>());
    }
    return sum;
}

std::string
JudgeTogether(const std::string& protocol, const std::vector<Figures>& trials)
{
    const FaultCounts counts = SumFaults(trials);
    std::string faults;
    for (int kind = 0; kind < FAULT_KINDS; ++kind)
    {
        const bool needsRadio = kind == RADIO_OFF || kind == EMPTY_BATTERY || kind == MOVEMENT;
        if (counts.at(kind) == 0 && !(needsRadio && protocol == "psu"))
        {
            faults += std::string(NameOf(static_cast<Fault>(kind))) + " never took effect\n";
        }
    }
    const size_t slow = std::count_if(trials.begin(), trials.end(), std::mem_fn(&Figures::slow));
    if (slow > (trials.size() + 9) / 10)
    {
        faults += std::to_string(slow) + " trials were slow to recover\n";
    }
    return faults;
}

Verdict
RunTrial(const std::string& protocol, uint32_t seed, bool verbose, bool reboots)
{
    const std::map<std::string, std::unique_ptr<FaultyNetwork> (*)(uint32_t)> makers{
        {"shr", &MakeShrNetwork},
        {"primar", &MakePrimarNetwork},
        {"rpl", &MakeRplNetwork},
        {"psu", &MakePsuNetwork}};
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(seed);
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
    Simulator::SetScheduler(ObjectFactory(MeteredScheduler::GetTypeId().GetName()));

    const std::unique_ptr<FaultyNetwork> network = makers.at(protocol)(seed);
    Trial trial(*network, verbose);
    Verdict verdict = trial.Run(reboots);
    MeteredScheduler::eventsLeft = 0;
    Simulator::Destroy();
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
    return verdict;
}

} // namespace ns3::wsn::test
