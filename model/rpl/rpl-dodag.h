// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_DODAG_H
#define RPL_DODAG_H

#include "rpl-message.h"
#include "rpl-neighbour-table.h"
#include "rpl-objective-function.h"

namespace ns3::rpl
{

/// A neighbour that has sent a DIO of the instance.
struct Candidate
{
    NeighbourId id;                  ///< Who.
    Dio dio;                         ///< Its last DIO, with the options of earlier ones filled in.
    Offer offer;                     ///< The path through it.
    std::optional<Score> score;      ///< None if that path is unusable.
    uint16_t ownRank{INFINITE_RANK}; ///< What this node was advertising when that DIO came.
    Time childUntil;   ///< It has sent upward through this node, and is no parent until then.
    Time refusedUntil; ///< It rejected a DAO, and is a last resort until then.
};

/// What Dodag::Update altered.
struct Change
{
    bool dodag{false};     ///< The node is in another DODAG.
    bool version{false};   ///< It is in another DODAG or version.
    bool parent{false};    ///< Its preferred parent is another, or none.
    bool parentSet{false}; ///< Its parent set differs.
    bool rank{false};      ///< Its rank differs.
};

/**
 * A node's place in one RPL instance: its candidates, parents and rank, under the rules of
 * RFC 6550, 8.2. Only Update moves the node.
 */
class Dodag
{
  public:
    /// What the node is to its DODAG.
    enum class Role
    {
        DETACHED,      ///< It has no parent.
        MEMBER,        ///< It has one.
        FLOATING_ROOT, ///< It leads a DODAG until it finds a better one.
        ROOT,          ///< It was configured to lead one.
    };

    /**
     * \param function the instance's objective function
     * \param leaf whether the node must not offer itself as a parent
     * \param repairDelay how long a node that has left a DODAG avoids its former sub-DODAG
     */
    Dodag(Ptr<ObjectiveFunction> function, bool leaf, Time repairDelay);

    /// Tells the objective function, and the log, which node this is.
    void SetLocalNode(const std::shared_ptr<const LocalNode>& node);

    /// Makes the node the root of the DODAG that the DIO describes.
    void BecomeRoot(const Dio& dio);

    /// Makes a detached node that was once a member the root of a floating DODAG (8.2.2.6).
    void Float(const Ipv6Address& ownAddress);

    /// Moves a root to the version that follows this one.
    void SupersedeVersion(uint8_t version);

    /**
     * Records a neighbour's DIO.
     * \return false if its DODAG's configuration is still unknown, so that it cannot be used
     */
    bool Hear(const NeighbourId& id, Dio dio, const LinkQuality& link);

    /// Records a new measurement. \return whether that neighbour is a candidate
    bool SetLink(const NeighbourId& id, const LinkQuality& link);

    /// Makes a candidate that rejected a DAO a last resort.
    void NoteDaoRejection(const NeighbourId& id, Time until);

    /// Another name of NoteDaoRejection.
    void Shun(const NeighbourId& id, Time until);

    /// Notes that a neighbour takes this node for its parent.
    void NoteChild(const NeighbourId& id, Time now);

    /// Drops a candidate.
    void Forget(const NeighbourId& id);

    /// Chooses the DODAG, the parents and the rank.
    Change Update(Time now);

    /**
     * \param isToAll false for a DIO that only one neighbour will hear
     * \return the DIO to send, less the DTSN and this node's own address and battery
     */
    Dio Advertise(bool isToAll = true);

    Role GetRole() const;        ///< \return what the node is
    bool IsRoot() const;         ///< \return whether it leads a DODAG, floating or not
    bool IsLeaf() const;         ///< \return whether it refuses to be a parent
    bool HasJoined() const;      ///< \return whether it is, or ever was, in a DODAG
    uint16_t GetRank() const;    ///< \return its rank; a leaf has one, but never advertises it
    uint16_t GetDagRank() const; ///< \return the integer part of its rank (RFC 6550, 3.5.1)

    /// \return whether the rank is a hop or more away from the one last advertised to all
    bool HasRankDrifted() const;

    /// \return the DODAG that the node is in, or was last in; needs HasJoined
    const Dio& GetDio() const;

    /// \return the parent set, the preferred parent first
    const std::vector<NeighbourId>& GetParents() const;

    /// \return the preferred parent
    std::optional<NeighbourId> GetParent() const;

    /// \return the candidate, or null
    const Candidate* Find(const NeighbourId& id) const;

    /// \return every candidate
    const std::map<NeighbourId, Candidate>& GetCandidates() const;

    /// \return the instance's objective function
    Ptr<ObjectiveFunction> GetFunction() const;

  private:
    /// What the rank rules need to remember of a DODAG, even after leaving it.
    struct VersionRecord
    {
        Ipv6Address dodagId;
        uint8_t version;
        uint16_t lowestRank;     ///< The lowest that the node advertised: L of 8.2.2.4.
        uint16_t lastRank;       ///< A neighbour of a lower rank cannot be a descendant.
        Time avoidSubDodagUntil; ///< Former descendants may not know that it left until then.
        Time forgetVersionAt;    ///< After this, any other version counts as newer.
    };

    void Evaluate(Candidate& candidate) const;
    const VersionRecord* FindRecord(const Ipv6Address& dodagId) const;
    bool IsInOwnVersion(const Candidate& candidate) const;
    const char* FindObjection(const Candidate& candidate, Time now) const;
    std::string Describe(const Candidate& candidate, Time now) const;
    std::string ExplainChoice(const Candidate* parent, Time now) const;
    const Candidate* SelectPreferredParent(Time now) const;
    void JoinVersion(const Dio& dio);
    void SelectParentSet(const Candidate& parent, Time now);

    Ptr<ObjectiveFunction> m_function;
    bool m_leaf;
    Time m_repairDelay;
    Role m_role{Role::DETACHED};
    Dio m_dio;
    uint16_t m_advertisedRank{INFINITE_RANK};
    uint16_t m_multicastRank{INFINITE_RANK};
    std::vector<NeighbourId> m_parents;
    std::map<NeighbourId, Candidate> m_candidates;
    std::optional<NeighbourId> m_lastDioSender; ///< Whose DIO the next Update is for.
    std::vector<VersionRecord> m_records; ///< The last is of the DODAG last joined as a member.
    uint8_t m_floatingVersion{FIRST_SEQUENCE};
    uint32_t m_nodeId{0}; ///< For the log.
};

} // namespace ns3::rpl

#endif // RPL_DODAG_H
