// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link-history.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <tuple>
#include <utility>

namespace ns3::wsn
{

namespace
{

constexpr double NEVER = -1;

/// \return the id in lower case, and without leading zeros if it is a number
std::string
Fold(std::string id)
{
    if (id.find_first_not_of("0123456789") == std::string::npos)
    {
        return id.erase(0, id.find_first_not_of('0'));
    }
    std::transform(id.begin(), id.end(), id.begin(), [](uint8_t c) { return std::tolower(c); });
    return id;
}

} // namespace

uint32_t
LinkHistory::IndexOf(const std::string& id, size_t line)
{
    const auto [entry, isNew] = m_indexOfFolded.try_emplace(Fold(id), m_ids.size());
    if (isNew)
    {
        CheckLimit(m_ids.size() + 1, MAX_FILE_NODES, "nodes", line);
        if (!IsUtf8(id))
        {
            throw FileFault{line, "the id is not UTF-8; save the file as that"};
        }
        m_ids.push_back(id);
    }
    else if (const std::string& known = m_ids[entry->second]; known != id)
    {
        throw FileFault{line,
                        Quote(id) + " and " + Quote(known) +
                            " may be one node or two; spell them alike, or further apart"};
    }
    return entry->second;
}

void
LinkHistory::Add(size_t line,
                 const std::string& from,
                 const std::string& to,
                 std::optional<uint32_t> channel,
                 double seconds,
                 double ratio)
{
    CheckLimit(m_samples.size() + 1, MAX_FILE_LINKS, "measurements", line);
    m_samples.push_back({IndexOf(from, line),
                         IndexOf(to, line),
                         channel.value_or(ALL_CHANNELS),
                         static_cast<uint32_t>(line),
                         seconds,
                         ratio});
}

// Numbers come first, by value. So the order of the rows has no effect on a run.
std::vector<std::string>
LinkHistory::SortIds()
{
    std::vector<std::tuple<double, std::string, uint32_t>> order;
    for (const std::string& id : m_ids)
    {
        order.emplace_back(ParseNumber(id).value_or(HUGE_VAL), id, order.size());
    }
    std::sort(order.begin(), order.end());
    std::vector<std::string> ids;
    std::vector<uint32_t> newIndex(order.size());
    for (const auto& [number, id, index] : order)
    {
        newIndex[index] = ids.size();
        ids.push_back(id);
    }
    for (Sample& sample : m_samples)
    {
        sample.from = newIndex[sample.from];
        sample.to = newIndex[sample.to];
    }
    return ids;
}

std::vector<uint32_t>
LinkHistory::ChooseChannels(std::optional<uint32_t> channel, size_t& count) const
{
    std::bitset<ALL_CHANNELS + 1> named;
    for (const Sample& sample : m_samples)
    {
        named.set(sample.channel);
    }
    std::vector<uint32_t> channels;
    std::string list;
    for (uint32_t number = 0; number <= MAX_CHANNEL; ++number)
    {
        if (named[number])
        {
            channels.push_back(number);
            list += " " + std::to_string(number);
        }
    }
    count = channels.size();
    if (channels.empty())
    {
        return {ALL_CHANNELS};
    }
    if (channel && (*channel > MAX_CHANNEL || !named[*channel]))
    {
        throw FileFault{0, "there is no channel " + std::to_string(*channel) + ", only" + list};
    }
    return channel ? std::vector{*channel} : channels;
}

/**
 * Refuses two values at one time.
 * \return for each sample, when its link was last measured on its channel, or NEVER
 */
std::vector<double>
LinkHistory::FindEarlierTimes(const std::vector<std::string>& ids) const
{
    std::vector<double> times;
    times.reserve(m_samples.size());
    std::array<const Sample*, ALL_CHANNELS + 1> latest{};
    for (const Sample& sample : m_samples)
    {
        const Sample* earlier = std::exchange(latest.at(sample.channel), &sample);
        if (!earlier || earlier->from != sample.from || earlier->to != sample.to)
        {
            times.push_back(NEVER);
            continue;
        }
        if (earlier->seconds == sample.seconds)
        {
            throw FileFault{sample.line,
                            "the link from " + Quote(ids[sample.from]) + " to " +
                                Quote(ids[sample.to]) + " is on line " +
                                std::to_string(earlier->line) + " too, for the same time"};
        }
        times.push_back(earlier->seconds);
    }
    return times;
}

/**
 * \return the time by which first measurements lead repeated ones by the most. So a stray repeat
 * does not end the round, and one within its sender's turn does not count at all.
 */
double
LinkHistory::FindEndOfFirstRound(const std::vector<double>& earlier) const
{
    std::vector<std::tuple<double, uint32_t, uint32_t>> order;
    order.reserve(m_samples.size());
    for (const Sample& sample : m_samples)
    {
        order.emplace_back(sample.seconds, sample.from, order.size());
    }
    std::sort(order.begin(), order.end());
    double end = 0;
    double turnStart = 0;
    int64_t lead = 0;
    int64_t bestLead = 0;
    for (size_t i = 0; i < order.size(); ++i)
    {
        const auto [seconds, from, index] = order[i];
        turnStart = i > 0 && std::get<1>(order[i - 1]) == from ? turnStart : seconds;
        lead += earlier[index] == NEVER ? 1 : 0;
        lead -= earlier[index] != NEVER && earlier[index] < turnStart ? 1 : 0;
        if (lead > bestLead && (i + 1 == order.size() || std::get<0>(order[i + 1]) > seconds))
        {
            bestLead = lead;
            end = seconds;
        }
    }
    return end;
}

/**
 * Moves each link's first measurement on a channel to the origin, if it is in the first round.
 * \return what the user should know of that; nothing if none moved
 */
std::string
LinkHistory::HoldFirstRound(const std::vector<double>& earlier,
                            double origin,
                            const std::vector<std::string>& ids)
{
    const double end = FindEndOfFirstRound(earlier);
    if (end <= origin)
    {
        return "";
    }
    size_t held = 0;
    std::vector<double> firstSeen(ids.size(), HUGE_VAL);
    for (size_t i = 0; i < m_samples.size(); ++i)
    {
        Sample& sample = m_samples[i];
        if (earlier[i] == NEVER && sample.seconds <= end)
        {
            for (const uint32_t node : {sample.from, sample.to})
            {
                firstSeen[node] = std::min(firstSeen[node], sample.seconds);
            }
            sample.seconds = origin;
            ++held;
        }
    }
    const auto byLinkAndTime = [](const Sample& a, const Sample& b) {
        return std::tie(a.from, a.to, a.seconds) < std::tie(b.from, b.to, b.seconds);
    };
    if (!std::is_sorted(m_samples.begin(), m_samples.end(), byLinkAndTime))
    {
        std::stable_sort(m_samples.begin(), m_samples.end(), byLinkAndTime);
    }

    const auto since = [origin](double seconds) {
        return FormatNumber(std::round((seconds - origin) * 1e3) / 1e3) + " s";
    };
    std::string warning = "the trace's first round, " + std::to_string(held) + " of " +
                          Counted(m_samples.size(), "row") + " up to " + since(end) +
                          ", holds from the start of the run";
    std::replace(firstSeen.begin(), firstSeen.end(), HUGE_VAL, NEVER);
    if (const auto last = std::max_element(firstSeen.begin(), firstSeen.end()); *last > origin)
    {
        warning += "; its last node, " + Quote(ids[last - firstSeen.begin()]) +
                   ", first appears at " + since(*last);
    }
    return warning;
}

NetworkFile
LinkHistory::Finish(Timing timing, std::optional<uint32_t> channel)
{
    if (m_samples.empty())
    {
        throw FileFault{0, "there are no links"};
    }
    std::vector<std::string> ids = SortIds();
    // At one time, a row for all channels goes before a row for one.
    std::sort(m_samples.begin(), m_samples.end(), [](const Sample& a, const Sample& b) {
        return std::tie(a.from, a.to, a.seconds, b.channel, a.line) <
               std::tie(b.from, b.to, b.seconds, a.channel, b.line);
    });
    const std::vector<double> earlier = FindEarlierTimes(ids);
    const auto [earliest, latest] =
        std::minmax_element(m_samples.begin(), m_samples.end(), [](auto& a, auto& b) {
            return a.seconds < b.seconds;
        });
    const double origin = timing.fromFirstRow ? earliest->seconds : 0;

    NetworkFile file;
    file.trace = NetworkFile::Trace{0, latest->seconds - origin};
    const std::vector<uint32_t> channels = ChooseChannels(channel, file.trace->channels);
    if (auto warning = timing.inRounds ? HoldFirstRound(earlier, origin, ids) : "";
        !warning.empty())
    {
        file.warnings.push_back(std::move(warning));
    }
    MeasuredLinks links;
    for (auto sample = m_samples.begin(); sample != m_samples.end();)
    {
        MeasuredLink link{sample->from, sample->to, {}};
        std::vector<double> ratios(channels.size());
        for (; sample != m_samples.end() && sample->from == link.from && sample->to == link.to;
             ++sample)
        {
            double sum = 0;
            for (size_t i = 0; i < channels.size(); ++i)
            {
                const bool applies =
                    sample->channel == channels[i] || sample->channel == ALL_CHANNELS;
                sum += ratios[i] = applies ? sample->ratio : ratios[i];
            }
            const MeasuredLink::Step step{sample->seconds - origin,
                                          sum / static_cast<double>(channels.size())};
            if (!link.steps.empty() && link.steps.back().startS == step.startS)
            {
                link.steps.pop_back();
            }
            if (step.ratio != (link.steps.empty() ? 0 : link.steps.back().ratio))
            {
                link.steps.push_back(step);
            }
        }
        if (!link.steps.empty() && link.from != link.to)
        {
            links.push_back(std::move(link));
        }
    }
    m_samples.clear();
    file.layout = Layout::Measured(std::move(ids), std::move(links));
    return file;
}

} // namespace ns3::wsn
