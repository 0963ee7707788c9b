// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_TREE_CONTEXT_H
#define PRIMAR_TREE_CONTEXT_H

#include "primar-neighbours.h"
#include "primar-route-table.h"

#include "ns3/simulator.h"

namespace ns3::primar
{

/// What the parts of one Tree share.
struct TreeContext
{
    /// \return a message that carries the node's present offer
    ControlHeader MakeMessage(MessageType type) const
    {
        ControlHeader message;
        message.type = type;
        message.sink = sink;
        message.offer = table.GetOffer();
        return message;
    }

    /// Runs the action at a random time up to \p latest from now, unless it is due by then anyway.
    template <typename Part>
    void ScheduleWithin(Time latest, EventId& timer, void (Part::*action)(), Part* part) const
    {
        if (timer.IsExpired() || Simulator::GetDelayLeft(timer) > latest)
        {
            timer.Cancel();
            timer = Simulator::Schedule(latest * draw(), action, part);
        }
    }

    Ipv4Address sink;                           ///< 0.0.0.0 in the tree that looks for any sink.
    const Parameters& parameters;               ///< The attributes.
    Neighbours& neighbours;                     ///< Sends the messages.
    RouteTable& table;                          ///< The routes to the sink.
    std::function<double()> draw;               ///< Uniform on [0, 1).
    std::function<void(Ipv4Address)> onFailure; ///< A neighbour did not answer.
    std::function<void()> onRepair;             ///< A repair began. It may be empty.
};

} // namespace ns3::primar

#endif // PRIMAR_TREE_CONTEXT_H
