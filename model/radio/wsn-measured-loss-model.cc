// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-measured-loss-model.h"

#include "wsn-radio-net-device.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(MeasuredLossModel);

namespace
{

constexpr double NOTHING_DBM = -1000;

/// The two levels are close, so that no frame captures a receiver from another.
constexpr double MARGIN_DB = 0.25;

double
GetLevel(Ptr<RadioPhy> phy, const char* attribute)
{
    DoubleValue dbm;
    phy->GetAttribute(attribute, dbm);
    return dbm.Get();
}

} // namespace

TypeId
MeasuredLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::wsn::MeasuredLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<MeasuredLossModel>();
    return tid;
}

Ptr<MeasuredLossModel>
MeasuredLossModel::Install(const NetDeviceContainer& radios,
                           std::shared_ptr<const MeasuredLinks> links)
{
    auto model = CreateObject<MeasuredLossModel>();
    model->m_links = std::move(links);
    Ptr<RadioChannel> channel;
    std::vector<Ptr<MobilityModel>> places;
    for (auto device = radios.Begin(); device != radios.End(); ++device)
    {
        const auto radio = DynamicCast<RadioNetDevice>(*device);
        NS_ABORT_MSG_IF(!radio || (channel && channel != radio->GetPhy()->GetChannel()),
                        "Measured links need RadioNetDevices on one channel");
        channel = radio->GetPhy()->GetChannel();
        places.push_back(radio->GetNode()->GetObject<MobilityModel>());
        NS_ABORT_MSG_IF(!places.back(), "Measured links need nodes with a mobility model");

        const double decodes = GetLevel(radio->GetPhy(), "RxThreshold");
        const double gap = decodes - GetLevel(radio->GetPhy(), "CarrierSenseThreshold");
        Receiver& receiver = model->m_receivers[PeekPointer(places.back())];
        receiver.decodedDbm = decodes + MARGIN_DB;
        receiver.sensedDbm = decodes - (gap > 0 ? std::min(MARGIN_DB, gap / 2) : MARGIN_DB);
    }
    NS_ABORT_MSG_IF(!channel, "Measured links need radios");

    double longest = 0;
    for (const MeasuredLink& link : *model->m_links)
    {
        NS_ABORT_MSG_IF(std::max(link.from, link.to) >= places.size(),
                        "The link " << link.from << " -> " << link.to << " has no radio");
        const auto& from = places[link.from];
        const auto& to = places[link.to];
        model->m_receivers[PeekPointer(to)].pathFrom[PeekPointer(from)] = {&link};
        longest = std::max(longest, from->GetDistanceFrom(to));
    }
    channel->SetPropagationLossModel(model);
    channel->SetAttribute("Caching", StringValue("Never"));
    // So that the channel asks only about the nodes near a sender.
    channel->SetAttribute("MaxRange", DoubleValue(longest + 1));
    return model;
}

double
MeasuredLossModel::DoCalcRxPower(double /* txPowerDbm */,
                                 Ptr<MobilityModel> a,
                                 Ptr<MobilityModel> b) const
{
    const auto known = m_receivers.find(PeekPointer(b));
    if (known == m_receivers.end())
    {
        return NOTHING_DBM;
    }
    Receiver& receiver = known->second;
    const auto found = receiver.pathFrom.find(PeekPointer(a));
    if (found == receiver.pathFrom.end())
    {
        return NOTHING_DBM;
    }
    Path& path = found->second;
    const Time now = Simulator::Now();
    const double ratio = path.link->GetRatioAt(now.GetSeconds());
    if (ratio == 0)
    {
        return NOTHING_DBM;
    }
    if (path.drawnAt != now.GetTimeStep())
    {
        path.drawnAt = now.GetTimeStep();
        path.draw = m_random->GetValue(0, 1);
    }
    return path.draw < ratio ? receiver.decodedDbm : receiver.sensedDbm;
}

int64_t
MeasuredLossModel::DoAssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

} // namespace ns3::wsn
