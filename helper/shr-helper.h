// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_HELPER_H
#define SHR_HELPER_H

#include "wsn-ipv4-shim-helper.h"

namespace ns3
{

/// Installs Self-Healing Routing: `stack.SetRoutingHelper(ShrHelper())`.
class ShrHelper : public wsn::Ipv4ShimHelper
{
  public:
    ShrHelper();

    /// \return a copy that the caller owns
    ShrHelper* Copy() const override;
};

} // namespace ns3

#endif // SHR_HELPER_H
