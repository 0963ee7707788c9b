// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_MAC_H
#define WSN_RADIO_MAC_H

#include "wsn-radio-phy.h"
#include "wsn-radio-queue.h"

#include "ns3/wsn-link.h"

namespace ns3::wsn
{

/// What a MAC tells the layer above it.
class MacListener
{
  public:
    virtual ~MacListener() = default;

    /// A data frame was received, whoever it is for. A repeat of one for this node is left out.
    virtual void OnData(const RadioFrame& frame) = 0;
    /// A frame went on the air.
    virtual void OnFrame(const FrameInfo& frame) = 0;
    /// A unicast was acknowledged, or the MAC gave up on it.
    virtual void OnUnicast(const UnicastOutcome& outcome) = 0;
    /// A packet that the MAC was given is lost.
    virtual void OnDrop(Ptr<const Packet> packet, DropReason reason) = 0;
    /// The radio went off or came on.
    virtual void OnPower(bool on) = 0;
};

/**
 * What every MAC has: an address, a bounded queue, and an account of each packet it is given.
 * A subclass decides when frames go on the air.
 */
class RadioMac : public Object, public PacketHolder, protected PhyListener
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// Puts the MAC between its PHY and the layer above.
    virtual void Attach(Ptr<RadioPhy> phy, MacListener* listener);

    /// \param address this node's
    void SetAddress(Mac48Address address);
    /// \return this node's address
    Mac48Address GetAddress() const;

    /// Takes a packet to send. \return false if it was dropped at once
    bool Enqueue(Ptr<const Packet> packet, Mac48Address to, uint16_t etherType);
    /// Takes back a packet that the MAC has not begun on. \return whether it could
    bool Withdraw(Ptr<const Packet> packet);
    /// \return how many packets wait, besides the one that the MAC has begun on
    virtual uint32_t GetQueueLength() const;
    /// \return how many packets the queue takes
    virtual uint32_t GetQueueLimit() const;

    /// \return whether unicasts are acknowledged, and their outcome reported
    virtual bool Acknowledges() const;
    /// \return whether this MAC's acknowledgements will carry what the writer returns
    virtual bool SetAckWriter(Link::AckWriter writer);
    /// Fixes the MAC's random streams. \return how many were used
    virtual int64_t AssignStreams(int64_t stream) = 0;

    /// \return the pcap link type of what Serialize gives; IEEE 802.11 unless overridden
    virtual uint32_t GetPcapLinkType() const;
    /// \return a frame's bytes, for a pcap file
    virtual Ptr<Packet> Serialize(const RadioFrame& frame) const;

    void ForEachHeldPacket(const Visitor& visit) const override;

  protected:
    /// The packet that the MAC has begun on.
    struct Job : QueuedPacket
    {
        Ptr<const Packet> payload; ///< As receivers get it.
        uint64_t sequence{0};      ///< Its number; none is used twice.
    };

    void DoDispose() override;
    void OnPower(bool on) override;

    /// A packet has joined the queue or been withdrawn from it.
    virtual void OnQueueChanged() = 0;
    /// The radio has gone off: cancel every timer and forget the medium's state.
    virtual void Reset() = 0;

    /// Makes the next packet in the queue the job. \return false if there is none
    bool BeginJob();
    /// \return the job, which is now over
    Job EndJob();
    /// \return the size of the job on the air
    uint32_t GetDataFrameSize() const;
    /// \return a data frame that holds the job
    Ptr<RadioFrame> MakeDataFrame() const;
    /// Puts a frame on the air.
    void Transmit(Ptr<const RadioFrame> frame);

    Ptr<RadioPhy> m_phy;              ///< The PHY below.
    MacListener* m_listener{nullptr}; ///< The layer above.
    std::optional<Job> m_job;         ///< The packet that the MAC has begun on.

  private:
    void DropExpired();

    Mac48Address m_address;
    RadioQueue m_queue;
    uint32_t m_queueLimit{0};
    bool m_priorities{false};
    Time m_maxQueueDelay;
    uint32_t m_headerSize{0};
    uint64_t m_lastSequence{0};
};

} // namespace ns3::wsn

#endif // WSN_RADIO_MAC_H
