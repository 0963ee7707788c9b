// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-program.h"

#include "ns3/command-line.h"
#include "ns3/global-value.h"
#include "ns3/simulator.h"
#include "ns3/wsn-attribute-flags.h"
#include "ns3/wsn-drop-reason.h"
#include "ns3/wsn-ns3-compat.h"
#include "ns3/wsn-plugin.h"
#include "ns3/wsn-run-cost.h"
#include "ns3/wsn-version.h"

#include <boost/algorithm/string.hpp>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <iostream>

namespace ns3::wsn
{

namespace
{

constexpr int JSON_SCHEMA = 1;
constexpr int BAD_INPUT_STATUS = 2;
constexpr const char* PLUGIN = "plugin";

/// \return whether ns-3's CommandLine answers this flag by printing something and exiting
bool
AsksForHelp(const std::string& name)
{
    return name == "help" || name == "version" || name == "PrintHelp" || name == "PrintVersion" ||
           name == "PrintGlobals" || name == "PrintGroups" || name == "PrintGroup" ||
           name == "PrintTypeIds" || name == "PrintAttributes";
}

/// \return the name and the value in an argument
std::pair<std::string, std::string>
Split(const std::string& argument)
{
    const size_t start = argument.find_first_not_of('-');
    if (start != 1 && start != 2)
    {
        throw InputError("unexpected " + Quote(argument) + "; flags are written --name=value");
    }
    const size_t equals = std::min(argument.find('='), argument.size());
    return {argument.substr(start, equals - start),
            argument.substr(std::min(equals + 1, argument.size()))};
}

/// What takes back the attribute flags of the last run, in the order in which they were set.
std::vector<std::function<void()>> g_undoFlags;

/// Keeps the last run's settings from reaching the next one in the same process.
void
ForgetLastRun()
{
    for (; !g_undoFlags.empty(); g_undoFlags.pop_back())
    {
        g_undoFlags.back()();
    }
    ForgetPresets();
}

/// \return every key that `drops` can have
Json::Array
ListDropReasons()
{
    Json::Array names;
    std::string name;
    for (uint8_t reason = 0; name != "unknown"; ++reason)
    {
        names.emplace_back(name = ToString(static_cast<DropReason>(reason)));
    }
    return names;
}

} // namespace

Program::Program(std::string name, std::string description)
    : m_name(std::move(name)),
      m_description(std::move(description))
{
    AddText("json", "Also write the results to this file; - prints them alone", m_jsonPath);
    AddSwitch("check", "Check each flag, list all that there are as JSON, and stop", m_checkOnly);
}

void
Program::AddText(const std::string& name, const std::string& help, std::string& value)
{
    auto parse = [&value](const std::string& text) { return !(value = text).empty(); };
    auto get = [&value] { return value.empty() ? Json() : Json(value); };
    m_flags.push_back({name, help, "given a value, as in --" + name + "=VALUE", parse, get, {}});
}

void
Program::AddChoice(const std::string& name,
                   const std::string& help,
                   std::string& value,
                   const std::vector<std::string>& choices)
{
    AddOpenChoice(name, help, value, [choices] { return choices; });
}

void
Program::AddOpenChoice(const std::string& name,
                       const std::string& help,
                       std::string& value,
                       std::function<std::vector<std::string>()> choices)
{
    auto parse = [&value, choices](const std::string& text) {
        const std::vector<std::string> words = choices();
        return std::count(words.begin(), words.end(), value = text) > 0;
    };
    auto get = [&value] { return value.empty() ? Json() : Json(value); };
    m_flags.push_back({name, help, "", parse, get, {}, std::move(choices)});
}

void
Program::AddSwitch(const std::string& name, const std::string& help, bool& value)
{
    auto parse = [&value](const std::string& text) {
        value = text.empty() || text == "true" || text == "1";
        return value || text == "false" || text == "0";
    };
    m_flags.push_back({name, help, "true or false", parse, [&value] { return Json(value); }, {}});
}

void
Program::AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  Limits<uint32_t> limits)
{
    auto parse = [&value, limits](const std::string& text) {
        const double number = ParseNumber(text).value_or(-1);
        if (number < limits.min || number > limits.max || number != std::trunc(number))
        {
            return false;
        }
        value = static_cast<uint32_t>(number);
        return true;
    };
    const std::string expected =
        "a whole number from " + FormatNumber(limits.min) + " to " + FormatNumber(limits.max);
    m_flags.push_back({name, help, expected, parse, [&value] { return Json(value); }, {}});
}

void
Program::AddNumber(const std::string& name,
                   const std::string& help,
                   double& value,
                   Limits<double> limits)
{
    auto parse = [&value, limits](const std::string& text) {
        value = ParseNumber(text).value_or(NAN);
        return value >= limits.min && value <= limits.max;
    };
    const std::string expected =
        "a number from " + FormatNumber(limits.min) + " to " + FormatNumber(limits.max);
    m_flags.push_back({name, help, expected, parse, [&value] { return Json(value); }, {}});
}

void
Program::AddTime(const std::string& name, const std::string& help, Time& value, Time min, Time max)
{
    auto parse = [&value, min, max](const std::string& text) {
        const auto time = ParseTime(text);
        value = time.value_or(value);
        return time && *time >= min && *time <= max;
    };
    auto get = [&value] { return Json(ToSeconds(value)); };
    const std::string upTo =
        max == Time::Max() ? "" : " and at most " + FormatNumber(ToSeconds(max)) + " s";
    const std::string expected = "a time of at least " + FormatNumber(ToSeconds(min)) + " s" +
                                 upTo + ", written as 90, 250ms or 48h";
    m_flags.push_back({name, help, expected, parse, get, {}});
}

void
Program::AddToCheck(const std::string& key, std::function<Json()> describe)
{
    m_checkKeys.emplace_back(key, std::move(describe));
}

bool
Program::IsGiven(const std::string& name) const
{
    return std::any_of(m_flags.begin(), m_flags.end(), [&name](const Flag& flag) {
        return flag.name == name && flag.givenAs;
    });
}

/// \return the other arguments, which may name what the plug-ins bring
std::vector<std::string>
Program::LoadPlugins(const std::vector<std::string>& arguments)
{
    m_plugins.clear();
    if (HasOwnPluginFlag())
    {
        return arguments;
    }
    std::vector<std::string> others;
    for (const std::string& argument : arguments)
    {
        const auto [name, path] = Split(argument);
        if (name != PLUGIN)
        {
            others.push_back(argument);
        }
        else if (path.empty())
        {
            throw InputError("--plugin must be given a value, as in --plugin=FILE");
        }
        else
        {
            LoadPlugin(path);
            m_plugins.push_back(path);
        }
    }
    return others;
}

bool
Program::HasOwnPluginFlag() const
{
    return std::any_of(m_flags.begin(), m_flags.end(), [](const Flag& flag) {
        return flag.name == PLUGIN;
    });
}

void
Program::Parse(const std::vector<std::string>& arguments)
{
    // CommandLine would take "10m" as 10, and answers any fault with its whole help or an abort.
    for (const std::string& argument : arguments)
    {
        const auto [name, text] = Split(argument);
        auto flag =
            std::find_if(m_flags.begin(), m_flags.end(), [&name = name](const Flag& candidate) {
                return candidate.name == name;
            });
        if (flag != m_flags.end())
        {
            if (!flag->parse(text))
            {
                const std::string expected =
                    flag->choices ? "one of " + boost::join(flag->choices(), ", ") : flag->expected;
                throw InputError("--" + name + " must be " + expected +
                                 (text.empty() ? "" : ", not " + Quote(text)));
            }
            flag->givenAs = text;
        }
        else if (AsksForHelp(name) || name == "h")
        {
            ShowHelp(name == "h" ? "--help" : argument);
        }
        else if (auto undo = SetAttributeFlagUndoably(name, text))
        {
            g_undoFlags.push_back(std::move(undo));
        }
        else
        {
            throw InputError("there is no flag " + Quote("--" + name) + "; see --help");
        }
    }
}

void
Program::ShowHelp(const std::string& request) const
{
    CommandLine commandLine(m_name + ".cc");
    commandLine.Usage(m_description);
    std::vector<std::string> defaults(m_flags.size());
    for (size_t i = 0; i < m_flags.size(); ++i)
    {
        const Json value = m_flags[i].get();
        defaults[i] = value.As<std::string>() ? *value.As<std::string>() : value.Dump();
        defaults[i] = defaults[i] == "null" ? "" : defaults[i];
        const std::string words =
            m_flags[i].choices ? ": " + boost::join(m_flags[i].choices(), ", ") : "";
        commandLine.AddValue(m_flags[i].name, m_flags[i].help + words, defaults[i]);
    }
    std::string plugin;
    if (!HasOwnPluginFlag())
    {
        commandLine.AddValue(PLUGIN,
                             "A shared library that adds protocols or radios; may be repeated",
                             plugin);
    }
    commandLine.Parse({m_name, request});
}

void
Program::ListFlags() const
{
    Json::Array names;
    std::map<std::string, Json> choices;
    for (const Flag& flag : m_flags)
    {
        names.emplace_back(flag.name);
        if (flag.choices)
        {
            const std::vector<std::string> words = flag.choices();
            choices[flag.name] = Json::Array(words.begin(), words.end());
        }
    }
    if (!HasOwnPluginFlag())
    {
        names.emplace_back(PLUGIN);
    }
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        names.emplace_back((*global)->GetName());
    }
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            names.emplace_back(type.GetName() + "::" + type.GetAttribute(j).name);
        }
    }
    Json list = Json::Object{{"schema", JSON_SCHEMA},
                             {"program", m_name},
                             {"flags", names},
                             {"choices", Json::Object(choices.begin(), choices.end())},
                             {"drop_reasons", ListDropReasons()}};
    for (const auto& [key, describe] : m_checkKeys)
    {
        list[key] = describe();
    }
    std::cout << list.Dump() << std::endl;
}

void
Program::CheckJsonPath() const
{
    if (m_jsonPath.empty() || m_jsonPath == "-")
    {
        return;
    }
    std::error_code ignored;
    if (std::any_of(m_flags.begin(), m_flags.end(), [&](const Flag& flag) {
            return flag.name == "network" && flag.givenAs &&
                   std::filesystem::equivalent(*flag.givenAs, m_jsonPath, ignored);
        }))
    {
        throw InputError("--json would overwrite the network file " + Quote(m_jsonPath));
    }
    for (const std::string& plugin : m_plugins)
    {
        if (std::filesystem::equivalent(plugin, m_jsonPath, ignored))
        {
            throw InputError("--json would overwrite the plug-in " + Quote(m_jsonPath));
        }
    }
    CheckWritable(m_jsonPath);
}

void
Program::Report(const Results& results, double wallSeconds) const
{
    Json document;
    document["schema"] = JSON_SCHEMA;
    document["program"] = m_name;
    for (const Flag& flag : m_flags)
    {
        if (flag.name != "json" && flag.name != "check")
        {
            document["parameters"][flag.name] = flag.get();
        }
    }
    if (!m_plugins.empty())
    {
        document["parameters"][PLUGIN] =
            m_plugins.size() == 1 ? Json(m_plugins[0])
                                  : Json(Json::Array(m_plugins.begin(), m_plugins.end()));
    }
    AddChangedAttributes(document["parameters"]);
    document["network"] = results.network;
    document["metrics"] = results.metrics;
    document["drops"] = results.drops;
    document["classes"] = results.classes;
    if (!results.nodes.empty())
    {
        document["nodes"] = results.nodes;
    }
    if (results.map.As<Json::Object>())
    {
        document["map"] = results.map;
    }
    document["run"] = Json::Object{{"ns3", WSN_NS3_VERSION},
                                   {"version", GetVersion()},
                                   {"wall_s", wallSeconds},
                                   {"events", Simulator::GetEventCount()}};
    AddRunCost(document["run"]);
    for (const auto& [key, value] : results.run)
    {
        document["run"][key] = value;
    }

    std::cout << (m_jsonPath == "-" ? document.Dump() + "\n" : FormatTable(results)) << std::flush;
    if (!m_jsonPath.empty() && m_jsonPath != "-")
    {
        WriteWholeFile(m_jsonPath, document.Dump() + "\n");
    }
    if (!std::cout)
    {
        throw InputError("cannot write the results to standard output");
    }
}

int
Program::Run(int argc, char* argv[], const std::function<Results()>& experiment)
{
    int status = 0;
    try
    {
        ForgetLastRun();
        Parse(LoadPlugins({argv + 1, argv + argc}));
        CheckJsonPath();
        if (m_checkOnly)
        {
            ListFlags();
        }
        else
        {
            const auto start = std::chrono::steady_clock::now();
            BeginSetUp();
            const Results results = experiment();
            const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
            Report(results, wall.count());
        }
    }
    catch (const InputError& error)
    {
        std::cerr << m_name << ": error: " << error.what() << std::endl;
        status = BAD_INPUT_STATUS;
    }
    Simulator::Destroy();
    return status;
}

} // namespace ns3::wsn
