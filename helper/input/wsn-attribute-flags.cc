// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-attribute-flags.h"

#include "wsn-input.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/integer.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/type-id.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <cstdlib>
#include <map>
#include <set>

namespace ns3::wsn
{

namespace
{

/// RngSeed must be a valid seed of MRG32k3a's smaller modulus.
constexpr double MAX_SEED = 4294944442;

/// \return the type that declares an attribute, and the attribute's index in it
std::optional<std::pair<TypeId, size_t>>
Locate(const std::string& name)
{
    const size_t split = name.rfind("::");
    TypeId type;
    if (split != std::string::npos && TypeId::LookupByNameFailSafe(name.substr(0, split), &type))
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            if (type.GetAttribute(i).name == name.substr(split + 2))
            {
                return std::pair(type, i);
            }
        }
    }
    return std::nullopt;
}

/// \return the text as ns-3 can safely parse it for this kind of value, if it is of that kind
std::optional<std::string>
Vet(const AttributeChecker& checker, const std::string& text)
{
    const std::string kind = checker.GetValueTypeName();
    if (kind == "ns3::TimeValue")
    {
        const auto time = ParseTime(text);
        return time ? std::optional(std::to_string(time->GetNanoSeconds()) + "ns") : std::nullopt;
    }
    bool valid = true;
    if (kind == "ns3::DoubleValue")
    {
        valid = ParseNumber(text).has_value();
    }
    else if (kind == "ns3::UintegerValue" || kind == "ns3::IntegerValue")
    {
        const size_t digits = kind == "ns3::IntegerValue" && boost::starts_with(text, "-") ? 1 : 0;
        valid = text.size() > digits && text.size() < 16 &&
                text.find_first_not_of("0123456789", digits) == std::string::npos;
    }
    else if (boost::starts_with(kind, "ns3::EnumValue"))
    {
        std::set<std::string> names;
        boost::split(names, checker.GetUnderlyingTypeInformation(), boost::is_any_of("|"));
        valid = names.count(text) > 0;
    }
    else if (boost::ends_with(kind, "ObjectFactoryValue") || kind == "ns3::PointerValue")
    {
        TypeId type;
        valid = TypeId::LookupByNameFailSafe(text.substr(0, text.find('[')), &type);
    }
    return valid ? std::optional(text) : std::nullopt;
}

/// ns-3 writes an object as its address. These are the flags' own texts, by what it writes.
std::map<std::string, std::string>&
GivenTexts()
{
    static std::map<std::string, std::string> texts;
    return texts;
}

bool
MayHoldObject(const AttributeValue& value)
{
    return dynamic_cast<const PointerValue*>(&value) ||
           dynamic_cast<const ObjectFactoryValue*>(&value);
}

Json
ToJson(const AttributeValue& value, Ptr<const AttributeChecker> checker)
{
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return ToSeconds(time->Get());
    }
    if (const auto* truth = dynamic_cast<const BooleanValue*>(&value))
    {
        return truth->Get();
    }
    if (const auto* real = dynamic_cast<const DoubleValue*>(&value))
    {
        return real->Get();
    }
    if (const auto* count = dynamic_cast<const UintegerValue*>(&value))
    {
        return count->Get();
    }
    if (const auto* integer = dynamic_cast<const IntegerValue*>(&value))
    {
        return integer->Get();
    }
    const std::string written = value.SerializeToString(checker);
    if (const auto given = GivenTexts().find(written);
        MayHoldObject(value) && given != GivenTexts().end())
    {
        return given->second;
    }
    if (const auto* pointer = dynamic_cast<const PointerValue*>(&value))
    {
        return pointer->GetObject() ? Json(pointer->GetObject()->GetInstanceTypeId().GetName())
                                    : Json();
    }
    return written;
}

/// ns-3 does not tell which global values were changed.
std::set<std::string>&
RecordedGlobals()
{
    static std::set<std::string> names{"RngRun", "RngSeed"};
    return names;
}

/// The presets of this run, by name. They are kept only to be reported.
std::map<std::string, Json>&
RecordedPresets()
{
    static std::map<std::string, Json> values;
    return values;
}

GlobalValue*
FindGlobal(const std::string& name)
{
    auto it = std::find_if(GlobalValue::Begin(), GlobalValue::End(), [&name](GlobalValue* global) {
        return global->GetName() == name;
    });
    return it == GlobalValue::End() ? nullptr : *it;
}

} // namespace

std::optional<TypeId::AttributeInformation>
FindAttribute(const std::string& name)
{
    const auto place = Locate(name);
    return place ? std::optional(place->first.GetAttribute(place->second)) : std::nullopt;
}

bool
SetAttributeFlag(const std::string& name, const std::string& text)
{
    GlobalValue* global = FindGlobal(name);
    const auto attribute = FindAttribute(name);
    if (!global && !attribute)
    {
        return false;
    }
    const Ptr<const AttributeChecker> checker = global ? global->GetChecker() : attribute->checker;
    const auto vetted = Vet(*checker, text);
    if (name == "RngSeed" && !(vetted && ParseNumber(text) >= 1 && ParseNumber(text) <= MAX_SEED))
    {
        throw InputError("--RngSeed must be from 1 to " + FormatNumber(MAX_SEED) + ", not " +
                         Quote(text));
    }
    if (!vetted || !checker->CreateValidValue(StringValue(*vetted)))
    {
        const bool canExplain = checker->HasUnderlyingTypeInformation();
        throw InputError(
            "--" + name + " cannot be " + Quote(text) + "; it takes " +
            (canExplain ? checker->GetUnderlyingTypeInformation() : checker->GetValueTypeName()));
    }
    if (global)
    {
        global->SetValue(StringValue(*vetted));
        RecordedGlobals().insert(name);
    }
    else
    {
        Config::SetDefault(name, StringValue(*vetted));
        if (const auto value = FindAttribute(name)->initialValue; MayHoldObject(*value))
        {
            GivenTexts()[value->SerializeToString(checker)] = text;
        }
    }
    return true;
}

std::function<void()>
SetAttributeFlagUndoably(const std::string& name, const std::string& text)
{
    if (GlobalValue* global = FindGlobal(name))
    {
        const auto read = [global] {
            StringValue value;
            global->GetValue(value);
            return value.Get();
        };
        const std::string before = read();
        const bool wasRecorded = RecordedGlobals().count(name) > 0;
        SetAttributeFlag(name, text);
        return [=, after = read()] {
            if (read() == after)
            {
                global->SetValue(StringValue(before));
            }
            if (!wasRecorded)
            {
                RecordedGlobals().erase(name);
            }
        };
    }
    const auto place = Locate(name);
    if (!place)
    {
        return {};
    }
    const auto before = FindAttribute(name)->initialValue;
    SetAttributeFlag(name, text);
    return [=, after = FindAttribute(name)->initialValue] {
        if (FindAttribute(name)->initialValue == after)
        {
            TypeId(place->first).SetAttributeInitialValue(place->second, before);
        }
    };
}

bool
IsDefaultChanged(const std::string& name)
{
    const auto attribute = FindAttribute(name);
    NS_ABORT_MSG_UNLESS(attribute, "There is no attribute " << name);
    return attribute->initialValue != attribute->originalInitialValue;
}

void
SuggestDefault(const std::string& name, const AttributeValue& value)
{
    if (!IsDefaultChanged(name))
    {
        Config::SetDefault(name, value);
    }
}

void
RecordPreset(const std::string& name, const AttributeValue& value)
{
    RecordedPresets()[name] = ToJson(value, FindAttribute(name).value().checker);
}

void
ForgetPresets()
{
    RecordedPresets().clear();
}

void
AddChangedAttributes(Json& parameters)
{
    for (const std::string& name : RecordedGlobals())
    {
        const GlobalValue* global = FindGlobal(name);
        const Ptr<AttributeValue> value = global->GetChecker()->Create();
        global->GetValue(*value);
        parameters[name] = ToJson(*value, global->GetChecker());
    }
    // Sorted, because the order in which types are registered depends on the linker.
    std::map<std::string, Json> changed = RecordedPresets();
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const auto attribute = type.GetAttribute(j);
            if (attribute.initialValue != attribute.originalInitialValue)
            {
                changed[type.GetName() + "::" + attribute.name] =
                    ToJson(*attribute.initialValue, attribute.checker);
            }
        }
    }
    for (const char* variable : {"NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE"})
    {
        if (const char* setting = std::getenv(variable))
        {
            changed[variable] = setting;
        }
    }
    for (const auto& [name, value] : changed)
    {
        parameters[name] = value;
    }
}

} // namespace ns3::wsn
