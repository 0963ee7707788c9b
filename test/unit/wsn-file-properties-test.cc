// SPDX-License-Identifier: GPL-2.0-only

// Seeded properties of the readers: what is written in any style is read back, and whatever else
// they are given is read or refused. And layouts, against the plain way to each answer.

#include "../fuzz/wsn-reader-checks.h"

#include <array>
#include <filesystem>
#include <gtest/gtest.h>
#include <map>
#include <random>

using namespace ns3;
using namespace ns3::wsn;

namespace
{

constexpr uint32_t SEEDS = 150;

/// The distributions of <random> differ between libraries; its generators do not.
class Dice
{
  public:
    explicit Dice(uint32_t seed)
        : m_generator(seed)
    {
    }

    uint32_t Below(size_t count)
    {
        return m_generator() % count;
    }

    std::string Pick(const std::vector<std::string>& choices)
    {
        return choices[Below(choices.size())];
    }

    template <typename T>
    void Shuffle(std::vector<T>& items)
    {
        for (size_t left = items.size(); left > 1; --left)
        {
            std::swap(items[left - 1], items[Below(left)]);
        }
    }

    /// \return points in clumps, some of them on each other
    std::vector<Vector> Scatter(size_t count)
    {
        std::vector<Vector> points;
        for (size_t i = 0; i < count; ++i)
        {
            const double clump = 300.0 * Below(3) - 300;
            points.emplace_back(clump + Below(400) / 4.0, Below(9) * -2.25, Below(2) * 0.5);
        }
        return points;
    }

  private:
    std::mt19937 m_generator;
};

using Table = std::vector<std::vector<std::string>>;

/// \return the text that is read from the table, saved in a style of the dice's choosing
std::string
Save(const Table& table, Dice& dice)
{
    const std::string separator = dice.Pick({",", ", ", ";", "\t", " ", "   ", "|"});
    const std::string end = dice.Pick({"\n", "\r\n", "\r"});
    const std::string quote = dice.Pick({"", "", "\""});
    const bool decimalComma = separator == ";" && dice.Below(2) == 0;
    const bool capitals = dice.Below(2) == 0;
    std::vector<size_t> columns;
    for (size_t i = 0; i < table[0].size(); ++i)
    {
        columns.push_back(i);
    }
    dice.Shuffle(columns);

    std::string text = dice.Pick({"", "Our testbed" + end, "# exported" + end + end});
    for (const auto& row : table)
    {
        for (const size_t column : columns)
        {
            std::string cell = row[column];
            for (char& c : cell)
            {
                c = c == '.' && decimalComma ? ',' : c;
                c = capitals && &row == &table[0] ? static_cast<char>(std::toupper(c)) : c;
            }
            text += (column == columns[0] ? "" : separator) + quote + cell + quote;
        }
        text += end + dice.Pick({"", "", "", end, "# a remark" + end, separator + end});
    }
    std::string utf16 = "\xff\xfe";
    for (const char c : text)
    {
        utf16 += {c, '\0'};
    }
    return DecodeText(dice.Pick({text, "\xef\xbb\xbf" + text, utf16, utf16.substr(2)}), "f");
}

std::string
MakeId(size_t node, uint32_t style)
{
    return std::vector<std::string>{"", "mote-", "14-15-92-00-12-91-b2-"}[style % 3] +
           std::to_string(10 + 3 * node);
}

/// \return the hops between all nodes, by Floyd and Warshall; 1000 or more where there is no path
std::vector<std::vector<uint32_t>>
CountHops(size_t count, const std::function<bool(uint32_t, uint32_t)>& linked)
{
    std::vector<std::vector<uint32_t>> hops(count, std::vector<uint32_t>(count));
    for (size_t i = 0; i < count * count; ++i)
    {
        hops[i / count][i % count] = i / count == i % count         ? 0
                                     : linked(i / count, i % count) ? 1
                                                                    : 1000;
    }
    for (size_t via = 0; via < count; ++via)
    {
        for (auto& row : hops)
        {
            for (size_t to = 0; to < count; ++to)
            {
                row[to] = std::min(row[to], row[via] + hops[via][to]);
            }
        }
    }
    return hops;
}

void
ExpectHops(const Layout& layout, double range, const std::vector<std::vector<uint32_t>>& hops)
{
    const std::vector<uint32_t> pieces = layout.LabelPieces(range);
    uint64_t ends = 0;
    for (uint32_t a = 0; a < hops.size(); ++a)
    {
        uint32_t farthest = 0;
        for (uint32_t b = 0; b < hops.size(); ++b)
        {
            ASSERT_EQ(pieces[a] == pieces[b], hops[a][b] < 1000);
            ends += hops[a][b] == 1 ? 1 : 0;
            farthest = std::max(farthest, hops[a][b] % 1000);
        }
        ASSERT_EQ(layout.FindEccentricity(a, range), farthest);
    }
    EXPECT_EQ(2 * layout.CountLinks(range), ends);
}

} // namespace

TEST(FileProperties, PositionsAreReadBackFromATableACoojaFileAndAnNs2File)
{
    for (uint32_t seed = 0; seed < SEEDS; ++seed)
    {
        Dice dice(seed);
        Layout layout{{}, dice.Scatter(2 + dice.Below(20))};
        Table table{{"id", "x", "y", "z", "room"}};
        std::string cooja = "<simconf><simulation>";
        std::string ns2;
        for (const Vector& point : layout.positions)
        {
            const std::string number = MakeId(layout.ids.size(), 0);
            layout.ids.push_back(MakeId(layout.ids.size(), seed));
            const auto& row = table.emplace_back(std::vector<std::string>{layout.ids.back(),
                                                                          FormatNumber(point.x),
                                                                          FormatNumber(point.y),
                                                                          FormatNumber(point.z),
                                                                          "hall"});
            const std::string place =
                dice.Pick({"<x>" + row[1] + "</x><y> " + row[2] + " </y><z>" + row[3] + "</z>",
                           "<pos z='" + row[3] + "' x=\"" + row[1] + "\"\n y='" + row[2] + "'/>"});
            const std::string mote = "<mote><interface_config>a.Position" + place +
                                     "</interface_config><interface_config>a.ID<id>" + number +
                                     "</id></interface_config></mote>";
            cooja += dice.Pick({mote, "<motetype>\n" + mote + "</motetype>"});
            for (const auto& [axis, value] :
                 {std::pair{"X_ ", row[1]}, {"Y_ ", row[2]}, {"Z_ ", row[3]}})
            {
                ns2.insert(0,
                           "$node_(" + number + ") set " + axis + value +
                               dice.Pick({"\n", " ;\n\n"}));
            }
        }
        const std::string saved = Save(table, dice);
        ASSERT_EQ(ParseNetworkFile(saved, "f").layout.ids, layout.ids) << saved;
        for (const std::string& text : {saved, cooja + "</simulation></simconf>", ns2})
        {
            const Layout read = ParseNetworkFile(text, "f").layout;
            ASSERT_EQ(read.ids.size(), layout.ids.size()) << text;
            for (size_t i = 0; i < layout.ids.size(); ++i)
            {
                ASSERT_EQ(CalculateDistance(read.positions[i], layout.positions[i]), 0) << text;
            }
        }
    }
}

TEST(FileProperties, ALinkHasTheMeanOfItsChannelsLatestRows)
{
    for (uint32_t seed = 0; seed < SEEDS; ++seed)
    {
        Dice dice(seed);
        // By sender, receiver, channel and time.
        std::map<std::array<uint32_t, 4>, double> rows{{{0, 1, 11, 0}, 0.5}, {{1, 0, 12, 0}, 1}};
        for (uint32_t i = dice.Below(60); i > 0; --i)
        {
            const uint32_t from = dice.Below(4);
            rows[{from, (from + 1 + dice.Below(3)) % 4, 11 + dice.Below(2), dice.Below(9)}] =
                dice.Below(5) / 4.0;
        }
        Table table;
        for (const auto& [key, ratio] : rows)
        {
            table.push_back({MakeId(key[0], seed),
                             MakeId(key[1], seed),
                             std::to_string(key[2]),
                             std::to_string(key[3]),
                             FormatNumber(ratio)});
        }
        dice.Shuffle(table);
        table.insert(table.begin(), {"src", "dst", "channel", "time", "pdr"});
        const std::string text = Save(table, dice);
        const Layout layout = ParseNetworkFile(text, "f").layout;
        for (uint32_t time = 0; time < 10; ++time)
        {
            std::map<std::array<uint32_t, 3>, double> latest;
            for (const auto& [key, ratio] : rows)
            {
                double& value = latest[{key[0], key[1], key[2]}];
                value = key[3] <= time ? ratio : value;
            }
            std::map<std::string, double> error;
            for (const auto& [key, ratio] : latest)
            {
                error[MakeId(key[0], seed) + ">" + MakeId(key[1], seed)] += ratio / 2;
            }
            for (const MeasuredLink& link : *layout.measured)
            {
                error[layout.ids[link.from] + ">" + layout.ids[link.to]] -= link.GetRatioAt(time);
            }
            for (const auto& [link, difference] : error)
            {
                ASSERT_EQ(difference, 0) << link << " at " << time << " of\n" << text;
            }
        }
    }
}

TEST(FileProperties, AGraphIsReadBackFromEachFormat)
{
    for (uint32_t seed = 0; seed < SEEDS / 3; ++seed)
    {
        Dice dice(seed);
        const uint32_t count = 2 + dice.Below(9);
        std::string graphMl = "<graphml><key id='s' attr.name='LinkLabel'/><graph>";
        std::string gml = "graph [";
        std::string sndlib = "?SNDlib native format\nLINKS (\n";
        std::string inet;
        std::vector<std::array<uint32_t, 3>> cables(1 + dice.Below(20));
        for (auto& [a, b, mbps] : cables)
        {
            a = dice.Below(count);
            b = (a + 1 + dice.Below(count - 1)) % count;
            mbps = 1 + dice.Below(999);
            const std::string from = std::to_string(a);
            const std::string to = std::to_string(b);
            const std::string speed =
                std::to_string(mbps) + dice.Pick({" Mbps", "M", " Mbit/s ATM", "000 kb/s"});
            graphMl += "<edge source='" + from + "' target=\"" + to + "\"><data key='s'>" + speed +
                       "</data></edge>";
            gml += dice.Pick({" ", "\n"}) + "edge[target " + to + " source \"" + from +
                   "\" label \"" + speed + "\"]";
            sndlib += "L (" + from + " " + to + ") " + std::to_string(mbps) + " 0 0 0 ( )\n";
            inet += from + "\t" + to + " 9\n";
        }
        sndlib += ")\nNODES (\n";
        for (uint32_t node = 0; node < count; ++node)
        {
            graphMl +=
                "<node id='" + std::to_string(node) + "'/>" + dice.Pick({"", "\n", "<!-- > -->"});
            gml += " node [ id " + std::to_string(node) +
                   dice.Pick({" ]", " a [ id 0 ] ]", " # ]\n]"});
            sndlib += std::to_string(node) + "\n";
            inet.insert(0, std::to_string(count - 1 - node) + " 0 0\n");
        }
        inet.insert(0, std::to_string(count) + " " + std::to_string(cables.size()) + "\n");
        for (const std::string& text :
             {graphMl + "</graph></graphml>", gml + "]", sndlib + ")", inet})
        {
            Warnings warnings;
            const WiredTopology topology = ParseWiredTopology(text, "f", warnings);
            ASSERT_EQ(topology.routers.size(), count) << text;
            ASSERT_EQ(topology.cables.size(), cables.size()) << text;
            for (size_t i = 0; i < cables.size(); ++i)
            {
                const auto& cable = topology.cables[i];
                ASSERT_EQ(std::pair(cable.a, cable.b), std::pair(cables[i][0], cables[i][1]))
                    << text;
                ASSERT_EQ(cable.rateBps, 1e6 * (text == inet ? 100 : cables[i][2])) << text;
            }
        }
    }
}

TEST(FileProperties, ADamagedFileIsReadOrRefused)
{
    const std::vector<std::string> pieces{"",
                                          "\n",
                                          "\"",
                                          ",",
                                          "[",
                                          "]",
                                          "<",
                                          ">",
                                          "(",
                                          "#",
                                          "-",
                                          "0",
                                          "1e999",
                                          "nan",
                                          "1e-320",
                                          "99999999999",
                                          "\xff",
                                          "&#0;",
                                          "\f"};
    size_t samples = 0;
    for (const auto& entry : std::filesystem::directory_iterator(WSN_SAMPLES))
    {
        const std::string sample = ReadTextFile(entry.path());
        ++samples;
        for (uint32_t seed = 0; seed < 2 * SEEDS; ++seed)
        {
            Dice dice(seed);
            std::string text = sample;
            for (uint32_t edits = 1 + dice.Below(3); edits > 0; --edits)
            {
                const size_t at = dice.Below(text.size() + 1);
                const size_t cut = dice.Below(20) == 0 ? text.size() : dice.Below(4);
                const std::string copied = sample.substr(dice.Below(sample.size()), 30);
                text.replace(at, cut, dice.Below(4) == 0 ? copied : dice.Pick(pieces));
            }
            ASSERT_EQ(test::FindBrokenPromise(text), "") << text;
        }
    }
    EXPECT_GE(samples, 16U);
}

TEST(LayoutProperties, PositionsGiveTheLinksThatEveryPairDoes)
{
    for (uint32_t seed = 0; seed < SEEDS / 3; ++seed)
    {
        Dice dice(seed);
        const Layout layout = Layout::Numbered(dice.Scatter(2 + dice.Below(60)));
        const double range = 0.25 * (1 + dice.Below(seed % 2 == 0 ? 60 : 1000));
        ExpectHops(layout, range, CountHops(layout.ids.size(), [&](uint32_t a, uint32_t b) {
                       return CalculateDistance(layout.positions[a], layout.positions[b]) <= range;
                   }));
        const double connecting = layout.FindConnectingRange();
        EXPECT_EQ(layout.CountPieces(connecting), 1U);
        EXPECT_GT(layout.CountPieces(connecting * 0.99), 1U);
    }
}

TEST(LayoutProperties, MeasuredLinksCountIfTheyGoBothWays)
{
    for (uint32_t seed = 0; seed < SEEDS / 3; ++seed)
    {
        Dice dice(seed);
        const uint32_t count = 2 + dice.Below(25);
        std::set<std::pair<uint32_t, uint32_t>> heard;
        MeasuredLinks links;
        for (uint32_t i = 0; i < 8 * count; ++i)
        {
            const uint32_t from = dice.Below(count);
            const uint32_t to = (from + count * 3 + dice.Below(7) - 3) % count;
            if (from != to && heard.emplace(from, to).second)
            {
                links.push_back({from, to, {{0, 1}}});
            }
        }
        const Layout layout = Layout::Measured(Layout::Numbered(dice.Scatter(count)).ids, links);
        const auto hops = CountHops(count, [&heard](uint32_t a, uint32_t b) {
            return heard.count({a, b}) > 0 && heard.count({b, a}) > 0;
        });
        ExpectHops(layout, 1e6, hops);
        if (layout.CountPieces(0) == 1)
        {
            const auto centre = std::min_element(hops.begin(), hops.end(), [](auto& a, auto& b) {
                return *std::max_element(a.begin(), a.end()) <
                       *std::max_element(b.begin(), b.end());
            });
            EXPECT_EQ(layout.FindCentralNode(), centre - hops.begin());
            EXPECT_EQ(layout.GetDistancesFrom(0),
                      std::vector<double>(hops[0].begin(), hops[0].end()));
        }
    }
}
