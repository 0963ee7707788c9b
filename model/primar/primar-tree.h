// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_TREE_H
#define PRIMAR_TREE_H

#include "primar-neighbours.h"
#include "primar-route-table.h"

#include <map>
#include <memory>

namespace ns3::primar
{

/**
 * A node's place in the layers of one sink. It keeps the route table, and passes each message and
 * each change of the table to the parts that it concerns: Advertiser, Prober, Repair, Responder and
 * RouteSearch.
 */
class Tree
{
  public:
    /// What this class needs from the protocol.
    struct Hooks
    {
        std::function<double()> draw;               ///< Uniform on [0, 1).
        std::function<void(Ipv4Address)> onFailure; ///< A neighbour did not answer.
        std::function<void()> onRoutesChanged;      ///< The next hops are different.
        std::function<void()> onRepair{};           ///< A repair began. It may be empty.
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

    /// Adds the memory that Receive reads to the hints.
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
    struct Parts;

    void ReceiveOffer(const ControlHeader& message);
    void ReceiveRequest(const ControlHeader& request);
    void ReceiveRenew(const ControlHeader& renew);
    void OnProbeAnswered(Ipv4Address neighbour, Time linkDelay);
    void OnProbeUnanswered(bool hasLostFirstNextHop);
    void OnRepairEnded();
    void OnDelayRose(uint8_t layer, Ipv4Address nextHop);
    void OnNoRoute(Ipv4Address neighbour);
    void SetUp(const Offer& before, const char* cause);
    void OnTableChanged(const char* cause);

    Ipv4Address m_sink;
    RouteTable m_table;
    std::vector<Ipv4Address> m_lastNextHops; ///< As onRoutesChanged last found them.
    std::function<void()> m_onRoutesChanged;
    std::unique_ptr<Parts> m_parts;
};

} // namespace ns3::primar

#endif // PRIMAR_TREE_H
