// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-psu-entry.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/psu-update-policy.h"
#include "ns3/wsn-attribute-flags.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

namespace
{

EntryList<UpdatePolicyEntry>&
Entries()
{
    static EntryList<UpdatePolicyEntry> entries("update policy");
    return entries;
}

/// Stretches the clock of the policies that have one, and of their subclasses.
void
ScaleClock(TypeId policy, double scale, Presets& presets)
{
    for (const TypeId& clocked :
         {psu::PeriodicPolicy::GetTypeId(), psu::DynamicThresholdPolicy::GetTypeId()})
    {
        if (policy != clocked && !policy.IsChildOf(clocked))
        {
            continue;
        }
        const Ptr<Object> usual = ObjectFactory(clocked.GetName()).Create();
        TimeValue period;
        usual->GetAttribute("Period", period);
        presets.Add(clocked.GetName() + "::Period",
                    TimeValue(Max(period.Get() * scale, MilliSeconds(1))));
        if (DoubleValue rate; usual->GetAttributeFailSafe("TargetRate", rate))
        {
            presets.Add(clocked.GetName() + "::TargetRate", DoubleValue(rate.Get() / scale));
        }
    }
}

/// Widens the classes of the policies that have them, and of their subclasses.
void
ScaleClasses(TypeId policy, double scale, Presets& presets)
{
    for (const TypeId& classed :
         {psu::EqualClassPolicy::GetTypeId(), psu::UnequalClassPolicy::GetTypeId()})
    {
        if (policy == classed || policy.IsChildOf(classed))
        {
            DataRateValue width;
            ObjectFactory(classed.GetName()).Create()->GetAttribute("Width", width);
            const double bps = static_cast<double>(width.Get().GetBitRate()) * scale;
            presets.Add(classed.GetName() + "::Width", DataRateValue(DataRate(std::llround(bps))));
        }
    }
}

const bool REGISTERED = RegisterUpdatePolicy("psu", psu::PartialPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("pb", psu::PeriodicPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("tb", psu::ThresholdPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("dtb", psu::DynamicThresholdPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("esa", psu::EnhancedAdaptivePolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("ecb", psu::EqualClassPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("ucb", psu::UnequalClassPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("sb", psu::StabilityPolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("sa", psu::SimpleAdaptivePolicy::GetTypeId()) &&
                        RegisterUpdatePolicy("none", psu::UpdatePolicy::GetTypeId());

} // namespace

PsuHelper
UpdatePolicyEntry::MakeRouting(Time holding, Presets presets) const
{
    return MakeRouting(holding, {}, std::move(presets));
}

PsuHelper
UpdatePolicyEntry::MakeRouting(Time holding,
                               const std::vector<DataRate>& tokenRates,
                               Presets presets) const
{
    if (IsDefaultChanged("ns3::psu::RoutingProtocol::UpdatePolicy"))
    {
        throw InputError("choose the update policy with --protocol");
    }
    if (const double scale = ToSeconds(holding) / USUAL_HOLDING_S; scale != 1)
    {
        ScaleClock(type, scale, presets);
    }
    if (!tokenRates.empty())
    {
        const DataRate largest = *std::max_element(tokenRates.begin(), tokenRates.end());
        if (const double scale = static_cast<double>(largest.GetBitRate()) / USUAL_LARGEST_BPS;
            scale != 1)
        {
            ScaleClasses(type, scale, presets);
        }
    }
    const ObjectFactory policy = presets.MakeFactory(type.GetName());
    if (!policy.Create<psu::UpdatePolicy>()->Piggybacks())
    {
        presets.Add("ns3::psu::RoutingProtocol::Reroute", BooleanValue(false));
    }
    presets.Record();
    PsuHelper routing;
    presets.ApplyTo(routing, "ns3::psu::RoutingProtocol");
    routing.Set("UpdatePolicy", ObjectFactoryValue(policy));
    return routing;
}

bool
RegisterUpdatePolicy(const std::string& name, TypeId policy)
{
    return CheckOwnType(name, policy, psu::UpdatePolicy::GetTypeId()) &&
           Entries().Add({name, policy});
}

const EntryList<UpdatePolicyEntry>&
GetUpdatePolicyEntries()
{
    return Entries();
}

} // namespace ns3::wsn
