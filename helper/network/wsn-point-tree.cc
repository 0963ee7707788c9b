// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-point-tree.h"

#include <algorithm>
#include <array>
#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

namespace ns3::wsn
{

namespace
{

constexpr uint32_t LEAF_POINTS = 8;
constexpr std::array AXES{&Vector::x, &Vector::y, &Vector::z};

} // namespace

PointTree::PointTree(const std::vector<Vector>& points)
    : m_points(points),
      m_order(points.size())
{
    std::iota(m_order.begin(), m_order.end(), 0);
    m_boxes.push_back({0, static_cast<uint32_t>(points.size()), {}, {}});
    for (size_t i = 0; i < m_boxes.size() && !points.empty(); ++i)
    {
        Box& box = m_boxes[i];
        const auto begin = m_order.begin() + box.begin;
        const auto end = m_order.begin() + box.end;
        const auto along = [&points](double Vector::*axis) {
            return [&points, axis](uint32_t a, uint32_t b) {
                return points[a].*axis < points[b].*axis;
            };
        };
        auto widest = AXES[0];
        for (const auto axis : AXES)
        {
            const auto [least, most] = std::minmax_element(begin, end, along(axis));
            box.low.*axis = points[*least].*axis;
            box.high.*axis = points[*most].*axis;
            if (box.high.*axis - box.low.*axis > box.high.*widest - box.low.*widest)
            {
                widest = axis;
            }
        }
        if (box.end - box.begin > LEAF_POINTS)
        {
            const uint32_t middle = (box.begin + box.end) / 2;
            std::nth_element(begin, m_order.begin() + middle, end, along(widest));
            box.halves = m_boxes.size();
            m_boxes.insert(m_boxes.end(), {{box.begin, middle, {}, {}}, {middle, box.end, {}, {}}});
        }
    }
}

template <typename Skip, typename Visit>
void
PointTree::Walk(uint32_t a, uint32_t b, double reach, const Skip& skip, const Visit& visit) const
{
    const Box& one = m_boxes[a];
    const Box& other = m_boxes[b];
    Vector gap;
    for (const auto axis : AXES)
    {
        gap.*axis =
            std::max({0.0, one.low.*axis - other.high.*axis, other.low.*axis - one.high.*axis});
    }
    if (gap.GetLength() > reach || skip(a, b))
    {
        return;
    }
    if (one.halves == 0 && other.halves == 0)
    {
        for (uint32_t i = one.begin; i < one.end; ++i)
        {
            for (uint32_t j = a == b ? i + 1 : other.begin; j < other.end; ++j)
            {
                if (CalculateDistance(m_points[m_order[i]], m_points[m_order[j]]) <= reach)
                {
                    visit(m_order[i], m_order[j]);
                }
            }
        }
    }
    else if (a == b)
    {
        Walk(one.halves, one.halves, reach, skip, visit);
        Walk(one.halves + 1, one.halves + 1, reach, skip, visit);
        Walk(one.halves, one.halves + 1, reach, skip, visit);
    }
    else
    {
        const bool splitOne = one.end - one.begin > other.end - other.begin;
        const uint32_t halves = splitOne ? one.halves : other.halves;
        Walk(halves, splitOne ? b : a, reach, skip, visit);
        Walk(halves + 1, splitOne ? b : a, reach, skip, visit);
    }
}

void
PointTree::ForEachPair(double reach, const std::function<void(uint32_t, uint32_t)>& visit) const
{
    const auto never = [](uint32_t, uint32_t) { return false; };
    Walk(0, 0, reach, never, visit);
}

std::vector<uint32_t>
PointTree::LabelPieces(double reach) const
{
    boost::disjoint_sets_with_storage<> pieces(m_points.size());
    const auto join = [&pieces](size_t a, size_t b) { pieces.union_set(a, b); };
    const auto pieceAt = [&](uint32_t place) { return pieces.find_set(size_t{m_order[place]}); };

    // A box that is narrower than the reach is all one piece.
    std::vector<bool> whole(m_boxes.size());
    for (size_t i = 0; i < m_boxes.size(); ++i)
    {
        const Box& box = m_boxes[i];
        if (!whole[i] && CalculateDistance(box.low, box.high) <= reach)
        {
            whole[i] = true;
            for (uint32_t place = box.begin + 1; place < box.end; ++place)
            {
                join(m_order[box.begin], m_order[place]);
            }
        }
        if (whole[i] && box.halves != 0)
        {
            whole[box.halves] = whole[box.halves + 1] = true;
        }
    }
    const auto joined = [&](uint32_t a, uint32_t b) {
        return whole[a] && whole[b] &&
               (a == b || pieceAt(m_boxes[a].begin) == pieceAt(m_boxes[b].begin));
    };
    Walk(0, 0, reach, joined, join);

    std::vector<uint32_t> labels;
    for (size_t i = 0; i < m_points.size(); ++i)
    {
        labels.push_back(pieces.find_set(i));
    }
    return labels;
}

} // namespace ns3::wsn
