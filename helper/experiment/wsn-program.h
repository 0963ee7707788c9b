// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_PROGRAM_H
#define WSN_PROGRAM_H

#include "ns3/wsn-input.h"
#include "ns3/wsn-results.h"

#include <functional>
#include <map>

namespace ns3::wsn
{

/**
 * What every experiment's main() shares: checked flags, one-line errors, and the results as a
 * table or as JSON. Each flag is bound to a variable whose value is its default. What the variable
 * holds after the run is recorded among the parameters.
 */
class Program
{
  public:
    /// The least and the greatest value of a flag.
    template <typename T>
    struct Limits
    {
        T min; ///< Allowed.
        T max; ///< Allowed.
    };

    /// Makes a program that has the flags --json, --check and --plugin.
    Program(std::string name, std::string description);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    /// Adds a flag that takes any text but the empty one.
    void AddText(const std::string& name, const std::string& help, std::string& value);

    /// Adds a flag that takes one of a few words.
    void AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& value,
                   const std::vector<std::string>& choices);

    /// As AddChoice, but it asks for the words once the plug-ins are loaded.
    void AddOpenChoice(const std::string& name,
                       const std::string& help,
                       std::string& value,
                       std::function<std::vector<std::string>()> choices);

    /// Adds a flag that takes true or false; alone it means true.
    void AddSwitch(const std::string& name, const std::string& help, bool& value);

    /// Adds a flag that takes a whole number.
    void AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  Limits<uint32_t> limits);

    /// Adds a flag that takes a number.
    void AddNumber(const std::string& name,
                   const std::string& help,
                   double& value,
                   Limits<double> limits);

    /// Adds a flag that takes a time; it is recorded in seconds.
    void AddTime(const std::string& name,
                 const std::string& help,
                 Time& value,
                 Time min,
                 Time max = Time::Max());

    /// Adds a key to what --check prints.
    void AddToCheck(const std::string& key, std::function<Json()> describe);

    /// \return whether the user gave the flag
    bool IsGiven(const std::string& name) const;

    /**
     * Reads the flags in main()'s \p argc and \p argv, runs the experiment and reports its results.
     * \p experiment may throw InputError. Flags that set attributes and global values hold until
     * the next call of any program's Run.
     * \return main()'s exit status: 0, or 2 after bad input
     */
    int Run(int argc, char* argv[], const std::function<Results()>& experiment);

  private:
    struct Flag
    {
        std::string name;
        std::string help;
        std::string expected; ///< Completes "--name must be".
        std::function<bool(const std::string&)> parse;
        std::function<Json()> get;
        std::optional<std::string> givenAs;
        std::function<std::vector<std::string>()> choices{}; ///< If it takes one of a few words.
    };

    std::vector<std::string> LoadPlugins(const std::vector<std::string>& arguments);
    bool HasOwnPluginFlag() const;
    void Parse(const std::vector<std::string>& arguments);
    void ShowHelp(const std::string& request) const;
    void ListFlags() const;
    void CheckJsonPath() const;
    void Report(const Results& results, double wallSeconds) const;

    std::string m_name;
    std::string m_description;
    std::string m_jsonPath;
    bool m_checkOnly{false};
    std::vector<Flag> m_flags;
    std::vector<std::string> m_plugins;
    std::vector<std::pair<std::string, std::function<Json()>>> m_checkKeys;
};

} // namespace ns3::wsn

#endif // WSN_PROGRAM_H
