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
RunApart(const std::string& protocol, uint32_t seed, bool verbose, bool reboots)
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
        const Verdict verdict = RunTrial(protocol, seed, verbose, reboots);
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

void
PrintRecoveries(const std::string& which, std::vector<double> seconds)
{
    std::sort(seconds.begin(), seconds.end());
    if (const size_t count = seconds.size())
    {
        std::cout << "  recovery in " << count << " trials " << which << ": median "
                  << seconds[count / 2] << " s, 95% " << seconds[count * 95 / 100] << " s, longest "
                  << seconds.back() << " s\n";
    }
}

/// Prints the sum, or the worst, of the trials that passed.
void
Summarise(const std::vector<Figures>& trials)
{
    Figures all;
    std::array<uint32_t, INVARIANT_KINDS> excused{};
    std::vector<double> unhelped;
    std::vector<double> rebooted;
    std::vector<double> helped;
    uint32_t forged = 0;
    uint32_t forgetful = 0;
    uint32_t slow = 0;
    for (const Figures& trial : trials)
    {
        std::transform(excused.begin(),
                       excused.end(),
                       trial.excused.begin(),
                       excused.begin(),
                       std::plus<>());
        all.sent += trial.sent;
        all.delivered += trial.delivered;
        all.frameRate = std::max(all.frameRate, trial.frameRate);
        all.eventRate = std::max(all.eventRate, trial.eventRate);
        slow += trial.slow ? 1 : 0;
        if (trial.faults[FORGERY] > 0)
        {
            ++forged;
            continue;
        }
        all.quietRate = std::max(all.quietRate, trial.quietRate);
        all.forgotten += trial.forgotten;
        forgetful += trial.forgotten > 0 ? 1 : 0;
        (trial.helped ? helped : unhelped).push_back(trial.recoveryS);
        if (!trial.helped && trial.faults[REBOOT] > 0)
        {
            rebooted.push_back(trial.recoveryS);
        }
    }
    std::cout.precision(4);
    std::cout << "  faults:";
    const FaultCounts faults = SumFaults(trials);
    for (int kind = 0; kind < FAULT_KINDS; ++kind)
    {
        std::cout << " " << NameOf(static_cast<Fault>(kind)) << "=" << faults.at(kind);
    }
    std::cout << "\n  delivered " << all.delivered << " of " << all.sent << " packets; " << slow
              << " trials were slow to recover"
              << "\n  at most: " << all.frameRate << " frames/s and " << all.eventRate
              << " events/s for each node, and " << all.quietRate
              << " frames/min from one interface when quiet\n";
    PrintRecoveries("with no forgery and no help", unhelped);
    PrintRecoveries("of those with a reboot", rebooted);
    PrintRecoveries("with no forgery, after the user's help", helped);
    std::cout << "  delivered again by a rebooted destination: " << all.forgotten << " packets in "
              << forgetful << " trials with no forgery"
              << "\n  broken and excused in " << forged << " trials with forgery:";
    for (Invariant invariant : {NO_DUPLICATE, FALLS_QUIET, NOTHING_LEFT, RECOVERS})
    {
        std::cout << " " << NameOf(invariant) << "=" << excused.at(invariant);
    }
    std::cout << std::endl;
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string protocol = "all";
    std::string seeds = "1-" + std::to_string(SEEDS_FOR_EVERY_FAULT);
    bool verbose = false;
    bool reboots = true;
    ns3::CommandLine flags;
    flags.Usage("Runs each protocol through seeded schedules of faults.");
    flags.AddValue("protocol", "shr, primar, rpl, psu or all", protocol);
    flags.AddValue("seeds", "One seed, or a range such as 1-1000", seeds);
    flags.AddValue("verbose", "Print each schedule, the tables and the packets' fates", verbose);
    flags.AddValue("reboots", "False leaves the reboots out of each schedule", reboots);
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
            if (const auto figures = RunApart(name, seed, verbose, reboots))
            {
                passed.push_back(*figures);
                continue;
            }
            std::cout << "FAILED; to repeat it: " << argv[0] << " --protocol=" << name
                      << " --seeds=" << seed << (reboots ? "" : " --reboots=false")
                      << " --verbose\n";
        }
        const uint32_t count = last - first + 1;
        std::cout << name << ": " << passed.size() << " of " << count << " seeds passed\n";
        Summarise(passed);
        const std::string faults =
            count >= SEEDS_FOR_EVERY_FAULT && reboots ? JudgeTogether(name, passed) : "";
        if (!faults.empty())
        {
            std::cout << "FAILED; over these seeds:\n" << faults;
        }
        allPassed = allPassed && passed.size() == count && faults.empty();
    }
    return allPassed ? 0 : 1;
}
