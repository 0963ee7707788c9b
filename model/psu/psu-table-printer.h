// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_TABLE_PRINTER_H
#define PSU_TABLE_PRINTER_H

#include "psu-signalling.h"

#include <ostream>

namespace ns3::psu
{

/// Prints a started node's own links, its flows and, at a router, its global link-state database.
void PrintTables(std::ostream& os, const Context& context, const Signalling& signalling);

} // namespace ns3::psu

#endif // PSU_TABLE_PRINTER_H
