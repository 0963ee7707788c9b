// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_NEIGHBOUR_TABLE_H
#define RPL_NEIGHBOUR_TABLE_H

#include "rpl-metrics.h"

#include "ns3/address.h"
#include "ns3/ipv6-address.h"

#include <functional>
#include <map>
#include <vector>

namespace ns3::rpl
{

/// Names a neighbour.
struct NeighbourId
{
    uint32_t interface {
        0
    };                   ///< The IPv6 interface that it is heard on.
    Ipv6Address address; ///< Its link-local address.
};

bool operator==(const NeighbourId& a, const NeighbourId& b); ///< Compares both fields.
bool operator!=(const NeighbourId& a, const NeighbourId& b); ///< Compares both fields.
bool operator<(const NeighbourId& a, const NeighbourId& b);  ///< Orders by both fields.

/// How links are judged. Each field is an attribute of RoutingProtocol.
struct LinkSettings
{
    double initialEtx{2};        ///< InitialEtx.
    double failureEtx{0};        ///< FailureEtx.
    double historyWeight{0.9};   ///< LinkHistoryWeight.
    Time initialDelay;           ///< InitialLinkDelay.
    Time staleAfter;             ///< LinkStaleTime.
    uint32_t maxFailures{4};     ///< MaxLinkFailures.
    uint32_t maxNeighbours{256}; ///< MaxNeighbours.
    double maxEtx{512};          ///< MaxEtx.
    Time maxDelay{Time::Max()};  ///< MaxLinkDelay.
};

/// Estimates one link from the outcomes of unicasts.
class LinkEstimator
{
  public:
    /// \param settings must outlive the estimator
    explicit LinkEstimator(const LinkSettings& settings);

    /// Takes the outcome of a unicast that went on the air this many times.
    void Report(bool delivered, uint32_t attempts, Time delay, Time now);

    /// Replaces the first guess at the ETX.
    void Assume(double etx);

    /// Gives an unreachable neighbour another chance, on no better evidence than hearing it.
    void Forgive();

    /// \return the estimate
    const LinkQuality& GetQuality() const;

    /// \return when the link is due for a probe; the wait doubles while it stays unreachable
    Time GetStaleTime() const;

  private:
    const LinkSettings* m_settings;
    LinkQuality m_quality;
    std::optional<Time> m_lastReport;
    double m_samples{1}; ///< How many the estimate is worth; the initial guess counts as one.
    uint32_t m_failures{0};
    double m_etxBeforeFailures{1};
    double m_chanceOfFailures{1}; ///< That a link of that ETX would fail as often in a row.
    bool m_delayMeasured{false};
};

/// A node within one hop.
struct Neighbour
{
    Address linkAddress;                ///< Where its frames come from.
    LinkEstimator link;                 ///< The link to it.
    std::vector<Ipv6Address> addresses; ///< The last few global addresses that it used.
    Time lastHeard;                     ///< When its last frame came.
    Time keepUntil;                     ///< A source route may name it until then.
    Time nextProbe;                     ///< It is not probed again before this.
    std::optional<Time> probeSent;      ///< While only a DIO can confirm the probe.
};

/// The neighbours that all of a node's instances share. It is bounded.
class NeighbourTable
{
  public:
    /// \param settings must outlive the table
    explicit NeighbourTable(const LinkSettings& settings);

    /// \return the neighbour, or null
    Neighbour* Find(const NeighbourId& id);

    /// \return the neighbour with this link-layer address
    std::optional<NeighbourId> FindByLinkAddress(uint32_t interface, const Address& address) const;

    /// \return the neighbour with this global address
    std::optional<NeighbourId> FindByAddress(const Ipv6Address& address) const;

    /// \return whether there is no room for another
    bool IsFull() const;

    /// \return the one silent for longest among those that nothing needs
    std::optional<NeighbourId> ChooseVictim(const std::function<bool(const NeighbourId&)>& isNeeded,
                                            Time now) const;

    /// Adds a neighbour to a table that is not full.
    Neighbour& Add(const NeighbourId& id, const Address& linkAddress);

    /// Notes that a known neighbour has this global address.
    void AddAddress(const NeighbourId& id, const Ipv6Address& address);

    /// Forgets a neighbour.
    void Remove(const NeighbourId& id);

    /// \return every neighbour
    const std::map<NeighbourId, Neighbour>& GetAll() const;

  private:
    const LinkSettings& m_settings;
    std::map<NeighbourId, Neighbour> m_neighbours;
};

} // namespace ns3::rpl

#endif // RPL_NEIGHBOUR_TABLE_H
