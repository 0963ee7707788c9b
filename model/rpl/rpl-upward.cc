// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-upward.h"

#include "rpl-dio-sender.h"
#include "rpl-function-catalogue.h"
#include "rpl-instance.h"
#include "rpl-log.h"
#include "rpl-node-readings.h"
#include "rpl-of0.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplUpward");

namespace
{

/// A link with a lower ETX cannot be why a node fails to join, so it is not probed.
constexpr double POOR_ETX = 1.1;

/// \return the prefix that nodes form their addresses from, or null
const PrefixInformation*
FindAddressPrefix(const Dio& dio)
{
    for (const PrefixInformation& p : dio.prefixes)
    {
        if (p.autonomous && p.prefix.length == 64 && p.validLifetime > 0 &&
            !p.prefix.address.IsLinkLocal() && !p.prefix.address.IsMulticast())
        {
            return &p;
        }
    }
    return nullptr;
}

/// \return whether the function would refuse this link even if it led straight to the root
bool
RefusesLink(const ObjectiveFunction& function, Offer offer)
{
    offer.rank = offer.minHopRankIncrease;
    offer.advertised = function.GetRootMetrics(offer.minHopRankIncrease);
    offer.path = offer.advertised.Across(offer.link);
    return !function.Evaluate(offer);
}

} // namespace

Upward::Upward(Context& context,
               LinkMonitor& links,
               Instance& instance,
               Dodag& dodag,
               DioSender& dioSender)
    : m_context(context),
      m_links(links),
      m_instance(instance),
      m_dodag(dodag),
      m_dioSender(dioSender)
{
}

void
Upward::Reset()
{
    m_repairAlarm.Cancel();
    m_newDtsns.clear();
    SetAddress(std::nullopt);
    Dodag old = std::exchange(m_dodag, Dodag(nullptr, false, Time(0)));
    if (auto parent = old.GetParent())
    {
        m_context.traces.parentTrace(m_instance.GetId(), parent->address, Ipv6Address::GetZero());
    }
    if (old.GetRank() != INFINITE_RANK)
    {
        m_context.traces.rankTrace(m_instance.GetId(), INFINITE_RANK);
    }
}

void
Upward::UseFunction(Ptr<ObjectiveFunction> function)
{
    const TypeId type = function->GetInstanceTypeId();
    NS_LOG_INFO("runs " << type.GetName() << " in instance " << +m_instance.GetId());
    m_instance.Reset();
    if (!ObjectiveFunction::IsBuiltIn(type))
    {
        m_context.readings->EnableRssi();
    }
    m_dodag = Dodag(function, m_context.settings.leaf, m_context.settings.repairDelay);
    m_dodag.SetLocalNode(m_context.readings);
    m_dioSender.RandomiseDtsn();
}

/// Takes up the function that a DIO names. \return false if the DIO is to be ignored instead
bool
Upward::MatchFunction(const Dio& dio, const NeighbourId& from)
{
    if (!dio.configuration ||
        (m_dodag.GetFunction() && dio.configuration->codePoint == m_codePoint))
    {
        return true;
    }
    // An instance has one function, so an attached node changes it only to follow its parent.
    const uint16_t codePoint = dio.configuration->codePoint;
    if (m_instance.IsAttached() && from != m_dodag.GetParent())
    {
        NS_LOG_DEBUG("ignores the DIO of " << from.address << ": its code point is " << codePoint
                                           << ", not " << m_codePoint);
        return false;
    }
    auto function = FunctionCatalogue::Get().CreateForMember(m_instance.GetId(),
                                                             codePoint,
                                                             m_context.settings.objectiveFunction);
    if (!function)
    {
        NS_LOG_WARN("no objective function has code point " << codePoint << "; joining as a leaf");
        function = CreateObject<Of0>();
    }
    UseFunction(function);
    m_codePoint = codePoint;
    return true;
}

void
Upward::StartAsRoot(const RootSettings& settings)
{
    UseFunction(FunctionCatalogue::Get().CreateForRoot(m_context.GetNodeId(),
                                                       m_instance.GetId(),
                                                       settings.function));
    m_address = m_context.AcquireAddress(settings.prefix);
    m_codePoint = m_dodag.GetFunction()->GetCodePoint();

    Dio dio;
    dio.instanceId = m_instance.GetId();
    dio.grounded = settings.grounded;
    dio.mode = settings.mode;
    dio.preference = settings.preference;
    dio.dodagId = *m_address;
    dio.configuration = static_cast<const DodagConfiguration&>(settings);
    dio.configuration->codePoint = m_codePoint;
    if (settings.maxRankIncrease == RootSettings::SEVEN_STEPS)
    {
        uint64_t step = m_dodag.GetFunction()->GetLargestStep(settings.minHopRankIncrease);
        dio.configuration->maxRankIncrease =
            std::min<uint64_t>(7 * step * settings.minHopRankIncrease, INFINITE_RANK);
    }
    dio.prefixes = {{{*m_address, 64}}};
    dio.routes = settings.routes;
    m_dodag.BecomeRoot(dio);
    m_context.traces.rankTrace(m_instance.GetId(), m_dodag.GetRank());
    OnNewVersion();
    ScheduleGlobalRepair();
}

void
Upward::ScheduleGlobalRepair()
{
    if (m_context.settings.globalRepairInterval.IsStrictlyPositive())
    {
        m_repairAlarm.Set(m_context.settings.globalRepairInterval, [this] {
            GlobalRepair();
            ScheduleGlobalRepair();
        });
    }
}

void
Upward::GlobalRepair()
{
    if (m_dodag.IsRoot())
    {
        NS_LOG_INFO("starts a global repair");
        m_dodag.SupersedeVersion(m_dodag.GetDio().version);
        OnNewVersion();
    }
}

void
Upward::RequestDaos(const char* cause)
{
    NS_LOG_INFO("asks its sub-DODAG for DAOs: " << cause);
    m_newDtsns.clear();
    m_dioSender.IncrementDtsn();
}

void
Upward::OnNewVersion()
{
    NS_LOG_INFO("is a " << (m_dodag.IsRoot()   ? "root"
                            : m_dodag.IsLeaf() ? "leaf"
                                               : "router")
                        << " in instance " << +m_instance.GetId() << ", DODAG "
                        << m_dodag.GetDio().dodagId << ", version " << +m_dodag.GetDio().version);
    m_newDtsns.clear();
    m_dioSender.Restart();
}

void
Upward::SetAddress(const std::optional<Ipv6Address>& address)
{
    if (auto old = std::exchange(m_address, address))
    {
        m_context.ReleaseAddress(*old);
    }
}

void
Upward::UpdateAddress()
{
    const PrefixInformation* p = FindAddressPrefix(m_dodag.GetDio());
    if (p && !(m_address && p->prefix.Contains(*m_address)))
    {
        SetAddress(m_context.AcquireAddress(p->prefix.address));
        NS_LOG_INFO("has the address " << *m_address);
        m_instance.GetDownward().AdvertiseAll();
    }
}

/// Takes a DIO that cannot offer a parent, since this node is a root or the DODAG is named after
/// it.
void
Upward::ReceiveOwnDodag(const Dio& dio)
{
    if (!m_dodag.IsRoot() || dio.dodagId != m_dodag.GetDio().dodagId)
    {
        return;
    }
    uint8_t version = m_dodag.GetDio().version;
    if (IsNewer(dio.version, version))
    {
        NS_LOG_INFO("supersedes version " << +dio.version << ", from before it restarted");
        m_dodag.SupersedeVersion(dio.version);
        OnNewVersion();
    }
    else if (dio.version != version)
    {
        m_dioSender.ResetTrickle("a neighbour is in an older version");
    }
}

/// A link that the function refuses carries nothing, so its estimate cannot improve by itself.
void
Upward::ReconsiderLink(const NeighbourId& id)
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
Upward::Receive(const Dio& dio, const NeighbourId& from, bool multicast)
{
    if (m_context.stack.IsOwn(dio.dodagId) || m_dodag.GetRole() == Dodag::Role::ROOT)
    {
        m_dodag.Forget(from);
        ReceiveOwnDodag(dio);
        Update();
        return;
    }
    if (!MatchFunction(dio, from))
    {
        return;
    }

    const Candidate* known = m_dodag.Find(from);
    const bool hasNewDtsn = known && known->dio.dtsn != dio.dtsn;
    const bool wantsDaos = hasNewDtsn && from == m_dodag.GetParent();
    if (hasNewDtsn && !wantsDaos && m_instance.GetMode() == NON_STORING &&
        dio.rank <= m_dodag.GetRank())
    {
        m_newDtsns.insert(from);
    }
    auto oldParentAddress = m_instance.GetParentAddress();
    LinkQuality link = m_context.neighbours.Find(from)->link.GetQuality();
    if (!m_dodag.Hear(from, dio, link) && multicast)
    {
        NS_LOG_DEBUG("asks " << from.address << " for the DODAG Configuration that its DIO lacks");
        m_context.Unicast(Dis{m_instance.GetId(), {}, {}}, from);
    }
    Change change = Update();
    ReconsiderLink(from);
    if (m_dodag.GetRole() != Dodag::Role::MEMBER)
    {
        if (multicast && link.etx > POOR_ETX && dio.rank != INFINITE_RANK)
        {
            m_links.RequestProbe(from); // A better measurement may make the link usable.
        }
        return;
    }

    if (wantsDaos || m_instance.GetParentAddress() != oldParentAddress)
    {
        NS_LOG_DEBUG("will send its DAOs again: the parent's "
                     << (wantsDaos ? "DTSN" : "global address") << " is new");
        m_instance.GetDownward().AdvertiseAll();
    }
    if (wantsDaos && m_instance.GetMode() == NON_STORING)
    {
        RequestDaos("the parent's DTSN is new");
    }
    CheckConsistency(dio, multicast, change);
}

/// Tells Trickle whether a DIO was consistent or inconsistent (8.3).
void
Upward::CheckConsistency(const Dio& dio, bool multicast, const Change& change)
{
    const Dio& own = m_dodag.GetDio();
    if (dio.dodagId != own.dodagId)
    {
        return;
    }
    if (IsNewer(own.version, dio.version))
    {
        m_dioSender.ResetTrickle("a neighbour is in an older version");
    }
    else if (multicast && dio.version == own.version && !change.parentSet && !change.parent &&
             !change.rank &&
             dio.rank / own.configuration->minHopRankIncrease < m_dodag.GetDagRank())
    {
        m_dioSender.NoteConsistentDio();
    }
}

void
Upward::Forget(const NeighbourId& id)
{
    m_newDtsns.erase(id);
    m_dodag.Forget(id);
    Update();
}

Change
Upward::Update()
{
    auto oldParent = m_dodag.GetParent();
    bool wasAttached = m_instance.IsAttached();
    bool wasLeaf = m_dodag.IsLeaf();
    bool hadJoined = m_dodag.HasJoined();
    Change change = m_dodag.Update(Simulator::Now());
    auto parent = m_dodag.GetParent();

    if (change.parent)
    {
        m_context.traces.parentTrace(m_instance.GetId(),
                                     oldParent ? oldParent->address : Ipv6Address::GetZero(),
                                     parent ? parent->address : Ipv6Address::GetZero());
    }
    if (change.rank)
    {
        NS_LOG_DEBUG("has rank " << m_dodag.GetRank());
        m_context.traces.rankTrace(m_instance.GetId(), m_dodag.GetRank());
    }
    if (!parent)
    {
        if (change.parent)
        {
            OnDetached();
        }
        return change;
    }

    if (change.dodag)
    {
        m_instance.GetDownward().LeaveDodag();
    }
    UpdateAddress();
    if (change.parent)
    {
        m_instance.GetDownward().RemoveVia(*parent);
        m_links.RequestProbe(*parent); // Confirms that it is reachable, and has that rank (8.4).
    }
    if (change.parent || change.version)
    {
        m_instance.GetDownward().AdvertiseAll();
    }
    if (change.version || m_dodag.IsLeaf() != wasLeaf)
    {
        OnNewVersion();
    }
    else if (!wasAttached)
    {
        m_dioSender.ResetTrickle("it has a parent again");
    }
    else if (m_context.settings.resetOnParentChange && change.parent)
    {
        m_dioSender.ResetTrickle("its preferred parent changed");
    }
    else if (m_context.settings.resetOnRankDrift && m_dodag.HasRankDrifted())
    {
        m_dioSender.ResetTrickle("its rank is a hop or more from the one that it advertised");
    }
    if (m_newDtsns.count(*parent) > 0)
    {
        RequestDaos("the parent's DTSN changed before it became the parent");
    }
    // Children must hear of the move before their packets take it (8.2.2.4, rule 4).
    if (hadJoined && !wasLeaf && (change.dodag || m_dodag.IsLeaf()))
    {
        m_dioSender.Multicast();
    }
    return change;
}

void
Upward::OnDetached()
{
    NS_LOG_INFO("has no parent left in instance " << +m_instance.GetId()
                                                  << ", and starts a local repair");
    m_instance.GetDownward().AdvertiseAll();
    if (!m_dodag.IsLeaf())
    {
        if (m_context.settings.floatWhenDetached && m_address)
        {
            m_instance.GetDownward().LeaveDodag();
            m_dodag.Float(*m_address);
            m_context.traces.rankTrace(m_instance.GetId(), m_dodag.GetRank());
            OnNewVersion();
        }
        m_dioSender.ResetTrickle("it has no parent left");
        m_dioSender.SchedulePoison();
    }
    m_repairAlarm.Set(m_context.settings.repairDelay, [this] {
        Update();
        if (!m_dodag.GetParent() && m_context.settings.disInterval.IsStrictlyPositive())
        {
            NS_LOG_INFO("solicits DIOs: it still has no parent after RepairDelay");
            m_context.Multicast(Dis{m_instance.GetId(), {}, {}});
        }
    });
}

} // namespace ns3::rpl
