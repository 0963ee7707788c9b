// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_INPUT_H
#define WSN_INPUT_H

/**
 * \file
 * Reading what users type and save.
 */

#include "ns3/nstime.h"

#include <optional>
#include <stdexcept>
#include <string>

namespace ns3::wsn
{

/// A fault in a user's flags or files. Its text is one line that names the cause.
class InputError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// \return a user's text in quotes for a message: on one line, and shortened if it is long
std::string Quote(const std::string& text);

/// \return the finite number that is the whole text, if it is one
std::optional<double> ParseNumber(const std::string& text);

/// \return the number in as few digits as read back the same
std::string FormatNumber(double number);

/// \return the time that the text gives: seconds, or a number and ns, us, ms, s, min, h or d
std::optional<Time> ParseTime(const std::string& text);

/// \return the time in seconds; unlike Time::GetSeconds, it gives exactly 0.1 for 100 ms
double ToSeconds(Time time);

/// \return whether the text is valid UTF-8
bool IsUtf8(const std::string& text);

/**
 * Reads a text file of at most 256 MiB, which may be gzipped, and may be in UTF-16.
 * \return its text with no byte-order mark, and with "\n" for every kind of line end
 * \throws InputError if it cannot be read, or is not text
 */
std::string ReadTextFile(const std::string& path);

/// As ReadTextFile, from the bytes of the file that `name` names in messages.
std::string DecodeText(std::string bytes, const std::string& name);

} // namespace ns3::wsn

#endif // WSN_INPUT_H
