// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-link-speed.h"

#include "ns3/wsn-input.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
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
    bool inBytes{false};   ///< Spelled as "MB/s" is.
    bool isCapital{false}; ///< All its letters are.
    bool isNumeral{false}; ///< It has digits, even if they are no one number.
    bool endsWord{false};  ///< A numeral right after a letter, as in "JGN2".
};

/// \return the label with plain signs for typographic ones, and without brackets
std::string
Simplify(std::string label)
{
    static const std::map<std::string, std::vector<const char*>> signs{
        {"*", {"\u00d7", "\u2715", "\u2a2f", "\u00b7"}},
        {"-", {"\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"}},
        {"<", {"\u2264", "\u2265", "\u2a7d", "\u2a7e"}},
        {" half ", {"\u00bd"}},
        {" ", {"\u00a0", "\u2009", "\u202f", "\t", "\n", "_", "(", ")", "[", "]"}}};
    for (const auto& [plain, others] : signs)
    {
        for (const char* other : others)
        {
            if (label.find(other) != std::string::npos)
            {
                boost::replace_all(label, other, plain);
            }
        }
    }
    return label;
}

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
            tokens.push_back(
                {text, ParseNumber(text), false, false, true, start > 0 && isLetter(start - 1)});
        }
        else if (label[start] != ' ')
        {
            // The x of "2xGE" is a sign.
            const bool isSign =
                start > 0 && isDigit(start - 1) && std::tolower(uint8_t(label[start])) == 'x';
            while (!isSign && isLetter(start) && isLetter(end))
            {
                ++end;
            }
            // The x of "10GEx4" is a sign.
            end -= end > start + 1 && std::tolower(uint8_t(label[end - 1])) == 'x' && isDigit(end)
                       ? 1
                       : 0;
            std::string text = label.substr(start, end - start);
            const bool inBytes = text.size() > 1 && (text.substr(1) == "Bps" ||
                                                     (text.substr(1) == "B" && label[end] == '/'));
            const bool isCapital = std::all_of(text.begin(), text.end(), [](uint8_t c) {
                return std::isupper(c) != 0;
            });
            std::transform(text.begin(), text.end(), text.begin(), [](uint8_t c) {
                return std::tolower(c);
            });
            tokens.push_back({text, std::nullopt, inBytes, isCapital});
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
    const bool isMetres = token.text == "m" && !token.isCapital;
    return unit == units.end() || token.inBytes || isMetres ? std::nullopt
                                                            : std::optional(unit->second);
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

/// \return whether the word makes the speed beside it a bound, a part or one of several
bool
Hedges(const std::string& word)
{
    static const std::set<std::string> words{
        "<",      ">",     "+",       "less",   "more",  "below",    "above",      "up",
        "upto",   "least", "most",    "max",    "min",   "half",     "fractional", "dual",
        "double", "twin",  "pair",    "triple", "quad",  "multiple", "several",    "two",
        "three",  "four",  "five",    "six",    "seven", "eight",    "nine",       "ten",
        "twelve", "forty", "hundred", "byte",   "bytes"};
    return words.count(word) > 0;
}

/// Reads the speeds of a label, and keeps account of the tokens that they use.
class LabelReader
{
  public:
    explicit LabelReader(const std::string& label)
        : m_tokens(Tokenise(Simplify(label))),
          m_used(m_tokens.size())
    {
    }

    std::optional<double> Read()
    {
        for (size_t i = 0; i < m_tokens.size(); ++i)
        {
            if (!m_used[i])
            {
                ReadSpeedAt(i);
            }
        }
        for (size_t i = 0; i < m_tokens.size(); ++i)
        {
            const bool isStrayNumber = At(i).isNumeral && !At(i).endsWord;
            if (Hedges(At(i).text) || (!m_used[i] && (isStrayNumber || IsTimes(i))))
            {
                return std::nullopt;
            }
        }
        const std::set<double>& found = m_stated.empty() ? m_named : m_stated;
        if (found.size() != 1 || *found.begin() <= 0)
        {
            return std::nullopt;
        }
        // A carrier's rate is often rounded, as in "45 Mbps DS-3".
        const double speed = *found.begin();
        const auto agrees = [speed](double named) { return std::abs(named - speed) < 0.1 * speed; };
        return std::all_of(m_named.begin(), m_named.end(), agrees) ? std::optional(speed)
                                                                   : std::nullopt;
    }

  private:
    // An index before the first wraps round, to past the last.
    const Token& At(size_t i) const
    {
        static const Token none;
        return i < m_tokens.size() ? m_tokens[i] : none;
    }

    bool IsTimes(size_t i) const
    {
        return At(i).text == "x" || At(i).text == "*";
    }

    /// Uses the tokens of a speed. \return how many links of it there are; 0 if that is unclear
    double Take(size_t first, size_t last)
    {
        double count = 1;
        if (IsTimes(first - 1) && At(first - 2).number && !At(first - 2).endsWord)
        {
            first -= 2;
            count = *At(first).number;
        }
        else if (IsTimes(last + 1) && At(last + 2).number && !UnitOf(At(last + 3)))
        {
            last += 2;
            count = *At(last).number;
        }
        for (size_t i = first; i <= last; ++i)
        {
            count = m_used[i] ? 0 : count;
            m_used[i] = true;
        }
        const std::string& before = At(first - 1).text;
        const bool isBound = before == "over" || before == "under" || (before == "-" && first == 1);
        return isBound || count != std::trunc(count) ? 0 : count;
    }

    void ReadSpeedAt(size_t i)
    {
        const Token& token = At(i);
        const std::string& word = token.text;
        const size_t level = At(i + 1).text == "-" ? i + 2 : i + 1;
        const auto rate = At(level).number ? CarrierRate(word, *At(level).number) : std::nullopt;
        const auto unit = UnitOf(At(i + 1));
        // Edges are often called e1 or t3, and ports GE1.
        const bool isName = At(i + 1).endsWord;
        if (rate && (word.size() > 1 || token.isCapital))
        {
            m_named.insert(*rate * Take(i, At(level + 1).text == "c" ? level + 1 : level));
        }
        else if (token.number && unit && !At(i + 2).endsWord)
        {
            m_stated.insert(std::round(*token.number * *unit) * Take(i, EndOfUnit(i + 1)));
        }
        else if (!isName && (word == "ge" || word == "gbe" || word == "gige" || word == "gigabit"))
        {
            m_named.insert(1e9 * Take(i, EndOfUnit(i)));
        }
        else if (!isName && ((word == "fe" && token.isCapital) || word == "fastethernet" ||
                             (word == "fast" && At(i + 1).text == "ethernet")))
        {
            m_named.insert(1e8 * Take(i, EndOfUnit(i)));
        }
    }

    /// \return the last token of a unit such as "Gb/s" or "G Ethernet"
    size_t EndOfUnit(size_t unit) const
    {
        unit += At(unit + 1).text == "/" && (At(unit + 2).text == "s" || At(unit + 2).text == "sec")
                    ? 2
                    : 0;
        return At(unit + 1).text == "ethernet" ? unit + 1 : unit;
    }

    std::vector<Token> m_tokens;
    std::vector<bool> m_used;
    std::set<double> m_stated;
    std::set<double> m_named;
};

} // namespace

std::optional<double>
FindLinkSpeed(const std::string& label)
{
    if (label.size() > MAX_LABEL_BYTES || label.find_first_not_of(' ') == std::string::npos)
    {
        return std::nullopt;
    }
    return LabelReader(label).Read();
}

} // namespace ns3::wsn
