// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-unit-disk-loss-model.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(UnitDiskLossModel);

namespace
{

constexpr double NEAREST_LOSS_DB = 10;
constexpr double EDGE_LOSS_DB = 95;
constexpr double INTERFERENCE_LOSS_DB = 98;
constexpr double SILENT_LOSS_DB = 1000;
constexpr double USUAL_INTERFERENCE_FACTOR = 1.5;

} // namespace

TypeId
UnitDiskLossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::UnitDiskLossModel")
            .SetParent<PropagationLossModel>()
            .SetGroupName("WsnRouting")
            .AddConstructor<UnitDiskLossModel>()
            .AddAttribute("Range",
                          "How far a frame can be decoded (m).",
                          DoubleValue(20),
                          MakeDoubleAccessor(&UnitDiskLossModel::m_range),
                          MakeDoubleChecker<double>(1e-6))
            .AddAttribute("InterferenceRange",
                          "How far a frame is sensed and destroys others (m); never less than "
                          "Range. With 0 it is 1.5 times Range.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&UnitDiskLossModel::m_interferenceRange),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("TxSuccess",
                          "The chance that a frame leaves its sender.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&UnitDiskLossModel::m_txSuccess),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute("RxSuccess",
                          "The chance that such a frame is decoded at Range. The loss grows with "
                          "the square of the distance.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&UnitDiskLossModel::m_rxSuccess),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

UnitDiskLossModel::UnitDiskLossModel()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

bool
UnitDiskLossModel::DrawTransmission() const
{
    return m_txSuccess == 1 || m_random->GetValue() < m_txSuccess;
}

bool
UnitDiskLossModel::DrawReception(double distance) const
{
    const double share = distance / m_range;
    return m_rxSuccess == 1 || m_random->GetValue() >= share * share * (1 - m_rxSuccess);
}

double
UnitDiskLossModel::DoCalcRxPower(double txPowerDbm,
                                 Ptr<MobilityModel> a,
                                 Ptr<MobilityModel> b) const
{
    const double distance = a->GetDistanceFrom(b);
    if (distance <= m_range)
    {
        return txPowerDbm - NEAREST_LOSS_DB - (EDGE_LOSS_DB - NEAREST_LOSS_DB) * distance / m_range;
    }
    const double reach =
        m_interferenceRange > 0 ? m_interferenceRange : USUAL_INTERFERENCE_FACTOR * m_range;
    return txPowerDbm - (distance <= reach ? INTERFERENCE_LOSS_DB : SILENT_LOSS_DB);
}

int64_t
UnitDiskLossModel::DoAssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

} // namespace ns3::wsn
