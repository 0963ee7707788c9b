// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_NEIGHBOURS_H
#define PRIMAR_NEIGHBOURS_H

#include "primar-header.h"
#include "primar-parameters.h"

#include "ns3/event-id.h"
#include "ns3/wsn-shim-port.h"
#include "ns3/wsn-sorted-map.h"

#include <functional>
#include <list>
#include <map>

namespace ns3::primar
{

/// How a unicast ended.
struct Outcome
{
    /// What became of it.
    enum Result
    {
        ANSWERED, ///< The neighbour reported its delay.
        FAILED,   ///< The neighbour did not answer.
        UNKNOWN,  ///< It was too big, or it may have arrived and no report came.
        UNSENT,   ///< This node's own queue lost it, which says nothing of the neighbour.
    };

    Result result{UNKNOWN};             ///< What became of it.
    Time linkDelay;                     ///< If answered: half of the round trip.
    std::optional<Time> successorDelay; ///< If answered: the report, or nothing for no route.
};

/**
 * Sends frames to neighbours, and brings back each one's round-trip time and delay report: in the
 * MAC's ACK where that can carry it, and in a FEEDBACK frame elsewhere.
 */
class Neighbours
{
  public:
    /// Told how a unicast ended.
    using Completion = std::function<void(const Outcome&)>;

    /// What this class needs from the protocol.
    struct Hooks
    {
        std::function<Ipv4Address()> getAddress;              ///< This node's name.
        std::function<DelayReport(Ptr<const Packet>)> report; ///< Answers a DATA or a PROBE.
        std::function<void(Ptr<const Packet>)> onControlSent; ///< For the trace.
        std::function<void(Ptr<const Packet>, wsn::DropReason)> drop; ///< For the trace.
    };

    /// Keeps a reference to \p parameters, which must outlive this object.
    Neighbours(const Parameters& parameters, Hooks hooks);
    ~Neighbours();

    /// Starts using a port.
    void AddPort(wsn::ShimPort& port);

    /// Notes how to reach the sender of a frame.
    void Learn(Ipv4Address neighbour, wsn::ShimPort& port, const Address& linkAddress);

    /// \return the name by which neighbours know this node
    Ipv4Address GetOwnAddress() const;

    /// \return whether the MAC acknowledges, and so retries, what is sent to a neighbour
    bool IsAcknowledged(Ipv4Address neighbour) const;

    /// Sends a control message to every neighbour.
    void Broadcast(ControlHeader header);

    /// Sends a control message to one.
    void Send(Ipv4Address neighbour, ControlHeader header, Completion completion = {});

    /// Sends a BORROW to every neighbour.
    void Broadcast(DataHeader header, Ptr<const Packet> datagram);

    /// Sends a datagram or a probe to one.
    void Send(Ipv4Address neighbour,
              DataHeader header,
              Ptr<const Packet> body,
              Completion completion = {});

    /// Measures the link to a neighbour.
    void Probe(Ipv4Address neighbour, Completion completion);

    /// Sends the FEEDBACK for a DATA or a PROBE, unless the port's MAC carries it.
    void Answer(const DataHeader& header, Ptr<const Packet> frame, const wsn::ShimPort& port);

    /// Takes a FEEDBACK.
    void ReceiveFeedback(const DataHeader& header, const DelayReport& report);

    /// Forgets the unicasts that are under way, as the node goes down.
    void Stop();

    /// Forgets how to reach each neighbour, and its count of probes.
    void Forget();

    /// Adds the memory that Learn reads to the hints.
    void AddTo(wsn::CacheHints& hints) const;

  private:
    struct LinkToNeighbour
    {
        wsn::ShimPort* port{nullptr};
        Address linkAddress;
    };

    struct Pending
    {
        Ipv4Address neighbour;
        std::optional<DataHeader> reportDueFor; ///< The header sent, if it asks for a report.
        Ptr<const Packet> frame; ///< The object by which the link reports its outcome.
        Time sent;
        Completion completion;
        EventId timer;
    };

    using PendingList = std::list<Pending>;

    Ptr<Packet> MakeFrame(const Header& header, Ptr<const Packet> body, uint8_t priority) const;
    void Broadcast(Ptr<const Packet> frame);
    void Send(Ipv4Address neighbour,
              Ptr<const Packet> frame,
              std::optional<DataHeader> reportDueFor,
              Completion completion);
    Ptr<Packet> WriteAck(Ptr<const Packet> frame, uint16_t etherType) const;
    void OnUnicast(const wsn::UnicastOutcome& outcome);
    void SetTimer(PendingList::iterator pending, Time wait, Outcome::Result result);
    void Finish(PendingList::iterator pending,
                Outcome::Result result,
                std::optional<Time> successorDelay = {});

    const Parameters& m_parameters;
    Hooks m_hooks;
    std::vector<std::pair<wsn::ShimPort*, bool>> m_ports; ///< And whether its ACKs carry reports.
    wsn::SortedMap<Ipv4Address, LinkToNeighbour> m_links;
    PendingList m_pending;
    uint16_t m_nextProbeSequence{0};
};

} // namespace ns3::primar

#endif // PRIMAR_NEIGHBOURS_H
