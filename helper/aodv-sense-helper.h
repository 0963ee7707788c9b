// SPDX-License-Identifier: GPL-2.0-only

#ifndef AODV_SENSE_HELPER_H
#define AODV_SENSE_HELPER_H

#include "wsn-ipv4-shim-helper.h"

namespace ns3
{

/// Installs AODV with local repair, as in SENSE: `stack.SetRoutingHelper(AodvSenseHelper())`.
class AodvSenseHelper : public wsn::Ipv4ShimHelper
{
  public:
    AodvSenseHelper();

    /// \return a copy that the caller owns
    AodvSenseHelper* Copy() const override;
};

} // namespace ns3

#endif // AODV_SENSE_HELPER_H
