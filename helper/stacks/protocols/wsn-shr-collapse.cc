// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-shr-collapse.h"

#include "ns3/boolean.h"
#include "ns3/shr-routing-protocol.h"
#include "ns3/wsn-input.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

namespace
{

constexpr double LEAST_LOST_PACKETS = 10;
constexpr double LEAST_LOST_SHARE = 0.1;
/// On a quiet channel it takes more, since the paper's own failures cost SSR about a tenth.
constexpr double LEAST_LOST_SHARE_IF_QUIET = 0.2;
/// Failures and partitions lose packets in the same ways as congestion, but keep no frame waiting.
constexpr double LEAST_LATE_SHARE = 0.05;

constexpr const char* FLAG = "--ns3::shr::RoutingProtocol::";

std::string
Percent(double share)
{
    return FormatNumber(std::round(100 * share)) + "%";
}

/// \return the share of the data frames that waited in a MAC for longer than an election lasts
double
GetLateShare(const NodeContainer& nodes)
{
    double frames = 0;
    double late = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto waits = (*node)->GetObject<shr::RoutingProtocol>()->GetMacWaits();
        frames += waits.frames;
        late += waits.late;
    }
    return late / std::max(1.0, frames);
}

std::string
ExplainCongestion(const NodeContainer& nodes, double lateShare)
{
    const auto protocol = nodes.Get(0)->GetObject<shr::RoutingProtocol>();
    TimeValue lambda;
    TimeValue slot;
    protocol->GetAttribute("Lambda", lambda);
    protocol->GetAttribute("Slot", slot);
    if (lambda.Get() <= slot.Get())
    {
        return "the channel is congested, and lambda is no longer than a slot, so rivals forward a "
               "packet all at once; try a greater lambda";
    }
    BooleanValue avoids;
    protocol->GetAttribute("AvoidCongestion", avoids);
    return "the channel is congested: " + Percent(lateShare) +
           " of the data frames waited in the MAC for longer than an election lasts; " +
           (avoids.Get() ? "" : std::string("try ") + FLAG + "AvoidCongestion=true, or ") +
           "send fewer or smaller packets";
}

/// \return what such losses mean on a channel that is not congested
std::string
Explain(DropReason reason)
{
    switch (reason)
    {
    case DropReason::HOP_LIMIT:
        return std::string("packets met their hop limit, as when failures or movement leave only "
                           "longer paths, or none; try a greater ") +
               FLAG + "HopSlack";
    case DropReason::QUEUE_FULL:
        return "packets came faster than a node could hold them; send fewer at once";
    default:
        return std::string("senders heard no response: they were cut off, or frames were lost or "
                           "collided; try a greater ") +
               FLAG + "MaxResends";
    }
}

} // namespace

Warnings
CheckShrForCollapse(const Deployment& deployment)
{
    Results results;
    deployment.ledger.Report(results);
    const auto count = [&results](DropReason reason) {
        const auto* dropped = results.drops[ToString(reason)].As<double>();
        return dropped ? *dropped : 0;
    };
    double lost = 0;
    DropReason commonest = DropReason::NO_RESPONSE;
    for (const DropReason reason : {DropReason::HOP_LIMIT,
                                    DropReason::NO_RESPONSE,
                                    DropReason::QUEUE_FULL,
                                    DropReason::QUEUE_TIMEOUT,
                                    DropReason::SUPPRESSED})
    {
        lost += count(reason);
        commonest = count(reason) > count(commonest) ? reason : commonest;
    }

    const double sent = *results.metrics["sent"].As<double>();
    const double lateShare = GetLateShare(deployment.nodes);
    const bool isCongested = lateShare >= LEAST_LATE_SHARE;
    // On a quiet channel a search fails for want of a path, which is not the protocol's doing.
    lost += isCongested ? count(DropReason::DISCOVERY_FAILED) + count(DropReason::BUFFER_FULL) : 0;
    const double leastShare = isCongested ? LEAST_LOST_SHARE : LEAST_LOST_SHARE_IF_QUIET;
    if (lost < std::max(LEAST_LOST_PACKETS, leastShare * sent))
    {
        return {};
    }
    return {"SHR collapsed, and lost " + Percent(lost / sent) + " of the packets on the way; " +
            (isCongested ? ExplainCongestion(deployment.nodes, lateShare) : Explain(commonest))};
}

} // namespace ns3::wsn
