// SPDX-License-Identifier: GPL-2.0-only

#include "psu-signalling.h"

#include "psu-names.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::psu
{

NS_LOG_COMPONENT_DEFINE("PsuSignalling");

namespace
{

/// \return the routers on a route that starts at this one, for the log
std::string
NameRouters(const Context& context, const std::vector<PortId>& route)
{
    RouterId router = context.plan.home.router;
    std::string names = std::to_string(router);
    for (PortId port : route)
    {
        router = context.plan.topology->GetLink(router, port).to;
        names += " > " + std::to_string(router);
    }
    return names;
}

} // namespace

Signalling::Signalling(Context& context, Updater& updater, Listener& listener)
    : m_context(context),
      m_updater(updater),
      m_listener(listener)
{
}

Signalling::~Signalling()
{
    for (auto& [flow, entry] : m_entries)
    {
        entry.setup.Cancel();
        entry.teardown.Cancel();
    }
}

const std::map<GlobalFlowId, Signalling::Entry>&
Signalling::GetEntries() const
{
    return m_entries;
}

void
Signalling::Open(GlobalFlowId flow, Ipv4Address destination, Kbps rate)
{
    NS_LOG_INFO("Requesting " << rate << " kb/s to " << destination << " for flow "
                              << NameFlow(flow));
    m_entries[flow].rate = rate;
    Message request;
    request.type = Message::REQUEST;
    request.flow = flow;
    request.destination = destination;
    request.rate = rate;
    ProcessRequest(request);
}

void
Signalling::Close(GlobalFlowId flow)
{
    if (m_entries.count(flow) > 0)
    {
        Message tear;
        tear.type = Message::TEAR;
        tear.flow = flow;
        Tear(tear);
    }
}

void
Signalling::ScheduleStep(Time delay, Step step, Message message, EventId& event)
{
    event.Cancel();
    const auto held = std::make_shared<Message>(std::move(message));
    event = Simulator::Schedule(delay, [this, step, held] { (this->*step)(*held); });
}

bool
Signalling::Receive(Message message, PortId port)
{
    NS_LOG_LOGIC("Received on " << NamePort(m_context, port) << ": " << message);
    const Parameters& parameters = m_context.parameters;
    if (message.type == Message::REQUEST)
    {
        const auto [it, isNew] = m_entries.try_emplace(message.flow);
        if (!isNew)
        {
            RefuseDuplicate(message.flow, port);
            return false;
        }
        Entry& entry = it->second;
        entry.upstream = port;
        entry.rate = message.rate;
        entry.position = message.position;
        entry.onDetour = message.detour;
        m_context.ports[port]->AddFlow();
        ScheduleStep(parameters.setupDelay,
                     &Signalling::ProcessRequest,
                     std::move(message),
                     entry.setup);
        return true;
    }

    // A message may cross one that ends its flow from the other side.
    const auto it = m_entries.find(message.flow);
    if (it == m_entries.end())
    {
        return true;
    }
    Entry& entry = it->second;
    if (port != (message.type == Message::TEAR ? entry.upstream : entry.downstream))
    {
        return false;
    }
    if (message.type == Message::TEAR)
    {
        ScheduleStep(parameters.teardownDelay,
                     &Signalling::Tear,
                     std::move(message),
                     entry.teardown);
        return true;
    }
    if (message.type == Message::CONFIRM)
    {
        if (entry.confirmed && message.outcome == Outcome::ACCEPTED)
        {
            return false;
        }
        Confirm(message);
        return true;
    }
    if (entry.confirmed || !m_context.IsCore(port) || message.rate != entry.rate ||
        message.route.size() < entry.position ||
        !m_context.plan.topology->Find(message.destination))
    {
        return false;
    }
    NS_LOG_INFO("Flow " << NameFlow(message.flow) << " came back on " << NamePort(m_context, port));
    ReleaseBandwidth(message.flow, entry);
    message.type = Message::REQUEST;
    message.position = entry.position;
    Reroute(message, parameters.setupDelay);
    return true;
}

void
Signalling::RefuseDuplicate(GlobalFlowId flow, PortId port)
{
    NS_LOG_INFO("Refusing a second request for flow " << NameFlow(flow));
    // The answer frees the path behind that port, so a flow that came by it must end here too.
    if (m_entries.at(flow).upstream == port)
    {
        Close(flow);
    }
    Message refusal;
    refusal.type = Message::CONFIRM;
    refusal.flow = flow;
    refusal.outcome = Outcome::FAILED;
    Send(refusal, port);
}

void
Signalling::ProcessRequest(Message& request)
{
    const Topology::Location& home = m_context.plan.home;
    const Topology::Location* target = m_context.plan.topology->Find(request.destination);
    Entry& entry = m_entries.at(request.flow);
    if (target && *target == home)
    {
        NS_LOG_INFO("Accepting flow " << NameFlow(request.flow)
                                      << ": this node is its destination");
        entry.hops = request.position;
        Answer(request.flow, Outcome::ACCEPTED);
    }
    else if (!target || (!m_context.global && entry.upstream))
    {
        NS_LOG_INFO("Refusing flow " << NameFlow(request.flow) << ": " << request.destination
                                     << (target ? " is not this host" : " is not in the network"));
        Answer(request.flow, Outcome::UNREACHABLE);
    }
    else if (!m_context.global)
    {
        ForwardOverAccessLink(request, 0);
    }
    else if (target->router == home.router)
    {
        ForwardOverAccessLink(request, *target->accessPort);
    }
    else if (target->accessPort && request.rate > target->accessCapacity)
    {
        NS_LOG_INFO("Blocking flow " << NameFlow(request.flow)
                                     << ": its destination's link has a capacity of only "
                                     << target->accessCapacity << " kb/s");
        Answer(request.flow, Outcome::BLOCKED_AT_ACCESS);
    }
    else
    {
        request.visited.push_back(home.router);
        if (request.position < request.route.size())
        {
            const PortId port = request.route[request.position];
            if (m_context.IsCore(port) && Forward(request, port))
            {
                return;
            }
            ++m_context.statistics.reroutes;
            Reroute(request, Time(0));
            return;
        }
        ScheduleStep(m_context.parameters.routingDelay,
                     &Signalling::Route,
                     std::move(request),
                     entry.setup);
    }
}

bool
Signalling::MayReroute(const Entry& entry) const
{
    const Parameters& parameters = m_context.parameters;
    return parameters.reroute &&
           (parameters.backtracking == DEPTH_FIRST || (entry.position > 0 && !entry.onDetour));
}

void
Signalling::Reroute(Message& request, Time delay)
{
    Entry& entry = m_entries.at(request.flow);
    if (MayReroute(entry))
    {
        request.detour = true;
        delay += m_context.parameters.routingDelay;
        ScheduleStep(delay, &Signalling::Route, std::move(request), entry.setup);
        return;
    }
    NS_LOG_INFO("Flow " << NameFlow(request.flow) << " gets no other route here: "
                        << (!m_context.parameters.reroute ? "Reroute is off"
                            : entry.onDetour              ? "it is on a detour"
                                                          : "this is its first router"));
    if (delay.IsZero())
    {
        Backtrack(request);
        return;
    }
    ScheduleStep(delay, &Signalling::Backtrack, std::move(request), entry.setup);
}

std::optional<std::vector<PortId>>
Signalling::FindRoute(const Message& request) const
{
    const Parameters& parameters = m_context.parameters;
    GlobalDatabase::Query query{m_context.plan.topology->Find(request.destination)->router,
                                request.rate,
                                parameters.exponent,
                                request.visited,
                                Time(0)};
    auto route = m_context.global->FindRoute(query);
    if (!route && parameters.maxStateAge.IsStrictlyPositive())
    {
        NS_LOG_INFO("No known path has room for flow "
                    << NameFlow(request.flow)
                    << ": trying again without state older than MaxStateAge");
        query.trustSince = Simulator::Now() - parameters.maxStateAge;
        route = m_context.global->FindRoute(query);
    }
    return route;
}

void
Signalling::Route(Message& request)
{
    request.route.resize(request.position);
    if (const auto rest = FindRoute(request))
    {
        NS_LOG_INFO((request.position > 0 ? "Rerouting" : "Routing")
                    << " flow " << NameFlow(request.flow) << " through routers "
                    << NameRouters(m_context, *rest)
                    << ", the path of least distance that is believed to have " << request.rate
                    << " kb/s");
        request.route.insert(request.route.end(), rest->begin(), rest->end());
        // Each router on the way adds itself to the visited list. The link state does not count,
        // since it is trimmed to fit.
        const uint32_t finalSize = request.GetSerializedSize() - request.GetReportsSize() +
                                   rest->size() * sizeof(RouterId);
        const bool oversize =
            request.route.size() > Message::MAX_ROUTE || finalSize > m_context.GetMaxMessageSize();
        m_context.statistics.oversizeRequests += oversize ? 1 : 0;
        if (rest->empty() || oversize || !Forward(request, rest->front()))
        {
            NS_LOG_INFO("Blocking flow " << NameFlow(request.flow)
                                         << (oversize ? ": its route is too long for a message"
                                                      : ": it cannot take that path"));
            Answer(request.flow, Outcome::BLOCKED_IN_CORE);
        }
        return;
    }
    NS_LOG_INFO("No path for flow " << NameFlow(request.flow) << " is believed to have "
                                    << request.rate << " kb/s");
    Backtrack(request);
}

void
Signalling::Backtrack(Message& request)
{
    const std::optional<PortId> upstream = m_entries.at(request.flow).upstream;
    if (!upstream || !m_context.IsCore(*upstream) || !m_context.parameters.reroute)
    {
        NS_LOG_INFO("Blocking flow " << NameFlow(request.flow) << ": it cannot backtrack");
        Answer(request.flow, Outcome::BLOCKED_IN_CORE);
        return;
    }
    NS_LOG_INFO("Sending flow " << NameFlow(request.flow) << " back on "
                                << NamePort(m_context, *upstream));
    ++m_context.statistics.backtracks;
    Erase(request.flow);
    request.type = Message::RETURN;
    request.detour = false;
    Send(request, *upstream);
}

bool
Signalling::Forward(Message& request, PortId port)
{
    if (!m_context.ports[port]->IsUp() || !m_context.local.Reserve(port, request.rate))
    {
        NS_LOG_INFO("Cannot reserve " << request.rate << " kb/s for flow " << NameFlow(request.flow)
                                      << " on " << NamePort(m_context, port) << ": it is "
                                      << (m_context.ports[port]->IsUp() ? "up" : "down")
                                      << ", with " << m_context.local.GetLink(port).GetResidual()
                                      << " kb/s left");
        return false;
    }
    NS_LOG_INFO("Reserved " << request.rate << " kb/s for flow " << NameFlow(request.flow) << " on "
                            << NamePort(m_context, port) << ", which leaves "
                            << m_context.local.GetLink(port).GetResidual() << " kb/s");
    Entry& entry = m_entries.at(request.flow);
    entry.downstream = port;
    entry.hops = request.route.size();
    entry.readings = m_updater.CountReadings(port);
    m_context.ports[port]->AddFlow();
    request.position += m_context.IsCore(port) ? 1 : 0;
    NoteReserved(port);
    Send(request, port);
    return true;
}

void
Signalling::ForwardOverAccessLink(Message& request, PortId port)
{
    // Every path ends in this link, so there is nothing to gain by backtracking.
    if (!Forward(request, port))
    {
        Answer(request.flow,
               m_context.ports[port]->IsUp() ? Outcome::BLOCKED_AT_ACCESS : Outcome::FAILED);
    }
}

void
Signalling::Answer(GlobalFlowId flow, Outcome outcome)
{
    Message confirm;
    confirm.type = Message::CONFIRM;
    confirm.flow = flow;
    confirm.outcome = outcome;
    confirm.hops = m_entries.at(flow).hops;
    Confirm(confirm);
}

void
Signalling::Confirm(Message& confirm)
{
    Entry& entry = m_entries.at(confirm.flow);
    const std::optional<PortId> upstream = entry.upstream;
    if (confirm.outcome == Outcome::ACCEPTED)
    {
        entry.confirmed = true;
        entry.hops = confirm.hops;
        if (entry.downstream)
        {
            m_context.local.Confirm(*entry.downstream, entry.hops);
            m_updater.OnChange(*entry.downstream, entry.hops);
            m_listener.OnSwitchingChanged(confirm.flow, *entry.downstream, true);
        }
    }
    else
    {
        Erase(confirm.flow);
    }
    if (upstream)
    {
        Send(confirm, *upstream);
    }
    else
    {
        m_listener.OnOutcome(confirm.flow, confirm.outcome);
    }
}

void
Signalling::Tear(Message& tear)
{
    Entry& entry = m_entries.at(tear.flow);
    const std::optional<PortId> downstream = entry.downstream;
    // Control frames are sent first, so the TEAR would overtake the flow's queued frames and remove
    // the path ahead of them.
    const Time wait = downstream ? m_context.ports[*downstream]->GetDrainTime(tear.flow) : Time(0);
    if (wait.IsStrictlyPositive())
    {
        NS_LOG_LOGIC("The TEAR of flow " << NameFlow(tear.flow) << " waits " << wait.As(Time::MS)
                                         << " for the flow's queued packets");
        ScheduleStep(wait, &Signalling::Tear, std::move(tear), entry.teardown);
        return;
    }
    NS_LOG_INFO("Tearing down flow " << NameFlow(tear.flow));
    Erase(tear.flow);
    if (downstream)
    {
        Send(tear, *downstream);
    }
}

void
Signalling::OnLinkDown(PortId port)
{
    std::vector<GlobalFlowId> flows;
    for (const auto& [flow, entry] : m_entries)
    {
        if (entry.upstream == port || entry.downstream == port)
        {
            NS_LOG_INFO("Flow " << NameFlow(flow) << " must end: " << NamePort(m_context, port)
                                << " is down");
            flows.push_back(flow);
        }
    }
    for (GlobalFlowId flow : flows)
    {
        // An application that hears of one flow's end may take down more interfaces.
        const auto it = m_entries.find(flow);
        if (it != m_entries.end() && it->second.upstream == port)
        {
            Close(flow);
        }
        else if (it != m_entries.end())
        {
            Answer(flow, Outcome::FAILED);
        }
    }
}

void
Signalling::Clear()
{
    while (!m_entries.empty())
    {
        Answer(m_entries.begin()->first, Outcome::FAILED);
    }
}

void
Signalling::ReleaseBandwidth(GlobalFlowId flow, Entry& entry)
{
    if (!entry.downstream)
    {
        return;
    }
    const PortId port = *std::exchange(entry.downstream, std::nullopt);
    m_context.local.Release(port,
                            entry.rate,
                            entry.confirmed ? std::optional(entry.hops) : std::nullopt);
    m_context.ports[port]->RemoveFlow();
    NoteReserved(port);
    // A refused request changes nothing on balance, unless the link was read while it held its
    // rate.
    if (entry.confirmed || entry.readings != m_updater.CountReadings(port))
    {
        m_updater.OnChange(port, entry.hops);
    }
    if (entry.confirmed)
    {
        m_listener.OnSwitchingChanged(flow, port, false);
    }
}

void
Signalling::Erase(GlobalFlowId flow)
{
    auto node = m_entries.extract(flow);
    Entry& entry = node.mapped();
    entry.setup.Cancel();
    entry.teardown.Cancel();
    if (entry.upstream)
    {
        m_context.ports[*entry.upstream]->RemoveFlow();
    }
    ReleaseBandwidth(flow, entry);
}

void
Signalling::Send(Message& message, PortId port)
{
    m_updater.Piggyback(message, port);
    if (m_context.IsCore(port) && m_context.ports[port]->IsUp())
    {
        ++m_context.statistics.signallingMessages;
        m_context.statistics.signallingBytes += message.GetSerializedSize() + MESSAGE_OVERHEAD;
    }
    m_context.ports[port]->Send(Context::Pack(message), true);
}

void
Signalling::NoteReserved(PortId port)
{
    if (m_context.IsCore(port))
    {
        m_context.global->SetOwnResidual(port, m_context.local.GetLink(port).GetResidual());
    }
    m_listener.OnReservedChanged(port);
}

} // namespace ns3::psu
