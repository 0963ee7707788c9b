// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wifi-setup.h"

#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-ns3-compat.h"
#include "ns3/wsn-radio-signal.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::wsn
{

namespace
{

constexpr double LIGHT_M_PER_S = 299792458;

/// Keeps a node that is exactly at the range on the near side of the threshold.
constexpr double ROUNDING_MARGIN_DB = 1e-10;

/**
 * Sends an RTS before every unicast. With RtsCtsThreshold at 0 instead, ns-3.37 never counts a lost
 * RTS against the retry limit, and calls a dead neighbour for half a second.
 */
class AlwaysRtsManager : public ConstantRateWifiManager
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::wsn::AlwaysRtsManager")
                                .SetParent<ConstantRateWifiManager>()
                                .SetGroupName("WsnRouting")
                                .AddConstructor<AlwaysRtsManager>();
        return tid;
    }

  private:
    bool DoNeedRts(WifiRemoteStation* /* station */,
                   uint32_t /* size */,
                   bool /* normally */) override
    {
        return true;
    }
};

/**
 * Adds up the time that all the radios spend in each state. ns-3's WifiRadioEnergyModel needs a
 * battery, and leaves a cancelled event in the queue at every change of state.
 */
class EnergyMeter : public SimpleRefCount<EnergyMeter>
{
  public:
    EnergyMeter(const WifiSetup& setup, uint32_t radios)
        : m_setup(setup),
          m_radiosOn(radios)
    {
    }

    void OnState(Time /* start */, Time duration, WifiPhyState state)
    {
        m_txS += state == WifiPhyState::TX ? duration.GetSeconds() : 0;
        m_rxS += state == WifiPhyState::RX ? duration.GetSeconds() : 0;
    }

    void OnPower(bool on)
    {
        m_onS = GetOnSeconds();
        m_counted = Simulator::Now();
        m_radiosOn += on ? 1 : -1;
    }

    double GetJoules() const
    {
        return m_setup.txDrawW * m_txS + m_setup.rxDrawW * m_rxS +
               m_setup.idleDrawW * (GetOnSeconds() - m_txS - m_rxS);
    }

  private:
    double GetOnSeconds() const
    {
        return m_onS +
               static_cast<double>(m_radiosOn) * (Simulator::Now() - m_counted).GetSeconds();
    }

    WifiSetup m_setup;
    int64_t m_radiosOn;
    Time m_counted{Simulator::Now()};
    double m_onS{0};
    double m_txS{0};
    double m_rxS{0};
};

} // namespace

InstalledRadios
WifiSetup::Install(NodeContainer nodes, int64_t firstStream) const
{
    auto loss = CreateObject<FriisPropagationLossModel>();
    loss->SetFrequency(frequencyHz);
    // Otherwise a range of centimetres, where free space has a gain, would reach nobody.
    loss->SetMinLoss(-100);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    const double lossAtRangeDb = 20 * std::log10(4 * M_PI * range * frequencyHz / LIGHT_M_PER_S);
    const DoubleValue txPowerDbm(WattsToDbm(rxThresholdW) + lossAtRangeDb + ROUNDING_MARGIN_DB);
    const double senseDbm = WattsToDbm(senseThresholdW);
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    // A default that the user changed goes before what is set here.
    const auto setPhy = [&phy](const std::string& name, const AttributeValue& value) {
        if (!IsDefaultChanged("ns3::WifiPhy::" + name))
        {
            phy.Set(name, value);
        }
    };
    setPhy("TxPowerStart", txPowerDbm);
    setPhy("TxPowerEnd", txPowerDbm);
    const double scalingDb = WIFI_SCALES_SENSITIVITY ? 10 * std::log10(22.0 / 20) : 0; // DSSS's MHz
    setPhy("RxSensitivity", DoubleValue(senseDbm - scalingDb));
    setPhy("CcaEdThreshold", DoubleValue(senseDbm));
    if (WIFI_SCALES_SENSITIVITY)
    {
        setPhy("CcaSensitivity", DoubleValue(senseDbm));
    }
    if (const std::string detector = "ns3::ThresholdPreambleDetectionModel";
        !IsDefaultChanged(detector + "::MinimumRssi"))
    {
        phy.SetPreambleDetectionModel(detector,
                                      "MinimumRssi",
                                      DoubleValue(WattsToDbm(rxThresholdW)));
    }

    const bool alwaysRts =
        rtsCts && !IsDefaultChanged("ns3::WifiRemoteStationManager::RtsCtsThreshold");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager(alwaysRts ? AlwaysRtsManager::GetTypeId().GetName()
                                           : "ns3::ConstantRateWifiManager");
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    Presets rates = presets;
    rates.Add("ns3::ConstantRateWifiManager::DataMode", "DsssRate1Mbps");
    rates.Add("ns3::ConstantRateWifiManager::ControlMode", "DsssRate1Mbps");
    rates.Record();
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        rates.ApplyTo(DynamicCast<WifiNetDevice>(*device)->GetRemoteStationManager());
    }
    wifi.AssignStreams(devices, firstStream);
    if (!pcapPrefix.empty())
    {
        phy.EnablePcap(pcapPrefix, devices);
    }

    auto meter = Create<EnergyMeter>(*this, devices.GetN());
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        DynamicCast<WifiNetDevice>(*device)->GetPhy()->GetState()->TraceConnectWithoutContext(
            "State",
            MakeCallback(&EnergyMeter::OnState, meter));
        Link::Of(*device)->TraceConnectWithoutContext("Power",
                                                      MakeCallback(&EnergyMeter::OnPower, meter));
    }
    return {devices, [meter] { return meter->GetJoules(); }};
}

} // namespace ns3::wsn
