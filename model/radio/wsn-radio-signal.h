// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_SIGNAL_H
#define WSN_RADIO_SIGNAL_H

#include "ns3/nstime.h"

#include <vector>

namespace ns3::wsn
{

/// The energy of one frame at one antenna, from its start up to but not including its end.
struct Signal
{
    Time start;    ///< When its first bit arrives.
    Time end;      ///< When its last bit has arrived.
    double powerW; ///< Received power.
};

/// A stretch of time in which carrier sense finds the medium busy.
struct BusyPeriod
{
    Time start; ///< First busy instant.
    Time end;   ///< First idle instant.
};

/// \return the power of the strongest signal that overlaps [from, to); 0 with none
double GetStrongestPower(const std::vector<Signal>& signals, Time from, Time to);

/// \return the highest sum of the signals' powers at any instant of [from, to)
double GetPeakSummedPower(const std::vector<Signal>& signals, Time from, Time to);

/**
 * \param signals in any order
 * \param thresholdW the least power that is sensed
 * \param summed whether signals add up, or are each compared with the threshold alone
 * \param [out] periods replaced by the busy periods, in order and not touching each other
 */
void FindBusyPeriods(const std::vector<Signal>& signals,
                     double thresholdW,
                     bool summed,
                     std::vector<BusyPeriod>& periods);

/// \return the power in watts
double DbmToWatts(double dbm);

/// \return the power in dBm
double WattsToDbm(double watts);

} // namespace ns3::wsn

#endif // WSN_RADIO_SIGNAL_H
