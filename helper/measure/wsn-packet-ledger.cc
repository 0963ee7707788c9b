// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-packet-ledger.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/simulator.h"

#include <set>
#include <utility>

namespace ns3::wsn
{

namespace
{

/// Both a byte tag, which survives reassembly, and a packet tag, which also marks a fragment that
/// holds nothing but headers.
class LedgerTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::wsn::LedgerTag")
                                .SetParent<Tag>()
                                .SetGroupName("WsnRouting")
                                .AddConstructor<LedgerTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 3 * sizeof(uint64_t) + sizeof(uint32_t) + 1;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(number);
        buffer.WriteU64(sent.GetTimeStep());
        buffer.WriteU64(deadline.GetTimeStep());
        buffer.WriteU32(flow);
        buffer.WriteU8(priority);
    }

    void Deserialize(TagBuffer buffer) override
    {
        number = buffer.ReadU64();
        sent = TimeStep(buffer.ReadU64());
        deadline = TimeStep(buffer.ReadU64());
        flow = buffer.ReadU32();
        priority = buffer.ReadU8();
    }

    void Print(std::ostream& os) const override
    {
        os << "number=" << number;
    }

    uint64_t number{0};
    Time sent;
    Time deadline;
    uint32_t flow{0};
    uint8_t priority{0};
};

std::optional<LedgerTag>
FindTag(Ptr<const Packet> packet)
{
    LedgerTag tag;
    const bool found =
        packet && (packet->PeekPacketTag(tag) || packet->FindFirstMatchingByteTag(tag));
    return found ? std::optional(tag) : std::nullopt;
}

/// Reassembly keeps only the byte tag, so a relay puts the other back.
void
RenewPacketTag(Ptr<const Packet> packet)
{
    if (LedgerTag tag; !packet->PeekPacketTag(tag) && packet->FindFirstMatchingByteTag(tag))
    {
        packet->AddPacketTag(tag);
    }
}

} // namespace

Ptr<Packet>
PacketLedger::MakePacket(uint32_t size, uint8_t priority, Time deadline, uint32_t flow)
{
    NS_ABORT_MSG_IF(size == 0, "The ledger cannot tag an empty packet");
    LedgerTag tag;
    tag.number = m_records.size();
    tag.sent = Simulator::Now();
    tag.deadline = deadline;
    tag.flow = flow;
    tag.priority = priority;
    auto packet = Create<Packet>(size);
    packet->AddByteTag(tag);
    packet->AddPacketTag(tag);

    m_records.push_back({Fate::UNKNOWN, {}, priority});
    m_lastDelays.resize(std::max<size_t>(m_lastDelays.size(), flow + 1));
    m_sources.resize(m_lastDelays.size());
    m_relayed.push_back(false);
    ++m_totals.sent;
    ++m_classes[priority].sent;
    return packet;
}

void
PacketLedger::RecordDelivery(Ptr<const Packet> packet, uint32_t hops)
{
    const auto tag = FindTag(packet);
    if (!tag)
    {
        return;
    }
    if (std::exchange(m_records.at(tag->number).fate, Fate::DELIVERED) == Fate::DELIVERED)
    {
        ++m_duplicates;
        return;
    }
    m_relayedWasDelivered = m_relayedWasDelivered || m_relayed[tag->number];
    const Time delay = Simulator::Now() - tag->sent;
    if (const auto last = std::exchange(m_lastDelays.at(tag->flow), delay))
    {
        m_jitterS += ToSeconds(Abs(delay - *last));
        ++m_jitterSamples;
    }
    for (Totals* totals : {&m_totals, &m_classes[tag->priority]})
    {
        ++totals->delivered;
        if (tag->deadline.IsZero() || delay <= tag->deadline)
        {
            ++totals->onTime;
            totals->onTimeDelayS += ToSeconds(delay);
        }
        totals->hops += hops;
        totals->delayS += ToSeconds(delay);
    }
}

PacketLedger::Record*
PacketLedger::FindOpenRecord(Ptr<const Packet> packet)
{
    const auto tag = FindTag(packet);
    Record* record = tag ? &m_records.at(tag->number) : nullptr;
    return record && record->fate != Fate::DELIVERED ? record : nullptr;
}

void
PacketLedger::RecordDrop(Ptr<const Packet> packet, DropReason reason)
{
    if (Record* record = FindOpenRecord(packet))
    {
        record->fate = Fate::DROPPED;
        record->reason = reason;
    }
}

void
PacketLedger::RecordRelease(Ptr<const Packet> packet)
{
    // This stands only if the copy that it was left to never shows up, and none was lost outright.
    if (const Record* record = FindOpenRecord(packet); record && record->fate != Fate::DROPPED)
    {
        RecordDrop(packet, DropReason::SUPPRESSED);
    }
}

void
PacketLedger::RecordHidden(Ptr<const Packet> packet, bool hidden)
{
    if (Record* record = FindOpenRecord(packet))
    {
        record->fate = hidden ? Fate::HIDDEN : Fate::UNKNOWN;
    }
}

void
PacketLedger::RecordFrame(const Link* sender, const FrameInfo& frame)
{
    ++m_frames;
    if (frame.etherType == 0 || frame.etherType == ArpL3Protocol::PROT_NUMBER)
    {
        return;
    }
    if (const auto tag = FindTag(frame.packet))
    {
        const Link*& source = m_sources.at(tag->flow);
        source = source ? source : sender;
        if (sender != source)
        {
            m_relayed.at(tag->number) = true;
        }
    }
    else
    {
        ++m_controlFrames;
        m_controlBytes += frame.bytes;
    }
}

void
PacketLedger::WatchLink(Ptr<Link> link)
{
    link->TraceConnectWithoutContext(
        "Frame",
        MakeBoundCallback(
            +[](PacketLedger* self, const Link* sender, const FrameInfo& frame) {
                self->RecordFrame(sender, frame);
            },
            this,
            static_cast<const Link*>(PeekPointer(link))));
    link->TraceConnectWithoutContext("Drop", MakeCallback(&PacketLedger::RecordDrop, this));
    m_watched.emplace_back(link);
}

void
PacketLedger::WatchAdaptation(Ptr<Link> link)
{
    link->TraceConnectWithoutContext("Drop", MakeCallback(&PacketLedger::RecordDrop, this));
}

void
PacketLedger::WatchProtocol(Ptr<Object> protocol)
{
    protocol->TraceConnectWithoutContext("Drop", MakeCallback(&PacketLedger::RecordDrop, this));
    protocol->TraceConnectWithoutContext("Release",
                                         MakeCallback(&PacketLedger::RecordRelease, this));
    protocol->TraceConnectWithoutContext("Forward", MakeCallback(&RenewPacketTag));
    m_watched.push_back(protocol);
}

bool
PacketLedger::HasUncountedHops() const
{
    return m_relayedWasDelivered && m_totals.hops <= m_totals.delivered;
}

void
PacketLedger::Report(Results& results) const
{
    std::set<uint64_t> held;
    for (const Ptr<Object>& watched : m_watched)
    {
        if (const auto* holder = dynamic_cast<const PacketHolder*>(PeekPointer(watched)))
        {
            holder->ForEachHeldPacket([&held](Ptr<const Packet> packet) {
                if (const auto tag = FindTag(packet))
                {
                    held.insert(tag->number);
                }
            });
        }
    }

    uint64_t inFlight = 0;
    uint64_t dropped = 0;
    std::map<uint8_t, uint64_t> lost;
    std::map<std::string, uint64_t> drops{{"unknown", 0}};
    for (uint64_t number = 0; number < m_records.size(); ++number)
    {
        const Record& record = m_records[number];
        if (record.fate == Fate::DELIVERED)
        {
            continue;
        }
        if (record.fate == Fate::HIDDEN || held.count(number) > 0)
        {
            ++inFlight;
        }
        else
        {
            ++drops[record.fate == Fate::DROPPED ? ToString(record.reason) : "unknown"];
            ++dropped;
            ++lost[record.priority];
        }
    }
    for (const auto& [reason, count] : drops)
    {
        results.drops[reason] = count;
    }

    Json& metrics = results.metrics;
    metrics["sent"] = m_totals.sent;
    metrics["delivered"] = m_totals.delivered;
    metrics["in_flight"] = inFlight;
    metrics["duplicates"] = m_duplicates;
    metrics["delivery_ratio"] = Ratio(m_totals.delivered, m_totals.sent);
    metrics["loss_ratio"] = Ratio(dropped, m_totals.sent);
    metrics["delay_mean_s"] = Ratio(m_totals.delayS, m_totals.delivered);
    metrics["jitter_mean_s"] = Ratio(m_jitterS, m_jitterSamples);
    metrics["hops_mean"] = Ratio(m_totals.hops, m_totals.delivered);
    metrics["frames"] = m_frames;
    metrics["control_frames"] = m_controlFrames;
    metrics["control_bytes"] = m_controlBytes;

    for (const auto& [priority, totals] : m_classes)
    {
        if (priority != 0)
        {
            results.classes.emplace_back(Json::Object{
                {"priority", priority},
                {"sent", totals.sent},
                {"delivered", totals.delivered},
                {"delivery_ratio", Ratio(totals.delivered, totals.sent)},
                {"loss_ratio",
                 Ratio(lost[priority] + totals.delivered - totals.onTime, totals.sent)},
                {"on_time_ratio", Ratio(totals.onTime, totals.sent)},
                {"delay_mean_s", Ratio(totals.delayS, totals.delivered)},
                {"on_time_delay_mean_s", Ratio(totals.onTimeDelayS, totals.onTime)}});
        }
    }
}

} // namespace ns3::wsn
