// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-path-limits.h"

#include "../protocols/wsn-baseline-entries.h"
#include "../protocols/wsn-rpl-limits.h"

namespace ns3::wsn
{

PathLimits::PathLimits(const Layout& layout, double range, const std::vector<Flow>& flows)
    : m_layout(layout),
      m_range(range),
      m_paths(layout, range, flows)
{
}

uint8_t
PathLimits::ChooseTtl() const
{
    return m_paths.ChooseTtl();
}

Warnings
PathLimits::CheckHops(const std::string& protocol) const
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    m_paths.CheckHopLimit(protocol, entry ? entry->maxHops : UINT8_MAX);
    return protocol == "aodv" ? CheckAodvDiameter(m_paths, {}) : Warnings();
}

Warnings
PathLimits::CheckDodag(const NodeContainer& nodes, uint32_t root) const
{
    return CheckDodagDepth(m_paths, nodes, root);
}

Warnings
PathLimits::FindExhaustedRanks(const NodeContainer& nodes) const
{
    return CheckRanksLeft(m_layout, m_range, nodes);
}

} // namespace ns3::wsn
