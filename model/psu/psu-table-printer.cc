// SPDX-License-Identifier: GPL-2.0-only

#include "psu-table-printer.h"

#include "psu-names.h"

#include <iomanip>
#include <sstream>

namespace ns3::psu
{

void
PrintTables(std::ostream& os, const Context& context, const Signalling& signalling)
{
    const auto row = [&os](const auto& first, const auto&... cells) {
        std::ostringstream text; // An address is several writes, which setw would not cover.
        text << first;
        os << std::left << std::setw(22) << text.str() << std::right;
        ((os << std::setw(15) << cells), ...) << "\n";
    };
    const auto interfaceOf = [&context](std::optional<PortId> port) {
        return port ? context.plan.ports[*port].interface : 0;
    };

    row("Interface", "State", "Capacity(kb/s)", "Reserved(kb/s)");
    for (size_t port = 0; port < context.ports.size(); ++port)
    {
        const LocalDatabase::Link& link = context.local.GetLink(port);
        const char* state = context.ports[port]->IsUp() ? "up" : "down";
        row(interfaceOf(port), state, link.capacity, link.reserved);
    }

    row("Flow", "In", "Out", "Rate(kb/s)", "State");
    for (const auto& [flow, entry] : signalling.GetEntries())
    {
        const char* state = entry.confirmed ? "confirmed" : "requested";
        row(NameFlow(flow),
            interfaceOf(entry.upstream),
            interfaceOf(entry.downstream),
            entry.rate,
            state);
    }

    if (!context.global)
    {
        return;
    }
    row("Link from", "Residual(kb/s)", "Shortest via");
    const Topology& topology = *context.plan.topology;
    for (uint32_t router = 0; router < topology.GetRouterCount(); ++router)
    {
        const uint32_t via = interfaceOf(context.global->FindNextHop(router));
        for (PortId port = 0; topology.HasLink(router, port); ++port)
        {
            row(topology.GetLink(router, port).address,
                context.global->GetResidual(router, port),
                via == 0 ? "-" : std::to_string(via));
        }
    }
}

} // namespace ns3::psu
