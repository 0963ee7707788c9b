// SPDX-License-Identifier: GPL-2.0-only

#include "shr-helper.h"

#include "ns3/shr-routing-protocol.h"

namespace ns3
{

ShrHelper::ShrHelper()
    : Ipv4ShimHelper(shr::RoutingProtocol::GetTypeId())
{
}

ShrHelper*
ShrHelper::Copy() const
{
    return new ShrHelper(*this);
}

} // namespace ns3
