// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PRESETS_H
#define WSN_PRESETS_H

#include "ns3/object-factory.h"

#include <functional>
#include <map>
#include <string>

namespace ns3::wsn
{

/**
 * The attribute values of one experiment. They reach its objects through helpers and factories, and
 * change no default, so they do not affect another experiment in the same process.
 *
 * An attribute takes the first of: the user's value, from a flag or Config::SetDefault; the value
 * that was added here first; its class's default.
 */
class Presets
{
  public:
    /// Takes an attribute's short name and its value.
    using Setter = std::function<void(const std::string&, const AttributeValue&)>;

    /// Adds a value by its full name, such as ns3::aodv::RoutingProtocol::HelloInterval.
    void Add(const std::string& name, const AttributeValue& value);

    /// Adds a value that is written as text.
    void Add(const std::string& name, const std::string& text);

    /// \return whether the attribute has a value from the user, or a preset one
    bool IsSet(const std::string& name) const;

    /// Calls `set` with each value that objects of this type should get.
    void ForEach(const std::string& type, const Setter& set) const;

    /// Gives the values for objects of this type to a helper or factory that has `Set`.
    template <typename Helper>
    void ApplyTo(Helper& helper, const std::string& type) const
    {
        ForEach(type, [&helper](const auto& name, const auto& value) { helper.Set(name, value); });
    }

    /// Gives an object that already exists its values.
    void ApplyTo(Ptr<Object> object) const;

    /// \return a factory of this type, with its values
    ObjectFactory MakeFactory(const std::string& type) const;

    /// Lists the values among the parameters in the run's JSON.
    void Record() const;

  private:
    std::map<std::string, Ptr<const AttributeValue>> m_values;
};

} // namespace ns3::wsn

#endif // WSN_PRESETS_H
