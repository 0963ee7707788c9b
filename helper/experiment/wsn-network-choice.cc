// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-network-choice.h"

#include "ns3/wsn-animation.h"
#include "ns3/wsn-radio-entry.h"

#include <cmath>
#include <filesystem>

namespace ns3::wsn
{

namespace
{

std::optional<uint32_t>
ParseChannel(const WirelessFlags& flags)
{
    if (flags.channel == "all")
    {
        return std::nullopt;
    }
    const double number = ParseNumber(flags.channel).value_or(-1);
    if (number < 0 || number > UINT32_MAX || number != std::trunc(number))
    {
        throw InputError("--channel must be all, or a channel's number, not " +
                         Quote(flags.channel));
    }
    if (flags.network.empty())
    {
        throw InputError("--channel is for measured links in --network");
    }
    return static_cast<uint32_t>(number);
}

/// Refuses the flags that would have no effect, or a harmful one.
void
CheckFlags(const WirelessFlags& flags, const Program& program)
{
    const std::string& model = flags.mobility.model;
    if (program.IsGiven("speed") && (model == "static" || model == MOVES_FROM_FILE))
    {
        throw InputError("--speed needs a random --mobility, such as waypoint");
    }
    if (program.IsGiven("pause") && model != "waypoint" && model != "direction")
    {
        throw InputError("--pause needs --mobility=waypoint or --mobility=direction");
    }
    if (std::error_code ignored; std::filesystem::equivalent(flags.netanim, flags.network, ignored))
    {
        throw InputError("--netanim would overwrite the network file " + Quote(flags.network));
    }
    if (!flags.netanim.empty())
    {
        CheckAnimation(flags.netanim);
    }
}

} // namespace

NetworkChoice::NetworkChoice(WirelessFlags& flags, const Program& program)
    : m_flags(flags),
      m_program(program)
{
    CheckFlags(flags, program);
    m_channel = ParseChannel(flags);
}

Layout
NetworkChoice::Read()
{
    NetworkFile file = ReadNetworkFile(m_flags.network, m_channel);
    m_flags.warnings = file.warnings;
    m_flags.medium = file.medium;
    m_flags.trace = file.trace;
    if (file.medium && !m_program.IsGiven("range"))
    {
        m_flags.range = file.medium->range;
    }
    TakeMovements(file);
    if (file.trace)
    {
        TakeMeasuredLinks();
    }
    return std::move(file.layout);
}

void
NetworkChoice::TakeMovements(const NetworkFile& file)
{
    std::string& model = m_flags.mobility.model;
    if (model != "static" && model != MOVES_FROM_FILE && (file.movements || file.trace))
    {
        throw InputError("--mobility cannot move the nodes of " + Quote(m_flags.network) +
                         ", which has " +
                         (file.trace ? "measured links and no positions" : "its own movements"));
    }
    model = file.movements && !m_program.IsGiven("mobility") ? MOVES_FROM_FILE : model;
    m_flags.mobility.movements = model == MOVES_FROM_FILE ? file.movements : nullptr;
}

void
NetworkChoice::TakeMeasuredLinks()
{
    const std::string name = Quote(m_flags.network);
    if (m_program.IsGiven("range"))
    {
        throw InputError("--range has no meaning for the measured links of " + name);
    }
    if (m_flags.radio == OWN_RADIO || m_flags.HasModuleRadio())
    {
        return;
    }
    if (m_program.IsGiven("radio"))
    {
        throw InputError("the measured links of " + name + " need --radio=" + OWN_RADIO +
                         ", or another radio that can replay them, and " + m_flags.radio +
                         " cannot");
    }
    m_flags.radio = OWN_RADIO;
}

void
NetworkChoice::Accept(const Layout& layout)
{
    if (m_flags.mobility.model == MOVES_FROM_FILE && !m_flags.mobility.movements)
    {
        throw InputError("--mobility=file needs the moves of an ns-2 movement file in --network");
    }
    const size_t count = layout.ids.size();
    if (count < 2 || count > MAX_FILE_NODES)
    {
        throw InputError("a network needs from 2 to " + std::to_string(MAX_FILE_NODES) +
                         " nodes, and " + Quote(m_flags.network) + " has " + std::to_string(count));
    }
    if (m_program.IsGiven("nodes") && m_flags.nodes != count)
    {
        throw InputError("--nodes is " + std::to_string(m_flags.nodes) + ", but " +
                         Quote(m_flags.network) + " has " + std::to_string(count));
    }
    m_flags.nodes = count;
}

} // namespace ns3::wsn
