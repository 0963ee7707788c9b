// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_PHY_H
#define WSN_RADIO_PHY_H

#include "wsn-metered-radio.h"
#include "wsn-radio-receiver.h"

#include "ns3/data-rate.h"
#include "ns3/event-id.h"
#include "ns3/traced-callback.h"

#include <algorithm>
#include <array>
#include <functional>

namespace ns3::wsn
{

/// Why a frame that was strong enough to decode was not received.
enum class RxFailure : uint8_t
{
    NOT_LISTENING, ///< The radio was sending, asleep or off during some of it.
    COLLISION,     ///< Other signals drowned it, or another frame held the receiver.
    CUT_SHORT,     ///< Its sender went off.
};

/// What a PHY tells its MAC.
class PhyListener
{
  public:
    virtual ~PhyListener() = default;

    /// A frame has just been received.
    virtual void OnReceived(const Ptr<const RadioFrame>& frame) = 0;
    /// The frame that the radio was locked on to was damaged. \param end when it ended
    virtual void OnDamaged(Time end) = 0;
    /// The radio's own frame has been sent to its end.
    virtual void OnSent() = 0;
    /// The radio went off or came on.
    virtual void OnPower(bool on) = 0;
    /// \return whether the MAC is waiting for the medium, and so wants OnMediumChanged
    virtual bool IsWaitingForMedium() const = 0;
    /// The medium may fall idle sooner than the PHY said, since a frame was cut short.
    virtual void OnMediumChanged() = 0;

    /// A signal that lasts beyond RadioPhy::SetAlertTime is leaving its sender.
    virtual void OnSignal()
    {
    }

    /// \return how much of the time for which the MAC left the PHY asleep was really listening
    virtual Time GetSkippedListening() const
    {
        return {};
    }
};

/**
 * A half-duplex radio with thresholds for reception and for carrier sense.
 *
 * A frame that it might decode costs one event, at the frame's end, when the PHY looks back over
 * what else reached it. A weaker frame costs none.
 */
class RadioPhy : public Object, public MeteredRadio
{
  public:
    /// How overlapping signals combine.
    enum Interference
    {
        PAIRWISE, ///< Each counts alone, if it is strong enough to be sensed.
        SUMMED,   ///< They add up, with the noise.
    };

    /// Trace signature.
    using TxTracedCallback = void (*)(const RadioFrame& frame, Time airtime);
    /// Trace signature.
    using RxTracedCallback = void (*)(const RadioFrame& frame, double powerW);
    /// Trace signature.
    using RxDropTracedCallback = void (*)(const RadioFrame& frame, RxFailure failure);

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RadioPhy();
    ~RadioPhy() override;

    /// \param device the device that this is part of, already on its node
    void SetDevice(Ptr<NetDevice> device);
    /// \return the device that this is part of
    Ptr<NetDevice> GetDevice() const;
    uint32_t GetContext() const override;
    /// Joins a channel, once.
    void SetChannel(Ptr<RadioChannel> channel);
    /// \return the channel
    Ptr<RadioChannel> GetChannel() const;
    /// \param listener the MAC, which unsets itself before it goes
    void SetListener(PhyListener* listener);

    /// As Link::SetCacheHints.
    void SetCacheHints(const CacheHints& hints);

    /// \param dbm the power sent
    void SetTxPower(double dbm);
    /// \return the power sent, in dBm
    double GetTxPower() const override;
    /// \return the time that a frame of this size takes, with its preamble
    Time GetAirtime(uint32_t bytes) const;

    /// Starts a frame, abandoning any reception. The radio must be on, awake and not sending.
    void Transmit(Ptr<const RadioFrame> frame);

    /**
     * Carrier sense, which counts the radio's own latest frame too.
     * \param from at most RadioChannel::GetMemory ago
     * \return the busy periods that end after then, as far as frames already sent decide them;
     *         valid until the next call
     */
    const std::vector<BusyPeriod>& GetBusyPeriods(Time from);
    /// \return when the present busy period ends unless more frames come; now, if it is idle
    Time GetBusyUntil();
    /// \return whether carrier sense finds the medium busy now
    bool IsBusy();
    /// \return the frame that the radio is locked on to, or null
    const RadioFrame* GetIncomingFrame();
    /// \return when the frame being received ends; now, if there is none
    Time GetReceivingUntil();
    /// \return when the latest frame that the radio locked on to began
    Time GetLastLockTime();

    /// The switch, as for a failure.
    void SetSwitchedOn(bool on);
    /// Set by the energy model.
    void SetBatteryEmpty(bool empty) override;
    /// \return whether the switch is on and the battery is not empty
    bool IsOn() const;
    /// For a MAC that saves energy. The radio must not be sending.
    void SetAsleep(bool asleep);

    /**
     * For a MAC that sleeps most of the time. The radio is then told of every signal that it might
     * sense, and a frame that begins while it is asleep costs it no event and fires no RxDrop.
     */
    void WatchSignals();
    /// \param time the listener's OnSignal is called for signals that end after it
    void SetAlertTime(Time time);
    /// \return no earlier than the end of every signal sent so far; needs WatchSignals
    Time GetSignalsEnd() const;

    /// \return the state now
    RadioState GetState() override;
    /// \return the time spent in a state since the radio joined its channel
    Time GetTimeIn(RadioState state) override;
    /// Reports the state whenever it may have changed. It costs one more event a reception.
    void SetStateCallback(Callback<void, RadioState> callback) override;
    /// \return whether there is such a callback
    bool HasStateCallback() const;

    /// Visits each of this radio's frames that some receiver has yet to get the end of.
    void ForEachFrameOnAir(const std::function<void(const RadioFrame&)>& visit) const;
    /// \return when every receiver will have judged the frame that was sent last
    Time GetLandingTime() const;

    /// For the channel. \return the least power that has any effect here
    double GetFaintestW() const;

    /// For the channel. \return the least power that can be decoded
    double GetFaintestDecodedW() const
    {
        return m_rxThresholdW;
    }

    /// For the channel. \return the MAC, or null
    const PhyListener* GetListener() const
    {
        return m_listener;
    }

    /// For the channel. \return whether WatchSignals was called
    bool WatchesSignals() const
    {
        return m_watchesSignals;
    }

    /// For the channel: a signal that ends here then is leaving its sender.
    /// \return whether the radio is to be told of it as a frame too
    bool NoteSignal(const Time& end)
    {
        m_signalsEnd = std::max(m_signalsEnd, end);
        if (end > m_alertTime)
        {
            m_listener->OnSignal();
        }
        return !m_watchesSignals || m_mode != RadioState::SLEEP;
    }

    /// For the channel: a frame that is strong enough to decode has left its sender.
    void Expect(const Ptr<Transmission>& transmission, double powerW, const Time& delay);
    /// For the channel: a frame nearby was cut short.
    void NoteCut();

  private:
    void DoDispose() override;
    template <double RadioPhy::*Watts>
    void SetLevel(double dbm);
    template <double RadioPhy::*Watts>
    double GetLevel() const;
    void InvalidateChannel();

    void CatchUp();
    Arrival::Fate DecideLock(const Arrival& arrival, const Arrival* held);
    bool ExceedsInterference(const Arrival& arrival, const Time& until, double ratioDb);
    void EndReception(Transmission* transmission);
    void EndTransmission();
    void ChangePower(bool& flag, bool value);
    void SetMode(RadioState mode);
    void ReportState();
    void ReportMediumChange();

    DataRate m_rate;
    Time m_preamble;
    Time m_detectionTime;
    double m_txPowerDbm{0};
    double m_rxThresholdW{0};
    double m_csThresholdW{0};
    double m_floorW{0};
    double m_noiseW{0};
    double m_captureDb{0};
    double m_lockDb{0};
    bool m_lateCapture{true};
    Interference m_interference{PAIRWISE};

    Ptr<NetDevice> m_device;
    Ptr<RadioChannel> m_channel;
    PhyListener* m_listener{nullptr};
    uint32_t m_index{0};
    uint32_t m_context{0};

    bool m_switchedOn{true};
    bool m_batteryEmpty{false};
    bool m_watchesSignals{false};
    RadioState m_mode{RadioState::IDLE}; ///< The state, with RECEIVE counted as IDLE.
    Time m_signalsEnd;                   ///< Beside the mode, since NoteSignal reads them together.
    Time m_alertTime{Time::Max()};
    Time m_modeSince;
    RadioReceiver m_receiver;
    std::array<Time, 5> m_timeIn;          ///< Of the modes that have ended.
    std::vector<Ptr<Transmission>> m_sent; ///< The latest, after any that have not landed.
    EventId m_txEnd;

    std::vector<BusyPeriod> m_periods; ///< Scratch space.

    Callback<void, RadioState> m_stateCallback;
    TracedCallback<const RadioFrame&, Time> m_txTrace;
    TracedCallback<const RadioFrame&, double> m_rxTrace;
    TracedCallback<const RadioFrame&, RxFailure> m_rxDropTrace;
};

} // namespace ns3::wsn

#endif // WSN_RADIO_PHY_H
