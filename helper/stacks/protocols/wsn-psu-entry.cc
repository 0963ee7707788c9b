// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-psu-entry.h"

#include "ns3/double.h"
#include "ns3/psu-update-policy.h"
#include "ns3/wsn-attribute-flags.h"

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
    if (IsDefaultChanged("ns3::psu::RoutingProtocol::UpdatePolicy"))
    {
        throw InputError("choose the update policy with --protocol");
    }
    if (const double scale = ToSeconds(holding) / USUAL_HOLDING_S; scale != 1)
    {
        ScaleClock(type, scale, presets);
    }
    presets.Record();
    PsuHelper routing;
    presets.ApplyTo(routing, "ns3::psu::RoutingProtocol");
    routing.Set("UpdatePolicy", ObjectFactoryValue(presets.MakeFactory(type.GetName())));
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
