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

/// The largest token rate, in b/s, that they were chosen for.
constexpr double USUAL_LARGEST_BPS = 20e6;

/// All that the wired experiment knows of a way to spread link state.
struct UpdatePolicyEntry
{
    std::string name; ///< As in --protocol=NAME.
    TypeId type;      ///< A psu::UpdatePolicy.

    /**
     * Rerouting is part of PSU's proposal, so a policy that does not piggyback gets plain source
     * routing, unless the user or the presets set Reroute.
     *
     * \param holding the mean length of a session, which a policy's clock follows
     * \param tokenRates what sessions ask for; a policy's classes follow the largest
     * \param presets the experiment's
     * \return the helper that installs PSU with this policy
     * \throws InputError if the user chose a policy by its attribute
     */
    PsuHelper MakeRouting(Time holding,
                          const std::vector<DataRate>& tokenRates,
                          Presets presets) const;

    /// \return the same, for the paper's token rates
    PsuHelper MakeRouting(Time holding, Presets presets) const;
};

/// Adds a subclass of psu::UpdatePolicy to the wired experiment. \return whether it was added
bool RegisterUpdatePolicy(const std::string& name, TypeId policy);

/// \return the registry of update policies
const EntryList<UpdatePolicyEntry>& GetUpdatePolicyEntries();

} // namespace ns3::wsn

#endif // WSN_PSU_ENTRY_H
