// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-propagation-traits.h"

#include "wsn-unit-disk-loss-model.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-loss-model.h"

#include <limits>

namespace ns3::wsn
{

bool
FallsWithDistance(Ptr<PropagationLossModel> loss)
{
    for (; loss; loss = loss->GetNext())
    {
        // Exact types: a subclass may do anything.
        const TypeId type = loss->GetInstanceTypeId();
        if (type != FriisPropagationLossModel::GetTypeId() &&
            type != TwoRayGroundPropagationLossModel::GetTypeId() &&
            type != LogDistancePropagationLossModel::GetTypeId() &&
            type != ThreeLogDistancePropagationLossModel::GetTypeId() &&
            type != RangePropagationLossModel::GetTypeId() &&
            type != UnitDiskLossModel::GetTypeId())
        {
            return false;
        }
    }
    return true;
}

double
FindReach(Ptr<PropagationLossModel> loss, double txDbm, double leastDbm)
{
    // So high up the two-ray model is free space, which bounds it at every height.
    constexpr double HEIGHT = 1e6;
    constexpr double FARTHEST = 1e8;
    auto sender = CreateObject<ConstantPositionMobilityModel>();
    auto receiver = CreateObject<ConstantPositionMobilityModel>();
    sender->SetPosition({0, 0, HEIGHT});
    auto reaches = [&](double distance) {
        receiver->SetPosition({distance, 0, HEIGHT});
        return loss->CalcRxPower(txDbm, sender, receiver) >= leastDbm;
    };

    double inside = 0;
    double outside = 1;
    while (reaches(outside))
    {
        if (outside > FARTHEST)
        {
            return std::numeric_limits<double>::infinity();
        }
        inside = outside;
        outside *= 2;
    }
    for (int step = 0; step < 12; ++step)
    {
        const double middle = (inside + outside) / 2;
        (reaches(middle) ? inside : outside) = middle;
    }
    return outside;
}

} // namespace ns3::wsn
