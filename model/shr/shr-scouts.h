// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_SCOUTS_H
#define SHR_SCOUTS_H

#include "shr-parameters.h"

#include "ns3/ipv4-address.h"

#include <map>
#include <set>

namespace ns3::shr
{

/**
 * Decides when a flow has outgrown its hop limit. The limit follows the source's distance, so once
 * every path is longer, no packet arrives to show it. A few packets, the scouts, therefore get a
 * longer limit. If only they arrive, or not even they, the target renews every node's distance to
 * it with a flood.
 */
class Scouts
{
  public:
    /// \param parameters must outlive this object
    explicit Scouts(const Parameters& parameters);

    /// Counts a packet that this node sends. \return whether it is to be a scout
    bool CountDeparture(Ipv4Address target);

    /**
     * Counts a packet that has reached this node.
     * \return whether it is a scout, and nothing else has come from its origin since the last one
     */
    bool CountArrival(Ipv4Address origin, bool isScout);

    /**
     * Spaces out the floods that renew the distances to one target.
     * \return whether one may start now; if so, the next must wait
     */
    bool ClaimRenewal(Ipv4Address target, Time now);

  private:
    const Parameters& m_parameters;
    std::map<Ipv4Address, uint32_t> m_sentSinceScout; ///< By target.
    std::set<Ipv4Address> m_heardSinceScout;          ///< Origins.
    std::map<Ipv4Address, Time> m_nextRenewal;        ///< By target.
};

} // namespace ns3::shr

#endif // SHR_SCOUTS_H
