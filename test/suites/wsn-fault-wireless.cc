// SPDX-License-Identifier: GPL-2.0-only

// The trials' networks for SHR, PRIMAR and RPL.

#include "wsn-fault-radios.h"

#include "ns3/boolean.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/primar-helper.h"
#include "ns3/primar-routing-protocol.h"
#include "ns3/rpl-helper.h"
#include "ns3/rpl-routing-protocol.h"
#include "ns3/shr-header.h"
#include "ns3/shr-helper.h"
#include "ns3/shr-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-contiki-mac.h"
#include "ns3/wsn-radio-net-device.h"

#include <algorithm>

namespace ns3::wsn::test
{

namespace
{

/// What SHR and PRIMAR have in common.
class ShimNetwork : public RadioNetwork
{
  protected:
    using RadioNetwork::RadioNetwork;

    void Install(WsnRadioHelper radio, bool dcf, const Ipv4ShimHelper& routing)
    {
        mtu = 300;
        title += dcf ? " on the DCF" : " on the broadcast MAC";
        radio.SetMac(dcf ? "ns3::wsn::DcfMac" : "ns3::wsn::BroadcastMac");
        radio.SetDeviceAttribute("Mtu", UintegerValue(mtu));
        InstallRadios(radio);
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        routing.AssignStreams(nodes, PROTOCOL_STREAM);
        const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(m_radios);
        nowhere = Ipv4Address("10.0.9.9");
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            addresses.emplace_back(interfaces.GetAddress(node));
            ledger.WatchProtocol(nodes.Get(node)->GetObject<Ipv4>()->GetRoutingProtocol());
            Tap(m_radios.Get(node));
        }
        terms.warmUp = Seconds(20);
        terms.faults = Seconds(60);
        terms.interval = Seconds(1);
        terms.deliversOnce = true;
    }

    Ipv4Address AddressOf(uint32_t node) const
    {
        return Ipv4Address::ConvertFrom(addresses[node]);
    }

    /// \return whether the address is of a node whose counters have only ever counted
    bool HasNeverRebooted(Ipv4Address address) const
    {
        const auto found = std::find(addresses.begin(), addresses.end(), Address(address));
        return found != addresses.end() && CountBoots(found - addresses.begin()) == 0;
    }
};

class ShrNetwork : public ShimNetwork
{
  public:
    explicit ShrNetwork(uint32_t seed)
        : ShimNetwork(seed)
    {
        title = std::array{"Ssr", "ShrRr", "Shr"}[seed % 3];
        ShrHelper shr;
        shr.Set("Variant", StringValue(title));
        shr.Set("FirstSequenceNumber", UintegerValue(Has(WRAP) ? UINT32_MAX - dice.Below(60) : 0));
        Install(WsnRadioHelper::Sense(RANGE), dice.Chance(0.3), shr);
        const uint32_t last = nodes.GetN() - 1;
        const uint32_t third = dice.Below(last);
        flows = {{0, last}, {last, 0}, {third, DrawOther(third)}};
        terms.recovery = Seconds(60);
        // Each hop may hold a packet for 3.1 s. The TTL allows 64, unless the hop limit is forged.
        terms.drain = Seconds(Has(FORGERY) ? 790 : 200);
        terms.frameRate = 40;
        terms.eventRate = 400;
        terms.forgeryBreaks = {NO_DUPLICATE};
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            Link::Of(m_radios.Get(node))
                ->TraceConnectWithoutContext("Frame", MakeBoundCallback(&OnSent, this, node));
            Shr(node)->TraceConnectWithoutContext("Release", MakeBoundCallback(&OnEnd, this, node));
            Shr(node)->TraceConnectWithoutContext("Drop", MakeBoundCallback(&OnDrop, this, node));
        }
    }

    /// To the ledger, the first node's Release accounts for a packet, whatever the next one does.
    size_t CountSilentLosses() const override
    {
        return std::count_if(m_sent.begin(), m_sent.end(), [this](const Copy& copy) {
            return m_ended.count(copy) == 0;
        });
    }

    /// Without repair, distances that have become wrong stay so until a new discovery.
    bool Help() override
    {
        const bool hasChanged =
            counts[MOVEMENT] + counts[CRASH] + counts[REBOOT] > 0 || HasLostANode();
        if (m_seed % 3 == 1 || !hasChanged)
        {
            return false;
        }
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            Forget(node);
        }
        return true;
    }

  private:
    using Copy = std::pair<uint32_t, shr::PacketId>;

    static void Note(std::set<Copy>& copies, uint32_t node, Ptr<const Packet> frame)
    {
        if (shr::Header header;
            frame->PeekHeader(header) > 0 && header.type == shr::MessageType::DATA)
        {
            copies.emplace(node, header.GetId());
        }
    }

    static void OnSent(ShrNetwork* self, uint32_t node, const FrameInfo& frame)
    {
        if (frame.etherType == shr::RoutingProtocol::ETHER_TYPE)
        {
            Note(self->m_sent, node, frame.packet);
        }
    }

    static void OnEnd(ShrNetwork* self, uint32_t node, Ptr<const Packet> frame)
    {
        Note(self->m_ended, node, frame);
    }

    static void OnDrop(ShrNetwork* self, uint32_t node, Ptr<const Packet> frame, DropReason)
    {
        OnEnd(self, node, frame);
    }

    Ptr<shr::RoutingProtocol> Shr(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<shr::RoutingProtocol>();
    }

    void Reboot(uint32_t node) override
    {
        Shr(node)->Reboot();
    }

    void Forget(uint32_t node) const
    {
        for (uint32_t other = 0; other < nodes.GetN(); ++other)
        {
            Shr(node)->Forget(AddressOf(other));
        }
    }

    void Apply(const Episode& episode, bool begins) override
    {
        RadioNetwork::Apply(episode, begins);
        if (episode.fault == CRASH && begins)
        {
            Forget(episode.node);
        }
    }

    Ptr<Packet> Forge(Ptr<const Packet> frame) override
    {
        shr::Header header;
        frame->PeekHeader(header);
        const bool isData = header.type == shr::MessageType::DATA;
        return Flip(frame, 0, isData ? shr::Header::SIZE : frame->GetSize());
    }

    void Observe(Ptr<const Packet> frame) override
    {
        if (shr::Header header; frame->PeekHeader(header) > 0 &&
                                header.type == shr::MessageType::DATA &&
                                HasNeverRebooted(header.origin))
        {
            m_sequence.See(header.origin.Get(), header.sequence);
        }
        counts[WRAP] = m_sequence.HasWrapped();
    }

    std::set<Copy> m_sent;
    std::set<Copy> m_ended;
    WrapWatch<uint32_t> m_sequence;
};

class PrimarNetwork : public ShimNetwork
{
  public:
    explicit PrimarNetwork(uint32_t seed)
        : ShimNetwork(seed)
    {
        title = "PRIMAR";
        PrimarHelper primar;
        primar.Set("FirstSequenceNumber", UintegerValue(Has(WRAP) ? 65535 - dice.Below(60) : 0));
        // On the broadcast MAC, delays come back in FEEDBACK frames.
        WsnRadioHelper radio = WsnRadioHelper::GloMoSim(RANGE);
        const bool dcf = seed % 3 != 0;
        if (!dcf)
        {
            radio.SetMacAttribute("Jitter", TimeValue(MilliSeconds(10)));
            terms.outage = Terms::WINDOW; // With no retries, a few packets always collide.
        }
        Install(radio, dcf, primar);
        PrimarHelper::MakeSink(nodes.Get(0));
        const uint32_t last = nodes.GetN() - 1;
        flows = {{last, 0}, {DrawOther(0), 0}, {DrawOther(0), 0}, {0, last}};
        terms.recovery = Seconds(100);
        terms.drain = Seconds(240);
        terms.forgeryBreaks = {NO_DUPLICATE, FALLS_QUIET};
        terms.frameRate = 40;
        terms.eventRate = 400;
        if (Has(WRAP))
        {
            terms.start = MicroSeconds(int64_t{1} << 32) - terms.warmUp - terms.faults / 2;
            Simulator::ScheduleWithContext(0, TimeStep(1), [this] { AgeEpoch(); });
        }
    }

    /// While the faults last, deadlines are tight enough that nodes borrow.
    void Mark(Ptr<Packet> packet) override
    {
        const bool isTight = Simulator::Now() < GetFaultsEnd() && dice.Chance(0.4);
        const Time deadline = Seconds(isTight ? dice.Between(0.005, 0.1) : 10);
        packet->AddPacketTag(primar::ServiceTag(1 + dice.Below(3), deadline));
    }

  private:
    void Reboot(uint32_t node) override
    {
        nodes.Get(node)->GetObject<primar::RoutingProtocol>()->Reboot();
    }

    /// A sink overtakes any later epoch that it hears of, so two steps bring it to the last.
    void AgeEpoch()
    {
        for (uint32_t epoch : {UINT32_MAX / 2, UINT32_MAX - 1})
        {
            primar::ControlHeader advert;
            advert.sender = AddressOf(1);
            advert.sink = AddressOf(0);
            advert.offer.epoch = epoch;
            const auto frame = Create<Packet>();
            frame->AddHeader(advert);
            Inject(m_radios.Get(0), frame, primar::ETHER_TYPE, m_radios.Get(1)->GetAddress());
        }
    }

    Ptr<Packet> Forge(Ptr<const Packet> frame) override
    {
        primar::DataHeader header;
        const uint32_t size = frame->PeekHeader(header);
        const bool hasBody = size > 0 && header.type != primar::MessageType::FEEDBACK;
        return Flip(frame, 0, hasBody ? size : frame->GetSize());
    }

    void Observe(Ptr<const Packet> frame) override
    {
        primar::ControlHeader control;
        const auto parcel = primar::Parcel::Open(frame);
        if (parcel && parcel->header.type == primar::MessageType::DATA)
        {
            if (const Ipv4Address origin = parcel->ip.GetSource(); HasNeverRebooted(origin))
            {
                m_sequence.See(origin.Get(), parcel->header.sequence);
            }
            m_clockWrapped |= parcel->header.expiry < Simulator::Now().GetMicroSeconds() / 2;
        }
        else if (frame->PeekHeader(control) > 0 && control.offer.epoch > 0 &&
                 HasNeverRebooted(control.sink))
        {
            m_epoch.See(control.sink.Get(), control.offer.epoch);
        }
        counts[WRAP] = m_sequence.HasWrapped() && m_clockWrapped && m_epoch.HasWrapped();
    }

    WrapWatch<uint16_t> m_sequence;
    WrapWatch<uint32_t> m_epoch;
    bool m_clockWrapped{false};
};

class RplNetwork : public RadioNetwork
{
  public:
    explicit RplNetwork(uint32_t seed)
        : RadioNetwork(seed)
    {
        const std::string function = std::array{"Mrhof", "Of0", "Fuzzy"}[seed % 3];
        const std::string mode = seed % 2 == 0 ? "Storing" : "NonStoring";
        const bool onCooja = dice.Chance(0.5);
        title = mode + " " + function + (onCooja ? " on ContikiMAC" : " on the DCF");
        mtu = 1280;
        WsnRadioHelper radio = WsnRadioHelper::Cooja(RANGE);
        RplHelper rpl;
        rpl.Set("ObjectiveFunction", StringValue("ns3::rpl::" + function));
        rpl.Set("Mode", StringValue(mode));
        if (onCooja)
        {
            rpl.Set("MaxDioSize", UintegerValue(98));
        }
        else
        {
            radio = WsnRadioHelper::Wifi80211b(RANGE);
            radio.SetDeviceAttribute("Mtu", UintegerValue(mtu));
        }
        InstallRadios(radio);
        InstallStack(rpl, onCooja);

        const uint32_t last = nodes.GetN() - 1;
        const uint32_t third = 1 + dice.Below(last - 1);
        flows = {{last, 0}, {0, last}, {third, DrawOther(third)}};
        terms.warmUp = Seconds(120);
        terms.faults = Seconds(400);
        terms.interval = Seconds(20);
        terms.recovery = Seconds(2700);
        terms.usualRecovery = Seconds(120);
        terms.drain = Seconds(120);
        terms.frameRate = 1;
        terms.eventRate = 100;
        terms.quietRate = 10;
        if (Has(WRAP))
        {
            // Two short of the end of the lollipop's stem, or of its circle.
            Simulator::ScheduleWithContext(0, TimeStep(1), [this, steps = dice.Below(2) * 128] {
                for (uint32_t step = 0; step < 14 + steps; ++step)
                {
                    StartVersion();
                }
            });
        }
    }

  private:
    static constexpr const char* PREFIX = "fd00::";
    static constexpr uint32_t ADDRESSES = 8; ///< Where they start in an IPv6 header.
    static constexpr uint32_t PAYLOAD = 40;
    static constexpr uint32_t CHECKSUM = PAYLOAD + 2; ///< Of a control message.

    void InstallStack(const RplHelper& rpl, bool onCooja)
    {
        InternetStackHelper stack;
        stack.SetIpv4StackInstall(false);
        stack.SetRoutingHelper(rpl);
        stack.Install(nodes);
        int64_t stream = PROTOCOL_STREAM + RplHelper::AssignStreams(nodes, PROTOCOL_STREAM);
        stream += stack.AssignStreams(nodes, stream);
        if (onCooja)
        {
            const auto root = DynamicCast<RadioNetDevice>(m_radios.Get(0));
            DynamicCast<ContikiMac>(root->GetMac())->SetAlwaysOn(true);
            SixLowPanHelper sixLowPan;
            sixLowPan.SetDeviceAttribute("OmitUdpChecksum", BooleanValue(false));
            m_ipDevices = sixLowPan.Install(m_radios);
            sixLowPan.AddContext(m_ipDevices, 0, Ipv6Prefix(PREFIX, 64), Years(1));
            sixLowPan.AssignStreams(m_ipDevices, stream);
        }
        Ipv6AddressHelper().AssignWithoutAddress(m_ipDevices);
        RplHelper::SetRoot(nodes.Get(0), PREFIX);
        nowhere = Ipv6Address("fd00::dead");
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            addresses.emplace_back(RplHelper::GetAddress(m_ipDevices.Get(node), PREFIX));
            ledger.WatchAdaptation(Link::Of(m_ipDevices.Get(node)));
            ledger.WatchProtocol(RplHelper::Get(nodes.Get(node)));
            Tap(m_ipDevices.Get(node));
            nodes.Get(node)->GetObject<Ipv6>()->TraceConnectWithoutContext(
                "Drop",
                MakeCallback(&RplNetwork::OnIpDrop, this));
            nodes.Get(node)->GetObject<Ipv6>()->TraceConnectWithoutContext(
                "LocalDeliver",
                MakeCallback(&RplNetwork::OnLocalDeliver, this));
        }
    }

    /// ns-3's 6LoWPAN can take a forged prefix for its context's. UDP then drops with no trace.
    void OnLocalDeliver(const Ipv6Header& ip, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        if (counts[FORGERY] > 0 && ip.GetNextHeader() == Ipv6Header::IPV6_UDP)
        {
            UdpHeader udp;
            udp.EnableChecksums();
            udp.InitializeChecksum(ip.GetSource(), ip.GetDestination(), Ipv6Header::IPV6_UDP);
            if (packet->GetSize() >= udp.GetSerializedSize() && packet->PeekHeader(udp) > 0 &&
                !udp.IsChecksumOk())
            {
                ledger.RecordDrop(packet, DropReason::MALFORMED);
            }
        }
    }

    void OnIpDrop(const Ipv6Header& /* header */,
                  Ptr<const Packet> packet,
                  Ipv6L3Protocol::DropReason reason,
                  Ptr<Ipv6> /* ipv6 */,
                  uint32_t /* interface */)
    {
        // ns-3 never completes a datagram of which one fragment came twice.
        if (reason == Ipv6L3Protocol::DROP_FRAGMENT_TIMEOUT && WasRepeated(packet))
        {
            ledger.RecordDrop(packet, DropReason::DUPLICATE);
        }
    }

    void Reboot(uint32_t node) override
    {
        RplHelper::Get(nodes.Get(node))->Reboot();
    }

    void StartVersion() const
    {
        if (rpl::Instance* root = RplHelper::Get(nodes.Get(0))->GetInstance())
        {
            root->GlobalRepair();
            root->RequestDaos();
        }
    }

    void Apply(const Episode& episode, bool begins) override
    {
        RadioNetwork::Apply(episode, begins);
        for (int step = 0; episode.fault == WRAP && begins && step < 3; ++step)
        {
            Simulator::ScheduleWithContext(0, (episode.stop - episode.start) * step / 3, [this] {
                StartVersion();
            });
        }
    }

    static bool IsBareControl(Ptr<const Packet> frame)
    {
        const Bytes bytes = Peek(frame, PAYLOAD + 1);
        return bytes[6] == Ipv6Header::IPV6_ICMPV6 && bytes.back() == rpl::ICMPV6_TYPE;
    }

    // ns-3 trusts IPv6's lengths and types, so those are left alone.
    Ptr<Packet> Corrupt(Ptr<const Packet> frame) override
    {
        if (IsBareControl(frame) && dice.Chance(0.7))
        {
            return dice.Chance(0.5) ? Flip(frame, ADDRESSES, PAYLOAD)
                                    : Flip(frame, PAYLOAD + 1, frame->GetSize());
        }
        const Ptr<Packet> start =
            frame->CreateFragment(0, PAYLOAD + 1 + dice.Below(frame->GetSize() - PAYLOAD - 1));
        // Once 6LoWPAN has reassembled a packet, the ledger knows it only by its payload.
        if (m_ipDevices.Get(0) != m_radios.Get(0) && !start->GetByteTagIterator().HasNext())
        {
            ledger.RecordDrop(frame, DropReason::MALFORMED);
        }
        return start;
    }

    Ptr<Packet> Forge(Ptr<const Packet> frame) override
    {
        Ptr<Packet> body = frame->Copy();
        Ipv6Header ip;
        body->RemoveHeader(ip);
        if (!IsBareControl(frame))
        {
            rpl::DataHeader header(ip);
            const uint32_t size = body->PeekHeader(header);
            return size == 0 || dice.Chance(0.3) ? Flip(frame, ADDRESSES, PAYLOAD)
                                                 : Flip(frame, PAYLOAD + 3, PAYLOAD + size);
        }
        rpl::MessageHeader header;
        const Ptr<Packet> damaged = Flip(body, CHECKSUM + 2 - PAYLOAD, body->GetSize());
        damaged->PeekHeader(header);
        body = damaged;
        if (header.GetMessage())
        {
            body = Create<Packet>();
            body->AddHeader(
                rpl::MessageHeader(*header.GetMessage(), ip.GetSource(), ip.GetDestination()));
        }
        ip.SetPayloadLength(body->GetSize());
        body->AddHeader(ip);
        return body;
    }

    void Observe(Ptr<const Packet> frame) override
    {
        const Bytes bytes = Peek(frame, PAYLOAD + 6);
        const bool isDio = IsBareControl(frame) && bytes[PAYLOAD + 1] == 1;
        counts[WRAP] += Has(WRAP) && isDio && bytes.back() == 0;
    }
};

} // namespace

std::unique_ptr<FaultyNetwork>
MakeShrNetwork(uint32_t seed)
{
    return std::make_unique<ShrNetwork>(seed);
}

std::unique_ptr<FaultyNetwork>
MakePrimarNetwork(uint32_t seed)
{
    return std::make_unique<PrimarNetwork>(seed);
}

std::unique_ptr<FaultyNetwork>
MakeRplNetwork(uint32_t seed)
{
    return std::make_unique<RplNetwork>(seed);
}

} // namespace ns3::wsn::test
