// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_PORT_H
#define PSU_PORT_H

#include "psu-header.h"
#include "psu-parameters.h"
#include "psu-reliable-stream.h"
#include "psu-survey.h"

#include "ns3/event-id.h"
#include "ns3/wsn-shim-port.h"

namespace ns3::psu
{

/// Bytes that PPP, IP and the frame header add to a Message.
constexpr uint32_t MESSAGE_OVERHEAD =
    DATA_OVERHEAD - FrameHeader::DATA_SIZE + FrameHeader::CONTROL_SIZE;

/**
 * One end of a link. Either its messages reach the neighbour once each and in order, or the link
 * is declared down. The epoch in each frame makes the other end see every such failure too, even
 * one that is already over, so that neither keeps a flow that the other has dropped.
 */
class Port
{
  public:
    /// What a port tells its node.
    class Listener
    {
      public:
        virtual ~Listener() = default;

        /// The next message came from the neighbour.
        virtual void OnMessage(PortId port, Ptr<const Packet> message) = 0;

        /// The link went down, or came back.
        virtual void OnLinkChanged(PortId port, bool up) = 0;

        /// A control frame was given to the device.
        virtual void OnControlSent(Ptr<const Packet> frame, bool repeated) = 0;
    };

    /// Makes a port that is up.
    Port(PortId id,
         const Plan& plan,
         Ptr<wsn::ShimPort> device,
         const Parameters& parameters,
         Listener& listener);
    ~Port();
    Port(const Port&) = delete;
    Port& operator=(const Port&) = delete;

    /// \return whether the link is believed to work
    bool IsUp() const;

    /// \return the interface and its device
    wsn::ShimPort& GetDevice() const;

    /// \return about how long the device needs to send a flow's queued frames; zero only for none
    Time GetDrainTime(GlobalFlowId flow) const;

    /// Looks again at whether the interface is usable.
    void Refresh();

    /**
     * Forgets the link's epoch and messages, and takes it to be down without telling the listener.
     * Its first frame, when the present event is over, asks the neighbour for a new epoch.
     * \param name a random number, by which it knows the answer
     */
    void Reboot(uint16_t name);

    /// Sends a message, unless the link is down. With \p prompt, a loss is noticed soon.
    void Send(Ptr<const Packet> message, bool prompt);

    /// Takes a control frame's header, and what followed it.
    void Receive(const FrameHeader& header, Ptr<const Packet> rest);

    /// A flow now uses the link, in either direction. A link in use is probed when it is silent.
    void AddFlow();

    /// Undoes AddFlow.
    void RemoveFlow();

    /// Traffic with no reservation was sent on the link.
    void NoteTraffic();

  private:
    void StartEpoch(uint16_t epoch, const char* cause);
    void DeclareDown();
    void AnswerReboot(uint16_t name);
    void Transmit(FrameHeader::Kind kind, const ReliableStream::Segment& segment = {});
    void Flush();
    void KeepAlive();
    void StartKeepAlive();
    void SetTimer();
    void OnTimer();

    PortId m_id;
    Ptr<wsn::ShimPort> m_device;
    const Parameters& m_parameters;
    Listener& m_listener;
    ReliableStream::Timing m_timing;
    ReliableStream m_stream;
    uint16_t m_epoch{0};
    std::optional<uint16_t> m_ownReboot;       ///< Its number, until the neighbour answers it.
    std::optional<uint16_t> m_neighbourReboot; ///< The number of the latest that was answered.
    bool m_usable{true};
    bool m_up{true};
    bool m_overflowed{false};
    bool m_hadTraffic{false};
    uint32_t m_flows{0};
    Time m_lastHeard;
    Time m_keepAliveTime{Time::Max()};
    Time m_timerTime{Time::Max()};
    EventId m_timer;
};

} // namespace ns3::psu

#endif // PSU_PORT_H
