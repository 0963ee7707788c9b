// SPDX-License-Identifier: GPL-2.0-only

// Runs several of the module's programs, one after another, in one process:
//
//   wsn-in-turn wsn-collect --json=a.json then rpl-cooja --json=b.json
//
// The build compiles each program again, with its main renamed. After each one, this lists on
// standard error the defaults that differ from their classes' own.

#include "ns3/type-id.h"

#include <algorithm>
#include <iostream>
#include <map>
#include <string>

int primar_glomosim(int argc, char* argv[]);
int psu_vsn(int argc, char* argv[]);
int rpl_cooja(int argc, char* argv[]);
int shr_sense(int argc, char* argv[]);
int wsn_collect(int argc, char* argv[]);

namespace
{

void
ListChangedDefaults()
{
    for (uint16_t i = 0; i < ns3::TypeId::GetRegisteredN(); ++i)
    {
        const ns3::TypeId type = ns3::TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            if (const auto attribute = type.GetAttribute(j);
                attribute.initialValue != attribute.originalInitialValue)
            {
                std::cerr << "changed: " << type.GetName() << "::" << attribute.name << "\n";
            }
        }
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    const std::map<std::string, int (*)(int, char*[])> programs{
        {"primar-glomosim", &primar_glomosim},
        {"psu-vsn", &psu_vsn},
        {"rpl-cooja", &rpl_cooja},
        {"shr-sense", &shr_sense},
        {"wsn-collect", &wsn_collect}};
    char** const end = argv + argc;
    for (char** first = argv + 1; first < end;)
    {
        char** const last = std::find(first, end, std::string("then"));
        if (const int status = programs.at(*first)(last - first, first); status != 0)
        {
            return status;
        }
        ListChangedDefaults();
        first = last == end ? end : last + 1;
    }
}
