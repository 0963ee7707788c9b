// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-instance.h"

#include "rpl-dio-sender.h"
#include "rpl-log.h"
#include "rpl-upward.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::rpl
{

NS_LOG_COMPONENT_DEFINE("RplInstance");

namespace
{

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

} // namespace

Instance::Instance(uint8_t id, Context& context, LinkMonitor& links, Sender sender)
    : m_id(id),
      m_context(context),
      m_links(links),
      m_sender(std::move(sender)),
      m_dodag(nullptr, false, Time(0)),
      m_downward(context, *this),
      m_dioSender(std::make_unique<DioSender>(context, *this, m_dodag)),
      m_upward(std::make_unique<Upward>(context, links, *this, m_dodag, *m_dioSender))
{
}

Instance::~Instance() = default;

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
    return m_upward->GetAddress();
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
    const auto& address = GetAddress();
    return (address && Prefix{*address, 64}.Contains(destination)) ||
           destination == m_dodag.GetDio().dodagId || GetRoutes().Lookup(destination);
}

void
Instance::AssignStream(int64_t stream)
{
    m_dioSender->AssignStream(stream);
}

void
Instance::Reset()
{
    m_dioSender->Stop();
    m_downward.Reset();
    m_lostChildren.clear();
    m_upward->Reset();
}

void
Instance::StartAsRoot(const RootSettings& settings)
{
    m_upward->StartAsRoot(settings);
}

void
Instance::GlobalRepair()
{
    m_upward->GlobalRepair();
}

void
Instance::RequestDaos()
{
    m_upward->RequestDaos("an interface came up, or the user asked");
}

void
Instance::ResetTrickle()
{
    m_dioSender->ResetTrickle("the radio came on, or the user asked");
}

void
Instance::SendRouted(const Message& message, const Ipv6Address& destination)
{
    const auto isPowered = [this](uint32_t interface) {
        return m_context.GetLink(interface)->IsPowered();
    };
    if (std::any_of(m_context.interfaces.begin(), m_context.interfaces.end(), isPowered))
    {
        m_sender(*this, m_context.Compose(message, *GetAddress(), destination));
    }
}

void
Instance::Receive(const Dis& dis, const NeighbourId& from, bool multicast)
{
    if (m_dioSender->Answer(dis, from, multicast) && multicast && from == m_dodag.GetParent())
    {
        // The parent may have restarted, and be about to choose this node as its own parent.
        m_links.RequestProbe(from);
    }
}

void
Instance::Receive(const Dio& dio, const NeighbourId& from, bool multicast)
{
    m_upward->Receive(dio, from, multicast);
}

void
Instance::Receive(const Dao& dao, const Datagram& datagram, const NeighbourId& from)
{
    Ipv6Address source = datagram.ip.GetSource();
    if (!m_dodag.HasJoined() || GetMode() == NO_DOWNWARD_ROUTES ||
        (!IsStoring() && !m_dodag.IsRoot()) ||
        dao.dodagId.value_or(m_dodag.GetDio().dodagId) != m_dodag.GetDio().dodagId)
    {
        NS_LOG_DEBUG("ignores the DAO of " << source << ": it stores no routes for that DODAG");
        return;
    }
    if (!IsWellFormed(dao, IsStoring()) || source.IsLinkLocal() != IsStoring())
    {
        m_context.Drop(datagram.payload,
                       wsn::DropReason::MALFORMED,
                       "the DAO's options or source do not fit the Mode of Operation");
        return;
    }

    bool isNoPath = std::all_of(dao.targets.begin(), dao.targets.end(), [](const Target& t) {
        return t.transits.front().pathLifetime == 0;
    });
    if (!isNoPath)
    {
        OnUpwardPacket(from);
    }
    if (!isNoPath && (!IsAttached() || m_dodag.IsLeaf() || from == m_dodag.GetParent()))
    {
        // The sender missed a DIO. It chooses again once it has heard the next one.
        NS_LOG_INFO("ignores the DAO of " << source << ": this node cannot be its parent");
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
        NS_LOG_INFO("prefers any other parent to " << parent->address << ", which rejected a DAO");
        m_dodag.NoteDaoRejection(*parent, Simulator::Now() + GetLifetime());
        m_upward->Update();
    }
}

void
Instance::OnInconsistency(const NeighbourId& from)
{
    if (m_dodag.HasJoined() && m_dodag.IsLeaf())
    {
        m_dioSender->Unicast(from);
    }
    m_dioSender->ResetTrickle("a packet shows that a neighbour has its rank wrong");
}

void
Instance::OnUpwardPacket(const NeighbourId& from)
{
    m_dodag.NoteChild(from, Simulator::Now());
    if (from == m_dodag.GetParent())
    {
        m_dioSender->ResetTrickle("its parent routes through it, which is a loop");
        m_upward->Update();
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
        m_upward->RequestDaos("a child whose routes it removed is reachable again");
    }
    if (m_dodag.SetLink(id, link))
    {
        m_upward->Update();
    }
}

void
Instance::OnNeighbourRemoved(const NeighbourId& id)
{
    m_lostChildren.erase(id);
    if (IsStoring())
    {
        m_downward.RemoveVia(id);
    }
    m_upward->Forget(id);
}

} // namespace ns3::rpl
