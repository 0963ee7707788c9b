// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PLUGIN_H
#define WSN_PLUGIN_H

#include "ns3/type-id.h"

#include <string>

namespace ns3::wsn
{

/**
 * Loads a shared library, which registers what it brings as its static variables are made. Loading
 * the same file again does nothing.
 * \throws InputError if it cannot be loaded, or one of its entries was refused
 */
void LoadPlugin(const std::string& path);

/// \return whether LoadPlugin is at work
bool IsLoadingPlugin();

/// Makes LoadPlugin fail with this cause. An entry that no plug-in brought aborts the program.
void RefuseEntry(const std::string& cause);

/// \return whether the entry of this name gave a subclass of `base` that a factory can make, and
/// that no other entry has; if not, it refuses the entry
bool CheckOwnType(const std::string& name, TypeId type, TypeId base);

} // namespace ns3::wsn

#endif // WSN_PLUGIN_H
