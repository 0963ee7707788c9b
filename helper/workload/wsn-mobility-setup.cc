// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-mobility-setup.h"

#include "ns3/box.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/ns2-mobility-helper.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/position-allocator.h"
#include "ns3/rectangle.h"
#include "ns3/string.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-temporary-file.h"

#include <algorithm>
#include <map>

namespace ns3::wsn
{

namespace
{

const std::map<std::string, std::string> MODELS{
    {"direction", "ns3::RandomDirection2dMobilityModel"},
    {"gauss-markov", "ns3::GaussMarkovMobilityModel"},
    {"walk", "ns3::RandomWalk2dMobilityModel"},
    {"waypoint", "ns3::RandomWaypointMobilityModel"},
};

std::string
Constant(double value)
{
    return "ns3::ConstantRandomVariable[Constant=" + FormatNumber(value) + "]";
}

std::string
Uniform(double min, double max)
{
    return "ns3::UniformRandomVariable[Min=" + FormatNumber(min) + "|Max=" + FormatNumber(max) +
           "]";
}

Rectangle
FindField(const Layout& layout, double range)
{
    const auto extent = [&](double Vector::*axis) {
        const auto [least, most] = std::minmax_element(
            layout.positions.begin(),
            layout.positions.end(),
            [axis](const Vector& a, const Vector& b) { return a.*axis < b.*axis; });
        // ns-3's models may go astray from a start that is exactly on their boundary.
        const double margin = std::max((range - ((*most).*axis - (*least).*axis)) / 2, 1e-3);
        return std::pair((*least).*axis - margin, (*most).*axis + margin);
    };
    const auto [west, east] = extent(&Vector::x);
    const auto [south, north] = extent(&Vector::y);
    return {west, east, south, north};
}

ObjectFactory
MakeFactory(const MobilitySetup& setup, const Rectangle& field, double range)
{
    const std::string& type = MODELS.at(setup.model);
    ObjectFactory factory;
    factory.SetTypeId(type);
    const auto suggest = [&](const std::string& name, const std::string& value) {
        if (!IsDefaultChanged(type + "::" + name))
        {
            factory.Set(name, StringValue(value));
        }
    };
    if (setup.model != "waypoint" && IsDefaultChanged(type + "::Bounds"))
    {
        throw InputError("the nodes move within their layout, so " + type +
                         "::Bounds cannot be set");
    }
    if (setup.model == "gauss-markov")
    {
        constexpr double ANY_HEIGHT = 1e12;
        const Box box(field.xMin, field.xMax, field.yMin, field.yMax, -ANY_HEIGHT, ANY_HEIGHT);
        factory.Set("Bounds", BoxValue(box));
        suggest("MeanVelocity", Constant(setup.speed));
        // As it comes, the model goes straight; here it turns, but holds its speed and height.
        suggest("Alpha", "0.85");
        suggest("NormalDirection", "ns3::NormalRandomVariable[Variance=0.2]");
        suggest("NormalVelocity", "ns3::NormalRandomVariable[Variance=0]");
        suggest("NormalPitch", "ns3::NormalRandomVariable[Variance=0]");
        return factory;
    }
    suggest("Speed", Constant(setup.speed));
    if (setup.model == "walk")
    {
        suggest("Distance", FormatNumber(range));
    }
    else
    {
        suggest("Pause", Constant(setup.pause.GetSeconds()));
    }
    if (setup.model != "waypoint")
    {
        factory.Set("Bounds", RectangleValue(field));
    }
    return factory;
}

Ptr<PositionAllocator>
MakeWaypoints(const Rectangle& field, double height)
{
    auto waypoints = CreateObject<RandomRectanglePositionAllocator>();
    waypoints->SetAttribute("X", StringValue(Uniform(field.xMin, field.xMax)));
    waypoints->SetAttribute("Y", StringValue(Uniform(field.yMin, field.yMax)));
    waypoints->SetZ(height);
    return waypoints;
}

void
InstallMovements(const NodeContainer& nodes, const Layout& layout, const Movements& movements)
{
    std::string script;
    const auto place = [&script](const std::string& start, const Vector& point, const char* end) {
        for (const auto& [axis, value] :
             {std::pair{"X_ ", point.x}, {"Y_ ", point.y}, {"Z_ ", point.z}})
        {
            script += start + " set " + axis + FormatNumber(value) + end;
        }
    };
    const auto nameOf = [](uint32_t node) { return "$node_(" + std::to_string(node) + ")"; };
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        place(nameOf(node), layout.positions[node], "\n");
    }
    for (const Move& move : movements)
    {
        const std::string start = "$ns_ at " + FormatNumber(move.atS) + " \"" + nameOf(move.node);
        if (move.speed)
        {
            script += start + " setdest " + FormatNumber(move.to.x) + " " +
                      FormatNumber(move.to.y) + " " + FormatNumber(*move.speed) + "\"\n";
        }
        else
        {
            place(start, move.to, "\"\n");
        }
    }
    const TemporaryFile file(script);
    Ns2MobilityHelper(file.GetPath()).Install(nodes.Begin(), nodes.End());
    // The helper leaves a node where its last jump will end.
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        nodes.Get(node)->GetObject<MobilityModel>()->SetPosition(layout.positions[node]);
    }
}

} // namespace

std::vector<std::string>
MobilitySetup::GetModels()
{
    std::vector<std::string> names{"static"};
    for (const auto& [name, type] : MODELS)
    {
        names.push_back(name);
    }
    return names;
}

bool
MobilitySetup::Moves() const
{
    return movements || model != "static";
}

void
MobilitySetup::Install(const NodeContainer& nodes,
                       const Layout& layout,
                       double range,
                       int64_t firstStream) const
{
    if (movements)
    {
        InstallMovements(nodes, layout, *movements);
        return;
    }
    const Rectangle field = Moves() ? FindField(layout, range) : Rectangle();
    ObjectFactory factory;
    factory.SetTypeId(ConstantPositionMobilityModel::GetTypeId());
    factory = Moves() ? MakeFactory(*this, field, range) : factory;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto mobility = factory.Create<MobilityModel>();
        if (model == "waypoint")
        {
            mobility->SetAttribute("PositionAllocator",
                                   PointerValue(MakeWaypoints(field, layout.positions[i].z)));
        }
        firstStream += mobility->AssignStreams(firstStream);
        mobility->SetPosition(layout.positions[i]);
        nodes.Get(i)->AggregateObject(mobility);
    }
}

} // namespace ns3::wsn
