// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-failures.h"

#include "ns3/ipv4.h"
#include "ns3/loopback-net-device.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/wsn-link.h"

#include <cmath>

namespace ns3::wsn
{

namespace
{

/// One node's alternation between up and asleep, until it fails for good or the run ends.
struct Life
{
    Ptr<Node> node;
    Ptr<UniformRandomVariable> random;
    double meanUpS;
    double meanAsleepS;
    Time end;
};

void
BeginPhase(const Life& life, bool up)
{
    SetNodeUp(life.node, up);
    const double seconds =
        -(up ? life.meanUpS : life.meanAsleepS) * std::log1p(-life.random->GetValue());
    if (seconds < (life.end - Simulator::Now()).GetSeconds() && (up || life.meanUpS > 0))
    {
        Simulator::Schedule(Seconds(seconds), &BeginPhase, life, !up);
    }
}

int32_t
FindIpv4Interface(Ptr<NetDevice> device)
{
    const auto ipv4 = device->GetNode()->GetObject<Ipv4>();
    return ipv4 ? ipv4->GetInterfaceForDevice(device) : -1;
}

} // namespace

void
SetNodeUp(Ptr<Node> node, bool up)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> device = node->GetDevice(i);
        if (DynamicCast<LoopbackNetDevice>(device) || Link::Of(device)->SetPowered(up))
        {
            continue;
        }
        if (const int32_t interface = FindIpv4Interface(device); interface >= 0)
        {
            const auto ipv4 = node->GetObject<Ipv4>();
            if (up != ipv4->IsUp(interface))
            {
                up ? ipv4->SetUp(interface) : ipv4->SetDown(interface);
            }
        }
    }
}

bool
IsNodeUp(Ptr<Node> node)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        const Ptr<NetDevice> device = node->GetDevice(i);
        const int32_t interface = FindIpv4Interface(device);
        if (!DynamicCast<LoopbackNetDevice>(device) && Link::Of(device)->IsPowered() &&
            (interface < 0 || node->GetObject<Ipv4>()->IsUp(interface)))
        {
            return true;
        }
    }
    return false;
}

void
Failures::Install(NodeContainer nodes, int64_t firstStream) const
{
    if (start >= stop || (permanent == 0 && transient == 0))
    {
        return;
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const uint32_t id = (*node)->GetId();
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(firstStream + id);
        const bool fails = random->GetValue() < permanent;
        const Time failure = start + (stop - start) * random->GetValue();
        if (fails)
        {
            Simulator::ScheduleWithContext(id,
                                           failure - Simulator::Now(),
                                           &SetNodeUp,
                                           *node,
                                           false);
        }
        if (transient > 0)
        {
            const Life life{*node,
                            random,
                            cycle.GetSeconds() * (1 - transient),
                            cycle.GetSeconds() * transient,
                            fails ? failure : stop};
            Simulator::ScheduleWithContext(id, start - Simulator::Now(), &BeginPhase, life, true);
        }
    }
}

} // namespace ns3::wsn
