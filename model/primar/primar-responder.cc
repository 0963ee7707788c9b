// SPDX-License-Identifier: GPL-2.0-only

#include "primar-responder.h"

#include <utility>

namespace ns3::primar
{

Responder::Responder(const TreeContext& context)
    : m_context(context)
{
}

void
Responder::Reply(Ipv4Address neighbour)
{
    m_toReply.insert(neighbour);
    Schedule();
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
Responder::Stop()
{
    m_timer.Cancel();
    m_toReply.clear();
    m_toRestate.clear();
}

} // namespace ns3::primar
