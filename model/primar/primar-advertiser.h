// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_ADVERTISER_H
#define PRIMAR_ADVERTISER_H

#include "primar-tree-context.h"

namespace ns3::primar
{

/// Decides when a node advertises its routes, and when a sink starts a new set-up (an epoch).
class Advertiser
{
  public:
    /// The context must outlive the advertiser.
    explicit Advertiser(const TreeContext& context);

    /// Starts an epoch at once, with this node as the sink.
    void StartEpoch(uint32_t epoch);

    /// Starts the sink's next epoch as soon as EpochInterval allows.
    void ScheduleEpoch();

    /// Advertises the routes if they differ enough from \p before for the neighbours to care.
    void AdvertiseChange(const Offer& before);

    /// Advertises the routes, or the lack of any, within AdvertDelay.
    void AdvertiseSoon();

    /// Notes that the neighbours are being told that this node has no route.
    void NoteRouteWithdrawn();

    /// \return whether the neighbours were last told of a route
    bool HasAdvertisedRoute() const;

    /// Cancels the timers, and forgets what was advertised.
    void Stop();

  private:
    void AdvertiseWithin(Time latest);
    void SendAdvert();

    const TreeContext& m_context;
    Offer m_advertised;
    Time m_nextEpoch; ///< The earliest time for it.
    EventId m_advertTimer;
    EventId m_epochTimer;
};

} // namespace ns3::primar

#endif // PRIMAR_ADVERTISER_H
