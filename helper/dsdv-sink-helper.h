// SPDX-License-Identifier: GPL-2.0-only

#ifndef DSDV_SINK_HELPER_H
#define DSDV_SINK_HELPER_H

#include "wsn-ipv4-shim-helper.h"

namespace ns3
{

/// Installs DSDV that advertises only sinks: `stack.SetRoutingHelper(DsdvSinkHelper())`.
class DsdvSinkHelper : public wsn::Ipv4ShimHelper
{
  public:
    DsdvSinkHelper();

    /// \return a copy that the caller owns
    DsdvSinkHelper* Copy() const override;

    /// Lets packets be sent to a node, once the stack is installed on it. There may be several.
    static void MakeSink(Ptr<Node> node);
};

} // namespace ns3

#endif // DSDV_SINK_HELPER_H
