// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/baselines/aodv-sense-routing-protocol.h"

#include "ns3/wsn-input.h"
#include "ns3/wsn-routing-install.h"

namespace ns3::wsn
{

namespace
{

using aodvsense::MessageType;

Warnings
CheckReach(const Deployment& deployment, const FlowPaths& paths)
{
    const uint32_t reach =
        deployment.nodes.Get(0)->GetObject<aodvsense::RoutingProtocol>()->GetReach();
    if (const uint32_t longest = paths.FindLongest(reach); longest > reach)
    {
        return {"a flow needs " + Counted(longest, "hop") + ", and aodv-sense searches only " +
                std::to_string(reach) +
                "; raise ns3::aodvsense::RoutingProtocol::TtlStart and NetDiameter"};
    }
    return {};
}

/// Failures and partitions lose packets too, but they fill no MAC's queue.
Warnings
CheckForCollapse(const Deployment& deployment)
{
    constexpr double LEAST_DELIVERED = 0.9;
    Results results;
    deployment.ledger.Report(results);
    const auto* delivered = results.metrics["delivery_ratio"].As<double>();
    if (!results.drops[ToString(DropReason::QUEUE_FULL)].As<double>() || !delivered ||
        *delivered >= LEAST_DELIVERED)
    {
        return {};
    }
    return {"aodv-sense collapsed on a congested channel: queues filled, and a frame that collides "
            "too often passes for a broken link; send fewer or smaller packets"};
}

Warnings
CheckOutcome(const Deployment& deployment)
{
    if (Link::Of(deployment.devices.Get(0))->ReportsUnicasts())
    {
        return CheckForCollapse(deployment);
    }
    return {"this MAC reports no broken link, so aodv-sense repaired no route; it searched again "
            "after each ns3::aodvsense::RoutingProtocol::RouteLifetime"};
}

void
CountMessages(const Deployment& deployment, Results& results)
{
    for (const auto& [name, type] : {std::pair{"route_requests", MessageType::REQUEST},
                                     {"route_replies", MessageType::REPLY},
                                     {"route_errors", MessageType::ERROR}})
    {
        uint64_t count = 0;
        for (auto node = deployment.nodes.Begin(); node != deployment.nodes.End(); ++node)
        {
            count += (*node)->GetObject<aodvsense::RoutingProtocol>()->GetSentCount(type);
        }
        results.metrics[name] = count;
    }
}

ProtocolEntry
MakeAodvSense()
{
    ProtocolEntry entry = MakeEntry<aodvsense::RoutingProtocol>("aodv-sense");
    entry.lowersTtl = true;
    entry.checkPaths = &CheckReach;
    entry.checkOutcome = &CheckOutcome;
    entry.report = &CountMessages;
    return entry;
}

const bool REGISTERED = RegisterProtocol(MakeAodvSense());

} // namespace

} // namespace ns3::wsn
