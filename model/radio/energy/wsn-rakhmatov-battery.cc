// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-rakhmatov-battery.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <numeric>

namespace ns3::wsn
{

NS_OBJECT_ENSURE_REGISTERED(RakhmatovBattery);

TypeId
RakhmatovBattery::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::RakhmatovBattery")
            .SetParent<energy::EnergySource>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RakhmatovBattery>()
            .AddAttribute("InitialEnergy",
                          "The joules that a vanishingly small load would get: alpha, times the "
                          "voltage.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&RakhmatovBattery::m_initialJ),
                          MakeDoubleChecker<double>(1e-9))
            .AddAttribute("SupplyVoltage",
                          "The voltage (V), which stays the same until the battery is empty.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&RakhmatovBattery::m_volts),
                          MakeDoubleChecker<double>(1e-9))
            .AddAttribute("Beta",
                          "How fast charge comes back (per square root of a minute). The default "
                          "is that of ns-3's RvBatteryModel.",
                          DoubleValue(0.637),
                          MakeDoubleAccessor(&RakhmatovBattery::m_beta),
                          MakeDoubleChecker<double>(1e-9))
            .AddAttribute("Terms",
                          "How many terms of the model's series are kept.",
                          UintegerValue(10),
                          MakeUintegerAccessor(&RakhmatovBattery::m_terms),
                          MakeUintegerChecker<uint32_t>(0, 1000))
            .AddAttribute("PeriodicEnergyUpdateInterval",
                          "How often the battery looks whether it is empty, once it is in use.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&RakhmatovBattery::m_updateInterval),
                          MakeTimeChecker(MilliSeconds(1)));
    return tid;
}

void
RakhmatovBattery::NotifyConstructionCompleted()
{
    m_lastUpdate = Simulator::Now();
}

void
RakhmatovBattery::DoDispose()
{
    m_update.Cancel();
    BreakDeviceEnergyModelRefCycle();
}

double
RakhmatovBattery::GetSupplyVoltage() const
{
    return m_volts;
}

double
RakhmatovBattery::GetInitialEnergy() const
{
    return m_initialJ;
}

double
RakhmatovBattery::GetRemainingEnergy()
{
    UpdateEnergySource();
    return m_empty ? 0 : m_initialJ - std::accumulate(m_lockedJ.begin(), m_lockedJ.end(), m_usedJ);
}

double
RakhmatovBattery::GetEnergyFraction()
{
    return GetRemainingEnergy() / m_initialJ;
}

void
RakhmatovBattery::UpdateEnergySource()
{
    // More than a radio leaves in a source that it calls empty, which must not then recover.
    constexpr double LAST_DROP_J = 1e-6;
    if (!m_empty && m_update.IsExpired())
    {
        m_update =
            Simulator::Schedule(m_updateInterval, &RakhmatovBattery::UpdateEnergySource, this);
    }
    const double seconds = (Simulator::Now() - m_lastUpdate).GetSeconds();
    if (m_empty || seconds <= 0)
    {
        return;
    }
    m_lastUpdate = Simulator::Now();
    const double watts = CalculateTotalCurrent() * m_volts;
    m_usedJ += watts * seconds;
    m_lockedJ.resize(m_terms);
    for (uint32_t m = 1; m <= m_terms; ++m)
    {
        const double ratePerS = m_beta * m_beta * m * m / 60;
        const double steadyJ = 2 * watts / ratePerS;
        double& lockedJ = m_lockedJ[m - 1];
        lockedJ -= (steadyJ - lockedJ) * std::expm1(-ratePerS * seconds);
    }
    if (GetRemainingEnergy() <= LAST_DROP_J)
    {
        m_empty = true;
        NotifyEnergyDrained();
    }
}

} // namespace ns3::wsn
