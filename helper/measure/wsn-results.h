// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_RESULTS_H
#define WSN_RESULTS_H

#include "ns3/nstime.h"
#include "ns3/wsn-input.h"
#include "ns3/wsn-json.h"

namespace ns3::wsn
{

/// What a run measured: the members of the same names in its JSON.
struct Results
{
    std::string title;            ///< The first line of the table for people.
    Json network{Json::Object()}; ///< The counts of nodes and links.
    Json metrics{Json::Object()}; ///< Figures by name; null where one is undefined.
    Json drops{Json::Object()};   ///< Packets by the reason that they were lost for.
    Json::Array classes;          ///< An object of figures for each priority.
    Json::Array nodes;            ///< An object of figures for each node; left out if empty.
    Json map;                     ///< What a picture of the network needs; left out if null.
    Json::Object run{};           ///< What the run adds to the JSON's `run`.
};

/// \return the quotient, or nothing if the divisor is zero
std::optional<double> Ratio(double dividend, double divisor);

/// \return the results as a short table for people
std::string FormatTable(const Results& results);

/// \throws InputError if no file can be written at the path; changes nothing
void CheckWritable(const std::string& path);

/**
 * Replaces a file in one step, so that a failure leaves the old one whole.
 * \throws InputError if that fails
 */
void WriteWholeFile(const std::string& path, const std::string& text);

} // namespace ns3::wsn

#endif // WSN_RESULTS_H
