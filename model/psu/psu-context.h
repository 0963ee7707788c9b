// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_CONTEXT_H
#define PSU_CONTEXT_H

#include "psu-link-state.h"
#include "psu-port.h"

namespace ns3::psu
{

/// What the parts of one node's protocol share.
struct Context
{
    /// Makes a context that has not started.
    explicit Context(const Parameters& values)
        : parameters(values)
    {
    }

    /// \return whether the port joins two routers
    bool IsCore(PortId port) const
    {
        return global && plan.topology->HasLink(plan.home.router, port);
    }

    /// \return the size of the largest Message that every link carries
    uint32_t GetMaxMessageSize() const
    {
        constexpr uint32_t PPP_HEADER = 2;
        return plan.mtu + PPP_HEADER - MESSAGE_OVERHEAD;
    }

    /// \return a packet that holds the message
    static Ptr<Packet> Pack(const Message& message)
    {
        const auto packet = Create<Packet>();
        packet->AddHeader(message);
        return packet;
    }

    const Parameters& parameters;             ///< The attributes.
    bool started{false};                      ///< Whether the members below are filled in.
    Plan plan;                                ///< The node's configuration.
    std::vector<std::unique_ptr<Port>> ports; ///< By PortId.
    LocalDatabase local;                      ///< The LLSDB.
    std::optional<GlobalDatabase> global;     ///< The GLSDB; a host has none.
    Statistics statistics;                    ///< What the node has done.
};

} // namespace ns3::psu

#endif // PSU_CONTEXT_H
