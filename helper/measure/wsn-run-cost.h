// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RUN_COST_H
#define WSN_RUN_COST_H

#include "ns3/nstime.h"
#include "ns3/wsn-json.h"

namespace ns3::wsn
{

/// Starts the clock of the set-up. RunWithProgress stops it, once the nodes have started up.
void BeginSetUp();

/// Runs the simulator for a time, showing progress if standard error is a terminal.
void RunWithProgress(Time duration);

/**
 * Adds `setup_cpu_s`, `simulation_cpu_s` and `peak_memory_bytes`. The times are null unless
 * RunWithProgress ran, and the memory is null where the system does not tell it.
 */
void AddRunCost(Json& run);

} // namespace ns3::wsn

#endif // WSN_RUN_COST_H
