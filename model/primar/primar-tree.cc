// SPDX-License-Identifier: GPL-2.0-only

#include "primar-tree.h"

#include "primar-advertiser.h"
#include "primar-prober.h"
#include "primar-repair.h"
#include "primar-responder.h"
#include "primar-route-search.h"

#include "ns3/log.h"

#include <algorithm>
#include <sstream>
#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarTree");

namespace
{

/// \return each layer's next hop and delay, for the log
std::string
DescribeLayers(const RouteTable& table)
{
    std::ostringstream text;
    for (size_t layer = 1; layer <= table.GetNextHops().size(); ++layer)
    {
        const Route route = *table.Lookup(layer);
        text << (layer > 1 ? ", layer " : "layer ") << layer << " via " << route.nextHop << " in "
             << route.delay.As(Time::MS);
    }
    return table.GetNextHops().empty() ? "none" : text.str();
}

} // namespace

/// One allocation holds them all, so that one cache hint covers them.
struct Tree::Parts
{
    Parts(Tree& tree, TreeContext shared)
        : context(std::move(shared)),
          advertiser(context),
          prober(context,
                 {[&tree](Ipv4Address neighbour, Time delay) {
                      tree.OnProbeAnswered(neighbour, delay);
                  },
                  [&tree](bool hasLostFirst) { tree.OnProbeUnanswered(hasLostFirst); }}),
          repair(context, [&tree] { tree.OnRepairEnded(); }),
          responder(context),
          search(context)
    {
    }

    TreeContext context;
    Advertiser advertiser;
    Prober prober;
    Repair repair;
    Responder responder;
    RouteSearch search;
};

Tree::Tree(Ipv4Address sink, const Parameters& parameters, Neighbours& neighbours, Hooks hooks)
    : m_sink(sink),
      m_table(sink, parameters),
      m_onRoutesChanged(std::move(hooks.onRoutesChanged)),
      m_parts(std::make_unique<Parts>(*this,
                                      TreeContext{sink,
                                                  parameters,
                                                  neighbours,
                                                  m_table,
                                                  hooks.draw,
                                                  hooks.onFailure,
                                                  hooks.onRepair}))
{
}

Tree::~Tree()
{
    m_lastNextHops.clear(); // So that Stop reports no change of routes.
    Stop();
}

void
Tree::Stop()
{
    m_parts->advertiser.Stop();
    m_parts->prober.Stop();
    m_parts->repair.Stop();
    m_parts->responder.Stop();
    m_parts->search.Stop();
    m_table.Clear();
    if (!std::exchange(m_lastNextHops, {}).empty())
    {
        NS_LOG_INFO("Routes to " << m_sink << " changed, as the node went down: none");
        m_onRoutesChanged();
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
        m_parts->search.Restart();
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
    return m_parts->repair.Covers(m_table.GetLayer(priority));
}

bool
Tree::IsUnused() const
{
    return m_table.GetOffer().epoch == 0 && m_parts->prober.IsIdle() && m_parts->search.IsIdle();
}

void
Tree::AddTo(wsn::CacheHints& hints) const
{
    hints.AddObject(*this);
    hints.AddObject(*m_parts);
    hints.AddElements(m_lastNextHops);
    m_table.AddTo(hints);
}

void
Tree::StartAsSink()
{
    StopSearch();
    m_parts->advertiser.StartEpoch(m_table.GetOffer().epoch + 1);
}

void
Tree::Search(uint32_t attempts, Time wait)
{
    m_parts->search.Start(attempts, wait);
}

void
Tree::StopSearch()
{
    m_parts->search.Finish();
}

void
Tree::Restate(Ipv4Address neighbour)
{
    if (!m_table.IsSink())
    {
        m_parts->responder.Restate(neighbour);
    }
}

void
Tree::Receive(const ControlHeader& message)
{
    if (m_table.IsSink() && IsLater(message.offer.epoch, m_table.GetOffer().epoch))
    {
        NS_LOG_INFO(message.sender << " is in epoch " << message.offer.epoch
                                   << ", from before this sink rebooted: starting a later one");
        m_parts->advertiser.StartEpoch(message.offer.epoch + 1);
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
        m_parts->responder.OnNoted(message.sender);
    }
    else if (!m_table.IsSink())
    {
        if (message.type == MessageType::RESTATE)
        {
            const TreeContext& context = m_parts->context;
            context.neighbours.Send(message.sender, context.MakeMessage(MessageType::NOTED));
        }
        ReceiveOffer(message);
    }
}

void
Tree::ReceiveOffer(const ControlHeader& message)
{
    const Offer before = m_table.GetOffer();
    const bool isReply = message.type == MessageType::REPLY;
    const bool isNewEpoch = IsLater(message.offer.epoch, before.epoch);
    // Only set-up may start a wave of adverts. After a repair, the upstream nodes learn the new
    // delay from acknowledgements.
    const bool isSetUp =
        isNewEpoch || before.delays.empty() || (!isReply && message.offer.Precedes(before));
    m_table.Hear(message.sender, message.offer, !isSetUp);
    if (isReply)
    {
        m_parts->repair.NoteReply(message.sender);
    }
    const char* cause = isNewEpoch ? "a new epoch began" : "a neighbour sent its delays";
    isSetUp ? SetUp(before, cause) : OnTableChanged(cause);

    // A neighbour has a route that this node may not use in this epoch. The search may have given
    // up by now, and only a search asks for a new epoch.
    if (!isReply && !m_table.Lookup(1) && m_table.FindInfeasible())
    {
        m_parts->search.Restart();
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
        // The request spreads through the nodes that have no route. One in repair has just asked.
        if (request.sink == m_sink && !m_parts->repair.IsActive())
        {
            // The layer field holds the attempt's number only in a search.
            m_parts->search.Relay(hasNoRoute ? request.layer : 0);
        }
        return;
    }
    // A node that does not precede the requester may route through it, so it must not reply.
    if ((hasNoRoute || offer.Precedes(request.offer)) &&
        request.replaced != m_parts->context.neighbours.GetOwnAddress())
    {
        NS_LOG_LOGIC("May offer " << request.sender << " this node's routes to " << m_sink
                                  << (hasNoRoute ? ": it has none"
                                                 : ": it is repairing, and has a higher rank"));
        m_parts->responder.Answer(request);
    }
}

void
Tree::ReceiveRenew(const ControlHeader& renew)
{
    const uint32_t epoch = m_table.GetOffer().epoch;
    const auto route = m_table.Lookup(1);
    if (!route || IsLater(epoch, renew.offer.epoch))
    {
        NS_LOG_INFO("Answering the RENEW of "
                    << renew.sender << " with an advert: it does not know "
                    << (route ? "of the new epoch" : "that this node has no route"));
        m_parts->advertiser.AdvertiseSoon();
    }
    else if (m_table.IsSink())
    {
        m_parts->advertiser.ScheduleEpoch();
    }
    else if (renew.layer < UINT8_MAX) // A damaged message could make a loop, so relays are counted.
    {
        NS_LOG_LOGIC("Passing the RENEW of " << renew.sender << " on to " << route->nextHop);
        m_parts->search.SendRenew(route->nextHop, renew.offer.epoch, renew.layer + 1);
    }
}

void
Tree::OnFeedback(Ipv4Address neighbour, uint8_t priority, const Outcome& outcome)
{
    if (!outcome.successorDelay)
    {
        OnNoRoute(neighbour);
    }
    else if (m_table.Feedback(neighbour, priority, *outcome.successorDelay, outcome.linkDelay))
    {
        OnDelayRose(m_table.GetLayer(priority), neighbour);
    }
}

void
Tree::OnDelayRose(uint8_t layer, Ipv4Address nextHop)
{
    if (m_parts->context.parameters.repairOnRise)
    {
        m_parts->repair.OnDegraded(layer, nextHop);
        return;
    }
    m_table.Reorder(layer);
    OnTableChanged("a layer's delay rose");
}

void
Tree::OnNoRoute(Ipv4Address neighbour)
{
    const Offer before = m_table.GetOffer();
    m_table.HearNoRoute(neighbour);
    if (m_table.GetNextHops() != m_lastNextHops)
    {
        SetUp(before, "a next hop lost its route");
    }
}

void
Tree::OnTooSlow(uint8_t priority)
{
    m_parts->repair.OnTooSlow(priority);
}

void
Tree::OnFailure(Ipv4Address neighbour)
{
    const std::vector<Ipv4Address> nextHops = m_table.GetNextHops();
    m_table.Suspend(neighbour);
    if (std::count(nextHops.begin(), nextHops.end(), neighbour) > 0)
    {
        m_parts->prober.NoteFailedNextHop(neighbour, nextHops.front() == neighbour);
        if (m_table.Lookup(1))
        {
            m_parts->repair.BeginForAllLayers(neighbour);
        }
    }
    OnTableChanged("a next hop did not answer");
}

void
Tree::OnProbeAnswered(Ipv4Address neighbour, Time linkDelay)
{
    const Offer before = m_table.GetOffer();
    m_table.SetLinkDelay(neighbour, linkDelay);
    SetUp(before, "a link was measured");
}

void
Tree::OnProbeUnanswered(bool hasLostFirstNextHop)
{
    if (hasLostFirstNextHop)
    {
        m_parts->search.OnFirstNextHopLost();
    }
    OnTableChanged("a neighbour answered no probe");
}

void
Tree::OnRepairEnded()
{
    OnTableChanged("a repair ended");
    if (!m_table.Lookup(1))
    {
        m_parts->search.Restart();
    }
    else if (!m_parts->advertiser.HasAdvertisedRoute())
    {
        m_parts->advertiser.AdvertiseSoon();
    }
}

/// The Bellman-Ford step: chooses every layer afresh, and tells the neighbours of a change.
void
Tree::SetUp(const Offer& before, const char* cause)
{
    m_table.SelectAll();
    OnTableChanged(cause);
    m_parts->advertiser.AdvertiseChange(before);
}

/// Probes any new neighbour, and acts on a change of next hops. \p cause is for the log.
void
Tree::OnTableChanged(const char* cause)
{
    m_parts->prober.Schedule();
    if (m_table.GetNextHops() == m_lastNextHops)
    {
        return;
    }
    NS_LOG_INFO("Routes to " << m_sink << " changed, as " << cause << ": "
                             << DescribeLayers(m_table));
    m_lastNextHops = m_table.GetNextHops();
    if (m_lastNextHops.empty())
    {
        // The repair's request also tells the upstream nodes that there is no route here.
        m_parts->advertiser.NoteRouteWithdrawn();
        m_parts->repair.BeginForAllLayers(Ipv4Address::GetAny());
    }
    m_onRoutesChanged();
}

} // namespace ns3::primar
