// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_REPAIR_H
#define PRIMAR_REPAIR_H

#include "primar-tree-context.h"

#include <map>
#include <set>

namespace ns3::primar
{

/**
 * The paper's local repair: a node asks its neighbours for their delays, waits RepairTimeout, and
 * gives the layer to the best of those that replied.
 */
class Repair
{
  public:
    /// The context must outlive this object. \p onEnded is called after each round.
    Repair(const TreeContext& context, std::function<void()> onEnded);

    /// Repairs every layer, whatever the hold-off. \p failed, or 0.0.0.0, is not to reply.
    void BeginForAllLayers(Ipv4Address failed);

    /// Repairs a layer whose delay through \p nextHop has risen, unless it is held off.
    void OnDegraded(uint8_t layer, Ipv4Address nextHop);

    /// Repairs and probes a priority's route, whose delay was too long for a packet's deadline.
    void OnTooSlow(uint8_t priority);

    /// Counts a neighbour among those that replied, in every round under way.
    void NoteReply(Ipv4Address neighbour);

    /// \return whether any round is under way
    bool IsActive() const;

    /// \return whether a round under way covers the layer
    bool Covers(uint8_t layer) const;

    /// Cancels the rounds under way.
    void Stop();

  private:
    static constexpr uint8_t ALL_LAYERS = 0;

    struct Round
    {
        Ipv4Address replaced; ///< The next hop that is not to reply, if any.
        Ipv4Address degraded; ///< The layer's next hop when the round began.
        std::set<Ipv4Address> responders;
        EventId timer;
    };

    bool MayBegin(uint8_t layer) const;
    void Begin(uint8_t layer, Ipv4Address replaced);
    void End(uint8_t layer);

    const TreeContext& m_context;
    std::map<uint8_t, Round> m_rounds;   ///< Those under way, by layer.
    std::map<uint8_t, Time> m_nextRound; ///< When each layer's hold-off ends.
    std::map<uint8_t, Time> m_nextProbe; ///< When OnTooSlow may probe each layer again.
    std::function<void()> m_onEnded;
};

} // namespace ns3::primar

#endif // PRIMAR_REPAIR_H
