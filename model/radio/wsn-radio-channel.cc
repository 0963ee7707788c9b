// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-channel.h"

#include "wsn-propagation-traits.h"
#include "wsn-radio-phy.h"
#include "wsn-unit-disk-loss-model.h"

#include "ns3/abort.h"
#include "ns3/log.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnRadioChannel");

namespace
{

constexpr double UNLIMITED = std::numeric_limits<double>::infinity();
constexpr uint64_t MAX_CACHED_PATHS = 262139; // A prime, so that senders' rows spread.

FrameSpan
ToSpan(const Transmission& transmission)
{
    return {transmission.serial, transmission.start.GetTimeStep(), transmission.end.GetTimeStep()};
}

} // namespace

RadioChannel::RadioChannel() = default;
RadioChannel::~RadioChannel() = default;

void
RadioChannel::DoInitialize()
{
    Prepare();
    Channel::DoInitialize();
}

void
RadioChannel::DoDispose()
{
    m_locator.Reset({}, 1);
    m_stations.clear();
    m_framesByCell.clear();
    m_loss = nullptr;
    m_delay = nullptr;
    Channel::DoDispose();
}

Time
RadioChannel::GetMemory()
{
    return MilliSeconds(50);
}

void
RadioChannel::Invalidate()
{
    MoveCellFramesToStations();
    m_prepared = false;
}

int64_t
RadioChannel::AssignStreams(int64_t stream)
{
    const int64_t used = m_loss ? m_loss->AssignStreams(stream) : 0;
    return used + (m_delay ? m_delay->AssignStreams(stream + used) : 0);
}

std::size_t
RadioChannel::GetNDevices() const
{
    return m_stations.size();
}

Ptr<NetDevice>
RadioChannel::GetDevice(std::size_t i) const
{
    return m_stations.at(i).phy->GetDevice();
}

uint32_t
RadioChannel::Add(Ptr<RadioPhy> phy)
{
    Invalidate();
    m_stations.emplace_back().phy = phy;
    m_hints.emplace_back();
    return m_stations.size() - 1;
}

void
RadioChannel::SetCacheHints(uint32_t receiver, const CacheHints& hints)
{
    m_hints.at(receiver) = hints;
}

void
RadioChannel::Prepare()
{
    if (m_prepared)
    {
        return;
    }
    NS_ABORT_MSG_IF(!m_loss || !m_delay, "The radio channel needs a loss and a delay model");
    std::vector<Ptr<MobilityModel>> places;
    double loudestDbm = -UNLIMITED;
    double faintestW = UNLIMITED;
    double faintestDecodedW = UNLIMITED;
    m_watched = false;
    for (Station& station : m_stations)
    {
        const Ptr<NetDevice> device = station.phy->GetDevice();
        const Ptr<Node> node = device->GetNode();
        if (const Address address = device->GetAddress(); Mac48Address::IsMatchingType(address))
        {
            station.address = Mac48Address::ConvertFrom(address);
        }
        station.mac = station.phy->GetListener();
        station.above = {PeekPointer(device->GetObject<Link>()),
                         PeekPointer(device),
                         PeekPointer(node)};
        places.push_back(node->GetObject<MobilityModel>());
        NS_ABORT_MSG_IF(!places.back(),
                        "Node " << node->GetId() << " has a radio but no mobility model");
        loudestDbm = std::max(loudestDbm, station.phy->GetTxPower());
        faintestW = std::min(faintestW, station.phy->GetFaintestW());
        faintestDecodedW = std::min(faintestDecodedW, station.phy->GetFaintestDecodedW());
        m_watched |= station.phy->WatchesSignals();
    }
    m_disk = dynamic_cast<const UnitDiskLossModel*>(PeekPointer(m_loss));

    const bool known = FallsWithDistance(m_loss);
    m_reach = m_maxRange > 0 ? m_maxRange : UNLIMITED;
    m_decodeReach = m_reach;
    if (known)
    {
        m_reach = std::min(m_reach, FindReach(m_loss, loudestDbm, WattsToDbm(faintestW)));
        m_decodeReach =
            std::min(m_reach, FindReach(m_loss, loudestDbm, WattsToDbm(faintestDecodedW)));
    }
    m_deterministic =
        (m_caching == ALWAYS || (m_caching == AUTOMATIC && known)) &&
        m_delay->GetInstanceTypeId() == ConstantSpeedPropagationDelayModel::GetTypeId();
    if (m_deterministic && std::isfinite(m_reach))
    {
        const double speed = StaticCast<ConstantSpeedPropagationDelayModel>(m_delay)->GetSpeed();
        m_longestDelay = std::max(m_longestDelay, Seconds(m_reach / speed).GetTimeStep() + 1);
    }
    m_locator.Reset(places, m_reach);
    m_grid = Grid(m_reach);
    m_prepared = true;
    NS_LOG_INFO(places.size() << " radios; reach " << m_reach << " m, decoding " << m_decodeReach
                              << " m; deterministic: " << m_deterministic);
}

// The cells are about to change, so each radio is told of the frames that it would find there.
void
RadioChannel::MoveCellFramesToStations()
{
    if (m_framesByCell.empty())
    {
        return;
    }
    const int64_t horizon = GetHorizon(Simulator::Now().GetTimeStep());
    for (uint32_t receiver = 0; receiver < m_stations.size(); ++receiver)
    {
        auto cell = m_framesByCell.find(m_grid.GetCell(m_locator.GetFixedPosition(receiver)));
        if (!m_locator.IsFixed(receiver) || cell == m_framesByCell.end())
        {
            continue;
        }
        for (const Sent& sent : cell->second.GetAll())
        {
            if (sent.sender != receiver && sent.end >= horizon)
            {
                Record(sent, receiver, ComputePath(sent, receiver));
            }
        }
        m_stations[receiver].heard.Sort();
    }
    m_framesByCell.clear();
}

RadioChannel::Path
RadioChannel::ComputePath(const Sent& sent, uint32_t receiver)
{
    const auto& from = m_locator.GetMobility(sent.sender);
    const auto& to = m_locator.GetMobility(receiver);
    if (m_maxRange > 0 && from->GetDistanceFrom(to) > m_maxRange)
    {
        return {0, 0};
    }
    const double powerW = DbmToWatts(m_loss->CalcRxPower(sent.powerDbm, from, to));
    if (powerW < m_stations[receiver].phy->GetFaintestW())
    {
        return {0, 0};
    }
    return {powerW, m_delay->GetDelay(from, to).GetTimeStep()};
}

uint64_t
RadioChannel::GetPair(const Sent& sent, uint32_t receiver) const
{
    return uint64_t{sent.sender} * m_stations.size() + receiver;
}

RadioChannel::Path
RadioChannel::GetPath(const Sent& sent, uint32_t receiver)
{
    if (!m_deterministic || !m_locator.IsFixed(sent.sender) || !m_locator.IsFixed(receiver))
    {
        return ComputePath(sent, receiver);
    }
    const uint64_t count = m_stations.size();
    m_paths.resize(std::min(count * count, MAX_CACHED_PATHS));
    const uint64_t pair = GetPair(sent, receiver);
    CachedPath& slot = m_paths[pair % MAX_CACHED_PATHS];
    if (slot.pair != pair || slot.version != m_locator.GetLayoutVersion())
    {
        slot = {pair, m_locator.GetLayoutVersion(), ComputePath(sent, receiver)};
    }
    return slot.path;
}

const std::vector<RadioChannel::Neighbour>&
RadioChannel::GetReceivers(const Sent& sent)
{
    Station& station = m_stations[sent.sender];
    if (station.receiversVersion != m_locator.GetLayoutVersion())
    {
        station.receiversVersion = m_locator.GetLayoutVersion();
        station.receivers.clear();
        m_found.clear();
        m_locator.FindFixed(sent.origin, m_watched ? m_reach : m_decodeReach, m_found);
        std::sort(m_found.begin(), m_found.end());
        for (uint32_t receiver : m_found)
        {
            if (receiver == sent.sender)
            {
                continue;
            }
            const Path path = ComputePath(sent, receiver);
            if (m_watched ? path.powerW > 0
                          : path.powerW >= m_stations[receiver].phy->GetFaintestDecodedW())
            {
                station.receivers.push_back({receiver, path});
            }
        }
    }
    return station.receivers;
}

/// In two passes, since the first fetches the addresses that the second needs.
void
RadioChannel::PrefetchReceivers(const std::vector<Neighbour>& receivers, Mac48Address to) const
{
    const bool isForAll = to.IsGroup();
    constexpr size_t FIRST_BYTES = 192;
    for (const Neighbour& neighbour : receivers)
    {
        Prefetch(&m_stations[neighbour.index], sizeof(Station));
        if (isForAll)
        {
            Prefetch(&m_hints[neighbour.index], sizeof(CacheHints));
        }
    }
    for (const Neighbour& neighbour : receivers)
    {
        const Station& station = m_stations[neighbour.index];
        Prefetch(PeekPointer(station.phy), sizeof(RadioPhy));
        Prefetch(station.mac ? station.mac : this, FIRST_BYTES);
        // Those who overhear a unicast take it no further than the MAC.
        if (isForAll || station.address == to)
        {
            for (const void* object : station.above)
            {
                Prefetch(object ? object : this, FIRST_BYTES);
            }
            m_hints[neighbour.index].PrefetchAll();
        }
    }
}

/// \return the time before which a frame must have ended, to be of no more interest
int64_t
RadioChannel::GetHorizon(int64_t now) const
{
    static const int64_t memory = GetMemory().GetTimeStep();
    return now - memory - m_longestDelay - m_longestAirtime;
}

void
RadioChannel::Record(const Sent& sent, uint32_t receiver, const Path& path)
{
    if (path.powerW > 0)
    {
        m_longestDelay = std::max(m_longestDelay, path.delay);
        m_stations[receiver].heard.Add({sent, path}, GetHorizon(sent.start));
    }
}

void
RadioChannel::NotifyReceiver(const Ptr<Transmission>& transmission,
                             uint32_t receiver,
                             const Path& path)
{
    RadioPhy& phy = *m_stations[receiver].phy;
    if ((m_watched && !phy.NoteSignal(transmission->end + TimeStep(path.delay))) ||
        path.powerW < phy.GetFaintestDecodedW())
    {
        return;
    }
    if (!m_disk ||
        m_disk->DrawReception(CalculateDistance(transmission->origin,
                                                m_locator.GetMobility(receiver)->GetPosition())))
    {
        phy.Expect(transmission, path.powerW, TimeStep(path.delay));
    }
}

Ptr<Transmission>
RadioChannel::Transmit(uint32_t sender, Ptr<const RadioFrame> frame, Time airtime)
{
    Prepare();
    auto transmission = Create<Transmission>();
    transmission->serial = ++m_lastSerial;
    transmission->frame = frame;
    transmission->sender = sender;
    transmission->powerDbm = m_stations[sender].phy->GetTxPower();
    transmission->origin = m_locator.GetMobility(sender)->GetPosition();
    transmission->start = Simulator::Now();
    transmission->end = transmission->start + airtime;
    transmission->landed = transmission->end;
    m_longestAirtime = std::max(m_longestAirtime, airtime.GetTimeStep());
    if (m_disk && !m_disk->DrawTransmission())
    {
        return transmission;
    }

    const Sent sent{ToSpan(*transmission), transmission->origin, transmission->powerDbm, sender};
    // What can be computed later with the same result is left until a radio asks for it.
    const bool lazy = m_deterministic && std::isfinite(m_reach) && m_locator.IsFixed(sender);
    if (lazy)
    {
        const std::vector<Neighbour>& receivers = GetReceivers(sent);
        if (!m_watched) // Radios that watch are mostly asleep, and the frame goes no further.
        {
            PrefetchReceivers(receivers, frame->to);
        }
        m_grid.ForEachCell(sent.origin, m_reach, [&](uint64_t cell) {
            m_framesByCell[cell].Add(sent, GetHorizon(sent.start));
        });
        for (const auto& [receiver, path] : receivers)
        {
            NotifyReceiver(transmission, receiver, path);
        }
    }

    m_found.clear();
    if (!lazy)
    {
        m_locator.FindFixed(transmission->origin, m_reach, m_found);
    }
    if (!m_locator.AreAllFixed())
    {
        m_locator.FindMoving(transmission->origin, m_reach, m_found);
    }
    // Random draws must not depend on the order of the cells.
    std::sort(m_found.begin(), m_found.end());
    for (uint32_t receiver : m_found)
    {
        if (receiver == sender)
        {
            continue;
        }
        const Path path = GetPath(sent, receiver);
        Record(sent, receiver, path);
        if (path.powerW > 0)
        {
            NotifyReceiver(transmission, receiver, path);
        }
    }
    return transmission;
}

void
RadioChannel::Cut(Ptr<Transmission> transmission)
{
    const int64_t now = Simulator::Now().GetTimeStep();
    m_cuts.Add({ToSpan(*transmission), now}, GetHorizon(now));
    m_cuts.Sort();
    transmission->end = Simulator::Now();
    transmission->cut = true;
    Prepare();
    // Twice the reach, for nodes that have moved since the frame began.
    m_found.clear();
    m_locator.FindFixed(transmission->origin, m_reach, m_found);
    m_locator.FindMoving(transmission->origin, 2 * m_reach, m_found);
    std::sort(m_found.begin(), m_found.end());
    for (uint32_t receiver : m_found)
    {
        m_stations[receiver].phy->NoteCut();
    }
}

/// \return when the frame really ends at its sender
int64_t
RadioChannel::GetEnd(const FrameSpan& span) const
{
    int64_t end = span.end;
    m_cuts.ForEachSince(span.start, [&](const Shortened& cut) {
        end = cut.serial == span.serial ? cut.cutAt : end;
    });
    return end;
}

const RecentFrames<RadioChannel::Sent>&
RadioChannel::GetCell(uint32_t receiver)
{
    Station& station = m_stations[receiver];
    if (station.cellVersion != m_locator.GetLayoutVersion())
    {
        station.cellVersion = m_locator.GetLayoutVersion();
        station.cell = &m_framesByCell[m_grid.GetCell(m_locator.GetFixedPosition(receiver))];
    }
    return *station.cell;
}

void
RadioChannel::GetSignals(uint32_t receiver,
                         Time from,
                         const Transmission* except,
                         std::vector<Signal>& signals)
{
    signals.clear();
    const int64_t earliestEnd = from.GetTimeStep() - m_longestDelay;
    const int64_t earliestStart = earliestEnd - m_longestAirtime;
    const uint64_t leftOut = except ? except->serial : 0;
    auto add = [&](const FrameSpan& span, const Path& path) {
        const int64_t end = GetEnd(span) + path.delay;
        if (path.powerW > 0 && end > from.GetTimeStep())
        {
            signals.push_back({TimeStep(span.start + path.delay), TimeStep(end), path.powerW});
        }
    };

    m_stations[receiver].heard.ForEachSince(earliestStart, [&](const Heard& heard) {
        if (heard.serial != leftOut)
        {
            add(heard, heard.path);
        }
    });
    if (m_framesByCell.empty() || !m_locator.IsFixed(receiver))
    {
        return;
    }

    // In two passes, so that the paths are fetched from memory together.
    m_nearby.clear();
    GetCell(receiver).ForEachSince(earliestStart, [&](const Sent& sent) {
        if (sent.serial != leftOut && sent.sender != receiver && sent.end > earliestEnd &&
            IsWithin(sent.origin, m_locator.GetFixedPosition(receiver), m_reach))
        {
            m_nearby.push_back(&sent);
            if (const uint64_t slot = GetPair(sent, receiver) % MAX_CACHED_PATHS;
                slot < m_paths.size())
            {
                Prefetch(&m_paths[slot], sizeof(CachedPath));
            }
        }
    });
    for (const Sent* sent : m_nearby)
    {
        add(*sent, GetPath(*sent, receiver));
    }
}

} // namespace ns3::wsn
