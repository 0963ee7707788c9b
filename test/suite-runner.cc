// SPDX-License-Identifier: GPL-2.0-only

// Runs the ns-3 test suites against an installed ns-3, which has no test-runner program.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
