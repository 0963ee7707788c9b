// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PSU_ENTRY_H
#define WSN_PSU_ENTRY_H

#include "ns3/psu-helper.h"
#include "ns3/wsn-entry-list.h"
#include "ns3/wsn-presets.h"

namespace ns3::wsn
{

/// The mean length of a session, in seconds, that the update policies' defaults were chosen for.
constexpr double USUAL_HOLDING_S = 180;

/// All that the wired experiment knows of a way to spread link state.
struct UpdatePolicyEntry
{
    std::string name; ///< As in --protocol=NAME.
    TypeId type;      ///< A psu::UpdatePolicy.

    /**
     * \param holding the mean length of a session; a policy's clock follows it, since links change
     * as often as sessions end \param presets the experiment's \return the helper that installs PSU
     * with this policy \throws InputError if the user chose a policy by its attribute
     */
    PsuHelper MakeRouting(Time holding, Presets presets) const;
};

/// Adds a subclass of psu::UpdatePolicy to the wired experiment. \return whether it was added
bool RegisterUpdatePolicy(const std::string& name, TypeId policy);

/// \return the registry of update policies
const EntryList<UpdatePolicyEntry>& GetUpdatePolicyEntries();

} // namespace ns3::wsn

#endif // WSN_PSU_ENTRY_H
