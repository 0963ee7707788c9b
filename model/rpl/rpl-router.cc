// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-router.h"

#include "rpl-function-catalogue.h"
#include "rpl-log.h"
#include "rpl-node-readings.h"

#include "ns3/abort.h"
#include "ns3/ipv6-l3-protocol.h"

#include <algorithm>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplRouter");

using wsn::DropReason;

namespace
{

/// \return whether the datagram is a control message with a valid checksum, which covers its
/// addresses
bool
HasValidChecksum(const Datagram& datagram)
{
    MessageHeader header;
    return datagram.GetIcmpType() == ICMPV6_TYPE && datagram.payload->PeekHeader(header) > 0 &&
           header.IsChecksumOk(datagram.ip.GetSource(), datagram.ip.GetDestination());
}

} // namespace

Router::Router(const NodeSettings& settings,
               Traces& traces,
               Ptr<UniformRandomVariable> random,
               Ptr<Ipv6L3Protocol> ipv6)
    : m_context(settings,
                traces,
                random,
                ipv6,
                [this](Ptr<const Packet> inner) {
                    if (!m_context.interfaces.empty())
                    {
                        LeaveTunnel(inner, *m_context.interfaces.begin());
                    }
                }),
      m_links(m_context, *this),
      m_forwarder(
          m_context,
          m_links,
          [this](uint8_t instanceId) { return Find(instanceId); },
          [this](const Datagram& datagram, const NeighbourId& from) { Exit(datagram, from); })
{
    FunctionCatalogue::Get().AddNode(m_context.readings);
}

Context&
Router::GetContext()
{
    return m_context;
}

LinkMonitor&
Router::GetLinks()
{
    return m_links;
}

Forwarder&
Router::GetForwarder()
{
    return m_forwarder;
}

const std::map<uint8_t, std::unique_ptr<Instance>>&
Router::GetInstances() const
{
    return m_instances;
}

Instance*
Router::Find(uint8_t instanceId) const
{
    auto it = m_instances.find(instanceId);
    return it == m_instances.end() ? nullptr : it->second.get();
}

Instance*
Router::FindOrAdd(uint8_t instanceId)
{
    if (!Find(instanceId) && m_instances.size() < MAX_INSTANCES)
    {
        auto send = [this](Instance& instance, Datagram datagram) {
            m_forwarder.Originate(instance, std::move(datagram));
        };
        auto instance = std::make_unique<Instance>(instanceId, m_context, m_links, send);
        if (m_firstStream)
        {
            instance->AssignStream(*m_firstStream + m_instances.size());
        }
        m_instances[instanceId] = std::move(instance);
    }
    return Find(instanceId);
}

void
Router::AssignStreams(int64_t stream)
{
    m_firstStream = stream;
    for (const auto& [id, instance] : m_instances)
    {
        instance->AssignStream(stream++);
    }
}

void
Router::AddRoot(const RootSettings& settings)
{
    Instance* instance = FindOrAdd(settings.instanceId);
    NS_ABORT_MSG_UNLESS(instance, "RPL: a node can be in at most 8 instances");
    m_roots[settings.instanceId] = settings;
    if (!m_context.interfaces.empty())
    {
        instance->StartAsRoot(settings);
    }
}

void
Router::SetListening(const Ipv6Address& group, bool listening)
{
    bool changed =
        listening ? m_context.groups.insert(group).second : m_context.groups.erase(group) > 0;
    if (!changed)
    {
        return;
    }
    if (listening)
    {
        m_context.stack.GetIpv6()->AddMulticastAddress(group);
    }
    else
    {
        m_context.stack.GetIpv6()->RemoveMulticastAddress(group);
    }
    for (const auto& [id, instance] : m_instances)
    {
        if (instance->GetMode() == STORING_MULTICAST)
        {
            instance->GetDownward().Advertise({group});
        }
    }
}

void
Router::SetActive(uint32_t interface, bool active)
{
    auto& interfaces = m_context.interfaces;
    if (active == (interfaces.count(interface) > 0))
    {
        return;
    }
    NS_LOG_INFO((active ? "starts" : "stops") << " RPL on interface " << interface);
    if (active)
    {
        interfaces.insert(interface);
        m_context.readings->OnInterfaceAdded(interface);
        if (interfaces.size() == 1)
        {
            Start();
            return;
        }
        for (const auto& [id, instance] : m_instances)
        {
            instance->RequestDaos(); // Children there may not have noticed that it was down.
        }
        return;
    }

    interfaces.erase(interface);
    bool lostAddress = std::any_of(m_instances.begin(), m_instances.end(), [this](const auto& e) {
        const auto& address = e.second->GetAddress();
        return address && !m_context.stack.IsOwn(*address);
    });
    if (!interfaces.empty() && !lostAddress)
    {
        m_links.RemoveInterface(interface);
        return;
    }
    Stop();
    if (!interfaces.empty())
    {
        Start();
    }
}

void
Router::Reboot()
{
    NS_LOG_INFO("reboots");
    Stop();
    for (const auto& [id, instance] : m_instances)
    {
        instance->GetDownward().RestartPathSequence();
    }
    // A new fragment id, or a receiver might join new fragments to those from before the reboot.
    m_context.stack.Restart(m_context.Draw(INT32_MAX));
    if (!m_context.interfaces.empty())
    {
        Start();
    }
}

void
Router::Wake()
{
    NS_LOG_INFO("has its radio on again, and advertises itself and its routes");
    for (const auto& [id, instance] : m_instances)
    {
        instance->ResetTrickle();
        instance->GetDownward().AdvertiseAll();
    }
}

void
Router::Start()
{
    if (!ObjectiveFunction::IsBuiltIn(m_context.settings.objectiveFunction.GetTypeId()))
    {
        m_context.readings->EnableRssi();
    }
    m_links.Start();
    for (const auto& [id, settings] : m_roots)
    {
        Find(id)->StartAsRoot(settings);
    }
    ScheduleDis(m_context.settings.disDelay);
}

void
Router::Stop()
{
    m_disAlarm.Cancel();
    for (const auto& [id, instance] : m_instances)
    {
        instance->Reset();
    }
    m_links.Stop();
}

void
Router::ScheduleDis(Time delay)
{
    if (m_context.settings.disInterval.IsZero())
    {
        return;
    }
    m_disAlarm.Set(m_context.Jitter(delay, 0.5, 1), [this] {
        bool hasJoinedAny = false;
        for (const auto& [id, instance] : m_instances)
        {
            const Dodag& dodag = instance->GetDodag();
            hasJoinedAny |= dodag.HasJoined();
            if (dodag.HasJoined() && !dodag.GetParent() && dodag.GetRole() != Dodag::Role::ROOT)
            {
                NS_LOG_INFO("solicits DIOs: it has no parent in instance " << +id);
                m_context.Multicast(Dis{id, {}, {}});
            }
        }
        if (!hasJoinedAny)
        {
            NS_LOG_INFO("solicits DIOs: it has joined no DODAG");
            m_context.Multicast(Dis{});
        }
        ScheduleDis(m_context.settings.disInterval);
    });
}

bool
Router::IsControlForThisNode(const Datagram& datagram) const
{
    Ipv6Address destination = datagram.ip.GetDestination();
    return datagram.GetIcmpType() == ICMPV6_TYPE &&
           (destination == AllRplNodes() || m_context.stack.IsOwn(destination));
}

void
Router::Receive(uint32_t interface, Ptr<const Packet> packet, const Address& linkSource)
{
    auto datagram = Datagram::Parse(packet);
    if (!datagram)
    {
        m_context.Drop(packet, DropReason::MALFORMED, "its IPv6 or RPL headers cannot be read");
        return;
    }
    if (!datagram->HasRplHeaders() && !IsControlForThisNode(*datagram))
    {
        return; // IPv6 has dealt with it.
    }
    if (m_context.interfaces.count(interface) == 0)
    {
        // RPL's headers must not enter the domain from outside (RFC 6554, 5.1).
        bool isOutside = m_context.outside.count(interface) > 0;
        if (datagram->HasRplHeaders())
        {
            m_context.Drop(packet,
                           isOutside ? DropReason::NO_ROUTE : DropReason::NODE_DOWN,
                           "RPL is not running on the interface that it came in on");
        }
        return;
    }

    Ipv6Address source = datagram->ip.GetSource();
    // A damaged address would make a second neighbour, which would take the link's measurements.
    const bool namesSender =
        source.IsLinkLocal() &&
        (m_context.neighbours.Find({interface, source}) || HasValidChecksum(*datagram));
    auto from =
        m_links.Hear(interface, linkSource, namesSender ? std::optional(source) : std::nullopt);
    if (!from)
    {
        m_context.Drop(packet,
                       DropReason::BUFFER_FULL,
                       "the neighbour table has no room for its sender");
    }
    else if (datagram->HasRplHeaders())
    {
        m_forwarder.Receive(std::move(*datagram), *from);
    }
    else
    {
        ReceiveControl(*datagram, *from);
    }
}

void
Router::Exit(const Datagram& datagram, const NeighbourId& from)
{
    Ipv6Address destination = datagram.ip.GetDestination();
    if (IsControlForThisNode(datagram))
    {
        ReceiveControl(datagram, from);
    }
    else if (datagram.ip.GetNextHeader() == Ipv6Header::IPV6_IPV6 &&
             (destination.IsMulticast() || m_context.stack.IsOwn(destination)))
    {
        LeaveTunnel(datagram.payload, from.interface);
    }
    else
    {
        NS_LOG_LOGIC("hands packet " << datagram.payload->GetUid() << " for " << destination
                                     << " up to IPv6");
        m_context.stack.HandUp(datagram, from.interface);
    }
}

void
Router::LeaveTunnel(Ptr<const Packet> inner, uint32_t interface)
{
    // A link-local datagram cannot have come from beyond the link.
    auto datagram = Datagram::Parse(inner);
    if (!datagram || datagram->rpl.route || datagram->ip.GetSource().IsLinkLocal())
    {
        m_context.Drop(inner,
                       DropReason::MALFORMED,
                       "it left a tunnel unreadable, source-routed or link-local");
        return;
    }
    NS_LOG_LOGIC("takes packet " << inner->GetUid() << " out of its tunnel");
    m_context.stack.HandUp(*datagram, interface);
}

void
Router::ReceiveControl(const Datagram& datagram, const NeighbourId& from)
{
    Ipv6Address source = datagram.ip.GetSource();
    Ipv6Address destination = datagram.ip.GetDestination();
    MessageHeader header;
    datagram.payload->PeekHeader(header);
    const auto& message = header.GetMessage();
    const auto* dis = message ? std::get_if<Dis>(&*message) : nullptr;
    const auto* dio = message ? std::get_if<Dio>(&*message) : nullptr;
    if (!message || !header.IsChecksumOk(source, destination) ||
        ((dis || dio) && !source.IsLinkLocal()) ||
        (dio && dio->configuration && !dio->configuration->IsUsable()))
    {
        m_context.Drop(datagram.payload,
                       DropReason::MALFORMED,
                       "the control message has a bad format, checksum, source or configuration");
        return;
    }
    NS_LOG_DEBUG("receives from " << source << ": " << header);
    m_context.traces.rxTrace(*message, source);

    bool multicast = destination.IsMulticast();
    if (dis)
    {
        for (const auto& [id, instance] : m_instances)
        {
            instance->Receive(*dis, from, multicast);
        }
    }
    else if (dio)
    {
        ReceiveDio(*dio, from, multicast);
    }
    else if (const auto* dao = std::get_if<Dao>(&*message))
    {
        if (Instance* instance = multicast ? nullptr : Find(dao->instanceId))
        {
            instance->Receive(*dao, datagram, from);
        }
    }
    else if (Instance* instance = Find(std::get<DaoAck>(*message).instanceId))
    {
        instance->Receive(std::get<DaoAck>(*message), source);
    }
}

void
Router::ReceiveDio(const Dio& dio, const NeighbourId& from, bool multicast)
{
    for (const PrefixInformation& p : dio.prefixes)
    {
        if (p.routerAddress)
        {
            m_context.neighbours.AddAddress(from, p.prefix.address);
        }
    }
    if (Instance* instance =
            dio.instanceId <= MAX_GLOBAL_INSTANCE ? FindOrAdd(dio.instanceId) : nullptr)
    {
        instance->Receive(dio, from, multicast);
    }
    else
    {
        NS_LOG_DEBUG("ignores instance " << +dio.instanceId << ": it is local, or one too many");
    }
    if (!multicast)
    {
        m_links.HearAnswer(from);
    }
}

void
Router::OnLinkChanged(const NeighbourId& id, const LinkQuality& link, bool wasReachable)
{
    for (const auto& entry : m_instances)
    {
        entry.second->OnLinkChanged(id, link, wasReachable);
    }
}

void
Router::OnNeighbourRemoved(const NeighbourId& id)
{
    for (const auto& entry : m_instances)
    {
        entry.second->OnNeighbourRemoved(id);
    }
}

bool
Router::IsNeeded(const NeighbourId& id) const
{
    return std::any_of(m_instances.begin(), m_instances.end(), [&id](const auto& entry) {
        const auto& parents = entry.second->GetDodag().GetParents();
        return std::find(parents.begin(), parents.end(), id) != parents.end() ||
               (entry.second->IsStoring() && entry.second->GetRoutes().Uses(id));
    });
}

std::vector<NeighbourId>
Router::ListProspects(size_t& preferredCount) const
{
    std::vector<NeighbourId> prospects;
    preferredCount = 0;
    for (const auto& entry : m_instances)
    {
        const Dodag& dodag = entry.second->GetDodag();
        for (const auto& [id, candidate] : dodag.GetCandidates())
        {
            if (id == dodag.GetParent())
            {
                prospects.insert(prospects.begin(), id);
                ++preferredCount;
            }
            // Where cost is a metric and not the rank, a sibling may be the better parent.
            else if (candidate.dio.rank < dodag.GetRank() ||
                     (candidate.dio.rank == dodag.GetRank() && !candidate.dio.metrics.IsEmpty()))
            {
                prospects.push_back(id);
            }
        }
    }
    return prospects;
}

} // namespace ns3::rpl
