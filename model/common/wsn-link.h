// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_LINK_H
#define WSN_LINK_H

#include "wsn-cache-hints.h"
#include "wsn-drop-reason.h"
#include "wsn-packet-holder.h"
#include "wsn-queue-state.h"

#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3::wsn
{

/// How one unicast ended, as its sender's MAC saw it.
struct UnicastOutcome
{
    Ptr<const Packet> packet;     ///< The very object that was given to the device.
    Address neighbour;            ///< Its link-layer destination.
    bool delivered{false};        ///< Whether it was acknowledged.
    uint32_t attempts{0};         ///< How often the MAC tried; a lost RTS is an attempt.
    Time delay;                   ///< From entering the MAC's queue to this outcome.
    Ptr<const Packet> ackPayload; ///< What the acknowledgement carried, or null.
};

/// One frame going on the air.
struct FrameInfo
{
    Ptr<const Packet> packet; ///< The frame or its payload, for its tags; may be null.
    uint16_t etherType{0};    ///< Of the payload; 0 for the MAC's own frames (RTS, CTS, ACK).
    uint32_t bytes{0};        ///< Size with the MAC's header and trailer.
};

/**
 * What a routing protocol can learn from, and ask of, the device under it.
 *
 * This class serves any NetDevice: it tells who sent a frame and nothing more. Subclasses add
 * what a kind of device can give. A link is aggregated to its device.
 */
class Link : public Object, public PacketHolder
{
  public:
    /// Takes a frame's payload and the link-layer address of its sender.
    using Listener = Callback<void, Ptr<const Packet>, const Address&>;
    /// A Listener, or a lambda, which is reached in fewer steps.
    using AnyListener = std::function<void(Ptr<const Packet>, const Address&)>;
    /// Takes a unicast that is about to be acknowledged; returns the bytes to add, or null.
    using AckWriter = Callback<Ptr<Packet>, Ptr<const Packet>, uint16_t /* etherType */>;

    using UnicastTracedCallback = void (*)(const UnicastOutcome& outcome); ///< Trace signature.
    using FrameTracedCallback = void (*)(const FrameInfo& frame);          ///< Trace signature.
    using PowerTracedCallback = void (*)(bool on);                         ///< Trace signature.

    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \return the device's link, made on first use with the best adapter for that device
    static Ptr<Link> Of(Ptr<NetDevice> device);

    /// \return the device that this link belongs to
    Ptr<NetDevice> GetDevice() const;

    /// Passes each received frame of this EtherType to the listener.
    virtual void Listen(uint16_t etherType, AnyListener listener) const;

    /// Names what the listeners read for a frame, for a device that can have it fetched early.
    virtual void SetCacheHints(const CacheHints& hints) const;

    /// \return whether the "Unicast" trace source fires
    virtual bool ReportsUnicasts() const;

    /**
     * Takes back a broadcast that is still queued.
     * \param packet the very object that was given to NetDevice::Send
     * \return true if it will now never be sent; false if it is too late, or the device cannot
     */
    virtual bool Withdraw(Ptr<const Packet> packet);

    /**
     * Lets the MAC's acknowledgements carry a few bytes to the sender's UnicastOutcome.
     * \return false if this device's cannot
     */
    virtual bool SetAckWriter(AckWriter writer);

    /**
     * Switches the radio off, losing what it had queued, or on again.
     * \return false if this device has no such switch
     */
    virtual bool SetPowered(bool on);

    /// \return false while the radio is switched off or its battery is empty
    virtual bool IsPowered() const;

    /**
     * Starts recording the strength of received frames. It is off until then, as it takes time at
     * every frame. A second call changes nothing.
     * \return false if this device does not measure it
     */
    virtual bool EnableRssi();

    /**
     * \return the strength, in dBm, of the last frame that the radio decoded from a neighbour
     *         since EnableRssi: one for any addressee, or an acknowledgement for this node
     */
    virtual std::optional<double> GetRssi(const Address& neighbour) const;

    /// \return the MAC's transmit queue as it is now; nothing if this device does not tell
    virtual std::optional<QueueState> GetQueue() const;

    void ForEachHeldPacket(const Visitor& visit) const override;

  protected:
    /// Sets what GetRssi gives for a neighbour.
    void RecordRssi(const Address& neighbour, double dbm);

    TracedCallback<const UnicastOutcome&> m_unicastTrace;      ///< A unicast ended.
    TracedCallback<const FrameInfo&> m_frameTrace;             ///< A frame went on the air.
    TracedCallback<Ptr<const Packet>, DropReason> m_dropTrace; ///< The MAC lost a packet.
    TracedCallback<bool> m_powerTrace;                         ///< IsPowered changed.

  private:
    std::map<Address, double> m_rssiDbm;
};

} // namespace ns3::wsn

#endif // WSN_LINK_H
