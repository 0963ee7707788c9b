// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RULE_CHECKER_H
#define WSN_RULE_CHECKER_H

#include "ns3/attribute.h"

#include <string>
#include <utility>

namespace ns3::wsn
{

/**
 * Checks an attribute by a rule, so that a bad value is refused where it is set, and not when it
 * is first used.
 * \tparam Value the attribute's kind of value, such as StringValue
 * \tparam Base the class of checker by which ns-3's tools know that kind, such as StringChecker
 */
template <typename Value, typename Base>
class RuleChecker : public Base
{
  public:
    /// Says whether a value is allowed.
    using Rule = bool (*)(const Value& value);

    /**
     * \param typeName the name of Value, such as "ns3::StringValue"
     * \param rule what a value must pass
     * \param description the rule in words, for the attribute's help
     */
    RuleChecker(std::string typeName, Rule rule, std::string description)
        : m_typeName(std::move(typeName)),
          m_rule(rule),
          m_description(std::move(description))
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* typed = dynamic_cast<const Value*>(&value);
        return typed && m_rule(*typed);
    }

    std::string GetValueTypeName() const override
    {
        return m_typeName;
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_description;
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<Value>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        const auto* from = dynamic_cast<const Value*>(&source);
        auto* to = dynamic_cast<Value*>(&destination);
        if (!from || !to)
        {
            return false;
        }
        *to = *from;
        return true;
    }

  private:
    std::string m_typeName;
    Rule m_rule;
    std::string m_description;
};

} // namespace ns3::wsn

#endif // WSN_RULE_CHECKER_H
