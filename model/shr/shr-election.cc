// SPDX-License-Identifier: GPL-2.0-only

#include "shr-election.h"

namespace ns3::shr
{

namespace
{

/// Rounds down, so that a draw below 1 never reaches the next distance's interval.
Time
Scale(Time time, double factor)
{
    return TimeStep(static_cast<uint64_t>(static_cast<double>(time.GetTimeStep()) * factor));
}

} // namespace

Time
SsrBackoff(int own, int expected, Time lambda, double draw)
{
    return own <= expected ? Scale(lambda, draw / (expected - own + 1))
                           : lambda + Scale(lambda, (own - expected) * draw);
}

Time
ShrBackoff(int own, int expected, Time lambda, double draw)
{
    return own <= expected ? SsrBackoff(own, expected, lambda, draw)
                           : lambda * (own - expected) + Scale(lambda, draw);
}

Time
ToSlot(Time delay, Time slot)
{
    return TimeStep(delay.GetTimeStep() / slot.GetTimeStep() * slot.GetTimeStep());
}

Time
Backoff(const Parameters& parameters, int own, int expected, double draw)
{
    return parameters.variant == SSR
               ? SsrBackoff(own, expected, parameters.lambda, draw)
               : ToSlot(ShrBackoff(own, expected, parameters.lambda, draw), parameters.slot);
}

double
FavourEnergy(double draw, double residual, double weight)
{
    constexpr double JUST_BELOW_ONE = 1 - 1e-12;
    return std::min((1 - weight) * draw + weight * (1 - residual), JUST_BELOW_ONE);
}

Progress
CompareProgress(const Header& heard, uint8_t ownHop)
{
    const bool isAck = heard.type == MessageType::ACK;
    if (isAck && heard.distance == 0)
    {
        return Progress::AHEAD;
    }
    // A node acknowledges when the hop after its own has been taken.
    const int takenHop = heard.hopCount + (isAck ? 1 : 0);
    if (takenHop == ownHop)
    {
        return Progress::LEVEL;
    }
    return takenHop > ownHop ? Progress::AHEAD : Progress::BEHIND;
}

} // namespace ns3::shr
