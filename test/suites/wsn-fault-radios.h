// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FAULT_RADIOS_H
#define WSN_FAULT_RADIOS_H

#include "wsn-fault-network.h"

#include "ns3/basic-energy-source.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/vector.h"
#include "ns3/wsn-radio-helper.h"

namespace ns3::wsn::test
{

/// Six to ten nodes on our radios. Whatever moves or dies, those that are left end up connected.
class RadioNetwork : public FaultyNetwork
{
  protected:
    static constexpr double RANGE = 50;
    static constexpr int64_t PROTOCOL_STREAM = 1000; ///< The first that the radios leave free.

    explicit RadioNetwork(uint32_t seed);

    /// Gives each node a radio, which is also its IP device until m_ipDevices is changed.
    void InstallRadios(const WsnRadioHelper& helper);

    /// \return a node that is not this one
    uint32_t DrawOther(uint32_t node);

    /// \return whether some node's battery is never changed
    bool HasLostANode() const;

    void Prepare(Episode& episode) override;
    void Apply(const Episode& episode, bool begins) override;

    NetDeviceContainer m_radios;
    NetDeviceContainer m_ipDevices;

  private:
    Vector DrawPlaceNear(uint32_t node);
    std::vector<Pair> FindLinks() const;
    bool IsConnected() const;
    void Move(const Episode& episode, bool begins);
    void ChangeBattery(uint32_t node, double joules) const;
    static void CountFrame(RadioNetwork* self, uint32_t node, const FrameInfo& frame);

    std::vector<Vector> m_places; ///< Where the nodes end up.
    std::optional<uint32_t> m_dead;
    Ptr<energy::BasicEnergySource> m_battery;
    Ptr<PropagationLossModel> m_fading;
    std::vector<Ptr<const Packet>> m_lastSent;
};

} // namespace ns3::wsn::test

#endif // WSN_FAULT_RADIOS_H
