// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_ROUTE_TABLE_H
#define PRIMAR_ROUTE_TABLE_H

#include "primar-equations.h"
#include "primar-header.h"
#include "primar-parameters.h"

#include "ns3/wsn-sorted-map.h"

#include <set>

namespace ns3::primar
{

/// One row of the paper's Table I.
struct Route
{
    Ipv4Address nextHop; ///< The neighbour to send to.
    Time delay;          ///< To the sink.
    Time deviation;      ///< Of that delay.
};

/**
 * A node's routes to one sink, a layer for each priority, and what it knows of its neighbours'.
 *
 * No layer can loop, whatever is lost or late, because a next hop must be feasible: of a later
 * epoch, or of the same epoch and a lower rank. A node's rank only falls within an epoch, so what a
 * neighbour last heard of it is always safe to rely on.
 *
 * While its link to the sink is usable, a node has that one route, as in the paper's Figure 1.
 */
class RouteTable
{
  public:
    /// Starts with no route to \p sink. \p parameters must outlive the table.
    RouteTable(Ipv4Address sink, const Parameters& parameters);

    /// Makes this the sink's own table, at the start of an epoch.
    void StartEpoch(uint32_t epoch);

    /// \return whether this is the sink's own table
    bool IsSink() const;

    /// \return the route for a priority: its own entry, or the last if there are fewer
    std::optional<Route> Lookup(uint8_t priority) const;

    /// \return the next hop of each entry, all different, in order of priority
    const std::vector<Ipv4Address>& GetNextHops() const;

    /// \return whether any entry leads through this neighbour
    bool IsNextHop(Ipv4Address neighbour) const;

    /// \return the number of the entry that a priority uses, from 1; 0 if there is none
    uint8_t GetLayer(uint8_t priority) const;

    /// \return what to tell the neighbours
    Offer GetOffer() const;

    /**
     * Notes what a neighbour offers. An offer of no route removes it as a next hop.
     * A layer that uses it keeps its average of equation (2), unless the epoch or rank is new.
     * With \p keepAverages, such a layer keeps its delay in any case.
     */
    void Hear(Ipv4Address neighbour, const Offer& offer, bool keepAverages = false);

    /// Notes that a neighbour has lost its routes.
    void HearNoRoute(Ipv4Address neighbour);

    /// Notes the measured delay of the link to a neighbour that has been heard.
    void SetLinkDelay(Ipv4Address neighbour, Time delay);

    /// Stops using a neighbour until its link is measured again. Later entries move up.
    void Suspend(Ipv4Address neighbour);

    /// Forgets a neighbour.
    void Remove(Ipv4Address neighbour);

    /// Forgets every neighbour, but not the epoch and rank that others may rely on.
    void Clear();

    /// \return neighbours that may be of use once their links are measured, the best first
    std::vector<Ipv4Address> GetUnmeasured() const;

    /// \return whether there are any such
    bool HasUnmeasured() const;

    /// \return whether more neighbours are known than MaxResponders
    bool IsInCrowd() const;

    /// \return the share of requests and borrowed packets to answer: 1, or less in a crowd
    double GetAnswerShare() const;

    /// \return the neighbour last heard of those whose routes this node may not take in this epoch
    std::optional<Ipv4Address> FindInfeasible() const;

    /// The set-up step: joins the latest epoch, and gives each layer the best neighbour left.
    void SelectAll();

    /**
     * Takes the feedback on one packet, by equations (2) and (3).
     * \return whether its route has degraded: the delay rose by more than the guard delay, or
     *         above the next layer's
     */
    bool Feedback(Ipv4Address neighbour, uint8_t priority, Time successorDelay, Time linkDelay);

    /// Gives a layer the best of its own next hop and those responders that no higher layer uses.
    void Repair(uint8_t layer, const std::set<Ipv4Address>& responders);

    /// Swaps a layer's next hop with that of a lower layer, if one is faster for its priority.
    void Reorder(uint8_t layer);

    /// Moves each later entry a priority ahead, and this layer's to the end.
    void Promote(uint8_t layer);

    /// Adds what an offer is compared with, which lies outside this object.
    void AddTo(wsn::CacheHints& hints) const;

  private:
    struct Estimate : DelayEstimate
    {
        bool isAverage{false}; ///< Whether it rests on feedback, and not just on an offer.
    };

    struct Neighbour
    {
        Offer offer;
        uint64_t heard{0}; ///< When its offer came, counted in offers.
        std::optional<Time> link;
        std::vector<Estimate> via; ///< Our delay through it, for each priority.

        bool IsUsable() const;
        bool IsWorthMeasuring(const Offer& bound) const;
    };

    void ResetEstimates(Neighbour& neighbour) const;
    bool IsFeasible(const Neighbour& neighbour) const;
    Offer FindMeasuringBound() const;
    bool IsSinkNeighbour() const;
    void AdvanceSinkEpoch(uint32_t epoch);
    void ReplaceInfeasibleNextHops();

    Ipv4Address m_sink;
    const Parameters& m_parameters;
    bool m_isSink{false};
    Offer m_epochAndRank; ///< The epoch and rank; its delays are unused.
    uint64_t m_offersHeard{0};
    wsn::SortedMap<Ipv4Address, Neighbour> m_neighbours;
    std::vector<Ipv4Address> m_nextHops;
};

} // namespace ns3::primar

#endif // PRIMAR_ROUTE_TABLE_H
