// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_DCF_MAC_H
#define WSN_DCF_MAC_H

#include "wsn-dcf-access.h"

#include "ns3/wsn-radio-mac.h"

#include <map>

namespace ns3
{

class UniformRandomVariable;

namespace wsn
{

/// IEEE 802.11's distributed coordination function, ad hoc, at the PHY's one bit rate.
class DcfMac : public RadioMac
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    DcfMac();
    ~DcfMac() override;

    void Attach(Ptr<RadioPhy> phy, MacListener* listener) override;
    bool Acknowledges() const override;
    bool SetAckWriter(Link::AckWriter writer) override;
    int64_t AssignStreams(int64_t stream) override;

  private:
    /// Where the station is in an exchange of its own.
    enum Step : uint8_t
    {
        NONE,
        SENDING_RTS,
        AWAITING_CTS,
        SENDING_DATA,
        AWAITING_ACK,
    };

    /// The attempts so far at the packet being sent.
    struct RetryState
    {
        uint32_t attempts{0};
        uint32_t shortRetryCount{0};
        uint32_t longRetryCount{0};
        uint32_t backoffStage{0};
        bool withRts{false};
        bool dataSent{false};
    };

    void DoDispose() override;
    void OnQueueChanged() override;
    void Reset() override;
    void OnReceived(const Ptr<const RadioFrame>& frame) override;
    void OnDamaged(Time end) override;
    void OnSent() override;
    bool IsWaitingForMedium() const override;
    void OnMediumChanged() override;

    Time GetDifs() const;
    Time GetAckReservation() const;
    uint32_t DrawSlots();
    void Contend(bool backOff);
    Ptr<RadioFrame> MakeControlFrame(RadioFrame::Type type,
                                     Mac48Address to,
                                     uint64_t sequence) const;

    void BeginAttempt();
    void SendData();
    void OnResponse(const RadioFrame& frame);
    void OnResponseTimeout(bool mayWait);
    void Finish(bool delivered, Ptr<const Packet> ackPayload);

    void Overhear(const RadioFrame& frame);
    void SendCts(Ptr<const RadioFrame> rts);
    void SendAck(Ptr<const RadioFrame> data);

    Time m_slot;
    Time m_sifs;
    Time m_eifs;
    uint32_t m_cwMin{0};
    uint32_t m_cwMax{0};
    uint32_t m_shortRetryLimit{0};
    uint32_t m_longRetryLimit{0};
    uint32_t m_rtsThreshold{0};
    uint32_t m_ackAllowance{0};

    Ptr<UniformRandomVariable> m_random;
    Link::AckWriter m_ackWriter;
    uint32_t m_longestAckPayload{0};
    DcfAccess m_access;
    Step m_step{NONE};
    RetryState m_retry;
    EventId m_responseTimeout;
    EventId m_afterSifs;
    std::map<Mac48Address, uint64_t> m_lastReceived; ///< One entry for each sender on the channel.
};

} // namespace wsn
} // namespace ns3

#endif // WSN_DCF_MAC_H
