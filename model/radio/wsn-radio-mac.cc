// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-mac.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/trace-helper.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::wsn
{

NS_LOG_COMPONENT_DEFINE("WsnRadioMac");
NS_OBJECT_ENSURE_REGISTERED(RadioMac);

TypeId
RadioMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::wsn::RadioMac")
            .SetParent<Object>()
            .SetGroupName("WsnRouting")
            .AddAttribute("QueueLimit",
                          "How many packets may wait; with Priorities, of each priority.",
                          UintegerValue(100),
                          MakeUintegerAccessor(&RadioMac::m_queueLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Priorities",
                          "Whether packets with a higher SocketPriorityTag are sent first.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&RadioMac::m_priorities),
                          MakeBooleanChecker())
            .AddAttribute("MaxQueueDelay",
                          "A packet that has waited longer is dropped. With 0, none is.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&RadioMac::m_maxQueueDelay),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("HeaderSize",
                          "The bytes that the MAC adds to a packet, with its checksum.",
                          UintegerValue(28),
                          MakeUintegerAccessor(&RadioMac::m_headerSize),
                          MakeUintegerChecker<uint32_t>(1, 65535));
    return tid;
}

void
RadioMac::DoDispose()
{
    Reset();
    if (m_phy)
    {
        m_phy->SetListener(nullptr);
    }
    m_phy = nullptr;
    m_listener = nullptr;
    m_queue = {};
    m_job.reset();
    Object::DoDispose();
}

void
RadioMac::Attach(Ptr<RadioPhy> phy, MacListener* listener)
{
    m_phy = phy;
    m_listener = listener;
    phy->SetListener(this);
}

void
RadioMac::SetAddress(Mac48Address address)
{
    m_address = address;
}

Mac48Address
RadioMac::GetAddress() const
{
    return m_address;
}

bool
RadioMac::Enqueue(Ptr<const Packet> packet, Mac48Address to, uint16_t etherType)
{
    DropExpired();
    if (!m_phy->IsOn())
    {
        NS_LOG_INFO("Refusing packet " << packet->GetUid() << ": the radio is off");
        m_listener->OnDrop(packet, DropReason::NODE_DOWN);
        return false;
    }
    SocketPriorityTag tag;
    const uint8_t priority = m_priorities && packet->PeekPacketTag(tag) ? tag.GetPriority() : 0;
    if (!m_queue.Push({packet, to, etherType, Simulator::Now()}, priority, m_queueLimit))
    {
        NS_LOG_INFO("Refusing packet " << packet->GetUid() << ": the queue is full, at "
                                       << m_queueLimit);
        m_listener->OnDrop(packet, DropReason::QUEUE_FULL);
        return false;
    }
    NS_LOG_LOGIC("Queued packet " << packet->GetUid() << " from " << m_address << " to " << to
                                  << " with priority " << +priority);
    OnQueueChanged();
    return true;
}

bool
RadioMac::Withdraw(Ptr<const Packet> packet)
{
    if (!m_queue.Remove(packet))
    {
        return false;
    }
    NS_LOG_INFO("The protocol took packet " << packet->GetUid() << " back from the queue");
    OnQueueChanged();
    return true;
}

uint32_t
RadioMac::GetQueueLength() const
{
    return m_queue.GetSize();
}

uint32_t
RadioMac::GetQueueLimit() const
{
    return m_queueLimit;
}

void
RadioMac::DropExpired()
{
    if (m_maxQueueDelay.IsZero())
    {
        return;
    }
    while (auto expired = m_queue.PopOlderThan(Simulator::Now() - m_maxQueueDelay))
    {
        NS_LOG_INFO("Dropping packet " << expired->packet->GetUid()
                                       << ": it has been queued for over "
                                       << m_maxQueueDelay.As(Time::MS));
        m_listener->OnDrop(expired->packet, DropReason::QUEUE_TIMEOUT);
    }
}

bool
RadioMac::BeginJob()
{
    DropExpired();
    // Whoever was told of those drops may have sent another packet, which is now the job.
    auto next = m_job ? std::nullopt : m_queue.Pop();
    if (!next)
    {
        return false;
    }
    m_job = Job{*next, next->packet, ++m_lastSequence};
    if (SocketPriorityTag tag; next->packet->PeekPacketTag(tag))
    {
        Ptr<Packet> untagged = next->packet->Copy();
        untagged->RemovePacketTag(tag);
        m_job->payload = untagged;
    }
    return true;
}

RadioMac::Job
RadioMac::EndJob()
{
    return *std::exchange(m_job, std::nullopt);
}

uint32_t
RadioMac::GetDataFrameSize() const
{
    return m_headerSize + m_job->payload->GetSize();
}

Ptr<RadioFrame>
RadioMac::MakeDataFrame() const
{
    auto frame = Create<RadioFrame>();
    frame->etherType = m_job->etherType;
    frame->from = m_address;
    frame->to = m_job->to;
    frame->bytes = GetDataFrameSize();
    frame->sequence = m_job->sequence;
    frame->payload = m_job->payload;
    return frame;
}

void
RadioMac::Transmit(Ptr<const RadioFrame> frame)
{
    m_phy->Transmit(frame);
    m_listener->OnFrame({frame->payload, frame->etherType, frame->bytes});
}

void
RadioMac::OnPower(bool on)
{
    if (!on)
    {
        Reset();
        RadioQueue lost = std::exchange(m_queue, {});
        if (m_job)
        {
            NS_LOG_INFO("Dropping packet " << m_job->packet->GetUid() << ": the radio went off");
            m_listener->OnDrop(EndJob().packet, DropReason::NODE_DOWN);
        }
        while (auto item = lost.Pop())
        {
            NS_LOG_INFO("Dropping queued packet " << item->packet->GetUid()
                                                  << ": the radio went off");
            m_listener->OnDrop(item->packet, DropReason::NODE_DOWN);
        }
    }
    m_listener->OnPower(on);
}

void
RadioMac::ForEachHeldPacket(const Visitor& visit) const
{
    m_queue.ForEachHeldPacket(visit);
    if (!m_phy)
    {
        return;
    }
    if (m_job)
    {
        visit(m_job->packet);
    }
    m_phy->ForEachFrameOnAir([&](const RadioFrame& frame) {
        if (frame.type == RadioFrame::DATA && !(m_job && m_job->sequence == frame.sequence))
        {
            visit(frame.payload);
        }
    });
}

bool
RadioMac::Acknowledges() const
{
    return false;
}

bool
RadioMac::SetAckWriter(Link::AckWriter /* writer */)
{
    return false;
}

uint32_t
RadioMac::GetPcapLinkType() const
{
    return PcapHelper::DLT_IEEE802_11;
}

Ptr<Packet>
RadioMac::Serialize(const RadioFrame& frame) const
{
    return ToIeee80211(frame);
}

} // namespace ns3::wsn
