// SPDX-License-Identifier: GPL-2.0-only

#include "shr-cost-table.h"

#include "ns3/log.h"
#include "ns3/sequence-number.h"

#include <algorithm>
#include <utility>

namespace ns3::shr
{

NS_LOG_COMPONENT_DEFINE("ShrCostTable");

CostTable::CostTable(Observer observer)
    : m_observer(std::move(observer))
{
}

std::optional<uint8_t>
CostTable::GetDistance(Ipv4Address destination) const
{
    auto it = m_entries.find(destination);
    return it == m_entries.end() ? std::nullopt : std::optional(it->second.distance);
}

std::vector<HelloHeader::Entry>
CostTable::GetDistances() const
{
    std::vector<HelloHeader::Entry> distances;
    for (const auto& [destination, entry] : m_entries)
    {
        distances.push_back({destination, entry.distance});
    }
    return distances;
}

bool
CostTable::LearnFromFlood(Ipv4Address origin, uint32_t sequence, uint8_t hopCount)
{
    Entry& entry = m_entries[origin];
    const bool isFresher =
        !entry.sequence || SequenceNumber32(sequence) > SequenceNumber32(*entry.sequence);
    if (!isFresher && !(sequence == entry.sequence && hopCount < entry.distance))
    {
        // DATA that overtook its origin's flood must not keep that flood from going on.
        const bool isNews = sequence == entry.sequence && hopCount < entry.beforeData;
        entry.beforeData = isNews ? hopCount : entry.beforeData;
        return isNews;
    }
    entry.sequence = sequence;
    entry.unexpectedResponses = 0;
    SetDistance(origin, entry, hopCount, "from its flood");
    return true;
}

void
CostTable::AllowForReboot(Ipv4Address origin, uint32_t sequence)
{
    constexpr int32_t LONGEST_LAG = 1 << 16;
    const auto it = m_entries.find(origin);
    if (it != m_entries.end() && it->second.sequence &&
        static_cast<int32_t>(sequence - *it->second.sequence) < -LONGEST_LAG)
    {
        NS_LOG_INFO(origin << " has rebooted: its sequence number has fallen to " << sequence);
        it->second.sequence.reset();
    }
}

bool
CostTable::LearnFromNeighbour(Ipv4Address destination, uint8_t neighbourDistance)
{
    const int distance = neighbourDistance + 1;
    if (distance >= GetDistance(destination).value_or(MAX_HOPS + 1))
    {
        return false;
    }
    Entry& entry = m_entries[destination];
    entry.unexpectedResponses = 0;
    SetDistance(destination, entry, distance, "one more than a neighbour's");
    return true;
}

void
CostTable::LearnWayBack(Ipv4Address origin, uint8_t hopCount, uint32_t threshold)
{
    const auto it = m_entries.find(origin);
    if (it != m_entries.end() && hopCount < it->second.distance &&
        ++it->second.shorterFrames >= threshold)
    {
        Entry& entry = it->second;
        const uint8_t before = std::max(entry.beforeData, entry.distance);
        entry.unexpectedResponses = 0;
        SetDistance(origin, entry, hopCount, "as its data came in so many hops", before);
    }
}

void
CostTable::Repair(Ipv4Address destination, const Response& response, uint32_t threshold)
{
    auto it = m_entries.find(destination);
    if (it == m_entries.end())
    {
        return;
    }
    Entry& entry = it->second;
    const int expected = response.responderDistance - 1;
    const int repaired = response.afterResend ? 2 + std::max<int>(entry.distance, expected)
                                              : response.responderDistance + 1;
    if (repaired == entry.distance)
    {
        entry.unexpectedResponses = 0;
        return;
    }
    // A packet that bounces at a dead end comes by many times, and is still one packet.
    if (entry.unexpectedResponses == 0 || entry.lastUnexpected != response.packet)
    {
        entry.unexpectedResponses = std::min(entry.unexpectedResponses + 1, threshold);
        entry.lastUnexpected = response.packet;
    }
    if (entry.unexpectedResponses >= threshold)
    {
        SetDistance(destination,
                    entry,
                    repaired,
                    response.afterResend ? "repaired, as the response took a resend"
                                         : "repaired, to one more than the responder's");
    }
    else
    {
        NS_LOG_LOGIC("Unexpected response " << entry.unexpectedResponses << " of the " << threshold
                                            << " that would repair the distance to "
                                            << destination);
    }
}

void
CostTable::Forget(Ipv4Address destination)
{
    if (m_entries.erase(destination) == 0)
    {
        return;
    }
    NS_LOG_INFO("Forgetting the distance to " << destination);
    if (m_observer)
    {
        m_observer(destination, std::nullopt);
    }
}

void
CostTable::SetDistance(Ipv4Address destination,
                       Entry& entry,
                       int distance,
                       const char* cause,
                       uint8_t beforeData)
{
    const auto capped = static_cast<uint8_t>(std::min<int>(distance, MAX_HOPS));
    entry.shorterFrames = 0;
    entry.beforeData = beforeData;
    if (std::exchange(entry.distance, capped) == capped)
    {
        return;
    }
    NS_LOG_INFO("The distance to " << destination << " is now " << +capped << ", " << cause);
    if (m_observer)
    {
        m_observer(destination, capped);
    }
}

} // namespace ns3::shr
