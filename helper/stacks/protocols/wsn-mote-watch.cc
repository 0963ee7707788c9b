// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-mote-watch.h"

#include "ns3/rpl-helper.h"
#include "ns3/simulator.h"
#include "ns3/wsn-energy-gauge.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-radio-energy-model.h"
#include "ns3/wsn-radio-helper.h"

#include <algorithm>
#include <numeric>

namespace ns3::wsn
{

namespace
{

/// A radio leaves a trace of energy in a battery that it has emptied.
constexpr double EMPTY_SHARE = 1e-4;

std::optional<double>
Mean(const std::vector<double>& values)
{
    return Ratio(std::accumulate(values.begin(), values.end(), 0.0), values.size());
}

Json
Least(const std::vector<double>& values)
{
    return values.empty() ? Json() : *std::min_element(values.begin(), values.end());
}

Json
Greatest(const std::vector<double>& values)
{
    return values.empty() ? Json() : *std::max_element(values.begin(), values.end());
}

} // namespace

MoteWatch::MoteWatch(const NetDeviceContainer& devices,
                     const std::vector<std::string>& ids,
                     uint32_t sink)
    : m_sink(sink)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Mote& mote =
            m_motes.emplace_back(Mote{ids[i], devices.Get(i), Ipv6Address::GetZero(), 0, {}});
        if (const auto rpl = mote.device->GetNode()->GetObject<rpl::RoutingProtocol>())
        {
            rpl->TraceConnectWithoutContext("ParentChanged", MakeCallback(&Mote::OnParent, &mote));
        }
        Link::Of(mote.device)
            ->TraceConnectWithoutContext("Power", MakeCallback(&Mote::OnPower, &mote));
    }
}

// Neither the first parent counts, nor going back to the same one after having none.
void
MoteWatch::Mote::OnParent(uint8_t /* instance */,
                          const Ipv6Address& /* from */,
                          const Ipv6Address& to)
{
    if (!to.IsAny())
    {
        parentChanges += !lastParent.IsAny() && to != lastParent ? 1 : 0;
        lastParent = to;
    }
}

void
MoteWatch::Mote::OnPower(bool on)
{
    if (!on && !diedS && GetResidualEnergyFraction(device->GetNode()) < EMPTY_SHARE)
    {
        diedS = ToSeconds(Simulator::Now());
    }
}

void
MoteWatch::Report(Results& results) const
{
    std::vector<double> dutyCycles;
    std::vector<double> batteries;
    std::vector<double> deaths;
    uint64_t parentChanges = 0;
    const bool hasParents =
        !m_motes.empty() &&
        m_motes[0].device->GetNode()->GetObject<rpl::RoutingProtocol>() != nullptr;
    for (uint32_t i = 0; i < m_motes.size(); ++i)
    {
        const Mote& mote = m_motes[i];
        const Ptr<Node> node = mote.device->GetNode();
        const double dutyCycle = WsnRadioHelper::GetEnergyModel(mote.device)->GetDutyCycle();
        std::optional<double> battery;
        if (node->GetObject<energy::EnergySourceContainer>())
        {
            battery = mote.diedS ? 0 : GetResidualEnergyFraction(node);
        }
        results.nodes.emplace_back(
            Json::Object{{"id", mote.id},
                         {"battery", battery},
                         {"duty_cycle", dutyCycle},
                         {"parent_changes", hasParents ? Json(mote.parentChanges) : Json()},
                         {"died_s", mote.diedS}});
        if (i == m_sink)
        {
            continue;
        }
        dutyCycles.push_back(dutyCycle);
        parentChanges += mote.parentChanges;
        if (battery)
        {
            batteries.push_back(*battery);
        }
        if (mote.diedS)
        {
            deaths.push_back(*mote.diedS);
        }
    }
    Json& metrics = results.metrics;
    metrics["duty_cycle"] = Mean(dutyCycles);
    metrics["parent_changes"] = hasParents ? Json(parentChanges) : Json();
    metrics["battery_min"] = Least(batteries);
    metrics["battery_mean"] = Mean(batteries);
    metrics["battery_max"] = Greatest(batteries);
    metrics["first_death_s"] = Least(deaths);
}

} // namespace ns3::wsn
