// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LINK_HISTORY_H
#define WSN_LINK_HISTORY_H

#include "wsn-network-file.h"

#include <deque>
#include <unordered_map>

namespace ns3::wsn
{

/// Gathers measurements in any order, and makes links of them. Its methods throw FileFault.
class LinkHistory
{
  public:
    static constexpr uint32_t MAX_CHANNEL = 255; ///< The highest number of a channel.

    /// How the times are to be taken.
    struct Timing
    {
        bool fromFirstRow{false}; ///< The earliest is the start of the run.
        bool inRounds{false};     ///< The first round of measurements holds from the start.
    };

    /// Adds a measurement; with no channel it holds for all.
    void Add(size_t line,
             const std::string& from,
             const std::string& to,
             std::optional<uint32_t> channel,
             double seconds,
             double ratio);

    /// \return the nodes, sorted by id, and the links on that channel or their mean over all
    NetworkFile Finish(Timing timing, std::optional<uint32_t> channel);

  private:
    static constexpr uint32_t ALL_CHANNELS = MAX_CHANNEL + 1;

    struct Sample
    {
        uint32_t from;
        uint32_t to;
        uint32_t channel;
        uint32_t line;
        double seconds;
        double ratio;
    };

    uint32_t IndexOf(const std::string& id, size_t line);
    std::vector<std::string> SortIds();
    std::vector<uint32_t> ChooseChannels(std::optional<uint32_t> channel, size_t& count) const;
    std::vector<double> FindEarlierTimes(const std::vector<std::string>& ids) const;
    double FindEndOfFirstRound(const std::vector<double>& earlier) const;
    std::string HoldFirstRound(const std::vector<double>& earlier,
                               double origin,
                               const std::vector<std::string>& ids);

    std::vector<std::string> m_ids;
    std::unordered_map<std::string, uint32_t> m_indexOfFolded;
    std::deque<Sample> m_samples; ///< A vector would need thrice the room as it grows.
};

} // namespace ns3::wsn

#endif // WSN_LINK_HISTORY_H
