// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_DOWNWARD_H
#define RPL_DOWNWARD_H

#include "rpl-context.h"
#include "rpl-route-table.h"

namespace ns3::rpl
{

class Instance;

/**
 * One instance's downward routes (RFC 6550, 9): the DAOs that it takes in and those that it sends.
 *
 * The preferred parent is the only DAO parent. Targets that it has yet to hear of wait in a set,
 * and leave in batches, one at a time. Each batch is written from the table as it is then.
 * No-Paths to a former parent leave at the same pace, after a short burst.
 */
class Downward
{
  public:
    /// Both must outlive this object.
    Downward(Context& context, Instance& instance);

    /// Forgets everything but the Path Sequence, which other nodes would otherwise find stale.
    void Reset();

    /// Forgets the Path Sequence too, and starts it where other nodes are likely to accept it.
    void RestartPathSequence();

    /// Tells the parent of every target again, as after a change of parent, version or DTSN.
    void AdvertiseAll();

    /// Tells the parent that a target has come or gone.
    void Advertise(const Prefix& target);

    /// Withdraws from a DODAG that the node is leaving, while it still has its old address.
    void LeaveDodag();

    /**
     * Takes a DAO that has the form which the mode asks for.
     * \param dao the message
     * \param from the neighbour that sent it, in storing mode
     * \return the status to acknowledge it with
     */
    uint8_t Receive(const Dao& dao, const NeighbourId& from);

    /// Takes a DAO-ACK. \return whether it rejects the DAO that was awaiting one
    bool Receive(const DaoAck& ack);

    /**
     * Removes the routes through a neighbour, or only the one to a destination.
     * \return whether any target was lost
     */
    bool RemoveVia(const NeighbourId& via, const std::optional<Ipv6Address>& destination = {});

    /// \return the routes
    const RouteTable& GetTable() const;

  private:
    /// Targets to advertise, each with the Path Sequence for a No-Path if its route is gone by
    /// then.
    using TargetSet = std::map<Prefix, uint8_t>;

    TargetSet ListTargets() const;
    Target MakeTarget(const Prefix& prefix, uint8_t lastSequence) const;
    Dao MakeDao(bool wantsAck);
    void Enqueue(const Prefix& target, uint8_t pathSequence);
    void EnqueueNoPaths(const RouteTable::Losses& losses, const char* cause);
    void AdvertiseOwn();
    void ScheduleDao();
    void SendNextDao();
    void SendNoPaths();
    void SendNoPathBatch(TargetSet& targets, const NeighbourId& formerParent);
    void ContinueNoPaths();
    void ScheduleNoPaths();
    bool IsReachable(const NeighbourId& id) const;
    TargetSet::node_type TakeNextTarget();
    void ResetRoutes();
    void OnAckTimeout();
    void WatchExpiry(Time expiry);

    Context& m_context;
    Instance& m_instance;
    RouteTable m_table;
    TargetSet m_waiting;
    TargetSet m_unacknowledged;
    std::map<NeighbourId, TargetSet> m_pendingNoPaths; ///< For each former parent.
    std::optional<Prefix> m_lastTaken; ///< A long backlog is served in turn, from after this.
    std::optional<Prefix> m_takenBeforeBatch; ///< Where a retry starts.
    std::optional<NeighbourId> m_daoParent;   ///< Who holds routes through this node.
    bool m_needsNewPathSequence{false};       ///< The next DAO needs a new Path Sequence.
    uint8_t m_pathSequence;
    uint8_t m_daoSequence;
    uint8_t m_awaitedSequence{0}; ///< Of the DAO whose acknowledgement is due.
    uint32_t m_retries{0};
    Time m_nextExpiry{Time::Max()};
    Alarm m_sendAlarm;
    Alarm m_noPathAlarm;
    Alarm m_ackAlarm;
    Alarm m_refreshAlarm;
    Alarm m_expiryAlarm;
};

} // namespace ns3::rpl

#endif // RPL_DOWNWARD_H
