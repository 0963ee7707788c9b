// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_HELPER_H
#define PSU_HELPER_H

#include "wsn-ipv4-shim-helper.h"

#include "ns3/psu-flow.h"

namespace ns3
{

/// Installs PSU on hosts and routers alike: `stack.SetRoutingHelper(PsuHelper())`.
class PsuHelper : public wsn::Ipv4ShimHelper
{
  public:
    PsuHelper();

    /// \return a copy that the caller owns
    PsuHelper* Copy() const override;

    /**
     * Chooses how link state spreads.
     * \param type a subclass of psu::UpdatePolicy, such as "ns3::psu::ThresholdPolicy"
     * \param attributes its attributes: a name and a value for each
     */
    template <typename... Attributes>
    void SetUpdatePolicy(const std::string& type, Attributes&&... attributes)
    {
        ObjectFactory factory(type);
        factory.Set(std::forward<Attributes>(attributes)...);
        Set("UpdatePolicy", ObjectFactoryValue(factory));
    }

    /**
     * Has a node, once the stack is installed on it, ask for a flow and later release it.
     *
     * It asks for \p spec at \p start, and releases it at \p stop, which must be later. Both count
     * from now. \p callback hears the answer.
     */
    static void Reserve(Ptr<Node> node,
                        const psu::FlowSpec& spec,
                        Time start,
                        Time stop,
                        psu::OutcomeCallback callback = psu::OutcomeCallback());
};

} // namespace ns3

#endif // PSU_HELPER_H
