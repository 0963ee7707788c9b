// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-node-readings.h"

namespace ns3::rpl
{

NodeReadings::NodeReadings(Context& context)
    : m_context(context)
{
}

void
NodeReadings::EnableRssi()
{
    m_recordsRssi = true;
    for (uint32_t interface : m_context.interfaces)
    {
        OnInterfaceAdded(interface);
    }
}

void
NodeReadings::OnInterfaceAdded(uint32_t interface) const
{
    if (m_recordsRssi)
    {
        m_context.GetLink(interface)->EnableRssi();
    }
}

std::optional<uint32_t>
NodeReadings::GetId() const
{
    return m_context.GetNodeId();
}

std::optional<wsn::QueueState>
NodeReadings::GetQueue() const
{
    std::optional<wsn::QueueState> sum;
    for (uint32_t interface : m_context.interfaces)
    {
        const auto queue = m_context.GetLink(interface)->GetQueue();
        if (sum && queue)
        {
            sum->length += queue->length;
            sum->limit = sum->limit && queue->limit ? std::optional(*sum->limit + *queue->limit)
                                                    : std::nullopt;
        }
        else if (queue)
        {
            sum = queue;
        }
    }
    return sum;
}

std::optional<double>
NodeReadings::GetRssi(const NeighbourId& neighbour) const
{
    const Neighbour* known = m_context.neighbours.Find(neighbour);
    return known ? m_context.GetLink(neighbour.interface)->GetRssi(known->linkAddress)
                 : std::nullopt;
}

std::vector<NeighbourId>
NodeReadings::GetNeighbours() const
{
    std::vector<NeighbourId> ids;
    for (const auto& [id, neighbour] : m_context.neighbours.GetAll())
    {
        ids.push_back(id);
    }
    return ids;
}

} // namespace ns3::rpl
