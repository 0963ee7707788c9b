// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-net-device.h"

#include "ns3/abort.h"
#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-radio-energy-model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(RadioLink);
NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

TypeId
RadioLink::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::RadioLink").SetParent<Link>().SetGroupName("WsnRouting");
    return tid;
}

void
RadioLink::Listen(uint16_t etherType, AnyListener listener) const
{
    Link::Listen(etherType, listener);
    constexpr std::array<uint16_t, 3> IP_AND_ARP{0x0800, 0x86dd, 0x0806};
    if (std::count(IP_AND_ARP.begin(), IP_AND_ARP.end(), etherType) == 0)
    {
        m_device->m_listeners.emplace_back(etherType, std::move(listener));
        SetCacheHints({});
    }
}

void
RadioLink::SetCacheHints(const CacheHints& hints) const
{
    CacheHints all = hints;
    all.AddElements(m_device->m_listeners);
    m_device->m_phy->SetCacheHints(all);
}

bool
RadioLink::ReportsUnicasts() const
{
    return m_device->m_mac->Acknowledges();
}

bool
RadioLink::Withdraw(Ptr<const Packet> packet)
{
    return m_device->m_mac->Withdraw(packet);
}

bool
RadioLink::SetAckWriter(AckWriter writer)
{
    return m_device->m_mac->SetAckWriter(writer);
}

bool
RadioLink::SetPowered(bool on)
{
    m_device->m_phy->SetSwitchedOn(on);
    return true;
}

bool
RadioLink::IsPowered() const
{
    return m_device->m_phy->IsOn();
}

bool
RadioLink::EnableRssi()
{
    if (!std::exchange(m_recordsRssi, true))
    {
        m_device->m_phy->TraceConnectWithoutContext("Rx",
                                                    MakeCallback(&RadioLink::OnDecoded, this));
    }
    return true;
}

void
RadioLink::OnDecoded(const RadioFrame& frame, double powerW)
{
    // On the air an ACK or CTS names no sender, so only the node that awaits it knows who that is.
    if (frame.type == RadioFrame::DATA || frame.to == m_device->m_mac->GetAddress())
    {
        RecordRssi(frame.from, 10 * std::log10(powerW) + 30);
    }
}

std::optional<QueueState>
RadioLink::GetQueue() const
{
    return QueueState{m_device->m_mac->GetQueueLength(), m_device->m_mac->GetQueueLimit()};
}

void
RadioLink::ForEachHeldPacket(const Visitor& visit) const
{
    m_device->m_mac->ForEachHeldPacket(visit);
}

void
RadioLink::OnData(const RadioFrame& frame)
{
    m_device->Receive(frame);
}

void
RadioLink::OnFrame(const FrameInfo& frame)
{
    m_frameTrace(frame);
}

void
RadioLink::OnUnicast(const UnicastOutcome& outcome)
{
    m_unicastTrace(outcome);
}

void
RadioLink::OnDrop(Ptr<const Packet> packet, DropReason reason)
{
    m_dropTrace(packet, reason);
}

void
RadioLink::OnPower(bool on)
{
    m_powerTrace(on);
}

TypeId
RadioNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::RadioNetDevice")
                            .SetParent<NetDevice>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<RadioNetDevice>()
                            .AddAttribute("Mtu",
                                          "The largest packet that the device sends, in bytes.",
                                          UintegerValue(2296),
                                          MakeUintegerAccessor(&RadioNetDevice::m_mtu),
                                          MakeUintegerChecker<uint16_t>(1))
                            .AddAttribute("ListenersOnly",
                                          "Whether frames that a protocol listens for on the link, "
                                          "as SHR's and PRIMAR's, go to it alone and not through "
                                          "the node. That is faster, but hides them from packet "
                                          "sockets. IP and ARP always go through the node.",
                                          BooleanValue(false),
                                          MakeBooleanAccessor(&RadioNetDevice::m_listenersOnly),
                                          MakeBooleanChecker())
                            .AddAttribute("Phy",
                                          "The PHY.",
                                          TypeId::ATTR_GET,
                                          PointerValue(),
                                          MakePointerAccessor(&RadioNetDevice::m_phy),
                                          MakePointerChecker<RadioPhy>())
                            .AddAttribute("Mac",
                                          "The MAC.",
                                          TypeId::ATTR_GET,
                                          PointerValue(),
                                          MakePointerAccessor(&RadioNetDevice::m_mac),
                                          MakePointerChecker<RadioMac>())
                            .AddAttribute("EnergyModel",
                                          "The energy model.",
                                          TypeId::ATTR_GET,
                                          PointerValue(),
                                          MakePointerAccessor(&RadioNetDevice::m_energy),
                                          MakePointerChecker<RadioEnergyModel>());
    return tid;
}

RadioNetDevice::RadioNetDevice() = default;
RadioNetDevice::~RadioNetDevice() = default;

void
RadioNetDevice::NotifyConstructionCompleted()
{
    auto link = CreateObject<RadioLink>();
    link->m_device = this;
    m_link = PeekPointer(link);
    AggregateObject(link);
}

void
RadioNetDevice::Assemble(Ptr<RadioPhy> phy,
                         Ptr<RadioMac> mac,
                         Ptr<RadioEnergyModel> energy,
                         Ptr<RadioChannel> channel)
{
    NS_ABORT_MSG_IF(!m_node || m_phy, "A radio is assembled once, after SetNode");
    m_phy = phy;
    m_mac = mac;
    m_energy = energy;
    phy->SetDevice(this);
    phy->SetChannel(channel);
    mac->Attach(phy, m_link);
    energy->SetPhy(phy);
}

void
RadioNetDevice::DoInitialize()
{
    NS_ABORT_MSG_IF(!m_phy, "A radio must be assembled before the run; use WsnRadioHelper");
    m_phy->GetChannel()->Initialize();
    m_phy->Initialize();
    m_mac->Initialize();
    NetDevice::DoInitialize();
}

void
RadioNetDevice::DoDispose()
{
    // The parts stay, inert, for protocols that call on the link as they are disposed of.
    if (m_phy)
    {
        m_energy->Dispose();
        m_mac->Dispose();
        m_phy->Dispose();
    }
    m_node = nullptr;
    m_listeners.clear();
    m_receive.Nullify();
    m_promiscReceive.Nullify();
    NetDevice::DoDispose();
}

bool
RadioNetDevice::Send(Ptr<Packet> packet, const Address& to, uint16_t etherType)
{
    if (packet->GetSize() > m_mtu)
    {
        m_link->OnDrop(packet, DropReason::TOO_BIG);
        return false;
    }
    return m_node && m_mac->Enqueue(packet, Mac48Address::ConvertFrom(to), etherType);
}

bool
RadioNetDevice::SendFrom(Ptr<Packet> packet,
                         const Address& from,
                         const Address& to,
                         uint16_t etherType)
{
    NS_ABORT_MSG_IF(Mac48Address::ConvertFrom(from) != m_mac->GetAddress(),
                    "A radio sends only from its own address");
    return Send(packet, to, etherType);
}

void
RadioNetDevice::Receive(const RadioFrame& frame)
{
    PacketType type = PACKET_OTHERHOST;
    if (frame.to.IsGroup())
    {
        type = frame.to.IsBroadcast() ? PACKET_BROADCAST : PACKET_MULTICAST;
    }
    else if (frame.to == m_mac->GetAddress())
    {
        type = PACKET_HOST;
        frame.arrived = true;
    }
    if (!m_promiscReceive.IsNull())
    {
        m_promiscReceive(this, frame.payload, frame.etherType, frame.from, frame.to, type);
    }
    if (type != PACKET_OTHERHOST && !(m_listenersOnly && PassToListeners(frame)))
    {
        m_receive(this, frame.payload, frame.etherType, frame.from);
    }
}

/// \return whether anyone listens to the frame's EtherType
bool
RadioNetDevice::PassToListeners(const RadioFrame& frame) const
{
    bool isTaken = false;
    for (const auto& [etherType, listener] : m_listeners)
    {
        if (etherType == frame.etherType)
        {
            listener(frame.payload, frame.from);
            isTaken = true;
        }
    }
    return isTaken;
}

Ptr<RadioPhy>
RadioNetDevice::GetPhy() const
{
    return m_phy;
}

Ptr<RadioMac>
RadioNetDevice::GetMac() const
{
    return m_mac;
}

Ptr<RadioEnergyModel>
RadioNetDevice::GetEnergyModel() const
{
    return m_energy;
}

void
RadioNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
RadioNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
RadioNetDevice::GetChannel() const
{
    return m_phy ? m_phy->GetChannel() : nullptr;
}

void
RadioNetDevice::SetAddress(Address address)
{
    m_mac->SetAddress(Mac48Address::ConvertFrom(address));
}

Address
RadioNetDevice::GetAddress() const
{
    return m_mac->GetAddress();
}

bool
RadioNetDevice::SetMtu(uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
RadioNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
RadioNetDevice::IsLinkUp() const
{
    return true;
}

void
RadioNetDevice::AddLinkChangeCallback(Callback<void> /* callback */)
{
}

bool
RadioNetDevice::IsBroadcast() const
{
    return true;
}

Address
RadioNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
RadioNetDevice::IsMulticast() const
{
    return true;
}

Address
RadioNetDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
RadioNetDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

bool
RadioNetDevice::IsBridge() const
{
    return false;
}

bool
RadioNetDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
RadioNetDevice::GetNode() const
{
    return m_node;
}

void
RadioNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
RadioNetDevice::NeedsArp() const
{
    return true;
}

void
RadioNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
RadioNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscReceive = callback;
}

bool
RadioNetDevice::SupportsSendFrom() const
{
    return false;
}

} // namespace ns3::wsn
