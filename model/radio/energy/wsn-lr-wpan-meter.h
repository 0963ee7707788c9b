// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LR_WPAN_METER_H
#define WSN_LR_WPAN_METER_H

#include "ns3/net-device.h"
#include "ns3/wsn-metered-radio.h"

#include <array>

namespace ns3::wsn
{

class LrWpanLink;

/// Follows the transceiver of one of ns-3's IEEE 802.15.4 devices, for RadioEnergyModel.
class LrWpanMeter : public Object, public MeteredRadio
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return a meter that is aggregated to the device, or null if that is not an lr-wpan one
    static Ptr<LrWpanMeter> Attach(Ptr<NetDevice> device);

    uint32_t GetContext() const override;
    /// \return 0 dBm, the PHY's default, since it does not tell its power
    double GetTxPower() const override;
    RadioState GetState() override;
    Time GetTimeIn(RadioState state) override;
    void SetStateCallback(Callback<void, RadioState> callback) override;
    void SetBatteryEmpty(bool empty) override;

  private:
    void DoDispose() override;
    template <typename Transceiver>
    void OnTransceiver(Transceiver from, Transceiver to);
    void OnPower(bool on);
    void Update();

    LrWpanLink* m_link{nullptr}; ///< Aggregated, so the two live and die together.
    uint32_t m_context{0};
    RadioState m_transceiver{RadioState::SLEEP}; ///< It runs on while the link is off.
    RadioState m_state{RadioState::SLEEP};
    Time m_since;
    std::array<Time, 5> m_timeIn; ///< Of the states that have ended.
    Callback<void, RadioState> m_stateCallback;
};

} // namespace ns3::wsn

#endif // WSN_LR_WPAN_METER_H
