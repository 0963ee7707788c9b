// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link.h"

#include "wsn-lr-wpan-link.h"
#include "wsn-sixlowpan-link.h"
#include "wsn-wifi-link.h"

#include "ns3/node.h"

#include <memory>

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(Link);

namespace
{

void
PassToListener(std::shared_ptr<Link::AnyListener> listener,
               Ptr<NetDevice> /* device */,
               Ptr<const Packet> packet,
               uint16_t /* etherType */,
               const Address& from,
               const Address& /* to */,
               NetDevice::PacketType /* type */)
{
    (*listener)(packet, from);
}

} // namespace

TypeId
Link::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::Link")
                            .SetParent<Object>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<Link>()
                            .AddTraceSource("Unicast",
                                            "A unicast was acknowledged, or the MAC gave up on it.",
                                            MakeTraceSourceAccessor(&Link::m_unicastTrace),
                                            "ns3::wsn::Link::UnicastTracedCallback")
                            .AddTraceSource("Frame",
                                            "A frame of any kind started on the air.",
                                            MakeTraceSourceAccessor(&Link::m_frameTrace),
                                            "ns3::wsn::Link::FrameTracedCallback")
                            .AddTraceSource("Drop",
                                            "The MAC lost a packet that it was given to send.",
                                            MakeTraceSourceAccessor(&Link::m_dropTrace),
                                            "ns3::wsn::DropTracedCallback")
                            .AddTraceSource("Power",
                                            "The radio went off, or came on again.",
                                            MakeTraceSourceAccessor(&Link::m_powerTrace),
                                            "ns3::wsn::Link::PowerTracedCallback");
    return tid;
}

Ptr<Link>
Link::Of(Ptr<NetDevice> device)
{
    Ptr<Link> link = device->GetObject<Link>();
    if (!link)
    {
        for (auto adapt : {&WifiLink::Adapt, &LrWpanLink::Adapt, &SixLowPanLink::Adapt})
        {
            link = link ? link : adapt(device);
        }
        if (!link)
        {
            link = CreateObject<Link>();
        }
        device->AggregateObject(link);
    }
    return link;
}

Ptr<NetDevice>
Link::GetDevice() const
{
    return GetObject<NetDevice>();
}

void
Link::Listen(uint16_t etherType, AnyListener listener) const
{
    Ptr<NetDevice> device = GetDevice();
    // ns-3 compares what a callback binds, which it cannot do with a function.
    const auto shared = std::make_shared<AnyListener>(std::move(listener));
    device->GetNode()->RegisterProtocolHandler(MakeBoundCallback(&PassToListener, shared),
                                               etherType,
                                               device);
}

void
Link::SetCacheHints(const CacheHints& /* hints */) const
{
}

bool
Link::ReportsUnicasts() const
{
    return false;
}

bool
Link::Withdraw(Ptr<const Packet> /* packet */)
{
    return false;
}

bool
Link::SetAckWriter(AckWriter /* writer */)
{
    return false;
}

bool
Link::SetPowered(bool /* on */)
{
    return false;
}

bool
Link::IsPowered() const
{
    return true;
}

bool
Link::EnableRssi()
{
    return false;
}

std::optional<double>
Link::GetRssi(const Address& neighbour) const
{
    const auto it = m_rssiDbm.find(neighbour);
    return it == m_rssiDbm.end() ? std::nullopt : std::optional(it->second);
}

void
Link::RecordRssi(const Address& neighbour, double dbm)
{
    m_rssiDbm[neighbour] = dbm;
}

std::optional<QueueState>
Link::GetQueue() const
{
    return std::nullopt;
}

void
Link::ForEachHeldPacket(const Visitor& /* visit */) const
{
}

} // namespace ns3::wsn
