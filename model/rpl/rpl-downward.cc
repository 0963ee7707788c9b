// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-downward.h"

#include "rpl-instance.h"
#include "rpl-log.h"

#include "ns3/simulator.h"

#include <cmath>
#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplDownward");

namespace
{

/// Counters are stepped before each use.
constexpr uint8_t BEFORE_FIRST = FIRST_SEQUENCE - 1;

/// Of the lollipop counters (RFC 6550, 7.2).
constexpr uint8_t LINEAR_REGION_START = 128;
constexpr uint8_t SEQUENCE_WINDOW = 16;

/// Between batches, as a share of DaoDelay.
constexpr double BATCH_GAP = 0.1;

/// Up to this many No-Path DAOs leave at once. In a longer backlog of DAOs, targets take turns.
constexpr size_t MAX_BURST = 8;

} // namespace

Downward::Downward(Context& context, Instance& instance)
    : m_context(context),
      m_instance(instance),
      m_table(context.settings.maxRoutes),
      m_pathSequence(BEFORE_FIRST),
      m_daoSequence(BEFORE_FIRST)
{
}

void
Downward::Reset()
{
    m_pendingNoPaths.clear();
    m_noPathAlarm.Cancel();
    ResetRoutes();
}

void
Downward::RestartPathSequence()
{
    // Starting at 240 again, the counter would seem older than the 16 values after 240, and DAOs
    // would be ignored until the old route expired. A start more than a window lower avoids that.
    const uint32_t choices = FIRST_SEQUENCE - SEQUENCE_WINDOW - LINEAR_REGION_START;
    m_pathSequence = LINEAR_REGION_START - 1 + m_context.Draw(choices);
    m_lastTaken.reset();
}

void
Downward::ResetRoutes()
{
    EnqueueNoPaths(m_table.Clear(), "the node left the DODAG");
    m_waiting.clear();
    m_unacknowledged.clear();
    m_daoParent.reset();
    m_daoSequence = BEFORE_FIRST;
    m_retries = 0;
    m_nextExpiry = Time::Max();
    for (Alarm* alarm : {&m_sendAlarm, &m_ackAlarm, &m_refreshAlarm, &m_expiryAlarm})
    {
        alarm->Cancel();
    }
}

const RouteTable&
Downward::GetTable() const
{
    return m_table;
}

Downward::TargetSet
Downward::ListTargets() const
{
    TargetSet all;
    if (const auto& address = m_instance.GetAddress())
    {
        all[{*address}] = m_pathSequence;
    }
    if (m_instance.GetMode() == STORING_MULTICAST)
    {
        for (const Ipv6Address& group : m_context.groups)
        {
            all[{group}] = m_pathSequence;
        }
    }
    for (const auto& [target, route] : m_table.GetAll())
    {
        all[target] = route.pathSequence;
    }
    return all;
}

void
Downward::AdvertiseAll()
{
    // DAOs to the new parent do not wait for the old parent's DAO-ACK.
    m_waiting.merge(m_unacknowledged);
    m_unacknowledged.clear();
    m_ackAlarm.Cancel();
    m_retries = 0;
    m_needsNewPathSequence = true;
    for (const auto& [target, pathSequence] : ListTargets())
    {
        Enqueue(target, pathSequence);
    }
}

void
Downward::AdvertiseOwn()
{
    m_needsNewPathSequence = true;
    for (const auto& [target, pathSequence] : ListTargets())
    {
        if (target.address == m_instance.GetAddress() || target.address.IsMulticast())
        {
            Enqueue(target, pathSequence);
        }
    }
}

void
Downward::Advertise(const Prefix& target)
{
    AdvertiseOwn();
    Enqueue(target, m_pathSequence);
}

void
Downward::Enqueue(const Prefix& target, uint8_t pathSequence)
{
    if (m_instance.GetDodag().IsRoot() || m_instance.GetMode() == NO_DOWNWARD_ROUTES)
    {
        return;
    }
    // No-Paths pile up while there is no parent; past the table's size, routes are left to expire.
    if (m_waiting.size() < 2 * size_t{m_context.settings.maxRoutes} + m_context.groups.size() ||
        target.address == m_instance.GetAddress() || m_table.GetAll().count(target) > 0)
    {
        m_waiting[target] = pathSequence;
    }
    ScheduleDao();
}

void
Downward::EnqueueNoPaths(const RouteTable::Losses& losses, const char* cause)
{
    for (const auto& [target, pathSequence] : losses)
    {
        NS_LOG_INFO("loses its route to " << target << ": " << cause);
        m_context.traces.routeTrace(m_instance.GetId(), target, false);
        Enqueue(target, pathSequence);
    }
}

void
Downward::ScheduleDao()
{
    if (!m_sendAlarm.IsSet() && !m_ackAlarm.IsSet())
    {
        m_sendAlarm.Set(m_context.Jitter(m_context.settings.daoDelay, 0.5, 1.5),
                        [this] { SendNextDao(); });
    }
}

void
Downward::LeaveDodag()
{
    SendNoPaths();
    ResetRoutes();
}

Dao
Downward::MakeDao(bool wantsAck)
{
    m_daoSequence = NextSequence(m_daoSequence);
    return {m_instance.GetId(), wantsAck, m_daoSequence, {}, {}};
}

Target
Downward::MakeTarget(const Prefix& prefix, uint8_t lastSequence) const
{
    const DodagConfiguration& configuration = *m_instance.GetDodag().GetDio().configuration;
    Target target{prefix, {}, {Transit{}}};
    Transit& transit = target.transits.front();
    transit.pathSequence = lastSequence;

    auto route = m_table.GetAll().find(prefix);
    bool isStored = route != m_table.GetAll().end();
    if (prefix.address == m_instance.GetAddress() || prefix.address.IsMulticast())
    {
        bool isWanted =
            !prefix.address.IsMulticast() || isStored || m_context.groups.count(prefix.address) > 0;
        transit.pathSequence = m_pathSequence;
        transit.pathLifetime = isWanted ? configuration.defaultLifetime : 0;
        if (m_instance.GetMode() == NON_STORING)
        {
            transit.parent = m_instance.GetParentAddress();
        }
    }
    else if (isStored)
    {
        Time expiry = route->second.hops.back().expiry;
        double units = (expiry - Simulator::Now()).GetSeconds() / configuration.lifetimeUnit;
        transit.pathSequence = route->second.pathSequence;
        transit.pathLifetime = expiry == Time::Max()
                                   ? INFINITE_LIFETIME
                                   : std::clamp(std::ceil(units), 1.0, INFINITE_LIFETIME - 1.0);
        target.descriptor = route->second.descriptor;
    }
    return target;
}

bool
Downward::IsReachable(const NeighbourId& id) const
{
    const Neighbour* neighbour = m_context.neighbours.Find(id);
    return neighbour && neighbour->link.GetQuality().reachable;
}

void
Downward::SendNoPaths()
{
    auto formerParent = std::exchange(m_daoParent, std::nullopt);
    if (!formerParent || !IsReachable(*formerParent))
    {
        return;
    }
    NS_LOG_INFO("sends No-Path DAOs to its former parent " << formerParent->address);
    m_pathSequence = NextSequence(m_pathSequence);
    m_needsNewPathSequence = true;
    TargetSet all = ListTargets();
    all.insert(m_waiting.begin(), m_waiting.end());
    for (size_t sent = 0; sent < MAX_BURST && !all.empty(); ++sent)
    {
        SendNoPathBatch(all, *formerParent);
    }
    if (!all.empty())
    {
        all.merge(m_pendingNoPaths[*formerParent]);
        m_pendingNoPaths[*formerParent] = std::move(all);
        ScheduleNoPaths();
    }
}

void
Downward::SendNoPathBatch(TargetSet& targets, const NeighbourId& formerParent)
{
    Dao dao = MakeDao(false);
    while (!targets.empty() && dao.targets.size() < m_context.settings.targetsPerDao)
    {
        const auto entry = targets.extract(targets.begin());
        dao.targets.push_back({entry.key(), {}, {Transit{entry.mapped(), 0, {}}}});
    }
    m_context.Unicast(dao, formerParent);
}

void
Downward::ScheduleNoPaths()
{
    if (!m_pendingNoPaths.empty() && !m_noPathAlarm.IsSet())
    {
        m_noPathAlarm.Set(m_context.Jitter(m_context.settings.daoDelay, BATCH_GAP, 2 * BATCH_GAP),
                          [this] { ContinueNoPaths(); });
    }
}

void
Downward::ContinueNoPaths()
{
    auto entry = m_pendingNoPaths.extract(m_pendingNoPaths.begin());
    TargetSet& targets = entry.mapped();
    if (entry.key() == m_instance.GetDodag().GetParent())
    {
        // It is the parent again, so only the targets that are gone by now are withdrawn.
        for (const auto& [target, pathSequence] : targets)
        {
            if (m_waiting.count(target) == 0)
            {
                Enqueue(target, pathSequence);
            }
        }
    }
    else if (IsReachable(entry.key()))
    {
        SendNoPathBatch(targets, entry.key());
        if (!targets.empty())
        {
            m_pendingNoPaths.insert(std::move(entry));
        }
    }
    ScheduleNoPaths();
}

Downward::TargetSet::node_type
Downward::TakeNextTarget()
{
    const bool isLong = m_waiting.size() > MAX_BURST * m_context.settings.targetsPerDao;
    const auto next = isLong && m_lastTaken ? m_waiting.upper_bound(*m_lastTaken) : m_waiting.end();
    auto entry = m_waiting.extract(next == m_waiting.end() ? m_waiting.begin() : next);
    m_lastTaken = entry.key();
    return entry;
}

void
Downward::SendNextDao()
{
    auto parent = m_instance.GetDodag().GetParent();
    if (parent != m_daoParent)
    {
        SendNoPaths();
    }
    bool isStoring = m_instance.IsStoring();
    if (!parent || m_waiting.empty() ||
        (!isStoring && !(m_instance.GetAddress() && m_instance.GetParentAddress())))
    {
        return;
    }

    const NodeSettings& settings = m_context.settings;
    const Dio& dio = m_instance.GetDodag().GetDio();
    if (std::exchange(m_needsNewPathSequence, false))
    {
        m_pathSequence = NextSequence(m_pathSequence);
        if (dio.configuration->defaultLifetime != INFINITE_LIFETIME)
        {
            // Early enough that the route outlives one refresh that is lost.
            m_refreshAlarm.Set(m_context.Jitter(m_instance.GetLifetime(), 1.0 / 3, 0.45),
                               [this] { AdvertiseOwn(); });
        }
    }

    Dao dao = MakeDao(settings.daoAck);
    m_awaitedSequence = dao.sequence;
    m_takenBeforeBatch = m_lastTaken;
    while (!m_waiting.empty() && dao.targets.size() < settings.targetsPerDao)
    {
        auto entry = TakeNextTarget();
        dao.targets.push_back(MakeTarget(entry.key(), entry.mapped()));
        if (settings.daoAck)
        {
            m_unacknowledged.insert(std::move(entry));
        }
    }
    if (settings.daoAck)
    {
        m_ackAlarm.Set(m_context.Jitter(settings.daoAckTimeout * (1 << m_retries), 1, 1.5),
                       [this] { OnAckTimeout(); });
    }
    else if (!m_waiting.empty())
    {
        m_sendAlarm.Set(m_context.Jitter(settings.daoDelay, BATCH_GAP, 2 * BATCH_GAP),
                        [this] { SendNextDao(); });
    }

    if (isStoring)
    {
        m_daoParent = parent;
        m_context.Unicast(dao, *parent);
    }
    else
    {
        m_instance.SendRouted(dao, dio.dodagId);
    }
}

void
Downward::OnAckTimeout()
{
    if (m_retries < m_context.settings.daoRetries)
    {
        ++m_retries;
        NS_LOG_INFO("has no DAO-ACK for DAO " << +m_awaitedSequence << "; retry " << m_retries);
        m_lastTaken = m_takenBeforeBatch;
        m_waiting.merge(m_unacknowledged);
    }
    else
    {
        NS_LOG_INFO("gives up on DAO " << +m_awaitedSequence << " after DaoRetries");
        m_retries = 0;
    }
    m_unacknowledged.clear();
    SendNextDao();
}

bool
Downward::Receive(const DaoAck& ack)
{
    if (!m_ackAlarm.IsSet() || ack.sequence != m_awaitedSequence)
    {
        return false;
    }
    m_ackAlarm.Cancel();
    m_unacknowledged.clear();
    m_retries = 0;
    if (!m_waiting.empty())
    {
        m_sendAlarm.Set(m_context.Jitter(m_context.settings.daoDelay, BATCH_GAP, 2 * BATCH_GAP),
                        [this] { SendNextDao(); });
    }
    return ack.status >= DaoAck::REJECTED;
}

uint8_t
Downward::Receive(const Dao& dao, const NeighbourId& from)
{
    using Result = RouteTable::Result;
    uint16_t unit = m_instance.GetDodag().GetDio().configuration->lifetimeUnit;
    uint8_t status = 0;
    for (const Target& target : dao.targets)
    {
        const Prefix& prefix = target.prefix;
        if (m_context.stack.IsOwn(prefix.address) ||
            (prefix.address.IsMulticast() && m_instance.GetMode() != STORING_MULTICAST))
        {
            continue;
        }
        // Of several parents, the one that Path Control prefers.
        const Transit& transit = *std::max_element(
            target.transits.begin(),
            target.transits.end(),
            [](const Transit& a, const Transit& b) { return a.pathControl < b.pathControl; });
        Hop hop{transit.parent ? NeighbourId{0, *transit.parent} : from, Time::Max()};
        if (transit.pathLifetime != INFINITE_LIFETIME)
        {
            hop.expiry = Simulator::Now() + Seconds(transit.pathLifetime * unit);
        }

        Result result = transit.pathLifetime == 0
                            ? m_table.Withdraw(prefix, transit.pathSequence, hop.via)
                            : m_table.Add(target, transit.pathSequence, hop);
        if (result == Result::FULL)
        {
            NS_LOG_INFO("rejects the target " << prefix << ": it has MaxRoutes routes");
            status = DaoAck::REJECTED;
            continue;
        }
        if (result == Result::ADDED || result == Result::REMOVED)
        {
            NS_LOG_INFO((result == Result::ADDED ? "adds" : "removes, on a No-Path,")
                        << " a route to " << prefix << " through " << hop.via.address);
            m_context.traces.routeTrace(m_instance.GetId(), prefix, result == Result::ADDED);
        }
        if (result != Result::UNCHANGED)
        {
            Enqueue(prefix, transit.pathSequence);
        }
        else
        {
            NS_LOG_DEBUG("has nothing new to pass on of " << prefix << " at Path Sequence "
                                                          << +transit.pathSequence);
        }
        if (transit.pathLifetime != 0)
        {
            WatchExpiry(hop.expiry);
        }
    }
    return status;
}

bool
Downward::RemoveVia(const NeighbourId& via, const std::optional<Ipv6Address>& destination)
{
    RouteTable::Losses losses = m_table.RemoveVia(via, destination);
    EnqueueNoPaths(losses, "its next hop is unreachable, has no route, or became the parent");
    return !losses.empty();
}

void
Downward::WatchExpiry(Time expiry)
{
    if (expiry < m_nextExpiry)
    {
        m_nextExpiry = expiry;
        m_expiryAlarm.Set(expiry - Simulator::Now(), [this] {
            m_nextExpiry = Time::Max();
            EnqueueNoPaths(m_table.Expire(Simulator::Now()), "its lifetime ended");
            WatchExpiry(m_table.GetNextExpiry());
        });
    }
}

} // namespace ns3::rpl
