// SPDX-License-Identifier: GPL-2.0-only

// Prints, as JSON, what ns-3's FlowMonitor and the applications each saw of the same flows over
// three hops. The library does not depend on flow-monitor; only this program does.

#include "../suites/wsn-crossroads.h"

#include "ns3/command-line.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv6-flow-classifier.h"
#include "ns3/wsn-json.h"

#include <iostream>
#include <numeric>

using namespace ns3;
using wsn::Json;
using wsn::test::Crossroads;

int
main(int argc, char* argv[])
{
    std::string protocol = "shr";
    uint32_t size = 50;
    bool reserve = false;
    bool outage = false;
    CommandLine flags;
    flags.AddValue("protocol", "shr, primar, rpl or psu", protocol);
    flags.AddValue("size", "Of each UDP payload; at least 8", size);
    flags.AddValue("reserve", "Whether PSU's flows have reservations", reserve);
    flags.AddValue("outage", "Whether the far end is down for the last packets", outage);
    flags.Parse(argc, argv);
    const bool isKnown =
        protocol == "shr" || protocol == "primar" || protocol == "rpl" || protocol == "psu";
    if (!isKnown || size < 8 || (reserve && protocol != "psu"))
    {
        std::cerr << "wsn-flow-monitor: the flags do not fit; see --help" << std::endl;
        return 2;
    }

    Crossroads roads({protocol});
    const Crossroads::Line& line = roads.lines.at(protocol);
    for (uint32_t from : {0U, Crossroads::LAST})
    {
        const uint32_t to = Crossroads::LAST - from;
        roads.AddFlow(protocol, from, to, size);
        if (reserve)
        {
            const Ipv4Address address = Ipv4Address::ConvertFrom(line.addresses[to]);
            PsuHelper::Reserve(line.nodes.Get(from),
                               {address, DataRate("1Mbps")},
                               Seconds(1),
                               Seconds(Crossroads::END_S));
        }
    }
    if (outage)
    {
        roads.AddOutage(protocol,
                        Crossroads::LAST,
                        Seconds(Crossroads::START_S + Crossroads::PACKETS - 5),
                        Seconds(Crossroads::END_S));
    }
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.InstallAll();
    Crossroads::Run();
    monitor->CheckForLostPackets();

    Json::Array flows;
    for (const auto& [id, seen] : monitor->GetFlowStats())
    {
        const uint16_t port = protocol == "rpl"
                                  ? DynamicCast<Ipv6FlowClassifier>(helper.GetClassifier6())
                                        ->FindFlow(id)
                                        .destinationPort
                                  : DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier())
                                        ->FindFlow(id)
                                        .destinationPort;
        Json& flow = flows.emplace_back(Json::Object{
            {"tx", seen.txPackets},
            {"rx", seen.rxPackets},
            {"rx_bytes", seen.rxBytes},
            {"lost", seen.lostPackets},
            {"dropped", std::accumulate(seen.packetsDropped.begin(), seen.packetsDropped.end(), 0)},
            {"forwarded", seen.timesForwarded},
            {"delay_ns", seen.delaySum.GetNanoSeconds()}});
        for (const Crossroads::Flow& truth : line.flows)
        {
            if (truth.port == port)
            {
                const Time delay =
                    std::accumulate(truth.delays.begin(), truth.delays.end(), Time());
                flow["application"] = Json::Object{{"refused", truth.refused},
                                                   {"rx", truth.delays.size()},
                                                   {"delay_ns", delay.GetNanoSeconds()}};
            }
        }
    }
    std::cout << Json(flows).Dump() << std::endl;
    return 0;
}
