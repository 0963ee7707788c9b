// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-forwarder.h"

#include "ns3/icmpv6-header.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::rpl
{

using wsn::DropReason;

namespace
{

/// Destination Unreachable's code (RFC 6554, 6).
constexpr uint8_t ERROR_IN_SOURCE_ROUTE = 7;

/// \return the datagram inside a new one (RFC 2473)
Datagram
Encapsulate(const Datagram& inner, const Ipv6Address& entry, const Ipv6Address& exit)
{
    Datagram outer = Datagram::Make(entry, exit, Ipv6Header::IPV6_IPV6, inner.Assemble());
    outer.ip.SetTrafficClass(inner.ip.GetTrafficClass());
    return outer;
}

/// \return the child that a stored route leads to
std::optional<NeighbourId>
FindChild(const Instance& instance, const Ipv6Address& destination)
{
    const Route* route = instance.IsStoring() ? instance.GetRoutes().Lookup(destination) : nullptr;
    return route ? std::optional(route->hops.back().via) : std::nullopt;
}

} // namespace

Forwarder::Forwarder(Context& context, LinkMonitor& links, Finder findInstance, Exit exit)
    : m_context(context),
      m_links(links),
      m_findInstance(std::move(findInstance)),
      m_exit(std::move(exit))
{
}

void
Forwarder::Originate(Instance& instance, Datagram datagram)
{
    // A datagram may have only one header of each of these kinds.
    uint8_t first = datagram.ip.GetNextHeader();
    bool isTaken = first == Ipv6Header::IPV6_EXT_HOP_BY_HOP ||
                   first == Ipv6Header::IPV6_EXT_ROUTING ||
                   first == Ipv6Header::IPV6_EXT_FRAGMENTATION;
    bool tunnel = isTaken || !instance.Covers(datagram.ip.GetDestination());
    Launch(instance, std::move(datagram), tunnel);
}

void
Forwarder::Admit(Instance& instance, Datagram datagram)
{
    if (SpendHop(datagram))
    {
        Launch(instance, std::move(datagram), true);
    }
}

void
Forwarder::Launch(Instance& instance, Datagram datagram, bool tunnel)
{
    const Dodag& dodag = instance.GetDodag();
    if (!instance.GetAddress())
    {
        Refuse(datagram);
        return;
    }
    if (dodag.IsRoot() && instance.GetMode() == NON_STORING)
    {
        LaunchFromRoot(instance, std::move(datagram), tunnel);
        return;
    }

    Ipv6Address destination = datagram.ip.GetDestination();
    auto child = FindChild(instance, destination);
    auto nextHop = child ? child : dodag.GetParent();
    if (!nextHop)
    {
        Refuse(datagram);
        return;
    }
    if (tunnel)
    {
        Ipv6Address exit = instance.Covers(destination) ? destination : dodag.GetDio().dodagId;
        datagram = Encapsulate(datagram, *instance.GetAddress(), exit);
    }
    datagram.rpl.info = PacketInfo{instance.GetId(), 0, child.has_value()};
    if (destination.IsMulticast())
    {
        CopyToGroup(instance, datagram, std::nullopt);
    }
    else
    {
        Send(datagram, *nextHop);
    }
}

void
Forwarder::LaunchFromRoot(Instance& instance, Datagram datagram, bool tunnel)
{
    Ipv6Address root = *instance.GetAddress();
    auto path = instance.GetRoutes().GetSourceRoute(root, datagram.ip.GetDestination());
    if (path.empty())
    {
        Refuse(datagram);
        return;
    }
    if (tunnel)
    {
        // The inner hop limit pays for the tunnel, which ends where that would run out (4.1).
        uint8_t hopLimit = std::max<uint8_t>(datagram.ip.GetHopLimit(), 1);
        path.resize(std::min<size_t>(path.size(), hopLimit));
        datagram.ip.SetHopLimit(hopLimit - (path.size() - 1));
        datagram = Encapsulate(datagram, root, path.back());
        datagram.ip.SetHopLimit(hopLimit);
    }
    datagram.ip.SetDestination(path.front());
    if (path.size() == 1)
    {
        datagram.rpl.info = PacketInfo{instance.GetId(), 0, true};
    }
    else
    {
        datagram.rpl.route =
            SourceRoute{static_cast<uint8_t>(path.size() - 1), {path.begin() + 1, path.end()}};
    }
    SendToAddress(datagram);
}

void
Forwarder::Receive(Datagram datagram, const NeighbourId& from)
{
    Ipv6Address destination = datagram.ip.GetDestination();
    bool isOwn = m_context.stack.IsOwn(destination);
    if (const auto& route = datagram.rpl.route)
    {
        if (!isOwn)
        {
            m_context.Drop(datagram.payload, DropReason::MALFORMED); // Source routes are strict.
        }
        else if (route->segmentsLeft > 0)
        {
            FollowSourceRoute(std::move(datagram));
        }
        else
        {
            m_exit(datagram, from);
        }
        return;
    }

    Instance* instance = m_findInstance(datagram.rpl.info->instanceId);
    bool isKnown = instance && instance->GetDodag().HasJoined();
    if (isKnown && datagram.rpl.info->senderRank == 0)
    {
        NoteSource(*instance, datagram.ip.GetSource(), from);
    }
    if (isKnown && !datagram.rpl.info->down)
    {
        instance->OnUpwardPacket(from);
    }
    if (isKnown && !IsConsistent(*instance, datagram, from))
    {
        m_context.Drop(datagram.payload, DropReason::LOOP);
    }
    else if (isOwn)
    {
        m_exit(datagram, from);
    }
    else if (!isKnown || destination.IsLinkLocal() || datagram.ip.GetSource().IsLinkLocal())
    {
        Refuse(datagram);
    }
    else if (destination.IsMulticast())
    {
        RelayMulticast(*instance, std::move(datagram), from);
    }
    else
    {
        Relay(*instance, std::move(datagram), from);
    }
}

void
Forwarder::NoteSource(const Instance& instance, const Ipv6Address& source, const NeighbourId& from)
{
    // No router has touched the packet, so its source is the neighbour. That is how a parent in
    // non-storing mode, which never reads a DAO, can place a child's address in a source route.
    Neighbour* neighbour = m_context.neighbours.Find(from);
    if (neighbour && instance.GetMode() == NON_STORING)
    {
        m_context.neighbours.AddAddress(from, source);
        neighbour->keepUntil = Simulator::Now() + instance.GetLifetime();
    }
}

bool
Forwarder::IsConsistent(Instance& instance, Datagram& datagram, const NeighbourId& from)
{
    PacketInfo& info = *datagram.rpl.info;
    uint16_t rank = instance.GetDodag().GetDagRank();
    if (!instance.IsAttached() || info.forwardingError || info.senderRank == 0 ||
        (info.down ? info.senderRank <= rank : info.senderRank >= rank))
    {
        return true;
    }
    instance.OnInconsistency(from);
    return !std::exchange(info.rankError, true);
}

bool
Forwarder::SpendHop(Datagram& datagram)
{
    if (datagram.ip.GetHopLimit() <= 1)
    {
        m_context.Drop(datagram.payload, DropReason::HOP_LIMIT);
        m_context.stack.SendError(datagram,
                                  Icmpv6Header::ICMPV6_ERROR_TIME_EXCEEDED,
                                  Icmpv6Header::ICMPV6_HOPLIMIT);
        return false;
    }
    datagram.ip.SetHopLimit(datagram.ip.GetHopLimit() - 1);
    m_context.traces.forwardTrace(datagram.payload);
    return true;
}

void
Forwarder::Relay(Instance& instance, Datagram datagram, const NeighbourId& from)
{
    const Dodag& dodag = instance.GetDodag();
    PacketInfo& info = *datagram.rpl.info;
    Ipv6Address destination = datagram.ip.GetDestination();
    if (dodag.IsLeaf())
    {
        // It forwards nothing, and sets no flag (11.2). The sender has an old idea of it.
        instance.OnInconsistency(from);
        m_context.Drop(datagram.payload, DropReason::NO_ROUTE);
        return;
    }
    bool isReturned = std::exchange(info.forwardingError, false);
    if (isReturned)
    {
        instance.GetDownward().RemoveVia(from, destination);
    }

    auto nextHop = FindChild(instance, destination);
    if (nextHop)
    {
        info.down = true;
    }
    else if (dodag.IsRoot() && !instance.Covers(destination))
    {
        m_exit(datagram, from);
        return;
    }
    else if (dodag.IsRoot() && instance.GetMode() == NON_STORING)
    {
        datagram.rpl = {};
        Admit(instance, std::move(datagram));
        return;
    }
    else if (info.down && instance.IsStoring())
    {
        // What is on its way down goes up again only to clear the route that sent it (11.2.2.3).
        info.forwardingError = true;
        nextHop = isReturned ? dodag.GetParent() : from;
    }
    else if (!info.down && !dodag.IsRoot())
    {
        nextHop = dodag.GetParent();
        if (!nextHop || nextHop == from)
        {
            instance.OnInconsistency(from);
            m_context.Drop(datagram.payload, nextHop ? DropReason::LOOP : DropReason::NO_ROUTE);
            return;
        }
    }

    if (!nextHop)
    {
        Refuse(datagram);
    }
    else if (SpendHop(datagram))
    {
        info.senderRank = dodag.GetDagRank();
        Send(datagram, *nextHop);
    }
}

void
Forwarder::RelayMulticast(Instance& instance, Datagram datagram, const NeighbourId& from)
{
    const Dodag& dodag = instance.GetDodag();
    if (instance.GetMode() != STORING_MULTICAST)
    {
        Refuse(datagram);
        return;
    }
    // A former parent may still send copies.
    if (datagram.rpl.info->down != (from == dodag.GetParent()))
    {
        m_context.Drop(datagram.payload, DropReason::SUPPRESSED);
        return;
    }
    m_exit(datagram, from);
    if (!dodag.IsLeaf() && datagram.ip.GetHopLimit() > 1)
    {
        datagram.ip.SetHopLimit(datagram.ip.GetHopLimit() - 1);
        datagram.rpl.info->senderRank = dodag.GetDagRank();
        if (CopyToGroup(instance, datagram, from))
        {
            m_context.traces.forwardTrace(datagram.payload);
        }
    }
}

bool
Forwarder::CopyToGroup(Instance& instance,
                       Datagram datagram,
                       const std::optional<NeighbourId>& except)
{
    auto parent = instance.GetDodag().GetParent();
    std::vector<NeighbourId> receivers;
    if (parent)
    {
        receivers.push_back(*parent);
    }
    if (const Route* route = instance.GetRoutes().Lookup(datagram.ip.GetDestination()))
    {
        for (const Hop& hop : route->hops)
        {
            receivers.push_back(hop.via);
        }
    }
    receivers.erase(std::remove(receivers.begin(), receivers.end(), except), receivers.end());
    for (const NeighbourId& receiver : receivers)
    {
        datagram.rpl.info->down = receiver != parent;
        Send(datagram, receiver);
    }
    return !receivers.empty();
}

void
Forwarder::FollowSourceRoute(Datagram datagram)
{
    SourceRoute& route = *datagram.rpl.route;
    auto& addresses = route.addresses;
    auto isOwn = [this](const Ipv6Address& address) { return m_context.stack.IsOwn(address); };
    auto firstOwn = std::find_if(addresses.begin(), addresses.end(), isOwn);
    bool loops =
        std::any_of(std::find_if_not(firstOwn, addresses.end(), isOwn), addresses.end(), isOwn);
    if (loops || route.segmentsLeft > addresses.size())
    {
        m_context.Drop(datagram.payload, loops ? DropReason::LOOP : DropReason::MALFORMED);
        DataHeader header(datagram.ip, datagram.rpl, false);
        m_context.stack.SendError(datagram,
                                  Icmpv6Header::ICMPV6_ERROR_PARAMETER_ERROR,
                                  Icmpv6Header::ICMPV6_MALFORMED_HEADER,
                                  datagram.ip.GetSerializedSize() + header.GetSegmentsLeftOffset());
        return;
    }

    Ipv6Address& slot = addresses[addresses.size() - route.segmentsLeft];
    if (slot.IsMulticast())
    {
        m_context.Drop(datagram.payload, DropReason::MALFORMED);
        return;
    }
    --route.segmentsLeft;
    datagram.ip.SetDestination(std::exchange(slot, datagram.ip.GetDestination()));
    if (SpendHop(datagram))
    {
        SendToAddress(datagram);
    }
}

void
Forwarder::SendToAddress(const Datagram& datagram)
{
    auto id = m_context.neighbours.FindByAddress(datagram.ip.GetDestination());
    if (id && m_context.neighbours.Find(*id)->link.GetQuality().reachable)
    {
        Send(datagram, *id);
        return;
    }
    if (id)
    {
        m_links.RequestProbe(*id);
    }
    m_context.Drop(datagram.payload, DropReason::NO_ROUTE);
    m_context.stack.SendError(datagram,
                              Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE,
                              ERROR_IN_SOURCE_ROUTE);
}

void
Forwarder::Send(const Datagram& datagram, const NeighbourId& nextHop)
{
    if (!m_context.stack.Send(datagram, nextHop))
    {
        m_context.Drop(datagram.payload, DropReason::TOO_BIG);
    }
}

void
Forwarder::Refuse(const Datagram& datagram)
{
    m_context.Drop(datagram.payload, DropReason::NO_ROUTE);
    m_context.stack.SendError(datagram,
                              Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE,
                              Icmpv6Header::ICMPV6_NO_ROUTE);
}

} // namespace ns3::rpl
