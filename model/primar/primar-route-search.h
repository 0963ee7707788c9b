// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_ROUTE_SEARCH_H
#define PRIMAR_ROUTE_SEARCH_H

#include "primar-tree-context.h"

namespace ns3::primar
{

/// Asks the neighbours for a route when the node has none, and the sink for a new epoch if need be.
class RouteSearch
{
  public:
    /// The context must outlive the search.
    explicit RouteSearch(const TreeContext& context);

    /// Asks so many times at doubling intervals, after \p wait, unless a search began lately.
    void Start(uint32_t attempts, Time wait);

    /// Starts a whole search now, even if one began lately.
    void Restart();

    /// Ends this node's own search, and lets the next start at once.
    void Finish();

    /// Asks for a new epoch, since priority 1's next hop is gone for good.
    void OnFirstNextHopLost();

    /// Passes on a neighbour's request, once for each attempt, unless this node is asking anyway.
    void Relay(uint8_t attempt);

    /// Sends a RENEW, which asks the sink to end \p epoch. \p relays is how many nodes passed it
    /// on.
    void SendRenew(Ipv4Address neighbour, uint32_t epoch, uint8_t relays = 0);

    /// \return whether no request is due, and none was sent or passed on lately
    bool IsIdle() const;

    /// Cancels the timers.
    void Stop();

  private:
    void ScheduleAttempt(Time wait);
    void Attempt();
    bool NoteAttempt(uint8_t attempt);
    void SendRelayedRequest();
    void SendRequest(uint8_t attempt);

    const TreeContext& m_context;
    uint32_t m_epochToRenew{0}; ///< The one in which priority 1's next hop was lost.
    uint32_t m_attemptsLeft{0};
    uint8_t m_attempt{0};        ///< The latest of this node's own search, from 1.
    uint8_t m_highestAttempt{0}; ///< Of the requests sent or passed on lately.
    Time m_highestAttemptExpiry;
    Time m_interval;
    Time m_nextSearch; ///< The earliest time for it.
    EventId m_attemptTimer;
    EventId m_relayTimer;
};

} // namespace ns3::primar

#endif // PRIMAR_ROUTE_SEARCH_H
