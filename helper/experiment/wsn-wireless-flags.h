// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_WIRELESS_FLAGS_H
#define WSN_WIRELESS_FLAGS_H

#include "wsn-program.h"

#include "ns3/wsn-failures.h"
#include "ns3/wsn-mobility-setup.h"
#include "ns3/wsn-network-file.h"
#include "ns3/wsn-presets.h"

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

    Presets presets{};      ///< The program's own attribute values.
    std::string ownRadio{}; ///< The name of the program's own radio, for --check to tell.

    /// Adds the flags to the program, with its choice of protocols and radios, and plug-ins'.
    void AddTo(Program& program,
               const std::vector<std::string>& protocols,
               const std::vector<std::string>& radios);

    /// \throws InputError if the protocol cannot run on the radio that was asked for
    void MatchRadioToProtocol(const Program& program) const;

    /// \return whether the radio is a RadioNetDevice, which takes batteries and measured links
    bool HasModuleRadio() const;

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

} // namespace ns3::wsn

#endif // WSN_WIRELESS_FLAGS_H
