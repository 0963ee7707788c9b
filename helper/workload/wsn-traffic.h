// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TRAFFIC_H
#define WSN_TRAFFIC_H

#include "ns3/node-container.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"
#include "ns3/wsn-flow.h"
#include "ns3/wsn-packet-ledger.h"

#include <list>

namespace ns3::wsn
{

/// The applications of an experiment: plain UDP sockets that report to the ledger.
class Traffic
{
  public:
    /// Called with each packet before it is sent, to add a protocol's request to it.
    using Marker = std::function<void(Ptr<Packet>, const Flow&)>;

    /**
     * Records the packets in \p ledger, which must outlive this object. \p addresses has the
     * Ipv4Address or Ipv6Address of each of \p nodes. A packet starts with \p ttl, and its hops are
     * read from what is left. Flows take one random stream each, from \p firstStream on.
     */
    Traffic(PacketLedger& ledger,
            NodeContainer nodes,
            std::vector<Address> addresses,
            uint8_t ttl,
            int64_t firstStream);

    /// Schedules a flow. This object must outlive the run.
    void Add(const Flow& flow);

    /// Sets the marker.
    void SetMarker(Marker marker);

  private:
    struct Source
    {
        Flow flow;
        Ptr<Socket> socket;
        Ptr<UniformRandomVariable> random;
        Time intervalStart;
        size_t index;
    };

    Ptr<Socket> OpenSocket(uint32_t node, uint16_t port) const;
    Address GetSocketAddress(uint32_t node, uint16_t port) const;
    void ScheduleNext(Source* source);
    void Send(Source* source);
    void Receive(Ptr<Socket> socket);

    PacketLedger& m_ledger;
    NodeContainer m_nodes;
    std::vector<Address> m_addresses;
    uint8_t m_ttl;
    int64_t m_nextStream;
    Marker m_marker;
    std::list<Source> m_sources;
    std::map<uint32_t, Ptr<Socket>> m_sinks;
};

} // namespace ns3::wsn

#endif // WSN_TRAFFIC_H
