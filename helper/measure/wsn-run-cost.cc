// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-run-cost.h"

#include "ns3/simulator.h"

#include <ctime>
#include <fstream>
#include <iostream>
#include <unistd.h>

namespace ns3::wsn
{

namespace
{

std::clock_t g_setUpBegan{0};
std::optional<std::clock_t> g_setUpEnded;

void
EndSetUp()
{
    g_setUpEnded = g_setUpEnded.value_or(std::clock());
}

/// getrusage would count the parent's memory too, from before the exec.
Json
ReadPeakMemory()
{
    constexpr uint64_t BYTES_PER_KB = 1024;
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
    {
        if (uint64_t kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
        {
            return kilobytes * BYTES_PER_KB;
        }
    }
    return {};
}

void
ShowProgress(Time step, int percent)
{
    std::cerr << "\rSimulating: " << percent << "%" << std::flush;
    Simulator::Schedule(step, &ShowProgress, step, percent + 1);
}

} // namespace

void
BeginSetUp()
{
    g_setUpBegan = std::clock();
    g_setUpEnded.reset();
}

void
AddRunCost(Json& run)
{
    const auto seconds = [](std::clock_t ticks) {
        return Json(static_cast<double>(ticks) / CLOCKS_PER_SEC);
    };
    run["setup_cpu_s"] = g_setUpEnded ? seconds(*g_setUpEnded - g_setUpBegan) : Json();
    run["simulation_cpu_s"] = g_setUpEnded ? seconds(std::clock() - *g_setUpEnded) : Json();
    run["peak_memory_bytes"] = ReadPeakMemory();
}

void
RunWithProgress(Time duration)
{
    const bool onTerminal = isatty(STDERR_FILENO) != 0;
    if (onTerminal)
    {
        ShowProgress(duration / 100, 0);
    }
    Simulator::Schedule(TimeStep(1), &EndSetUp);
    Simulator::Stop(duration);
    Simulator::Run();
    if (onTerminal)
    {
        std::cerr << "\r\033[K" << std::flush;
    }
}

} // namespace ns3::wsn
