// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PLAIN_MEDIUM_H
#define WSN_PLAIN_MEDIUM_H

#include "wsn-radio-test-support.h"

#include <cmath>
#include <set>

namespace ns3::wsn::test
{

/// Works out receptions and carrier sense from every frame at every node, with no short cut.
class PlainMedium
{
  public:
    PlainMedium(const NodeContainer& nodes, bool summed)
        : m_nodes(nodes),
          m_summed(summed)
    {
    }

    void OnSent(uint32_t sender, const RadioFrame& frame, Time airtime)
    {
        Frame sent{sender, frame.payload->GetUid(), {}};
        auto from = m_nodes.Get(sender)->GetObject<MobilityModel>();
        for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
        {
            const double metres =
                from->GetDistanceFrom(m_nodes.Get(node)->GetObject<MobilityModel>());
            const Time start = Simulator::Now() + Flight(metres);
            const double powerW = DECODED_W * std::pow(250 / metres, 2); // Infinite at the sender.
            const double leastW = m_summed ? FLOOR_W : SENSED_W;
            sent.at.push_back({start, start + airtime, powerW >= leastW ? powerW : 0});
        }
        m_frames.push_back(sent);
    }

    bool IsBusy(uint32_t node) const
    {
        return GetPower(node, Simulator::Now(), nullptr, NanoSeconds(11)) >= SENSED_W;
    }

    std::set<std::pair<uint32_t, uint64_t>> GetReceptions() const
    {
        std::set<std::pair<uint32_t, uint64_t>> receptions;
        for (const Frame& frame : m_frames)
        {
            for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
            {
                if (node != frame.sender && frame.at[node].powerW >= DECODED_W &&
                    frame.at[node].powerW >= 10 * GetWorst(frame, node))
                {
                    receptions.emplace(node, frame.uid);
                }
            }
        }
        return receptions;
    }

    static constexpr double DECODED_W = 3.652e-10;
    static constexpr double SENSED_W = 1.559e-11;
    static constexpr double FLOOR_W = 1e-11 / 2;
    static constexpr double NOISE_W = 1e-12;

  private:
    struct Frame
    {
        uint32_t sender;
        uint64_t uid;
        std::vector<Signal> at;
    };

    double GetPower(uint32_t node, Time time, const Frame* except, Time lag) const
    {
        double power = 0;
        for (const Frame& frame : m_frames)
        {
            const Signal& signal = frame.at[node];
            if (&frame != except && time < signal.end && signal.start + lag <= time)
            {
                power = m_summed ? power + signal.powerW : std::max(power, signal.powerW);
            }
        }
        return power;
    }

    double GetWorst(const Frame& frame, uint32_t node) const
    {
        const Signal& own = frame.at[node];
        double worst = 0;
        for (const Frame& other : m_frames)
        {
            const Signal& signal = other.at[node];
            if (signal.start < own.end && own.start < signal.end)
            {
                const Time instant = std::max(signal.start, own.start);
                worst = std::max(worst, GetPower(node, instant, &frame, Time()));
            }
        }
        return worst + (m_summed ? NOISE_W : 0);
    }

    NodeContainer m_nodes;
    bool m_summed;
    std::vector<Frame> m_frames;
};

} // namespace ns3::wsn::test

#endif // WSN_PLAIN_MEDIUM_H
