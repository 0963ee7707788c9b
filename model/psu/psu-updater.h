// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_UPDATER_H
#define PSU_UPDATER_H

#include "psu-context.h"
#include "psu-update-policy.h"

namespace ns3::psu
{

/**
 * Carries link state between routers, as the update policy asks. Under every policy it floods the
 * news that a link failed or came back. At a host it does nothing.
 */
class Updater
{
  public:
    /// Makes an updater that has not started.
    explicit Updater(Context& context);
    ~Updater();

    /// \param phase from 0 to 1: where in the policy's period this router starts
    void Start(double phase);

    /**
     * Starts again, with a new database in which the router's own links are down.
     * \param phase as for Start
     * \param number a random one below 2^31, for its reports and statuses to count on from
     */
    void Reboot(double phase, uint32_t number);

    /// \return the policy, or null at a host
    Ptr<UpdatePolicy> GetPolicy() const;

    /// A flow whose path has so many hops was confirmed on a port, or its bandwidth was freed.
    void OnChange(PortId port, uint32_t hops);

    /// \return how often the bandwidth left on a port has been shown to the policy, or flooded
    uint64_t CountReadings(PortId port) const;

    /// One of the node's links went down or came back.
    void OnLinkChanged(PortId port, bool up);

    /// Gives a message of the signalling the link state that it is to carry through a port.
    void Piggyback(Message& message, PortId port);

    /// \return whether the message's routers and links exist, with no more left than they have
    bool IsPlausible(const Message& message) const;

    /// Learns from any plausible message, and passes on the news in a flooded one.
    void Receive(const Message& message, Ptr<const Packet> packet, PortId port);

  private:
    void AppendOwnReports(std::vector<LinkReport>& reports);
    void Flood(const char* cause);
    std::vector<Ptr<const Packet>> MakeUpdates(const std::vector<LinkReport>& reports) const;
    void SendToRouters(Ptr<const Packet> update, std::optional<PortId> except);
    void SendUpdate(Ptr<const Packet> update, PortId port);
    void SendDatabase(PortId port);
    void SendStatuses(const std::vector<LinkStatus>& statuses, PortId port);
    void OnPeriod();
    void ReceiveSelfOriginated(const LinkReport& own);
    void ReceiveSelfOriginated(const LinkStatus& own);

    Context& m_context;
    Ptr<UpdatePolicy> m_policy;
    std::vector<Kbps> m_advertised;   ///< For each link to a router.
    std::vector<uint64_t> m_readings; ///< Likewise.
    uint32_t m_serial{0};
    uint64_t m_updatesHeard{0};
    EventId m_periodEvent;
};

} // namespace ns3::psu

#endif // PSU_UPDATER_H
