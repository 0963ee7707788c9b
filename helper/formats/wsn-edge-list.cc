// SPDX-License-Identifier: GPL-2.0-only
//
// The edge lists of Inet, Orbis and Rocketfuel. ns-3's topology-read is not used for them: it
// creates a Node for each router, and says nothing of a line that it does not understand.

#include "wsn-wired-formats.h"

#include "ns3/wsn-text-lines.h"

#include <algorithm>
#include <set>

namespace ns3::wsn
{

namespace
{

using Words = std::vector<std::string>;

/// Hands a file's links to the builder, with any routers that they are the first to name.
class LinkAdder
{
  public:
    /// If the file lists each link from both ends, only the first listing counts.
    LinkAdder(WiredBuilder& builder, bool listsBothWays)
        : m_builder(builder),
          m_listsBothWays(listsBothWays)
    {
    }

    void AddRouterIfNew(const std::string& id, size_t line)
    {
        if (!m_builder.HasNode(id))
        {
            m_builder.AddNode(line, id, {});
        }
    }

    void AddLink(const std::string& from, const std::string& to, size_t line)
    {
        AddRouterIfNew(from, line);
        AddRouterIfNew(to, line);
        CheckLimit(++m_listed, MAX_FILE_LINKS, "links", line);
        if (!m_listsBothWays || m_seen.insert(std::minmax(from, to)).second)
        {
            m_builder.AddEdge(line, from, to, false, {});
        }
    }

  private:
    WiredBuilder& m_builder;
    bool m_listsBothWays;
    size_t m_listed{0};
    std::set<std::pair<std::string, std::string>> m_seen;
};

bool
IsWhole(const std::string& word)
{
    return !word.empty() && word.size() < 10 &&
           word.find_first_not_of("0123456789") == std::string::npos;
}

/// A line "nodes links", then "id x y" for each node, then "from to weight" for each link.
void
ReadInet(TextLines lines, WiredBuilder& builder)
{
    const Words counts = lines.GetWords();
    const size_t first = lines.GetNumber();
    const size_t nodes = std::stoul(counts[0]);
    const size_t links = std::stoul(counts[1]);
    CheckLimit(nodes, MAX_FILE_NODES, "nodes", first);
    CheckLimit(links, MAX_FILE_LINKS, "links", first);
    size_t row = 0;
    for (; lines.NextStatement(); ++row)
    {
        const Words words = lines.GetWords();
        const size_t line = lines.GetNumber();
        if (words.size() != 3 || !IsWhole(words[0]) || !ParseNumber(words[2]))
        {
            throw FileFault{line,
                            row < nodes ? "a node of an Inet file should be: number x y"
                                        : "a link of an Inet file should be: from to weight"};
        }
        if (row < nodes)
        {
            builder.AddNode(line, words[0], {{"x", words[1]}, {"y", words[2]}});
            continue;
        }
        for (const std::string& end : {words[0], words[1]})
        {
            if (!builder.HasNode(end))
            {
                throw FileFault{line, "a link ends at " + Quote(end) + ", which is no node's id"};
            }
        }
        builder.AddEdge(line, words[0], words[1], false, {});
    }
    if (row != nodes + links)
    {
        throw FileFault{first,
                        Counted(nodes, "node") + " and " + Counted(links, "link") +
                            " are announced, but " + Counted(row, "line") + " follow"};
    }
}

/// "from to" on each line.
void
ReadOrbis(TextLines lines, WiredBuilder& builder)
{
    LinkAdder links(builder, false);
    do
    {
        const Words words = lines.GetWords();
        if (words.size() != 2 || !IsWhole(words[0]) || !IsWhole(words[1]))
        {
            throw FileFault{lines.GetNumber(),
                            "a link of an Orbis file should be two whole numbers"};
        }
        links.AddLink(words[0], words[1], lines.GetNumber());
    } while (lines.NextStatement());
}

/// "from to weight" on each line.
void
ReadRocketfuelWeights(TextLines lines, WiredBuilder& builder)
{
    LinkAdder links(builder, true);
    do
    {
        const Words words = lines.GetWords();
        if (words.size() != 3 || !ParseNumber(words[2]))
        {
            throw FileFault{lines.GetNumber(),
                            "a link of a Rocketfuel file should be: from to weight"};
        }
        links.AddLink(words[0], words[1], lines.GetNumber());
    } while (lines.NextStatement());
}

/// "id @place ... -> <neighbour> ... {external} ... =name rN", where r0 is the ISP's own router.
void
ReadRocketfuelMap(TextLines lines, WiredBuilder& builder, Warnings& warnings)
{
    LinkAdder links(builder, true);
    size_t outside = 0;
    do
    {
        const Words words = lines.GetWords();
        const size_t line = lines.GetNumber();
        const auto arrow = std::find(words.begin(), words.end(), "->");
        const bool isExternal = !words.empty() && words[0][0] == '-' && IsWhole(words[0].substr(1));
        if (!isExternal && (arrow == words.end() || !IsWhole(words[0]) || words.back()[0] != 'r' ||
                            !IsWhole(words.back().substr(1))))
        {
            throw FileFault{line, "a router should be: id @place (count) -> <id> <id> =name r0"};
        }
        if (isExternal || words.back() != "r0")
        {
            ++outside;
            continue;
        }
        links.AddRouterIfNew(words[0], line);
        for (auto word = arrow + 1; (*word)[0] != '=' && word + 1 != words.end(); ++word)
        {
            if ((*word)[0] == '{')
            {
                continue;
            }
            const std::string id = word->substr(1, word->size() - 2);
            if (*word != "<" + id + ">" || !IsWhole(id))
            {
                throw FileFault{line, "a neighbour should be as <12> is, not " + Quote(*word)};
            }
            links.AddLink(words[0], id, line);
        }
    } while (lines.NextStatement());
    if (outside > 0)
    {
        warnings.push_back("left out the lines of " + Counted(outside, "router") +
                           " beyond radius r0");
    }
}

} // namespace

void
ReadEdgeList(const std::string& text, WiredBuilder& builder, Warnings& warnings)
{
    TextLines lines(text);
    if (!lines.NextStatement())
    {
        throw FileFault{0, "the file is empty"};
    }
    const Words first = lines.GetWords();
    if (first.size() > 2 && first[1][0] == '@')
    {
        ReadRocketfuelMap(lines, builder, warnings);
    }
    else if (first.size() == 2 && IsWhole(first[0]) && IsWhole(first[1]))
    {
        TextLines second = lines;
        const bool isInet = second.NextStatement() && second.GetWords().size() == 3;
        isInet ? ReadInet(lines, builder) : ReadOrbis(lines, builder);
    }
    // Rocketfuel names its routers; three numbers are more likely a node's position.
    else if (first.size() == 3 && ParseNumber(first[2]) && !ParseNumber(first[1]))
    {
        ReadRocketfuelWeights(lines, builder);
    }
    else
    {
        throw FileFault{lines.GetNumber(),
                        "this is not a wired topology in GraphML, GML, or the format of SNDlib, "
                        "Inet, Orbis or Rocketfuel"};
    }
}

} // namespace ns3::wsn
