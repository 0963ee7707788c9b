// SPDX-License-Identifier: GPL-2.0-only

#include "psu-source.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <array>

namespace ns3::psu
{

namespace
{

constexpr uint8_t TCP = 6;
constexpr uint8_t UDP = 17;

} // namespace

Source::Source(Context& context, Signalling& signalling)
    : m_context(context),
      m_signalling(signalling),
      m_self(std::make_shared<Source*>(this))
{
}

Source::~Source()
{
    *m_self = nullptr;
}

void
Source::Start(Ipv4Address address)
{
    m_address = address;
}

void
Source::Renumber(FlowId last)
{
    m_lastId = last;
}

GlobalFlowId
Source::MakeGlobal(FlowId id) const
{
    return GlobalFlowId{m_address.Get()} << 32 | id;
}

void
Source::ScheduleStep(Time delay, Step step, FlowId id, uint32_t node)
{
    Simulator::ScheduleWithContext(node, delay, [self = m_self, step, id] {
        if (*self && (*self)->m_flows.count(id) > 0)
        {
            ((*self)->*step)(id);
        }
    });
}

FlowId
Source::Reserve(const FlowSpec& spec, OutcomeCallback callback, uint32_t node)
{
    NS_ABORT_MSG_IF(spec.rate.GetBitRate() == 0, "A PSU flow needs a rate above zero");
    const FlowId id = ++m_lastId;
    m_flows.emplace(
        id,
        Flow{spec, callback, {spec.rate, spec.bucketBytes, spec.queueBytes}, false, Time(0)});
    ScheduleStep(Time(0), &Source::Open, id, node);
    return id;
}

void
Source::Open(FlowId id)
{
    if (!m_context.started)
    {
        ScheduleStep(Time(0), &Source::Open, id, Simulator::GetContext());
        return;
    }
    const FlowSpec& spec = m_flows.at(id).spec;
    const uint64_t rate = (spec.rate.GetBitRate() - 1) / 1000 + 1;
    m_signalling.Open(MakeGlobal(id), spec.destination, std::min<uint64_t>(rate, UINT32_MAX));
}

void
Source::Release(FlowId id, uint32_t node)
{
    const auto it = m_flows.find(id);
    if (it != m_flows.end() && !it->second.released)
    {
        it->second.released = true;
        // Packets that were sent just before this are still in the loopback device.
        ScheduleStep(Time(0), &Source::Drain, id, node);
    }
}

void
Source::Drain(FlowId id)
{
    const Flow& flow = m_flows.at(id);
    m_accepted.erase({flow.spec.destination, id});
    // The tear message would overtake the packets that still wait for tokens.
    if (flow.drained > Simulator::Now())
    {
        ScheduleStep(flow.drained - Simulator::Now(), &Source::Close, id, Simulator::GetContext());
    }
    else
    {
        Close(id);
    }
}

void
Source::Close(FlowId id)
{
    m_flows.erase(id);
    m_signalling.Close(MakeGlobal(id));
}

void
Source::OnOutcome(FlowId id, Outcome outcome)
{
    const auto it = m_flows.find(id);
    if (it == m_flows.end())
    {
        return; // It was closed, and its path broke while the tear message waited.
    }
    const Flow& flow = it->second;
    const OutcomeCallback callback = flow.released ? OutcomeCallback() : flow.callback;
    if (outcome != Outcome::ACCEPTED)
    {
        m_accepted.erase({flow.spec.destination, id});
        m_flows.erase(id);
    }
    else if (!flow.released)
    {
        m_accepted.emplace(flow.spec.destination, id);
    }
    if (!callback.IsNull())
    {
        callback(id, outcome);
    }
}

bool
Source::HasFlowTo(Ipv4Address destination) const
{
    const auto it = m_accepted.lower_bound({destination, 0});
    return it != m_accepted.end() && it->first == destination;
}

std::optional<GlobalFlowId>
Source::Classify(Ptr<const Packet> payload, const Ipv4Header& header) const
{
    std::array<uint8_t, 4> ports{};
    if ((header.GetProtocol() == TCP || header.GetProtocol() == UDP) &&
        header.GetFragmentOffset() == 0)
    {
        payload->CopyData(ports.data(), ports.size());
    }
    const std::array<int, 3> fields{header.GetProtocol(),
                                    ports[0] << 8 | ports[1],
                                    ports[2] << 8 | ports[3]};
    std::optional<GlobalFlowId> best;
    int fewestWildcards = fields.size() + 1;
    for (auto it = m_accepted.lower_bound({header.GetDestination(), 0});
         it != m_accepted.end() && it->first == header.GetDestination();
         ++it)
    {
        const FlowSpec& spec = m_flows.at(it->second).spec;
        const std::array<int, 3> wanted{spec.protocol, spec.sourcePort, spec.destinationPort};
        const int wildcards = std::count(wanted.begin(), wanted.end(), 0);
        const auto matches = [](int want, int have) { return want == 0 || want == have; };
        if (wildcards < fewestWildcards &&
            std::equal(wanted.begin(), wanted.end(), fields.begin(), matches))
        {
            fewestWildcards = wildcards;
            best = MakeGlobal(it->second);
        }
    }
    return best;
}

std::optional<Time>
Source::Police(GlobalFlowId id, uint32_t bytes)
{
    Flow& flow = m_flows.at(static_cast<FlowId>(id));
    const std::optional<Time> wait = flow.bucket.Take(bytes, Simulator::Now());
    if (wait)
    {
        flow.drained = Simulator::Now() + *wait;
    }
    return wait;
}

} // namespace ns3::psu
