// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_TEST_NETWORK_H
#define PRIMAR_TEST_NETWORK_H

#include "wsn-graph-network.h"

#include "ns3/primar-helper.h"
#include "ns3/primar-routing-protocol.h"

namespace ns3::primar::test
{

using namespace ns3::wsn::test;
using wsn::DropReason;

/// A link and its delay each way, in microseconds.
struct Link
{
    uint32_t a;
    uint32_t b;
    int64_t delayUs;
};

/// Node 4 reaches the sink through 1, 2 and 3 in 11, 12 and 13 ms.
inline std::vector<Link>
Fan()
{
    return {{0, 1, 1000}, {0, 2, 2000}, {0, 3, 3000}, {1, 4, 10000}, {2, 4, 10000}, {3, 4, 10000}};
}

/// A GraphNetwork that runs PRIMAR with node 0 as its sink, and reads its frames.
class Network : public GraphNetwork
{
  public:
    using Frames = std::vector<GraphChannel::Frame>;

    Network(uint32_t size, const std::vector<Link>& links, const Settings& settings = {})
        : GraphNetwork(size, {}, MakeHelper<PrimarHelper>(settings))
    {
        for (const Link& link : links)
        {
            Connect(link.a, link.b, MicroSeconds(link.delayUs));
        }
        PrimarHelper::MakeSink(nodes.Get(0));
    }

    /// Lets set-up finish, and clears the records.
    void Settle()
    {
        Run(Seconds(200));
        channel->frames.clear();
        arrivals.clear();
        losses.clear();
    }

    Ptr<RoutingProtocol> Primar(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<RoutingProtocol>();
    }

    std::vector<Route> RoutesOf(uint32_t node, uint32_t sink = 0) const
    {
        return Primar(node)->GetRoutes(AddressOf(sink));
    }

    uint32_t NodeAt(Ipv4Address address) const
    {
        return address.Get() - AddressOf(0).Get();
    }

    /// \return the node's next hops, in order of priority
    std::string NextHops(uint32_t node, uint32_t sink = 0) const
    {
        std::string hops;
        for (const Route& route : RoutesOf(node, sink))
        {
            hops += (hops.empty() ? "" : " ") + std::to_string(NodeAt(route.nextHop));
        }
        return hops;
    }

    /// Sends a packet with a ServiceTag to the sink, and runs for a while.
    void Report(uint32_t from, uint8_t priority, Time deadline, Time wait) const
    {
        auto packet = Create<Packet>(32);
        packet->AddPacketTag(ServiceTag(priority, deadline));
        Send(from, 0, wait, packet);
    }

    static MessageType TypeOf(const GraphChannel::Frame& frame)
    {
        uint8_t first = 0;
        frame.packet->CopyData(&first, 1);
        return static_cast<MessageType>(first);
    }

    Frames GetSent(MessageType type) const
    {
        Frames sent;
        std::copy_if(channel->frames.begin(),
                     channel->frames.end(),
                     std::back_inserter(sent),
                     [type](const auto& frame) { return TypeOf(frame) == type; });
        return sent;
    }

    /// \return who sent frames of this type, in order
    std::string Senders(MessageType type) const
    {
        std::string senders;
        for (const auto& frame : GetSent(type))
        {
            senders += (senders.empty() ? "" : " ") + std::to_string(frame.sender);
        }
        return senders;
    }
};

} // namespace ns3::primar::test

#endif // PRIMAR_TEST_NETWORK_H
