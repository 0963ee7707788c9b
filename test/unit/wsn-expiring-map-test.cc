// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/wsn-expiring-map.h"

#include <gtest/gtest.h>

using namespace ns3;
using namespace ns3::wsn;

TEST(DuplicateCache, RemembersForExactlyTheLifetimeSinceTheLastSighting)
{
    DuplicateCache<int> cache;
    EXPECT_FALSE(cache.IsDuplicate(7, Seconds(0), Seconds(10)));
    EXPECT_FALSE(cache.IsDuplicate(8, Seconds(0), Seconds(10)));
    EXPECT_TRUE(cache.IsDuplicate(7, Seconds(9), Seconds(10)));
    EXPECT_FALSE(cache.IsDuplicate(8, Seconds(10), Seconds(10)));
    EXPECT_TRUE(cache.IsDuplicate(7, Seconds(18), Seconds(10)));
}

TEST(ExpiringMap, AnExpiredEntryComesBackEmpty)
{
    ExpiringMap<int, int> map;
    map.Keep(1, Seconds(0), Seconds(5)).first = 42;
    EXPECT_EQ(*map.Find(1, Seconds(4)), 42);
    EXPECT_EQ(map.Find(1, Seconds(5)), nullptr);
    EXPECT_EQ(map.Keep(1, Seconds(5), Seconds(5)).first, 0);
}

TEST(ExpiringMap, KeepsKeysWithOneHashApartAcrossSweeps)
{
    struct SameForAll
    {
        size_t operator()(int /* key */) const
        {
            return 8; // Lands near the array's end, so that probes wrap.
        }
    };

    ExpiringMap<int, int, SameForAll> map;
    for (int key = 0; key < 200; ++key)
    {
        map.Keep(key, Seconds(key), Seconds(key % 2 == 0 ? 1000 : 1)).first = -key;
    }
    for (int key = 0; key < 200; ++key)
    {
        const int* value = map.Find(key, Seconds(200));
        EXPECT_EQ(value ? *value : 1, key % 2 == 0 ? -key : 1);
    }
}

TEST(ExpiringMap, HoldsAtMostTwiceItsLiveEntries)
{
    ExpiringMap<int, int> map;
    for (int second = 0; second < 10000; ++second)
    {
        map.Keep(second, Seconds(second), Seconds(100));
        ASSERT_LE(map.GetStoredCount(), 200U);
    }
    EXPECT_NE(map.Find(9900, Seconds(9999)), nullptr);
}
