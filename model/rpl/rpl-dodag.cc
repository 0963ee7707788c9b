// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-dodag.h"

#include "ns3/log.h"

#include <algorithm>
#include <sstream>
#include <tuple>

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_nodeId << "] "

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplDodag");

namespace
{

constexpr size_t MAX_RECORDS = 16;

/// Compares what counts before cost (RFC 6552, 4.2.1). \return above 0 if a is the better
int
ComparePrecedence(const Candidate& a, const Candidate& b, Time now)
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
    int precedence = ComparePrecedence(a, *b, now);
    return precedence != 0 ? precedence > 0 : a.score->cost < b->score->cost;
}

const char*
ExplainMissingScore(const Offer& offer)
{
    if (!offer.link.reachable)
    {
        return "it is unreachable";
    }
    if (offer.rank == INFINITE_RANK || offer.rank < offer.minHopRankIncrease)
    {
        return "it advertises no usable rank";
    }
    return "the objective function refuses the path, or gives it an infinite rank";
}

} // namespace

Dodag::Dodag(Ptr<ObjectiveFunction> function, bool leaf, Time repairDelay)
    : m_function(function),
      m_leaf(leaf),
      m_repairDelay(repairDelay)
{
}

void
Dodag::SetLocalNode(const std::shared_ptr<const LocalNode>& node)
{
    m_nodeId = node->GetId().value_or(0);
    m_function->SetLocalNode(node);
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
    candidate.offer.neighbour = id;
    candidate.offer.link = link;
    Evaluate(candidate);
    m_lastDioSender = id;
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
    Evaluate(it->second);
    return true;
}

void
Dodag::Evaluate(Candidate& candidate) const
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
    NoteDaoRejection(id, until);
}

void
Dodag::NoteDaoRejection(const NeighbourId& id, Time until)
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

const Dodag::VersionRecord*
Dodag::FindRecord(const Ipv6Address& dodagId) const
{
    auto it =
        std::find_if(m_records.begin(), m_records.end(), [&dodagId](const VersionRecord& record) {
            return record.dodagId == dodagId;
        });
    return it == m_records.end() ? nullptr : &*it;
}

bool
Dodag::IsInOwnVersion(const Candidate& candidate) const
{
    return m_role == Role::MEMBER && candidate.dio.version == m_dio.version &&
           candidate.dio.dodagId == m_dio.dodagId;
}

/// \return why a candidate must not be a parent, or null if it may
const char*
Dodag::FindObjection(const Candidate& candidate, Time now) const
{
    const Dio& dio = candidate.dio;
    if (!candidate.score)
    {
        return ExplainMissingScore(candidate.offer);
    }
    if (m_role == Role::FLOATING_ROOT && !dio.grounded && dio.preference == 0)
    {
        return "its floating DODAG is no better than this node's";
    }
    const VersionRecord* record = FindRecord(dio.dodagId);
    if (!record)
    {
        return nullptr;
    }
    bool isParent = !m_parents.empty() && m_parents.front() == candidate.id;
    if (dio.version != record->version)
    {
        // If two versions are too far apart to compare (7.2), a member follows only its parent.
        const bool mayJoin =
            now >= record->forgetVersionAt || IsNewer(dio.version, record->version) ||
            (!IsNewer(record->version, dio.version) && (isParent || m_role != Role::MEMBER));
        return mayJoin ? nullptr : "its DODAG version is not newer than this node's";
    }
    if (candidate.score->rank > uint32_t{record->lowestRank} + dio.configuration->maxRankIncrease)
    {
        return "the rank would rise by more than DAGMaxRankIncrease";
    }
    if (now < candidate.childUntil)
    {
        return "it has just routed through this node";
    }
    // Where cost is not rank, a sibling may have the cheaper path. It is eligible only as its own
    // DIO arrives. Otherwise two siblings could choose each other after the same event.
    if (candidate.id == m_lastDioSender && IsInOwnVersion(candidate) &&
        dio.rank < record->lowestRank + dio.configuration->minHopRankIncrease)
    {
        return nullptr;
    }
    // A descendant ranks a hop or more above what this node was advertising at the time. Such a
    // neighbour is avoided, unless it has had time to hear that this node has left.
    bool mayBeDescendant = record->lowestRank != INFINITE_RANK &&
                           (dio.rank >= record->lastRank ||
                            dio.rank >= candidate.ownRank + dio.configuration->minHopRankIncrease);
    const bool isSafe = !mayBeDescendant ||
                        (IsInOwnVersion(candidate) ? isParent : now >= record->avoidSubDodagUntil);
    return isSafe ? nullptr : "by its rank it may be a descendant";
}

std::string
Dodag::Describe(const Candidate& candidate, Time now) const
{
    std::ostringstream text;
    text << candidate.id.address << " (rank " << candidate.dio.rank << ", ETX "
         << candidate.offer.link.etx << ") ";
    if (const char* objection = FindObjection(candidate, now))
    {
        text << "is rejected: " << objection;
    }
    else
    {
        text << "costs " << candidate.score->cost
             << (now < candidate.refusedUntil ? ", but rejected a DAO" : "");
    }
    return text.str();
}

/// \return for the log, why SelectPreferredParent gave this; it must not call the function
std::string
Dodag::ExplainChoice(const Candidate* parent, Time now) const
{
    const Candidate* old = m_parents.empty() ? nullptr : Find(m_parents.front());
    std::ostringstream text;
    if (!parent)
    {
        text << "finds no eligible parent";
    }
    else if (parent == old)
    {
        const auto isBetter = [&](const auto& other) {
            return !FindObjection(other.second, now) && IsBetter(other.second, parent, now);
        };
        text << "keeps parent " << parent->id.address << ": "
             << (std::any_of(m_candidates.begin(), m_candidates.end(), isBetter)
                     ? "the objective function finds the gain too small"
                     : "no candidate is better");
    }
    else
    {
        text << "chooses parent " << parent->id.address << ": ";
        if (!old || FindObjection(*old, now))
        {
            text << "it has no usable parent";
        }
        else
        {
            text << (ComparePrecedence(*parent, *old, now) > 0
                         ? "it takes precedence over "
                         : "the objective function prefers it to ")
                 << old->id.address;
        }
    }
    for (const auto& [id, candidate] : m_candidates)
    {
        text << "; " << Describe(candidate, now);
    }
    return text.str();
}

const Candidate*
Dodag::SelectPreferredParent(Time now) const
{
    const Candidate* best = nullptr;
    const Candidate* bestInDodag = nullptr;
    const Candidate* current = nullptr;
    for (const auto& [id, candidate] : m_candidates)
    {
        if (FindObjection(candidate, now))
        {
            continue;
        }
        best = IsBetter(candidate, best, now) ? &candidate : best;
        if (m_role == Role::MEMBER && candidate.dio.dodagId == m_dio.dodagId)
        {
            bestInDodag = IsBetter(candidate, bestInDodag, now) ? &candidate : bestInDodag;
            current = id == m_parents.front() ? &candidate : current;
        }
    }
    // If the parent has left the DODAG, hysteresis favours the best one that stayed (8.2.2.7).
    const Candidate* incumbent = current ? current : bestInDodag;
    if (incumbent && ComparePrecedence(*best, *incumbent, now) <= 0 &&
        !m_function->ShouldSwitch(incumbent->offer, incumbent->score->cost, best->score->cost))
    {
        return incumbent;
    }
    return best;
}

void
Dodag::JoinVersion(const Dio& dio)
{
    VersionRecord entry{dio.dodagId, dio.version, INFINITE_RANK, INFINITE_RANK, Time(0), Time(0)};
    if (const VersionRecord* record = FindRecord(dio.dodagId))
    {
        entry = record->version == dio.version ? *record : entry;
        m_records.erase(m_records.begin() + (record - m_records.data()));
    }
    else if (m_records.size() == MAX_RECORDS)
    {
        m_records.erase(m_records.begin());
    }
    entry.forgetVersionAt = Time::Max();
    m_records.push_back(entry);

    // Forget candidates of other versions: once the counter wraps, theirs would seem newer (7.2).
    for (auto it = m_candidates.begin(); it != m_candidates.end();)
    {
        const Dio& other = it->second.dio;
        const bool isOutdated = other.dodagId == dio.dodagId && other.version != dio.version;
        it = isOutdated ? m_candidates.erase(it) : std::next(it);
    }
}

void
Dodag::SelectParentSet(const Candidate& parent, Time now)
{
    m_role = Role::MEMBER;
    m_dio = parent.dio;
    m_dio.rank = parent.score->rank;
    m_records.back().lastRank = m_dio.rank;

    // Only those that would not raise the rank join the preferred parent (RFC 6719, 3.3).
    const DodagConfiguration& configuration = *m_dio.configuration;
    std::vector<const Candidate*> others;
    for (const auto& [id, other] : m_candidates)
    {
        if (&other != &parent && other.dio.rank / configuration.minHopRankIncrease < GetDagRank() &&
            IsInOwnVersion(other) && !FindObjection(other, now) &&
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
    if (m_role == Role::ROOT)
    {
        m_lastDioSender.reset();
        return {};
    }
    if (m_function && m_function->ReadsLocalNode())
    {
        // The queue and the RSSI change without an event here, so earlier scores may be stale.
        for (auto& [id, candidate] : m_candidates)
        {
            Evaluate(candidate);
        }
    }
    const Candidate* parent = SelectPreferredParent(now);
    if (parent ? m_parents.empty() || parent->id != m_parents.front() : !m_parents.empty())
    {
        NS_LOG_INFO(ExplainChoice(parent, now));
    }
    else if (!m_candidates.empty())
    {
        NS_LOG_LOGIC(ExplainChoice(parent, now));
    }
    m_lastDioSender.reset();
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
            m_records.back().avoidSubDodagUntil = now + m_repairDelay;
            m_records.back().forgetVersionAt =
                now + Seconds(old.defaultLifetime * old.lifetimeUnit);
        }
        if (parent)
        {
            change.dodag = !HasJoined() || parent->dio.dodagId != m_dio.dodagId;
            change.version = change.dodag || parent->dio.version != m_dio.version;
            JoinVersion(parent->dio);
        }
    }
    if (parent)
    {
        SelectParentSet(*parent, now);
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
        uint16_t& lowest = m_records.back().lowestRank;
        lowest = std::min(lowest, dio.rank);
    }
    else
    {
        dio.metrics = m_dio.metrics = m_function->GetRootMetrics(dio.rank);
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
    // A node that lacks the mode, a metric or the objective function may only be a leaf (8.5).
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
