// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_HELPER_H
#define WSN_RADIO_HELPER_H

#include "ns3/energy-source-container.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/trace-helper.h"
#include "ns3/wsn-ns3-compat.h"

#include <functional>
#include <map>
#include <string>

namespace ns3
{

class PropagationDelayModel;
class PropagationLossModel;

namespace wsn
{
class RadioChannel;
class RadioEnergyModel;
} // namespace wsn

/**
 * Installs wsn::RadioNetDevice objects.
 *
 * An attribute takes the first of: what was set on this helper; a default that the user changed,
 * with Config::SetDefault or on the command line; the preset's value; the class's default.
 */
class WsnRadioHelper : public PcapHelperForDevice
{
  public:
    /// The classes' own defaults, with the DCF, in free space at 2.4 GHz.
    WsnRadioHelper();

    /**
     * SENSE: 1 Mb/s in free space at 914 MHz, pairwise capture, the broadcast MAC, and its energy.
     * \param range how far a frame can be decoded, in metres
     */
    static WsnRadioHelper Sense(double range = 250);

    /**
     * GloMoSim: 200 kb/s at 2.4 GHz, summed interference, the DCF with RTS/CTS, and its energy.
     * \param range how far a frame can be decoded, in metres
     */
    static WsnRadioHelper GloMoSim(double range = 40);

    /**
     * ns-3's 802.11b ad hoc at 1 Mb/s, with the defaults of its Yans helpers and energy model.
     * \param range how far a frame can be decoded, in metres
     */
    static WsnRadioHelper Wifi80211b(double range = 50);

    /**
     * Cooja: IEEE 802.15.4 on the unit disk, Contiki's CSMA over ContikiMAC, and a Tmote Sky's
     * energy. Its frames are too small for IPv6, so put ns-3's 6LoWPAN on top.
     * \param range how far a frame can be decoded, in metres
     */
    static WsnRadioHelper Cooja(double range = 20);

    /// \param type "ns3::wsn::DcfMac", "ns3::wsn::BroadcastMac" or another wsn::RadioMac
    void SetMac(const std::string& type);
    /// Sets an attribute of the MAC.
    void SetMacAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of wsn::RadioPhy.
    void SetPhyAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of wsn::RadioChannel.
    void SetChannelAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of wsn::RadioEnergyModel.
    void SetEnergyAttribute(const std::string& name, const AttributeValue& value);
    /// Sets an attribute of wsn::RadioNetDevice.
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

    /// Calls its second argument with the name and value of attributes for the type in its first.
    using AttributeSource =
        std::function<void(const std::string&,
                           const std::function<void(const std::string&, const AttributeValue&)>&)>;
    /// Sets the attributes that the source has for each kind of object that this helper makes.
    void SetAttributes(const AttributeSource& source);

    /// Replaces the loss model. The power stays the preset's, so the range changes.
    void SetPropagationLossModel(Ptr<PropagationLossModel> loss);
    /// Replaces the delay model, which is the speed of light, or no delay for Cooja.
    void SetPropagationDelayModel(Ptr<PropagationDelayModel> delay);

    /// Gives each node a radio on one new channel. Each needs a mobility model before it runs.
    NetDeviceContainer Install(const NodeContainer& nodes) const;
    /// Gives each node a radio on a channel that exists.
    NetDeviceContainer Install(const NodeContainer& nodes, Ptr<wsn::RadioChannel> channel) const;

    /**
     * Gives this helper's energy model to each of ns-3's lr-wpan devices, which have none. The
     * functions below then take them as they take this module's radios.
     */
    void InstallEnergyModels(const NetDeviceContainer& lrWpanDevices) const;

    /// \return a radio's energy model
    static Ptr<wsn::RadioEnergyModel> GetEnergyModel(Ptr<NetDevice> device);

    /**
     * Gives each radio's node a BasicEnergySource, and makes the radio draw on it.
     * \param devices radios
     * \param joules in each battery, all of which can be used
     * \return the batteries
     */
    static wsn::energy::EnergySourceContainer InstallBatteries(const NetDeviceContainer& devices,
                                                               double joules);
    /// As InstallBatteries, but each is a wsn::RakhmatovBattery.
    static wsn::energy::EnergySourceContainer InstallRakhmatovBatteries(
        const NetDeviceContainer& devices,
        double joules);
    /// Makes a radio draw on any energy source.
    static void SetEnergySource(Ptr<NetDevice> device, Ptr<wsn::energy::EnergySource> source);
    /// \return the joules that these radios have used so far, with or without batteries
    static double GetEnergyConsumption(const NetDeviceContainer& devices);

    /// Fixes the random streams of these radios and their channels. \return how many were used
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /// The attributes of one kind of object.
    struct Recipe
    {
        std::string type;
        std::map<std::string, std::string> preset; ///< Those that the type lacks are ignored.
        std::map<std::string, Ptr<AttributeValue>> chosen;

        ObjectFactory MakeFactory() const;
    };

    void SetRange(double range, double thresholdDbm);
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool explicitFilename) override;

    Recipe m_device;
    Recipe m_phy;
    Recipe m_mac;
    Recipe m_energy;
    Recipe m_channel;
    Recipe m_loss;
    Recipe m_delay;
};

} // namespace ns3

#endif // WSN_RADIO_HELPER_H
