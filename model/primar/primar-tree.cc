// SPDX-License-Identifier: GPL-2.0-only

#include "primar-tree.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarTree");

Tree::Tree(Ipv4Address sink, const Parameters& parameters, Neighbours& neighbours, Hooks hooks)
    : m_sink(sink),
      m_parameters(parameters),
      m_neighbours(neighbours),
      m_hooks(std::move(hooks)),
      m_table(sink, parameters)
{
}

Tree::~Tree()
{
    m_hooks.onRoutesChanged = [] {};
    Stop();
}

void
Tree::Stop()
{
    for (EventId* timer : {&m_advertTimer,
                           &m_probeTimer,
                           &m_replyTimer,
                           &m_relayTimer,
                           &m_searchTimer,
                           &m_epochTimer})
    {
        timer->Cancel();
    }
    m_table.Clear();
    m_advertised = {};
    m_doubts.clear();
    CancelRepairs();
    m_askers.clear();
    m_toRestate.clear();
    if (!std::exchange(m_lastNextHops, {}).empty())
    {
        m_hooks.onRoutesChanged();
    }
}

void
Tree::Resume()
{
    if (m_table.IsSink())
    {
        StartAsSink();
    }
    else if (m_table.GetOffer().epoch > 0)
    {
        RestartSearch();
    }
}

const RouteTable&
Tree::GetTable() const
{
    return m_table;
}

bool
Tree::IsUnderRepair(uint8_t priority) const
{
    return m_repairs.count(ALL_LAYERS) + m_repairs.count(m_table.GetLayer(priority)) > 0;
}

bool
Tree::IsUnused() const
{
    return m_table.GetOffer().epoch == 0 && m_doubts.empty() && m_probeTimer.IsExpired() &&
           m_searchTimer.IsExpired() &&
           Simulator::Now() >= std::max(m_nextSearch, m_highestAttemptExpiry);
}

void
Tree::AddTo(wsn::CacheHints& hints) const
{
    hints.AddObject(*this);
    hints.AddElements(m_lastNextHops);
    m_table.AddTo(hints);
}

ControlHeader
Tree::MakeMessage(MessageType type) const
{
    ControlHeader message;
    message.type = type;
    message.sink = m_sink;
    message.offer = m_table.GetOffer();
    return message;
}

/// Runs the action at a random time up to `latest` from now, unless it is due by then anyway.
void
Tree::ScheduleBy(EventId& timer, Time latest, void (Tree::*action)())
{
    if (timer.IsExpired() || Simulator::GetDelayLeft(timer) > latest)
    {
        timer.Cancel();
        timer = Simulator::Schedule(latest * m_hooks.draw(), action, this);
    }
}

void
Tree::Receive(const ControlHeader& message)
{
    if (m_table.IsSink() && IsLater(message.offer.epoch, m_table.GetOffer().epoch))
    {
        StartEpoch(message.offer.epoch + 1); // from before this sink last started
    }
    if (message.type == MessageType::REQUEST)
    {
        ReceiveRequest(message);
    }
    else if (message.type == MessageType::RENEW)
    {
        ReceiveRenew(message);
    }
    else if (message.type == MessageType::NOTED)
    {
        m_noted.insert(message.sender);
    }
    else if (!m_table.IsSink())
    {
        if (message.type == MessageType::RESTATE)
        {
            m_neighbours.Send(message.sender, MakeMessage(MessageType::NOTED));
        }
        ReceiveOffer(message);
    }
}

void
Tree::Restate(Ipv4Address neighbour)
{
    if (!m_table.IsSink() && m_noted.count(neighbour) == 0)
    {
        m_toRestate.insert(neighbour);
        ScheduleBy(m_replyTimer, m_parameters.repairTimeout / 2, &Tree::SendReplies);
    }
}

void
Tree::StartAsSink()
{
    StopSearch();
    StartEpoch(m_table.GetOffer().epoch + 1);
}

void
Tree::StartEpoch(uint32_t epoch)
{
    NS_LOG_INFO("Starting epoch " << epoch << " of " << m_sink);
    m_epochTimer.Cancel();
    m_table.StartEpoch(std::max(epoch, 1U));
    m_nextEpoch = Simulator::Now() + m_parameters.epochInterval;
    ScheduleAdvert(true);
}

void
Tree::ReceiveOffer(const ControlHeader& message)
{
    const Offer before = m_table.GetOffer();
    const bool isReply = message.type == MessageType::REPLY;
    const bool isNewEpoch = IsLater(message.offer.epoch, before.epoch);
    // Only set-up may start a wave of adverts. Repair's news travels in acknowledgements.
    const bool isSetUp =
        isNewEpoch || before.delays.empty() || (!isReply && message.offer.Precedes(before));
    m_table.Hear(message.sender, message.offer, !isSetUp);
    for (auto& [layer, round] : m_repairs)
    {
        if (isReply && message.sender != round.replaced)
        {
            round.responders.insert(message.sender);
        }
    }
    isSetUp ? SetUp(before) : Settle();

    // There is a way to the sink again, which a node that gave up its search must ask for.
    if (!isReply && !m_table.Lookup(1) && m_table.FindInfeasible())
    {
        RestartSearch();
    }
}

/// The Bellman-Ford step: chooses afresh, and tells the neighbours if the news changed anything.
void
Tree::SetUp(const Offer& before)
{
    m_table.SelectAll();
    Settle();
    const Offer offer = m_table.GetOffer();
    if (offer.delays.empty())
    {
        return;
    }
    if (offer.epoch != m_advertised.epoch || before.delays.empty())
    {
        ScheduleAdvert(true);
        return;
    }
    for (size_t i = 0; i < offer.delays.size(); ++i)
    {
        const Time guard = m_parameters.guardDelay ? m_table.Lookup(i + 1)->deviation : Time(0);
        if (Abs(offer.delays[i] - before.delays.at(i)) > guard || offer.rank != before.rank)
        {
            ScheduleAdvert(false);
        }
    }
}

/// Does what follows from any change to the table.
void
Tree::Settle()
{
    ScheduleProbe();
    if (m_table.GetNextHops() == m_lastNextHops)
    {
        return;
    }
    m_lastNextHops = m_table.GetNextHops();
    if (m_lastNextHops.empty())
    {
        // The request also tells the upstream nodes that there is no route here.
        m_advertised = {};
        BeginRepair(ALL_LAYERS, Ipv4Address::GetAny());
    }
    m_hooks.onRoutesChanged();
}

void
Tree::ScheduleAdvert(bool urgent)
{
    ScheduleBy(m_advertTimer,
               urgent ? m_parameters.advertDelay : m_parameters.probeInterval,
               &Tree::SendAdvert);
}

void
Tree::SendAdvert()
{
    const ControlHeader advert = MakeMessage(MessageType::ADVERT);
    m_advertised = advert.offer;
    m_neighbours.Broadcast(advert);
}

void
Tree::ScheduleProbe()
{
    // Probes are spread out, or they would measure little but each other.
    if (m_table.HasUnmeasured())
    {
        ScheduleBy(m_probeTimer,
                   m_table.Lookup(1) ? m_parameters.probeInterval : m_parameters.advertDelay,
                   &Tree::SendProbe);
    }
}

void
Tree::SendProbe()
{
    for (Ipv4Address neighbour : m_table.GetUnmeasured())
    {
        Doubt& doubt = m_doubts[neighbour];
        if (!doubt.probing)
        {
            doubt.probing = true;
            m_neighbours.Probe(neighbour, [this, neighbour](const Outcome& outcome) {
                OnProbed(neighbour, outcome);
            });
            ScheduleProbe();
            return;
        }
    }
}

void
Tree::OnProbed(Ipv4Address neighbour, const Outcome& outcome)
{
    Doubt& doubt = m_doubts[neighbour];
    doubt.probing = false;
    if (outcome.result == Outcome::ANSWERED)
    {
        m_doubts.erase(neighbour);
        const Offer before = m_table.GetOffer();
        m_table.SetLinkDelay(neighbour, outcome.linkDelay);
        SetUp(before);
        return;
    }
    if (outcome.result != Outcome::UNSENT && ++doubt.probes >= m_parameters.probeAttempts)
    {
        NS_LOG_INFO("Neighbour " << neighbour << " is gone");
        const bool wasFirstHop = doubt.wasFirstHop;
        m_doubts.erase(neighbour);
        m_table.Remove(neighbour);
        if (wasFirstHop)
        {
            // The best way may now lead through a node of higher rank.
            m_spoiledEpoch = m_table.GetOffer().epoch;
            RestartSearch();
        }
    }
    Settle();
}

void
Tree::OnFeedback(Ipv4Address neighbour, uint8_t priority, const Outcome& outcome)
{
    if (!outcome.successorDelay)
    {
        OnNoRoute(neighbour);
        return;
    }
    const bool hasDegraded =
        m_table.Feedback(neighbour, priority, *outcome.successorDelay, outcome.linkDelay);
    const uint8_t layer = m_table.GetLayer(priority);
    if (hasDegraded && MayRepair(layer))
    {
        BeginRepair(layer, neighbour);
    }
}

void
Tree::OnNoRoute(Ipv4Address neighbour)
{
    const Offer before = m_table.GetOffer();
    m_table.HearNoRoute(neighbour);
    if (m_table.GetNextHops() != m_lastNextHops)
    {
        SetUp(before);
    }
}

void
Tree::OnTooSlow(uint8_t priority)
{
    const auto route = m_table.Lookup(priority);
    if (!route)
    {
        return;
    }
    // A broadcast brings no feedback, so without these the route would seem slow for ever.
    const uint8_t layer = m_table.GetLayer(priority);
    if (MayRepair(layer))
    {
        BeginRepair(layer, Ipv4Address::GetAny());
    }
    if (Simulator::Now() < m_nextSlowProbe[layer])
    {
        return;
    }
    m_nextSlowProbe[layer] =
        Simulator::Now() + std::max(m_parameters.repairHoldOff, m_parameters.repairTimeout);
    m_neighbours.Probe(route->nextHop, [this, neighbour = route->nextHop](const Outcome& outcome) {
        if (outcome.result == Outcome::ANSWERED && m_table.IsNextHop(neighbour))
        {
            m_table.SetLinkDelay(neighbour, outcome.linkDelay);
        }
        else if (outcome.result == Outcome::FAILED)
        {
            m_hooks.onFailure(neighbour);
        }
    });
}

bool
Tree::MayRepair(uint8_t layer) const
{
    const auto isHeldOff = [this](uint8_t which) {
        const auto next = m_nextRepair.find(which);
        return m_repairs.count(which) > 0 ||
               (next != m_nextRepair.end() && Simulator::Now() < next->second);
    };
    // Nothing replaces the link to the sink itself.
    return !m_table.IsNextHop(m_sink) && !isHeldOff(layer) && !isHeldOff(ALL_LAYERS);
}

void
Tree::OnFailure(Ipv4Address neighbour)
{
    const std::vector<Ipv4Address> nextHops = m_table.GetNextHops();
    m_table.Suspend(neighbour);
    if (std::count(nextHops.begin(), nextHops.end(), neighbour) > 0)
    {
        m_doubts[neighbour].wasFirstHop = nextHops.front() == neighbour;
        if (m_table.Lookup(1))
        {
            BeginRepair(ALL_LAYERS, neighbour);
        }
    }
    Settle();
}

void
Tree::BeginRepair(uint8_t layer, Ipv4Address replaced)
{
    if (layer == ALL_LAYERS)
    {
        CancelRepairs();
    }
    RepairRound& round = m_repairs[layer];
    round.replaced = replaced;
    round.degraded = layer == ALL_LAYERS ? replaced : m_table.Lookup(layer)->nextHop;
    round.timer = Simulator::Schedule(m_parameters.repairTimeout, &Tree::EndRepair, this, layer);
    m_nextRepair[layer] = Simulator::Now() + m_parameters.repairHoldOff;

    ControlHeader request = MakeMessage(MessageType::REQUEST);
    request.layer = layer;
    request.replaced = replaced;
    m_neighbours.Broadcast(request);
}

void
Tree::CancelRepairs()
{
    for (auto& [layer, round] : m_repairs)
    {
        round.timer.Cancel();
    }
    m_repairs.clear();
}

void
Tree::EndRepair(uint8_t layer)
{
    const RepairRound round = std::move(m_repairs.extract(layer).mapped());
    if (layer == ALL_LAYERS)
    {
        // The failed next hop is out already, and the entries after it have moved up.
        for (size_t each = 1; each <= m_table.GetNextHops().size(); ++each)
        {
            m_table.Repair(each, round.responders);
        }
    }
    else if (!round.responders.empty())
    {
        m_table.Repair(layer, round.responders);
    }
    else if (const auto route = m_table.Lookup(layer); route && route->nextHop == round.degraded)
    {
        m_table.Promote(layer);
    }
    Settle();
    if (!m_table.Lookup(1))
    {
        RestartSearch();
    }
    else if (m_advertised.delays.empty())
    {
        ScheduleAdvert(true);
    }
}

void
Tree::ReceiveRequest(const ControlHeader& request)
{
    const bool hasNoRoute = request.offer.delays.empty();
    if (hasNoRoute && request.sink == m_sink)
    {
        OnNoRoute(request.sender);
    }

    const Offer offer = m_table.GetOffer();
    if (offer.delays.empty())
    {
        // The question spreads through the nodes that have no answer.
        if (request.sink == m_sink)
        {
            // Only a search has an attempt's number there; a repair has its layer.
            RelaySearch(hasNoRoute ? request.layer : 0);
        }
        return;
    }
    // A node that does not precede the asker may be upstream of it.
    if ((hasNoRoute || offer.Precedes(request.offer)) &&
        request.replaced != m_neighbours.GetOwnAddress())
    {
        m_askers.insert(request.sender);
        ScheduleBy(m_replyTimer, m_parameters.repairTimeout / 2, &Tree::SendReplies);
    }
}

void
Tree::SendReplies()
{
    for (Ipv4Address asker : std::exchange(m_askers, {}))
    {
        m_neighbours.Send(asker, MakeMessage(MessageType::REPLY));
    }
    for (Ipv4Address neighbour : std::exchange(m_toRestate, {}))
    {
        m_neighbours.Send(neighbour, MakeMessage(MessageType::RESTATE));
    }
}

} // namespace ns3::primar
