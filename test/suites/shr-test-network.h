// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_TEST_NETWORK_H
#define SHR_TEST_NETWORK_H

#include "wsn-graph-network.h"

#include "ns3/shr-helper.h"
#include "ns3/shr-routing-protocol.h"

#include <sstream>

namespace ns3::shr::test
{

using namespace ns3::wsn::test;
using wsn::DropReason;

/// A GraphNetwork that runs SHR, and reads its frames.
class Network : public GraphNetwork
{
  public:
    /// One transmission.
    struct Sent
    {
        Time time;
        uint32_t sender;
        Header header;
    };

    Network(uint32_t size, const Edges& edges, const Settings& settings = {})
        : GraphNetwork(size, edges, MakeHelper<ShrHelper>(settings))
    {
    }

    Ptr<RoutingProtocol> Shr(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<RoutingProtocol>();
    }

    /// \return the node's distance to another, or -1
    int Distance(uint32_t node, uint32_t destination) const
    {
        const auto distance = Shr(node)->GetDistance(AddressOf(destination));
        return distance ? static_cast<int>(*distance) : -1;
    }

    static Header HeaderOf(const GraphChannel::Frame& frame)
    {
        Header header;
        frame.packet->PeekHeader(header);
        return header;
    }

    std::vector<Sent> GetSent(MessageType type) const
    {
        std::vector<Sent> sent;
        for (const auto& frame : channel->frames)
        {
            if (HeaderOf(frame).type == type)
            {
                sent.push_back({frame.time, frame.sender, HeaderOf(frame)});
            }
        }
        return sent;
    }

    /// \return who sent frames of this type, in order, with an r after each resend
    std::string Senders(MessageType type) const
    {
        std::ostringstream senders;
        for (const Sent& sent : GetSent(type))
        {
            senders << (senders.tellp() > 0 ? " " : "") << sent.sender
                    << (sent.header.resend ? "r" : "");
        }
        return senders.str();
    }

    /// Lets a first packet set up the distances, and clears the records.
    void Discover(uint32_t from, uint32_t to)
    {
        Send(from, to, Seconds(100));
        channel->frames.clear();
        arrivals.clear();
        losses.clear();
    }
};

} // namespace ns3::shr::test

#endif // SHR_TEST_NETWORK_H
