// SPDX-License-Identifier: GPL-2.0-only

// The DCF in saturation, beside Bianchi's model and ns-3's 802.11b. NS_LOG=WsnRadioThroughput
// prints the figures.

#include "wsn-radio-test-support.h"

#include "ns3/log.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3::wsn::test
{
namespace
{

NS_LOG_COMPONENT_DEFINE("WsnRadioThroughput");

constexpr uint32_t PAYLOAD = 500;

/// Bianchi's model, for W = 32 and m = 5 at 1 Mb/s.
struct Bianchi
{
    Bianchi(double stations, bool rts)
    {
        auto sendChance = [](double p) {
            double series = 0;
            for (int stage = 0; stage < 5; ++stage)
            {
                series += std::pow(2 * p, stage);
            }
            return 2 / (1 + 32 + p * 32 * series);
        };
        for (double step = 0.5; step > 1e-12; step /= 2)
        {
            const double p = collisionChance + step;
            collisionChance += p < 1 - std::pow(1 - sendChance(p), stations - 1) ? step : 0;
        }
        const double tau = sendChance(collisionChance);
        const double idle = std::pow(1 - tau, stations);
        const double success = stations * tau * std::pow(1 - tau, stations - 1);

        const double dataUs = 192 + 8 * (36 + PAYLOAD);
        const double rtsUs = 192 + 8 * 20;
        const double answerUs = 10 + 192 + 8 * 14;
        const double successUs = (rts ? rtsUs + answerUs + 10 : 0) + dataUs + answerUs + 50;
        const double collisionUs = (rts ? rtsUs : dataUs) + 50;
        kbps = 1000 * success * 8 * PAYLOAD /
               (idle * 20 + success * successUs + (1 - idle - success) * collisionUs);
    }

    double collisionChance{0};
    double kbps{0};
};

/// Every station but the first always has a packet for the first.
class Saturation
{
  public:
    Saturation(const NetDeviceContainer& devices, Time duration)
    {
        m_sink = devices.Get(0)->GetAddress();
        Link::Of(devices.Get(0))->Listen(TEST_ETHER_TYPE, MakeCallback(&Saturation::Count, this));
        for (uint32_t i = 1; i < devices.GetN(); ++i)
        {
            NetDevice* device = PeekPointer(devices.Get(i));
            Link::Of(device)->TraceConnectWithoutContext(
                "Unicast",
                MakeBoundCallback(&Saturation::OnOutcome, this, device));
            for (int queued = 0; queued < 2; ++queued)
            {
                Simulator::Schedule(MicroSeconds(i), &Saturation::Send, this, device);
            }
        }
        RadioField::RunUntil(Seconds(2)); // The windows settle.
        m_packets = m_attempts = m_successes = 0;
        RadioField::RunUntil(Seconds(2) + duration);
        kbps = m_packets * 8.0 * PAYLOAD / duration.GetSeconds() / 1000;
        collisionChance = 1 - m_successes / m_attempts;
        Simulator::Destroy();
    }

    double kbps;
    double collisionChance;

  private:
    void Send(NetDevice* device)
    {
        device->Send(Create<Packet>(PAYLOAD), m_sink, TEST_ETHER_TYPE);
    }

    void Count(Ptr<const Packet>, const Address&)
    {
        ++m_packets;
    }

    static void OnOutcome(Saturation* self, NetDevice* device, const UnicastOutcome& outcome)
    {
        self->m_attempts += outcome.attempts;
        self->m_successes += outcome.delivered;
        Simulator::ScheduleNow(&Saturation::Send, self, device);
    }

    Address m_sink;
    double m_packets{0};
    double m_attempts{0};
    double m_successes{0};
};

/// All within a metre, where the loss is the same for every pair and so nothing is captured.
std::vector<double>
Huddle(uint32_t stations)
{
    std::vector<double> xs;
    for (uint32_t i = 0; i <= stations; ++i)
    {
        xs.push_back(0.01 * i);
    }
    return xs;
}

NetDeviceContainer
InstallOurs(const std::vector<double>& xs, bool rts, uint32_t retryLimit = 7)
{
    auto helper = WsnRadioHelper::Wifi80211b(51.45); // ns-3's default power reaches this far.
    helper.SetMacAttribute("RtsCtsThreshold", UintegerValue(rts ? 0 : 65535));
    helper.SetMacAttribute("ShortRetryLimit", UintegerValue(retryLimit));
    helper.SetMacAttribute("MaxQueueDelay", TimeValue(Time()));
    NetDeviceContainer devices = helper.Install(Line(xs));
    WsnRadioHelper::AssignStreams(devices, 0);
    return devices;
}

NetDeviceContainer
InstallWifi(const std::vector<double>& xs, bool rts)
{
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Hours(1)));
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                       UintegerValue(rts ? 0 : 65535));
    const StringValue mode("DsssRate1Mbps");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 mode,
                                 "ControlMode",
                                 mode);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, Line(xs));
    wifi.AssignStreams(devices, 0);
    return devices;
}

class ThroughputCase : public MethodCase<ThroughputCase>
{
  public:
    using MethodCase::MethodCase;

    void MatchesBianchi()
    {
        for (bool rts : {false, true})
        {
            for (uint32_t stations : {5, 10, 20, 50})
            {
                // The model never gives a packet up.
                const Saturation ours(InstallOurs(Huddle(stations), rts, 1000), Seconds(40));
                const Bianchi model(stations, rts);
                NS_LOG_INFO(stations << " stations, RTS " << rts << ": " << ours.kbps
                                     << " kb/s, Bianchi " << model.kbps << "; collisions "
                                     << ours.collisionChance << ", " << model.collisionChance);
                NS_TEST_EXPECT_MSG_EQ_TOL(ours.kbps / model.kbps, 1, 0.05, stations << ", " << rts);
                NS_TEST_EXPECT_MSG_EQ_TOL(ours.collisionChance, model.collisionChance, 0.04, "");
            }
        }
    }

    void CompareWithWifi(const std::vector<double>& xs, bool rts, Time duration)
    {
        const Saturation ours(InstallOurs(xs, rts), duration);
        const Saturation wifi(InstallWifi(xs, rts), duration);
        NS_LOG_INFO(xs.size() - 1 << " stations, RTS " << rts << ": " << ours.kbps
                                  << " kb/s, Wi-Fi " << wifi.kbps);
        NS_TEST_EXPECT_MSG_EQ_TOL(ours.kbps / wifi.kbps, 1, 0.05, xs.size() - 1 << ", " << rts);
    }

    void MatchesWifi()
    {
        for (bool rts : {false, true})
        {
            for (uint32_t stations : {1, 5, 10, 20, 50})
            {
                CompareWithWifi(Huddle(stations), rts, Seconds(rts ? 4 : 20));
            }
        }
    }

    void MatchesWifiWithHiddenStations()
    {
        for (bool rts : {false, true})
        {
            CompareWithWifi({0, -40, 40}, rts, Seconds(30));
        }
    }
};

/// These take minutes in a debug build, so test.py runs them only with --fullness=EXTENSIVE.
class ThroughputSuite : public TestSuite
{
  public:
    ThroughputSuite()
        : TestSuite("wsn-radio-throughput")
    {
        const auto slow = Extensive(&ThroughputSuite::AddTestCase);
        using Case = ThroughputCase;
        AddTestCase(new Case("within 5% of Bianchi's model", &Case::MatchesBianchi), slow);
        AddTestCase(new Case("within 5% of ns-3's 802.11b", &Case::MatchesWifi), slow);
        AddTestCase(new Case("and with hidden stations", &Case::MatchesWifiWithHiddenStations),
                    slow);
    }

  private:
    /// The enum's name differs between releases.
    template <typename Length>
    static Length Extensive(void (TestCase::* /* add */)(TestCase*, Length))
    {
        return Length::EXTENSIVE;
    }
};

ThroughputSuite g_suite;

} // namespace
} // namespace ns3::wsn::test
