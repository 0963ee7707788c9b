// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_MOBILITY_SETUP_H
#define WSN_MOBILITY_SETUP_H

#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/wsn-layout.h"
#include "ns3/wsn-movements.h"

namespace ns3::wsn
{

/// Gives nodes one of ns-3's mobility models, or the movements of an ns-2 file.
struct MobilitySetup
{
    std::string model{"static"};                  ///< One of GetModels().
    double speed{1};                              ///< In m/s.
    Time pause{};                                 ///< After each leg of waypoint and direction.
    std::shared_ptr<const Movements> movements{}; ///< If set, in place of the model.

    /// \return the names that `model` may have
    static std::vector<std::string> GetModels();

    /// \return whether any node may move
    bool Moves() const;

    /**
     * Puts the nodes in the layout's places, before the simulation runs. A model keeps each at its
     * height, and in the layout's bounding box, which is widened to at least the range.
     */
    void Install(const NodeContainer& nodes,
                 const Layout& layout,
                 double range,
                 int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_MOBILITY_SETUP_H
