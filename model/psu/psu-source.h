// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_SOURCE_H
#define PSU_SOURCE_H

#include "psu-signalling.h"

#include "ns3/ipv4-header.h"

#include <set>

namespace ns3::psu
{

/// The flows that start at one node: who asked for each, which packets it carries, and its bucket.
class Source
{
  public:
    /// Starts with no flows.
    Source(Context& context, Signalling& signalling);
    ~Source();

    /// \param address one that no other node has, to name the flows by
    void Start(Ipv4Address address);

    /// Numbers its next flows from after this.
    void Renumber(FlowId last);

    /// See RoutingProtocol::Reserve. \p node is the context for its events.
    FlowId Reserve(const FlowSpec& spec, OutcomeCallback callback, uint32_t node);

    /// See RoutingProtocol::Release. \p node is the context for its events.
    void Release(FlowId id, uint32_t node);

    /// Tells the application.
    void OnOutcome(FlowId id, Outcome outcome);

    /// \return whether any accepted flow leads to the address
    bool HasFlowTo(Ipv4Address destination) const;

    /// \return the accepted flow that matches a datagram in most fields; of several, the oldest
    std::optional<GlobalFlowId> Classify(Ptr<const Packet> payload, const Ipv4Header& header) const;

    /// \return how long the bucket of a flow that Classify gave holds so many bytes; nothing to
    /// drop them
    std::optional<Time> Police(GlobalFlowId id, uint32_t bytes);

  private:
    struct Flow
    {
        FlowSpec spec;
        OutcomeCallback callback;
        TokenBucket bucket;
        bool released{false};
        Time drained; ///< When its last packet leaves the bucket.
    };

    using Step = void (Source::*)(FlowId);

    void ScheduleStep(Time delay, Step step, FlowId id, uint32_t node);
    GlobalFlowId MakeGlobal(FlowId id) const;
    void Open(FlowId id);
    void Drain(FlowId id);
    void Close(FlowId id);

    Context& m_context;
    Signalling& m_signalling;
    Ipv4Address m_address;
    FlowId m_lastId{0};
    std::map<FlowId, Flow> m_flows;
    std::set<std::pair<Ipv4Address, FlowId>> m_accepted;
    /// Null after the end: events with a node's context cannot be cancelled.
    std::shared_ptr<Source*> m_self;
};

} // namespace ns3::psu

#endif // PSU_SOURCE_H
