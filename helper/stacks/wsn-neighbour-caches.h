// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NEIGHBOUR_CACHES_H
#define WSN_NEIGHBOUR_CACHES_H

#include "wsn-protocol-entry.h"

namespace ns3::wsn
{

/**
 * Tells each node the link-layer addresses of its neighbours. The module's own protocols read those
 * from frames, so the others are spared ARP and neighbour discovery too: one lost request would
 * cost them a neighbour for 100 s.
 */
class NeighbourCaches
{
  public:
    /// The devices are those that IP runs on, in the layout's order.
    NeighbourCaches(const NetDeviceContainer& devices, IpVersion ip);

    /**
     * Has each node learn the sender of every IP frame, for nodes that move. If this comes before
     * IP joins the devices, a sender is known by the time that its first frame is answered.
     */
    void LearnFromFrames() const;

    /// Introduces the nodes that start within range, once they have their addresses.
    void Fill(const Layout& layout, double range) const;

  private:
    NetDeviceContainer m_devices;
    IpVersion m_ip;
};

} // namespace ns3::wsn

#endif // WSN_NEIGHBOUR_CACHES_H
