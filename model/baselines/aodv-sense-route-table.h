// SPDX-License-Identifier: GPL-2.0-only

#ifndef AODV_SENSE_ROUTE_TABLE_H
#define AODV_SENSE_ROUTE_TABLE_H

#include "aodv-sense-header.h"

#include "ns3/address.h"
#include "ns3/nstime.h"

#include <map>
#include <set>

namespace ns3::aodvsense
{

/// An IPv4 interface's index, and the link-layer address of a node that is heard on it.
using Neighbour = std::pair<uint32_t, Address>;

/// \return whether sequence number a is later than b, allowing for rollover (section 6.1)
bool IsNewer(uint32_t a, uint32_t b);

/// What a node knows of one destination (section 6.2).
struct Route
{
    /// Whether a route can be used, and if not, why.
    enum State : uint8_t
    {
        VALID,
        REPAIRABLE, ///< Its link broke near the destination; no precursor is told yet (6.12).
        AGED,       ///< Its link cannot report a break, and it has been trusted long enough.
        INVALID,
    };

    Neighbour nextHop;                ///< Where its packets go.
    uint32_t sequence{0};             ///< The destination's.
    uint8_t hops{0};                  ///< The last known distance.
    State state{VALID};               ///< Only a valid route carries data.
    Time learned{};                   ///< When it last changed.
    std::set<Neighbour> precursors{}; ///< Those who may be sending along it.
};

/// A route error that is due (section 6.11). It is empty if nobody needs one.
struct RouteError
{
    std::vector<Unreachable> unreachable; ///< The lost destinations that had precursors.
    std::set<Neighbour> recipients;       ///< Those precursors.
};

/// The routes of one node, by the rules of RFC 3561. No entry is ever deleted.
class RouteTable
{
  public:
    /// \return the entry, valid or not, or null
    const Route* Find(Ipv4Address destination) const;

    /// \return the entry if it is valid, or null
    const Route* FindValid(Ipv4Address destination) const;

    /**
     * Takes a route that is fresher, or as fresh and either shorter or replacing a broken one
     * (sections 6.2 and 6.7). The precursors stay.
     * \return whether it was taken
     */
    bool Offer(Ipv4Address destination, const Route& offer);

    /// Notes that a neighbour uses the route, if there is one.
    void AddPrecursor(Ipv4Address destination, const Neighbour& neighbour);

    /// \return whether a node on the way may reply to the request (section 6.6, ii)
    bool CanAnswer(const Header& request) const;

    /// Raises a request's destination sequence number to the one that is known here (6.3, 6.5).
    void Freshen(Header& request) const;

    /// Invalidates the routes through a neighbour. Those of at most so many hops may be repaired.
    RouteError BreakLink(const Neighbour& neighbour, uint32_t maxRepairHops);

    /// Invalidates the routes that an error names, if they go through its sender (6.11, iii).
    RouteError ApplyError(const std::vector<Unreachable>& unreachable, const Neighbour& sender);

    /// Gives up a broken route, so that its precursors must be told (6.11, i and ii).
    RouteError Abandon(Ipv4Address destination);

    /// Marks a valid route as AGED.
    void Age(Ipv4Address destination);

    /// \return all the entries
    const std::map<Ipv4Address, Route>& GetRoutes() const;

  private:
    std::map<Ipv4Address, Route> m_routes;
};

} // namespace ns3::aodvsense

#endif // AODV_SENSE_ROUTE_TABLE_H
