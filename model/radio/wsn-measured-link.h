// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_MEASURED_LINK_H
#define WSN_MEASURED_LINK_H

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::wsn
{

/// How well one node hears another, over time. The other direction is another link.
struct MeasuredLink
{
    /// A delivery ratio that holds until the next step.
    struct Step
    {
        double startS; ///< Simulated seconds; a Time is dear to make before the simulation runs.
        double ratio;  ///< From 0 to 1.
    };

    uint32_t from{0};        ///< The sender's index.
    uint32_t to{0};          ///< The receiver's index.
    std::vector<Step> steps; ///< In the order of time.

    /// \return the delivery ratio at this time; 0 before the first step
    double GetRatioAt(double seconds) const
    {
        const auto next = std::partition_point(steps.begin(), steps.end(), [=](const Step& step) {
            return step.startS <= seconds;
        });
        return next == steps.begin() ? 0 : std::prev(next)->ratio;
    }
};

/// The links of a network.
using MeasuredLinks = std::vector<MeasuredLink>;

} // namespace ns3::wsn

#endif // WSN_MEASURED_LINK_H
