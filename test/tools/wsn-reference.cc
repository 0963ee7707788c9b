// SPDX-License-Identifier: GPL-2.0-only

// Prints the manual's tables of attributes and trace sources, from the module's TypeIds:
//
//   build/bin/wsn-reference > doc/attributes.txt

#include "ns3/nstime.h"
#include "ns3/pointer.h"
#include "ns3/type-id.h"
#include "ns3/wsn-version.h"

#include <boost/algorithm/string/replace.hpp>
#include <iostream>
#include <map>

using namespace ns3;

namespace
{

using Row = std::vector<std::string>;

std::string
AsText(std::string help)
{
    for (const std::string mark : {"\\", "*", "`", "|", "_"})
    {
        boost::replace_all(help, mark, "\\" + mark);
    }
    return help;
}

std::string
AsCode(const std::string& value)
{
    return value.empty() ? "none" : "``" + value + "``";
}

/// \return a time in the largest unit that holds it whole
std::string
Spell(Time time)
{
    for (const auto& [unit, name] :
         {std::pair{Time::S, " s"}, {Time::MS, " ms"}, {Time::US, " µs"}})
    {
        if (Time::FromInteger(time.ToInteger(unit), unit) == time)
        {
            return std::to_string(time.ToInteger(unit)) + name;
        }
    }
    return std::to_string(time.GetNanoSeconds()) + " ns";
}

std::string
DescribeDefault(const TypeId::AttributeInformation& attribute)
{
    const AttributeValue* value = PeekPointer(attribute.originalInitialValue);
    if (const auto* time = dynamic_cast<const TimeValue*>(value))
    {
        return Spell(time->Get());
    }
    if (dynamic_cast<const PointerValue*>(value))
    {
        return "none";
    }
    return AsCode(value->SerializeToString(attribute.checker));
}

std::string
DescribeChoices(const TypeId::AttributeInformation& attribute)
{
    const std::string choices = attribute.checker->GetUnderlyingTypeInformation();
    return attribute.checker->GetValueTypeName().find("EnumValue") == std::string::npos
               ? ""
               : " One of ``" + boost::replace_all_copy(choices, "|", "``, ``") + "``.";
}

void
PrintTable(const Row& heading, const std::string& widths, const std::vector<Row>& rows)
{
    if (rows.empty())
    {
        return;
    }
    std::cout << "\n.. list-table::\n   :header-rows: 1\n   :widths: " << widths << "\n\n";
    for (size_t row = 0; row <= rows.size(); ++row)
    {
        const char* bullet = "   * - ";
        for (const std::string& cell : row == 0 ? heading : rows[row - 1])
        {
            std::cout << bullet << cell << "\n";
            bullet = "     - ";
        }
    }
}

void
PrintType(TypeId type)
{
    const std::string name = type.GetName();
    std::cout << "\n.. _" << boost::replace_all_copy(name, "::", "-") << ":\n\n"
              << name << "\n"
              << std::string(name.size(), '-') << "\n";
    const TypeId parent = type.GetParent();
    if (parent.GetGroupName() == type.GetGroupName() &&
        parent.GetAttributeN() + parent.GetTraceSourceN() > 0)
    {
        std::cout << "\nIt also has those of :ref:`"
                  << boost::replace_all_copy(parent.GetName(), "::", "-") << "`.\n";
    }

    std::vector<Row> attributes;
    for (size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = type.GetAttribute(i);
        attributes.push_back({AsCode(attribute.name),
                              DescribeDefault(attribute),
                              AsText(attribute.help) + DescribeChoices(attribute)});
    }
    PrintTable({"Attribute", "Default", "Meaning"}, "25 15 60", attributes);

    std::vector<Row> traces;
    for (size_t i = 0; i < type.GetTraceSourceN(); ++i)
    {
        const TypeId::TraceSourceInformation trace = type.GetTraceSource(i);
        traces.push_back({AsCode(trace.name), AsText(trace.help) + " " + AsCode(trace.callback)});
    }
    PrintTable({"Trace source", "Meaning and signature"}, "25 75", traces);
}

} // namespace

int
main()
{
    wsn::GetVersion(); // or the linker would leave out a library that nothing here names
    std::map<std::string, TypeId> types;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (type.GetGroupName() == "WsnRouting" &&
            type.GetAttributeN() + type.GetTraceSourceN() > 0)
        {
            types.emplace(type.GetName(), type);
        }
    }
    std::cout << ".. Written by \"build/bin/wsn-reference > doc/attributes.txt\". Do not edit.\n";
    for (const auto& [name, type] : types)
    {
        PrintType(type);
    }
}
