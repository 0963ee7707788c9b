// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-rpl-entry.h"

#include "../wsn-ip-stack.h"
#include "wsn-rpl-limits.h"

#include "ns3/rpl-composite.h"
#include "ns3/rpl-fuzzy.h"
#include "ns3/rpl-helper.h"
#include "ns3/rpl-mrhof.h"
#include "ns3/rpl-of0.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-routing-install.h"

namespace ns3::wsn
{

namespace
{

constexpr const char* TYPE = "ns3::rpl::RoutingProtocol";
constexpr uint16_t COMPRESSED_HEADER = 4; // Of IPv6, from a link-local address to ff02::1a.

int64_t
Install(TypeId function, const Deployment& deployment)
{
    if (IsDefaultChanged("ns3::rpl::RoutingProtocol::ObjectiveFunction"))
    {
        throw InputError("choose the objective function with --protocol, not with its attribute; "
                         "a plug-in gives one of your own a name");
    }
    Presets& presets = deployment.presets;
    if (const TypeId mrhof = rpl::Mrhof::GetTypeId();
        function == mrhof || function.IsChildOf(mrhof))
    {
        // A hop adds at least this much, so at the RFC's 256 an ETX of 1 would rank as one of 2.
        presets.Add("ns3::rpl::RoutingProtocol::MinHopRankIncrease", UintegerValue(128));
    }
    const uint16_t mtu = deployment.devices.Get(0)->GetMtu();
    if (mtu < IPV6_MIN_MTU && mtu > COMPRESSED_HEADER)
    {
        presets.Add("ns3::rpl::RoutingProtocol::MaxDioSize",
                    UintegerValue(mtu - COMPRESSED_HEADER));
    }
    RplHelper rpl;
    presets.ApplyTo(rpl, TYPE);
    rpl.Set("ObjectiveFunction", ObjectFactoryValue(presets.MakeFactory(function.GetName())));
    return InstallRouting(rpl, deployment);
}

void
MakeRoot(const Deployment& deployment)
{
    const auto root = RplHelper::Get(deployment.nodes.Get(deployment.root));
    const rpl::RootSettings settings = root->GetRootSettings(IPV6_PREFIX);
    if (const std::string fault = rpl::RoutingProtocol::FindFault(settings); !fault.empty())
    {
        throw InputError(fault);
    }
    root->AddRoot(settings);
}

/// Draws each node's rank and preferred parent.
void
Draw(const NetDeviceContainer& devices, RouteMap& map)
{
    std::map<Ipv6Address, uint32_t> nodeAt;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto ipv6 = devices.Get(i)->GetNode()->GetObject<Ipv6>();
        for (uint32_t interface = 0; interface < ipv6->GetNInterfaces(); ++interface)
        {
            for (uint32_t j = 0; j < ipv6->GetNAddresses(interface); ++j)
            {
                nodeAt[ipv6->GetAddress(interface, j).GetAddress()] = i;
            }
        }
    }
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const rpl::Instance* instance = RplHelper::Get(devices.Get(i)->GetNode())->GetInstance();
        const bool isAttached = instance && instance->IsAttached();
        map.GetNode(i)["rank"] = isAttached ? Json(instance->GetDodag().GetRank()) : Json();
        const auto parent = isAttached ? instance->GetDodag().GetParent() : std::nullopt;
        if (const auto it = parent ? nodeAt.find(parent->address) : nodeAt.end();
            it != nodeAt.end())
        {
            map.AddLink(i, it->second, "parent");
        }
    }
}

const bool REGISTERED =
    RegisterObjectiveFunction("rpl-additive", rpl::Additive::GetTypeId()) &&
    RegisterObjectiveFunction("rpl-fuzzy", rpl::Fuzzy::GetTypeId()) &&
    RegisterObjectiveFunction("rpl-lexicographic", rpl::Lexicographic::GetTypeId()) &&
    RegisterObjectiveFunction("rpl-mrhof", rpl::Mrhof::GetTypeId()) &&
    RegisterObjectiveFunction("rpl-of0", rpl::Of0::GetTypeId());

} // namespace

ProtocolEntry
MakeRplEntry(const std::string& name, TypeId function)
{
    ProtocolEntry entry{name, IpVersion::V6, "contikimac", TYPE};
    entry.lowersTtl = true;
    entry.configuresIpv6 = true;
    entry.install = [function](const Deployment& deployment) {
        return Install(function, deployment);
    };
    entry.complete = &MakeRoot;
    entry.watchDrops = [](Ptr<Node> node, PacketLedger& ledger) {
        ledger.WatchProtocol(RplHelper::Get(node));
    };
    entry.checkPaths = [](const Deployment& deployment, const FlowPaths& paths) {
        return CheckDodagDepth(paths, deployment.nodes, deployment.root);
    };
    entry.watchRoutes = [](const NetDeviceContainer& devices,
                           const std::vector<Flow>& /* flows */) {
        return [devices](RouteMap& map) { Draw(devices, map); };
    };
    entry.checkOutcome = [](const Deployment& deployment) {
        return deployment.moving
                   ? Warnings()
                   : CheckRanksLeft(deployment.layout, deployment.range, deployment.nodes);
    };
    return entry;
}

bool
RegisterObjectiveFunction(const std::string& name, TypeId function)
{
    return CheckOwnType(name, function, rpl::ObjectiveFunction::GetTypeId()) &&
           RegisterProtocol(MakeRplEntry(name, function));
}

} // namespace ns3::wsn
