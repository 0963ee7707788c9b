// SPDX-License-Identifier: GPL-2.0-only

#include "../../../model/baselines/dsdv-sink-routing-protocol.h"
#include "../wsn-ip-stack.h"

#include "ns3/wsn-routing-install.h"

namespace ns3::wsn
{

namespace
{

/// Draws each node's next hop to the first flow's sink.
void
Draw(const NetDeviceContainer& devices, const std::vector<Flow>& flows, RouteMap& map)
{
    std::map<Address, uint32_t> nodeAt;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        nodeAt[devices.Get(i)->GetAddress()] = i;
    }
    for (uint32_t i = 0; i < devices.GetN() && !flows.empty(); ++i)
    {
        const auto dsdv = devices.Get(i)->GetNode()->GetObject<dsdvsink::RoutingProtocol>();
        if (const auto hop =
                dsdv->GetTable().FindNextHop(GetIpv4Address(devices.Get(flows[0].sink))))
        {
            map.AddLink(i, nodeAt.at(hop->second), "next_hop");
        }
    }
}

ProtocolEntry
MakeDsdvSink()
{
    ProtocolEntry entry = MakeEntry<dsdvsink::RoutingProtocol>("dsdv-sink");
    entry.maxHops = dsdvsink::INFINITE_HOPS - 1;
    entry.lowersTtl = true;
    entry.watchRoutes = [](const NetDeviceContainer& devices, const std::vector<Flow>& flows) {
        return [=](RouteMap& map) { Draw(devices, flows, map); };
    };
    entry.report = [](const Deployment& deployment, Results& results) {
        uint64_t broken = 0;
        for (uint32_t i = 0; i < deployment.nodes.GetN(); ++i)
        {
            broken += deployment.nodes.Get(i)
                          ->GetObject<dsdvsink::RoutingProtocol>()
                          ->GetBrokenLinkCount();
        }
        results.metrics["broken_links"] = broken;
    };
    return entry;
}

const bool REGISTERED = RegisterProtocol(MakeDsdvSink());

} // namespace

} // namespace ns3::wsn
