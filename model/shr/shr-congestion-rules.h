// SPDX-License-Identifier: GPL-2.0-only

#ifndef SHR_CONGESTION_RULES_H
#define SHR_CONGESTION_RULES_H

#include "shr-header.h"
#include "shr-parameters.h"

#include "ns3/wsn-expiring-map.h"

#include <optional>

namespace ns3::shr
{

/**
 * The rules of the AvoidCongestion attribute. On a busy channel a response comes late, so rivals
 * forward and senders resend a packet that has already moved on, and the channel gets busier. These
 * rules break that circle. While the attribute is off, each gives the paper's answer.
 */
class CongestionRules
{
  public:
    /// \param parameters must outlive this object
    explicit CongestionRules(const Parameters& parameters);

    /// \return whether a node at this distance takes part in the election that \p heard starts
    bool MayCompete(const Header& heard, uint8_t ownDistance) const;

    /// Notes that the frame \p own, which this node sent, was answered by \p response.
    void NoteResponse(const Header& own, const Header& response, Time now);

    /// \return whether this node has passed the packet to a node nearer than the one that resent it
    bool HasMovedOn(const Header& resent, Time now);

    /// Notes that a frame has waited in the MAC for longer than an election lasts.
    void NoteLateFrame(Time now);

    /// \return whether an unanswered packet may be sent again
    bool MayResend(Time now) const;

    /// \return whether the need for a resend shows a broken route, as sender rule 5 has it
    bool TakesResendForBreak() const;

  private:
    const Parameters& m_parameters;
    /// The distance of the nearer node that took each packet from this one.
    wsn::ExpiringMap<PacketId, std::optional<uint8_t>> m_passedOn;
    Time m_congestedUntil;
};

} // namespace ns3::shr

#endif // SHR_CONGESTION_RULES_H
