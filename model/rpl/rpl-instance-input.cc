// SPDX-License-Identifier: GPL-2.0-only

// What an Instance does with each kind of control message.

#include "rpl-instance.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::rpl
{

namespace
{

/// A link that measures better than this is not what keeps a node from joining.
constexpr double POOR_ETX = 1.1;

/// \return whether a DAO has the options that RFC 6550, 9.4, 9.7 and 9.8 ask for
bool
IsWellFormed(const Dao& dao, bool storing)
{
    return !dao.targets.empty() &&
           std::all_of(dao.targets.begin(), dao.targets.end(), [storing](const Target& target) {
               return !target.transits.empty() &&
                      std::all_of(target.transits.begin(),
                                  target.transits.end(),
                                  [storing](const Transit& t) { return !t.parent == storing; });
           });
}

/// \return whether the function would refuse this link even if it led straight to the root
bool
RefusesLink(const ObjectiveFunction& function, const Offer& offer)
{
    const uint16_t rootRank = offer.minHopRankIncrease;
    const Metrics atRoot = function.GetRootMetrics(rootRank);
    return !function.Evaluate({rootRank, rootRank, offer.link, atRoot, atRoot.Across(offer.link)});
}

} // namespace

void
Instance::Receive(const Dis& dis, const NeighbourId& from, bool multicast)
{
    const Dio& dio = m_dodag.GetDio();
    if (!m_dodag.HasJoined() || dis.instanceId.value_or(m_id) != m_id ||
        dis.dodagId.value_or(dio.dodagId) != dio.dodagId ||
        dis.version.value_or(dio.version) != dio.version)
    {
        return;
    }
    if (!multicast)
    {
        m_context.Unicast(MakeDio(), from);
        return;
    }
    if (IsAttached())
    {
        ResetTrickle();
    }
    if (from == m_dodag.GetParent())
    {
        m_links.RequestProbe(from); // It may have restarted, and be about to choose this node.
    }
}

void
Instance::HearOwnDodag(const Dio& dio)
{
    if (!m_dodag.IsRoot() || dio.dodagId != m_dodag.GetDio().dodagId)
    {
        return;
    }
    uint8_t version = m_dodag.GetDio().version;
    if (IsNewer(dio.version, version))
    {
        // The DODAG remembers more than its root, which must have restarted.
        m_dodag.SupersedeVersion(dio.version);
        OnNewVersion();
    }
    else if (dio.version != version)
    {
        ResetTrickle();
    }
}

/// A link that the function refuses carries nothing, so its estimate cannot improve by itself.
void
Instance::ReconsiderLink(const NeighbourId& id)
{
    const Candidate* candidate = m_dodag.Find(id);
    if (candidate && !candidate->score && candidate->dio.rank != INFINITE_RANK &&
        (!m_dodag.GetParent() ||
         Simulator::Now() >= m_context.neighbours.Find(id)->link.GetStaleTime()) &&
        RefusesLink(*m_dodag.GetFunction(), candidate->offer))
    {
        m_links.Forgive(id);
    }
}

void
Instance::Receive(const Dio& dio, const NeighbourId& from, bool multicast)
{
    if (m_context.stack.IsOwn(dio.dodagId) || m_dodag.GetRole() == Dodag::Role::ROOT)
    {
        m_dodag.Forget(from);
        HearOwnDodag(dio);
        Update();
        return;
    }
    if (dio.configuration &&
        (!m_dodag.GetFunction() || dio.configuration->codePoint != m_codePoint))
    {
        // An instance has one function. Only a node with nothing to lose believes in another.
        if (IsAttached() && from != m_dodag.GetParent())
        {
            return;
        }
        ChooseFunction(dio.configuration->codePoint);
    }

    const Candidate* known = m_dodag.Find(from);
    const bool hasNewDtsn = known && known->dio.dtsn != dio.dtsn;
    const bool wantsDaos = hasNewDtsn && from == m_dodag.GetParent();
    if (hasNewDtsn && !wantsDaos && GetMode() == NON_STORING && dio.rank <= m_dodag.GetRank())
    {
        m_newDtsns.insert(from);
    }
    auto oldParentAddress = GetParentAddress();
    LinkQuality link = m_context.neighbours.Find(from)->link.GetQuality();
    if (!m_dodag.Hear(from, dio, link) && multicast)
    {
        m_context.Unicast(Dis{m_id, {}, {}}, from); // The answer must hold the configuration.
    }
    Change change = Update();
    ReconsiderLink(from);
    if (m_dodag.GetRole() != Dodag::Role::MEMBER)
    {
        if (multicast && link.etx > POOR_ETX && dio.rank != INFINITE_RANK)
        {
            m_links.RequestProbe(from); // A better measurement may make it usable.
        }
        return;
    }

    if (wantsDaos || GetParentAddress() != oldParentAddress)
    {
        m_downward.AdvertiseAll();
    }
    if (wantsDaos && GetMode() == NON_STORING)
    {
        RequestDaos();
    }
    const Dio& own = m_dodag.GetDio();
    if (dio.dodagId != own.dodagId)
    {
        return;
    }
    if (IsNewer(own.version, dio.version))
    {
        ResetTrickle();
    }
    else if (multicast && dio.version == own.version && !change.parentSet && !change.parent &&
             !change.rank &&
             dio.rank / own.configuration->minHopRankIncrease < m_dodag.GetDagRank())
    {
        m_trickle.ConsistentEvent();
    }
}

void
Instance::Receive(const Dao& dao, const Datagram& datagram, const NeighbourId& from)
{
    Ipv6Address source = datagram.ip.GetSource();
    if (!m_dodag.HasJoined() || GetMode() == NO_DOWNWARD_ROUTES ||
        (!IsStoring() && !m_dodag.IsRoot()) ||
        dao.dodagId.value_or(m_dodag.GetDio().dodagId) != m_dodag.GetDio().dodagId)
    {
        return;
    }
    if (!IsWellFormed(dao, IsStoring()) || source.IsLinkLocal() != IsStoring())
    {
        m_context.Drop(datagram.payload, wsn::DropReason::MALFORMED);
        return;
    }

    bool onlyWithdraws = std::all_of(dao.targets.begin(), dao.targets.end(), [](const Target& t) {
        return t.transits.front().pathLifetime == 0;
    });
    if (!onlyWithdraws)
    {
        OnUpwardPacket(from);
    }
    if (!onlyWithdraws && (!IsAttached() || m_dodag.IsLeaf() || from == m_dodag.GetParent()))
    {
        // The sender has an old idea of this node. It tries again once it has heard the DIO.
        OnInconsistency(from);
        return;
    }
    DaoAck ack{m_id, dao.sequence, m_downward.Receive(dao, from), dao.dodagId};
    if (dao.wantsAck && IsStoring())
    {
        m_context.Unicast(ack, from);
    }
    else if (dao.wantsAck)
    {
        SendRouted(ack, source);
    }
}

void
Instance::Receive(const DaoAck& ack, const Ipv6Address& source)
{
    auto parent = m_dodag.GetParent();
    if (parent && source == (IsStoring() ? parent->address : m_dodag.GetDio().dodagId) &&
        m_downward.Receive(ack) && IsStoring())
    {
        m_dodag.Shun(*parent, Simulator::Now() + GetLifetime());
        Update();
    }
}

} // namespace ns3::rpl
