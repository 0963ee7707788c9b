// SPDX-License-Identifier: GPL-2.0-only

// What the tests of wireless and wired files share.

#ifndef WSN_FILE_CHECKS_H
#define WSN_FILE_CHECKS_H

#include "ns3/wsn-input.h"

#include <functional>
#include <gtest/gtest.h>

namespace ns3::wsn::test
{

using Cases = std::vector<std::pair<std::string, std::string>>;

inline std::string
Sample(const std::string& name)
{
    return ReadTextFile(WSN_SAMPLES "/" + name);
}

/// \return a sample with the first `old` in it replaced
inline std::string
Edited(const std::string& name, const std::string& old, const std::string& text)
{
    std::string sample = Sample(name);
    return sample.replace(sample.find(old), old.size(), text);
}

inline std::string
Repeat(const std::string& text, size_t times)
{
    std::string all;
    for (size_t i = 0; i < times; ++i)
    {
        all += text;
    }
    return all;
}

inline void
ExpectRefusals(const std::function<std::string(const std::string&)>& read, const Cases& cases)
{
    for (const auto& [text, start] : cases)
    {
        EXPECT_EQ(read(text).substr(0, start.size() + 3), "'f'" + start) << text.substr(0, 300);
    }
}

} // namespace ns3::wsn::test

#endif // WSN_FILE_CHECKS_H
