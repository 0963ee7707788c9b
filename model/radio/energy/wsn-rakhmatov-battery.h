// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RAKHMATOV_BATTERY_H
#define WSN_RAKHMATOV_BATTERY_H

#include "ns3/energy-source.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/wsn-ns3-compat.h"

#include <vector>

namespace ns3::wsn
{

/**
 * Rakhmatov and Vrudhula's battery: a load locks up some charge, which comes back at rest.
 *
 * It gives the levels of ns-3's RvBatteryModel. That one sums over the whole history of the load
 * at each update, which a run of days cannot afford; this one carries each term forward.
 * Once empty it stays empty.
 */
class RakhmatovBattery : public energy::EnergySource
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    double GetSupplyVoltage() const override;
    double GetInitialEnergy() const override;
    double GetRemainingEnergy() override;
    double GetEnergyFraction() override;
    void UpdateEnergySource() override;

  private:
    void NotifyConstructionCompleted() override;
    void DoDispose() override;

    double m_initialJ{0};
    double m_volts{0};
    double m_beta{0};
    uint32_t m_terms{0};
    Time m_updateInterval;

    Time m_lastUpdate;
    EventId m_update;
    double m_usedJ{0};
    std::vector<double> m_lockedJ; ///< By each term of the series.
    bool m_empty{false};
};

} // namespace ns3::wsn

#endif // WSN_RAKHMATOV_BATTERY_H
