// SPDX-License-Identifier: GPL-2.0-only

#include "psu-reliable-stream.h"

#include <algorithm>
#include <utility>

namespace ns3::psu
{

namespace
{

/// What PPP, IP and the frame header add to a message, with some to spare.
constexpr uint32_t FRAME_OVERHEAD = 32;

} // namespace

ReliableStream::ReliableStream(const Timing& timing, uint16_t first)
    : m_timing(timing),
      m_firstUnacknowledged(first),
      m_expected(first)
{
}

bool
ReliableStream::Push(Ptr<const Packet> message, bool prompt)
{
    if (m_outgoing.size() == MAX_QUEUED)
    {
        return false;
    }
    m_outgoing.push_back({message, prompt, false, Time(0)});
    return true;
}

std::optional<ReliableStream::Segment>
ReliableStream::NextToSend(Time now)
{
    if (m_sent == WINDOW || m_sent == m_outgoing.size())
    {
        return std::nullopt;
    }
    Outgoing& next = m_outgoing[m_sent];
    const bool repeated = std::exchange(next.sent, true);
    next.prompt = next.prompt || repeated;
    m_sentBytes += next.message->GetSize() + FRAME_OVERHEAD;
    next.due = now + m_timing.timeout * (next.prompt ? 1 : PATIENCE) + m_timing.roundTrip +
               NanoSeconds(static_cast<int64_t>(m_sentBytes * m_timing.secondsPerByte * 1e9));
    m_retryTime = std::min(m_retryTime, next.due);
    return Segment{next.message,
                   static_cast<uint16_t>(m_firstUnacknowledged + m_sent++),
                   next.prompt,
                   repeated};
}

void
ReliableStream::OnAcknowledgement(uint16_t expected)
{
    const uint16_t count = expected - m_firstUnacknowledged;
    if (count == 0 || count > m_sent)
    {
        return;
    }
    for (; m_firstUnacknowledged != expected; ++m_firstUnacknowledged, --m_sent)
    {
        m_sentBytes -= m_outgoing.front().message->GetSize() + FRAME_OVERHEAD;
        m_outgoing.pop_front();
    }
    m_timeouts = 0;
    m_retryTime = Time::Max();
    for (uint16_t i = 0; i < m_sent; ++i)
    {
        m_retryTime = std::min(m_retryTime, m_outgoing[i].due);
    }
}

Time
ReliableStream::GetRetryTime() const
{
    return m_retryTime;
}

uint32_t
ReliableStream::Rewind()
{
    m_sent = 0;
    m_sentBytes = 0;
    m_retryTime = Time::Max();
    return ++m_timeouts;
}

bool
ReliableStream::IsIdle() const
{
    return m_outgoing.empty();
}

void
ReliableStream::OnSegment(uint16_t sequence, Ptr<const Packet> message, bool prompt, Time now)
{
    if (static_cast<uint16_t>(sequence - m_expected) < WINDOW)
    {
        m_arrived.emplace(sequence, message);
    }
    // The sender's window must not fill up while the acknowledgement is held.
    const int64_t timeouts = ++m_unacknowledged >= WINDOW / 4 ? 0 : (prompt ? 1 : PATIENCE);
    m_acknowledgementTime = std::min(m_acknowledgementTime,
                                     now + TimeStep(m_timing.timeout.GetTimeStep() * timeouts / 2));
}

Ptr<const Packet>
ReliableStream::NextReceived()
{
    const auto next = m_arrived.extract(m_expected);
    if (!next)
    {
        return nullptr;
    }
    ++m_expected;
    return next.mapped();
}

Time
ReliableStream::GetAcknowledgementTime() const
{
    return m_acknowledgementTime;
}

uint16_t
ReliableStream::Acknowledge()
{
    m_unacknowledged = 0;
    m_acknowledgementTime = Time::Max();
    // It covers what has arrived in order, even if the owner has yet to take all of that.
    uint16_t expected = m_expected;
    while (m_arrived.count(expected) > 0)
    {
        ++expected;
    }
    return expected;
}

} // namespace ns3::psu
