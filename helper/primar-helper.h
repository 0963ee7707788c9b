// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_HELPER_H
#define PRIMAR_HELPER_H

#include "wsn-ipv4-shim-helper.h"

namespace ns3
{

/// Installs PRIMAR: `stack.SetRoutingHelper(PrimarHelper())`.
class PrimarHelper : public wsn::Ipv4ShimHelper
{
  public:
    PrimarHelper();

    /// \return a copy that the caller owns
    PrimarHelper* Copy() const override;

    /// Makes a node a sink, once the stack is installed on it. There may be several.
    static void MakeSink(Ptr<Node> node);
};

} // namespace ns3

#endif // PRIMAR_HELPER_H
