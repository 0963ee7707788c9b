// SPDX-License-Identifier: GPL-2.0-only
//
// Ns2MobilityHelper passes over a line that it does not understand, and over a node that it does
// not expect. So the file is checked here, and InstallMovements gives the helper a tidy copy.

#include "wsn-network-formats.h"

#include "ns3/wsn-text-lines.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::wsn
{

namespace
{

using Words = std::vector<std::string>;

constexpr std::array AXES{&Vector::x, &Vector::y, &Vector::z};
constexpr double MAX_SPEED = 1e8;

/// A timed line: "set" if it has an axis, else "setdest".
struct Order
{
    double atS;
    std::optional<size_t> axis;
    double x; ///< Or the value of that axis.
    double y;
    double speed;
};

struct Script
{
    size_t firstLine{0};
    Vector start;
    std::array<size_t, 3> lineOfAxis{};
    std::vector<Order> orders;
};

Words
WordsOf(const TextLines& lines)
{
    Words words = lines.GetWords("\";#");
    words.erase(std::find(words.begin(), words.end(), "#"), words.end());
    if (!words.empty() && words.back() == ";")
    {
        words.pop_back();
    }
    return words;
}

bool
IsNode(const std::string& word)
{
    return word.rfind("$node_(", 0) == 0;
}

/// ns-2's setdest writes the hop counts for its "general operations director" among the moves.
bool
IsForGod(const Words& words)
{
    return (!words.empty() && words[0] == "$god_") ||
           (words.size() > 1 && words[0] == "set" && words[1] == "god_") ||
           (words.size() > 4 && words[0] == "$ns_" && words[4] == "$god_");
}

/// \return whether the words are "set NAME [FIRST SECOND]"
bool
Creates(const Words& words, const std::string& first, const std::string& second)
{
    return words.size() == 4 && words[0] == "set" && words[2] == "[" + first &&
           words[3] == second + "]";
}

class ScriptReader
{
  public:
    void Add(Words words, size_t line)
    {
        if (Creates(words, "new", "Simulator"))
        {
            return;
        }
        if (Creates(words, "$ns_", "node") && IsNode("$" + words[1]) && words[1].back() == ')')
        {
            Find(words[1], line);
            return;
        }
        std::optional<double> at;
        if (words.size() > 5 && words[0] == "$ns_" && words[1] == "at" && words[3] == "\"" &&
            words.back() == "\"")
        {
            at = ReadNumber(words[2], "the time", 0, MAX_FILE_SECONDS, line);
            words = Words(words.begin() + 4, words.end() - 1);
            CheckLimit(++m_orders, MAX_FILE_LINKS, "moves", line);
        }
        const bool sets = words.size() == 4 && words[1] == "set" &&
                          (words[2] == "X_" || words[2] == "Y_" || words[2] == "Z_");
        const bool heads = at && words.size() == 5 && words[1] == "setdest";
        if ((!sets && !heads) || !IsNode(words[0]) || words[0].back() != ')')
        {
            throw FileFault{line,
                            "a line should be as $node_(0) set X_ 1.5, or "
                            "$ns_ at 10 \"$node_(0) setdest X Y SPEED\"; Tcl is not run"};
        }
        Script& script = Find(words[0], line);
        const auto metres = [line](const std::string& word, const std::string& what) {
            return ReadNumber(word, what, -MAX_FILE_METRES, MAX_FILE_METRES, line);
        };
        if (heads)
        {
            script.orders.push_back({*at,
                                     {},
                                     metres(words[2], "x"),
                                     metres(words[3], "y"),
                                     ReadNumber(words[4], "the speed", 0, MAX_SPEED, line)});
            return;
        }
        const size_t axis = words[2][0] - 'X';
        const double value = metres(words[3], words[2]);
        if (at)
        {
            script.orders.push_back({*at, axis, value, 0, 0});
            return;
        }
        if (const size_t earlier = std::exchange(script.lineOfAxis.at(axis), line); earlier > 0)
        {
            throw FileFault{line,
                            words[2] + " of " + Quote(words[0]) + " is set on line " +
                                std::to_string(earlier) + " too"};
        }
        script.start.*AXES.at(axis) = value;
    }

    std::map<uint32_t, Script>& GetScripts()
    {
        return m_scripts;
    }

  private:
    Script& Find(const std::string& word, size_t line)
    {
        const size_t open = word.find('(');
        const std::string digits = word.substr(open + 1, word.size() - open - 2);
        const double id = ReadNumber(digits, "the node", 0, UINT32_MAX, line);
        if (id != std::trunc(id))
        {
            throw FileFault{line, "the node is " + Quote(digits) + ", not a whole number"};
        }
        Script& script = m_scripts[static_cast<uint32_t>(id)];
        script.firstLine = script.firstLine > 0 ? script.firstLine : line;
        CheckLimit(m_scripts.size(), MAX_FILE_NODES, "nodes", line);
        return script;
    }

    std::map<uint32_t, Script> m_scripts;
    size_t m_orders{0};
};

/// \return where a node is that has walked from one place towards another for so many metres
Vector
Walk(const Vector& from, const Vector& to, double metres)
{
    const double share = metres / CalculateDistance(from, to);
    return share < 1
               ? Vector(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share, from.z)
               : to;
}

/// Follows the node, because a jump along one axis keeps the others as they are by then.
void
AddMoves(uint32_t node, Script& script, Movements& movements)
{
    constexpr double NO_DISTANCE = 1e-9;
    std::stable_sort(script.orders.begin(), script.orders.end(), [](auto& a, auto& b) {
        return a.atS < b.atS;
    });
    Vector here = script.start;
    Move last{node, 0, here, {}};
    for (const Order& order : script.orders)
    {
        here = last.speed ? Walk(here, last.to, *last.speed * (order.atS - last.atS)) : last.to;
        last = {node, order.atS, here, {}};
        if (order.axis)
        {
            last.to.*AXES.at(*order.axis) = order.x;
        }
        else
        {
            // No walk may end later than ns-3's clock can tell.
            last.to = Walk(here, {order.x, order.y, here.z}, order.speed * MAX_FILE_SECONDS);
            last.speed = CalculateDistance(here, last.to) > NO_DISTANCE ? order.speed : 0;
        }
        movements.push_back(last);
    }
}

} // namespace

bool
IsNs2Movements(const std::string& text)
{
    // Other Tcl may come first, and is then refused as that.
    constexpr int MOST_LINES_BEFORE = 100;
    TextLines lines(text);
    for (int i = 0; i < MOST_LINES_BEFORE && lines.NextStatement(); ++i)
    {
        const Words words = WordsOf(lines);
        if (IsForGod(words) || Creates(words, "new", "Simulator") ||
            (words.size() > 1 &&
             ((IsNode(words[0]) && (words[1] == "set" || words[1] == "setdest")) ||
              (words[0] == "$ns_" && words[1] == "at"))))
        {
            return true;
        }
    }
    return false;
}

NetworkFile
ReadNs2Movements(const std::string& text)
{
    ScriptReader reader;
    for (TextLines lines(text); lines.NextStatement();)
    {
        if (Words words = WordsOf(lines); !words.empty() && !IsForGod(words))
        {
            reader.Add(std::move(words), lines.GetNumber());
        }
    }
    NetworkFile file;
    Movements movements;
    for (auto& [id, script] : reader.GetScripts())
    {
        if (script.lineOfAxis[0] == 0 || script.lineOfAxis[1] == 0)
        {
            throw FileFault{script.firstLine,
                            "node " + std::to_string(id) + " has no X_ and Y_ to start from"};
        }
        AddMoves(file.layout.ids.size(), script, movements);
        file.layout.ids.push_back(std::to_string(id));
        file.layout.positions.push_back(script.start);
    }
    if (file.layout.ids.empty())
    {
        throw FileFault{0, "there are no nodes"};
    }
    if (!movements.empty())
    {
        file.movements = std::make_shared<const Movements>(std::move(movements));
    }
    return file;
}

} // namespace ns3::wsn
