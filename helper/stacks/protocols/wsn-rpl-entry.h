// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RPL_ENTRY_H
#define WSN_RPL_ENTRY_H

#include "ns3/wsn-protocol-entry.h"

namespace ns3::wsn
{

/// \return the entry of RPL with this subclass of rpl::ObjectiveFunction, to change and register
ProtocolEntry MakeRplEntry(const std::string& name, TypeId function);

/// Adds RPL with this subclass of rpl::ObjectiveFunction as a protocol. \return whether it was
/// added
bool RegisterObjectiveFunction(const std::string& name, TypeId function);

} // namespace ns3::wsn

#endif // WSN_RPL_ENTRY_H
