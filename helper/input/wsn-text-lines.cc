// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-text-lines.h"

#include "wsn-file-fault.h"

namespace ns3::wsn
{

namespace
{

constexpr std::string_view BLANKS = " \t\v\f";

} // namespace

TextLines::TextLines(std::string_view text)
    : m_rest(text)
{
}

bool
TextLines::Next()
{
    while (!m_rest.empty())
    {
        const size_t empty = std::min(m_rest.find_first_not_of('\n'), m_rest.size() - 1);
        m_number += empty;
        m_rest.remove_prefix(empty);
        m_line = m_rest.substr(0, m_rest.find('\n'));
        m_rest.remove_prefix(std::min(m_line.size() + 1, m_rest.size()));
        CheckLimit(m_line.size(), MAX_BYTES, "bytes in a line", ++m_number);
        if (m_line.find_first_not_of(BLANKS) != std::string::npos)
        {
            return true;
        }
    }
    m_line = {};
    return false;
}

bool
TextLines::NextStatement()
{
    while (Next() && IsComment())
    {
    }
    return !m_line.empty();
}

std::string_view
TextLines::GetText() const
{
    return m_line;
}

size_t
TextLines::GetNumber() const
{
    return m_number;
}

bool
TextLines::IsComment() const
{
    return !m_line.empty() && m_line[m_line.find_first_not_of(BLANKS)] == '#';
}

std::vector<std::string>
TextLines::GetWords(std::string_view signs) const
{
    std::vector<std::string> words;
    bool inWord = false;
    for (const char c : m_line)
    {
        const bool isBlank = BLANKS.find(c) != std::string::npos;
        const bool isSign = signs.find(c) != std::string::npos;
        if (!isBlank)
        {
            (inWord && !isSign ? words.back() : words.emplace_back()) += c;
        }
        inWord = !isBlank && !isSign;
    }
    return words;
}

} // namespace ns3::wsn
