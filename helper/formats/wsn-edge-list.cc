// SPDX-License-Identifier: GPL-2.0-only
//
// ns-3's readers stop at a line that they do not understand, or repeat the one before, and say
// nothing. So each line is checked here, and they are given a tidy copy.

#include "wsn-wired-formats.h"

#include "ns3/inet-topology-reader.h"
#include "ns3/names.h"
#include "ns3/node-container.h"
#include "ns3/node-list.h"
#include "ns3/orbis-topology-reader.h"
#include "ns3/rocketfuel-topology-reader.h"
#include "ns3/simulator.h"
#include "ns3/wsn-temporary-file.h"
#include "ns3/wsn-text-lines.h"

#include <algorithm>
#include <set>

namespace ns3::wsn
{

namespace
{

using Words = std::vector<std::string>;

/// A checked file, as one of ns-3's readers wants it.
struct TidyCopy
{
    Ptr<TopologyReader> reader;
    std::string text;
    std::vector<size_t> lines; ///< Of each link that the reader should find.
    bool listsBothWays{false};
};

bool
IsWhole(const std::string& word)
{
    return !word.empty() && word.size() < 10 &&
           word.find_first_not_of("0123456789") == std::string::npos;
}

void
AddLink(TidyCopy& copy, size_t line)
{
    CheckLimit(copy.lines.size() + 1, MAX_FILE_LINKS, "links", line);
    copy.lines.push_back(line);
}

void
AddIfNew(WiredBuilder& builder, const std::string& id, size_t line)
{
    // From some releases on, ns-3's readers use an id as a path in its Names.
    if (id.find('/') != std::string::npos)
    {
        throw FileFault{line, "the id " + Quote(id) + " has a /, which ns-3 cannot take"};
    }
    if (!builder.HasNode(id))
    {
        builder.AddNode(line, id, {});
    }
}

/// A line "nodes links", then "id x y" for each node, then "from to weight" for each link.
TidyCopy
CheckInet(TextLines lines, WiredBuilder& builder)
{
    const Words counts = lines.GetWords();
    const size_t first = lines.GetNumber();
    const size_t nodes = std::stoul(counts[0]);
    const size_t links = std::stoul(counts[1]);
    CheckLimit(nodes, MAX_FILE_NODES, "nodes", first);
    CheckLimit(links, MAX_FILE_LINKS, "links", first);
    // The reader skips the nodes' lines.
    TidyCopy copy{CreateObject<InetTopologyReader>(), "0 " + counts[1] + "\n", {}};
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
        AddLink(copy, line);
        copy.text += words[0] + " " + words[1] + " 1\n";
    }
    if (row != nodes + links)
    {
        throw FileFault{first,
                        Counted(nodes, "node") + " and " + Counted(links, "link") +
                            " are announced, but " + Counted(row, "line") + " follow"};
    }
    return copy;
}

/**
 * Orbis has "from to" on each line; Rocketfuel's weights add a number. The Orbis reader takes
 * both, because Rocketfuel's own needs time that grows with the square of the links.
 */
TidyCopy
CheckPairs(TextLines lines, WiredBuilder& builder)
{
    const size_t columns = lines.GetWords().size();
    TidyCopy copy{CreateObject<OrbisTopologyReader>(), "", {}, columns == 3};
    do
    {
        const Words words = lines.GetWords();
        const size_t line = lines.GetNumber();
        if (words.size() != columns || !(columns == 3 ? ParseNumber(words[2]).has_value()
                                                      : IsWhole(words[0]) && IsWhole(words[1])))
        {
            throw FileFault{line,
                            columns == 3 ? "a link of a Rocketfuel file should be: from to weight"
                                         : "a link of an Orbis file should be two whole numbers"};
        }
        AddIfNew(builder, words[0], line);
        AddIfNew(builder, words[1], line);
        AddLink(copy, line);
        copy.text += words[0] + " " + words[1] + "\n";
    } while (lines.NextStatement());
    return copy;
}

/// "id @place ... -> <neighbour> ... {external} ... =name rN", where r0 is the ISP's own router.
TidyCopy
CheckRocketfuelMap(TextLines lines, WiredBuilder& builder, Warnings& warnings)
{
    TidyCopy copy{CreateObject<RocketfuelTopologyReader>(), "", {}, true};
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
        AddIfNew(builder, words[0], line);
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
            AddIfNew(builder, id, line);
            AddLink(copy, line);
            // One to a line: the reader's regular expression recurses for each character.
            copy.text += words[0] + " @x (1) -> " + *word + " =x r0\n";
        }
    } while (lines.NextStatement());
    if (outside > 0)
    {
        warnings.push_back("left out the lines of " + Counted(outside, "router") +
                           " beyond radius r0");
    }
    return copy;
}

/// \return the ids at the two ends of each link, and leaves as little as it can of the Nodes
std::vector<std::pair<std::string, std::string>>
RunReader(TidyCopy& copy)
{
    const bool unused = NodeList::GetNNodes() == 0 && Simulator::IsFinished() && Now().IsZero();
    const TemporaryFile file(copy.text);
    copy.reader->SetFileName(file.GetPath());
    const NodeContainer nodes = copy.reader->Read();
    std::vector<std::pair<std::string, std::string>> links;
    for (auto link = copy.reader->LinksBegin(); link != copy.reader->LinksEnd(); ++link)
    {
        links.emplace_back(link->GetFromNodeName(), link->GetToNodeName());
    }
    if (unused)
    {
        Names::Clear();
        Simulator::Destroy();
        return links;
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        // A name that is taken would abort the next reading.
        if (const std::string name = Names::FindName(*node); !name.empty())
        {
            Names::Rename(name, "unused-" + std::to_string((*node)->GetId()));
        }
    }
    return links;
}

TidyCopy
Check(const std::string& text, WiredBuilder& builder, Warnings& warnings)
{
    TextLines lines(text);
    if (!lines.NextStatement())
    {
        throw FileFault{0, "the file is empty"};
    }
    const Words first = lines.GetWords();
    if (first.size() > 2 && first[1][0] == '@')
    {
        return CheckRocketfuelMap(lines, builder, warnings);
    }
    if (first.size() == 2 && IsWhole(first[0]) && IsWhole(first[1]))
    {
        TextLines second = lines;
        const bool isInet = second.NextStatement() && second.GetWords().size() == 3;
        return isInet ? CheckInet(lines, builder) : CheckPairs(lines, builder);
    }
    // Rocketfuel names its routers; three numbers are more likely a node's position.
    if (first.size() == 3 && ParseNumber(first[2]) && !ParseNumber(first[1]))
    {
        return CheckPairs(lines, builder);
    }
    throw FileFault{lines.GetNumber(),
                    "this is not a wired topology in GraphML, GML, or the format of SNDlib, Inet, "
                    "Orbis or Rocketfuel"};
}

} // namespace

void
ReadEdgeList(const std::string& text, WiredBuilder& builder, Warnings& warnings)
{
    TidyCopy copy = Check(text, builder, warnings);
    const auto links = RunReader(copy);
    if (links.size() != copy.lines.size())
    {
        throw FileFault{0,
                        "ns-3 read " + std::to_string(links.size()) + " of the " +
                            Counted(copy.lines.size(), "link")};
    }
    std::set<std::pair<std::string, std::string>> seen;
    for (size_t i = 0; i < links.size(); ++i)
    {
        const auto& [from, to] = links[i];
        if (!copy.listsBothWays || seen.insert(std::minmax(from, to)).second)
        {
            builder.AddEdge(copy.lines[i], from, to, false, {});
        }
    }
}

} // namespace ns3::wsn
