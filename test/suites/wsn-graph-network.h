// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_GRAPH_NETWORK_H
#define WSN_GRAPH_NETWORK_H

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wsn-failures.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-ns3-compat.h"

#include <functional>
#include <map>
#include <vector>

namespace ns3::wsn::test
{

using Edges = std::vector<std::pair<uint32_t, uint32_t>>;

/// Attributes by name, as text.
using Settings = std::map<std::string, std::string>;

template <typename Helper>
Helper
MakeHelper(const Settings& settings)
{
    Helper helper;
    for (const auto& [name, value] : settings)
    {
        helper.Set(name, StringValue(value));
    }
    return helper;
}

/// \return the edges of a line of nodes
inline Edges
Line(uint32_t nodes)
{
    Edges edges;
    for (uint32_t i = 1; i < nodes; ++i)
    {
        edges.emplace_back(i - 1, i);
    }
    return edges;
}

/// A medium with no collisions, in which a frame reaches its sender's neighbours in a graph.
class GraphChannel : public SimpleChannel
{
  public:
    /// One transmission.
    struct Frame
    {
        Time time;
        uint32_t sender;
        Ptr<const Packet> packet;
        Mac48Address to;
    };

    void Send(Ptr<Packet> packet,
              uint16_t etherType,
              Mac48Address to,
              Mac48Address from,
              Ptr<SimpleNetDevice> sender) override
    {
        const Frame frame{Simulator::Now(), sender->GetNode()->GetId(), packet, to};
        frames.push_back(frame);
        for (const auto& [neighbour, delay] : delays[frame.sender])
        {
            if (!loses || !loses(frame, neighbour))
            {
                Simulator::ScheduleWithContext(neighbour,
                                               delay,
                                               &SimpleNetDevice::Receive,
                                               DynamicCast<SimpleNetDevice>(GetDevice(neighbour)),
                                               packet->Copy(),
                                               etherType,
                                               to,
                                               from);
            }
        }
    }

    std::map<uint32_t, std::map<uint32_t, Time>> delays; ///< By sender, then by neighbour.
    std::function<bool(const Frame&, uint32_t)> loses;   ///< Whether that neighbour misses it.
    std::vector<Frame> frames;                           ///< Everything sent so far.
};

/// Nodes on a GraphChannel, with a routing protocol and a UDP sink each.
class GraphNetwork
{
  public:
    static constexpr uint16_t PORT = 9;

    /// A packet at an application.
    struct Arrival
    {
        Time time;
        uint32_t node;
        uint32_t size;
        uint32_t hops;
    };

    /// A "Drop" trace.
    struct Loss
    {
        Time time;
        uint32_t node;
        DropReason reason;
    };

    template <typename Helper>
    GraphNetwork(uint32_t size, const Edges& edges, const Helper& routing)
        : nodes(size)
    {
        for (const auto& [a, b] : edges)
        {
            Connect(a, b, Time(0));
        }
        for (uint32_t i = 0; i < size; ++i)
        {
            auto device = CreateObject<SimpleNetDevice>();
            device->SetAddress(Mac48Address::Allocate());
            device->SetMtu(1500);
            nodes.Get(i)->AddDevice(device);
            device->SetChannel(channel);
            devices.Add(device);
        }
        InternetStackHelper stack;
        stack.SetIpv6StackInstall(false);
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        routing.AssignStreams(nodes, 0);
        m_interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

        for (uint32_t i = 0; i < size; ++i)
        {
            auto socket = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
            socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
            socket->SetIpRecvTtl(true);
            socket->SetRecvCallback(MakeCallback(&GraphNetwork::Receive, this));
            sockets.push_back(socket);
            nodes.Get(i)->GetObject<Ipv4>()->GetRoutingProtocol()->TraceConnectWithoutContext(
                "Drop",
                MakeBoundCallback(&RecordLoss, this, i));
        }
    }

    GraphNetwork(const GraphNetwork&) = delete;
    GraphNetwork& operator=(const GraphNetwork&) = delete;

    ~GraphNetwork()
    {
        Simulator::Destroy();
    }

    void Connect(uint32_t a, uint32_t b, Time delay) const
    {
        channel->delays[a][b] = channel->delays[b][a] = delay;
    }

    Ipv4Address AddressOf(uint32_t node) const
    {
        return m_interfaces.GetAddress(node);
    }

    /// Sends a packet now, and runs for a while.
    void Send(uint32_t from, uint32_t to, Time wait, Ptr<Packet> packet = Create<Packet>(100)) const
    {
        const InetSocketAddress address(AddressOf(to), PORT);
        Simulator::ScheduleWithContext(from, Time(0), [socket = sockets[from], packet, address] {
            socket->SendTo(packet, 0, address);
        });
        Run(wait);
    }

    /// Sends a raw frame now.
    void Inject(uint32_t from, Ptr<Packet> frame, uint16_t etherType) const
    {
        devices.Get(from)->Send(frame, Mac48Address::GetBroadcast(), etherType);
    }

    void SetUp(uint32_t node, bool up) const
    {
        SetNodeUp(nodes.Get(node), up);
    }

    /// Gives a node a battery, and takes a second to use half of it.
    void DrainHalf(uint32_t node) const
    {
        BasicEnergySourceHelper batteries;
        batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(6));
        batteries.Set("PeriodicEnergyUpdateInterval", TimeValue(Seconds(100)));
        const auto battery = batteries.Install(nodes.Get(node)).Get(0);
        auto load = CreateObject<energy::SimpleDeviceEnergyModel>();
        load->SetEnergySource(battery);
        battery->AppendDeviceEnergyModel(load);
        load->SetCurrentA(1); // at 3 V
        Run(Seconds(1));
        battery->UpdateEnergySource();
        load->SetCurrentA(0);
    }

    static void Run(Time time)
    {
        Simulator::Stop(time);
        Simulator::Run();
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    Ptr<GraphChannel> channel{CreateObject<GraphChannel>()};
    std::vector<Ptr<Socket>> sockets;
    std::vector<Arrival> arrivals;
    std::vector<Loss> losses;

  private:
    void Receive(Ptr<Socket> socket)
    {
        const Ptr<Packet> packet = socket->Recv();
        SocketIpTtlTag ttl;
        packet->PeekPacketTag(ttl);
        arrivals.push_back(
            {Simulator::Now(), socket->GetNode()->GetId(), packet->GetSize(), 65U - ttl.GetTtl()});
    }

    static void RecordLoss(GraphNetwork* network, uint32_t node, Ptr<const Packet>, DropReason why)
    {
        network->losses.push_back({Simulator::Now(), node, why});
    }

    Ipv4InterfaceContainer m_interfaces;
};

} // namespace ns3::wsn::test

#endif // WSN_GRAPH_NETWORK_H
