// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_SORTED_MAP_H
#define WSN_SORTED_MAP_H

#include "wsn-cache-hints.h"

#include <algorithm>
#include <vector>

namespace ns3::wsn
{

/**
 * A small ordered map for tables that every received frame consults. Its keys lie together, so a
 * search reads one or two cache lines, where a std::map's reads one for each level. It is not
 * Boost's flat_map, which keeps each key beside its value, and would put Boost in public headers.
 *
 * Adding or removing a key moves the values.
 */
template <typename Key, typename Value>
class SortedMap
{
  public:
    /// \return the key's value, or null
    const Value* Find(const Key& key) const
    {
        const size_t place = FindPlace(key);
        return IsAt(place, key) ? &m_values[place] : nullptr;
    }

    /// \return the key's value, or null
    Value* Find(const Key& key)
    {
        const size_t place = FindPlace(key);
        return IsAt(place, key) ? &m_values[place] : nullptr;
    }

    /// \return the key's value, which is made if there is none
    Value& operator[](const Key& key)
    {
        const size_t place = FindPlace(key);
        if (!IsAt(place, key))
        {
            m_keys.insert(m_keys.begin() + place, key);
            m_values.emplace(m_values.begin() + place);
        }
        return m_values[place];
    }

    /// Removes the key, if it is there.
    void Erase(const Key& key)
    {
        if (const size_t place = FindPlace(key); IsAt(place, key))
        {
            m_keys.erase(m_keys.begin() + place);
            m_values.erase(m_values.begin() + place);
        }
    }

    /// \return how many keys there are
    size_t GetSize() const
    {
        return m_keys.size();
    }

    /// Removes every key.
    void Clear()
    {
        m_keys.clear();
        m_values.clear();
    }

    /// Visits each key and its value, in order. The visitor must not add or remove a key.
    template <typename Visit>
    void ForEach(Visit visit) const
    {
        for (size_t place = 0; place < m_keys.size(); ++place)
        {
            visit(m_keys[place], m_values[place]);
        }
    }

    /// Adds the keys and the values.
    void AddTo(CacheHints& hints) const
    {
        hints.AddElements(m_keys);
        hints.AddElements(m_values);
    }

  private:
    size_t FindPlace(const Key& key) const
    {
        return std::lower_bound(m_keys.begin(), m_keys.end(), key) - m_keys.begin();
    }

    bool IsAt(size_t place, const Key& key) const
    {
        return place < m_keys.size() && m_keys[place] == key;
    }

    std::vector<Key> m_keys;
    std::vector<Value> m_values;
};

} // namespace ns3::wsn

#endif // WSN_SORTED_MAP_H
