// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_EQUATIONS_H
#define PRIMAR_EQUATIONS_H

#include "ns3/nstime.h"

namespace ns3::primar
{

/**
 * Equation (1).
 * \param delay the neighbour's own to the sink, on the packet's layer
 * \param timeLeft the packet's D_r
 * \param residualEnergy the share of the neighbour's battery that is left
 * \return the chance that the neighbour forwards a borrowed packet
 */
double ForwardProbability(Time delay, Time timeLeft, double residualEnergy);

/// \return an exponential average after one more sample; `memory` is the old value's weight
Time Smooth(Time average, Time sample, double memory);

/// The smoothed end-to-end delay of one route, and its deviation.
struct DelayEstimate
{
    Time delay;     ///< D, equation (2).
    Time deviation; ///< D_delta, equation (3), which is also the guard delay.

    /**
     * Applies (2) and (3) to \p sample, which is the successor's delay plus the link's.
     * \p alpha is the weight of the old delay, and \p beta that of the old deviation.
     * \return whether the delay moved by more than the deviation was before
     */
    bool Update(Time sample, double alpha, double beta);
};

} // namespace ns3::primar

#endif // PRIMAR_EQUATIONS_H
