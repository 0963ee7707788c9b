// SPDX-License-Identifier: GPL-2.0-only

#include "psu-survey.h"

#include "ns3/ipv4.h"
#include "ns3/point-to-point-channel.h"
#include "ns3/point-to-point-net-device.h"

#include <algorithm>

namespace ns3::psu
{

namespace
{

struct Cable
{
    Ptr<NetDevice> near;
    Ptr<NetDevice> far;
    uint32_t farNode{0};
};

struct Site
{
    Ptr<Node> node;
    std::vector<Cable> cables;
    std::optional<RouterId> router;
};

using Sites = std::map<uint32_t, Site>;

DataRate
GetRate(Ptr<NetDevice> device)
{
    DataRateValue rate;
    device->GetAttribute("DataRate", rate);
    return rate.Get();
}

Kbps
GetCapacity(Ptr<NetDevice> device)
{
    return std::min<uint64_t>(GetRate(device).GetBitRate() / 1000, UINT32_MAX);
}

Sites
FindSites(Ptr<Node> start, const std::function<bool(Ptr<NetDevice>)>& takesPart)
{
    Sites sites{{start->GetId(), {start, {}, {}}}};
    std::vector<Ptr<Node>> unexplored{start};
    while (!unexplored.empty())
    {
        const Ptr<Node> node = unexplored.back();
        unexplored.pop_back();
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            const Ptr<NetDevice> near = node->GetDevice(i);
            const auto channel = DynamicCast<PointToPointChannel>(near->GetChannel());
            if (!channel || channel->GetNDevices() != 2 || !takesPart(near))
            {
                continue;
            }
            const Ptr<NetDevice> far = channel->GetDevice(channel->GetDevice(0) == near ? 1 : 0);
            const Ptr<Node> neighbour = far->GetNode();
            if (neighbour != node && takesPart(far))
            {
                sites[node->GetId()].cables.push_back({near, far, neighbour->GetId()});
                if (sites.emplace(neighbour->GetId(), Site{neighbour, {}, {}}).second)
                {
                    unexplored.push_back(neighbour);
                }
            }
        }
    }
    return sites;
}

/// Numbers the routers, and puts each one's cables in the order of its ports.
void
NumberRouters(Sites& sites)
{
    uint32_t routers = 0;
    for (auto& [id, site] : sites)
    {
        if (site.cables.size() != 1 || sites.at(site.cables[0].farNode).cables.size() == 1)
        {
            NS_ABORT_MSG_IF(routers > UINT16_MAX || site.cables.size() > UINT16_MAX,
                            "PSU numbers its routers, and each one's links, in 16 bits");
            site.router = routers++;
        }
    }
    for (auto& [id, site] : sites)
    {
        std::stable_partition(site.cables.begin(), site.cables.end(), [&sites](const Cable& cable) {
            return sites.at(cable.farNode).router.has_value();
        });
    }
}

} // namespace

std::map<uint32_t, Plan>
SurveyNetwork(Ptr<Node> start, const std::function<bool(Ptr<NetDevice>)>& takesPart)
{
    Sites sites = FindSites(start, takesPart);
    NumberRouters(sites);

    std::map<Ptr<NetDevice>, PortId> portOf;
    uint32_t mtu = UINT16_MAX;
    for (const auto& [id, site] : sites)
    {
        for (size_t port = 0; port < site.cables.size(); ++port)
        {
            portOf[site.cables[port].near] = port;
            mtu = std::min<uint32_t>(mtu, site.cables[port].near->GetMtu());
        }
    }
    NS_ABORT_MSG_IF(mtu < MIN_MTU, "PSU needs an MTU of at least " << MIN_MTU << ", not " << mtu);

    const auto topology = std::make_shared<Topology>();
    std::map<uint32_t, Plan> plans;
    for (const auto& [id, site] : sites)
    {
        Plan& plan = plans[id];
        plan.topology = topology;
        plan.mtu = mtu;
        const auto ipv4 = site.node->GetObject<Ipv4>();
        std::vector<Topology::Link> links;
        for (const auto& [near, far, farNode] : site.cables)
        {
            const uint32_t interface = ipv4->GetInterfaceForDevice(near);
            TimeValue delay;
            near->GetChannel()->GetAttribute("Delay", delay);
            plan.ports.push_back(
                {interface, GetCapacity(near), std::min(GetRate(near), GetRate(far)), delay.Get()});

            const std::optional<RouterId> neighbour = sites.at(farNode).router;
            if (!site.router)
            {
                plan.home = {*neighbour, portOf.at(far), GetCapacity(far)};
            }
            else if (neighbour)
            {
                links.push_back({*neighbour,
                                 portOf.at(far),
                                 GetCapacity(near),
                                 ipv4->GetNAddresses(interface) > 0
                                     ? ipv4->GetAddress(interface, 0).GetLocal()
                                     : Ipv4Address::GetAny()});
            }
        }
        if (site.router)
        {
            plan.home.router = *site.router;
            topology->AddRouter(links);
        }
        for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); ++interface)
        {
            for (uint32_t i = 0; i < ipv4->GetNAddresses(interface); ++i)
            {
                topology->AddAddress(ipv4->GetAddress(interface, i).GetLocal(), plan.home);
            }
        }
    }
    return plans;
}

} // namespace ns3::psu
