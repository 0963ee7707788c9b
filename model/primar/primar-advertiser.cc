// SPDX-License-Identifier: GPL-2.0-only

#include "primar-advertiser.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarAdvertiser");

Advertiser::Advertiser(const TreeContext& context)
    : m_context(context)
{
}

void
Advertiser::StartEpoch(uint32_t epoch)
{
    NS_LOG_INFO("Starting epoch " << epoch << " of sink " << m_context.sink);
    m_epochTimer.Cancel();
    m_context.table.StartEpoch(std::max(epoch, 1U));
    m_nextEpoch = Simulator::Now() + m_context.parameters.epochInterval;
    AdvertiseSoon();
}

void
Advertiser::ScheduleEpoch()
{
    if (m_epochTimer.IsExpired())
    {
        const Time wait = std::max(m_nextEpoch - Simulator::Now(), Time(0));
        NS_LOG_INFO("A RENEW has reached the sink: the next epoch starts in " << wait.As(Time::S));
        m_epochTimer = Simulator::Schedule(wait,
                                           &Advertiser::StartEpoch,
                                           this,
                                           m_context.table.GetOffer().epoch + 1);
    }
}

void
Advertiser::AdvertiseChange(const Offer& before)
{
    const Offer offer = m_context.table.GetOffer();
    if (offer.delays.empty())
    {
        return;
    }
    if (offer.epoch != m_advertised.epoch || before.delays.empty())
    {
        NS_LOG_LOGIC("Will advertise soon: the epoch or the route to " << m_context.sink
                                                                       << " is new");
        AdvertiseSoon();
        return;
    }
    for (size_t i = 0; i < offer.delays.size(); ++i)
    {
        const Time guard =
            m_context.parameters.guardDelay ? m_context.table.Lookup(i + 1)->deviation : Time(0);
        if (Abs(offer.delays[i] - before.delays.at(i)) > guard || offer.rank != before.rank)
        {
            NS_LOG_LOGIC("Will advertise: the rank, or the delay of priority "
                         << i + 1 << ", to " << m_context.sink << " has changed");
            AdvertiseWithin(m_context.parameters.probeInterval);
        }
    }
}

void
Advertiser::AdvertiseSoon()
{
    AdvertiseWithin(m_context.parameters.advertDelay);
}

void
Advertiser::AdvertiseWithin(Time latest)
{
    m_context.ScheduleWithin(latest, m_advertTimer, &Advertiser::SendAdvert, this);
}

void
Advertiser::SendAdvert()
{
    const ControlHeader advert = m_context.MakeMessage(MessageType::ADVERT);
    m_advertised = advert.offer;
    m_context.neighbours.Broadcast(advert);
}

void
Advertiser::NoteRouteWithdrawn()
{
    m_advertised = {};
}

bool
Advertiser::HasAdvertisedRoute() const
{
    return !m_advertised.delays.empty();
}

void
Advertiser::Stop()
{
    m_advertTimer.Cancel();
    m_epochTimer.Cancel();
    m_advertised = {};
}

} // namespace ns3::primar
