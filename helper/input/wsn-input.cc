// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-input.h"

#include "wsn-file-fault.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <charconv>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>

#ifndef WSN_WITHOUT_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

namespace ns3::wsn
{

namespace
{

constexpr size_t MAX_QUOTED_BYTES = 200;
constexpr size_t BLOCK_BYTES = 1 << 16;
constexpr size_t MAX_FILE_BYTES = 256 << 20;
constexpr double MAX_SECONDS = 3e9; // about a century, a third of what ns-3's clock holds

void
CheckSize(uintmax_t bytes, const std::string& name)
{
    if (bytes > MAX_FILE_BYTES)
    {
        throw InputError(Quote(name) + " is larger than the limit of 256 MiB");
    }
}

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
    if (const uintmax_t size = std::filesystem::file_size(path, ignored); !ignored)
    {
        CheckSize(size, path);
        bytes.reserve(size);
    }
    std::array<char, BLOCK_BYTES> block{};
    while (file.read(block.data(), block.size()) || file.gcount() > 0)
    {
        CheckSize(bytes.size() + file.gcount(), path);
        bytes.append(block.data(), file.gcount());
    }
    if (file.bad())
    {
        throw InputError("cannot read " + Quote(path) + ": " + std::strerror(errno));
    }
    return bytes;
}

#ifdef WSN_WITHOUT_ZLIB
std::string
Gunzip(const std::string& /* bytes */, const std::string& name)
{
    throw InputError(Quote(name) + " is gzipped, and this build has no zlib; gunzip it first");
}
#else
/// Calls take with each block of what the bytes hold.
template <typename Take>
void
Inflate(const std::string& bytes, const std::string& name, const Take& take)
{
    constexpr int GZIP_FORMAT = 16;
    z_stream stream{};
    int status = inflateInit2(&stream, MAX_WBITS + GZIP_FORMAT);
    const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = bytes.size();
    std::array<char, BLOCK_BYTES> block{};
    while (status == Z_OK)
    {
        stream.next_out = reinterpret_cast<Bytef*>(block.data());
        stream.avail_out = block.size();
        status = inflate(&stream, Z_NO_FLUSH);
        take(std::string_view(block.data(), block.size() - stream.avail_out));
        if (status == Z_STREAM_END && stream.avail_in > 0)
        {
            status = inflateReset(&stream); // Gzipped files may be joined end to end.
        }
    }
    if (status != Z_STREAM_END)
    {
        throw InputError(Quote(name) + " is a gzip file that is " +
                         (status == Z_BUF_ERROR ? "cut short" : "damaged"));
    }
}

std::string
Gunzip(const std::string& bytes, const std::string& name)
{
    // Measured first, so that one which swells past the limit takes no memory.
    size_t size = 0;
    Inflate(bytes, name, [&](std::string_view block) { CheckSize(size += block.size(), name); });
    std::string text;
    text.reserve(size);
    Inflate(bytes, name, [&text](std::string_view block) { text += block; });
    return text;
}
#endif

std::string
FromUtf16(const std::string& bytes, bool bigEndian, const std::string& name)
{
    std::u16string units;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2)
    {
        const auto first = static_cast<uint8_t>(bytes[i]);
        const auto second = static_cast<uint8_t>(bytes[i + 1]);
        units.push_back(bigEndian ? first << 8 | second : second << 8 | first);
    }
    if (bytes.size() % 2 != 0)
    {
        throw InputError(Quote(name) + " is UTF-16 that is cut short");
    }
    return boost::locale::conv::utf_to_utf<char>(units);
}

/// \return whether the first two characters are ASCII, each with a zero byte at this offset
bool
LooksLikeUtf16(const std::string& bytes, size_t zero)
{
    return bytes.size() >= 4 && bytes[zero] == 0 && bytes[zero + 2] == 0 && bytes[1 - zero] != 0 &&
           bytes[3 - zero] != 0;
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

double
ToSeconds(Time time)
{
    return static_cast<double>(time.GetNanoSeconds()) / 1e9;
}

bool
IsUtf8(const std::string& text)
{
    return boost::locale::conv::utf_to_utf<char>(text) == text;
}

std::string
DecodeText(std::string bytes, const std::string& name)
{
    std::string text =
        boost::starts_with(bytes, "\x1f\x8b") ? Gunzip(bytes, name) : std::move(bytes);
    if (boost::starts_with(text, "\xff\xfe") || LooksLikeUtf16(text, 1))
    {
        text = FromUtf16(text, false, name);
    }
    else if (boost::starts_with(text, "\xfe\xff") || LooksLikeUtf16(text, 0))
    {
        text = FromUtf16(text, true, name);
    }
    if (boost::starts_with(text, "\xef\xbb\xbf"))
    {
        text.erase(0, 3);
    }
    if (text.find('\0') != std::string::npos)
    {
        throw InputError(Quote(name) + " is not a text file; save it as CSV in UTF-8");
    }
    size_t kept = 0;
    for (size_t i = 0; i < text.size(); ++i)
    {
        if (text[i] != '\r' || text[i + 1] != '\n')
        {
            text[kept++] = text[i] == '\r' ? '\n' : text[i];
        }
    }
    text.resize(kept);
    return text;
}

std::string
ReadTextFile(const std::string& path)
{
    return InFile(path, [&path] { return DecodeText(ReadBytes(path), path); });
}

} // namespace ns3::wsn
