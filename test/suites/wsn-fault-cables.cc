// SPDX-License-Identifier: GPL-2.0-only

// The trials' network for PSU.

#include "wsn-fault-network.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/psu-helper.h"
#include "ns3/psu-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <algorithm>

namespace ns3::wsn::test
{

namespace
{

/// Four to seven routers with a host each. Two flows keep a reservation, and two have none.
class PsuNetwork : public FaultyNetwork
{
  public:
    explicit PsuNetwork(uint32_t seed)
        : FaultyNetwork(seed),
          m_routers(4 + dice.Below(4)),
          m_firstSequence(Has(WRAP) ? UINT16_MAX - dice.Below(60) : 0)
    {
        const std::string policy =
            std::array{"ThresholdPolicy", "PartialPolicy", "PeriodicPolicy"}[seed % 3];
        title = policy + ", " + std::to_string(m_routers) + " routers";
        mtu = 1500;
        terms.warmUp = Seconds(10);
        terms.faults = Seconds(60);
        terms.interval = Seconds(1);
        terms.recovery = Seconds(50);
        terms.drain = Seconds(120);
        terms.frameRate = 40;
        terms.eventRate = 400;
        terms.quietRate = policy == "PeriodicPolicy" ? 60 : 0;
        terms.forgeryBreaks = {FALLS_QUIET, NOTHING_LEFT, RECOVERS};

        PsuHelper psu;
        psu.SetUpdatePolicy("ns3::psu::" + policy);
        psu.Set("FirstSequenceNumber", UintegerValue(m_firstSequence));
        if (policy == "PartialPolicy")
        {
            psu.Set("MaxStateAge", TimeValue(Seconds(10))); // Or it may block for ever.
        }
        else if (policy == "PeriodicPolicy")
        {
            // The period that quietRate is worked out for.
            psu.SetUpdatePolicy("ns3::psu::" + policy, "Period", TimeValue(Seconds(30)));
        }
        Build(psu);
        for (size_t flow = 0; flow < 2 * RESERVED_FLOWS; ++flow)
        {
            flows.push_back(DrawHosts());
        }
        for (size_t flow = 0; flow < RESERVED_FLOWS; ++flow)
        {
            AskAfter(terms.warmUp / 3, flow);
        }
        ScheduleSessions();
        if (Has(WRAP))
        {
            AgeEpochs();
        }
    }

    bool IsServed(size_t flow) const override
    {
        return flow >= RESERVED_FLOWS || m_reservations.at(flow).accepted;
    }

    void StopTraffic() override
    {
        m_stopped = true;
        for (size_t flow = 0; flow < RESERVED_FLOWS; ++flow)
        {
            Psu(flows[flow].first)->Release(m_reservations.at(flow).id);
        }
    }

    std::string FindLeftovers() const override
    {
        size_t entries = 0;
        uint64_t reserved = 0;
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            entries += Psu(node)->GetFlows().size();
            for (uint32_t i = 0; i < nodes.Get(node)->GetObject<Ipv4>()->GetNInterfaces(); ++i)
            {
                reserved += Psu(node)->GetReserved(i).GetBitRate();
            }
        }
        return entries + reserved == 0
                   ? ""
                   : std::to_string(entries) + " entries hold " + std::to_string(reserved) + " b/s";
    }

  private:
    static constexpr size_t RESERVED_FLOWS = 2;
    static constexpr uint32_t IP_ADDRESSES = 12; ///< Where they start in an IPv4 header.
    static constexpr uint32_t IP_PAYLOAD = 20;

    struct End
    {
        Ptr<NetDevice> device;
        uint32_t neighbour;
    };

    struct Reservation
    {
        psu::FlowId id{0};
        bool accepted{false};
    };

    Ptr<psu::RoutingProtocol> Psu(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<psu::RoutingProtocol>();
    }

    Pair DrawHosts()
    {
        const uint32_t from = dice.Below(m_routers);
        return {m_routers + from, m_routers + (from + 1 + dice.Below(m_routers - 1)) % m_routers};
    }

    void Build(const PsuHelper& psu)
    {
        // A tree, and some more cables, which may be parallel to others.
        for (uint32_t router = 1; router < m_routers; ++router)
        {
            links.emplace_back(dice.Below(router), router);
        }
        for (uint32_t more = 1 + dice.Below(m_routers); more > 0; --more)
        {
            const auto [a, b] = DrawHosts();
            links.emplace_back(a - m_routers, b - m_routers);
        }
        for (uint32_t router = 0; router < m_routers; ++router)
        {
            links.emplace_back(router, m_routers + router);
        }
        nodes.Create(2 * m_routers);
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(psu);
        stack.Install(nodes);
        psu.AssignStreams(nodes, 0);

        Ipv4AddressHelper subnets("10.0.0.0", "/30");
        for (const auto& [a, b] : links)
        {
            PointToPointHelper cable;
            cable.SetDeviceAttribute("DataRate", StringValue(b < m_routers ? "100Mbps" : "1Gbps"));
            cable.SetChannelAttribute("Delay", TimeValue(MicroSeconds(100 + dice.Below(10000))));
            const NetDeviceContainer devices = cable.Install(nodes.Get(a), nodes.Get(b));
            subnets.Assign(devices);
            subnets.NewNetwork();
            m_ends.push_back({devices.Get(0), b});
            m_ends.push_back({devices.Get(1), a});
        }
        for (const End& end : m_ends)
        {
            Tap(end.device);
        }
        nowhere = Ipv4Address("10.9.9.9");
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            const auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
            addresses.emplace_back(ipv4->GetAddress(1, 0).GetLocal());
            ipv4->TraceConnectWithoutContext("Drop", MakeCallback(&PsuNetwork::OnIpDrop, this));
            ledger.WatchProtocol(Psu(node));
        }
    }

    void OnIpDrop(const Ipv4Header& /* header */,
                  Ptr<const Packet> packet,
                  Ipv4L3Protocol::DropReason reason,
                  Ptr<Ipv4> /* ipv4 */,
                  uint32_t /* interface */)
    {
        if (reason != Ipv4L3Protocol::DROP_FRAGMENT_TIMEOUT) // The lost fragment has the reason.
        {
            ledger.RecordDrop(packet, DropReason::NO_ROUTE);
        }
    }

    /// Sessions so large that they are rerouted and blocked come and go while the faults last.
    void ScheduleSessions()
    {
        for (Time start = terms.warmUp; start < GetFaultsEnd(); start += MilliSeconds(400))
        {
            const auto [from, to] = DrawHosts();
            const bool isAstray = Has(NO_DESTINATION) && dice.Chance(0.1);
            psu::FlowSpec spec{Ipv4Address::ConvertFrom(isAstray ? nowhere : addresses[to]),
                               DataRate(uint64_t{10000000} * (1 + dice.Below(5)))};
            spec.destinationPort = 1;
            const Time holding = Seconds(dice.Between(0.001, dice.Chance(0.2) ? 0.05 : 10));
            PsuHelper::Reserve(nodes.Get(from),
                               spec,
                               start,
                               std::min(start + holding, GetFaultsEnd()),
                               MakeCallback(&PsuNetwork::HearSession, this));
        }
    }

    void HearSession(psu::FlowId /* id */, psu::Outcome outcome)
    {
        counts[NO_DESTINATION] += outcome == psu::Outcome::UNREACHABLE && Has(NO_DESTINATION);
    }

    void AskAfter(Time delay, size_t flow)
    {
        Simulator::ScheduleWithContext(flows[flow].first, delay, [this, flow] {
            psu::FlowSpec spec{Ipv4Address::ConvertFrom(addresses[flows[flow].second]),
                               DataRate("20Mbps")};
            spec.destinationPort = FIRST_PORT + flow;
            if (!m_stopped)
            {
                m_reservations.at(flow).id =
                    Psu(flows[flow].first)->Reserve(spec, MakeBoundCallback(&Hear, this, flow));
            }
        });
    }

    static void Hear(PsuNetwork* self, size_t flow, psu::FlowId /* id */, psu::Outcome outcome)
    {
        self->m_reservations.at(flow).accepted = outcome == psu::Outcome::ACCEPTED;
        if (outcome != psu::Outcome::ACCEPTED)
        {
            self->AskAfter(Seconds(1), flow);
        }
    }

    /// A port follows its neighbour into a later epoch, so two steps bring each link to the last.
    void AgeEpochs()
    {
        for (size_t end = 0; end < m_ends.size(); end += 2)
        {
            const Ptr<NetDevice> device = m_ends[end].device;
            for (uint16_t epoch : {32767, 65534, 65535})
            {
                psu::FrameHeader hello;
                hello.kind = psu::FrameHeader::HELLO;
                hello.epoch = epoch;
                hello.expected = m_firstSequence;
                const auto payload = Create<Packet>();
                payload->AddHeader(hello);
                Ipv4Header ip;
                ip.SetDestination(Ipv4Address::GetBroadcast());
                ip.SetProtocol(psu::IP_PROTOCOL);
                const Ptr<Packet> frame = MakeDatagram(payload, ip);
                const Time when = Seconds(epoch == 65535 ? 3 : epoch / 32767);
                Simulator::ScheduleWithContext(
                    device->GetNode()->GetId(),
                    when,
                    [this, device, frame] {
                        Inject(device, frame, Ipv4L3Protocol::PROT_NUMBER, device->GetBroadcast());
                    });
            }
        }
    }

    bool Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t etherType,
                 const Address& from) override
    {
        const auto isHere = [&](const End& end) { return end.device == device; };
        m_receiving = std::find_if(m_ends.begin(), m_ends.end(), isHere) - m_ends.begin();
        const uint32_t sender = m_ends[m_receiving].neighbour;
        ++frames[m_receiving];
        // A router that crashes says no goodbye.
        if (IsOff(sender) || Loses(sender, device->GetNode()->GetId()))
        {
            ledger.RecordDrop(frame, DropReason::NOT_RECEIVED);
            return true;
        }
        return FaultyNetwork::Receive(device, frame, etherType, from);
    }

    void Apply(const Episode& episode, bool /* begins */) override
    {
        for (const End& end : m_ends)
        {
            const uint32_t node = end.device->GetNode()->GetId();
            const bool isDown = std::any_of(episodes.begin(), episodes.end(), [&](const auto& e) {
                return e.fault == INTERFACE_DOWN && e.node == node && e.other == end.neighbour &&
                       e.start <= Simulator::Now() && Simulator::Now() < e.stop;
            });
            if (node == episode.node && SetInterfaceUp(end.device, !isDown && !IsOff(node)))
            {
                counts[episode.fault] += episode.fault == CRASH || episode.fault == INTERFACE_DOWN;
            }
        }
    }

    void Reboot(uint32_t node) override
    {
        Psu(node)->Reboot();
    }

    /// Damages a frame of PSU's inside its datagram, and any other datagram in its addresses.
    Ptr<Packet> Corrupt(Ptr<const Packet> frame) override
    {
        const Ptr<Packet> payload = frame->Copy();
        const auto ip = OpenDatagram(payload);
        return ip->GetProtocol() == psu::IP_PROTOCOL
                   ? MakeDatagram(FaultyNetwork::Corrupt(payload), *ip)
                   : Flip(frame, IP_ADDRESSES, IP_PAYLOAD);
    }

    /// Likewise, but with IP's checksum made right.
    Ptr<Packet> Forge(Ptr<const Packet> frame) override
    {
        const Ptr<Packet> payload = frame->Copy();
        Ipv4Header ip = *OpenDatagram(payload);
        if (ip.GetProtocol() != psu::IP_PROTOCOL)
        {
            ip.SetDestination(Ipv4Address(ip.GetDestination().Get() ^ 1U << dice.Below(32)));
            return MakeDatagram(payload, ip);
        }
        const bool isData = Peek(payload, 1)[0] == psu::FrameHeader::DATA;
        return MakeDatagram(
            Flip(payload, 0, isData ? psu::FrameHeader::DATA_SIZE : payload->GetSize()),
            ip);
    }

    void Observe(Ptr<const Packet> frame) override
    {
        const Ptr<Packet> payload = frame->Copy();
        const End& end = m_ends[m_receiving];
        psu::FrameHeader header;
        if (CountBoots(end.neighbour) + CountBoots(end.device->GetNode()->GetId()) == 0 &&
            OpenDatagram(payload)->GetProtocol() == psu::IP_PROTOCOL &&
            payload->PeekHeader(header) > 0 &&
            (header.kind == psu::FrameHeader::PROMPT || header.kind == psu::FrameHeader::PATIENT))
        {
            m_epoch.See(m_receiving, header.epoch);
            m_sequence.See(m_receiving << 16 | header.epoch, header.sequence);
        }
        counts[WRAP] = m_epoch.HasWrapped() && m_sequence.HasWrapped();
    }

    uint32_t m_routers;
    uint16_t m_firstSequence;
    WrapWatch<uint16_t> m_epoch;
    WrapWatch<uint16_t> m_sequence;
    uint32_t m_receiving{0}; ///< The end that the frame in hand has reached.
    std::vector<End> m_ends;
    std::array<Reservation, RESERVED_FLOWS> m_reservations;
    bool m_stopped{false};
};

} // namespace

std::unique_ptr<FaultyNetwork>
MakePsuNetwork(uint32_t seed)
{
    return std::make_unique<PsuNetwork>(seed);
}

} // namespace ns3::wsn::test
