// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-instance.h"

#include "rpl-of0.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplInstance");

namespace
{

/// Children that lose a parent together must not all speak at once.
constexpr double POISON_JITTER_S = 0.1;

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

} // namespace

Instance::Instance(uint8_t id, Context& context, LinkMonitor& links, Sender sender)
    : m_id(id),
      m_context(context),
      m_links(links),
      m_sender(std::move(sender)),
      m_dodag(nullptr, false, Time(0)),
      m_downward(context, *this)
{
    m_trickle.SetFunction(&Instance::MulticastDio, this);
}

uint8_t
Instance::GetId() const
{
    return m_id;
}

const Dodag&
Instance::GetDodag() const
{
    return m_dodag;
}

const RouteTable&
Instance::GetRoutes() const
{
    return m_downward.GetTable();
}

Downward&
Instance::GetDownward()
{
    return m_downward;
}

Mode
Instance::GetMode() const
{
    Mode mode = m_dodag.GetDio().mode;
    return mode > STORING_MULTICAST ? NO_DOWNWARD_ROUTES : mode;
}

bool
Instance::IsStoring() const
{
    return GetMode() >= STORING;
}

bool
Instance::IsAttached() const
{
    return m_dodag.GetRole() != Dodag::Role::DETACHED;
}

const std::optional<Ipv6Address>&
Instance::GetAddress() const
{
    return m_address;
}

std::optional<Ipv6Address>
Instance::GetParentAddress() const
{
    for (const PrefixInformation& p : m_dodag.GetDio().prefixes)
    {
        if (p.routerAddress && m_dodag.GetRole() == Dodag::Role::MEMBER)
        {
            return p.prefix.address;
        }
    }
    return std::nullopt;
}

Time
Instance::GetLifetime() const
{
    const DodagConfiguration& configuration = *m_dodag.GetDio().configuration;
    return Seconds(configuration.defaultLifetime * configuration.lifetimeUnit);
}

bool
Instance::Covers(const Ipv6Address& destination) const
{
    if (destination.IsMulticast())
    {
        return GetMode() == STORING_MULTICAST;
    }
    return (m_address && Prefix{*m_address, 64}.Contains(destination)) ||
           destination == m_dodag.GetDio().dodagId || GetRoutes().Lookup(destination);
}

void
Instance::AssignStream(int64_t stream)
{
    m_trickle.AssignStreams(stream);
}

void
Instance::Reset()
{
    m_trickle.Stop();
    m_poisonAlarm.Cancel();
    m_repairAlarm.Cancel();
    m_downward.Reset();
    m_lostChildren.clear();
    m_newDtsns.clear();
    SetAddress(std::nullopt);
    Dodag old = std::exchange(m_dodag, Dodag(nullptr, false, Time(0)));
    if (auto parent = old.GetParent())
    {
        m_context.traces.parentTrace(m_id, parent->address, Ipv6Address::GetZero());
    }
    if (old.GetRank() != INFINITE_RANK)
    {
        m_context.traces.rankTrace(m_id, INFINITE_RANK);
    }
}

void
Instance::UseFunction(Ptr<ObjectiveFunction> function)
{
    Reset();
    m_dodag = Dodag(function, m_context.settings.leaf, m_context.settings.repairDelay);
    // Any start in the lollipop's stem is allowed. With a random one, children notice a restart.
    m_dtsn = 128 + m_context.Draw(128);
}

void
Instance::ChooseFunction(uint16_t codePoint)
{
    auto function = m_context.settings.objectiveFunction.Create<ObjectiveFunction>();
    if (function->GetCodePoint() != codePoint)
    {
        function = ObjectiveFunction::ForCodePoint(codePoint);
    }
    if (!function)
    {
        NS_LOG_WARN("no objective function has code point " << codePoint << "; joining as a leaf");
        function = CreateObject<Of0>();
    }
    UseFunction(function);
    m_codePoint = codePoint;
}

void
Instance::StartAsRoot(const RootSettings& settings)
{
    UseFunction(settings.function.Create<ObjectiveFunction>());
    m_address = m_context.AcquireAddress(settings.prefix);
    m_codePoint = m_dodag.GetFunction()->GetCodePoint();

    Dio dio;
    dio.instanceId = m_id;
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
    m_context.traces.rankTrace(m_id, m_dodag.GetRank());
    OnNewVersion();
    ScheduleGlobalRepair();
}

void
Instance::ScheduleGlobalRepair()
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
Instance::GlobalRepair()
{
    if (m_dodag.IsRoot())
    {
        m_dodag.SupersedeVersion(m_dodag.GetDio().version);
        OnNewVersion();
    }
}

void
Instance::RequestDaos()
{
    m_dtsn = NextSequence(m_dtsn);
    m_newDtsns.clear();
    ResetTrickle();
}

void
Instance::ResetTrickle()
{
    m_trickle.InconsistentEvent();
}

void
Instance::OnNewVersion()
{
    const Dio& dio = m_dodag.GetDio();
    NS_LOG_INFO("instance " << +m_id << " is in DODAG " << dio.dodagId << " v" << +dio.version);
    m_newDtsns.clear();
    m_trickle.Stop();
    if (!m_dodag.IsLeaf())
    {
        m_trickle.SetParameters(MilliSeconds(int64_t{1} << dio.configuration->intervalMin),
                                dio.configuration->intervalDoublings,
                                dio.configuration->redundancy);
        m_trickle.Reset();
    }
}

Dio
Instance::MakeDio(bool isToAll)
{
    Dio dio = m_dodag.Advertise(isToAll);
    dio.dtsn = m_dtsn;
    if (auto battery = dio.metrics.energy ? m_context.ReadBattery() : std::nullopt)
    {
        dio.metrics.IncludeBattery(*battery);
    }
    std::vector<PrefixInformation> prefixes;
    for (PrefixInformation p : dio.prefixes)
    {
        p.routerAddress = m_address && p.prefix.Contains(*m_address);
        p.prefix.address = p.routerAddress
                               ? *m_address
                               : p.prefix.address.CombinePrefix(Ipv6Prefix(p.prefix.length));
        if (!p.onLink) // Such a prefix must not be passed on (6.7.10).
        {
            prefixes.push_back(p);
        }
    }
    dio.prefixes = std::move(prefixes);
    return dio;
}

void
Instance::MulticastDio()
{
    Dio dio = MakeDio(true);
    if (MessageHeader(dio, {}, {}).GetSerializedSize() > m_context.settings.maxDioSize)
    {
        dio.configuration.reset();
    }
    m_context.Multicast(dio);
}

void
Instance::SendRouted(const Message& message, const Ipv6Address& destination)
{
    const auto isPowered = [this](uint32_t interface) {
        return m_context.GetLink(interface)->IsPowered();
    };
    if (std::any_of(m_context.interfaces.begin(), m_context.interfaces.end(), isPowered))
    {
        m_sender(*this, m_context.Compose(message, *m_address, destination));
    }
}

void
Instance::SetAddress(const std::optional<Ipv6Address>& address)
{
    if (auto old = std::exchange(m_address, address))
    {
        m_context.ReleaseAddress(*old);
    }
}

void
Instance::UpdateAddress()
{
    const PrefixInformation* p = FindAddressPrefix(m_dodag.GetDio());
    if (p && !(m_address && p->prefix.Contains(*m_address)))
    {
        SetAddress(m_context.AcquireAddress(p->prefix.address));
        m_downward.AdvertiseAll();
    }
}

Change
Instance::Update()
{
    auto oldParent = m_dodag.GetParent();
    bool wasAttached = IsAttached();
    bool wasLeaf = m_dodag.IsLeaf();
    bool hadJoined = m_dodag.HasJoined();
    Change change = m_dodag.Update(Simulator::Now());
    auto parent = m_dodag.GetParent();

    if (change.parent)
    {
        m_context.traces.parentTrace(m_id,
                                     oldParent ? oldParent->address : Ipv6Address::GetZero(),
                                     parent ? parent->address : Ipv6Address::GetZero());
    }
    if (change.rank)
    {
        m_context.traces.rankTrace(m_id, m_dodag.GetRank());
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
        m_downward.LeaveDodag();
    }
    UpdateAddress();
    if (change.parent)
    {
        m_downward.RemoveVia(*parent);
        m_links.RequestProbe(*parent); // Is it there, and does it still have that rank? (8.4)
    }
    if (change.parent || change.version)
    {
        m_downward.AdvertiseAll();
    }
    if (change.version || m_dodag.IsLeaf() != wasLeaf)
    {
        OnNewVersion();
    }
    else if (!wasAttached || (m_context.settings.resetOnParentChange && change.parent) ||
             (m_context.settings.resetOnRankDrift && m_dodag.HasRankDrifted()))
    {
        ResetTrickle();
    }
    if (m_newDtsns.count(*parent) > 0)
    {
        RequestDaos(); // The new parent asked for them before it was the parent.
    }
    // Children must hear of the move before their packets take it (8.2.2.4, rule 4).
    if (hadJoined && !wasLeaf && (change.dodag || m_dodag.IsLeaf()))
    {
        MulticastDio();
    }
    return change;
}

void
Instance::OnDetached()
{
    NS_LOG_INFO("instance " << +m_id << " has no parent left");
    m_downward.AdvertiseAll();
    if (!m_dodag.IsLeaf())
    {
        if (m_context.settings.floatWhenDetached && m_address)
        {
            m_downward.LeaveDodag();
            m_dodag.Float(*m_address);
            m_context.traces.rankTrace(m_id, m_dodag.GetRank());
            OnNewVersion();
        }
        ResetTrickle();
        m_poisonAlarm.Set(m_context.Jitter(Seconds(POISON_JITTER_S), 0, 1),
                          [this] { MulticastDio(); });
    }
    m_repairAlarm.Set(m_context.settings.repairDelay, [this] {
        Update();
        if (!m_dodag.GetParent() && m_context.settings.disInterval.IsStrictlyPositive())
        {
            m_context.Multicast(Dis{m_id, {}, {}});
        }
    });
}

void
Instance::OnInconsistency(const NeighbourId& from)
{
    if (m_dodag.HasJoined() && m_dodag.IsLeaf())
    {
        m_context.Unicast(MakeDio(), from);
    }
    ResetTrickle();
}

void
Instance::OnUpwardPacket(const NeighbourId& from)
{
    m_dodag.NoteChild(from, Simulator::Now());
    if (from == m_dodag.GetParent())
    {
        // Each takes the other for its parent.
        ResetTrickle();
        Update();
    }
}

void
Instance::OnLinkChanged(const NeighbourId& id, const LinkQuality& link, bool wasReachable)
{
    if (wasReachable && !link.reachable && IsStoring() && m_downward.RemoveVia(id))
    {
        m_lostChildren.insert(id);
    }
    else if (link.reachable && m_lostChildren.erase(id) > 0)
    {
        RequestDaos();
    }
    if (m_dodag.SetLink(id, link))
    {
        Update();
    }
}

void
Instance::OnNeighbourRemoved(const NeighbourId& id)
{
    m_lostChildren.erase(id);
    m_newDtsns.erase(id);
    if (IsStoring())
    {
        m_downward.RemoveVia(id);
    }
    m_dodag.Forget(id);
    Update();
}

} // namespace ns3::rpl
