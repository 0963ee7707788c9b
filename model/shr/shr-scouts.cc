// SPDX-License-Identifier: GPL-2.0-only

#include "shr-scouts.h"

namespace ns3::shr
{

namespace
{

/// Long enough for the packets that were under way during a renewal to have ended.
constexpr int DISCOVERY_TIMEOUTS_BETWEEN_RENEWALS = 10;

} // namespace

Scouts::Scouts(const Parameters& parameters)
    : m_parameters(parameters)
{
}

bool
Scouts::CountDeparture(Ipv4Address target)
{
    if (m_parameters.scoutInterval == 0)
    {
        return false;
    }
    uint32_t& sent = m_sentSinceScout[target];
    sent = (sent + 1) % m_parameters.scoutInterval;
    return sent == 0;
}

bool
Scouts::CountArrival(Ipv4Address origin, bool isScout)
{
    if (!isScout)
    {
        m_heardSinceScout.insert(origin);
        return false;
    }
    // With an interval of 1 there are no other packets to miss.
    return m_heardSinceScout.erase(origin) == 0 && m_parameters.scoutInterval != 1;
}

bool
Scouts::ClaimRenewal(Ipv4Address target, Time now)
{
    Time& next = m_nextRenewal[target];
    if (now < next)
    {
        return false;
    }
    next = now + m_parameters.GetDiscoveryTimeout() * DISCOVERY_TIMEOUTS_BETWEEN_RENEWALS;
    return true;
}

} // namespace ns3::shr
