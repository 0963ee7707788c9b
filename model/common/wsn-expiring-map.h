// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_EXPIRING_MAP_H
#define WSN_EXPIRING_MAP_H

#include "ns3/nstime.h"

#include <algorithm>
#include <unordered_map>
#include <variant>

namespace ns3::wsn
{

/**
 * A map whose entries vanish at a given time, with no timer. Expired entries are swept out
 * whenever the map has doubled, so it never holds more than twice its peak of live ones.
 */
template <typename Key, typename Value, typename Hash = std::hash<Key>>
class ExpiringMap
{
  public:
    /// \return the live entry for the key, or null; valid until the next Keep or Clear
    Value* Find(const Key& key, Time now)
    {
        auto it = m_entries.find(key);
        return it == m_entries.end() || it->second.expiry <= now ? nullptr : &it->second.value;
    }

    /**
     * Keeps the key's entry for a lifetime from now, making it if there is no live one.
     * \return the entry, and whether it is new
     */
    std::pair<Value&, bool> Keep(const Key& key, Time now, Time lifetime)
    {
        if (m_entries.size() >= m_sweepSize)
        {
            Sweep(now);
        }
        auto [it, isNew] = m_entries.try_emplace(key);
        if (!isNew && it->second.expiry <= now)
        {
            it->second.value = Value();
            isNew = true;
        }
        it->second.expiry = now + lifetime;
        return {it->second.value, isNew};
    }

    /// Forgets everything.
    void Clear()
    {
        m_entries.clear();
    }

    /// \return the number of entries in memory, expired or not
    size_t GetStoredCount() const
    {
        return m_entries.size();
    }

  private:
    static constexpr size_t MIN_SWEEP_SIZE = 16;

    struct Entry
    {
        Value value{};
        Time expiry;
    };

    void Sweep(Time now)
    {
        for (auto it = m_entries.begin(); it != m_entries.end();)
        {
            it = it->second.expiry <= now ? m_entries.erase(it) : std::next(it);
        }
        m_sweepSize = std::max(MIN_SWEEP_SIZE, 2 * m_entries.size());
    }

    std::unordered_map<Key, Entry, Hash> m_entries;
    size_t m_sweepSize{MIN_SWEEP_SIZE};
};

/// Remembers which packets were seen lately.
template <typename Key, typename Hash = std::hash<Key>>
class DuplicateCache
{
  public:
    /**
     * Remembers the key for a lifetime from now.
     * \return whether it was already remembered
     */
    bool IsDuplicate(const Key& key, Time now, Time lifetime)
    {
        return !m_seen.Keep(key, now, lifetime).second;
    }

    /// Forgets everything.
    void Clear()
    {
        m_seen.Clear();
    }

  private:
    ExpiringMap<Key, std::monostate, Hash> m_seen;
};

} // namespace ns3::wsn

#endif // WSN_EXPIRING_MAP_H
