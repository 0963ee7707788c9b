// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_ELECTION_H
#define SHR_ELECTION_H

/**
 * \file
 * The rules of self-selection: how long a receiver backs off, and what an overheard frame means to
 * a node that holds the same packet. In each equation `own` is the receiver's distance, `expected`
 * is the sender's distance minus one, and `draw` is uniform on [0, 1).
 */

#include "shr-header.h"
#include "shr-parameters.h"

namespace ns3::shr
{

/// \return SSR's back-off, equation (1)
Time SsrBackoff(int own, int expected, Time lambda, double draw);

/// \return SHR's back-off before slotting, equation (3)
Time ShrBackoff(int own, int expected, Time lambda, double draw);

/// \return the start of the slot that the delay falls in, equation (4)
Time ToSlot(Time delay, Time slot);

/// \return the back-off of the parameters' variant
Time Backoff(const Parameters& parameters, int own, int expected, double draw);

/**
 * Moves a draw towards 0 for a full battery and towards 1 for an empty one. It stays below 1, so
 * energy never outranks distance.
 * \p residual is the share of the battery that is left. A \p weight of 0 keeps \p draw, and one of
 * 1 replaces it.
 */
double FavourEnergy(double draw, double residual, double weight);

/// How far an overheard frame shows its packet to have come, beside the hop of our own copy.
enum class Progress
{
    BEHIND, ///< Nobody is known to have taken our hop.
    LEVEL,  ///< Some node has taken our hop. An ACK does not say which.
    AHEAD,  ///< The next hop has been taken, or the packet has arrived: a response.
};

/// \return what a DATA frame or an ACK means to a node whose copy is for hop ownHop
Progress CompareProgress(const Header& heard, uint8_t ownHop);

} // namespace ns3::shr

#endif // SHR_ELECTION_H
