// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_CHANNEL_SAMPLER_H
#define WSN_CHANNEL_SAMPLER_H

#include "ns3/wsn-radio-phy.h"

namespace ns3::wsn
{

/// When a radio makes its clear channel assessments (CCAs): a group of them in every period.
struct CcaPattern
{
    Time first;       ///< When CCA number 0 begins.
    Time period;      ///< From one group to the next; longer than a group.
    int64_t count{1}; ///< CCAs in a group.
    Time width;       ///< How long the radio is on for each. It judges the air at the end.
    Time gap;         ///< How long it is off between two of a group.

    /// \return when a CCA begins
    Time GetStart(int64_t number) const;
    /// \return how many begin before a time, which is the number of the next
    int64_t CountBefore(Time time) const;
    /// \return how much of the time until then lies in CCAs
    Time GetListeningUntil(Time time) const;
};

/**
 * Makes a pattern of CCAs until one finds the air busy.
 *
 * The PHY tells it of each signal as that leaves its sender, so it knows which CCAs will find
 * silence. Those are not simulated: the PHY stays asleep, and their time is added up here.
 */
class ChannelSampler
{
  public:
    /// \param onBusy called when a CCA finds the air busy; the radio is then left on
    explicit ChannelSampler(std::function<void()> onBusy);

    /// \param phy the radio, which must outlive its use here
    void Attach(RadioPhy* phy);

    /**
     * Begins with the pattern's first CCA from now on.
     * With \p sleeps, the radio is off between CCAs. With \p simulateAll, even the silent ones are
     * simulated.
     */
    void Start(const CcaPattern& pattern, bool sleeps, bool simulateAll);

    /// Ends the CCAs. The caller decides whether the radio is to be on.
    void Stop();

    /// Sees to it that the next CCA is simulated, if the PHY knows of a signal that may reach it.
    void Arm();

    /// \return the time of all the CCAs so far through which the PHY was left asleep
    Time GetSkippedListening() const;

  private:
    enum class State : uint8_t
    {
        STOPPED,
        SKIPPING, ///< No known signal reaches the next CCA.
        ARMED,    ///< An event will begin it.
        OPEN,     ///< It is under way.
    };

    void Schedule(Time when, void (ChannelSampler::*step)());
    void Open();
    void Close();

    std::function<void()> m_onBusy;
    RadioPhy* m_phy{nullptr};
    CcaPattern m_pattern;
    bool m_sleeps{true};
    bool m_simulateAll{false};
    State m_state{State::STOPPED};
    int64_t m_firstUncounted{0}; ///< The first CCA that was neither simulated nor in m_skipped.
    int64_t m_next{0};           ///< The CCA that is armed or open.
    Time m_skipped;
    /// An event that has a context cannot be cancelled, so one of an earlier generation is ignored.
    uint64_t m_generation{0};
};

} // namespace ns3::wsn

#endif // WSN_CHANNEL_SAMPLER_H
