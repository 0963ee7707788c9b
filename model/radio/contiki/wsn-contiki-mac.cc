// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-contiki-mac.h"

#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnContikiMac");

namespace
{

// IEEE 802.15.4
constexpr int64_t TURNAROUND_US = 192;
constexpr uint32_t ACK_BYTES = 5;
constexpr uint32_t CHECKSUM_BYTES = 2;
constexpr uint32_t BROADCAST_SAVING_BYTES = 6; // A short address in place of a long one.
constexpr uint32_t LINKTYPE_WITHOUT_CHECKSUM = 230;

// ContikiMAC, in CCAs and their gaps
constexpr int64_t CCAS_PER_WAKE_UP = 2;
constexpr int64_t CCAS_BEFORE_SENDING = 6;
constexpr int64_t GUARD_CCAS = 10 * CCAS_PER_WAKE_UP + CCAS_BEFORE_SENDING;
constexpr int64_t SILENT_POLLS_TO_SLEEP = 6;
constexpr int64_t FAST_SLEEP_POLL = 10;

constexpr int64_t ACK_WAIT_US = 667;
constexpr uint32_t MAX_BACKOFF_INTERVALS = 3;

} // namespace

ContikiMac::ContikiMac()
    : m_random(CreateObject<UniformRandomVariable>()),
      m_sampler([this] { OnCcaBusy(); })
{
}

void
ContikiMac::Attach(Ptr<RadioPhy> phy, MacListener* listener)
{
    RadioMac::Attach(phy, listener);
    m_sampler.Attach(PeekPointer(phy));
}

void
ContikiMac::DoInitialize()
{
    if (m_phy->IsOn() && m_state == State::OFF)
    {
        Boot();
    }
    RadioMac::DoInitialize();
}

void
ContikiMac::DoDispose()
{
    m_queues = {};
    RadioMac::DoDispose();
}

void
ContikiMac::OnPower(bool on)
{
    if (on)
    {
        Boot();
    }
    else
    {
        Reset();
        std::exchange(m_queues, {}).ForEachHeldPacket([this](Ptr<const Packet> packet) {
            NS_LOG_INFO("Dropping packet " << packet->GetUid() << ": the radio went off");
            m_listener->OnDrop(packet, DropReason::NODE_DOWN);
        });
    }
    RadioMac::OnPower(on);
}

void
ContikiMac::Reset()
{
    Enter(State::OFF);
    m_attempt.Cancel();
    m_phases = {};
    m_history = {};
    m_train = {};
    m_burstUntil = Time();
}

void
ContikiMac::Boot()
{
    m_firstWakeUp = Simulator::Now() + m_wakeInterval * m_random->GetValue();
    EnterIdle();
}

void
ContikiMac::Enter(State state)
{
    m_sampler.Stop();
    m_step.Cancel();
    m_state = state;
}

void
ContikiMac::ScheduleStep(Time delay, void (ContikiMac::*step)())
{
    m_step = Simulator::Schedule(delay, step, this);
}

void
ContikiMac::EnterIdle()
{
    const Time burstLeft = m_burstUntil - Simulator::Now();
    Enter(burstLeft.IsStrictlyPositive() ? State::IN_BURST : State::IDLE);
    if (m_state == State::IN_BURST)
    {
        ScheduleStep(burstLeft, &ContikiMac::EnterIdle);
    }
    if (m_state == State::IDLE && Sleeps())
    {
        m_sampler.Start({m_firstWakeUp, m_wakeInterval, CCAS_PER_WAKE_UP, m_ccaTime, m_ccaGap},
                        true,
                        SimulatesAll());
    }
    else
    {
        m_phy->SetAsleep(false);
    }
    ScheduleAttempt();
}

void
ContikiMac::OnCcaBusy()
{
    if (m_state == State::CHECKING)
    {
        NS_LOG_INFO("Not sending packet " << m_train.lane->entries.front().packet->GetUid()
                                          << ": a CCA found the channel busy");
        EndTrain(Result::COLLISION);
        return;
    }
    Enter(State::LISTENING);
    m_listeningSince = Simulator::Now();
    ScheduleStep(std::min(GetCcaPeriod() * SILENT_POLLS_TO_SLEEP, m_listenTime), &ContikiMac::Poll);
}

// Contiki polls the air once in each CCA period. Only the polls that might put the radio to sleep
// are events, and these look back at what the others found.
void
ContikiMac::Poll()
{
    const int64_t period = GetCcaPeriod().GetTimeStep();
    auto lastPollBefore = [&](const Time& time) {
        return ((time - m_listeningSince).GetTimeStep() - 1) / period;
    };
    const Time now = Simulator::Now();
    const int64_t poll = lastPollBefore(now + TimeStep(1));
    int64_t next = FAST_SLEEP_POLL;
    if (IsReceiving())
    {
        next = lastPollBefore(m_phy->GetReceivingUntil() + TimeStep(1)) + 1;
    }
    else if (poll < FAST_SLEEP_POLL)
    {
        int64_t lastBusy = 0;
        for (const BusyPeriod& busy : m_phy->GetBusyPeriods(m_listeningSince))
        {
            const int64_t last = std::min(poll, lastPollBefore(busy.end));
            lastBusy = m_listeningSince + TimeStep(last * period) > busy.start ? last : lastBusy;
        }
        next = std::min(next, lastBusy + SILENT_POLLS_TO_SLEEP);
    }
    const Time when = m_listeningSince + std::min(TimeStep(next * period), m_listenTime);
    if (when <= now)
    {
        EnterIdle();
    }
    else
    {
        ScheduleStep(when - now, &ContikiMac::Poll);
    }
}

bool
ContikiMac::IsForMe(const RadioFrame& frame) const
{
    return frame.type == RadioFrame::DATA && (frame.to == GetAddress() || frame.to.IsGroup());
}

// The CC2420 discards a frame for another node as soon as it has read the address.
bool
ContikiMac::IsReceiving() const
{
    const RadioFrame* frame = m_phy->GetIncomingFrame();
    return frame && IsForMe(*frame);
}

void
ContikiMac::OnReceived(const Ptr<const RadioFrame>& frame)
{
    if (m_state == State::STROBING && frame->type == RadioFrame::ACK)
    {
        m_train.acknowledged |=
            frame->to == GetAddress() && frame->sequence == m_train.GetFrame()->sequence;
    }
    if (!CanSendOrReceive() || !IsForMe(*frame))
    {
        return;
    }
    m_burstUntil = frame->pending ? Simulator::Now() + m_burstTimeout : Time();
    if (frame->to.IsGroup())
    {
        EnterIdle();
    }
    else
    {
        Enter(State::ACKNOWLEDGING);
        m_ack = Create<RadioFrame>();
        m_ack->type = RadioFrame::ACK;
        m_ack->from = GetAddress();
        m_ack->to = frame->from;
        m_ack->bytes = ACK_BYTES;
        m_ack->sequence = frame->sequence;
        ScheduleStep(MicroSeconds(TURNAROUND_US), &ContikiMac::Acknowledge);
    }
    if (m_history.Add(*frame, m_historySize))
    {
        m_listener->OnData(*frame);
    }
    else
    {
        NS_LOG_LOGIC("Packet " << frame->payload->GetUid() << " is a duplicate: not passing it up");
    }
}

void
ContikiMac::Acknowledge()
{
    Transmit(m_ack);
}

void
ContikiMac::OnQueueChanged()
{
    while (BeginJob())
    {
        const Ptr<RadioFrame> frame = MakeDataFrame();
        const Job job = EndJob();
        frame->bytes -= job.to.IsGroup() ? std::min(BROADCAST_SAVING_BYTES, frame->bytes) : 0;
        if (m_dutyCycling)
        {
            // A shorter frame could fall between the two CCAs of a wake-up.
            frame->bytes = std::max(frame->bytes, m_minFrameSize + CHECKSUM_BYTES);
        }
        if (!m_queues.Push({job.packet, job.since, frame}, m_buffers, m_neighbourQueues))
        {
            NS_LOG_INFO("Refusing packet " << job.packet->GetUid() << " to " << job.to
                                           << ": no buffer, or no neighbour queue, is free");
            m_listener->OnDrop(job.packet, DropReason::QUEUE_FULL);
        }
    }
    ScheduleAttempt();
}

void
ContikiMac::ScheduleAttempt()
{
    const CsmaQueues::Lane* lane = m_queues.FindFirstDue();
    if (!lane || !CanSendOrReceive())
    {
        return;
    }
    const Time wait = std::max(Time(), lane->due - Simulator::Now());
    if (m_attempt.IsExpired() || wait < Simulator::GetDelayLeft(m_attempt))
    {
        m_attempt.Cancel();
        m_attempt = Simulator::Schedule(wait, &ContikiMac::Attempt, this);
    }
}

void
ContikiMac::Attempt()
{
    m_attempt = EventId();
    const Time now = Simulator::Now();
    CsmaQueues::Lane* lane = m_queues.FindFirstDue();
    if (!lane || !CanSendOrReceive() || lane->due > now)
    {
        ScheduleAttempt();
        return;
    }
    const bool heldByBurst = m_state == State::IN_BURST && !lane->to.IsGroup();
    const auto start =
        m_phases.FindStart(lane->to, now, m_wakeInterval, GetCcaPeriod() * GUARD_CCAS);
    if (!heldByBurst && start && *start > now)
    {
        NS_LOG_INFO("Deferring packet " << lane->entries.front().packet->GetUid() << " by "
                                        << (*start - now).As(Time::MS) << ", until just before "
                                        << lane->to << " wakes up");
        lane->due = *start;
        ScheduleAttempt();
        return;
    }
    if (heldByBurst || IsReceiving())
    {
        NS_LOG_INFO("Not sending packet " << lane->entries.front().packet->GetUid()
                                          << ": this node is receiving a "
                                          << (heldByBurst ? "burst" : "frame"));
        RetryOrFinish(*lane, Result::COLLISION);
        return;
    }

    const Time fullTrain = m_wakeInterval + GetCcaPeriod() * (2 * CCAS_PER_WAKE_UP);
    m_train = {lane, start ? m_lockedStrobeTime : fullTrain};
    Enter(State::CHECKING);
    const int64_t count = m_dutyCycling ? CCAS_BEFORE_SENDING : 1;
    const Time gap = m_dutyCycling ? m_ccaGap : MicroSeconds(TURNAROUND_US);
    const Time checking = (m_ccaTime + gap) * count;
    ScheduleStep(checking, &ContikiMac::BeginStrobes);
    m_sampler.Start({now, checking * 2, count, m_ccaTime, gap}, Sleeps(), SimulatesAll());
}

void
ContikiMac::BeginStrobes()
{
    Enter(State::STROBING);
    m_phy->SetAsleep(false);
    NS_LOG_INFO("Sending packet " << m_train.lane->entries.front().packet->GetUid() << " to "
                                  << m_train.lane->to
                                  << (!m_dutyCycling       ? " once"
                                      : m_train.followsAck ? " in a burst"
                                      : m_train.limit == m_lockedStrobeTime
                                          ? " in strobes, at its known phase"
                                          : " in strobes, for up to a whole wake-up interval"));
    m_train.firstStrobe = Simulator::Now();
    m_train.GetFrame()->pending = m_dutyCycling && m_bursts && !m_train.lane->to.IsGroup() &&
                                  m_train.lane->entries.size() > 1;
    Strobe();
}

void
ContikiMac::Strobe()
{
    m_train.lastStrobe = Simulator::Now();
    Transmit(m_train.GetFrame());
}

void
ContikiMac::OnSent()
{
    if (m_state == State::ACKNOWLEDGING)
    {
        EnterIdle();
    }
    else
    {
        ScheduleStep(m_strobeGap, &ContikiMac::EndGap);
    }
}

void
ContikiMac::EndGap()
{
    const bool isBroadcast = m_train.lane->to.IsGroup();
    const bool isBusy = m_phy->IsBusy();
    if (!isBroadcast && (isBusy || m_train.acknowledged))
    {
        ScheduleStep(std::max(MicroSeconds(ACK_WAIT_US), m_phy->GetAirtime(ACK_BYTES)),
                     &ContikiMac::ReadAck);
    }
    else if (!m_dutyCycling || Simulator::Now() - m_train.firstStrobe >= m_train.limit)
    {
        EndTrain(isBroadcast ? Result::SENT : Result::NO_ACK);
    }
    else if (isBusy)
    {
        ScheduleStep(m_strobeGap, &ContikiMac::EndGap); // The CC2420 sends only on a clear channel.
    }
    else
    {
        Strobe();
    }
}

void
ContikiMac::ReadAck()
{
    EndTrain(m_train.acknowledged ? Result::SENT : Result::COLLISION);
}

void
ContikiMac::EndTrain(Result result)
{
    CsmaQueues::Lane& lane = *m_train.lane;
    if (m_dutyCycling && m_phaseLock && !lane.to.IsGroup() && !m_train.followsAck)
    {
        if (result == Result::SENT)
        {
            m_phases.NoteAnswer(lane.to, m_train.lastStrobe);
        }
        else if (result == Result::NO_ACK)
        {
            m_phases.NoteSilence(lane.to, Simulator::Now());
        }
    }
    if (result == Result::SENT && m_train.GetFrame()->pending)
    {
        m_train = {&lane, m_lockedStrobeTime, true};
        ScheduleStep(Time(), &ContikiMac::BeginStrobes);
    }
    else
    {
        EnterIdle();
    }
    RetryOrFinish(lane, result);
}

// Contiki's CSMA. A busy channel costs a back-off but no transmission.
void
ContikiMac::RetryOrFinish(CsmaQueues::Lane& lane, Result result)
{
    const Time now = Simulator::Now();
    const bool isBroadcast = lane.to.IsGroup();
    const bool isSent = result == Result::SENT;
    lane.transmissions += result == Result::COLLISION ? 0 : 1;
    const uint32_t transmissions = lane.transmissions;
    if (!isBroadcast && !isSent && transmissions < m_maxTransmissions)
    {
        const uint32_t window = std::min(transmissions + 1, MAX_BACKOFF_INTERVALS);
        lane.due = now + m_wakeInterval + m_wakeInterval * m_random->GetValue(0, window);
        NS_LOG_INFO((result == Result::NO_ACK ? "No ACK" : "A busy channel")
                    << " for packet " << lane.entries.front().packet->GetUid() << ": retrying in "
                    << (lane.due - now).As(Time::MS) << ", with " << transmissions << " of "
                    << m_maxTransmissions << " transmissions used");
        ScheduleAttempt();
        return;
    }
    lane.due = isBroadcast || isSent ? now : now + m_wakeInterval;
    const CsmaQueues::Entry entry = m_queues.Pop(lane);
    ScheduleAttempt();

    NS_LOG_INFO(
        "Packet "
        << entry.packet->GetUid() << " to " << entry.frame->to
        << (isSent
                ? (isBroadcast ? " was sent" : " was acknowledged")
                : (isBroadcast ? " is dropped: a broadcast that meets a busy channel is not retried"
                               : " is dropped: no transmission was acknowledged")));
    if (!isSent && !entry.frame->arrived)
    {
        m_listener->OnDrop(entry.packet,
                           isBroadcast ? DropReason::CHANNEL_BUSY : DropReason::RETRY_LIMIT);
    }
    if (!isBroadcast)
    {
        m_listener->OnUnicast(
            {entry.packet, entry.frame->to, isSent, transmissions, now - entry.since, nullptr});
    }
}

void
ContikiMac::SetAlwaysOn(bool on)
{
    m_alwaysOn = on;
    if (m_state == State::IDLE)
    {
        EnterIdle();
    }
}

bool
ContikiMac::IsAlwaysOn() const
{
    return m_alwaysOn;
}

bool
ContikiMac::CanSendOrReceive() const
{
    return m_state == State::IDLE || m_state == State::LISTENING || m_state == State::IN_BURST;
}

bool
ContikiMac::Sleeps() const
{
    return m_dutyCycling && !m_alwaysOn;
}

bool
ContikiMac::SimulatesAll() const
{
    return m_simulateAll || m_phy->HasStateCallback();
}

Time
ContikiMac::GetCcaPeriod() const
{
    return m_ccaTime + m_ccaGap;
}

void
ContikiMac::OnSignal()
{
    m_sampler.Arm();
}

Time
ContikiMac::GetSkippedListening() const
{
    return m_sampler.GetSkippedListening();
}

void
ContikiMac::OnDamaged(Time /* end */)
{
}

bool
ContikiMac::IsWaitingForMedium() const
{
    return false;
}

void
ContikiMac::OnMediumChanged()
{
}

uint32_t
ContikiMac::GetQueueLength() const
{
    const bool isSending = m_state == State::CHECKING || m_state == State::STROBING;
    return m_queues.GetSize() - (isSending ? 1 : 0);
}

uint32_t
ContikiMac::GetQueueLimit() const
{
    return m_buffers;
}

bool
ContikiMac::Acknowledges() const
{
    return true;
}

int64_t
ContikiMac::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

uint32_t
ContikiMac::GetPcapLinkType() const
{
    return LINKTYPE_WITHOUT_CHECKSUM;
}

Ptr<Packet>
ContikiMac::Serialize(const RadioFrame& frame) const
{
    return ToIeee802154(frame);
}

void
ContikiMac::ForEachHeldPacket(const Visitor& visit) const
{
    m_queues.ForEachHeldPacket(visit);
}

} // namespace ns3::wsn
