// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_METRICS_H
#define RPL_METRICS_H

#include "ns3/nstime.h"
#include "ns3/wsn-byte-reader.h"

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace ns3::rpl
{

using Reader = wsn::ByteReader; ///< As in rpl-bytes.h.
class Writer;

/// One transmission, in the unit that ETX has on the wire (RFC 6551, 4.3.2).
constexpr uint16_t ETX_UNIT = 128;

/// What a node has measured of its link to a neighbour.
struct LinkQuality
{
    double etx{1};        ///< Transmissions for each packet delivered.
    Time delay;           ///< From entering the MAC's queue to being acknowledged.
    bool reachable{true}; ///< False after a run of failures.
};

/**
 * A DAG Metric Container (RFC 6551): a path to the root. The root chooses which metrics are there,
 * and every router brings those up to date.
 */
struct Metrics
{
    std::optional<uint8_t> hopCount;   ///< Nodes on the path, the root included.
    std::optional<uint16_t> etx;       ///< Sum over the links, in ETX_UNIT.
    std::optional<uint32_t> latencyUs; ///< Sum over the links.
    std::optional<uint8_t> energy;     ///< Percentage left in the path's emptiest battery.
    bool onBattery{false};             ///< Whether that node has a battery at all.
    bool unsupported{false};           ///< It came with an object that no router here can update.

    /**
     * An objective function's own metrics, by a type that it chooses. They travel as the TLVs of a
     * Node State and Attribute object (RFC 6551, 3.1), and only the function changes them.
     */
    std::map<uint8_t, std::vector<uint8_t>> custom{};

    /// Sets a custom metric to a number of 1 to 4 octets; one too large becomes the largest.
    void SetCustom(uint8_t type, uint32_t value, uint32_t octets = 2);

    /// \return a custom metric as a number; nothing if it is absent, or not of 1 to 4 octets
    std::optional<uint32_t> GetCustom(uint8_t type) const;

    /// \return whether there is no metric to send
    bool IsEmpty() const;

    /// \return the metrics of the path that is one link longer; sums saturate
    Metrics Across(const LinkQuality& link) const;

    /// Adds a node that has this share of its battery left.
    void IncludeBattery(double fraction);

    /// Appends the container's objects. Aborts if the custom metrics are too long for one.
    void Write(Writer& out) const;

    /// Adds the objects of a container.
    void Read(Reader& in);
};

} // namespace ns3::rpl

#endif // RPL_METRICS_H
