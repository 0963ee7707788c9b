// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_ROUTING_INSTALL_H
#define WSN_ROUTING_INSTALL_H

#include "wsn-protocol-entry.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6-routing-helper.h"
#include "ns3/ipv6-routing-protocol.h"

namespace ns3::wsn
{

/// Installs IPv4 with this routing on every node. \return the first random stream that is left
int64_t InstallIpv4(const Ipv4RoutingHelper& routing, const Deployment& deployment);

/// Installs IPv6 with this routing on every node. \return the first random stream that is left
int64_t InstallIpv6(const Ipv6RoutingHelper& routing, const Deployment& deployment);

/// The routing helper of a protocol that has none: it makes one on each node, with the presets.
template <typename Protocol>
class PlainRoutingHelper
    : public std::conditional_t<std::is_base_of_v<Ipv4RoutingProtocol, Protocol>,
                                Ipv4RoutingHelper,
                                Ipv6RoutingHelper>
{
  public:
    /// What Create returns.
    using Base = std::conditional_t<std::is_base_of_v<Ipv4RoutingProtocol, Protocol>,
                                    Ipv4RoutingProtocol,
                                    Ipv6RoutingProtocol>;

    /// \param presets the experiment's
    explicit PlainRoutingHelper(Presets presets)
        : m_presets(std::move(presets))
    {
    }

    PlainRoutingHelper* Copy() const override
    {
        return new PlainRoutingHelper(*this);
    }

    Ptr<Base> Create(Ptr<Node> node) const override
    {
        const auto protocol = CreateObject<Protocol>();
        m_presets.ApplyTo(protocol);
        node->AggregateObject(protocol);
        return protocol;
    }

  private:
    Presets m_presets;
};

/// Whether T has an AssignStreams that takes these arguments.
///@{
template <typename Void, typename T, typename... Arguments>
constexpr bool ASSIGNS_STREAMS = false;
template <typename T, typename... Arguments>
constexpr bool ASSIGNS_STREAMS<
    std::void_t<decltype(std::declval<T&>().AssignStreams(std::declval<Arguments>()...))>,
    T,
    Arguments...> = true;

///@}

/// Whether T has a MakeSink.
///@{
template <typename T, typename = void>
constexpr bool HAS_MAKE_SINK = false;
template <typename T>
constexpr bool HAS_MAKE_SINK<T, std::void_t<decltype(std::declval<T&>().MakeSink())>> = true;

///@}

/// Installs IP with this helper's routing, and fixes its random streams if it has AssignStreams.
/// \return the first random stream that is left
template <typename Helper>
int64_t
InstallRouting(Helper routing, const Deployment& deployment)
{
    int64_t stream = 0;
    if constexpr (std::is_base_of_v<Ipv4RoutingHelper, Helper>)
    {
        stream = InstallIpv4(routing, deployment);
    }
    else
    {
        stream = InstallIpv6(routing, deployment);
    }
    if constexpr (ASSIGNS_STREAMS<void, Helper, NodeContainer, int64_t>)
    {
        stream += routing.AssignStreams(deployment.nodes, stream);
    }
    return stream;
}

/// As InstallRouting, for a class of protocol that has no helper.
template <typename Protocol>
int64_t
InstallProtocol(const Deployment& deployment)
{
    int64_t stream = InstallRouting(PlainRoutingHelper<Protocol>(deployment.presets), deployment);
    if constexpr (ASSIGNS_STREAMS<void, Protocol, int64_t>)
    {
        for (uint32_t i = 0; i < deployment.nodes.GetN(); ++i)
        {
            stream += deployment.nodes.Get(i)->GetObject<Protocol>()->AssignStreams(stream);
        }
    }
    return stream;
}

/// \return the entry of an Ipv4RoutingProtocol that this helper makes
template <typename Helper>
ProtocolEntry
MakeIpv4Entry(const std::string& name, const Helper& routing)
{
    static_assert(std::is_base_of_v<Ipv4RoutingHelper, Helper>, "Give an Ipv4RoutingHelper");
    ProtocolEntry entry{name, IpVersion::V4};
    entry.install = [routing](const Deployment& deployment) {
        return InstallRouting(routing, deployment);
    };
    return entry;
}

/// \return the entry of an Ipv6RoutingProtocol that this helper makes
template <typename Helper>
ProtocolEntry
MakeIpv6Entry(const std::string& name, const Helper& routing)
{
    static_assert(std::is_base_of_v<Ipv6RoutingHelper, Helper>, "Give an Ipv6RoutingHelper");
    ProtocolEntry entry{name, IpVersion::V6};
    entry.install = [routing](const Deployment& deployment) {
        return InstallRouting(routing, deployment);
    };
    return entry;
}

/// \return the entry of a subclass of Ipv4RoutingProtocol or Ipv6RoutingProtocol with no helper; it
/// calls the class's MakeSink and AssignStreams, if it has them
template <typename Protocol>
ProtocolEntry
MakeEntry(const std::string& name)
{
    ProtocolEntry entry{name,
                        std::is_base_of_v<Ipv4RoutingProtocol, Protocol> ? IpVersion::V4
                                                                         : IpVersion::V6};
    // This also registers the type, so that flags can set its attributes. A class with no
    // GetTypeId has that of IP's base class, by which it cannot be known.
    if (const TypeId type = Protocol::GetTypeId();
        type != PlainRoutingHelper<Protocol>::Base::GetTypeId())
    {
        entry.type = type.GetName();
    }
    entry.install = &InstallProtocol<Protocol>;
    if constexpr (HAS_MAKE_SINK<Protocol>)
    {
        entry.makeSink = [](Ptr<Node> node) { node->GetObject<Protocol>()->MakeSink(); };
    }
    return entry;
}

} // namespace ns3::wsn

#endif // WSN_ROUTING_INSTALL_H
