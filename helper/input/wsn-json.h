// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_JSON_H
#define WSN_JSON_H

#include <optional>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

namespace ns3::wsn
{

/// A JSON value to be written. An object keeps its keys in the order in which they were added.
class Json
{
  public:
    using Array = std::vector<Json>;                          ///< A list of values.
    using Object = std::vector<std::pair<std::string, Json>>; ///< Keys and their values.

    /// Null.
    Json() = default;
    Json(bool value);        ///< A boolean.
    Json(std::string value); ///< A string; bytes that are not UTF-8 are left out.
    Json(const char* value); ///< A string.
    Json(Array value);       ///< An array.
    Json(Object value);      ///< An object.

    /// A number; null if it is not finite.
    template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
    Json(Number value)
        : m_value(static_cast<double>(value))
    {
    }

    /// The value, or null.
    template <typename T>
    Json(const std::optional<T>& value)
        : Json(value ? Json(*value) : Json())
    {
    }

    /// \return the key's value, added as null if it is new; a null value becomes an object
    Json& operator[](const std::string& key);

    /// \return the value if it is a T (double, bool, std::string, Array or Object), or null
    template <typename T>
    const T* As() const
    {
        return std::get_if<T>(&m_value);
    }

    /// \return the JSON text, indented as a value at this depth
    std::string Dump(int depth = 0) const;

  private:
    std::variant<std::monostate, bool, double, std::string, Array, Object> m_value;
};

} // namespace ns3::wsn

#endif // WSN_JSON_H
