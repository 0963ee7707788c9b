// SPDX-License-Identifier: GPL-2.0-only

// The experiment of the PSU paper: audio and video sessions ask for bandwidth across a wired
// network, whose routers spread their link state by one of nine policies, or not at all.

#include "ns3/double.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-program.h"
#include "ns3/wsn-video-sessions.h"
#include "ns3/wsn-wired-file.h"
#include "ns3/wsn-wired-stand-ins.h"
#include "ns3/wsn-wireless-experiment.h"

#include <sstream>
#include <unistd.h>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

const std::vector<std::pair<std::string, std::string>> POLICIES{
    {"psu", "ns3::psu::PartialPolicy"},
    {"pb", "ns3::psu::PeriodicPolicy"},
    {"tb", "ns3::psu::ThresholdPolicy"},
    {"dtb", "ns3::psu::DynamicThresholdPolicy"},
    {"esa", "ns3::psu::EnhancedAdaptivePolicy"},
    {"ecb", "ns3::psu::EqualClassPolicy"},
    {"ucb", "ns3::psu::UnequalClassPolicy"},
    {"sb", "ns3::psu::StabilityPolicy"},
    {"sa", "ns3::psu::SimpleAdaptivePolicy"},
    {"none", "ns3::psu::UpdatePolicy"},
};

constexpr double MBPS = 1e6;
constexpr double MAX_MBPS = 1e6;
constexpr double USUAL_HOLDING_S = 180; // what the policies' defaults were chosen for

struct VideoNetworkExperiment
{
    explicit VideoNetworkExperiment(Program& program)
        : program(program)
    {
        std::vector<std::string> protocols;
        protocols.reserve(POLICIES.size());
        for (const auto& [name, type] : POLICIES)
        {
            protocols.push_back(name);
        }
        program.AddChoice("protocol", "Update policy", protocol, protocols);
        program.AddChoice("topology", "Stand-in for the paper's", topology, {"g1", "g2", "g3"});
        program.AddText("network", "File of routers and cables, in place of a stand-in", file);
        program.AddCount("nodes", "Routers; only g3 can change its size", routers, {2, 10000});
        program.AddCount("hosts", "Hosts on each router; 0 draws from 5 to 8", hosts, {0, 1000});
        program.AddNumber("accessRate",
                          "Mb/s of each host's link; 0 draws 10 or 30",
                          accessMbps,
                          {0, MAX_MBPS});
        program.AddNumber("load", "Mb/s offered at each router", loadMbps, {0.001, MAX_MBPS});
        program.AddText("tokenRates", "Mb/s that a session may ask for, with commas", tokenRates);
        program.AddTime("holding",
                        "Mean holding time; 1 s with --data=packets",
                        holding,
                        MilliSeconds(1),
                        Days(30));
        program.AddNumber("holdingSigma", "Standard deviation of its logarithm", sigma, {0, 5});
        program.AddTime(
            "warmup",
            "Time left out of the figures; 5 holding times, or a quarter of --duration if less",
            warmUp,
            Time(0),
            Days(3650));
        program.AddTime("duration",
                        "Simulated time; 15 holding times more, or 1 with --data=packets",
                        duration,
                        MilliSeconds(1),
                        Days(3650));
        program.AddChoice("data", "What admitted sessions send", data, {"none", "packets"});
        program.AddNumber("background",
                          "Mb/s that each host sends with no reservation",
                          backgroundMbps,
                          {0, MAX_MBPS});
        program.AddNumber("loss", "Share of frames lost between routers", loss, {0, 1});
        program.AddCount("failures", "Times that a random cable is cut", failures, {0, 1000000});
        program.AddTime("outage", "How long each cut lasts", outage, MilliSeconds(1), Days(3650));
        program.AddText("pcap", "Write the cables' frames to PREFIX-NODE-DEVICE.pcap", pcap);
        program.AddSwitch("map", "Add what a picture of the network needs to the JSON", map);
    }

    /// Settles the defaults that depend on other flags.
    void Complete()
    {
        const bool packets = data == "packets";
        if (backgroundMbps > 0 && !packets)
        {
            throw InputError("--background needs --data=packets");
        }
        if (IsDefaultChanged("ns3::psu::RoutingProtocol::UpdatePolicy"))
        {
            throw InputError("choose the update policy with --protocol");
        }
        holding = packets && !program.IsGiven("holding") ? Seconds(1) : holding;
        if (!program.IsGiven("warmup"))
        {
            warmUp = program.IsGiven("duration") ? Min(holding * 5, duration / 4) : holding * 5;
        }
        duration = program.IsGiven("duration") ? duration : warmUp + holding * (packets ? 1 : 15);
        if (warmUp >= duration)
        {
            throw InputError("--warmup leaves no time to measure in; lengthen --duration");
        }
        FitPolicyToHolding();
    }

    /// Links change as often as sessions end, so the policies that have a clock follow suit.
    void FitPolicyToHolding() const
    {
        const double scale = ToSeconds(holding) / USUAL_HOLDING_S;
        if (scale == 1 || (protocol != "pb" && protocol != "dtb"))
        {
            return;
        }
        const Ptr<Object> usual = ObjectFactory(GetPolicyType()).Create();
        TimeValue period;
        usual->GetAttribute("Period", period);
        SuggestDefault(GetPolicyType() + "::Period",
                       TimeValue(Max(period.Get() * scale, MilliSeconds(1))));
        if (DoubleValue rate; usual->GetAttributeFailSafe("TargetRate", rate))
        {
            SuggestDefault(GetPolicyType() + "::TargetRate", DoubleValue(rate.Get() / scale));
        }
    }

    std::string GetPolicyType() const
    {
        const auto chosen = [this](const auto& policy) { return policy.first == protocol; };
        return std::find_if(POLICIES.begin(), POLICIES.end(), chosen)->second;
    }

    std::vector<DataRate> ParseTokenRates() const
    {
        std::vector<DataRate> rates;
        std::istringstream list(tokenRates + ",");
        for (std::string item; std::getline(list, item, ',');)
        {
            const double mbps = ParseNumber(item).value_or(0);
            if (mbps < 0.001 || mbps > MAX_MBPS)
            {
                throw InputError("--tokenRates must be numbers from 0.001 to 1000000 with commas "
                                 "between, not " +
                                 Quote(tokenRates));
            }
            rates.emplace_back(std::llround(mbps * MBPS));
        }
        return rates;
    }

    WiredTopology MakeTopology()
    {
        if (!file.empty() && program.IsGiven("topology"))
        {
            throw InputError("give --topology or --network, not both");
        }
        const bool sized = program.IsGiven("nodes");
        if (!program.IsGiven("topology") && (sized || !file.empty()))
        {
            topology = file.empty() ? "g3" : "";
        }
        WiredTopology made = !file.empty()      ? ReadWiredTopology(file)
                             : topology == "g1" ? MakeBackbone()
                             : topology == "g2" ? MakeClusters()
                                                : MakeMesh(sized ? routers : 24);
        if (sized && routers != made.routers.size())
        {
            throw InputError("--nodes is " + std::to_string(routers) + ", but " +
                             (file.empty() ? topology : Quote(file)) + " has " +
                             std::to_string(made.routers.size()) + " routers");
        }
        routers = made.routers.size();
        return made;
    }

    /// Goes on until the last connection is torn down, and the last packet has arrived.
    static void Drain(const WiredNetwork& network, const std::optional<VideoStreams>& streams)
    {
        const Time limit = Simulator::Now() + Minutes(10);
        do
        {
            Simulator::Stop(MilliSeconds(50));
            Simulator::Run();
        } while (Simulator::Now() < limit &&
                 (network.CountFlowEntries() > 0 || (streams && streams->IsBusy())));
        std::cerr << (isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "");
    }

    Results Run()
    {
        Complete();
        const std::vector<DataRate> rates = ParseTokenRates();
        PsuHelper routing;
        routing.SetUpdatePolicy(GetPolicyType());
        WiredNetwork::Settings
            settings{5, 8, accessMbps * MBPS, loss, failures, outage, warmUp, duration};
        if (hosts > 0)
        {
            settings.minHosts = settings.maxHosts = hosts;
        }
        WiredNetwork network(MakeTopology(), settings, routing);
        if (!pcap.empty())
        {
            network.EnablePcap(pcap);
        }
        std::optional<VideoStreams> streams;
        if (data == "packets")
        {
            streams.emplace(network, warmUp);
        }
        if (backgroundMbps > 0)
        {
            streams->AddBackground(DataRate(std::max(1000.0, backgroundMbps * MBPS)), duration);
        }
        VideoSessions sessions(network,
                               {loadMbps * MBPS, rates, holding, sigma, warmUp, duration},
                               streams ? &*streams : nullptr);
        RunWithProgress(duration);
        Drain(network, streams);

        Results results;
        results.title = protocol + " on " + (file.empty() ? topology : file) + ", " +
                        FormatNumber(loadMbps) + " Mb/s a router, " +
                        FormatNumber(ToSeconds(duration)) + " s";
        sessions.Report(results);
        results.metrics["efficiency"] = Json();
        if (streams)
        {
            streams->Report(results);
        }
        network.Report(results);
        if (const auto blocking = sessions.GetBlockingRate())
        {
            const double updates = *results.metrics["update_messages"].As<double>();
            results.metrics["efficiency"] = Ratio(*blocking, updates);
        }
        results.map = map ? network.DescribeMap() : Json();
        return results;
    }

    Program& program;
    std::string protocol{"psu"};
    std::string topology{"g1"};
    std::string file;
    uint32_t routers{19};
    uint32_t hosts{0};
    double accessMbps{0};
    double loadMbps{200};
    std::string tokenRates{"20,6,3,0.128"};
    Time holding{Seconds(USUAL_HOLDING_S)};
    double sigma{1};
    Time warmUp{holding * 5};
    Time duration{holding * 20};
    std::string data{"none"};
    double backgroundMbps{0};
    double loss{0};
    uint32_t failures{0};
    Time outage{Seconds(60)};
    std::string pcap;
    bool map{false};
};

} // namespace

int
main(int argc, char* argv[])
{
    Program program("psu-vsn", "The experiment of the PSU paper: a wired video sensor network.");
    VideoNetworkExperiment experiment(program);
    return program.Run(argc, argv, [&experiment] { return experiment.Run(); });
}
