// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PROTOCOL_ENTRY_H
#define WSN_PROTOCOL_ENTRY_H

#include "wsn-entry-list.h"

#include "ns3/net-device-container.h"
#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-flow-paths.h"
#include "ns3/wsn-presets.h"
#include "ns3/wsn-route-map.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn
{

/// The network layer that a protocol routes.
enum class IpVersion
{
    V4,
    V6,
};

/// The network that a protocol is installed on. Nodes are given by their index in the layout.
struct Deployment
{
    NodeContainer nodes;            ///< In the layout's order.
    NetDeviceContainer devices;     ///< Each node's radio.
    const Layout& layout;           ///< Where the nodes start.
    double range;                   ///< Of the radios, in metres.
    bool moving;                    ///< Whether any node may move.
    const std::vector<Flow>& flows; ///< What the applications will send.
    uint32_t root;                  ///< The node at which a tree is rooted.
    int64_t firstStream;            ///< The first of the protocol's random streams.
    Presets& presets;               ///< The experiment's attribute values; a protocol may add more.
    PacketLedger& ledger;           ///< Where drops are reported.
};

/**
 * All that the experiments know of a wireless routing protocol. Only `name` and `install` are
 * needed; MakeEntry, MakeIpv4Entry and MakeIpv6Entry fill them in. The functions are called in this
 * order.
 *
 * The experiment gives the nodes their addresses, spares them ARP and neighbour discovery, shows
 * the ledger what IP and the radio drop, and counts the hops.
 */
struct ProtocolEntry
{
    std::string name;            ///< As in --protocol=NAME.
    IpVersion ip{IpVersion::V4}; ///< What it routes.
    std::string radio{};         ///< What --radio=paper gives it; if empty, the program's radio.

    /// The TypeId name of its routing object, by which it is known when a user installs it by hand.
    std::string type{};

    /// The longest path that its packets can take. A network that needs more is refused.
    uint32_t maxHops{UINT8_MAX};

    /// Whether each hop is known to lower the TTL. If not, the hops are counted apart from it.
    bool lowersTtl{false};

    /// Whether it holds packets that it routes to the loopback device, as AODV does while it
    /// searches. If not, those count as lost.
    bool buffersAtLoopback{false};

    /// IPv6 only: whether it forms addresses, learns its neighbours' and reports drops by itself.
    bool configuresIpv6{false};

    /// Puts IP and the protocol on every node, and returns the first random stream that is left.
    /// InstallRouting and InstallProtocol do both.
    std::function<int64_t(const Deployment&)> install{};

    /// Tells a node that flows end at it. It has no address yet.
    std::function<void(Ptr<Node>)> makeSink{};

    /// Finishes the set-up, once the nodes have their interfaces.
    std::function<void(const Deployment&)> complete{};

    /// Connects a node's own drop traces to the ledger; see PacketLedger::WatchProtocol.
    std::function<void(Ptr<Node>, PacketLedger&)> watchDrops{};

    /// Warns of, or refuses with InputError, flows that its settings cannot serve. It is not
    /// called if the paths are unknown, as they are when nodes move.
    std::function<Warnings(const Deployment&, const FlowPaths&)> checkPaths{};

    /// With --map: begins to follow its routes, and returns what draws them after the run.
    std::function<RouteMap::Drawer(const NetDeviceContainer&, const std::vector<Flow>&)>
        watchRoutes{};

    /// Adds a flow's request, such as its priority, to each packet.
    Traffic::Marker mark{};

    /// After the run: warns of limits that it met.
    std::function<Warnings(const Deployment&)> checkOutcome{};

    /// After the run: adds its own metrics.
    std::function<void(const Deployment&, Results&)> report{};
};

/// Adds a protocol to every wireless program. \return whether it was added
bool RegisterProtocol(ProtocolEntry entry);

/// \return the registry of wireless protocols
const EntryList<ProtocolEntry>& GetProtocolEntries();

/// \return the entry whose `type` the node runs, or null
const ProtocolEntry* FindInstalledProtocol(Ptr<Node> node);

} // namespace ns3::wsn

#endif // WSN_PROTOCOL_ENTRY_H
