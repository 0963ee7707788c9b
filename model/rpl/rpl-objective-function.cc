// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-objective-function.h"

#include "ns3/object-factory.h"

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(ObjectiveFunction);

TypeId
ObjectiveFunction::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::rpl::ObjectiveFunction").SetParent<Object>().SetGroupName("WsnRouting");
    return tid;
}

Ptr<ObjectiveFunction>
ObjectiveFunction::ForCodePoint(uint16_t codePoint)
{
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        TypeId type = TypeId::GetRegistered(i);
        // A TypeId that was never given a parent cannot be asked about its ancestors.
        if (type.HasConstructor() && type.GetParent().GetUid() != 0 && type.IsChildOf(GetTypeId()))
        {
            auto function = ObjectFactory(type.GetName()).Create<ObjectiveFunction>();
            if (function->GetCodePoint() == codePoint)
            {
                return function;
            }
        }
    }
    return nullptr;
}

Metrics
ObjectiveFunction::GetRootMetrics(uint16_t /* minHopRankIncrease */) const
{
    return {};
}

bool
ObjectiveFunction::ShouldSwitch(const Offer& /* current */,
                                double currentCost,
                                double bestCost) const
{
    return bestCost < currentCost;
}

uint32_t
ObjectiveFunction::GetParentSetSize() const
{
    return 3;
}

uint32_t
ObjectiveFunction::GetLargestStep(uint16_t /* minHopRankIncrease */) const
{
    return 1;
}

Metrics
ObjectiveFunction::Summarise(const std::vector<const Offer*>& parents) const
{
    return parents.front()->path;
}

std::string
ObjectiveFunction::FindFault() const
{
    return {};
}

} // namespace ns3::rpl
