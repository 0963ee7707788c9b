// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-channel.h"

#include "wsn-propagation-traits.h"
#include "wsn-radio-phy.h"
#include "wsn-unit-disk-loss-model.h"

#include "ns3/abort.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ns3-compat.h"

#include <algorithm>
#include <cmath>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnRadioChannel");
NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

namespace
{

constexpr double UNLIMITED = std::numeric_limits<double>::infinity();
constexpr uint64_t MOST_CACHED_PATHS = 262139; // A prime, so that senders' rows spread.

} // namespace

TypeId
RadioChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::RadioChannel")
            .SetParent<Channel>()
            .SetGroupName("WsnRouting")
            .AddConstructor<RadioChannel>()
            .AddAttribute("PropagationLossModel",
                          "The first of a chain of loss models.",
                          PointerValue(),
                          MakePointerAccessor(&RadioChannel::SetPropagationLossModel,
                                              &RadioChannel::GetPropagationLossModel),
                          MakePointerChecker<PropagationLossModel>())
            .AddAttribute("PropagationDelayModel",
                          "The model of propagation delay.",
                          PointerValue(),
                          MakePointerAccessor(&RadioChannel::SetPropagationDelayModel,
                                              &RadioChannel::GetPropagationDelayModel),
                          MakePointerChecker<PropagationDelayModel>())
            .AddAttribute("Caching",
                          "Whether the loss between two fixed nodes is computed only once. "
                          "Automatic does so for the Friis, two-ray, log-distance, range and "
                          "unit-disk models; say Always for another that is deterministic.",
                          EnumValue(AUTOMATIC),
                          MakeEnumMemberAccessor(&RadioChannel::m_caching),
                          MakeEnumChecker(AUTOMATIC, "Automatic", ALWAYS, "Always", NEVER, "Never"))
            .AddAttribute(
                "MaxRange",
                "Signals are ignored beyond this many metres. With 0 only the models "
                "that the channel knows are limited, to where their signals stop mattering.",
                DoubleValue(0),
                MakeDoubleAccessor(&RadioChannel::SetMaxRange, &RadioChannel::GetMaxRange),
                MakeDoubleChecker<double>(0));
    return tid;
}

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
    m_posted.clear();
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
RadioChannel::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    Invalidate();
    m_loss = loss;
}

Ptr<PropagationLossModel>
RadioChannel::GetPropagationLossModel() const
{
    return m_loss;
}

void
RadioChannel::SetPropagationDelayModel(Ptr<PropagationDelayModel> delay)
{
    Invalidate();
    m_delay = delay;
}

Ptr<PropagationDelayModel>
RadioChannel::GetPropagationDelayModel() const
{
    return m_delay;
}

void
RadioChannel::SetMaxRange(double range)
{
    Invalidate();
    m_maxRange = range;
}

double
RadioChannel::GetMaxRange() const
{
    return m_maxRange;
}

void
RadioChannel::Invalidate()
{
    SettlePostedTransmissions();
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
    return m_stations.size() - 1;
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
    for (const Station& station : m_stations)
    {
        Ptr<Node> node = station.phy->GetDevice()->GetNode();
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
        m_longestDelay = std::max(m_longestDelay, Seconds(m_reach / speed) + TimeStep(1));
    }
    m_locator.Reset(places, m_reach);
    m_grid = Grid(m_reach);
    m_prepared = true;
    NS_LOG_INFO(places.size() << " radios; reach " << m_reach << " m, decoding " << m_decodeReach
                              << " m; deterministic: " << m_deterministic);
}

// The cells are about to change, so each radio is told of the frames that it would find there.
void
RadioChannel::SettlePostedTransmissions()
{
    if (m_posted.empty())
    {
        return;
    }
    const Time now = Simulator::Now();
    for (uint32_t receiver = 0; receiver < m_stations.size(); ++receiver)
    {
        auto cell = m_posted.find(m_grid.GetCell(m_locator.GetFixedPosition(receiver)));
        if (!m_locator.IsFixed(receiver) || cell == m_posted.end())
        {
            continue;
        }
        for (const auto& transmission : cell->second)
        {
            if (transmission->sender != receiver && !IsForgotten(*transmission, now))
            {
                Record(*transmission, receiver, ComputePath(*transmission, receiver));
            }
        }
        auto& heard = m_stations[receiver].heard;
        std::stable_sort(heard.begin(), heard.end(), [](const Heard& a, const Heard& b) {
            return a.transmission->start < b.transmission->start;
        });
    }
    m_posted.clear();
}

RadioChannel::Path
RadioChannel::ComputePath(const Transmission& transmission, uint32_t receiver)
{
    const auto& from = m_locator.GetMobility(transmission.sender);
    const auto& to = m_locator.GetMobility(receiver);
    if (m_maxRange > 0 && from->GetDistanceFrom(to) > m_maxRange)
    {
        return {0, Time()};
    }
    const double powerW = DbmToWatts(m_loss->CalcRxPower(transmission.powerDbm, from, to));
    if (powerW < m_stations[receiver].phy->GetFaintestW())
    {
        return {0, Time()};
    }
    return {powerW, m_delay->GetDelay(from, to)};
}

RadioChannel::Path
RadioChannel::GetPath(const Transmission& transmission, uint32_t receiver)
{
    if (!m_deterministic || !m_locator.IsFixed(transmission.sender) || !m_locator.IsFixed(receiver))
    {
        return ComputePath(transmission, receiver);
    }
    const uint64_t count = m_stations.size();
    m_paths.resize(std::min(count * count, MOST_CACHED_PATHS));
    const uint64_t pair = transmission.sender * count + receiver;
    CachedPath& slot = m_paths[pair % MOST_CACHED_PATHS];
    if (slot.pair != pair || slot.version != m_locator.GetLayoutVersion())
    {
        slot = {pair, m_locator.GetLayoutVersion(), ComputePath(transmission, receiver)};
    }
    return slot.path;
}

const std::vector<RadioChannel::Neighbour>&
RadioChannel::GetAudience(const Transmission& transmission)
{
    Station& station = m_stations[transmission.sender];
    if (station.audienceVersion != m_locator.GetLayoutVersion())
    {
        station.audienceVersion = m_locator.GetLayoutVersion();
        station.audience.clear();
        m_found.clear();
        m_locator.FindFixed(transmission.origin, m_watched ? m_reach : m_decodeReach, m_found);
        std::sort(m_found.begin(), m_found.end());
        for (uint32_t receiver : m_found)
        {
            if (receiver == transmission.sender)
            {
                continue;
            }
            const Path path = ComputePath(transmission, receiver);
            if (m_watched ? path.powerW > 0
                          : path.powerW >= m_stations[receiver].phy->GetFaintestDecodedW())
            {
                station.audience.push_back({receiver, path});
            }
        }
    }
    return station.audience;
}

bool
RadioChannel::IsForgotten(const Transmission& transmission, const Time& now) const
{
    static const int64_t memory = GetMemory().GetTimeStep();
    return (now - transmission.end - m_longestDelay - m_longestAirtime).GetTimeStep() > memory;
}

void
RadioChannel::Post(const Ptr<Transmission>& transmission)
{
    m_grid.ForEachCell(transmission->origin, m_reach, [&](uint64_t cell) {
        Transmissions& recent = m_posted[cell];
        recent.erase(recent.begin(), std::find_if(recent.begin(), recent.end(), [&](auto& old) {
                         return !IsForgotten(*old, transmission->start);
                     }));
        recent.emplace_back(transmission);
    });
}

void
RadioChannel::Record(const Transmission& transmission, uint32_t receiver, const Path& path)
{
    if (path.powerW == 0)
    {
        return;
    }
    m_longestDelay = std::max(m_longestDelay, path.delay);
    auto& heard = m_stations[receiver].heard;
    if (heard.size() == heard.capacity())
    {
        heard.erase(heard.begin(), std::find_if(heard.begin(), heard.end(), [&](auto& old) {
                        return !IsForgotten(*old.transmission, transmission.start);
                    }));
        heard.reserve(2 * heard.size()); // Or it might be full again at once.
    }
    heard.push_back({&transmission, path});
}

void
RadioChannel::Tell(const Ptr<Transmission>& transmission, uint32_t receiver, const Path& path)
{
    RadioPhy& phy = *m_stations[receiver].phy;
    if ((m_watched && !phy.NoteSignal(transmission->end + path.delay)) ||
        path.powerW < phy.GetFaintestDecodedW())
    {
        return;
    }
    if (!m_disk ||
        m_disk->DrawReception(CalculateDistance(transmission->origin,
                                                m_locator.GetMobility(receiver)->GetPosition())))
    {
        phy.Expect(transmission, path.powerW, path.delay);
    }
}

Ptr<Transmission>
RadioChannel::Transmit(uint32_t sender, Ptr<const RadioFrame> frame, Time airtime)
{
    Prepare();
    auto transmission = Create<Transmission>();
    transmission->frame = frame;
    transmission->sender = sender;
    transmission->powerDbm = m_stations[sender].phy->GetTxPower();
    transmission->origin = m_locator.GetMobility(sender)->GetPosition();
    transmission->start = Simulator::Now();
    transmission->end = transmission->start + airtime;
    transmission->landed = transmission->end;
    m_longestAirtime = std::max(m_longestAirtime, airtime);
    if (m_disk && !m_disk->DrawTransmission())
    {
        return transmission;
    }

    // What can be computed later with the same result is left until a radio asks for it.
    const bool lazy = m_deterministic && std::isfinite(m_reach) && m_locator.IsFixed(sender);
    if (lazy)
    {
        if (!m_watched)
        {
            Post(transmission);
        }
        for (const auto& [receiver, path] : GetAudience(*transmission))
        {
            if (m_watched)
            {
                Record(*transmission, receiver, path); // All that it reaches are visited anyway.
            }
            Tell(transmission, receiver, path);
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
        const Path path = GetPath(*transmission, receiver);
        Record(*transmission, receiver, path);
        if (path.powerW > 0)
        {
            Tell(transmission, receiver, path);
        }
    }
    return transmission;
}

void
RadioChannel::Cut(Ptr<Transmission> transmission)
{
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

void
RadioChannel::GetSignals(uint32_t receiver,
                         Time from,
                         const Transmission* except,
                         std::vector<Signal>& signals)
{
    signals.clear();
    const Time earliestEnd = from - m_longestDelay;
    const Time earliestStart = earliestEnd - m_longestAirtime;
    auto add = [&](const Transmission& transmission, const Path& path) {
        if (path.powerW > 0 && transmission.end + path.delay > from)
        {
            signals.push_back(
                {transmission.start + path.delay, transmission.end + path.delay, path.powerW});
        }
    };

    const auto& heard = m_stations[receiver].heard;
    for (auto it = heard.rbegin(); it != heard.rend() && it->transmission->start >= earliestStart;
         ++it)
    {
        if (PeekPointer(it->transmission) != except)
        {
            add(*it->transmission, it->path);
        }
    }

    if (m_posted.empty() || !m_locator.IsFixed(receiver))
    {
        return;
    }
    const Vector& position = m_locator.GetFixedPosition(receiver);
    auto cell = m_posted.find(m_grid.GetCell(position));
    if (cell == m_posted.end())
    {
        return;
    }
    for (auto it = cell->second.rbegin();
         it != cell->second.rend() && (*it)->start >= earliestStart;
         ++it)
    {
        const Transmission& transmission = **it;
        if (&transmission != except && transmission.sender != receiver &&
            transmission.end > earliestEnd &&
            CalculateDistance(transmission.origin, position) <= m_reach)
        {
            add(transmission, GetPath(transmission, receiver));
        }
    }
}

} // namespace ns3::wsn
