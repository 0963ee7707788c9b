// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-fault-radios.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/wsn-radio-channel.h"
#include "ns3/wsn-radio-energy-model.h"
#include "ns3/wsn-radio-net-device.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::wsn::test
{

namespace
{

constexpr double FULL_J = 1e6;

/// Takes frames away from the receivers that could have decoded them.
class Fading : public PropagationLossModel
{
  public:
    std::function<bool(uint32_t, uint32_t)> loses;
    double range{0};

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        const bool isLost = a->GetDistanceFrom(b) <= range &&
                            loses(a->GetObject<Node>()->GetId(), b->GetObject<Node>()->GetId());
        return isLost ? -1000 : dbm;
    }

    int64_t DoAssignStreams(int64_t /* stream */) override
    {
        return 0;
    }
};

} // namespace

RadioNetwork::RadioNetwork(uint32_t seed)
    : FaultyNetwork(seed)
{
    nodes.Create(6 + dice.Below(5));
    m_places.emplace_back();
    while (m_places.size() < nodes.GetN())
    {
        // Near one of the latest, so that the network is long as well as wide.
        const uint32_t back = dice.Below(std::min<size_t>(m_places.size(), 3));
        m_places.push_back(DrawPlaceNear(m_places.size() - 1 - back));
    }
    links = FindLinks();
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        Ptr<MobilityModel> mobility = CreateObject<ConstantPositionMobilityModel>();
        if (Has(MOVEMENT))
        {
            mobility = CreateObject<ConstantVelocityMobilityModel>();
        }
        mobility->SetPosition(m_places[node]);
        nodes.Get(node)->AggregateObject(mobility);
    }
}

Vector
RadioNetwork::DrawPlaceNear(uint32_t node)
{
    const double angle = dice.Between(-2, 2);
    const double distance = RANGE * dice.Between(0.5, 0.95);
    return m_places[node] + Vector(distance * std::cos(angle), distance * std::sin(angle), 0);
}

uint32_t
RadioNetwork::DrawOther(uint32_t node)
{
    return (node + 1 + dice.Below(nodes.GetN() - 1)) % nodes.GetN();
}

std::vector<FaultyNetwork::Pair>
RadioNetwork::FindLinks() const
{
    std::vector<Pair> found;
    for (uint32_t b = 0; b < m_places.size(); ++b)
    {
        for (uint32_t a = 0; a < b; ++a)
        {
            if (CalculateDistance(m_places[a], m_places[b]) <= RANGE && m_dead != a && m_dead != b)
            {
                found.emplace_back(a, b);
            }
        }
    }
    return found;
}

bool
RadioNetwork::IsConnected() const
{
    const std::vector<Pair> now = FindLinks();
    uint32_t reached = 1;
    for (size_t round = 0; round < m_places.size(); ++round)
    {
        for (const auto& [a, b] : now)
        {
            const uint32_t ends = 1 << a | 1 << b;
            reached |= (reached & ends) != 0 ? ends : 0;
        }
    }
    return (reached | (m_dead ? 1 << *m_dead : 0)) == (1U << m_places.size()) - 1;
}

void
RadioNetwork::InstallRadios(const WsnRadioHelper& helper)
{
    m_ipDevices = m_radios = helper.Install(nodes);
    WsnRadioHelper::AssignStreams(m_radios, 0);
    m_lastSent.resize(nodes.GetN());
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const Ptr<Link> link = Link::Of(m_radios.Get(node));
        ledger.WatchLink(link);
        link->TraceConnectWithoutContext("Frame", MakeBoundCallback(&CountFrame, this, node));
    }
    const auto fading = CreateObject<Fading>();
    fading->loses = [this](uint32_t from, uint32_t to) { return Loses(from, to); };
    fading->range = RANGE;
    m_fading = fading;
    title += ", " + std::to_string(nodes.GetN()) + " nodes";
}

void
RadioNetwork::CountFrame(RadioNetwork* self, uint32_t node, const FrameInfo& frame)
{
    if (frame.etherType != 0 && std::exchange(self->m_lastSent[node], frame.packet) != frame.packet)
    {
        ++self->frames[node];
    }
}

void
RadioNetwork::Prepare(Episode& episode)
{
    const uint32_t node = episode.node;
    if (episode.fault == EMPTY_BATTERY)
    {
        m_battery = DynamicCast<energy::BasicEnergySource>(
            WsnRadioHelper::InstallBatteries(m_radios.Get(node), FULL_J).Get(0));
        m_battery->SetEnergyUpdateInterval(Seconds(10));
        // If the others can do without the node, nobody changes its battery.
        m_dead = node;
        const auto isEnd = [node](const Pair& f) { return f.first == node || f.second == node; };
        if (std::any_of(flows.begin(), flows.end(), isEnd) || !IsConnected())
        {
            m_dead.reset();
        }
    }
    else if (episode.fault == MOVEMENT)
    {
        const Vector home = m_places[node];
        for (int attempt = 0; attempt < 20; ++attempt)
        {
            m_places[node] = DrawPlaceNear(DrawOther(node));
            if (IsConnected())
            {
                return;
            }
        }
        m_places[node] = home;
    }
}

bool
RadioNetwork::HasLostANode() const
{
    return m_dead.has_value();
}

void
RadioNetwork::Move(const Episode& episode, bool begins)
{
    const auto mobility = nodes.Get(episode.node)->GetObject<ConstantVelocityMobilityModel>();
    const Vector way = m_places[episode.node] - mobility->GetPosition();
    const double seconds = (episode.stop - episode.start).GetSeconds();
    mobility->SetVelocity(begins ? Vector(way.x / seconds, way.y / seconds, 0) : Vector());
    if (begins)
    {
        return;
    }
    // It took effect for each link that it made or broke.
    for (uint32_t other = 0; other < nodes.GetN(); ++other)
    {
        const Pair link = std::minmax(episode.node, other);
        const bool is =
            mobility->GetDistanceFrom(nodes.Get(other)->GetObject<MobilityModel>()) <= RANGE;
        const bool was = std::count(links.begin(), links.end(), link) > 0;
        counts[MOVEMENT] += other != episode.node && is != was ? 1 : 0;
    }
}

void
RadioNetwork::ChangeBattery(uint32_t node, double joules) const
{
    m_battery->UpdateEnergySource();
    m_battery->SetInitialEnergy(joules);
    m_battery->UpdateEnergySource();
    WsnRadioHelper::GetEnergyModel(m_radios.Get(node))->HandleEnergyChanged();
}

void
RadioNetwork::Apply(const Episode& episode, bool begins)
{
    const uint32_t node = episode.node;
    const Ptr<Link> link = Link::Of(m_radios.Get(node));
    if (episode.fault == EMPTY_BATTERY && begins)
    {
        // Enough for a second at most, so that it runs out in the middle of whatever goes on.
        const auto model = WsnRadioHelper::GetEnergyModel(m_radios.Get(node));
        const double watts = model->GetTotalEnergyConsumption() / Simulator::Now().GetSeconds();
        ChangeBattery(node, watts * dice.Between(0.1, 1));
    }
    else if (episode.fault == EMPTY_BATTERY)
    {
        counts[EMPTY_BATTERY] += m_battery->GetRemainingEnergy() < 1e-6 && !link->IsPowered();
        ChangeBattery(node, m_dead == node ? 0 : FULL_J);
    }
    else if (episode.fault == MOVEMENT)
    {
        Move(episode, begins);
    }
    else if (episode.fault == REBOOT)
    {
        link->SetPowered(!IsOff(node) && !Suffers(node, RADIO_OFF));
    }
    else if (episode.fault <= INTERFACE_DOWN)
    {
        const bool wasPowered = link->IsPowered();
        link->SetPowered(!IsOff(node) && !Suffers(node, RADIO_OFF));
        const bool isUp = !Suffers(node, CRASH) && !Suffers(node, INTERFACE_DOWN);
        const bool wentDown = SetInterfaceUp(m_ipDevices.Get(node), isUp);
        counts[episode.fault] += wentDown || (wasPowered && !link->IsPowered()) ? 1 : 0;
    }

    // With no fault on any link, the channel takes the short cuts that it takes for users.
    const auto channel = DynamicCast<RadioChannel>(m_radios.Get(0)->GetChannel());
    channel->GetPropagationLossModel()->SetNext(IsAnyLinkFaulty() ? m_fading : nullptr);
    channel->Invalidate();
}

} // namespace ns3::wsn::test
