// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-forwarder.h"

#include "rpl-log.h"

#include "ns3/icmpv6-header.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplForwarder");

using wsn::DropReason;

namespace
{

/// Destination Unreachable's code (RFC 6554, 6).
constexpr uint8_t ERROR_IN_SOURCE_ROUTE = 7;

/// For the log: why a neighbour is the next hop.
constexpr const char* UPWARD = "the preferred parent";
constexpr const char* DOWNWARD = "the next hop of a downward route";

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
    bool hasExtensionHeader = first == Ipv6Header::IPV6_EXT_HOP_BY_HOP ||
                              first == Ipv6Header::IPV6_EXT_ROUTING ||
                              first == Ipv6Header::IPV6_EXT_FRAGMENTATION;
    bool tunnel = hasExtensionHeader || !instance.Covers(datagram.ip.GetDestination());
    AddHeadersAndSend(instance, std::move(datagram), tunnel);
}

void
Forwarder::Admit(Instance& instance, Datagram datagram)
{
    if (DecrementHopLimit(datagram))
    {
        AddHeadersAndSend(instance, std::move(datagram), true);
    }
}

void
Forwarder::AddHeadersAndSend(Instance& instance, Datagram datagram, bool tunnel)
{
    const Dodag& dodag = instance.GetDodag();
    if (!instance.GetAddress())
    {
        DropAsUnreachable(datagram, "the node has no address in the instance");
        return;
    }
    if (dodag.IsRoot() && instance.GetMode() == NON_STORING)
    {
        AddSourceRouteAndSend(instance, std::move(datagram), tunnel);
        return;
    }

    Ipv6Address destination = datagram.ip.GetDestination();
    auto child = FindChild(instance, destination);
    auto nextHop = child ? child : dodag.GetParent();
    if (!nextHop)
    {
        DropAsUnreachable(datagram, "the node has neither a parent nor a downward route for it");
        return;
    }
    if (tunnel)
    {
        Ipv6Address exit = instance.Covers(destination) ? destination : dodag.GetDio().dodagId;
        NS_LOG_LOGIC("tunnels packet " << datagram.payload->GetUid() << " to " << exit);
        datagram = Encapsulate(datagram, *instance.GetAddress(), exit);
    }
    datagram.rpl.info = PacketInfo{instance.GetId(), 0, child.has_value()};
    if (destination.IsMulticast())
    {
        CopyToGroup(instance, datagram, std::nullopt);
    }
    else
    {
        Send(datagram, *nextHop, child ? DOWNWARD : UPWARD);
    }
}

void
Forwarder::AddSourceRouteAndSend(Instance& instance, Datagram datagram, bool tunnel)
{
    Ipv6Address root = *instance.GetAddress();
    auto path = instance.GetRoutes().GetSourceRoute(root, datagram.ip.GetDestination());
    if (path.empty())
    {
        DropAsUnreachable(datagram, "the DAOs give the root no complete path to its destination");
        return;
    }
    if (tunnel)
    {
        // The tunnel's hops come off the inner hop limit, and the tunnel ends early if that
        // would run out (RFC 6554, 4.1).
        uint8_t hopLimit = std::max<uint8_t>(datagram.ip.GetHopLimit(), 1);
        path.resize(std::min<size_t>(path.size(), hopLimit));
        datagram.ip.SetHopLimit(hopLimit - (path.size() - 1));
        datagram = Encapsulate(datagram, root, path.back());
        datagram.ip.SetHopLimit(hopLimit);
    }
    NS_LOG_LOGIC("gives packet " << datagram.payload->GetUid() << " a source route of "
                                 << path.size() << " hops to " << path.back());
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
            m_context.Drop(datagram.payload,
                           DropReason::MALFORMED,
                           "its source route does not name this node");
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
    bool hasJoined = instance && instance->GetDodag().HasJoined();
    if (hasJoined && datagram.rpl.info->senderRank == 0)
    {
        NoteSource(*instance, datagram.ip.GetSource(), from);
    }
    if (hasJoined && !datagram.rpl.info->down)
    {
        instance->OnUpwardPacket(from);
    }
    if (hasJoined && !PassesRankCheck(*instance, datagram, from))
    {
        m_context.Drop(datagram.payload, DropReason::LOOP, "it met a second rank error");
    }
    else if (isOwn)
    {
        m_exit(datagram, from);
    }
    else if (!hasJoined || destination.IsLinkLocal() || datagram.ip.GetSource().IsLinkLocal())
    {
        DropAsUnreachable(datagram,
                          hasJoined ? "a link-local address cannot be routed"
                                    : "the node has not joined its instance");
    }
    else if (destination.IsMulticast())
    {
        ForwardMulticast(*instance, std::move(datagram), from);
    }
    else
    {
        Forward(*instance, std::move(datagram), from);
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
Forwarder::PassesRankCheck(Instance& instance, Datagram& datagram, const NeighbourId& from)
{
    PacketInfo& info = *datagram.rpl.info;
    uint16_t rank = instance.GetDodag().GetDagRank();
    if (!instance.IsAttached() || info.forwardingError || info.senderRank == 0 ||
        (info.down ? info.senderRank <= rank : info.senderRank >= rank))
    {
        return true;
    }
    NS_LOG_INFO("finds a rank error in packet " << datagram.payload->GetUid() << ": it came "
                                                << (info.down ? "down" : "up") << " from DAGRank "
                                                << info.senderRank << " to " << rank);
    instance.OnInconsistency(from);
    return !std::exchange(info.rankError, true);
}

bool
Forwarder::DecrementHopLimit(Datagram& datagram)
{
    if (datagram.ip.GetHopLimit() <= 1)
    {
        m_context.Drop(datagram.payload, DropReason::HOP_LIMIT, "its hop limit ran out");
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
Forwarder::Forward(Instance& instance, Datagram datagram, const NeighbourId& from)
{
    const Dodag& dodag = instance.GetDodag();
    PacketInfo& info = *datagram.rpl.info;
    Ipv6Address destination = datagram.ip.GetDestination();
    if (dodag.IsLeaf())
    {
        // A leaf sets no flag either (11.2). The sender has missed that this node is a leaf.
        instance.OnInconsistency(from);
        m_context.Drop(datagram.payload, DropReason::NO_ROUTE, "a leaf forwards nothing");
        return;
    }
    bool isReturned = std::exchange(info.forwardingError, false);
    if (isReturned)
    {
        NS_LOG_INFO("removes its route to " << destination << " through " << from.address
                                            << ", which returned a packet with a forwarding error");
        instance.GetDownward().RemoveVia(from, destination);
    }

    auto nextHop = FindChild(instance, destination);
    const char* role = DOWNWARD;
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
        // The packet goes back up, so that the stale route that sent it is removed (11.2.2.3).
        role = "back with a forwarding error, as this node has no downward route";
        info.forwardingError = true;
        nextHop = isReturned ? dodag.GetParent() : from;
    }
    else if (!info.down && !dodag.IsRoot())
    {
        role = UPWARD;
        nextHop = dodag.GetParent();
        if (!nextHop || nextHop == from)
        {
            instance.OnInconsistency(from);
            m_context.Drop(datagram.payload,
                           nextHop ? DropReason::LOOP : DropReason::NO_ROUTE,
                           nextHop ? "it came up from this node's own parent"
                                   : "the node has no parent");
            return;
        }
    }

    if (!nextHop)
    {
        DropAsUnreachable(datagram, "the node has no downward route to its destination");
    }
    else if (DecrementHopLimit(datagram))
    {
        info.senderRank = dodag.GetDagRank();
        Send(datagram, *nextHop, role);
    }
}

void
Forwarder::ForwardMulticast(Instance& instance, Datagram datagram, const NeighbourId& from)
{
    const Dodag& dodag = instance.GetDodag();
    if (instance.GetMode() != STORING_MULTICAST)
    {
        DropAsUnreachable(datagram, "the Mode of Operation has no multicast");
        return;
    }
    // A former parent may still send copies.
    if (datagram.rpl.info->down != (from == dodag.GetParent()))
    {
        m_context.Drop(datagram.payload,
                       DropReason::SUPPRESSED,
                       "this multicast copy came down from a non-parent, or up from the parent");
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
        Send(datagram, receiver, receiver == parent ? UPWARD : "a child that leads to listeners");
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
        m_context.Drop(datagram.payload,
                       loops ? DropReason::LOOP : DropReason::MALFORMED,
                       loops ? "its source route passes this node twice"
                             : "Segments Left is beyond its source route");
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
        m_context.Drop(datagram.payload,
                       DropReason::MALFORMED,
                       "its source route names a multicast address");
        return;
    }
    --route.segmentsLeft;
    datagram.ip.SetDestination(std::exchange(slot, datagram.ip.GetDestination()));
    if (DecrementHopLimit(datagram))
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
        Send(datagram, *id, "the next hop of its source route");
        return;
    }
    if (id)
    {
        m_links.RequestProbe(*id);
    }
    m_context.Drop(datagram.payload,
                   DropReason::NO_ROUTE,
                   "the next hop of its source route is no reachable neighbour");
    m_context.stack.SendError(datagram,
                              Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE,
                              ERROR_IN_SOURCE_ROUTE);
}

void
Forwarder::Send(const Datagram& datagram, const NeighbourId& nextHop, const char* role)
{
    NS_LOG_LOGIC("sends packet " << datagram.payload->GetUid() << " for "
                                 << datagram.ip.GetDestination() << " to " << nextHop.address
                                 << ", " << role);
    if (!m_context.stack.Send(datagram, nextHop))
    {
        m_context.Drop(datagram.payload, DropReason::TOO_BIG, "it does not fit the MTU");
    }
}

void
Forwarder::DropAsUnreachable(const Datagram& datagram, const char* cause)
{
    m_context.Drop(datagram.payload, DropReason::NO_ROUTE, cause);
    m_context.stack.SendError(datagram,
                              Icmpv6Header::ICMPV6_ERROR_DESTINATION_UNREACHABLE,
                              Icmpv6Header::ICMPV6_NO_ROUTE);
}

} // namespace ns3::rpl
