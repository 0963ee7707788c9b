// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-function-catalogue.h"

#include "rpl-node-readings.h"

#include "ns3/abort.h"
#include "ns3/simulation-singleton.h"

#include <algorithm>
#include <sstream>
#include <utility>

namespace ns3::rpl
{

namespace
{

/**
 * \return whether a node keeps its own class, given that it has the code point of the root's. A
 *         variant stays, as a user chose it for that node; a class that the root's refines does
 * not.
 */
bool
KeepsOwn(TypeId own, TypeId root)
{
    return own == root || !(ObjectiveFunction::IsBuiltIn(own) || root.IsChildOf(own));
}

/// \return what a root's factory passes on; a built-in function's attributes are each node's own
ObjectFactory
ForMembers(const ObjectFactory& root)
{
    const TypeId type = root.GetTypeId();
    return ObjectiveFunction::IsBuiltIn(type) ? ObjectFactory(type.GetName()) : root;
}

std::string
ToString(const ObjectFactory& factory)
{
    std::ostringstream text;
    text << factory;
    return text.str();
}

} // namespace

FunctionCatalogue&
FunctionCatalogue::Get()
{
    return *SimulationSingleton<FunctionCatalogue>::Get();
}

void
FunctionCatalogue::AddNode(const std::shared_ptr<NodeReadings>& readings)
{
    if (m_hasCustomFunction)
    {
        readings->EnableRssi();
    }
    else
    {
        m_nodesWithoutRssi.push_back(readings);
    }
}

Ptr<ObjectiveFunction>
FunctionCatalogue::CreateForRoot(uint32_t nodeId, uint8_t instanceId, const ObjectFactory& factory)
{
    const auto function = factory.Create<ObjectiveFunction>();
    const TypeId type = factory.GetTypeId();
    auto& entries = m_instances[instanceId];
    for (auto& [codePoint, earlier] : entries)
    {
        if (!earlier.hasMembers)
        {
            earlier.roots.erase(nodeId);
        }
    }

    Entry& entry = entries[function->GetCodePoint()];
    const auto isSameClass = [type](const auto& root) { return root.second.GetTypeId() == type; };
    NS_ABORT_MSG_IF(
        entry.hasMembers && std::none_of(entry.roots.begin(), entry.roots.end(), isSameClass),
        "RPL: nodes have joined instance "
            << +instanceId << " under " << entry.roots.begin()->second.GetTypeId().GetName()
            << ", and would not notice a change to " << type.GetName()
            << ", which has the same code point; override GetCodePoint in one of them");
    entry.roots[nodeId] = factory;

    if (!ObjectiveFunction::IsBuiltIn(type))
    {
        // Before the first DIO, so that the function has that DIO's RSSI.
        m_hasCustomFunction = true;
        for (const auto& node : std::exchange(m_nodesWithoutRssi, {}))
        {
            if (const auto readings = node.lock())
            {
                readings->EnableRssi();
            }
        }
    }
    return function;
}

Ptr<ObjectiveFunction>
FunctionCatalogue::CreateForMember(uint8_t instanceId, uint16_t codePoint, const ObjectFactory& own)
{
    const auto ownFunction = own.Create<ObjectiveFunction>();
    const bool hasCodePoint = ownFunction->GetCodePoint() == codePoint;
    auto& entries = m_instances[instanceId];
    const auto found = entries.find(codePoint);
    if (found == entries.end() || found->second.roots.empty())
    {
        // The DIO is from a root that this module does not run.
        return hasCodePoint ? ownFunction : ObjectiveFunction::ForCodePoint(codePoint);
    }

    Entry& entry = found->second;
    entry.hasMembers = true;
    const auto keepsOwn = [&own](const auto& root) {
        return KeepsOwn(own.GetTypeId(), root.second.GetTypeId());
    };
    if (hasCodePoint && std::all_of(entry.roots.begin(), entry.roots.end(), keepsOwn))
    {
        return ownFunction;
    }
    const ObjectFactory factory = ForMembers(entry.roots.begin()->second);
    for (const auto& [nodeId, root] : entry.roots)
    {
        const std::string other = ToString(ForMembers(root));
        NS_ABORT_MSG_IF(other != ToString(factory),
                        "RPL: the roots of instance "
                            << +instanceId << " run " << factory << " and " << other
                            << " under one code point, so other nodes cannot tell which to run; "
                               "give the roots the same ObjectiveFunction, or an instance each");
    }
    return factory.Create<ObjectiveFunction>();
}

} // namespace ns3::rpl
