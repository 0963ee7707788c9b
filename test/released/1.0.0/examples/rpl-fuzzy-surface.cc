// SPDX-License-Identifier: GPL-2.0-only

// What the fuzzy objective function makes of a path. It simulates nothing. The sets, rules and
// weights are attributes, as in --ns3::rpl::Fuzzy::Defuzzifier=Centroid.

#include "ns3/rpl-fuzzy.h"
#include "ns3/wsn-program.h"

#include <sstream>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

// For each hop, a little beyond the last of the default sets' slopes.
constexpr double GRID_ETX = 15;
constexpr double GRID_DELAY_S = 3;

std::string
TabulateGrid(const rpl::Fuzzy& fuzzy, uint32_t hops, uint32_t steps)
{
    std::ostringstream csv;
    csv << "hops,etx,delay_s,energy,qos,quality\n";
    auto share = [steps](uint32_t step) { return static_cast<double>(step) / steps; };
    for (uint32_t i = 0; i <= steps; ++i)
    {
        for (uint32_t j = 0; j <= steps; ++j)
        {
            for (uint32_t k = 0; k <= steps; ++k)
            {
                const rpl::PathValues path{hops * GRID_ETX * share(i),
                                           hops * GRID_DELAY_S * share(j),
                                           share(k),
                                           hops};
                const rpl::Assessment verdict = fuzzy.Assess(path);
                csv << hops << ',' << path.etx << ',' << path.delayS << ',' << path.energy << ','
                    << verdict.qos << ',' << verdict.quality << '\n';
            }
        }
    }
    return csv.str();
}

} // namespace

int
main(int argc, char* argv[])
{
    rpl::PathValues path{4, 0, 0.749, 1}; // The paper's worked example.
    Time delay = MilliSeconds(700);
    std::string grid;
    uint32_t steps = 20;

    Program program("rpl-fuzzy-surface", "The fuzzy objective function's verdict on a path.");
    program.AddNumber("etx", "The path's ETX, summed over its links", path.etx, {0, 512});
    program.AddTime("delay", "Its delay (s, or as in 700ms)", delay, Time(0));
    program.AddNumber("energy", "The share left in its emptiest battery", path.energy, {0, 1});
    program.AddCount("hops", "Its links", path.hops, {1, 254});
    program.AddText("grid", "Also write a grid over ETX, delay and energy to this CSV file", grid);
    program.AddCount("steps", "Steps along each side of the grid", steps, {1, 100});

    return program.Run(argc, argv, [&] {
        const auto fuzzy = CreateObject<rpl::Fuzzy>();
        if (const std::string fault = fuzzy->FindFault(); !fault.empty())
        {
            throw InputError(fault);
        }
        if (!grid.empty())
        {
            CheckWritable(grid);
            WriteWholeFile(grid, TabulateGrid(*fuzzy, path.hops, steps));
        }
        path.delayS = ToSeconds(delay);
        const rpl::Assessment verdict = fuzzy->Assess(path);
        Results results;
        results.title = "From 0 (worst) to 100";
        results.metrics["qos"] = verdict.qos;
        results.metrics["quality"] = verdict.quality;
        return results;
    });
}
