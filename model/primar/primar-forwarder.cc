// SPDX-License-Identifier: GPL-2.0-only

#include "primar-forwarder.h"

#include "ns3/log.h"
#include "ns3/sequence-number.h"
#include "ns3/simulator.h"
#include "ns3/wsn-ipv4-datagram.h"

#include <utility>

namespace ns3::primar
{

NS_LOG_COMPONENT_DEFINE("PrimarForwarder");

using wsn::DropReason;

namespace
{

/// After this long any packet may replace a reverse path, as the sequence numbers may have wrapped.
constexpr int SEQUENCE_MEMORY_S = 60;

Time
TimeLeft(const Parcel& parcel)
{
    return parcel.header.GetTimeLeft(Simulator::Now());
}

} // namespace

std::optional<Parcel>
Parcel::Open(Ptr<const Packet> frame)
{
    Parcel parcel;
    if (frame->PeekHeader(parcel.header) == 0)
    {
        return std::nullopt;
    }
    Ptr<Packet> datagram = frame->Copy();
    datagram->RemoveHeader(parcel.header);
    const auto ip = wsn::OpenDatagram(datagram->Copy());
    if (!ip)
    {
        return std::nullopt;
    }
    parcel.ip = *ip;
    parcel.datagram = datagram;
    return parcel;
}

Forwarder::Forwarder(const Parameters& parameters, Neighbours& neighbours, Hooks hooks)
    : m_parameters(parameters),
      m_neighbours(neighbours),
      m_hooks(std::move(hooks))
{
}

Forwarder::~Forwarder()
{
    for (Waiting& waiting : m_waiting)
    {
        waiting.expiry.Cancel();
    }
}

void
Forwarder::Originate(Ptr<const Packet> datagram, const Ipv4Header& ip, const Service& service)
{
    Parcel parcel{{}, ip, datagram};
    parcel.header.priority = std::min<uint32_t>(service.priority, m_parameters.layers);
    parcel.header.sequence = m_parameters.firstSequence + m_sequence++;
    parcel.header.SetExpiry(Simulator::Now() + service.deadline);
    NS_LOG_INFO("Packet " << parcel.datagram->GetUid() << " has priority "
                          << +parcel.header.priority << " and a deadline of "
                          << service.deadline.As(Time::MS));
    IsDuplicate(parcel);
    Route(parcel);
}

bool
Forwarder::Receive(const Parcel& parcel, bool isOwn)
{
    const DataHeader& header = parcel.header;
    const bool isBorrowed = header.type == MessageType::BORROW;
    if (isBorrowed && !isOwn && !WillHelp(parcel))
    {
        return false;
    }
    if (!TimeLeft(parcel).IsStrictlyPositive())
    {
        m_hooks.drop(parcel.datagram, DropReason::EXPIRED);
        return false;
    }
    if (IsDuplicate(parcel))
    {
        m_hooks.drop(parcel.datagram, DropReason::DUPLICATE);
        return false;
    }
    if (header.type != MessageType::DOWNWARD)
    {
        LearnReversePath(parcel);
    }
    if (isOwn)
    {
        return true;
    }
    if (header.hopCount >= parcel.ip.GetTtl())
    {
        m_hooks.drop(parcel.datagram, DropReason::HOP_LIMIT);
        return false;
    }
    Parcel onward = parcel;
    ++onward.header.hopCount;
    onward.header.predecessor = header.sender;
    Route(onward);
    return false;
}

bool
Forwarder::WillHelp(const Parcel& parcel)
{
    const Ipv4Address self = m_neighbours.GetOwnAddress();
    if (parcel.header.predecessor == self)
    {
        NS_LOG_INFO("Not helping with packet " << parcel.datagram->GetUid()
                                               << ": it came from this node");
        return false;
    }
    // The usual next hop always forwards: it is the 1 in the paper's expected number of copies.
    if (parcel.header.nextHop == self)
    {
        NS_LOG_INFO("Helping with packet " << parcel.datagram->GetUid()
                                           << ", as the usual next hop of "
                                           << parcel.header.sender);
        return true;
    }
    const Tree* tree = m_hooks.findTree(parcel.ip.GetDestination());
    const auto route = tree ? tree->GetTable().Lookup(parcel.header.priority) : std::nullopt;
    if (!route)
    {
        NS_LOG_INFO("Not helping with packet " << parcel.datagram->GetUid()
                                               << ": this node has no route");
        return false;
    }
    const double draw = m_hooks.draw();
    const double chance =
        ForwardProbability(route->delay, TimeLeft(parcel), m_hooks.getResidualEnergy()) *
        tree->GetTable().GetAnswerShare();
    NS_LOG_INFO((draw < chance ? "Helping" : "Not helping")
                << " with packet " << parcel.datagram->GetUid() << ": a delay of "
                << route->delay.As(Time::MS) << " with " << TimeLeft(parcel).As(Time::MS)
                << " left gives a chance of " << chance << ", and the draw was " << draw);
    return draw < chance;
}

bool
Forwarder::IsDuplicate(const Parcel& parcel)
{
    const uint64_t origin = parcel.ip.GetSource().Get();
    const PacketId id{origin << 16 | parcel.header.sequence, parcel.header.expiry};
    return m_seen.IsDuplicate(id, Simulator::Now(), TimeLeft(parcel));
}

void
Forwarder::LearnReversePath(const Parcel& parcel)
{
    // Only a newer packet replaces a reverse path, so the paths cannot form a loop.
    const Time now = Simulator::Now();
    const Ipv4Address origin = parcel.ip.GetSource();
    const auto [path, isNew] = m_reversePaths.try_emplace(origin);
    if (isNew || now > path->second.learned + Seconds(SEQUENCE_MEMORY_S) ||
        SequenceNumber16(parcel.header.sequence) > SequenceNumber16(path->second.sequence))
    {
        path->second = {parcel.header.sender, parcel.header.sequence, now};
    }
    if (isNew)
    {
        Flush(origin);
    }
}

void
Forwarder::Route(const Parcel& parcel)
{
    const Ipv4Address destination = parcel.ip.GetDestination();
    const uint8_t priority = parcel.header.priority;
    const bool isDownward = parcel.header.type == MessageType::DOWNWARD;
    Tree* tree = isDownward ? nullptr : m_hooks.findTree(destination);
    const auto route = tree ? tree->GetTable().Lookup(priority) : std::nullopt;
    const bool isToSink = tree && tree->GetTable().GetOffer().epoch > 0;
    const auto reversePath = m_reversePaths.find(destination);

    if (!TimeLeft(parcel).IsStrictlyPositive())
    {
        m_hooks.drop(parcel.datagram, DropReason::EXPIRED);
    }
    else if (tree && tree->IsUnderRepair(priority) && (!route || m_parameters.borrowInRepair))
    {
        NS_LOG_INFO("Borrowing for packet " << parcel.datagram->GetUid()
                                            << ": the layer of priority " << +priority
                                            << " is under repair");
        Borrow(parcel, route ? route->nextHop : Ipv4Address::GetAny());
    }
    else if (route && route->delay < TimeLeft(parcel))
    {
        NS_LOG_INFO("Sending packet " << parcel.datagram->GetUid() << " to " << route->nextHop
                                      << ": layer " << +tree->GetTable().GetLayer(priority)
                                      << " takes " << route->delay.As(Time::MS) << ", and "
                                      << TimeLeft(parcel).As(Time::MS) << " are left");
        SendToSink(parcel, route->nextHop);
    }
    else if (route)
    {
        NS_LOG_INFO("Borrowing for packet " << parcel.datagram->GetUid() << ": layer "
                                            << +tree->GetTable().GetLayer(priority) << " takes "
                                            << route->delay.As(Time::MS) << ", but only "
                                            << TimeLeft(parcel).As(Time::MS) << " are left");
        Borrow(parcel, route->nextHop);
        tree->OnTooSlow(priority);
    }
    else if (reversePath != m_reversePaths.end() &&
             (isDownward || (parcel.header.hopCount == 1 && !isToSink)))
    {
        NS_LOG_INFO("Sending packet "
                    << parcel.datagram->GetUid() << " to " << reversePath->second.neighbour
                    << ", by which the latest packet of " << destination << " came");
        SendFromSink(parcel, reversePath->second.neighbour);
    }
    else if (isDownward)
    {
        m_hooks.drop(parcel.datagram, DropReason::NO_ROUTE);
    }
    else
    {
        NS_LOG_INFO("Packet " << parcel.datagram->GetUid() << " must wait for a route to "
                              << destination);
        AwaitRoute(parcel);
    }
}

void
Forwarder::SendFromSink(Parcel parcel, Ipv4Address nextHop)
{
    parcel.header.type = MessageType::DOWNWARD;
    const Ipv4Address destination = parcel.ip.GetDestination();
    m_neighbours.Send(nextHop,
                      parcel.header,
                      parcel.datagram,
                      [this, destination, nextHop](const Outcome& outcome) {
                          const auto path = m_reversePaths.find(destination);
                          if (outcome.result == Outcome::FAILED && path != m_reversePaths.end() &&
                              path->second.neighbour == nextHop)
                          {
                              NS_LOG_INFO("Forgetting the reverse path to " << destination);
                              m_reversePaths.erase(path);
                          }
                      });
}

void
Forwarder::SendToSink(Parcel parcel, Ipv4Address nextHop)
{
    parcel.header.type = MessageType::DATA;
    m_neighbours.Send(
        nextHop,
        parcel.header,
        parcel.datagram,
        [this, parcel, nextHop](const Outcome& outcome) { OnOutcome(parcel, nextHop, outcome); });
}

void
Forwarder::OnOutcome(const Parcel& parcel, Ipv4Address nextHop, const Outcome& outcome)
{
    if (outcome.result == Outcome::ANSWERED)
    {
        m_failuresInARow.erase(nextHop);
        m_hooks.findTree(parcel.ip.GetDestination())
            ->OnFeedback(nextHop, parcel.header.priority, outcome);
    }
    else if (outcome.result == Outcome::FAILED)
    {
        NS_LOG_INFO("Routing packet " << parcel.datagram->GetUid() << " again: " << nextHop
                                      << " did not answer");
        // A MAC gives up within milliseconds, which a hidden sender's exchanges can outlast.
        if (!m_neighbours.IsAcknowledged(nextHop) ||
            ++m_failuresInARow[nextHop] >= m_parameters.linkFailures)
        {
            m_failuresInARow.erase(nextHop);
            m_hooks.onFailure(nextHop);
        }
        Route(parcel);
    }
}

void
Forwarder::Borrow(Parcel parcel, Ipv4Address nextHop)
{
    parcel.header.type = MessageType::BORROW;
    parcel.header.nextHop = nextHop;
    m_hooks.onBorrow(parcel.datagram);
    m_neighbours.Broadcast(parcel.header, parcel.datagram);
}

void
Forwarder::AwaitRoute(const Parcel& parcel)
{
    if (m_waiting.size() >= m_parameters.bufferSize)
    {
        m_hooks.drop(parcel.datagram, DropReason::BUFFER_FULL);
        return;
    }
    const auto waiting = m_waiting.insert(m_waiting.end(), {parcel, {}});
    waiting->expiry = Simulator::Schedule(TimeLeft(parcel), [this, waiting] {
        const Ptr<const Packet> datagram = waiting->parcel.datagram;
        m_waiting.erase(waiting);
        m_hooks.drop(datagram, DropReason::NO_ROUTE);
    });
    m_hooks.search(parcel.ip.GetDestination());
}

void
Forwarder::Flush(Ipv4Address destination)
{
    const Tree* tree = m_hooks.findTree(destination);
    if (!(tree && tree->GetTable().Lookup(1)) && m_reversePaths.count(destination) == 0)
    {
        return;
    }
    std::vector<Parcel> ready;
    m_waiting.remove_if([&](Waiting& waiting) {
        if (waiting.parcel.ip.GetDestination() != destination)
        {
            return false;
        }
        waiting.expiry.Cancel();
        ready.push_back(waiting.parcel);
        return true;
    });
    for (const Parcel& parcel : ready)
    {
        Route(parcel);
    }
}

void
Forwarder::Stop()
{
    for (Waiting& waiting : std::exchange(m_waiting, {}))
    {
        waiting.expiry.Cancel();
        m_hooks.drop(waiting.parcel.datagram, DropReason::NODE_DOWN);
    }
}

void
Forwarder::Forget(uint16_t sequence)
{
    m_sequence = sequence - m_parameters.firstSequence;
    m_seen.Clear();
    m_reversePaths.clear();
    m_failuresInARow.clear();
}

void
Forwarder::ForEachHeldPacket(const Visitor& visit) const
{
    for (const Waiting& waiting : m_waiting)
    {
        visit(waiting.parcel.datagram);
    }
}

} // namespace ns3::primar
