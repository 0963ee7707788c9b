// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-energy-model.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnRadioEnergyModel");
NS_OBJECT_ENSURE_REGISTERED(RadioEnergyModel);

namespace
{

// BasicEnergySource counts in nanojoules, and asserts that it is never overdrawn.
constexpr double OVERSHOOT_J = 2e-9;
constexpr double LEAST_RESERVE_J = 1e-7;
constexpr double LONGEST_CHECK_S = 1e6;
constexpr double DEFAULT_HYSTERESIS = 0.05;

/// Sources have no common interface to their thresholds, but they name them alike.
double
FindThreshold(Ptr<energy::EnergySource> source, const std::string& suffix, double otherwise)
{
    for (TypeId type = source->GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const std::string name = type.GetAttribute(i).name;
            DoubleValue value;
            if (name.find(suffix) != std::string::npos && source->GetAttributeFailSafe(name, value))
            {
                return value.Get();
            }
        }
    }
    return otherwise;
}

} // namespace

TypeId
RadioEnergyModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::RadioEnergyModel")
            .SetParent<energy::DeviceEnergyModel>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RadioEnergyModel>()
            .AddAttribute("SendPower",
                          "Watts drawn while sending, besides the amplifier's.",
                          DoubleValue(1.6),
                          MakeDoubleAccessor(&RadioEnergyModel::m_sendW),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("AmplifierFactor",
                          "Watts drawn while sending for each watt that is radiated.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&RadioEnergyModel::m_amplifierFactor),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("ReceivePower",
                          "Watts drawn while locked on to a frame.",
                          DoubleValue(1.2),
                          MakeDoubleAccessor(&RadioEnergyModel::m_receiveW),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("IdlePower",
                          "Watts drawn while listening.",
                          DoubleValue(1.15),
                          MakeDoubleAccessor(&RadioEnergyModel::m_idleW),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("SleepPower",
                          "Watts drawn while asleep.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&RadioEnergyModel::m_sleepW),
                          MakeDoubleChecker<double>(0));
    return tid;
}

void
RadioEnergyModel::DoDispose()
{
    m_check.Cancel();
    m_source = nullptr;
    m_phy = nullptr;
    DeviceEnergyModel::DoDispose();
}

void
RadioEnergyModel::SetPhy(Ptr<RadioPhy> phy)
{
    m_phy = phy;
}

void
RadioEnergyModel::SetEnergySource(Ptr<energy::EnergySource> source)
{
    NS_ABORT_MSG_IF(!m_phy || m_source, "A radio takes one energy source, once it is assembled");
    m_source = source;
    m_phy->SetStateCallback(MakeCallback(&RadioEnergyModel::Draw, this));
    // Not yet: the source's attributes may still be set, and its events need the node's context.
    m_watching = true;
    Simulator::ScheduleWithContext(m_phy->GetDevice()->GetNode()->GetId(),
                                   Time(),
                                   &RadioEnergyModel::Start,
                                   Ptr<RadioEnergyModel>(this));
}

void
RadioEnergyModel::Start()
{
    if (!m_source)
    {
        return;
    }
    m_emptyShare = FindThreshold(m_source, "LowBatteryThreshold", 0);
    m_resumeShare =
        FindThreshold(m_source, "HighBatteryThreshold", m_emptyShare + DEFAULT_HYSTERESIS);
    m_watching = false;
    Draw(m_phy->GetState());
    Watch();
}

double
RadioEnergyModel::GetPower(RadioState state) const
{
    switch (state)
    {
    case RadioState::IDLE:
        return m_idleW;
    case RadioState::RECEIVE:
        return m_receiveW;
    case RadioState::SEND:
        return m_sendW + (m_phy ? m_amplifierFactor * DbmToWatts(m_phy->GetTxPower()) : 0);
    case RadioState::SLEEP:
        return m_sleepW;
    case RadioState::OFF:
        break;
    }
    return 0;
}

double
RadioEnergyModel::GetEnergyConsumption(RadioState state) const
{
    NS_ABORT_MSG_IF(!m_phy, "A radio's energy can only be read before Simulator::Destroy");
    return GetPower(state) * m_phy->GetTimeIn(state).GetSeconds();
}

double
RadioEnergyModel::GetTotalEnergyConsumption() const
{
    return GetEnergyConsumption(RadioState::IDLE) + GetEnergyConsumption(RadioState::RECEIVE) +
           GetEnergyConsumption(RadioState::SEND) + GetEnergyConsumption(RadioState::SLEEP);
}

double
RadioEnergyModel::DoGetCurrentA() const
{
    const double volts = m_source ? m_source->GetSupplyVoltage() : 0;
    return volts > 0 ? m_drawW / volts : 0;
}

void
RadioEnergyModel::ChangeState(int newState)
{
    Draw(static_cast<RadioState>(newState));
}

void
RadioEnergyModel::Draw(RadioState state)
{
    if (!m_source || m_empty || GetPower(state) == m_drawW)
    {
        return;
    }
    // A source charges the time since its last update at the current that it finds then.
    m_source->UpdateEnergySource();
    if (!m_empty)
    {
        m_drawW = GetPower(state);
        Watch();
    }
}

// A source finds that it is empty only when it is updated, so one event is kept that does that
// in time. It moves only to an earlier time, and is then removed, not left to lapse.
void
RadioEnergyModel::Watch()
{
    if (m_watching || !m_source)
    {
        return;
    }
    m_watching = true;
    const double remaining = m_source->GetRemainingEnergy(); // May call back.
    m_watching = false;
    const double initial = m_source->GetInitialEnergy();
    const double usable = remaining - std::max(m_emptyShare * initial, LEAST_RESERVE_J);
    if (m_empty)
    {
        if (!m_sourceSaidEmpty && usable > 0 && remaining > m_resumeShare * initial)
        {
            SetEmpty(false);
        }
    }
    else if (usable <= 0)
    {
        SetEmpty(true);
    }
    else if (m_drawW > 0)
    {
        const Time left =
            Seconds(std::min((usable + OVERSHOOT_J) / m_drawW, LONGEST_CHECK_S)) + TimeStep(1);
        if (m_check.IsExpired() || left < Simulator::GetDelayLeft(m_check))
        {
            Simulator::Remove(m_check);
            m_check = Simulator::Schedule(left, &RadioEnergyModel::Watch, this);
        }
    }
}

void
RadioEnergyModel::HandleEnergyDepletion()
{
    m_sourceSaidEmpty = true;
    SetEmpty(true);
}

void
RadioEnergyModel::HandleEnergyRecharged()
{
    m_sourceSaidEmpty = false;
    SetEmpty(false);
}

void
RadioEnergyModel::HandleEnergyChanged()
{
    Watch();
}

void
RadioEnergyModel::SetEmpty(bool empty)
{
    if (empty == m_empty || !m_phy)
    {
        return;
    }
    NS_LOG_INFO("The energy source is " << (empty ? "empty" : "recharged"));
    m_empty = empty;
    m_drawW = 0;
    // Whoever updated the source may be in the middle of sending, or on another node.
    Simulator::ScheduleWithContext(m_phy->GetDevice()->GetNode()->GetId(),
                                   Time(),
                                   &RadioEnergyModel::SwitchRadio,
                                   Ptr<RadioEnergyModel>(this));
}

void
RadioEnergyModel::SwitchRadio()
{
    if (m_phy)
    {
        m_phy->SetBatteryEmpty(m_empty);
        Draw(m_phy->GetState());
    }
}

} // namespace ns3::wsn
