// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-signal.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::wsn
{

namespace
{

// Summed afresh for each instant: a running total would keep the rounding error of a strong
// signal, which can exceed a weak one.
double
SumAt(const std::vector<Signal>& signals, const Time& instant)
{
    double sum = 0;
    for (const Signal& signal : signals)
    {
        // No branch: the processor would often guess it wrong.
        const auto present =
            static_cast<int>(signal.start <= instant) & static_cast<int>(instant < signal.end);
        sum += signal.powerW * present;
    }
    return sum;
}

/// \return the first instant after `busy` at which the sum is below the threshold
Time
FindEndOfSum(const std::vector<Signal>& signals, const Time& busy, double thresholdW)
{
    Time end = Time::Max();
    for (const Signal& signal : signals)
    {
        if (busy < signal.end && signal.end < end && SumAt(signals, signal.end) < thresholdW)
        {
            end = signal.end;
        }
    }
    return end;
}

} // namespace

double
GetStrongestPower(const std::vector<Signal>& signals, Time from, Time to)
{
    double strongest = 0;
    for (const Signal& signal : signals)
    {
        if (signal.start < to && from < signal.end)
        {
            strongest = std::max(strongest, signal.powerW);
        }
    }
    return strongest;
}

double
GetPeakSummedPower(const std::vector<Signal>& signals, Time from, Time to)
{
    double peak = SumAt(signals, from);
    for (const Signal& signal : signals)
    {
        if (from < signal.start && signal.start < to)
        {
            peak = std::max(peak, SumAt(signals, signal.start));
        }
    }
    return peak;
}

void
FindBusyPeriods(const std::vector<Signal>& signals,
                double thresholdW,
                bool summed,
                std::vector<BusyPeriod>& periods)
{
    periods.clear();
    const auto addPower = [](double sum, const Signal& signal) { return sum + signal.powerW; };
    const bool mayAddUp =
        summed && std::accumulate(signals.begin(), signals.end(), 0.0, addPower) >= thresholdW;
    for (const Signal& signal : signals)
    {
        if (signal.start < signal.end && (signal.powerW >= thresholdW ||
                                          (mayAddUp && SumAt(signals, signal.start) >= thresholdW)))
        {
            periods.push_back({signal.start, signal.end});
        }
    }
    std::sort(periods.begin(), periods.end(), [](const auto& a, const auto& b) {
        return a.start < b.start;
    });
    size_t kept = 0;
    for (const BusyPeriod& period : periods)
    {
        if (kept == 0 || periods[kept - 1].end < period.start)
        {
            const Time end = summed ? FindEndOfSum(signals, period.start, thresholdW) : period.end;
            periods[kept++] = {period.start, end};
        }
        else if (!summed)
        {
            periods[kept - 1].end = std::max(periods[kept - 1].end, period.end);
        }
    }
    periods.resize(kept);
}

double
DbmToWatts(double dbm)
{
    return std::pow(10.0, (dbm - 30) / 10);
}

double
WattsToDbm(double watts)
{
    return 10 * std::log10(watts) + 30;
}

} // namespace ns3::wsn
