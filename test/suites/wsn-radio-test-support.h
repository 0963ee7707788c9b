// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_TEST_SUPPORT_H
#define WSN_RADIO_TEST_SUPPORT_H

#include "wsn-test-support.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-radio-net-device.h"

#include <algorithm>

namespace ns3::wsn::test
{

constexpr uint16_t TEST_ETHER_TYPE = 0x88b5;
constexpr uint32_t EVERYONE = UINT32_MAX;

/// \return nodes that stand at these places
inline NodeContainer
Place(const std::vector<Vector>& places)
{
    NodeContainer nodes(places.size());
    for (uint32_t i = 0; i < places.size(); ++i)
    {
        auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(places[i]);
        nodes.Get(i)->AggregateObject(mobility);
    }
    return nodes;
}

/// \return nodes that stand on the x axis
inline NodeContainer
Line(const std::vector<double>& xs)
{
    std::vector<Vector> places;
    places.reserve(xs.size());
    for (double x : xs)
    {
        places.emplace_back(x, 0, 0);
    }
    return Place(places);
}

/// \return how long light takes over this distance
inline Time
Flight(double metres)
{
    return Seconds(metres / 299792458);
}

/// Radios without IP, and a log of what they do.
class RadioField
{
  public:
    struct Sent
    {
        Time start;
        Time end;
        uint32_t node;
        RadioFrame frame;
    };

    struct Received
    {
        Time time;
        uint32_t node;
        Ptr<const Packet> packet;
    };

    struct Dropped
    {
        Time time;
        Ptr<const Packet> packet;
        DropReason reason;
    };

    RadioField(const WsnRadioHelper& helper, const NodeContainer& nodes)
        : devices(helper.Install(nodes))
    {
        WsnRadioHelper::AssignStreams(devices, 0);
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            GetLink(i)->Listen(TEST_ETHER_TYPE, MakeBoundCallback(&OnReceived, this, i));
            GetLink(i)->TraceConnectWithoutContext("Drop", MakeBoundCallback(&OnDrop, this));
            GetLink(i)->TraceConnectWithoutContext("Unicast", MakeBoundCallback(&OnOutcome, this));
            GetPhy(i)->TraceConnectWithoutContext("Tx", MakeBoundCallback(&OnSent, this, i));
        }
    }

    Ptr<RadioNetDevice> GetRadio(uint32_t node) const
    {
        return DynamicCast<RadioNetDevice>(devices.Get(node));
    }

    Ptr<RadioPhy> GetPhy(uint32_t node) const
    {
        return GetRadio(node)->GetPhy();
    }

    Ptr<Link> GetLink(uint32_t node) const
    {
        return Link::Of(devices.Get(node));
    }

    /// Runs the action at that time.
    static void At(Time time, std::function<void()> action)
    {
        Simulator::Schedule(time - Simulator::Now(), &Invoke, action);
    }

    /// Gives a device a packet at that time. \return the packet
    Ptr<Packet> Send(Time time, uint32_t from, uint32_t to = EVERYONE, uint32_t bytes = 100)
    {
        auto packet = Create<Packet>(bytes);
        At(time, [this, packet, from, to] { SendNow(packet, from, to); });
        return packet;
    }

    bool SendNow(Ptr<Packet> packet, uint32_t from, uint32_t to) const
    {
        Ptr<NetDevice> device = devices.Get(from);
        const Address address =
            to == EVERYONE ? device->GetBroadcast() : devices.Get(to)->GetAddress();
        return device->Send(packet, address, TEST_ETHER_TYPE);
    }

    void Switch(Time time, uint32_t node, bool on) const
    {
        At(time, [this, node, on] { GetLink(node)->SetPowered(on); });
    }

    static void RunUntil(Time time)
    {
        Simulator::Stop(time - Simulator::Now());
        Simulator::Run();
    }

    /// \return how often the node received the packet
    int Count(uint32_t node, Ptr<const Packet> packet) const
    {
        return std::count_if(received.begin(), received.end(), [&](const Received& entry) {
            return entry.node == node && entry.packet->GetUid() == packet->GetUid();
        });
    }

    /// \return the frames that the node sent
    std::vector<Sent> SentBy(uint32_t node) const
    {
        std::vector<Sent> own;
        std::copy_if(sent.begin(), sent.end(), std::back_inserter(own), [&](const Sent& entry) {
            return entry.node == node;
        });
        return own;
    }

    /// \return how many packets the node's link shows
    int CountHeld(uint32_t node) const
    {
        int held = 0;
        GetLink(node)->ForEachHeldPacket([&](Ptr<const Packet>) { ++held; });
        return held;
    }

    NetDeviceContainer devices;
    std::vector<Sent> sent;
    std::vector<Received> received;
    std::vector<Dropped> dropped;
    std::vector<UnicastOutcome> outcomes;
    uint32_t wrongContexts{0};

  private:
    static void Invoke(std::function<void()> action)
    {
        action();
    }

    static void OnReceived(RadioField* self,
                           uint32_t node,
                           Ptr<const Packet> packet,
                           const Address&)
    {
        self->wrongContexts += Simulator::GetContext() != self->GetRadio(node)->GetNode()->GetId();
        self->received.push_back({Simulator::Now(), node, packet});
    }

    static void OnDrop(RadioField* self, Ptr<const Packet> packet, DropReason reason)
    {
        self->dropped.push_back({Simulator::Now(), packet, reason});
    }

    static void OnOutcome(RadioField* self, const UnicastOutcome& outcome)
    {
        self->outcomes.push_back(outcome);
    }

    static void OnSent(RadioField* self, uint32_t node, const RadioFrame& frame, Time airtime)
    {
        self->sent.push_back({Simulator::Now(), Simulator::Now() + airtime, node, frame});
    }
};

} // namespace ns3::wsn::test

#endif // WSN_RADIO_TEST_SUPPORT_H
