// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/wsn-sorted-map.h"

#include <gtest/gtest.h>
#include <map>
#include <random>

using namespace ns3::wsn;

TEST(SortedMap, AgreesWithTheStandardMap)
{
    SortedMap<int, int> map;
    std::map<int, int> standard;
    std::mt19937 random(1);
    for (int step = 1; step <= 2000; ++step)
    {
        const int key = random() % 20;
        if (step % 500 == 0)
        {
            map.Clear();
            standard.clear();
        }
        else if (random() % 3 == 0)
        {
            map.Erase(key);
            standard.erase(key);
        }
        else
        {
            ASSERT_EQ(map[key] += step, standard[key] += step);
        }

        std::vector<std::pair<const int, int>> visited;
        map.ForEach([&visited](int each, int value) { visited.emplace_back(each, value); });
        ASSERT_EQ(visited, decltype(visited)(standard.begin(), standard.end()));
        for (int each = -1; each <= 20; ++each)
        {
            const int* value = map.Find(each);
            ASSERT_EQ(value ? *value : 0, standard.count(each) > 0 ? standard.at(each) : 0);
        }
    }
}
