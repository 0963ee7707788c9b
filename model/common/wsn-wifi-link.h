// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIFI_LINK_H
#define WSN_WIFI_LINK_H

#include "wsn-link.h"
#include "wsn-ns3-compat.h"

#include "ns3/event-id.h"
#include "ns3/mac48-address.h"

#include <deque>

namespace ns3
{

class WifiMacQueue;
class WifiNetDevice;
class WifiPhy;
class WifiTxVector;
struct MpduInfo;
struct SignalNoiseDbm;
enum WifiMacDropReason : uint8_t;

namespace wsn
{

/// The link of an ns-3 Wi-Fi device. Frames that the MAC aggregates are not told apart.
class WifiLink : public Link
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return an adapter for the device, or null if it is not Wi-Fi; users call Link::Of
    static Ptr<Link> Adapt(Ptr<NetDevice> device);

    WifiLink();
    ~WifiLink() override;

    bool ReportsUnicasts() const override;
    bool Withdraw(Ptr<const Packet> packet) override;
    bool SetPowered(bool on) override;
    bool IsPowered() const override;
    bool EnableRssi() override;
    /// The queue is that of best-effort traffic.
    std::optional<QueueState> GetQueue() const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// A frame that entered one of the MAC's queues.
    struct Queued
    {
        Ptr<const WifiFrame> mpdu;
        WifiMacQueue* queue;
        Time since;
        uint32_t failures;
    };

    void DoDispose() override;
    void Attach(Ptr<WifiNetDevice> device);
    std::deque<Queued>::iterator Find(Ptr<const Packet> packet);
    static void OnEnqueue(WifiLink* link, WifiMacQueue* queue, Ptr<const WifiFrame> mpdu);
    void OnFailedAttempt(Mac48Address neighbour);
    void OnAcknowledged(Ptr<const WifiFrame> mpdu);
    void OnDropped(WifiMacDropReason reason, Ptr<const WifiFrame> mpdu);
    void OnTransmit(Ptr<const Packet> frame, double powerW);
    void OnReceive(Ptr<const Packet> frame,
                   uint16_t frequencyMhz,
                   WifiTxVector txVector,
                   MpduInfo position,
                   SignalNoiseDbm power,
                   uint16_t station);
    void ReportOutcome(Ptr<const WifiFrame> mpdu, bool delivered);
    void SwitchOffWhenIdle(bool wasQuiet);
    void DropQueued();

    Ptr<WifiPhy> m_phy;
    Ptr<QueueingWifiMac> m_mac;
    std::deque<Queued> m_queued; ///< Oldest first; some may have left their queue.
    uint64_t m_lastSentUid{0};
    bool m_on{true};
    double m_sensitivityDbm{0}; ///< The PHY's own, while it is made deaf.
    EventId m_switchOff;
    bool m_recordsRssi{false};
    std::optional<double> m_lastRssiDbm; ///< Of the last frame, even if it named no sender.
};

} // namespace wsn
} // namespace ns3

#endif // WSN_WIFI_LINK_H
