// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_VIDEO_STREAMS_H
#define WSN_VIDEO_STREAMS_H

#include "wsn-wired-network.h"

#include "ns3/ipv4-end-point.h"
#include "ns3/socket.h"
#include "ns3/wsn-packet-ledger.h"

namespace ns3::wsn
{

/**
 * The UDP packets of a video network: those of admitted sessions, which the ledger counts as
 * priority 1, and those with no reservation, priority 2. It must outlive the run.
 */
class VideoStreams
{
  public:
    /// Names a stream.
    using Id = uint64_t;

    /// Bytes of UDP payload in each packet.
    static constexpr uint32_t PAYLOAD = 1000;

    /// Opens a receiver on each host of \p network. No packet is sent before \p start.
    VideoStreams(const WiredNetwork& network, Time start);
    VideoStreams(const VideoStreams&) = delete;
    VideoStreams& operator=(const VideoStreams&) = delete;

    /// Has each host send so much, with no reservation, to a random one on another router.
    void AddBackground(DataRate rate, Time stop);

    /// Opens a socket for a flow, and narrows the flow to its packets.
    Id Open(const WiredNetwork::Host& source, psu::FlowSpec& spec);

    /// Sends at the flow's token rate, in bursts as large as its bucket, from a random phase.
    void Start(Id id);

    /// Ends a stream. \return the bytes that it sent, counted as its bucket counts them
    uint64_t Close(Id id);

    /// \return whether any frame is on a link, as one is while any queue holds a packet
    bool IsBusy() const;

    /// Adds the ledger's accounts.
    void Report(Results& results) const;

  private:
    struct Stream
    {
        Ptr<Node> source;
        Ipv4EndPoint* endPoint{nullptr}; ///< Holds its port.
        Ipv4Address destination;
        uint8_t priority{0};
        uint32_t burst{1};
        Time interval;
        Time phase; ///< From its start to its first burst.
        uint64_t bytes{0};
        EventId next;
    };

    Id Add(Ptr<Node> source, Ipv4Address to, DataRate rate, uint32_t burst, uint8_t priority);
    void SendBurst(Id id);
    static bool Send(const Stream& stream, Ptr<Packet> packet);
    void Receive(Ptr<Socket> socket);
    void OnFrameSent(Ptr<const Packet> frame);
    void OnFrameArrived(Ptr<const Packet> frame);
    void OnFrameLost(Ptr<const Packet> frame);

    const WiredNetwork& m_network;
    Time m_start;
    Ptr<UniformRandomVariable> m_phases;
    PacketLedger m_ledger;
    std::map<Id, Stream> m_streams;
    Id m_lastId{0};
    uint64_t m_frames{0};
    uint64_t m_onLinks{0};
};

} // namespace ns3::wsn

#endif // WSN_VIDEO_STREAMS_H
