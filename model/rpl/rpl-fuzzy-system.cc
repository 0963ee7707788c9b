// SPDX-License-Identifier: GPL-2.0-only

#include "rpl-fuzzy-system.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <locale>
#include <sstream>
#include <stdexcept>

namespace ns3::rpl
{

namespace
{

using Row = std::vector<std::string>;

std::vector<Row>
SplitRows(std::string text)
{
    std::replace_if(
        text.begin(),
        text.end(),
        [](char c) { return c == ',' || c == ':'; },
        ' ');
    std::vector<Row> rows;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line, ';');)
    {
        std::istringstream words(line);
        Row row{std::istream_iterator<std::string>(words), {}};
        if (!row.empty())
        {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

double
ReadNumber(const std::string& word)
{
    std::istringstream in(word);
    in.imbue(std::locale::classic());
    double number = 0;
    if (!(in >> number) || !in.eof())
    {
        throw std::invalid_argument("'" + word + "' is not a number");
    }
    return number;
}

FuzzySet
ReadSet(const Row& row)
{
    if (row.size() != 5 && row.size() != 6)
    {
        throw std::invalid_argument("the set '" + row[0] +
                                    "' needs four corners, and perhaps a centre");
    }
    FuzzySet set{row[0],
                 ReadNumber(row[1]),
                 ReadNumber(row[2]),
                 ReadNumber(row[3]),
                 ReadNumber(row[4])};
    set.centre = row.size() == 6 ? ReadNumber(row[5]) : (set.top + set.edge) / 2;
    if (set.rise > set.top || set.top > set.edge || set.edge > set.fall || set.rise == set.fall ||
        set.centre < set.rise || set.centre > set.fall)
    {
        throw std::invalid_argument("the corners of '" + set.name +
                                    "' must rise from first to last, with the centre between");
    }
    return set;
}

size_t
IndexOf(const std::vector<FuzzySet>& sets, const std::string& name)
{
    return std::find_if(sets.begin(), sets.end(), [&](auto& set) { return set.name == name; }) -
           sets.begin();
}

/// Adds the places where a side of the set meets a level or a side of another set.
void
AddCrossings(const FuzzySet& set, const FuzzySet& other, double level, std::vector<double>& places)
{
    // A side is foot + run * membership.
    for (auto [foot, run] :
         {std::pair{set.rise, set.top - set.rise}, {set.fall, set.edge - set.fall}})
    {
        places.push_back(foot);
        places.push_back(foot + run * level);
        for (auto [otherFoot, otherRun] :
             {std::pair{other.rise, other.top - other.rise}, {other.fall, other.edge - other.fall}})
        {
            const double height = run == otherRun ? 0 : (otherFoot - foot) / (run - otherRun);
            if (height > 0 && height < 1)
            {
                places.push_back(foot + run * height);
            }
        }
    }
}

} // namespace

double
FuzzySet::Grade(double value) const
{
    if (value < top)
    {
        return value <= rise ? 0 : (value - rise) / (top - rise);
    }
    if (value > edge)
    {
        return value >= fall ? 0 : (fall - value) / (fall - edge);
    }
    return 1;
}

FuzzyVariable::FuzzyVariable(const std::string& text)
{
    for (const Row& row : SplitRows(text))
    {
        if (IndexOf(m_sets, row[0]) < m_sets.size())
        {
            throw std::invalid_argument("two sets are called '" + row[0] + "'");
        }
        m_sets.push_back(ReadSet(row));
    }
    if (m_sets.empty())
    {
        throw std::invalid_argument("there is no set");
    }
    m_least = m_sets[0].rise;
    m_most = m_sets[0].fall;
    for (const FuzzySet& set : m_sets)
    {
        m_least = std::min(m_least, set.rise);
        m_most = std::max(m_most, set.fall);
    }
    // A gap begins or ends at a set's foot. No rule would fire there.
    for (const FuzzySet& set : m_sets)
    {
        for (double foot : {set.rise, set.fall})
        {
            const double beyond = foot + (foot == set.fall ? 1e-9 : 0) * (m_most - m_least);
            for (const auto& grades : {Fuzzify(foot), Fuzzify(beyond)})
            {
                if (*std::max_element(grades.begin(), grades.end()) == 0)
                {
                    throw std::invalid_argument(
                        "no set holds the values where '" + set.name +
                        (foot == set.fall ? "' ends" : "' begins") +
                        "; neighbours must overlap, and the outer two end at full height");
                }
            }
        }
    }
}

const std::vector<FuzzySet>&
FuzzyVariable::GetSets() const
{
    return m_sets;
}

std::vector<double>
FuzzyVariable::Fuzzify(double value) const
{
    std::vector<double> grades(m_sets.size());
    value = std::clamp(value, m_least, m_most);
    std::transform(m_sets.begin(), m_sets.end(), grades.begin(), [value](const FuzzySet& set) {
        return set.Grade(value);
    });
    return grades;
}

double
FuzzyVariable::GetWeightedMean(const std::vector<double>& strengths) const
{
    double weight = 0;
    double moment = 0;
    for (size_t i = 0; i < m_sets.size(); ++i)
    {
        weight += strengths[i];
        moment += strengths[i] * m_sets[i].centre;
    }
    return moment / weight;
}

double
FuzzyVariable::GetCentroid(const std::vector<double>& strengths) const
{
    std::vector<double> bends;
    for (size_t i = 0; i < m_sets.size(); ++i)
    {
        for (size_t j = 0; strengths[i] > 0 && j < m_sets.size(); ++j)
        {
            if (strengths[j] > 0)
            {
                AddCrossings(m_sets[i], m_sets[j], strengths[j], bends);
            }
        }
    }
    std::sort(bends.begin(), bends.end());

    // The outline is straight between bends, so Gauss's two points give each piece exactly.
    double area = 0;
    double moment = 0;
    for (size_t piece = 1; piece < bends.size(); ++piece)
    {
        const double half = (bends[piece] - bends[piece - 1]) / 2;
        for (double side : {-1.0, 1.0})
        {
            const double x = bends[piece] - half + side * half / std::sqrt(3.0);
            double height = 0;
            for (size_t i = 0; i < m_sets.size(); ++i)
            {
                height = std::max(height, std::min(strengths[i], m_sets[i].Grade(x)));
            }
            area += half * height;
            moment += half * height * x;
        }
    }
    return moment / area;
}

FuzzyRules::FuzzyRules(const std::string& text,
                       const FuzzyVariable& rows,
                       const FuzzyVariable& columns,
                       const FuzzyVariable& output)
    : m_outputs(output.GetSets().size())
{
    const std::vector<Row> table = SplitRows(text);
    const size_t width = columns.GetSets().size();
    if (table.size() != rows.GetSets().size() ||
        std::any_of(table.begin(), table.end(), [width](auto& row) { return row.size() != width; }))
    {
        throw std::invalid_argument("the table needs " + std::to_string(rows.GetSets().size()) +
                                    " rows of " + std::to_string(width) + " names");
    }
    for (const Row& row : table)
    {
        for (const std::string& name : row)
        {
            m_cells.push_back(IndexOf(output.GetSets(), name));
            if (m_cells.back() == m_outputs)
            {
                throw std::invalid_argument("the output has no set '" + name + "'");
            }
        }
    }
}

std::vector<double>
FuzzyRules::Infer(const std::vector<double>& rows, const std::vector<double>& columns) const
{
    std::vector<double> strengths(m_outputs);
    auto cell = m_cells.begin();
    for (double row : rows)
    {
        for (double column : columns)
        {
            double& strength = strengths[*cell++];
            strength = std::max(strength, std::min(row, column));
        }
    }
    return strengths;
}

} // namespace ns3::rpl
