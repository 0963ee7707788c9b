// SPDX-License-Identifier: GPL-2.0-only

// A user's objective function: which nodes run it, what it sees, and what the log says of it.

#include "rpl-test-network.h"
#include "wsn-test-support.h"

#include "ns3/log.h"
#include "ns3/rpl-mrhof.h"
#include "ns3/wsn-lr-wpan-link.h"
#include "ns3/wsn-radio-helper.h"

#include <cmath>
#include <sstream>

namespace ns3::rpl::test
{

namespace
{

constexpr uint8_t QUEUE_METRIC = 7;

/// MRHOF under MRHOF's code point. It notes what it sees, and advertises its queue.
class Watcher : public Mrhof
{
  public:
    /// One call of Evaluate.
    struct Call
    {
        uint32_t node;
        Offer offer;
        std::optional<double> rssi;
    };

    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::rpl::test::Watcher").SetParent<Mrhof>().AddConstructor<Watcher>();
        return tid;
    }

    Watcher()
    {
        ++constructed;
    }

    using Mrhof::GetLocalNode;

    std::optional<Score> Evaluate(const Offer& offer) const override
    {
        const LocalNode& node = GetLocalNode();
        calls.push_back({node.GetId().value(), offer, node.GetRssi(offer.neighbour)});
        return Mrhof::Evaluate(offer);
    }

    Metrics GetRootMetrics(uint16_t) const override
    {
        Metrics metrics;
        metrics.SetCustom(QUEUE_METRIC,
                          GetLocalNode().GetQueue().value_or(wsn::QueueState{}).length);
        return metrics;
    }

    static inline std::vector<Call> calls;
    static inline uint32_t constructed{0};
};

NS_OBJECT_ENSURE_REGISTERED(Watcher);

Ptr<ObjectiveFunction>
FunctionOf(Ptr<Node> node)
{
    return RplHelper::Get(node)->GetInstance()->GetDodag().GetFunction();
}

void
Choose(Ptr<Node> node, const std::string& function)
{
    RplHelper::Get(node)->SetAttribute("ObjectiveFunction", StringValue(function));
}

/// \return a root that runs Watcher and one more node, 25 m apart on radios that reach 250 m
NetDeviceContainer
MakePair(const std::string& radio)
{
    NodeContainer nodes(2);
    for (uint32_t i = 0; i < 2; ++i)
    {
        auto position = CreateObject<ConstantPositionMobilityModel>();
        position->SetPosition({25.0 * i, 0, 0});
        nodes.Get(i)->AggregateObject(position);
    }
    NetDeviceContainer devices;
    if (radio == "wifi")
    {
        Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("20p"));
        devices = wsn::WifiSetup().Install(nodes, 0).devices;
    }
    else if (radio == "lrwpan")
    {
        devices = wsn::LrWpanSetup().Install(nodes, 0).devices;
        DynamicCast<wsn::LrWpanLink>(wsn::Link::Of(devices.Get(0)))->SetQueueLimit(20);
    }
    else
    {
        auto helper = WsnRadioHelper::Sense();
        helper.SetMac("ns3::wsn::DcfMac");
        helper.SetMacAttribute("QueueLimit", UintegerValue(20));
        devices = helper.Install(nodes);
    }
    if (radio == "lrwpan" || radio == "ours under 6LoWPAN")
    {
        devices = SixLowPanHelper().Install(devices);
    }
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    stack.SetRoutingHelper(RplHelper());
    stack.Install(nodes);
    Ipv6AddressHelper().AssignWithoutAddress(devices);
    Choose(nodes.Get(0), "ns3::rpl::test::Watcher");
    RplHelper::SetRoot(nodes.Get(0), PREFIX);
    return devices;
}

NeighbourId
IdOf(Ptr<NetDevice> device)
{
    return {1, Ipv6Address::MakeAutoconfiguredLinkLocalAddress(device->GetAddress())};
}

const LocalNode&
LocalNodeOf(Ptr<NetDevice> device)
{
    return DynamicCast<Watcher>(FunctionOf(device->GetNode()))->GetLocalNode();
}

class Objective : public wsn::test::MethodCase<Objective>
{
  public:
    using MethodCase::MethodCase;

    void ASubclassRunsAlikeFromTheRootOrFromEveryNode()
    {
        std::vector<size_t> counts;
        for (uint32_t told : {1, 3})
        {
            Watcher::calls.clear();
            Network net(Line(3), Network::Medium::SIMPLE);
            for (uint32_t i = 0; i < told; ++i)
            {
                Choose(net.nodes.Get(i), "ns3::rpl::test::Watcher");
            }
            net.SetRoot(0);
            net.Run(60);
            WSN_EXPECT_EQ(FunctionOf(net.nodes.Get(2))->GetInstanceTypeId(), Watcher::GetTypeId());
            WSN_EXPECT_EQ(net.DodagOf(2).configuration->codePoint, 1);
            counts.push_back(Watcher::calls.size());
        }
        WSN_EXPECT_EQ(counts[0], counts[1]);
    }

    void ANodeHasTheRootsAttributesUnlessItHasItsOwn()
    {
        for (const std::string type : {"ns3::rpl::test::Watcher", "ns3::rpl::Mrhof"})
        {
            Network net(Line(3), Network::Medium::SIMPLE);
            Choose(net.nodes.Get(0), type + "[ParentSetSize=5]");
            Choose(net.nodes.Get(1), type + "[ParentSetSize=6]");
            Choose(net.nodes.Get(2), "ns3::rpl::Of0");
            net.SetRoot(0);
            net.Run(30);
            WSN_EXPECT_EQ(FunctionOf(net.nodes.Get(1))->GetParentSetSize(), 6U);
            // A built-in function keeps RFC 6719's default.
            WSN_EXPECT_EQ(FunctionOf(net.nodes.Get(2))->GetParentSetSize(),
                          (type == "ns3::rpl::Mrhof" ? 3U : 5U));
        }
    }

    void ALinkedSubclassStaysOutOfAStockRun()
    {
        Watcher::constructed = 0;
        Network net(Line(2), Network::Medium::SIMPLE);
        Choose(net.nodes.Get(1), "ns3::rpl::Of0");
        net.SetRoot(0);
        net.Run(30);
        WSN_EXPECT_EQ(FunctionOf(net.nodes.Get(1))->GetInstanceTypeId(), Mrhof::GetTypeId());
        WSN_EXPECT_EQ(ObjectiveFunction::ForCodePoint(1)->GetInstanceTypeId(), Mrhof::GetTypeId());
        WSN_EXPECT_EQ(Watcher::constructed, 0U);
    }

    void ItSeesItsNodeItsNeighbourAndTheSignal()
    {
        // In free space, a tenth of the range is 20 dB above the threshold.
        const double near = 10 * std::log10(wsn::SenseRadio::RX_THRESHOLD_W) + 30 + 20;
        for (const std::string radio : {"ours", "ours under 6LoWPAN", "wifi", "lrwpan"})
        {
            Watcher::calls.clear();
            const NetDeviceContainer devices = MakePair(radio);
            const NeighbourId root = IdOf(devices.Get(0));
            Network::Run(30);
            const Watcher::Call first = Watcher::calls.at(0);
            WSN_EXPECT_EQ(first.node, 1U);
            WSN_EXPECT_EQ(first.offer.neighbour.address, root.address);
            const LocalNode& atRoot = LocalNodeOf(devices.Get(0));
            WSN_EXPECT_EQ(atRoot.GetId().value(), 0U);
            const auto rssiAtRoot = atRoot.GetRssi(atRoot.GetNeighbours().at(0));
            if (radio == "lrwpan")
            {
                WSN_EXPECT_EQ(first.rssi.has_value(), wsn::LR_WPAN_REPORTS_RSSI);
                // It sends 0 dBm and loses nothing on the way; its RSSI is a whole number.
                WSN_EXPECT_IN(rssiAtRoot.value_or(0), -1, 1);
            }
            else
            {
                NS_TEST_EXPECT_MSG_EQ_TOL(first.rssi.value_or(0), near, 0.1, radio);
                NS_TEST_EXPECT_MSG_EQ_TOL(rssiAtRoot.value_or(0), near, 0.1, radio);

                // At twice the distance, the root's ACK alone shows a loss of 6 dB.
                devices.Get(1)->GetNode()->GetObject<MobilityModel>()->SetPosition({50, 0, 0});
                SendEmpty(devices.Get(1), devices.Get(0), 1);
                Network::Run(0.05);
                NS_TEST_EXPECT_MSG_EQ_TOL(Watcher::calls.back().rssi.value_or(0),
                                          near - 6.02,
                                          0.1,
                                          radio);
            }
            Simulator::Destroy();
        }
    }

    void TheRootAdvertisesItsQueueAsItIs()
    {
        for (const std::string radio : {"ours", "wifi", "lrwpan"})
        {
            const NetDeviceContainer devices = MakePair(radio);
            Network::Run(30);
            const LocalNode& atRoot = LocalNodeOf(devices.Get(0));
            const bool hasLimit = radio != "lrwpan" || wsn::CAN_LIMIT_LR_WPAN_QUEUE;
            WSN_EXPECT_EQ(atRoot.GetQueue().value().limit.value_or(0), (hasLimit ? 20U : 0U));
            WSN_EXPECT_EQ(atRoot.GetQueue().value().length, 0U);

            // A unicast DIS fetches a DIO at once. A MAC may leave out the frame that it is on.
            SendEmpty(devices.Get(0), devices.Get(1), 5);
            RplHelper::Get(devices.Get(0)->GetNode())
                ->GetInstance()
                ->Receive(Dis{}, IdOf(devices.Get(1)), false);
            Network::Run(0.2);
            const Metrics& heard = Watcher::calls.back().offer.advertised;
            WSN_EXPECT_IN(heard.GetCustom(QUEUE_METRIC).value_or(0), 4U, 5U);
            Simulator::Destroy();
        }
    }

#ifdef NS3_LOG_ENABLE
    void TheLogExplainsAChoiceOfParent()
    {
        Network net(Line(3), Network::Medium::SIMPLE);
        net.SetRoot(0);
        std::ostringstream log;
        std::streambuf* console = std::clog.rdbuf(log.rdbuf());
        LogComponentEnable("RplDodag", LOG_LEVEL_LOGIC);
        net.Run(30);
        LogComponentDisable("RplDodag", LOG_LEVEL_LOGIC);
        std::clog.rdbuf(console);

        // MRHOF's cost is the parent's rank, plus 128 for each transmission.
        std::ostringstream choice;
        choice << "[node 2] chooses parent " << net.Id(1).address << ": it has no usable parent; "
               << net.Id(1).address << " (rank 512, ETX 1) costs 640\n";
        std::ostringstream rejection;
        rejection << net.Id(2).address << " (rank 768, ETX 1) is rejected: ";
        for (const std::string& line : {choice.str(), rejection.str()})
        {
            NS_TEST_EXPECT_MSG_NE(log.str().find(line), std::string::npos, log.str());
        }
    }
#endif

  private:
    /// Sends ICMPv6 messages of type 0, which no node answers.
    static void SendEmpty(Ptr<NetDevice> from, Ptr<NetDevice> to, uint32_t count)
    {
        const auto datagram = Datagram::Make(IdOf(from).address,
                                             IdOf(to).address,
                                             Ipv6Header::IPV6_ICMPV6,
                                             Create<Packet>(8));
        for (uint32_t i = 0; i < count; ++i)
        {
            from->Send(datagram.Assemble(), to->GetAddress(), 0x86dd);
        }
    }
};

wsn::test::MethodSuite<Objective> g_suite(
    "rpl-objective",
    {
        WSN_CASE(Objective, ASubclassRunsAlikeFromTheRootOrFromEveryNode),
        WSN_CASE(Objective, ANodeHasTheRootsAttributesUnlessItHasItsOwn),
        WSN_CASE(Objective, ALinkedSubclassStaysOutOfAStockRun),
        WSN_CASE(Objective, ItSeesItsNodeItsNeighbourAndTheSignal),
        WSN_CASE(Objective, TheRootAdvertisesItsQueueAsItIs),
#ifdef NS3_LOG_ENABLE
        WSN_CASE(Objective, TheLogExplainsAChoiceOfParent),
#endif
    });

} // namespace

} // namespace ns3::rpl::test
