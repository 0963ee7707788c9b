// SPDX-License-Identifier: GPL-2.0-only

// The attributes of RadioChannel.

#include "wsn-radio-channel.h"

#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wsn-ns3-compat.h"

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::RadioChannel")
            .SetParent<Channel>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RadioChannel>()
            .AddAttribute("PropagationLossModel",
                          "The first of a chain of loss models.",
                          PointerValue(),
                          MakePointerAccessor(&RadioChannel::SetPropagationLossModel,
                                              &RadioChannel::GetPropagationLossModel),
                          MakePointerChecker<PropagationLossModel>())
            .AddAttribute("PropagationDelayModel",
                          "The model of propagation delay.",
                          PointerValue(),
                          MakePointerAccessor(&RadioChannel::SetPropagationDelayModel,
                                              &RadioChannel::GetPropagationDelayModel),
                          MakePointerChecker<PropagationDelayModel>())
            .AddAttribute("Caching",
                          "Whether the loss between two fixed nodes is computed only once. "
                          "Automatic does so for the Friis, two-ray, log-distance, range and "
                          "unit-disk models; say Always for another that is deterministic.",
                          EnumValue(AUTOMATIC),
                          MakeEnumMemberAccessor(&RadioChannel::m_caching),
                          MakeEnumChecker(AUTOMATIC, "Automatic", ALWAYS, "Always", NEVER, "Never"))
            .AddAttribute(
                "MaxRange",
                "Signals are ignored beyond this many metres. With 0 only the models "
                "that the channel knows are limited, to where their signals stop mattering.",
                DoubleValue(0),
                MakeDoubleAccessor(&RadioChannel::SetMaxRange, &RadioChannel::GetMaxRange),
                MakeDoubleChecker<double>(0));
    return tid;
}

void
RadioChannel::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    Invalidate();
    m_loss = loss;
}

Ptr<PropagationLossModel>
RadioChannel::GetPropagationLossModel() const
{
    return m_loss;
}

void
RadioChannel::SetPropagationDelayModel(Ptr<PropagationDelayModel> delay)
{
    Invalidate();
    m_delay = delay;
}

Ptr<PropagationDelayModel>
RadioChannel::GetPropagationDelayModel() const
{
    return m_delay;
}

void
RadioChannel::SetMaxRange(double range)
{
    Invalidate();
    m_maxRange = range;
}

double
RadioChannel::GetMaxRange() const
{
    return m_maxRange;
}

} // namespace ns3::wsn
