// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TEST_SUPPORT_H
#define WSN_TEST_SUPPORT_H

#include "ns3/config.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::wsn::test
{

/**
 * A test case that runs one method of Fixture in a fresh simulation, so that a suite is one
 * class with a method for each case.
 */
template <typename Fixture>
class MethodCase : public TestCase
{
  public:
    using Method = void (Fixture::*)();

    MethodCase(const std::string& name, Method method)
        : TestCase(name),
          m_method(method)
    {
    }

  private:
    void DoRun() override
    {
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(1);
        (static_cast<Fixture*>(this)->*m_method)();
        Simulator::Destroy();
        Config::Reset();
    }

    Method m_method;
};

/// A suite of the named methods of Fixture, which derives from MethodCase.
template <typename Fixture>
class MethodSuite : public TestSuite
{
  public:
    MethodSuite(const std::string& name,
                const std::vector<std::pair<std::string, typename Fixture::Method>>& cases)
        : TestSuite(name)
    {
        for (const auto& [title, method] : cases)
        {
            AddTestCase(new Fixture(title, method));
        }
    }
};

} // namespace ns3::wsn::test

#endif // WSN_TEST_SUPPORT_H
