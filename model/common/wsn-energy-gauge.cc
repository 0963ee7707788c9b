// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-energy-gauge.h"

#include "wsn-ns3-compat.h"

#include "ns3/energy-source-container.h"

#include <algorithm>

namespace ns3::wsn
{

double
GetResidualEnergyFraction(Ptr<const Node> node)
{
    auto sources = node->GetObject<energy::EnergySourceContainer>();
    if (!sources || sources->GetN() == 0)
    {
        return 1;
    }
    double initial = 0;
    double remaining = 0;
    for (auto source = sources->Begin(); source != sources->End(); ++source)
    {
        initial += (*source)->GetInitialEnergy();
        remaining += (*source)->GetRemainingEnergy();
    }
    return initial > 0 ? std::clamp(remaining / initial, 0.0, 1.0) : 0;
}

} // namespace ns3::wsn
