// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wireless-flags.h"

#include "wsn-network-choice.h"
#include "wsn-wireless-experiment.h"

#include "ns3/wsn-radio-entry.h"

namespace ns3::wsn
{

namespace
{

/// \return for each protocol, its own radio and all those that can carry it
Json
ListPairings(const std::vector<std::string>& protocols,
             const std::vector<std::string>& radios,
             const std::string& programRadio)
{
    Json pairings = Json::Object();
    for (const std::string& name : protocols)
    {
        const ProtocolEntry* protocol = GetProtocolEntries().Find(name);
        if (!protocol)
        {
            continue; // The program installs it by hand.
        }
        Json::Array carriers;
        for (const std::string& radio : radios)
        {
            if (const RadioEntry* entry = GetRadioEntries().Find(radio);
                entry && entry->Carries(protocol->ip))
            {
                carriers.emplace_back(radio);
            }
        }
        const std::string& own = protocol->radio.empty() ? programRadio : protocol->radio;
        pairings[name] =
            Json::Object{{"own", own.empty() ? Json() : Json(own)}, {"carried_by", carriers}};
    }
    return pairings;
}

} // namespace

void
WirelessFlags::AddTo(Program& program,
                     const std::vector<std::string>& protocols,
                     const std::vector<std::string>& radios)
{
    const auto allProtocols = [protocols] {
        return GetProtocolEntries().AddPluginNames(protocols);
    };
    const auto allRadios = [radios] { return GetRadioEntries().AddPluginNames(radios); };
    program.AddOpenChoice("protocol", "Routing protocol", protocol, allProtocols);
    program.AddOpenChoice("radio", "Radio model", radio, allRadios);
    program.AddToCheck("radios", [=, own = ownRadio] {
        return ListPairings(allProtocols(), allRadios(), own);
    });
    program.AddCount("nodes",
                     "Nodes; the field grows to keep its density",
                     nodes,
                     {2, MAX_FILE_NODES});
    program.AddNumber("range", "Radio range (m)", range, {0.01, 100000});
    program.AddTime("duration", "Simulated time (s, or as in 48h)", duration, MilliSeconds(1));
    program.AddText("network",
                    "Positions, a Cooja simulation, measured links or ns-2 movements, in place of "
                    "a random field",
                    network);
    program.AddText("channel",
                    "The channel of measured links to use; all takes their mean",
                    channel);
    std::vector<std::string> models = MobilitySetup::GetModels();
    models.emplace_back(MOVES_FROM_FILE);
    program.AddChoice("mobility", "How all the nodes move", mobility.model, models);
    program.AddNumber("speed", "Of moving nodes (m/s)", mobility.speed, {0.001, 1000});
    program.AddTime("pause", "After each leg of waypoint and direction", mobility.pause, Time(0));
    program.AddText("netanim", "Write the run to this file for NetAnim", netanim);
    program.AddText("pcap", "Write each radio's frames to PREFIX-NODE-DEVICE.pcap", pcap);
    program.AddSwitch("map", "Add what a picture of the network needs to the JSON", map);
}

void
WirelessFlags::MatchRadioToProtocol(const Program& /* program */) const
{
    const RadioEntry* radioEntry = GetRadioEntries().Find(radio);
    const ProtocolEntry* protocolEntry = GetProtocolEntries().Find(protocol);
    if (radioEntry && protocolEntry)
    {
        CheckPairing(*radioEntry, *protocolEntry);
    }
}

bool
WirelessFlags::HasModuleRadio() const
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    const std::string own = entry ? entry->radio : "";
    if (radio == OWN_RADIO && own.empty())
    {
        return true; // As each RadioSetup is.
    }
    const RadioEntry* chosen = GetRadioEntries().Find(radio == OWN_RADIO ? own : radio);
    return chosen && chosen->isModuleRadio;
}

Layout
WirelessFlags::MakeLayout(const Program& program,
                          const std::function<Layout(UniformRandomVariable&)>& generate)
{
    NetworkChoice choice(*this, program);
    Layout layout =
        network.empty()
            ? generate(*WirelessExperiment::MakeRandom(WirelessExperiment::Use::PLACEMENT))
            : choice.Read();
    choice.Accept(layout);
    return layout;
}

Time
WirelessFlags::GetTrafficStop() const
{
    return duration - duration / 20;
}

Time
WirelessFlags::FitWarmUp(const Program& program, Time warmUp) const
{
    if (!program.IsGiven("warmup"))
    {
        return std::min(warmUp, duration / 5);
    }
    if (warmUp >= GetTrafficStop())
    {
        throw InputError("--warmup leaves no time to send in; lengthen --duration");
    }
    return warmUp;
}

void
AddWarmUpFlag(Program& program, Time& warmUp)
{
    warmUp = Seconds(60);
    program.AddTime("warmup",
                    "Time before the first packet; unless given, at most a fifth of the run",
                    warmUp,
                    Time(0));
}

void
AddFailureFlags(Program& program, Failures& failures)
{
    program.AddNumber("permanentFailures",
                      "Share of the nodes that fail for good",
                      failures.permanent,
                      {0, 1});
    program.AddNumber("transientFailures",
                      "Share of the time that a node sleeps",
                      failures.transient,
                      {0, 1});
}

} // namespace ns3::wsn
