// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_TEST_NETWORK_H
#define PSU_TEST_NETWORK_H

#include "wsn-test-support.h"

#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/point-to-point-net-device.h"
#include "ns3/psu-helper.h"
#include "ns3/psu-routing-protocol.h"
#include "ns3/string.h"

#include <array>
#include <deque>
#include <sstream>

namespace ns3::psu::test
{

using wsn::test::MethodCase;
using wsn::test::MethodSuite;

constexpr uint64_t MBPS = 1000000;

/// A cable between two routers.
struct Cable
{
    uint32_t a;
    uint32_t b;
    uint64_t mbps{100};
};

/// \return a helper with attributes set from their text
inline PsuHelper
With(const std::map<std::string, std::string>& attributes)
{
    PsuHelper helper;
    for (const auto& [name, value] : attributes)
    {
        helper.Set(name, StringValue(value));
    }
    return helper;
}

/// Routers with one host each, built with ns-3's usual helpers. Every link takes 1 ms.
class Network
{
  public:
    /// One end of a link.
    struct End
    {
        uint32_t node;
        uint32_t interface;
        Ipv4Address address;
        Ptr<PointToPointNetDevice> device;
        Ptr<RateErrorModel> errors; ///< Of what it receives.
    };

    /// A request, and what its application has heard.
    struct Request
    {
        uint32_t node;
        FlowSpec spec;
        FlowId id;
        Time asked;
        Time delay; ///< To the latest outcome.
        std::vector<Outcome> outcomes;

        /// \return the outcomes in words, with commas between
        std::string Heard() const
        {
            std::ostringstream text;
            for (Outcome outcome : outcomes)
            {
                text << (text.tellp() > 0 ? ", " : "") << outcome;
            }
            return text.str();
        }
    };

    /// Nodes 0 to routers - 1 are routers. The hosts' links follow the cables in `links`.
    Network(uint32_t routerCount,
            const std::vector<Cable>& cables,
            const Ipv4RoutingHelper& routing = PsuHelper(),
            uint64_t accessMbps = 1000)
        : routers(routerCount),
          nodes(2 * routerCount)
    {
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        PsuHelper().AssignStreams(nodes, 1000);
        for (const Cable& cable : cables)
        {
            Connect(cable);
        }
        for (uint32_t router = 0; router < routers; ++router)
        {
            Connect({Host(router), router, accessMbps});
        }
    }

    /// \return the node that is a router's host
    uint32_t Host(uint32_t router) const
    {
        return routers + router;
    }

    /// \return a node's protocol
    Ptr<RoutingProtocol> Psu(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<RoutingProtocol>();
    }

    /// \return a node's first address
    Ipv4Address AddressOf(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
    }

    /// Runs for a time.
    static void Run(Time time)
    {
        Simulator::Stop(time);
        Simulator::Run();
    }

    /// Has a node ask for a flow.
    Request& Ask(uint32_t node, const FlowSpec& spec)
    {
        Request& request = requests.emplace_back(Request{node, spec, 0, Now(), {}, {}});
        request.id = Psu(node)->Reserve(spec, MakeBoundCallback(&Hear, &request));
        return request;
    }

    /// Asks for a flow between two routers' hosts, and runs for a second.
    Request& Settle(uint32_t from, uint32_t to, uint64_t mbps)
    {
        Request& request = Ask(Host(from), {AddressOf(Host(to)), DataRate(mbps * MBPS)});
        Run(Seconds(1));
        return request;
    }

    /// Releases a flow.
    void Release(const Request& request) const
    {
        Psu(request.node)->Release(request.id);
    }

    /// \return the bits a second that are reserved out of an end
    uint64_t Reserved(const End& end) const
    {
        return Psu(end.node)->GetReserved(end.interface).GetBitRate();
    }

    /// \return the ends that a flow's confirmed entries lead out of, and the node where they stop
    std::pair<std::vector<const End*>, uint32_t> Follow(const Request& request) const
    {
        const GlobalFlowId flow = GlobalFlowId{AddressOf(request.node).Get()} << 32 | request.id;
        std::vector<const End*> path;
        uint32_t node = request.node;
        for (uint32_t out = FindOut(node, flow); out != 0 && path.size() < 300;
             out = FindOut(node, flow))
        {
            const auto [link, side] = m_ends.at({node, out});
            path.push_back(&links[link].at(side));
            node = links[link].at(1 - side).node;
        }
        return {path, node};
    }

    /// \return the routers that a flow is switched through, as in "0 1 3"
    std::string PathOf(const Request& request) const
    {
        std::string text;
        for (const End* end : Follow(request).first)
        {
            text +=
                end->node < routers ? (text.empty() ? "" : " ") + std::to_string(end->node) : "";
        }
        return text;
    }

    /// \return a count, over all nodes
    uint64_t Sum(uint64_t Statistics::*count) const
    {
        uint64_t sum = 0;
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            sum += Psu(node)->GetStatistics().*count;
        }
        return sum;
    }

    /// \return how many entries all nodes hold
    size_t CountEntries() const
    {
        size_t entries = 0;
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            entries += Psu(node)->GetFlows().size();
        }
        return entries;
    }

    /// \return the bits a second that are reserved on all links
    uint64_t SumReserved() const
    {
        uint64_t sum = 0;
        for (const auto& link : links)
        {
            sum += Reserved(link[0]) + Reserved(link[1]);
        }
        return sum;
    }

    /// Takes an end's interface down or up.
    void SetUp(const End& end, bool up) const
    {
        const auto ipv4 = nodes.Get(end.node)->GetObject<Ipv4>();
        up ? ipv4->SetUp(end.interface) : ipv4->SetDown(end.interface);
    }

    /// Has a link lose a share of its frames, each way.
    void SetLoss(size_t link, double loss) const
    {
        links[link][0].errors->SetRate(loss);
        links[link][1].errors->SetRate(loss);
    }

    uint32_t routers;
    NodeContainer nodes;
    std::vector<std::array<End, 2>> links;
    std::deque<Request> requests;

  private:
    static void Hear(Request* request, FlowId /* flow */, Outcome outcome)
    {
        request->outcomes.push_back(outcome);
        request->delay = Now() - request->asked;
    }

    uint32_t FindOut(uint32_t node, GlobalFlowId flow) const
    {
        for (const auto& entry : Psu(node)->GetFlows())
        {
            if (entry.flow == flow && entry.confirmed)
            {
                return entry.outInterface;
            }
        }
        return 0;
    }

    void Connect(const Cable& cable)
    {
        PointToPointHelper helper;
        helper.SetDeviceAttribute("DataRate", DataRateValue(cable.mbps * MBPS));
        helper.SetChannelAttribute("Delay", TimeValue(MilliSeconds(1)));
        const NetDeviceContainer devices = helper.Install(nodes.Get(cable.a), nodes.Get(cable.b));
        const Ipv4InterfaceContainer interfaces = m_addresses.Assign(devices);
        m_addresses.NewNetwork();
        auto& link = links.emplace_back();
        for (uint32_t side : {0, 1})
        {
            End& end = link.at(side);
            end = {side == 0 ? cable.a : cable.b,
                   interfaces.Get(side).second,
                   interfaces.GetAddress(side),
                   DynamicCast<PointToPointNetDevice>(devices.Get(side)),
                   CreateObject<RateErrorModel>()};
            end.errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
            end.errors->AssignStreams(10000 + m_ends.size());
            end.device->SetReceiveErrorModel(end.errors);
            m_ends[{end.node, end.interface}] = {links.size() - 1, side};
        }
    }

    Ipv4AddressHelper m_addresses{"10.0.0.0", "/30"};
    std::map<std::pair<uint32_t, uint32_t>, std::pair<size_t, uint32_t>> m_ends;
};

/// \return the cables of a line of routers
inline std::vector<Cable>
Line(uint32_t routers, uint64_t mbps = 100)
{
    std::vector<Cable> cables;
    for (uint32_t i = 1; i < routers; ++i)
    {
        cables.push_back({i - 1, i, mbps});
    }
    return cables;
}

} // namespace ns3::psu::test

#endif // PSU_TEST_NETWORK_H
