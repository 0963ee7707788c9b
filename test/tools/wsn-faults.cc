// SPDX-License-Identifier: GPL-2.0-only

// Runs a range of fault trials, each in a process of its own, so that one that crashes, hangs or
// leaks is named and the rest still run. The manual's page on faults says how to use it.

#include "../suites/wsn-fault-trial.h"

#include "ns3/command-line.h"

#include <algorithm>
#include <cstring>
#include <iostream>
#include <optional>
#include <sstream>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace ns3::wsn::test;

namespace
{

/// Of processor time. A trial needs about a second at most, even with sanitizers.
constexpr rlim_t LONGEST_TRIAL_S = 120;

[[noreturn]] void
Refuse(const std::string& why)
{
    std::cerr << "wsn-faults: " << why << std::endl;
    std::exit(2);
}

/// \return the first and the last seed of "7" or "1-1000"
std::pair<uint32_t, uint32_t>
ParseSeeds(const std::string& text)
{
    std::istringstream in(text.find('-') == std::string::npos ? text + "-" + text : text);
    int64_t first = 0;
    int64_t last = 0;
    if (!(in >> first && in.get() == '-' && in >> last && in.eof()) || first < 1 || last < first ||
        last > INT32_MAX)
    {
        Refuse("--seeds takes a seed from 1 up, or a range such as 1-1000, not '" + text + "'");
    }
    return {first, last};
}

/// \return the trial's figures, or nothing if it failed
std::optional<Figures>
RunApart(const std::string& protocol, uint32_t seed, bool verbose)
{
    static void* const shared =
        mmap(nullptr, sizeof(Figures), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    std::cout.flush();
    const pid_t child = shared == MAP_FAILED ? -1 : fork();
    if (child < 0)
    {
        Refuse(std::string("cannot start a trial: ") + std::strerror(errno));
    }
    if (child == 0)
    {
        const rlimit limit{LONGEST_TRIAL_S, LONGEST_TRIAL_S + 1};
        setrlimit(RLIMIT_CPU, &limit);
        const Verdict verdict = RunTrial(protocol, seed, verbose);
        *static_cast<Figures*>(shared) = verdict;
        if (!verdict.failures.empty())
        {
            std::cout << verdict.title << "\n" << verdict.failures;
        }
        std::exit(verdict.failures.empty() ? 0 : 1); // LeakSanitizer looks now.
    }
    int status = 0;
    waitpid(child, &status, 0);
    if (WIFSIGNALED(status))
    {
        std::cout << "no_crash: " << strsignal(WTERMSIG(status)) << "\n";
    }
    return status == 0 ? std::optional(*static_cast<Figures*>(shared)) : std::nullopt;
}

/// Prints the sum, or the worst, of the trials that passed. \return how often each fault struck
FaultCounts
Summarise(const std::vector<Figures>& trials)
{
    Figures all;
    std::array<uint32_t, INVARIANT_KINDS> excused{};
    std::vector<double> recoveries;
    uint32_t helped = 0;
    for (const Figures& trial : trials)
    {
        std::transform(all.faults.begin(),
                       all.faults.end(),
                       trial.faults.begin(),
                       all.faults.begin(),
                       std::plus<>());
        std::transform(excused.begin(),
                       excused.end(),
                       trial.excused.begin(),
                       excused.begin(),
                       std::plus<>());
        all.sent += trial.sent;
        all.delivered += trial.delivered;
        all.frameRate = std::max(all.frameRate, trial.frameRate);
        all.eventRate = std::max(all.eventRate, trial.eventRate);
        if (trial.faults[FORGERY] == 0)
        {
            all.quietRate = std::max(all.quietRate, trial.quietRate);
            recoveries.push_back(trial.recoveryS);
            helped += trial.helped ? 1 : 0;
        }
    }
    std::cout.precision(4);
    std::cout << "  faults:";
    for (int kind = 0; kind < FAULT_KINDS; ++kind)
    {
        std::cout << " " << NameOf(static_cast<Fault>(kind)) << "=" << all.faults.at(kind);
    }
    std::cout << "\n  delivered " << all.delivered << " of " << all.sent << " packets"
              << "\n  at most, for each node: " << all.frameRate << " frames/s, " << all.eventRate
              << " events/s, and " << all.quietRate << " frames/min when quiet\n";
    std::sort(recoveries.begin(), recoveries.end());
    if (const size_t count = recoveries.size())
    {
        std::cout << "  recovery in " << count << " trials: median " << recoveries[count / 2]
                  << " s, 95% " << recoveries[count * 95 / 100] << " s, longest "
                  << recoveries.back() << " s; " << helped << " had the user's help\n";
    }
    std::cout << "  broken and excused in " << trials.size() - recoveries.size()
              << " trials with forgery:";
    for (Invariant invariant : {NO_DUPLICATE, FALLS_QUIET, NOTHING_LEFT, RECOVERS})
    {
        std::cout << " " << NameOf(invariant) << "=" << excused.at(invariant);
    }
    std::cout << std::endl;
    return all.faults;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string protocol = "all";
    std::string seeds = "1-" + std::to_string(SEEDS_FOR_EVERY_FAULT);
    bool verbose = false;
    ns3::CommandLine flags;
    flags.Usage("Runs each protocol through seeded schedules of faults.");
    flags.AddValue("protocol", "shr, primar, rpl, psu or all", protocol);
    flags.AddValue("seeds", "One seed, or a range such as 1-1000", seeds);
    flags.AddValue("verbose", "Print each schedule, the tables and the packets' fates", verbose);
    flags.Parse(argc, argv);
    const auto [first, last] = ParseSeeds(seeds);
    std::vector<std::string> protocols = GetTrialProtocols();
    if (protocol != "all")
    {
        if (std::count(protocols.begin(), protocols.end(), protocol) == 0)
        {
            Refuse("--protocol takes shr, primar, rpl, psu or all, not '" + protocol + "'");
        }
        protocols = {protocol};
    }

    bool allPassed = true;
    for (const std::string& name : protocols)
    {
        std::vector<Figures> passed;
        for (uint32_t seed = first; seed <= last; ++seed)
        {
            if (const auto figures = RunApart(name, seed, verbose))
            {
                passed.push_back(*figures);
                continue;
            }
            std::cout << "FAILED; to repeat it: " << argv[0] << " --protocol=" << name
                      << " --seeds=" << seed << " --verbose\n";
        }
        const uint32_t count = last - first + 1;
        std::cout << name << ": " << passed.size() << " of " << count << " seeds passed\n";
        const std::string missing = ListMissingFaults(name, Summarise(passed));
        const bool lacksFaults = count >= SEEDS_FOR_EVERY_FAULT && !missing.empty();
        if (lacksFaults)
        {
            std::cout << "FAILED; these faults never took effect: " << missing << "\n";
        }
        allPassed = allPassed && passed.size() == count && !lacksFaults;
    }
    return allPassed ? 0 : 1;
}
