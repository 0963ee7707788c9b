// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radios.h"

#include "wsn-lr-wpan-setup.h"
#include "wsn-wifi-setup.h"

#include "ns3/double.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-radio-signal.h"

namespace ns3::wsn
{

namespace
{

WsnRadioHelper
WithMac(WsnRadioHelper radio, const RadioRequest& request)
{
    radio.SetMac(request.broadcastMac ? "ns3::wsn::BroadcastMac" : "ns3::wsn::DcfMac");
    if (!request.broadcastMac)
    {
        request.presets.Add("ns3::wsn::DcfMac::RtsCtsThreshold", "0");
    }
    return radio;
}

WsnRadioHelper
MakeSense(const RadioRequest& request)
{
    return WithMac(WsnRadioHelper::Sense(request.range), request);
}

WsnRadioHelper
MakeGloMoSim(const RadioRequest& request)
{
    // GloMoSim's idle radio draws as much as a busy one, so that no traffic would tell.
    request.presets.Add("ns3::wsn::RadioEnergyModel::IdlePower", "0");
    return WithMac(WsnRadioHelper::GloMoSim(request.range), request);
}

WsnRadioHelper
MakeContikiMac(const RadioRequest& request)
{
    const std::string type = "ns3::wsn::UnitDiskLossModel::";
    if (IsDefaultChanged(type + "Range"))
    {
        throw InputError("set the range with --range, not with its attribute");
    }
    const UnitDiskSettings& disk = request.unitDisk;
    for (const auto& [name, value] : {std::pair{"InterferenceRange", disk.interferenceRange},
                                      {"TxSuccess", disk.txSuccess},
                                      {"RxSuccess", disk.rxSuccess}})
    {
        if (value)
        {
            request.presets.Add(type + name, DoubleValue(*value));
        }
    }
    return WsnRadioHelper::Cooja(request.range);
}

/// It has the thresholds and the power draw of the radio that it is a check on.
InstalledRadios
InstallWifi(const RadioRequest& request)
{
    WifiSetup wifi;
    if (request.ownRadio == "glomosim")
    {
        wifi.frequencyHz = GloMoSimRadio::FREQUENCY_HZ;
        wifi.rxThresholdW = DbmToWatts(GloMoSimRadio::RX_THRESHOLD_DBM);
        wifi.senseThresholdW = DbmToWatts(GloMoSimRadio::SENSE_THRESHOLD_DBM);
        wifi.txDrawW = wifi.rxDrawW = GloMoSimRadio::DRAW_W;
        wifi.idleDrawW = 0;
    }
    wifi.range = request.range;
    wifi.pcapPrefix = request.pcapPrefix;
    wifi.presets = request.presets;
    return wifi.Install(request.nodes, request.firstStream);
}

InstalledRadios
InstallLrWpan(const RadioRequest& request)
{
    LrWpanSetup lrWpan;
    lrWpan.range = request.range;
    lrWpan.pcapPrefix = request.pcapPrefix;
    return lrWpan.Install(request.nodes, request.firstStream);
}

/// "wsn compare" takes the first that carries all its protocols.
bool
RegisterRadios()
{
    RadioEntry contikiMac = MakeRadioEntry("contikimac", &MakeContikiMac);
    contikiMac.carriesIpv4 = false;
    contikiMac.hasUnitDisk = true;
    RadioEntry wifi{"wifi", &InstallWifi};
    wifi.powerAttribute = "ns3::WifiPhy::TxPowerStart";
    RadioEntry lrWpan{"lrwpan", &InstallLrWpan};
    lrWpan.carriesIpv4 = false;
    return RegisterRadio(MakeRadioEntry("sense", &MakeSense)) &&
           RegisterRadio(MakeRadioEntry("glomosim", &MakeGloMoSim)) && RegisterRadio(contikiMac) &&
           RegisterRadio(wifi) && RegisterRadio(lrWpan);
}

const bool REGISTERED = RegisterRadios();

} // namespace

RadioEntry
MakeRadioEntry(const std::string& name, std::function<WsnRadioHelper(const RadioRequest&)> make)
{
    RadioEntry entry{name};
    entry.isModuleRadio = true;
    entry.powerAttribute = "ns3::wsn::RadioPhy::TxPower";
    entry.install = [make = std::move(make)](const RadioRequest& request) -> InstalledRadios {
        WsnRadioHelper radio = make(request);
        radio.SetAttributes([&request](const std::string& type, const Presets::Setter& set) {
            request.presets.ForEach(type, set);
        });
        const NetDeviceContainer devices = radio.Install(request.nodes);
        WsnRadioHelper::AssignStreams(devices, request.firstStream);
        if (!request.pcapPrefix.empty())
        {
            radio.EnablePcap(request.pcapPrefix, devices);
        }
        return {devices, [devices] { return WsnRadioHelper::GetEnergyConsumption(devices); }};
    };
    return entry;
}

} // namespace ns3::wsn
