// SPDX-License-Identifier: GPL-2.0-only

// The broadcast MAC, the queue, the link, energy, the helper, and IP on top.

#include "wsn-radio-test-support.h"

#include "ns3/basic-energy-harvester.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/rv-battery-model-helper.h"
#include "ns3/socket.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-energy-gauge.h"
#include "ns3/wsn-radio-energy-model.h"

#include <array>

namespace ns3::wsn::test
{
namespace
{

/// Of 100 bytes on SENSE's radio.
Time
Airtime()
{
    return MicroSeconds(1264);
}

void
NotePower(std::vector<Time>* changes, bool /* on */)
{
    changes->push_back(Simulator::Now());
}

void
NoteType(std::vector<NetDevice::PacketType>* types,
         Ptr<NetDevice>,
         Ptr<const Packet>,
         uint16_t,
         const Address&,
         const Address&,
         NetDevice::PacketType type)
{
    types->push_back(type);
}

class DeviceCase : public MethodCase<DeviceCase>
{
  public:
    using MethodCase::MethodCase;

    void BusyMediumDefersTheFrame()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 1000}));
        field.Send(Time(), 0);
        field.Send(MicroSeconds(5), 1);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.SentBy(0).at(0).start, Time(), "At once");
        NS_TEST_EXPECT_MSG_EQ(field.SentBy(1).at(0).start,
                              Airtime() + Flight(1000) + MilliSeconds(10),
                              "");
    }

    void SignalOnItsWayIsNotSensed()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 1000}));
        field.Send(Time(), 0);
        field.Send(MicroSeconds(3), 1);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.SentBy(1).at(0).start, MicroSeconds(3), "");
    }

    void QueuedFrameIsWithdrawn()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 200}));
        auto first = field.Send(Time(), 0);
        auto second = field.Send(MicroSeconds(5), 1);
        field.RunUntil(MilliSeconds(1));
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->Withdraw(first), false, "On the air");
        field.RunUntil(MilliSeconds(2));
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, first), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(1)->Withdraw(second->Copy()), false, "Another object");
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(1)->Withdraw(second), true, "");
        field.Send(MilliSeconds(3), 1);
        Simulator::Run();
        NS_TEST_ASSERT_MSG_EQ(field.SentBy(1).size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.SentBy(1)[0].start, MilliSeconds(3), "No deferral is left");
        NS_TEST_EXPECT_MSG_EQ(field.dropped.size(), 0, "");
    }

    void LostUnicastIsDropped()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 200, 400}));
        auto arrives = field.Send(Time(), 0, 1);
        auto lost = field.Send(Seconds(1), 0, 2);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.sent.size(), 2, "No ACK and no retry");
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 1, "");
        NS_TEST_ASSERT_MSG_EQ(field.dropped.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.dropped[0].packet, lost, "");
        NS_TEST_EXPECT_MSG_EQ(field.dropped[0].reason, DropReason::NOT_RECEIVED, "");
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->ReportsUnicasts(), false, "");
        NS_TEST_EXPECT_MSG_EQ(field.outcomes.size(), 0, "");
    }

    void PacketIsHeldUntilItLands()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 240}));
        field.Send(Time(), 0);
        field.Send(Time(), 0);
        for (const auto& [time, held] : {std::pair{MicroSeconds(1), 2},
                                         {Airtime() + NanoSeconds(700), 2},
                                         {Airtime() + NanoSeconds(900), 1},
                                         {Airtime() * 2 + NanoSeconds(700), 1},
                                         {Airtime() * 2 + NanoSeconds(900), 0}})
        {
            field.RunUntil(time);
            NS_TEST_EXPECT_MSG_EQ(field.CountHeld(0), held, time);
        }
    }

    void SwitchingOffLosesEverything()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 100}));
        std::vector<Time> changes;
        field.GetLink(0)->TraceConnectWithoutContext("Power",
                                                     MakeBoundCallback(&NotePower, &changes));
        field.Send(Time(), 0);
        field.Send(Time(), 0);
        field.Switch(MicroSeconds(500), 0, false);
        field.Switch(MicroSeconds(600), 0, false);
        field.Send(Seconds(1), 0);
        field.Send(Seconds(1), 1);
        field.Switch(Seconds(2), 0, true);
        auto later = field.Send(Seconds(3), 0);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(changes.size(), 2, "");
        NS_TEST_EXPECT_MSG_EQ(field.dropped.size(), 3, "On the air, queued, and refused");
        for (const auto& drop : field.dropped)
        {
            NS_TEST_EXPECT_MSG_EQ(drop.reason, DropReason::NODE_DOWN, "");
        }
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, later), 1, "");
    }

    void OversizePacketIsDropped()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 100}));
        field.Send(Time(), 0, EVERYONE, 2296);
        field.Send(Time(), 0, EVERYONE, 2297);
        Simulator::Run();
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.dropped.at(0).reason, DropReason::TOO_BIG, "");
    }

    void Priorities()
    {
        for (const auto& [on, expected] : {std::pair{false, "12"}, {true, "6241"}})
        {
            auto helper = WsnRadioHelper::GloMoSim();
            helper.SetMacAttribute("QueueLimit", UintegerValue(2));
            helper.SetMacAttribute("Priorities", BooleanValue(on));
            RadioField field(helper, Line({0, 10}));
            uint32_t size = 0;
            SocketPriorityTag tag;
            for (uint8_t priority : {0, 3, 255, 3, 3, 200})
            {
                auto packet = Create<Packet>(++size);
                tag.SetPriority(priority);
                packet->AddPacketTag(tag);
                field.SendNow(packet, 0, 1);
                if (priority == 255)
                {
                    NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->Withdraw(packet), on, "");
                }
            }
            Simulator::Run();
            std::string order;
            for (const auto& entry : field.received)
            {
                order += std::to_string(entry.packet->GetSize());
                NS_TEST_EXPECT_MSG_EQ(entry.packet->PeekPacketTag(tag), false, "");
            }
            NS_TEST_EXPECT_MSG_EQ(order, expected, "");
            NS_TEST_EXPECT_MSG_EQ(field.dropped.size(), (on ? 1 : 4), "");
            NS_TEST_EXPECT_MSG_EQ(field.dropped.at(0).reason, DropReason::QUEUE_FULL, "");
        }
    }

    void EnergyByHand()
    {
        // Node 2 only senses. Nodes 0 and 3 send together once, and node 1 locks on to the first.
        for (bool batteries : {false, true})
        {
            const Time start = Simulator::Now();
            RadioField field(WsnRadioHelper::Sense(), Line({0, 150, 1000, 310}));
            if (batteries)
            {
                WsnRadioHelper::InstallBatteries(field.devices, 100);
            }
            for (int i = 1; i <= 5; ++i)
            {
                field.Send(start + Seconds(i), 0);
            }
            field.Send(start + Seconds(5), 3);
            field.Switch(start + Seconds(8), 2, false);
            field.RunUntil(start + Seconds(10));
            const double air = Airtime().GetSeconds();
            const std::vector<double> joules{11.5 + 5 * air * (1.6 - 1.15),
                                             11.5 + 5 * air * (1.2 - 1.15),
                                             8 * 1.15,
                                             11.5 + air * (1.6 - 1.15)};
            for (uint32_t i = 0; i < joules.size(); ++i)
            {
                const double used = WsnRadioHelper::GetEnergyConsumption(field.devices.Get(i));
                NS_TEST_EXPECT_MSG_EQ_TOL(used, joules[i], 1e-9, "Node " << i);
                NS_TEST_EXPECT_MSG_EQ_TOL(GetResidualEnergyFraction(field.GetRadio(i)->GetNode()),
                                          (batteries ? 1 - joules[i] / 100 : 1),
                                          1e-9,
                                          "The battery of node " << i);
            }
        }
    }

    void GloMoSimEnergy()
    {
        RadioField field(WsnRadioHelper::GloMoSim(), Line({0}));
        field.Send(Time(), 0, EVERYONE, 60);
        field.RunUntil(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ_TOL(WsnRadioHelper::GetEnergyConsumption(field.devices),
                                  0.9 + 3712e-6 * 16 * 0.1286e-3,
                                  1e-8,
                                  "-8.9 dBm is 0.1286 mW");
    }

    void EmptyBatteryCutsAFrameShort()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 100}));
        WsnRadioHelper::InstallBatteries(field.devices.Get(0), 2.5 * 1.15 + 0.001 * 1.6);
        field.Send(Seconds(2.5), 0);
        field.RunUntil(Seconds(10));
        NS_TEST_EXPECT_MSG_EQ(field.received.size(), 0, "");
        NS_TEST_ASSERT_MSG_EQ(field.dropped.size(), 1, "");
        NS_TEST_EXPECT_MSG_EQ_TOL(field.dropped[0].time.GetSeconds(), 2.501, 1e-6, "");
        field.GetLink(0)->SetPowered(true);
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->IsPowered(), false, "The switch is no help");
        NS_TEST_EXPECT_MSG_EQ_TOL(field.GetPhy(1)->GetTimeIn(RadioState::RECEIVE).GetSeconds(),
                                  0.001,
                                  1e-6,
                                  "");
    }

    void RechargedRadioComesBack()
    {
        // 10 J, drained at 1.15 - 0.5 W to the threshold, and refilled at 0.5 W to over 1.5 J.
        for (const auto& [threshold, down, up] :
             {std::tuple{0.1, 9 / 0.65, 15.0}, {0.0, 10 / 0.65, 19.0}})
        {
            const Time start = Simulator::Now();
            RadioField field(WsnRadioHelper::Sense(), Line({0, 100}));
            Ptr<Node> node = field.GetRadio(0)->GetNode();
            BasicEnergySourceHelper batteries;
            batteries.Set("BasicEnergyLowBatteryThreshold", DoubleValue(threshold));
            auto source = batteries.Install(node).Get(0);
            WsnRadioHelper::SetEnergySource(field.devices.Get(0), source);
            auto sun = CreateObject<energy::BasicEnergyHarvester>();
            sun->SetAttribute("HarvestablePower",
                              StringValue("ns3::ConstantRandomVariable[Constant=0.5]"));
            sun->SetNode(node);
            sun->SetEnergySource(source);
            source->ConnectEnergyHarvester(sun);
            sun->Initialize();
            std::vector<Time> changes;
            field.GetLink(0)->TraceConnectWithoutContext("Power",
                                                         MakeBoundCallback(&NotePower, &changes));
            auto packet = field.Send(start + Seconds(up + 0.1), 0);
            field.RunUntil(start + Seconds(up + 0.2));
            NS_TEST_ASSERT_MSG_EQ(changes.size(), 2, "");
            NS_TEST_EXPECT_MSG_EQ_TOL((changes.at(0) - start).GetSeconds(), down, 1e-6, "");
            NS_TEST_EXPECT_MSG_EQ_TOL((changes.at(1) - start).GetSeconds(), up, 1e-6, "");
            NS_TEST_EXPECT_MSG_EQ(field.Count(1, packet), 1, "");
            Simulator::Destroy();
        }
    }

    void RakhmatovBatteryRunsOut()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0}));
        RvBatteryModelHelper batteries;
        batteries.Set("RvBatteryModelAlphaValue", DoubleValue(500));
        auto source = batteries.Install(field.GetRadio(0)->GetNode()).Get(0);
        WsnRadioHelper::SetEnergySource(field.devices.Get(0), source);
        field.RunUntil(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->IsPowered(), true, "");
        field.RunUntil(Seconds(110)); // 500 mA min at about 320 mA, were it linear.
        NS_TEST_EXPECT_MSG_EQ(field.GetLink(0)->IsPowered(), false, "");
    }

    void BatteryLeavesNoEventsBehind()
    {
        RadioField field(WsnRadioHelper::Sense(), Line({0, 100}));
        WsnRadioHelper::InstallBatteries(field.devices, 100);
        for (int i = 0; i < 1000; ++i)
        {
            field.Send(MilliSeconds(5 * i), i % 2);
        }
        field.RunUntil(Seconds(10));
        const uint64_t before = Simulator::GetEventCount(); // It counts cancelled ones too.
        field.RunUntil(Seconds(100));
        NS_TEST_EXPECT_MSG_LT(Simulator::GetEventCount() - before,
                              2 * 90 + 20,
                              "One a second each");
        NS_TEST_EXPECT_MSG_EQ_TOL(WsnRadioHelper::GetEnergyConsumption(field.devices),
                                  200,
                                  1e-5,
                                  "");
    }

    void UserDefaultsOutrankAPreset()
    {
        auto helper = WsnRadioHelper::GloMoSim();
        Config::SetDefault("ns3::wsn::RadioPhy::DataRate", StringValue("1Mbps")); // As the class's.
        Config::SetDefault("ns3::wsn::RadioMac::QueueLimit", UintegerValue(5));
        helper.SetMacAttribute("QueueLimit", UintegerValue(6));
        RadioField field(helper, Line({0}));
        NS_TEST_EXPECT_MSG_EQ(field.GetPhy(0)->GetAirtime(100), MicroSeconds(992), "");
        UintegerValue limit;
        field.GetRadio(0)->GetMac()->GetAttribute("QueueLimit", limit);
        NS_TEST_EXPECT_MSG_EQ(limit.Get(), 6, "");
    }

    void PromiscuousHandlerSeesAll()
    {
        RadioField field(WsnRadioHelper::GloMoSim(), Line({0, 10, 20}));
        std::vector<NetDevice::PacketType> types;
        field.GetRadio(2)->GetNode()->RegisterProtocolHandler(MakeBoundCallback(&NoteType, &types),
                                                              0,
                                                              field.devices.Get(2),
                                                              true);
        auto forOther = field.Send(Time(), 0, 1);
        field.Send(Time(), 0, 2);
        field.Send(Time(), 0);
        Simulator::Run();
        const std::vector expected{NetDevice::PACKET_OTHERHOST,
                                   NetDevice::PACKET_HOST,
                                   NetDevice::PACKET_BROADCAST};
        NS_TEST_EXPECT_MSG_EQ((types == expected), true, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(2, forOther), 0, "");
    }

    void CarriesIpv4AndIpv6()
    {
        for (const auto& helper : {WsnRadioHelper::Sense(), WsnRadioHelper::GloMoSim()})
        {
            NodeContainer nodes = Line({0, 30});
            NetDeviceContainer devices = helper.Install(nodes);
            InternetStackHelper().Install(nodes);
            auto v4 = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
            auto v6 = Ipv6AddressHelper("fd00::", 64).Assign(devices);
            const std::vector<Address> targets{InetSocketAddress(v4.GetAddress(1), 9),
                                               Inet6SocketAddress(v6.GetAddress(1, 1), 9)};
            for (const Address& target : targets)
            {
                auto sink = Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId());
                sink->Bind(target);
                auto source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
                RadioField::At(Simulator::Now() + Seconds(3),
                               [=] { source->SendTo(Create<Packet>(3000), 0, target); });
                RadioField::RunUntil(Simulator::Now() + Seconds(5));
                NS_TEST_EXPECT_MSG_EQ(sink->GetRxAvailable(), 3000, "In two fragments");
            }
            Simulator::Destroy();
        }
    }

    void ListenersOnlyGoesRoundTheNode()
    {
        constexpr uint16_t UNHEEDED = TEST_ETHER_TYPE + 1;
        constexpr uint16_t IPV6 = 0x86dd;
        RadioField field(WsnRadioHelper::Sense(), Line({0, 100, 200}));
        field.GetRadio(2)->SetAttribute("ListenersOnly", BooleanValue(true));
        std::array<std::vector<NetDevice::PacketType>, 3> throughNode;
        int heardOfIp = 0;
        for (const uint32_t node : {1, 2})
        {
            const Ptr<NetDevice> device = field.devices.Get(node);
            device->GetNode()->RegisterProtocolHandler(
                MakeBoundCallback(&NoteType, &throughNode.at(node)),
                0,
                device);
            field.GetLink(node)->Listen(IPV6, [&heardOfIp](auto, const auto&) { ++heardOfIp; });
        }
        const Ptr<Packet> heeded = field.Send(Time(), 0);
        field.RunUntil(Seconds(1));
        NS_TEST_EXPECT_MSG_EQ(field.Count(1, heeded), 1, "");
        NS_TEST_EXPECT_MSG_EQ(field.Count(2, heeded), 1, "");
        NS_TEST_EXPECT_MSG_EQ(throughNode[1].size(), 1, "By default a packet socket sees it");
        NS_TEST_EXPECT_MSG_EQ(throughNode[2].size(), 0, "");

        for (const uint16_t etherType : {UNHEEDED, IPV6})
        {
            field.GetRadio(0)->Send(Create<Packet>(9), Mac48Address::GetBroadcast(), etherType);
        }
        field.RunUntil(Seconds(2));
        NS_TEST_EXPECT_MSG_EQ(throughNode[2].size(), 2, "Neither is kept from the node");
        NS_TEST_EXPECT_MSG_EQ(heardOfIp, 2, "Once at each receiver");
    }

    void NothingOutlivesDestroy()
    {
        auto packet = Create<Packet>(100);
        Ptr<RadioPhy> phy;
        {
            RadioField field(WsnRadioHelper::GloMoSim(), Line({0, 10}));
            WsnRadioHelper::InstallBatteries(field.devices, 10);
            phy = field.GetPhy(0);
            field.SendNow(packet, 0, 1);
            field.RunUntil(MilliSeconds(3));
        }
        Simulator::Destroy();
        NS_TEST_EXPECT_MSG_EQ(packet->GetReferenceCount(), 1, "");
        NS_TEST_EXPECT_MSG_EQ(phy->GetReferenceCount(), 1, "");
    }
};

MethodSuite<DeviceCase> g_suite(
    "wsn-radio-device",
    {{"a busy medium defers the frame", &DeviceCase::BusyMediumDefersTheFrame},
     {"a signal on its way is not sensed", &DeviceCase::SignalOnItsWayIsNotSensed},
     {"a queued frame is withdrawn", &DeviceCase::QueuedFrameIsWithdrawn},
     {"a lost unicast is dropped", &DeviceCase::LostUnicastIsDropped},
     {"a packet is held until it lands", &DeviceCase::PacketIsHeldUntilItLands},
     {"switching off loses everything", &DeviceCase::SwitchingOffLosesEverything},
     {"an oversize packet is dropped", &DeviceCase::OversizePacketIsDropped},
     {"priorities", &DeviceCase::Priorities},
     {"energy by hand", &DeviceCase::EnergyByHand},
     {"GloMoSim's energy", &DeviceCase::GloMoSimEnergy},
     {"an empty battery cuts a frame short", &DeviceCase::EmptyBatteryCutsAFrameShort},
     {"a recharged radio comes back", &DeviceCase::RechargedRadioComesBack},
     {"a Rakhmatov battery runs out", &DeviceCase::RakhmatovBatteryRunsOut},
     {"a battery leaves no events behind", &DeviceCase::BatteryLeavesNoEventsBehind},
     {"the user's defaults outrank a preset", &DeviceCase::UserDefaultsOutrankAPreset},
     {"a promiscuous handler sees all", &DeviceCase::PromiscuousHandlerSeesAll},
     {"ListenersOnly goes round the node", &DeviceCase::ListenersOnlyGoesRoundTheNode},
     {"it carries IPv4 and IPv6", &DeviceCase::CarriesIpv4AndIpv6},
     {"nothing outlives Destroy", &DeviceCase::NothingOutlivesDestroy}});

} // namespace
} // namespace ns3::wsn::test
