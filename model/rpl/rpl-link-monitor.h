// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_LINK_MONITOR_H
#define RPL_LINK_MONITOR_H

#include "rpl-context.h"

namespace ns3::rpl
{

/**
 * Maintains the routing adjacencies (RFC 6550, 13): it learns neighbours from frames, feeds their
 * estimators, and probes links that are stale or have just failed. A probe is a unicast DIS, which
 * the neighbour answers with a DIO. Where the MAC reports nothing, that DIO is the acknowledgement.
 */
class LinkMonitor
{
  public:
    /// Whoever routes over the links.
    class Client
    {
      public:
        virtual ~Client() = default;

        /// The link to a neighbour was measured.
        virtual void OnLinkChanged(const NeighbourId& id,
                                   const LinkQuality& link,
                                   bool wasReachable) = 0;

        /// A neighbour has left the table.
        virtual void OnNeighbourRemoved(const NeighbourId& id) = 0;

        /// \return whether a neighbour is a parent, or the next hop of a route
        virtual bool IsNeeded(const NeighbourId& id) const = 0;

        /// \return the neighbours worth probing, the preferred parents first
        virtual std::vector<NeighbourId> ListProspects(size_t& preferredCount) const = 0;
    };

    /// Both must outlive the monitor.
    LinkMonitor(Context& context, Client& client);

    /// Starts the periodic probes.
    void Start();

    /// Stops probing and forgets every neighbour.
    void Stop();

    /// Forgets the neighbours on an interface.
    void RemoveInterface(uint32_t interface);

    /**
     * Notes a frame.
     * \param interface where it came in
     * \param linkAddress its sender
     * \param linkLocal its sender's link-local address, if the frame shows it
     * \return the neighbour; none if the table is full of needed ones
     */
    std::optional<NeighbourId> Hear(uint32_t interface,
                                    const Address& linkAddress,
                                    const std::optional<Ipv6Address>& linkLocal);

    /// Notes a unicast DIO, which answers a probe.
    void HearAnswer(const NeighbourId& id);

    /// Takes the outcome of a unicast.
    void OnUnicast(uint32_t interface, const wsn::UnicastOutcome& outcome);

    /// Probes a neighbour soon, unless probing is off or it was probed a moment ago.
    void RequestProbe(const NeighbourId& id);

    /// Gives a link that is out of use another chance, if there are no probes to measure it by.
    void Forgive(const NeighbourId& id);

  private:
    bool HasFeedback(uint32_t interface) const;
    void Report(const NeighbourId& id, bool delivered, uint32_t attempts, Time delay);
    void Remove(const NeighbourId& id);
    void Probe(const NeighbourId& id);
    void ProbeRequested();
    void ProbeStalest();
    void FailUnanswered();

    Context& m_context;
    Client& m_client;
    std::set<NeighbourId> m_requested;
    Alarm m_requestAlarm;
    Alarm m_periodicAlarm;
    Alarm m_answerAlarm;
};

} // namespace ns3::rpl

#endif // RPL_LINK_MONITOR_H
