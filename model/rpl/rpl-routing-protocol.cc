// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-routing-protocol.h"

#include "rpl-router.h"

#include "ns3/abort.h"
#include "ns3/ipv6-extension-demux.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-route.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <sstream>

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_router->GetContext().GetNodeId() << "] "

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplRoutingProtocol");

namespace
{

constexpr uint32_t LOOPBACK = 0;

/// \return whether an address means nothing beyond one link
bool
HasLinkScope(const Ipv6Address& address)
{
    uint8_t octets[16];
    address.GetBytes(octets);
    return address.IsLinkLocal() || (address.IsMulticast() && (octets[1] & 0x0f) <= 2);
}

void
PrintInstance(std::ostream& os, const Instance& instance, Time::Unit unit)
{
    const Dodag& dodag = instance.GetDodag();
    const Dio& dio = dodag.GetDio();
    os << "Instance " << +instance.GetId() << ", DODAG " << dio.dodagId << ", version "
       << +dio.version << ", mode " << +dio.mode << (dio.grounded ? ", grounded" : ", floating")
       << ", rank " << dodag.GetRank() << (dodag.IsLeaf() ? ", leaf" : "") << '\n';
    for (const NeighbourId& id : dodag.GetParents())
    {
        const Offer& offer = dodag.Find(id)->offer;
        os << (id == dodag.GetParent() ? "  ::/0 via " : "  backup parent ") << id.address
           << ", interface " << id.interface << ", rank " << offer.rank << ", ETX "
           << offer.link.etx << '\n';
    }
    for (const auto& [target, route] : instance.GetRoutes().GetAll())
    {
        for (const Hop& hop : route.hops)
        {
            os << "  " << target << (instance.IsStoring() ? " via " : " below ") << hop.via.address;
            if (hop.expiry != Time::Max())
            {
                os << ", expires in " << (hop.expiry - Simulator::Now()).As(unit);
            }
            os << '\n';
        }
    }
}

} // namespace

RoutingProtocol::RoutingProtocol()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::SetIpv6(Ptr<Ipv6> ipv6)
{
    m_ipv6 = DynamicCast<Ipv6L3Protocol>(ipv6);
}

Router&
RoutingProtocol::GetRouter()
{
    // Not in SetIpv6, which InternetStackHelper calls before the extension headers have handlers.
    if (!m_router)
    {
        NS_ABORT_MSG_UNLESS(m_ipv6 && m_ipv6->GetObject<Ipv6ExtensionDemux>(),
                            "RPL: install the IPv6 stack on the node first");
        m_router = std::make_unique<Router>(static_cast<const NodeSettings&>(*this),
                                            static_cast<Traces&>(*this),
                                            m_random,
                                            m_ipv6);
    }
    return *m_router;
}

void
RoutingProtocol::DoInitialize()
{
    NS_ABORT_MSG_UNLESS(objectiveFunction.GetTypeId().IsChildOf(ObjectiveFunction::GetTypeId()),
                        "RPL: " << objectiveFunction.GetTypeId().GetName()
                                << " is not an objective function");
    GetRouter();
    m_started = true;
    for (uint32_t interface = 0; interface < m_ipv6->GetNInterfaces(); ++interface)
    {
        NotifyInterfaceUp(interface);
    }
    Ipv6RoutingProtocol::DoInitialize();
}

void
RoutingProtocol::DoDispose()
{
    m_started = false;
    m_router.reset();
    m_ipv6 = nullptr;
    Ipv6RoutingProtocol::DoDispose();
}

RootSettings
RoutingProtocol::GetRootSettings(const Ipv6Address& dodagPrefix) const
{
    RootSettings settings = *this;
    settings.prefix = dodagPrefix;
    settings.function = objectiveFunction;
    return settings;
}

std::string
RoutingProtocol::FindFault(const RootSettings& settings)
{
    const Ipv6Address& address = settings.prefix;
    std::ostringstream error;
    if (address.IsDocumentation())
    {
        error << "ns-3 forwards nothing to 2001:db8::/32, the documentation prefix, which holds "
              << address << "; use another, such as fd00::";
    }
    else if (address.IsLinkLocal() || address.IsMulticast() || Prefix{address, 64}.Contains("::"))
    {
        error << address << " is not a global or unique-local prefix; use one such as fd00::";
    }
    else if (address.CombinePrefix(Ipv6Prefix(64)) != address)
    {
        error << address << " is not a /64 prefix: its last 64 bits must be zero";
    }
    else if (settings.instanceId > MAX_GLOBAL_INSTANCE)
    {
        error << "instance " << +settings.instanceId << " is local; only 0 to 127 are supported";
    }
    else if (settings.mode > STORING_MULTICAST || settings.preference > 7 ||
             settings.pathControlSize > 7)
    {
        error << "the mode must be at most 3, and the preference and path control size at most 7";
    }
    else if (!settings.IsUsable())
    {
        error << "DioIntervalMin and DioIntervalDoublings must add up to at most 40, "
                 "MinHopRankIncrease be from 1 to 65534, and lifetimes be above 0";
    }
    else if (!settings.function.IsTypeIdSet() ||
             !settings.function.GetTypeId().IsChildOf(ObjectiveFunction::GetTypeId()))
    {
        error << "the objective function must derive from ns3::rpl::ObjectiveFunction";
    }
    else if (!settings.function.GetTypeId().HasConstructor())
    {
        error << "the TypeId of " << settings.function.GetTypeId().GetName()
              << " needs AddConstructor";
    }
    else
    {
        error << settings.function.Create<ObjectiveFunction>()->FindFault();
    }
    return error.str();
}

void
RoutingProtocol::AddRoot(const RootSettings& settings)
{
    std::string error = FindFault(settings);
    NS_ABORT_MSG_UNLESS(error.empty(), "RPL: " << error);
    GetRouter().AddRoot(settings);
}

void
RoutingProtocol::ExcludeInterface(uint32_t interface)
{
    GetRouter().GetContext().outside.insert(interface);
    if (m_started)
    {
        UpdateInterface(interface);
    }
}

void
RoutingProtocol::MapTrafficClass(uint8_t trafficClass, uint8_t instance)
{
    m_instanceOfClass[trafficClass] = instance;
}

void
RoutingProtocol::JoinGroup(const Ipv6Address& group)
{
    NS_ABORT_MSG_IF(!group.IsMulticast() || HasLinkScope(group),
                    "RPL: " << group << " is not a multicast group that reaches beyond one link");
    GetRouter().SetListening(group, true);
}

void
RoutingProtocol::LeaveGroup(const Ipv6Address& group)
{
    GetRouter().SetListening(group, false);
}

void
RoutingProtocol::Reboot()
{
    NS_ABORT_MSG_UNLESS(m_ipv6, "RPL: install the IPv6 stack on the node first");
    Simulator::ScheduleWithContext(m_ipv6->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &RoutingProtocol::DoReboot,
                                   Ptr<RoutingProtocol>(this));
}

void
RoutingProtocol::DoReboot()
{
    if (m_started)
    {
        m_router->Reboot();
    }
}

Instance*
RoutingProtocol::GetInstance(uint8_t instance) const
{
    Instance* found = m_router ? m_router->Find(instance) : nullptr;
    return found && found->GetDodag().HasJoined() ? found : nullptr;
}

std::optional<LinkQuality>
RoutingProtocol::GetLinkQuality(const NeighbourId& neighbour) const
{
    const Neighbour* found = m_router ? m_router->GetContext().neighbours.Find(neighbour) : nullptr;
    return found ? std::optional(found->link.GetQuality()) : std::nullopt;
}

uint64_t
RoutingProtocol::GetMalformedCount() const
{
    return m_router ? m_router->GetContext().malformedCount : 0;
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    GetRouter().AssignStreams(stream + 1);
    return 1 + Router::MAX_INSTANCES;
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t interface)
{
    // At once, since an interface that does not forward solicits routers when it comes up.
    m_ipv6->SetForwarding(interface, true);
    if (!m_started || interface == LOOPBACK)
    {
        return;
    }
    if (m_listening.insert(interface).second)
    {
        Ptr<wsn::Link> link = wsn::Link::Of(m_ipv6->GetNetDevice(interface));
        link->Listen(Ipv6L3Protocol::PROT_NUMBER, MakeBoundCallback(&OnFrame, this, interface));
        link->TraceConnectWithoutContext("Unicast", MakeBoundCallback(&OnUnicast, this, interface));
        link->TraceConnectWithoutContext("Power", MakeBoundCallback(&OnPower, this));
    }
    UpdateInterface(interface);
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t interface)
{
    UpdateInterface(interface);
}

void
RoutingProtocol::UpdateInterface(uint32_t interface)
{
    if (m_started && m_listening.count(interface) > 0)
    {
        m_router->SetActive(interface,
                            m_ipv6->IsUp(interface) &&
                                m_router->GetContext().outside.count(interface) == 0);
    }
}

void
RoutingProtocol::OnFrame(RoutingProtocol* self,
                         uint32_t interface,
                         Ptr<const Packet> packet,
                         const Address& from)
{
    if (self->m_started)
    {
        self->m_router->Receive(interface, packet, from);
    }
}

void
RoutingProtocol::OnUnicast(RoutingProtocol* self,
                           uint32_t interface,
                           const wsn::UnicastOutcome& outcome)
{
    if (self->m_started)
    {
        self->m_router->GetLinks().OnUnicast(interface, outcome);
    }
}

void
RoutingProtocol::OnPower(RoutingProtocol* self, bool on)
{
    if (self->m_started && on)
    {
        self->m_router->Wake();
    }
}

Instance*
RoutingProtocol::ChooseInstance(Ptr<const Packet> packet,
                                uint8_t trafficClass,
                                const Ipv6Address& destination) const
{
    std::optional<uint8_t> wanted;
    if (InstanceTag tag; packet && packet->PeekPacketTag(tag))
    {
        wanted = tag.GetInstanceId();
    }
    else if (auto it = m_instanceOfClass.find(trafficClass); it != m_instanceOfClass.end())
    {
        wanted = it->second;
    }

    // A flow keeps to its instance even while that is detached (RFC 6550, 11.2.1).
    Instance* first = nullptr;
    bool isRoot = false;
    for (const auto& [id, instance] : m_router->GetInstances())
    {
        if (wanted.value_or(id) != id || !instance->GetAddress())
        {
            continue;
        }
        if (instance->Covers(destination))
        {
            return instance.get();
        }
        first = first ? first : instance.get();
        isRoot = isRoot || instance->GetDodag().IsRoot();
    }
    // What lies beyond a root is for another protocol to reach, not for another instance.
    return isRoot || destination.IsMulticast() ? nullptr : first;
}

Ptr<Ipv6Route>
RoutingProtocol::RouteOnLink(const Ipv6Address& destination, Ptr<NetDevice> device) const
{
    const Context& context = m_router->GetContext();
    bool linkScope = HasLinkScope(destination);
    for (uint32_t interface = 0; interface < m_ipv6->GetNInterfaces(); ++interface)
    {
        Ptr<NetDevice> candidate = m_ipv6->GetNetDevice(interface);
        bool isRpl = context.interfaces.count(interface) > 0;
        if (device ? device != candidate : linkScope && !isRpl)
        {
            continue;
        }
        for (uint32_t i = 0; i < m_ipv6->GetNAddresses(interface); ++i)
        {
            Ipv6InterfaceAddress own = m_ipv6->GetAddress(interface, i);
            if (linkScope ? own.GetAddress().IsLinkLocal()
                          : own.GetAddress() == destination ||
                                (!isRpl && own.GetOnLink() && own.IsInSameSubnet(destination)))
            {
                return Stack::MakeRoute(candidate, own.GetAddress(), destination, "::");
            }
        }
    }
    return nullptr;
}

Ptr<Ipv6Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv6Header& header,
                             Ptr<NetDevice> outputDevice,
                             Socket::SocketErrno& error)
{
    const Context& context = GetRouter().GetContext();
    Ipv6Address destination = header.GetDestination();
    Ptr<Ipv6Route> route = RouteOnLink(destination, outputDevice);
    if (!route && !HasLinkScope(destination) &&
        (!outputDevice || context.interfaces.count(m_ipv6->GetInterfaceForDevice(outputDevice))))
    {
        SocketIpv6TclassTag tag;
        uint8_t trafficClass =
            packet && packet->PeekPacketTag(tag) ? tag.GetTclass() : header.GetTrafficClass();
        // Headers cannot be added yet. The whole datagram comes back to RouteInput.
        if (Instance* instance = ChooseInstance(packet, trafficClass, destination);
            instance && instance->IsAttached())
        {
            // List routing may insist on a bound socket's device, which loops back just as well
            // when the gateway is its own address.
            uint32_t back = outputDevice ? m_ipv6->GetInterfaceForDevice(outputDevice) : LOOPBACK;
            route = Stack::MakeRoute(m_ipv6->GetNetDevice(back),
                                     *instance->GetAddress(),
                                     destination,
                                     m_ipv6->GetAddress(back, 0).GetAddress());
        }
    }
    if (!route)
    {
        NS_LOG_INFO("gives a socket no route to "
                    << destination << ": it is not on a link, and no attached instance serves it");
    }
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> packet,
                            const Ipv6Header& header,
                            Ptr<const NetDevice> inputDevice,
                            wsn::RouteCallback<UnicastForwardCallback> forward,
                            wsn::RouteCallback<MulticastForwardCallback> /* forwardMulticast */,
                            wsn::RouteCallback<LocalDeliverCallback> /* deliver */,
                            wsn::RouteCallback<ErrorCallback> fail)
{
    Context& context = GetRouter().GetContext();
    Ipv6Address destination = header.GetDestination();
    if (HasLinkScope(destination) || Stack::IsLeftToRpl(header, packet))
    {
        return true;
    }
    uint32_t interface = m_ipv6->GetInterfaceForDevice(inputDevice);
    Instance* instance = ChooseInstance(packet, header.GetTrafficClass(), destination);
    Datagram datagram{header, {}, packet->Copy()};
    InstanceTag tag;
    datagram.payload->RemovePacketTag(tag);

    bool isRpl = context.interfaces.count(interface) > 0;
    if (interface == LOOPBACK || (isRpl && context.stack.IsOwn(header.GetSource())))
    {
        if (instance)
        {
            m_router->GetForwarder().Originate(*instance, std::move(datagram));
        }
        else
        {
            context.Drop(packet, wsn::DropReason::NO_ROUTE, "no instance serves its destination");
        }
        return true;
    }
    if (destination.IsMulticast() && isRpl)
    {
        // The Forwarder has copied it within the DODAG. A root lets another protocol send it out.
        return instance && !instance->GetDodag().IsRoot();
    }
    if (Ptr<Ipv6Route> route = destination.IsMulticast() ? nullptr : RouteOnLink(destination, {}))
    {
        NS_LOG_LOGIC("forwards packet " << packet->GetUid() << " to " << destination
                                        << ", on a link outside RPL");
        forward(inputDevice, route, packet, header);
        return true;
    }
    if (instance && !header.GetSource().IsLinkLocal())
    {
        m_router->GetForwarder().Admit(*instance, std::move(datagram));
        return true;
    }
    if (!fail.IsNull() && !destination.IsMulticast())
    {
        context.Drop(packet, wsn::DropReason::NO_ROUTE, "no instance can take it into a DODAG");
        fail(packet, header, Socket::ERROR_NOROUTETOHOST);
    }
    return false;
}

void
RoutingProtocol::NotifyAddAddress(uint32_t, Ipv6InterfaceAddress)
{
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t, Ipv6InterfaceAddress)
{
}

void
RoutingProtocol::NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
}

void
RoutingProtocol::NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address)
{
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostream& os = *stream->GetStream();
    os << "Node: " << m_ipv6->GetObject<Node>()->GetId() << ", Time: " << Simulator::Now().As(unit)
       << ", RPL routing table\n";
    for (int id = 0; id <= MAX_GLOBAL_INSTANCE; ++id)
    {
        if (const Instance* instance = GetInstance(id))
        {
            PrintInstance(os, *instance, unit);
        }
    }
    os << std::endl;
}

} // namespace ns3::rpl
