// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link-speed.h"

#include "wsn-input.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

namespace ns3::wsn
{

namespace
{

constexpr size_t MAX_LABEL_BYTES = 200;
constexpr double OC1_BPS = 51.84e6;

/// A run of letters, a number, or one other sign.
struct Token
{
    std::string text; ///< In lower case.
    std::optional<double> number;
    bool inBytes{false}; ///< Spelled as "MB/s" is.
};

std::vector<Token>
Tokenise(const std::string& label)
{
    const auto isDigit = [&label](size_t i) { return label[i] >= '0' && label[i] <= '9'; };
    const auto isLetter = [&label](size_t i) { return std::isalpha(uint8_t(label[i])) != 0; };
    std::vector<Token> tokens;
    for (size_t start = 0, end = 1; start < label.size(); start = end++)
    {
        if (isDigit(start) || (label[start] == '.' && isDigit(end)))
        {
            while (isDigit(end) || ((label[end] == '.' || label[end] == ',') && isDigit(end + 1)))
            {
                ++end;
            }
            std::string text = label.substr(start, end - start);
            // "2,5" has a decimal comma; "2,500" may not, and stays no number.
            if (const size_t comma = text.find(',');
                comma < text.size() && text.size() != comma + 4)
            {
                text[comma] = '.';
            }
            tokens.push_back({text, ParseNumber(text)});
        }
        else if (label[start] != ' ' && label[start] != '_')
        {
            while (isLetter(start) && isLetter(end))
            {
                ++end;
            }
            // The x of "10GEx4" is a sign.
            end -= end > start + 1 && label[end - 1] == 'x' && isDigit(end) ? 1 : 0;
            std::string text = label.substr(start, end - start);
            const bool inBytes = text.size() > 1 && (text.substr(1) == "Bps" ||
                                                     (text.substr(1) == "B" && label[end] == '/'));
            std::transform(text.begin(), text.end(), text.begin(), [](uint8_t c) {
                return std::tolower(c);
            });
            tokens.push_back({text, std::nullopt, inBytes});
        }
    }
    return tokens;
}

std::optional<double>
UnitOf(const Token& token)
{
    static const std::map<std::string, double> units = [] {
        std::map<std::string, double> all{{"bps", 1}, {"bit", 1}, {"bits", 1}};
        for (const auto& [prefix, scale] : std::map<std::string, double>{{"k", 1e3},
                                                                         {"kilo", 1e3},
                                                                         {"m", 1e6},
                                                                         {"mega", 1e6},
                                                                         {"g", 1e9},
                                                                         {"giga", 1e9},
                                                                         {"t", 1e12},
                                                                         {"tera", 1e12}})
        {
            for (const char* rest : {"", "b", "bs", "bps", "bit", "bits", "bitps", "bitpersec"})
            {
                all[prefix + rest] = scale;
            }
        }
        for (const char* ethernet : {"ge", "gbe", "gig", "gige", "gbase"})
        {
            all[ethernet] = 1e9;
        }
        return all;
    }();
    const auto unit = units.find(token.text);
    return unit == units.end() || token.inBytes ? std::nullopt : std::optional(unit->second);
}

/// \return the line rate of a SONET, SDH or PDH carrier
std::optional<double>
CarrierRate(const std::string& family, double level)
{
    static const std::map<std::pair<std::string, double>, double> plesiochronous{
        {{"ds", 0}, 64e3},
        {{"ds", 1}, 1.544e6},
        {{"t", 1}, 1.544e6},
        {{"ds", 3}, 44.736e6},
        {{"t", 3}, 44.736e6},
        {{"e", 1}, 2.048e6},
        {{"e", 3}, 34.368e6}};
    if ((family == "oc" || family == "sts" || family == "stm") && level >= 1 &&
        level == std::trunc(level))
    {
        return level * OC1_BPS * (family == "stm" ? 3 : 1);
    }
    const auto carrier = plesiochronous.find({family, level});
    return carrier == plesiochronous.end() ? std::nullopt : std::optional(carrier->second);
}

} // namespace

std::optional<double>
FindLinkSpeed(const std::string& label)
{
    if (label.size() > MAX_LABEL_BYTES)
    {
        return std::nullopt;
    }
    const std::vector<Token> tokens = Tokenise(label);
    const Token none;
    // An index before the first wraps round, to past the last.
    const auto at = [&](size_t i) -> const Token& { return i < tokens.size() ? tokens[i] : none; };
    const auto isTimes = [&](size_t i) { return at(i).text == "x" || at(i).text == "*"; };
    const auto bundle = [&](size_t first, size_t last) {
        return isTimes(first - 1)  ? at(first - 2).number.value_or(0)
               : isTimes(last + 1) ? at(last + 2).number.value_or(0)
                                   : 1;
    };

    std::set<double> stated;
    std::set<double> named;
    for (size_t i = 0; i < tokens.size(); ++i)
    {
        const std::string& word = at(i).text;
        const size_t level = at(i + 1).text == "-" ? i + 2 : i + 1;
        const auto levelNumber = at(level).number;
        const auto number = at(i).number;
        const auto unit = UnitOf(at(i + 1));
        if (word == "<" || word == ">" || word == "+" || word == "less" || word == "more" ||
            word == "below" || word == "above" || word == "up")
        {
            return std::nullopt;
        }
        if (const auto rate = levelNumber ? CarrierRate(word, *levelNumber) : std::nullopt)
        {
            named.insert(*rate * bundle(i, level));
            i = level;
        }
        else if (number && unit)
        {
            const std::string& before = at(i - 1).text;
            const bool isRange =
                (before == "-" || before == "/" || before == "to" || before == "or") &&
                at(i - 2).number;
            if (isRange || (i == 1 && before == "-"))
            {
                return std::nullopt;
            }
            stated.insert(std::round(*number * *unit) * bundle(i, i + 1));
            ++i;
        }
        else if (word == "ge" || word == "gbe" || word == "gige" || word == "gigabit")
        {
            named.insert(1e9 * bundle(i, i));
        }
        else if (word == "fe" || word == "fastethernet" ||
                 (word == "fast" && at(i + 1).text == "ethernet"))
        {
            named.insert(1e8 * bundle(i, i));
        }
    }
    const std::set<double>& found = stated.empty() ? named : stated;
    return found.size() == 1 && *found.begin() > 0 ? std::optional(*found.begin()) : std::nullopt;
}

} // namespace ns3::wsn
