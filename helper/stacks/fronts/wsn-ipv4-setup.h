// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_IPV4_SETUP_H
#define WSN_IPV4_SETUP_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/wsn-ip-drops.h"
#include "ns3/wsn-layout.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn
{

/// Installs IPv4 and a protocol from the registry on a set of radios, outside an experiment.
struct Ipv4Setup
{
    std::string protocol;    ///< One of GetProtocols().
    double range{0};         ///< Baselines know the link-layer address of each node this near.
    std::vector<Flow> flows; ///< AODV's timers are fitted to them, and their sinks are PRIMAR's.
    bool moving{false}; ///< If so, baselines learn addresses from frames; AODV keeps its timers.

    /// \return the names that `protocol` may have
    static std::vector<std::string> GetProtocols();

    /**
     * Installs it, with random streams from firstStream on, and shows the ledger every drop.
     * \return each node's address
     */
    std::vector<Address> Install(const NetDeviceContainer& devices,
                                 const Layout& layout,
                                 PacketLedger& ledger,
                                 int64_t firstStream) const;

    /// \return what tells the protocol each packet's priority and deadline; empty if it has no use
    /// for them
    Traffic::Marker GetMarker() const;
};

} // namespace ns3::wsn

#endif // WSN_IPV4_SETUP_H
