// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_SIXLOWPAN_LINK_H
#define WSN_SIXLOWPAN_LINK_H

#include "wsn-link.h"

namespace ns3::wsn
{

/**
 * The link of a 6LoWPAN device. It is that of the device underneath, except that listeners get
 * whole IPv6 packets. Outcomes, frames and drops are those of each fragment.
 */
class SixLowPanLink : public Link
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return an adapter for the device, or null if it is not 6LoWPAN; users call Link::Of
    static Ptr<Link> Adapt(Ptr<NetDevice> device);

    bool ReportsUnicasts() const override;
    bool SetPowered(bool on) override;
    bool IsPowered() const override;
    bool EnableRssi() override;
    std::optional<double> GetRssi(const Address& neighbour) const override;
    std::optional<QueueState> GetQueue() const override;
    void ForEachHeldPacket(const Visitor& visit) const override;

  private:
    void DoDispose() override;

    Ptr<Link> m_lower;
};

} // namespace ns3::wsn

#endif // WSN_SIXLOWPAN_LINK_H
