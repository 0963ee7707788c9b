// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-xml-tree.h"

#include "wsn-file-fault.h"

#ifdef WSN_WITHOUT_EXPAT

namespace ns3::wsn
{

XmlTree::XmlTree(const std::string& /* text */)
{
    throw FileFault{0,
                    "this is XML, and this build has no expat to read it; install that (Debian: "
                    "libexpat1-dev) and build again"};
}

} // namespace ns3::wsn

#else

#include "wsn-xml-repair.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/locale/utf.hpp>
#include <exception>
#include <expat.h>
#include <memory>

namespace ns3::wsn
{

namespace
{

constexpr size_t MAX_PARTS = 10'000'000;
constexpr const char* PARTS = "XML elements, attributes and texts";
constexpr size_t MAX_BYTES = 1 << 30; ///< What expat's buffer holds; no file comes to as much.
constexpr size_t SHORT_ELEMENT_BYTES = 20;
constexpr size_t END = std::string::npos;

bool
IsBlank(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

size_t
LineAt(std::string_view text, size_t offset)
{
    const std::string_view before = text.substr(0, offset);
    return 1 + std::count(before.begin(), before.end(), '\n');
}

/// \return " in " and the line with this number, or nothing if it is too long for a message
std::string
ShowLine(std::string_view text, size_t number)
{
    constexpr size_t LONGEST_SHOWN = 120;
    for (; number > 1; --number)
    {
        text.remove_prefix(text.find('\n') + 1);
    }
    text = text.substr(0, text.find('\n'));
    text.remove_prefix(std::find_if_not(text.begin(), text.end(), IsBlank) - text.begin());
    return text.empty() || text.size() > LONGEST_SHOWN ? "" : " in " + Quote(std::string(text));
}

/// \return the text in UTF-8, if it is not that already and its declaration says Latin-1
std::optional<std::string>
ConvertLatin1(const std::string& text)
{
    const std::string declaration =
        boost::to_lower_copy(text.substr(0, std::min<size_t>(text.find('>'), 200)));
    const bool latin1 =
        declaration.find("iso-8859-1\"") != END || declaration.find("iso-8859-1'") != END;
    if (!latin1 || IsUtf8(text))
    {
        return std::nullopt;
    }
    std::string utf8;
    for (const uint8_t c : text)
    {
        boost::locale::utf::utf_traits<char>::encode(c, std::back_inserter(utf8));
    }
    return utf8;
}

/// expat holds all of a tag's attributes before it reports any, so they are bounded beforehand.
void
CheckForHugeTag(std::string_view text)
{
    // No tag holds a <, and each attribute has an = and a quote. A stretch with too many of
    // those is so long that it covers one of the probes.
    for (size_t probe = MAX_PARTS; probe < text.size(); probe += MAX_PARTS)
    {
        const size_t start = text.rfind('<', probe) + 1;
        const std::string_view stretch = text.substr(start, text.find('<', start) - start);
        const auto count = [stretch](char c) {
            return std::count(stretch.begin(), stretch.end(), c);
        };
        const size_t attributes = std::min(count('='), (count('"') + count('\'')) / 2);
        if (attributes > MAX_PARTS)
        {
            CheckLimit(attributes, MAX_PARTS, PARTS, LineAt(text, start));
        }
        probe = std::max(probe, start + stretch.size());
    }
}

/// \return whether a value in the tag has a tab or a line end, which expat turns into a space
bool
HasBreakInValue(std::string_view tag)
{
    char quote = 0;
    for (const char c : tag)
    {
        if (quote == 0)
        {
            quote = c == '"' || c == '\'' ? c : quote;
        }
        else if (c == quote)
        {
            quote = 0;
        }
        else if (c != ' ' && IsBlank(c))
        {
            return true;
        }
    }
    return false;
}

/// One run of expat over a text, which fills a tree.
class TreeBuilder
{
  public:
    TreeBuilder(std::string_view text, bool isRepaired, XmlTree& tree)
        : m_text(text),
          m_isRepaired(isRepaired),
          m_tree(tree),
          // The text is decoded already, whatever its declaration says.
          m_parser(XML_ParserCreate("UTF-8"), XML_ParserFree)
    {
        if (!m_parser)
        {
            throw std::bad_alloc();
        }
        XML_SetUserData(m_parser.get(), this);
        XML_SetElementHandler(m_parser.get(),
                              Forward<&TreeBuilder::OpenElement>,
                              Forward<&TreeBuilder::CloseElement>);
        XML_SetCharacterDataHandler(m_parser.get(), Forward<&TreeBuilder::AddText>);
        XML_SetStartDoctypeDeclHandler(m_parser.get(), Forward<&TreeBuilder::StopAtDoctype>);
    }

    /**
     * \return whether the tree is complete; if not, GetFault says why
     * \throws FileFault if a limit is passed
     */
    bool Run()
    {
        CheckLimit(m_text.size(), MAX_BYTES, "bytes of XML", 0);
        CheckForHugeTag(m_text);
        m_tree.elements.clear();
        m_tree.attributes.clear();
        m_tree.characters.clear();
        m_tree.characters.reserve(m_text.size());
        m_tree.elements.reserve(std::min(m_text.size() / SHORT_ELEMENT_BYTES, MAX_PARTS));
        const XML_Status status =
            XML_Parse(m_parser.get(), m_text.data(), static_cast<int>(m_text.size()), XML_TRUE);
        if (m_thrown)
        {
            std::rethrow_exception(m_thrown);
        }
        if (XML_GetErrorCode(m_parser.get()) == XML_ERROR_NO_MEMORY)
        {
            throw std::bad_alloc();
        }
        return status == XML_STATUS_OK;
    }

    /// \return why Run failed, in the terms of the text as it was before any repair
    FileFault GetFault(std::string_view original) const
    {
        const XML_Error error = XML_GetErrorCode(m_parser.get());
        const size_t offset = std::min(GetOffset(), m_text.size());
        const auto broken = [this](size_t at, const std::string& cause) {
            return FileFault{LineAt(m_text, at), "the XML is broken: " + cause};
        };
        switch (error)
        {
        case XML_ERROR_TAG_MISMATCH:
            return broken(offset, "this closing tag does not match " + DescribeOpenElement());
        case XML_ERROR_NO_ELEMENTS:
            return m_depth == 0 ? FileFault{0, "the XML has no root element"}
                                : broken(END,
                                         "it ends inside " + DescribeOpenElement() +
                                             "; is the file cut short?");
        case XML_ERROR_UNCLOSED_TOKEN:
        case XML_ERROR_UNCLOSED_CDATA_SECTION:
        case XML_ERROR_PARTIAL_CHAR:
            return broken(
                END,
                "it ends inside a tag, a comment or a CDATA section; is the file cut short?");
        case XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
            return broken(offset,
                          m_text[offset] == '<' && m_text.substr(offset, 2) != "<!"
                              ? "there is a second root element"
                              : "there is text after the root element");
        case XML_ERROR_INVALID_TOKEN:
        case XML_ERROR_SYNTAX:
            return broken(offset,
                          "a character is out of place" +
                              ShowLine(original, LineAt(m_text, offset)));
        default:
            return broken(offset, XML_ErrorString(error));
        }
    }

  private:
    /// An element whose closing tag is still to come.
    struct OpenedElement
    {
        size_t index{0};
        std::string text;
    };

    /// Calls a method for expat. That is written in C, so no exception may pass through it.
    template <auto METHOD, typename... Arguments>
    static void Forward(void* builder, Arguments... arguments)
    {
        auto& self = *static_cast<TreeBuilder*>(builder);
        try
        {
            // expat may call again after it is told to stop.
            if (!self.m_isStopped)
            {
                (self.*METHOD)(arguments...);
            }
        }
        catch (...)
        {
            self.m_thrown = std::current_exception();
            self.Stop();
        }
    }

    void Stop()
    {
        m_isStopped = true;
        XML_StopParser(m_parser.get(), XML_FALSE);
    }

    /// No DOCTYPE is ever parsed, so no entity is defined or loaded. RepairXml deals with it.
    void StopAtDoctype(const char*, const char*, const char*, int)
    {
        Stop();
    }

    void OpenElement(const char* name, const char** attributes)
    {
        CountPart();
        XmlTree::Element& element = m_tree.elements.emplace_back();
        element.line = CountLines();
        CheckLimit(m_depth + 1, MAX_FILE_NESTING, "levels of nesting", element.line);
        const std::string_view fullName(name);
        element.name = Store(fullName.substr(fullName.find(':') + 1));
        element.firstAttribute = m_tree.attributes.size();
        bool hasSpace = false;
        for (; *attributes; attributes += 2, ++element.attributeCount)
        {
            CountPart();
            const std::string_view value(attributes[1]);
            m_tree.attributes.push_back({Store(attributes[0]), StoreUnmasked(value)});
            hasSpace = hasSpace || value.find(' ') != END;
        }
        if (hasSpace &&
            HasBreakInValue(m_text.substr(GetOffset(), XML_GetCurrentByteCount(m_parser.get()))))
        {
            Stop(); // RepairXml keeps the value as it was written.
        }
        OpenedElement& opened = m_opened[m_depth++];
        opened.index = m_tree.elements.size() - 1;
        opened.text.clear();
        m_isTextCounted = false;
    }

    void CloseElement(const char* /* name */)
    {
        OpenedElement& opened = m_opened[--m_depth];
        while (!opened.text.empty() && IsBlank(opened.text.back()))
        {
            opened.text.pop_back();
        }
        XmlTree::Element& element = m_tree.elements[opened.index];
        element.text = StoreUnmasked(opened.text);
        element.descendants = m_tree.elements.size() - 1 - opened.index;
        m_isTextCounted = false;
    }

    /// expat hands over a text in pieces.
    void AddText(const char* piece, int size)
    {
        const char* end = piece + size;
        const char* word = std::find_if_not(piece, end, IsBlank);
        std::string& text = m_opened[m_depth - 1].text;
        const char* start = text.empty() ? word : piece;
        text.append(start, end - start);
        if (word != end && !m_isTextCounted)
        {
            m_isTextCounted = true;
            CountPart();
        }
    }

    XmlTree::Span Store(std::string_view text)
    {
        const XmlTree::Span span{static_cast<uint32_t>(m_tree.characters.size()),
                                 static_cast<uint32_t>(text.size())};
        m_tree.characters += text;
        return span;
    }

    XmlTree::Span StoreUnmasked(std::string_view text)
    {
        return m_isRepaired ? Store(UnmaskXml(text)) : Store(text);
    }

    void CountPart()
    {
        if (++m_parts > MAX_PARTS)
        {
            CheckLimit(m_parts, MAX_PARTS, PARTS, CountLines());
        }
    }

    size_t GetOffset() const
    {
        return XML_GetCurrentByteIndex(m_parser.get());
    }

    /// \return the line that the parser has come to; expat's own count is slower
    size_t CountLines()
    {
        const std::string_view passed = m_text.substr(0, GetOffset());
        for (size_t at = m_countedTo; (at = passed.find('\n', at)) != END; ++at)
        {
            ++m_line;
        }
        m_countedTo = passed.size();
        return m_line;
    }

    std::string DescribeOpenElement() const
    {
        const XmlTree::Element& element = m_tree.elements[m_opened[m_depth - 1].index];
        return "the " + Quote(std::string(m_tree.Get(element.name))) + " of line " +
               std::to_string(element.line);
    }

    std::string_view m_text;
    bool m_isRepaired;
    XmlTree& m_tree;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> m_parser;
    std::array<OpenedElement, MAX_FILE_NESTING> m_opened;
    size_t m_depth{0};
    size_t m_parts{0};
    bool m_isTextCounted{false}; ///< Whether the text since the last tag is among the parts.
    size_t m_line{1};
    size_t m_countedTo{0};
    bool m_isStopped{false};
    std::exception_ptr m_thrown;
};

} // namespace

XmlTree::XmlTree(const std::string& text)
{
    const std::optional<std::string> converted = ConvertLatin1(text);
    const std::string& utf8 = converted ? *converted : text;
    if (TreeBuilder(utf8, false, *this).Run())
    {
        return;
    }
    const std::string repaired = RepairXml(utf8);
    if (TreeBuilder builder(repaired, true, *this); !builder.Run())
    {
        throw builder.GetFault(utf8);
    }
}

} // namespace ns3::wsn

#endif // WSN_WITHOUT_EXPAT
