// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-results.h"

#include "ns3/wsn-input.h"

#include <cmath>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sstream>
#include <unistd.h>

namespace ns3::wsn
{

namespace fs = std::filesystem;

namespace
{

constexpr int NAME_WIDTH = 26;

std::string
FormatCell(const Json& value)
{
    const auto* number = value.As<double>();
    if (!number || !std::isfinite(*number))
    {
        return value.As<std::string>() ? *value.As<std::string>() : "-";
    }
    if (*number == std::trunc(*number) || std::abs(*number) >= 1000)
    {
        return FormatNumber(std::round(*number));
    }
    std::ostringstream cell;
    cell << std::setprecision(4) << *number;
    return cell.str();
}

/// Prints a row for each key, with a column for each of the objects, which have the same keys.
void
PrintRows(std::ostream& os, const std::string& prefix, const Json::Array& objects)
{
    const Json::Object& first = *objects.front().As<Json::Object>();
    for (size_t row = 0; row < first.size(); ++row)
    {
        if (first[row].second.As<Json::Array>() || first[row].second.As<Json::Object>())
        {
            continue;
        }
        os << "  " << std::left << std::setw(NAME_WIDTH) << prefix + first[row].first;
        for (const Json& object : objects)
        {
            os << std::right << std::setw(12)
               << FormatCell(object.As<Json::Object>()->at(row).second);
        }
        os << "\n";
    }
}

InputError
CannotWrite(const std::string& path, const std::string& cause)
{
    return InputError("cannot write " + Quote(path) + ": " + cause);
}

} // namespace

std::optional<double>
Ratio(double dividend, double divisor)
{
    return divisor == 0 ? std::nullopt : std::optional(dividend / divisor);
}

std::string
FormatTable(const Results& results)
{
    std::ostringstream table;
    table << results.title << (results.title.empty() ? "" : "\n");
    PrintRows(table, "", {results.network});
    PrintRows(table, "", {results.metrics});
    PrintRows(table, "dropped: ", {results.drops});
    if (!results.classes.empty())
    {
        table << "\n";
        PrintRows(table, "", results.classes);
    }
    return table.str();
}

void
CheckWritable(const std::string& path)
{
    std::error_code ignored;
    if (fs::is_directory(path, ignored))
    {
        throw CannotWrite(path, "it is a folder");
    }
    const bool exists = fs::exists(path, ignored);
    const fs::path folder = fs::absolute(path, ignored).parent_path() / ".";
    const bool needsFolder = !exists || fs::is_regular_file(path, ignored);
    if ((exists && access(path.c_str(), W_OK) != 0) ||
        (needsFolder && access(folder.c_str(), W_OK) != 0))
    {
        throw CannotWrite(path, std::strerror(errno));
    }
}

void
WriteWholeFile(const std::string& path, const std::string& text)
{
    // A pipe, a device or a symbolic link is written through, not replaced.
    std::error_code error;
    const fs::file_status status = fs::symlink_status(path, error);
    const bool replace = !fs::exists(status) || fs::is_regular_file(status);
    const std::string written = replace ? path + "." + std::to_string(getpid()) + ".part" : path;

    std::ofstream file(written, std::ios::binary);
    file << text;
    file.close();
    error = file ? std::error_code() : std::error_code(errno, std::generic_category());
    if (replace && !error)
    {
        fs::rename(written, path, error);
    }
    if (error)
    {
        std::error_code ignored;
        if (replace)
        {
            fs::remove(written, ignored);
        }
        throw CannotWrite(path, error.message());
    }
}

} // namespace ns3::wsn
