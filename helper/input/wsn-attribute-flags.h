// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ATTRIBUTE_FLAGS_H
#define WSN_ATTRIBUTE_FLAGS_H

/**
 * \file
 * ns-3's attribute defaults and global values, as flags and as a run's parameters.
 */

#include "wsn-json.h"

#include "ns3/attribute.h"
#include "ns3/type-id.h"

#include <functional>

namespace ns3::wsn
{

/// \return the attribute of a full name, such as ns3::shr::RoutingProtocol::Lambda, if there is one
std::optional<TypeId::AttributeInformation> FindAttribute(const std::string& name);

/**
 * Sets a global value such as RngRun, or a default such as ns3::shr::RoutingProtocol::Lambda.
 * \return false if there is none of that name
 * \throws InputError for a bad value, at which ns-3 itself would abort
 */
bool SetAttributeFlag(const std::string& name, const std::string& text);

/**
 * As SetAttributeFlag.
 * \return what restores the old value, unless another has been set since; empty if there is no
 * such name
 */
std::function<void()> SetAttributeFlagUndoably(const std::string& name, const std::string& text);

/// \return whether the attribute's default is no longer the one that its class gave it
bool IsDefaultChanged(const std::string& name);

/// Sets an attribute's default for the whole process, unless the user has set it. Presets does
/// the same for one experiment.
void SuggestDefault(const std::string& name, const AttributeValue& value);

/// Has AddChangedAttributes list a value that an experiment gave its objects.
void RecordPreset(const std::string& name, const AttributeValue& value);

/// Begins a new list of such values.
void ForgetPresets();

/// Adds the seed, the run number, the presets, and each global value and default that was changed.
void AddChangedAttributes(Json& parameters);

} // namespace ns3::wsn

#endif // WSN_ATTRIBUTE_FLAGS_H
