// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_AODV_LINK_FEEDBACK_H
#define WSN_AODV_LINK_FEEDBACK_H

#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/wsn-link.h"

#include <map>

namespace ns3::wsn
{

/**
 * Tells ns-3's AODV of each unicast that a node's MAC gives up, as section 6.10 of RFC 3561
 * intends.
 *
 * That AODV listens only to Wi-Fi, and even there overlooks some breaks. It has no call for them,
 * but it does act on a route error from the next hop. So the node is handed such a message, which
 * never goes on the air. It drops the routes through that neighbour, and tells its precursors.
 */
class AodvLinkFeedback : public Object
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return whether it is enabled, and the device reports its unicasts
    bool Serves(Ptr<NetDevice> device) const;

    /// Starts watching the devices, which have their addresses. Their links keep this alive.
    void Install(const NetDeviceContainer& devices);

  private:
    static void OnUnicast(Ptr<AodvLinkFeedback> self,
                          NetDevice* device,
                          const UnicastOutcome& outcome);

    bool m_enabled{true};
    std::map<Address, Ipv4Address> m_addresses; ///< Of every node, by its link-layer address.
    std::map<std::pair<NetDevice*, Address>, Time> m_lastReports; ///< By device and neighbour.
};

} // namespace ns3::wsn

#endif // WSN_AODV_LINK_FEEDBACK_H
