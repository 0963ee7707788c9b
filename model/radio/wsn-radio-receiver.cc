// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-receiver.h"

#include <algorithm>

namespace ns3::wsn
{

RadioReceiver::RadioReceiver(Rule rule)
    : m_rule(std::move(rule))
{
    m_arrivals.reserve(2); // Allocated now, so that they lie beside the PHY in memory.
}

void
RadioReceiver::Expect(const Arrival& arrival)
{
    auto place = m_arrivals.end();
    while (place != m_arrivals.begin() && std::prev(place)->GetStart() > arrival.GetStart())
    {
        --place;
    }
    m_arrivals.insert(place, arrival);
}

void
RadioReceiver::CatchUp(Time until)
{
    for (Arrival& arrival : m_arrivals)
    {
        const Time start = arrival.GetStart();
        if (arrival.fate != Arrival::UNDECIDED || start > until)
        {
            continue;
        }
        Arrival* held = FindLocked(start);
        arrival.fate = m_rule(arrival, held);
        if (arrival.fate != Arrival::LOCKED)
        {
            continue;
        }
        m_lastLock = start;
        if (held)
        {
            held->fate = Arrival::PASSED_OVER;
            m_receiving += start - held->GetStart();
        }
    }
}

void
RadioReceiver::Abandon(Time now)
{
    if (Arrival* held = FindLocked(now))
    {
        held->fate = Arrival::UNHEARD;
        m_receiving += now - held->GetStart();
    }
}

std::optional<Arrival>
RadioReceiver::Take(const Transmission* transmission)
{
    auto place = std::find_if(m_arrivals.begin(), m_arrivals.end(), [=](const Arrival& arrival) {
        return PeekPointer(arrival.transmission) == transmission;
    });
    if (place == m_arrivals.end())
    {
        return std::nullopt;
    }
    // Every frame that overlaps this one must find it here, even one that is not yet noticed.
    CatchUp(place->GetEnd() - TimeStep(1));
    Arrival arrival = *place;
    m_arrivals.erase(place);
    if (arrival.fate == Arrival::LOCKED)
    {
        m_receiving += arrival.GetEnd() - arrival.GetStart();
    }
    return arrival;
}

void
RadioReceiver::Clear()
{
    m_arrivals.clear();
}

const std::vector<Arrival>&
RadioReceiver::GetArrivals() const
{
    return m_arrivals;
}

Arrival*
RadioReceiver::FindLocked(Time instant)
{
    for (Arrival& arrival : m_arrivals)
    {
        if (arrival.fate == Arrival::LOCKED && instant < arrival.GetEnd())
        {
            return &arrival;
        }
    }
    return nullptr;
}

Time
RadioReceiver::GetLastLockTime() const
{
    return m_lastLock;
}

Time
RadioReceiver::GetReceivingTime(Time now) const
{
    Time receiving = m_receiving;
    for (const Arrival& arrival : m_arrivals)
    {
        if (arrival.fate == Arrival::LOCKED)
        {
            receiving += std::min(now, arrival.GetEnd()) - arrival.GetStart();
        }
    }
    return receiving;
}

} // namespace ns3::wsn
