// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-dcf-mac.h"

#include "ns3/log.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnDcfMac");
NS_OBJECT_ENSURE_REGISTERED(DcfMac);

namespace
{

constexpr uint32_t RTS_BYTES = 20;
constexpr uint32_t CTS_BYTES = 14;
constexpr uint32_t ACK_BYTES = 14;

} // namespace

TypeId
DcfMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::DcfMac")
            .SetParent<RadioMac>()
            .SetGroupName("WsnRouting")
            .AddConstructor<DcfMac>()
            .AddAttribute("Slot",
                          "The length of a back-off slot. DIFS is SIFS and two slots.",
                          TimeValue(MicroSeconds(20)),
                          MakeTimeAccessor(&DcfMac::m_slot),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddAttribute("Sifs",
                          "The gap before an answer.",
                          TimeValue(MicroSeconds(10)),
                          MakeTimeAccessor(&DcfMac::m_sifs),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("Eifs",
                          "The wait after a damaged frame. With 0 it is SIFS, an ACK and DIFS.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&DcfMac::m_eifs),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("CwMin",
                          "The longest first back-off, in slots.",
                          UintegerValue(31),
                          MakeUintegerAccessor(&DcfMac::m_cwMin),
                          MakeUintegerChecker<uint32_t>(0, 65535))
            .AddAttribute("CwMax",
                          "The longest back-off, in slots.",
                          UintegerValue(1023),
                          MakeUintegerAccessor(&DcfMac::m_cwMax),
                          MakeUintegerChecker<uint32_t>(0, 65535))
            .AddAttribute("ShortRetryLimit",
                          "How often an RTS, or a frame that needs none, may go unanswered.",
                          UintegerValue(7),
                          MakeUintegerAccessor(&DcfMac::m_shortRetryLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("LongRetryLimit",
                          "How often a frame that follows a CTS may go unanswered.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&DcfMac::m_longRetryLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("RtsCtsThreshold",
                          "A unicast of more bytes than this, with its header, follows an RTS.",
                          UintegerValue(65535),
                          MakeUintegerAccessor(&DcfMac::m_rtsThreshold),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("AckAllowance",
                          "The bytes that a station with an ACK writer reserves the medium for, "
                          "besides the ACK's own, until it has sent or received a longer ACK.",
                          UintegerValue(4),
                          MakeUintegerAccessor(&DcfMac::m_ackAllowance),
                          MakeUintegerChecker<uint32_t>(0, 65535));
    return tid;
}

DcfMac::DcfMac()
    : m_random(CreateObject<UniformRandomVariable>()),
      m_access([this] { return DrawSlots(); }, [this] { BeginAttempt(); })
{
}

DcfMac::~DcfMac() = default;

void
DcfMac::DoDispose()
{
    m_ackWriter.Nullify();
    RadioMac::DoDispose();
}

void
DcfMac::Attach(Ptr<RadioPhy> phy, MacListener* listener)
{
    RadioMac::Attach(phy, listener);
    m_access.SetPhy(PeekPointer(phy));
}

bool
DcfMac::Acknowledges() const
{
    return true;
}

bool
DcfMac::SetAckWriter(Link::AckWriter writer)
{
    m_ackWriter = writer;
    return true;
}

int64_t
DcfMac::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
DcfMac::Reset()
{
    m_access.Reset();
    m_responseTimeout.Cancel();
    m_afterSifs.Cancel();
    m_step = NONE;
    m_retry = {};
}

Time
DcfMac::GetDifs() const
{
    return m_sifs + m_slot + m_slot;
}

Time
DcfMac::GetAckReservation() const
{
    const uint32_t extra = std::max(m_longestAckPayload, m_ackWriter.IsNull() ? 0 : m_ackAllowance);
    return m_sifs + m_phy->GetAirtime(ACK_BYTES + extra);
}

uint32_t
DcfMac::DrawSlots()
{
    const uint64_t window = (uint64_t{m_cwMin} + 1) << std::min(m_retry.backoffStage, 16U);
    const uint32_t cw = std::min<uint64_t>(window - 1, m_cwMax);
    const uint32_t slots = m_random->GetInteger(0, cw);
    NS_LOG_LOGIC("Backing off for " << slots << " idle slots, drawn from 0 to " << cw);
    return slots;
}

void
DcfMac::Contend(bool backOff)
{
    m_step = NONE;
    m_access.Contend(m_slot, GetDifs(), backOff);
}

void
DcfMac::OnQueueChanged()
{
    if (!m_job && GetQueueLength() > 0 && !m_access.IsContending())
    {
        Contend(false);
    }
}

bool
DcfMac::IsWaitingForMedium() const
{
    return m_access.IsContending();
}

void
DcfMac::OnMediumChanged()
{
    m_access.Replan();
}

Ptr<RadioFrame>
DcfMac::MakeControlFrame(RadioFrame::Type type, Mac48Address to, uint64_t sequence) const
{
    auto frame = Create<RadioFrame>();
    frame->type = type;
    frame->from = GetAddress();
    frame->to = to;
    frame->sequence = sequence;
    frame->bytes = type == RadioFrame::RTS ? RTS_BYTES : ACK_BYTES;
    static_assert(CTS_BYTES == ACK_BYTES);
    return frame;
}

void
DcfMac::BeginAttempt()
{
    if (!m_job && !BeginJob())
    {
        return;
    }
    // A packet sent from a drop callback in BeginJob has started a contention of its own.
    m_access.Stop();
    ++m_retry.attempts;
    const uint32_t bytes = GetDataFrameSize();
    m_retry.withRts = !m_job->to.IsGroup() && bytes > m_rtsThreshold;
    NS_LOG_INFO("Won the medium for packet " << m_job->packet->GetUid() << " to " << m_job->to
                                             << ", "
                                             << (Simulator::Now() - m_job->since).As(Time::US)
                                             << " after it was queued: attempt " << m_retry.attempts
                                             << (m_retry.withRts ? ", with an RTS" : ""));
    if (!m_retry.withRts)
    {
        SendData();
        return;
    }
    auto rts = MakeControlFrame(RadioFrame::RTS, m_job->to, m_job->sequence);
    rts->reservation = m_sifs + m_phy->GetAirtime(CTS_BYTES) + m_sifs + m_phy->GetAirtime(bytes) +
                       GetAckReservation();
    m_step = SENDING_RTS;
    Transmit(rts);
}

void
DcfMac::SendData()
{
    auto data = MakeDataFrame();
    data->retry = std::exchange(m_retry.dataSent, true);
    if (!data->to.IsGroup())
    {
        data->reservation = GetAckReservation();
    }
    m_step = SENDING_DATA;
    Transmit(data);
}

void
DcfMac::OnSent()
{
    if (m_step != SENDING_RTS && m_step != SENDING_DATA)
    {
        return; // It was a CTS or an ACK.
    }
    if (m_job->to.IsGroup())
    {
        EndJob();
        m_retry = {};
        Contend(true);
        return;
    }
    m_step = m_step == SENDING_RTS ? AWAITING_CTS : AWAITING_ACK;
    m_responseTimeout = Simulator::Schedule(m_sifs + m_slot + m_phy->GetAirtime(0),
                                            &DcfMac::OnResponseTimeout,
                                            this,
                                            true);
}

void
DcfMac::OnResponseTimeout(bool mayWait)
{
    // The answer only has to begin in time, so it may be of any length.
    const Time rest = m_phy->GetReceivingUntil() - Simulator::Now();
    if (mayWait && rest.IsStrictlyPositive())
    {
        m_responseTimeout = Simulator::Schedule(rest, &DcfMac::OnResponseTimeout, this, false);
        return;
    }
    const bool exhausted = m_step == AWAITING_ACK && m_retry.withRts
                               ? ++m_retry.longRetryCount >= m_longRetryLimit
                               : ++m_retry.shortRetryCount >= m_shortRetryLimit;
    NS_LOG_INFO("No " << (m_step == AWAITING_CTS ? "CTS" : "ACK") << " from " << m_job->to
                      << " for packet " << m_job->packet->GetUid() << " on attempt "
                      << m_retry.attempts
                      << (exhausted ? ": dropping it at the retry limit"
                                    : ": will retry after a back-off"));
    if (exhausted)
    {
        Finish(false, nullptr);
        return;
    }
    ++m_retry.backoffStage;
    Contend(true);
}

void
DcfMac::OnResponse(const RadioFrame& frame)
{
    const Step awaited = frame.type == RadioFrame::CTS ? AWAITING_CTS : AWAITING_ACK;
    if (m_step != awaited || frame.from != m_job->to || frame.sequence != m_job->sequence)
    {
        return;
    }
    m_responseTimeout.Cancel();
    if (frame.type == RadioFrame::CTS)
    {
        m_retry.shortRetryCount = 0;
        m_step = NONE;
        m_afterSifs = Simulator::Schedule(m_sifs, &DcfMac::SendData, this);
        return;
    }
    m_longestAckPayload = std::max(m_longestAckPayload, frame.bytes - ACK_BYTES);
    NS_LOG_INFO(frame.from << " acknowledged packet " << m_job->packet->GetUid());
    Finish(true, frame.payload);
}

void
DcfMac::Finish(bool delivered, Ptr<const Packet> ackPayload)
{
    const Job job = EndJob();
    const uint32_t attempts = std::exchange(m_retry, {}).attempts;
    Contend(true);
    if (!delivered)
    {
        m_listener->OnDrop(job.packet, DropReason::RETRY_LIMIT);
    }
    m_listener->OnUnicast(
        {job.packet, job.to, delivered, attempts, Simulator::Now() - job.since, ackPayload});
}

void
DcfMac::OnDamaged(Time end)
{
    const Time eifs = m_eifs.IsZero() ? m_sifs + m_phy->GetAirtime(ACK_BYTES) + GetDifs() : m_eifs;
    m_access.NoteDamaged(end + eifs);
}

void
DcfMac::OnReceived(const Ptr<const RadioFrame>& frame)
{
    m_access.NoteReceived();
    if (frame->to != GetAddress())
    {
        Overhear(*frame);
        return;
    }
    if (!m_afterSifs.IsExpired())
    {
        return; // It came within the SIFS before our own next frame, so it cannot be answered.
    }
    switch (frame->type)
    {
    case RadioFrame::RTS:
        if (!m_access.IsReserved())
        {
            m_afterSifs = Simulator::Schedule(m_sifs, &DcfMac::SendCts, this, frame);
        }
        else
        {
            NS_LOG_INFO("Not answering the RTS of " << frame->from << ": the NAV is running");
        }
        break;
    case RadioFrame::DATA:
        m_afterSifs = Simulator::Schedule(m_sifs, &DcfMac::SendAck, this, frame);
        if (std::exchange(m_lastReceived[frame->from], frame->sequence) != frame->sequence)
        {
            m_listener->OnData(*frame);
        }
        else
        {
            NS_LOG_INFO("Packet " << frame->payload->GetUid()
                                  << " is a duplicate: only acknowledging it");
        }
        break;
    case RadioFrame::CTS:
    case RadioFrame::ACK:
        OnResponse(*frame);
        break;
    }
}

void
DcfMac::Overhear(const RadioFrame& frame)
{
    if (frame.reservation.IsStrictlyPositive())
    {
        const Time now = Simulator::Now();
        std::optional<Time> dataDue;
        if (frame.type == RadioFrame::RTS)
        {
            dataDue =
                now + m_sifs + m_phy->GetAirtime(CTS_BYTES) + GetDifs() + m_phy->GetAirtime(0);
        }
        m_access.Reserve(now + frame.reservation, dataDue);
    }
    if (frame.type == RadioFrame::DATA)
    {
        m_listener->OnData(frame);
    }
}

void
DcfMac::SendCts(Ptr<const RadioFrame> rts)
{
    auto cts = MakeControlFrame(RadioFrame::CTS, rts->from, rts->sequence);
    cts->reservation = rts->reservation - m_sifs - m_phy->GetAirtime(CTS_BYTES);
    Transmit(cts);
}

void
DcfMac::SendAck(Ptr<const RadioFrame> data)
{
    auto ack = MakeControlFrame(RadioFrame::ACK, data->from, data->sequence);
    if (!m_ackWriter.IsNull())
    {
        ack->payload = m_ackWriter(data->payload, data->etherType);
    }
    if (ack->payload)
    {
        ack->bytes += ack->payload->GetSize();
        m_longestAckPayload = std::max(m_longestAckPayload, ack->payload->GetSize());
    }
    if (m_phy->IsOn())
    {
        Transmit(ack);
    }
}

} // namespace ns3::wsn
