// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-file-fault.h"

#include <iostream>

namespace ns3::wsn
{

void
PrintWarnings(const Warnings& warnings)
{
    for (const std::string& warning : warnings)
    {
        std::cerr << "warning: " << warning << std::endl;
    }
}

void
CheckLimit(size_t count, size_t limit, const char* things, size_t line)
{
    if (count > limit)
    {
        throw FileFault{line,
                        "the limit of " + std::to_string(limit) + " " + things + " is passed"};
    }
}

double
ReadNumber(const std::string& text, const std::string& what, double min, double max, size_t line)
{
    const auto number = ParseNumber(text);
    if (!number || *number < min || *number > max)
    {
        throw FileFault{line,
                        what + " is " +
                            (text.empty() ? "missing"
                                          : Quote(text) + ", not a number from " +
                                                FormatNumber(min) + " to " + FormatNumber(max))};
    }
    return *number;
}

FileFault
RepeatedId(const std::string& id, size_t line, size_t earlierLine)
{
    return {line, "the id " + Quote(id) + " is on line " + std::to_string(earlierLine) + " too"};
}

std::string
Counted(size_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace ns3::wsn
