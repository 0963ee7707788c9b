// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_REGISTRY_H
#define WSN_REGISTRY_H

/**
 * \file
 * All that a plug-in needs to add a protocol, a radio, an objective function or an update policy.
 */

#include "ns3/wsn-protocol-entry.h"
#include "ns3/wsn-psu-entry.h"
#include "ns3/wsn-radio-entry.h"
#include "ns3/wsn-radios.h"
#include "ns3/wsn-routing-install.h"
#include "ns3/wsn-rpl-entry.h"

#endif // WSN_REGISTRY_H
