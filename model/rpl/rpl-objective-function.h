// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_OBJECTIVE_FUNCTION_H
#define RPL_OBJECTIVE_FUNCTION_H

#include "rpl-local-node.h"
#include "rpl-metrics.h"

#include "ns3/object.h"

#include <memory>
#include <optional>
#include <vector>

namespace ns3::rpl
{

/// The path to the root through one neighbour.
struct Offer
{
    uint16_t rank{0};                 ///< What the neighbour advertises.
    uint16_t minHopRankIncrease{256}; ///< Of its DODAG.
    LinkQuality link;                 ///< From this node to it.
    Metrics advertised;               ///< From it to the root.
    Metrics path;                     ///< Both together; this node's own battery is not in it.
    NeighbourId neighbour{};          ///< Who it is; the address is :: in a made-up offer.
};

/// What an objective function makes of an offer.
struct Score
{
    uint32_t rank{0}; ///< This node's; raised, if need be, to MinHopRankIncrease above the offer's.
    double cost{0};   ///< The lowest wins.
};

/**
 * Chooses among parents (RFC 6550, 14). The rules of rank, versions and DODAG preference are
 * applied before a function is asked, so it cannot break them.
 *
 * To add one, derive from this class and register a TypeId with a constructor. A root names it in
 * the attribute ObjectiveFunction, and the nodes that join its DODAG run the same class. Each node
 * has its own object in each instance.
 */
class ObjectiveFunction : public Object
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /**
     * \return a new object of the function that owns this code point, or null. That is a built-in
     *         function if one has it, and never a subclass that only inherits it.
     */
    static Ptr<ObjectiveFunction> ForCodePoint(uint16_t codePoint);

    /// \return whether the type is one of this module's functions itself, and not a subclass
    static bool IsBuiltIn(TypeId type);

    /// \return the Objective Code Point
    virtual uint16_t GetCodePoint() const = 0;

    /// \return the score of a path, or none if it must not be used
    virtual std::optional<Score> Evaluate(const Offer& offer) const = 0;

    /// \return the metrics of the root's next DIO, which other DIOs then carry; by default none
    virtual Metrics GetRootMetrics(uint16_t minHopRankIncrease) const;

    /// \return whether to leave the preferred parent for the best; by default, if it costs less
    virtual bool ShouldSwitch(const Offer& current, double currentCost, double bestCost) const;

    /// \return the most parents to keep, the preferred one included; by default 3
    virtual uint32_t GetParentSetSize() const;

    /// \return what a poor link adds to rank, in MinHopRankIncrease, to scale the rank limit; by
    /// default 1
    virtual uint32_t GetLargestStep(uint16_t minHopRankIncrease) const;

    /// \return the metrics to advertise for a parent set; by default those through the first
    virtual Metrics Summarise(const std::vector<const Offer*>& parents) const;

    /// \return why the function's attributes are unusable, in one line; empty if they are usable
    virtual std::string FindFault() const;

    /// Tells the function which node it runs on. The function does not keep that object alive.
    void SetLocalNode(const std::shared_ptr<const LocalNode>& node);

    /// \return whether it has called GetLocalNode, so that its scores can go out of date
    bool ReadsLocalNode() const
    {
        return m_readsLocalNode;
    }

  protected:
    /**
     * \return the node's id, queue and signal strengths. After the first call, every candidate is
     *         evaluated again before each choice of parent.
     */
    const LocalNode& GetLocalNode() const;

  private:
    std::weak_ptr<const LocalNode> m_localNode;
    mutable bool m_readsLocalNode{false};
};

} // namespace ns3::rpl

#endif // RPL_OBJECTIVE_FUNCTION_H
