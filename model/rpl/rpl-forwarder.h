// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_FORWARDER_H
#define RPL_FORWARDER_H

#include "rpl-instance.h"

namespace ns3::rpl
{

/// The data path: RFC 6550, 11 and 12, with RFC 6553's option and RFC 6554's source routes.
class Forwarder
{
  public:
    /// Finds an instance by its id; may give null.
    using Finder = std::function<Instance*(uint8_t)>;

    /// Takes a datagram that has no further to go in the RPL domain, and its previous hop.
    using Exit = std::function<void(const Datagram&, const NeighbourId&)>;

    /// The context and the monitor must outlive the forwarder.
    Forwarder(Context& context, LinkMonitor& links, Finder findInstance, Exit exit);

    /// Sends a datagram that starts at this node.
    void Originate(Instance& instance, Datagram datagram);

    /// Brings another node's datagram, which has none of RPL's headers, into an instance.
    void Admit(Instance& instance, Datagram datagram);

    /// Takes a datagram with RPL's headers from a neighbour.
    void Receive(Datagram datagram, const NeighbourId& from);

  private:
    bool DecrementHopLimit(Datagram& datagram);
    bool PassesRankCheck(Instance& instance, Datagram& datagram, const NeighbourId& from);
    void NoteSource(const Instance& instance, const Ipv6Address& source, const NeighbourId& from);
    void AddHeadersAndSend(Instance& instance, Datagram datagram, bool tunnel);
    void AddSourceRouteAndSend(Instance& instance, Datagram datagram, bool tunnel);
    void Forward(Instance& instance, Datagram datagram, const NeighbourId& from);
    void ForwardMulticast(Instance& instance, Datagram datagram, const NeighbourId& from);
    bool CopyToGroup(Instance& instance,
                     Datagram datagram,
                     const std::optional<NeighbourId>& except);
    void FollowSourceRoute(Datagram datagram);
    void SendToAddress(const Datagram& datagram);
    void Send(const Datagram& datagram, const NeighbourId& nextHop, const char* role);
    void DropAsUnreachable(const Datagram& datagram, const char* cause);

    Context& m_context;
    LinkMonitor& m_links;
    Finder m_findInstance;
    Exit m_exit;
};

} // namespace ns3::rpl

#endif // RPL_FORWARDER_H
