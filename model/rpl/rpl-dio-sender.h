// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_DIO_SENDER_H
#define RPL_DIO_SENDER_H

#include "rpl-context.h"
#include "rpl-dodag.h"

#include "ns3/trickle-timer.h"

namespace ns3::rpl
{

class Instance;

/// When one instance sends DIOs, and what they hold (RFC 6550, 8.3). Causes are for the log.
class DioSender
{
  public:
    /// All three must outlive this object.
    DioSender(Context& context, const Instance& instance, Dodag& dodag);

    /// Fixes Trickle's random stream.
    void AssignStream(int64_t stream);

    /// Starts Trickle afresh with the DODAG's configuration; a leaf only stops it.
    void Restart();

    /// Cancels every DIO that is due.
    void Stop();

    /// Takes Trickle back to its shortest interval.
    void ResetTrickle(const char* cause);

    /// Counts a DIO towards Trickle's redundancy constant.
    void NoteConsistentDio();

    /// Answers a DIS, if it solicits this DODAG. \return whether it does
    bool Answer(const Dis& dis, const NeighbourId& from, bool multicast);

    /// Sends a DIO to all neighbours now.
    void Multicast();

    /// Sends a DIO to one neighbour now.
    void Unicast(const NeighbourId& neighbour);

    /// Sends a DIO in a moment, to tell the sub-DODAG that this node has detached (8.2.2.5).
    void SchedulePoison();

    /// Starts the DTSN at a random value, so that children notice a restart.
    void RandomiseDtsn();

    /// Increments the DTSN, which asks the children for DAOs (9.6).
    void IncrementDtsn();

  private:
    Dio MakeDio(bool isToAll);

    Context& m_context;
    const Instance& m_instance;
    Dodag& m_dodag;
    uint8_t m_dtsn{FIRST_SEQUENCE};
    TrickleTimer m_trickle;
    Alarm m_poisonAlarm;
};

} // namespace ns3::rpl

#endif // RPL_DIO_SENDER_H
