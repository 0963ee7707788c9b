// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRELESS_EXPERIMENT_H
#define WSN_WIRELESS_EXPERIMENT_H

#include "wsn-program.h"

#include "ns3/wsn-failures.h"
#include "ns3/wsn-mobility-setup.h"
#include "ns3/wsn-network-file.h"
#include "ns3/wsn-radio-setup.h"
#include "ns3/wsn-traffic.h"

namespace ns3::wsn
{

/// The flags that every wireless program has. A program sets its defaults, then calls AddTo.
struct WirelessFlags
{
    std::string protocol;       ///< --protocol
    std::string radio;          ///< --radio
    uint32_t nodes{0};          ///< --nodes
    double range{0};            ///< --range, in metres
    Time duration;              ///< --duration
    std::string network;        ///< --network
    std::string pcap;           ///< --pcap
    bool map{false};            ///< --map
    std::string channel{"all"}; ///< --channel
    MobilitySetup mobility{};   ///< --mobility, --speed and --pause, or the moves in --network
    std::string netanim{};      ///< --netanim

    /// What MakeLayout found in --network besides the layout.
    ///@{
    std::optional<NetworkFile::Medium> medium{};
    std::optional<NetworkFile::Trace> trace{};
    Warnings warnings{};
    ///@}

    /// Adds the flags to the program, with its choice of protocols and radios.
    void AddTo(Program& program,
               const std::vector<std::string>& protocols,
               const std::vector<std::string>& radios);

    /// \throws InputError if the protocol cannot run on the radio that was asked for
    void MatchRadioToProtocol(const Program& program) const;

    /**
     * Unless --network is given, \p generate makes the program's own layout of `nodes` nodes.
     * \return that layout, or the one in --network, which may also settle `range` and `radio`
     */
    Layout MakeLayout(const Program& program,
                      const std::function<Layout(UniformRandomVariable&)>& generate);

    /// \return when the flows stop: at 95% of the run, so that the last packets can arrive
    Time GetTrafficStop() const;

    /// \return the warm-up to use: the user's if it leaves time to send, else at most a fifth of
    /// the run
    Time FitWarmUp(const Program& program, Time warmUp) const;
};

/// Adds --warmup to a program, with a default of 60 s, in which every protocol finds its routes.
void AddWarmUpFlag(Program& program, Time& warmUp);

/// Adds --permanentFailures and --transientFailures to a program.
void AddFailureFlags(Program& program, Failures& failures);

/**
 * One run of a wireless network. Placement, traffic, failures, radios and routing each have their
 * own random streams, so one RngRun gives every protocol and radio the same first three.
 */
class WirelessExperiment
{
  public:
    /// What a random stream is for. Each use has a block of streams, one for each node or flow.
    enum class Use
    {
        PLACEMENT,
        FLOW_CHOICE,
        TRAFFIC,
        FAILURES,
        RADIO,
        ROUTING,
        MOBILITY,
        LINKS,
    };

    /// \return the first random stream of a use
    static int64_t GetFirstStream(Use use);

    /// \return a random variable on that stream
    static Ptr<UniformRandomVariable> MakeRandom(Use use);

    /// Makes the nodes, in the layout's order and places, and sets them moving if the flags say so.
    WirelessExperiment(WirelessFlags flags, Layout layout);

    /// \return the nodes
    const NodeContainer& GetNodes() const;

    /// \return the ledger
    PacketLedger& GetLedger();

    /**
     * Installs the radios and the protocol that the flags name, and schedules the flows.
     * \p root is the index of RPL's root; other protocols have none.
     * \return the radios
     */
    NetDeviceContainer Install(const RadioSetup& radio,
                               const std::vector<Flow>& flows,
                               uint32_t root = 0);

    /// Takes radios and a stack that the caller installed, and schedules the flows.
    void Install(InstalledRadios radios,
                 const std::vector<Address>& addresses,
                 const std::vector<Flow>& flows);

    /// Schedules failures for the rest of the run. The spared nodes, given by index, never fail.
    void AddFailures(Failures failures, const std::vector<uint32_t>& spared) const;

    /// Runs for the flags' duration, showing progress if standard error is a terminal.
    Results Run();

  private:
    Warnings FindWarnings() const;
    Json DescribeNetwork() const;
    Json CompleteMap(Json map) const;

    WirelessFlags m_flags;
    Layout m_layout;
    NodeContainer m_nodes;
    PacketLedger m_ledger;
    InstalledRadios m_radios;
    std::vector<Flow> m_flows;
    std::optional<Traffic> m_traffic;
};

/// Runs the simulator for a time, showing progress if standard error is a terminal.
void RunWithProgress(Time duration);

} // namespace ns3::wsn

#endif // WSN_WIRELESS_EXPERIMENT_H
