// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-wired-formats.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <string_view>

namespace ns3::wsn
{

namespace
{

using Properties = WiredBuilder::Properties;

constexpr size_t MAX_KEY_BYTES = 254;

/// \return a GML string with its character references, such as &#252; and &amp;, replaced
std::string
Unescape(std::string_view text)
{
    constexpr size_t LONGEST_REFERENCE = 10;
    static const std::map<std::string_view, uint32_t> named{{"amp", '&'},
                                                            {"quot", '"'},
                                                            {"apos", '\''},
                                                            {"lt", '<'},
                                                            {"gt", '>'}};
    std::string plain;
    for (size_t i = 0; i < text.size(); ++i)
    {
        const size_t length =
            text[i] == '&' ? text.substr(i + 1, LONGEST_REFERENCE).find(';') : std::string::npos;
        uint32_t code = 0;
        if (length != std::string::npos)
        {
            const std::string_view name = text.substr(i + 1, length);
            if (named.count(name) > 0)
            {
                code = named.at(name);
            }
            else if (length > 1 && name[0] == '#')
            {
                const bool hex = name[1] == 'x';
                std::from_chars(name.data() + (hex ? 2 : 1),
                                name.data() + length,
                                code,
                                hex ? 16 : 10);
            }
        }
        if (code == 0 || !boost::locale::utf::is_valid_codepoint(code))
        {
            plain += text[i];
            continue;
        }
        boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(plain));
        i += length + 1;
    }
    return plain;
}

/// Cuts GML into words, strings with their quotes, and brackets.
class Lexer
{
  public:
    explicit Lexer(std::string_view text)
        : m_rest(text)
    {
    }

    /// \return the next token; empty at the end
    std::string_view Next()
    {
        Take(m_rest.find_first_not_of(" \t\n"));
        while (!m_rest.empty() && m_rest[0] == '#')
        {
            Take(m_rest.find('\n'));
            Take(m_rest.find_first_not_of(" \t\n"));
        }
        if (m_rest.empty() || m_rest[0] == '[' || m_rest[0] == ']')
        {
            return Take(1);
        }
        if (m_rest[0] != '"')
        {
            return Take(m_rest.find_first_of(" \t\n[]\""));
        }
        const size_t close = m_rest.find('"', 1);
        return Take(close == std::string::npos ? 1 : close + 1);
    }

    size_t GetLine() const
    {
        return m_line;
    }

  private:
    std::string_view Take(size_t count)
    {
        const std::string_view taken = m_rest.substr(0, count);
        m_rest.remove_prefix(taken.size());
        m_line += std::count(taken.begin(), taken.end(), '\n');
        return taken;
    }

    std::string_view m_rest;
    size_t m_line{1};
};

/// Follows the lists that are open, and hands each node and edge to the builder as it closes.
class GraphReader
{
  public:
    explicit GraphReader(WiredBuilder& builder)
        : m_builder(builder)
    {
    }

    void Open(const std::string& key, size_t line)
    {
        CheckLimit(m_open.size() + 1, MAX_FILE_NESTING, "levels of nesting", line);
        if (m_open.empty() && key == "graph" && ++m_graphs > 1)
        {
            throw FileFault{line, "a second graph starts; a file may hold only one"};
        }
        if (m_open.empty() && (key == "node" || key == "edge"))
        {
            throw FileFault{line, "this " + key + " is outside the graph; is there a ] too many?"};
        }
        m_open.push_back({key, line});
        if (m_open.size() > 2 && IsInItem() && (key == "node" || key == "edge"))
        {
            throw FileFault{m_open[1].line, "a [ is not closed before the next " + key};
        }
    }

    void Set(const std::string& key, std::string_view value, size_t line)
    {
        if (m_open.size() == 1 && m_open[0].key == "graph" && key == "directed")
        {
            if (m_edges > 0 && value == "1")
            {
                throw FileFault{line, "'directed' must come before the edges"};
            }
            m_directed = value == "1";
        }
        else if (m_open.size() == 2 && IsInItem())
        {
            const bool names = key == "id" || key == "source" || key == "target";
            if ((names || WiredBuilder::IsKnown(key)) &&
                !m_item.emplace(key, Unescape(value)).second)
            {
                throw FileFault{line, "the " + m_open[1].key + " has a second " + Quote(key)};
            }
        }
        else if (m_open.size() == 3 && IsInItem() && m_open[2].key == "graphics" &&
                 (key == "x" || key == "y"))
        {
            m_item["screen" + key] = value;
        }
    }

    void Close(size_t line)
    {
        if (m_open.empty())
        {
            throw FileFault{line, "a ] closes nothing"};
        }
        if (m_open.size() == 2 && IsInItem())
        {
            if (m_open[1].key == "node")
            {
                m_builder.AddNode(m_open[1].line, m_item["id"], m_item);
            }
            else
            {
                m_builder.AddEdge(m_open[1].line,
                                  m_item["source"],
                                  m_item["target"],
                                  m_directed,
                                  m_item);
                ++m_edges;
            }
            m_item.clear();
        }
        m_open.pop_back();
    }

    void Finish() const
    {
        if (!m_open.empty())
        {
            throw FileFault{m_open.back().line, "a [ is never closed; is the file cut short?"};
        }
    }

  private:
    struct List
    {
        std::string key;
        size_t line;
    };

    bool IsInItem() const
    {
        return m_open[0].key == "graph" && (m_open[1].key == "node" || m_open[1].key == "edge");
    }

    WiredBuilder& m_builder;
    std::vector<List> m_open;
    Properties m_item;
    size_t m_graphs{0};
    size_t m_edges{0};
    bool m_directed{false};
};

} // namespace

bool
IsGml(const std::string& text)
{
    // Only a few keys, such as Creator and Version, come before the graph.
    constexpr int MOST_TOKENS_BEFORE = 100;
    Lexer lexer(text);
    for (int i = 0; i < MOST_TOKENS_BEFORE; ++i)
    {
        const std::string word(lexer.Next().substr(0, MAX_KEY_BYTES));
        if (WiredBuilder::Normalise(word) == "graph" && lexer.Next() == "[")
        {
            return true;
        }
    }
    return false;
}

void
ReadGml(const std::string& text, WiredBuilder& builder)
{
    Lexer lexer(text);
    GraphReader reader(builder);
    for (std::string_view word = lexer.Next(); !word.empty(); word = lexer.Next())
    {
        const size_t line = lexer.GetLine();
        if (word == "]")
        {
            reader.Close(line);
            continue;
        }
        CheckLimit(word.size(), MAX_KEY_BYTES, "bytes in a key", line);
        if (std::isalpha(static_cast<uint8_t>(word[0])) == 0 && word[0] != '_')
        {
            throw FileFault{line, Quote(std::string(word)) + " stands where a key should"};
        }
        const std::string key = WiredBuilder::Normalise(std::string(word));
        const std::string_view value = lexer.Next();
        if (value.empty() || value == "]" || value == "\"")
        {
            throw FileFault{line,
                            value == "\"" ? "a quote is never closed"
                                          : Quote(std::string(word)) + " has no value"};
        }
        if (value == "[")
        {
            reader.Open(key, line);
        }
        else
        {
            reader.Set(key, value[0] == '"' ? value.substr(1, value.size() - 2) : value, line);
        }
    }
    reader.Finish();
}

} // namespace ns3::wsn
