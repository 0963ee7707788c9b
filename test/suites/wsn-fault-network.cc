// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-fault-network.h"

#include "ns3/flow-id-tag.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6-routing-protocol.h"
#include "ns3/ipv6.h"
#include "ns3/loopback-net-device.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <sstream>

namespace ns3::wsn::test
{

namespace
{

constexpr double LONGEST_ECHO_S = 3;

/// A node tells only its devices how to hand it a frame, so this one is added to find out.
class Doorman : public LoopbackNetDevice
{
  public:
    void SetReceiveCallback(ReceiveCallback callback) override
    {
        entrance = callback;
    }

    ReceiveCallback entrance;
};

bool
IsActive(const Episode& episode)
{
    return episode.start <= Simulator::Now() && Simulator::Now() < episode.stop;
}

template <typename Ip>
bool
SetUp(Ptr<Ip> ip, Ptr<NetDevice> device, bool up)
{
    const uint32_t interface = ip->GetInterfaceForDevice(device);
    if (ip->IsUp(interface) == up)
    {
        return false;
    }
    up ? ip->SetUp(interface) : ip->SetDown(interface);
    return !up;
}

} // namespace

FaultyNetwork::FaultyNetwork(uint32_t seed)
    : dice(seed),
      m_seed(seed)
{
    // One fault can cure another, as a root's restart does, so most seeds leave some out.
    std::generate_n(m_has.begin(), REBOOT, [&] { return dice.Chance(0.5) || seed % 5 == 1; });
    m_has[FORGERY] = seed % 5 == 2;
}

bool
FaultyNetwork::Has(Fault fault) const
{
    return m_has[fault];
}

Time
FaultyNetwork::GetFaultsEnd() const
{
    return terms.start + terms.warmUp + terms.faults;
}

uint32_t
FaultyNetwork::CountBoots(uint32_t node) const
{
    return m_rebooted.count(node);
}

Episode
FaultyNetwork::Draw(Fault fault, Dice& from)
{
    Episode episode;
    episode.fault = fault;
    // From a blink, which catches a node in the middle of something, to a long absence.
    const bool isBlink = (fault <= INTERFACE_DOWN || fault == REBOOT) && from.Chance(0.3);
    const Time length =
        isBlink ? Seconds(from.Between(0.001, 0.5)) : terms.faults * from.Between(0.1, 0.6);
    // Some end just as recovery is to begin.
    const Time slack = (terms.faults - length) * std::max(0.0, from.Between(-0.2, 1));
    episode.stop = GetFaultsEnd() - slack;
    episode.start = episode.stop - length;
    std::tie(episode.node, episode.other) = links[from.Below(links.size())];
    if (from.Chance(0.5))
    {
        std::swap(episode.node, episode.other);
    }
    episode.island = 1 << episode.node;
    for (const auto& [a, b] : links)
    {
        if ((episode.island >> a & 1) != (episode.island >> b & 1) && from.Chance(0.6))
        {
            episode.island |= (1 << a | 1 << b) & ~(1 << episode.other);
        }
    }
    // A forged copy of a broadcast may be a new packet, so frequent forgery breeds without end.
    episode.chance = from.Between(0.05, 0.5) / (fault == FORGERY ? 10 : 1);
    if (fault == OVERSIZE)
    {
        episode.start = terms.start + terms.warmUp / 2; // So that some arrive, whatever follows.
    }
    return episode;
}

void
FaultyNetwork::Schedule(Episode episode)
{
    Prepare(episode);
    episodes.push_back(episode);
    Simulator::ScheduleWithContext(episode.node, episode.start, [this, episode] {
        episode.fault == REBOOT ? BeginReboot(episode) : Apply(episode, true);
    });
    Simulator::ScheduleWithContext(episode.node, episode.stop, [this, episode] {
        Apply(episode, false);
    });
}

void
FaultyNetwork::ScheduleFaults(bool reboots)
{
    for (int kind = 0; kind < REBOOT; ++kind)
    {
        const auto fault = static_cast<Fault>(kind);
        const bool recurs = fault <= INTERFACE_DOWN || fault == PARTITION || fault == ONE_WAY_LINK;
        for (uint32_t left = Has(fault) ? 1 + dice.Below(recurs ? 3 : 1) : 0; left > 0; --left)
        {
            Schedule(Draw(fault, dice));
        }
    }
    if (reboots)
    {
        ScheduleReboots();
    }
}

void
FaultyNetwork::ScheduleReboots()
{
    // With dice of their own, so that the rest of the schedule is the same without them.
    Dice own(~m_seed);
    for (uint32_t left = own.Chance(0.6) || m_seed % 5 == 1 ? 1 + own.Below(4) : 0; left > 0;
         --left)
    {
        Episode episode = Draw(REBOOT, own);
        if (own.Chance(0.3))
        {
            episode.start = episode.stop; // Nothing below the protocol notices.
        }
        Schedule(episode);
        if (own.Chance(0.3))
        {
            std::swap(episode.node, episode.other); // Neither end of their link remembers it.
            Schedule(episode);
        }
    }
}

void
FaultyNetwork::BeginReboot(const Episode& episode)
{
    const uint32_t node = episode.node;
    const std::string before = PrintTable(node);
    Apply(episode, true);
    Reboot(node);
    Simulator::ScheduleNow([this, node, before] {
        m_rebooted.insert(node);
        counts[REBOOT] += PrintTable(node) != before ? 1 : 0;
    });
}

const Episode*
FaultyNetwork::FindActive(Fault fault) const
{
    const auto found = std::find_if(episodes.begin(), episodes.end(), [fault](const Episode& e) {
        return e.fault == fault && IsActive(e);
    });
    return found == episodes.end() ? nullptr : &*found;
}

bool
FaultyNetwork::Suffers(uint32_t node, Fault fault) const
{
    return std::any_of(episodes.begin(), episodes.end(), [=](const Episode& e) {
        return e.fault == fault && e.node == node && IsActive(e);
    });
}

bool
FaultyNetwork::IsOff(uint32_t node) const
{
    return Suffers(node, CRASH) || Suffers(node, REBOOT);
}

bool
FaultyNetwork::WasRepeated(Ptr<const Packet> packet) const
{
    FlowIdTag tag;
    return packet && packet->FindFirstMatchingByteTag(tag) && m_repeated.count(tag.GetFlowId()) > 0;
}

bool
FaultyNetwork::IsAnyLinkFaulty() const
{
    return FindActive(PARTITION) || FindActive(ONE_WAY_LINK) || FindActive(LOSS);
}

bool
FaultyNetwork::Strikes(Fault fault)
{
    const Episode* episode = FindActive(fault);
    const bool strikes = episode && dice.Chance(episode->chance);
    counts[fault] += strikes ? 1 : 0;
    return strikes;
}

bool
FaultyNetwork::Loses(uint32_t from, uint32_t to)
{
    for (const Episode& e : episodes)
    {
        if (((e.fault == PARTITION && (e.island >> from & 1) != (e.island >> to & 1)) ||
             (e.fault == ONE_WAY_LINK && e.node == from && e.other == to)) &&
            IsActive(e))
        {
            ++counts[e.fault];
            return true;
        }
    }
    return Strikes(LOSS);
}

void
FaultyNetwork::Tap(Ptr<NetDevice> device)
{
    const Ptr<Node> node = device->GetNode();
    if (m_entrances.count(node->GetId()) == 0)
    {
        const auto doorman = CreateObject<Doorman>();
        node->AddDevice(doorman);
        m_entrances[node->GetId()] = doorman->entrance;
    }
    device->SetReceiveCallback(MakeCallback(&FaultyNetwork::Receive, this));
}

bool
FaultyNetwork::Receive(Ptr<NetDevice> device,
                       Ptr<const Packet> frame,
                       uint16_t etherType,
                       const Address& from)
{
    Observe(frame);
    if (Strikes(REPEAT))
    {
        if (FlowIdTag tag; frame->FindFirstMatchingByteTag(tag))
        {
            m_repeated.insert(tag.GetFlowId());
        }
        const Time delay = Seconds(dice.Chance(0.5) ? 0 : dice.Between(0, LONGEST_ECHO_S));
        Simulator::Schedule(std::min(delay, GetFaultsEnd() - Simulator::Now()),
                            [this, device, copy = frame->Copy(), etherType, from] {
                                Inject(device, copy, etherType, from);
                            });
    }
    if (Strikes(CORRUPTION))
    {
        frame = Corrupt(frame);
    }
    else if (Strikes(FORGERY))
    {
        // It may now pass for another frame, and nobody can then know that this one is lost.
        ledger.RecordDrop(frame, DropReason::MALFORMED);
        frame = Forge(frame);
    }
    Inject(device, frame, etherType, from);
    return true;
}

void
FaultyNetwork::Inject(Ptr<NetDevice> device,
                      Ptr<const Packet> frame,
                      uint16_t etherType,
                      const Address& from)
{
    if (Link::Of(device)->IsPowered())
    {
        m_entrances.at(device->GetNode()->GetId())(device, frame, etherType, from);
    }
}

bool
FaultyNetwork::SetInterfaceUp(Ptr<NetDevice> device, bool up)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
    return ipv4 ? SetUp(ipv4, device, up) : SetUp(device->GetNode()->GetObject<Ipv6>(), device, up);
}

FaultyNetwork::Bytes
FaultyNetwork::Peek(Ptr<const Packet> frame, uint32_t count)
{
    Bytes bytes(std::min(count, frame->GetSize()));
    frame->CopyData(bytes.data(), bytes.size());
    return bytes;
}

Ptr<Packet>
FaultyNetwork::Rewrite(Ptr<const Packet> frame, const Bytes& start)
{
    const Ptr<Packet> result = frame->CreateFragment(0, 0);
    result->AddAtEnd(Create<Packet>(start.data(), start.size()));
    result->AddAtEnd(frame->CreateFragment(start.size(), frame->GetSize() - start.size()));
    return result;
}

Ptr<Packet>
FaultyNetwork::Flip(Ptr<const Packet> frame, uint32_t first, uint32_t end)
{
    Bytes bytes = Peek(frame, first + 1 + dice.Below(std::min(end, frame->GetSize()) - first));
    bytes.back() ^= 1 << dice.Below(8);
    return Rewrite(frame, bytes);
}

Ptr<Packet>
FaultyNetwork::Corrupt(Ptr<const Packet> frame)
{
    return dice.Chance(0.3) ? Rewrite(frame, {0xff})
                            : frame->CreateFragment(0, dice.Below(frame->GetSize()));
}

std::string
FaultyNetwork::PrintTable(uint32_t node) const
{
    std::ostringstream text;
    const auto stream = Create<OutputStreamWrapper>(&text);
    const auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
    ipv4 ? ipv4->GetRoutingProtocol()->PrintRoutingTable(stream)
         : nodes.Get(node)->GetObject<Ipv6>()->GetRoutingProtocol()->PrintRoutingTable(stream);
    return text.str();
}

size_t
FaultyNetwork::CountSilentLosses() const
{
    return 0;
}

void
FaultyNetwork::Prepare(Episode& /* episode */)
{
}

void
FaultyNetwork::Mark(Ptr<Packet> /* packet */)
{
}

bool
FaultyNetwork::IsServed(size_t /* flow */) const
{
    return true;
}

bool
FaultyNetwork::Help()
{
    return false;
}

void
FaultyNetwork::StopTraffic()
{
}

std::string
FaultyNetwork::FindLeftovers() const
{
    return "";
}

} // namespace ns3::wsn::test
