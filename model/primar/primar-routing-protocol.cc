// SPDX-License-Identifier: GPL-2.0-only

#include "primar-routing-protocol.h"

#include "ns3/log.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/wsn-energy-gauge.h"

#include <boost/lexical_cast.hpp>
#include <iomanip>
#include <sstream>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarRoutingProtocol");
NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

using wsn::DropReason;

RoutingProtocol::RoutingProtocol()
    : Ipv4Shim({ETHER_TYPE, IP_PROTOCOL}, DataHeader::BORROW_SIZE)
{
    const Parameters& parameters = *this;
    const auto drop = [this](Ptr<const Packet> packet, DropReason why) { Drop(packet, why); };

    Neighbours::Hooks link;
    link.getAddress = [this] { return GetMainAddress(); };
    link.report = [this](Ptr<const Packet> frame) { return MakeDelayReport(frame); };
    link.onControlSent = [this](Ptr<const Packet> frame) { m_controlTxTrace(frame); };
    link.drop = drop;
    m_neighbours = std::make_unique<Neighbours>(parameters, link);

    Forwarder::Hooks routing;
    routing.findTree = [this](Ipv4Address sink) { return FindTree(sink); };
    routing.search = [this](Ipv4Address sink) { GetTree(sink).Search(searchAttempts); };
    routing.onFailure = [this](Ipv4Address neighbour) { OnFailure(neighbour); };
    routing.draw = [this] { return DrawUniform(); };
    routing.getResidualEnergy = [this] { return wsn::GetResidualEnergyFraction(GetNode()); };
    routing.drop = drop;
    routing.onBorrow = [this](Ptr<const Packet> datagram) {
        m_borrowTrace(datagram);
        m_releaseTrace(datagram);
    };
    m_forwarder = std::make_unique<Forwarder>(parameters, *m_neighbours, routing);
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::DoDispose()
{
    m_trees.clear();
    m_forwarder.reset();
    m_neighbours.reset();
    Ipv4Shim::DoDispose();
}

void
RoutingProtocol::SetDscpTable(std::string text)
{
    m_dscpTable = ParseDscpTable(text).value();
    m_dscpText = std::move(text);
}

std::string
RoutingProtocol::GetDscpTable() const
{
    return m_dscpText;
}

void
RoutingProtocol::MakeSink()
{
    if (!std::exchange(m_isSink, true) && GetMtu() > 0)
    {
        GetTree(GetMainAddress()).StartAsSink();
    }
}

void
RoutingProtocol::DoReboot()
{
    if (!m_forwarder)
    {
        return;
    }
    NS_LOG_INFO("Rebooting");
    OnAllPortsDown();
    m_trees.clear();
    m_neighbours->Forget();
    m_forwarder->Forget(static_cast<uint16_t>(DrawUniform() * UINT16_MAX));
    m_hasRebooted = true;
    if (GetMtu() > 0)
    {
        Join();
    }
}

std::vector<Route>
RoutingProtocol::GetRoutes(Ipv4Address sink) const
{
    std::vector<Route> routes;
    const Tree* tree = FindTree(sink);
    while (tree && routes.size() < tree->GetTable().GetNextHops().size())
    {
        routes.push_back(*tree->GetTable().Lookup(routes.size() + 1));
    }
    return routes;
}

uint64_t
RoutingProtocol::GetRepairCount() const
{
    return m_repairs;
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    PrintTableTitle(table, "PRIMAR", unit);
    table << "Sink            Priority  NextHop         Delay (ms)\n" << std::left;
    for (const auto& [sink, tree] : m_trees)
    {
        int priority = 0;
        for (const Route& route : GetRoutes(sink))
        {
            table << std::setw(16) << boost::lexical_cast<std::string>(sink) << std::setw(10)
                  << ++priority << std::setw(16) << boost::lexical_cast<std::string>(route.nextHop)
                  << route.delay.ToDouble(Time::MS) << "\n";
        }
    }
    *stream->GetStream() << table.str() << std::endl;
}

void
RoutingProtocol::ForEachHeldPacket(const Visitor& visit) const
{
    if (m_forwarder)
    {
        m_forwarder->ForEachHeldPacket(visit);
    }
}

Service
RoutingProtocol::Classify(Ptr<Packet> datagram, const Ipv4Header& header) const
{
    if (ServiceTag tag; datagram->RemovePacketTag(tag))
    {
        return tag.GetService();
    }
    const auto entry = m_dscpTable.find(header.GetDscp());
    return entry != m_dscpTable.end()
               ? entry->second
               : Service{static_cast<uint8_t>(defaultPriority), defaultDeadline};
}

void
RoutingProtocol::Originate(Ptr<Packet> datagram, const Ipv4Header& header)
{
    const Service service = Classify(datagram, header);
    m_forwarder->Originate(datagram, header, service);
}

void
RoutingProtocol::Receive(Ptr<const Packet> frame, wsn::ShimPort& port, const Address& from)
{
    DataHeader data;
    ControlHeader control;
    if (frame->PeekHeader(data) > 0 && ReceiveData(data, frame, port, from))
    {
        return;
    }
    if (frame->PeekHeader(control) > 0)
    {
        m_controlRxTrace(frame);
        m_neighbours->Learn(control.sender, port, from);
        ReceiveControl(control);
        SetCacheHintsForTree(control.sink, port);
    }
    else
    {
        Drop(frame, DropReason::MALFORMED);
    }
}

/// \return false if what follows the header is malformed
bool
RoutingProtocol::ReceiveData(const DataHeader& header,
                             Ptr<const Packet> frame,
                             wsn::ShimPort& port,
                             const Address& from)
{
    if (header.type == MessageType::FEEDBACK)
    {
        DelayReport report;
        if (frame->CreateFragment(DataHeader::SIZE, frame->GetSize() - DataHeader::SIZE)
                ->PeekHeader(report) == 0)
        {
            return false;
        }
        m_controlRxTrace(frame);
        m_neighbours->ReceiveFeedback(header, report);
        return true;
    }

    const bool isProbe = header.type == MessageType::PROBE;
    const auto parcel = isProbe ? std::nullopt : Parcel::Open(frame);
    if (!isProbe && !parcel)
    {
        return false;
    }
    m_neighbours->Learn(header.sender, port, from);
    m_neighbours->Answer(header, frame, port);
    if (isProbe)
    {
        m_controlRxTrace(frame);
    }
    else if (m_forwarder->Receive(*parcel, IsOwnAddress(parcel->ip.GetDestination())))
    {
        Deliver(parcel->datagram->Copy(), header.hopCount, port, from);
    }
    else if (header.type == MessageType::DATA ||
             (header.type == MessageType::BORROW && IsOwnAddress(header.nextHop)))
    {
        RestateAfterReboot(header.sender, parcel->ip.GetDestination());
    }
    return true;
}

/// Ranks rule out loops because they only fall. A reboot is the one thing that can raise one.
void
RoutingProtocol::RestateAfterReboot(Ipv4Address neighbour, Ipv4Address sink)
{
    if (Tree* tree = m_hasRebooted ? FindTree(sink) : nullptr)
    {
        tree->Restate(neighbour);
    }
}

void
RoutingProtocol::ReceiveControl(const ControlHeader& message)
{
    if (IsOwnAddress(message.sender))
    {
        return; // Another of this node's own radios sent it.
    }
    if (message.sink.IsAny())
    {
        for (const auto& [sink, tree] : m_trees)
        {
            if (!sink.IsAny())
            {
                tree->Receive(message);
            }
        }
        return;
    }
    if (IsOwnAddress(message.sink))
    {
        const Tree* own = FindTree(message.sink);
        if (!(own && own->GetTable().IsSink()))
        {
            if (sinkOnDemand)
            {
                NS_LOG_INFO("Becoming a sink, since " << message.sender
                                                      << " asks for a route to this node");
                GetTree(message.sink).StartAsSink();
            }
            return;
        }
    }
    GetTree(message.sink).Receive(message);
    if (message.type == MessageType::RENEW)
    {
        RestateAfterReboot(message.sender, message.sink);
    }
}

/// Has this tree prefetched for the next frame, which is most likely about the same sink.
void
RoutingProtocol::SetCacheHintsForTree(Ipv4Address sink, const wsn::ShimPort& port) const
{
    if (const auto entry = m_trees.find(sink); entry != m_trees.end())
    {
        wsn::CacheHints hints;
        hints.AddObject(m_trees);
        hints.AddObject(*m_trees.begin());
        hints.AddObject(*entry);
        m_neighbours->AddTo(hints);
        entry->second->AddTo(hints);
        SetCacheHints(port, hints);
    }
}

DelayReport
RoutingProtocol::MakeDelayReport(Ptr<const Packet> frame) const
{
    DelayReport report;
    if (const auto parcel = Parcel::Open(frame))
    {
        const Tree* tree = FindTree(parcel->ip.GetDestination());
        if (const auto route =
                tree ? tree->GetTable().Lookup(parcel->header.priority) : std::nullopt)
        {
            report.delay = route->delay;
        }
    }
    return report;
}

Tree*
RoutingProtocol::FindTree(Ipv4Address sink) const
{
    const auto it = m_trees.find(sink);
    return it == m_trees.end() ? nullptr : it->second.get();
}

Tree&
RoutingProtocol::GetTree(Ipv4Address sink)
{
    if (Tree* tree = FindTree(sink))
    {
        return *tree;
    }
    // A search for a destination that does not exist leaves an empty tree, which is removed here.
    for (auto it = m_trees.begin(); it != m_trees.end();)
    {
        it = it->second->IsUnused() ? m_trees.erase(it) : std::next(it);
    }
    Tree::Hooks hooks;
    hooks.draw = [this] { return DrawUniform(); };
    hooks.onFailure = [this](Ipv4Address neighbour) { OnFailure(neighbour); };
    hooks.onRoutesChanged = [this, sink] { OnRoutesChanged(sink); };
    hooks.onRepair = [this, sink] {
        ++m_repairs;
        m_repairTrace(sink);
    };
    const Parameters& parameters = *this;
    return *(m_trees[sink] = std::make_unique<Tree>(sink, parameters, *m_neighbours, hooks));
}

void
RoutingProtocol::OnFailure(Ipv4Address neighbour)
{
    for (const auto& [sink, tree] : m_trees)
    {
        tree->OnFailure(neighbour);
    }
}

void
RoutingProtocol::OnRoutesChanged(Ipv4Address sink)
{
    m_routeChangedTrace(sink);
    if (!GetRoutes(sink).empty())
    {
        if (Tree* anySink = FindTree(Ipv4Address::GetAny()))
        {
            anySink->StopSearch();
        }
        m_forwarder->Flush(sink);
    }
}

void
RoutingProtocol::OnPortAdded(wsn::ShimPort& port)
{
    m_neighbours->AddPort(port);
}

void
RoutingProtocol::OnPortUp(wsn::ShimPort& /* port */)
{
    Join();
}

void
RoutingProtocol::Join()
{
    const bool startsAsSink = m_isSink && !FindTree(GetMainAddress());
    for (const auto& [sink, tree] : m_trees)
    {
        tree->Resume();
    }
    if (startsAsSink)
    {
        GetTree(GetMainAddress()).StartAsSink();
    }
    else if (!m_isSink)
    {
        Tree& anySink = GetTree(Ipv4Address::GetAny());
        anySink.StopSearch();
        anySink.Search(searchAttempts, joinDelay);
    }
}

void
RoutingProtocol::OnAllPortsDown()
{
    m_neighbours->Stop();
    m_forwarder->Stop();
    for (const auto& [sink, tree] : m_trees)
    {
        tree->Stop();
    }
}

} // namespace ns3::primar
