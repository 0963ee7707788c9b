// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_RESPONDER_H
#define PRIMAR_RESPONDER_H

#include "primar-tree-context.h"

#include <set>

namespace ns3::primar
{

/**
 * Sends a node's routes to single neighbours: a REPLY to each that asked, and after a reboot a
 * RESTATE to each that routes through it. They go together, after a random delay.
 *
 * In a crowd all may lose their routes at once, and a REPLY for each pair would fill the channel.
 * There a node answers only its share of the requests, and one broadcast serves all who search.
 */
class Responder
{
  public:
    /// The context must outlive the responder.
    explicit Responder(const TreeContext& context);

    /// Schedules a REPLY to a request, unless that is left to others of a crowd.
    void Answer(const ControlHeader& request);

    /// Schedules a RESTATE to the neighbour, unless it has acknowledged one.
    void Restate(Ipv4Address neighbour);

    /// Takes a neighbour's NOTED, which acknowledges a RESTATE.
    void OnNoted(Ipv4Address neighbour);

    /// Cancels the messages that are waiting.
    void Stop();

  private:
    void Schedule();
    void Send();
    void ReplyToAll();

    const TreeContext& m_context;
    std::set<Ipv4Address> m_toReply;
    std::set<Ipv4Address> m_toRestate;
    std::set<Ipv4Address> m_noted; ///< They have acknowledged a RESTATE.
    EventId m_timer;
    EventId m_replyToAllTimer;
};

} // namespace ns3::primar

#endif // PRIMAR_RESPONDER_H
