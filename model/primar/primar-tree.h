// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_TREE_H
#define PRIMAR_TREE_H

#include "primar-neighbours.h"
#include "primar-route-table.h"

#include <map>

namespace ns3::primar
{

/// A node's part in the layers of one sink: the messages and timers of set-up and repair.
class Tree
{
  public:
    /// What this class needs from the protocol.
    struct Hooks
    {
        std::function<double()> draw;               ///< Uniform on [0, 1).
        std::function<void(Ipv4Address)> onFailure; ///< A neighbour did not answer.
        std::function<void()> onRoutesChanged;      ///< The next hops are different.
    };

    /// The parameters and the neighbours must outlive the tree.
    Tree(Ipv4Address sink, const Parameters& parameters, Neighbours& neighbours, Hooks hooks);
    ~Tree();
    Tree(const Tree&) = delete;
    Tree& operator=(const Tree&) = delete;

    /// \return the routes
    const RouteTable& GetTable() const;

    /// \return whether the priority's route is being repaired, and so is not to be relied on
    bool IsUnderRepair(uint8_t priority) const;

    /// \return whether nothing is known of this sink, and nothing has been asked lately
    bool IsUnused() const;

    /// Adds what Receive reads.
    void AddTo(wsn::CacheHints& hints) const;

    /// Makes this node the sink, and starts a set-up.
    void StartAsSink();

    /// Asks the neighbours for routes, at doubling intervals, unless it has lately.
    void Search(uint32_t attempts, Time wait = Time(0));

    /// Stops a search.
    void StopSearch();

    /// Takes any control message.
    void Receive(const ControlHeader& message);

    /**
     * Makes sure that a neighbour which routes through this node knows its present rank. After a
     * reboot that may be higher than the one which the neighbour relies on.
     */
    void Restate(Ipv4Address neighbour);

    /// Takes the answer to a packet that was sent to a next hop.
    void OnFeedback(Ipv4Address neighbour, uint8_t priority, const Outcome& outcome);

    /// Takes the news that a packet had to be borrowed, because its route seemed too slow.
    void OnTooSlow(uint8_t priority);

    /// Takes the news that a neighbour did not answer.
    void OnFailure(Ipv4Address neighbour);

    /// Forgets the neighbours and stops every timer, as the node goes down.
    void Stop();

    /// Joins again, as the node comes back.
    void Resume();

  private:
    static constexpr uint8_t ALL_LAYERS = 0;

    struct Doubt
    {
        uint32_t probes{0};
        bool probing{false};
        bool wasFirstHop{false};
    };

    struct RepairRound
    {
        Ipv4Address replaced; ///< The next hop that is not to reply, if any.
        Ipv4Address degraded; ///< The layer's next hop when the round began.
        std::set<Ipv4Address> responders;
        EventId timer;
    };

    ControlHeader MakeMessage(MessageType type) const;
    void ReceiveOffer(const ControlHeader& message);
    void ReceiveRequest(const ControlHeader& request);
    void ReceiveRenew(const ControlHeader& renew);
    void SendRenew(Ipv4Address neighbour, uint32_t epoch, uint8_t relays = 0);
    void SendReplies();
    void StartEpoch(uint32_t epoch);
    void SetUp(const Offer& before);
    void Settle();
    void ScheduleAdvert(bool urgent);
    void ScheduleProbe();
    void SendProbe();
    void OnProbed(Ipv4Address neighbour, const Outcome& outcome);
    void OnNoRoute(Ipv4Address neighbour);
    bool MayRepair(uint8_t layer) const;
    void BeginRepair(uint8_t layer, Ipv4Address replaced);
    void EndRepair(uint8_t layer);
    void CancelRepairs();
    void RestartSearch();
    void ScheduleSearch(Time wait);
    void ContinueSearch();
    bool NoteAttempt(uint8_t attempt);
    void RelaySearch(uint8_t attempt);
    void SendRelayedRequest();
    void AskForRoute(uint8_t attempt);
    void ScheduleBy(EventId& timer, Time latest, void (Tree::*action)());
    void SendAdvert();

    Ipv4Address m_sink;
    const Parameters& m_parameters;
    Neighbours& m_neighbours;
    Hooks m_hooks;
    RouteTable m_table;
    std::vector<Ipv4Address> m_lastNextHops;
    Offer m_advertised;
    std::map<Ipv4Address, Doubt> m_doubts;    ///< Neighbours whose links are being measured.
    std::map<uint8_t, RepairRound> m_repairs; ///< Those under way, by layer.
    std::map<uint8_t, Time> m_nextRepair;     ///< When each layer's hold-off ends.
    std::map<uint8_t, Time> m_nextSlowProbe;  ///< Likewise, for probes of a route that seems slow.
    std::set<Ipv4Address> m_askers;
    std::set<Ipv4Address> m_toRestate; ///< They are told with the next replies.
    std::set<Ipv4Address> m_noted;     ///< They have answered a RESTATE.
    uint32_t m_spoiledEpoch{0};        ///< One in which this node lost its best next hop.
    uint32_t m_attemptsLeft{0};
    uint8_t m_attempt{0};        ///< The latest of this node's own search, from 1.
    uint8_t m_highestAttempt{0}; ///< Of the requests sent or passed on lately.
    Time m_highestAttemptExpiry;
    Time m_searchInterval;
    Time m_nextSearch;
    Time m_nextEpoch;
    EventId m_advertTimer;
    EventId m_probeTimer;
    EventId m_replyTimer;
    EventId m_relayTimer;
    EventId m_searchTimer;
    EventId m_epochTimer;
};

} // namespace ns3::primar

#endif // PRIMAR_TREE_H
