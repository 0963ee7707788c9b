// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-map.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/primar-routing-protocol.h"
#include "ns3/rpl-routing-protocol.h"
#include "ns3/shr-routing-protocol.h"
#include "ns3/simulator.h"
#include "ns3/wsn-energy-gauge.h"

namespace ns3::wsn
{

namespace
{

/// \return the node's routing protocol if it is of this type, or null
template <typename Protocol, typename Ip>
Ptr<Protocol>
ProtocolOf(Ptr<NetDevice> device)
{
    const auto ip = device->GetNode()->GetObject<Ip>();
    return ip ? DynamicCast<Protocol>(ip->GetRoutingProtocol()) : nullptr;
}

Ipv4Address
AddressOf(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
    return ipv4->GetAddress(ipv4->GetInterfaceForDevice(device), 0).GetLocal();
}

} // namespace

/// SHR has no next hops, so its paths are read from the frames, one packet of a flow at a time.
class NetworkMap::ShrPaths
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
            m_trails[{AddressOf(devices.Get(flow.source)), AddressOf(devices.Get(flow.sink))}]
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

NetworkMap::NetworkMap(Layout layout, NetDeviceContainer devices, std::vector<Flow> flows)
    : m_layout(std::move(layout)),
      m_devices(std::move(devices)),
      m_flows(std::move(flows))
{
    if (!m_flows.empty() && ProtocolOf<shr::RoutingProtocol, Ipv4>(m_devices.Get(0)))
    {
        m_shrPaths = std::make_shared<ShrPaths>(m_devices, m_flows);
        for (uint32_t i = 0; i < m_devices.GetN(); ++i)
        {
            Link::Of(m_devices.Get(i))
                ->Listen(shr::RoutingProtocol::ETHER_TYPE,
                         MakeBoundCallback(&ShrPaths::OnFrame, m_shrPaths, i));
        }
    }
}

Json
NetworkMap::MakeLink(uint32_t from, uint32_t to, const char* kind) const
{
    return Json::Object{{"from", m_layout.ids[from]}, {"to", m_layout.ids[to]}, {"kind", kind}};
}

void
NetworkMap::AddShr(Json::Array& nodes, Json::Array& links) const
{
    const Ipv4Address firstSink = AddressOf(m_devices.Get(m_flows[0].sink));
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const auto protocol = ProtocolOf<shr::RoutingProtocol, Ipv4>(m_devices.Get(i));
        nodes[i]["distance"] = i == m_flows[0].sink ? Json(0) : protocol->GetDistance(firstSink);
    }
    for (size_t flow = 0; flow < m_flows.size(); ++flow)
    {
        const auto& path = m_shrPaths->GetPath(AddressOf(m_devices.Get(m_flows[flow].source)),
                                               AddressOf(m_devices.Get(m_flows[flow].sink)));
        for (size_t hop = 1; hop < path.size(); ++hop)
        {
            links.push_back(MakeLink(path[hop - 1], path[hop], "path"));
            links.back()["flow"] = flow;
        }
    }
}

void
NetworkMap::AddPrimar(Json::Array& links) const
{
    std::map<Ipv4Address, uint32_t> nodeAt;
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        nodeAt[AddressOf(m_devices.Get(i))] = i;
    }
    const Ipv4Address sink = AddressOf(m_devices.Get(m_flows[0].sink));
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const auto routes =
            ProtocolOf<primar::RoutingProtocol, Ipv4>(m_devices.Get(i))->GetRoutes(sink);
        for (size_t layer = 0; layer < routes.size(); ++layer)
        {
            links.push_back(MakeLink(i, nodeAt.at(routes[layer].nextHop), "layer"));
            links.back()["priority"] = layer + 1;
            links.back()["delay_s"] = ToSeconds(routes[layer].delay);
        }
    }
}

void
NetworkMap::AddRpl(Json::Array& nodes, Json::Array& links) const
{
    std::map<Ipv6Address, uint32_t> nodeAt;
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const auto ipv6 = m_devices.Get(i)->GetNode()->GetObject<Ipv6>();
        for (uint32_t interface = 0; interface < ipv6->GetNInterfaces(); ++interface)
        {
            for (uint32_t j = 0; j < ipv6->GetNAddresses(interface); ++j)
            {
                nodeAt[ipv6->GetAddress(interface, j).GetAddress()] = i;
            }
        }
    }
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const rpl::Instance* instance =
            ProtocolOf<rpl::RoutingProtocol, Ipv6>(m_devices.Get(i))->GetInstance();
        const bool isAttached = instance && instance->IsAttached();
        nodes[i]["rank"] = isAttached ? Json(instance->GetDodag().GetRank()) : Json();
        const auto parent = isAttached ? instance->GetDodag().GetParent() : std::nullopt;
        if (const auto it = parent ? nodeAt.find(parent->address) : nodeAt.end();
            it != nodeAt.end())
        {
            links.push_back(MakeLink(i, it->second, "parent"));
        }
    }
}

Json
NetworkMap::Describe() const
{
    Json::Array nodes;
    for (uint32_t i = 0; i < m_devices.GetN(); ++i)
    {
        const Vector& position = m_layout.positions[i];
        nodes.emplace_back(
            Json::Object{{"id", m_layout.ids[i]},
                         {"x", position.x},
                         {"y", position.y},
                         {"up", Link::Of(m_devices.Get(i))->IsPowered()},
                         {"battery", GetResidualEnergyFraction(m_devices.Get(i)->GetNode())}});
    }
    for (const Flow& flow : m_flows)
    {
        nodes[flow.source]["source"] = true;
        nodes[flow.sink]["sink"] = true;
    }
    Json::Array links;
    if (m_shrPaths)
    {
        AddShr(nodes, links);
    }
    else if (!m_flows.empty() && ProtocolOf<primar::RoutingProtocol, Ipv4>(m_devices.Get(0)))
    {
        AddPrimar(links);
    }
    else if (ProtocolOf<rpl::RoutingProtocol, Ipv6>(m_devices.Get(0)))
    {
        AddRpl(nodes, links);
    }
    return Json::Object{{"nodes", nodes}, {"links", links}};
}

} // namespace ns3::wsn
