// SPDX-License-Identifier: GPL-2.0-only

#include "psu-updater.h"

#include "psu-names.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::psu
{

NS_LOG_COMPONENT_DEFINE("PsuUpdater");

namespace
{

/// Serials and counts of changes do not wrap. They start below 2^31, and only damage gets this far.
constexpr uint32_t MAX_PLAUSIBLE_NUMBER = 3U << 30;

} // namespace

Updater::Updater(Context& context)
    : m_context(context)
{
}

Updater::~Updater()
{
    m_periodEvent.Cancel();
}

void
Updater::Start(double phase)
{
    if (!m_context.global)
    {
        return;
    }
    m_policy = DynamicCast<UpdatePolicy>(m_context.parameters.updatePolicy.Create());
    for (PortId port = 0; m_context.IsCore(port); ++port)
    {
        m_advertised.push_back(m_context.local.GetLink(port).capacity);
    }
    m_readings.resize(m_advertised.size());
    if (const Time period = m_policy->GetPeriod(); period.IsStrictlyPositive())
    {
        m_periodEvent = Simulator::Schedule(period * (1 - phase), &Updater::OnPeriod, this);
    }
}

void
Updater::Reboot(double phase, uint32_t number)
{
    if (!m_context.global)
    {
        return;
    }
    m_periodEvent.Cancel();
    m_advertised.clear();
    m_readings.clear();
    m_updatesHeard = 0;
    m_serial = number | 1;
    const RouterId self = m_context.plan.home.router;
    m_context.global.emplace(*m_context.plan.topology, self);
    for (PortId port = 0; m_context.IsCore(port); ++port)
    {
        m_context.global->Merge(LinkStatus{self, port, number | 1});
    }
    Start(phase);
}

Ptr<UpdatePolicy>
Updater::GetPolicy() const
{
    return m_policy;
}

void
Updater::OnPeriod()
{
    const uint32_t routers = m_context.plan.topology->GetRouterCount();
    if (m_policy->OnPeriod(std::exchange(m_updatesHeard, 0), routers))
    {
        Flood("the policy's period is over");
    }
    m_periodEvent = Simulator::Schedule(m_policy->GetPeriod(), &Updater::OnPeriod, this);
}

void
Updater::OnChange(PortId port, uint32_t hops)
{
    if (!m_context.IsCore(port) || !m_context.ports[port]->IsUp())
    {
        return;
    }
    ++m_readings[port];
    const LocalDatabase::Link& link = m_context.local.GetLink(port);
    const uint32_t longest = link.byLength.empty() ? 0 : link.byLength.rbegin()->first;
    if (m_policy->OnChange({port,
                            link.capacity,
                            m_advertised[port],
                            link.GetResidual(),
                            link.connections,
                            hops,
                            std::max(hops, longest)}))
    {
        NS_LOG_INFO("The policy wants an update: " << NamePort(m_context, port) << " has "
                                                   << link.GetResidual() << " kb/s left, and "
                                                   << m_advertised[port] << " were advertised");
        Flood("a link has changed");
    }
}

uint64_t
Updater::CountReadings(PortId port) const
{
    return port < m_readings.size() ? m_readings[port] : 0;
}

void
Updater::AppendOwnReports(std::vector<LinkReport>& reports)
{
    ++m_serial;
    for (PortId port = 0; m_context.IsCore(port); ++port)
    {
        const Kbps residual = m_context.local.GetLink(port).GetResidual();
        reports.push_back({m_context.plan.home.router, port, m_serial, residual});
    }
}

void
Updater::Flood(const char* cause)
{
    NS_LOG_INFO("Router " << m_context.plan.home.router << " floods its link state: " << cause);
    std::vector<LinkReport> reports;
    AppendOwnReports(reports);
    for (const LinkReport& report : reports)
    {
        m_advertised[report.port] = report.residual;
        ++m_readings[report.port];
    }
    m_policy->OnFlood();
    ++m_context.statistics.floods;
    // Its own floods count too, or the router that floods most would see the fewest, and flood
    // more.
    ++m_updatesHeard;

    for (const Ptr<const Packet>& update : MakeUpdates(reports))
    {
        SendToRouters(update, std::nullopt);
    }
}

std::vector<Ptr<const Packet>>
Updater::MakeUpdates(const std::vector<LinkReport>& reports) const
{
    const uint32_t maxSize = m_context.GetMaxMessageSize();
    std::vector<Ptr<const Packet>> updates;
    for (size_t left = reports.size(); left > 0;)
    {
        Message update;
        update.type = Message::UPDATE;
        const auto end = reports.begin() + left;
        update.reports.assign(end - std::min<size_t>(left, maxSize), end); // TrimReports cuts it.
        update.TrimReports(maxSize);
        left -= update.reports.size();
        updates.emplace_back(Context::Pack(update));
    }
    return updates;
}

void
Updater::SendToRouters(Ptr<const Packet> update, std::optional<PortId> except)
{
    for (PortId port = 0; m_context.IsCore(port); ++port)
    {
        if (port != except && m_context.ports[port]->IsUp())
        {
            SendUpdate(update, port);
        }
    }
}

void
Updater::SendUpdate(Ptr<const Packet> update, PortId port)
{
    ++m_context.statistics.floodedMessages;
    m_context.statistics.floodedBytes += update->GetSize() + MESSAGE_OVERHEAD;
    m_context.ports[port]->Send(update, false);
}

void
Updater::SendDatabase(PortId port)
{
    std::vector<LinkReport> reports = m_context.global->GetReports();
    for (PortId own = 0; m_serial > 0 && m_context.IsCore(own); ++own)
    {
        reports.push_back({m_context.plan.home.router, own, m_serial, m_advertised[own]});
    }
    for (const Ptr<const Packet>& update : MakeUpdates(reports))
    {
        SendUpdate(update, port);
    }
}

void
Updater::SendStatuses(const std::vector<LinkStatus>& statuses, PortId port)
{
    Message message;
    message.type = Message::STATUS;
    for (const LinkStatus& status : statuses)
    {
        message.statuses.push_back(status);
        if (message.GetSerializedSize() > m_context.GetMaxMessageSize())
        {
            message.statuses.pop_back();
            m_context.ports[port]->Send(Context::Pack(message), true);
            message.statuses = {status};
        }
    }
    if (!message.statuses.empty())
    {
        m_context.ports[port]->Send(Context::Pack(message), true);
    }
}

void
Updater::OnLinkChanged(PortId port, bool up)
{
    if (!m_context.IsCore(port))
    {
        return;
    }
    GlobalDatabase& global = *m_context.global;
    const RouterId self = m_context.plan.home.router;
    const uint32_t changes = global.GetChanges(self, port);
    const LinkStatus status{self, port, changes + 1};
    NS_ASSERT((changes % 2 == 1) == up);
    NS_LOG_INFO("Router " << self << " floods the news that " << NamePort(m_context, port)
                          << (up ? " is up" : " is down"));
    global.Merge(status);
    m_advertised[port] = m_context.local.GetLink(port).capacity;
    for (PortId other = 0; m_context.IsCore(other); ++other)
    {
        // The neighbour that is back may have been cut off from any news.
        SendStatuses(other == port && up ? global.GetStatuses() : std::vector{status}, other);
    }
    if (up && !m_policy->Piggybacks())
    {
        SendDatabase(port);
    }
}

void
Updater::Piggyback(Message& message, PortId port)
{
    auto& reports = message.reports;
    if (!m_context.IsCore(port) || !m_policy->Piggybacks() || !m_context.ports[port]->IsUp())
    {
        reports.clear();
        return;
    }
    const RouterId self = m_context.plan.home.router;
    const auto isOwn = [self](const LinkReport& report) { return report.router == self; };
    reports.erase(std::remove_if(reports.begin(), reports.end(), isOwn), reports.end());
    AppendOwnReports(reports);
    message.TrimReports(m_context.GetMaxMessageSize());
    m_context.statistics.piggybackedMessages += reports.empty() ? 0 : 1;
    m_context.statistics.piggybackedBytes += message.GetReportsSize();
}

bool
Updater::IsPlausible(const Message& message) const
{
    const Topology& topology = *m_context.plan.topology;
    const auto exists = [&topology](const auto& link) {
        return topology.HasLink(link.router, link.port);
    };
    const auto fits = [&](const LinkReport& report) {
        return exists(report) &&
               report.residual <= topology.GetLink(report.router, report.port).capacity;
    };
    return std::all_of(message.reports.begin(), message.reports.end(), fits) &&
           std::all_of(message.statuses.begin(), message.statuses.end(), exists) &&
           std::all_of(message.visited.begin(), message.visited.end(), [&](RouterId router) {
               return router < topology.GetRouterCount();
           });
}

/// The router's own report with a higher number than it has used comes from before a reboot. As in
/// OSPF (RFC 2328, section 13.4), it floods a new one with a number that is higher still.
void
Updater::ReceiveSelfOriginated(const LinkReport& own)
{
    if (own.serial > m_serial && own.serial <= MAX_PLAUSIBLE_NUMBER)
    {
        m_serial = own.serial;
        Flood("a report from before its reboot is still in the network");
    }
}

void
Updater::ReceiveSelfOriginated(const LinkStatus& own)
{
    const uint32_t changes = m_context.global->GetChanges(own.router, own.port);
    if (own.changes <= changes || own.changes > MAX_PLAUSIBLE_NUMBER)
    {
        return;
    }
    // The next higher count that is odd if the link is down, and even if it is up.
    const LinkStatus status{own.router, own.port, own.changes + 2 - (own.changes - changes) % 2};
    m_context.global->Merge(status);
    m_advertised[own.port] = m_context.local.GetLink(own.port).capacity;
    for (PortId port = 0; m_context.IsCore(port); ++port)
    {
        SendStatuses({status}, port);
    }
}

void
Updater::Receive(const Message& message, Ptr<const Packet> packet, PortId port)
{
    if (!m_context.IsCore(port))
    {
        return;
    }
    const Time now = Simulator::Now();
    const RouterId self = m_context.plan.home.router;
    bool isNews = false;
    for (const LinkReport& report : message.reports)
    {
        if (message.type != Message::UPDATE)
        {
            m_context.global->MergePiggybacked(report, now);
        }
        else if (report.router == self)
        {
            ReceiveSelfOriginated(report);
        }
        else
        {
            isNews = m_context.global->Merge(report, now) || isNews;
        }
    }
    if (isNews)
    {
        ++m_updatesHeard;
        SendToRouters(packet, port);
    }

    std::vector<LinkStatus> news;
    for (const LinkStatus& status : message.statuses)
    {
        if (status.router == self)
        {
            ReceiveSelfOriginated(status);
        }
        else if (m_context.global->Merge(status))
        {
            NS_LOG_INFO("Learned that a link of router "
                        << status.router << (status.changes % 2 == 1 ? " is down" : " is up"));
            news.push_back(status);
        }
    }
    for (PortId other = 0; !news.empty() && m_context.IsCore(other); ++other)
    {
        if (other != port)
        {
            SendStatuses(news, other);
        }
    }
}

} // namespace ns3::psu
