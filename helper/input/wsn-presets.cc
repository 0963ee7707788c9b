// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-presets.h"

#include "wsn-attribute-flags.h"

#include "ns3/abort.h"
#include "ns3/string.h"

#include <cstdlib>

namespace ns3::wsn
{

namespace
{

/// ns-3 lets this variable go before a default, but not before a factory's value.
bool
IsSetInEnvironment(const std::string& name)
{
    const char* settings = std::getenv("NS_ATTRIBUTE_DEFAULT");
    return settings && (";" + std::string(settings)).find(";" + name + "=") != std::string::npos;
}

} // namespace

void
Presets::Add(const std::string& name, const AttributeValue& value)
{
    const auto attribute = FindAttribute(name);
    NS_ABORT_MSG_UNLESS(attribute, "There is no attribute " << name);
    const Ptr<AttributeValue> valid = attribute->checker->CreateValidValue(value);
    NS_ABORT_MSG_UNLESS(valid, "The preset value of " << name << " is not one that it can have");
    m_values.emplace(name, valid);
}

void
Presets::Add(const std::string& name, const std::string& text)
{
    Add(name, StringValue(text));
}

bool
Presets::IsSet(const std::string& name) const
{
    return IsDefaultChanged(name) || m_values.count(name) > 0;
}

void
Presets::ForEach(const std::string& type, const Setter& set) const
{
    const TypeId made = TypeId::LookupByName(type);
    for (const auto& [name, value] : m_values)
    {
        const size_t split = name.rfind("::");
        const TypeId owner = TypeId::LookupByName(name.substr(0, split));
        if ((made == owner || made.IsChildOf(owner)) && !IsDefaultChanged(name) &&
            !IsSetInEnvironment(name))
        {
            set(name.substr(split + 2), *value);
        }
    }
}

void
Presets::ApplyTo(Ptr<Object> object) const
{
    ForEach(object->GetInstanceTypeId().GetName(),
            [object](const auto& name, const auto& value) { object->SetAttribute(name, value); });
}

ObjectFactory
Presets::MakeFactory(const std::string& type) const
{
    ObjectFactory factory;
    factory.SetTypeId(type);
    ApplyTo(factory, type);
    return factory;
}

void
Presets::Record() const
{
    for (const auto& [name, value] : m_values)
    {
        RecordPreset(name, *value);
    }
}

} // namespace ns3::wsn
