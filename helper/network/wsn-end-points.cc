// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-end-points.h"

#include "ns3/wsn-input.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::wsn
{

std::vector<std::pair<uint32_t, uint32_t>>
EndPoints::Draw(const Layout& layout, double range, UniformRandomVariable& random) const
{
    // std::shuffle differs between standard libraries.
    std::vector<uint32_t> order(layout.positions.size());
    std::iota(order.begin(), order.end(), 0);
    for (size_t left = order.size(); left > 1; --left)
    {
        std::swap(order[left - 1], order[random.GetInteger(0, left - 1)]);
    }

    const std::vector<uint32_t> pieces = layout.LabelPieces(range);
    std::vector<bool> taken(order.size());
    std::vector<std::pair<uint32_t, uint32_t>> chosen;
    for (uint32_t second : sink ? std::vector{*sink} : order)
    {
        if (oneSink)
        {
            chosen.clear();
        }
        const std::vector<double> distances = layout.GetDistancesFrom(second);
        for (auto source = order.begin(); source != order.end() && !taken[second]; ++source)
        {
            if (*source != second && !taken[*source] && pieces[*source] == pieces[second] &&
                distances[*source] >= separation)
            {
                chosen.emplace_back(*source, second);
                taken[*source] = taken[second] = !oneSink;
                if (chosen.size() == pairs)
                {
                    return chosen;
                }
            }
        }
    }
    throw InputError("the network has no " + std::to_string(pairs) + " connected " +
                     (oneSink ? "sources" : "pairs") + " at least " +
                     (layout.measured ? FormatNumber(std::ceil(separation)) + " hops "
                                      : FormatNumber(std::round(separation)) + " m ") +
                     (oneSink ? "from one sink" : "apart") + "; lower --flows" +
                     (layout.measured ? "" : " or raise --range"));
}

} // namespace ns3::wsn
