// SPDX-License-Identifier: GPL-2.0-only

#include "primar-responder.h"

#include "ns3/log.h"

#include <cmath>
#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarResponder");

Responder::Responder(const TreeContext& context)
    : m_context(context)
{
}

void
Responder::Answer(const ControlHeader& request)
{
    // A searcher may hear only this node of the crowd, so each of its attempts doubles the chance.
    const bool hasNoRoute = request.offer.delays.empty();
    const double chance =
        std::ldexp(m_context.table.GetAnswerShare(), hasNoRoute ? request.layer : 0);
    if (chance < 1 && m_context.draw() >= chance)
    {
        NS_LOG_LOGIC("Leaving the request of " << request.sender
                                               << " to others: the chance to reply was " << chance);
    }
    else if (hasNoRoute && m_context.table.IsInCrowd())
    {
        NS_LOG_LOGIC("Will answer " << request.sender << " by broadcast, in a crowd");
        m_context.ScheduleWithin(m_context.parameters.advertDelay,
                                 m_replyToAllTimer,
                                 &Responder::ReplyToAll,
                                 this);
    }
    else
    {
        m_toReply.insert(request.sender);
        Schedule();
    }
}

void
Responder::Restate(Ipv4Address neighbour)
{
    if (m_noted.count(neighbour) == 0)
    {
        m_toRestate.insert(neighbour);
        Schedule();
    }
}

void
Responder::OnNoted(Ipv4Address neighbour)
{
    m_noted.insert(neighbour);
}

void
Responder::Schedule()
{
    m_context.ScheduleWithin(m_context.parameters.repairTimeout / 2,
                             m_timer,
                             &Responder::Send,
                             this);
}

void
Responder::Send()
{
    for (Ipv4Address neighbour : std::exchange(m_toReply, {}))
    {
        m_context.neighbours.Send(neighbour, m_context.MakeMessage(MessageType::REPLY));
    }
    for (Ipv4Address neighbour : std::exchange(m_toRestate, {}))
    {
        m_context.neighbours.Send(neighbour, m_context.MakeMessage(MessageType::RESTATE));
    }
}

void
Responder::ReplyToAll()
{
    m_context.neighbours.Broadcast(m_context.MakeMessage(MessageType::REPLY));
}

void
Responder::Stop()
{
    m_replyToAllTimer.Cancel();
    m_timer.Cancel();
    m_toReply.clear();
    m_toRestate.clear();
}

} // namespace ns3::primar
