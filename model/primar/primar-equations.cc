// SPDX-License-Identifier: GPL-2.0-only

#include "primar-equations.h"

#include <cmath>

namespace ns3::primar
{

double
ForwardProbability(Time delay, Time timeLeft, double residualEnergy)
{
    return delay >= timeLeft ? 0 : (1 - delay.GetDouble() / timeLeft.GetDouble()) * residualEnergy;
}

Time
Smooth(Time average, Time sample, double memory)
{
    // As a step towards the sample, so that a steady sample leaves the average exactly as it is.
    return average + Time(std::llround((1 - memory) * (sample - average).GetDouble()));
}

bool
DelayEstimate::Update(Time sample, double alpha, double beta)
{
    const Time before = delay;
    delay = Smooth(delay, sample, alpha);
    const Time change = Abs(delay - before);
    const bool isBeyondGuard = change > deviation;
    deviation = Smooth(deviation, change, beta);
    return isBeyondGuard;
}

} // namespace ns3::primar
