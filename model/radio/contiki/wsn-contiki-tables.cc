// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-contiki-tables.h"

#include <algorithm>

namespace ns3::wsn
{

namespace
{

constexpr size_t MAX_PHASE_NEIGHBOURS = 30;
constexpr uint32_t MAX_NO_ACKS = 16;
constexpr double MAX_NO_ACKS_TIME_S = 30;

} // namespace

bool
CsmaQueues::Push(const Entry& entry, uint32_t buffers, uint32_t neighbours)
{
    const bool isBroadcast = entry.frame->to.IsGroup();
    const Mac48Address to = isBroadcast ? Mac48Address::GetBroadcast() : entry.frame->to;
    Lane* own = nullptr;
    size_t packets = 0;
    size_t lanes = 0;
    for (Lane& lane : m_lanes)
    {
        if (lane.to.IsGroup() == isBroadcast)
        {
            own = lane.to == to ? &lane : own;
            packets += lane.entries.size();
            ++lanes;
        }
    }
    if (packets >= buffers || (!own && lanes >= neighbours))
    {
        return false;
    }
    if (!own)
    {
        own = &m_lanes.emplace_back(Lane{to, {}, 0, entry.since});
    }
    own->entries.push_back(entry);
    return true;
}

CsmaQueues::Entry
CsmaQueues::Pop(Lane& lane)
{
    Entry entry = std::move(lane.entries.front());
    lane.entries.pop_front();
    lane.transmissions = 0;
    m_lanes.remove_if([](const Lane& any) { return any.entries.empty(); });
    return entry;
}

CsmaQueues::Lane*
CsmaQueues::FindFirstDue()
{
    auto first = std::min_element(m_lanes.begin(), m_lanes.end(), [](auto& a, auto& b) {
        return a.due < b.due;
    });
    return first == m_lanes.end() ? nullptr : &*first;
}

uint32_t
CsmaQueues::GetSize() const
{
    size_t size = 0;
    for (const Lane& lane : m_lanes)
    {
        size += lane.entries.size();
    }
    return size;
}

void
CsmaQueues::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Lane& lane : m_lanes)
    {
        for (const Entry& entry : lane.entries)
        {
            visit(entry.packet);
        }
    }
}

size_t
PhaseTable::IndexOf(Mac48Address neighbour) const
{
    auto isIts = [neighbour](const Phase& phase) { return phase.neighbour == neighbour; };
    return std::find_if(m_phases.begin(), m_phases.end(), isIts) - m_phases.begin();
}

void
PhaseTable::NoteAnswer(Mac48Address neighbour, Time strobeStart)
{
    const Phase phase{neighbour, strobeStart, 0, {}};
    if (const size_t index = IndexOf(neighbour); index < m_phases.size())
    {
        m_phases[index] = phase;
        return;
    }
    if (m_phases.size() == MAX_PHASE_NEIGHBOURS)
    {
        m_phases.erase(m_phases.begin());
    }
    m_phases.push_back(phase);
}

void
PhaseTable::NoteSilence(Mac48Address neighbour, Time now)
{
    const auto phase = m_phases.begin() + IndexOf(neighbour);
    if (phase == m_phases.end())
    {
        return;
    }
    if (++phase->noAcks == 1)
    {
        phase->firstNoAck = now;
    }
    if (phase->noAcks >= MAX_NO_ACKS || now - phase->firstNoAck >= Seconds(MAX_NO_ACKS_TIME_S))
    {
        m_phases.erase(phase);
    }
}

std::optional<Time>
PhaseTable::FindStart(Mac48Address neighbour, Time now, Time period, Time guard) const
{
    const size_t index = IndexOf(neighbour);
    if (index == m_phases.size())
    {
        return std::nullopt;
    }
    const int64_t late =
        (now - m_phases[index].lastAck + guard).GetTimeStep() % period.GetTimeStep();
    return late == 0 ? now : now + period - TimeStep(late);
}

bool
FrameHistory::Add(const RadioFrame& frame, uint32_t size)
{
    const std::pair key{frame.sequence, frame.from};
    if (std::find(m_seen.begin(), m_seen.end(), key) != m_seen.end())
    {
        return false;
    }
    m_seen.push_front(key);
    m_seen.resize(std::min<size_t>(m_seen.size(), size));
    return true;
}

} // namespace ns3::wsn
