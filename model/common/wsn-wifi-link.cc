// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wifi-link.h"

#include "ns3/adhoc-wifi-mac.h" // and with it, any release's QueueingWifiMac
#include "ns3/ampdu-subframe-header.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/llc-snap-header.h"
#include "ns3/qos-txop.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <utility>

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(WifiLink);

namespace
{

constexpr double DEAF_SENSITIVITY_DBM = 300;

/// Longer than a SIFS and than preamble detection, shorter than a DIFS.
constexpr int SETTLING_US = 20;

} // namespace

TypeId
WifiLink::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::WifiLink").SetParent<Link>().SetGroupName("WsnRouting");
    return tid;
}

WifiLink::WifiLink() = default;
WifiLink::~WifiLink() = default;

Ptr<Link>
WifiLink::Adapt(Ptr<NetDevice> device)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    if (!wifi)
    {
        return nullptr;
    }
    auto link = CreateObject<WifiLink>();
    link->Attach(wifi);
    return link;
}

void
WifiLink::Attach(Ptr<WifiNetDevice> device)
{
    m_phy = device->GetPhy();
    m_phy->TraceConnectWithoutContext("PhyTxBegin", MakeCallback(&WifiLink::OnTransmit, this));

    m_mac = DynamicCast<QueueingWifiMac>(device->GetMac());
    m_mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&WifiLink::OnAcknowledged, this));
    m_mac->TraceConnectWithoutContext("DroppedMpdu", MakeCallback(&WifiLink::OnDropped, this));
    for (const char* failure : {"MacTxRtsFailed", "MacTxDataFailed"})
    {
        device->GetRemoteStationManager()->TraceConnectWithoutContext(
            failure,
            MakeCallback(&WifiLink::OnFailedAttempt, this));
    }

    std::vector<AcIndex> categories{AC_BE_NQOS};
    if (m_mac->GetQosSupported())
    {
        categories = {AC_BE, AC_BK, AC_VI, AC_VO};
    }
    for (AcIndex category : categories)
    {
        WifiMacQueue* queue = PeekPointer(m_mac->GetTxopQueue(category));
        queue->TraceConnectWithoutContext("Enqueue", MakeBoundCallback(&OnEnqueue, this, queue));
    }
}

void
WifiLink::DoDispose()
{
    m_switchOff.Cancel();
    m_queued.clear();
    m_phy = nullptr;
    m_mac = nullptr;
    Link::DoDispose();
}

bool
WifiLink::ReportsUnicasts() const
{
    return true;
}

std::deque<WifiLink::Queued>::iterator
WifiLink::Find(Ptr<const Packet> packet)
{
    return std::find_if(m_queued.begin(), m_queued.end(), [&packet](const Queued& queued) {
        return queued.mpdu->GetPacket() == packet;
    });
}

void
WifiLink::OnEnqueue(WifiLink* link, WifiMacQueue* queue, Ptr<const WifiFrame> mpdu)
{
    // A unicast leaves the queue just before its outcome is known, so the last to leave stays.
    auto& queued = link->m_queued;
    while (queued.size() > 1 && !queued[0].mpdu->IsQueued() && !queued[1].mpdu->IsQueued())
    {
        queued.pop_front();
    }
    queued.push_back({mpdu, queue, Simulator::Now(), 0});
}

void
WifiLink::OnFailedAttempt(Mac48Address neighbour)
{
    for (Queued& queued : m_queued)
    {
        if (queued.mpdu->IsQueued() && queued.mpdu->GetHeader().GetAddr1() == neighbour)
        {
            ++queued.failures;
            return;
        }
    }
}

void
WifiLink::OnAcknowledged(Ptr<const WifiFrame> mpdu)
{
    if (m_lastRssiDbm)
    {
        // An ACK names no sender, but it is the frame that has just been received.
        RecordRssi(mpdu->GetHeader().GetAddr1(), *m_lastRssiDbm);
    }
    ReportOutcome(mpdu, true);
}

void
WifiLink::OnDropped(WifiMacDropReason reason, Ptr<const WifiFrame> mpdu)
{
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        m_dropTrace(mpdu->GetPacket(), DropReason::RETRY_LIMIT);
        ReportOutcome(mpdu, false);
    }
    else if (reason == WIFI_MAC_DROP_FAILED_ENQUEUE)
    {
        m_dropTrace(mpdu->GetPacket(), DropReason::QUEUE_FULL);
    }
    else
    {
        m_dropTrace(mpdu->GetPacket(), m_on ? DropReason::QUEUE_TIMEOUT : DropReason::NODE_DOWN);
        // A frame can also grow old while it is being retried.
        if (auto queued = Find(mpdu->GetPacket()); queued != m_queued.end() && queued->failures > 0)
        {
            ReportOutcome(mpdu, false);
        }
    }
}

void
WifiLink::ReportOutcome(Ptr<const WifiFrame> mpdu, bool delivered)
{
    auto queued = Find(mpdu->GetPacket());
    if (queued == m_queued.end() || !mpdu->GetHeader().IsData())
    {
        return;
    }
    UnicastOutcome outcome;
    outcome.packet = mpdu->GetPacket();
    outcome.neighbour = mpdu->GetHeader().GetAddr1();
    outcome.delivered = delivered;
    outcome.attempts = queued->failures + (delivered ? 1 : 0);
    outcome.delay = Simulator::Now() - queued->since;
    m_queued.erase(queued);
    // The MAC is in the middle of an exchange; a listener that sends must not re-enter it.
    Simulator::ScheduleNow(
        [link = Ptr<WifiLink>(this), outcome] { link->m_unicastTrace(outcome); });
}

void
WifiLink::OnTransmit(Ptr<const Packet> frame, double /* powerW */)
{
    m_lastSentUid = frame->GetUid();
    if (m_frameTrace.IsEmpty())
    {
        return;
    }
    FrameInfo info{frame, 0, frame->GetSize()};
    Ptr<Packet> body = frame->Copy();
    WifiMacHeader header;
    body->RemoveHeader(header);
    LlcSnapHeader llc;
    if (header.IsData() && body->GetSize() >= llc.GetSerializedSize())
    {
        body->PeekHeader(llc);
        info.etherType = llc.GetType();
    }
    m_frameTrace(info);
}

bool
WifiLink::EnableRssi()
{
    if (!std::exchange(m_recordsRssi, true))
    {
        m_phy->TraceConnectWithoutContext("MonitorSnifferRx",
                                          MakeCallback(&WifiLink::OnReceive, this));
    }
    return true;
}

void
WifiLink::OnReceive(Ptr<const Packet> frame,
                    uint16_t /* frequencyMhz */,
                    WifiTxVector /* txVector */,
                    MpduInfo position,
                    SignalNoiseDbm power,
                    uint16_t /* station */)
{
    m_lastRssiDbm = power.signal;
    Ptr<Packet> mpdu = frame->Copy();
    if (position.type != NORMAL_MPDU)
    {
        AmpduSubframeHeader delimiter;
        mpdu->RemoveHeader(delimiter);
    }
    WifiMacHeader header;
    mpdu->PeekHeader(header);
    if (!header.IsCtl())
    {
        RecordRssi(header.GetAddr2(), power.signal);
    }
}

std::optional<QueueState>
WifiLink::GetQueue() const
{
    // Through the base class: in some releases WifiMacQueue's own count drops expired frames.
    const QueueBase& queue = *m_mac->GetTxopQueue(m_mac->GetQosSupported() ? AC_BE : AC_BE_NQOS);
    const QueueSize limit = queue.GetMaxSize();
    const bool countsFrames = limit.GetUnit() == QueueSizeUnit::PACKETS;
    return QueueState{queue.GetNPackets(),
                      countsFrames ? std::optional(limit.GetValue()) : std::nullopt};
}

bool
WifiLink::Withdraw(Ptr<const Packet> packet)
{
    // In newer releases a broadcast stays in its queue while it is on the air.
    if (m_phy->IsStateTx() && packet->GetUid() == m_lastSentUid)
    {
        return false;
    }
    auto queued = Find(packet);
    if (queued == m_queued.end() || !queued->mpdu->IsQueued() ||
        !queued->mpdu->GetHeader().GetAddr1().IsGroup())
    {
        return false;
    }
    RemoveWifiFrame(*queued->queue, queued->mpdu);
    m_queued.erase(queued);
    return true;
}

bool
WifiLink::SetPowered(bool on)
{
    if (on == m_on)
    {
        return true;
    }
    if (on)
    {
        m_switchOff.Cancel();
        m_phy->SetRxSensitivity(m_sensitivityDbm);
        if (m_phy->IsStateOff())
        {
            DropQueued();
            m_phy->ResumeFromOff();
        }
    }
    else
    {
        // Switching a WifiPhy off in a reception or an exchange leaves it, or its MAC, in a broken
        // state. So it first stops hearing new frames, and goes off when the current one is over.
        m_sensitivityDbm = m_phy->GetRxSensitivity();
        m_phy->SetRxSensitivity(DEAF_SENSITIVITY_DBM);
        m_switchOff = Simulator::Schedule(MicroSeconds(SETTLING_US),
                                          &WifiLink::SwitchOffWhenIdle,
                                          this,
                                          false);
    }
    m_on = on;
    m_powerTrace(on);
    return true;
}

void
WifiLink::SwitchOffWhenIdle(bool wasQuiet)
{
    if (m_phy->IsStateOff())
    {
        return;
    }
    // One quiet moment may be the SIFS in the middle of an exchange; two in a row cannot.
    const bool isQuiet = (m_phy->IsStateIdle() || m_phy->IsStateSleep()) &&
                         !m_mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning();
    if (!isQuiet || !wasQuiet)
    {
        const Time busyFor = m_phy->IsStateSleep() ? Time(0) : m_phy->GetDelayUntilIdle();
        m_switchOff = Simulator::Schedule(busyFor + MicroSeconds(SETTLING_US),
                                          &WifiLink::SwitchOffWhenIdle,
                                          this,
                                          isQuiet);
        return;
    }
    if (m_phy->IsStateSleep())
    {
        m_phy->ResumeFromSleep();
    }
    // First, because some releases empty the queues without a word when the PHY goes off.
    DropQueued();
    m_phy->SetOffMode();
}

void
WifiLink::DropQueued()
{
    for (const Queued& queued : std::exchange(m_queued, {}))
    {
        if (queued.mpdu->IsQueued())
        {
            RemoveWifiFrame(*queued.queue, queued.mpdu);
            m_dropTrace(queued.mpdu->GetPacket(), DropReason::NODE_DOWN);
        }
    }
}

bool
WifiLink::IsPowered() const
{
    return m_on && m_phy && !m_phy->IsStateOff();
}

void
WifiLink::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Queued& queued : m_queued)
    {
        if (queued.mpdu->IsQueued())
        {
            visit(queued.mpdu->GetPacket());
        }
    }
}

} // namespace ns3::wsn
