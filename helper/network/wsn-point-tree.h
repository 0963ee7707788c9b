// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_POINT_TREE_H
#define WSN_POINT_TREE_H

#include "ns3/vector.h"

#include <functional>
#include <vector>

namespace ns3::wsn
{

/// A k-d tree that finds which points are near each other, however unevenly they are spread.
class PointTree
{
  public:
    /// \param points at least one; they must outlive the tree
    explicit PointTree(const std::vector<Vector>& points);

    /// Calls visit once with the indices of each pair of points that are at most `reach` apart.
    void ForEachPair(double reach, const std::function<void(uint32_t, uint32_t)>& visit) const;

    /**
     * Does not visit every pair, so a long reach costs no more than a short one.
     * \return for each point, a number that it shares with just those that such pairs lead to
     */
    std::vector<uint32_t> LabelPieces(double reach) const;

  private:
    struct Box
    {
        uint32_t begin; ///< In m_order.
        uint32_t end;
        Vector low;
        Vector high;
        uint32_t halves{0}; ///< The first of its two halves in m_boxes; 0 if it has none.
    };

    template <typename Skip, typename Visit>
    void Walk(uint32_t a, uint32_t b, double reach, const Skip& skip, const Visit& visit) const;

    const std::vector<Vector>& m_points;
    std::vector<uint32_t> m_order;
    std::vector<Box> m_boxes;
};

} // namespace ns3::wsn

#endif // WSN_POINT_TREE_H
