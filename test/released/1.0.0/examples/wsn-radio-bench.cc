// SPDX-License-Identifier: GPL-2.0-only

// What one broadcast frame costs, on SENSE's radio and on ns-3's Wi-Fi with the same ranges.

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/wsn-link.h"
#include "ns3/wsn-radio-helper.h"
#include "ns3/wsn-radio-signal.h"
#include "ns3/wsn-wireless-experiment.h"

#include <cmath>
#include <ctime>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

using Use = WirelessExperiment::Use;

constexpr double SQUARE_METRES_A_NODE = 2000.0 * 2000 / 500;
constexpr uint16_t ETHER_TYPE = 0x88b5; // For local experiments.

class Bench
{
  public:
    explicit Bench(Program& program)
    {
        m_flags.radio = "paper";
        m_flags.nodes = 500;
        m_flags.range = 250;
        program.AddChoice("radio", "The radio", m_flags.radio, {"paper", "wifi"});
        program.AddChoice("mac", "The paper radio's MAC", m_mac, {"broadcast", "dcf"});
        program.AddCount("nodes", "Nodes, at SENSE's density", m_flags.nodes, {1, 1000000});
        program.AddNumber("range", "How far a frame is received (m)", m_flags.range, {1, 1e5});
        program.AddSwitch("senseFar",
                          "Sense frames too weak to receive, as SENSE does",
                          m_senseFar);
        program.AddCount("frames", "Broadcasts, each from a random node", m_frames, {1, 100000000});
        program.AddCount("size", "Bytes in each, without the MAC's", m_size, {0, 2296});
        program.AddTime("interval", "From one broadcast to the next", m_interval, MicroSeconds(1));
        program.AddText("pcap", "Write a capture for each node, with this prefix", m_flags.pcap);
    }

    Results Run()
    {
        if (m_interval.GetSeconds() * m_frames > 1e9)
        {
            throw InputError("--frames times --interval must be under 1e9 s");
        }
        const double side = std::sqrt(m_flags.nodes * SQUARE_METRES_A_NODE);
        const Layout layout = Layout::RandomSquare(m_flags.nodes,
                                                   side,
                                                   *WirelessExperiment::MakeRandom(Use::PLACEMENT));
        WirelessExperiment experiment(m_flags, layout);
        m_devices = InstallRadios(experiment.GetNodes());
        for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
        {
            (*device)->SetAttributeFailSafe("ListenersOnly", BooleanValue(true));
            Ptr<Link> link = Link::Of(*device);
            link->Listen(ETHER_TYPE,
                         [this](auto /* packet */, const auto& /* from */) { ++m_received; });
            link->TraceConnectWithoutContext("Frame", MakeCallback(&Bench::OnFrame, this));
        }
        m_senders = WirelessExperiment::MakeRandom(Use::TRAFFIC);

        // The nodes start up before the clock does. The radio's caches fill after it.
        Simulator::Stop(TimeStep(1));
        Simulator::Run();
        const std::clock_t start = std::clock();
        SendNext(m_frames);
        Simulator::Run();
        const double microseconds = 1e6 * (std::clock() - start) / CLOCKS_PER_SEC;

        Results results;
        results.title = "Broadcasts on the " + m_flags.radio + " radio";
        results.network["nodes"] = m_flags.nodes;
        results.network["links"] = layout.CountLinks(m_flags.range);
        results.metrics["frames"] = m_sent;
        results.metrics["receptions"] = m_received;
        results.metrics["us_per_frame"] = Ratio(microseconds, m_sent);
        return results;
    }

  private:
    NetDeviceContainer InstallRadios(const NodeContainer& nodes) const
    {
        const int64_t stream = WirelessExperiment::GetFirstStream(Use::RADIO);
        WifiSetup wifi;
        wifi.range = m_flags.range;
        wifi.pcapPrefix = m_flags.pcap;
        auto paper = WsnRadioHelper::Sense(m_flags.range);
        if (!m_senseFar)
        {
            wifi.senseThresholdW = wifi.rxThresholdW;
            paper.SetPhyAttribute("CarrierSenseThreshold",
                                  DoubleValue(WattsToDbm(wifi.rxThresholdW)));
        }
        if (m_flags.radio == "wifi")
        {
            return wifi.Install(nodes, stream).devices;
        }
        if (m_mac == "dcf")
        {
            paper.SetMac("ns3::wsn::DcfMac");
        }
        NetDeviceContainer devices = paper.Install(nodes);
        WsnRadioHelper::AssignStreams(devices, stream);
        if (!m_flags.pcap.empty())
        {
            paper.EnablePcap(m_flags.pcap, devices);
        }
        return devices;
    }

    void SendNext(uint32_t left)
    {
        Ptr<NetDevice> device = m_devices.Get(m_senders->GetInteger(0, m_devices.GetN() - 1));
        device->Send(Create<Packet>(m_size), device->GetBroadcast(), ETHER_TYPE);
        if (left > 1)
        {
            Simulator::Schedule(m_interval, &Bench::SendNext, this, left - 1);
        }
    }

    void OnFrame(const FrameInfo& /* frame */)
    {
        ++m_sent;
    }

    WirelessFlags m_flags;
    std::string m_mac{"broadcast"};
    bool m_senseFar{true};
    uint32_t m_frames{2000};
    uint32_t m_size{1000};
    Time m_interval{MilliSeconds(20)};

    NetDeviceContainer m_devices;
    Ptr<UniformRandomVariable> m_senders;
    uint64_t m_sent{0};
    uint64_t m_received{0};
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("wsn-radio-bench",
                    "Sends raw broadcasts with no IP, and reports the processor time of each.");
    Bench bench(program);
    return program.Run(argc, argv, [&bench] { return bench.Run(); });
}
