// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_FILE_FAULT_H
#define WSN_FILE_FAULT_H

/**
 * \file
 * What the readers of network files share: their limits, faults and warnings.
 */

#include "wsn-input.h"

#include <new>
#include <vector>

namespace ns3::wsn
{

constexpr size_t MAX_FILE_NODES = 1'000'000; ///< The most nodes in a network file.
constexpr size_t MAX_FILE_LINKS = 5'000'000; ///< The most links in a network file.
constexpr size_t MAX_FILE_NESTING = 100;     ///< The most levels of XML, GML or JSON.
constexpr double MAX_FILE_METRES = 1e9;      ///< The largest coordinate, of either sign.
constexpr double MAX_FILE_SECONDS = 1e9;     ///< The latest time in a trace.

/// What a reader assumed or left out, one line each.
using Warnings = std::vector<std::string>;

/// Prints each warning on standard error.
void PrintWarnings(const Warnings& warnings);

/// A fault that a reader throws; InFile adds the file's name.
struct FileFault
{
    size_t line;       ///< Counted from 1; 0 if the fault is the whole file's.
    std::string cause; ///< With no full stop.
};

/// \throws FileFault if there are more than `limit` of `things`
void CheckLimit(size_t count, size_t limit, const char* things, size_t line);

/**
 * \return the number that the text is
 * \throws FileFault, which speaks of `what`, if it is not one from `min` to `max`
 */
double ReadNumber(const std::string& text,
                  const std::string& what,
                  double min,
                  double max,
                  size_t line);

/// \return the fault of an id on this line that an earlier line has too
FileFault RepeatedId(const std::string& id, size_t line, size_t earlierLine);

/// \return the count and the noun, as in "1 link" and "2 links"
std::string Counted(size_t count, const std::string& noun);

/**
 * \return what `read` returns
 * \throws InputError with the file, the line and the cause, if it throws a FileFault
 */
template <typename Read>
auto
InFile(const std::string& name, const Read& read)
{
    try
    {
        return read();
    }
    catch (const FileFault& fault)
    {
        const std::string where = fault.line > 0 ? ", line " + std::to_string(fault.line) : "";
        throw InputError(Quote(name) + where + ": " + fault.cause);
    }
    catch (const std::bad_alloc&)
    {
        throw InputError(Quote(name) + ": there is not enough memory to read it");
    }
}

} // namespace ns3::wsn

#endif // WSN_FILE_FAULT_H
