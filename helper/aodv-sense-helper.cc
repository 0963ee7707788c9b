// SPDX-License-Identifier: GPL-2.0-only

#include "aodv-sense-helper.h"

#include "../model/baselines/aodv-sense-routing-protocol.h"

namespace ns3
{

AodvSenseHelper::AodvSenseHelper()
    : Ipv4ShimHelper(aodvsense::RoutingProtocol::GetTypeId())
{
}

AodvSenseHelper*
AodvSenseHelper::Copy() const
{
    return new AodvSenseHelper(*this);
}

} // namespace ns3
