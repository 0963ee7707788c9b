// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PACKET_HOLDER_H
#define WSN_PACKET_HOLDER_H

#include "ns3/packet.h"

#include <functional>

namespace ns3::wsn
{

/// Something that packets wait in, and that shows them when a run's accounts are closed.
class PacketHolder
{
  public:
    /// Called with one packet, which may have any headers on it.
    using Visitor = std::function<void(Ptr<const Packet>)>;

    virtual ~PacketHolder() = default;

    /// \param visit called for each packet that is waiting here, or on the air from here
    virtual void ForEachHeldPacket(const Visitor& visit) const = 0;
};

} // namespace ns3::wsn

#endif // WSN_PACKET_HOLDER_H
