// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_VIDEO_SESSIONS_H
#define WSN_VIDEO_SESSIONS_H

#include "wsn-video-streams.h"

namespace ns3::wsn
{

/**
 * The PSU paper's audio and video sessions: Poisson arrivals between random hosts on different
 * routers, with lognormal holding times. No draw depends on what the network does with them.
 *
 * The load is steady from the middle of the warm-up. By then the sessions that an endless past
 * would have left open have asked too; they are never counted. It must outlive the run.
 */
class VideoSessions
{
  public:
    /// What is offered.
    struct Settings
    {
        double loadBps{0};                ///< At each router: arrival rate x token rate x holding.
        std::vector<DataRate> tokenRates; ///< Each is as likely.
        Time holding;                     ///< The mean time from a session's admission to its end.
        double holdingSigma{1};           ///< The standard deviation of that time's logarithm.
        Time warmUp;                      ///< Sessions that arrive before this are not counted.
        Time duration;                    ///< Arrivals stop then, and open sessions end.
    };

    /**
     * Schedules the first arrival on \p network, which must outlive this object.
     * \p streams sends the sessions' packets; if it is null, there are none.
     * \throws InputError if the sessions would be too many to simulate
     */
    VideoSessions(const WiredNetwork& network, Settings settings, VideoStreams* streams);
    VideoSessions(const VideoSessions&) = delete;
    VideoSessions& operator=(const VideoSessions&) = delete;

    /// \return the fraction of the counted sessions that were not admitted
    std::optional<double> GetBlockingRate() const;

    /// Adds the counts of sessions, their blocking rates and their throughput.
    void Report(Results& results) const;

  private:
    struct Session
    {
        Ptr<psu::RoutingProtocol> source;
        psu::FlowId flow{0};
        size_t rate{0}; ///< An index of the token rates.
        Time holding;
        Time requested;
        bool counted{false};
        std::optional<Time> admitted;
        VideoStreams::Id stream{0};
        EventId end;
    };

    /// Of the counted sessions of one token rate.
    struct Tally
    {
        uint64_t sessions{0};
        uint64_t atAccess{0};
        uint64_t inCore{0};
        uint64_t failed{0};

        uint64_t GetBlocked() const;
    };

    static void Hear(VideoSessions* self, uint64_t id, psu::FlowId flow, psu::Outcome outcome);
    double GetLogMean() const;
    void ScheduleInitial();
    void ArriveInitial();
    void ScheduleArrival();
    void Arrive();
    void Request(UniformRandomVariable& random, double holdingS, bool counted);
    void OnOutcome(uint64_t id, psu::Outcome outcome);
    void End(uint64_t id);
    Tally GetTotal() const;

    const WiredNetwork& m_network;
    Settings m_settings;
    VideoStreams* m_streams;
    Ptr<UniformRandomVariable> m_random;
    Ptr<LogNormalRandomVariable> m_holding;
    Ptr<UniformRandomVariable> m_initialRandom;
    Ptr<LogNormalRandomVariable> m_initialHolding;
    double m_meanOpen{0};     ///< Sessions at any moment, if none were blocked.
    double m_initialShare{0}; ///< How much of their time to ask in has gone, from 0 to 1.
    double m_arrivalsPerSecond{0};
    double m_nextArrivalS{0};
    uint64_t m_requests{0};
    std::unordered_map<uint64_t, Session> m_sessions;
    std::vector<Tally> m_tallies;
    uint64_t m_broken{0};
    double m_bits{0};
    double m_sessionS{0};
    double m_setupS{0};
};

} // namespace ns3::wsn

#endif // WSN_VIDEO_SESSIONS_H
