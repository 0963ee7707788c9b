// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_CACHE_HINTS_H
#define WSN_CACHE_HINTS_H

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace ns3::wsn
{

/// Asks the processor for some bytes, without waiting for them. Any address is harmless.
inline void
Prefetch(const void* start, size_t bytes)
{
    constexpr size_t CACHE_LINE = 64;
    const size_t end = reinterpret_cast<uintptr_t>(start) % CACHE_LINE + bytes;
    for (size_t offset = 0; offset < end; offset += CACHE_LINE)
    {
        __builtin_prefetch(static_cast<const char*>(start) + std::min(offset, bytes - 1));
    }
    __asm__ volatile(""); // Or GCC finds that the caller has no effect, and drops the call.
}

/**
 * A few places in memory that are soon read together. A large network does not fit the processor's
 * caches, and a node would wait for its objects one after another; this way they all come at once.
 *
 * Nothing is read there and only speed depends on them, so they may be out of date. Those that do
 * not fit are left out.
 */
class CacheHints
{
  public:
    /// Adds an object.
    template <typename T>
    void AddObject(const T& object)
    {
        Add(&object, sizeof(T));
    }

    /// Adds the first of a vector's elements.
    template <typename T>
    void AddElements(const std::vector<T>& elements)
    {
        Add(elements.data(), elements.size() * sizeof(T));
    }

    /// Asks the processor for them all.
    void PrefetchAll() const
    {
        for (size_t i = 0; i < m_count; ++i)
        {
            Prefetch(m_starts[i], m_bytes[i]);
        }
    }

  private:
    static constexpr size_t MOST_PLACES = 18;
    static constexpr size_t MOST_BYTES = 2048; ///< Of one place.

    void Add(const void* start, size_t bytes)
    {
        if (m_count < MOST_PLACES && bytes > 0)
        {
            m_starts[m_count] = start;
            m_bytes[m_count++] = std::min(bytes, MOST_BYTES);
        }
    }

    uint16_t m_count{0};
    std::array<uint16_t, MOST_PLACES> m_bytes{};
    std::array<const void*, MOST_PLACES> m_starts{};
};

} // namespace ns3::wsn

#endif // WSN_CACHE_HINTS_H
