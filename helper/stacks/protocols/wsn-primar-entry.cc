// SPDX-License-Identifier: GPL-2.0-only

#include "../wsn-ip-stack.h"

#include "ns3/primar-routing-protocol.h"
#include "ns3/primar-service.h"
#include "ns3/wsn-routing-install.h"

namespace ns3::wsn
{

namespace
{

/// Draws each node's next hop to the first sink, for each priority.
void
Draw(const NetDeviceContainer& devices, const std::vector<Flow>& flows, RouteMap& map)
{
    if (flows.empty())
    {
        return;
    }
    std::map<Ipv4Address, uint32_t> nodeAt;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        nodeAt[GetIpv4Address(devices.Get(i))] = i;
    }
    const Ipv4Address sink = GetIpv4Address(devices.Get(flows[0].sink));
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto routes =
            devices.Get(i)->GetNode()->GetObject<primar::RoutingProtocol>()->GetRoutes(sink);
        for (size_t layer = 0; layer < routes.size(); ++layer)
        {
            Json& link = map.AddLink(i, nodeAt.at(routes[layer].nextHop), "layer");
            link["priority"] = layer + 1;
            link["delay_s"] = ToSeconds(routes[layer].delay);
        }
    }
}

void
CountRepairs(const Deployment& deployment, Results& results)
{
    uint64_t repairs = 0;
    for (auto node = deployment.nodes.Begin(); node != deployment.nodes.End(); ++node)
    {
        repairs += (*node)->GetObject<primar::RoutingProtocol>()->GetRepairCount();
    }
    results.metrics["repairs"] = repairs;
}

ProtocolEntry
MakePrimar()
{
    ProtocolEntry entry = MakeEntry<primar::RoutingProtocol>("primar");
    entry.lowersTtl = true;
    entry.mark = [](Ptr<Packet> packet, const Flow& flow) {
        if (flow.priority > 0)
        {
            packet->AddPacketTag(primar::ServiceTag(flow.priority, flow.deadline));
        }
    };
    entry.watchRoutes = [](const NetDeviceContainer& devices, const std::vector<Flow>& flows) {
        return [=](RouteMap& map) { Draw(devices, flows, map); };
    };
    entry.report = &CountRepairs;
    return entry;
}

const bool REGISTERED = RegisterProtocol(MakePrimar());

} // namespace

} // namespace ns3::wsn
