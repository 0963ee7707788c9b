// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_EXPIRING_MAP_H
#define WSN_EXPIRING_MAP_H

#include "ns3/nstime.h"

#include <algorithm>
#include <functional>
#include <utility>
#include <variant>
#include <vector>

namespace ns3::wsn
{

/**
 * A map whose entries vanish at a given time, with no timer. Expired entries are swept out
 * whenever the map has doubled, so it never holds more than twice its peak of live ones.
 *
 * It is one flat array with linear probing, since nodes consult it for every frame that they hear.
 */
template <typename Key, typename Value, typename Hash = std::hash<Key>>
class ExpiringMap
{
  public:
    /// \return the live entry for the key, or null; valid until the next Keep or Clear
    Value* Find(const Key& key, Time now)
    {
        Slot* slot = m_slots.empty() ? nullptr : &Probe(key);
        return slot && slot->expiry > now.GetTimeStep() ? &slot->value : nullptr;
    }

    /**
     * Keeps the key's entry for a lifetime from now, making it if there is no live one.
     * \return the entry, and whether it is new
     */
    std::pair<Value&, bool> Keep(const Key& key, Time now, Time lifetime)
    {
        if (2 * m_count >= m_slots.size())
        {
            Sweep(now.GetTimeStep());
        }
        Slot& slot = Probe(key);
        const bool isNew = slot.expiry <= now.GetTimeStep();
        if (isNew)
        {
            m_count += slot.expiry == FREE ? 1 : 0;
            slot.key = key;
            slot.value = Value();
        }
        slot.expiry = (now + lifetime).GetTimeStep();
        return {slot.value, isNew};
    }

    /// Forgets everything.
    void Clear()
    {
        m_slots.clear();
        m_count = 0;
    }

    /// \return the number of entries in memory, expired or not
    size_t GetStoredCount() const
    {
        return m_count;
    }

  private:
    static constexpr size_t MIN_SLOTS = 16;
    static constexpr int64_t FREE = INT64_MIN;

    struct Slot
    {
        Key key{};
        int64_t expiry{FREE}; ///< In time steps.
        Value value{};
    };

    /// \return the key's slot, or else the free one that it would take
    Slot& Probe(const Key& key)
    {
        // std::hash leaves integers as they are, so their bits are mixed here.
        constexpr uint64_t GOLDEN_RATIO = 0x9e3779b97f4a7c15;
        size_t place = (Hash()(key) * GOLDEN_RATIO >> 32) * m_slots.size() >> 32;
        while (m_slots[place].expiry != FREE && !(m_slots[place].key == key))
        {
            place = place + 1 == m_slots.size() ? 0 : place + 1;
        }
        return m_slots[place];
    }

    void Sweep(int64_t now)
    {
        const auto isLive = [now](const Slot& slot) { return slot.expiry > now; };
        m_count = std::count_if(m_slots.begin(), m_slots.end(), isLive);
        for (Slot& old :
             std::exchange(m_slots, std::vector<Slot>(std::max(MIN_SLOTS, 4 * m_count))))
        {
            if (isLive(old))
            {
                Slot& slot = Probe(old.key);
                slot = std::move(old);
            }
        }
    }

    std::vector<Slot> m_slots; ///< At most half are taken.
    size_t m_count{0};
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
