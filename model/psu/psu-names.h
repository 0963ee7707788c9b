// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_NAMES_H
#define PSU_NAMES_H

#include "psu-context.h"

#include <sstream>
#include <string>

namespace ns3::psu
{

/// \return a flow as logs and tables show it: its source's address and its number, as 10.0.0.1#3
inline std::string
NameFlow(GlobalFlowId flow)
{
    std::ostringstream name;
    name << Ipv4Address(flow >> 32) << "#" << static_cast<FlowId>(flow);
    return name.str();
}

/// \return a port as logs show it: its interface, and the router at its far end if it joins two
inline std::string
NamePort(const Context& context, PortId port)
{
    std::string name = "interface " + std::to_string(context.plan.ports[port].interface);
    if (context.IsCore(port))
    {
        const RouterId neighbour =
            context.plan.topology->GetLink(context.plan.home.router, port).to;
        name += " (router " + std::to_string(neighbour) + ")";
    }
    return name;
}

} // namespace ns3::psu

#endif // PSU_NAMES_H
