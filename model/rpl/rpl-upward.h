// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_UPWARD_H
#define RPL_UPWARD_H

#include "rpl-dodag.h"
#include "rpl-link-monitor.h"

namespace ns3::rpl
{

class DioSender;
class Instance;

/**
 * One instance's upward route (RFC 6550, 8.2). It gives the Dodag the DIOs that come in, and acts
 * on what the Dodag decides: joining, changing parent, detaching and repairing.
 */
class Upward
{
  public:
    /// All of them must outlive this object.
    Upward(Context& context,
           LinkMonitor& links,
           Instance& instance,
           Dodag& dodag,
           DioSender& dioSender);

    /// Leaves the DODAG, and forgets it.
    void Reset();

    /// Makes the node the root of a new DODAG.
    void StartAsRoot(const RootSettings& settings);

    /// Starts a new DODAG version, if the node is a root.
    void GlobalRepair();

    /// Takes a DIO of this instance.
    void Receive(const Dio& dio, const NeighbourId& from, bool multicast);

    /// Has the Dodag choose its parents again, and acts on what changed.
    Change Update();

    /// Forgets a neighbour that has left the table.
    void Forget(const NeighbourId& id);

    /// Increments the DTSN. \param cause for the log
    void RequestDaos(const char* cause);

    /// \return the node's address in the DODAG's prefix
    const std::optional<Ipv6Address>& GetAddress() const
    {
        return m_address;
    }

  private:
    void UseFunction(Ptr<ObjectiveFunction> function);
    bool MatchFunction(const Dio& dio, const NeighbourId& from);
    void ReceiveOwnDodag(const Dio& dio);
    void CheckConsistency(const Dio& dio, bool multicast, const Change& change);
    void ReconsiderLink(const NeighbourId& id);
    void OnDetached();
    void OnNewVersion();
    void UpdateAddress();
    void SetAddress(const std::optional<Ipv6Address>& address);
    void ScheduleGlobalRepair();

    Context& m_context;
    LinkMonitor& m_links;
    Instance& m_instance;
    Dodag& m_dodag;
    DioSender& m_dioSender;
    std::optional<Ipv6Address> m_address;
    uint16_t m_codePoint{0}; ///< The DODAG's, even if no function here has it.
    /// The candidates whose DTSN has changed since this node's last did.
    std::set<NeighbourId> m_newDtsns;
    Alarm m_repairAlarm;
};

} // namespace ns3::rpl

#endif // RPL_UPWARD_H
