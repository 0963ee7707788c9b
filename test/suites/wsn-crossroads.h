// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_CROSSROADS_H
#define WSN_CROSSROADS_H

#include "ns3/constant-position-mobility-model.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/primar-helper.h"
#include "ns3/psu-helper.h"
#include "ns3/rpl-helper.h"
#include "ns3/shr-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-radio-helper.h"

#include <list>
#include <map>

namespace ns3::wsn::test
{

/**
 * A line of four nodes for each protocol, on a medium of its own. The lines share their second
 * node, the junction, which runs them all under list routing. A line's random streams do not depend
 * on which other lines there are.
 */
class Crossroads
{
  public:
    static constexpr uint32_t JUNCTION = 1;
    static constexpr uint32_t LAST = 3;
    static constexpr uint32_t PACKETS = 20; ///< Of each flow, one a second.
    static constexpr int START_S = 40;
    static constexpr int END_S = 120;

    /// What an application saw.
    struct Flow
    {
        uint16_t port{0};
        uint32_t refused{0};      ///< By the socket.
        std::vector<Time> delays; ///< Of the packets that arrived.
    };

    struct Line
    {
        NodeContainer nodes;
        NetDeviceContainer devices;
        std::vector<Address> addresses;
        std::list<Flow> flows;
        uint64_t frames{0};
    };

    /**
     * \param protocols of "shr", "primar", "rpl" and "psu", the highest in the list first
     * \param cableMask 255.255.0.0 puts PSU's links in one subnet, and /30 each in its own
     */
    explicit Crossroads(const std::vector<std::string>& protocols,
                        const std::string& cableMask = "255.255.0.0")
    {
        const auto junction = CreateObject<Node>();
        for (const std::string& protocol : protocols)
        {
            Line& line = lines[protocol];
            for (uint32_t i = 0; i <= LAST; ++i)
            {
                line.nodes.Add(i == JUNCTION ? junction : CreateObject<Node>());
                if (!line.nodes.Get(i)->GetObject<MobilityModel>())
                {
                    const auto place = CreateObject<ConstantPositionMobilityModel>();
                    place->SetPosition({40.0 * i, 0, 0});
                    line.nodes.Get(i)->AggregateObject(place);
                }
                if (i != JUNCTION)
                {
                    InstallStack(line.nodes.Get(i), {protocol});
                }
            }
        }
        InstallStack(junction, protocols);
        for (const std::string& protocol : protocols)
        {
            protocol == "psu" ? LayCables(cableMask) : InstallRadios(protocol);
        }
    }

    ~Crossroads()
    {
        Simulator::Destroy();
    }

    /// Sends PACKETS packets from one node of a line to another.
    const Flow& AddFlow(const std::string& protocol, uint32_t from, uint32_t to, uint32_t size = 50)
    {
        Line& line = lines.at(protocol);
        Flow& flow = line.flows.emplace_back();
        flow.port = 1000 + line.flows.size();
        const Time start = Seconds(START_S) + MilliSeconds(200 * line.flows.size());
        const auto at = [&flow](const Address& address) {
            return Ipv4Address::IsMatchingType(address)
                       ? Address(InetSocketAddress(Ipv4Address::ConvertFrom(address), flow.port))
                       : Address(Inet6SocketAddress(Ipv6Address::ConvertFrom(address), flow.port));
        };
        const auto sink = Socket::CreateSocket(line.nodes.Get(to), UdpSocketFactory::GetTypeId());
        sink->Bind(at(line.addresses[to]));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &flow));
        const Ptr<Node> node = line.nodes.Get(from);
        const auto source = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        const Address target = at(line.addresses[to]);
        for (uint32_t i = 0; i < PACKETS; ++i)
        {
            Simulator::ScheduleWithContext(node->GetId(), start + Seconds(i), [=, &flow] {
                std::vector<int64_t> payload(size, Simulator::Now().GetTimeStep());
                const auto packet =
                    Create<Packet>(reinterpret_cast<uint8_t*>(payload.data()), size);
                flow.refused += source->SendTo(packet, 0, target) < 0 ? 1 : 0;
            });
        }
        return flow;
    }

    /// Takes a node's interfaces on a line down for a while.
    void AddOutage(const std::string& protocol, uint32_t index, Time start, Time stop) const
    {
        const Line& line = lines.at(protocol);
        const Ptr<Node> node = line.nodes.Get(index);
        for (auto device = line.devices.Begin(); device != line.devices.End(); ++device)
        {
            if ((*device)->GetNode() == node)
            {
                protocol == "rpl" ? TakeDown(node->GetObject<Ipv6>(), *device, start, stop)
                                  : TakeDown(node->GetObject<Ipv4>(), *device, start, stop);
            }
        }
    }

    static void Run()
    {
        Simulator::Stop(Seconds(END_S));
        Simulator::Run();
    }

    std::map<std::string, Line> lines;

  private:
    template <typename Ip>
    static void TakeDown(Ptr<Ip> ip, Ptr<NetDevice> device, Time start, Time stop)
    {
        const uint32_t node = device->GetNode()->GetId();
        const uint32_t interface = ip->GetInterfaceForDevice(device);
        Simulator::ScheduleWithContext(node, start, &Ip::SetDown, ip, interface);
        Simulator::ScheduleWithContext(node, stop, &Ip::SetUp, ip, interface);
    }

    static void Receive(Flow* flow, Ptr<Socket> socket)
    {
        int64_t sent = 0;
        socket->Recv()->CopyData(reinterpret_cast<uint8_t*>(&sent), sizeof sent);
        flow->delays.push_back(Simulator::Now() - TimeStep(sent));
    }

    template <typename Frame>
    static void Count(Line* line, Frame /* frame */)
    {
        ++line->frames;
    }

    static std::unique_ptr<Ipv4ShimHelper> MakeShim(const std::string& protocol)
    {
        if (protocol == "shr")
        {
            return std::make_unique<ShrHelper>();
        }
        if (protocol == "primar")
        {
            return std::make_unique<PrimarHelper>();
        }
        return std::make_unique<PsuHelper>();
    }

    static void InstallStack(Ptr<Node> node, const std::vector<std::string>& protocols)
    {
        std::vector<std::string> owners; // Of the IPv4 interfaces, after the loopback one.
        for (const std::string& protocol : protocols)
        {
            owners.insert(owners.end(), protocol == "psu" ? 2 : protocol != "rpl", protocol);
        }
        Ipv4ListRoutingHelper ipv4;
        Ipv6ListRoutingHelper ipv6;
        int16_t priority = 10;
        bool hasRpl = false;
        for (const std::string& protocol : protocols)
        {
            if (protocol == "rpl")
            {
                ipv6.Add(RplHelper(), priority);
                hasRpl = true;
                continue;
            }
            const auto shim = MakeShim(protocol);
            for (uint32_t i = 0; i < owners.size(); ++i)
            {
                if (owners[i] != protocol)
                {
                    shim->ExcludeInterface(node, i + 1);
                }
            }
            ipv4.Add(*shim, priority--);
        }
        InternetStackHelper stack;
        stack.SetIpv4StackInstall(!owners.empty());
        stack.SetIpv6StackInstall(hasRpl);
        stack.SetRoutingHelper(ipv4);
        stack.SetRoutingHelper(ipv6);
        stack.Install(node);
    }

    void InstallRadios(const std::string& protocol)
    {
        Line& line = lines.at(protocol);
        line.devices = WsnRadioHelper::Wifi80211b().Install(line.nodes);
        WsnRadioHelper::AssignStreams(line.devices, 0);
        for (uint32_t i = 0; i <= LAST; ++i)
        {
            Link::Of(line.devices.Get(i))
                ->TraceConnectWithoutContext("Frame",
                                             MakeBoundCallback(&Count<const FrameInfo&>, &line));
        }
        if (protocol == "rpl")
        {
            RplHelper::AssignStreams(line.nodes, 100);
            Ipv6AddressHelper().AssignWithoutAddress(line.devices);
            RplHelper::SetRoot(line.nodes.Get(0), "fd00::");
            for (uint32_t i = 0; i <= LAST; ++i)
            {
                line.addresses.emplace_back(RplHelper::GetAddress(line.devices.Get(i), "fd00::"));
            }
            return;
        }
        MakeShim(protocol)->AssignStreams(line.nodes, 100);
        const auto interfaces =
            Ipv4AddressHelper(protocol == "shr" ? "10.1.0.0" : "10.2.0.0", "255.255.0.0")
                .Assign(line.devices);
        for (uint32_t i = 0; i <= LAST; ++i)
        {
            line.addresses.emplace_back(interfaces.GetAddress(i));
            if (protocol == "primar")
            {
                PrimarHelper::MakeSink(line.nodes.Get(i));
            }
        }
    }

    void LayCables(const std::string& mask)
    {
        Line& line = lines.at("psu");
        PsuHelper().AssignStreams(line.nodes, 100);
        PointToPointHelper cable;
        cable.SetDeviceAttribute("DataRate", DataRateValue(DataRate("10Mbps")));
        Ipv4AddressHelper subnets("10.3.0.0", mask.c_str());
        for (uint32_t i = 1; i <= LAST; ++i)
        {
            const auto devices = cable.Install(line.nodes.Get(i - 1), line.nodes.Get(i));
            const auto interfaces = subnets.Assign(devices);
            if (mask == "/30")
            {
                subnets.NewNetwork();
            }
            for (uint32_t side = 0; side < 2; ++side)
            {
                devices.Get(side)->TraceConnectWithoutContext(
                    "MacTx",
                    MakeBoundCallback(&Count<Ptr<const Packet>>, &line));
                if (side == 1 || i == 1)
                {
                    line.addresses.emplace_back(interfaces.GetAddress(side));
                }
            }
            line.devices.Add(devices);
        }
    }
};

} // namespace ns3::wsn::test

#endif // WSN_CROSSROADS_H
