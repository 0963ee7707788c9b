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

std::string
Counted(size_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace ns3::wsn
