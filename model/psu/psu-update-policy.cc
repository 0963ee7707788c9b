// SPDX-License-Identifier: GPL-2.0-only

#include "psu-update-policy.h"

#include "ns3/double.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::psu
{

NS_OBJECT_ENSURE_REGISTERED(UpdatePolicy);
NS_OBJECT_ENSURE_REGISTERED(PartialPolicy);
NS_OBJECT_ENSURE_REGISTERED(PeriodicPolicy);
NS_OBJECT_ENSURE_REGISTERED(ThresholdPolicy);
NS_OBJECT_ENSURE_REGISTERED(DynamicThresholdPolicy);
NS_OBJECT_ENSURE_REGISTERED(EqualClassPolicy);
NS_OBJECT_ENSURE_REGISTERED(UnequalClassPolicy);
NS_OBJECT_ENSURE_REGISTERED(StabilityPolicy);
NS_OBJECT_ENSURE_REGISTERED(SimpleAdaptivePolicy);
NS_OBJECT_ENSURE_REGISTERED(EnhancedAdaptivePolicy);

namespace
{

template <typename Policy>
TypeId
MakePolicyType(const char* name)
{
    return TypeId(name)
        .SetParent<UpdatePolicy>()
        .SetGroupName("WsnRouting")
        .template AddConstructor<Policy>();
}

/// Multiplied out, so that a link that has just filled up floods, and one that stays full does not.
bool
PassesThreshold(const LinkChange& change, double threshold)
{
    return change.GetDrift() > threshold * change.available;
}

/// The width of the lowest class, as a fraction, so that a value on a boundary is not rounded off
/// it.
struct ClassWidth
{
    double kbps;
    double divisor;
};

/// \return \p width, or the one that cuts the capacity into \p classes if those are not 0
ClassWidth
GetLowestWidth(Kbps capacity, DataRate width, uint32_t classes, double growth)
{
    if (classes == 0)
    {
        return {std::max(static_cast<double>(width.GetBitRate()), 1000.0), 1000};
    }
    double widths = 0;
    for (uint32_t i = 0; i < classes; ++i)
    {
        widths = widths * growth + 1;
    }
    return {static_cast<double>(capacity), widths};
}

/// \return whether a boundary lies between the two values; one belongs to the class above it
bool
ChangesClass(const LinkChange& change, DataRate width, uint32_t classes, double growth)
{
    const ClassWidth lowest = GetLowestWidth(change.capacity, width, classes, growth);
    // In widths of the lowest class. An idle link has no class of its own.
    const auto [low, high] = std::minmax(change.advertised, change.available);
    const double from = low * lowest.divisor / lowest.kbps;
    double boundary = growth == 1 ? std::floor(from) + 1 : 1;
    while (boundary <= from)
    {
        boundary = boundary * growth + 1;
    }
    return boundary * lowest.kbps <= high * lowest.divisor &&
           boundary * lowest.kbps < change.capacity * lowest.divisor;
}

/// A link with no flows left floods on any drift: its bound would divide by zero, and no later
/// change would correct its advertisement.
bool
ReachesShare(const LinkChange& change, uint32_t hops, uint32_t maxHops)
{
    const double drift = change.GetDrift();
    return drift > 0 &&
           (change.connections == 0 ||
            drift * change.connections * hops >= static_cast<double>(change.available) * maxHops);
}

} // namespace

double
LinkChange::GetDrift() const
{
    return std::abs(static_cast<double>(advertised) - available);
}

TypeId
UpdatePolicy::GetTypeId()
{
    static TypeId tid = TypeId("ns3::psu::UpdatePolicy")
                            .SetParent<Object>()
                            .SetGroupName("WsnRouting")
                            .AddConstructor<UpdatePolicy>();
    return tid;
}

bool
UpdatePolicy::Piggybacks() const
{
    return false;
}

bool
UpdatePolicy::OnChange(const LinkChange& /* change */)
{
    return false;
}

Time
UpdatePolicy::GetPeriod() const
{
    return Time(0);
}

bool
UpdatePolicy::OnPeriod(uint64_t /* updates */, uint32_t /* routers */)
{
    return false;
}

void
UpdatePolicy::OnFlood()
{
}

TypeId
PartialPolicy::GetTypeId()
{
    static TypeId tid = MakePolicyType<PartialPolicy>("ns3::psu::PartialPolicy");
    return tid;
}

bool
PartialPolicy::Piggybacks() const
{
    return true;
}

TypeId
PeriodicPolicy::GetTypeId()
{
    static TypeId tid = MakePolicyType<PeriodicPolicy>("ns3::psu::PeriodicPolicy")
                            .AddAttribute("Period",
                                          "The time between a router's floods.",
                                          TimeValue(Seconds(5)),
                                          MakeTimeAccessor(&PeriodicPolicy::m_period),
                                          MakeTimeChecker(MilliSeconds(1), Days(365)));
    return tid;
}

Time
PeriodicPolicy::GetPeriod() const
{
    return m_period;
}

bool
PeriodicPolicy::OnPeriod(uint64_t /* updates */, uint32_t /* routers */)
{
    return true;
}

TypeId
ThresholdPolicy::GetTypeId()
{
    static TypeId tid =
        MakePolicyType<ThresholdPolicy>("ns3::psu::ThresholdPolicy")
            .AddAttribute("Threshold",
                          "th in section II: the relative change that is let pass. At 0, every "
                          "change is flooded.",
                          DoubleValue(0.3),
                          MakeDoubleAccessor(&ThresholdPolicy::m_threshold),
                          MakeDoubleChecker<double>(0));
    return tid;
}

bool
ThresholdPolicy::OnChange(const LinkChange& change)
{
    return PassesThreshold(change, m_threshold);
}

TypeId
DynamicThresholdPolicy::GetTypeId()
{
    using Self = DynamicThresholdPolicy;
    static TypeId tid =
        MakePolicyType<Self>("ns3::psu::DynamicThresholdPolicy")
            .AddAttribute("Threshold",
                          "The threshold to start with; when read, the one in use.",
                          DoubleValue(0.3),
                          MakeDoubleAccessor(&Self::m_threshold),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Step",
                          "Delta th in section II: how far the threshold moves in each period.",
                          DoubleValue(0.05),
                          MakeDoubleAccessor(&Self::m_step),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MaxThreshold",
                          "The threshold stays between 0 and this. From 1 up, a link that gains "
                          "bandwidth would never start a flood.",
                          DoubleValue(0.4),
                          MakeDoubleAccessor(&Self::m_maxThreshold),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("TargetRate",
                          "R0 in section II, divided by the number of routers: the floods a second "
                          "that each should start.",
                          DoubleValue(0.01),
                          MakeDoubleAccessor(&Self::m_targetRate),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("Period",
                          "T in section II: the time over which updates are counted.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(&Self::m_period),
                          MakeTimeChecker(MilliSeconds(1), Days(365)));
    return tid;
}

bool
DynamicThresholdPolicy::OnChange(const LinkChange& change)
{
    return PassesThreshold(change, m_threshold);
}

Time
DynamicThresholdPolicy::GetPeriod() const
{
    return m_period;
}

bool
DynamicThresholdPolicy::OnPeriod(uint64_t updates, uint32_t routers)
{
    // The paper prints the signs the other way round, which would drive the rate off its target.
    const bool tooMany = updates > m_targetRate * routers * m_period.GetSeconds();
    m_threshold = std::clamp(m_threshold + (tooMany ? m_step : -m_step), 0.0, m_maxThreshold);
    return false;
}

TypeId
EqualClassPolicy::GetTypeId()
{
    static TypeId tid =
        MakePolicyType<EqualClassPolicy>("ns3::psu::EqualClassPolicy")
            .AddAttribute("Width",
                          "Of each class; less than 1 kb/s counts as that. Keep it at or below the "
                          "largest request.",
                          DataRateValue(DataRate("3Mbps")),
                          MakeDataRateAccessor(&EqualClassPolicy::m_width),
                          MakeDataRateChecker())
            .AddAttribute(
                "Classes",
                "If not 0, each link's capacity is cut into this many classes, whatever the Width.",
                UintegerValue(0),
                MakeUintegerAccessor(&EqualClassPolicy::m_classes),
                MakeUintegerChecker<uint32_t>(0, 1000));
    return tid;
}

bool
EqualClassPolicy::OnChange(const LinkChange& change)
{
    return ChangesClass(change, m_width, m_classes, 1);
}

TypeId
UnequalClassPolicy::GetTypeId()
{
    static TypeId tid =
        MakePolicyType<UnequalClassPolicy>("ns3::psu::UnequalClassPolicy")
            .AddAttribute("Width",
                          "Of the lowest class; less than 1 kb/s counts as that. Keep it at or "
                          "below the largest request.",
                          DataRateValue(DataRate("3Mbps")),
                          MakeDataRateAccessor(&UnequalClassPolicy::m_width),
                          MakeDataRateChecker())
            .AddAttribute(
                "Classes",
                "If not 0, each link's capacity is cut into this many classes, whatever the Width.",
                UintegerValue(0),
                MakeUintegerAccessor(&UnequalClassPolicy::m_classes),
                MakeUintegerChecker<uint32_t>(0, 100))
            .AddAttribute("Growth",
                          "How many times wider each class is than the one below it.",
                          DoubleValue(2),
                          MakeDoubleAccessor(&UnequalClassPolicy::m_growth),
                          MakeDoubleChecker<double>(1, 100));
    return tid;
}

bool
UnequalClassPolicy::OnChange(const LinkChange& change)
{
    return ChangesClass(change, m_width, m_classes, m_growth);
}

TypeId
StabilityPolicy::GetTypeId()
{
    static TypeId tid =
        MakePolicyType<StabilityPolicy>("ns3::psu::StabilityPolicy")
            .AddAttribute("Threshold",
                          "The value of the stability function that starts a flood.",
                          DoubleValue(0.01),
                          MakeDoubleAccessor(&StabilityPolicy::m_threshold),
                          MakeDoubleChecker<double>(0, 1));
    return tid;
}

bool
StabilityPolicy::OnChange(const LinkChange& change)
{
    m_moments.resize(std::max<size_t>(m_moments.size(), change.port + 1));
    Moments& moments = m_moments[change.port];
    const double offset = static_cast<double>(change.available) - change.advertised;
    moments.count += 1;
    moments.sum += offset;
    moments.squares += offset * offset;

    const double meanOffset = moments.sum / moments.count;
    const double variance = moments.squares / moments.count - meanOffset * meanOffset;
    const double mean = change.advertised + meanOffset;
    return change.GetDrift() > 0 && variance > 0 &&
           variance >= m_threshold * (variance + mean * mean);
}

void
StabilityPolicy::OnFlood()
{
    m_moments.clear();
}

TypeId
SimpleAdaptivePolicy::GetTypeId()
{
    static TypeId tid = MakePolicyType<SimpleAdaptivePolicy>("ns3::psu::SimpleAdaptivePolicy");
    return tid;
}

bool
SimpleAdaptivePolicy::OnChange(const LinkChange& change)
{
    return ReachesShare(change, 1, 1);
}

TypeId
EnhancedAdaptivePolicy::GetTypeId()
{
    static TypeId tid = MakePolicyType<EnhancedAdaptivePolicy>("ns3::psu::EnhancedAdaptivePolicy");
    return tid;
}

bool
EnhancedAdaptivePolicy::OnChange(const LinkChange& change)
{
    return ReachesShare(change, change.hops, change.maxHops);
}

} // namespace ns3::psu
