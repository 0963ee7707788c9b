// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-routing-install.h"

#include "ns3/internet-stack-helper.h"

namespace ns3::wsn
{

int64_t
InstallIpv4(const Ipv4RoutingHelper& routing, const Deployment& deployment)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(deployment.nodes);
    return deployment.firstStream + stack.AssignStreams(deployment.nodes, deployment.firstStream);
}

int64_t
InstallIpv6(const Ipv6RoutingHelper& routing, const Deployment& deployment)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(deployment.nodes);
    return deployment.firstStream; // IPv6's own streams are fixed after 6LoWPAN's.
}

} // namespace ns3::wsn
