// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_CONTIKI_MAC_H
#define WSN_CONTIKI_MAC_H

#include "wsn-channel-sampler.h"
#include "wsn-contiki-tables.h"

#include "ns3/random-variable-stream.h"
#include "ns3/wsn-radio-mac.h"

namespace ns3::wsn
{

/**
 * Contiki 2.6's CSMA over ContikiMAC (Dunkels, 2011), with IEEE 802.15.4 frames.
 *
 * The radio is off but for two CCAs in each wake-up interval. A sender repeats its frame until the
 * receiver wakes and acknowledges it, and next time starts just before that wake-up.
 *
 * Packets go straight to Contiki's own queues, so RadioMac's QueueLimit, Priorities and
 * MaxQueueDelay have no effect, and none can be withdrawn.
 */
class ContikiMac : public RadioMac
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    ContikiMac();

    /// \param on whether this node listens all the time, as a sink does; it still sends strobes
    void SetAlwaysOn(bool on);
    /// \return whether it does
    bool IsAlwaysOn() const;

    void Attach(Ptr<RadioPhy> phy, MacListener* listener) override;
    uint32_t GetQueueLength() const override;
    uint32_t GetQueueLimit() const override;
    bool Acknowledges() const override;
    int64_t AssignStreams(int64_t stream) override;
    uint32_t GetPcapLinkType() const override;
    Ptr<Packet> Serialize(const RadioFrame& frame) const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    enum class State : uint8_t
    {
        OFF,
        IDLE,          ///< Between wake-ups, or always on.
        LISTENING,     ///< A CCA found the air busy.
        IN_BURST,      ///< A neighbour has more to send.
        ACKNOWLEDGING, ///< From the end of a frame to the end of its ACK.
        CHECKING,      ///< The CCAs before sending.
        STROBING,
    };

    /// Contiki's MAC_TX_OK, MAC_TX_NOACK and MAC_TX_COLLISION, which stands for a busy channel too.
    enum class Result : uint8_t
    {
        SENT,
        NO_ACK,
        COLLISION,
    };

    /// One attempt to send a lane's oldest packet.
    struct StrobeTrain
    {
        CsmaQueues::Lane* lane{nullptr};
        Time limit;             ///< No strobe starts this long after the first.
        bool followsAck{false}; ///< It is part of a burst, so it shows nothing of the phase.
        Time firstStrobe{};
        Time lastStrobe{};
        bool acknowledged{false};

        /// \return the frame that is repeated
        const Ptr<RadioFrame>& GetFrame() const
        {
            return lane->entries.front().frame;
        }
    };

    void DoInitialize() override;
    void DoDispose() override;
    void OnPower(bool on) override;
    void Reset() override;
    void Boot();
    void EnterIdle();
    void Enter(State state);
    void ScheduleStep(Time delay, void (ContikiMac::*step)());
    bool CanSendOrReceive() const;
    bool Sleeps() const;
    bool SimulatesAll() const;
    Time GetCcaPeriod() const;
    bool IsWaitingForMedium() const override;
    void OnMediumChanged() override;
    void OnSignal() override;
    Time GetSkippedListening() const override;

    // Receiving
    void OnCcaBusy();
    void Poll();
    bool IsForMe(const RadioFrame& frame) const;
    bool IsReceiving() const;
    void OnReceived(const Ptr<const RadioFrame>& frame) override;
    void OnDamaged(Time end) override;
    void Acknowledge();

    // Sending
    void OnQueueChanged() override;
    void ScheduleAttempt();
    void Attempt();
    void BeginStrobes();
    void Strobe();
    void OnSent() override;
    void EndGap();
    void ReadAck();
    void EndTrain(Result result);
    void RetryOrFinish(CsmaQueues::Lane& lane, Result result);

    bool m_dutyCycling{true};
    bool m_alwaysOn{false};
    bool m_phaseLock{true};
    bool m_bursts{true};
    bool m_simulateAll{false};
    Time m_wakeInterval;
    Time m_ccaTime;
    Time m_ccaGap;
    Time m_strobeGap;
    Time m_listenTime;
    Time m_lockedStrobeTime;
    Time m_burstTimeout;
    uint32_t m_minFrameSize{0};
    uint32_t m_maxTransmissions{0};
    uint32_t m_buffers{0};
    uint32_t m_neighbourQueues{0};
    uint32_t m_historySize{0};

    Ptr<UniformRandomVariable> m_random;
    ChannelSampler m_sampler;
    CsmaQueues m_queues;
    PhaseTable m_phases;
    FrameHistory m_history;

    State m_state{State::OFF};
    Time m_firstWakeUp;
    Time m_listeningSince;
    Time m_burstUntil;
    StrobeTrain m_train;
    Ptr<RadioFrame> m_ack;
    EventId m_step;    ///< What the present state does next.
    EventId m_attempt; ///< When the first lane is due.
};

} // namespace ns3::wsn

#endif // WSN_CONTIKI_MAC_H
