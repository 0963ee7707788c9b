// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_SHIM_PORT_H
#define WSN_SHIM_PORT_H

#include "wsn-link.h"

#include "ns3/ipv4.h"

namespace ns3::wsn
{

/// The numbers under which a shim protocol's frames travel.
struct ShimNumbers
{
    uint16_t etherType; ///< On every device but point-to-point ones.
    uint8_t ipProtocol; ///< On point-to-point devices, which carry only IP.
};

/// One IPv4 interface as a shim protocol uses it: frames go straight to and from its device.
class ShimPort : public SimpleRefCount<ShimPort>
{
  public:
    /// Takes a frame, the port that it came through, and its sender's link-layer address.
    using Receiver = Callback<void, Ptr<const Packet>, ShimPort&, const Address&>;
    /// A Receiver, or a lambda, which is reached in fewer steps.
    using AnyReceiver = std::function<void(Ptr<const Packet>, ShimPort&, const Address&)>;

    /// Starts listening on the interface's device. The port must outlive the simulation's run.
    ShimPort(Ptr<Ipv4> ipv4, uint32_t interface, ShimNumbers numbers, AnyReceiver receiver);

    /**
     * Looks again at the interface and its radio.
     * \return whether that made the port usable
     */
    bool Refresh();

    /// \return whether the interface is up, has an address, and its radio is on
    bool IsUsable() const;

    /// \return the IPv4 interface's index
    uint32_t GetInterface() const;

    /// \return the device's link
    Link& GetLink() const;

    /// \return the device
    Ptr<NetDevice> GetDevice() const;

    /// \return the size of the largest frame that Send takes
    uint32_t GetMtu() const;

    /// \return the object given to the device, which names the frame to its Link
    Ptr<const Packet> Send(Ptr<const Packet> frame, const Address& to);

    /// \return as Send, but null if the device refused the frame, as when its queue is full
    Ptr<const Packet> TrySend(Ptr<const Packet> frame, const Address& to);

  private:
    std::pair<Ptr<const Packet>, bool> GiveToDevice(Ptr<const Packet> frame, const Address& to);
    void Receive(Ptr<const Packet> frame, const Address& from);

    Ptr<Ipv4> m_ipv4;
    uint32_t m_interface;
    ShimNumbers m_numbers;
    AnyReceiver m_receiver;
    Ptr<NetDevice> m_device;
    Ptr<Link> m_link;
    bool m_insideIp;
    bool m_usable{false};
};

} // namespace ns3::wsn

#endif // WSN_SHIM_PORT_H
