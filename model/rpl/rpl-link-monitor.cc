// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-link-monitor.h"

#include "rpl-log.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplLinkMonitor");

namespace
{

constexpr double PROBE_DELAY_S = 1;
constexpr double ANSWER_TIMEOUT_S = 2;

/// Keeps a one-way link, on which frames keep coming, from being probed for each of them.
constexpr double UNREACHABLE_PROBE_GAP_S = 10;

} // namespace

LinkMonitor::LinkMonitor(Context& context, Client& client)
    : m_context(context),
      m_client(client)
{
}

void
LinkMonitor::Start()
{
    if (m_context.settings.probingInterval.IsStrictlyPositive())
    {
        m_periodicAlarm.Set(m_context.Jitter(m_context.settings.probingInterval, 0.5, 1.5), [this] {
            ProbeStalest();
            Start();
        });
    }
}

void
LinkMonitor::Stop()
{
    m_periodicAlarm.Cancel();
    m_requestAlarm.Cancel();
    m_answerAlarm.Cancel();
    while (!m_context.neighbours.GetAll().empty())
    {
        Remove(NeighbourId(m_context.neighbours.GetAll().begin()->first));
    }
}

void
LinkMonitor::RemoveInterface(uint32_t interface)
{
    std::vector<NeighbourId> lost;
    for (const auto& [id, neighbour] : m_context.neighbours.GetAll())
    {
        if (id.interface == interface)
        {
            lost.push_back(id);
        }
    }
    for (const NeighbourId& id : lost)
    {
        Remove(id);
    }
}

void
LinkMonitor::Remove(const NeighbourId& id)
{
    m_context.neighbours.Remove(id);
    m_context.stack.Unpin(id);
    m_client.OnNeighbourRemoved(id);
    m_requested.erase(id);
}

bool
LinkMonitor::HasFeedback(uint32_t interface) const
{
    return m_context.GetLink(interface)->ReportsUnicasts();
}

std::optional<NeighbourId>
LinkMonitor::Hear(uint32_t interface,
                  const Address& linkAddress,
                  const std::optional<Ipv6Address>& linkLocal)
{
    NeighbourTable& table = m_context.neighbours;
    NeighbourId id{interface, linkLocal.value_or(Ipv6Address::GetZero())};
    if (!linkLocal)
    {
        auto known = table.FindByLinkAddress(interface, linkAddress);
        id.address =
            known ? known->address : Ipv6Address::MakeAutoconfiguredLinkLocalAddress(linkAddress);
    }

    Neighbour* neighbour = table.Find(id);
    if (!neighbour)
    {
        if (table.IsFull())
        {
            auto isNeeded = [this](const NeighbourId& other) { return m_client.IsNeeded(other); };
            auto victim = table.ChooseVictim(isNeeded, Simulator::Now());
            if (!victim)
            {
                return std::nullopt;
            }
            NS_LOG_INFO("evicts " << victim->address << " from its full neighbour table");
            Remove(*victim);
        }
        NS_LOG_DEBUG("has a new neighbour, " << id.address);
        neighbour = &table.Add(id, linkAddress);
        m_context.stack.Pin(id, linkAddress);
        if (!HasFeedback(interface))
        {
            neighbour->link.Assume(1);
        }
    }
    neighbour->lastHeard = Simulator::Now();

    if (!neighbour->link.GetQuality().reachable)
    {
        RequestProbe(id);
        Forgive(id);
    }
    return id;
}

void
LinkMonitor::Forgive(const NeighbourId& id)
{
    if (m_context.settings.probingInterval.IsZero())
    {
        LinkEstimator& link = m_context.neighbours.Find(id)->link;
        const bool wasReachable = link.GetQuality().reachable;
        NS_LOG_INFO("resets its estimate of the link to " << id.address << ", as probing is off");
        link.Forgive();
        m_client.OnLinkChanged(id, link.GetQuality(), wasReachable);
    }
}

void
LinkMonitor::HearAnswer(const NeighbourId& id)
{
    if (auto sent = std::exchange(m_context.neighbours.Find(id)->probeSent, std::nullopt))
    {
        Report(id, true, 1, (Simulator::Now() - *sent) / 2);
    }
}

void
LinkMonitor::OnUnicast(uint32_t interface, const wsn::UnicastOutcome& outcome)
{
    auto id = m_context.neighbours.FindByLinkAddress(interface, outcome.neighbour);
    if (id && outcome.attempts > 0 && m_context.GetLink(interface)->IsPowered())
    {
        Report(*id, outcome.delivered, outcome.attempts, outcome.delay);
    }
}

void
LinkMonitor::Report(const NeighbourId& id, bool delivered, uint32_t attempts, Time delay)
{
    LinkEstimator& link = m_context.neighbours.Find(id)->link;
    bool wasReachable = link.GetQuality().reachable;
    link.Report(delivered, attempts, delay, Simulator::Now());
    LinkQuality quality = link.GetQuality();
    NS_LOG_LOGIC((delivered ? "reached " : "failed to reach ")
                 << id.address << " in " << attempts << " attempts; ETX " << quality.etx);
    if (quality.reachable != wasReachable)
    {
        NS_LOG_INFO(
            "finds " << id.address
                     << (wasReachable ? " unreachable after MaxLinkFailures" : " reachable again"));
    }
    if (!delivered && quality.reachable)
    {
        RequestProbe(id); // If the link is down, probes find that out and spare data packets.
    }
    m_client.OnLinkChanged(id, quality, wasReachable);
}

void
LinkMonitor::RequestProbe(const NeighbourId& id)
{
    const Neighbour* neighbour = m_context.neighbours.Find(id);
    if (m_context.settings.probingInterval.IsZero() || !neighbour ||
        Simulator::Now() < neighbour->nextProbe)
    {
        return;
    }
    m_requested.insert(id);
    if (!m_requestAlarm.IsSet())
    {
        m_requestAlarm.Set(m_context.Jitter(Seconds(PROBE_DELAY_S), 0.5, 1.5),
                           [this] { ProbeRequested(); });
    }
}

void
LinkMonitor::ProbeRequested()
{
    for (const NeighbourId& id : std::exchange(m_requested, {}))
    {
        Probe(id);
    }
}

void
LinkMonitor::ProbeStalest()
{
    size_t preferredCount = 0;
    std::vector<NeighbourId> prospects = m_client.ListProspects(preferredCount);
    const NeighbourId* stalest = nullptr;
    Time due = Simulator::Now();
    for (size_t i = 0; i < prospects.size() && !(stalest && i == preferredCount); ++i)
    {
        Time stale = m_context.neighbours.Find(prospects[i])->link.GetStaleTime();
        if (stale < due)
        {
            stalest = &prospects[i];
            due = stale;
        }
    }
    if (stalest)
    {
        Probe(*stalest);
    }
}

void
LinkMonitor::Probe(const NeighbourId& id)
{
    Neighbour* neighbour = m_context.neighbours.Find(id);
    if (!neighbour->link.GetQuality().reachable)
    {
        neighbour->nextProbe = Simulator::Now() + Seconds(UNREACHABLE_PROBE_GAP_S);
    }
    if (!HasFeedback(id.interface) && !neighbour->probeSent)
    {
        neighbour->probeSent = Simulator::Now();
        if (!m_answerAlarm.IsSet())
        {
            m_answerAlarm.Set(Seconds(ANSWER_TIMEOUT_S), [this] { FailUnanswered(); });
        }
    }
    NS_LOG_DEBUG("probes " << id.address);
    m_context.Unicast(Dis{}, id);
}

void
LinkMonitor::FailUnanswered()
{
    Time timeout = Seconds(ANSWER_TIMEOUT_S);
    std::vector<NeighbourId> silent;
    for (const auto& [id, neighbour] : m_context.neighbours.GetAll())
    {
        if (neighbour.probeSent && *neighbour.probeSent + timeout <= Simulator::Now())
        {
            silent.push_back(id);
        }
        else if (neighbour.probeSent)
        {
            m_answerAlarm.Set(timeout, [this] { FailUnanswered(); });
        }
    }
    for (const NeighbourId& id : silent)
    {
        m_context.neighbours.Find(id)->probeSent.reset();
        Report(id, false, 1, timeout);
    }
}

} // namespace ns3::rpl
