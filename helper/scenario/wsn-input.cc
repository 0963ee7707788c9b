// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-input.h"

#include <array>
#include <boost/algorithm/string.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace ns3::wsn
{

namespace
{

constexpr size_t MAX_QUOTED_BYTES = 200;
constexpr size_t MAX_FILE_BYTES = 256 << 20;
constexpr double MAX_SECONDS = 3e9; // about a century, a third of what ns-3's clock holds

std::string
ReadBytes(const std::string& path)
{
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
    {
        throw InputError("cannot read " + Quote(path) + ": it is a folder");
    }
    std::ifstream file(path, std::ios::binary);
    if (!file)
    {
        throw InputError("cannot read " + Quote(path) + ": " + std::strerror(errno));
    }
    std::string bytes;
    std::array<char, 1 << 16> block{};
    while (file.read(block.data(), block.size()) || file.gcount() > 0)
    {
        bytes.append(block.data(), file.gcount());
        if (bytes.size() > MAX_FILE_BYTES)
        {
            throw InputError(Quote(path) + " is larger than the limit of 256 MiB");
        }
    }
    return bytes;
}

std::string
FromUtf16(const std::string& bytes, bool bigEndian)
{
    std::u16string units;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2)
    {
        const auto first = static_cast<uint8_t>(bytes[i]);
        const auto second = static_cast<uint8_t>(bytes[i + 1]);
        units.push_back(bigEndian ? first << 8 | second : second << 8 | first);
    }
    return boost::locale::conv::utf_to_utf<char>(units);
}

} // namespace

std::string
Quote(const std::string& text)
{
    std::string shown = text.substr(0, MAX_QUOTED_BYTES);
    std::replace_if(
        shown.begin(),
        shown.end(),
        [](unsigned char c) { return c < ' ' || c == 0x7f; },
        '?');
    // The conversion leaves out whatever is not UTF-8.
    return "'" + boost::locale::conv::utf_to_utf<char>(shown) +
           (text.size() > MAX_QUOTED_BYTES ? "...'" : "'");
}

std::optional<double>
ParseNumber(const std::string& text)
{
    const char* begin = text.data() + (text.size() > 1 && text[0] == '+' && text[1] != '-' ? 1 : 0);
    const char* end = text.data() + text.size();
    double number = 0;
    const auto [stop, error] = std::from_chars(begin, end, number);
    if (error != std::errc() || stop != end || !std::isfinite(number))
    {
        return std::nullopt;
    }
    return number;
}

std::string
FormatNumber(double number)
{
    constexpr double EXACT_INTEGERS = 9e15;
    if (number == std::trunc(number) && std::abs(number) < EXACT_INTEGERS)
    {
        return std::to_string(static_cast<int64_t>(number));
    }
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr};
}

std::optional<Time>
ParseTime(const std::string& text)
{
    static const std::array<std::pair<std::string, double>, 8> units{{{"ns", 1e-9},
                                                                      {"us", 1e-6},
                                                                      {"ms", 1e-3},
                                                                      {"s", 1},
                                                                      {"min", 60},
                                                                      {"h", 3600},
                                                                      {"d", 86400},
                                                                      {"", 1}}};
    for (const auto& [suffix, seconds] : units)
    {
        if (boost::ends_with(text, suffix))
        {
            const auto count = ParseNumber(text.substr(0, text.size() - suffix.size()));
            if (count && std::abs(*count * seconds) <= MAX_SECONDS)
            {
                return NanoSeconds(int64x64_t(std::llround(*count * seconds * 1e9)));
            }
        }
    }
    return std::nullopt;
}

bool
IsUtf8(const std::string& text)
{
    return boost::locale::conv::utf_to_utf<char>(text) == text;
}

std::string
ReadTextFile(const std::string& path)
{
    std::string text = ReadBytes(path);
    if (boost::starts_with(text, "\xff\xfe") || boost::starts_with(text, "\xfe\xff"))
    {
        text = FromUtf16(text, text[0] == '\xfe');
    }
    if (boost::starts_with(text, "\xef\xbb\xbf"))
    {
        text.erase(0, 3);
    }
    if (text.find('\0') != std::string::npos)
    {
        throw InputError(Quote(path) + " is not a text file; save it as CSV in UTF-8");
    }
    boost::replace_all(text, "\r\n", "\n");
    std::replace(text.begin(), text.end(), '\r', '\n');
    return text;
}

} // namespace ns3::wsn
