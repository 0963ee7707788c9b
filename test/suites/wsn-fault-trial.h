// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FAULT_TRIAL_H
#define WSN_FAULT_TRIAL_H

#include <array>
#include <cstdint>
#include <string>
#include <vector>

/**
 * \file
 * Runs a protocol through a seeded schedule of faults. The manual's page on faults says what each
 * fault and invariant means.
 */

namespace ns3::wsn::test
{

/// What can go wrong.
enum Fault
{
    CRASH,
    RADIO_OFF,
    INTERFACE_DOWN,
    EMPTY_BATTERY,
    MOVEMENT,
    PARTITION,
    ONE_WAY_LINK,
    LOSS,
    REPEAT,
    CORRUPTION, ///< Which the protocol can detect.
    FORGERY,    ///< Corruption which it cannot.
    WRAP,
    NO_DESTINATION,
    OVERSIZE,
    REBOOT,
    FAULT_KINDS,
};

/// What must hold all the same.
enum Invariant
{
    NO_DUPLICATE,
    NO_STORM,
    FALLS_QUIET,
    NO_UNKNOWN_DROP,
    NOTHING_LEFT,
    RECOVERS,
    INVARIANT_KINDS,
};

/// How often each fault took effect.
using FaultCounts = std::array<uint64_t, FAULT_KINDS>;

/// A trial's figures. They are plain data, so that one process can hand them to another.
struct Figures
{
    FaultCounts faults{};
    std::array<bool, INVARIANT_KINDS> broken{};
    std::array<bool, INVARIANT_KINDS> excused{}; ///< Broken after a forgery, which it cannot bear.
    uint64_t sent{0};
    uint64_t delivered{0};
    uint64_t forgotten{0}; ///< Deliveries that were repeated because the destination rebooted.
    bool helped{false};    ///< Whether recovery needed the step that the manual asks of the user.
    bool slow{false};      ///< Whether it took longer than it should in nine trials of ten.
    double recoveryS{
        0}; ///< From the end of the faults, or the help, to the end of the last outage.
    double frameRate{0}; ///< For each node and second.
    double eventRate{0}; ///< Likewise.
    double quietRate{
        0}; ///< Frames a minute from the busiest interface, long after the last packet.
};

/// How a trial ended.
struct Verdict : Figures
{
    std::string title;    ///< The variant, the device and the network's size.
    std::string failures; ///< A line for each broken invariant; empty if the trial passed.
};

/// So many seeds in a row are enough for every fault to take effect, and every variant to run.
constexpr uint32_t SEEDS_FOR_EVERY_FAULT = 10;

const char* NameOf(Fault fault);
const char* NameOf(Invariant invariant);

/// \return "shr", "primar", "rpl" and "psu"
std::vector<std::string> GetTrialProtocols();

/// \return how often each fault took effect in all the trials
FaultCounts SumFaults(const std::vector<Figures>& trials);

/// \return a line if some fault never took effect, and one if too many recoveries were slow
std::string JudgeTogether(const std::string& protocol, const std::vector<Figures>& trials);

/**
 * Runs one whole simulation, and destroys it.
 * \param verbose whether to print the network, the schedule and each packet's fate
 * \param reboots false to run the same schedule without its reboots
 */
Verdict RunTrial(const std::string& protocol,
                 uint32_t seed,
                 bool verbose = false,
                 bool reboots = true);

} // namespace ns3::wsn::test

#endif // WSN_FAULT_TRIAL_H
