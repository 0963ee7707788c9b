// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_DCF_BACKOFF_H
#define WSN_DCF_BACKOFF_H

#include "ns3/nstime.h"

namespace ns3::wsn
{

/// A count of idle slots that stands still while the medium is busy, kept without timers.
class DcfBackoff
{
  public:
    /**
     * \param slots how many to count
     * \param slot the length of one
     * \param from when the first may begin
     */
    void Start(uint32_t slots, Time slot, Time from);

    /**
     * Counts the whole slots before `from`, and no others until `until`. Calls come in the order
     * of `from`; repeating one changes nothing.
     */
    void Freeze(Time from, Time until);

    /// \return how many slots are left after the last Freeze
    uint32_t GetSlots() const;

    /// \return when the count ends if nothing more freezes it
    Time GetExpiry() const;

  private:
    uint32_t m_slots{0};
    Time m_slot;
    Time m_from;
};

} // namespace ns3::wsn

#endif // WSN_DCF_BACKOFF_H
