// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_PROBER_H
#define PRIMAR_PROBER_H

#include "primar-tree-context.h"

#include <map>

namespace ns3::primar
{

/// Measures the links that may be of use, and removes the neighbours that answer no probe.
class Prober
{
  public:
    /// What the prober tells its tree.
    struct Hooks
    {
        /// A neighbour answered, and this is the delay of its link.
        std::function<void(Ipv4Address, Time)> onAnswer;
        /// One did not. The argument says whether priority 1's next hop was removed for it.
        std::function<void(bool)> onNoAnswer;
    };

    /// The context must outlive the prober.
    Prober(const TreeContext& context, Hooks hooks);

    /// Schedules a probe, if the table has a link that is worth measuring.
    void Schedule();

    /// Notes that a next hop missed a packet, and whether it was priority 1's.
    void NoteFailedNextHop(Ipv4Address neighbour, bool wasFirstNextHop);

    /// \return whether no link is being measured
    bool IsIdle() const;

    /// Cancels the timer, and forgets the measurements under way.
    void Stop();

  private:
    struct Measurement
    {
        uint32_t unansweredProbes{0};
        uint32_t slowAnswers{0};
        bool isAwaitingAnswer{false};
        bool wasFirstNextHop{false};
    };

    std::vector<Ipv4Address> GetSlowLinks() const;
    void SendProbe();
    void OnAnswer(Ipv4Address neighbour, Time linkDelay);
    void OnOutcome(Ipv4Address neighbour, const Outcome& outcome);

    const TreeContext& m_context;
    Hooks m_hooks;
    std::map<Ipv4Address, Measurement> m_measurements;
    bool m_hasWaitedForCrowd{false};
    EventId m_timer;
};

} // namespace ns3::primar

#endif // PRIMAR_PROBER_H
