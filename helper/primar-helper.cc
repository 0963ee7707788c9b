// SPDX-License-Identifier: GPL-2.0-only

#include "primar-helper.h"

#include "ns3/primar-routing-protocol.h"

namespace ns3
{

PrimarHelper::PrimarHelper()
    : Ipv4ShimHelper(primar::RoutingProtocol::GetTypeId())
{
}

PrimarHelper*
PrimarHelper::Copy() const
{
    return new PrimarHelper(*this);
}

void
PrimarHelper::MakeSink(Ptr<Node> node)
{
    const auto protocol = node->GetObject<primar::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(protocol, "Install the stack with a PrimarHelper before making a sink");
    protocol->MakeSink();
}

} // namespace ns3
