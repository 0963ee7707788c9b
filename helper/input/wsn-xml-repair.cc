// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-xml-repair.h"

#include "wsn-file-fault.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <charconv>

namespace ns3::wsn
{

namespace
{

using Utf8 = boost::locale::utf::utf_traits<char>;

constexpr size_t END = std::string_view::npos;
constexpr uint32_t FIRST_MASK = 0xe000; ///< Byte b is masked as this character plus b.
constexpr size_t MAX_MASKS = 10'000'000;
constexpr size_t MAX_COMPARED_ATTRIBUTES = 100;

bool
IsMask(uint32_t code)
{
    return code >= FIRST_MASK && code <= FIRST_MASK + UINT8_MAX;
}

/// \return whether XML 1.0 allows the character (section 2.2), and it cannot be taken for a mask
bool
IsSafe(uint32_t code)
{
    return (code >= ' ' || code == '\t' || code == '\n' || code == '\r') && code != 0xfffe &&
           code != 0xffff && boost::locale::utf::is_valid_codepoint(code) && !IsMask(code);
}

bool
StartsWith(std::string_view text, std::string_view start)
{
    return text.substr(0, start.size()) == start;
}

/// Copies a document from start to end, with its repairs.
class Repairer
{
  public:
    explicit Repairer(std::string_view text)
        : m_rest(text)
    {
        m_out.reserve(text.size());
    }

    std::string Run()
    {
        while (!m_rest.empty())
        {
            if (m_rest[0] != '<')
            {
                CopyMasked(Take(m_rest.find('<')), Context::TEXT);
            }
            else if (StartsWith(m_rest, "<![CDATA["))
            {
                CopyMasked(TakeThrough("]]>"), Context::CDATA);
            }
            else if (StartsWith(m_rest, "<!--"))
            {
                BlankOut("<!--", "-->");
            }
            else if (StartsWith(m_rest, "<?"))
            {
                BlankOut("<?", "?>");
            }
            else if (StartsWith(m_rest, "<!"))
            {
                RefuseDefinitions();
                BlankOut("<!", ">");
            }
            else
            {
                CopyTag();
            }
        }
        return std::move(m_out);
    }

  private:
    enum class Context
    {
        TEXT,
        VALUE,
        CDATA
    };

    std::string_view Take(size_t count)
    {
        const std::string_view taken = m_rest.substr(0, count);
        m_rest.remove_prefix(taken.size());
        return taken;
    }

    /// \return what comes up to the end of `close`, or all that is left
    std::string_view TakeThrough(std::string_view close)
    {
        const size_t at = m_rest.find(close);
        return Take(at == END ? END : at + close.size());
    }

    size_t GetLine() const
    {
        return 1 + std::count(m_out.begin(), m_out.end(), '\n');
    }

    void CopyLineEnds(std::string_view text)
    {
        m_out.append(std::count(text.begin(), text.end(), '\n'), '\n');
    }

    void BlankOut(std::string_view open, std::string_view close)
    {
        Take(open.size());
        const bool isClosed = m_rest.find(close) != END;
        m_out += "<!--";
        CopyLineEnds(TakeThrough(close));
        m_out += isClosed ? "-->" : "";
    }

    void RefuseDefinitions() const
    {
        if (m_rest.substr(0, m_rest.find('>')).find('[') != END)
        {
            throw FileFault{GetLine(), "a DOCTYPE with definitions of its own is not supported"};
        }
    }

    void CopyTag()
    {
        m_names.clear();
        m_out += Take(1);
        while (true)
        {
            const std::string_view before = Take(m_rest.find_first_of("\"'<>"));
            const bool isQuote = StartsWith(m_rest, "\"") || StartsWith(m_rest, "'");
            const size_t close = isQuote ? m_rest.find(m_rest[0], 1) : END;
            if (close == END)
            {
                m_out += before;
                m_out += StartsWith(m_rest, ">") ? Take(1) : "";
                return;
            }
            CopyAttribute(before, Take(close + 1));
        }
    }

    /// `before` is what leads up to the quoted value, and ends in the name and its = sign.
    void CopyAttribute(std::string_view before, std::string_view quoted)
    {
        std::string_view name = before.substr(0, before.find_last_not_of("= \t\n\r") + 1);
        name.remove_prefix(name.find_last_of(" \t\n\r") + 1);
        if (std::count(m_names.begin(), m_names.end(), name) > 0)
        {
            const size_t nameAt = name.data() - before.data();
            m_out += before.substr(0, nameAt);
            CopyLineEnds(before.substr(nameAt));
        }
        else
        {
            m_out += before;
            CopyMasked(quoted, Context::VALUE);
            m_out += ' ';
            if (m_names.size() < MAX_COMPARED_ATTRIBUTES)
            {
                m_names.push_back(name);
            }
        }
        CopyLineEnds(quoted);
    }

    void CopyMasked(std::string_view text, Context context)
    {
        for (size_t at = 0; at < text.size();)
        {
            if (text[at] == '&' && context != Context::CDATA)
            {
                at += CopyReference(text.substr(at));
                continue;
            }
            const char* next = &text[at];
            const uint32_t code = Utf8::decode(next, text.data() + text.size());
            // A parser turns a value's tabs and line ends into spaces.
            const bool isBarred = context == Context::VALUE
                                      ? code == '<' || code < ' '
                                      : context == Context::TEXT && code == '>' && at >= 2 &&
                                            text.substr(at - 2, 2) == "]]";
            if (isBarred || !IsSafe(code))
            {
                Mask(text[at++]);
                continue;
            }
            m_out.append(&text[at], next);
            at = next - text.data();
        }
    }

    /// \return how much of the text, which starts with &, has been copied
    size_t CopyReference(std::string_view text)
    {
        for (const std::string_view known : {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"})
        {
            if (StartsWith(text, known))
            {
                m_out += known;
                return known.size();
            }
        }
        if (!StartsWith(text, "&#"))
        {
            Mask('&');
            return 1;
        }
        const bool isHex = StartsWith(text, "&#x");
        uint32_t code = 0;
        const char* end = text.data() + text.size();
        const auto [stop, error] =
            std::from_chars(text.data() + (isHex ? 3 : 2), end, code, isHex ? 16 : 10);
        if (error != std::errc() || stop == end || *stop != ';' || code > 0x10ffff || IsSafe(code))
        {
            m_out += '&'; // The parser reads it, or says that it is broken.
            return 1;
        }
        std::string bytes;
        Utf8::encode(code, std::back_inserter(bytes));
        for (const char byte : bytes)
        {
            Mask(byte);
        }
        return stop + 1 - text.data();
    }

    void Mask(char byte)
    {
        if (++m_masks > MAX_MASKS)
        {
            CheckLimit(m_masks, MAX_MASKS, "stray bytes in XML", GetLine());
        }
        Utf8::encode(FIRST_MASK + static_cast<uint8_t>(byte), std::back_inserter(m_out));
    }

    std::string_view m_rest;
    std::string m_out;
    std::vector<std::string_view> m_names; ///< Of the present tag's attributes.
    size_t m_masks{0};
};

} // namespace

std::string
RepairXml(std::string_view text)
{
    return Repairer(text).Run();
}

std::string
UnmaskXml(std::string_view text)
{
    std::string plain;
    const char* end = text.data() + text.size();
    for (const char* next = text.data(); next != end;)
    {
        const char* start = next;
        if (const uint32_t code = Utf8::decode(next, end); IsMask(code))
        {
            plain += static_cast<char>(code - FIRST_MASK);
        }
        else
        {
            plain.append(start, next);
        }
    }
    return plain;
}

} // namespace ns3::wsn
