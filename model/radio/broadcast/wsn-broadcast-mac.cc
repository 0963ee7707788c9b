// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-broadcast-mac.h"

#include "ns3/log.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnBroadcastMac");
NS_OBJECT_ENSURE_REGISTERED(BroadcastMac);

TypeId
BroadcastMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::BroadcastMac")
            .SetParent<RadioMac>()
            .SetGroupName("WsnRouting")
            .AddConstructor<BroadcastMac>()
            .AddAttribute("Deferral",
                          "How long after a busy medium falls idle the MAC senses it again.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&BroadcastMac::m_deferral),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("Jitter",
                          "Up to this much is added at random to each deferral. With none, as in "
                          "SENSE, all the nodes that deferred to one frame send together.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&BroadcastMac::m_jitter),
                          MakeTimeChecker(Time(0)));
    return tid;
}

BroadcastMac::BroadcastMac()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

BroadcastMac::~BroadcastMac() = default;

int64_t
BroadcastMac::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
BroadcastMac::Reset()
{
    m_timer.Cancel();
    m_state = READY;
    m_sending = nullptr;
}

void
BroadcastMac::OnQueueChanged()
{
    if (m_job)
    {
        return;
    }
    if (GetQueueLength() == 0)
    {
        Reset();
    }
    else if (m_state == READY)
    {
        TryToSend();
    }
}

void
BroadcastMac::TryToSend()
{
    const Time busyFor = m_phy->GetBusyUntil() - Simulator::Now();
    if (busyFor.IsStrictlyPositive())
    {
        NS_LOG_INFO("Deferring: the medium is busy for another " << busyFor.As(Time::US));
        m_state = AWAITING_IDLE;
        m_timer = Simulator::Schedule(busyFor, &BroadcastMac::TryToSend, this);
    }
    else if (m_state == AWAITING_IDLE)
    {
        const Time jitter = Seconds(m_random->GetValue(0, m_jitter.GetSeconds()));
        NS_LOG_LOGIC("The medium has fallen idle: sensing it again in "
                     << (m_deferral + jitter).As(Time::US));
        m_state = DEFERRING;
        m_timer = Simulator::Schedule(m_deferral + jitter, &BroadcastMac::TryToSend, this);
    }
    else
    {
        m_state = READY;
        if (BeginJob())
        {
            NS_LOG_INFO("Sending packet " << m_job->packet->GetUid() << " to " << m_job->to
                                          << ": the medium is idle");
            m_sending = MakeDataFrame();
            Transmit(m_sending);
        }
    }
}

void
BroadcastMac::OnSent()
{
    const Job job = EndJob();
    const Ptr<const RadioFrame> frame = std::exchange(m_sending, nullptr);
    if (!job.to.IsGroup())
    {
        Simulator::Schedule(m_phy->GetLandingTime() - Simulator::Now(),
                            &BroadcastMac::CheckArrival,
                            this,
                            frame,
                            job.packet);
    }
    OnQueueChanged();
}

// A node cannot know whether its frame arrived, so the drop is only for the run's statistics.
void
BroadcastMac::CheckArrival(Ptr<const RadioFrame> frame, Ptr<const Packet> packet)
{
    if (!frame->arrived && m_listener)
    {
        NS_LOG_INFO("Packet " << packet->GetUid() << " did not reach " << frame->to
                              << ", and this MAC never resends");
        m_listener->OnDrop(packet, DropReason::NOT_RECEIVED);
    }
}

void
BroadcastMac::OnReceived(const Ptr<const RadioFrame>& frame)
{
    if (frame->type == RadioFrame::DATA)
    {
        m_listener->OnData(*frame);
    }
}

void
BroadcastMac::OnDamaged(Time /* end */)
{
}

bool
BroadcastMac::IsWaitingForMedium() const
{
    return m_state == AWAITING_IDLE;
}

void
BroadcastMac::OnMediumChanged()
{
    m_timer.Cancel();
    TryToSend();
}

} // namespace ns3::wsn
