// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RECENT_FRAMES_H
#define WSN_RECENT_FRAMES_H

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::wsn
{

/// When a frame is on the air at its sender. In time steps, which are plain data, unlike a Time.
struct FrameSpan
{
    uint64_t serial; ///< Names the frame on its channel.
    int64_t start;   ///< Its first instant.
    int64_t end;     ///< As planned, even if it was cut short.
};

/// Records that derive from FrameSpan, by value and in order of their start.
template <typename Record>
class RecentFrames
{
  public:
    /**
     * \param record starts no earlier than the others, or else Sort must follow
     * \param horizon frames that ended before it may be forgotten
     */
    void Add(const Record& record, int64_t horizon)
    {
        if (m_records.size() == m_records.capacity())
        {
            const auto isNeeded = [horizon](const Record& old) { return old.end >= horizon; };
            m_records.erase(m_records.begin(),
                            std::find_if(m_records.begin(), m_records.end(), isNeeded));
            m_records.reserve(2 * m_records.size()); // Or it might be full again at once.
        }
        m_records.push_back(record);
    }

    /// Restores the order.
    void Sort()
    {
        std::stable_sort(m_records.begin(), m_records.end(), [](const auto& a, const auto& b) {
            return a.start < b.start;
        });
    }

    /// Visits the frames that start no earlier than this, the latest first.
    template <typename Visit>
    void ForEachSince(int64_t start, Visit visit) const
    {
        for (auto it = m_records.rbegin(); it != m_records.rend() && it->start >= start; ++it)
        {
            visit(*it);
        }
    }

    /// \return every record that is still kept, the oldest first
    const std::vector<Record>& GetAll() const
    {
        return m_records;
    }

  private:
    std::vector<Record> m_records;
};

} // namespace ns3::wsn

#endif // WSN_RECENT_FRAMES_H
