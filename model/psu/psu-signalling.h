// SPDX-License-Identifier: GPL-2.0-only

#ifndef PSU_SIGNALLING_H
#define PSU_SIGNALLING_H

#include "psu-updater.h"

namespace ns3::psu
{

/**
 * Sets flows up and tears them down (section IV), and keeps the flow-switching table.
 *
 * It needs no timeouts of its own. A request is at one node at a time, and the ports either
 * deliver each message or report the link down, which ends every flow that uses it.
 */
class Signalling
{
  public:
    /// What signalling tells its node.
    class Listener
    {
      public:
        virtual ~Listener() = default;

        /// A flow that starts at this node was accepted, or is gone.
        virtual void OnOutcome(GlobalFlowId flow, Outcome outcome) = 0;

        /// The bandwidth reserved on a port changed.
        virtual void OnReservedChanged(PortId port) = 0;

        /// A flow is now switched to a port, or no longer is.
        virtual void OnSwitchingChanged(GlobalFlowId flow, PortId port, bool switched) = 0;
    };

    /// What a node holds for a flow, from its request to its end.
    struct Entry
    {
        std::optional<PortId> upstream;   ///< None at the source.
        std::optional<PortId> downstream; ///< Where the rate is reserved, if anywhere.
        Kbps rate{0};                     ///< What was asked for.
        uint8_t position{0};              ///< Links between routers before this node.
        uint8_t hops{0};                  ///< Those on the whole path, as last known.
        bool confirmed{false};            ///< Only then is data switched.
        uint64_t readings{0};             ///< The updater's count, when the rate was reserved.
        EventId setup;                    ///< The request is being processed.
        EventId teardown;                 ///< A tear message is, or waits for the flow's data.
        bool onDetour{false};             ///< The request came off its first router's route.
    };

    /// Makes an empty table.
    Signalling(Context& context, Updater& updater, Listener& listener);
    ~Signalling();

    /// Asks for a flow from this node. The outcome may be told before this returns.
    void Open(GlobalFlowId flow, Ipv4Address destination, Kbps rate);

    /// Ends a flow from this node, whether or not it was answered, behind its queued frames.
    void Close(GlobalFlowId flow);

    /// Takes a REQUEST, RETURN, CONFIRM or TEAR. \return false if no neighbour could have sent it
    bool Receive(Message message, PortId port);

    /// Ends every flow that uses the port, in both directions.
    void OnLinkDown(PortId port);

    /// Ends every flow, once all ports are down. The node's own are told that they failed.
    void Clear();

    /// \return the entries
    const std::map<GlobalFlowId, Entry>& GetEntries() const;

  private:
    using Step = void (Signalling::*)(Message&);

    void ScheduleStep(Time delay, Step step, Message message, EventId& event);
    void RefuseDuplicate(GlobalFlowId flow, PortId port);
    void ProcessRequest(Message& request);
    bool MayReroute(const Entry& entry) const;
    void Reroute(Message& request, Time delay);
    void Route(Message& request);
    void Backtrack(Message& request);
    std::optional<std::vector<PortId>> FindRoute(const Message& request) const;
    bool Forward(Message& request, PortId port);
    void ForwardOverAccessLink(Message& request, PortId port);
    void Answer(GlobalFlowId flow, Outcome outcome);
    void Confirm(Message& confirm);
    void Tear(Message& tear);
    void ReleaseBandwidth(GlobalFlowId flow, Entry& entry);
    void Erase(GlobalFlowId flow);
    void Send(Message& message, PortId port);
    void NoteReserved(PortId port);

    Context& m_context;
    Updater& m_updater;
    Listener& m_listener;
    std::map<GlobalFlowId, Entry> m_entries;
};

} // namespace ns3::psu

#endif // PSU_SIGNALLING_H
