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

void
SixLowPanLink::ForEachHeldPacket(const Visitor& visit) const
{
    m_lower->ForEachHeldPacket(visit);
}

} // namespace ns3::wsn
