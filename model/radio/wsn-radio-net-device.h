// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_NET_DEVICE_H
#define WSN_RADIO_NET_DEVICE_H

#include "wsn-radio-mac.h"

#include "ns3/net-device.h"
#include "ns3/wsn-link.h"

namespace ns3::wsn
{

class RadioEnergyModel;
class RadioNetDevice;

/// The link of a RadioNetDevice, which has one from birth.
class RadioLink : public Link, private MacListener
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    void Listen(uint16_t etherType, AnyListener listener) const override;
    void SetCacheHints(const CacheHints& hints) const override;
    bool ReportsUnicasts() const override;
    /// Also takes back a unicast that the MAC has not begun on. Neither counts as a drop.
    bool Withdraw(Ptr<const Packet> packet) override;
    bool SetAckWriter(AckWriter writer) override;
    bool SetPowered(bool on) override;
    bool IsPowered() const override;
    bool EnableRssi() override;
    std::optional<QueueState> GetQueue() const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    friend class RadioNetDevice;

    void OnData(const RadioFrame& frame) override;
    void OnFrame(const FrameInfo& frame) override;
    void OnUnicast(const UnicastOutcome& outcome) override;
    void OnDrop(Ptr<const Packet> packet, DropReason reason) override;
    void OnPower(bool on) override;
    void OnDecoded(const RadioFrame& frame, double powerW);

    RadioNetDevice* m_device{nullptr}; ///< Aggregated, so the two live and die together.
    bool m_recordsRssi{false};
};

/// A radio as ns-3's stacks see it. WsnRadioHelper builds these.
class RadioNetDevice : public NetDevice
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    RadioNetDevice();
    ~RadioNetDevice() override;

    /// Joins the parts to each other and to the channel. The device must know its node.
    void Assemble(Ptr<RadioPhy> phy,
                  Ptr<RadioMac> mac,
                  Ptr<RadioEnergyModel> energy,
                  Ptr<RadioChannel> channel);

    /// \return the PHY
    Ptr<RadioPhy> GetPhy() const;
    /// \return the MAC
    Ptr<RadioMac> GetMac() const;
    /// \return the energy model
    Ptr<RadioEnergyModel> GetEnergyModel() const;

    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    uint16_t GetMtu() const override;
    /// \return true, even while the radio is off; the link's Power trace tells of that
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    /// Receivers share the packet, so the caller must not change it afterwards.
    bool Send(Ptr<Packet> packet, const Address& to, uint16_t etherType) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& from,
                  const Address& to,
                  uint16_t etherType) override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;
    bool SupportsSendFrom() const override;

  private:
    friend class RadioLink;

    void NotifyConstructionCompleted() override;
    void DoInitialize() override;
    void DoDispose() override;
    void Receive(const RadioFrame& frame);
    bool PassToListeners(const RadioFrame& frame) const;

    Ptr<Node> m_node;
    Ptr<RadioPhy> m_phy;
    Ptr<RadioMac> m_mac;
    Ptr<RadioEnergyModel> m_energy;
    RadioLink* m_link{nullptr};
    uint32_t m_ifIndex{0};
    uint16_t m_mtu{0};
    bool m_listenersOnly{false};
    std::vector<std::pair<uint16_t, Link::AnyListener>> m_listeners; ///< With their EtherTypes.
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_promiscReceive;
};

} // namespace ns3::wsn

#endif // WSN_RADIO_NET_DEVICE_H
