// SPDX-License-Identifier: GPL-2.0-only

// A routing protocol as a plug-in: pass each packet to the neighbour that is nearest to its sink.
// A node reads its own position, as from GPS, and hears every other in beacons. Where no neighbour
// is nearer than the node itself, the packet is lost.
//
//   scripts/wsn compare greedy olsr --plugin=examples/plugins/greedy.cc

#include "ns3/core-module.h"
#include "ns3/mobility-model.h"
#include "ns3/wsn-next-hop-routing.h"
#include "ns3/wsn-registry.h"

using namespace ns3;

/// Where a node was, and when. A beacon has its sender's, and then that of each sink it knows.
struct Place
{
    uint32_t node; ///< Its IPv4 address.
    float x;
    float y;
    float timeS;
};

class Greedy : public wsn::NextHopRouting
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("Greedy").SetParent<wsn::NextHopRouting>().AddAttribute(
            "Interval",
            "Mean time between beacons",
            TimeValue(Seconds(2)),
            MakeTimeAccessor(&Greedy::m_interval),
            MakeTimeChecker(MilliSeconds(1)));
        return tid;
    }

  private:
    Place Here() const
    {
        const Vector at = GetObject<MobilityModel>()->GetPosition();
        return {GetAddress().Get(), float(at.x), float(at.y), float(Now().GetSeconds())};
    }

    void Start() override
    {
        Simulator::Schedule(m_interval * GetRandom().GetValue(), &Greedy::SendBeacon, this);
    }

    void SendBeacon()
    {
        std::vector<Place> beacon{Here()};
        if (IsSink())
        {
            m_sinks[Here().node] = Here();
        }
        for (const auto& [node, place] : m_sinks)
        {
            beacon.push_back(place);
        }
        Broadcast(Create<Packet>(reinterpret_cast<uint8_t*>(beacon.data()),
                                 beacon.size() * sizeof(Place)));
        Simulator::Schedule(m_interval * GetRandom().GetValue(0.5, 1.5), &Greedy::SendBeacon, this);
    }

    void Hear(Ptr<Packet> message, Ipv4Address /* neighbour */) override
    {
        std::vector<Place> beacon(message->GetSize() / sizeof(Place));
        message->CopyData(reinterpret_cast<uint8_t*>(beacon.data()), beacon.size() * sizeof(Place));
        for (size_t i = 0; i < beacon.size(); ++i)
        {
            Place& known = (i == 0 ? m_neighbours : m_sinks)[beacon[i].node];
            known = beacon[i].timeS >= known.timeS ? beacon[i] : known;
        }
    }

    std::optional<Ipv4Address> FindNextHop(Ipv4Address destination) override
    {
        if (m_sinks.count(destination.Get()) == 0)
        {
            return std::nullopt;
        }
        const auto gap = [&sink = m_sinks[destination.Get()]](const Place& place) {
            return place.node == sink.node ? -1 : std::hypot(place.x - sink.x, place.y - sink.y);
        };
        const Place here = Here();
        Place best = here;
        for (const auto& [node, place] : m_neighbours)
        {
            const bool isRecent = here.timeS - place.timeS < 3 * m_interval.GetSeconds();
            best = isRecent && gap(place) < gap(best) ? place : best;
        }
        return best.node == here.node ? std::nullopt : std::optional(Ipv4Address(best.node));
    }

    Time m_interval;
    std::map<uint32_t, Place> m_neighbours;
    std::map<uint32_t, Place> m_sinks;
};

const bool registered = wsn::RegisterProtocol(wsn::MakeEntry<Greedy>("greedy"));
