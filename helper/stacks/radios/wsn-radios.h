// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIOS_H
#define WSN_RADIOS_H

#include "ns3/wsn-radio-entry.h"
#include "ns3/wsn-radio-helper.h"

namespace ns3::wsn
{

/// \return the entry of a radio that is built on this module's channel, by a helper that `make`
/// returns. It gets the presets, random streams, captures, energy and measured links.
RadioEntry MakeRadioEntry(const std::string& name,
                          std::function<WsnRadioHelper(const RadioRequest&)> make);

} // namespace ns3::wsn

#endif // WSN_RADIOS_H
