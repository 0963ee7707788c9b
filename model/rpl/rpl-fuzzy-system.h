// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_FUZZY_SYSTEM_H
#define RPL_FUZZY_SYSTEM_H

/**
 * \file
 * Mamdani inference over trapezoids. Sets and rules are read from text, in which semicolons part
 * the rows, and spaces, commas or colons part a row's words. Each reader throws
 * std::invalid_argument, with the cause, for text that is not usable.
 */

#include <string>
#include <vector>

namespace ns3::rpl
{

/// A trapezoid.
struct FuzzySet
{
    std::string name; ///< As rules call it.
    double rise{0};   ///< Where membership leaves 0.
    double top{0};    ///< Where it reaches 1.
    double edge{0};   ///< Where it leaves 1.
    double fall{0};   ///< Where it is 0 again.
    double centre{0}; ///< What it stands for in a weighted mean.

    /// \return the membership of a value, from 0 to 1
    double Grade(double value) const;
};

/// The sets of one quantity. A value beyond either end counts as that end.
class FuzzyVariable
{
  public:
    /// \param text a row for each set: its name, its four corners, and perhaps its centre
    explicit FuzzyVariable(const std::string& text);

    /// \return the sets, in the order given
    const std::vector<FuzzySet>& GetSets() const;

    /// \return each set's membership of a value; at least one is above 0
    std::vector<double> Fuzzify(double value) const;

    /// \return the mean of the sets' centres, weighted by these strengths
    double GetWeightedMean(const std::vector<double>& strengths) const;

    /// \return the centre of gravity of the sets' union, each cut off at its strength
    double GetCentroid(const std::vector<double>& strengths) const;

  private:
    std::vector<FuzzySet> m_sets;
    double m_least{0};
    double m_most{0};
};

/// A table of rules, with a row for each set of one input and a column for each set of another.
class FuzzyRules
{
  public:
    /// Reads the table in \p text, which has the name of a set of \p output in each cell.
    FuzzyRules(const std::string& text,
               const FuzzyVariable& rows,
               const FuzzyVariable& columns,
               const FuzzyVariable& output);

    /// \return each output set's strength: the greatest, over its rules, of the lesser membership
    std::vector<double> Infer(const std::vector<double>& rows,
                              const std::vector<double>& columns) const;

  private:
    std::vector<size_t> m_cells; ///< Row by row.
    size_t m_outputs;
};

} // namespace ns3::rpl

#endif // RPL_FUZZY_SYSTEM_H
