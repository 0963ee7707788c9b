// SPDX-License-Identifier: GPL-2.0-only

#include "dsdv-sink-helper.h"

#include "../model/baselines/dsdv-sink-routing-protocol.h"

namespace ns3
{

DsdvSinkHelper::DsdvSinkHelper()
    : Ipv4ShimHelper(dsdvsink::RoutingProtocol::GetTypeId())
{
}

DsdvSinkHelper*
DsdvSinkHelper::Copy() const
{
    return new DsdvSinkHelper(*this);
}

void
DsdvSinkHelper::MakeSink(Ptr<Node> node)
{
    const auto protocol = node->GetObject<dsdvsink::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(protocol, "Install the stack with a DsdvSinkHelper before making a sink");
    protocol->MakeSink();
}

} // namespace ns3
