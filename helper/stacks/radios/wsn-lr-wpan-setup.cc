// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-lr-wpan-setup.h"

#include "ns3/double.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-lr-wpan-link.h"
#include "ns3/wsn-ns3-compat.h"
#include "ns3/wsn-radio-helper.h"

namespace ns3::wsn
{

namespace
{

/// The rest are multicast addresses (RFC 4944, 9).
constexpr uint32_t MAX_SHORT_ADDRESS = 0x7fff;
constexpr uint16_t PAN_ID = 0xabcd;

} // namespace

InstalledRadios
LrWpanSetup::Install(NodeContainer nodes, int64_t firstStream) const
{
    if (nodes.GetN() > MAX_SHORT_ADDRESS)
    {
        throw InputError("--radio=lrwpan has short addresses for at most " +
                         std::to_string(MAX_SHORT_ADDRESS) + " nodes");
    }
    if (LR_WPAN_CHECKSUMS_ARE_BROKEN && Node::ChecksumEnabled())
    {
        throw InputError("with ChecksumEnabled, the lr-wpan of ns-" WSN_NS3_VERSION
                         " drops every frame");
    }
    auto loss = CreateObject<RangePropagationLossModel>();
    loss->SetAttribute("MaxRange", DoubleValue(range));
    auto channel = CreateObject<SingleModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetAttribute("MaxLossDb", DoubleValue(100)); // No event for those out of range.

    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto device = CreateObject<lrwpan::LrWpanNetDevice>();
        device->SetChannel(channel);
        nodes.Get(i)->AddDevice(device);
        device->GetPhy()->SetMobility(nodes.Get(i)->GetObject<MobilityModel>());

        const uint8_t octets[]{static_cast<uint8_t>((i + 1) >> 8), static_cast<uint8_t>(i + 1)};
        Mac16Address address;
        address.CopyFrom(octets);
        device->GetMac()->SetShortAddress(address);
        device->GetMac()->SetPanId(PAN_ID);
        DynamicCast<LrWpanLink>(Link::Of(device))->SetQueueLimit(queueFrames);

        // The device gives its PHY the stream of its CSMA.
        firstStream += device->AssignStreams(firstStream);
        firstStream += device->GetPhy()->AssignStreams(firstStream);
        devices.Add(device);
    }
    // A MAC draws its first sequence number from a stream that depends on what else the process has
    // made. The number matters: it decides whether another node's ACK passes for one's own.
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(firstStream);
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        DynamicCast<lrwpan::LrWpanNetDevice>(*device)->GetMac()->m_macDsn =
            SequenceNumber8(random->GetInteger(0, UINT8_MAX));
    }
    if (!pcapPrefix.empty())
    {
        // The helper disposes of its channel when it goes, and in some releases must have one.
        LrWpanHelper capture;
        capture.SetChannel(CreateObject<SingleModelSpectrumChannel>());
        capture.EnablePcap(pcapPrefix, devices);
    }
    WsnRadioHelper::Cooja().InstallEnergyModels(devices);
    return {devices, [devices] { return WsnRadioHelper::GetEnergyConsumption(devices); }};
}

} // namespace ns3::wsn
