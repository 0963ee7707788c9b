// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-objective-function.h"

#include "rpl-fuzzy.h"
#include "rpl-mrhof.h"
#include "rpl-of0.h"

#include "ns3/object-factory.h"

#include <algorithm>

namespace ns3::rpl
{

NS_OBJECT_ENSURE_REGISTERED(ObjectiveFunction);

namespace
{

const std::vector<TypeId>&
GetBuiltInTypes()
{
    static const std::vector<TypeId> types{Of0::GetTypeId(),
                                           Mrhof::GetTypeId(),
                                           Fuzzy::GetTypeId(),
                                           Additive::GetTypeId(),
                                           Lexicographic::GetTypeId()};
    return types;
}

/// \return an object of the type if it has this code point, or null
Ptr<ObjectiveFunction>
CreateWithCodePoint(TypeId type, uint16_t codePoint)
{
    auto function = ObjectFactory(type.GetName()).Create<ObjectiveFunction>();
    return function->GetCodePoint() == codePoint ? function : nullptr;
}

} // namespace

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
    // These come first, so that no other class is even constructed in a run that needs none.
    for (const TypeId& type : GetBuiltInTypes())
    {
        if (auto function = CreateWithCodePoint(type, codePoint))
        {
            return function;
        }
    }
    Ptr<ObjectiveFunction> owner;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        TypeId type = TypeId::GetRegistered(i);
        // A TypeId that was never given a parent cannot be asked about its ancestors.
        if (type.HasConstructor() && type.GetParent().GetUid() != 0 &&
            type.IsChildOf(GetTypeId()) && (!owner || owner->GetInstanceTypeId().IsChildOf(type)))
        {
            auto function = CreateWithCodePoint(type, codePoint);
            owner = function ? function : owner;
        }
    }
    return owner;
}

bool
ObjectiveFunction::IsBuiltIn(TypeId type)
{
    const auto& types = GetBuiltInTypes();
    return std::find(types.begin(), types.end(), type) != types.end();
}

void
ObjectiveFunction::SetLocalNode(const std::shared_ptr<const LocalNode>& node)
{
    m_localNode = node;
}

const LocalNode&
ObjectiveFunction::GetLocalNode() const
{
    static const LocalNode none{};
    m_readsLocalNode = true;
    const auto node = m_localNode.lock();
    return node ? *node : none;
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
