// SPDX-License-Identifier: GPL-2.0-only

#ifndef DSDV_SINK_ROUTE_TABLE_H
#define DSDV_SINK_ROUTE_TABLE_H

#include "dsdv-sink-header.h"

#include "ns3/address.h"
#include "ns3/nstime.h"

#include <map>
#include <optional>

namespace ns3::dsdvsink
{

/// An IPv4 interface's index, and the link-layer address of a node that is heard on it.
using Neighbour = std::pair<uint32_t, Address>;

/// \return whether sequence number a is later than b, allowing for rollover
bool IsNewer(uint32_t a, uint32_t b);

/// The values of RoutingProtocol's attributes that the table needs; they describe them.
struct TableParameters
{
    Time updateInterval;
    uint32_t holdTimes{0};
    Time settlingTime;
    double weightedFactor{0};
};

/// What a node knows of one sink.
struct Route
{
    std::optional<Neighbour> nextHop; ///< Nothing once its link is broken, or it is stale.
    uint32_t sequence{0};             ///< The latest known. While it is odd, no route is offered.
    uint8_t hops{INFINITE_HOPS};      ///< The distance through the latest next hop.
    uint8_t previousHops{INFINITE_HOPS}; ///< The best of the sequence number before.
    Time firstHeard;                     ///< When the first route of the latest even number came.
    Time bestHeard;                      ///< When the best did.
    Time settlingTime;                   ///< The weighted mean of the time between the two.
    std::optional<Time> advertDue;       ///< When to tell the neighbours, if there is news.
};

/// A node's routes to the sinks, by the rules of Perkins and Bhagwat. No entry is ever deleted.
class RouteTable
{
  public:
    /// \p parameters must outlive the table.
    explicit RouteTable(const TableParameters& parameters);

    /**
     * Takes a route that has a later sequence number, or the same one and fewer hops. One that is
     * longer than the last is advertised only after twice the settling time.
     *
     * News of a break is passed on, so that it reaches the sink. The next hop stays in use: it led
     * to the sink without a loop, and the packets wait at the break if they meet it.
     *
     * \return whether the next hop or the distance changed
     */
    bool Hear(const Advert& advert, const Neighbour& sender, Time now);

    /// Breaks the routes through a neighbour. \return their sinks
    std::vector<Ipv4Address> BreakLink(const Neighbour& neighbour, Time now);

    /// Breaks the routes that have had no new sequence number for too long. \return their sinks
    std::vector<Ipv4Address> BreakStale(Time now);

    /// \return when an advert is next due or a route becomes stale, if ever
    std::optional<Time> GetNextEvent() const;

    /// \return the adverts that are due, which then no longer are
    std::vector<Advert> TakeDueAdverts(Time now);

    /// \return the neighbour that gets packets for this sink, if any
    std::optional<Neighbour> FindNextHop(Ipv4Address sink) const;

    /// \return all the entries
    const std::map<Ipv4Address, Route>& GetRoutes() const;

  private:
    void BeginSequence(Route& route, uint32_t sequence, Time now) const;
    Time GetExpiry(const Route& route) const;

    const TableParameters& m_parameters;
    std::map<Ipv4Address, Route> m_routes;
};

} // namespace ns3::dsdvsink

#endif // DSDV_SINK_ROUTE_TABLE_H
