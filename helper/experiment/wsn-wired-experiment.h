// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRED_EXPERIMENT_H
#define WSN_WIRED_EXPERIMENT_H

#include "wsn-program.h"

#include "ns3/wsn-presets.h"
#include "ns3/wsn-video-sessions.h"

namespace ns3::wsn
{

/// One run of video sessions over a wired network. A program fills in the members, then calls Run.
struct WiredExperiment
{
    std::string policy;                 ///< --protocol: a name in the registry of update policies.
    WiredNetwork::Settings network{};   ///< The hosts, and what goes wrong.
    VideoSessions::Settings sessions{}; ///< What is offered, and for how long.
    bool packets{false};                ///< Whether admitted sessions send packets.
    double backgroundBps{0};            ///< With packets: what each host sends with no reservation.
    std::string pcap{};                 ///< If not empty, the prefix of the cables' captures.
    bool map{false};                    ///< Whether the results have a map.
    Presets presets{};                  ///< The program's own attribute values.

    /// Adds --protocol to the program, with every policy that is registered once plug-ins are
    /// loaded.
    void AddPolicyFlag(Program& program);

    /// Builds the network, and runs until the last session is over. \return all but a title
    Results Run(WiredTopology topology) const;
};

} // namespace ns3::wsn

#endif // WSN_WIRED_EXPERIMENT_H
