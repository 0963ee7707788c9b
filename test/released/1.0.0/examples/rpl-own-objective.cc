// SPDX-License-Identifier: GPL-2.0-only

// An objective function of your own, in one file: avoid relays whose batteries are low.
//
//        1          Node 3 can reach the root through 1 or 2.
//   0         3     The battery of 1 is nearly empty.
//        2

#include "ns3/basic-energy-source-helper.h"
#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/rpl-helper.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/simulator.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/wsn-lr-wpan-setup.h"

#include <iostream>

using namespace ns3;

/// Minimises ETX, plus up to ten transmissions for the emptiest battery on the path.
class SpareBatteries : public rpl::ObjectiveFunction
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("SpareBatteries")
                                .SetParent<rpl::ObjectiveFunction>()
                                .AddConstructor<SpareBatteries>();
        return tid;
    }

    uint16_t GetCodePoint() const override
    {
        return 0x8001; // Any that no other function has.
    }

    rpl::Metrics GetRootMetrics(uint16_t /* minHopRankIncrease */) const override
    {
        rpl::Metrics metrics;
        metrics.etx = 0;
        metrics.energy = 100;
        return metrics;
    }

    std::optional<rpl::Score> Evaluate(const rpl::Offer& offer) const override
    {
        rpl::Score score;
        score.rank = offer.rank + offer.minHopRankIncrease;
        score.cost = offer.path.etx.value_or(0) / double{rpl::ETX_UNIT} +
                     (100 - offer.path.energy.value_or(100)) / 10.0;
        return score;
    }
};

NS_OBJECT_ENSURE_REGISTERED(SpareBatteries);

int
main(int argc, char* argv[])
{
    uint32_t weak = 1;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("weak", "The relay whose battery runs low: 1 or 2", weak);
    commandLine.Parse(argc, argv);
    if (weak != 1 && weak != 2)
    {
        std::cerr << "rpl-own-objective: --weak must be 1 or 2\n";
        return 2;
    }

    NodeContainer nodes(4);
    auto positions = CreateObject<ListPositionAllocator>();
    for (const Vector& position : {Vector(0, 0, 0), {35, 20, 0}, {35, -20, 0}, {70, 0, 0}})
    {
        positions->Add(position);
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(positions);
    mobility.Install(nodes);
    NetDeviceContainer devices =
        SixLowPanHelper().Install(wsn::LrWpanSetup().Install(nodes, 0).devices);

    // 10 J at 3 V and 20 mA last 167 s.
    auto battery = BasicEnergySourceHelper().Install(nodes.Get(weak)).Get(0);
    auto load = CreateObject<wsn::energy::SimpleDeviceEnergyModel>();
    load->SetEnergySource(battery);
    battery->AppendDeviceEnergyModel(load);
    load->SetCurrentA(0.02);

    InternetStackHelper stack;
    stack.SetRoutingHelper(RplHelper());
    stack.Install(nodes);
    Ipv6AddressHelper().AssignWithoutAddress(devices);
    // Only the root is told. The others find the function by the code point in its DIOs.
    RplHelper::Get(nodes.Get(0))->SetAttribute("ObjectiveFunction", StringValue("SpareBatteries"));
    RplHelper::SetRoot(nodes.Get(0), "fd00::");

    Simulator::Stop(Seconds(140));
    Simulator::Run();
    RplHelper::PrintDodag(nodes, std::cout);
    Simulator::Destroy();
}
