// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-setup.h"

#include "wsn-lr-wpan-setup.h"
#include "wsn-rpl-setup.h"

#include "ns3/double.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-paper-radios.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-radio-signal.h"

namespace ns3::wsn
{

namespace
{

WifiSetup
WifiLike(RadioSetup::Preset preset)
{
    WifiSetup wifi;
    if (preset == RadioSetup::GLOMOSIM)
    {
        wifi.frequencyHz = GloMoSimRadio::FREQUENCY_HZ;
        wifi.rxThresholdW = DbmToWatts(GloMoSimRadio::RX_THRESHOLD_DBM);
        wifi.senseThresholdW = DbmToWatts(GloMoSimRadio::SENSE_THRESHOLD_DBM);
        wifi.txDrawW = wifi.rxDrawW = GloMoSimRadio::DRAW_W;
        wifi.idleDrawW = 0;
    }
    return wifi;
}

WsnRadioHelper
MakeCooja(const UnitDiskSettings& disk, double range)
{
    const std::string type = "ns3::wsn::UnitDiskLossModel::";
    if (IsDefaultChanged(type + "Range"))
    {
        throw InputError("set the range with --range, not with its attribute");
    }
    for (const auto& [name, value] : {std::pair{"InterferenceRange", disk.interferenceRange},
                                      {"TxSuccess", disk.txSuccess},
                                      {"RxSuccess", disk.rxSuccess}})
    {
        if (value)
        {
            SuggestDefault(type + name, DoubleValue(*value));
        }
    }
    return WsnRadioHelper::Cooja(range);
}

WsnRadioHelper
MakePaperRadio(const RadioSetup& setup, double range)
{
    if (setup.preset == RadioSetup::COOJA)
    {
        return MakeCooja(setup.unitDisk, range);
    }
    const bool isSense = setup.preset == RadioSetup::SENSE;
    auto radio = isSense ? WsnRadioHelper::Sense(range) : WsnRadioHelper::GloMoSim(range);
    radio.SetMac(setup.broadcastMac ? "ns3::wsn::BroadcastMac" : "ns3::wsn::DcfMac");
    if (!setup.broadcastMac)
    {
        SuggestDefault("ns3::wsn::DcfMac::RtsCtsThreshold", UintegerValue(0));
    }
    if (!isSense)
    {
        // GloMoSim's idle radio draws as much as a busy one, so that no traffic would tell.
        SuggestDefault("ns3::wsn::RadioEnergyModel::IdlePower", DoubleValue(0));
    }
    return radio;
}

} // namespace

RadioSetup
RadioSetup::For(const std::string& protocol) const
{
    RadioSetup fitted = *this;
    fitted.preset = RplSetup::Has(protocol) ? COOJA : preset;
    return fitted;
}

InstalledRadios
RadioSetup::Install(const NodeContainer& nodes,
                    const std::string& model,
                    double range,
                    const std::string& pcapPrefix,
                    int64_t firstStream) const
{
    if (model == "wifi")
    {
        WifiSetup wifi = WifiLike(preset);
        wifi.range = range;
        wifi.pcapPrefix = pcapPrefix;
        return wifi.Install(nodes, firstStream);
    }
    if (model == "lrwpan")
    {
        LrWpanSetup lrWpan;
        lrWpan.range = range;
        lrWpan.pcapPrefix = pcapPrefix;
        return lrWpan.Install(nodes, firstStream);
    }

    NS_ABORT_MSG_UNLESS(model == "paper", "There is no radio " << model);
    WsnRadioHelper radio = MakePaperRadio(*this, range);
    const NetDeviceContainer devices = radio.Install(nodes);
    WsnRadioHelper::AssignStreams(devices, firstStream);
    if (!pcapPrefix.empty())
    {
        radio.EnablePcap(pcapPrefix, devices);
    }
    return {devices, [devices] { return WsnRadioHelper::GetEnergyConsumption(devices); }};
}

NodeContainer
NodesOf(const NetDeviceContainer& devices)
{
    NodeContainer nodes;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        nodes.Add((*device)->GetNode());
    }
    return nodes;
}

void
RemoveQueueDiscs(const NetDeviceContainer& devices)
{
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto trafficControl = (*device)->GetNode()->GetObject<TrafficControlLayer>();
        if (trafficControl->GetRootQueueDiscOnDevice(*device))
        {
            trafficControl->DeleteRootQueueDiscOnDevice(*device);
        }
    }
}

} // namespace ns3::wsn
