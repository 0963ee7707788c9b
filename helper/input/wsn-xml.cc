// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-xml.h"

#include "wsn-file-fault.h"

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
// The parser beneath Boost's read_xml and read_graphml. Both of those lose the lines of elements,
// and the second needs a compiled library.
#include <boost/property_tree/detail/rapidxml.hpp>
#include <string_view>

namespace ns3::wsn
{

namespace
{

namespace rapidxml = boost::property_tree::detail::rapidxml;
using XmlNode = rapidxml::xml_node<char>;

constexpr size_t MAX_PARTS = 10'000'000;
constexpr const char* BLANKS = " \t\n\r";
constexpr size_t END = std::string::npos;

size_t
LineAt(const std::string& text, size_t offset)
{
    return 1 + std::count(text.data(), text.data() + std::min(offset, text.size()), '\n');
}

/// Bounds the parser's recursion and memory, by finding the tags just where it will.
class SizeCheck
{
  public:
    explicit SizeCheck(const std::string& text)
        : m_text(text)
    {
    }

    void Run()
    {
        while ((m_at = m_text.find('<', m_at)) != END)
        {
            if (Take("<!--"))
            {
                SkipPast("-->");
            }
            else if (Take("<![CDATA["))
            {
                CountPart();
                SkipPast("]]>");
            }
            else if (Take("<?"))
            {
                SkipPast("?>");
            }
            else if (Take("<!"))
            {
                SkipDeclaration();
            }
            else if (Take("</"))
            {
                m_depth -= m_depth > 0 ? 1 : 0;
            }
            else
            {
                SkipStartTag();
            }
            // Text between tags takes memory too.
            const size_t next = m_text.find_first_not_of(BLANKS, m_at);
            if (next != END && m_text[next] != '<')
            {
                CountPart();
            }
        }
    }

  private:
    bool Take(std::string_view start)
    {
        const bool found = m_text.compare(m_at, start.size(), start) == 0;
        m_at += found ? start.size() : 0;
        return found;
    }

    void SkipPast(std::string_view end)
    {
        m_at = m_text.find(end, m_at);
        m_at = m_at == END ? END : m_at + end.size();
    }

    void SkipDeclaration()
    {
        const size_t end = m_text.find_first_of("[>", m_at);
        if (end != END && m_text[end] == '[')
        {
            throw FileFault{LineAt(m_text, m_at),
                            "a DOCTYPE with definitions of its own is not supported"};
        }
        m_at = end == END ? END : end + 1;
    }

    void SkipStartTag()
    {
        if (std::string_view(BLANKS).find(m_text[m_at + 1]) != END)
        {
            m_at = END; // The parser stops here too, and says why.
            return;
        }
        CountPart();
        if (++m_depth > MAX_FILE_NESTING)
        {
            CheckLimit(m_depth, MAX_FILE_NESTING, "levels of nesting", LineAt(m_text, m_at));
        }
        // To the parser, a quote in a name opens nothing.
        m_at = m_text.find_first_of(" \t\n\r/>?", m_at);
        while ((m_at = m_text.find_first_of("=>", m_at)) != END && m_text[m_at] == '=')
        {
            CountPart();
            m_at = m_text.find_first_not_of(BLANKS, m_at + 1);
            if (m_at != END && (m_text[m_at] == '"' || m_text[m_at] == '\''))
            {
                SkipPast(std::string_view(&m_text[m_at++], 1));
            }
        }
        if (m_at != END)
        {
            m_depth -= m_text[m_at - 1] == '/' ? 1 : 0;
            ++m_at;
        }
    }

    void CountPart()
    {
        if (++m_parts > MAX_PARTS)
        {
            CheckLimit(m_parts,
                       MAX_PARTS,
                       "XML elements, attributes and texts",
                       LineAt(m_text, m_at));
        }
    }

    const std::string& m_text;
    size_t m_at{0};
    size_t m_depth{0};
    size_t m_parts{0};
};

/// \return the text in UTF-8, if its declaration says that it is in Latin-1
std::string
Decode(const std::string& text)
{
    std::string declaration = text.substr(0, std::min<size_t>(text.find('>'), 200));
    std::transform(declaration.begin(), declaration.end(), declaration.begin(), [](uint8_t c) {
        return std::tolower(c);
    });
    const bool latin1 =
        declaration.find("iso-8859-1\"") != END || declaration.find("iso-8859-1'") != END;
    if (!latin1 || IsUtf8(text))
    {
        return text;
    }
    std::string utf8;
    for (const uint8_t c : text)
    {
        boost::locale::utf::utf_traits<char>::encode(c, std::back_inserter(utf8));
    }
    return utf8;
}

std::string_view
NameOf(const XmlNode* node)
{
    const std::string_view name(node->name(), node->name_size());
    return name.substr(name.find(':') + 1);
}

} // namespace

struct XmlElement::Document
{
    std::string text;
    std::string buffer; ///< A copy of the text, which the parser rewrites and points into.
    rapidxml::xml_document<char> tree;
    size_t knownOffset{0};
    size_t knownLine{1};
};

XmlElement::XmlElement(std::shared_ptr<Document> document, const void* node)
    : m_document(std::move(document)),
      m_node(node)
{
}

bool
XmlElement::IsXml(const std::string& text)
{
    const size_t first = text.find_first_not_of(BLANKS);
    return first != END && text[first] == '<';
}

XmlElement
XmlElement::Parse(const std::string& text)
{
    SizeCheck(text).Run();
    auto document = std::make_shared<Document>();
    document->text = Decode(text);
    document->buffer = document->text;
    try
    {
        document->tree.parse<rapidxml::parse_validate_closing_tags>(document->buffer.data());
    }
    catch (const rapidxml::parse_error& error)
    {
        throw FileFault{LineAt(document->text, error.where<char>() - document->buffer.data()),
                        std::string("the XML is broken: ") + error.what()};
    }
    const std::vector<XmlElement> roots = XmlElement(document, &document->tree).GetChildren();
    if (roots.size() != 1)
    {
        throw FileFault{roots.empty() ? 0 : roots[1].GetLine(),
                        "the XML has " + Counted(roots.size(), "root element") + ", not one"};
    }
    return roots.front();
}

std::string
XmlElement::GetName() const
{
    return std::string(NameOf(static_cast<const XmlNode*>(m_node)));
}

std::string
XmlElement::GetText() const
{
    std::string text;
    for (const XmlNode* part = static_cast<const XmlNode*>(m_node)->first_node(); part;
         part = part->next_sibling())
    {
        if (part->type() == rapidxml::node_data || part->type() == rapidxml::node_cdata)
        {
            text.append(part->value(), part->value_size());
        }
    }
    text.erase(text.find_last_not_of(BLANKS) + 1);
    return text.erase(0, text.find_first_not_of(BLANKS));
}

std::optional<std::string>
XmlElement::FindAttribute(const std::string& name) const
{
    const auto* attribute = static_cast<const XmlNode*>(m_node)->first_attribute(name.c_str());
    if (!attribute)
    {
        return std::nullopt;
    }
    return std::string(attribute->value(), attribute->value_size());
}

std::vector<XmlElement>
XmlElement::GetChildren(const std::string& name) const
{
    std::vector<XmlElement> children;
    for (const XmlNode* child = static_cast<const XmlNode*>(m_node)->first_node(); child;
         child = child->next_sibling())
    {
        if (child->type() == rapidxml::node_element && (name.empty() || NameOf(child) == name))
        {
            children.push_back({m_document, child});
        }
    }
    return children;
}

std::optional<XmlElement>
XmlElement::FindChild(const std::string& name) const
{
    const std::vector<XmlElement> children = GetChildren(name);
    return children.empty() ? std::nullopt : std::optional(children.front());
}

size_t
XmlElement::GetLine() const
{
    Document& document = *m_document;
    const size_t offset = static_cast<const XmlNode*>(m_node)->name() - document.buffer.data();
    const auto [from, to] = std::minmax(offset, document.knownOffset);
    const size_t lines = std::count(&document.text[from], &document.text[to], '\n');
    document.knownLine += offset > document.knownOffset ? lines : -lines;
    document.knownOffset = offset;
    return document.knownLine;
}

} // namespace ns3::wsn
