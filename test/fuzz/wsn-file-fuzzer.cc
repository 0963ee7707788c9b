// SPDX-License-Identifier: GPL-2.0-only

// libFuzzer's target. The manual's page on faults says how to run it.

#include "wsn-reader-checks.h"

#include <iostream>

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string broken =
        ns3::wsn::test::FindBrokenPromise({reinterpret_cast<const char*>(data), size});
    if (!broken.empty())
    {
        std::cerr << broken << std::endl;
        std::abort();
    }
    return 0;
}
