// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_FRAME_H
#define WSN_RADIO_FRAME_H

#include "ns3/mac48-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

namespace ns3::wsn
{

/// A MAC frame. Every receiver shares the one object; its bytes are made only for pcap files.
struct RadioFrame : public SimpleRefCount<RadioFrame>
{
    /// What a frame is for.
    enum Type : uint8_t
    {
        DATA,
        ACK,
        RTS,
        CTS,
    };

    Type type{DATA};           ///< What it is for.
    bool retry{false};         ///< Whether it has been on the air before.
    bool pending{false};       ///< Whether another for the same addressee follows at once.
    uint16_t etherType{0};     ///< Of a DATA frame's payload.
    Mac48Address from;         ///< The sender.
    Mac48Address to;           ///< The addressee, or a group.
    uint32_t bytes{0};         ///< Size on the air, with the MAC's header and trailer.
    uint64_t sequence{0};      ///< The sender's count of packets; an answer repeats it.
    Time reservation;          ///< How long after its end the exchange needs the medium.
    Ptr<const Packet> payload; ///< May be null, except in DATA.

    /// Whether the addressee has it. For a run's accounts only: no MAC acts on it.
    mutable bool arrived{false};
};

/// \return the frame as IEEE 802.11 ad hoc bytes, with LLC/SNAP and without the checksum
Ptr<Packet> ToIeee80211(const RadioFrame& frame);

/// \return the frame as IEEE 802.15.4 bytes, with long addresses and without padding or checksum
Ptr<Packet> ToIeee802154(const RadioFrame& frame);

} // namespace ns3::wsn

#endif // WSN_RADIO_FRAME_H
