// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-lr-wpan-link.h"

#include "wsn-ns3-compat.h"

#include "ns3/boolean.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-mac.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/mac48-address.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(LrWpanLink);

namespace
{

/// \return the 48-bit address by which the layers above a device know a short one
Mac48Address
ToPseudoAddress(const Mac16Address& shortAddress, const NetDevice& device)
{
    uint8_t octets[Address::MAX_SIZE];
    device.GetBroadcast().CopyTo(octets);
    shortAddress.CopyTo(octets + 4);
    Mac48Address address;
    address.CopyFrom(octets);
    return address;
}

} // namespace

TypeId
LrWpanLink::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::LrWpanLink").SetParent<Link>().SetGroupName("WsnRouting");
    return tid;
}

Ptr<Link>
LrWpanLink::Adapt(Ptr<NetDevice> device)
{
    auto wpan = DynamicCast<lrwpan::LrWpanNetDevice>(device);
    if (!wpan)
    {
        return nullptr;
    }
    auto link = CreateObject<LrWpanLink>();
    BooleanValue usesAcks;
    wpan->GetAttribute("UseAcks", usesAcks);
    link->m_usesAcks = usesAcks.Get();
    for (auto [source, method] : {std::pair{"MacTxEnqueue", &LrWpanLink::OnEnqueue},
                                  {"MacTxDequeue", &LrWpanLink::OnDequeue},
                                  {"MacTx", &LrWpanLink::OnTransmit},
                                  {"MacTxOk", &LrWpanLink::OnSuccess},
                                  {"MacTxDrop", &LrWpanLink::OnDrop}})
    {
        wpan->GetMac()->TraceConnectWithoutContext(source, MakeCallback(method, PeekPointer(link)));
    }
    return link;
}

void
LrWpanLink::DoDispose()
{
    m_queued.clear();
    m_channel = nullptr;
    Link::DoDispose();
}

bool
LrWpanLink::ReportsUnicasts() const
{
    return m_usesAcks;
}

bool
LrWpanLink::IsFirst(Ptr<const Packet> frame) const
{
    return !m_queued.empty() && m_queued.front().frame == frame;
}

void
LrWpanLink::OnEnqueue(Ptr<const Packet> frame)
{
    m_queued.push_back({frame, Simulator::Now(), 0});
}

void
LrWpanLink::OnDequeue(Ptr<const Packet> frame)
{
    if (IsFirst(frame))
    {
        m_queued.pop_front();
    }
}

void
LrWpanLink::OnTransmit(Ptr<const Packet> frame)
{
    // The MAC's own count includes attempts that never won the channel.
    bool isQueued = IsFirst(frame);
    if (isQueued)
    {
        ++m_queued.front().attempts;
    }
    if (IsPowered())
    {
        m_frameTrace({frame, isQueued ? ETHER_TYPE : uint16_t{0}, frame->GetSize()});
    }
}

void
LrWpanLink::OnSuccess(Ptr<const Packet> frame)
{
    if (IsFirst(frame))
    {
        ReportOutcome(true);
    }
}

void
LrWpanLink::OnDrop(Ptr<const Packet> frame)
{
    if (!IsPowered())
    {
        m_dropTrace(frame, DropReason::NODE_DOWN);
    }
    else if (!IsFirst(frame))
    {
        m_dropTrace(frame, DropReason::QUEUE_FULL);
    }
    else
    {
        auto mac = GetObject<lrwpan::LrWpanNetDevice>()->GetMac();
        bool triedAll = m_queued.front().attempts > mac->GetMacMaxFrameRetries();
        m_dropTrace(frame, triedAll ? DropReason::RETRY_LIMIT : DropReason::CHANNEL_BUSY);
        ReportOutcome(false);
    }
}

void
LrWpanLink::ReportOutcome(bool delivered)
{
    const Queued& queued = m_queued.front();
    lrwpan::LrWpanMacHeader header;
    queued.frame->PeekHeader(header);
    Mac16Address destination = header.GetShortDstAddr();
    if (!header.IsData() || !header.IsAckReq() || destination.IsBroadcast() ||
        destination.IsMulticast())
    {
        return;
    }
    const Mac48Address neighbour = ToPseudoAddress(destination, *GetDevice());
    if (delivered && m_lastRssiDbm)
    {
        // An ACK names no sender, but it is the frame that has just been received.
        RecordRssi(neighbour, *m_lastRssiDbm);
    }

    UnicastOutcome outcome;
    outcome.packet = queued.frame;
    outcome.neighbour = neighbour;
    outcome.delivered = delivered;
    outcome.attempts = queued.attempts;
    outcome.delay = Simulator::Now() - queued.since;
    // The MAC is in the middle of an exchange; a listener that sends must not re-enter it.
    Simulator::ScheduleNow(
        [link = Ptr<LrWpanLink>(this), outcome] { link->m_unicastTrace(outcome); });
}

template <typename Device>
void
LrWpanLink::OnReceive(uint32_t length, Ptr<Packet> frame, uint8_t lqi, int8_t rssiDbm)
{
    m_lastRssiDbm = rssiDbm;
    const Ptr<Device> device = GetObject<Device>();
    lrwpan::LrWpanMacHeader header;
    frame->PeekHeader(header);
    if (header.GetSrcAddrMode() == lrwpan::LrWpanMacHeader::SHORTADDR)
    {
        RecordRssi(ToPseudoAddress(header.GetShortSrcAddr(), *device), rssiDbm);
    }
    device->GetMac()->PdDataIndication(length, frame, lqi, rssiDbm);
}

template <typename Device>
void
LrWpanLink::ConnectPhyToMac(Device& device)
{
    if constexpr (LR_WPAN_REPORTS_RSSI)
    {
        // No trace source has the RSSI, so this link passes each frame on to the MAC.
        if (m_recordsRssi)
        {
            device.GetPhy()->SetPdDataIndicationCallback(
                MakeCallback(&LrWpanLink::OnReceive<Device>, this));
            return;
        }
    }
    device.GetPhy()->SetPdDataIndicationCallback(
        MakeCallback(&lrwpan::LrWpanMac::PdDataIndication, device.GetMac()));
}

bool
LrWpanLink::EnableRssi()
{
    m_recordsRssi = LR_WPAN_REPORTS_RSSI;
    if (m_recordsRssi && IsPowered())
    {
        auto device = GetObject<lrwpan::LrWpanNetDevice>();
        device->Initialize(); // Or it would connect the PHY to the MAC again later.
        ConnectPhyToMac(*device);
    }
    return m_recordsRssi;
}

void
LrWpanLink::SetQueueLimit(uint32_t frames)
{
    LimitLrWpanQueue(GetObject<lrwpan::LrWpanNetDevice>()->GetMac(), frames);
    m_queueLimit = CAN_LIMIT_LR_WPAN_QUEUE ? std::optional(frames) : std::nullopt;
}

std::optional<QueueState>
LrWpanLink::GetQueue() const
{
    return QueueState{static_cast<uint32_t>(m_queued.size()), m_queueLimit};
}

bool
LrWpanLink::SetPowered(bool on)
{
    m_switchedOn = on;
    ApplyPower();
    return true;
}

void
LrWpanLink::SetBatteryEmpty(bool empty)
{
    m_batteryEmpty = empty;
    ApplyPower();
}

void
LrWpanLink::ApplyPower()
{
    const bool on = m_switchedOn && !m_batteryEmpty;
    if (on == IsPowered())
    {
        return;
    }
    // The MAC aborts if the PHY changes state behind its back. So the PHY runs on, but passes
    // nothing up, and sends what is queued into a channel that nobody listens to.
    auto device = GetObject<lrwpan::LrWpanNetDevice>();
    auto phy = device->GetPhy();
    if (on)
    {
        phy->SetChannel(DynamicCast<SpectrumChannel>(m_channel));
        ConnectPhyToMac(*device);
        m_channel = nullptr;
    }
    else
    {
        device->Initialize(); // Later releases connect the PHY to the MAC only then.
        m_channel = phy->GetChannel();
        phy->SetChannel(CreateObject<SingleModelSpectrumChannel>());
        phy->SetPdDataIndicationCallback({});
    }
    m_powerTrace(on);
}

bool
LrWpanLink::IsPowered() const
{
    return !m_channel;
}

void
LrWpanLink::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Queued& queued : m_queued)
    {
        visit(queued.frame);
    }
}

} // namespace ns3::wsn
