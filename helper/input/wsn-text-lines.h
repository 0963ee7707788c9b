// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TEXT_LINES_H
#define WSN_TEXT_LINES_H

#include <string>
#include <string_view>
#include <vector>

namespace ns3::wsn
{

/// Walks through the lines of a text that are not blank, without copying it.
class TextLines
{
  public:
    static constexpr size_t MAX_BYTES = 1 << 16; ///< The longest line.

    /// Stands before the first line of a text that outlives it.
    explicit TextLines(std::string_view text);

    /**
     * Moves to the next line that is not blank.
     * \return whether there is one
     * \throws FileFault if it is too long
     */
    bool Next();

    /// As Next, and also passes over the lines that start with #.
    bool NextStatement();

    /// \return the line, without its end
    std::string_view GetText() const;

    /// \return the line's number, counted from 1
    size_t GetNumber() const;

    /// \return whether the line starts with #
    bool IsComment() const;

    /// \return the line's words, at least one; each of the `signs` is a word by itself
    std::vector<std::string> GetWords(std::string_view signs = "") const;

  private:
    std::string_view m_rest;
    std::string_view m_line;
    size_t m_number{0};
};

} // namespace ns3::wsn

#endif // WSN_TEXT_LINES_H
