// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_ENERGY_MODEL_H
#define WSN_RADIO_ENERGY_MODEL_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/wsn-ns3-compat.h"
#include "ns3/wsn-radio-phy.h"

#include <optional>

namespace ns3::wsn
{

/**
 * A radio's consumption: a fixed power in each RadioState, and none when it is off.
 *
 * With no energy source it costs no events. With one, it switches the radio off when that is
 * empty, and on again when it has been recharged.
 *
 * With a SamplingInterval, the source gives in each interval what the radio used in the one before.
 * That suits a duty-cycled radio, whose state changes many times a second.
 */
class RadioEnergyModel : public energy::DeviceEnergyModel
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \param phy the radio to follow
    void SetPhy(Ptr<RadioPhy> phy);

    /// \param radio the radio to follow: an object that is also a MeteredRadio
    void SetRadio(Ptr<Object> radio);

    /// \return the share of its powered time for which the radio was not asleep
    double GetDutyCycle() const;

    /// Draws on the source from now on. The caller also appends this model to the source.
    void SetEnergySource(Ptr<energy::EnergySource> source) override;

    /// \return the joules used so far
    double GetTotalEnergyConsumption() const override;

    /// \return the joules used so far in one state
    double GetEnergyConsumption(RadioState state) const;

    /// \return the watts drawn in a state
    double GetPower(RadioState state) const;

    /// \param newState a RadioState; the PHY reports its own
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    void DoDispose() override;
    double DoGetCurrentA() const override;
    void Start();
    void Sample();
    void OnStateChanged(RadioState state);
    void SetPower(double watts);
    void NoteRemaining(double before, double joules);
    void CheckSource();
    void CheckUpdatedSource();
    void CheckRemaining(double remaining);
    void SetEmpty(bool empty);
    void SwitchRadio();

    double m_sendW{0};
    double m_amplifierFactor{0};
    double m_receiveW{0};
    double m_idleW{0};
    double m_sleepW{0};
    Time m_samplingInterval;

    Ptr<Object> m_owner;
    MeteredRadio* m_radio{nullptr}; ///< The same object.
    Ptr<energy::EnergySource> m_source;
    double m_sampledJ{0};    ///< The consumption at the last sample.
    double m_powerW{0};      ///< Since the source was last updated.
    double m_emptyShare{0};  ///< Of the initial energy, at which the source counts as empty.
    double m_resumeShare{0}; ///< And above which it counts as recharged.
    std::optional<double> m_tracedJ; ///< What a BasicEnergySource had left at its last update.
    bool m_empty{false};
    bool m_sourceSaidEmpty{false};
    bool m_isChecking{false};
    EventId m_check; ///< No later than the source runs out at the present draw.
};

} // namespace ns3::wsn

#endif // WSN_RADIO_ENERGY_MODEL_H
