// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RADIO_CHANNEL_H
#define WSN_RADIO_CHANNEL_H

#include "wsn-node-locator.h"
#include "wsn-radio-frame.h"
#include "wsn-radio-signal.h"
#include "wsn-recent-frames.h"

#include "ns3/channel.h"
#include "ns3/wsn-cache-hints.h"

#include <array>

namespace ns3
{

class PropagationDelayModel;
class PropagationLossModel;

namespace wsn
{

class RadioPhy;
class UnitDiskLossModel;

/// One frame's time on the air.
struct Transmission : public SimpleRefCount<Transmission>
{
    Ptr<const RadioFrame> frame; ///< What is sent.
    uint32_t sender{0};          ///< The sender's place on the channel.
    double powerDbm{0};          ///< The power sent.
    Vector origin;               ///< Where the sender was at the start.
    Time start;                  ///< At the sender.
    Time end;                    ///< At the sender; brought forward if the frame is cut short.
    Time landed;                 ///< When the last radio that might decode it has all of it.
    uint32_t receptionsLeft{0};  ///< How many of those radios have yet to judge it.
    bool cut{false};             ///< Whether the sender went off in the middle.
    uint64_t serial{0};          ///< Counts the channel's frames from 1.
};

/**
 * The medium that RadioPhy objects share, with any ns-3 loss, delay and mobility models.
 *
 * Only radios that might decode a frame, or that watch for signals, are told of it. For carrier
 * sense and interference the channel remembers recent frames, and a radio asks what reached it when
 * it needs to know.
 */
class RadioChannel : public Channel
{
  public:
    /// Whether the loss between two nodes that stand still may be computed once.
    enum Caching
    {
        AUTOMATIC, ///< If the channel knows the model to be deterministic.
        ALWAYS,    ///< The user says that it is.
        NEVER,     ///< It is computed for every frame.
    };

    /// \return the type's TypeId
    static TypeId GetTypeId();

    RadioChannel();
    ~RadioChannel() override;

    /// \return how far back GetSignals is sure to see, and never less than a frame's length
    static Time GetMemory();

    /// \param loss the first of a chain of loss models
    void SetPropagationLossModel(Ptr<PropagationLossModel> loss);
    /// \return the first of the chain of loss models
    Ptr<PropagationLossModel> GetPropagationLossModel() const;
    /// \param delay the model of propagation delay
    void SetPropagationDelayModel(Ptr<PropagationDelayModel> delay);
    /// \return the model of propagation delay
    Ptr<PropagationDelayModel> GetPropagationDelayModel() const;

    /// Forgets what is cached. Call it after changing a propagation model during a run.
    void Invalidate();

    /// Fixes the propagation models' random streams. \return how many were used
    int64_t AssignStreams(int64_t stream);

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

    /// Called by RadioPhy::SetChannel. \return the radio's place on the channel
    uint32_t Add(Ptr<RadioPhy> phy);

    /// As Link::SetCacheHints, for the radio at a place on the channel.
    void SetCacheHints(uint32_t receiver, const CacheHints& hints);

    /// Puts a frame on the air from now on. \return its record
    Ptr<Transmission> Transmit(uint32_t sender, Ptr<const RadioFrame> frame, Time airtime);

    /// Ends a transmission now.
    void Cut(Ptr<Transmission> transmission);

    /**
     * \param receiver a radio's place on the channel
     * \param from signals that ended by then are left out
     * \param except a transmission to leave out, or null
     * \param [out] signals replaced by other radios' signals there, also those still on their way
     */
    void GetSignals(uint32_t receiver,
                    Time from,
                    const Transmission* except,
                    std::vector<Signal>& signals);

  private:
    struct Path
    {
        double powerW;
        int64_t delay; ///< In time steps.
    };

    struct Neighbour
    {
        uint32_t index;
        Path path;
    };

    struct Heard : FrameSpan
    {
        Path path;
    };

    struct Sent : FrameSpan
    {
        Vector origin;
        double powerDbm;
        uint32_t sender;
    };

    struct Shortened : FrameSpan
    {
        int64_t cutAt;
    };

    struct Station
    {
        Ptr<RadioPhy> phy;
        RecentFrames<Heard> heard;               ///< Signals that had to be computed at once.
        const RecentFrames<Sent>* cell{nullptr}; ///< The one that it stands in.
        uint64_t cellVersion{0};                 ///< Of the layout that it was found in.
        Mac48Address address;                    ///< Like the next two, only for prefetching.
        const void* mac{nullptr};
        std::array<const void*, 3>
            above{};                      ///< The objects that a frame goes through after the MAC.
        std::vector<Neighbour> receivers; ///< The fixed radios that are told of its frames.
        uint64_t receiversVersion{0};     ///< Of the layout that they were found in.
    };

    struct alignas(32) CachedPath
    {
        uint64_t pair{0};
        uint64_t version{0};
        Path path{};
    };

    void DoInitialize() override;
    void DoDispose() override;
    void SetMaxRange(double range);
    double GetMaxRange() const;
    void Prepare();
    void MoveCellFramesToStations();
    Path ComputePath(const Sent& sent, uint32_t receiver);
    uint64_t GetPair(const Sent& sent, uint32_t receiver) const;
    Path GetPath(const Sent& sent, uint32_t receiver);
    const std::vector<Neighbour>& GetReceivers(const Sent& sent);
    void PrefetchReceivers(const std::vector<Neighbour>& receivers, Mac48Address to) const;
    void NotifyReceiver(const Ptr<Transmission>& transmission, uint32_t receiver, const Path& path);
    void Record(const Sent& sent, uint32_t receiver, const Path& path);
    int64_t GetHorizon(int64_t now) const;
    int64_t GetEnd(const FrameSpan& span) const;
    const RecentFrames<Sent>& GetCell(uint32_t receiver);

    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
    Caching m_caching{AUTOMATIC};
    double m_maxRange{0};

    std::vector<Station> m_stations;
    std::vector<CacheHints> m_hints; ///< For each station, what its protocol reads.
    NodeLocator m_locator;
    bool m_prepared{false};
    bool m_deterministic{false};
    bool m_watched{false}; ///< Whether radios are told of all that they can sense.
    const UnitDiskLossModel* m_disk{nullptr}; ///< The loss model, if it is one.
    double m_reach{0};                        ///< Beyond it no signal matters.
    double m_decodeReach{0};                  ///< Beyond it no frame is decoded.
    int64_t m_longestAirtime{0};              ///< In time steps.
    int64_t m_longestDelay{0};                ///< In time steps.
    uint64_t m_lastSerial{0};

    Grid m_grid;
    /// Recent frames of fixed radios, oldest first, in each cell that they reach.
    std::unordered_map<uint64_t, RecentFrames<Sent>> m_framesByCell;
    RecentFrames<Shortened> m_cuts;
    std::vector<CachedPath> m_paths;   ///< A pair has one slot, which other pairs may take.
    std::vector<uint32_t> m_found;     ///< Scratch space.
    std::vector<const Sent*> m_nearby; ///< Scratch space.
};

} // namespace wsn
} // namespace ns3

#endif // WSN_RADIO_CHANNEL_H
