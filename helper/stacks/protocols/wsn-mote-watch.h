// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_MOTE_WATCH_H
#define WSN_MOTE_WATCH_H

#include "ns3/ipv6-address.h"
#include "ns3/net-device-container.h"
#include "ns3/wsn-results.h"

#include <deque>

namespace ns3::wsn
{

/// Follows each node of an RPL network: its battery, its duty cycle and its changes of parent.
class MoteWatch
{
  public:
    /**
     * Make it before the run, which it must outlive. The radios need energy models.
     * The results call the node of each of \p devices by its entry in \p ids. The node at index
     * \p sink is left out of the summaries.
     */
    MoteWatch(const NetDeviceContainer& devices,
              const std::vector<std::string>& ids,
              uint32_t sink);

    /// Adds each node's figures, and their summaries, as they stand now.
    void Report(Results& results) const;

  private:
    struct Mote
    {
        std::string id;
        Ptr<NetDevice> device;
        Ipv6Address lastParent;
        uint64_t parentChanges;
        std::optional<double> diedS;

        void OnParent(uint8_t instance, const Ipv6Address& from, const Ipv6Address& to);
        void OnPower(bool on);
    };

    std::deque<Mote> m_motes;
    uint32_t m_sink;
};

} // namespace ns3::wsn

#endif // WSN_MOTE_WATCH_H
