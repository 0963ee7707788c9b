// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_BROADCAST_MAC_H
#define WSN_BROADCAST_MAC_H

#include "ns3/wsn-radio-mac.h"

namespace ns3
{

class UniformRandomVariable;

namespace wsn
{

/**
 * The broadcast MAC of the SENSE simulator. A frame goes at once if the medium is idle, and
 * otherwise a fixed time after it falls idle. Nothing is acknowledged or repeated.
 */
class BroadcastMac : public RadioMac
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    BroadcastMac();
    ~BroadcastMac() override;

    int64_t AssignStreams(int64_t stream) override;

  private:
    enum State : uint8_t
    {
        READY,
        AWAITING_IDLE,
        DEFERRING,
    };

    void OnQueueChanged() override;
    void Reset() override;
    void OnReceived(const Ptr<const RadioFrame>& frame) override;
    void OnDamaged(Time end) override;
    void OnSent() override;
    bool IsWaitingForMedium() const override;
    void OnMediumChanged() override;

    void TryToSend();
    void CheckArrival(Ptr<const RadioFrame> frame, Ptr<const Packet> packet);

    Time m_deferral;
    Time m_jitter;
    Ptr<UniformRandomVariable> m_random;
    State m_state{READY};
    EventId m_timer;
    Ptr<const RadioFrame> m_sending;
};

} // namespace wsn
} // namespace ns3

#endif // WSN_BROADCAST_MAC_H
