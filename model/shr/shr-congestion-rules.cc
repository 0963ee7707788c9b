// SPDX-License-Identifier: GPL-2.0-only

#include "shr-congestion-rules.h"

namespace ns3::shr
{

namespace
{

/// One long wait in the MAC stops resends for this many response timeouts.
constexpr int CONGESTED_TIMEOUTS = 5;

} // namespace

CongestionRules::CongestionRules(const Parameters& parameters)
    : m_parameters(parameters)
{
}

bool
CongestionRules::MayCompete(const Header& heard, uint8_t ownDistance) const
{
    return !m_parameters.avoidCongestion || heard.resend || ownDistance < heard.distance;
}

void
CongestionRules::NoteResponse(const Header& own, const Header& response, Time now)
{
    if (m_parameters.avoidCongestion && response.distance < own.distance)
    {
        m_passedOn.Keep(own.GetId(), now, m_parameters.GetHoldingTime()).first = response.distance;
    }
}

bool
CongestionRules::HasMovedOn(const Header& resent, Time now)
{
    auto* reached = m_passedOn.Find(resent.GetId(), now);
    if (reached && *reached >= resent.distance)
    {
        reached->reset(); // It may be coming back from a dead end.
    }
    // A scout must go on until it arrives or meets its hop limit.
    return reached && reached->has_value() && !resent.scout;
}

void
CongestionRules::NoteLateFrame(Time now)
{
    m_congestedUntil = now + m_parameters.GetResponseTimeout() * CONGESTED_TIMEOUTS;
}

bool
CongestionRules::MayResend(Time now) const
{
    return !m_parameters.avoidCongestion || now >= m_congestedUntil;
}

bool
CongestionRules::TakesResendForBreak() const
{
    return !m_parameters.avoidCongestion;
}

} // namespace ns3::shr
