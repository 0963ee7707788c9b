// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RPL_SETUP_H
#define WSN_RPL_SETUP_H

#include "ns3/net-device-container.h"
#include "ns3/wsn-packet-ledger.h"

namespace ns3::wsn
{

/// Installs IPv6 and RPL on a set of radios, over 6LoWPAN if their frames are too small for IPv6.
struct RplSetup
{
    std::string protocol; ///< One of GetProtocols().
    uint32_t root{0};     ///< The index of the root, whose prefix is fd00::/64. It never sleeps.

    /// \return the names that `protocol` may have
    static std::vector<std::string> GetProtocols();

    /// \return whether the name is one of them
    static bool Has(const std::string& protocol);

    /**
     * Installs it, with random streams from firstStream on, and shows the ledger every drop.
     * \return the address that each node has once it has joined
     * \throws InputError if the attributes describe no usable DODAG
     */
    std::vector<Address> Install(const NetDeviceContainer& devices,
                                 PacketLedger& ledger,
                                 int64_t firstStream) const;
};

} // namespace ns3::wsn

#endif // WSN_RPL_SETUP_H
