// SPDX-License-Identifier: GPL-2.0-only

#include "psu-helper.h"

#include "ns3/psu-routing-protocol.h"
#include "ns3/simulator.h"

namespace ns3
{

PsuHelper::PsuHelper()
    : Ipv4ShimHelper(psu::RoutingProtocol::GetTypeId())
{
}

PsuHelper*
PsuHelper::Copy() const
{
    return new PsuHelper(*this);
}

void
PsuHelper::Reserve(Ptr<Node> node,
                   const psu::FlowSpec& spec,
                   Time start,
                   Time stop,
                   psu::OutcomeCallback callback)
{
    const auto protocol = node->GetObject<psu::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(protocol, "Install the stack with a PsuHelper before reserving a flow");
    NS_ABORT_MSG_IF(start.IsStrictlyNegative() || stop <= start,
                    "A PSU flow must start now or later, and stop after it starts");
    Simulator::ScheduleWithContext(node->GetId(), start, [=] {
        const psu::FlowId flow = protocol->Reserve(spec, callback);
        Simulator::Schedule(stop - start, &psu::RoutingProtocol::Release, protocol, flow);
    });
}

} // namespace ns3
