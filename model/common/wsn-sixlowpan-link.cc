// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-sixlowpan-link.h"

#include "ns3/sixlowpan-net-device.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(SixLowPanLink);

namespace
{

/// Makes one trace source fire whenever a link's does.
template <typename... Args>
void
Repeat(Ptr<Link> lower, const char* source, TracedCallback<Args...>& trace)
{
    lower->TraceConnectWithoutContext(source,
                                      MakeCallback(&TracedCallback<Args...>::operator(), &trace));
}

void
OnAdaptationDrop(TracedCallback<Ptr<const Packet>, DropReason>* trace,
                 SixLowPanNetDevice::DropReason reason,
                 Ptr<const Packet> packet,
                 Ptr<SixLowPanNetDevice> /* device */,
                 uint32_t /* interface */)
{
    // A fragment that timed out was waiting for a lost one, which has the reason.
    if (reason == SixLowPanNetDevice::DROP_FRAGMENT_BUFFER_FULL)
    {
        (*trace)(packet, DropReason::BUFFER_FULL);
    }
}

} // namespace

TypeId
SixLowPanLink::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::SixLowPanLink").SetParent<Link>().SetGroupName("WsnRouting");
    return tid;
}

Ptr<Link>
SixLowPanLink::Adapt(Ptr<NetDevice> device)
{
    auto sixLowPan = DynamicCast<SixLowPanNetDevice>(device);
    if (!sixLowPan)
    {
        return nullptr;
    }
    auto link = CreateObject<SixLowPanLink>();
    link->m_lower = Link::Of(sixLowPan->GetNetDevice());
    Repeat(link->m_lower, "Unicast", link->m_unicastTrace);
    Repeat(link->m_lower, "Frame", link->m_frameTrace);
    Repeat(link->m_lower, "Drop", link->m_dropTrace);
    Repeat(link->m_lower, "Power", link->m_powerTrace);
    sixLowPan->TraceConnectWithoutContext("Drop",
                                          MakeBoundCallback(&OnAdaptationDrop, &link->m_dropTrace));
    return link;
}

void
SixLowPanLink::DoDispose()
{
    m_lower = nullptr;
    Link::DoDispose();
}

bool
SixLowPanLink::ReportsUnicasts() const
{
    return m_lower->ReportsUnicasts();
}

bool
SixLowPanLink::SetPowered(bool on)
{
    return m_lower->SetPowered(on);
}

bool
SixLowPanLink::IsPowered() const
{
    return m_lower && m_lower->IsPowered();
}

bool
SixLowPanLink::EnableRssi()
{
    return m_lower->EnableRssi();
}

std::optional<double>
SixLowPanLink::GetRssi(const Address& neighbour) const
{
    return m_lower->GetRssi(neighbour);
}

std::optional<QueueState>
SixLowPanLink::GetQueue() const
{
    return m_lower->GetQueue();
}

void
SixLowPanLink::ForEachHeldPacket(const Visitor& visit) const
{
    m_lower->ForEachHeldPacket(visit);
}

} // namespace ns3::wsn
