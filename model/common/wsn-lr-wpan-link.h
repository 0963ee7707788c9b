// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LR_WPAN_LINK_H
#define WSN_LR_WPAN_LINK_H

#include "wsn-link.h"

#include "ns3/channel.h"

#include <deque>

namespace ns3::wsn
{

/// The link of an ns-3 lr-wpan device that uses short addresses and acknowledgements.
class LrWpanLink : public Link
{
  public:
    /// What data frames report as their EtherType, having none: 6LoWPAN's (RFC 7973).
    static constexpr uint16_t ETHER_TYPE = 0xa0ed;

    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return an adapter for the device, or null if it is not lr-wpan; users call Link::Of
    static Ptr<Link> Adapt(Ptr<NetDevice> device);

    /// Switches the radio off as SetPowered does, whatever that says, or lets it come on again.
    void SetBatteryEmpty(bool empty);

    /**
     * Bounds the MAC's queue, in releases that can. The MAC does not tell its limit, so GetQueue
     * knows only one that was set here.
     */
    void SetQueueLimit(uint32_t frames);

    bool ReportsUnicasts() const override;
    bool SetPowered(bool on) override;
    bool IsPowered() const override;
    bool EnableRssi() override;
    /// The length counts the frame being sent, as the limit does.
    std::optional<QueueState> GetQueue() const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// A frame in the MAC's queue.
    struct Queued
    {
        Ptr<const Packet> frame;
        Time since;
        uint32_t attempts;
    };

    void DoDispose() override;
    bool IsFirst(Ptr<const Packet> frame) const;
    void OnEnqueue(Ptr<const Packet> frame);
    void OnDequeue(Ptr<const Packet> frame);
    void OnTransmit(Ptr<const Packet> frame);
    void OnSuccess(Ptr<const Packet> frame);
    void OnDrop(Ptr<const Packet> frame);
    void ReportOutcome(bool delivered);
    void ApplyPower();
    // These depend on the release, so they are templates that compile only what it has.
    template <typename Device>
    void ConnectPhyToMac(Device& device);
    template <typename Device>
    void OnReceive(uint32_t length, Ptr<Packet> frame, uint8_t lqi, int8_t rssiDbm);

    std::deque<Queued> m_queued;
    Ptr<Channel> m_channel; ///< The real one, while the radio is off.
    bool m_switchedOn{true};
    bool m_batteryEmpty{false};
    bool m_usesAcks{true};
    bool m_recordsRssi{false};
    std::optional<double> m_lastRssiDbm; ///< Of the last frame, even if it named no sender.
    std::optional<uint32_t> m_queueLimit;
};

} // namespace ns3::wsn

#endif // WSN_LR_WPAN_LINK_H
