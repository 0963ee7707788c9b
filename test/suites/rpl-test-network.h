// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_TEST_NETWORK_H
#define RPL_TEST_NETWORK_H

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/ipv6.h"
#include "ns3/rpl-helper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-lr-wpan-setup.h"

#include <deque>

namespace ns3::rpl::test
{

constexpr double RANGE = 50;
constexpr uint16_t PORT = 5683;
constexpr const char* PREFIX = "fd00::";

/// \return positions on a line, each in range of the next alone
inline std::vector<Vector>
Line(uint32_t count)
{
    std::vector<Vector> positions;
    for (uint32_t i = 0; i < count; ++i)
    {
        positions.emplace_back(40.0 * i, 0, 0);
    }
    return positions;
}

/// Sets the default of one of the protocol's attributes.
inline void
SetDefault(const std::string& name, const std::string& value)
{
    Config::SetDefault("ns3::rpl::RoutingProtocol::" + name, StringValue(value));
}

/// A network that a test steps through time, and that records what happens in it.
class Network
{
  public:
    /// What the nodes talk over.
    enum class Medium
    {
        LR_WPAN, ///< 6LoWPAN over ns-3's 802.15.4.
        SIMPLE,  ///< A lossless device that says nothing of its unicasts. Nodes cannot move.
    };

    /// A UDP packet that reached a socket.
    struct Arrival
    {
        uint32_t node;
        uint32_t number;
        uint32_t hops;
        uint32_t size;
        bool intact;
    };

    /// A control message that a node sent.
    struct Sent
    {
        uint32_t node;
        Time time;
        Message message;
        Ipv6Address destination;
    };

    explicit Network(const std::vector<Vector>& positions, Medium medium = Medium::LR_WPAN)
    {
        nodes.Create(positions.size());
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
            Move(i, positions[i]);
        }
        Ipv6ListRoutingHelper routing;
        routing.Add(RplHelper(), 10);
        routing.Add(Ipv6StaticRoutingHelper(), 0);
        InternetStackHelper stack;
        stack.SetIpv4StackInstall(false);
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        RplHelper::AssignStreams(nodes, 0);

        if (medium == Medium::LR_WPAN)
        {
            wsn::LrWpanSetup setup;
            setup.range = RANGE;
            radios = setup.Install(nodes, 10000).devices;
            SixLowPanHelper sixLowPan;
            sixLowPan.SetDeviceAttribute("OmitUdpChecksum", BooleanValue(false));
            devices = sixLowPan.Install(radios);
            sixLowPan.AssignStreams(devices, 20000);
        }
        else
        {
            devices = radios = SimpleNetDeviceHelper().Install(nodes);
            for (uint32_t a = 0; a < nodes.GetN(); ++a)
            {
                for (uint32_t b = 0; b < a; ++b)
                {
                    if (CalculateDistance(positions[a], positions[b]) > RANGE)
                    {
                        Cut(a, b);
                    }
                }
            }
        }
        Ipv6AddressHelper().AssignWithoutAddress(devices);

        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            Listen(nodes.Get(i));
            At(i)->TraceConnectWithoutContext("ControlTx", MakeBoundCallback(&OnSent, this, i));
            At(i)->TraceConnectWithoutContext("Drop", MakeBoundCallback(&OnDrop, this));
        }
    }

    Network(const Network&) = delete;

    ~Network()
    {
        Simulator::Destroy();
    }

    Ptr<RoutingProtocol> At(uint32_t i) const
    {
        return RplHelper::Get(nodes.Get(i));
    }

    void SetRoot(uint32_t i, const char* prefix = PREFIX, uint8_t instance = 0) const
    {
        RplHelper::SetRoot(nodes.Get(i), prefix, instance);
    }

    Ipv6Address Global(uint32_t i, const char* prefix = PREFIX) const
    {
        return RplHelper::GetAddress(devices.Get(i), prefix);
    }

    NeighbourId Id(uint32_t i) const
    {
        return {1, Ipv6Address::MakeAutoconfiguredLinkLocalAddress(devices.Get(i)->GetAddress())};
    }

    /// \return the index of a node's preferred parent, or -1
    int Parent(uint32_t i, uint8_t instance = 0) const
    {
        const Instance* part = At(i)->GetInstance(instance);
        for (uint32_t j = 0; part && j < nodes.GetN(); ++j)
        {
            if (part->GetDodag().GetParent() == Id(j))
            {
                return j;
            }
        }
        return -1;
    }

    uint16_t Rank(uint32_t i) const
    {
        return At(i)->GetInstance() ? At(i)->GetInstance()->GetDodag().GetRank() : INFINITE_RANK;
    }

    const Dio& DodagOf(uint32_t i) const
    {
        return At(i)->GetInstance()->GetDodag().GetDio();
    }

    bool HasRoute(uint32_t i, const Ipv6Address& target) const
    {
        return At(i)->GetInstance()->GetRoutes().Lookup(target) != nullptr;
    }

    bool HasAddress(uint32_t i, const char* prefix = PREFIX) const
    {
        return nodes.Get(i)->GetObject<Ipv6>()->GetInterfaceForAddress(Global(i, prefix)) >= 0;
    }

    void Move(uint32_t i, const Vector& position) const
    {
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(position);
    }

    /// Cuts the link between two simple devices.
    void Cut(uint32_t a, uint32_t b) const
    {
        auto first = DynamicCast<SimpleNetDevice>(devices.Get(a));
        auto second = DynamicCast<SimpleNetDevice>(devices.Get(b));
        DynamicCast<SimpleChannel>(first->GetChannel())->BlackList(first, second);
        DynamicCast<SimpleChannel>(first->GetChannel())->BlackList(second, first);
    }

    void SetPowered(uint32_t i, bool on) const
    {
        wsn::Link::Of(devices.Get(i))->SetPowered(on);
    }

    void Restart(uint32_t i) const
    {
        nodes.Get(i)->GetObject<Ipv6>()->SetDown(1);
        nodes.Get(i)->GetObject<Ipv6>()->SetUp(1);
    }

    static void Run(double seconds)
    {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    static void RunUntil(double seconds)
    {
        Run(seconds - Simulator::Now().GetSeconds());
    }

    /// Opens the socket that records arrivals, on any node.
    void Listen(Ptr<Node> node)
    {
        auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), PORT));
        socket->SetIpv6HopLimit(HOP_LIMIT);
        socket->SetIpv6RecvHopLimit(true);
        socket->SetRecvCallback(MakeCallback(&Network::OnReceive, this));
        sockets[node->GetId()] = socket;
    }

    /// \return the next numbered payload
    Ptr<Packet> MakePayload(uint32_t size = 20)
    {
        std::vector<uint8_t> bytes = Pattern(m_nextNumber++, size);
        return Create<Packet>(bytes.data(), size);
    }

    /// Sends a packet now.
    void Send(uint32_t from, const Ipv6Address& to, Ptr<Packet> payload = nullptr)
    {
        sockets.at(from)->SendTo(payload ? payload : MakePayload(),
                                 0,
                                 Inet6SocketAddress(to, PORT));
    }

    /// Sends a packet and waits. \return the hops that it took to arrive intact; 0 if it did not
    uint32_t Probe(uint32_t from, const Ipv6Address& to, Ptr<Packet> payload = nullptr)
    {
        size_t before = arrivals.size();
        Send(from, to, payload);
        Run(1);
        return arrivals.size() > before && arrivals.back().intact ? arrivals.back().hops : 0;
    }

    /// Puts a datagram on the air as it is, for one neighbour or for all.
    void Inject(uint32_t from, std::optional<uint32_t> to, Datagram datagram) const
    {
        DataHeader header(datagram.ip, datagram.rpl, true);
        Ptr<Packet> packet = datagram.payload->Copy();
        header.AddTo(*packet);
        datagram.ip.SetNextHeader(header.GetFirstHeader());
        datagram.ip.SetPayloadLength(packet->GetSize());
        packet->AddHeader(datagram.ip);
        Ptr<NetDevice> device = devices.Get(from);
        device->Send(packet, to ? devices.Get(*to)->GetAddress() : device->GetBroadcast(), 0x86dd);
    }

    /// Sends a control message in a node's name.
    void Inject(uint32_t from, std::optional<uint32_t> to, const Message& message) const
    {
        Ipv6Address source = Id(from).address;
        Ipv6Address destination = to ? Id(*to).address : AllRplNodes();
        auto payload = Create<Packet>();
        payload->AddHeader(MessageHeader(message, source, destination));
        Inject(from, to, Datagram::Make(source, destination, Ipv6Header::IPV6_ICMPV6, payload));
    }

    /// \return the messages of one kind that a node has sent since a time
    template <typename Kind>
    std::vector<Sent> SentBy(uint32_t node, double sinceSeconds = 0) const
    {
        std::vector<Sent> found;
        for (const Sent& entry : sent)
        {
            if (entry.node == node && entry.time >= Seconds(sinceSeconds) &&
                std::holds_alternative<Kind>(entry.message))
            {
                found.push_back(entry);
            }
        }
        return found;
    }

    /// \return when a node has multicast DIOs since a time, in seconds
    std::vector<double> DioTimes(uint32_t node, double sinceSeconds = 0) const
    {
        std::vector<double> times;
        for (const Sent& entry : SentBy<Dio>(node, sinceSeconds))
        {
            if (entry.destination.IsMulticast())
            {
                times.push_back(entry.time.GetSeconds());
            }
        }
        return times;
    }

    NodeContainer nodes;
    NetDeviceContainer radios;
    NetDeviceContainer devices;
    std::map<uint32_t, Ptr<Socket>> sockets;
    std::vector<Arrival> arrivals;
    std::deque<Sent> sent;
    std::map<wsn::DropReason, uint32_t> drops;

  private:
    static constexpr uint8_t HOP_LIMIT = 64;

    static std::vector<uint8_t> Pattern(uint32_t number, uint32_t size)
    {
        std::vector<uint8_t> bytes(size);
        for (uint32_t i = 0; i < size; ++i)
        {
            bytes[i] = i < 2 ? number >> 8 * i : (number + i) % 251;
        }
        return bytes;
    }

    static void OnSent(Network* self, uint32_t node, const Message& message, const Ipv6Address& to)
    {
        self->sent.push_back({node, Simulator::Now(), message, to});
    }

    static void OnDrop(Network* self, Ptr<const Packet>, wsn::DropReason reason)
    {
        ++self->drops[reason];
    }

    void OnReceive(Ptr<Socket> socket)
    {
        while (Ptr<Packet> packet = socket->Recv())
        {
            SocketIpv6HopLimitTag left;
            packet->PeekPacketTag(left);
            std::vector<uint8_t> bytes(packet->GetSize());
            packet->CopyData(bytes.data(), bytes.size());
            uint32_t number = bytes.at(0) | bytes.at(1) << 8;
            arrivals.push_back({socket->GetNode()->GetId(),
                                number,
                                HOP_LIMIT + 1U - left.GetHopLimit(),
                                packet->GetSize(),
                                bytes == Pattern(number, bytes.size())});
        }
    }

    uint32_t m_nextNumber{0};
};

/// A host on a wire behind a root, with a default route to it.
struct WiredHost
{
    WiredHost(Network& network, uint32_t root)
        : node(CreateObject<Node>())
    {
        InternetStackHelper stack;
        stack.SetIpv4StackInstall(false);
        stack.Install(node);
        wire = SimpleNetDeviceHelper().Install(NodeContainer(network.nodes.Get(root), node));
        Ipv6InterfaceContainer interfaces = Ipv6AddressHelper("2001:1::", 64).Assign(wire);
        interfaces.SetForwarding(0, true);
        interfaces.SetDefaultRouteInAllNodes(0);
        RplHelper::Exclude(wire.Get(0));
        address = interfaces.GetAddress(1, 1);
        network.Listen(node);
    }

    Ptr<Node> node;
    NetDeviceContainer wire;
    Ipv6Address address;
};

/// Fewest hops, with all four metrics in the DIOs.
class AllMetrics : public ObjectiveFunction
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::rpl::test::AllMetrics")
                                .SetParent<ObjectiveFunction>()
                                .AddConstructor<AllMetrics>();
        return tid;
    }

    uint16_t GetCodePoint() const override
    {
        return 0xfff0;
    }

    std::optional<Score> Evaluate(const Offer& offer) const override
    {
        return Score{0, static_cast<double>(offer.rank)};
    }

    Metrics GetRootMetrics(uint16_t) const override
    {
        return {1, 0, 0, 100};
    }
};

} // namespace ns3::rpl::test

#endif // RPL_TEST_NETWORK_H
