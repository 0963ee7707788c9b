// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-video-sessions.h"

#include "ns3/simulator.h"
#include "ns3/wsn-input.h"

#include <cmath>

namespace ns3::wsn
{

namespace
{

constexpr double MAX_SESSIONS = 1e9;
// Beyond both of these, the initial requests could overflow a port and take its link down.
constexpr double MAX_INITIAL_AT_ONCE = 50000;
constexpr double MAX_INITIAL_PER_SECOND = 10000;
constexpr uint32_t KB = 1024;

} // namespace

VideoSessions::VideoSessions(const WiredNetwork& network, Settings settings, VideoStreams* streams)
    : m_network(network),
      m_settings(std::move(settings)),
      m_streams(streams),
      m_random(WiredNetwork::MakeRandom(WiredNetwork::Use::SESSIONS)),
      m_holding(CreateObject<LogNormalRandomVariable>()),
      m_initialRandom(WiredNetwork::MakeRandom(WiredNetwork::Use::INITIAL_SESSIONS)),
      m_initialHolding(CreateObject<LogNormalRandomVariable>()),
      m_tallies(m_settings.tokenRates.size())
{
    m_holding->SetStream(WiredNetwork::GetFirstStream(WiredNetwork::Use::HOLDING));
    m_initialHolding->SetStream(WiredNetwork::GetFirstStream(WiredNetwork::Use::INITIAL_HOLDING));
    double meanRateBps = 0;
    for (const DataRate& rate : m_settings.tokenRates)
    {
        meanRateBps += static_cast<double>(rate.GetBitRate()) / m_settings.tokenRates.size();
    }
    m_meanOpen = network.GetRouterCount() * m_settings.loadBps / meanRateBps;
    m_arrivalsPerSecond = m_meanOpen / ToSeconds(m_settings.holding);
    if (m_arrivalsPerSecond * ToSeconds(m_settings.duration) > MAX_SESSIONS)
    {
        throw InputError("that would be over a billion sessions; lower --load or --duration");
    }
    if (m_meanOpen / network.GetRouterCount() >
        std::max(MAX_INITIAL_AT_ONCE, MAX_INITIAL_PER_SECOND * ToSeconds(m_settings.warmUp) / 2))
    {
        throw InputError("too many sessions are open at the start to set up in the warm-up; "
                         "lower --load or lengthen --warmup");
    }
    ScheduleInitial();
    ScheduleArrival();
}

double
VideoSessions::GetLogMean() const
{
    return std::log(ToSeconds(m_settings.holding)) - std::pow(m_settings.holdingSigma, 2) / 2;
}

void
VideoSessions::ScheduleInitial()
{
    // A Poisson number of them. They ask one by one, or all would be routed on the idle map.
    m_initialShare -= std::log(1 - m_initialRandom->GetValue()) / m_meanOpen;
    if (m_initialShare < 1)
    {
        const Time when = Seconds(m_initialShare * ToSeconds(m_settings.warmUp) / 2);
        Simulator::Schedule(when - Simulator::Now(), &VideoSessions::ArriveInitial, this);
    }
}

void
VideoSessions::ArriveInitial()
{
    // Time 0 falls into a session in proportion to its length, and anywhere within it.
    const double sigma = m_settings.holdingSigma;
    const double lengthS = m_initialHolding->GetValue(GetLogMean() + sigma * sigma, sigma);
    const double leftS = lengthS * m_initialRandom->GetValue() - ToSeconds(Simulator::Now());
    if (leftS > 0)
    {
        Request(*m_initialRandom, leftS, false);
    }
    ScheduleInitial();
}

void
VideoSessions::ScheduleArrival()
{
    m_nextArrivalS -= std::log(1 - m_random->GetValue()) / m_arrivalsPerSecond;
    if (m_nextArrivalS < ToSeconds(m_settings.duration))
    {
        Simulator::Schedule(Seconds(m_nextArrivalS) - Simulator::Now(),
                            &VideoSessions::Arrive,
                            this);
    }
}

void
VideoSessions::Arrive()
{
    Request(*m_random,
            m_holding->GetValue(GetLogMean(), m_settings.holdingSigma),
            Simulator::Now() >= m_settings.warmUp);
    ScheduleArrival();
}

void
VideoSessions::Request(UniformRandomVariable& random, double holdingS, bool counted)
{
    const uint64_t id = m_requests++;
    Session& session = m_sessions[id];
    const WiredNetwork::Host& source = m_network.DrawHost(random);
    psu::FlowSpec spec;
    spec.destination = m_network.DrawHost(random, source.router).address;
    session.rate = random.GetInteger(0, m_settings.tokenRates.size() - 1);
    spec.rate = m_settings.tokenRates[session.rate];
    const uint32_t smallest = random.GetValue() < 0.5 ? 4 * KB : 16 * KB;
    spec.bucketBytes = random.GetInteger(smallest, smallest + 4 * KB);

    session.holding = Seconds(std::min(holdingS, ToSeconds(m_settings.duration)));
    session.counted = counted;
    session.requested = Simulator::Now();
    session.source = source.protocol;
    session.stream = m_streams ? m_streams->Open(source, spec) : 0;
    session.flow = source.protocol->Reserve(spec, MakeBoundCallback(&Hear, this, id));
    m_tallies[session.rate].sessions += counted ? 1 : 0;
}

void
VideoSessions::Hear(VideoSessions* self, uint64_t id, psu::FlowId /* flow */, psu::Outcome outcome)
{
    self->OnOutcome(id, outcome);
}

void
VideoSessions::OnOutcome(uint64_t id, psu::Outcome outcome)
{
    Session& session = m_sessions.at(id);
    const Time now = Simulator::Now();
    if (outcome == psu::Outcome::ACCEPTED)
    {
        session.admitted = now;
        const Time holding = Min(session.holding, Max(Time(0), m_settings.duration - now));
        session.end = Simulator::Schedule(holding, &VideoSessions::End, this, id);
        if (m_streams)
        {
            m_streams->Start(session.stream);
        }
        return;
    }
    if (session.counted)
    {
        Tally& tally = m_tallies[session.rate];
        if (outcome == psu::Outcome::FAILED)
        {
            ++(session.admitted ? m_broken : tally.failed);
        }
        else
        {
            ++(outcome == psu::Outcome::BLOCKED_AT_ACCESS ? tally.atAccess : tally.inCore);
        }
    }
    End(id);
}

void
VideoSessions::End(uint64_t id)
{
    auto node = m_sessions.extract(id);
    Session& session = node.mapped();
    session.end.Cancel();
    session.source->Release(session.flow);
    const uint64_t bytes = m_streams ? m_streams->Close(session.stream) : 0;
    if (session.admitted && session.counted)
    {
        const Time now = Simulator::Now();
        const uint64_t rateBps = m_settings.tokenRates[session.rate].GetBitRate();
        m_bits += m_streams ? 8.0 * bytes : rateBps * ToSeconds(now - *session.admitted);
        m_sessionS += ToSeconds(now - session.requested);
        m_setupS += ToSeconds(*session.admitted - session.requested);
    }
}

uint64_t
VideoSessions::Tally::GetBlocked() const
{
    return atAccess + inCore + failed;
}

VideoSessions::Tally
VideoSessions::GetTotal() const
{
    Tally total;
    for (const Tally& tally : m_tallies)
    {
        total.sessions += tally.sessions;
        total.atAccess += tally.atAccess;
        total.inCore += tally.inCore;
        total.failed += tally.failed;
    }
    return total;
}

std::optional<double>
VideoSessions::GetBlockingRate() const
{
    const Tally total = GetTotal();
    return Ratio(total.GetBlocked(), total.sessions);
}

void
VideoSessions::Report(Results& results) const
{
    double askedBps = 0;
    double refusedBps = 0;
    Json::Array byRate;
    for (size_t i = 0; i < m_tallies.size(); ++i)
    {
        const Tally& tally = m_tallies[i];
        const double rateBps = m_settings.tokenRates[i].GetBitRate();
        askedBps += rateBps * tally.sessions;
        refusedBps += rateBps * tally.GetBlocked();
        byRate.emplace_back(
            Json::Object{{"rate_bps", rateBps},
                         {"sessions", tally.sessions},
                         {"blocking_rate", Ratio(tally.GetBlocked(), tally.sessions)}});
    }
    const Tally total = GetTotal();
    Json& metrics = results.metrics;
    metrics["requests"] = m_requests;
    metrics["sessions"] = total.sessions;
    metrics["blocking_rate"] = GetBlockingRate();
    metrics["access_blocking_rate"] = Ratio(total.atAccess, total.sessions);
    metrics["core_blocking_rate"] = Ratio(total.inCore, total.sessions);
    metrics["failure_blocking_rate"] = Ratio(total.failed, total.sessions);
    metrics["bandwidth_blocking_rate"] = Ratio(refusedBps, askedBps);
    // Little's law: each session holds its rate for the mean holding time.
    const double perRouter = ToSeconds(m_settings.holding) / m_network.GetRouterCount();
    const double measuredS = ToSeconds(m_settings.duration - m_settings.warmUp);
    metrics["offered_load_bps"] = Ratio(askedBps * perRouter, measuredS);
    metrics["admitted_load_bps"] = Ratio((askedBps - refusedBps) * perRouter, measuredS);
    metrics["throughput_bps"] = Ratio(m_bits, m_sessionS);
    metrics["setup_delay_mean_s"] = Ratio(m_setupS, total.sessions - total.GetBlocked());
    metrics["broken_sessions"] = m_broken;
    metrics["token_rates"] = byRate;
}

} // namespace ns3::wsn
