// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ACKED_LINKS_H
#define WSN_ACKED_LINKS_H

#include "wsn-graph-network.h"

#include <set>

namespace ns3::wsn::test
{

/// Senders, and the nodes that miss them.
using Cuts = std::set<std::pair<uint32_t, uint32_t>>;

/// Gives a SimpleNetDevice the feedback of a MAC that acknowledges.
class AckedLink : public Link
{
  public:
    bool ReportsUnicasts() const override
    {
        return true;
    }

    void Report(const UnicastOutcome& outcome)
    {
        m_unicastTrace(outcome);
    }
};

/// Loses the frames that cross a cut. If \p acked, each unicast's sender is told its outcome.
inline void
ApplyCuts(GraphNetwork& network, const Cuts& cuts, bool acked = true)
{
    const NetDeviceContainer& devices = network.devices;
    for (uint32_t i = 0; i < devices.GetN() && acked; ++i)
    {
        devices.Get(i)->AggregateObject(CreateObject<AckedLink>());
    }
    network.channel->loses = [&, acked](const GraphChannel::Frame& frame, uint32_t hearer) {
        const bool isLost = cuts.count({frame.sender, hearer}) > 0;
        if (acked && devices.Get(hearer)->GetAddress() == Address(frame.to))
        {
            const bool isAcked = !isLost && cuts.count({hearer, frame.sender}) == 0;
            Simulator::ScheduleNow(&AckedLink::Report,
                                   DynamicCast<AckedLink>(Link::Of(devices.Get(frame.sender))),
                                   UnicastOutcome{frame.packet, frame.to, isAcked, 1, {}, {}});
        }
        return isLost;
    };
}

} // namespace ns3::wsn::test

#endif // WSN_ACKED_LINKS_H
