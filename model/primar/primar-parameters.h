// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_PARAMETERS_H
#define PRIMAR_PARAMETERS_H

#include "ns3/nstime.h"

namespace ns3::primar
{

/// The values of RoutingProtocol's attributes, which describe them.
struct Parameters
{
    uint32_t layers{1};
    double alpha{0};
    double beta{0};
    bool guardDelay{false};
    Time repairTimeout;
    Time repairHoldOff;
    Time advertDelay;
    Time probeInterval;
    uint32_t probeAttempts{0};
    uint32_t probeSize{0};
    Time feedbackTimeout;
    Time joinDelay;
    Time searchInterval;
    uint32_t searchAttempts{0};
    Time epochInterval;
    uint32_t bufferSize{0};
    uint16_t firstSequence{0};
    bool sinkOnDemand{false};
    bool priorityQueue{false};
    uint32_t defaultPriority{0};
    Time defaultDeadline;
    bool repairOnRise{false};
    bool borrowInRepair{false};
    uint32_t maxMeasuredLinks{0};
    uint32_t maxResponders{0};
    uint32_t linkFailures{1};
    Time slowProbe{};

    /// \return how long a search lasts if it finds nothing, and the pause before another
    Time GetSearchTime() const
    {
        return searchInterval * (int64_t{1} << searchAttempts) + advertDelay * searchAttempts;
    }
};

} // namespace ns3::primar

#endif // PRIMAR_PARAMETERS_H
