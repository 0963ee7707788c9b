// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-node-locator.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::wsn
{

Grid::Grid(double side)
    : m_side(side)
{
}

uint64_t
Grid::GetCell(const Vector& point) const
{
    return ToCell(ToIndex(point.x), ToIndex(point.y));
}

int64_t
Grid::ToIndex(double coordinate) const
{
    constexpr double LIMIT = 2e9;
    const double index = std::floor(coordinate / m_side);
    // An infinite radius over an infinite side is the one cell that such a grid has.
    return std::isnan(index) ? 0 : static_cast<int64_t>(std::clamp(index, -LIMIT, LIMIT));
}

uint64_t
Grid::ToCell(int64_t x, int64_t y)
{
    return static_cast<uint64_t>(x) << 32 | static_cast<uint32_t>(y);
}

NodeLocator::~NodeLocator()
{
    Reset({}, 1);
}

NodeLocator::Motion
NodeLocator::Classify(Ptr<MobilityModel> mobility)
{
    static const std::set<std::string> straight{"ns3::ConstantVelocityMobilityModel",
                                                "ns3::GaussMarkovMobilityModel",
                                                "ns3::RandomDirection2dMobilityModel",
                                                "ns3::RandomWalk2dMobilityModel",
                                                "ns3::RandomWaypointMobilityModel",
                                                "ns3::SteadyStateRandomWaypointMobilityModel"};
    const std::string type = mobility->GetInstanceTypeId().GetName();
    if (type == "ns3::ConstantPositionMobilityModel")
    {
        return FIXED;
    }
    return straight.count(type) != 0 ? STRAIGHT : UNKNOWN;
}

void
NodeLocator::Reset(const std::vector<Ptr<MobilityModel>>& nodes, double usualRadius)
{
    for (uint32_t node = 0; node < m_nodes.size(); ++node)
    {
        m_nodes[node].mobility->TraceDisconnectWithoutContext(
            "CourseChange",
            MakeBoundCallback(&OnCourseChange, this, node));
    }
    m_nodes.clear();
    m_straight.clear();
    m_unknown.clear();
    m_fixedCells.clear();
    m_movingCells.clear();
    m_grid = Grid(usualRadius / 2);
    m_allowedDrift = usualRadius / 8;
    m_topSpeed = 0;
    ++m_layoutVersion;

    for (uint32_t node = 0; node < nodes.size(); ++node)
    {
        const Motion motion = Classify(nodes[node]);
        m_nodes.push_back({nodes[node], {}, motion});
        if (motion == UNKNOWN)
        {
            m_unknown.push_back(node);
            continue;
        }
        if (motion == STRAIGHT)
        {
            m_straight.push_back(node);
            m_filedAt = Simulator::Now();
        }
        File(node);
        nodes[node]->TraceConnectWithoutContext("CourseChange",
                                                MakeBoundCallback(&OnCourseChange, this, node));
    }
}

bool
NodeLocator::AreAllFixed() const
{
    return m_straight.empty() && m_unknown.empty();
}

void
NodeLocator::OnCourseChange(NodeLocator* self, uint32_t node, Ptr<const MobilityModel> /* model */)
{
    self->Unfile(node);
    self->File(node);
    if (self->IsFixed(node))
    {
        ++self->m_layoutVersion;
    }
}

void
NodeLocator::File(uint32_t node)
{
    Entry& entry = m_nodes[node];
    entry.position = entry.mobility->GetPosition();
    m_topSpeed = std::max(m_topSpeed, entry.mobility->GetVelocity().GetLength());
    (IsFixed(node) ? m_fixedCells : m_movingCells)[m_grid.GetCell(entry.position)].push_back(node);
}

void
NodeLocator::Unfile(uint32_t node)
{
    Cells& cells = IsFixed(node) ? m_fixedCells : m_movingCells;
    auto cell = cells.find(m_grid.GetCell(m_nodes[node].position));
    cell->second.erase(std::find(cell->second.begin(), cell->second.end(), node));
    if (cell->second.empty())
    {
        cells.erase(cell);
    }
}

void
NodeLocator::RefileMoving()
{
    m_movingCells.clear();
    m_topSpeed = 0;
    m_filedAt = Simulator::Now();
    for (uint32_t node : m_straight)
    {
        File(node);
    }
}

void
NodeLocator::FindFixed(const Vector& centre, double radius, std::vector<uint32_t>& found) const
{
    m_grid.ForEachCell(centre, radius, [&](uint64_t key) {
        if (auto cell = m_fixedCells.find(key); cell != m_fixedCells.end())
        {
            for (uint32_t node : cell->second)
            {
                if (IsWithin(m_nodes[node].position, centre, radius))
                {
                    found.push_back(node);
                }
            }
        }
    });
}

void
NodeLocator::FindMoving(const Vector& centre, double radius, std::vector<uint32_t>& found)
{
    auto consider = [&](const std::vector<uint32_t>& nodes) {
        for (uint32_t node : nodes)
        {
            if (IsWithin(m_nodes[node].mobility->GetPosition(), centre, radius))
            {
                found.push_back(node);
            }
        }
    };
    consider(m_unknown);

    double drift = m_topSpeed * (Simulator::Now() - m_filedAt).GetSeconds();
    if (drift > m_allowedDrift)
    {
        RefileMoving();
        drift = 0;
    }
    m_grid.ForEachCell(centre, radius + drift, [&](uint64_t key) {
        if (auto cell = m_movingCells.find(key); cell != m_movingCells.end())
        {
            consider(cell->second);
        }
    });
}

} // namespace ns3::wsn
