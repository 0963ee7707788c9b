// SPDX-License-Identifier: GPL-2.0-only

#include "../wsn-ip-stack.h"
#include "wsn-shr-collapse.h"

#include "ns3/shr-helper.h"
#include "ns3/shr-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-routing-install.h"

#include <algorithm>
#include <set>

namespace ns3::wsn
{

namespace
{

constexpr const char* TYPE = "ns3::shr::RoutingProtocol";

/// SHR has no next hops, so its paths are read from the frames, one packet of a flow at a time.
class ShrPaths
{
  public:
    ShrPaths(const NetDeviceContainer& devices, const std::vector<Flow>& flows)
    {
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            m_nodeAt[devices.Get(i)->GetAddress()] = i;
        }
        for (const Flow& flow : flows)
        {
            m_trails[{GetIpv4Address(devices.Get(flow.source)),
                      GetIpv4Address(devices.Get(flow.sink))}]
                .sink = flow.sink;
        }
    }

    static void OnFrame(std::shared_ptr<ShrPaths> self,
                        uint32_t node,
                        Ptr<const Packet> frame,
                        const Address& from)
    {
        shr::Header header;
        if (frame->PeekHeader(header) > 0 && header.type == shr::MessageType::DATA)
        {
            const auto trail = self->m_trails.find({header.origin, header.target});
            if (trail != self->m_trails.end())
            {
                trail->second.Hear(header, node, self->m_nodeAt.at(from));
            }
        }
    }

    /// \return the nodes by which the last packet that was followed arrived, the source first
    const std::vector<uint32_t>& GetPath(Ipv4Address origin, Ipv4Address target) const
    {
        return m_trails.at({origin, target}).path;
    }

  private:
    struct Trail
    {
        void Hear(const shr::Header& header, uint32_t node, uint32_t sender)
        {
            const bool isFree = senders.empty() || Simulator::Now() > lastHeard + Seconds(10);
            if (isFree && header.hopCount == 1 && !header.resend && header.sequence != sequence)
            {
                sequence = header.sequence;
                senders.clear();
            }
            else if (senders.empty() || header.sequence != sequence)
            {
                return;
            }
            lastHeard = Simulator::Now();
            senders.try_emplace({node, header.hopCount}, sender);
            if (node == sink)
            {
                TraceBack(header.hopCount);
                senders.clear();
            }
        }

        void TraceBack(uint32_t hops)
        {
            std::vector<uint32_t> nodes(hops + 1, sink);
            for (uint32_t hop = hops; hop > 0; --hop)
            {
                const auto sender = senders.find({nodes[hop], hop});
                if (sender == senders.end())
                {
                    return;
                }
                nodes[hop - 1] = sender->second;
            }
            path = std::move(nodes);
        }

        uint32_t sink{0};
        std::optional<uint32_t> sequence;
        Time lastHeard;
        std::map<std::pair<uint32_t, uint32_t>, uint32_t> senders; ///< By hearer and hop count.
        std::vector<uint32_t> path;
    };

    std::map<Address, uint32_t> m_nodeAt;
    std::map<std::pair<Ipv4Address, Ipv4Address>, Trail> m_trails;
};

void
Draw(const ShrPaths& paths,
     const NetDeviceContainer& devices,
     const std::vector<Flow>& flows,
     RouteMap& map)
{
    const Ipv4Address firstSink = GetIpv4Address(devices.Get(flows[0].sink));
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto protocol = devices.Get(i)->GetNode()->GetObject<shr::RoutingProtocol>();
        map.GetNode(i)["distance"] =
            i == flows[0].sink ? Json(0) : protocol->GetDistance(firstSink);
    }
    for (size_t flow = 0; flow < flows.size(); ++flow)
    {
        const auto& path = paths.GetPath(GetIpv4Address(devices.Get(flows[flow].source)),
                                         GetIpv4Address(devices.Get(flows[flow].sink)));
        for (size_t hop = 1; hop < path.size(); ++hop)
        {
            map.AddLink(path[hop - 1], path[hop], "path")["flow"] = flow;
        }
    }
}

RouteMap::Drawer
WatchRoutes(const NetDeviceContainer& devices, const std::vector<Flow>& flows)
{
    if (flows.empty())
    {
        return {};
    }
    const auto paths = std::make_shared<ShrPaths>(devices, flows);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Link::Of(devices.Get(i))
            ->Listen(shr::RoutingProtocol::ETHER_TYPE,
                     MakeBoundCallback(&ShrPaths::OnFrame, paths, i));
    }
    return [=](RouteMap& map) { Draw(*paths, devices, flows, map); };
}

bool
AreAllTwoWay(const std::vector<Flow>& flows)
{
    std::set<std::pair<uint32_t, uint32_t>> pairs;
    for (const Flow& flow : flows)
    {
        pairs.emplace(flow.source, flow.sink);
    }
    return std::all_of(flows.begin(), flows.end(), [&pairs](const Flow& flow) {
        return pairs.count({flow.sink, flow.source}) > 0;
    });
}

/// The defaults are for the paper's nodes, which stand still and send both ways.
void
FitToDeployment(const Deployment& deployment)
{
    const std::string prefix = std::string(TYPE) + "::";
    if (deployment.moving)
    {
        deployment.presets.Add(prefix + "HopSlack", std::to_string(shr::MAX_HOPS));
    }
    // A suppressed reply leaves distances too long, and only data that comes back corrects them.
    if (!AreAllTwoWay(deployment.flows))
    {
        deployment.presets.Add(prefix + "SuppressReplies", "false");
    }
}

bool
RegisterVariant(const std::string& name, const std::string& variant)
{
    ProtocolEntry entry{name};
    entry.type = TYPE;
    entry.maxHops = shr::MAX_HOPS;
    entry.lowersTtl = true;
    entry.install = [variant](const Deployment& deployment) {
        if (IsDefaultChanged("ns3::shr::RoutingProtocol::Variant"))
        {
            throw InputError("choose SHR's variant with --protocol, not with its attribute");
        }
        FitToDeployment(deployment);
        ShrHelper shr;
        deployment.presets.ApplyTo(shr, TYPE);
        shr.Set("Variant", StringValue(variant));
        return InstallRouting(shr, deployment);
    };
    entry.watchRoutes = &WatchRoutes;
    entry.checkOutcome = &CheckShrForCollapse;
    return RegisterProtocol(entry);
}

const bool REGISTERED = RegisterVariant("ssr", "Ssr") && RegisterVariant("shr", "Shr") &&
                        RegisterVariant("shr-rr", "ShrRr");

} // namespace

} // namespace ns3::wsn
