// SPDX-License-Identifier: GPL-2.0-only

// ns-3's DSR, which is no Ipv4RoutingProtocol, and delivers packets with the TTL that they began
// with.

#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/wsn-registry.h"

using namespace ns3;

const bool REGISTERED = [] {
    wsn::ProtocolEntry entry{"dsr"};
    entry.install = [](const wsn::Deployment& deployment) {
        int64_t stream = wsn::InstallIpv4(Ipv4StaticRoutingHelper(), deployment);
        DsrHelper dsr;
        DsrMainHelper().Install(dsr, deployment.nodes);
        for (auto node = deployment.nodes.Begin(); node != deployment.nodes.End(); ++node)
        {
            stream += (*node)->GetObject<dsr::DsrRouting>()->AssignStreams(stream);
        }
        return stream;
    };
    return wsn::RegisterProtocol(entry);
}();
