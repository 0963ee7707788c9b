// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-energy-model.h"

#include "ns3/abort.h"
#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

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
constexpr double BEYOND_ROUNDING_S = 1e-3;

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
                          MakeDoubleChecker<double>(0))
            .AddAttribute("SamplingInterval",
                          "How often the draw on an energy source is brought up to date, which is "
                          "also how far the source lags. With 0, at each change of state.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&RadioEnergyModel::m_samplingInterval),
                          MakeTimeChecker(Time(0)));
    return tid;
}

void
RadioEnergyModel::DoDispose()
{
    m_check.Cancel();
    if (m_tracedJ)
    {
        m_source->TraceDisconnectWithoutContext(
            "RemainingEnergy",
            MakeCallback(&RadioEnergyModel::NoteRemaining, this));
    }
    m_source = nullptr;
    m_radio = nullptr;
    m_owner = nullptr;
    DeviceEnergyModel::DoDispose();
}

void
RadioEnergyModel::SetPhy(Ptr<RadioPhy> phy)
{
    SetRadio(phy);
}

void
RadioEnergyModel::SetRadio(Ptr<Object> radio)
{
    m_owner = radio;
    m_radio = dynamic_cast<MeteredRadio*>(PeekPointer(radio));
    NS_ABORT_MSG_IF(!m_radio, "The energy model can follow only a MeteredRadio");
}

void
RadioEnergyModel::SetEnergySource(Ptr<energy::EnergySource> source)
{
    NS_ABORT_MSG_IF(!m_radio || m_source, "A radio takes one energy source, once it is assembled");
    m_source = source;
    if (m_samplingInterval.IsZero())
    {
        m_radio->SetStateCallback(MakeCallback(&RadioEnergyModel::OnStateChanged, this));
    }
    // Start runs later: the source's attributes may still be set, and its events need the node's
    // context.
    m_isChecking = true;
    Simulator::ScheduleWithContext(m_radio->GetContext(),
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
    m_isChecking = false;
    if (m_samplingInterval.IsZero())
    {
        OnStateChanged(m_radio->GetState());
    }
    else
    {
        m_sampledJ = GetTotalEnergyConsumption();
        Sample();
    }
    CheckSource();
    // Other sources' readings can depend on the present current, so they are asked every time.
    if (m_source->GetInstanceTypeId() == energy::BasicEnergySource::GetTypeId())
    {
        m_tracedJ = m_source->GetRemainingEnergy();
        m_source->TraceConnectWithoutContext("RemainingEnergy",
                                             MakeCallback(&RadioEnergyModel::NoteRemaining, this));
    }
}

void
RadioEnergyModel::NoteRemaining(double /* before */, double joules)
{
    m_tracedJ = joules;
}

void
RadioEnergyModel::Sample()
{
    if (m_source)
    {
        const double usedJ = GetTotalEnergyConsumption();
        SetPower((usedJ - std::exchange(m_sampledJ, usedJ)) / m_samplingInterval.GetSeconds());
        Simulator::Schedule(m_samplingInterval,
                            &RadioEnergyModel::Sample,
                            Ptr<RadioEnergyModel>(this));
    }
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
        return m_sendW + (m_radio ? m_amplifierFactor * DbmToWatts(m_radio->GetTxPower()) : 0);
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
    NS_ABORT_MSG_IF(!m_radio, "A radio's energy can only be read before Simulator::Destroy");
    return GetPower(state) * m_radio->GetTimeIn(state).GetSeconds();
}

double
RadioEnergyModel::GetTotalEnergyConsumption() const
{
    return GetEnergyConsumption(RadioState::IDLE) + GetEnergyConsumption(RadioState::RECEIVE) +
           GetEnergyConsumption(RadioState::SEND) + GetEnergyConsumption(RadioState::SLEEP);
}

double
RadioEnergyModel::GetDutyCycle() const
{
    NS_ABORT_MSG_IF(!m_radio, "A radio's duty cycle can only be read before Simulator::Destroy");
    const Time awake = m_radio->GetTimeIn(RadioState::IDLE) +
                       m_radio->GetTimeIn(RadioState::RECEIVE) +
                       m_radio->GetTimeIn(RadioState::SEND);
    const Time powered = awake + m_radio->GetTimeIn(RadioState::SLEEP);
    return powered.IsZero() ? 0 : awake.GetSeconds() / powered.GetSeconds();
}

double
RadioEnergyModel::DoGetCurrentA() const
{
    const double volts = m_source ? m_source->GetSupplyVoltage() : 0;
    return volts > 0 ? m_powerW / volts : 0;
}

void
RadioEnergyModel::ChangeState(int newState)
{
    OnStateChanged(static_cast<RadioState>(newState));
}

void
RadioEnergyModel::OnStateChanged(RadioState state)
{
    if (m_samplingInterval.IsZero())
    {
        SetPower(GetPower(state));
    }
}

void
RadioEnergyModel::SetPower(double watts)
{
    if (!m_source || m_empty || watts == m_powerW)
    {
        return;
    }
    // A source charges the time since its last update at the current that it finds then.
    m_source->UpdateEnergySource();
    if (!m_empty)
    {
        m_powerW = watts;
        CheckUpdatedSource();
    }
}

// A source finds that it is empty only when it is updated, so one event is kept that does that
// in time. Simulator::Remove would put ns-3's HeapScheduler out of order, so one that is too late
// is left to lapse, and the next is set early enough that few are.
void
RadioEnergyModel::CheckSource()
{
    if (m_isChecking || !m_source)
    {
        return;
    }
    m_isChecking = true;
    const double remaining = m_source->GetRemainingEnergy(); // It may call HandleEnergyChanged.
    m_isChecking = false;
    CheckRemaining(remaining);
}

// Asking a source what it has left would update it once more, which is slow.
void
RadioEnergyModel::CheckUpdatedSource()
{
    if (m_tracedJ && m_source && !m_isChecking)
    {
        CheckRemaining(*m_tracedJ);
    }
    else
    {
        CheckSource();
    }
}

void
RadioEnergyModel::CheckRemaining(double remaining)
{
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
    else if (m_powerW > 0)
    {
        const double leftS = std::min((usable + OVERSHOOT_J) / m_powerW, LONGEST_CHECK_S);
        const Time due = Simulator::GetDelayLeft(m_check);
        if (due.IsStrictlyPositive() && leftS > due.GetSeconds() + BEYOND_ROUNDING_S)
        {
            return; // The check is early enough. This usual case avoids a slow conversion to Time.
        }
        const Time left = Seconds(leftS) + TimeStep(1);
        if (m_check.IsExpired() || left < due)
        {
            const Time wait = m_check.IsExpired() ? left : left / 2;
            m_check.Cancel();
            m_check = Simulator::Schedule(wait, &RadioEnergyModel::CheckSource, this);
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
    CheckUpdatedSource();
}

void
RadioEnergyModel::SetEmpty(bool empty)
{
    if (empty == m_empty || !m_radio)
    {
        return;
    }
    NS_LOG_INFO("The energy source is " << (empty ? "empty" : "recharged"));
    m_empty = empty;
    m_powerW = 0;
    // Whoever updated the source may be in the middle of sending, or on another node.
    Simulator::ScheduleWithContext(m_radio->GetContext(),
                                   Time(),
                                   &RadioEnergyModel::SwitchRadio,
                                   Ptr<RadioEnergyModel>(this));
}

void
RadioEnergyModel::SwitchRadio()
{
    if (m_radio)
    {
        m_radio->SetBatteryEmpty(m_empty);
        OnStateChanged(m_radio->GetState());
    }
}

} // namespace ns3::wsn
