// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_LINK_STATE_H
#define PSU_LINK_STATE_H

#include "psu-header.h"

#include <map>

namespace ns3::psu
{

/// The paper's LLSDB: what is reserved on each of a node's own links.
class LocalDatabase
{
  public:
    /// One link, in the direction that leaves the node.
    struct Link
    {
        Kbps capacity{0};                     ///< All of it can be reserved.
        Kbps reserved{0};                     ///< For confirmed flows and for open requests.
        uint32_t connections{0};              ///< Confirmed flows.
        std::map<uint8_t, uint32_t> byLength; ///< How many of them have paths of each length.

        /// \return what is not reserved
        Kbps GetResidual() const;
    };

    /// Adds the link of the next port.
    void AddLink(Kbps capacity);

    /// \return a port's link
    const Link& GetLink(PortId port) const;

    /// Admission control. \return whether the link had room; if so, the rate is set aside
    bool Reserve(PortId port, Kbps rate);

    /// Counts a flow that was confirmed on a path of so many hops.
    void Confirm(PortId port, uint8_t hops);

    /// Gives back what Reserve took. \p hops is what Confirm was told, if it was called.
    void Release(PortId port, Kbps rate, std::optional<uint8_t> hops);

  private:
    std::vector<Link> m_links;
};

/// The paper's GLSDB: what one router believes of every link between routers.
class GlobalDatabase
{
  public:
    /// What a route must satisfy.
    struct Query
    {
        RouterId to{0};              ///< Where it ends.
        Kbps rate{1};                ///< What each link must have left; above zero.
        double exponent{1};          ///< n in the distance, the sum of 1 / residual^n.
        std::vector<RouterId> avoid; ///< Routers that it must not enter.
        Time trustSince;             ///< A router last heard of before this is taken to be idle.
    };

    /// Starts with every link up and idle. The topology must outlive it.
    GlobalDatabase(const Topology& topology, RouterId self);

    /// \return whether the report, of a link that exists, was news; if so, it is now believed
    bool Merge(const LinkReport& report, Time now);

    /**
     * Likewise, but a serial too far behind to be merely late is taken to follow a reboot. It is
     * not for floods, in which the old report and the new would chase each other for ever.
     */
    bool MergePiggybacked(const LinkReport& report, Time now);

    /// \return whether the status, of a link that exists, was news; if so, it is now believed
    bool Merge(const LinkStatus& status);

    /// Records the truth about one of this router's own links.
    void SetOwnResidual(PortId port, Kbps residual);

    /// \return the bandwidth that a link is believed to have left
    Kbps GetResidual(RouterId router, PortId port) const;

    /// \return how often a link is known to have gone down or up
    uint32_t GetChanges(RouterId router, PortId port) const;

    /// \return the latest report of every link that another router has reported
    std::vector<LinkReport> GetReports() const;

    /// \return the status of every link that is known ever to have failed
    std::vector<LinkStatus> GetStatuses() const;

    /// \return the port to leave each router by on the path of shortest distance, if there is one
    std::optional<std::vector<PortId>> FindRoute(const Query& query) const;

    /// \return the first port of a path of fewest hops to another router, if there is one
    std::optional<PortId> FindNextHop(RouterId to) const;

  private:
    struct LinkState
    {
        Kbps residual{0};
        uint32_t serial{0};
    };

    bool IsUp(RouterId router, PortId port) const;

    const Topology& m_topology;
    RouterId m_self;
    std::vector<LinkState> m_links;
    std::vector<Time> m_heard;
    std::map<std::pair<RouterId, PortId>, uint32_t> m_changes;
    mutable std::vector<std::optional<PortId>> m_nextHops; ///< Empty until it is needed.
};

} // namespace ns3::psu

#endif // PSU_LINK_STATE_H
