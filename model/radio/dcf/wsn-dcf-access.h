// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_DCF_ACCESS_H
#define WSN_DCF_ACCESS_H

#include "wsn-dcf-backoff.h"

#include "ns3/wsn-radio-phy.h"

#include <optional>

namespace ns3::wsn
{

/**
 * Decides when a DCF station has won the medium: carrier sense, the NAV, DIFS, EIFS and back-off.
 *
 * It sleeps until the earliest time at which it could win, and then asks the PHY what happened
 * meanwhile. So other stations' frames do not wake it.
 */
class DcfAccess
{
  public:
    /**
     * \param drawSlots draws a back-off
     * \param onWon called when the station may send
     */
    DcfAccess(std::function<uint32_t()> drawSlots, std::function<void()> onWon);

    /// \param phy the station's, which outlives any contention
    void SetPhy(RadioPhy* phy);

    /**
     * Starts to contend: the medium must be idle for \p difs, and then for each \p slot drawn.
     * Without \p backOff, there is a back-off only if the medium is busy within a DIFS.
     */
    void Contend(Time slot, Time difs, bool backOff);
    /// \return whether it is contending
    bool IsContending() const;
    /// Stops contending.
    void Stop();
    /// Stops, and forgets the NAV and EIFS.
    void Reset();

    /// Plans afresh, when the medium may be free sooner than it seemed.
    void Replan();

    /// A frame was received whole, which ends an EIFS.
    void NoteReceived();
    /// A frame was damaged. \param until the end of the EIFS
    void NoteDamaged(Time until);
    /**
     * Extends the NAV.
     * \param until its new end
     * \param unlessSilentAt for an RTS: the NAV ends then instead, if no frame has begun since now
     */
    void Reserve(Time until, std::optional<Time> unlessSilentAt);
    /// \return whether the NAV runs
    bool IsReserved() const;

  private:
    void UpdateBackoff();
    Time GetDeferralEnd() const;
    void ResetNavIfDue();
    void ScheduleAccess();

    std::function<uint32_t()> m_drawSlots;
    std::function<void()> m_onAccessGranted;
    RadioPhy* m_phy{nullptr};
    Time m_slot;
    Time m_difs;

    bool m_contending{false};
    bool m_hasBackoff{false};
    DcfBackoff m_backoff;
    Time m_lastUpdate;
    Time m_busyUntil; ///< As it seemed at m_lastUpdate.
    EventId m_timer;

    Time m_eifsEnd;
    Time m_navEnd;
    Time m_navEndBeforeRts;
    Time m_rtsEnd;
    std::optional<Time> m_navResetTime;
};

} // namespace ns3::wsn

#endif // WSN_DCF_ACCESS_H
