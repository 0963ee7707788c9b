// SPDX-License-Identifier: GPL-2.0-only

// Objective functions choosing between two relays on the Cooja radio.

#include "wsn-radio-test-support.h"

#include "ns3/boolean.h"
#include "ns3/rpl-helper.h"
#include "ns3/wsn-rpl-setup.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn::test
{

namespace
{

constexpr uint32_t SOURCE = 3;

/// A sink, relays 1 and 2, and a source that hears only the relays.
class Diamond
{
  public:
    explicit Diamond(const std::string& protocol)
        : nodes(Place({{0, 0, 0}, {12, 12, 0}, {12, -12, 0}, {24, 0, 0}})),
          radios(WsnRadioHelper::Cooja().Install(nodes))
    {
        WsnRadioHelper::AssignStreams(radios, 0);
        m_traffic.emplace(m_ledger,
                          nodes,
                          RplSetup{protocol, 0}.Install(radios, m_ledger, 100),
                          64,
                          1000);
        for (uint32_t relay : {1, 2})
        {
            RplHelper::Get(nodes.Get(relay))
                ->TraceConnectWithoutContext("Forward",
                                             MakeBoundCallback(&Count, &m_forwarded[relay]));
        }
        Send(SOURCE, Seconds(10), Minutes(1));
        Send(1, Seconds(10), Minutes(1));
        Send(2, Seconds(10), Minutes(1));
    }

    ~Diamond()
    {
        Simulator::Destroy();
    }

    void Send(uint32_t source, Time interval, Time start)
    {
        Flow flow;
        flow.source = source;
        flow.size = 32;
        flow.interval = flow.jitter = interval;
        flow.start = start;
        flow.stop = Hours(10);
        m_traffic->Add(flow);
    }

    /// \return the relay that carries nine tenths of the source's packets from then on, or 0
    uint32_t FindRelay(Time from)
    {
        RadioField::RunUntil(from);
        m_forwarded = {};
        RadioField::RunUntil(from + Minutes(10));
        return m_forwarded[1] >= 54 ? 1 : m_forwarded[2] >= 54 ? 2 : 0;
    }

    NodeContainer nodes;
    NetDeviceContainer radios;

  private:
    static void Count(uint32_t* count, Ptr<const Packet>)
    {
        ++*count;
    }

    PacketLedger m_ledger;
    std::optional<Traffic> m_traffic;
    std::array<uint32_t, 3> m_forwarded{};
};

void
CountDios(uint32_t* count, const rpl::Message& message, const Ipv6Address& to)
{
    *count += std::holds_alternative<rpl::Dio>(message) && to.IsMulticast() ? 1 : 0;
}

} // namespace

class RelayChoiceTest : public MethodCase<RelayChoiceTest>
{
  public:
    using MethodCase::MethodCase;

    void OnlyMrhofStaysWithALowBattery()
    {
        for (const std::string protocol :
             {"rpl-fuzzy", "rpl-additive", "rpl-lexicographic", "rpl-mrhof"})
        {
            Diamond diamond(protocol);
            const uint32_t first = diamond.FindRelay(Minutes(20));
            WSN_REQUIRE_EQ((first == 0), false);
            const auto battery =
                WsnRadioHelper::InstallBatteries(NetDeviceContainer(diamond.radios.Get(first)), 2.5)
                    .Get(0);
            const uint32_t later = diamond.FindRelay(Minutes(90));
            WSN_EXPECT_IN(battery->GetEnergyFraction(), 0.1, 0.5);
            NS_TEST_EXPECT_MSG_EQ(later, (protocol == "rpl-mrhof" ? first : 3 - first), protocol);
        }
    }

    void FuzzyLeavesACongestedRelay()
    {
        // A relay then sends 8 or 9 packets a second, so a full queue means a second of delay.
        Config::SetDefault("ns3::wsn::ContikiMac::Bursts", BooleanValue(false));
        for (const std::string protocol : {"rpl-fuzzy", "rpl-mrhof"})
        {
            Diamond diamond(protocol);
            const uint32_t first = diamond.FindRelay(Minutes(20));
            WSN_REQUIRE_EQ((first == 0), false);
            diamond.Send(first, MilliSeconds(100), Minutes(30));
            const uint32_t later = diamond.FindRelay(Minutes(35));
            NS_TEST_EXPECT_MSG_EQ(later, (protocol == "rpl-mrhof" ? first : 3 - first), protocol);
        }
    }

    void TrickleIsResetAsTheAttributesSay()
    {
        for (const std::string cause : {"ResetOnRankDrift", "ResetOnParentChange", ""})
        {
            for (const std::string name : {"ResetOnRankDrift", "ResetOnParentChange"})
            {
                Config::SetDefault("ns3::rpl::RoutingProtocol::" + name,
                                   BooleanValue(name == cause));
            }
            // The source changes its parent for an equal one, once it has lost four packets.
            Diamond diamond("rpl-fuzzy");
            const uint32_t first = diamond.FindRelay(Minutes(60));
            WSN_REQUIRE_EQ((first == 0), false);
            uint32_t dios = 0;
            RplHelper::Get(diamond.nodes.Get(SOURCE))
                ->TraceConnectWithoutContext("ControlTx", MakeBoundCallback(&CountDios, &dios));
            Link::Of(diamond.radios.Get(first))->SetPowered(false);
            RadioField::RunUntil(Minutes(75));
            // A reset brings one DIO in each of the next six intervals, 258 s in all.
            NS_TEST_EXPECT_MSG_EQ((dios >= 5), (cause == "ResetOnParentChange"), cause << dios);
        }
    }
};

static MethodSuite<RelayChoiceTest> g_suite(
    "rpl-fuzzy",
    {WSN_CASE(RelayChoiceTest, OnlyMrhofStaysWithALowBattery),
     WSN_CASE(RelayChoiceTest, FuzzyLeavesACongestedRelay),
     WSN_CASE(RelayChoiceTest, TrickleIsResetAsTheAttributesSay)});

} // namespace ns3::wsn::test
