// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-json.h"

#include "wsn-input.h"

#include <boost/locale/encoding_utf.hpp>
#include <cmath>

namespace ns3::wsn
{

namespace
{

std::string
DumpString(const std::string& text)
{
    std::string out = "\"";
    for (char c : boost::locale::conv::utf_to_utf<char>(text))
    {
        if (c == '"' || c == '\\')
        {
            out += {'\\', c};
        }
        else if (static_cast<unsigned char>(c) < ' ')
        {
            out += {'\\', 'u', '0', '0', "01"[c >> 4], "0123456789abcdef"[c & 0xf]};
        }
        else
        {
            out += c;
        }
    }
    return out + '"';
}

std::string
DumpLines(const std::vector<std::string>& lines, char open, char close, int depth)
{
    std::string out(1, open);
    const std::string indent = "\n" + std::string(2 * static_cast<size_t>(depth), ' ');
    for (const std::string& line : lines)
    {
        out.append(out.size() > 1 ? "," : "").append(indent).append("  ").append(line);
    }
    return out + (lines.empty() ? "" : indent) + close;
}

} // namespace

Json::Json(bool value)
    : m_value(value)
{
}

Json::Json(std::string value)
    : m_value(std::move(value))
{
}

Json::Json(const char* value)
    : m_value(std::string(value))
{
}

Json::Json(Array value)
    : m_value(std::move(value))
{
}

Json::Json(Object value)
    : m_value(std::move(value))
{
}

Json&
Json::operator[](const std::string& key)
{
    if (std::holds_alternative<std::monostate>(m_value))
    {
        m_value = Object();
    }
    auto& members = std::get<Object>(m_value);
    for (auto& [name, value] : members)
    {
        if (name == key)
        {
            return value;
        }
    }
    return members.emplace_back(key, Json()).second;
}

std::string
Json::Dump(int depth) const
{
    std::vector<std::string> lines;
    if (const auto* members = As<Object>())
    {
        for (const auto& [name, value] : *members)
        {
            lines.push_back(DumpString(name) + ": " + value.Dump(depth + 1));
        }
        return DumpLines(lines, '{', '}', depth);
    }
    if (const auto* items = As<Array>())
    {
        for (const Json& item : *items)
        {
            lines.push_back(item.Dump(depth + 1));
        }
        return DumpLines(lines, '[', ']', depth);
    }
    if (const auto* text = As<std::string>())
    {
        return DumpString(*text);
    }
    if (const auto* truth = As<bool>())
    {
        return *truth ? "true" : "false";
    }
    const auto* number = As<double>();
    return number && std::isfinite(*number) ? FormatNumber(*number) : "null";
}

} // namespace ns3::wsn
