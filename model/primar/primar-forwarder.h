// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_FORWARDER_H
#define PRIMAR_FORWARDER_H

#include "primar-service.h"
#include "primar-tree.h"

#include "ns3/ipv4-header.h"
#include "ns3/wsn-expiring-map.h"

namespace ns3::primar
{

/// A datagram on its way, with its PRIMAR header.
struct Parcel
{
    DataHeader header;          ///< As it was received, or as its origin will send it.
    Ipv4Header ip;              ///< The datagram's own header.
    Ptr<const Packet> datagram; ///< With that header on.

    /// \return the parcel in a DATA, BORROW or DOWNWARD frame, unless it is malformed
    static std::optional<Parcel> Open(Ptr<const Packet> frame);
};

/// Decides what becomes of each datagram: dropped, sent on its layer, or broadcast to borrow.
class Forwarder : public wsn::PacketHolder
{
  public:
    /// What this class needs from the protocol.
    struct Hooks
    {
        std::function<Tree*(Ipv4Address)> findTree; ///< Null if the sink is unknown.
        std::function<void(Ipv4Address)> search;    ///< For a route to a destination.
        std::function<void(Ipv4Address)> onFailure; ///< A neighbour did not answer.
        std::function<double()> draw;               ///< Uniform on [0, 1).
        std::function<double()> getResidualEnergy;  ///< The share of the battery that is left.
        std::function<void(Ptr<const Packet>, wsn::DropReason)> drop; ///< For the trace.
        std::function<void(Ptr<const Packet>)> onBorrow;              ///< For the traces.
    };

    /// The parameters and the neighbours must outlive the forwarder.
    Forwarder(const Parameters& parameters, Neighbours& neighbours, Hooks hooks);
    ~Forwarder() override;

    /// Sends one of this node's own datagrams.
    void Originate(Ptr<const Packet> datagram, const Ipv4Header& ip, const Service& service);

    /**
     * Takes a parcel from a neighbour.
     * \p isOwn says whether it is addressed to this node.
     * \return whether to deliver it here
     */
    bool Receive(const Parcel& parcel, bool isOwn);

    /// Sends what was waiting for a route to the destination, if there now is one.
    void Flush(Ipv4Address destination);

    /// Drops everything held, as the node goes down.
    void Stop();

    /// Forgets the packets that it has seen and its reverse paths, and numbers its own from \p
    /// sequence.
    void Forget(uint16_t sequence);

    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    /// Origin, sequence number and expiry. The last tells apart packets whose numbers wrapped.
    using PacketId = std::pair<uint64_t, uint32_t>;

    struct IdHash
    {
        size_t operator()(const PacketId& id) const
        {
            return std::hash<uint64_t>()(id.first) ^ id.second;
        }
    };

    /// The neighbour that a node's latest packet came from.
    struct ReversePath
    {
        Ipv4Address neighbour;
        uint16_t sequence{0};
        Time learned;
    };

    struct Waiting
    {
        Parcel parcel;
        EventId expiry;
    };

    bool WillHelp(const Parcel& parcel);
    bool IsDuplicate(const Parcel& parcel);
    void LearnReversePath(const Parcel& parcel);
    void Route(const Parcel& parcel);
    void SendToSink(Parcel parcel, Ipv4Address nextHop);
    void OnOutcome(const Parcel& parcel, Ipv4Address nextHop, const Outcome& outcome);
    void SendFromSink(Parcel parcel, Ipv4Address nextHop);
    void Borrow(Parcel parcel, Ipv4Address nextHop);
    void AwaitRoute(const Parcel& parcel);

    const Parameters& m_parameters;
    Neighbours& m_neighbours;
    Hooks m_hooks;
    uint16_t m_sequence{0};
    wsn::DuplicateCache<PacketId, IdHash> m_seen;
    std::map<Ipv4Address, ReversePath> m_reversePaths;
    std::map<Ipv4Address, uint32_t> m_failuresInARow; ///< By next hop.
    std::list<Waiting> m_waiting;
};

} // namespace ns3::primar

#endif // PRIMAR_FORWARDER_H
