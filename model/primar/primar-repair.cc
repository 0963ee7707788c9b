// SPDX-License-Identifier: GPL-2.0-only

#include "primar-repair.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarRepair");

Repair::Repair(const TreeContext& context, std::function<void()> onEnded)
    : m_context(context),
      m_onEnded(std::move(onEnded))
{
}

void
Repair::BeginForAllLayers(Ipv4Address failed)
{
    NS_LOG_INFO("Repairing all layers to "
                << m_context.sink
                << (failed.IsAny() ? ": no next hop is left" : ": a next hop did not answer"));
    Stop();
    Begin(ALL_LAYERS, failed);
}

void
Repair::OnDegraded(uint8_t layer, Ipv4Address nextHop)
{
    if (MayBegin(layer))
    {
        NS_LOG_INFO("Repairing layer " << +layer << " to " << m_context.sink
                                       << ": the delay through " << nextHop << " has risen to "
                                       << m_context.table.Lookup(layer)->delay.As(Time::MS));
        Begin(layer, nextHop);
    }
    else
    {
        NS_LOG_LOGIC("The delay of layer "
                     << +layer << " to " << m_context.sink
                     << " has risen, but repair is held off, or the next hop is the sink");
    }
}

void
Repair::OnTooSlow(uint8_t priority)
{
    const auto route = m_context.table.Lookup(priority);
    if (!route)
    {
        return;
    }
    // A borrowed packet brings no feedback. Without a repair or a probe the route's delay would
    // never be updated, and it would seem too slow for ever.
    const uint8_t layer = m_context.table.GetLayer(priority);
    if (MayBegin(layer))
    {
        NS_LOG_INFO("Repairing layer " << +layer << " to " << m_context.sink
                                       << ": it was too slow for a packet's deadline");
        Begin(layer, Ipv4Address::GetAny());
    }
    if (Simulator::Now() < m_nextProbe[layer])
    {
        return;
    }
    const Parameters& parameters = m_context.parameters;
    m_nextProbe[layer] =
        Simulator::Now() + std::max(parameters.repairHoldOff, parameters.repairTimeout);
    const Ipv4Address nextHop = route->nextHop;
    NS_LOG_LOGIC("Probing " << nextHop << ", to see whether layer " << +layer << " is still slow");
    m_context.neighbours.Probe(nextHop, [this, nextHop](const Outcome& outcome) {
        if (outcome.result == Outcome::ANSWERED && m_context.table.IsNextHop(nextHop))
        {
            m_context.table.SetLinkDelay(nextHop, outcome.linkDelay);
        }
        else if (outcome.result == Outcome::FAILED)
        {
            m_context.onFailure(nextHop);
        }
    });
}

bool
Repair::MayBegin(uint8_t layer) const
{
    const auto isHeldOff = [this](uint8_t which) {
        const auto next = m_nextRound.find(which);
        return m_rounds.count(which) > 0 ||
               (next != m_nextRound.end() && Simulator::Now() < next->second);
    };
    // A neighbour of the sink always sends straight to it, so it has nothing to choose.
    return !m_context.table.IsNextHop(m_context.sink) && !isHeldOff(layer) &&
           !isHeldOff(ALL_LAYERS);
}

void
Repair::Begin(uint8_t layer, Ipv4Address replaced)
{
    Round& round = m_rounds[layer];
    round.replaced = replaced;
    round.degraded = layer == ALL_LAYERS ? replaced : m_context.table.Lookup(layer)->nextHop;
    round.timer =
        Simulator::Schedule(m_context.parameters.repairTimeout, &Repair::End, this, layer);
    m_nextRound[layer] = Simulator::Now() + m_context.parameters.repairHoldOff;

    ControlHeader request = m_context.MakeMessage(MessageType::REQUEST);
    request.layer = layer;
    request.replaced = replaced;
    m_context.neighbours.Broadcast(request);
    if (m_context.onRepair)
    {
        m_context.onRepair();
    }
}

void
Repair::NoteReply(Ipv4Address neighbour)
{
    for (auto& [layer, round] : m_rounds)
    {
        if (neighbour != round.replaced)
        {
            round.responders.insert(neighbour);
        }
    }
}

void
Repair::End(uint8_t layer)
{
    const Round round = std::move(m_rounds.extract(layer).mapped());
    NS_LOG_INFO(
        "The repair of " << (layer == ALL_LAYERS ? "all layers" : "layer " + std::to_string(layer))
                         << " to " << m_context.sink
                         << " is over; replies: " << round.responders.size());
    RouteTable& table = m_context.table;
    if (layer == ALL_LAYERS)
    {
        // The failed next hop is out already, and the entries after it have moved up.
        for (size_t each = 1; each <= table.GetNextHops().size(); ++each)
        {
            table.Repair(each, round.responders);
        }
    }
    else if (!round.responders.empty())
    {
        table.Repair(layer, round.responders);
    }
    else if (const auto route = table.Lookup(layer); route && route->nextHop == round.degraded)
    {
        NS_LOG_INFO("With no reply, " << round.degraded << " becomes the last of the next hops");
        table.Promote(layer);
    }
    m_onEnded();
}

bool
Repair::IsActive() const
{
    return !m_rounds.empty();
}

bool
Repair::Covers(uint8_t layer) const
{
    return m_rounds.count(ALL_LAYERS) + m_rounds.count(layer) > 0;
}

void
Repair::Stop()
{
    for (auto& [layer, round] : m_rounds)
    {
        round.timer.Cancel();
    }
    m_rounds.clear();
}

} // namespace ns3::primar
