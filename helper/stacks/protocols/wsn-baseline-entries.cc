// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-baseline-entries.h"

#include "wsn-aodv-link-feedback.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/olsr-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-routing-install.h"

namespace ns3::wsn
{

namespace
{

constexpr const char* AODV = "ns3::aodv::RoutingProtocol";

Ptr<AodvLinkFeedback>
MakeFeedback(const Presets& presets)
{
    return presets.MakeFactory(AodvLinkFeedback::GetTypeId().GetName()).Create<AodvLinkFeedback>();
}

void
FitAodvToFlows(const std::vector<Flow>& flows, bool hasFeedback, Presets& presets)
{
    const std::string aodv = "ns3::aodv::RoutingProtocol::";
    Time longestGap;
    for (const Flow& flow : flows)
    {
        longestGap = std::max(longestGap, flow.interval + flow.jitter);
    }
    // With the stock 3 s, slow traffic would flood the network for every packet. MyRouteTimeout
    // follows as in section 10 of RFC 3561, which ns-3 does not do by itself.
    if (const Time lifetime = 2.5 * longestGap;
        lifetime > Seconds(3) && !presets.IsSet(aodv + "ActiveRouteTimeout"))
    {
        presets.Add(aodv + "ActiveRouteTimeout", TimeValue(lifetime));
        presets.Add(aodv + "MyRouteTimeout", TimeValue(2 * lifetime));
    }
    // The MAC finds a broken link at no cost. Hellos do not: a relay that uses a link renews it.
    if (hasFeedback && !presets.IsSet(aodv + "HelloInterval"))
    {
        presets.Add(aodv + "EnableHello", BooleanValue(false));
    }
    if (presets.MakeFactory(AODV).Create<aodv::RoutingProtocol>()->GetHelloEnable())
    {
        presets.Add(aodv + "HelloInterval", TimeValue(std::max(Seconds(1), longestGap / 8)));
    }
    else
    {
        // Or the hellos that are not sent would count as lost, and break routes.
        presets.Add(aodv + "AllowedHelloLoss", UintegerValue(10000));
    }
}

/// ns-3's AODV reads it in its constructor alone, before any attribute is set.
Warnings
CheckDeletePeriod(const Deployment& deployment)
{
    const std::string name = std::string(AODV) + "::DeletePeriod";
    if (deployment.presets.IsSet(name))
    {
        return {name + " had no effect: ns-3's AODV always uses 15 s"};
    }
    return {};
}

int64_t
InstallAodv(const Deployment& deployment)
{
    // Its stock timers are made for moving nodes. Long-lived routes would outlast their links.
    if (!deployment.moving)
    {
        const bool hasFeedback =
            MakeFeedback(deployment.presets)->Serves(deployment.devices.Get(0));
        FitAodvToFlows(deployment.flows, hasFeedback, deployment.presets);
    }
    AodvHelper aodv;
    deployment.presets.ApplyTo(aodv, AODV);
    return InstallRouting(aodv, deployment);
}

int64_t
InstallDsdv(const Deployment& deployment)
{
    // Its buffer is emptied only by later packets, loses them without a trace, and can crash.
    deployment.presets.Add("ns3::dsdv::RoutingProtocol::EnableBuffering", BooleanValue(false));
    return InstallProtocol<dsdv::RoutingProtocol>(deployment);
}

int64_t
InstallOlsr(const Deployment& deployment)
{
    OlsrHelper olsr;
    deployment.presets.ApplyTo(olsr, "ns3::olsr::RoutingProtocol");
    return InstallRouting(olsr, deployment);
}

ProtocolEntry
MakeBaseline(const std::string& name, int64_t (*install)(const Deployment&))
{
    ProtocolEntry entry{name};
    entry.type = "ns3::" + name + "::RoutingProtocol";
    entry.lowersTtl = true;
    entry.install = install;
    return entry;
}

ProtocolEntry
MakeAodv()
{
    ProtocolEntry entry = MakeBaseline("aodv", &InstallAodv);
    entry.buffersAtLoopback = true;
    entry.complete = [](const Deployment& deployment) {
        MakeFeedback(deployment.presets)->Install(deployment.devices);
    };
    entry.checkOutcome = &CheckDeletePeriod;
    entry.checkPaths = [](const Deployment& deployment, const FlowPaths& paths) {
        return CheckAodvDiameter(paths, deployment.presets);
    };
    return entry;
}

const bool REGISTERED = RegisterProtocol(MakeAodv()) &&
                        RegisterProtocol(MakeBaseline("dsdv", &InstallDsdv)) &&
                        RegisterProtocol(MakeBaseline("olsr", &InstallOlsr));

} // namespace

Warnings
CheckAodvDiameter(const FlowPaths& paths, const Presets& presets)
{
    const auto attribute = FindAttribute(std::string(AODV) + "::NetDiameter").value();
    std::string diameter = attribute.initialValue->SerializeToString(attribute.checker);
    presets.ForEach(AODV, [&](const std::string& name, const AttributeValue& value) {
        diameter = name == attribute.name ? value.SerializeToString(attribute.checker) : diameter;
    });
    const uint32_t searched = std::stoul(diameter);
    if (const uint32_t longest = paths.FindLongest(searched); longest > searched)
    {
        return {"a flow needs " + Counted(longest, "hop") + ", and AODV searches only " + diameter +
                "; raise ns3::aodv::RoutingProtocol::NetDiameter and NetTraversalTime"};
    }
    return {};
}

} // namespace ns3::wsn
