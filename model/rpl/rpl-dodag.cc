// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-dodag.h"

#include <algorithm>
#include <tuple>

namespace ns3::rpl
{

namespace
{

constexpr size_t MAX_HISTORY = 16;

/// Compares what counts before cost (RFC 6552, 4.2.1). \return above 0 if a is the better
int
CompareStanding(const Candidate& a, const Candidate& b, Time now)
{
    auto compare = [](auto x, auto y) { return (x > y) - (x < y); };
    if (int order = compare(std::tie(a.dio.grounded, a.dio.preference),
                            std::tie(b.dio.grounded, b.dio.preference)))
    {
        return order;
    }
    if (a.dio.version != b.dio.version && a.dio.dodagId == b.dio.dodagId)
    {
        return IsNewer(a.dio.version, b.dio.version) - IsNewer(b.dio.version, a.dio.version);
    }
    return compare(a.refusedUntil <= now, b.refusedUntil <= now);
}

bool
IsBetter(const Candidate& a, const Candidate* b, Time now)
{
    if (!b)
    {
        return true;
    }
    int standing = CompareStanding(a, *b, now);
    return standing != 0 ? standing > 0 : a.score->cost < b->score->cost;
}

} // namespace

Dodag::Dodag(Ptr<ObjectiveFunction> function, bool leaf, Time repairDelay)
    : m_function(function),
      m_leaf(leaf),
      m_repairDelay(repairDelay)
{
}

void
Dodag::BecomeRoot(const Dio& dio)
{
    m_role = Role::ROOT;
    m_dio = dio;
    m_dio.rank = dio.configuration->minHopRankIncrease;
    m_dio.metrics = m_function->GetRootMetrics(m_dio.rank);
    m_parents.clear();
}

void
Dodag::Float(const Ipv6Address& ownAddress)
{
    Dio dio = m_dio;
    dio.dodagId = ownAddress;
    dio.version = m_floatingVersion;
    dio.grounded = false;
    dio.preference = 0;
    dio.routes.clear();
    BecomeRoot(dio);
    m_role = Role::FLOATING_ROOT;
    m_floatingVersion = NextSequence(m_floatingVersion);
}

void
Dodag::SupersedeVersion(uint8_t version)
{
    m_dio.version = NextSequence(version);
    if (m_role == Role::FLOATING_ROOT)
    {
        m_floatingVersion = NextSequence(m_dio.version);
    }
}

bool
Dodag::Hear(const NeighbourId& id, Dio dio, const LinkQuality& link)
{
    // Options need not be in every DIO.
    auto fillFrom = [&dio](const Dio& earlier) {
        if (earlier.configuration && earlier.dodagId == dio.dodagId)
        {
            dio.configuration = dio.configuration ? dio.configuration : earlier.configuration;
        }
    };
    if (const Candidate* known = Find(id))
    {
        fillFrom(known->dio);
        if (dio.prefixes.empty() && known->dio.dodagId == dio.dodagId)
        {
            dio.prefixes = known->dio.prefixes;
        }
    }
    fillFrom(m_dio);
    if (!dio.configuration)
    {
        Forget(id);
        return false;
    }
    Candidate& candidate = m_candidates[id];
    candidate.id = id;
    candidate.dio = std::move(dio);
    candidate.ownRank = m_advertisedRank;
    candidate.offer.link = link;
    Rate(candidate);
    m_justHeard = id;
    return true;
}

bool
Dodag::SetLink(const NeighbourId& id, const LinkQuality& link)
{
    auto it = m_candidates.find(id);
    if (it == m_candidates.end())
    {
        return false;
    }
    it->second.offer.link = link;
    Rate(it->second);
    return true;
}

void
Dodag::Rate(Candidate& candidate) const
{
    Offer& offer = candidate.offer;
    offer.rank = candidate.dio.rank;
    offer.minHopRankIncrease = candidate.dio.configuration->minHopRankIncrease;
    offer.advertised = candidate.dio.metrics;
    offer.path = offer.advertised.Across(offer.link);

    auto& score = candidate.score;
    bool usable = offer.link.reachable && offer.rank != INFINITE_RANK &&
                  offer.rank >= offer.minHopRankIncrease;
    score = usable ? m_function->Evaluate(offer) : std::nullopt;
    if (score)
    {
        score->rank = std::max<uint32_t>(score->rank, offer.rank + offer.minHopRankIncrease);
        if (score->rank >= INFINITE_RANK)
        {
            score.reset();
        }
    }
}

void
Dodag::Shun(const NeighbourId& id, Time until)
{
    if (auto it = m_candidates.find(id); it != m_candidates.end())
    {
        it->second.refusedUntil = until;
    }
}

void
Dodag::NoteChild(const NeighbourId& id, Time now)
{
    if (auto it = m_candidates.find(id); it != m_candidates.end())
    {
        it->second.childUntil = now + m_repairDelay;
    }
}

void
Dodag::Forget(const NeighbourId& id)
{
    m_candidates.erase(id);
}

const Dodag::History*
Dodag::Recall(const Ipv6Address& dodagId) const
{
    auto it = std::find_if(m_history.begin(), m_history.end(), [&dodagId](const History& past) {
        return past.dodagId == dodagId;
    });
    return it == m_history.end() ? nullptr : &*it;
}

bool
Dodag::IsInOwnVersion(const Candidate& candidate) const
{
    return m_role == Role::MEMBER && candidate.dio.version == m_dio.version &&
           candidate.dio.dodagId == m_dio.dodagId;
}

bool
Dodag::IsEligible(const Candidate& candidate, Time now) const
{
    const Dio& dio = candidate.dio;
    if (!candidate.score || (m_role == Role::FLOATING_ROOT && !dio.grounded && dio.preference == 0))
    {
        return false;
    }
    const History* past = Recall(dio.dodagId);
    if (!past)
    {
        return true;
    }
    bool isParent = !m_parents.empty() && m_parents.front() == candidate.id;
    if (dio.version != past->version)
    {
        if (now >= past->forgetVersionAt)
        {
            return true;
        }
        // Counters too far apart to compare move a node only if it has nothing to lose (7.2).
        return IsNewer(dio.version, past->version) ||
               (!IsNewer(past->version, dio.version) && (isParent || m_role != Role::MEMBER));
    }
    if (candidate.score->rank >
        uint32_t{past->lowestAdvertised} + dio.configuration->maxRankIncrease)
    {
        return false;
    }
    if (now < candidate.childUntil)
    {
        return false;
    }
    // A sibling may have the cheaper path where cost is not rank. It is taken only on its own fresh
    // word, or two siblings would take each other on the same news.
    if (candidate.id == m_justHeard && IsInOwnVersion(candidate) &&
        dio.rank < past->lowestAdvertised + dio.configuration->minHopRankIncrease)
    {
        return true;
    }
    // A descendant ranks a hop or more above what this node was advertising at the time. Such a
    // neighbour is avoided, unless it has had time to hear that this node has left.
    bool mayBeBelow = past->lowestAdvertised != INFINITE_RANK &&
                      (dio.rank >= past->lastRank ||
                       dio.rank >= candidate.ownRank + dio.configuration->minHopRankIncrease);
    return !mayBeBelow || (IsInOwnVersion(candidate) ? isParent : now >= past->shunDeeperUntil);
}

const Candidate*
Dodag::ChooseParent(Time now) const
{
    const Candidate* best = nullptr;
    const Candidate* bestAtHome = nullptr;
    const Candidate* current = nullptr;
    for (const auto& [id, candidate] : m_candidates)
    {
        if (!IsEligible(candidate, now))
        {
            continue;
        }
        best = IsBetter(candidate, best, now) ? &candidate : best;
        if (m_role == Role::MEMBER && candidate.dio.dodagId == m_dio.dodagId)
        {
            bestAtHome = IsBetter(candidate, bestAtHome, now) ? &candidate : bestAtHome;
            current = id == m_parents.front() ? &candidate : current;
        }
    }
    // If the parent has left the DODAG, its privilege passes to one that stayed (8.2.2.7).
    const Candidate* incumbent = current ? current : bestAtHome;
    if (incumbent && CompareStanding(*best, *incumbent, now) <= 0 &&
        !m_function->ShouldSwitch(incumbent->offer, incumbent->score->cost, best->score->cost))
    {
        return incumbent;
    }
    return best;
}

void
Dodag::Enter(const Dio& dio)
{
    History entry{dio.dodagId, dio.version, INFINITE_RANK, INFINITE_RANK, Time(0), Time(0)};
    if (const History* past = Recall(dio.dodagId))
    {
        entry = past->version == dio.version ? *past : entry;
        m_history.erase(m_history.begin() + (past - m_history.data()));
    }
    else if (m_history.size() == MAX_HISTORY)
    {
        m_history.erase(m_history.begin());
    }
    entry.forgetVersionAt = Time::Max();
    m_history.push_back(entry);

    // Left alone, a silent neighbour's version would one day seem the newest (7.2).
    for (auto it = m_candidates.begin(); it != m_candidates.end();)
    {
        const Dio& other = it->second.dio;
        const bool isOutdated = other.dodagId == dio.dodagId && other.version != dio.version;
        it = isOutdated ? m_candidates.erase(it) : std::next(it);
    }
}

void
Dodag::Adopt(const Candidate& parent, Time now)
{
    m_role = Role::MEMBER;
    m_dio = parent.dio;
    m_dio.rank = parent.score->rank;
    m_history.back().lastRank = m_dio.rank;

    // Only those that would not raise the rank join the preferred parent (RFC 6719, 3.3).
    const DodagConfiguration& configuration = *m_dio.configuration;
    std::vector<const Candidate*> others;
    for (const auto& [id, other] : m_candidates)
    {
        if (&other != &parent && other.dio.rank / configuration.minHopRankIncrease < GetDagRank() &&
            IsInOwnVersion(other) && IsEligible(other, now) &&
            other.score->rank <= uint32_t{m_dio.rank} + configuration.maxRankIncrease)
        {
            others.push_back(&other);
        }
    }
    std::stable_sort(others.begin(), others.end(), [](const Candidate* a, const Candidate* b) {
        return a->score->cost < b->score->cost;
    });
    m_parents = {parent.id};
    for (size_t i = 0; i < others.size() && i + 1 < m_function->GetParentSetSize(); ++i)
    {
        m_parents.push_back(others[i]->id);
    }
}

Change
Dodag::Update(Time now)
{
    const Candidate* parent = m_role == Role::ROOT ? nullptr : ChooseParent(now);
    m_justHeard.reset();
    if (!parent && m_role != Role::MEMBER)
    {
        return {};
    }
    std::vector<NeighbourId> oldParents = m_parents;
    uint16_t oldRank = m_dio.rank;
    Change change;

    if (!parent || !IsInOwnVersion(*parent))
    {
        if (m_role == Role::MEMBER)
        {
            const DodagConfiguration& old = *m_dio.configuration;
            m_history.back().shunDeeperUntil = now + m_repairDelay;
            m_history.back().forgetVersionAt =
                now + Seconds(old.defaultLifetime * old.lifetimeUnit);
        }
        if (parent)
        {
            change.dodag = !HasJoined() || parent->dio.dodagId != m_dio.dodagId;
            change.version = change.dodag || parent->dio.version != m_dio.version;
            Enter(parent->dio);
        }
    }
    if (parent)
    {
        Adopt(*parent, now);
    }
    else
    {
        m_role = Role::DETACHED;
        m_dio.rank = INFINITE_RANK;
        m_parents.clear();
    }

    change.parent = oldParents.empty() || !parent || oldParents.front() != parent->id;
    change.parentSet = !std::is_permutation(m_parents.begin(),
                                            m_parents.end(),
                                            oldParents.begin(),
                                            oldParents.end());
    change.rank = m_dio.rank != oldRank;
    return change;
}

Dio
Dodag::Advertise(bool isToAll)
{
    Dio dio = m_dio;
    if (m_role == Role::DETACHED || IsLeaf())
    {
        dio.rank = INFINITE_RANK;
        dio.metrics = {};
    }
    else if (m_role == Role::MEMBER)
    {
        std::vector<const Offer*> offers;
        for (const NeighbourId& id : m_parents)
        {
            offers.push_back(&m_candidates.at(id).offer);
        }
        dio.metrics = m_function->Summarise(offers);
        uint16_t& lowest = m_history.back().lowestAdvertised;
        lowest = std::min(lowest, dio.rank);
    }
    m_advertisedRank = dio.rank;
    m_multicastRank = isToAll ? dio.rank : m_multicastRank;
    return dio;
}

Dodag::Role
Dodag::GetRole() const
{
    return m_role;
}

bool
Dodag::IsRoot() const
{
    return m_role == Role::ROOT || m_role == Role::FLOATING_ROOT;
}

bool
Dodag::IsLeaf() const
{
    // What a node does not understand, it must not pass on (8.5).
    return !IsRoot() &&
           (m_leaf || m_dio.mode > STORING_MULTICAST || m_dio.metrics.unsupported ||
            (HasJoined() && m_dio.configuration->codePoint != m_function->GetCodePoint()));
}

bool
Dodag::HasJoined() const
{
    return m_dio.configuration.has_value();
}

uint16_t
Dodag::GetRank() const
{
    return m_dio.rank;
}

uint16_t
Dodag::GetDagRank() const
{
    return m_dio.rank / m_dio.configuration->minHopRankIncrease;
}

bool
Dodag::HasRankDrifted() const
{
    return HasJoined() && !IsLeaf() &&
           std::abs(m_dio.rank - m_multicastRank) >= m_dio.configuration->minHopRankIncrease;
}

const Dio&
Dodag::GetDio() const
{
    return m_dio;
}

const std::vector<NeighbourId>&
Dodag::GetParents() const
{
    return m_parents;
}

std::optional<NeighbourId>
Dodag::GetParent() const
{
    return m_parents.empty() ? std::nullopt : std::optional(m_parents.front());
}

const Candidate*
Dodag::Find(const NeighbourId& id) const
{
    auto it = m_candidates.find(id);
    return it == m_candidates.end() ? nullptr : &it->second;
}

const std::map<NeighbourId, Candidate>&
Dodag::GetCandidates() const
{
    return m_candidates;
}

Ptr<ObjectiveFunction>
Dodag::GetFunction() const
{
    return m_function;
}

} // namespace ns3::rpl
