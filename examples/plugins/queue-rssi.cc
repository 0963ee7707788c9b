// SPDX-License-Identifier: GPL-2.0-only

// A plug-in with an RPL objective function that avoids long queues and weak links.
//
//   scripts/wsn compare rpl-queue-rssi rpl-mrhof --plugin=examples/plugins/queue-rssi.cc
//
// Costs are in transmissions. A link costs its ETX (the transmissions that a packet needs), and
// more if its signal is weak. A path costs its links, and more for each packet queued along it.

#include "ns3/double.h"
#include "ns3/rpl-objective-function.h"
#include "ns3/wsn-registry.h"

#include <algorithm>

using namespace ns3;

namespace
{

/// The type of our own metric in DIOs: the packets queued from the sender up to the root.
constexpr uint8_t QUEUED_PACKETS = 1;

/// A signal this far below WeakRssi costs one more transmission.
constexpr double DB_PER_TRANSMISSION = 10;

/// A new parent must save this many transmissions, or nodes would swing between two parents.
constexpr double SWITCH_THRESHOLD = 1.5;

class QueueRssi : public rpl::ObjectiveFunction
{
  public:
    static TypeId GetTypeId()
    {
        // Each attribute is a flag too, as in --QueueRssi::QueueWeight=2.
        static TypeId tid = TypeId("QueueRssi")
                                .SetParent<rpl::ObjectiveFunction>()
                                .AddConstructor<QueueRssi>()
                                .AddAttribute("QueueWeight",
                                              "The cost of each queued packet, in transmissions.",
                                              DoubleValue(0.5),
                                              MakeDoubleAccessor(&QueueRssi::m_queueWeight),
                                              MakeDoubleChecker<double>(0))
                                .AddAttribute("WeakRssi",
                                              "A link with a weaker signal costs more, in dBm.",
                                              DoubleValue(-80),
                                              MakeDoubleAccessor(&QueueRssi::m_weakRssiDbm),
                                              MakeDoubleChecker<double>(-200, 100));
        return tid;
    }

    uint16_t GetCodePoint() const override
    {
        return 0x8010; // Any number that no other function has.
    }

    /// What the root puts in its DIOs.
    rpl::Metrics GetRootMetrics(uint16_t /* minHopRankIncrease */) const override
    {
        rpl::Metrics metrics;
        metrics.SetCustom(QUEUED_PACKETS, GetQueueLength());
        return metrics;
    }

    /// What any other node puts in its DIOs: its preferred parent's count, plus its own queue.
    rpl::Metrics Summarise(const std::vector<const rpl::Offer*>& parents) const override
    {
        rpl::Metrics metrics;
        metrics.SetCustom(QUEUED_PACKETS, GetQueuedPackets(*parents.front()) + GetQueueLength());
        return metrics;
    }

    /// Judges the path through one neighbour. The lowest cost wins.
    std::optional<rpl::Score> Evaluate(const rpl::Offer& offer) const override
    {
        // Not every radio measures the RSSI. Without it, the link costs its ETX alone.
        const double rssiDbm = GetLocalNode().GetRssi(offer.neighbour).value_or(m_weakRssiDbm);
        const double weaknessDb = std::max(0.0, m_weakRssiDbm - rssiDbm);
        const double linkCost = offer.link.etx + weaknessDb / DB_PER_TRANSMISSION;

        // The rank sums the links. Queues stay out of it, since a rank that jumps causes repairs.
        const double rank = offer.rank + linkCost * offer.minHopRankIncrease;
        const double queueCost = m_queueWeight * GetQueuedPackets(offer);
        return rpl::Score{static_cast<uint32_t>(rank), rank / offer.minHopRankIncrease + queueCost};
    }

    bool ShouldSwitch(const rpl::Offer&, double currentCost, double bestCost) const override
    {
        return currentCost - bestCost >= SWITCH_THRESHOLD;
    }

    /// What a poor link costs. RPL lets a node's rank rise by seven such steps.
    uint32_t GetLargestStep(uint16_t /* minHopRankIncrease */) const override
    {
        return 4;
    }

  private:
    static uint32_t GetQueuedPackets(const rpl::Offer& offer)
    {
        return offer.advertised.GetCustom(QUEUED_PACKETS).value_or(0);
    }

    uint32_t GetQueueLength() const
    {
        const auto queue = GetLocalNode().GetQueue();
        return queue ? queue->length : 0;
    }

    double m_queueWeight{0};
    double m_weakRssiDbm{0};
};

} // namespace

const bool registered =
    ns3::wsn::RegisterObjectiveFunction("rpl-queue-rssi", QueueRssi::GetTypeId());
