// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_UNIT_DISK_LOSS_MODEL_H
#define WSN_UNIT_DISK_LOSS_MODEL_H

#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"

namespace ns3::wsn
{

/**
 * Cooja's unit disk with distance loss. The power is fixed by the distance: from 10 dB down at the
 * sender to 95 dB down at Range, and 98 dB down from there to InterferenceRange.
 *
 * The random losses are drawn by a RadioChannel whose first loss model this is, and only for
 * radios that are listening. No other channel has them.
 */
class UnitDiskLossModel : public PropagationLossModel
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    UnitDiskLossModel();

    /// \return whether a frame leaves its sender; if not, no radio notices it
    bool DrawTransmission() const;

    /// \return whether a radio this many metres away can decode a frame that left its sender
    bool DrawReception(double distance) const;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_range{0};
    double m_interferenceRange{0};
    double m_txSuccess{1};
    double m_rxSuccess{1};
    Ptr<UniformRandomVariable> m_random;
};

} // namespace ns3::wsn

#endif // WSN_UNIT_DISK_LOSS_MODEL_H
