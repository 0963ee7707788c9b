// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_TOPOLOGY_H
#define PSU_TOPOLOGY_H

#include "psu-flow.h"

#include <optional>
#include <unordered_map>
#include <vector>

namespace ns3::psu
{

/// A router's number in its Topology.
using RouterId = uint16_t;

/// A link's number at the node that sends on it. A router's links to routers come first.
using PortId = uint16_t;

/**
 * The "pristine picture of the entire network" that the paper gives every router at the start:
 * links, capacities and addresses. It never changes, so all the nodes share one copy.
 */
class Topology
{
  public:
    /// One direction of a cable between two routers.
    struct Link
    {
        RouterId to{0};      ///< The router at its far end.
        PortId reverse{0};   ///< That router's port on the same cable.
        Kbps capacity{0};    ///< In this direction.
        Ipv4Address address; ///< Of the interface that sends on it.
    };

    /// Where an address is.
    struct Location
    {
        RouterId router{0};               ///< The router that has it, or that its host hangs on.
        std::optional<PortId> accessPort; ///< That router's port to the host, if it is a host's.
        Kbps accessCapacity{0};           ///< Towards the host.

        /// \return whether the two are the same node
        bool operator==(const Location& other) const
        {
            return router == other.router && accessPort == other.accessPort;
        }
    };

    /// Adds the next router, with its links in the order of its ports.
    void AddRouter(const std::vector<Link>& links)
    {
        m_links.insert(m_links.end(), links.begin(), links.end());
        m_firstLink.push_back(m_links.size());
    }

    /// Says where an address is.
    void AddAddress(Ipv4Address address, const Location& location)
    {
        m_locations.emplace(address.Get(), location);
    }

    /// \return where the address is, or null
    const Location* Find(Ipv4Address address) const
    {
        const auto it = m_locations.find(address.Get());
        return it == m_locations.end() ? nullptr : &it->second;
    }

    /// \return how many routers there are
    uint32_t GetRouterCount() const
    {
        return m_firstLink.size() - 1;
    }

    /// \return how many links there are, counting each direction
    uint32_t GetLinkCount() const
    {
        return m_links.size();
    }

    /// \return how many links lead from a router to routers
    uint32_t GetDegree(RouterId router) const
    {
        return m_firstLink[router + 1] - m_firstLink[router];
    }

    /// \return whether the router exists, and that port of it leads to a router
    bool HasLink(RouterId router, PortId port) const
    {
        return router < GetRouterCount() && port < GetDegree(router);
    }

    /// \return a link's number, below GetLinkCount
    uint32_t IndexOf(RouterId router, PortId port) const
    {
        return m_firstLink[router] + port;
    }

    /// \return a link that exists
    const Link& GetLink(RouterId router, PortId port) const
    {
        return m_links[IndexOf(router, port)];
    }

  private:
    std::vector<uint32_t> m_firstLink{0};
    std::vector<Link> m_links;
    std::unordered_map<uint32_t, Location> m_locations;
};

} // namespace ns3::psu

#endif // PSU_TOPOLOGY_H
