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

/// NS_TEST_EXPECT_MSG_EQ, with the expression as its message.
#define WSN_EXPECT_EQ(actual, expected) NS_TEST_EXPECT_MSG_EQ(actual, expected, #actual)

/// As WSN_EXPECT_EQ, but a failure ends the test case.
#define WSN_REQUIRE_EQ(actual, expected)                                                           \
    do                                                                                             \
    {                                                                                              \
        WSN_EXPECT_EQ(actual, expected);                                                           \
        if (!((actual) == (expected)))                                                             \
        {                                                                                          \
            return;                                                                                \
        }                                                                                          \
    } while (false)

/// An entry of a MethodSuite, named after its method.
#define WSN_CASE(Fixture, Method) std::pair(#Method, &Fixture::Method)

/// Expects low <= actual <= high.
#define WSN_EXPECT_IN(actual, low, high)                                                           \
    do                                                                                             \
    {                                                                                              \
        NS_TEST_EXPECT_MSG_GT_OR_EQ(actual, low, #actual);                                         \
        NS_TEST_EXPECT_MSG_LT_OR_EQ(actual, high, #actual);                                        \
    } while (false)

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
