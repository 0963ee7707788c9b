// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-helper.h"

#include "wsn-paper-radios.h"

#include "ns3/abort.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/wsn-lr-wpan-meter.h"
#include "ns3/wsn-radio-energy-model.h"
#include "ns3/wsn-radio-net-device.h"
#include "ns3/wsn-rakhmatov-battery.h"

#include <cmath>
#include <iomanip>
#include <set>
#include <sstream>

namespace ns3
{

using namespace wsn;

namespace
{

std::string
ToText(double number)
{
    std::ostringstream text;
    text << std::setprecision(17) << number;
    return text.str();
}

void
CheckRange(double range)
{
    NS_ABORT_MSG_IF(!(range > 0 && std::isfinite(range)),
                    "A radio's range must be above 0 m, not " << range);
}

Ptr<RadioNetDevice>
AsRadio(Ptr<NetDevice> device)
{
    auto radio = DynamicCast<RadioNetDevice>(device);
    NS_ABORT_MSG_IF(!radio, "WsnRadioHelper was given a " << device->GetInstanceTypeId());
    return radio;
}

/// ns-3's helpers put a source in its node's container, which is where protocols look for it.
class RakhmatovHelper : public EnergySourceHelper
{
  public:
    void Set(std::string name, const AttributeValue& value) override
    {
        m_factory.Set(name, value);
    }

  private:
    Ptr<wsn::energy::EnergySource> DoInstall(Ptr<Node> node) const override
    {
        auto battery = m_factory.Create<RakhmatovBattery>();
        battery->SetNode(node);
        return battery;
    }

    ObjectFactory m_factory{"ns3::wsn::RakhmatovBattery"};
};

wsn::energy::EnergySourceContainer
InstallSources(EnergySourceHelper& batteries,
               const std::string& capacity,
               const NetDeviceContainer& devices,
               double joules)
{
    NS_ABORT_MSG_IF(!(joules > 0), "A battery must hold more than 0 J, not " << joules);
    batteries.Set(capacity, DoubleValue(joules));
    TimeValue sampling;
    if (devices.GetN() > 0)
    {
        WsnRadioHelper::GetEnergyModel(devices.Get(0))->GetAttribute("SamplingInterval", sampling);
    }
    if (!sampling.Get().IsZero())
    {
        batteries.Set("PeriodicEnergyUpdateInterval", sampling); // Between two there is no news.
    }
    wsn::energy::EnergySourceContainer sources;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        auto source = batteries.Install((*device)->GetNode()).Get(0);
        WsnRadioHelper::SetEnergySource(*device, source);
        sources.Add(source);
    }
    return sources;
}

void
WriteSent(Ptr<PcapFileWrapper> file, RadioMac* mac, const RadioFrame& frame, Time /* airtime */)
{
    file->Write(Simulator::Now(), mac->Serialize(frame));
}

void
WriteReceived(Ptr<PcapFileWrapper> file,
              RadioMac* mac,
              bool promiscuous,
              const RadioFrame& frame,
              double /* powerW */)
{
    if (promiscuous || frame.to.IsGroup() || frame.to == mac->GetAddress())
    {
        file->Write(Simulator::Now(), mac->Serialize(frame));
    }
}

} // namespace

ObjectFactory
WsnRadioHelper::Recipe::MakeFactory() const
{
    ObjectFactory factory;
    factory.SetTypeId(type);
    for (const auto& [name, value] : preset)
    {
        // Changing a default replaces the object, even with an equal value.
        TypeId::AttributeInformation attribute;
        if (factory.GetTypeId().LookupAttributeByName(name, &attribute) &&
            attribute.initialValue == attribute.originalInitialValue)
        {
            factory.Set(name, StringValue(value));
        }
    }
    for (const auto& [name, value] : chosen)
    {
        factory.Set(name, *value);
    }
    return factory;
}

WsnRadioHelper::WsnRadioHelper()
{
    m_device.type = "ns3::wsn::RadioNetDevice";
    m_phy.type = "ns3::wsn::RadioPhy";
    m_mac.type = "ns3::wsn::DcfMac";
    m_energy.type = "ns3::wsn::RadioEnergyModel";
    m_channel.type = "ns3::wsn::RadioChannel";
    m_loss.type = "ns3::FriisPropagationLossModel";
    m_loss.preset = {{"Frequency", "2.4e9"}};
    m_delay.type = "ns3::ConstantSpeedPropagationDelayModel";
}

WsnRadioHelper
WsnRadioHelper::Sense(double range)
{
    WsnRadioHelper helper;
    helper.m_loss.preset = {{"Frequency", ToText(SenseRadio::FREQUENCY_HZ)}};
    const double senseThresholdDbm = WattsToDbm(SenseRadio::SENSE_THRESHOLD_W);
    helper.m_phy.preset = {{"DataRate", "1Mbps"},
                           {"CarrierSenseThreshold", ToText(senseThresholdDbm)},
                           {"Interference", "Pairwise"},
                           {"CaptureRatio", "10"}};
    helper.SetRange(range, WattsToDbm(SenseRadio::RX_THRESHOLD_W));
    helper.m_mac.type = "ns3::wsn::BroadcastMac";
    helper.m_mac.preset = {{"HeaderSize", "34"}}; // 58 bytes with the preamble's 24.
    helper.m_energy.preset = {{"SendPower", ToText(SenseRadio::TX_DRAW_W)},
                              {"ReceivePower", ToText(SenseRadio::RX_DRAW_W)},
                              {"IdlePower", ToText(SenseRadio::IDLE_DRAW_W)}};
    return helper;
}

WsnRadioHelper
WsnRadioHelper::GloMoSim(double range)
{
    WsnRadioHelper helper;
    helper.m_loss.type = "ns3::TwoRayGroundPropagationLossModel";
    helper.m_loss.preset = {{"Frequency", ToText(GloMoSimRadio::FREQUENCY_HZ)},
                            {"HeightAboveZ", "1.5"}};
    helper.m_phy.preset = {{"DataRate", "200kbps"},
                           {"CarrierSenseThreshold", ToText(GloMoSimRadio::SENSE_THRESHOLD_DBM)},
                           {"Interference", "Summed"},
                           {"InterferenceFloor", "-111"},
                           {"Noise", "-111"}, // kTB over 200 kHz, with a noise figure of 10.
                           {"CaptureRatio", "10"}};
    helper.SetRange(range, GloMoSimRadio::RX_THRESHOLD_DBM);
    helper.m_mac.preset = {{"HeaderSize", "28"}, {"Eifs", "412us"}, {"RtsCtsThreshold", "0"}};
    helper.m_energy.preset = {{"SendPower", ToText(GloMoSimRadio::DRAW_W)},
                              {"AmplifierFactor", "16"},
                              {"ReceivePower", ToText(GloMoSimRadio::DRAW_W)},
                              {"IdlePower", ToText(GloMoSimRadio::DRAW_W)}};
    return helper;
}

WsnRadioHelper
WsnRadioHelper::Wifi80211b(double range)
{
    WsnRadioHelper helper;
    helper.m_loss.type = "ns3::LogDistancePropagationLossModel";
    helper.m_loss.preset = {};
    helper.m_phy.preset = {{"DataRate", "1Mbps"},
                           {"CarrierSenseThreshold", "-82"},
                           {"Interference", "Summed"},
                           {"InterferenceFloor", "-101"},
                           {"Noise", "-93.6"}, // kTB over 22 MHz, with a noise figure of 7.
                           // Where DBPSK, with its spreading gain, loses half of 500-byte frames.
                           {"CaptureRatio", "-4.4"},
                           {"LateCapture", "false"},
                           {"LockRatio", "4"},
                           {"DetectionTime", "4us"}};
    helper.SetRange(range, -82);
    helper.m_mac.preset = {{"HeaderSize", "36"}, {"QueueLimit", "500"}, {"MaxQueueDelay", "500ms"}};
    helper.m_energy.preset = {{"SendPower", "1.14"},
                              {"ReceivePower", "0.939"},
                              {"IdlePower", "0.819"},
                              {"SleepPower", "0.099"}};
    return helper;
}

WsnRadioHelper
WsnRadioHelper::Cooja(double range)
{
    CheckRange(range);
    WsnRadioHelper helper;
    helper.m_loss.type = "ns3::wsn::UnitDiskLossModel";
    helper.m_loss.preset = {{"Range", ToText(range)}};
    helper.m_delay.preset = {{"Speed", "1e30"}};
    helper.m_phy.preset = {{"DataRate", "250kbps"},
                           {"Preamble", "192us"},
                           {"TxPower", "0"},
                           {"RxThreshold", "-96"},
                           {"CarrierSenseThreshold", "-99"},
                           {"Interference", "Pairwise"},
                           // Any overlap destroys a frame.
                           {"CaptureRatio", "300"},
                           {"LockRatio", "300"},
                           {"LateCapture", "false"}};
    helper.m_mac.type = "ns3::wsn::ContikiMac";
    helper.m_mac.preset = {{"HeaderSize", "23"}}; // With two long addresses and the checksum.
    helper.m_device.preset = {{"Mtu", "102"}};
    // At 3 V: 17.7 mA to send or 20 mA to listen, with 1.8 mA for the processor; 54.5 uA asleep.
    helper.m_energy.preset = {{"SendPower", "0.0585"},
                              {"ReceivePower", "0.0654"},
                              {"IdlePower", "0.0654"},
                              {"SleepPower", "0.0001635"},
                              {"SamplingInterval", "10s"}};
    return helper;
}

void
WsnRadioHelper::SetRange(double range, double thresholdDbm)
{
    CheckRange(range);
    constexpr double MARGIN_DB = 1e-9; // So that a node at exactly that range is within it.
    auto here = CreateObject<ConstantPositionMobilityModel>();
    auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition({range, 0, 0});
    const double gainDb =
        m_loss.MakeFactory().Create<PropagationLossModel>()->CalcRxPower(0, here, there);
    m_phy.preset["RxThreshold"] = ToText(thresholdDbm);
    m_phy.preset["TxPower"] = ToText(thresholdDbm - gainDb + MARGIN_DB);
}

void
WsnRadioHelper::SetMac(const std::string& type)
{
    TypeId found;
    NS_ABORT_MSG_IF(!TypeId::LookupByNameFailSafe(type, &found) ||
                        !found.IsChildOf(RadioMac::GetTypeId()),
                    "'" << type << "' is not a kind of ns3::wsn::RadioMac");
    m_mac.type = type;
}

void
WsnRadioHelper::SetMacAttribute(const std::string& name, const AttributeValue& value)
{
    m_mac.chosen[name] = value.Copy();
}

void
WsnRadioHelper::SetPhyAttribute(const std::string& name, const AttributeValue& value)
{
    m_phy.chosen[name] = value.Copy();
}

void
WsnRadioHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    m_channel.chosen[name] = value.Copy();
}

void
WsnRadioHelper::SetEnergyAttribute(const std::string& name, const AttributeValue& value)
{
    m_energy.chosen[name] = value.Copy();
}

void
WsnRadioHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_device.chosen[name] = value.Copy();
}

void
WsnRadioHelper::SetAttributes(const AttributeSource& source)
{
    for (Recipe* recipe : {&m_device, &m_phy, &m_mac, &m_energy, &m_channel, &m_loss, &m_delay})
    {
        source(recipe->type, [recipe](const std::string& name, const AttributeValue& value) {
            recipe->chosen[name] = value.Copy();
        });
    }
}

void
WsnRadioHelper::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    SetChannelAttribute("PropagationLossModel", PointerValue(loss));
}

void
WsnRadioHelper::SetPropagationDelayModel(Ptr<PropagationDelayModel> delay)
{
    SetChannelAttribute("PropagationDelayModel", PointerValue(delay));
}

NetDeviceContainer
WsnRadioHelper::Install(const NodeContainer& nodes) const
{
    auto channel = m_channel.MakeFactory().Create<RadioChannel>();
    if (!channel->GetPropagationLossModel())
    {
        channel->SetPropagationLossModel(m_loss.MakeFactory().Create<PropagationLossModel>());
    }
    if (!channel->GetPropagationDelayModel())
    {
        channel->SetPropagationDelayModel(m_delay.MakeFactory().Create<PropagationDelayModel>());
    }
    return Install(nodes, channel);
}

NetDeviceContainer
WsnRadioHelper::Install(const NodeContainer& nodes, Ptr<RadioChannel> channel) const
{
    const ObjectFactory deviceFactory = m_device.MakeFactory();
    const ObjectFactory phyFactory = m_phy.MakeFactory();
    const ObjectFactory macFactory = m_mac.MakeFactory();
    const ObjectFactory energyFactory = m_energy.MakeFactory();
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        auto mac = macFactory.Create<RadioMac>();
        mac->SetAddress(Mac48Address::Allocate());
        auto device = deviceFactory.Create<RadioNetDevice>();
        // Assembled first, since the node tells its listeners of the device as it is added.
        device->SetNode(*node);
        device->Assemble(phyFactory.Create<RadioPhy>(),
                         mac,
                         energyFactory.Create<RadioEnergyModel>(),
                         channel);
        (*node)->AddDevice(device);
        devices.Add(device);
    }
    return devices;
}

void
WsnRadioHelper::InstallEnergyModels(const NetDeviceContainer& lrWpanDevices) const
{
    const ObjectFactory factory = m_energy.MakeFactory();
    for (auto device = lrWpanDevices.Begin(); device != lrWpanDevices.End(); ++device)
    {
        const Ptr<LrWpanMeter> meter = LrWpanMeter::Attach(*device);
        NS_ABORT_MSG_IF(!meter,
                        "InstallEnergyModels needs lr-wpan, not "
                            << (*device)->GetInstanceTypeId());
        auto model = factory.Create<RadioEnergyModel>();
        model->SetRadio(meter);
        (*device)->AggregateObject(model);
    }
}

Ptr<RadioEnergyModel>
WsnRadioHelper::GetEnergyModel(Ptr<NetDevice> device)
{
    const auto added = device->GetObject<RadioEnergyModel>();
    return added ? added : AsRadio(device)->GetEnergyModel();
}

wsn::energy::EnergySourceContainer
WsnRadioHelper::InstallBatteries(const NetDeviceContainer& devices, double joules)
{
    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0));
    return InstallSources(batteries, "BasicEnergySourceInitialEnergyJ", devices, joules);
}

wsn::energy::EnergySourceContainer
WsnRadioHelper::InstallRakhmatovBatteries(const NetDeviceContainer& devices, double joules)
{
    RakhmatovHelper batteries;
    return InstallSources(batteries, "InitialEnergy", devices, joules);
}

void
WsnRadioHelper::SetEnergySource(Ptr<NetDevice> device, Ptr<wsn::energy::EnergySource> source)
{
    Ptr<RadioEnergyModel> model = GetEnergyModel(device);
    model->SetEnergySource(source);
    source->AppendDeviceEnergyModel(model);
}

double
WsnRadioHelper::GetEnergyConsumption(const NetDeviceContainer& devices)
{
    double joules = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        joules += GetEnergyModel(*device)->GetTotalEnergyConsumption();
    }
    return joules;
}

int64_t
WsnRadioHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t next = stream;
    std::set<Ptr<RadioChannel>> channels;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        Ptr<RadioNetDevice> radio = AsRadio(*device);
        next += radio->GetMac()->AssignStreams(next);
        if (auto channel = radio->GetPhy()->GetChannel(); channels.insert(channel).second)
        {
            next += channel->AssignStreams(next);
        }
    }
    return next - stream;
}

void
WsnRadioHelper::EnablePcapInternal(std::string prefix,
                                   Ptr<NetDevice> device,
                                   bool promiscuous,
                                   bool explicitFilename)
{
    auto radio = DynamicCast<RadioNetDevice>(device);
    if (!radio)
    {
        return; // EnablePcapAll offers every device.
    }
    PcapHelper pcap;
    RadioMac* mac = PeekPointer(radio->GetMac());
    Ptr<PcapFileWrapper> file =
        pcap.CreateFile(explicitFilename ? prefix : pcap.GetFilenameFromDevice(prefix, device),
                        std::ios::out,
                        static_cast<PcapHelper::DataLinkType>(mac->GetPcapLinkType()));
    radio->GetPhy()->TraceConnectWithoutContext("Tx", MakeBoundCallback(&WriteSent, file, mac));
    radio->GetPhy()->TraceConnectWithoutContext(
        "Rx",
        MakeBoundCallback(&WriteReceived, file, mac, promiscuous));
}

} // namespace ns3
