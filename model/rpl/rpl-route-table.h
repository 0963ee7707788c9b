// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_ROUTE_TABLE_H
#define RPL_ROUTE_TABLE_H

#include "rpl-message.h"
#include "rpl-neighbour-table.h"

namespace ns3::rpl
{

/// One way to a target.
struct Hop
{
    NeighbourId via; ///< The child to send to; in non-storing mode, the target's parent.
    Time expiry;     ///< Time::Max() if it never ends.
};

/// What DAOs have told of one target.
struct Route
{
    uint8_t pathSequence{0};            ///< The newest heard.
    std::optional<uint32_t> descriptor; ///< To be passed on.
    std::vector<Hop> hops;              ///< Never empty; the last was heard most recently.
};

/**
 * Downward routes (RFC 6550, 9). It is bounded.
 *
 * When a sub-DODAG moves, its targets arrive by a new child with their old Path Sequence, racing
 * the No-Path from the old one. So a target may have several hops, and the latest is used.
 */
class RouteTable
{
  public:
    /// What a piece of a DAO did to the table.
    enum class Result
    {
        UNCHANGED, ///< It told nothing that the parent needs to hear.
        ADDED,     ///< The target is new.
        RENEWED,   ///< It had a newer Path Sequence.
        REMOVED,   ///< The target's last hop is gone.
        FULL,      ///< There was no room.
    };

    /// Targets that lost their last hop, each with its Path Sequence.
    using Losses = std::map<Prefix, uint8_t>;

    /// \param capacity the most targets to hold
    explicit RouteTable(size_t capacity);

    /// Records that a target is reached by a hop.
    Result Add(const Target& target, uint8_t pathSequence, const Hop& hop);

    /// Applies a No-Path, unless it is older than the route.
    Result Withdraw(const Prefix& target, uint8_t pathSequence, const NeighbourId& via);

    /// Removes every hop through a neighbour, or only that of the route to one address.
    Losses RemoveVia(const NeighbourId& via, const std::optional<Ipv6Address>& destination = {});

    /// Removes the hops whose time is up.
    Losses Expire(Time now);

    /// Removes everything.
    Losses Clear();

    /// \return when the next hop expires; Time::Max() if none will
    Time GetNextExpiry() const;

    /// \return whether any hop goes through the neighbour
    bool Uses(const NeighbourId& via) const;

    /// \return the route with the longest prefix that covers the address, or null
    const Route* Lookup(const Ipv6Address& destination) const;

    /**
     * Follows parents from the destination up to the root, in non-storing mode.
     * \return the nodes below the root, ending with the destination; empty on a gap or a loop
     */
    std::vector<Ipv6Address> GetSourceRoute(const Ipv6Address& root,
                                            const Ipv6Address& destination) const;

    /// \return every route
    const std::map<Prefix, Route>& GetAll() const;

  private:
    template <typename Predicate>
    Losses RemoveIf(Predicate shouldRemove);

    size_t m_capacity;
    std::map<Prefix, Route> m_routes;
};

} // namespace ns3::rpl

#endif // RPL_ROUTE_TABLE_H
