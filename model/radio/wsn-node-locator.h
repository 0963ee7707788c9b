// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_NODE_LOCATOR_H
#define WSN_NODE_LOCATOR_H

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

#include <unordered_map>
#include <vector>

namespace ns3::wsn
{

/// \return whether two points are at most this far apart
inline bool
IsWithin(const Vector& a, const Vector& b, double radius)
{
    const double x = a.x - b.x;
    const double y = a.y - b.y;
    const double z = a.z - b.z;
    return x * x + y * y + z * z <= radius * radius;
}

/// Square cells over the plane, each named by one number.
class Grid
{
  public:
    /// \param side of a cell, in metres
    explicit Grid(double side = 1);

    /// \return the cell that holds the point
    uint64_t GetCell(const Vector& point) const;

    /// Calls visit with each cell that may hold a point within the radius of the centre.
    template <typename Visit>
    void ForEachCell(const Vector& centre, double radius, Visit visit) const
    {
        const int64_t lastX = ToIndex(centre.x + radius);
        const int64_t lastY = ToIndex(centre.y + radius);
        for (int64_t x = ToIndex(centre.x - radius); x <= lastX; ++x)
        {
            for (int64_t y = ToIndex(centre.y - radius); y <= lastY; ++y)
            {
                visit(ToCell(x, y));
            }
        }
    }

  private:
    int64_t ToIndex(double coordinate) const;
    static uint64_t ToCell(int64_t x, int64_t y);

    double m_side;
};

/**
 * Finds the nodes near a point without visiting the others.
 *
 * A node that moves in straight lines and announces each turn is filed where it last was, and
 * searches widen by how far it may have gone. A node with any other mobility model is always
 * a candidate.
 */
class NodeLocator
{
  public:
    NodeLocator() = default;
    ~NodeLocator();
    NodeLocator(const NodeLocator&) = delete;
    NodeLocator& operator=(const NodeLocator&) = delete;

    /**
     * Starts afresh.
     * \param nodes numbered by their place here
     * \param usualRadius of searches, in metres; may be infinite
     */
    void Reset(const std::vector<Ptr<MobilityModel>>& nodes, double usualRadius);

    /// \return whether the node stays where it is until someone sets its position
    bool IsFixed(uint32_t node) const
    {
        return m_nodes[node].motion == FIXED;
    }

    /// \return whether all nodes are fixed
    bool AreAllFixed() const;

    /// \return the node's mobility model
    const Ptr<MobilityModel>& GetMobility(uint32_t node) const
    {
        return m_nodes[node].mobility;
    }

    /// \return where a fixed node is
    const Vector& GetFixedPosition(uint32_t node) const
    {
        return m_nodes[node].position;
    }

    /// \return a number that changes whenever a fixed node is put somewhere else, and is never 0
    uint64_t GetLayoutVersion() const
    {
        return m_layoutVersion;
    }

    /// Appends the fixed nodes within the radius of the centre.
    void FindFixed(const Vector& centre, double radius, std::vector<uint32_t>& found) const;

    /// Appends the other nodes that are within the radius of the centre now.
    void FindMoving(const Vector& centre, double radius, std::vector<uint32_t>& found);

  private:
    enum Motion : uint8_t
    {
        FIXED,
        STRAIGHT,
        UNKNOWN,
    };

    struct Entry
    {
        Ptr<MobilityModel> mobility;
        Vector position; ///< Where it is filed.
        Motion motion;
    };

    using Cells = std::unordered_map<uint64_t, std::vector<uint32_t>>;

    static Motion Classify(Ptr<MobilityModel> mobility);
    static void OnCourseChange(NodeLocator* self, uint32_t node, Ptr<const MobilityModel> model);
    void File(uint32_t node);
    void Unfile(uint32_t node);
    void RefileMoving();

    std::vector<Entry> m_nodes;
    std::vector<uint32_t> m_straight;
    std::vector<uint32_t> m_unknown;
    Grid m_grid;
    Cells m_fixedCells;
    Cells m_movingCells;
    double m_allowedDrift{0}; ///< Metres from where it is filed, before all are filed again.
    double m_topSpeed{0};     ///< Since m_filedAt.
    Time m_filedAt;
    uint64_t m_layoutVersion{1};
};

} // namespace ns3::wsn

#endif // WSN_NODE_LOCATOR_H
