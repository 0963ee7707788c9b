// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_INSTANCE_H
#define RPL_INSTANCE_H

#include "rpl-dodag.h"
#include "rpl-downward.h"
#include "rpl-link-monitor.h"

#include "ns3/trickle-timer.h"

#include <memory>

namespace ns3::rpl
{

class DioSender;
class Upward;

/**
 * A node's part in one RPL instance. It passes each message and link event to the parts that it
 * concerns: the upward route, the downward routes and the sending of DIOs.
 */
class Instance
{
  public:
    /// Sends a datagram that starts at this node along an instance.
    using Sender = std::function<void(Instance&, Datagram)>;

    /// The context and the monitor must outlive the instance.
    Instance(uint8_t id, Context& context, LinkMonitor& links, Sender sender);
    ~Instance();

    /// \return the RPLInstanceID
    uint8_t GetId() const;

    /// \return the node's role, rank, parents and candidates
    const Dodag& GetDodag() const;

    /// \return the node's downward routes
    const RouteTable& GetRoutes() const;

    /// \return the Mode of Operation; no downward routes if the node does not know that mode
    Mode GetMode() const;

    /// \return whether routers keep downward routes
    bool IsStoring() const;

    /// \return whether the node is a root or has a parent
    bool IsAttached() const;

    /// \return the node's address in the DODAG's prefix
    const std::optional<Ipv6Address>& GetAddress() const;

    /// \return the global address that the preferred parent advertises
    std::optional<Ipv6Address> GetParentAddress() const;

    /// \return the DODAG's default route lifetime
    Time GetLifetime() const;

    /// \return whether a destination is known to lie within the instance
    bool Covers(const Ipv6Address& destination) const;

    /// Starts a new DODAG version, if the node is a root (RFC 6550, 3.2.2).
    void GlobalRepair();

    /// Asks the nodes below for their DAOs, by a new DTSN (RFC 6550, 9.6).
    void RequestDaos();

    /// \name For the protocol's other parts
    /// @{
    void StartAsRoot(const RootSettings& settings);
    void Reset();
    void AssignStream(int64_t stream);
    void Receive(const Dis& dis, const NeighbourId& from, bool multicast);
    void Receive(const Dio& dio, const NeighbourId& from, bool multicast);
    void Receive(const Dao& dao, const Datagram& datagram, const NeighbourId& from);
    void Receive(const DaoAck& ack, const Ipv6Address& source);
    void SendRouted(const Message& message, const Ipv6Address& destination);
    void OnLinkChanged(const NeighbourId& id, const LinkQuality& link, bool wasReachable);
    void OnNeighbourRemoved(const NeighbourId& id);
    void OnUpwardPacket(const NeighbourId& from);
    void OnInconsistency(const NeighbourId& from);
    void ResetTrickle();
    Downward& GetDownward();
    /// @}

  private:
    uint8_t m_id;
    Context& m_context;
    LinkMonitor& m_links;
    Sender m_sender;
    Dodag m_dodag;
    Downward m_downward;
    std::unique_ptr<DioSender> m_dioSender;
    std::unique_ptr<Upward> m_upward;
    /// The unreachable children whose routes were removed.
    std::set<NeighbourId> m_lostChildren;
};

} // namespace ns3::rpl

#endif // RPL_INSTANCE_H
