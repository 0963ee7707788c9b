// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_CONTEXT_H
#define RPL_CONTEXT_H

#include "rpl-message.h"
#include "rpl-neighbour-table.h"
#include "rpl-stack.h"

#include "ns3/event-id.h"
#include "ns3/object-factory.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"
#include "ns3/wsn-link.h"

#include <memory>
#include <set>

namespace ns3::rpl
{

class NodeReadings;

/// What each node decides for itself. Each field is an attribute of RoutingProtocol.
struct NodeSettings : LinkSettings
{
    ObjectFactory objectiveFunction; ///< ObjectiveFunction.
    bool leaf{false};                ///< Leaf.
    bool floatWhenDetached{false};   ///< FloatWhenDetached.
    Time disDelay;                   ///< DisDelay.
    Time disInterval;                ///< DisInterval.
    Time repairDelay;                ///< RepairDelay.
    Time globalRepairInterval;       ///< GlobalRepairInterval.
    Time daoDelay;                   ///< DaoDelay.
    bool daoAck{true};               ///< DaoAck.
    Time daoAckTimeout;              ///< DaoAckTimeout.
    uint32_t daoRetries{0};          ///< DaoRetries.
    uint32_t targetsPerDao{0};       ///< TargetsPerDao.
    uint32_t maxRoutes{0};           ///< MaxRoutes.
    Time probingInterval;            ///< ProbingInterval.
    bool resetOnParentChange{false}; ///< ResetOnParentChange.
    bool resetOnRankDrift{true};     ///< ResetOnRankDrift.
    uint32_t maxDioSize{1240};       ///< MaxDioSize.
};

/// What a root decides for its whole DODAG.
struct RootSettings : DodagConfiguration
{
    /// As maxRankIncrease: seven of the objective function's largest steps.
    static constexpr uint16_t SEVEN_STEPS = 0xffff;

    uint8_t instanceId{0};                ///< From 0 to 127.
    Ipv6Address prefix;                   ///< A /64, from which nodes form their addresses.
    Mode mode{STORING};                   ///< The Mode of Operation.
    bool grounded{true};                  ///< False makes a floating DODAG.
    uint8_t preference{0};                ///< From 0 to 7 (best).
    ObjectFactory function;               ///< The objective function; it sets codePoint.
    std::vector<RouteInformation> routes; ///< Prefixes to announce as reachable.
};

/// The trace sources of RoutingProtocol.
struct Traces
{
    TracedCallback<const Message&, const Ipv6Address&> txTrace;                  ///< ControlTx.
    TracedCallback<const Message&, const Ipv6Address&> rxTrace;                  ///< ControlRx.
    TracedCallback<Ptr<const Packet>, wsn::DropReason> dropTrace;                ///< Drop.
    TracedCallback<Ptr<const Packet>> forwardTrace;                              ///< Forward.
    TracedCallback<uint8_t, const Ipv6Address&, const Ipv6Address&> parentTrace; ///< ParentChanged.
    TracedCallback<uint8_t, uint16_t> rankTrace;                                 ///< RankChanged.
    TracedCallback<uint8_t, const Prefix&, bool> routeTrace;                     ///< RouteChanged.
};

/// What the parts of one node's RPL share.
class Context
{
  public:
    /// All but the tunnel exit must outlive the context.
    Context(const NodeSettings& nodeSettings,
            Traces& nodeTraces,
            Ptr<UniformRandomVariable> random,
            Ptr<Ipv6L3Protocol> ipv6,
            Stack::TunnelExit tunnelExit);

    /// \return the node's id in ns-3
    uint32_t GetNodeId() const;

    /// \return a random time from `least` to `most` times the base
    Time Jitter(Time base, double least, double most) const;

    /// \return a random number below the bound
    uint32_t Draw(uint32_t bound) const;

    /// \return a control message as a datagram, once it is traced as sent
    Datagram Compose(const Message& message,
                     const Ipv6Address& source,
                     const Ipv6Address& destination) const;

    /// \return the link of an interface
    Ptr<wsn::Link> GetLink(uint32_t interface) const;

    /// Sends a control message from a link-local address, if the radio is on.
    void Unicast(const Message& message, const NeighbourId& neighbour);

    /// Sends a control message to all RPL nodes, on each of RPL's interfaces.
    void Multicast(const Message& message);

    /// Reports a discarded packet.
    void Drop(Ptr<const Packet> packet, wsn::DropReason reason);

    /// Reports a discarded packet, and tells the log its cause.
    void Drop(Ptr<const Packet> packet, wsn::DropReason reason, const char* cause);

    /// \return the node's address in a /64, which is formed and added if it has none
    Ipv6Address AcquireAddress(const Ipv6Address& prefix);

    /// Removes an address, if AcquireAddress formed it and this was its last user.
    void ReleaseAddress(const Ipv6Address& address);

    /// \return the share of energy left, if the node has a battery
    std::optional<double> ReadBattery() const;

    const NodeSettings& settings;           ///< The attributes.
    Traces& traces;                         ///< The trace sources.
    Stack stack;                            ///< The way to and from IPv6.
    NeighbourTable neighbours;              ///< Of all instances.
    std::set<uint32_t> interfaces;          ///< Those that RPL is running on.
    std::set<uint32_t> outside;             ///< Those that it is kept off.
    std::set<Ipv6Address> groups;           ///< The multicast groups that this node listens to.
    uint64_t malformedCount{0};             ///< Packets dropped as malformed.
    std::shared_ptr<NodeReadings> readings; ///< What objective functions see of the node.

  private:
    Ptr<UniformRandomVariable> m_random;
    std::multiset<Ipv6Address> m_formed; ///< Once for each user.
};

/// One pending event, which a later one replaces and destruction cancels.
class Alarm
{
  public:
    Alarm() = default;
    Alarm(const Alarm&) = delete;
    Alarm& operator=(const Alarm&) = delete;
    ~Alarm();

    /// Runs the action after a delay, in place of any that was pending.
    void Set(Time delay, std::function<void()> action);

    /// Forgets the pending action.
    void Cancel();

    /// \return whether an action is pending
    bool IsSet() const;

  private:
    EventId m_event;
};

} // namespace ns3::rpl

#endif // RPL_CONTEXT_H
