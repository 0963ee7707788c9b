// SPDX-License-Identifier: GPL-2.0-only

#ifndef AODV_SENSE_SEARCH_H
#define AODV_SENSE_SEARCH_H

#include "aodv-sense-route-table.h"

#include <optional>

namespace ns3::aodvsense
{

/// The attributes that shape a search. RoutingProtocol describes each.
struct SearchParameters
{
    uint8_t ttlStart{0};    ///< TtlStart.
    uint8_t netDiameter{0}; ///< NetDiameter.
    uint8_t retries{0};     ///< RreqRetries.
    uint8_t localAddTtl{0}; ///< LocalAddTtl.
    Time nodeTraversalTime; ///< NodeTraversalTime.
    Time jitter;            ///< Jitter.
    Time repairTime;        ///< RepairTime.

    /// \return how long a request that goes so many hops, and its reply, may take
    Time GetTraversalTime(uint32_t ttl) const;

    /// \return the most hops that any request goes
    uint8_t GetReach() const;
};

/// The steps by which a node seeks one destination, until it has a route or gives up.
class Search
{
  public:
    /// One request, and the wait for its reply.
    struct Step
    {
        uint8_t ttl; ///< How far the request goes; with 0 the node sends none, and only waits.
        Time wait;   ///< Until the next step.
    };

    /**
     * \param route the node's broken route to the destination, or null
     * \param hopsFromSource how far the packet that needs the route has come; 0 at its source
     */
    Search(const Route* route, uint32_t hopsFromSource);

    /// \return the next step, or nothing if the search has failed
    std::optional<Step> Next(const SearchParameters& parameters);

    /// \return whether the present step is a local repair, of which precursors are not told
    bool IsRepairing() const;

    /// \return whether the present step sent no request
    bool IsWaiting() const;

  private:
    enum Stage
    {
        START,
        REPAIR, ///< A relay's request, as in section 6.12.
        WAIT,   ///< A relay that may not repair keeps its packets for as long as a repair takes.
        RING,   ///< A request that goes a little beyond the last known distance (section 6.4).
        FLOOD,  ///< Requests that go twice as far, and wait twice as long, each time (section 6.3).
    };

    Stage m_stage{START};
    Route::State m_state;
    uint32_t m_lastHops;
    uint32_t m_hopsFromSource;
    uint32_t m_floods{0};
};

} // namespace ns3::aodvsense

#endif // AODV_SENSE_SEARCH_H
